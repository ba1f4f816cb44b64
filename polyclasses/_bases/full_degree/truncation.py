"""Lowering the degree on request, where coefficients cannot simply be dropped."""

import numpy as np

from ..._numbers.arrays import all_finite, padded
from ..._numbers.fields import DOUBLE, Array, Scalar
from .. import chebyshev
from ..basis import Basis, lowest_sufficient_degree
from ..graded.families import chebyshev_basis, legendre_basis
from ..series import Series

# On 8 n Chebyshev points, degree n reaches cos(pi / 16) of its maximum (Ehlich and
# Zeller 1964).
_OVERSAMPLING, _SEEN = 8, 0.98


def sliced_in_legendre(target: Basis, p: Series, degree: int) -> Series:
    """The least-squares nearest series of a lower degree."""
    legendre = legendre_basis(target.frame.domain)
    return target.represent_at_degree(
        legendre.truncate(legendre.represent(p), degree), degree
    )


def digits_lost(p: Series, degree: int) -> int:
    """Undoing a lift cancels about a bit for each degree."""
    return (p.degree - degree) // 3


def shortest_within(p: Series, tolerance: Scalar) -> Series:
    """The shortest Chebyshev series within a tolerance, in the basis of p."""
    if not (p.coef.size and all_finite(p.coef)):
        return p
    form = chebyshev_basis(p.basis.frame.domain)
    whole = form.represent_at_degree(p, p.degree)
    grid = chebyshev.fast_length(_OVERSAMPLING * (p.degree + 1))

    def within(c: Array) -> bool:
        error = DOUBLE.array(whole.coef - padded(c, p.degree + 1))
        largest = np.abs(chebyshev.to_values(error, grid)).max()
        return bool(largest <= _SEEN * float(tolerance))

    def shortened(degree: int) -> Series:
        return p.basis.for_lower_degree(degree).represent_at_degree(
            form.truncate(whole, degree), degree
        )

    def suffices(degree: int) -> bool:
        if not within(whole.coef[: degree + 1]):
            return False
        # The basis may not hold that series, so the result itself must pass too.
        with np.errstate(all="ignore"):
            return within(form.represent(shortened(degree)).coef)

    degree = lowest_sufficient_degree(p.degree, suffices)
    return shortened(degree) if degree < p.degree else p
