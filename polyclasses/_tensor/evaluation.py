"""Evaluation of a `Tensor` at scattered points and on a grid."""

import math
from collections.abc import Sequence

import numpy as np

from .._algorithms.evaluation import evaluate
from .._bases.series import Series
from .._numbers.arrays import all_finite, chunks
from .._numbers.fields import Array
from .._warnings import first_warning_only
from .tensor import Tensor

# From this many points on, products with Vandermonde matrices are the faster method.
_MIN_POINTS_FOR_VANDERMONDE = 16


def on_grid(p: Tensor, axes: Sequence[Array]) -> Array:
    """Evaluate `p` on the Cartesian product of the vectors `axes`, one per variable.

    The result has shape (len(axes[0]), len(axes[1]), ..., components).
    """

    def evaluate_axis(axis: int, series: Series) -> Series:
        # The values take the place of the coefficients along this axis.
        return series.with_coef(evaluate(series, axes[axis][:, None]))

    with first_warning_only():
        return p.map_axes(evaluate_axis).coef


def at_points(p: Tensor, points: Sequence[Array]) -> Array:
    """Evaluate `p` at scattered points, and return an array (points, components).

    `points` has a vector of coordinates for each variable, all of the same length.
    """
    if len(points[0]) == 1:
        return _by_univariate_evaluation(p, points)
    dtype = np.result_type(p.coef, *points)
    values = np.empty((len(points[0]), p.coef.shape[-1]), dtype)
    # After the sum over the first variable, each point needs this many partial sums.
    sums_per_point = p.coef.size // len(p.coef)
    pending = np.arange(len(values))
    suits_blas = p.coef.dtype.kind != "O" and all(basis.stable for basis in p.bases)
    if suits_blas and len(values) >= _MIN_POINTS_FOR_VANDERMONDE:
        for part in chunks(len(values), max(sums_per_point, len(p.coef)) // 2):
            values[part] = _by_vandermonde(p, [x[part] for x in points])
        if all(map(all_finite, [values, *points])):
            return values
        # Univariate evaluation can recover from an intermediate overflow, so it is
        # used again wherever a coordinate or a value is not finite.
        is_finite = np.isfinite(np.column_stack([values, *points])).all(axis=1)
        pending = np.flatnonzero(~is_finite)
    with first_warning_only():
        for part in chunks(len(pending), sums_per_point):
            rows = pending[part]
            values[rows] = _by_univariate_evaluation(p, [x[rows] for x in points])
    return values


@np.errstate(all="ignore")
def _by_vandermonde(p: Tensor, points: Sequence[Array]) -> Array:
    """Evaluate `p` at scattered points by products with Vandermonde matrices.

    `points` has a vector for each variable. The result has shape (points, components),
    and is not checked for overflow.
    """
    first, *others = (
        basis.vandermonde(x, degree)
        for basis, x, degree in zip(p.bases, points, p.degrees, strict=True)
    )
    sums = p.along(0).coef.T @ first
    for vandermonde in others:
        # j is the index in this variable, r the remaining indices, and p the point.
        by_degree = sums.reshape(len(vandermonde), -1, len(points[0]))
        sums = np.einsum("jrp,jp->rp", by_degree, vandermonde)
    return sums.T


def _by_univariate_evaluation(p: Tensor, points: Sequence[Array]) -> Array:
    """Evaluate `p` at scattered points by summing over one variable at a time.

    `points` has a vector for each variable. The result has shape (points, components).
    """
    count, shape = len(points[0]), p.coef.shape
    values = evaluate(p.along(0), points[0][:, None])
    for axis in range(1, len(points)):
        # Each point now has its own batch of series in this variable. They are all
        # evaluated at once, as components that each have a separate argument.
        series_per_point = math.prod(shape[axis + 1 :])
        by_degree = values.reshape(count, shape[axis], series_per_point).swapaxes(0, 1)
        c = by_degree.reshape(shape[axis], -1)
        x = points[axis].repeat(series_per_point)[None]
        values = evaluate(Series(p.bases[axis], c, p.eps), x)
    return values.reshape(count, shape[-1])
