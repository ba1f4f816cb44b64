"""Greedy choices among points: the Leja order, and elimination with pivoting."""

from typing import Any

import numpy as np

from .._numbers.double_double import DoubleDouble, leading_part
from .._numbers.fields import Array
from .dispatch import kernel

#: Once a degree k fits, elimination goes on to 2 k plus this, to see a plateau.
FURTHER = 8

#: Added to each score, so that underflow never makes a free point look taken
LEAST_SCORE = 1e-300

# Scores this close are a tie, so that rounding does not decide between mirror images.
_TIE = 1e-9


@kernel(quiet=True)
def _leja(points: Array, score: Array, out: Array) -> None:
    """Indices of points, each with the highest score when it is taken.

    Taking a point multiplies every score by the distance to it, which must be at
    most 1 (Reichel 1990). Negative scores are never taken. The first of nearly equal
    scores wins.
    """
    score = score.copy()
    for k in range(len(out)):
        best = score.max()
        out[k] = j = np.argmax(score >= best * (1 - _TIE))
        score[j] = -1
        free = score >= 0
        score[free] = (
            score[free] / best * np.abs(points[free] - points[j]) + LEAST_SCORE
        )


def leja(points: Array, score: Array, count: int) -> Array:
    return _leja.run(count, points, score).real.astype(np.intp)


def _eliminate_entry(
    parts: Array, x: Array, weights: Array, limit: float, out: Array
) -> None:
    """Interpolate at more and more of the points x: each pivot, and the misfit left.

    This is Gaussian elimination with partial pivoting on a weighted Vandermonde
    matrix in Newton's form, so the pivots are weighted Leja points. Doubles are
    worked on as double-doubles. It stops at about twice the first degree whose
    weighted misfit is within `limit`, and the later ones are infinite.
    """
    wide: Any = DoubleDouble if parts.dtype == np.float64 else np.array
    residuals, points = [wide(part) for part in parts], wide(x)
    omega, weights = wide(x * 0 + 1), weights.copy()
    out[0], out[1] = 0, np.inf
    last = out.shape[1] - 1
    for k in range(last + 1):
        scores = np.abs(leading_part(omega)) * weights
        p = int(scores.argmax())
        if k > last or not scores[p] > 0:
            break
        weights[p] *= 0
        residuals = [r - omega * (r[p] / omega[p]) for r in residuals]
        misfit = max((np.abs(leading_part(r)) * weights).max() for r in residuals)
        out[:, k] = p, misfit if misfit == misfit else np.inf
        if misfit <= limit:
            last = min(last, 2 * k + FURTHER)
        omega = omega * (1 / scores[p]) * (points - points[p])


@kernel(0, 2, quiet=True)
def _eliminate(
    parts: Array, x: Array, weights: Array, limit: float, out: Array
) -> None:
    for k in range(out.shape[-1]):
        _eliminate_entry(parts[..., k], x, weights[:, k], limit, out[..., k])


def eliminate(
    parts: Array, x: Array, weights: Array, limit: float, steps: int
) -> tuple[Array, Array]:
    """`parts` has the real and the imaginary parts of the values, or the real alone."""
    order, misfits = _eliminate.run((2, steps), parts, x, weights, limit)
    return order.astype(np.intp), misfits.astype(float)
