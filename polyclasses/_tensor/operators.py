"""The operators of `TensorPolynomial`, and `stack`.

These functions check the operands, bring them to one number type and value shape, call
`arithmetic.py`, and wrap the result.
"""

import math
from collections.abc import Iterable, Sequence
from typing import SupportsIndex, TypeVar

import numpy as np

from .._algorithms.accuracy import identity_formula
from .._classes import entries
from .._classes.arguments import ABCPolyBase, Shape, broadcast
from .._classes.operators import as_divisor, find_mismatch
from .._numbers.fields import Array, DType, is_number
from .._numbers.inputs import as_operand
from .._numbers.promotion import promote, promote_pair, to_working_type
from .._typing import Number
from .._warnings import first_warning_only
from . import arithmetic
from .accuracy import warn_if_inaccurate
from .state import TensorStorage
from .tensor import Tensor, check_degrees

Polynomial = TypeVar("Polynomial", bound=TensorStorage)


def _check_compatible(left: TensorStorage, right: TensorStorage) -> None:
    """Raise an error unless two multivariate polynomials can be added or multiplied.

    TypeError is raised if they differ in the number of variables, or in a variable's
    class, domain or window, and ValueError if its symbols differ. Its recurrences must
    agree too. Lagrange or Newton variables may have different domains if each domain
    equals its window.
    """
    if len(left._variables) != len(right._variables):
        raise TypeError(
            f"the polynomials have {len(left._variables)} and {len(right._variables)} "
            "variables, but must have the same number to be combined"
        )
    for axis, left_variable in enumerate(left._variables):
        right_variable = right._variables[axis]
        if left_variable == right_variable:
            continue
        p, q = left._along(axis), right._along(axis)
        if mismatch := find_mismatch(p, left_variable.basis, q, right_variable.basis):
            raise mismatch.error_type(
                f"{mismatch.cause}, in variable {axis}. To make them agree, use "
                "q.convert(kind=[p.along(k) for k in range(len(p.kind))])"
            )


def _polynomial_and_number(
    left: TensorStorage, right: object
) -> tuple[Tensor, Array, DType] | None:
    """Convert a multivariate polynomial and a number to a common number type.

    Return `left` as a `Tensor` (its bases and coefficients), `right` as a 0-d array,
    and the dtype to which their sum or product should be cast. Raise TypeError if
    `right` is a sequence or a univariate polynomial. Return None for an unknown type,
    which may implement the reflected operator.
    """
    if isinstance(right, ABCPolyBase):
        raise TypeError(
            "a polynomial in one variable cannot be combined with a TensorPolynomial, "
            "because its variable could be any of them. Call it with a coordinate from "
            "TensorPolynomial.variables first"
        )
    if not (is_number(right) or isinstance(right, Sequence | np.ndarray)):
        return None
    if np.ndim(number := as_operand(right, "an operand", left._coef)):
        raise TypeError(
            "a sequence cannot be combined with a TensorPolynomial, because it could "
            "mean coefficients or a constant. Make it a TensorPolynomial first. A "
            "constant needs an axis of length 1 for each variable"
        )
    c, promoted_number, dtype, eps = promote_pair(left._coef, number)
    return left._tensor(c, eps), promoted_number, dtype


def _two_polynomials(
    left: TensorStorage, right: TensorStorage
) -> tuple[Tensor, Tensor, DType, Shape]:
    """Convert two multivariate polynomials to a common number type and value shape.

    Return each as a `Tensor` (its bases and coefficients), then the dtype to which
    their sum or product should be cast, and their broadcast value shape. Raise
    TypeError or ValueError if their variables do not match.
    """
    _check_compatible(left, right)
    c, d, dtype, eps = promote_pair(left._flat, right._flat)
    c, d, shape = broadcast(c, d)
    return left._tensor(c, eps), right._tensor(d, eps), dtype, shape


def add(left: Polynomial, right: object, signs: tuple[int, int]) -> Polynomial:
    """Return ``signs[0] * left + signs[1] * right``, where each sign is 1 or -1.

    `right` is a multivariate polynomial or a number. Return NotImplemented if its type
    is unknown.
    """
    if isinstance(right, TensorStorage):
        p, q, dtype, shape = _two_polynomials(left, right)
    elif operands := _polynomial_and_number(left, right):
        p, number, dtype = operands
        q, shape = p.constant(number.repeat(p.coef.shape[-1])), left._value_shape
    else:
        return NotImplemented
    p = p if signs[0] > 0 else p.with_coef(-p.coef)
    q = q if signs[1] > 0 else q.with_coef(-q.coef)
    return left._wrap(left._variables, arithmetic.add(p, q), dtype, shape)


def multiply(left: Polynomial, right: object) -> Polynomial:
    """Return ``left * right``, or NotImplemented if the type of `right` is unknown."""
    if isinstance(right, TensorStorage):
        p, q, dtype, shape = _two_polynomials(left, right)
        return left._wrap(left._variables, arithmetic.multiply(p, q), dtype, shape)
    if (operands := _polynomial_and_number(left, right)) is None:
        return NotImplemented
    p, number, dtype = operands
    product = arithmetic.scale(p, number)
    return left._wrap(left._variables, product, dtype, left._value_shape)


def divide(left: Polynomial, right: Number) -> Polynomial:
    """Return ``left / right``, or raise TypeError if `right` is not a number."""
    if isinstance(right, TensorStorage | bool) or not is_number(right):
        raise TypeError(
            "a TensorPolynomial can only be divided by a number, not by "
            f"{type(right).__name__}"
        )
    operands = _polynomial_and_number(left, as_divisor(left._along(0), right))
    assert operands is not None
    p, number, dtype = operands
    quotient = p.with_coef(p.coef / number)
    return left._wrap(left._variables, quotient, dtype, left._value_shape)


def matmul(left: Polynomial, right: object, reflected: bool) -> Polynomial:
    """Return the matrix product ``left @ right``, taken over the value axes.

    `right` is a polynomial or a constant array. With `reflected`, it is an array and
    the result is ``right @ left``. Return NotImplemented for any other type.
    """
    if isinstance(right, TensorStorage):
        left_index, right_index, summed_axis, shape = entries.matmul_plan(
            left._value_shape, right._value_shape
        )
        # Form all the products of components by broadcasting, and then sum them.
        left = multiply(_indexed(left, left_index), _indexed(right, right_index))
        c, dtype, eps = to_working_type(left._flat)
        c = c.sum(axis=summed_axis)
    elif product := entries.matmul_with_array(left._flat, right, reflected):
        c, dtype, eps, shape = product
    else:
        return NotImplemented
    return left._wrap(left._variables, left._tensor(c, eps).trimmed(), dtype, shape)


def _indexed(p: Polynomial, index: object) -> Polynomial:
    """Return the polynomial `p` with the NumPy `index` applied to its value axes."""
    return entries.Indexer(p._flat, p._from_flat)[index]


def stack(
    cls: type[Polynomial], polynomials: Iterable[object], axis: SupportsIndex
) -> Polynomial:
    """Return a polynomial of class `cls` that joins `polynomials` on a new value axis.

    The polynomials must have one value shape, and are first brought to common bases and
    degrees. `axis` is the position of the new axis among the value axes.
    """
    items = []
    for item in polynomials:
        if not isinstance(item, TensorStorage):
            raise TypeError(
                f"{cls.__name__}.stack needs polynomials of that class, not "
                f"{type(item).__name__}"
            )
        items.append(item)
        _check_compatible(items[0], item)
    shape, axis = entries.stacked_shape([item._value_shape for item in items], axis)
    arrays, dtype, eps = promote(*[item._coef for item in items])
    originals = [item._tensor(c, eps) for item, c in zip(items, arrays, strict=True)]

    converted = arithmetic.to_common_basis(originals)
    check_degrees(converted[0].degrees, math.prod(shape))
    with first_warning_only():
        for result, original in zip(converted, originals, strict=True):
            warn_if_inaccurate(result, identity_formula, original)

    lengths = converted[0].coef.shape[:-1]
    parts = [p.coef.reshape(*lengths, *items[0]._value_shape) for p in converted]
    stacked = np.stack(parts, len(lengths) + axis)
    result = converted[0].with_coef(stacked.reshape(*lengths, -1))
    return cls._wrap(items[0]._variables, result, dtype, shape)
