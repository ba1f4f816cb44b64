"""Conversions between polynomial chaos expansions and values at points.

`project` and `fit` find coefficients from values, and `evaluate` and `vandermonde` go
the other way. There are M variables, P basis functions and Q points. The points `xi`
have shape (M, Q), and are in the variables' own units.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from .._algorithms import least_squares
from .._bases.frame import IDENTITY
from .._bases.graded.families import family_basis
from .._limits import check_matrix
from .._numbers.fields import EPS, Array
from .._typing import ArrayLike
from .._warnings import warn
from ._indices import IndexSet
from ._matrices import as_floats
from ._variables import Variable

#: The basis is evaluated in blocks of this many values (2 MiB), which stay in the
#: processor's cache.
_BLOCK_VALUES = 2**18

#: A block has at least this many points, so that NumPy's overhead stays small.
_MIN_BLOCK_POINTS = 16

#: A fit warns above this condition number, where fewer than six digits are reliable.
_MAX_CONDITION = 1e10


def project(
    variables: Sequence[Variable],
    indices: IndexSet,
    func: Callable[[Array], ArrayLike],
    counts: list[int],
) -> Array:
    """Return the polynomial chaos coefficients of `func`, by tensor Gauss quadrature.

    The basis has the multi-indices `indices` in the random `variables`. Variable m gets
    ``counts[m]`` nodes, or as many as it has values if that is fewer. `func` is called
    once, with an array that has a row for each variable and a column for each point.
    The last axis of its result runs over the points, and is replaced here by an axis of
    ``len(indices)`` coefficients.

    The quadrature sums are taken over one variable at a time (sum factorisation).
    """
    counts = [
        variable.value_count(n) for variable, n in zip(variables, counts, strict=True)
    ]
    total = math.prod(counts)
    check_matrix(total, len(counts), what="a quadrature grid")
    rules = [
        variable.gauss_rule(n) for variable, n in zip(variables, counts, strict=True)
    ]
    # List the points of the grid in C order, with the last variable varying fastest.
    grid, before = np.empty((len(counts), total)), 1
    for row, (nodes, _) in zip(grid, rules, strict=True):
        row.reshape(before, len(nodes), -1)[:] = nodes[:, None]
        before *= len(nodes)
    values = as_floats(func(grid), "the values of func")
    if values.ndim == 0:
        values = np.full(total, values)
    if values.shape[-1] != total:
        raise ValueError(
            "func must return an array whose last axis has one value for each of the "
            f"{total} points, but the shape of its result is {values.shape}"
        )
    shape = values.shape[:-1]
    # Transform one axis of the grid at a time, from values to coefficients. That gives
    # the full tensor of coefficients, and `position` finds the multi-indices in it.
    position, after = np.zeros(len(indices), np.intp), total
    for (nodes, vectors), column in zip(rules, indices.columns, strict=True):
        # Entry [j, q] is w_q psi_j(x_q).
        transform = vectors[: int(column.max()) + 1] * vectors[0]
        after //= len(nodes)
        values = transform @ values.reshape(-1, len(nodes), after)
        position = position * len(transform) + column
    size = math.prod((indices.highest + 1).tolist())
    return values.reshape(*shape, size)[..., position]


def _basis_values_in_blocks(
    variables: Sequence[Variable], indices: IndexSet, xi: Array
) -> Iterator[tuple[slice, Array]]:
    """Yield the values of all the basis functions at successive blocks of points.

    The basis has the multi-indices `indices` in the random `variables`, and `xi` has a
    row for each variable and a column for each point. Each item is a slice of those
    columns, and an array of shape (len(indices), number of points in the slice). The
    next item overwrites that array.

    Each value takes one multiplication, of an earlier function by a univariate
    polynomial.
    """
    row_count, steps = indices.evaluation_plan
    # The univariate polynomials of all variables are stacked in one table. Find the row
    # of that table for each factor of the plan.
    sizes = indices.highest + 1
    offsets = np.cumsum(sizes) - sizes
    factor_rows = [
        offsets[codes // indices.base] + codes % indices.base for *_, codes in steps
    ]
    bases = [family_basis(IDENTITY, variable.family) for variable in variables]
    # That table has few rows, so it is computed for many blocks at once.
    points_per_table = max(_MIN_BLOCK_POINTS, _BLOCK_VALUES * 4 // int(sizes.sum()))
    points_per_block = max(_MIN_BLOCK_POINTS, _BLOCK_VALUES // row_count)
    work = np.ones((row_count, min(points_per_block, xi.shape[1])), xi.dtype)
    for start in range(0, xi.shape[1], points_per_table):
        samples = xi[:, start : start + points_per_table]
        table = np.concatenate(
            [
                basis.vandermonde(variable.to_standard(x), highest)
                for basis, variable, x, highest in zip(
                    bases, variables, samples, indices.highest.tolist(), strict=True
                )
            ]
        )
        for first in range(0, table.shape[1], points_per_block):
            part = table[:, first : first + points_per_block]
            block = work[:, : part.shape[1]]
            for (rows, parents, _), table_rows in zip(steps, factor_rows, strict=True):
                values = part[table_rows]
                values *= block[parents]
                block[rows] = values
            stop = start + first + part.shape[1]
            yield slice(start + first, stop), block[: len(indices)]


def evaluate(
    variables: Sequence[Variable], indices: IndexSet, u: Array, xi: Array
) -> Array:
    """Evaluate polynomial chaos expansions at the Q columns of `xi`.

    The basis has the multi-indices `indices` in the random `variables`, and `xi` has a
    row for each variable. `u` holds the coefficients, in the shape (..., len(indices)),
    and the result has shape (..., Q). The full matrix of basis values is not formed.
    """
    result = np.empty((*u.shape[:-1], xi.shape[1]), np.result_type(u, xi))
    for part, functions in _basis_values_in_blocks(variables, indices, xi):
        result[..., part] = u @ functions
    return result


def vandermonde(variables: Sequence[Variable], indices: IndexSet, xi: Array) -> Array:
    """Return the matrix whose entry [q, i] is basis function i at the point xi[:, q].

    The basis has the multi-indices `indices` in the random `variables`. The matrix is
    in Fortran order, which LAPACK and coordinate descent solvers prefer.
    """
    check_matrix(xi.shape[1], len(indices), xi.itemsize, "a Vandermonde matrix")
    result = np.empty((len(indices), xi.shape[1]), xi.dtype)
    for part, functions in _basis_values_in_blocks(variables, indices, xi):
        result[:, part] = functions
    return result.T


def fit(
    variables: Sequence[Variable], indices: IndexSet, xi: Array, y: Array, w: Array
) -> Array:
    """Return the polynomial chaos coefficients that fit samples by least squares.

    The basis has the multi-indices `indices` in the random `variables`. `xi` has a row
    for each variable and a column for each of Q samples. `y` holds the values there, in
    the shape (..., Q), and the result has shape (..., len(indices)). The Q weights `w`
    multiply the residuals, and samples of zero weight are skipped.

    As in NumPy's fits, the columns are scaled to unit norm and the problem is solved by
    the SVD. Raise ValueError if there are fewer samples than coefficients, and warn if
    the condition number exceeds 1e10.
    """
    used = w != 0
    if (count := int(used.sum())) < len(indices):
        raise ValueError(
            f"{count} samples{'' if used.all() else ' of non-zero weight'} cannot "
            f"determine {len(indices)} coefficients. Take more samples or a lower "
            "degree, or give vandermonde(xi) to a sparse regression, such as "
            "scikit-learn's LassoCV or OrthogonalMatchingPursuitCV"
        )
    w, xi = w[used, None] / np.abs(w).max(), xi[:, used]
    values = y[..., used].reshape(-1, count).T
    blocks = (
        least_squares.System(
            vandermonde(variables, indices, xi[:, part]) * w[part],
            values[part] * w[part],
        )
        for part in least_squares.row_blocks(count, len(indices))
    )
    try:
        result = least_squares.solve(least_squares.reduced(blocks), count * EPS)
    except np.linalg.LinAlgError:
        raise ValueError(
            "the basis functions overflow at xi. Check that the samples are in the "
            "variables' own units"
        ) from None
    singular_values = result.singular_values
    if singular_values[-1] * _MAX_CONDITION < singular_values[0]:
        warn(
            "the samples do not determine the expansion to six digits. Check that they "
            "are distinct and in the variables' own units, or take more samples, or "
            "lower the degree"
        )
    return result.coef.T.reshape(*y.shape[:-1], len(indices))
