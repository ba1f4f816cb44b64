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
    """The least-squares problem ``matrix @ solution = y``, for each column of `y`.

    If QR factorisation has eliminated some equations, `squares` holds the sum of their
    squared residuals for each column.
    """

    matrix: Array
    y: Array
    #: The sum of the squared residuals of the equations that were already eliminated
    squares: Array | float = 0.0


def row_blocks(count: int, columns: int) -> list[slice]:
    """Return slices that split `count` rows into blocks to be factorised one at a time.

    `columns` is the width of the matrix. A block has about 1 MiB of doubles, but at
    least 8 rows per column, and the last may be shorter. ValueError is raised if even
    one block would exceed ``limits.max_matrix_bytes``.
    """
    step = max(_BLOCK_ENTRIES // columns, _MIN_ROWS_PER_COLUMN * columns)
    check_matrix(min(count, step + columns), columns)
    return [slice(start, start + step) for start in range(0, count, step)]


def _reduce_by_lapack(system: System) -> System:
    """Return an upper triangular system with the same least-squares solution.

    The new matrix is the R of LAPACK's QR factorisation. The squared residuals of the
    eliminated equations are added to ``system.squares``, the running total for each
    column of y, to give the `squares` of the result.
    """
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
    """Return an equivalent least-squares system with no more rows than columns.

    The new matrix is the R of a pivoted QR factorisation, which suits rows of very
    different sizes. Its columns keep their original order, so it is triangular only
    after a permutation. The squared residuals of the eliminated equations are added to
    ``system.squares``, the running total for each column of y, to give the `squares` of
    the result.

    Householder QR with sorted rows and column pivoting is backward stable row by row
    (Cox and Higham 1998, "Stability of Householder QR factorization for weighted least
    squares problems").
    """
    count, lengths = system.matrix.shape[1], column_lengths(system.matrix)
    matrix = system.matrix / lengths
    largest_rows_first = np.argsort(-np.abs(matrix).max(axis=1))
    work = np.hstack([matrix, system.y])[largest_rows_first]
    for k in range(min(count, len(work))):
        # Pivot on the largest entry, because the squares in a norm could underflow.
        largest = np.abs(work[k:, :count]).max(axis=0)
        if not largest[j := largest.argmax()]:
            break
        # The Householder reflection along v clears column j below row k.
        v = work[k:, j] / largest[j]
        v[0] += (np.sign(v[0]) or 1) * np.linalg.norm(v)
        work[k:] -= np.outer(v, v.conj() @ work[k:] * (2 / np.vdot(v, v)))
        work[k + 1 :, j] = 0
    squares = system.squares + _sums_of_squares(work[count:, count:])
    return System(work[:count, :count] * lengths, work[:count, count:], squares)


def reduced(
    blocks: Iterable[System], eliminate: Callable[[System], System] = _reduce_by_lapack
) -> System:
    """Return one short system with the same least-squares solution as all the `blocks`.

    Each block holds some of the equations. Before a block is stacked under the earlier
    rows, `eliminate` replaces those by their triangular QR factor. The last block is
    left unreduced.
    """
    rest = iter(blocks)
    system = next(rest)
    for block in rest:
        with np.errstate(invalid="ignore", under="ignore"):  # y may contain NaN.
            matrix, y, squares = eliminate(system)
        matrix, y = np.vstack([matrix, block.matrix]), np.vstack([y, block.y])
        system = System(matrix, y, squares)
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
    """The solution of a least-squares problem, with its diagnostics.

    `coef` has a row for each unknown and a column for each right-hand side. `rank` and
    `singular_values` are those of the matrix with its columns scaled to unit norm, and
    `rcond` is the relative cutoff that was applied to the singular values.
    """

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
            residuals = matrix @ (self.coef * self.lengths[:, None]) - y
            return squares + _sums_of_squares(residuals)

    def covariance(self) -> Array:
        """Return the covariance matrix of the coefficients, for data of unit variance.

        This is the inverse of ``A.conj().T @ A``, where A is the matrix of the problem.
        If A is rank deficient, the singular values that the fit ignored are left out.
        """
        _, values, right = np.linalg.svd(self.system.matrix, full_matrices=False)
        factor = right[: self.rank] / values[: self.rank, None] / self.lengths
        return factor.conj().T @ factor


def solve(system: System, rcond: float) -> Fit:
    """Return the least-squares solution of `system`, with its rank and singular values.

    The SVD is taken with the columns scaled to unit norm. Singular values below `rcond`
    times the largest are treated as zero. A negative `rcond` means machine precision.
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

    `x` is the vector of points, and `y` has a row for each. The weights `w`, if any,
    multiply the residuals. `terms` lists the indices of the basis functions to use, in
    ascending order. `rcond` is the relative cutoff for singular values, and None means
    ``len(y)`` times the machine epsilon.

    The result holds the rank, the singular values, and `coef` of shape (len(terms),
    columns of y).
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

    `y` has a row for each point, and `parts` are slices that split the points into
    blocks. ``functions(part)`` returns the values of the functions on a block, with
    shape (functions, points). The weights `w`, if any, multiply the residuals. `rcond`
    is the relative cutoff for singular values, and None means ``len(y)`` times the
    machine epsilon. The `coef` of the result has shape (functions, columns of y).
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
    """Return the full-rank `fit` with its coefficients recomputed by pivoted QR.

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
