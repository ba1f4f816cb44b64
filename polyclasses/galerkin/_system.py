"""The stochastic Galerkin operator, a sum of Kronecker products K_alpha (x) G_alpha."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sparse
import scipy.sparse.linalg as linalg

from .._numbers.fields import Array
from ._matrices import Matrix, adjoint, are_hermitian, common_dtype, is_operator, times


def stack_entries(matrices: Sequence[Matrix]) -> tuple[Array, Array, sparse.csr_array]:
    """Return the combined sparsity pattern of square matrices, and their values on it.

    The result is (rows, columns, values). The first two list each position at which any
    matrix has an entry. `values` is a CSR array with one row for each matrix and one
    column for each of those positions.
    """
    parts = [sparse.coo_array(matrix) for matrix in matrices]
    size = parts[0].shape[0]
    positions = np.concatenate(
        [part.row.astype(np.int64) * size + part.col for part in parts]
    )
    positions, columns = np.unique(positions, return_inverse=True)
    pointers = np.cumsum([0, *(part.nnz for part in parts)])
    data = np.concatenate([part.data for part in parts])
    values = sparse.csr_array((data, columns, pointers), (len(parts), len(positions)))
    return positions // size, positions % size, values


class System:
    """The linear map from an N x P array u to the sum of K @ u @ G over the `terms`.

    This is a stochastic Galerkin system for N unknowns with P polynomial chaos
    coefficients each. Each term is a pair of a deterministic N x N matrix K and a
    symmetric P x P CSR array G of triple products. On ``u.ravel()``, the map is the sum
    of the Kronecker products of K and G.
    """

    def __init__(self, terms: list[tuple[Matrix, sparse.csr_array]]) -> None:
        self.terms = terms
        #: (N, P), the shape of the unknown array u.
        self.shape = terms[0][0].shape[0], terms[0][1].shape[0]
        self.dtype = common_dtype([k for k, _ in terms])
        #: True if every K has stored entries, so that the system can be assembled.
        self.is_explicit = not any(is_operator(k) for k, _ in terms)
        # With many variables, most rows of each G are zero. Keep (K, the numbers of
        # the non-zero rows, those rows of G), so that K is applied to fewer vectors.
        self._active_terms = [
            (k, rows, _without_empty_rows(g, rows))
            for k, g in terms
            if len(rows := np.flatnonzero(np.diff(g.indptr)))
        ]

    def apply(self, vector: Array, transpose: bool = False) -> Array:
        """Return the system's matrix times a flat `vector`, as another flat vector.

        `vector` is ``u.ravel()`` for an array u of shape ``self.shape``. With
        `transpose`, apply the conjugate transpose of the matrix instead.
        """
        # Work with the transpose of u, which has a row for each basis function.
        modes = np.ascontiguousarray(vector.reshape(self.shape).T)
        result = np.zeros(modes.shape, np.result_type(self.dtype, vector))
        for k, rows, g in self._active_terms:
            result[rows] += times(adjoint(k) if transpose else k, (g @ modes).T).T
        return result.T.ravel()

    def apply_cost(self) -> float:
        """Estimate the number of multiplications in one call of `apply`.

        A LinearOperator is counted as if it were a diagonal matrix.
        """
        size = self.shape[0]
        return sum(
            float(getattr(k, "size", size)) * len(rows) + float(g.nnz) * size
            for k, rows, g in self._active_terms
        )

    def as_operator(
        self, action: Callable[[Array], Array], **actions: Any
    ) -> linalg.LinearOperator:
        """Return a LinearOperator of the system's size and dtype, with matvec `action`.

        Further keywords, such as ``rmatvec``, are passed to LinearOperator.
        """
        size = self.shape[0] * self.shape[1]
        return linalg.LinearOperator(
            (size, size), matvec=action, dtype=self.dtype, **actions
        )

    def assemble(self) -> sparse.csr_array:
        """Return the system's matrix, the sum of kron(K, G) over the terms, as CSR.

        The sum of the outer products vec(K) vec(G)^T is one sparse matrix product, and
        holds the same entries in another arrangement. So no entry is stored twice,
        however many terms contribute to it (Van Loan and Pitsianis, "Approximation with
        Kronecker products", 1993).
        """
        if not self.is_explicit:
            raise TypeError(
                "assemble needs every K as a dense or sparse matrix: for a "
                "LinearOperator, use operator"
            )
        k_rows, k_columns, k_values = stack_entries([k for k, _ in self.terms])
        g_rows, g_columns, g_values = stack_entries([g for _, g in self.terms])
        product = (k_values.T.tocsr() @ g_values).tocoo()
        size, modes = self.shape[0] * self.shape[1], self.shape[1]
        # Several sparse solvers accept only 32-bit indices.
        dtype = np.int32 if size <= np.iinfo(np.int32).max else np.int64
        # K[i, j] G[r, s] belongs in row i * P + r and column j * P + s.
        rows, columns = (
            (k * modes).astype(dtype)[product.row] + g.astype(dtype)[product.col]
            for k, g in ((k_rows, g_rows), (k_columns, g_columns))
        )
        return sparse.csr_array((product.data, (rows, columns)), shape=(size, size))

    def is_hermitian(self) -> bool:
        """Return True if the system is Hermitian to within rounding error.

        The system is a sum of Kronecker products of pairs (K, G). Only the K are
        tested, because every G is real and symmetric.
        """
        return are_hermitian([k for k, _, _ in self._active_terms])


def _without_empty_rows(g: sparse.csr_array, rows: Array) -> sparse.csr_array:
    """Return ``g[rows]`` for a CSR array whose other rows are all empty.

    The result shares the data of `g`.
    """
    pointers = np.append(g.indptr[rows], g.indptr[-1])
    return sparse.csr_array((g.data, g.indices, pointers), (len(rows), g.shape[1]))
