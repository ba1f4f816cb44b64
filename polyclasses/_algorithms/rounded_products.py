"""Products that are rounded only once, at the end."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from .._bases.basis import Basis, power_by_squaring
from .._bases.precision import can_extend_precision, in_extended_precision
from .._bases.series import Series
from .._limits import check_degree
from .._numbers.arrays import (
    all_finite,
    binary_exponent,
    finite,
    in_column_blocks,
    ldexp,
    max_with_neighbours,
    padded,
)
from .._numbers.fields import DOUBLE, EPS, Array
from .._precision import MAX_EXTENDED_DEGREE, warning_threshold
from .._warnings import warn

# A product below 2**this is scaled up, so that its low parts do not underflow.
_TINY = -256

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
        result = _compensated(basis, factors, exponent) if field is DOUBLE else None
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


def _compensated(
    basis: Basis, factors: Sequence[Series], exponent: int
) -> Series | None:
    """In double-doubles, if the basis can take the factors so."""
    factors = [p.trimmed() for p in factors]
    if not all(basis.compensates(p) for p in factors):
        return None
    check_degree(degree := sum(p.degree for p in factors) * exponent)
    basis = basis.for_degree(degree)

    def product(*arrays: Array) -> Array:
        pairs, level = [], 0
        for p, c in zip(factors, arrays, strict=True):
            shift = binary_exponent(c)
            shift *= shift * (exponent * len(factors)) < _TINY
            pairs.append(
                basis.compensated_factor(p.with_coef(ldexp(c, -shift)), degree)
            )
            level += shift * exponent
        times = basis.compensated_product
        return ldexp(power_by_squaring(times, reduce(times, pairs), exponent).hi, level)

    coef = in_column_blocks(product, degree + 1, *[p.coef for p in factors])
    return Series(basis, coef, factors[0].eps)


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
