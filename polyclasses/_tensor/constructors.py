"""The class methods `variables`, `fit`, `fit_grid` and `interpolate`.

These functions check the arguments of the `TensorPolynomial` methods, where they are
documented, and choose the bases. The numerical work is in `approximation.py`.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from .._algorithms.interpolation import sample_points
from .._bases.basis import converted_degree
from .._bases.frame import IDENTITY
from .._bases.series import Series
from .._classes import fitting
from .._classes.arguments import Shape, flattened
from .._classes.constructors import default_field
from .._numbers.arrays import all_finite
from .._numbers.fields import DOUBLE, EPS, Array, common_field
from .._numbers.inputs import as_numbers, as_vector, integers_to_float
from .._numbers.promotion import to_working_type
from .._typing import ArrayLike, Degrees, SequenceLike
from . import approximation
from .points import broadcast_points
from .state import TensorStorage
from .tensor import Tensor, check_degrees
from .variables import (
    Box,
    Kinds,
    Variable,
    as_degrees,
    as_variables,
    count_variables,
    kinds_and_domains,
    make_variable,
)

Polynomial = TypeVar("Polynomial", bound=TensorStorage)


def coordinates(
    cls: type[Polynomial], kind: Kinds, domain: Box | None
) -> tuple[Polynomial, ...]:
    """Return the coordinate functions x, y, ..., as polynomials of class `cls`.

    `kind` and `domain` give the univariate class (or a polynomial whose basis is used)
    and the interval, either once or for each variable.
    """
    variables = as_variables(kind, domain, count_variables(kind, domain))
    field = common_field(*[default_field(v.basis) for v in variables])
    results = []
    for linear_axis in range(len(variables)):
        # A coordinate is the product of x in one variable and 1 in all the others.
        factors = []
        for axis, (_, basis, _) in enumerate(variables):
            one = Series(basis.for_lower_degree(0), field.full((1, 1), 1), 0)
            degree = int(axis == linear_axis)
            basis.validate_degree(converted_degree(basis, degree))
            factor = basis.linear_series(IDENTITY, field) if degree else one
            factors.append(basis.represent(factor))
        c = functools.reduce(np.multiply.outer, [p.coef[:, 0] for p in factors])
        coordinate = Tensor(tuple(p.basis for p in factors), c[..., None], 0)
        results.append(cls._wrap(variables, coordinate, c.dtype, ()))
    return tuple(results)


def _as_list(points: object, name: str) -> list[Any]:
    if not np.iterable(points):
        raise TypeError(f"{name} must have an array for each variable, as in (x, y)")
    return [*points]


def _variables_for_fit(
    points: Sequence[Array],
    deg: Degrees,
    kind: Kinds,
    domain: Box | None,
    components: int,
) -> tuple[list[Variable], list[int]]:
    """Return a list of the variables of a fit, and a list of their degrees.

    A `Variable` holds a univariate class, a basis and a symbol. `deg`, `kind` and
    `domain` give the degree, the basis and the interval, either once or for each
    variable. A kind is a univariate class, or a polynomial whose basis is used.
    `points` has a vector of coordinates for each variable, whose span is the default
    domain for a class.

    Raise ValueError if the degrees, or the coefficients for `components` data sets,
    would exceed `polyclasses.limits`.
    """
    pairs = kinds_and_domains(kind, domain, len(points))
    degrees = as_degrees(deg, len(points))
    check_degrees(degrees, components)
    variables = [make_variable(*pair, x) for pair, x in zip(pairs, points, strict=True)]
    for variable, degree in zip(variables, degrees, strict=True):
        variable.basis.validate_degree(degree)
    return variables, degrees


def _one_row_per_point(array: ArrayLike, shape: Shape, name: str) -> Array:
    """Return `array` with its leading axes, which must have `shape`, merged into one.

    A masked array keeps its mask. `name` identifies the array in the error message.
    """
    array = np.asanyarray(array)
    if array.shape[: len(shape)] != shape:
        raise ValueError(
            f"the shape of {name} must start with the shape of the points, {shape}, "
            f"but is {array.shape}"
        )
    return array.reshape(math.prod(shape), *array.shape[len(shape) :])


def fit(
    cls: type[Polynomial],
    points: SequenceLike,
    values: ArrayLike,
    w: ArrayLike | None,
    deg: Degrees,
    kind: Kinds,
    domain: Box | None,
    total: bool,
) -> Polynomial:
    """Return the least-squares fit to scattered data, as a polynomial of class `cls`.

    `points` is (x, y, ...), `values` holds the data at those points, and the weights
    `w` multiply the residuals. `deg`, `kind` and `domain` give the degree, the basis
    and the interval, either once or for each variable. A kind is a univariate class, or
    a polynomial whose basis is used. If `total` is true, the total degree is also
    limited to the largest item of `deg`.
    """
    arrays = [*map(np.asanyarray, _as_list(points, "points"))]
    shape = broadcast_points(arrays)[0].shape if arrays else ()
    data_shape = np.shape(values)  # type: ignore[arg-type, type-var]
    if data_shape[: len(shape)] != shape and data_shape[:1] == (len(arrays),):
        raise ValueError(
            "points must have an array for each variable, as in (x, y), and not a row "
            "for each point: pass its transpose"
        )
    # Multiplying by ones broadcasts an array without losing its mask.
    ones = np.ones(shape, np.int8)
    vectors = [_one_row_per_point(ones * x, shape, "points") for x in arrays]
    w = None if w is None else _one_row_per_point(w, shape, "w")
    rows = _one_row_per_point(values, shape, "values")
    used_points, y, w, domain_points = fitting.select_rows(vectors, rows, w)

    value_shape = y.shape[1:]
    variables, degrees = _variables_for_fit(
        domain_points, deg, kind, domain, math.prod(value_shape)
    )
    bases = [v.basis for v in variables]
    p, has_full_rank = approximation.fit(
        bases, degrees, used_points, flattened(y), w, total
    )
    if not has_full_rank:
        fitting.warn_rank_deficient()
    return cls._wrap(variables, p, p.coef.dtype, value_shape)


def fit_grid(
    cls: type[Polynomial],
    axes: SequenceLike,
    values: ArrayLike,
    deg: Degrees,
    kind: Kinds,
    domain: Box | None,
) -> Polynomial:
    """Return the least-squares fit to data on a grid, as a polynomial of class `cls`.

    `axes` is (x, y, ...), and ``values[i, j, ...]`` belongs to the point (x[i], y[j],
    ...). `deg`, `kind` and `domain` give the degree, the basis and the interval, either
    once or for each variable. A kind is a univariate class, or a polynomial whose basis
    is used.
    """
    given_axes = _as_list(axes, "axes")
    points = [DOUBLE.array(as_vector(x, "each of axes")) for x in given_axes]
    if not all(map(all_finite, points)):
        raise ValueError("axes must be finite")
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise ValueError(
            "fit_grid needs a value at every point of the grid. For data with masked "
            "values, use fit, which skips them"
        )
    y = DOUBLE.array(as_numbers(values, "values"))
    grid_shape = tuple(map(len, points))
    value_shape = _one_row_per_point(y, grid_shape, "values").shape[1:]

    variables, degrees = _variables_for_fit(
        points, deg, kind, domain, math.prod(value_shape)
    )
    data = Tensor(tuple(v.basis for v in variables), y.reshape(*grid_shape, -1), EPS)
    p, has_full_rank = approximation.fit_grid(data, degrees, points)
    if not has_full_rank:
        fitting.warn_rank_deficient()
    return cls._wrap(variables, p, p.coef.dtype, value_shape)


def interpolate(
    cls: type[Polynomial],
    func: Callable[..., ArrayLike],
    deg: Degrees,
    kind: Kinds,
    domain: Box | None,
) -> Polynomial:
    """Return the polynomial of class `cls` that interpolates `func` on a grid.

    ``func(x, y, ...)`` is called once, with arrays that broadcast to a grid of degree +
    1 points in each variable. `deg`, `kind` and `domain` give the degree, the basis and
    the interval, either once or for each variable. A kind is a univariate class, or a
    polynomial whose basis is used.
    """
    count = count_variables(kind, domain, deg, func)
    variables, degrees = as_variables(kind, domain, count), as_degrees(deg, count)
    check_degrees(degrees)
    axes = [sample_points(v.basis, n) for v, n in zip(variables, degrees, strict=True)]
    grid = np.meshgrid(*axes, indexing="ij", sparse=True)
    samples = as_numbers(func(*grid), "the values of func")

    # A function that ignores some variables returns axes of length 1, or a scalar.
    samples = samples if samples.ndim else samples.reshape([1] * count)
    grid_shape, value_shape = tuple(map(len, axes)), samples.shape[count:]
    if samples.ndim < count or any(
        length not in (1, expected)
        for length, expected in zip(samples.shape, grid_shape, strict=False)
    ):
        raise ValueError(
            f"func must return values on a grid of shape {grid_shape}, followed by any "
            f"value axes, not an array of shape {samples.shape}"
        )
    check_degrees(degrees, math.prod(value_shape), samples.itemsize)
    values, dtype, eps = to_working_type(integers_to_float(samples, axes[0]))
    values = np.broadcast_to(values, grid_shape + value_shape).reshape(*grid_shape, -1)

    data = Tensor(tuple(v.basis for v in variables), values, eps)
    interpolant = approximation.interpolate(data, axes)
    return cls._wrap(variables, interpolant, dtype, value_shape)
