"""Interpolation in any basis: at a given degree, or at the one that is needed."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from .._bases import chebyshev
from .._bases.basis import Basis, Series
from .._bases.frame import IDENTITY, frame_of, span
from .._bases.graded.families import CHEBYSHEV, family_basis, on_domain
from .._bases.lagrange.basis import lagrange_basis
from .._bases.nodes import Nodes
from .._kernels.verdicts import SENSITIVITIES
from .._limits import limits
from .._numbers.arrays import DType, finite, padded, rounding_unit
from .._numbers.fields import DOUBLE, Array, field_of
from .._numbers.precise import HIGHEST_DEGREE
from .._warnings import held_back, warn
from . import least_squares
from .accuracy import can_judge, fewest_digits, guarded, same_values
from .batches import as_batch, columns, rewritten, shaped_like
from .conversion import SHORT, convert
from .degree import significant

#: From points to the values there in a working type, and the dtype of a result
Sampler = Callable[[Array], tuple[Array, DType]]

# The first grid and the last, as in Chebfun
_FIRST, _LAST = 16, 2**16

# Points of [-1, 1] that are on no grid, nor symmetric: multiples of the golden ratio
_CHECKS = 2 * (np.arange(1, 17) * (np.sqrt(5) - 1) / 2 % 1) - 1

# An interpolant that misses its data by this many ulps is tried as a fit instead, and
# its misfit is measured at this many of them.
_MISSES, _SOME = 2**16, 200

# Summing a Chebyshev series at an end of its domain errs by up to this many ulps of
# its largest value.
_END_ULPS = 32

# Coefficients must fall this far, however coarse the type or distant the domain.
_COARSEST = 1e-3

# A function that is zero on every grid up to this degree is taken to be zero.
_FOR_ZERO = 2**10

# The largest error may be this many times that at the `_CHECKS`.
_UNSEEN = 16

# A basis that may not hold a series is tried up to this degree, which takes seconds.
_LONGEST = 2**12


def interpolate(basis: Basis, degree: int, sample: Sampler) -> tuple[Series, DType]:
    """At the basis's own nodes, or else at Chebyshev points of the first kind."""
    basis.check(degree)
    frame, own = basis.frame, basis.interpolant(degree)
    x = frame.place(chebyshev.first_kind_points(degree + 1)) if own is None else own[0]
    values, dtype = sample(x)
    eps = rounding_unit(values, dtype)
    if own is not None:
        return (
            own[1](values) if basis.by_values else at_nodes(x, values, own[1], eps)
        ), dtype
    source: Basis
    if frame.complex or (field_of(values) is DOUBLE and frame.near_origin):
        source, a = (
            on_domain(frame.domain, CHEBYSHEV),
            chebyshev.from_first_kind(values),
        )
    else:
        source, a = lagrange_basis(frame, Nodes(x)), values
    safe = basis.holds(degree, source, degree)
    if not safe and can_judge(eps, (source, a)):
        # Samples are rounded, and an ill-conditioned basis would magnify that.
        source, a = significant(source, a, eps, basis.probes(degree))
    with held_back(), np.errstate(**({} if safe else {"over": "ignore"})):  # type: ignore[arg-type]
        c = rewritten(basis, degree, *convert(basis, source, a, eps))
    if not safe and basis.in_doubles(values):
        c = shaped_like(
            _refit_if_inaccurate(
                basis, as_batch(c), DOUBLE.array(x), as_batch(values), eps
            ),
            c,
        )
    return (basis, c), dtype


def at_nodes(
    x: Array,
    values: Array,
    make: Callable[[Array], Series],
    eps: Any,
    *,
    as_given: bool = False,
) -> Series:
    """The series that `make` gives for data at nodes, under the accuracy rule.

    Unless it is wanted `as_given`, degrees that are only rounding may be left out.
    """
    with np.errstate(all="ignore"):
        result = make(values)
    if len(x) == 1 or not can_judge(eps, result):
        return result
    if not Nodes(DOUBLE.array(x).copy()).are_distinct():
        # Repeats hold derivatives, so only the first datum at each node is a value.
        points, first = np.unique(DOUBLE.array(x), return_index=True)
        data = DOUBLE.array(values[first])
        found, terms = result[0].measure(DOUBLE.array(result[1]), points)
        errors = np.abs(found - data) * (eps >= DOUBLE.eps) + terms * float(eps)
        sizes = np.abs(DOUBLE.array(values)).max(axis=0)
        if (
            np.any(errors > np.maximum(sizes, np.abs(found)) * fewest_digits(eps))
            and len(x) > SHORT
        ):
            warn(result[0].advice)
        return result
    ends = span(x)
    source = lagrange_basis(frame_of(ends, ends), Nodes(x.copy()))

    return guarded(
        result,
        [(source, values)],
        lambda series: make(series[1]),
        same_values,
        eps,
        again=None if as_given else lambda series: series,
    )


def _refit_if_inaccurate(
    basis: Basis, c: Array, x: Array, values: Array, eps: float
) -> Array:
    """An interpolant if it meets its data, or else the best that the basis holds.

    In an ill-conditioned basis the true coefficients can be too large to evaluate.
    A fit that leaves out the weakest directions then comes much closer.
    """
    some = np.arange(count := min(len(x), _SOME)) * (len(x) - 1) // max(count - 1, 1)
    sizes = np.abs(values).max(axis=0)

    def misfits(c: Array, entries: Any) -> Array:
        errors = np.abs(basis.evaluate(c, x[some]) - values[some][:, entries]).max(
            axis=0
        )
        return np.where(errors < np.inf, errors, np.inf)

    with np.errstate(all="ignore"):
        errors = misfits(c, slice(None))
        at = np.flatnonzero(errors > sizes * _MISSES * DOUBLE.eps)
        if len(at) and len(x) <= least_squares.LARGEST_SOLVE:
            with suppress(ValueError):  # The basis functions may overflow.
                terms, rcond = np.arange(len(x)), 4 * DOUBLE.eps
                fit = least_squares.fit(
                    basis, x, columns(values, at), terms, None, rcond
                ).coef
                better = (fit_errors := misfits(fit, at)) < errors[at]
                c[:, at[better]], errors[at[better]] = (
                    fit[:, better],
                    fit_errors[better],
                )
    if (missed := errors > sizes * fewest_digits(eps)).any():
        warn(
            f"this basis cannot hold the interpolant in floating point: it misses its "
            f"data by {errors[missed].max():.0e}. Try a lower degree, or another basis"
        )
    if basis.convex:
        # An end value is data to the last digit, so rounding must not pass for one.
        for end in c[0], c[-1]:
            end[np.abs(end) < sizes * _END_ULPS * DOUBLE.eps] = 0
    return c


def _chop(sizes: Array, tolerance: float) -> int | None:
    """How many coefficients come before a plateau of rounding, if there is one.

    This is the rule of Aurentz and Trefethen (2017), "Chopping a Chebyshev series".
    """
    envelope = np.maximum.accumulate(sizes[::-1])[::-1]
    if not envelope[0]:
        return 1
    envelope = np.maximum(envelope / envelope[0], tolerance ** (7 / 6))
    # A plateau may be higher the flatter it is, but not above tolerance**(2/3).
    j = np.arange(1, int((len(sizes) - 6.25) / 1.25) + 1)
    later, logs = (1.25 * j + 5.75).astype(int), np.log(envelope)
    flat = envelope[later] / envelope[j] > 3 * (1 - logs[j] / np.log(tolerance))
    if not flat.any():
        return None
    # The cut is at the lowest point of the envelope, tilted to favour short series.
    size = (
        min(
            later[flat.argmax()],
            (envelope > envelope[-1:].clip(max=tolerance ** (7 / 6))).sum(),
        )
        + 1
    )
    tilted = logs[:size] - np.log(tolerance) / 3 * np.arange(size) / (size - 1)
    return max(int(tilted.argmin()), 1)


def _resolve(basis: Basis, sample: Sampler) -> tuple[Array, DType, Array | None]:
    """A function's Chebyshev coefficients, and if it is resolved their accuracy."""
    frame, unit = basis.frame, family_basis(IDENTITY, CHEBYSHEV)
    start, end = DOUBLE.array(frame.domain)
    degree, last = _FIRST, max(min(_LAST, limits.max_degree), _FIRST)
    while True:
        x = frame.place(np.append(chebyshev.first_kind_points(degree + 1), _CHECKS))
        values, dtype = sample(x)
        values = DOUBLE.array(values)
        a = chebyshev.from_first_kind(values[: degree + 1])
        scale = np.abs(values).max(axis=0)
        # The points themselves are rounded, by more on a domain that is far from 0.
        tolerance = (
            rounding_unit(values, dtype)
            * max(abs(start), abs(end), abs(end - start))
            / abs(end - start)
        )
        relative = np.abs(as_batch(a)) / np.maximum(scale, np.finfo(float).tiny)
        size = _chop(relative.max(axis=1, initial=0), min(tolerance, _COARSEST))
        # A function that is zero so far may be a narrow bump.
        if size is not None and (np.all(scale) or degree >= min(last, _FOR_ZERO)):
            errors = np.abs(
                unit.evaluate(a[:size], _CHECKS) - values[degree + 1 :]
            ).max(axis=0)
            if np.all(errors <= scale * tolerance ** (2 / 3)):
                return (
                    a[:size],
                    dtype,
                    np.maximum(errors * _UNSEEN, scale * tolerance * SENSITIVITIES),
                )
        if 2 * degree > last:
            return a, dtype, None
        degree *= 2


def adapt(basis: Basis, func: Sampler) -> tuple[Series, DType]:
    """At the degree where the Chebyshev coefficients reach rounding."""

    def sample(x: Array) -> tuple[Array, DType]:
        values, dtype = func(x)
        if not (known := finite(as_batch(DOUBLE.array(values))).all(axis=1)).all():
            where = x[known.argmin()]
            raise ValueError(f"func is not finite at {where}, so no degree resolves it")
        return values, dtype

    a, dtype, accuracy = _resolve(basis, sample)
    degree, series = len(a) - 1, on_domain(basis.frame.domain, CHEBYSHEV)
    trouble = f"degree {degree:,} does not resolve func, which may not be smooth"
    if (
        basis.fixed_degree() is None
        and basis.holds(degree, series, degree)
        and dtype.kind != "O"
    ):
        if basis.graded:
            result = basis, padded(basis.express(series, a)[1], len(a))
        else:
            result, dtype = interpolate(basis, degree, sample)
        resolved = accuracy is not None
    else:
        result, dtype, errors = _best_over_degrees(basis, (series, a), sample, accuracy)
        resolved = accuracy is not None and bool(np.all(errors <= accuracy))
        if accuracy is not None:
            worst = np.max(errors, initial=0)
            trouble = f"this basis cannot hold func to rounding: it errs by {worst:.0e}"
    if not resolved:
        warn(f"{trouble}. Give a degree, split the domain, or use another basis")
    return result, dtype


def _best_over_degrees(
    basis: Basis, wanted: Series, sample: Sampler, accuracy: Array | None
) -> tuple[Series, DType, Array]:
    """The best interpolant in a basis that may not hold the degree, and its errors.

    A higher degree can help, since it brings control values closer to the function.
    """
    series, a = wanted
    degree = (
        len(a) - 1 if accuracy is not None and len(a) <= _LONGEST else HIGHEST_DEGREE
    )
    degrees = [degree] if degree > HIGHEST_DEGREE else []
    degrees += {
        min(degree << k, HIGHEST_DEGREE, limits.max_degree): 0 for k in range(4)
    }
    if (fixed := basis.fixed_degree()) is not None:
        degrees = [fixed]
    elif basis.graded:
        degrees = [*{_supported_degree(basis, degree): 0 for degree in degrees}]
    x = DOUBLE.array(
        basis.frame.place(np.append(chebyshev.second_kind_points(64), _CHECKS))
    )
    best = None
    for degree in degrees:
        with held_back(), np.errstate(all="ignore"):
            (own, c), dtype = interpolate(basis, degree, sample)
            errors = np.abs(
                own.evaluate(DOUBLE.array(c), x) - series.evaluate(a, x)
            ).max(axis=0)
        errors = np.where(errors < np.inf, errors, np.inf)
        if best is not None and not np.sum(errors) < np.sum(best[2]) / 2:
            break
        best = (own, c), dtype, errors
        if accuracy is not None and np.all(errors <= accuracy):
            break
    assert best is not None
    return best


def _supported_degree(basis: Basis, degree: int) -> int:
    """That degree, or less if a recurrence ends before it."""
    low, high = 0, degree
    while low < high:
        middle = high if high == degree else (low + high + 1) // 2
        try:
            basis.resized(middle).check(middle)
            low = middle
        except ValueError:
            high = middle - 1
    return low
