"""The arguments of ``p(x, y, ...)`` and ``p.grid(x, y, ...)``.

Numbers and plain arrays are converted to a working type and passed to `evaluation.py`.
Other arguments, such as masked arrays, are evaluated with their own operators.
"""

import math
from collections.abc import Sequence

import numpy as np

from .._classes import foreign
from .._classes.arguments import ABCPolyBase
from .._limits import check_matrix
from .._numbers.fields import Array, DType, field_of
from .._numbers.inputs import PLAIN_TYPES, as_operand, ndim
from .._numbers.promotion import promote, to_result_dtype
from .._typing import ArrayLike, FieldValue
from .evaluation import at_points, on_grid
from .state import TensorStorage
from .tensor import Tensor


def _check_arguments(p: TensorStorage, args: Sequence[object]) -> None:
    """Raise TypeError unless `args` has one item per variable, and no polynomial."""
    if len(args) != len(p._variables):
        raise TypeError(
            f"this polynomial has {len(p._variables)} variables, so it takes "
            f"{len(p._variables)} arguments, not {len(args)}"
        )
    for x in args:
        if type(x) not in PLAIN_TYPES and isinstance(x, ABCPolyBase | TensorStorage):
            raise TypeError("the arguments must be numbers or arrays, not polynomials")


def _check_result_size(point_count: int, p: Tensor) -> None:
    check_matrix(point_count, p.coef.shape[-1], p.coef.itemsize, "an array of values")


def _need_own_arithmetic(args: Sequence[object]) -> bool:
    """Return True if any argument must be evaluated with its own operators.

    Examples are masked arrays and quantities with units, which would lose information
    if they were converted to plain arrays.
    """
    return any(
        type(x) not in PLAIN_TYPES
        and (foreign.is_masked_array(x) or foreign.has_own_arithmetic(x))
        for x in args
    )


def _promote_arguments(
    p: TensorStorage, args: Sequence[ArrayLike]
) -> tuple[Tensor, list[Array], DType]:
    """Convert a multivariate polynomial and the points `args` to a common number type.

    `args` has the coordinates for each variable. Return `p` as a `Tensor` (its bases
    and coefficients), a list with an array for each item of `args`, and the dtype to
    which the values of `p` should be cast.
    """
    arrays = [as_operand(x, "x", p._coef) for x in args]
    (c, *points), dtype, eps = promote(p._coef, *arrays)
    return p._tensor(c, eps), points, dtype


def call(p: TensorStorage, args: Sequence[ArrayLike]) -> FieldValue:
    """Return ``p(*args)``, the values at the points with coordinates `args`.

    `args` has a number or an array for each variable. The result has their broadcast
    shape, followed by the value axes of `p`.
    """
    _check_arguments(p, args)
    if _need_own_arithmetic(args):
        return _by_own_arithmetic(p, args)
    tensor, points, dtype = _promote_arguments(p, args)
    if len({x.shape for x in points}) > 1:
        points = broadcast_points(points)
    _check_result_size(points[0].size, tensor)
    values = at_points(tensor, [x.reshape(-1) for x in points])
    return to_result_dtype(values, dtype).reshape(points[0].shape + p._value_shape)[()]


def broadcast_points(points: Sequence[Array]) -> list[Array]:
    """Broadcast arrays of coordinates to one shape, or raise a helpful ValueError."""
    try:
        return [*np.broadcast_arrays(*points)]
    except ValueError:
        shapes = " and ".join(str(x.shape) for x in points)
        raise ValueError(
            f"points of shapes {shapes} do not broadcast. For every combination of "
            "the coordinates, use grid to evaluate or fit_grid to fit"
        ) from None


def grid(p: TensorStorage, args: Sequence[ArrayLike]) -> FieldValue:
    """Evaluate `p` at every combination of the coordinates in `args`.

    `args` has a number or an array for each variable. The result has the axes of each
    argument in turn, followed by the value axes of `p`.
    """
    _check_arguments(p, args)
    if _need_own_arithmetic(args):
        # Give each argument an axis of length 1 for every axis of the later arguments.
        # Broadcasting then forms all the combinations.
        later_ndims = np.cumsum([0, *map(ndim, args[:0:-1])])[::-1]
        open_grid = [
            np.asanyarray(x)[(..., *[None] * count)]
            for x, count in zip(args, later_ndims, strict=True)
        ]
        return _by_own_arithmetic(p, open_grid)
    tensor, axes, dtype = _promote_arguments(p, args)
    grid_shape = sum((x.shape for x in axes), ())
    _check_result_size(math.prod(grid_shape), tensor)
    values = on_grid(tensor, [x.ravel() for x in axes])
    return to_result_dtype(values, dtype).reshape(grid_shape + p._value_shape)[()]


def _by_own_arithmetic(p: TensorStorage, args: Sequence[ArrayLike]) -> FieldValue:
    """Evaluate ``p(*args)`` with the operators of the arguments' own types.

    The basis functions of each variable are evaluated at its argument, multiplied by
    the coefficients and summed. This preserves masks and units.
    """
    total = p._coef
    for axis, (variable, x) in enumerate(zip(p._variables, args, strict=True)):
        identity = field_of(p._coef).eye(p._lengths[axis])
        basis_values = variable.polynomial(identity)(x)
        # The axes of the later variables and the value axes follow the summed axis.
        later_axes = len(args) - 1 - axis + len(p._value_shape)
        aligned = basis_values[(..., *[None] * later_axes)]
        total = (total * aligned).sum(axis=-1 - later_axes)
    return total
