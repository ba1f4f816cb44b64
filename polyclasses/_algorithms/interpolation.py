"""Interpolation of a function in any basis, at a given degree or adaptively.

A `Sampler` maps a vector of points to the function's values, with shape (points,
components), and their relative rounding error.
"""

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
from .resolution import SLOW_DEGREE, Resolution, Sampler, resolve

# If an interpolant misses its data by this relative amount, a fit is tried instead.
_REFIT_THRESHOLD = 2**16 * EPS


def interpolate(basis: Basis, degree: int, sample: Sampler) -> Series:
    """Return the series in `basis` of `degree` that interpolates a function.

    ``sample(x)`` returns the function's values at a vector of points, with shape
    (points, components), and their relative rounding error. `sample_points` chooses the
    points.
    """
    x = sample_points(basis, degree)
    return from_samples(basis, x, *sample(x))


def sample_points(basis: Basis, degree: int) -> Array:
    """Return the degree + 1 points at which to interpolate in `basis`.

    They are the basis's own nodes if it has distinct ones, and otherwise Chebyshev
    points of the first kind on its domain.
    """
    basis.validate_degree(degree)
    if (x := basis.interpolation_nodes(degree)) is not None:
        return x
    return basis.frame.place(chebyshev.first_kind_points(degree + 1))


def from_samples(basis: Basis, x: Array, values: Array, eps: Scalar) -> Series:
    """Return the series in `basis` that takes `values` at the points `x`.

    The degree is ``len(x) - 1``. `x` must be the basis's nodes if it has distinct ones,
    and otherwise Chebyshev points of the first kind on its domain. `values` has shape
    (len(x), components), and `eps` is their relative rounding error. If the basis
    cannot represent the interpolant accurately, the result may be a least-squares fit
    that comes closer to the values.
    """
    frame, degree = basis.frame, len(x) - 1
    if on_nodes := basis.interpolation_nodes(degree) is not None:
        result = at_nodes(basis, x, values, eps)
        # Divided differences of rounding errors can overflow float32 or float16.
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
        # An ill-conditioned basis would magnify the rounding errors of the samples.
        data = data.basis.reduce_degree(data, "negligible", probe_points(basis))
    with suppress_warnings(), np.errstate(over="ignore"):
        result = basis.represent_at_degree(convert(basis, data), degree)
    if result.is_double and result.coef.size:
        return _refit_if_inaccurate(result, DOUBLE.array(x), values)
    return result


def at_nodes(
    basis: Basis, x: Array, values: Array, eps: Scalar, *, may_shorten: bool = True
) -> Series:
    """Return the Newton or Lagrange series that takes `values` at the basis's nodes.

    `x` holds the nodes, which are distinct. `values` has a row for each, and `eps` is
    their relative rounding error. An inaccurate result is recomputed in extended
    precision, with a warning if it still misses the values. If `may_shorten` is true,
    the data may be replaced by a polynomial of lower degree that differs only by
    rounding error, where the basis would magnify that error.
    """
    with np.errstate(all="ignore"):
        result = basis.from_values(values, eps)
    if len(x) == 1 or not can_check(result):
        return result
    data = samples(Frame(ends := span(x), ends), x, values, eps)
    if result.basis.converts_accurately(data, data.degree):
        return result
    return enforce_accuracy(result, identity_formula, data, may_shorten=may_shorten)


def at_repeated_nodes(basis: Basis, x: Array, data: Array, eps: Scalar) -> Series:
    """Return the Hermite interpolant of `data` in the Newton `basis` on the nodes `x`.

    `data` has a row for each element of `x`, with the relative rounding error `eps`.
    The rows of a repeated node hold the value and then successive derivatives. A
    warning is issued if the result misses the values, but the derivatives are not
    checked.
    """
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
    """Return the interpolant `p`, or a least-squares fit that matches `values` better.

    `p` should take `values` at the vector `x`. In an ill-conditioned basis, its exact
    coefficients can be so large that evaluation cancels. A fit of the same degree by
    truncated SVD then comes much closer. A warning is issued if the result still misses
    the values. Bernstein end coefficients that are only rounding error are set to zero.
    """
    sizes, eps = np.abs(values).max(axis=0), float(p.eps)

    def misfits(c: Array, components: Array) -> Array:
        """Return the largest error at `x` of each column of the coefficients `c`.

        Column k is compared with the column ``components[k]`` of `values`.
        """
        found = p.basis.evaluate(p.with_coef(round_to_storage(c, eps)), x[:, None])
        errors = np.abs(found - values[:, components]).max(axis=0)
        return np.where(errors < np.inf, errors, np.inf)

    c = p.coef.copy()
    with np.errstate(all="ignore"):
        errors = np.where(finite(values).all(axis=0), misfits(c, p.components), 0)
        at = np.flatnonzero(
            errors > sizes * max(_REFIT_THRESHOLD, EVALUATION_ULPS * eps)
        )
        if len(at) and p.degree <= SLOW_DEGREE:
            with suppress(ValueError):  # The basis functions may overflow.
                terms, y = np.arange(len(x)), values[:, at]
                rcond = 4 * max(eps, EPS)
                fit = least_squares.fit(p.basis, x, y, terms, None, rcond).coef
                better = (fit_errors := misfits(fit, at)) < errors[at]
                c[:, at[better]] = fit[:, better]
                errors[at[better]] = fit_errors[better]
    if (missed := errors > sizes * warning_threshold(p.eps)).any():
        warn(
            "this basis cannot represent the interpolant accurately in floating point: "
            f"it misses its data by {errors[missed].max():.0e}. Try a lower degree, or "
            "another basis"
        )
    if p.basis.conditioning.exact_ends:
        # End values count to their last digit, so remove rounding noise from them.
        for end in c[0], c[-1]:
            end[np.abs(end) < sizes * EVALUATION_ULPS * EPS] = 0
    return p.with_coef(c)


def adapt(basis: Basis, sample: Sampler, tol: float) -> Series:
    """Return an interpolant of a function in `basis`, choosing the degree adaptively.

    ``sample(x)`` returns the function's values at a vector of points, with shape
    (points, components), and their relative rounding error. The target error on the
    domain is `tol` times the largest absolute value of each component, or rounding
    error if that is larger. A warning is issued if the target is not met.
    """
    # The function may be 0 / 0 at one of our sample points, which is no cause to warn.
    with suppress_warnings(), np.errstate(all="ignore"):
        wanted = resolve(basis.frame, sample, tol)
        result, errors = _best_candidate(
            _candidates(basis, wanted, sample, tol), wanted
        )
    if wanted.accuracy is None:
        degree = wanted.tried
        trouble = (
            f"degree {degree:,} does not resolve func, which may not be smooth, or may "
            "have a jump at an end of the domain"
        )
    elif np.any(errors > wanted.accuracy):
        aim, worst = "tol" if tol else "rounding error", float(errors.max())
        trouble = (
            f"this basis cannot represent func to within {aim}: the error is "
            f"{worst:.0e}"
        )
    else:
        return result
    warn(f"{trouble}. Pass deg or tol, split the domain, or use another basis")
    return result


def _best_candidate(
    candidates: Iterator[Series], wanted: Resolution
) -> tuple[Series, Array]:
    """Return the best of the candidate interpolants, and its error for each component.

    The errors are the largest differences from the function's values ``wanted.values``
    at the points ``wanted.x``. The candidates are tried in order, until one is within
    ``wanted.accuracy`` or the next fails to halve the error. If ``wanted.accuracy`` is
    None, the first is returned.
    """
    with_errors = (
        (p, wanted.errors(p.with_coef(round_to_storage(p.coef, p.eps))))
        for p in candidates
    )
    best, errors = next(with_errors)
    while wanted.accuracy is not None and np.any(errors > wanted.accuracy):
        other, other_errors = next(with_errors, (best, errors))
        if not other_errors.sum() < errors.sum() / 2:
            break
        best, errors = other, other_errors
    return best, errors


def _candidates(
    basis: Basis, wanted: Resolution, sample: Sampler, tol: float
) -> Iterator[Series]:
    """Yield up to four interpolants of a function in `basis`, at increasing degrees.

    `sample` evaluates the function, and ``wanted.series`` is its Chebyshev
    approximation to the relative tolerance `tol`. The degrees are 1, 2, 4 and 8 times
    that of the Chebyshev series, as far as the basis and the cost allow. A higher
    degree can help in the Bernstein basis, since it brings the coefficients closer to
    the function's values. A Lagrange basis on given nodes has only one degree.
    """
    p = wanted.series
    converts_accurately = basis.converts_accurately(p, p.degree)
    if (fixed := basis.fixed_degree()) is not None:
        degrees = [fixed]
    elif converts_accurately or (
        wanted.accuracy is not None and p.degree <= 4 * SLOW_DEGREE
    ):
        top = min(MAX_EXTENDED_DEGREE, limits.max_degree)
        degrees = [max(p.degree, min(p.degree << k, top)) for k in range(4)]
    else:
        degrees = [min(p.degree, MAX_EXTENDED_DEGREE)]
    for degree in dict.fromkeys(map(partial(_supported_degree, basis), degrees)):
        same_type = p.field is field_of(wanted.values)
        if (
            converts_accurately
            and same_type
            and basis.interpolation_nodes(degree) is None
        ):
            yield basis.represent_at_degree(p, degree)
        else:
            yield interpolate(
                basis, degree, partial(_sample_with_fallback, wanted, sample, tol > 0)
            )


def _sample_with_fallback(
    wanted: Resolution, sample: Sampler, is_noisy: bool, x: Array
) -> tuple[Array, Scalar]:
    """Return a function's values at the vector `x`, and their relative rounding error.

    The values come from ``sample(x)``. Those that are not finite are replaced by the
    values of ``wanted.series``, a Chebyshev approximation of the function. If
    `is_noisy` is true, or `sample` raises ZeroDivisionError, that series supplies all
    the values.
    """
    p, field = wanted.series, field_of(wanted.values)
    values = None
    with suppress(ZeroDivisionError):
        values = None if is_noisy else sample(x)[0]
    if values is None or not all_finite(values):
        smooth = field.array(p.basis.evaluate(p, p.field.array(x)[:, None]))
        values = smooth if values is None else np.where(finite(values), values, smooth)
    return values, wanted.eps


def _supported_degree(basis: Basis, degree: int) -> int:
    """Return the highest degree, up to `degree`, that `basis` supports.

    It is lower if a recurrence has too few terms, or the domain is too narrow for more
    nodes.
    """

    def fails(degree: int) -> bool:
        try:
            basis.for_degree(degree).validate_degree(degree)
        except ValueError:
            return True
        return False

    return lowest_sufficient_degree(degree, fails) - 1 if fails(degree) else degree
