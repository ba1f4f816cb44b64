"""Products and powers that are rounded only once, for ``method="accurate"``."""

from collections.abc import Callable, Sequence

import numpy as np

from .._bases.basis import Basis
from .._bases.extended_precision import in_extended_precision
from .._bases.series import Series
from .._numbers.arrays import all_finite, finite, max_with_neighbours, padded
from .._numbers.fields import DOUBLE, EPS
from .._precision import MAX_EXTENDED_DEGREE, can_extend_precision, warning_threshold
from .._warnings import warn

# The error of a double-double product is about 1e-16 times that of the plain product.
# If the plain product has a relative error above this, the last bit of the rounded
# double-double product may be wrong.
_MAX_PLAIN_ERROR = 1e-4


def correctly_rounded(
    basis: Basis,
    direct: Callable[..., Series],
    factors: Sequence[Series],
    exponent: int,
) -> Series:
    """Return ``prod(factors) ** exponent`` in `basis`, rounding each coefficient once.

    ``direct(*factors)`` must compute the same product in the precision of its
    arguments. Doubles use double-double arithmetic if the basis supports it and that is
    accurate enough. Otherwise `direct` runs in extended precision. Exact types simply
    return ``direct(*factors)``.
    """
    field = factors[0].field
    if field.exact or not factors[0].coef.size:
        return direct(*factors)
    with np.errstate(all="ignore"):
        result = None
        if field is DOUBLE:
            result = basis.compensated_product([p.trimmed() for p in factors], exponent)
        if result is None or (
            not basis.stable
            and _needs_extended_precision(result, direct(*factors), factors)
        ):
            result = in_extended_precision(direct, *factors)
    if not all_finite(result.coef):
        # The plain product reports any overflow, and keeps infinities from being NaN.
        plain = direct(*factors).coef
        size = max(len(plain), result.degree + 1)
        c, plain = padded(result.coef, size), padded(plain, size)
        result = result.with_coef(np.where(finite(c) & finite(plain), c, plain))
    return result.trimmed()


def _needs_extended_precision(
    result: Series, plain: Series, factors: Sequence[Series]
) -> bool:
    """Return True if the double-double product `result` may be wrong in its last bit.

    `result` is the product of `factors`, and `plain` is the same product in working
    precision. The answer is True if a coefficient differs between them by more than
    `_MAX_PLAIN_ERROR` (1e-4), relative to the largest of that coefficient and its two
    neighbours. If the degree is too high for extended precision, the answer is always
    False, with a warning if few digits are correct.
    """
    size = min(result.degree, plain.degree) + 1
    # Compare with the neighbouring coefficients too, as a zero has no relative error.
    sizes = max_with_neighbours(np.abs(result.coef))[:size]
    errors = np.abs(result.coef[:size] - plain.coef[:size]) / sizes
    if can_extend_precision(*factors) and result.degree <= 2 * MAX_EXTENDED_DEGREE:
        return bool((errors > _MAX_PLAIN_ERROR).any())
    if ((sizes > 0) & (errors * EPS > warning_threshold(EPS))).any():
        warn(
            "the lowest coefficients of this product have few digits that are correct, "
            "even in double-double arithmetic. Use Fraction or mpmath coefficients"
        )
    return False
