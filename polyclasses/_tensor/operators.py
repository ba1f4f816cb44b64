"""What may stand beside an operator, and the way from each to its algorithm."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from .._algorithms.accuracy import identity_formula
from .._classes import entries
from .._classes.arguments import ABCPolyBase, Shape, broadcast
from .._classes.operators import as_divisor, find_mismatch
from .._numbers.fields import Array, DType, Numbers, is_number
from .._numbers.inputs import as_operand
from .._numbers.promotion import promote, promote_pair, to_working_type
from .._warnings import first_warning_only
from . import arithmetic
from .accuracy import warn_if_lost
from .state import TensorStorage
from .tensor import Tensor, check_degrees

Polynomial = TypeVar("Polynomial", bound=TensorStorage)


def _check_partner(left: TensorStorage, right: TensorStorage) -> None:
    if len(left._variables) != len(right._variables):
        raise TypeError(
            f"the polynomials have {len(left._variables)} and {len(right._variables)} "
            "variables"
        )
    for axis, mine in enumerate(left._variables):
        theirs = right._variables[axis]
        if mine != theirs and (
            mismatch := find_mismatch(
                left._along(axis), mine.basis, right._along(axis), theirs.basis
            )
        ):
            raise mismatch.error_type(
                f"{mismatch.cause}, in variable {axis}. To make them agree, use "
                "q.convert(kind=[p.along(k) for k in range(len(p.kind))])"
            )


def _number(left: TensorStorage, right: Numbers) -> tuple[Tensor, Array, DType] | None:
    """None gives the other operand the chance to handle the operator itself."""
    if isinstance(right, ABCPolyBase):
        raise TypeError(
            "a polynomial in one variable does not say which of the variables it has. "
            "Call it with one of TensorPolynomial.variables"
        )
    if not (is_number(right) or isinstance(right, Sequence | np.ndarray)):
        return None
    if np.ndim(number := as_operand(right, "an operand", left._coef)):
        raise TypeError(
            "a sequence beside a TensorPolynomial could be coefficients or a constant. "
            "Make it one too, with an axis of length 1 in each variable for a constant"
        )
    c, d, dtype, eps = promote_pair(left._coef, number)
    return left._tensor(c, eps), d, dtype


def _pair(
    left: TensorStorage, right: TensorStorage
) -> tuple[Tensor, Tensor, DType, Shape]:
    """With the same entries."""
    _check_partner(left, right)
    c, d, dtype, eps = promote_pair(left._flat, right._flat)
    c, d, shape = broadcast(c, d)
    return left._tensor(c, eps), right._tensor(d, eps), dtype, shape


def add(left: Polynomial, right: object, signs: tuple[int, int]) -> Polynomial:
    if isinstance(right, TensorStorage):
        p, q, dtype, shape = _pair(left, right)
    elif found := _number(left, right):
        (p, number, dtype), shape = found, left._shape
        q = p.constant(number.repeat(p.coef.shape[-1]))
    else:
        return NotImplemented
    p, q = (
        r if sign > 0 else r.with_coef(-r.coef)
        for r, sign in zip((p, q), signs, strict=True)
    )
    return left._wrap(left._variables, arithmetic.add(p, q), dtype, shape)


def multiply(left: Polynomial, right: object) -> Polynomial:
    if isinstance(right, TensorStorage):
        p, q, dtype, shape = _pair(left, right)
        return left._wrap(left._variables, arithmetic.multiply(p, q), dtype, shape)
    if (found := _number(left, right)) is None:
        return NotImplemented
    p, number, dtype = found
    return left._wrap(left._variables, arithmetic.scale(p, number), dtype, left._shape)


def divide(left: Polynomial, right: object) -> Polynomial:
    if isinstance(right, TensorStorage | bool) or not is_number(right):
        raise TypeError(
            "a TensorPolynomial can only be divided by a number, not by "
            f"{type(right).__name__}"
        )
    found = _number(left, as_divisor(left._along(0), right))
    assert found is not None
    p, number, dtype = found
    return left._wrap(left._variables, p.with_coef(p.coef / number), dtype, left._shape)


def matmul(left: Polynomial, right: Numbers, reflected: bool) -> Polynomial:
    if isinstance(right, TensorStorage):
        first, second, axis, shape = entries.matmul_plan(left._shape, right._shape)
        left = multiply(_indexed(left, first), _indexed(right, second))
        c, dtype, eps = to_working_type(left._flat)
        c = c.sum(axis=axis)
    elif found := entries.times_array(left._flat, right, reflected):
        c, dtype, eps, shape = found
    else:
        return NotImplemented
    return left._wrap(left._variables, left._tensor(c, eps).trimmed(), dtype, shape)


def _indexed(p: Polynomial, index: Numbers) -> Polynomial:
    return entries.Indexer(p._flat, p._from_flat)[index]


def stack(
    cls: type[Polynomial], polynomials: Iterable[object], axis: int
) -> Polynomial:
    items = []
    for item in polynomials:
        if not isinstance(item, TensorStorage):
            raise TypeError(
                f"{cls.__name__}.stack needs polynomials of that class, not "
                f"{type(item).__name__}"
            )
        items.append(item)
        _check_partner(items[0], item)
    shape, axis = entries.stacked_shape([item._shape for item in items], axis)
    arrays, dtype, eps = promote(*[item._coef for item in items])
    given = [item._tensor(c, eps) for item, c in zip(items, arrays, strict=True)]
    common = arithmetic.to_common_basis(given)
    check_degrees(common[0].degrees, math.prod(shape))
    with first_warning_only():
        for result, p in zip(common, given, strict=True):
            warn_if_lost(result, identity_formula, p)
    sizes = common[0].coef.shape[:-1]
    parts = [p.coef.reshape(*sizes, *items[0]._shape) for p in common]
    c = np.stack(parts, len(sizes) + axis)
    result = common[0].with_coef(c.reshape(*sizes, -1))
    return cls._wrap(items[0]._variables, result, dtype, shape)
