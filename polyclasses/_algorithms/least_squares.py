"""Linear least squares, by QR factorisation of one block of rows at a time.

Each block is stacked under the triangular factor of the earlier blocks. Memory
therefore does not grow with the number of points, and Ctrl-C works between blocks.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._bases.basis import Basis
from .._limits import check_matrix
from .._numbers.arrays import all_finite
from .._numbers.fields import EPS, Array

NOT_FINITE = "cannot fit: x and w must be finite, and the basis must not overflow at x"

# LAPACK's errors are relative to the heaviest row, so it can lose a factor of the ratio
# of the weights. Above this ratio, pivoted QR is used instead.
_MAX_WEIGHT_RATIO = 100

# A block has this many entries (1 MiB), so that it stays in the processor's cache.
_BLOCK_ENTRIES = 2**17

# A block has at least this many rows per column. Otherwise most of the work would go
# into factorising the triangular factor again.
_MIN_ROWS_PER_COLUMN = 8


class System(NamedTuple):
    """The least-squares problem ``matrix @ solution = y``, for each column of `y`."""

    matrix: Array
    y: Array
    #: The sum of the squared residuals of the equations that were already eliminated
    squares: Array | float = 0.0


def row_blocks(count: int, columns: int) -> list[slice]:
    """Split the `count` rows of a matrix with `columns` columns into slices for QR.

    ValueError is raised if even one block would exceed the memory limit.
    """
    step = max(_BLOCK_ENTRIES // columns, _MIN_ROWS_PER_COLUMN * columns)
    check_matrix(min(count, step + columns), columns)
    return [slice(start, start + step) for start in range(0, count, step)]


def _reduce_by_lapack(system: System) -> System:
    """Reduce `system` to a triangular system with the same solution, by LAPACK's QR."""
    if system.y.shape[1] == 1:
        # Appending y to the matrix avoids forming Q, which takes as long as R.
        n = system.matrix.shape[1]
        augmented = np.asarray(np.linalg.qr(np.hstack(system[:2]), "r"))
        squares = system.squares + _sums_of_squares(augmented[n:, n:])
        return System(augmented[:n, :n], augmented[:n, n:], squares)
    q, r = np.linalg.qr(system.matrix)
    y = q.conj().T @ system.y
    return System(r, y, system.squares + _sums_of_squares(system.y - q @ y))


def _reduce_by_pivoting(system: System) -> System:
    """Reduce `system` by pivoted QR, which suits rows of very different sizes.

    The columns keep their order, so the new matrix is triangular only after a
    permutation. Householder QR with sorted rows and column pivoting is backward stable
    row by row (Cox and Higham 1998, "Stability of Householder QR factorization for
    weighted least squares problems").
    """
    count, sizes = system.matrix.shape[1], column_lengths(system.matrix)
    matrix = system.matrix / sizes
    work = np.hstack([matrix, system.y])[np.argsort(-np.abs(matrix).max(axis=1))]
    for k in range(min(count, len(work))):
        # Pivot on the largest entry, because the squares in a norm could underflow.
        largest = np.abs(work[k:, :count]).max(axis=0)
        if not largest[j := largest.argmax()]:
            break
        v = work[k:, j] / largest[j]
        v[0] += (np.sign(v[0]) or 1) * np.linalg.norm(v)
        work[k:] -= np.outer(v, v.conj() @ work[k:] * (2 / np.vdot(v, v)))
        work[k + 1 :, j] = 0
    squares = system.squares + _sums_of_squares(work[count:, count:])
    return System(work[:count, :count] * sizes, work[:count, count:], squares)


def reduced(
    blocks: Iterable[System], eliminate: Callable[[System], System] = _reduce_by_lapack
) -> System:
    """Combine `blocks` of equations into one small system with the same solution.

    `eliminate` reduces the rows so far before each further block is stacked under them.
    The last block is left unreduced.
    """
    rest = iter(blocks)
    system = next(rest)
    for block in rest:
        with np.errstate(invalid="ignore", under="ignore"):  # y may contain NaN.
            matrix, y, squares = eliminate(system)
        system = System(
            np.vstack([matrix, block.matrix]), np.vstack([y, block.y]), squares
        )
    return system


def column_lengths(matrix: Array) -> Array:
    """Return the 2-norm of each column of `matrix`, with 1 in place of 0.

    LinAlgError is raised if a norm is not finite.
    """
    sizes = np.sqrt(np.vecdot(matrix.T, matrix.T).real)
    if not all_finite(sizes):
        raise np.linalg.LinAlgError(NOT_FINITE)
    return sizes if np.count_nonzero(sizes) == len(sizes) else sizes + (sizes == 0)


def _sums_of_squares(residuals: Array) -> Array:
    """Return the sum of the squared absolute values in each column of `residuals`."""
    return np.einsum("ij,ij->j", residuals, residuals.conj()).real


class Fit(NamedTuple):
    """The solution of a least-squares problem, with its diagnostics."""

    coef: Array
    rank: int
    singular_values: Array
    rcond: float
    #: The system that was solved, with its columns scaled to unit norm
    system: System
    #: The norms of the columns before that scaling
    lengths: Array

    def squared_residuals(self) -> Array:
        """Return the sum of the squared residuals of the fit, for each column of y."""
        matrix, y, squares = self.system
        if self.rank == len(matrix):
            return squares + np.zeros(y.shape[1])
        with np.errstate(invalid="ignore"):
            return squares + _sums_of_squares(
                matrix @ (self.coef * self.lengths[:, None]) - y
            )

    def covariance(self) -> Array:
        """Return the unscaled covariance matrix of the coefficients.

        This is the pseudo-inverse of the matrix of the normal equations.
        """
        _, values, right = np.linalg.svd(self.system.matrix, full_matrices=False)
        factor = right[: self.rank] / values[: self.rank, None] / self.lengths
        return factor.conj().T @ factor


def solve(system: System, rcond: float) -> Fit:
    """Solve a least-squares `system` by the SVD, with its columns scaled to unit norm.

    Singular values below `rcond` times the largest are treated as zero.
    """
    # Scale the columns, so that `rcond` depends only on their directions.
    lengths = column_lengths(system.matrix)
    matrix, y = system.matrix / lengths, system.y
    if y.shape[1] == 1:
        solution, _, rank, values = np.linalg.lstsq(matrix, y, rcond)
    else:
        # For many columns this is faster than `lstsq`, and a NaN in one column does not
        # spread to the others.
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
    """Fit some of the functions of `basis` to each column of `y`, by least squares.

    `x` is the vector of points, and `w` holds their weights or is None. `terms` lists
    the indices of the basis functions to use, in ascending order, and the result has a
    row of coefficients for each. For `rcond`, see `fit_functions`.
    """
    degree = int(terms[-1])
    basis.validate_degree(degree)

    def functions(part: slice) -> Array:
        rows = basis.vandermonde(x[part], degree)
        return rows if len(terms) > degree else rows[terms]

    # `vandermonde` computes every function up to the degree, however few are fitted.
    return fit_functions(functions, row_blocks(len(x), degree + 1), y, w, rcond)


def fit_functions(
    functions: Callable[[slice], Array],
    parts: list[slice],
    y: Array,
    w: Array | None,
    rcond: float | None,
) -> Fit:
    """Fit a combination of arbitrary functions to each column of `y`, by least squares.

    `parts` are slices that split the points into blocks. ``functions(part)`` returns
    the values of the functions on a block, with shape (functions, points). The weights
    `w` multiply the residuals. `rcond` is the relative cutoff for singular values, and
    defaults to ``len(y)`` times the machine epsilon.
    """

    def blocks(w: Array | None) -> Iterator[System]:
        for part in parts:
            if w is None:
                yield System(functions(part).T, y[part])
            else:
                yield System((functions(part) * w[part]).T, y[part] * w[part, None])

    cutoff = len(y) * EPS if rcond is None else rcond
    if w is None or not np.abs(w).max() > _MAX_WEIGHT_RATIO * np.abs(w).min():
        return solve(reduced(blocks(w)), cutoff)
    system = reduced(blocks(w), _reduce_by_pivoting)
    result = solve(system, cutoff)
    if rcond is None:
        # Take the rank from the unweighted problem, since weights cannot change it.
        result = result._replace(rank=solve(reduced(blocks(None)), cutoff).rank)
    return _solve_by_pivoting(result) if result.rank == len(result.coef) else result


def _solve_by_pivoting(fit: Fit) -> Fit:
    """Solve a full-rank `fit` again by pivoted QR and back substitution.

    Unlike the SVD, this stays accurate if the weights differ by many orders of
    magnitude.
    """
    with np.errstate(invalid="ignore", under="ignore"):
        system = matrix, y, _ = _reduce_by_pivoting(fit.system)
        # The last nonzero of a column is in the row in which that column was the pivot.
        pivot_rows = len(matrix) - 1 - (matrix[::-1] != 0).argmax(axis=0)
        solution = np.zeros_like(y)
        for j in np.argsort(-pivot_rows):
            row = matrix[pivot_rows[j]]
            solution[j] = (y[pivot_rows[j]] - row @ solution) / row[j]
    return fit._replace(coef=solution / fit.lengths[:, None], system=system)
