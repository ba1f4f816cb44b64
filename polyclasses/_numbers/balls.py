"""python-flint's balls in pickles, which they do not support themselves."""

import importlib
from typing import Any

from .fields import Array, Ball, Scalar, field_of, is_complex_number, map_objects


def _integers(ball: Scalar) -> tuple[Any, ...]:
    if is_complex_number(ball):
        return _integers(ball.real), _integers(ball.imag)
    if not ball.is_finite():
        return float(ball.mid()), float(ball.rad())
    return tuple(int(k) for part in (ball.mid(), ball.rad()) for k in part.man_exp())


def _ball(parts: tuple[Any, ...]) -> Scalar:
    flint = importlib.import_module("flint")
    if isinstance(parts[0], tuple):
        return flint.acb(*map(_ball, parts))
    return flint.arb(*parts) if len(parts) == 2 else flint.arb(parts[:2], parts[2:])


def stored(coef: Array) -> Array | dict[str, Array]:
    """Balls as the mantissas and exponents of their midpoints and radii."""
    return (
        {"balls": map_objects(_integers, coef)}
        if isinstance(field_of(coef), Ball)
        else coef
    )


def restored(coef: Array | dict[str, Array]) -> Array:
    return map_objects(_ball, coef["balls"]) if isinstance(coef, dict) else coef
