"""Breakpoints: points between which a real polynomial is monotone.

The points are only candidates. `real_roots` and `extrema` decide from the values there,
so a superfluous point does no harm. The real part of a complex zero can therefore serve
as a breakpoint too.
"""

import numpy as np

from .._bases.series import Series
from .._numbers.arrays import all_finite, binary_exponent, finite, ldexp
from .._numbers.fields import EPS, Array
from . import pieces
from .roots import complex_roots

# From this degree on, subdividing into pieces is faster than finding all the roots.
_MIN_DEGREE_FOR_PIECES = 64


def breakpoints(p: Series, a: float, b: float, *, with_roots: bool) -> Array:
    """Return the zeros of the derivative of `p`, including all those in [a, b].

    `p` has real double coefficients. The result has an unsorted complex column for each
    component, padded with NaN. If `with_roots` is true, it also includes the zeros of
    `p`, which shortens the later search for them.
    """
    p = Series(p.basis, np.where(finite(p.coef).all(axis=0), p.coef, 0), EPS).trimmed()
    orders = (0, 1) if with_roots else (1,)
    if p.degree < _MIN_DEGREE_FOR_PIECES or not p.basis.frame.contains(a, b):
        return _all_zeros(p, orders)
    columns = []
    for component in map(p.take, p.components[:, None]):
        z = pieces.zeros(component, a, b, orders)
        columns.append(z if all_finite(z) else _all_zeros(component, orders)[:, 0])
    result = np.full((max(map(len, columns), default=0), len(columns)), np.nan, complex)
    for k, z in enumerate(columns):
        result[: len(z), k] = z
    return result


def _all_zeros(p: Series, orders: tuple[int, ...]) -> Array:
    """Return all the complex zeros of the derivatives of `p` that `orders` lists.

    Each order is 0 (for `p` itself) or 1. The result has a column per component.
    """
    series = [_derivative(p) if order else p for order in orders]
    return np.concatenate([complex_roots(each) for each in series])


@np.errstate(all="ignore")
def _derivative(p: Series) -> Series:
    """Return the derivative of `p`, scaled by powers of two if it would overflow.

    A constant is returned as it is.
    """
    if not p.degree:
        return p
    slopes = p.basis.derivative(p, 1)
    if all_finite(slopes.coef):
        return slopes
    return p.basis.derivative(p.with_coef(ldexp(p.coef, -binary_exponent(p.coef))), 1)
