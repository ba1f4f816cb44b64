"""Conversions between a Jacobi matrix and a discrete measure.

A Jacobi matrix is the symmetric tridiagonal matrix of the recurrence coefficients of
orthonormal polynomials psi_j. `gauss_rule` finds its Gauss quadrature rule, and
`lanczos` finds the matrix from the points and weights of a measure.
"""

import math

import numpy as np

from .._kernels.gauss import (
    TINY_PIVOT,
    estimate_eigenvalues,
    twisted_vectors,
)
from .._numbers.double_double import two_sum
from .._numbers.fields import EPS, Array
from .._warnings import warn

#: Estimated eigenvalues that are closer than this, for a matrix of norm about 1, may be
#: too close for double-double arithmetic to separate.
_CLUSTER_GAP = 16 * EPS

#: The perturbation of the diagonal that separates such a cluster, relative to the size
#: of each row. It is far below the rounding error of the matrix, and far above that of
#: double-double arithmetic.
_PERTURBATION = EPS / 64

#: An eigenvector has converged when its error bound, the residual divided by the gap to
#: the nearest other eigenvalue, is below this.
_TARGET_ERROR = 4 * EPS

#: If rounding errors prevent convergence, an error bound up to this is accepted without
#: a warning.
_MAX_ACCEPTED_ERROR = 1e-6

#: The limit on refinement steps. One or two are usual. This many are enough to bisect
#: the whole spectrum down to a width of TINY_PIVOT.
_MAX_STEPS = 500


def gauss_rule(diagonal: Array, off_diagonal: Array, rows: int) -> tuple[Array, Array]:
    """Return the eigenvalues of a Jacobi matrix, and leading rows of its eigenvectors.

    The matrix is symmetric and tridiagonal, with n entries on its `diagonal`. Its
    ascending eigenvalues are the Gauss nodes x_q. The second result has shape (rows, n)
    and the entries sqrt(w_q) psi_j(x_q), where the psi_j are the orthonormal
    polynomials. So the squares of its first row are the Gauss weights w_q (Golub and
    Welsch, Math. Comp. 23, 1969).

    Each eigenvector is computed separately, as a product of ratios, so even its tiny
    entries have a small relative error. The time is O(n^2) and the memory O(n * rows).
    """
    n = len(diagonal)
    if n == 1:
        return diagonal.copy(), np.ones((1, 1))
    # Shift the spectrum towards zero if that causes no rounding. Numbers within a
    # factor of two of each other have an exact difference (Sterbenz's lemma).
    can_shift = diagonal.max() - diagonal.min() <= np.abs(diagonal).min()
    shift = diagonal[0] if can_shift else 0.0
    shifted = diagonal - shift
    # Gershgorin's discs bound the spectrum. A power of two scales its size to about 1.
    radii = np.convolve(off_diagonal, [1.0, 1.0])
    lowest, highest = (shifted - radii).min(), (shifted + radii).max()
    scale = math.ldexp(0.5, math.frexp(max(-lowest, highest))[1])
    with np.errstate(all="ignore"):
        a, b = shifted / scale, off_diagonal / scale
        bounds = np.array([lowest / scale - EPS, highest / scale + EPS])
        x, offset = estimate_eigenvalues.run((2, n), a, b, bounds)
        perturbation = np.zeros(n)
        if (x[1:] - x[:-1]).min() < _CLUSTER_GAP:
            # The eigenvectors of a cluster come out orthogonal, and its weights have
            # the right sum, only if its eigenvalues differ. A pseudorandom
            # perturbation of the diagonal separates them.
            row_sizes = np.abs(a) + radii / scale
            noise = np.random.default_rng(0).uniform(-1, 1, n)
            perturbation = _PERTURBATION * row_sizes * noise
        nodes, vectors = _refine_eigenpairs(a, perturbation, b, x, offset, rows)
        if not a.any():
            # A zero diagonal means a symmetric measure, so make the nodes symmetric.
            nodes = (nodes - nodes[::-1]) / 2
        return nodes * scale + shift, vectors


def _refine_eigenpairs(
    a: Array, a_low: Array, b: Array, x: Array, offset: Array, rows: int
) -> tuple[Array, Array]:
    """Return accurate eigenvalues, and the first `rows` rows of the unit eigenvectors.

    The Jacobi matrix has the diagonal ``a + a_low`` and the off-diagonal `b`. The
    estimates ``x + offset`` of its n eigenvalues are improved by Rayleigh quotient
    iteration, which overwrites `x`. Each eigenvector has a positive first entry.

    The error of an eigenvector is the error of its eigenvalue divided by the gap to the
    next eigenvalue, so each eigenvalue is kept as a double-double ``x + offset``. Sturm
    counts bracket it, and reject any step that heads for a different eigenvalue
    (Dhillon, Parlett and Voemel, ACM Trans. Math. Software 32, 2006).
    """
    n = len(x)
    # An offset of exactly zero could make the residual gamma zero in every row. The
    # kernel could then not tell which entry of the eigenvector is the largest.
    offset = offset + TINY_PIVOT
    # Row 0 has the lower ends of the brackets and row 1 the upper, as double-doubles.
    ends, end_offsets = np.repeat([[-np.inf], [np.inf]], n, axis=1), np.zeros((2, n))
    gaps = np.full(n + 1, np.inf)
    # These four are views of the kernel's output, which `twisted_vectors` describes.
    output = np.empty((3 + rows, n))
    count_below, gamma, squared_norm, z = output[0], output[1], output[2], output[3:]
    rank = np.arange(n)
    active = rank
    for step in range(_MAX_STEPS):
        output[:, active] = twisted_vectors.run(
            (3 + rows, len(active)), a, a_low, b, x[active], offset[active]
        )

        # Take the Rayleigh quotient wherever it heads for the intended eigenvalue.
        norm = np.sqrt(squared_norm)
        on_target = (count_below == rank) & (norm < np.inf)
        corrected = np.where(on_target, offset - gamma / squared_norm, offset)
        nodes = x + corrected

        # Bound the error of each eigenvector.
        gaps[1:-1] = (x[1:] - x[:-1]) + (corrected[1:] - corrected[:-1])
        residual = np.abs(gamma) / norm + TINY_PIVOT
        error = residual / np.abs(np.minimum(gaps[:-1], gaps[1:]))
        converged = on_target & (error <= _TARGET_ERROR)
        if converged.all():
            break

        # The Sturm count says which end of its bracket each estimate replaces.
        side = (count_below + (gamma > 0) > rank).astype(np.intp)
        ends[side, rank], end_offsets[side, rank] = x, offset
        lower, upper = ends - x + end_offsets

        # Bisect where the Rayleigh quotient is not safe. While one end of a bracket is
        # still infinite, move towards that end by steps that grow geometrically.
        max_step = (EPS * np.abs(x) + TINY_PIVOT) * 4.0**step
        middle = np.clip((lower + upper) / 2, offset - max_step, offset + max_step)
        in_bracket = (lower < corrected) & (corrected < upper)
        is_safe = on_target & (in_bracket | (corrected == offset))
        trial = np.where(is_safe, corrected, middle)
        active = np.flatnonzero(~converged & (lower < trial) & (trial < upper))
        if not len(active):
            break
        # The offset must remain the low word, or a node near zero would lose digits.
        x[active], low_word = two_sum(x[active], trial[active])
        offset[active] = low_word + TINY_PIVOT
    if not (on_target & (error <= _MAX_ACCEPTED_ERROR)).all():
        warn(
            "the Gauss rule did not converge, so some of its weights may be wrong. "
            "Use fewer nodes, or recurrence coefficients that differ less in magnitude"
        )
    return nodes, z / np.copysign(norm, z[0])


def lanczos(points: Array, weights: Array, size: int) -> tuple[Array, Array]:
    """Return the diagonal and off-diagonal of a discrete measure's Jacobi matrix.

    These are the recurrence coefficients of the polynomials that are orthonormal on the
    `points` with the `weights`, which must sum to 1. The two arrays have lengths `size`
    and ``size - 1``. This is the Lanczos process, with each new vector orthogonalised
    twice against all earlier ones. Without that step it is the Stieltjes procedure,
    which loses accuracy as `size` approaches the number of points (Gautschi, Orthogonal
    Polynomials: Computation and Approximation, 2004).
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
            raise ValueError(
                f"the points are too close together for degree {j}. Use a lower degree"
            )
        vectors[j] = new / off_diagonal[j - 1]
    diagonal = np.einsum("ji,i,ji->j", vectors, x, vectors)
    return centre + scale * diagonal, scale * off_diagonal
