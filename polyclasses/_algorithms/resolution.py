"""Finding the degree that a function needs, from the decay of its Chebyshev series.

The number of samples is doubled until the series can be truncated, and the truncated
series also agrees with the function at independent check points. The function is then
said to be resolved.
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

#: A function from a vector of points to the values there, in a working type and with
#: shape (points, components), and their relative rounding error
Sampler = Callable[[Array], tuple[Array, Scalar]]

#: At this degree a least-squares fit takes seconds, as does interpolation in mpmath.
SLOW_DEGREE = 2**10

# The lowest and the highest degree that are tried, as in Chebfun
_FIRST_DEGREE = 16
_LAST_DEGREE = 2**16

# The check points are the ends and at least one point in every hundredth of [-1, 1].
# The golden ratio keeps them off every sampling grid, and off the round numbers at
# which a function may be 0 / 0.
_CHECK_POINTS = np.array([-1, *((np.arange(128) + (5**0.5 - 1) / 2) / 64 - 1), 1])

# The error between sample points may be this many times the error at them.
_UNSEEN_ERROR_FACTOR = 16


class Resolution(NamedTuple):
    """A Chebyshev approximation of a function, and samples with which to test it.

    Adaptive interpolation uses this record to choose a degree. `series` is the
    approximation. `values` are the function's values, with relative rounding error
    `eps`, at about 130 "check points" `x` that the series does not interpolate.
    `accuracy` is the absolute error to allow there in each component, or None if the
    series has not converged.
    """

    series: Series
    #: The column of check points, and the function's values there, which may be NaN
    x: Array
    values: Array
    eps: Scalar
    #: The error that each component may have at the check points, or None if the
    #: function is not resolved
    accuracy: Array | None = None
    #: The highest degree that was sampled
    tried: int = 0

    def truncated(self, size: int) -> "Resolution":
        """Return a copy whose series is truncated to its first `size` coefficients."""
        return self._replace(series=self.series.with_coef(self.series.coef[:size]))

    def errors(self, p: Series) -> Array:
        """Return the largest absolute error of each component of `p`.

        `p` is compared with the function's stored values ``self.values`` at the points
        ``self.x``. Points at which the function is not finite are ignored.
        """
        field = self.series.field
        found = p.basis.evaluate(p.with_coef(field.array(p.coef)), field.array(self.x))
        errors = np.abs(found - field.array(self.values))
        errors = np.where(finite(errors), errors, field.scalar(np.inf))
        return np.where(finite(self.values), errors, 0).max(axis=0)


def resolve(frame: Frame, sample: Sampler, tol: float) -> Resolution:
    """Approximate a function on ``frame.domain`` by a Chebyshev series.

    ``sample(x)`` returns the function's values at a vector of points, with shape
    (points, components), and their relative rounding error. The degree is chosen so
    that the error is `tol` times the largest absolute value, or the rounding error of
    the values if that is larger.

    The result holds the `series`, and in `accuracy` the absolute error to allow in each
    component. `accuracy` is None if the target was not met.
    """
    x, values, eps = _sample_check_points(frame, sample)
    form = chebyshev_basis(frame.domain)
    checks = Resolution(Series(form, values[:1], eps), x, values, eps)
    result = _resolve_in_doubles(checks, sample, tol)
    if result.accuracy is None or not 0 < eps < EPS or tol >= EPS * MAX_ERROR_FACTOR:
        return result
    return _resolve_in_high_precision(result, sample, tol)


def _sample_check_points(frame: Frame, sample: Sampler) -> tuple[Array, Array, Scalar]:
    """Sample a function at about 130 fixed points across ``frame.domain``.

    ``sample(x)`` evaluates the function. Return the points with shape (points, 1), the
    values with shape (points, components), and their relative rounding error. An end of
    the domain is left out if the function raises an exception there, and may have a
    value that is not finite. Such a value at any other point raises ValueError.
    """
    x = frame.place(_CHECK_POINTS)
    for part in slice(None), slice(1, None), slice(-1):
        with suppress(Exception):
            values, eps = sample(x[part])
            _check_finite(x[part][1:-1], values[1:-1])
            return x[part, None], values, eps
    values, eps = sample(x[1:-1])
    _check_finite(x[1:-1], values)
    return x[1:-1, None], values, eps


def _check_finite(x: Array, values: Array) -> None:
    """Raise ValueError, naming the point of `x`, if a row of `values` is not finite."""
    if not all_finite(values):
        where = x[finite(values).all(axis=1).argmin()]
        raise ValueError(f"func is not finite at {where}, so no degree resolves it")


def _grids(
    frame: Frame, sample: Sampler, first: int, last: int
) -> Iterator[tuple[Array, Array]]:
    """Yield pairs (points, values) of a function, on ever finer Chebyshev grids.

    ``sample(x)`` evaluates the function. Each grid has degree + 1 points of the first
    kind on the domain of `frame`. The degrees are the powers of two from `first` to
    `last`, but at least 16. If a value is not finite, the grid with one point fewer is
    used instead, which avoids an isolated 0 / 0. ValueError is raised if that fails
    too.
    """
    last = max(min(last, limits.max_degree), _FIRST_DEGREE)
    for degree in _FIRST_DEGREE * 2 ** np.arange(
        int(np.log2(last / _FIRST_DEGREE)) + 1
    ):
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


def _resolve_in_doubles(checks: Resolution, sample: Sampler, tol: float) -> Resolution:
    """Approximate a function by a Chebyshev series with double-precision coefficients.

    ``sample(x)`` evaluates the function. `checks` gives the domain, and the function's
    values at independent points with which to test the series. The number of samples is
    doubled until a truncated series meets the relative tolerance `tol`, or rounding
    error if that is larger.

    Return a copy of `checks` whose `series` is the approximation, and whose `accuracy`
    is the absolute error to allow in each component. If no degree is enough, the series
    is from the finest grid and `accuracy` is None.
    """
    frame, eps = checks.series.basis.frame, max(float(checks.eps), EPS)
    # The sample points are rounded too, which matters more on a domain far from 0. The
    # cap requires the coefficients to decay by some digits even there.
    remoteness = frame.remoteness
    rounding, noise = np.minimum(
        [max(eps, EPS * remoteness), eps * remoteness], 1 / MAX_ERROR_FACTOR
    )
    sizes = np.abs(DOUBLE.array(checks.values))
    seen = sizes.max(axis=0, where=sizes < np.inf, initial=0)
    for x, values in _grids(frame, sample, _FIRST_DEGREE, _LAST_DEGREE):
        values = DOUBLE.array(values)
        c = chebyshev.from_first_kind(values)
        whole = Series(checks.series.basis, c, eps)
        scale = np.maximum(np.abs(values).max(axis=0), seen)
        result = checks._replace(series=whole, tried=whole.degree)
        # A function that is zero at every sample so far may still be a narrow bump.
        if scale.all() or len(x) >= min(SLOW_DEGREE, limits.max_degree // 2):
            result = _truncate_if_resolved(result, scale, tol, rounding, noise)
        if result.accuracy is not None:
            break
    return result


def _resolve_in_high_precision(
    rough: Resolution, sample: Sampler, tol: float
) -> Resolution:
    """Approximate a function by a Chebyshev series in more than double precision.

    ``sample(x)`` evaluates the function. `rough` is the approximation in double
    precision, from which the degree is estimated. Return a copy of `rough` with the new
    `series`, and in `accuracy` the absolute error to allow in each component. If no
    degree meets the relative tolerance `tol` or the rounding error of the values, the
    series is unchanged and `accuracy` is None.

    The sample points are still doubles, so no FFT applies and each degree takes O(n**2)
    time.
    """
    form, eps = rough.series.basis, rough.eps
    # The degree that an analytic function needs is proportional to the digits.
    needed = (
        (rough.series.degree + _FIRST_DEGREE) * _logs(np.array([eps]))[0] / np.log(EPS)
    )
    first, last = min(int(needed / 2), SLOW_DEGREE), min(int(4 * needed), SLOW_DEGREE)
    for x, values in _grids(form.frame, sample, first, last):
        whole = _interpolant(form, x, values, eps)
        scale = np.abs(values).max(axis=0)
        result = _truncate_if_resolved(
            rough._replace(series=whole, accuracy=None), scale, tol, eps, eps
        )
        if result.accuracy is not None:
            return result
        rough = rough._replace(tried=whole.degree)
    return rough._replace(accuracy=None)


def _interpolant(form: Basis, x: Array, values: Array, eps: Scalar) -> Series:
    """Return the series in the Chebyshev basis `form` that takes `values` at `x`.

    The values are of a high-precision type, whose machine epsilon is `eps`. Real
    objects are converted to `Decimal` for the work, which is ten times as fast as
    mpmath.
    """
    if values.dtype != object or is_complex(values):
        return form.represent_at_degree(samples(form.frame, x, values, eps), len(x) - 1)
    count = GUARD_DIGITS - int(_logs(np.array([eps]))[0] / np.log(10))
    with decimal_context(count):
        data = samples(form.frame, x, as_decimals(values), 0)
        c = form.represent_at_degree(data, len(x) - 1).coef
    return Series(form, +field_of(values).array(c), eps)


def _truncate_if_resolved(
    given: Resolution, scale: Array, tol: float, rounding: Scalar, noise: Scalar
) -> Resolution:
    """Return `given` with its Chebyshev series truncated, if the series has converged.

    ``given.series`` interpolates a function. It has converged if a truncation meets
    `tol` or ends where the coefficients level off, and also matches ``given.values``,
    the function's values at other points. The field `accuracy` of the result is then
    the absolute error to allow in each component. Without convergence that field is
    None, although the series may still be truncated.

    `scale` is the function's largest absolute value in each component. Relative to it,
    `tol` is the requested error, and `rounding` and `noise` are a low and a high
    estimate of the rounding error of the samples.
    """
    c = given.series.coef / np.where(scale > 0, scale, 1)
    requested = scale * given.series.field.scalar(tol)
    short = _truncate_to_tolerance(given, c, tol, requested) if tol > rounding else None
    # Sparse samples may have seen only the edge of a feature or a kink, so accept the
    # truncation only if there are many more samples than coefficients.
    if short and len(short.series.coef) * (2 if len(c) >= _LAST_DEGREE else 8) <= len(
        c
    ):
        return short
    max_error = noise ** (given.series.field.scalar(2) / 3)
    max_error = (
        max_error
        if len(c) > len(_CHECK_POINTS)
        else min(max_error, noise * MAX_ERROR_FACTOR)
    )
    result = given
    for size in _truncation_lengths(c, rounding):
        result, misfit = (
            given.truncated(size),
            given.series.field.array(_truncation_error(c, size)),
        )
        errors = np.maximum(result.errors(result.series), misfit * scale)
        # If the errors at the check points are much larger than at the samples, the
        # samples have missed a feature.
        expected = (misfit + rounding * _UNSEEN_ERROR_FACTOR) * _UNSEEN_ERROR_FACTOR
        if np.all(errors <= scale * np.minimum(expected, max_error)):
            if short and short.series.degree < size:
                return short
            wanted = requested if tol > rounding else errors * _UNSEEN_ERROR_FACTOR
            min_error = scale * rounding * MAX_ERROR_FACTOR
            return result._replace(accuracy=np.maximum(wanted, min_error))
    return result


def _truncate_to_tolerance(
    given: Resolution, c: Array, tol: float, accuracy: Array
) -> Resolution | None:
    """Truncate the Chebyshev interpolant ``given.series`` to a relative error of `tol`.

    Return a copy of `given` with the shorter series and with `accuracy`, the absolute
    tolerance of each component. Return None if that series misses the function's values
    ``given.values``, at the independent points ``given.x``, by more than `accuracy`.

    `c` is ``given.series.coef`` divided by the largest absolute value of each
    component. The degree is the lowest whose error at the interpolation points is at
    most ``tol / 2``. The other half allows for the error between them.
    """

    def suffices(degree: int) -> bool:
        return bool(np.all(_truncation_error(c, degree + 1) <= tol / 2))

    result = given.truncated(lowest_sufficient_degree(len(c) - 1, suffices) + 1)
    if np.all(result.errors(result.series) <= accuracy):
        return result._replace(accuracy=accuracy)
    return None


def _truncation_error(c: Array, size: int) -> Array:
    """Return the maximum error of truncating the Chebyshev series `c` to `size` terms.

    `c` has a column of coefficients for each component, and the result a number for
    each. The error is measured at ``len(c)`` Chebyshev points of the first kind.
    """
    tail = np.where(np.arange(len(c))[:, None] >= size, DOUBLE.array(c), 0)
    return np.abs(chebyshev.at_first_kind(tail)).max(axis=0)


def _truncation_lengths(c: Array, rounding: Scalar) -> list[int]:
    """Return up to two numbers of terms to keep of the Chebyshev series `c`.

    `c` has shape (terms, components), and is scaled so that the function's largest
    value is about 1. The first number is where the coefficients level off, near the
    relative error `rounding`. The list is empty if they never do. A faint and narrow
    feature also looks like such a plateau, but one that ends. The second number, if
    any, is that end.
    """
    logs = _logs(np.abs(c).max(axis=1, initial=0))
    (level,) = _logs(np.array([rounding]))
    if (first := _length_before_plateau(logs, level)) is None:
        return []
    end = np.flatnonzero(logs > level).max(initial=0) + 1
    return [first, end] if first < end < len(c) / 2 else [first]


def _logs(sizes: Array) -> Array:
    """Return the natural logarithms of `sizes` as doubles.

    The numbers themselves may be too large or too small for doubles.
    """
    if sizes.dtype != object:
        return np.log(sizes).astype(float)
    with decimal_context(GUARD_DIGITS):
        return map_objects(lambda size: float(size.ln()), as_decimals(sizes)).astype(
            float
        )


def _length_before_plateau(logs: Array, rounding: float) -> int | None:
    """Return how many coefficients precede the plateau of rounding noise.

    Return None if there is no plateau. `logs` are the logarithms of the absolute values
    of the coefficients, and `rounding` is the logarithm of their relative rounding
    error. This is the rule of Aurentz and Trefethen (2017), "Chopping a Chebyshev
    series".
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
    # Truncate at the lowest point of the envelope, tilted to favour short series.
    size = min(later[flat.argmax()], (envelope > floor).sum()) + 1
    tilted = envelope[:size] - rounding / 3 * np.arange(size) / (size - 1)
    return max(int(tilted.argmin()), 1)
