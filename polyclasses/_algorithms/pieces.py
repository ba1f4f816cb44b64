"""The real zeros of a high-degree series and of its derivative, by subdivision.

As in Chebfun, the interval is divided into pieces on which a low degree suffices (Boyd
2002, "Computing zeros on a real interval through Chebyshev expansion and polynomial
rootfinding"). Here each piece is a Taylor series in the angle theta, where
x = cos(theta), so FFTs give all the pieces at once. The pieces are so short that nearly
every one is monotone or has no zero.

An array of pieces has a column of Taylor coefficients for each piece, in a local
variable s that runs from -1 to 1.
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

# With this many pieces per degree, the phase of each term changes by at most pi / 8
# from the middle of a piece to its end.
_PIECES_PER_DEGREE = 4

# The Taylor series of such a piece reaches rounding error with this many terms.
_TAYLOR_TERMS = 14

# A piece is clearly monotone if its slope is this many times the slope's variation.
_MONOTONE_RATIO = 3

# On such a piece, Newton's method reaches rounding error in this many steps.
_NEWTON_STEPS = 4

# A piece extends to this value of abs(s). The overlap with its neighbours keeps
# rounding error from pushing a zero out of both.
_PIECE_RADIUS = 1.001

# The sum of the absolute values of the terms of the original series is sampled at these
# fractions of an interval.
_FRACTIONS = np.linspace(0, 1, 17)[:, None]

# The monomial basis, as the table that the Aberth iteration takes
_MONOMIALS = NestedForm.of(_TAYLOR_TERMS, 0, [0, 1, 0, 1])


def zeros(p: Series, a: float, b: float, orders: tuple[int, ...]) -> Array:
    """Return the zeros in [a, b] of a one-component series `p` or its derivative.

    `orders` contains 0 to select `p` and 1 to select the derivative. [a, b] must lie
    within the domain. The result is an unsorted vector of candidates: it may include
    duplicates, spurious points and complex zeros near the interval. It contains NaN if
    the values of `p` overflow.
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
    """Yield vectors of candidate zeros of `p` or its derivative between the `ends`.

    `p` has one component, and `ends` and `wanted` are intervals of x. Candidates may be
    repeated, spurious or complex. `orders` contains 0 to select `p` and 1 to select the
    derivative. Stretches where `p` is below about 1e-8 of its peak are searched again
    recursively, if they overlap `wanted` and the sum of the absolute values of the
    terms of `p` also falls far below the peak. `wanted` does not otherwise restrict the
    results. If `p` is zero the two ends are yielded, and if it overflows, NaN.
    """
    c = _chebyshev_series(p, ends)[:, 0]
    if not 0 < (peak := np.abs(c).sum()) < np.inf:
        yield np.array(ends) + peak * 0
        return
    pieces = _taylor_series(c / peak)
    step = np.pi / (pieces.shape[1] - 1)

    def to_x(index: Array) -> Array:
        """Convert a fractional `index` into the grid of angles to a point x.

        The angle is ``index * step``. Its cosine is mapped from [-1, 1] to `ends`.
        """
        return ends[0] + (ends[1] - ends[0]) * np.cos(index * step / 2) ** 2

    for order in orders:
        series = polyder(pieces, order)
        at, s, slopes = _zeros_by_newton(series)
        x = to_x(at + s / 2)
        if not order:
            # One Newton step on p itself removes the rounding error of the FFTs.
            dx_ds = (ends[0] - ends[1]) * np.sin((at + s / 2) * step) * step / 4
            x -= p.basis.evaluate(p, x[:, None])[:, 0] / peak / slopes * dx_ds
        yield x
        at, s = _zeros_by_aberth(series)
        yield to_x(at + s / 2)

    # A basis such as Bernstein's can resolve values far below the peak, which the
    # Chebyshev series cannot. Search such stretches again on their own scale.
    is_small = np.abs(pieces).sum(axis=0) < EPS**0.5
    for run in _true_runs(is_small):
        low, high = np.sort(to_x(np.clip(run + [-1, 1], 0, np.pi / step)))
        x = low + (high - low) * _FRACTIONS[1:-1]
        if not (low < wanted[1] and wanted[0] < high and low < high):
            continue
        _, sizes = accurate_values_with_sizes(p, x)
        if sizes.min() * NEGLIGIBLE_ULPS < peak:
            yield from _zeros_between(p, (low, high), wanted, orders)


def _chebyshev_series(p: Series, ends: tuple[float, float]) -> Array:
    """Return the coefficients of `p` in the Chebyshev basis of the interval `ends`.

    The shape is that of ``p.coef``. They come from values in working precision if those
    suffer little cancellation, since that is ten times as fast as double-double
    arithmetic.
    """
    basis, frame, width = p.basis, Frame(ends, ends), ends[1] - ends[0]
    if basis.stable and frame.near_origin and not basis.conditioning.well_conditioned:
        values = basis.evaluate(p, frame.place(second_kind_points(p.degree))[:, None])
        _, sizes = accurate_values_with_sizes(p, ends[0] + width * _FRACTIONS)
        if sizes.max() <= np.abs(values).max() * p.degree**0.5:
            return to_coefficients(values)
    return basis.chebyshev_coefficients(p, ends)


def _taylor_series(c: Array) -> Array:
    """Return Taylor series of ``sum(c[k] * cos(k * theta))`` about points of [0, pi].

    The points are equally spaced and include both ends. There are at least four for
    each element of the vector `c`. Column i of the result holds the coefficients of 1,
    s, s**2, ... about point i, where theta = (i + s / 2) h and h is the spacing of the
    points.
    """
    count = fast_length(_PIECES_PER_DEGREE * len(c))
    factors = np.ones((_TAYLOR_TERMS, len(c)), complex)
    frequencies = 1j * np.arange(len(c)) * (np.pi / 2 / count)
    factors[1:] = frequencies / np.arange(1, _TAYLOR_TERMS)[:, None]
    spectra = factors.cumprod(axis=0) * (c * count)
    spectra[:, 0] *= 2
    return np.fft.irfft(spectra, 2 * count)[:, : count + 1]


def _candidates(series: Array, monotone: bool) -> Array:
    """Return the indices of the columns of `series` that may have a zero in [-1, 1].

    Each column holds the monomial coefficients of one polynomial. If `monotone` is
    true, only clearly monotone columns are considered, and otherwise only the rest.
    Clearly monotone means that the constant coefficient of the derivative is several
    times larger in absolute value than its other coefficients together.
    """
    variation = np.abs(series[1:]).sum(axis=0)
    at = np.flatnonzero(np.abs(series[0]) < variation * _PIECE_RADIUS)
    slope_terms = np.abs(polyder(series[:, at]))
    is_monotone = slope_terms[0] > _MONOTONE_RATIO * slope_terms[1:].sum(axis=0)
    return at[is_monotone == monotone]


def _zeros_by_newton(series: Array) -> tuple[Array, Array, Array]:
    """Find the zeros in [-1, 1] of clearly monotone polynomials, by Newton's method.

    Each column of `series` holds the monomial coefficients of one polynomial in s.
    Columns that may not be monotone are skipped. Return three vectors with an element
    for each zero: the index of its column, its value of s, and the slope there.
    """
    at = _candidates(series, monotone=True)
    series = series[:, at]
    derivative, s = polyder(series), -series[0] / series[1]
    for _ in range(_NEWTON_STEPS):
        slopes = polyval(s, derivative, tensor=False)
        s = s - polyval(s, series, tensor=False) / slopes
    inside = np.abs(s) <= _PIECE_RADIUS
    return at[inside], s[inside], slopes[inside]


def _zeros_by_aberth(series: Array) -> tuple[Array, Array]:
    """Find the zeros near [-1, 1] of polynomials that may not be monotone.

    Each column of `series` holds the monomial coefficients of one polynomial in s.
    Clearly monotone columns are skipped, and the rest go to the Aberth iteration.
    Return two vectors with an element for each zero whose real and imaginary parts are
    at most about 1: the index of its column, and its complex value of s.
    """
    at = _candidates(series, monotone=False)
    form = _MONOMIALS._replace(rows=_MONOMIALS.rows[:, : len(series)].copy())
    s = aberth(form, np.ascontiguousarray(series[:, at]))[0]
    inside = np.maximum(np.abs(s.real), np.abs(s.imag)) <= _PIECE_RADIUS
    return at[inside.nonzero()[1]], s[inside]


def _true_runs(mask: Array) -> Array:
    """Return a row (first index, last index) for each run of True in `mask`."""
    changes = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return changes.reshape(-1, 2) - [0, 1]
