"""Long division by way of the Chebyshev basis, which works for any basis."""

import numpy as np

from ..._numbers.arrays import max_with_neighbours
from ..._precision import MAX_ERROR_FACTOR, can_extend_precision, warning_threshold
from ..._warnings import warn
from ..accurate_values import accurate_values_with_sizes
from ..basis import Basis
from ..conditioning import probe_points
from ..extended_precision import all_in_extended_precision
from ..graded.families import chebyshev_basis
from ..series import Division, Series


def divide_in_chebyshev_basis(basis: Basis, p: Series, d: Series) -> Division:
    """Long division in Chebyshev's basis, whose rounding is relative to the maximum."""
    form = chebyshev_basis(basis.frame.domain)
    degrees = p.degree - d.degree, d.degree - 1

    def operation(p: Series, d: Series) -> list[Series]:
        p, d = form.represent_at_degree(p, p.degree), form.represent(d)
        results = zip(form.divide(p, d, d), degrees, strict=True)
        return [
            basis.for_lower_degree(n).represent_at_degree(part, n)
            for part, n in results
        ]

    safe = all(each.basis.conditioning.well_conditioned for each in (p, d))
    if safe or not can_extend_precision(p, d):
        with np.errstate(invalid="ignore"):  # From a coefficient that is not finite
            quotient, remainder = operation(p, d)
        if p.is_double and not safe:
            warn_if_inconsistent(p, d, quotient, remainder)
    else:
        quotient, remainder = all_in_extended_precision(operation, p, d)
    return quotient, remainder


def warn_if_inconsistent(p: Series, d: Series, q: Series, r: Series) -> None:
    """Where raised precision would take too long: check q d + r = p at some points."""
    x = probe_points(p.basis)[:, None]
    dividend, terms = accurate_values_with_sizes(p, x)
    divisor, quotient, rest = (
        accurate_values_with_sizes(each, x)[0] for each in (d, q, r)
    )
    with np.errstate(all="ignore"):
        error = np.abs(quotient * divisor + rest - dividend)
        digits = max_with_neighbours(np.abs(dividend)) * warning_threshold(p.eps)
        bound = np.maximum(digits, terms * p.eps * MAX_ERROR_FACTOR)
        lost = ~(error <= bound) & np.isfinite(terms * divisor)
    if lost.any():
        warn(
            "this division leaves few digits: the quotient and the remainder are far "
            "larger than the dividend. Use a lower degree, or Fraction coefficients"
        )
