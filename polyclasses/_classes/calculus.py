"""The bounds, constants and second operands of integrals."""

from typing import TypeVar

import numpy as np

from .._algorithms import calculus
from .._bases.series import Series
from .._limits import as_index, check_degree
from .._numbers.arrays import all_finite
from .._numbers.fields import Numbers, Scalar, field_of
from .._numbers.inputs import as_operand
from .._numbers.promotion import promote_pair, to_result_dtype
from .arguments import ABCPolyBase, broadcast, check_size, flattened, with_places
from .operators import partner
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)


def integ(polynomial: Polynomial, m: int, k: Numbers, lbnd: Scalar) -> Polynomial:
    order = as_index(m, "the order m")
    basis, stored = polynomial._stored()
    shape = stored.shape[1:]
    check_degree(len(stored) - 1 + order)
    check_size(len(stored) + order, shape, max(stored.itemsize, 8))
    given = [as_operand(value, "k", stored) for value in (k if np.iterable(k) else [k])]
    if len(given) > order:
        raise ValueError(
            f"too many integration constants: {len(given)} for order {order}"
        )
    places = {} if lbnd is None else {"lbnd": lbnd}
    (c, *values), dtype, eps = with_places(stored, places, *given)
    bound = values.pop(0) if places else None
    frame = basis.frame
    if frame.complex and not frame.identity and field_of(c).native and order:
        c = c + 0j
    p, constants = Series(basis, flattened(c), eps), []
    for value in values:
        _, constant, joint = broadcast(c[:1], value[None])
        if joint != shape:
            raise ValueError(
                f"a constant of shape {value.shape} does not fit values of "
                f"shape {shape}"
            )
        constants.append(p.constant(constant))
    result = calculus.antiderivative(p, order, bound, constants)
    return polynomial._wrap(result, dtype, shape, polynomial._symbol)


def integrate(polynomial: State, a: Scalar, b: Scalar) -> Numbers:
    basis, stored = polynomial._stored()
    low, high = basis.frame.interval
    places = {"a": low if a is None else a, "b": high if b is None else b}
    (c, start, end), dtype, eps = with_places(stored, places)
    if not (all_finite(start) and all_finite(end)):
        raise ValueError(f"a and b must be finite, not {start[0, 0]} and {end[0, 0]}")
    p = Series(basis, flattened(c), eps)
    return to_result_dtype(calculus.integrate(p, start, end), dtype).reshape(
        c.shape[1:]
    )[()]


def inner(left: State, right: ABCPolyBase) -> Numbers:
    if not isinstance(right, ABCPolyBase):
        raise TypeError(f"other must be a polynomial, not {type(right).__name__}")
    basis, c = left._stored()
    other, d = partner(left, basis, right)
    if basis.frame.complex:
        raise TypeError("the domain must be real, not complex")
    shape = c.shape[1:] + d.shape[1:]
    c, d, dtype, eps = promote_pair(c, d)
    p = Series(basis, flattened(c), eps)
    q = p if right is left else Series(other, flattened(d), eps)
    return to_result_dtype(calculus.inner(p, q), dtype).reshape(shape)[()]
