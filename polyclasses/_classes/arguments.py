"""Checks of the arguments that several methods take."""

import math

import numpy as np
from numpy.polynomial._polybase import ABCPolyBase

from .._bases.frame import Frame
from .._bases.series import Series
from .._limits import check_matrix
from .._numbers.arrays import is_complex
from .._numbers.fields import DOUBLE, Array, DType, Numbers, Scalar, field_of
from .._numbers.inputs import (
    as_numbers,
    as_numbers_like,
    as_point,
    as_reals,
    as_unmasked,
)
from .._numbers.promotion import promote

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
    "with_places",
]

Shape = tuple[int, ...]


def as_coefficients(values: Numbers, name: str = "coef") -> Array:
    if ABCPolyBase in type(values).__mro__:
        raise TypeError(
            f"{name} must be a sequence of numbers, not a polynomial: pass its .coef, "
            "or use cast to change its basis"
        )
    array = as_unmasked(values, name)
    if not len(array):
        # It starts with NumPy's words, which programs look for.
        raise ValueError(
            f"Coefficient array is empty: {name} needs at least one number"
        )
    return array


def as_symbol(symbol: str) -> str:
    if not isinstance(symbol, str):
        raise TypeError(f"symbol must be a string, not {symbol!r}")
    if not symbol.isidentifier():
        raise ValueError(f"symbol must be a valid Python identifier, not {symbol!r}")
    return symbol


def as_tolerances(tol: Numbers, shape: Shape) -> Array:
    """A double for each entry."""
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
    """With the value axes as exactly one, which is how a `Series` has them."""
    return coef.reshape(len(coef), -1)


def check_size(rows: int, shape: Shape, itemsize: int = 8) -> None:
    """For an array-valued result. That of a scalar polynomial has `max_degree`."""
    if shape:
        check_matrix(rows, math.prod(shape), itemsize, "an array-valued result")


def broadcast(c: Array, d: Array) -> tuple[Array, Array, Shape]:
    """Two arrays, flattened to batches of the same entries, and their shape."""
    if c.ndim == d.ndim == 1:
        return c[:, None], d[:, None], ()
    shape = c.shape[1:]
    if d.shape[1:] != shape:
        try:
            shape = np.broadcast_shapes(shape, d.shape[1:])
        except ValueError:
            raise ValueError(
                f"values of shapes {shape} and {d.shape[1:]} do not broadcast"
            ) from None
        check_size(max(len(c), len(d)), shape, max(c.itemsize, d.itemsize))
        c, d = _spread(c, shape), _spread(d, shape)
    return flattened(c), flattened(d), shape


def _spread(c: Array, shape: Shape) -> Array:
    c = c.reshape(len(c), *[1] * (len(shape) + 1 - c.ndim), *c.shape[1:])
    return np.ascontiguousarray(np.broadcast_to(c, (len(c), *shape)))


def with_places(
    c: Array, places: dict[str, Scalar], *values: Array | complex
) -> tuple[list[Array], DType, Scalar]:
    """`unify` for coefficients, named places (each as a column of one) and values.

    A float place, like a node, does not make a result inexact.
    """
    arrays = [
        as_numbers_like(c, as_point(place), name) for name, place in places.items()
    ]
    for name, array in zip(places, arrays, strict=True):
        if array.ndim:
            raise ValueError(f"{name} must be one number")
    exact = [0 if array.dtype.kind == "f" else array for array in arrays]
    (c, *rest), dtype, eps = promote(c, *exact, *values)
    for k, array in enumerate(arrays):
        place = field_of(c).array(array) if array.dtype.kind == "f" else rest[k]
        rest[k] = place.reshape(1, 1)
    return [c + 0j if dtype.kind == "c" else c, *rest], dtype, eps


def as_interval(p: Series, a: Scalar, b: Scalar) -> tuple[float, float]:
    """The closed interval on which to look at a real polynomial."""
    frame: Frame = p.basis.frame
    if is_complex(p.coef) or frame.complex:
        raise TypeError(
            "the coefficients and the domain must be real, not complex: use p.real or "
            "p.imag, or p.roots() for complex roots"
        )
    ends = []
    for name, end, default in zip("ab", (a, b), frame.interval, strict=True):
        if end is not None and np.ndim(end):
            raise ValueError(f"{name} must be one number")
        end = default if end is None else as_reals(as_point(end), name)[0]
        ends.append(DOUBLE.scalar(end))
    if not ends[0] <= ends[1]:
        message = f"the interval [{ends[0]}, {ends[1]}] is empty: a must not exceed b"
        if a is None or b is None:
            message += ", and the default of each is an end of the domain"
        raise ValueError(message)
    return float(ends[0]), float(ends[1])
