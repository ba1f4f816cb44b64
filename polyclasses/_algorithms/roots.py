"""All the roots of a series, real or complex.

The Ehrlich-Aberth iteration in `_kernels/roots.py` serves every basis, because it only
needs to evaluate the polynomial. It works in double precision.
"""

import numpy as np

from .._bases.roots import roots_at_stored_degree, scaled_doubles
from .._bases.series import Series
from .._numbers.arrays import any_nonzero, finite, is_complex, nonzero
from .._numbers.fields import EPS, Array, expand_sympy, is_symbolic
from .._precision import NEGLIGIBLE_ULPS, warning_threshold
from .._warnings import first_warning_only, suppress_warnings, warn

DOUBLE_PRECISION_WARNING = (
    "this works in double precision, in which the polynomial is so "
    "ill-conditioned that few digits are correct. First divide out multiple roots or "
    "convert to Chebyshev on the interval that you need, or use mpmath.polyroots"
)

# The error of a root may be this many times its shift under one random perturbation.
_SAFETY_FACTOR = 8


def roots(p: Series) -> Array:
    """Return all the real and complex roots of `p`, with a column per component.

    Each column is sorted by real and then imaginary part, and shorter columns are
    padded with NaN. The result is float64 if the coefficients and all the roots are
    real, and otherwise complex128.
    """
    if is_rounded_by_doubles(p):
        with first_warning_only():
            warn_if_sensitive(p, z := complex_roots(p), warning_threshold(EPS))
    else:
        z = complex_roots(p)
    z = z.copy() if is_complex(p.coef) or any_nonzero(z.imag) else z.real.copy()
    z.sort(axis=0)
    return z


def complex_roots(p: Series) -> Array:
    """Return the roots of `p` as an unsorted complex array with a column per component.

    Each component has as many roots as its degree, not counting top degrees that are
    zero or only rounding error. Shorter columns are padded with NaN. The method is the
    Ehrlich-Aberth iteration, with an `AccuracyWarning` if it does not converge.
    """
    parts = p.basis.group_by_degree(p)
    found = [roots_at_stored_degree(part) for _, part in parts]
    z, converged = found[0]
    if len(parts) > 1:
        z = np.full((max(len(z) for z, _ in found), p.coef.shape[1]), np.nan, complex)
        for (components, _), (some, done) in zip(parts, found, strict=True):
            z[: len(some), components] = some
            converged &= done
    if not converged:
        warn(
            "the iteration for the roots did not converge, and some of them may be "
            "wrong. Try a lower degree, or another basis"
        )
    return z


def is_rounded_by_doubles(p: Series) -> bool:
    """Return True if converting the coefficients of `p` to doubles would round them.

    Symbolic and non-finite coefficients give False.
    """
    c = p.coef
    if not p.eps < EPS or is_symbolic(c) or not finite(c).all():
        return False
    return any_nonzero(expand_sympy(p.field.array(scaled_doubles(c)) - c))


def warn_if_sensitive(
    p: Series, z: Array, tolerance: float, interval: tuple[float, float] | None = None
) -> None:
    """Warn if the roots `z` of `p` are sensitive to rounding `p` to doubles.

    `z` has a column for each component. The coefficients are perturbed at random by up
    to two ulps, twice. The warning is issued if a root moves by more than `tolerance`
    times its absolute value, plus rounding error relative to the width of the domain.
    If an `interval` is given, only the roots that could move into it count. An infinite
    root, or a coefficient that underflows to zero, also causes the warning.
    """
    rounded, (start, end) = scaled_doubles(p.coef), map(complex, p.basis.frame.ends[:2])
    lost = np.isinf(z).any() or (nonzero(p.coef) != (rounded != 0)).any()
    for ulps in np.random.default_rng(0).integers(-2, 3, (2, *rounded.shape)):
        with suppress_warnings():
            perturbed = complex_roots(Series(p.basis, rounded * (1 + EPS * ulps), EPS))
        for root in () if lost else z:
            shift = np.fmin.reduce(np.abs(perturbed - root), initial=np.nan)
            rounding = NEGLIGIBLE_ULPS * EPS * abs(end - start)
            is_sensitive = shift > tolerance * np.abs(root) + rounding
            if interval is not None:
                distance = np.abs(root - np.clip(root.real, *interval))
                is_sensitive &= distance <= _SAFETY_FACTOR * shift
            lost |= np.any(is_sensitive)
    if lost:
        warn(DOUBLE_PRECISION_WARNING)
