"""Polynomials in several variables that are made from something but coefficients."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from .._algorithms.conversion import converted_degree
from .._algorithms.interpolation import sample_points
from .._bases.frame import IDENTITY
from .._bases.series import Series
from .._classes import fitting
from .._classes.arguments import Shape, flattened
from .._classes.constructors import default_field
from .._numbers.arrays import all_finite
from .._numbers.fields import DOUBLE, EPS, Array, Numbers, common_field
from .._numbers.inputs import as_numbers, as_vector, integers_to_float
from .._numbers.promotion import to_working_type
from . import approximation
from .points import broadcast_points
from .state import TensorStorage
from .tensor import Tensor, check_degrees
from .variables import (
    Degrees,
    Kinds,
    Variable,
    as_degrees,
    as_variables,
    count_of,
    entries,
    variable,
)

Polynomial = TypeVar("Polynomial", bound=TensorStorage)


def coordinates(
    cls: type[Polynomial], kind: Kinds, domain: Numbers
) -> tuple[Polynomial, ...]:
    variables = as_variables(kind, domain, count_of(kind, domain))
    field = common_field(*[default_field(v.basis) for v in variables])
    results = []
    for own in range(len(variables)):
        factors = []
        for axis, (_, basis, _) in enumerate(variables):
            one = Series(basis.for_lower_degree(0), field.full((1, 1), 1), 0)
            degree = int(axis == own)
            basis.validate_degree(converted_degree(basis, degree))
            factor = basis.linear_series(IDENTITY, field) if degree else one
            factors.append(basis.represent(factor))
        c = functools.reduce(np.multiply.outer, [p.coef[:, 0] for p in factors])
        p = Tensor(tuple(p.basis for p in factors), c[..., None], 0)
        results.append(cls._wrap(variables, p, c.dtype, ()))
    return tuple(results)


def _as_list(points: Numbers, name: str) -> list[Numbers]:
    if not np.iterable(points):
        raise TypeError(f"{name} must have an array for each variable, as in (x, y)")
    return [*points]


def _around(
    points: Sequence[Array], deg: Degrees, kind: Kinds, domain: Numbers, count: int
) -> tuple[list[Variable], list[int]]:
    """The variables and the degrees of a fit, to that many entries."""
    pairs, degrees = entries(kind, domain, len(points)), as_degrees(deg, len(points))
    check_degrees(degrees, count)
    variables = [variable(*pair, x) for pair, x in zip(pairs, points, strict=True)]
    for (_, basis, _), degree in zip(variables, degrees, strict=True):
        basis.validate_degree(degree)
    return variables, degrees


def _fitted(
    cls: type[Polynomial],
    variables: Sequence[Variable],
    found: tuple[Tensor, bool],
    shape: Shape,
) -> Polynomial:
    p, is_determined = found
    if not is_determined:
        fitting.warn_of_rank()
    return cls._wrap(variables, p, p.coef.dtype, shape)


def _as_rows(array: Numbers, shape: Shape, name: str) -> Array:
    """With the axes of the points as one. A mask stays."""
    array = np.asanyarray(array)
    if array.shape[: len(shape)] != shape:
        raise ValueError(
            f"the shape of {name} must start with that of the points, {shape}, but is "
            f"{array.shape}"
        )
    return array.reshape(math.prod(shape), *array.shape[len(shape) :])


def fit(
    cls: type[Polynomial],
    data: tuple[Numbers, Numbers, Numbers],
    deg: Degrees,
    kind: Kinds,
    domain: Numbers,
    total: bool,
) -> Polynomial:
    """`data` are the points, the values and the weights."""
    given, values, w = [*map(np.asanyarray, _as_list(data[0], "points"))], *data[1:]
    shape = broadcast_points(given)[0].shape if given else ()
    sizes = np.shape(values)
    if sizes[: len(shape)] != shape and sizes[:1] == (len(given),):
        raise ValueError(
            "points must have an array for each variable, as in (x, y), and not a row "
            "for each point: pass its transpose"
        )
    columns = [_as_rows(np.ones(shape, np.int8) * x, shape, "points") for x in given]
    w = None if w is None else _as_rows(w, shape, "w")
    rows = _as_rows(values, shape, "values")
    points, y, w, spanned = fitting.used_rows(columns, rows, w)
    variables, degrees = _around(spanned, deg, kind, domain, math.prod(y.shape[1:]))
    bases = [v.basis for v in variables]
    found = approximation.fit(bases, degrees, points, flattened(y), w, total)
    return _fitted(cls, variables, found, y.shape[1:])


def fit_grid(
    cls: type[Polynomial],
    axes: Numbers,
    values: Numbers,
    deg: Degrees,
    kind: Kinds,
    domain: Numbers,
) -> Polynomial:
    points = [
        DOUBLE.array(as_vector(x, "each of axes")) for x in _as_list(axes, "axes")
    ]
    if not all(map(all_finite, points)):
        raise ValueError("axes must be finite")
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise ValueError(
            "a grid with masked values is not whole: use fit, which skips them"
        )
    y, sizes = DOUBLE.array(as_numbers(values, "values")), tuple(map(len, points))
    rows = _as_rows(y, sizes, "values")
    variables, degrees = _around(points, deg, kind, domain, math.prod(rows.shape[1:]))
    data = Tensor(tuple(v.basis for v in variables), y.reshape(*sizes, -1), EPS)
    found = approximation.fit_grid(data, degrees, points)
    return _fitted(cls, variables, found, rows.shape[1:])


def interpolate(
    cls: type[Polynomial],
    func: Callable[..., Numbers],
    deg: Degrees,
    kind: Kinds,
    domain: Numbers,
) -> Polynomial:
    count = count_of(kind, domain, deg, func)
    variables, degrees = as_variables(kind, domain, count), as_degrees(deg, count)
    check_degrees(degrees)
    axes = [sample_points(v.basis, n) for v, n in zip(variables, degrees, strict=True)]
    grid = np.meshgrid(*axes, indexing="ij", sparse=True)
    given = as_numbers(func(*grid), "the values of func")
    given = given if given.ndim else given.reshape([1] * count)
    sizes, shape = tuple(map(len, axes)), given.shape[count:]
    if given.ndim < count or any(
        n not in (1, size) for n, size in zip(given.shape, sizes, strict=False)
    ):
        raise ValueError(
            f"func must give values on a grid of shape {sizes}, with any further axes "
            f"after those, not an array of shape {given.shape}"
        )
    check_degrees(degrees, math.prod(shape), given.itemsize)
    values, dtype, eps = to_working_type(integers_to_float(given, axes[0]))
    values = np.broadcast_to(values, sizes + shape).reshape(*sizes, -1)
    data = Tensor(tuple(v.basis for v in variables), values, eps)
    return cls._wrap(variables, approximation.interpolate(data, axes), dtype, shape)
