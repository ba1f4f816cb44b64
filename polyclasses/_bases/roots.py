"""The roots of a series at the degree that it is given, by `_kernels.roots`."""

from contextlib import suppress

import numpy as np

from .._kernels.roots import aberth
from .._numbers.arrays import finite, nonzero
from .._numbers.fields import DOUBLE, Array, Ball, expand_sympy, field_of, is_symbolic
from .frame import Frame
from .series import Series


def in_range(c: Array) -> Array:
    """Coefficients of any type, scaled if they are out of the range of doubles."""
    if c.dtype.char in "dD" or is_symbolic(c) or isinstance(field_of(c), Ball):
        return c
    with suppress(ValueError), np.errstate(all="ignore"):  # A number may be too large.
        sizes = np.abs(DOUBLE.array(c)[nonzero(c)])
        if ((sizes >= np.finfo(float).tiny) & (sizes < np.inf)).all():
            return c
    sizes = np.where(finite(c) & nonzero(c), np.abs(c), 0).max(axis=0, keepdims=True)
    return expand_sympy(c / np.where(nonzero(sizes), sizes, 1))


def scaled_doubles(c: Array) -> Array:
    return DOUBLE.array(in_range(c))


def _in_x(frame: Frame, ends: Array, t: Array) -> Array:
    """Roots from the variable of a nested form, with the domain's ends exact."""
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
    """As many roots as the degree, unsorted, and whether they converged."""
    form = p.basis.nested_form(p.degree)
    t, converged = aberth(form, scaled_doubles(p.coef))
    return _in_x(p.basis.frame, form.ends, t), converged
