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
    """Return `result`, checked for accuracy if an operand had to change its basis.

    `result` is ``formula(*operands)``. Arithmetic within one basis needs no check.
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
    return _check_if_converted(p + q, operator.add, (p, q))


def scale(p: Series, factor: Array) -> Series:
    """Multiply `p` by `factor`, which holds one number or one for each component.

    If all the numbers are zero, the result has degree 0 in every basis.
    """
    scaled = (p * factor).trimmed()
    if any_nonzero(factor):
        return scaled
    zero = scaled.coef.sum(axis=0, keepdims=True)  # Summing propagates a NaN.
    return p.constant(0).with_coef(zero)


def multiply(basis: Basis, p: Series, q: Series, method: Method) -> Series:
    """Return the product of `p` and `q` in `basis`, with the accuracy check."""
    return _check_if_converted(
        product(basis, p, q, method), operator.mul, (p, q), method
    )


def product(basis: Basis, p: Series, q: Series, method: Method) -> Series:
    """Return the product of `p` and `q` in `basis`, without the accuracy check."""
    if method == "fft":
        return basis.fft_multiply(p, q)
    if method == "direct" and basis.stable:
        return basis.multiply(p, q)
    return correctly_rounded(basis, basis.multiply, [p, q], 1)


def power(basis: Basis, p: Series, exponent: int, method: Method) -> Series:
    """Raise `p` to a positive integer power in `basis`, with the accuracy check."""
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
    """Return `p` written at a higher `degree` in `basis`, with the accuracy check."""
    first = basis.elevate(p, degree)
    result, size = _check_if_converted(first, identity_formula, (p,)), p.degree + 1
    if result is first or not np.array_equal(first.coef[:size], p.coef):
        return result
    # The check may have changed values at the original nodes, which must stay exact.
    return result.with_coef(np.concatenate([p.coef, result.coef[size:]]))
