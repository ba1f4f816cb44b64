"""Kernels that select points greedily: Leja ordering, and pivoted interpolation."""

from typing import Any

import numpy as np

from .._numbers.double_double import DoubleDouble, leading_part
from .._numbers.fields import Array
from .dispatch import kernel

#: Once degree k fits the data, `eliminate` continues up to degree 2 k plus this number,
#: so that the caller can see whether the residual has levelled off.
EXTRA_DEGREES = 8

#: This is added to each Leja score, so that the score of a point that is still
#: available never underflows to zero.
MIN_SCORE = 1e-300

# Scores within this relative distance count as equal, so that rounding errors do not
# decide between two symmetric points.
_TIE_TOLERANCE = 1e-9


@kernel(quiet=True)
def _leja(points: Array, score: Array, out: Array) -> None:
    score = score.copy()
    for k in range(len(out)):
        best = score.max()
        out[k] = j = np.argmax(score >= best * (1 - _TIE_TOLERANCE))
        score[j] = -1
        available = score >= 0
        distances = np.abs(points[available] - points[j])
        score[available] = score[available] / best * distances + MIN_SCORE


def leja(points: Array, score: Array, count: int) -> Array:
    """Return the indices of `count` of the `points`, chosen greedily in Leja order.

    `points` and their initial `score` are vectors of equal length. Each step takes the
    point with the highest score, and multiplies every other score by the distance to
    that point (L. Reichel, "Newton interpolation at Leja points", BIT 30, 1990).

    The points must be scaled so that no distance exceeds 1. A point with a negative
    score is never taken. Among nearly equal scores, the first is taken.
    """
    return _leja.run(count, points, score).real.astype(np.intp)


def _eliminate_component(
    parts: Array, x: Array, weights: Array, limit: float, out: Array
) -> None:
    """Interpolate one set of data at more and more points, in weighted Leja order.

    `parts` has shape (1 or 2, n), with the real and any imaginary parts of the data.
    The points `x` and the `weights` of the data have shape (n,). Once the residual at
    some degree k is at most `limit`, the loop ends after degree ``2 * k + 8``.

    `out` has shape (2, steps). Row 0 receives the index of the point that is added at
    each degree, and row 1 the largest weighted residual of that interpolant.
    """
    to_working: Any = DoubleDouble if parts.dtype == np.float64 else np.array
    residuals, points = [to_working(part) for part in parts], to_working(x)
    # `newton` holds the values of the Newton basis polynomial of degree k, rescaled.
    newton, weights = to_working(x * 0 + 1), weights.copy()
    out[0], out[1] = 0, np.inf
    last_degree = out.shape[1] - 1
    for k in range(last_degree + 1):
        scores = np.abs(leading_part(newton)) * weights
        pivot = int(scores.argmax())
        if k > last_degree or not scores[pivot] > 0:
            break
        weights[pivot] *= 0  # Multiplying keeps the number type of an object array.
        residuals = [r - newton * (r[pivot] / newton[pivot]) for r in residuals]
        weighted_residuals = (np.abs(leading_part(r)) * weights for r in residuals)
        residual_norm = max(r.max() for r in weighted_residuals)
        is_nan = residual_norm != residual_norm
        out[:, k] = pivot, np.inf if is_nan else residual_norm
        if residual_norm <= limit:
            last_degree = min(last_degree, 2 * k + EXTRA_DEGREES)
        newton = newton * (1 / scores[pivot]) * (points - points[pivot])


@kernel(0, 2, quiet=True)
def _eliminate(
    parts: Array, x: Array, weights: Array, limit: float, out: Array
) -> None:
    for k in range(out.shape[-1]):
        _eliminate_component(parts[..., k], x, weights[:, k], limit, out[..., k])


def eliminate(
    parts: Array, x: Array, weights: Array, limit: float, steps: int
) -> tuple[Array, Array]:
    """Interpolate data at more and more points, and return (indices, residuals).

    This is Gaussian elimination with partial pivoting on a weighted Vandermonde matrix
    in Newton form, so the chosen points are weighted Leja points. Data in float64 are
    processed in double-double.

    Parameters
    ----------
    parts : ndarray, shape (1 or 2, n, components)
        The real parts of the data, followed by the imaginary parts if there are any.
    x : ndarray, shape (n,)
        The points at which the data are given.
    weights : ndarray, shape (n, components)
        The weight of each data value.
    limit : float
        Once the residual at some degree k is at most `limit`, elimination stops after
        degree ``2 * k + 8``, which shows whether the residual has levelled off.
    steps : int
        The maximum number of points to choose.

    Returns
    -------
    indices : ndarray of int, shape (steps, components)
        The indices of the chosen points, in order. Unused rows are 0.
    residuals : ndarray of float, shape (steps, components)
        Row k is the largest weighted residual of the polynomial of degree k that
        interpolates at the first k + 1 chosen points. Unused rows are infinite.
    """
    indices, residuals = _eliminate.run((2, steps), parts, x, weights, limit)
    return indices.astype(np.intp), residuals.astype(float)
