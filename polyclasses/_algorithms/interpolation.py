"""Interpolation in any basis: at a given degree, or at the one that is needed."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from .._bases import chebyshev
from .._bases.accurate_values import accurate_values_with_sizes
from .._bases.basis import Basis, lowest_sufficient_degree
from .._bases.conditioning import probe_points
from .._bases.forms import chebyshev_basis, samples
from .._bases.frame import Frame, span
from .._bases.series import Series
from .._limits import limits
from .._numbers.arrays import all_finite, finite, has_overflowed
from .._numbers.fields import DOUBLE, EPS, Array, Scalar, field_of
from .._numbers.promotion import round_to_storage
from .._precision import EVALUATION_ULPS, MAX_EXTENDED_DEGREE, warning_threshold
from .._warnings import suppress_warnings, warn
from . import least_squares
from .accuracy import can_check, enforce_accuracy, identity_formula
from .conversion import convert
from .resolution import SLOW, Resolution, Sampler, resolve

# An interpolant that misses its data by this part of them is tried as a fit instead.
_MISSES = 2**16 * EPS


def interpolate(basis: Basis, degree: int, sample: Sampler) -> Series:
    x = sample_points(basis, degree)
    return from_samples(basis, x, *sample(x))


def sample_points(basis: Basis, degree: int) -> Array:
    """The basis's own nodes, or else Chebyshev points of the first kind."""
    basis.validate_degree(degree)
    if (x := basis.interpolation_nodes(degree)) is not None:
        return x
    return basis.frame.place(chebyshev.first_kind_points(degree + 1))


def from_samples(basis: Basis, x: Array, values: Array, eps: Scalar) -> Series:
    """The interpolant at the `sample_points`."""
    frame, degree = basis.frame, len(x) - 1
    if on_nodes := basis.interpolation_nodes(degree) is not None:
        result = at_nodes(basis, x, values, eps)
        # Divided differences of a narrow type's rounding can leave its range.
        with np.errstate(over="ignore"):
            if not has_overflowed(round_to_storage(result.coef, eps), result.coef):
                return result
    suits_fft = field_of(values) is DOUBLE and frame.near_origin and not on_nodes
    if frame.complex or suits_fft:
        c = chebyshev.from_first_kind(values)
        data = Series(chebyshev_basis(frame.domain), c, eps)
    else:
        data = samples(frame, x, values, eps)
    if basis.converts_accurately(data, degree):
        return basis.represent_at_degree(data, degree)
    if can_check(data):
        # Samples are rounded, and an ill-conditioned basis would magnify that.
        data = data.basis.reduce_degree(data, "negligible", probe_points(basis))
    with suppress_warnings(), np.errstate(over="ignore"):
        result = basis.represent_at_degree(convert(basis, data), degree)
    if result.is_double and result.coef.size:
        return _refit_if_inaccurate(result, DOUBLE.array(x), values)
    return result


def at_nodes(
    basis: Basis, x: Array, values: Array, eps: Scalar, *, may_shorten: bool = True
) -> Series:
    """The interpolant at a basis's own nodes, which are distinct."""
    with np.errstate(all="ignore"):
        result = basis.from_values(values, eps)
    if len(x) == 1 or not can_check(result):
        return result
    data = samples(Frame(ends := span(x), ends), x, values, eps)
    if result.basis.converts_accurately(data, data.degree):
        return result
    return enforce_accuracy(result, identity_formula, data, may_shorten=may_shorten)


def at_repeated_nodes(basis: Basis, x: Array, data: Array, eps: Scalar) -> Series:
    """The same, with derivatives at the repeats. Only the values are checked."""
    with np.errstate(all="ignore"):
        result = basis.from_values(data, eps)
    if can_check(result):
        points, first = np.unique(DOUBLE.array(x), return_index=True)
        found, terms = accurate_values_with_sizes(result.in_doubles(), points[:, None])
        data = DOUBLE.array(data)
        errors = np.abs(found - data[first]) * (eps >= EPS) + terms * float(eps)
        sizes = np.maximum(np.abs(data).max(axis=0), np.abs(found))
        if np.any(errors > sizes * warning_threshold(eps)):
            warn(basis.accuracy_warning)
    return result


def _refit_if_inaccurate(p: Series, x: Array, values: Array) -> Series:
    """An interpolant if it meets its data, or else the best that the basis holds.

    In an ill-conditioned basis the true coefficients can be too large to evaluate.
    A fit that leaves out the weakest directions then comes much closer.
    """
    sizes, eps = np.abs(values).max(axis=0), float(p.eps)

    def misfits(c: Array, entries: Array) -> Array:
        found = p.basis.evaluate(p.with_coef(round_to_storage(c, eps)), x[:, None])
        errors = np.abs(found - values[:, entries]).max(axis=0)
        return np.where(errors < np.inf, errors, np.inf)

    c = p.coef.copy()
    with np.errstate(all="ignore"):
        errors = np.where(finite(values).all(axis=0), misfits(c, p.components), 0)
        at = np.flatnonzero(errors > sizes * max(_MISSES, EVALUATION_ULPS * eps))
        if len(at) and p.degree <= SLOW:
            with suppress(ValueError):  # The basis functions may overflow.
                terms, y = np.arange(len(x)), values[:, at]
                rcond = 4 * max(eps, EPS)
                fit = least_squares.fit(p.basis, x, y, terms, None, rcond).coef
                better = (fit_errors := misfits(fit, at)) < errors[at]
                c[:, at[better]] = fit[:, better]
                errors[at[better]] = fit_errors[better]
    if (missed := errors > sizes * warning_threshold(p.eps)).any():
        warn(
            f"this basis cannot hold the interpolant in floating point: it misses its "
            f"data by {errors[missed].max():.0e}. Try a lower degree, or another basis"
        )
    if p.basis.conditioning.exact_ends:
        # End values count to their last digit, so remove rounding noise from them.
        for end in c[0], c[-1]:
            end[np.abs(end) < sizes * EVALUATION_ULPS * EPS] = 0
    return p.with_coef(c)


def adapt(basis: Basis, sample: Sampler, tol: float) -> Series:
    """At the degree that resolves a function: to `tol`, or if that is 0 to rounding."""
    # A function may be 0 / 0 at a point, and the caller did not choose the points.
    with suppress_warnings(), np.errstate(all="ignore"):
        wanted = resolve(basis.frame, sample, tol)
        result, errors = _best(_attempts(basis, wanted, sample, tol), wanted)
    if wanted.accuracy is None:
        degree = wanted.tried
        trouble = (
            f"degree {degree:,} does not resolve func, which may not be smooth, or may "
            "have another value at an end than beside it"
        )
    elif np.any(errors > wanted.accuracy):
        aim, worst = "tol" if tol else "rounding", float(errors.max())
        trouble = f"this basis cannot hold func to {aim}: it errs by {worst:.0e}"
    else:
        return result
    warn(f"{trouble}. Give a degree or a tol, split the domain, or use another basis")
    return result


def _best(attempts: Iterator[Series], wanted: Resolution) -> tuple[Series, Array]:
    """The first that is accurate, or the last that halves the error, and its errors."""
    judged = (
        (p, wanted.errors(p.with_coef(round_to_storage(p.coef, p.eps))))
        for p in attempts
    )
    best, errors = next(judged)
    while wanted.accuracy is not None and np.any(errors > wanted.accuracy):
        other, its_errors = next(judged, (best, errors))
        if not its_errors.sum() < errors.sum() / 2:
            break
        best, errors = other, its_errors
    return best, errors


def _attempts(
    basis: Basis, wanted: Resolution, sample: Sampler, tol: float
) -> Iterator[Series]:
    """A higher degree can help, since it brings control values closer to a function."""
    p = wanted.series
    is_easy = basis.converts_accurately(p, p.degree)
    if (fixed := basis.fixed_degree()) is not None:
        degrees = [fixed]
    elif is_easy or (wanted.accuracy is not None and p.degree <= 4 * SLOW):
        top = min(MAX_EXTENDED_DEGREE, limits.max_degree)
        degrees = [max(p.degree, min(p.degree << k, top)) for k in range(4)]
    else:
        degrees = [min(p.degree, MAX_EXTENDED_DEGREE)]
    for degree in dict.fromkeys(map(partial(_supported_degree, basis), degrees)):
        same_type = p.field is field_of(wanted.values)
        if is_easy and same_type and basis.interpolation_nodes(degree) is None:
            yield basis.represent_at_degree(p, degree)
        else:
            yield interpolate(basis, degree, partial(_filled, wanted, sample, tol > 0))


def _filled(
    wanted: Resolution, sample: Sampler, is_noisy: bool, x: Array
) -> tuple[Array, Scalar]:
    """A function's values, but its series' where they are missing, or may be noise."""
    p, field = wanted.series, field_of(wanted.values)
    values = None
    with suppress(ZeroDivisionError):
        values = None if is_noisy else sample(x)[0]
    if values is None or not all_finite(values):
        smooth = field.array(p.basis.evaluate(p, p.field.array(x)[:, None]))
        values = smooth if values is None else np.where(finite(values), values, smooth)
    return values, wanted.eps


def _supported_degree(basis: Basis, degree: int) -> int:
    """That degree, or less if a recurrence ends or the domain has no room for nodes."""

    def fails(degree: int) -> bool:
        try:
            basis.for_degree(degree).validate_degree(degree)
        except ValueError:
            return True
        return False

    return lowest_sufficient_degree(degree, fails) - 1 if fails(degree) else degree
