"""Between a discrete measure and its Jacobi matrix, in both directions."""

import numpy as np

from .._fields import Array

_EPS = np.finfo(float).eps


def gauss_rule(diagonal: Array, off_diagonal: Array) -> tuple[Array, Array]:
    """The nodes and weights of a Jacobi matrix (Golub and Welsch)."""
    n = len(diagonal)
    centre = diagonal[0]
    shifted = diagonal - centre
    nodes, vectors = np.linalg.eigh(np.diag(shifted) + np.diag(off_diagonal, -1))
    weights = vectors[0] ** 2
    # Eigenvectors lose the tiny weights of the tails, and the Christoffel function
    # keeps them. Its recurrence can fail for a discrete measure, which shows as a
    # disagreement above the eigenvectors' own error.
    christoffel = _christoffel(shifted, off_diagonal, nodes)
    agree = np.abs(np.sqrt(christoffel) - np.abs(vectors[0])) <= 8 * n * _EPS
    weights[agree] = christoffel[agree]
    if not shifted.any():
        nodes, weights = (nodes - nodes[::-1]) / 2, weights + weights[::-1]
    return nodes + centre, weights / weights.sum()


def _christoffel(diagonal: Array, off_diagonal: Array, x: Array) -> Array:
    """1 / sum_j psi_j(x)**2, or 0 where the sum overflows."""
    last, older, total = np.ones_like(x), np.zeros_like(x), np.ones_like(x)
    coupling = 0.0
    with np.errstate(all="ignore"):
        for beta, alpha in zip(diagonal, off_diagonal, strict=False):
            last, older = ((x - beta) * last - coupling * older) / alpha, last
            total += last**2
            coupling = alpha
        return np.where(total < np.inf, 1 / total, 0.0)


def lanczos(points: Array, weights: Array, size: int) -> tuple[Array, Array]:
    """The leading `size` rows of the Jacobi matrix of a probability measure.

    Each new vector is orthogonalised twice against all earlier ones. Without
    that (the Stieltjes procedure) accuracy is lost as `size` nears the number of
    points.
    """
    centre = weights @ points
    scale = np.abs(points - centre).max() or 1.0
    x = (points - centre) / scale
    vectors = np.empty((size, len(x)))
    vectors[0] = np.sqrt(weights)
    off_diagonal = np.empty(size - 1)
    for j in range(1, size):
        new = x * vectors[j - 1]
        for _ in range(2):
            new -= (vectors[:j] @ new) @ vectors[:j]
        off_diagonal[j - 1] = np.linalg.norm(new)
        if off_diagonal[j - 1] == 0:
            raise ValueError(f"the points are too close together for degree {j}")
        vectors[j] = new / off_diagonal[j - 1]
    diagonal = np.einsum("ji,i,ji->j", vectors, x, vectors)
    return centre + scale * diagonal, scale * off_diagonal
