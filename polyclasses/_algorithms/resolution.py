"""A function's Chebyshev series, as long as it needs to be.

The number of samples doubles until the series can be cut short, and what is left of it
also agrees with the function at other points.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._bases import chebyshev
from .._bases.basis import Basis, lowest_sufficient_degree
from .._bases.forms import chebyshev_basis, samples
from .._bases.frame import Frame
from .._bases.series import Series
from .._limits import limits
from .._numbers.arrays import all_finite, finite, is_complex
from .._numbers.extended import GUARD_DIGITS, as_decimals, decimal_context
from .._numbers.fields import DOUBLE, EPS, Array, Scalar, field_of, map_objects
from .._precision import MAX_ERROR_FACTOR

#: From a vector of points to the values there in a working type, and their rounding
Sampler = Callable[[Array], tuple[Array, Scalar]]

#: Up to this degree a fit takes seconds, and so does a transform of mpmath's numbers.
SLOW = 2**10

# The first degree and the last, as in Chebfun
_FIRST, _LAST = 16, 2**16

# The ends, and a point in every hundredth of [-1, 1]. The golden ratio keeps those off
# every grid, and off the round numbers at which a function may be 0 / 0.
_CHECKS = np.array([-1, *((np.arange(128) + (5**0.5 - 1) / 2) / 64 - 1), 1])

# The error between some samples may be this many times that at them.
_UNSEEN = 16


class Resolution(NamedTuple):
    series: Series
    #: A column of points on no grid, and the function's values, which may be NaN
    x: Array
    values: Array
    eps: Scalar
    #: The error that each entry may have there, or None if it is not resolved
    accuracy: Array | None = None
    #: The highest degree that was sampled
    tried: int = 0

    def first(self, size: int) -> "Resolution":
        """With only that many coefficients."""
        return self._replace(series=self.series.with_coef(self.series.coef[:size]))

    def errors(self, p: Series) -> Array:
        """The largest of each entry, in the series' type."""
        field = self.series.field
        found = p.basis.evaluate(p.with_coef(field.array(p.coef)), field.array(self.x))
        errors = np.abs(found - field.array(self.values))
        errors = np.where(finite(errors), errors, field.scalar(np.inf))
        return np.where(finite(self.values), errors, 0).max(axis=0)


def resolve(frame: Frame, sample: Sampler, tol: float) -> Resolution:
    """To `tol` times the largest value, or else to the rounding of the values' type."""
    x, values, eps = _sample_checks(frame, sample)
    form = chebyshev_basis(frame.domain)
    checks = Resolution(Series(form, values[:1], eps), x, values, eps)
    result = _in_doubles(checks, sample, tol)
    if result.accuracy is None or not 0 < eps < EPS or tol >= EPS * MAX_ERROR_FACTOR:
        return result
    return _in_own_type(result, sample, tol)


def _sample_checks(frame: Frame, sample: Sampler) -> tuple[Array, Array, Scalar]:
    """An end is left out if it is singular, or if the function refuses it."""
    x = frame.place(_CHECKS)
    for part in slice(None), slice(1, None), slice(-1):
        with suppress(Exception):
            values, eps = sample(x[part])
            _check_finite(x[part][1:-1], values[1:-1])
            return x[part, None], values, eps
    values, eps = sample(x[1:-1])
    _check_finite(x[1:-1], values)
    return x[1:-1, None], values, eps


def _check_finite(x: Array, values: Array) -> None:
    if not all_finite(values):
        where = x[finite(values).all(axis=1).argmin()]
        raise ValueError(f"func is not finite at {where}, so no degree resolves it")


def _grids(
    frame: Frame, sample: Sampler, first: int, last: int
) -> Iterator[tuple[Array, Array]]:
    """Chebyshev points of the first kind and the values there, for doubling degrees.

    With a point less, a grid shares none. That steps around an isolated 0 / 0.
    """
    last = max(min(last, limits.max_degree), _FIRST)
    for degree in _FIRST * 2 ** np.arange(int(np.log2(last / _FIRST)) + 1):
        if degree < first:
            continue
        x = frame.place(chebyshev.first_kind_points(int(degree) + 1))
        try:
            values = sample(x)[0]
            is_missing = not all_finite(values)
        except ZeroDivisionError:
            is_missing = True
        if is_missing:
            x = frame.place(chebyshev.first_kind_points(int(degree)))
            values = sample(x)[0]
        _check_finite(x, values)
        yield x, values


def _in_doubles(checks: Resolution, sample: Sampler, tol: float) -> Resolution:
    frame, eps = checks.series.basis.frame, max(float(checks.eps), EPS)
    # The points themselves are rounded, by more on a domain that is far from 0. Even so
    # the coefficients must fall by some digits.
    far = frame.remoteness
    rounding, noise = np.minimum([max(eps, EPS * far), eps * far], 1 / MAX_ERROR_FACTOR)
    sizes = np.abs(DOUBLE.array(checks.values))
    seen = sizes.max(axis=0, where=sizes < np.inf, initial=0)
    for x, values in _grids(frame, sample, _FIRST, _LAST):
        values = DOUBLE.array(values)
        c = chebyshev.from_first_kind(values)
        whole = Series(checks.series.basis, c, eps)
        scale = np.maximum(np.abs(values).max(axis=0), seen)
        result = checks._replace(series=whole, tried=whole.degree)
        # A function that is zero so far may be a narrow bump.
        if scale.all() or len(x) >= min(SLOW, limits.max_degree // 2):
            result = _cut(result, scale, tol, rounding, noise)
        if result.accuracy is not None:
            break
    return result


def _in_own_type(rough: Resolution, sample: Sampler, tol: float) -> Resolution:
    """The points are still doubles, so no transform serves, and this takes O(n**2)."""
    form, eps = rough.series.basis, rough.eps
    # An analytic function needs degrees in proportion to the digits.
    needed = (rough.series.degree + _FIRST) * _logs(np.array([eps]))[0] / np.log(EPS)
    first, last = min(int(needed / 2), SLOW), min(int(4 * needed), SLOW)
    for x, values in _grids(form.frame, sample, first, last):
        whole = _interpolant(form, x, values, eps)
        scale = np.abs(values).max(axis=0)
        result = _cut(rough._replace(series=whole, accuracy=None), scale, tol, eps, eps)
        if result.accuracy is not None:
            return result
        rough = rough._replace(tried=whole.degree)
    return rough._replace(accuracy=None)


def _interpolant(form: Basis, x: Array, values: Array, eps: Scalar) -> Series:
    """Real objects go by way of `Decimal`, which is ten times as fast as mpmath."""
    if values.dtype != object or is_complex(values):
        return form.represent_at_degree(samples(form.frame, x, values, eps), len(x) - 1)
    count = GUARD_DIGITS - int(_logs(np.array([eps]))[0] / np.log(10))
    with decimal_context(count):
        data = samples(form.frame, x, as_decimals(values), 0)
        c = form.represent_at_degree(data, len(x) - 1).coef
    return Series(form, +field_of(values).array(c), eps)


def _cut(
    given: Resolution, scale: Array, tol: float, rounding: Scalar, noise: Scalar
) -> Resolution:
    """Shorter and with its accuracy, if it is resolved.

    Relative to `scale`, the values have `rounding` for certain, and perhaps `noise`.
    """
    c = given.series.coef / np.where(scale > 0, scale, 1)
    asked = scale * given.series.field.scalar(tol)
    short = _cut_to_tolerance(given, c, tol, asked) if tol > rounding else None
    # Samples may have met only the foot of a feature or a kink, unless they are dense.
    if short and len(short.series.coef) * (2 if len(c) >= _LAST else 8) <= len(c):
        return short
    most = noise ** (given.series.field.scalar(2) / 3)
    most = most if len(c) > len(_CHECKS) else min(most, noise * MAX_ERROR_FACTOR)
    result = given
    for size in _plateaus(c, rounding):
        result, misfit = given.first(size), given.series.field.array(_misfit(c, size))
        errors = np.maximum(result.errors(result.series), misfit * scale)
        # The errors must be like those at the samples, or these have missed something.
        expected = (misfit + rounding * _UNSEEN) * _UNSEEN
        if np.all(errors <= scale * np.minimum(expected, most)):
            if short and short.series.degree < size:
                return short
            wanted = asked if tol > rounding else errors * _UNSEEN
            least = scale * rounding * MAX_ERROR_FACTOR
            return result._replace(accuracy=np.maximum(wanted, least))
    return result


def _cut_to_tolerance(
    given: Resolution, c: Array, tol: float, accuracy: Array
) -> Resolution | None:
    """Half of it is left for a kink between the samples."""

    def suffices(degree: int) -> bool:
        return bool(np.all(_misfit(c, degree + 1) <= tol / 2))

    result = given.first(lowest_sufficient_degree(len(c) - 1, suffices) + 1)
    if np.all(result.errors(result.series) <= accuracy):
        return result._replace(accuracy=accuracy)
    return None


def _misfit(c: Array, size: int) -> Array:
    """By how much that many coefficients miss the samples, in each entry."""
    tail = np.where(np.arange(len(c))[:, None] >= size, DOUBLE.array(c), 0)
    return np.abs(chebyshev.at_first_kind(tail)).max(axis=0)


def _plateaus(c: Array, rounding: Scalar) -> list[int]:
    """Where to cut. A faint and narrow feature looks like one too, but it ends."""
    logs = _logs(np.abs(c).max(axis=1, initial=0))
    (level,) = _logs(np.array([rounding]))
    if (first := _before_plateau(logs, level)) is None:
        return []
    end = np.flatnonzero(logs > level).max(initial=0) + 1
    return [first, end] if first < end < len(c) / 2 else [first]


def _logs(sizes: Array) -> Array:
    """Of numbers that may be beyond the range of doubles."""
    if sizes.dtype != object:
        return np.log(sizes).astype(float)
    with decimal_context(GUARD_DIGITS):
        return map_objects(lambda size: float(size.ln()), as_decimals(sizes)).astype(
            float
        )


def _before_plateau(logs: Array, rounding: float) -> int | None:
    """How many coefficients come before a plateau, from the logarithms of their sizes.

    This is the rule of Aurentz and Trefethen (2017), "Chopping a Chebyshev series".
    """
    envelope = np.maximum.accumulate(logs[::-1])[::-1]
    if envelope[0] == -np.inf:
        return 1
    floor = rounding * 7 / 6
    envelope = np.maximum(envelope - envelope[0], floor)
    # A plateau may be higher the flatter it is, but not above rounding**(2/3).
    j = np.arange(1, int((len(logs) - 6.25) / 1.25) + 1)
    later = (1.25 * j + 5.75).astype(int)
    flat = np.exp(envelope[later] - envelope[j]) > 3 * (1 - envelope[j] / rounding)
    if not flat.any():
        return None
    # The cut is at the lowest point of the envelope, tilted to favour short series.
    size = min(later[flat.argmax()], (envelope > floor).sum()) + 1
    tilted = envelope[:size] - rounding / 3 * np.arange(size) / (size - 1)
    return max(int(tilted.argmin()), 1)
