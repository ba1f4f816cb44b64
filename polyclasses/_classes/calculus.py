"""Argument handling for the methods `integ`, `integrate` and `inner`.

This module checks the bounds, the constants and the second operand, and gives the
result its public type and shape. `_algorithms/calculus.py` computes the integrals.
"""

from typing import SupportsIndex, TypeVar

import numpy as np

from .._algorithms import calculus
from .._bases.series import Series
from .._limits import as_index, check_degree
from .._numbers.arrays import all_finite
from .._numbers.fields import field_of
from .._numbers.inputs import as_operand
from .._numbers.promotion import promote_pair, to_result_dtype
from .._typing import ArrayLike, FieldValue, Number
from .arguments import (
    ABCPolyBase,
    broadcast,
    check_size,
    flattened,
    promote_with_points,
)
from .operators import other_operand
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)


def integ(
    polynomial: Polynomial, m: SupportsIndex, k: ArrayLike, lbnd: Number | None
) -> Polynomial:
    """Return the `m`-fold antiderivative, as a polynomial of the same class.

    The successive integrals take the values `k` at x = `lbnd`, or zero if `k` is too
    short. If `lbnd` is None, it is the x that maps to 0 in the window.
    """
    order = as_index(m, "the order m")
    basis, stored = polynomial._stored()
    shape = stored.shape[1:]
    check_degree(len(stored) - 1 + order)
    check_size(len(stored) + order, shape, max(stored.itemsize, 8))
    k = k if np.iterable(k) else [k]
    given = [as_operand(value, "k", stored) for value in k]
    if len(given) > order:
        raise ValueError(
            f"too many integration constants: k has {len(given)}, but the order m is "
            f"only {order}"
        )
    bounds = {} if lbnd is None else {"lbnd": lbnd}
    (c, *values), dtype, eps = promote_with_points(stored, bounds, *given)
    bound = values.pop(0) if bounds else None
    frame = basis.frame
    if frame.complex and not frame.identity and field_of(c).native and order:
        c = c + 0j  # The integral is scaled by the map's factor, which may be complex.
    p, constants = Series(basis, flattened(c), eps), []
    for value in values:
        _, constant, common_shape = broadcast(c[:1], value[None])
        if common_shape != shape:
            raise ValueError(
                f"an integration constant of shape {value.shape} does not broadcast "
                f"to the polynomial's shape {shape}"
            )
        constants.append(p.constant(constant))
    result = calculus.antiderivative(p, order, bound, constants)
    return polynomial._wrap(result, dtype, shape, polynomial._symbol)


def integrate(polynomial: State, a: Number | None, b: Number | None) -> FieldValue:
    """Return the definite integral of `polynomial` from `a` to `b`.

    The result is a number, or an array with the shape of the polynomial's value. A
    bound that is None defaults to the lower or upper end of the domain.
    """
    basis, stored = polynomial._stored()
    low, high = basis.frame.interval
    bounds = {"a": low if a is None else a, "b": high if b is None else b}
    (c, start, end), dtype, eps = promote_with_points(stored, bounds)
    if not (all_finite(start) and all_finite(end)):
        raise ValueError(f"a and b must be finite, not {start[0, 0]} and {end[0, 0]}")
    p = Series(basis, flattened(c), eps)
    integrals = to_result_dtype(calculus.integrate(p, start, end), dtype)
    return integrals.reshape(c.shape[1:])[()]


def inner(left: State, right: ABCPolyBase) -> FieldValue:
    """Return the integral of ``conj(left) * right`` over the domain.

    `left` and `right` are polynomials that could be added to each other, on a real
    domain. Every pair of components is integrated, so the result has the shape
    ``left.shape + right.shape``, where `shape` is that of a polynomial's value.
    """
    if not isinstance(right, ABCPolyBase):
        raise TypeError(f"other must be a polynomial, not {type(right).__name__}")
    basis, c = left._stored()
    right_basis, d = other_operand(left, basis, right)
    if basis.frame.complex:
        raise TypeError("for inner, the domain must be real, not complex")
    shape = c.shape[1:] + d.shape[1:]
    c, d, dtype, eps = promote_pair(c, d)
    p = Series(basis, flattened(c), eps)
    q = p if right is left else Series(right_basis, flattened(d), eps)
    return to_result_dtype(calculus.inner(p, q), dtype).reshape(shape)[()]
