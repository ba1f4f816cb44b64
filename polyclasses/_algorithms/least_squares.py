"""Least squares, a block of rows at a time.

Each block is stacked under the triangular factor of those before it. So the memory does
not grow with the points, and Ctrl-C works between blocks.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._bases.basis import Basis
from .._limits import check_matrix
from .._numbers.arrays import all_finite
from .._numbers.fields import EPS, Array

NOT_FINITE = "cannot fit: x and w must be finite, and the basis must not overflow at x"

# LAPACK is accurate relative to the heaviest row, so it may lose a factor of the
# weights' ratio. Above this one the rows are kept apart.
_STIFF = 100

# A block has this many entries (1 MiB), which stay in the processor's cache. But it is
# at least this many times as tall as it is wide, or the factors would be most of it.
_BLOCK, _TALL = 2**17, 8


class System(NamedTuple):
    """The equations ``matrix @ solution = y``, for each column of y."""

    matrix: Array
    y: Array
    #: The squared residual of the equations that have been eliminated
    squares: Array | float = 0.0


def row_blocks(count: int, columns: int) -> list[slice]:
    """The blocks in which to take that many equations."""
    step = max(_BLOCK // columns, _TALL * columns)
    check_matrix(min(count, step + columns), columns)
    return [slice(start, start + step) for start in range(0, count, step)]


def _by_lapack(system: System) -> System:
    """A triangular system with the same solution."""
    if system.y.shape[1] == 1:
        # As a last column of the matrix, it needs no Q, which takes as long as R.
        n = system.matrix.shape[1]
        both = np.asarray(np.linalg.qr(np.hstack(system[:2]), "r"))
        squares = system.squares + _squares(both[n:, n:])
        return System(both[:n, :n], both[:n, n:], squares)
    q, r = np.linalg.qr(system.matrix)
    y = q.conj().T @ system.y
    return System(r, y, system.squares + _squares(system.y - q @ y))


def _by_pivoting(system: System) -> System:
    """`_by_lapack` for rows of very different sizes, with the columns in some order.

    Householder's QR with sorted rows and column pivoting is backward stable row by row
    (Cox and Higham 1998, "Stability of Householder QR factorization for weighted least
    squares problems").
    """
    count, sizes = system.matrix.shape[1], column_lengths(system.matrix)
    matrix = system.matrix / sizes
    work = np.hstack([matrix, system.y])[np.argsort(-np.abs(matrix).max(axis=1))]
    for k in range(min(count, len(work))):
        # Entries, unlike norms, have no squares that could underflow.
        largest = np.abs(work[k:, :count]).max(axis=0)
        if not largest[j := largest.argmax()]:
            break
        v = work[k:, j] / largest[j]
        v[0] += (np.sign(v[0]) or 1) * np.linalg.norm(v)
        work[k:] -= np.outer(v, v.conj() @ work[k:] * (2 / np.vdot(v, v)))
        work[k + 1 :, j] = 0
    squares = system.squares + _squares(work[count:, count:])
    return System(work[:count, :count] * sizes, work[:count, count:], squares)


def reduced(
    blocks: Iterable[System], eliminate: Callable[[System], System] = _by_lapack
) -> System:
    """A system with the solution of all the blocks, and about the size of the last."""
    rest = iter(blocks)
    system = next(rest)
    for block in rest:
        with np.errstate(invalid="ignore", under="ignore"):  # A NaN in y stays there.
            matrix, y, squares = eliminate(system)
        system = System(
            np.vstack([matrix, block.matrix]), np.vstack([y, block.y]), squares
        )
    return system


def column_lengths(matrix: Array) -> Array:
    """With 1 in place of 0."""
    sizes = np.sqrt(np.vecdot(matrix.T, matrix.T).real)
    if not all_finite(sizes):
        raise np.linalg.LinAlgError(NOT_FINITE)
    return sizes if np.count_nonzero(sizes) == len(sizes) else sizes + (sizes == 0)


def _squares(residuals: Array) -> Array:
    return np.einsum("ij,ij->j", residuals, residuals.conj()).real


class Fit(NamedTuple):
    """Of the terms that were asked for."""

    coef: Array
    rank: int
    singular_values: Array
    rcond: float
    #: With its columns scaled to unit length, and their lengths before that
    system: System
    lengths: Array

    def squared_residuals(self) -> Array:
        """Those outside the span of the columns that count."""
        matrix, y, squares = self.system
        if self.rank == len(matrix):
            return squares + np.zeros(y.shape[1])
        with np.errstate(invalid="ignore"):
            return squares + _squares(matrix @ (self.coef * self.lengths[:, None]) - y)

    def covariance(self) -> Array:
        """The inverse of the normal equations' matrix."""
        _, values, right = np.linalg.svd(self.system.matrix, full_matrices=False)
        factor = right[: self.rank] / values[: self.rank, None] / self.lengths
        return factor.conj().T @ factor


def solve(system: System, rcond: float) -> Fit:
    """Singular values below `rcond` times the largest are ignored."""
    # Columns of one size, so that `rcond` judges their directions alone
    lengths = column_lengths(system.matrix)
    matrix, y = system.matrix / lengths, system.y
    if y.shape[1] == 1:
        solution, _, rank, values = np.linalg.lstsq(matrix, y, rcond)
    else:
        # On many columns this is faster than `lstsq`, and a NaN stays in its own.
        left, values, right = np.linalg.svd(matrix, full_matrices=False)
        rank = (values > values[0] * (EPS if rcond < 0 else rcond)).sum()
        with np.errstate(invalid="ignore"):
            parts = left[:, :rank].conj().T @ y
            solution = (right[:rank].conj().T / values[:rank]) @ parts
    scaled = System(matrix, y, system.squares)
    return Fit(solution / lengths[:, None], int(rank), values, rcond, scaled, lengths)


def fit(
    basis: Basis, x: Array, y: Array, terms: Array, w: Array | None, rcond: float | None
) -> Fit:
    """Some functions of a basis, fitted to each column of y at a vector of x."""
    degree = int(terms[-1])
    basis.validate_degree(degree)

    def functions(part: slice) -> Array:
        rows = basis.vandermonde(x[part], degree)
        return rows if len(terms) > degree else rows[terms]

    # All the functions up to the degree are made, however few are fitted.
    return fit_functions(functions, row_blocks(len(x), degree + 1), y, w, rcond)


def fit_functions(
    functions: Callable[[slice], Array],
    parts: list[slice],
    y: Array,
    w: Array | None,
    rcond: float | None,
) -> Fit:
    """They give a row each, of their values at one of the `parts` of the points."""

    def blocks(w: Array | None) -> Iterator[System]:
        for part in parts:
            if w is None:
                yield System(functions(part).T, y[part])
            else:
                yield System((functions(part) * w[part]).T, y[part] * w[part, None])

    cutoff = len(y) * EPS if rcond is None else rcond
    if w is None or not np.abs(w).max() > _STIFF * np.abs(w).min():
        return solve(reduced(blocks(w)), cutoff)
    system = reduced(blocks(w), _by_pivoting)
    result = solve(system, cutoff)
    if rcond is None:
        # Weights do not change which functions the points determine.
        result = result._replace(rank=solve(reduced(blocks(None)), cutoff).rank)
    return _with_stiff_rows(result) if result.rank == len(result.coef) else result


def _with_stiff_rows(fit: Fit) -> Fit:
    """The same fit of full rank, by `_by_pivoting` and back substitution."""
    with np.errstate(invalid="ignore", under="ignore"):
        system = matrix, y, _ = _by_pivoting(fit.system)
        # A column ends in the row in which it was the pivot.
        ends = len(matrix) - 1 - (matrix[::-1] != 0).argmax(axis=0)
        solution = np.zeros_like(y)
        for j in np.argsort(-ends):
            row = matrix[ends[j]]
            solution[j] = (y[ends[j]] - row @ solution) / row[j]
    return fit._replace(coef=solution / fit.lengths[:, None], system=system)
