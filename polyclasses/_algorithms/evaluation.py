"""Evaluation by the fast algorithm of each basis, with doubtful values recomputed.

A value is doubtful if it is not finite, or if the basis's recurrence may be unstable at
that point. `_bases/accurate_values.py` compares all the ways to evaluate a series.
"""

import numpy as np

from .._bases.accurate_values import accurate_values_with_sizes
from .._bases.conditioning import unstable_points
from .._bases.series import Series
from .._kernels import nested
from .._numbers.arrays import (
    all_finite,
    chunks,
    fast_any,
    finite,
    rows_like,
    signal_overflow,
)
from .._numbers.extended import compute_extended
from .._numbers.fields import DOUBLE, EPS, Array, field_of
from .._precision import can_extend_precision, warning_threshold
from .._warnings import first_warning_only, warn

# From this many components on, one Vandermonde matrix for all of them is faster.
_MIN_COMPONENTS_FOR_MATRIX = 16

# The sign of a limit at infinity is read this many widths from the domain. There the
# leading term outweighs the others, since it would otherwise be below their rounding
# error and not count towards the numerical degree.
_WIDTHS_TO_INFINITY = 1e60


def evaluate(p: Series, x: Array) -> Array:
    """Evaluate `p` at `x`, and return an array of shape (points, components).

    `x` has shape (points, components), or (points, 1) to use the same points for all
    components. Values that overflow, or at which the recurrence of the basis may be
    unstable, are recomputed in higher precision. At an infinite real point the result
    is the limit of the polynomial.
    """
    if not (p.degree or p.field.exact):
        constant = p.coef + 0j if p.basis.frame.complex and p.field.native else p.coef
        return np.where(x == x, constant, x)  # Even a constant is NaN at NaN.
    if (
        p.coef.shape[1] >= _MIN_COMPONENTS_FOR_MATRIX
        and x.shape[1] == 1
        and p.coef.dtype.kind != "O"
    ):
        values = _evaluate_by_vandermonde(p, x[:, 0])
    else:
        values = p.basis.evaluate(p, x)
    if values.dtype.kind == "O" or (p.basis.stable and all_finite(values)):
        return values
    doubtful = ~(np.isfinite(values) | np.isnan(x))
    if not p.basis.stable and p.is_double:
        doubtful |= (x.imag == 0) & unstable_points(p, x.real)
    if fast_any(doubtful):
        _recompute_doubtful(values, doubtful & finite(p.coef).all(axis=0), p, x)
    return values


@np.errstate(all="ignore")
def _evaluate_by_vandermonde(p: Series, x: Array) -> Array:
    """Evaluate `p` at the vector `x`, as a Vandermonde matrix times its coefficients.

    The result has shape (points, components).
    """
    values = np.empty((len(x), p.coef.shape[1]), np.result_type(p.coef, x))
    for part in chunks(len(x), (p.degree + 1) // 16):
        np.matmul(p.basis.vandermonde(x[part], p.degree).T, p.coef, out=values[part])
    return values


def _recompute_doubtful(values: Array, doubtful: Array, p: Series, x: Array) -> None:
    """Recompute, in place, the `values` that the mask `doubtful` selects.

    `values` are those of `p` at `x`, with shape (points, components). A series of
    doubles is evaluated in higher precision at finite real points, and an infinite real
    point gets the limit of the polynomial. If a recomputed value at a finite point is
    still not finite, NumPy reports an overflow according to `np.errstate`.
    """
    x = np.broadcast_to(x, values.shape)
    with first_warning_only():
        for k in np.flatnonzero(doubtful.any(axis=0))[:, None]:
            at = np.flatnonzero(doubtful[:, k])[:, None]
            values[at, k] = _reevaluate(p.take(k), x[at, k], values[at, k])
    if (doubtful & np.isfinite(x) & ~np.isfinite(values)).any():
        signal_overflow()


def _reevaluate(p: Series, x: Array, first: Array) -> Array:
    """Return more reliable values of the one-component series `p` at the column `x`.

    `x`, `first` and the result have shape (points, 1). `first` holds the values from
    working precision, which are not finite or may be inaccurate. At infinite real
    points the result is the limit of the polynomial. At finite real points, a series of
    doubles is evaluated in higher precision. All other values come from the basis's
    usual algorithm, in working precision.
    """
    values = p.basis.evaluate(p, x).astype(first.dtype)
    is_real = x[:, 0].imag == 0
    is_infinite, is_finite = is_real & np.isinf(x[:, 0]), is_real & np.isfinite(x[:, 0])
    if is_infinite.any() and p.basis.frame.real:
        signs = np.sign(x.real[is_infinite]).astype(float)
        values[is_infinite] = _limits_at_infinity(p, signs)
    if is_finite.any() and p.is_double:
        values[is_finite] = _evaluate_accurately(p, x.real[is_finite], first[is_finite])
    return values


def _evaluate_accurately(p: Series, x: Array, first: Array) -> Array:
    """Evaluate a one-component series of doubles accurately at the real column `x`.

    `first` holds the values computed in plain doubles. It has shape (points, 1), as do
    `x` and the result. Double-double arithmetic is tried, and its error is estimated as
    the machine epsilon eps times its difference from `first`. Where that reaches eps
    times the sum of the absolute values of the terms, extended precision is used. If
    the degree is too high for extended precision and few digits are correct, a warning
    is issued.
    """
    basis = p.basis
    values, sizes = accurate_values_with_sizes(p, x)
    with np.errstate(all="ignore"):
        errors = np.where(np.isfinite(first), np.abs(first - values), 0) * EPS
    unsure = (errors >= sizes * EPS)[:, 0]
    if unsure.any() and can_extend_precision(p):
        at = x[unsure]
        (values[unsure],) = compute_extended(
            lambda c: [basis.evaluate(p.with_coef(c), field_of(c).array(at))],
            p.coef,
            lost=0 if basis.stable else _digits_lost(p, at),
        )
    elif (errors > sizes * warning_threshold(EPS)).any():
        warn(
            "the recurrence is unstable at these points, so few digits of the values "
            "are correct. Use Fraction or mpmath coefficients"
        )
    return values


def _digits_lost(p: Series, x: Array) -> int:
    """Return a pessimistic estimate of the decimal digits lost in evaluating ``p(x)``.

    This is the base-10 logarithm of the product of the factors by which the steps of
    the basis's three-term recurrence can magnify an error. One number is returned for
    all the points.
    """
    rows = np.abs(p.basis.nested_form(p.degree).rows[0, :-1]).T
    t = np.abs(p.basis.frame.to_window(x, DOUBLE)).max()
    with np.errstate(over="ignore"):
        growth = (t + rows[nested.CENTRE]) * rows[nested.INVERSE] + rows[nested.RATIO]
    return int(np.log10(np.clip(growth, 1, np.finfo(float).max)).sum())


def _limits_at_infinity(p: Series, signs: Array) -> Array:
    """Return the limits of the one-component series `p` as x tends to ``signs * inf``.

    `signs` is a column of 1 and -1. The result is a column of inf and -inf, or of the
    value of `p` if it is constant. Real and imaginary parts are treated separately.
    """
    dtype = p.coef.dtype
    if dtype.kind == "c":
        real = _limits_at_infinity(p.with_coef(p.coef.real), signs)
        imag = _limits_at_infinity(p.with_coef(p.coef.imag), signs)
        return np.hstack([real, imag]).view(dtype)
    p = p.basis.reduce_degree(p, "numerical")
    if not p.degree:
        return p.coef.repeat(len(signs), axis=0)
    c = p.coef
    if p.basis.is_graded:  # The lower terms could only hide the leading one.
        c = np.concatenate([rows_like(c, p.degree), c[-1:]])
    low, high = map(float, p.basis.frame.interval)
    extent = max(abs(low), abs(high), high - low)
    far = min(extent * _WIDTHS_TO_INFINITY, np.finfo(float).max / 4)
    form = p.basis.nested_form(p.degree)
    scaled = nested.evaluate(form, DOUBLE.array(c / np.abs(c).max()), signs * far)
    return np.copysign(np.inf, scaled.values.hi).astype(dtype)
