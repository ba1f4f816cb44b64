"""LU factorisations, and tests for singular and definite matrices that use them."""

from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse as sparse
import scipy.sparse.linalg as linalg

from .._numbers.fields import DOUBLE, Array
from ._matrices import Action, Matrix, probes

#: A matrix with this condition number counts as singular. A change of a few ulps in its
#: entries would make it singular, and assembling it causes errors of that size.
_SINGULAR_CONDITION = 1 / (8 * DOUBLE.eps)

#: Steps of inverse iteration. The first finds a near-null vector, and the second
#: measures how much the inverse amplifies that vector.
_INVERSE_STEPS = 2


def lu_solver(matrix: Matrix) -> Action | None:
    """Return a function that solves ``matrix @ x = f``, or None if a pivot is zero.

    The dense or CSR matrix is factorised once, by LU with partial pivoting.
    """
    if isinstance(matrix, sparse.csr_array):
        try:
            return linalg.splu(matrix.tocsc()).solve
        except RuntimeError:
            return None
    getrf: Any = scipy.linalg.get_lapack_funcs("getrf", [matrix])
    lu, pivots, zero_pivot = getrf(matrix)
    if zero_pivot:
        return None
    return lambda f: scipy.linalg.lu_solve((lu, pivots), f, check_finite=False)


def is_singular(matrix: Matrix, solve: Action) -> bool:
    """Return True if the square `matrix`, K, is singular to within rounding error.

    Rounding usually leaves such a matrix with no pivot that is exactly zero. `solve` is
    a function that applies the inverse of K, such as the result of `lu_solver`.

    The test is whether the spectral radius of |K^-1| |K| reaches 1 / (8 eps), as
    estimated by two steps of inverse iteration. That radius is the smallest condition
    number, in the maximum norm, under any scaling of the rows and columns (Bauer,
    "Optimally scaled matrices", Numer. Math. 5, 1963). So a matrix that is only badly
    scaled, by penalty terms or mixed units, does not count as singular.
    """
    magnitudes = abs(matrix)
    x: Array = solve(probes(matrix.shape[0], 1).astype(matrix.dtype))
    for _ in range(_INVERSE_STEPS):
        x = x / np.abs(x).max()
        x = solve(np.sign(x) * (magnitudes @ np.abs(x)))
    return not np.abs(x).max() < _SINGULAR_CONDITION


def definite_factors(matrix: Matrix) -> Any:
    """Return the SuperLU factorisation of a definite Hermitian matrix, or else None.

    The matrix may be positive or negative definite. Elimination with diagonal pivots is
    stable for such a matrix, and by Sylvester's law of inertia the pivots have the same
    signs as the eigenvalues. So the matrix is definite if they all have one sign.
    """
    try:
        factors = linalg.splu(
            sparse.csc_array(matrix),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
    except RuntimeError:
        return None
    signs = np.sign(factors.U.diagonal().real)
    is_definite = abs(signs.sum()) == len(signs)
    pivots_are_diagonal = (factors.perm_r == factors.perm_c).all()
    return factors if is_definite and pivots_are_diagonal else None
