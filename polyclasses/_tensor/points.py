"""What a `TensorPolynomial` may be called with."""

import math
from collections.abc import Sequence

import numpy as np

from .._classes import foreign
from .._classes.arguments import ABCPolyBase
from .._limits import check_matrix
from .._numbers.fields import Array, DType, Numbers, field_of
from .._numbers.inputs import PLAIN, as_operand
from .._numbers.promotion import promote, to_result_dtype
from .evaluation import at_points, on_grid
from .state import TensorStorage
from .tensor import Tensor


def _check_count(p: TensorStorage, args: Sequence[object]) -> None:
    if len(args) != len(p._variables):
        raise TypeError(
            f"this polynomial has {len(p._variables)} variables, and takes an argument "
            f"for each, not {len(args)}"
        )
    for x in args:
        if type(x) not in PLAIN and isinstance(x, ABCPolyBase | TensorStorage):
            raise TypeError("the arguments must be numbers or arrays, not polynomials")


def _check_size(count: int, p: Tensor) -> None:
    check_matrix(count, p.coef.shape[-1], p.coef.itemsize, "an array of values")


def _are_foreign(args: Sequence[object]) -> bool:
    return any(
        type(x) not in PLAIN
        and (foreign.is_masked_array(x) or foreign.has_own_arithmetic(x))
        for x in args
    )


def _unified(
    p: TensorStorage, args: Sequence[Numbers]
) -> tuple[Tensor, list[Array], DType]:
    (c, *points), dtype, eps = promote(
        p._coef, *[as_operand(x, "x", p._coef) for x in args]
    )
    return p._tensor(c, eps), points, dtype


def call(p: TensorStorage, args: Sequence[Numbers]) -> Numbers:
    _check_count(p, args)
    if _are_foreign(args):
        return _by_own_arithmetic(p, args)
    tensor, points, dtype = _unified(p, args)
    if len({x.shape for x in points}) > 1:
        points = broadcast_points(points)
    _check_size(points[0].size, tensor)
    values = at_points(tensor, [x.reshape(-1) for x in points])
    return to_result_dtype(values, dtype).reshape(points[0].shape + p._shape)[()]


def broadcast_points(points: Sequence[Array]) -> list[Array]:
    try:
        return [*np.broadcast_arrays(*points)]
    except ValueError:
        shapes = " and ".join(str(x.shape) for x in points)
        raise ValueError(
            f"points of shapes {shapes} do not broadcast. For all their combinations, "
            "use the method for a grid"
        ) from None


def grid(p: TensorStorage, args: Sequence[Numbers]) -> Numbers:
    _check_count(p, args)
    if _are_foreign(args):
        after = np.cumsum([0, *map(np.ndim, args[:0:-1])])[::-1]
        spread = [
            np.asanyarray(x)[(..., *[None] * k)]
            for x, k in zip(args, after, strict=True)
        ]
        return _by_own_arithmetic(p, spread)
    tensor, axes, dtype = _unified(p, args)
    shape = sum((x.shape for x in axes), ())
    _check_size(math.prod(shape), tensor)
    values = on_grid(tensor, [x.ravel() for x in axes])
    return to_result_dtype(values, dtype).reshape(shape + p._shape)[()]


def _by_own_arithmetic(p: TensorStorage, args: Sequence[Numbers]) -> Numbers:
    """As a sum of products of the basis functions, which keeps masks and units."""
    total, count = p._coef, len(args)
    for axis, (variable, x) in enumerate(zip(p._variables, args, strict=True)):
        functions = variable.polynomial(field_of(p._coef).eye(p._sizes[axis]))(x)
        rest = count - 1 - axis + len(p._shape)
        total = (total * functions[(..., *[None] * rest)]).sum(axis=-1 - rest)
    return total
