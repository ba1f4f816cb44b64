"""Values at scattered points, and on a grid."""

import math
from collections.abc import Sequence

import numpy as np

from .._algorithms.evaluation import evaluate
from .._bases.series import Series
from .._numbers.arrays import all_finite, chunks
from .._numbers.fields import Array
from .._warnings import first_warning_only
from .tensor import Tensor

# From this many points on, products with Vandermonde matrices save time.
_MANY = 16


def on_grid(p: Tensor, axes: Sequence[Array]) -> Array:
    """With an axis for each vector of points, and one for the entries."""

    def values(axis: int, series: Series) -> Series:
        return series.with_coef(evaluate(series, axes[axis][:, None]))

    with first_warning_only():
        return p.mapped(values).coef


def at_points(p: Tensor, points: Sequence[Array]) -> Array:
    """A row for each point, from a vector for each variable."""
    if len(points[0]) == 1:
        return _nested(p, points)
    dtype, row = np.result_type(p.coef, *points), p.coef.size // len(p.coef)
    values = np.empty((len(points[0]), p.coef.shape[-1]), dtype)
    doubtful = np.arange(len(values))
    plain = p.coef.dtype.kind != "O" and all(basis.stable for basis in p.bases)
    if plain and len(values) >= _MANY:
        for part in chunks(len(values), max(row, len(p.coef)) // 2):
            values[part] = _by_vandermonde(p, [x[part] for x in points])
        if all(map(all_finite, [values, *points])):
            return values
        are_finite = np.isfinite(np.column_stack([values, *points])).all(axis=1)
        doubtful = np.flatnonzero(~are_finite)
    with first_warning_only():
        for part in chunks(len(doubtful), row):
            values[doubtful[part]] = _nested(p, [x[doubtful[part]] for x in points])
    return values


@np.errstate(all="ignore")
def _by_vandermonde(p: Tensor, points: Sequence[Array]) -> Array:
    first, *others = (
        basis.vandermonde(x, degree)
        for basis, x, degree in zip(p.bases, points, p.degrees, strict=True)
    )
    values = p.along(0).coef.T @ first
    for functions in others:
        rows = values.reshape(len(functions), -1, len(points[0]))
        values = np.einsum("jep,jp->ep", rows, functions)
    return values.T


def _nested(p: Tensor, points: Sequence[Array]) -> Array:
    """After the first variable, each point has a series of its own."""
    count, shape = len(points[0]), p.coef.shape
    values = evaluate(p.along(0), points[0][:, None])
    for axis in range(1, len(points)):
        rest = math.prod(shape[axis + 1 :])
        by_degree = values.reshape(count, shape[axis], rest).swapaxes(0, 1)
        c = by_degree.reshape(shape[axis], -1)
        x = points[axis].repeat(rest)[None]
        values = evaluate(Series(p.bases[axis], c, p.eps), x)
    return values.reshape(count, shape[-1])
