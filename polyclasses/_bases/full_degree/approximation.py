"""Approximating a series in a full-degree basis by one of lower degree.

Coefficients cannot simply be dropped in such a basis, so the series is converted to the
Legendre or the Chebyshev basis, truncated there, and converted back.
"""

import numpy as np

from ..._numbers.arrays import all_finite, padded
from ..._numbers.fields import DOUBLE, Array, Scalar
from .. import chebyshev
from ..basis import Basis, lowest_sufficient_degree
from ..graded.families import chebyshev_basis, legendre_basis
from ..series import Series

# The error of a truncation is sampled at this many Chebyshev points per coefficient.
_OVERSAMPLING = 8

# On 8 n Chebyshev points, a polynomial of degree n reaches at least cos(pi / 16) of its
# maximum (Ehlich and Zeller 1964). This is that fraction, rounded down.
_MIN_SAMPLED_FRACTION = 0.98


def truncate_legendre_series(target: Basis, p: Series, degree: int) -> Series:
    """Return the least-squares approximation of `p` with a lower `degree`, in `target`.

    The approximation is the truncated Legendre series of `p` on the domain of `target`.
    """
    legendre = legendre_basis(target.frame.domain)
    truncated = legendre.truncate(legendre.represent(p), degree)
    return target.represent_at_degree(truncated, degree)


def digits_lost(p: Series, degree: int) -> int:
    """Estimate the decimal digits that cancel in least-squares degree reduction.

    `p` is a Bernstein or Lagrange series, and `degree` is the lower degree. About one
    bit cancels for each degree that is removed.
    """
    return (p.degree - degree) // 3


def truncate_to_tolerance(p: Series, tolerance: Scalar) -> Series:
    """Return the lowest-degree Chebyshev truncation within `tolerance` of `p`.

    The result is converted back to the basis of `p`. The tolerance bounds the absolute
    error of every component on the domain. If no lower degree is close enough, or if a
    coefficient is not finite, `p` is returned.
    """
    if not (p.coef.size and all_finite(p.coef)):
        return p
    basis = chebyshev_basis(p.basis.frame.domain)
    full_series = basis.represent_at_degree(p, p.degree)
    grid_degree = chebyshev.fast_length(_OVERSAMPLING * (p.degree + 1))

    def is_within_tolerance(c: Array) -> bool:
        """Return True if the Chebyshev coefficients `c` approximate `p` well enough.

        The absolute error must be at most `tolerance` on the whole domain.
        """
        error = DOUBLE.array(full_series.coef - padded(c, p.degree + 1))
        largest = np.abs(chebyshev.to_values(error, grid_degree)).max()
        return bool(largest <= _MIN_SAMPLED_FRACTION * float(tolerance))

    def truncated(degree: int) -> Series:
        target = p.basis.for_lower_degree(degree)
        return target.represent_at_degree(basis.truncate(full_series, degree), degree)

    def suffices(degree: int) -> bool:
        if not is_within_tolerance(full_series.coef[: degree + 1]):
            return False
        # The basis of p may be unable to represent the truncation accurately, so the
        # converted result must pass the test too.
        with np.errstate(all="ignore"):
            return is_within_tolerance(basis.represent(truncated(degree)).coef)

    degree = lowest_sufficient_degree(p.degree, suffices)
    return truncated(degree) if degree < p.degree else p
