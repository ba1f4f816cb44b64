"""Sums, products, powers and degree elevation, with the accuracy check.

An argument `basis` is the basis for the result: the `common_basis` of the operands, or
a Lagrange basis on nodes that the user chose. If that basis is not `stable`, the method
"direct" is replaced by "accurate".
"""

import operator
from functools import partial
from typing import Literal

import numpy as np

from .._bases.basis import Basis, power_by_squaring
from .._bases.series import Series
from .._limits import check_degree
from .._numbers.arrays import any_nonzero
from .._numbers.fields import Array
from .accuracy import Formula, enforce_accuracy, identity_formula
from .rounded_products import correctly_rounded

Method = Literal["direct", "accurate", "fft"]


def _check_if_converted(
    result: Series,
    formula: Formula,
    operands: tuple[Series, ...],
    method: Method = "direct",
) -> Series:
    """Return `result`, corrected if converting the operands to its basis spoilt it.

    `result` is ``formula(*operands)``. It is returned unchanged if every operand is in
    its basis, or is known to convert accurately. Otherwise it is compared at sample
    points with `formula` of the operands' values. Inaccurate components are recomputed
    in extended precision, and a warning is issued if too few digits are then correct.

    Unless the multiplication `method` was "accurate", the correction may drop top
    degrees of the operands that are only rounding error.
    """
    basis = result.basis
    for p in operands:
        if p.basis is not basis and not basis.converts_accurately(p, result.degree):
            # Dropping degrees of the operands would spoil a correctly rounded product.
            may_shorten = method != "accurate"
            result = enforce_accuracy(
                result, formula, *operands, may_shorten=may_shorten
            )
            return result.trimmed()
    return result


def add(p: Series, q: Series) -> Series:
    """Return ``p + q`` in their common basis.

    If an operand must move to other nodes, which may lose accuracy, the sum is compared
    with the operands at sample points. Inaccurate components are recomputed in extended
    precision, and a warning is issued if too few digits are then correct.
    """
    return _check_if_converted(p + q, operator.add, (p, q))


def scale(p: Series, factor: Array) -> Series:
    """Return `p` times `factor`, which holds one number or one for each component.

    If all the numbers are zero, the result has degree 0 in every basis.
    """
    scaled = (p * factor).trimmed()
    if any_nonzero(factor):
        return scaled
    zero = scaled.coef.sum(axis=0, keepdims=True)  # Summing propagates a NaN.
    return p.constant(0).with_coef(zero)


def multiply(basis: Basis, p: Series, q: Series, method: Method) -> Series:
    """Return the product of `p` and `q` in `basis`.

    `method` is "direct" (working precision, if that is stable in `basis`), "fft", or
    "accurate" (higher precision, rounded once). If converting a factor to `basis` may
    lose accuracy, the result is compared with the product of the factors' values at
    sample points. Inaccurate components are recomputed in extended precision, and a
    warning is issued if too few digits are then correct.
    """
    result = product(basis, p, q, method)
    return _check_if_converted(result, operator.mul, (p, q), method)


def product(basis: Basis, p: Series, q: Series, method: Method) -> Series:
    """Return the product of `p` and `q` in `basis`, without checking its accuracy.

    The `method` "direct" works in the precision of the coefficients, "fft" uses fast
    transforms, and "accurate" works in higher precision and rounds once. "direct" is
    replaced by "accurate" unless multiplication in `basis` is known to be numerically
    stable.
    """
    if method == "fft":
        return basis.fft_multiply(p, q)
    if method == "direct" and basis.stable:
        return basis.multiply(p, q)
    return correctly_rounded(basis, basis.multiply, [p, q], 1)


def power(basis: Basis, p: Series, exponent: int, method: Method) -> Series:
    """Return ``p ** exponent`` in `basis`, for a positive integer `exponent`.

    `method` is "direct" (working precision, if that is stable in `basis`), "fft", or
    "accurate" (higher precision, rounded once). If converting `p` to `basis` may lose
    accuracy, the result is compared with the power of `p`'s values at sample points.
    Inaccurate components are recomputed in extended precision, and a warning is issued
    if too few digits are then correct.
    """
    if method == "fft":
        # Raise an error if this basis has no FFT product, even for the exponent 1.
        basis.fft_multiply(p.constant(1), p.constant(1))
        check_degree(p.trimmed().degree * exponent)
        result = power_by_squaring(basis.fft_multiply, p, exponent)
    elif method == "direct" and basis.stable:
        result = basis.power(p, exponent)
    else:
        direct = partial(basis.power, exponent=exponent)
        result = correctly_rounded(basis, direct, [p], exponent)
    return _check_if_converted(result, lambda p: p**exponent, (p,), method)


def elevate(basis: Basis, p: Series, degree: int) -> Series:
    """Return the polynomial `p` written at a higher `degree` in `basis`.

    If a change of nodes may lose accuracy, the result is compared with `p` at sample
    points. Inaccurate components are recomputed in extended precision, and a warning is
    issued if too few digits are then correct. Lagrange values at nodes that are kept in
    place stay exactly as given.
    """
    first = basis.elevate(p, degree)
    result, size = _check_if_converted(first, identity_formula, (p,)), p.degree + 1
    if result is first or not np.array_equal(first.coef[:size], p.coef):
        return result
    # The check may have changed values at the original nodes, which must stay exact.
    return result.with_coef(np.concatenate([p.coef, result.coef[size:]]))
