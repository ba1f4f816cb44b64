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
    """Return points that split [a, b] into intervals on which `p` is monotone.

    `p` has real double coefficients. The points are zeros of its derivative: all those
    in [a, b], and possibly others, real or complex. The result has an unsorted complex
    column for each component, padded with NaN. If `with_roots` is true, it also
    includes the zeros of `p`, which shortens the later search for them.
    """
    # A component that is not finite is replaced by zero, which has no breakpoints.
    coef = np.where(finite(p.coef).all(axis=0), p.coef, 0)
    p = Series(p.basis, coef, EPS).trimmed()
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
    """Return all the complex zeros of `p`, of its derivative, or of both.

    `orders` contains 0 to select `p` and 1 to select the derivative. The result has an
    unsorted column for each component, padded with NaN.
    """
    series = [_derivative(p) if order else p for order in orders]
    return np.concatenate([complex_roots(each) for each in series])


@np.errstate(all="ignore")
def _derivative(p: Series) -> Series:
    """Return a series that has the same zeros as the derivative of `p`.

    This is the derivative itself, scaled by powers of two if it would overflow. A
    constant `p` is returned as it is.
    """
    if not p.degree:
        return p
    slopes = p.basis.derivative(p, 1)
    if all_finite(slopes.coef):
        return slopes
    scaled = p.with_coef(ldexp(p.coef, -binary_exponent(p.coef)))
    return p.basis.derivative(scaled, 1)
