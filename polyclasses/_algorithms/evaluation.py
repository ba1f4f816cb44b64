"""Values: fast first, and again with care wherever that may have failed."""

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

# From this many entries on, one Vandermonde matrix for them all saves time.
_MANY = 16

# This many widths from the domain, the highest power outweighs the others: they would
# otherwise hide it in their rounding, and it would not count.
_FAR = 1e60


def evaluate(p: Series, x: Array) -> Array:
    """At a column of x for each entry, or one for them all."""
    if not (p.degree or p.field.exact):
        constant = p.coef + 0j if p.basis.frame.complex and p.field.native else p.coef
        return np.where(x == x, constant, x)  # Even a constant is NaN at NaN.
    if p.coef.shape[1] >= _MANY and x.shape[1] == 1 and p.coef.dtype.kind != "O":
        values = _by_vandermonde(p, x[:, 0])
    else:
        values = p.basis.evaluate(p, x)
    if values.dtype.kind == "O" or (p.basis.stable and all_finite(values)):
        return values
    doubtful = ~(np.isfinite(values) | np.isnan(x))
    if not p.basis.stable and p.is_double:
        doubtful |= (x.imag == 0) & unstable_points(p, x.real)
    if fast_any(doubtful):
        _mend(values, doubtful & finite(p.coef).all(axis=0), p, x)
    return values


@np.errstate(all="ignore")
def _by_vandermonde(p: Series, x: Array) -> Array:
    values = np.empty((len(x), p.coef.shape[1]), np.result_type(p.coef, x))
    for part in chunks(len(x), (p.degree + 1) // 16):
        np.matmul(p.basis.vandermonde(x[part], p.degree).T, p.coef, out=values[part])
    return values


def _mend(values: Array, doubtful: Array, p: Series, x: Array) -> None:
    """Replace values whose first sum may be unstable, or is not finite."""
    x = np.broadcast_to(x, values.shape)
    with first_warning_only():
        for k in np.flatnonzero(doubtful.any(axis=0))[:, None]:
            at = np.flatnonzero(doubtful[:, k])[:, None]
            values[at, k] = _with_care(p.take(k), x[at, k], values[at, k])
    if (doubtful & np.isfinite(x) & ~np.isfinite(values)).any():
        signal_overflow()


def _with_care(p: Series, x: Array, first: Array) -> Array:
    """For one entry."""
    values = p.basis.evaluate(p, x).astype(first.dtype)
    real = x[:, 0].imag == 0
    far, near = real & np.isinf(x[:, 0]), real & np.isfinite(x[:, 0])
    if far.any() and p.basis.frame.real:
        values[far] = _limits(p, np.sign(x.real[far]).astype(float))
    if near.any() and p.is_double:
        values[near] = _accurate(p, x.real[near], first[near])
    return values


def _accurate(p: Series, x: Array, first: Array) -> Array:
    """In double-doubles, which err by about 1e-16 times as much as the first sum."""
    basis = p.basis
    values, terms = accurate_values_with_sizes(p, x)
    with np.errstate(all="ignore"):
        errors = np.where(np.isfinite(first), np.abs(first - values), 0) * EPS
    unsure = (errors >= terms * EPS)[:, 0]
    if unsure.any() and can_extend_precision(p):
        at = x[unsure]
        (values[unsure],) = compute_extended(
            lambda c: [basis.evaluate(p.with_coef(c), field_of(c).array(at))],
            p.coef,
            lost=0 if basis.stable else _growth(p, at),
        )
    elif (errors > terms * warning_threshold(EPS)).any():
        warn(
            "the recurrence is unstable at these points, and leaves few digits. Use "
            "Fraction or mpmath coefficients"
        )
    return values


def _growth(p: Series, x: Array) -> int:
    """A bound on the digits by which a recurrence magnifies rounding at some points."""
    rows = np.abs(p.basis.nested_form(p.degree).rows[0, :-1]).T
    t = np.abs(p.basis.frame.to_window(x, DOUBLE)).max()
    with np.errstate(over="ignore"):
        steps = (t + rows[nested.CENTRE]) * rows[nested.INVERSE] + rows[nested.RATIO]
    return int(np.log10(np.clip(steps, 1, np.finfo(float).max)).sum())


def _limits(p: Series, signs: Array) -> Array:
    """The values at plus or minus infinity, which the true leading term decides."""
    dtype = p.coef.dtype
    if dtype.kind == "c":
        parts = [_limits(p.with_coef(c), signs) for c in (p.coef.real, p.coef.imag)]
        return np.hstack(parts).view(dtype)
    p = p.basis.reduce_degree(p, "numerical")
    if not p.degree:
        return p.coef.repeat(len(signs), axis=0)
    c = p.coef
    if p.basis.is_graded:  # The lower terms could only hide the leading one.
        c = np.concatenate([rows_like(c, p.degree), c[-1:]])
    low, high = map(float, p.basis.frame.interval)
    far = min(max(abs(low), abs(high), high - low) * _FAR, np.finfo(float).max / 4)
    form = p.basis.nested_form(p.degree)
    scaled = nested.evaluate(form, DOUBLE.array(c / np.abs(c).max()), signs * far)
    return np.copysign(np.inf, scaled.values.hi).astype(dtype)
