"""All the roots, real or complex.

One iteration serves every basis, on the polynomial's own evaluation: see
`_kernels.roots`.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from .._bases.basis import Basis
from .._bases.frame import frame_of
from .._kernels.roots import aberth
from .._numbers.arrays import (
    any_nonzero,
    finite,
    nonzero,
    trimmed,
)
from .._numbers.fields import DOUBLE, EPS, Array, Ball, field_of, is_symbolic, tidy
from .._warnings import held_back, warn, warning_once
from .accuracy import fewest_digits
from .batches import as_batch, shaped_like
from .degree import ULPS, at_true_degrees, has_full_degree

_UNCONVERGED = (
    "the iteration for the roots did not converge, and some of them may be wrong. "
    "Try a lower degree, or another basis"
)


IN_DOUBLES = (
    "this works in double precision, where the polynomial is so ill-conditioned that "
    "few digits are left. Divide out multiple roots, convert to Chebyshev on the "
    "interval that you need first, or use mpmath.polyroots"
)

# A root may be this many times as far off as one random change of its data moves it.
_REACH = 8


def in_doubles(c: Array) -> Array:
    """Coefficients of any type as doubles, scaled if they are out of range."""
    if c.dtype.char in "dD":
        return c
    field = field_of(c)
    with suppress(ValueError), np.errstate(all="ignore"):  # A number may be too large.
        plain = DOUBLE.array(c)
        sizes = np.abs(plain[nonzero(c)])
        if ((sizes >= np.finfo(float).tiny) & (sizes < np.inf)).all():
            return plain
    if not (is_symbolic(c) or isinstance(field, Ball)):
        sizes = np.where(finite(c) & nonzero(c), np.abs(c), 0)
        sizes = sizes.max(axis=0, keepdims=True)
        c = tidy(c / np.where(nonzero(sizes), sizes, 1))
    return DOUBLE.array(c)


def _in_x(basis: Basis, ends: Array, t: Array) -> Array:
    """Roots from the variable of a nested form, with the domain's ends exact."""
    if not basis.frame.floats:
        return basis.frame.from_window(t, DOUBLE)
    x0, x1, t0, t1 = ends.tolist()
    if x0 == t0 and x1 == t1:
        return t
    frame, x = frame_of((x0, x1), (t0, t1)), np.empty_like(t)
    with np.errstate(over="ignore", under="ignore"):
        x.real, x.imag = frame.from_window(t.real, DOUBLE), t.imag * frame.ratio(DOUBLE)
    x[t == t0], x[t == t1] = x0, x1
    return x


def as_given(basis: Basis, c: Array) -> tuple[Array, bool]:
    """As many roots as the degree, unsorted, and whether they converged."""
    form = basis.nested(len(c) - 1)
    t, converged = aberth(form, in_doubles(c))
    return _in_x(basis, form.ends, t), converged


def complex_roots(basis: Basis, c: Array, eps: Any) -> Array:
    """As many as the true degree, unsorted, with NaN for entries that have fewer."""
    if c.shape[1:] == (1,):
        return complex_roots(basis, c[:, 0], eps)[:, None]
    if c.ndim == 1 and basis.graded:
        z, converged = as_given(basis, trimmed(c))
    elif c.ndim == 1 and has_full_degree(basis, c, eps):
        z, converged = as_given(basis, c)
    else:
        batch, converged = as_batch(c), True
        parts = at_true_degrees(basis, batch, eps)
        count = max((len(part) for _, _, part in parts), default=1) - 1
        z = np.full((count, batch.shape[1]), np.nan, complex)
        for entries, own, part in parts:
            z[: len(part) - 1, entries], done = as_given(own, part)
            converged &= done
        z = shaped_like(z, c)
    if not converged:
        warn(_UNCONVERGED)
    return z


def is_rounded(c: Array, eps: Any) -> bool:
    """Whether a type that is wider than doubles loses anything in them."""
    if not eps < EPS or is_symbolic(c) or not finite(c).all():
        return False
    return any_nonzero(tidy(field_of(c).array(in_doubles(c)) - c))


def warn_if_moved(
    basis: Basis, c: Array, z: Array, part: float, interval: Any = None
) -> None:
    """If an ulp in the doubles of c moves a root by a part of itself.

    With a real `interval`, only the roots that could move into it count.
    """
    rounded, (start, end) = in_doubles(c), map(complex, basis.frame.ends[:2])
    lost = np.isinf(z).any() or (nonzero(c) != (rounded != 0)).any()
    for ulps in np.random.default_rng(0).integers(-2, 3, (2, *c.shape)):
        with held_back():
            others = complex_roots(basis, rounded * (1 + EPS * ulps), EPS)
        for root in () if lost else z:
            moved = np.fmin.reduce(np.abs(others - root), initial=np.nan)
            far = moved > part * np.abs(root) + ULPS * EPS * abs(end - start)
            if interval is not None:
                far &= np.abs(root - np.clip(root.real, *interval)) <= _REACH * moved
            lost |= np.any(far)
    if lost:
        warn(IN_DOUBLES)


def roots(basis: Basis, c: Array, eps: Any, real: bool) -> Array:
    """Sorted, and as floats if the coefficients are `real` and so are all the roots."""
    if is_rounded(c, eps):
        with warning_once():
            z = complex_roots(basis, c, eps)
            warn_if_moved(basis, c, z, fewest_digits(EPS))
    else:
        z = complex_roots(basis, c, eps)
    z = z.real.copy() if real and not np.count_nonzero(z.imag) else z.copy()
    z.sort(axis=0)
    return z
