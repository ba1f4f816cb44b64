"""Arguments that are evaluated by their own arithmetic, as NumPy would."""

import numpy as np

from .._numbers.fields import Scalar, is_known_number, is_number
from .state import State


def is_masked_array(arg: object) -> bool:
    """One of NumPy's own, around a plain array."""
    if type(arg) is np.ndarray or not isinstance(arg, np.ndarray):
        return False
    plain = type(arg) is np.ma.MaskedArray or arg is np.ma.masked
    return plain and type(np.ma.getdata(arg)) is np.ndarray


def has_own_arithmetic(arg: object) -> bool:
    """A subclass of ndarray, an array that overrides NumPy's functions, or a number."""
    if type(arg) in (np.ndarray, list, tuple) or is_known_number(arg):
        return False
    return hasattr(type(arg), "__array_function__") or is_number(arg)


class _Own:
    """A value of which only + and * are asked, with plain numbers on their right."""

    def __init__(self, value: Scalar) -> None:
        self.value = value

    def __add__(self, other: Scalar) -> "_Own":
        return _Own(self.value + _plain(other))

    def __mul__(self, other: Scalar) -> "_Own":
        return _Own(self.value * _plain(other))

    def __sub__(self, other: Scalar) -> "_Own":
        return self + other * -1

    def __truediv__(self, other: Scalar) -> "_Own":
        objects = type(self.value) is np.ndarray and self.value.dtype == object
        items = self.value.flat if objects else [self.value]
        if all(hasattr(item, "__truediv__") for item in items):
            return _Own(self.value / _plain(other))
        return self * (1 / other)


def _plain(operand: Scalar) -> Scalar:
    if isinstance(operand, _Own):
        return operand.value
    return operand.item() if isinstance(operand, np.generic) else operand


def substitute(polynomial: State, x: Scalar, tensor: bool) -> Scalar:
    p, _, shape = polynomial._unwrap()
    c = p.coef.reshape(p.degree + 1, *shape)
    if tensor and shape and np.ndim(x):
        x = x[(..., *[None] * len(shape))]
    if not p.degree:
        return (_Own(x) * 0 + c[0]).value
    return p.basis.substitute(c, p.basis.variable_map.to_window(_Own(x), p.field)).value
