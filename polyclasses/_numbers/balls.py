"""Pickling of python-flint's balls (arb and acb), which do not support pickle."""

import importlib
from typing import Any

from .._typing import Number
from .fields import Array, Ball, Scalar, field_of, is_complex_number, map_objects


def _encode_ball(ball: Scalar) -> tuple[object, ...]:
    """Return a tuple of plain Python numbers that describes `ball`.

    A finite real ball gives four integers: the mantissa and exponent of its midpoint,
    and then of its radius. A non-finite one gives its midpoint and radius as floats. A
    complex ball gives a pair of such tuples, for its real and imaginary parts.
    """
    if is_complex_number(ball):
        return _encode_ball(ball.real), _encode_ball(ball.imag)
    if not ball.is_finite():
        return float(ball.mid()), float(ball.rad())
    return tuple(int(k) for part in (ball.mid(), ball.rad()) for k in part.man_exp())


def _decode_ball(parts: tuple[Any, ...]) -> Number:
    """Return the arb or acb ball that `_encode_ball` described by the tuple `parts`."""
    flint = importlib.import_module("flint")
    if isinstance(parts[0], tuple):
        return flint.acb(*map(_decode_ball, parts))
    return flint.arb(*parts) if len(parts) == 2 else flint.arb(parts[:2], parts[2:])


def to_picklable(coef: Array) -> Array | dict[str, Array]:
    """Return a picklable form of the coefficient array `coef`.

    An array of python-flint balls becomes ``{"balls": array of tuples}``, which
    `from_picklable` converts back. Any other array is returned unchanged.
    """
    if isinstance(field_of(coef), Ball):
        return {"balls": map_objects(_encode_ball, coef)}
    return coef


def from_picklable(coef: Array | dict[str, Array]) -> Array:
    """Return the coefficient array that `to_picklable` turned into `coef`.

    A dict is decoded to an array of python-flint balls. An array is returned unchanged.
    """
    return map_objects(_decode_ball, coef["balls"]) if isinstance(coef, dict) else coef
