"""Points between which a real polynomial is monotone.

They are only proposed, by whichever method is faster. A needless one does no harm, so
the real part of a complex zero serves too. `real_roots` and `extrema` then decide from
the values there.
"""

import numpy as np

from .._bases.series import Series
from .._numbers.arrays import all_finite, binary_exponent, finite, ldexp
from .._numbers.fields import EPS, Array
from . import pieces
from .roots import complex_roots

# From this degree on, short pieces are faster than the search for all the roots.
_LONG = 64


def breakpoints(p: Series, a: float, b: float, *, with_roots: bool) -> Array:
    """The derivative's zeros, in an unsorted complex column for each entry of doubles.

    They include all those in [a, b], and are padded with NaN. The polynomial's own, if
    they are given too, spare the search for them between the others.
    """
    p = Series(p.basis, np.where(finite(p.coef).all(axis=0), p.coef, 0), EPS).trimmed()
    orders = (0, 1) if with_roots else (1,)
    if p.degree < _LONG or not p.basis.frame.contains(a, b):
        return _all_zeros(p, orders)
    columns = []
    for entry in map(p.take, p.components[:, None]):
        z = pieces.zeros(entry, a, b, orders)
        columns.append(z if all_finite(z) else _all_zeros(entry, orders)[:, 0])
    result = np.full((max(map(len, columns), default=0), len(columns)), np.nan, complex)
    for k, z in enumerate(columns):
        result[: len(z), k] = z
    return result


def _all_zeros(p: Series, orders: tuple[int, ...]) -> Array:
    series = [_derivative(p) if order else p for order in orders]
    return np.concatenate([complex_roots(each) for each in series])


@np.errstate(all="ignore")
def _derivative(p: Series) -> Series:
    """Or a multiple of it that does not overflow."""
    if not p.degree:
        return p
    slopes = p.basis.derivative(p, 1)
    if all_finite(slopes.coef):
        return slopes
    return p.basis.derivative(p.with_coef(ldexp(p.coef, -binary_exponent(p.coef))), 1)
