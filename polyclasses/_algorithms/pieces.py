"""The zeros of a long series and of its derivative, from short pieces of it.

As in Chebfun, the interval is cut until each piece has a low degree (Boyd 2002,
"Computing zeros on a real interval through Chebyshev expansion and polynomial
rootfinding"). Here the pieces are Taylor series in the angle of x = cos(theta), which
FFTs give all at once. They are so short that nearly each has no zero, or is monotone.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from .._bases.accurate_values import accurate_values_with_sizes
from .._bases.chebyshev import fast_length, second_kind_points, to_coefficients
from .._bases.frame import Frame
from .._bases.series import Series
from .._kernels.nested import NestedForm
from .._kernels.roots import aberth
from .._numbers.fields import EPS, Array
from .._precision import NEGLIGIBLE_ULPS

# With this many pieces for each degree, no term turns by more than pi / 8 from the
# middle of one to its end. Its Taylor series then reaches rounding with so many terms.
_PIECES, _TERMS = 4, 14

# A slope that is this many times its own variation lets Newton's method reach rounding
# in so many steps.
_STEEP, _STEPS = 3, 4

# Pieces overlap a little, so that rounding cannot push a zero out of both.
_REACH = 1.001

# The terms of the series itself are measured at these parts of an interval.
_SHARES = np.linspace(0, 1, 17)[:, None]

_POWERS = NestedForm.of(_TERMS, 0, [0, 1, 0, 1])


def zeros(p: Series, a: float, b: float, orders: tuple[int, ...]) -> Array:
    """Those near [a, b] of one entry's derivatives, of order 0 or 1. Some are complex.

    They are NaN if its values overflow. [a, b] must be within the domain.
    """
    start, end = map(float, p.basis.frame.ends[:2])
    with np.errstate(all="ignore"):
        z = np.concatenate([*_zeros_between(p, (start, end), (a, b), orders)])
    return z[~((z.real < a) | (z.real > b))]


def _zeros_between(
    p: Series,
    ends: tuple[float, float],
    wanted: tuple[float, float],
    orders: tuple[int, ...],
) -> Iterator[Array]:
    c = _chebyshev_series(p, ends)[:, 0]
    if not 0 < (peak := np.abs(c).sum()) < np.inf:
        yield np.array(ends) + peak * 0
        return
    pieces = _taylor_series(c / peak)
    step = np.pi / (pieces.shape[1] - 1)

    def place(index: Array) -> Array:
        return ends[0] + (ends[1] - ends[0]) * np.cos(index * step / 2) ** 2

    for order in orders:
        series = polyder(pieces, order)
        at, s, slopes = _simple_zeros(series)
        x = place(at + s / 2)
        if not order:
            # One step on the series itself takes out the rounding of the transforms.
            stretch = (ends[0] - ends[1]) * np.sin((at + s / 2) * step) * step / 4
            x -= p.basis.evaluate(p, x[:, None])[:, 0] / peak / slopes * stretch
        yield x
        at, s = _other_zeros(series)
        yield place(at + s / 2)

    # A basis such as Bernstein's can hold digits that are lost here beside the peak.
    for faint in _stretches(np.abs(pieces).sum(axis=0) < EPS**0.5):
        low, high = np.sort(place(np.clip(faint + [-1, 1], 0, np.pi / step)))
        x = low + (high - low) * _SHARES[1:-1]
        needed = low < wanted[1] and wanted[0] < high and low < high
        if (
            needed
            and accurate_values_with_sizes(p, x)[1].min() * NEGLIGIBLE_ULPS < peak
        ):
            yield from _zeros_between(p, (low, high), wanted, orders)


def _chebyshev_series(p: Series, ends: tuple[float, float]) -> Array:
    """From plain values, which are ten times as fast, unless their terms cancel."""
    basis, frame = p.basis, Frame(ends, ends)
    if basis.stable and frame.near_origin and not basis.conditioning.well_conditioned:
        values = basis.evaluate(p, frame.place(second_kind_points(p.degree))[:, None])
        terms = accurate_values_with_sizes(p, ends[0] + (ends[1] - ends[0]) * _SHARES)[
            1
        ]
        if terms.max() <= np.abs(values).max() * p.degree**0.5:
            return to_coefficients(values)
    return basis.chebyshev_coefficients(p, ends)


def _taylor_series(c: Array) -> Array:
    """Of the sum of the c_k cos(k theta), at equal steps of theta from 0 to pi.

    There is a column for each, in a variable s that is 1 halfway to the next.
    """
    count = fast_length(_PIECES * len(c))
    factors = np.ones((_TERMS, len(c)), complex)
    turns = 1j * np.arange(len(c)) * (np.pi / 2 / count)
    factors[1:] = turns / np.arange(1, _TERMS)[:, None]
    spectra = factors.cumprod(axis=0) * (c * count)
    spectra[:, 0] *= 2
    return np.fft.irfft(spectra, 2 * count)[:, : count + 1]


def _candidates(series: Array, monotone: bool) -> Array:
    """The pieces that may have a zero, and are clearly monotone, or are not."""
    at = np.flatnonzero(np.abs(series[0]) < np.abs(series[1:]).sum(axis=0) * _REACH)
    sizes = np.abs(polyder(series[:, at]))
    return at[(sizes[0] > _STEEP * sizes[1:].sum(axis=0)) == monotone]


def _simple_zeros(series: Array) -> tuple[Array, Array, Array]:
    """Their pieces, their values of s, and the slopes there, by Newton's method."""
    at = _candidates(series, monotone=True)
    series = series[:, at]
    derivative, s = polyder(series), -series[0] / series[1]
    for _ in range(_STEPS):
        slopes = polyval(s, derivative, tensor=False)
        s = s - polyval(s, series, tensor=False) / slopes
    inside = np.abs(s) <= _REACH
    return at[inside], s[inside], slopes[inside]


def _other_zeros(series: Array) -> tuple[Array, Array]:
    """Their pieces and their complex values of s, from all the roots of each."""
    at = _candidates(series, monotone=False)
    form = _POWERS._replace(rows=_POWERS.rows[:, : len(series)].copy())
    s = aberth(form, np.ascontiguousarray(series[:, at]))[0]
    inside = np.maximum(np.abs(s.real), np.abs(s.imag)) <= _REACH
    return at[inside.nonzero()[1]], s[inside]


def _stretches(mask: Array) -> Array:
    """The first and the last index of each run of true values."""
    changes = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return changes.reshape(-1, 2) - [0, 1]
