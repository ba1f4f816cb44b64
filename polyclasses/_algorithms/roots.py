"""All the roots, real or complex.

One iteration serves every basis, on the polynomial's own evaluation: see
`_kernels.roots`.
"""

import numpy as np

from .._bases.roots import roots_at_stored_degree, scaled_doubles
from .._bases.series import Series
from .._numbers.arrays import any_nonzero, finite, is_complex, nonzero
from .._numbers.fields import EPS, Array, expand_sympy, is_symbolic
from .._precision import NEGLIGIBLE_ULPS, warning_threshold
from .._warnings import first_warning_only, suppress_warnings, warn

IN_DOUBLES = (
    "this works in double precision, where the polynomial is so ill-conditioned that "
    "few digits are left. Divide out multiple roots, convert to Chebyshev on the "
    "interval that you need first, or use mpmath.polyroots"
)

# A root may be this many times as far off as one random change of its data moves it.
_REACH = 8


def roots(p: Series) -> Array:
    """Sorted, and as floats if the coefficients are real and so are all the roots."""
    if is_rounded_by_doubles(p):
        with first_warning_only():
            warn_if_moved(p, z := complex_roots(p), warning_threshold(EPS))
    else:
        z = complex_roots(p)
    z = z.copy() if is_complex(p.coef) or any_nonzero(z.imag) else z.real.copy()
    z.sort(axis=0)
    return z


def complex_roots(p: Series) -> Array:
    """As many as the true degree, unsorted, with NaN for entries that have fewer."""
    parts = p.basis.group_by_degree(p)
    found = [roots_at_stored_degree(part) for _, part in parts]
    z, converged = found[0]
    if len(parts) > 1:
        z = np.full((max(len(z) for z, _ in found), p.coef.shape[1]), np.nan, complex)
        for (entries, _), (some, done) in zip(parts, found, strict=True):
            z[: len(some), entries] = some
            converged &= done
    if not converged:
        warn(
            "the iteration for the roots did not converge, and some of them may be "
            "wrong. Try a lower degree, or another basis"
        )
    return z


def is_rounded_by_doubles(p: Series) -> bool:
    """Whether a type that is wider than doubles loses anything in them."""
    c = p.coef
    if not p.eps < EPS or is_symbolic(c) or not finite(c).all():
        return False
    return any_nonzero(expand_sympy(p.field.array(scaled_doubles(c)) - c))


def warn_if_moved(
    p: Series, z: Array, part: float, interval: tuple[float, float] | None = None
) -> None:
    """If an ulp in the doubles of p moves a root by a part of itself.

    With an `interval`, only the roots that could move into it count.
    """
    rounded, (start, end) = scaled_doubles(p.coef), map(complex, p.basis.frame.ends[:2])
    lost = np.isinf(z).any() or (nonzero(p.coef) != (rounded != 0)).any()
    for ulps in np.random.default_rng(0).integers(-2, 3, (2, *rounded.shape)):
        with suppress_warnings():
            others = complex_roots(Series(p.basis, rounded * (1 + EPS * ulps), EPS))
        for root in () if lost else z:
            moved = np.fmin.reduce(np.abs(others - root), initial=np.nan)
            far = moved > part * np.abs(root) + NEGLIGIBLE_ULPS * EPS * abs(end - start)
            if interval is not None:
                far &= np.abs(root - np.clip(root.real, *interval)) <= _REACH * moved
            lost |= np.any(far)
    if lost:
        warn(IN_DOUBLES)
