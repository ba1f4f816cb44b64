"""Evaluation at objects that have their own arithmetic.

Examples are dual numbers, quantities with units and subclasses of ndarray. As in NumPy,
they are not converted to arrays: the polynomial is computed with their `+` and `*`.
"""

import numpy as np

from .._numbers.fields import Scalar, is_known_number, is_number
from .state import State


def is_masked_array(arg: object) -> bool:
    """Return True if `arg` is a NumPy masked array whose data are a plain ndarray.

    Subclasses of `MaskedArray` do not count, apart from the constant `np.ma.masked`.
    """
    if type(arg) is np.ndarray or not isinstance(arg, np.ndarray):
        return False
    is_masked = type(arg) is np.ma.MaskedArray or arg is np.ma.masked
    return is_masked and type(np.ma.getdata(arg)) is np.ndarray


def has_own_arithmetic(arg: object) -> bool:
    """Return True if a polynomial must be evaluated with the operators of `arg`.

    This holds for subclasses of ndarray, other arrays with `__array_function__`, and
    numbers of a type that this package does not know.
    """
    if type(arg) in (np.ndarray, list, tuple) or is_known_number(arg):
        return False
    return hasattr(type(arg), "__array_function__") or is_number(arg)


class _ForeignValue:
    """A wrapper that gives `+`, `-`, `*` and `/` to a value with only `+` and `*`.

    It holds the point at which a polynomial is evaluated, or an intermediate result,
    when that has a user's own type. NumPy's evaluation needs little more than those two
    operators, so the type may lack the others. Its own division is used if it has one.
    The wrapped value is always the left operand, and NumPy scalars on the right become
    Python numbers.
    """

    def __init__(self, value: Scalar) -> None:
        self.value = value

    def __add__(self, other: Scalar) -> "_ForeignValue":
        return _ForeignValue(self.value + _unwrapped(other))

    def __mul__(self, other: Scalar) -> "_ForeignValue":
        return _ForeignValue(self.value * _unwrapped(other))

    def __sub__(self, other: Scalar) -> "_ForeignValue":
        return self + other * -1

    def __truediv__(self, other: Scalar) -> "_ForeignValue":
        is_object_array = type(self.value) is np.ndarray and self.value.dtype == object
        items = self.value.flat if is_object_array else [self.value]
        if all(hasattr(item, "__truediv__") for item in items):
            return _ForeignValue(self.value / _unwrapped(other))
        return self * (1 / other)


def _unwrapped(operand: Scalar) -> Scalar:
    if isinstance(operand, _ForeignValue):
        return operand.value
    return operand.item() if isinstance(operand, np.generic) else operand


def substitute(polynomial: State, x: Scalar, tensor: bool) -> Scalar:
    """Return the value of `polynomial` at `x`, computed with the operators of `x`.

    This is for an `x` that must keep its type, such as a dual number or a quantity with
    units. If `tensor` is true, every component is evaluated at every element of `x`,
    which gives the shape ``x.shape + coef.shape[1:]``. Otherwise `x` is broadcast
    against the shape ``coef.shape[1:]``.
    """
    p, _, shape = polynomial._unwrap()
    c = p.coef.reshape(p.degree + 1, *shape)
    if tensor and shape and np.ndim(x):
        value_axes = [None] * len(shape)
        x = x[(..., *value_axes)]
    if not p.degree:
        # The product with 0 gives the constant the type and the shape of x.
        return (_ForeignValue(x) * 0 + c[0]).value
    t = p.basis.variable_map.to_window(_ForeignValue(x), p.field)
    return p.basis.substitute(c, t).value
