"""Products that are rounded only once, at the end."""

from collections.abc import Callable, Sequence

import numpy as np

from .._bases.basis import Basis
from .._bases.extended_precision import in_extended_precision
from .._bases.series import Series
from .._numbers.arrays import (
    all_finite,
    finite,
    max_with_neighbours,
    padded,
)
from .._numbers.fields import DOUBLE, EPS
from .._precision import MAX_EXTENDED_DEGREE, can_extend_precision, warning_threshold
from .._warnings import warn

# The compensated sum errs by about 1e-16 times as much as the direct one. Where that
# is off by this part of a coefficient, the last bit of the other may be wrong too.
_IN_DOUBT = 1e-4


def correctly_rounded(
    basis: Basis,
    direct: Callable[..., Series],
    factors: Sequence[Series],
    exponent: int,
) -> Series:
    """The product of some factors, to a power. `direct` gives it from the factors."""
    field = factors[0].field
    if field.exact or not factors[0].coef.size:
        return direct(*factors)
    with np.errstate(all="ignore"):
        result = None
        if field is DOUBLE:
            result = basis.compensated_product([p.trimmed() for p in factors], exponent)
        if result is None or (
            not basis.stable and _is_in_doubt(result, direct(*factors), factors)
        ):
            result = in_extended_precision(direct, *factors)
    if not all_finite(result.coef):
        # The direct product reports any overflow, and keeps an infinity in its place.
        rough = direct(*factors).coef
        c, rough = (
            padded(a, max(len(rough), result.degree + 1)) for a in (result.coef, rough)
        )
        result = result.with_coef(np.where(finite(c) & finite(rough), c, rough))
    return result.trimmed()


def _is_in_doubt(result: Series, rough: Series, factors: Sequence[Series]) -> bool:
    """Whether an unstable sum needs raised precision. If that is too slow, it warns."""
    size = min(result.degree, rough.degree) + 1
    # Against the neighbouring coefficients, since a zero has no relative error
    sizes = max_with_neighbours(np.abs(result.coef))[:size]
    errors = np.abs(result.coef[:size] - rough.coef[:size]) / sizes
    if can_extend_precision(*factors) and result.degree <= 2 * MAX_EXTENDED_DEGREE:
        return bool((errors > _IN_DOUBT).any())
    if ((sizes > 0) & (errors * EPS > warning_threshold(EPS))).any():
        warn(
            "the lowest coefficients of this product have few digits, even from a "
            "compensated sum. Use Fraction or mpmath coefficients"
        )
    return False
