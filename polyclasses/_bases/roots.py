"""Roots of a degree-graded series: eigenvalues, refined where they may be off."""

import numpy as np

from .._fields import Array

_EPS = np.finfo(float).eps

# The eigenvalues are exact for coefficients that are wrong by eps times the
# size of the matrix's full row. Up to this size that is close enough.
_TAME = 1e3


def comrade_parts(table: Array) -> tuple[Array, Array, Array, Array, float]:
    """What the comrade matrix of degree ``len(table)`` takes from the basis.

    Returns its three diagonals, the factors of the full row, and the size up to
    which that row is tame. Only a basis that can be scaled to a symmetric matrix
    has such a size.
    """
    alpha, beta, gamma = table.T
    ratios = gamma[1:] / alpha[:-1]
    symmetric = ratios.dtype.kind == "f" and (ratios > 0).all()
    steps = np.sqrt(ratios) if symmetric else np.ones(len(ratios))
    below, above = alpha[:-1] * steps, gamma[1:] / steps
    with np.errstate(over="ignore", under="ignore"):
        factors = -alpha[-1] * np.cumprod(np.append(1.0, 1 / steps[::-1]))
    tame = _TAME * np.abs(below).max(initial=0) if symmetric else 0.0
    return below[::-1], beta[::-1], above[::-1], factors, tame


def graded_roots(
    c: Array, table: Array, parts: tuple[Array, Array, Array, Array, float]
) -> Array:
    """The roots of finite coefficients `c`, whose last is not zero."""
    n = len(c) - 1
    below, diagonal, above, factors, tame = parts
    with np.errstate(all="ignore"):
        row = c[-2::-1] / c[-1] * factors
    if n == 1:
        return row + diagonal
    size = np.abs(row).max()
    if not size < np.inf:
        # The leading coefficient is so small that one root is out of range.
        lower = np.flatnonzero(c[:-1]).max(initial=0)
        roots = np.full(n - lower, np.inf)
        if lower:
            rest = table[:lower]
            roots = np.append(
                graded_roots(c[: lower + 1], rest, comrade_parts(rest)), roots
            )
        return roots
    matrix = np.zeros((n, n), np.result_type(row, diagonal))
    flat = matrix.reshape(-1)
    flat[n :: n + 1], flat[:: n + 1], flat[1 :: n + 1] = below, diagonal, above
    matrix[0] += row
    roots = np.linalg.eigvals(matrix)
    real = matrix.dtype.kind == "f"
    if size > tame:
        roots = _refine(c, table, roots.astype(complex), real)
    if real and roots.dtype.kind == "c" and not roots.imag.any():
        return roots.real
    return roots


def _newton_steps(c: Array, table: Array, z: Array) -> tuple[Array, Array]:
    """p(z) / p'(z), and |p(z)| over the sum of its terms' sizes."""
    # Row 0 holds values and row 1 derivatives, all shrunk together to stay in range.
    last, older = np.zeros((2, 2, len(z)), complex)
    last[0] = 1
    total = last * c[0]
    size = np.abs(total[0])
    for coefficient, (alpha, beta, gamma) in zip(c[1:], table, strict=False):
        new = (z - beta) * last - gamma * older
        new[1] += last[0]
        new /= alpha
        magnitude = np.abs(new[0])
        shrink = 1 / np.maximum(magnitude, 1)
        last, older = new * shrink, last * shrink
        total = total * shrink + coefficient * last
        size = (size + abs(coefficient) * magnitude) * shrink
    return total[0] / total[1], np.where(size == 0, 0, np.abs(total[0]) / size)


def _refine(c: Array, table: Array, roots: Array, real: bool) -> Array:
    """Aberth's iteration, on the roots at which the series is above its rounding."""
    n = len(roots)
    reach = np.abs(table).max()
    z = roots.copy()
    best = np.full(n, np.inf)
    active = np.arange(n)
    moved = np.zeros(n, dtype=bool)
    with np.errstate(all="ignore"):
        for iteration in range(100):
            step, residual = _newton_steps(c, table, z[active])
            better = active[residual < best[active]]
            roots[better] = z[better]
            best[active] = np.fmin(best[active], residual)
            done = (residual <= 4 * n * _EPS) | (
                np.abs(step) <= 4 * _EPS * np.abs(z[active])
            )
            active, step = active[~done], step[~done]
            if not len(active):
                break
            moved[active] = True
            gaps = z[active, None] - z
            repulsion = np.where(gaps == 0, 0, 1 / gaps).sum(axis=1)
            step /= 1 - step * repulsion
            step[~np.isfinite(step)] = reach
            if iteration % 4 == 0:
                # Uneven turns part equal guesses, and let real ones leave the axis.
                step *= np.exp(0.1j * np.cos(active))
            z[active] -= step
    return _conjugate_pairs(roots) if real and moved.any() else roots


def _conjugate_pairs(roots: Array) -> Array:
    """Restore the symmetry about the real axis. A real root is its own partner."""
    partner = np.abs(roots.conj()[:, None] - roots).argmin(axis=1)
    mutual = partner[partner] == np.arange(len(roots))
    return np.where(mutual, (roots + roots[partner].conj()) / 2, roots)
