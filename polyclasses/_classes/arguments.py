"""Checks and conversions of the arguments that several methods share.

The first axis of a coefficient array is the degree axis. The others are the value axes,
which a scalar polynomial does not have.
"""

import math
from collections.abc import Mapping
from typing import SupportsFloat

import numpy as np
from numpy.polynomial._polybase import ABCPolyBase

from .._bases.frame import Frame
from .._bases.series import Series
from .._limits import check_matrix
from .._numbers.arrays import is_complex
from .._numbers.fields import DOUBLE, Array, DType, Scalar, field_of
from .._numbers.inputs import (
    as_numbers,
    as_numbers_like,
    as_point,
    as_reals,
    as_unmasked,
    ndim,
)
from .._numbers.promotion import promote
from .._typing import Number

__all__ = [
    "ABCPolyBase",
    "Shape",
    "as_coefficients",
    "as_interval",
    "as_symbol",
    "as_tolerances",
    "broadcast",
    "check_size",
    "flattened",
    "promote_with_points",
]

#: The shape of a polynomial's value at one point, which is ``coef.shape[1:]``
Shape = tuple[int, ...]


def as_coefficients(values: object, name: str = "coef") -> Array:
    """Return `values` as a new, non-empty array of numbers with at least one axis.

    Integers are not converted to floats. `name` is the argument's name in error
    messages.
    """
    if ABCPolyBase in type(values).__mro__:
        raise TypeError(
            f"{name} must be a sequence of numbers, not a polynomial: pass its .coef, "
            "or use cast to change its basis"
        )
    array = as_unmasked(values, name)
    if not len(array):
        # The message starts with NumPy's words, which existing programs may match.
        raise ValueError(
            f"Coefficient array is empty: {name} needs at least one number"
        )
    return array


def as_symbol(symbol: str) -> str:
    """Return `symbol`, or raise TypeError or ValueError if it is not an identifier."""
    if not isinstance(symbol, str):
        raise TypeError(f"symbol must be a string, not {symbol!r}")
    if not symbol.isidentifier():
        raise ValueError(f"symbol must be a valid Python identifier, not {symbol!r}")
    return symbol


def as_tolerances(tol: object, shape: Shape) -> Array:
    """Return a float64 vector with one tolerance for each component.

    `tol` is a number or an array, and must be finite and non-negative. It is broadcast
    to `shape`, the shape of a polynomial's value at one point, and then flattened.
    """
    given = DOUBLE.array(as_numbers(tol, "tol"))
    if given.dtype.kind == "c" or not ((given >= 0) & (given < np.inf)).all():
        raise ValueError(f"tol must be finite and non-negative, not {tol!r}")
    result = np.empty(shape)
    try:
        result[...] = given
    except ValueError:
        raise ValueError(
            f"tol has shape {given.shape}, which does not broadcast to {shape}"
        ) from None
    return result.ravel()


def flattened(coef: Array) -> Array:
    """Reshape coefficients to (degree + 1, components), the layout of a `Series`."""
    return coef.reshape(len(coef), -1)


def check_size(rows: int, shape: Shape, itemsize: int = 8) -> None:
    """Raise ValueError if an array of shape ``(rows, *shape)`` would be too large.

    The limit is ``limits.max_matrix_bytes``, and an element takes `itemsize` bytes. A
    scalar polynomial, whose `shape` is empty, is not checked here, because
    ``limits.max_degree`` limits its size.
    """
    if shape:
        check_matrix(rows, math.prod(shape), itemsize, "an array-valued result")


def broadcast(c: Array, d: Array) -> tuple[Array, Array, Shape]:
    """Broadcast two arrays over all their axes but the first, and flatten those axes.

    The first axes of `c` and `d` may differ in length. Return ``(c, d, shape)``, where
    `shape` is the broadcast shape of the other axes. The new arrays have the shapes
    (len(c), prod(shape)) and (len(d), prod(shape)).
    """
    if c.ndim == d.ndim == 1:
        return c[:, None], d[:, None], ()
    shape = c.shape[1:]
    if d.shape[1:] != shape:
        try:
            shape = np.broadcast_shapes(shape, d.shape[1:])
        except ValueError:
            raise ValueError(
                f"values of shapes {shape} and {d.shape[1:]} do not broadcast together"
            ) from None
        check_size(max(len(c), len(d)), shape, max(c.itemsize, d.itemsize))
        c, d = _broadcast_values(c, shape), _broadcast_values(d, shape)
    return flattened(c), flattened(d), shape


def _broadcast_values(c: Array, shape: Shape) -> Array:
    """Return a contiguous array in which each ``c[j]`` is broadcast to `shape`."""
    new_axes = [1] * (len(shape) + 1 - c.ndim)
    c = c.reshape(len(c), *new_axes, *c.shape[1:])
    return np.ascontiguousarray(np.broadcast_to(c, (len(c), *shape)))


def promote_with_points(
    c: Array, points: Mapping[str, Number], *values: Array | complex
) -> tuple[list[Array], DType, Scalar]:
    """Convert coefficients, values of x and other numbers to one working type.

    `points` maps the name of each argument that is a single x, such as a bound of
    integration, to its value. A float point does not affect the type, so exact
    coefficients `c` stay exact. `values` are further numbers or arrays, such as
    integration constants, which do affect the type.

    Return ``(arrays, dtype, eps)``. The list `arrays` holds `c`, then each point with
    shape (1, 1), and then the `values`. `dtype` is the dtype for the result, and `eps`
    is the relative rounding error of the inputs.
    """
    arrays = [
        as_numbers_like(c, as_point(point), name) for name, point in points.items()
    ]
    for name, array in zip(points, arrays, strict=True):
        if array.ndim:
            raise ValueError(f"{name} must be one number, not an array")
    # The integer 0 stands in for each float point, because it affects no promotion.
    stand_ins = [0 if array.dtype.kind == "f" else array for array in arrays]
    (c, *promoted), dtype, eps = promote(c, *stand_ins, *values)
    for k, array in enumerate(arrays):
        point = field_of(c).array(array) if array.dtype.kind == "f" else promoted[k]
        promoted[k] = point.reshape(1, 1)
    return [c + 0j if dtype.kind == "c" else c, *promoted], dtype, eps


def as_interval(
    p: Series, a: SupportsFloat | None, b: SupportsFloat | None
) -> tuple[float, float]:
    """Return the ends ``(a, b)`` of an interval of x, as floats.

    An end that is None defaults to the lower or upper end of the domain of `p`. Raise
    TypeError if `p` or its domain is complex, and ValueError unless the ends are single
    numbers with ``a <= b``.
    """
    frame: Frame = p.basis.frame
    if is_complex(p.coef) or frame.complex:
        raise TypeError(
            "the coefficients and the domain must be real, not complex: use p.real or "
            "p.imag, or p.roots() for complex roots"
        )
    ends = []
    for name, end, default in zip("ab", (a, b), frame.interval, strict=True):
        if end is not None and ndim(end):
            raise ValueError(f"{name} must be one number, not an array")
        end = default if end is None else as_reals(as_point(end), name)[0]
        ends.append(DOUBLE.scalar(end))
    if not ends[0] <= ends[1]:
        message = f"the interval [{ends[0]}, {ends[1]}] is empty: a must not exceed b"
        if a is None or b is None:
            message += ". If a or b is not given, it is that end of the domain"
        raise ValueError(message)
    return float(ends[0]), float(ends[1])
