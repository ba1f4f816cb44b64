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
    """Return the quotient and the remainder of `p` divided by `d`, both in `basis`.

    The operands must have no top degrees that are only rounding error, and need
    ``p.degree >= d.degree >= 1``. They are converted to Chebyshev series for long
    division. The results have degrees ``p.degree - d.degree`` and ``d.degree - 1``.

    The rounding errors of a Chebyshev series are relative to its largest value. That is
    accurate enough if both operands are in well-conditioned bases. Otherwise the work
    is done in extended precision. If the degree is too high for that, doubles give an
    `AccuracyWarning` if ``quotient * d + remainder`` does not reproduce `p` at sample
    points.
    """
    chebyshev = chebyshev_basis(basis.frame.domain)
    result_degrees = p.degree - d.degree, d.degree - 1

    def divide(p: Series, d: Series) -> list[Series]:
        p, d = chebyshev.represent_at_degree(p, p.degree), chebyshev.represent(d)
        results = chebyshev.divide(p, d, d)
        return [
            basis.for_lower_degree(degree).represent_at_degree(result, degree)
            for result, degree in zip(results, result_degrees, strict=True)
        ]

    well_conditioned = all(each.basis.conditioning.well_conditioned for each in (p, d))
    if well_conditioned or not can_extend_precision(p, d):
        with np.errstate(invalid="ignore"):  # A coefficient may be infinite or NaN.
            quotient, remainder = divide(p, d)
        if p.is_double and not well_conditioned:
            warn_if_inconsistent(p, d, quotient, remainder)
    else:
        quotient, remainder = all_in_extended_precision(divide, p, d)
    return quotient, remainder


def warn_if_inconsistent(p: Series, d: Series, q: Series, r: Series) -> None:
    """Issue an `AccuracyWarning` if ``q * d + r`` does not reproduce the dividend `p`.

    `q` and `r` are the quotient and the remainder of `p` divided by `d`, all in
    doubles. The two sides are compared at 24 Chebyshev points of the domain, and at
    midpoints between any explicit nodes. The warning needs a difference that is both
    large relative to `p` (above 1e-6 for float64) and more than the rounding of `p`
    explains.
    """
    x = probe_points(p.basis)[:, None]
    dividend, sizes = accurate_values_with_sizes(p, x)
    divisor, quotient, remainder = (
        accurate_values_with_sizes(each, x)[0] for each in (d, q, r)
    )
    with np.errstate(all="ignore"):
        error = np.abs(quotient * divisor + remainder - dividend)
        # An error is acceptable if it leaves enough correct digits of the dividend, or
        # if the rounding of the dividend's coefficients explains it.
        local_scale = max_with_neighbours(np.abs(dividend))
        relative_limit = local_scale * warning_threshold(p.eps)
        rounding_limit = sizes * p.eps * MAX_ERROR_FACTOR
        acceptable = error <= np.maximum(relative_limit, rounding_limit)
        inaccurate = ~acceptable & np.isfinite(sizes * divisor)
    if inaccurate.any():
        warn(
            "this division leaves few digits correct, because the quotient and the "
            "remainder are far larger than the dividend. Use a lower degree, or "
            "Fraction coefficients"
        )
