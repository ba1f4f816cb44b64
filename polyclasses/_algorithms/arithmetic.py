"""Sums, products, powers and lifts, under the accuracy rule and by each method.

A `basis` argument is the one on which the result builds: the operands' `joint` one, or
one with nodes of the caller's choice. Where its sums are not `stable`, even the direct
method goes the way of the accurate one.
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


def _checked(
    result: Series,
    formula: Formula,
    operands: tuple[Series, ...],
    method: Method = "direct",
) -> Series:
    """Only an operand that has changed its nodes can have lost digits."""
    basis = result.basis
    for p in operands:
        if p.basis is not basis and not basis.converts_accurately(p, result.degree):
            # Shorter operands would undo a product that was rounded correctly.
            may_shorten = method != "accurate"
            result = enforce_accuracy(
                result, formula, *operands, may_shorten=may_shorten
            )
            return result.trimmed()
    return result


def add(p: Series, q: Series) -> Series:
    return _checked(p + q, operator.add, (p, q))


def scale(p: Series, factor: Array) -> Series:
    """In every basis, a product with the number 0 has degree 0."""
    scaled = (p * factor).trimmed()
    if any_nonzero(factor):
        return scaled
    zero = scaled.coef.sum(axis=0, keepdims=True)  # The sum keeps a NaN.
    return p.constant(0).with_coef(zero)


def multiply(basis: Basis, p: Series, q: Series, method: Method) -> Series:
    return _checked(product(basis, p, q, method), operator.mul, (p, q), method)


def product(basis: Basis, p: Series, q: Series, method: Method) -> Series:
    """`multiply`, before its check."""
    if method == "fft":
        return basis.fft_multiply(p, q)
    if method == "direct" and basis.stable:
        return basis.multiply(p, q)
    return correctly_rounded(basis, basis.multiply, [p, q], 1)


def power(basis: Basis, p: Series, exponent: int, method: Method) -> Series:
    """For a positive exponent."""
    if method == "fft":
        basis.fft_multiply(p.constant(1), p.constant(1))  # It may be refused.
        check_degree(p.trimmed().degree * exponent)
        result = power_by_squaring(basis.fft_multiply, p, exponent)
    elif method == "direct" and basis.stable:
        result = basis.power(p, exponent)
    else:
        direct = partial(basis.power, exponent=exponent)
        result = correctly_rounded(basis, direct, [p], exponent)
    return _checked(result, lambda p: p**exponent, (p,), method)


def elevate(basis: Basis, p: Series, degree: int) -> Series:
    first = basis.elevate(p, degree)
    result, size = _checked(first, identity_formula, (p,)), p.degree + 1
    if result is first or not np.array_equal(first.coef[:size], p.coef):
        return result
    # Kept nodes keep their values.
    return result.with_coef(np.concatenate([p.coef, result.coef[size:]]))
