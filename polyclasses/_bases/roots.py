"""The link from a `Series` to the root finder in `_kernels/roots.py`."""

from contextlib import suppress

import numpy as np

from .._kernels.roots import aberth
from .._numbers.arrays import finite, nonzero
from .._numbers.fields import DOUBLE, Array, Ball, expand_sympy, field_of, is_symbolic
from .frame import Frame
from .series import Series


def in_range(c: Array) -> Array:
    """Return the coefficients `c`, rescaled if any is outside the range of doubles.

    Rescaling divides every column by its largest finite absolute value, which leaves
    the roots unchanged. The number type is kept. Doubles, balls and symbolic
    coefficients are never rescaled.
    """
    if c.dtype.char in "dD" or is_symbolic(c) or isinstance(field_of(c), Ball):
        return c
    with suppress(ValueError), np.errstate(all="ignore"):  # A number may be too large.
        sizes = np.abs(DOUBLE.array(c)[nonzero(c)])
        if ((sizes >= np.finfo(float).tiny) & (sizes < np.inf)).all():
            return c
    sizes = np.where(finite(c) & nonzero(c), np.abs(c), 0).max(axis=0, keepdims=True)
    return expand_sympy(c / np.where(nonzero(sizes), sizes, 1))


def scaled_doubles(c: Array) -> Array:
    """Convert the coefficients `c` to doubles, for finding the roots of each column.

    If any coefficient would overflow or underflow, every column is first divided by its
    largest absolute value, which leaves the roots unchanged.
    """
    return DOUBLE.array(in_range(c))


def _to_domain(frame: Frame, ends: Array, t: Array) -> Array:
    """Return the complex roots `t` mapped affinely to x, the variable of the domain.

    `ends` is (x0, x1, t0, t1), and the map takes t0 exactly to x0 and t1 exactly to x1.
    `frame` holds the polynomial's domain and window. If they are not real, `ends` is
    ignored and `t` is mapped from the window to the domain.
    """
    if not frame.real:
        return frame.from_window(t, DOUBLE)
    x0, x1, t0, t1 = floats = ends.tolist()
    if x0 == t0 and x1 == t1:
        return t
    frame = frame if frame.ends == floats else Frame((x0, x1), (t0, t1))
    x = np.empty_like(t)
    with np.errstate(over="ignore", under="ignore"):
        x.real, x.imag = frame.from_window(t.real, DOUBLE), t.imag * frame.ratio(DOUBLE)
    x[t == t0], x[t == t1] = x0, x1
    return x


def roots_at_stored_degree(p: Series) -> tuple[Array, bool]:
    """Return the complex roots of `p`, and whether the iteration for them converged.

    The roots are unsorted values of x, with shape (p.degree, components). The degree is
    not reduced first, so leading terms that are only rounding error give spurious
    roots.
    """
    form = p.basis.nested_form(p.degree)
    t, converged = aberth(form, scaled_doubles(p.coef))
    return _to_domain(p.basis.frame, form.ends, t), converged
