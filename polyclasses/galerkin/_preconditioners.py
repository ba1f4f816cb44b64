"""Preconditioners for a stochastic Galerkin system, the sum of K_alpha (x) G_alpha.

There are three, and each is used only when the one before it proves too slow. An easy
problem therefore pays only for the first.

1. The mean-based preconditioner K_0 (x) I, where K_0 is the mean matrix (Powell and
   Elman, IMA J. Numer. Anal. 29, 2009).
2. The Kronecker preconditioner K_0 (x) G, where G is a combination of all the G_alpha.
3. A sparse LU factorisation of the whole system.
"""

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sparse

from .._limits import limits
from .._numbers.fields import Array
from . import _factors
from ._matrices import Action, Matrix, is_operator, probes, times
from ._system import System, stack_entries

#: Changing the preconditioner restarts the iteration. The Kronecker preconditioner is
#: worth that if more than this many iterations are expected to remain.
_MIN_REMAINING_FOR_KRONECKER = 40

#: A direct solve is considered if more than this many are expected to remain.
_MIN_REMAINING_FOR_DIRECT = 150

#: The early rate of convergence is a poor guide, so the whole system is not factorised
#: before this many iterations have been done.
_MIN_ITERATIONS_BEFORE_DIRECT = 30

#: The traces in the Kronecker preconditioner are estimated with this many random
#: vectors. Rough estimates precondition as well as exact traces.
_TRACE_PROBES = 8

#: Python's overhead for applying one term, as an equivalent number of multiplications.
_OVERHEAD_PER_TERM = 20_000

#: At the peak of assembling and factorising, each entry of the factors needs this many
#: (value, index) pairs: one in SuperLU, and one in each of three intermediate copies.
_COPIES_PER_ENTRY = 4


class Preconditioner:
    """A callable approximate inverse of a stochastic Galerkin `system`.

    At first it applies the inverse of `mean`, the mean of the random matrix, to the
    coefficients of each basis function. `improve` can switch to a stronger method.
    `user_inverse` is the user's approximation to the inverse of `mean`, or None if
    `mean` is to be factorised.
    """

    def __init__(
        self, system: System, mean: Matrix, user_inverse: Matrix | None
    ) -> None:
        self._system, self._mean, self._user_inverse = system, mean, user_inverse
        self._solve_stochastic: Action | None = None
        self._solve_whole: Action | None = None
        self._tried_kronecker = False
        # If the user supplies a preconditioner, assume that factors would be too large.
        self._may_factor = user_inverse is None and system.is_explicit
        #: True if factorising a Hermitian system has shown that it is indefinite.
        self.found_indefinite = False
        self._solve_mean = self._mean_solver()

    def _mean_solver(self) -> Action:
        """Return a function that maps a 2-D array B to the solution X of K_0 X = B.

        K_0 is the mean of the random matrix. The function applies the user's
        approximate inverse if there is one. Otherwise K_0 is factorised here by LU,
        which raises LinAlgError if it is singular, and TypeError if it is a
        LinearOperator.
        """
        if self._user_inverse is not None:
            return lambda columns: times(self._user_inverse, columns)
        if is_operator(self._mean):
            raise TypeError(
                "the mean matrix is a LinearOperator, which cannot be factored: give "
                "preconditioner=, or give K as a dense or sparse matrix"
            )
        mean = self._mean.astype(self._system.dtype, copy=False)
        solve = _factors.lu_solver(mean)
        if solve is None or _factors.is_singular(mean, solve):
            raise np.linalg.LinAlgError(
                "the mean matrix (K of the constant term) is singular. Check whether a "
                "boundary condition is missing"
            )
        return solve

    def __call__(self, vector: Array) -> Array:
        """Return the approximate inverse of the whole system times a flat `vector`."""
        if self._solve_whole is not None:
            return self._solve_whole(vector)
        result = self._solve_mean(vector.reshape(self._system.shape))
        if self._solve_stochastic is not None:
            result = self._solve_stochastic(result.T).T
        return result.ravel()

    def improve(self, done: int, needed: float, allowed: int, hermitian: bool) -> bool:
        """Switch to a stronger preconditioner if that should save time.

        The sequence is the inverse of the mean matrix, a Kronecker-product
        approximation, and an LU factorisation of the whole system. Return True if the
        preconditioner changed. The solver has run `done` iterations, expects to need
        `needed` more at its current rate, and may run `allowed` more. `hermitian` says
        whether the system is Hermitian.
        """
        if needed <= min(_MIN_REMAINING_FOR_KRONECKER, allowed):
            return False
        modes = self._system.shape[1]
        # The cost of factorising a dense G bounds that of the sparse one.
        is_worthwhile = modes**3 / 3 < min(needed, allowed) * self._iteration_cost
        try_kronecker = is_worthwhile and not self._tried_kronecker
        if try_kronecker and self._fits_in_memory(modes**2):
            self._tried_kronecker = True
            self._solve_stochastic = self._kronecker_solver()
            if self._solve_stochastic is not None:
                return True
        if not self._may_factor or done < _MIN_ITERATIONS_BEFORE_DIRECT:
            return False
        # Factorise once the iterations have cost as much as factorising would. That
        # takes at most twice the time of the better choice. Factorise sooner if half
        # of maxiter is spent and the rest is not expected to be enough.
        last_chance = needed > allowed and done >= allowed
        if not (last_chance or needed > _MIN_REMAINING_FOR_DIRECT):
            return False
        entries, work = self._direct_cost
        is_worthwhile = last_chance or work < done * self._iteration_cost
        if is_worthwhile and self._fits_in_memory(entries):
            self._may_factor, self._tried_kronecker = False, True
            self._solve_whole = self._direct_solver(hermitian)
            return self._solve_whole is not None
        return False

    def _fits_in_memory(self, entries: float) -> bool:
        """Return True if that many factor `entries` fit in limits.max_matrix_bytes."""
        entry_bytes = self._system.dtype.itemsize + np.dtype(np.int32).itemsize
        return entries * entry_bytes * _COPIES_PER_ENTRY <= limits.max_matrix_bytes

    @cached_property
    def _iteration_cost(self) -> float:
        """The estimated multiplications in applying the Galerkin matrix to a vector.

        Python's overhead is included, as an equivalent number of multiplications.
        """
        return self._system.apply_cost() + _OVERHEAD_PER_TERM * len(self._system.terms)

    def _kronecker_solver(self) -> Action | None:
        """Return a function that applies the inverse of a Kronecker factor G, or None.

        The system is the sum of the Kronecker products K_alpha (x) G_alpha, and the
        preconditioner approximates it by K_0 (x) G, where K_0 is the mean matrix.
        Return None if G is not definite, or if solving with it would cost more than
        applying the system.

        G is the sum of G_alpha tr(Z* K_alpha Z) / tr(Z* K_0 Z), where Z has a few
        random columns. The usual weights are Frobenius inner products. These weights
        need only products with each K_alpha, and make G a compression of the system, so
        G is definite if the system is.
        """
        size, modes = self._system.shape
        z = probes(size, _TRACE_PROBES)
        # Without this scaling, rows with large penalty terms would dominate the traces.
        z /= np.sqrt(np.abs(times(self._mean, z)).max(axis=1, keepdims=True))
        traces = np.array([np.vdot(z, times(k, z)) for k, _ in self._system.terms])
        weights = (traces / np.vdot(z, times(self._mean, z))).real
        if not np.isfinite(weights).all():
            return None
        rows, columns, values = stack_entries([g for _, g in self._system.terms])
        entries = (values.T @ weights).astype(self._system.dtype)
        g = sparse.coo_array((entries, (rows, columns)), shape=(modes, modes))
        factors = _factors.definite_factors(g)
        if factors is None or factors.nnz * size > self._iteration_cost:
            return None
        return factors.solve

    @cached_property
    def _direct_cost(self) -> tuple[float, float]:
        """The estimated cost of a sparse LU factorisation of the Galerkin system.

        The pair is (entries in the factors, multiplications). The system is a sum of
        Kronecker products of N x N matrices K and P x P matrices G. The estimate
        factorises one matrix with the combined sparsity pattern of all the K, and
        counts each entry of the factors as a full P x P block. Both numbers are
        infinite if even the diagonal blocks would exceed ``limits.max_matrix_bytes``.
        """
        size, modes = self._system.shape
        if not self._fits_in_memory(size * modes**2):
            return np.inf, np.inf
        rows, columns, _ = stack_entries([k for k, _ in self._system.terms])
        links = sparse.coo_array((np.ones(len(rows)), (rows, columns)), (size, size))
        # A dominant diagonal makes this matrix definite, so that it can be factorised.
        pattern = links + links.T + 4 * size * sparse.eye_array(size)
        lower = _factors.definite_factors(pattern).L
        column_counts = np.diff(lower.indptr).astype(float)
        entries = (2 * column_counts.sum() - size) * modes**2
        return entries, column_counts @ column_counts * modes**3

    def _direct_solver(self, hermitian: bool) -> Action | None:
        """Return a function that solves the Galerkin system by sparse LU factorisation.

        The function maps a flat right-hand side to the flat solution. Return None if
        the matrix is exactly singular. `hermitian` says whether the matrix is
        Hermitian. If it is, and is non-singular but not definite, set
        ``self.found_indefinite`` to True.
        """
        matrix: Any = self._system.assemble().astype(self._system.dtype, copy=False)
        if hermitian and (factors := _factors.definite_factors(matrix)) is not None:
            return factors.solve
        solve = _factors.lu_solver(matrix)
        self.found_indefinite = hermitian and solve is not None
        return solve
