"""The public class `ChaosBasis`, and its methods for stochastic Galerkin systems.

The methods that work on expansions alone are inherited from `_expansions`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator

from .._limits import as_index, check_matrix
from .._numbers.fields import Array
from .._typing import ArrayLike, SequenceLike
from . import _indices, _products, _terms
from ._expansions import Expansions
from ._matrices import MatrixLike, as_finite, as_matrix, check_shapes, common_dtype
from ._solver import Solver
from ._system import System
from ._terms import Terms

#: The terms as a caller passes them. The key type of a mapping must match exactly, so
#: ``tuple[int, ...]`` would not do. mypy infers ``object`` for matrices of mixed types.
GivenTerms: TypeAlias = Mapping[Any, MatrixLike] | dict[Any, object]


class ChaosBasis(Expansions):
    r"""A basis for polynomial chaos expansions in M independent random variables.

    A polynomial chaos expansion (PCE) writes a random quantity as
    :math:`u(\xi) = \sum_i u_i \Psi_i(\xi)`, where the P polynomials :math:`\Psi_i` are
    orthonormal for the joint distribution of the variables :math:`\xi`. It is a
    standard tool of uncertainty quantification, as a surrogate model and for
    sensitivity analysis.

    An expansion is an ordinary array whose last axis holds the P coefficients, in the
    order of `indices`. ``len(basis)`` is P. Find an expansion with `project` or `fit`,
    or with the stochastic Galerkin method of `solve`. Then use `evaluate`, `mean`,
    `variance` and `sobol`.

    Parameters
    ----------
    recurrences : sequence of distributions or Recurrence
        One item for each random variable. An item may be a `scipy.stats` distribution,
        either frozen or of the newer classes such as ``stats.Normal``. Samples of that
        variable are then in the distribution's own units. An item may also be a family
        of orthogonal polynomials in any normalisation, whose probability measure is
        then the variable's distribution.
    degree : int or sequence of int, optional
        An integer is the highest total degree. A variable that takes only N values is
        limited to degrees below N. A sequence has the highest degree of each variable,
        and gives the tensor-product basis, with the first variable's degree varying
        fastest.
    indices : array_like of int, shape (P, M), optional
        The multi-indices of the basis functions, to be given instead of `degree`. They
        must be distinct and include the one of all zeros. That one is moved to the
        front, and the others keep their order.

    Raises
    ------
    ValueError
        If a distribution does not have finite moments up to twice its degree, or a
        variable that takes only N values is given a degree of N or more by a sequence
        of degrees or by `indices`.

    See Also
    --------
    univariate_matrix : The stochastic Galerkin matrix of one variable.
    polyclasses.recurrences.from_measure : A variable defined by data samples.
    polyclasses.TensorPolynomial : Multivariate polynomials without distributions.

    Notes
    -----
    Each basis function is a product of one orthonormal polynomial per variable. A total
    degree p gives :math:`P = (M + p)! / (M! \, p!)` functions.

    Normal, uniform, beta, gamma, exponential and Poisson variables use their classical
    families, as in generalised polynomial chaos (the Wiener-Askey scheme) [1]_. A
    lognormal variable uses the Hermite polynomials of its logarithm, because expansions
    in its own orthogonal polynomials need not converge to the right function [2]_.

    For any other distribution, the recurrence is computed to an accuracy of about
    1e-10, by the Lanczos process on a discretisation of its density [3]_.

    References
    ----------
    .. [1] D. Xiu and G. E. Karniadakis, "The Wiener-Askey polynomial chaos for
       stochastic differential equations", SIAM J. Sci. Comput. 24 (2002),
       619-644.
    .. [2] O. G. Ernst, A. Mugler, H.-J. Starkloff and E. Ullmann, "On the
       convergence of generalized polynomial chaos expansions", ESAIM Math. Model.
       Numer. Anal. 46 (2012), 317-339.
    .. [3] W. Gautschi, *Orthogonal Polynomials: Computation and Approximation*,
       Oxford University Press, 2004.

    Examples
    --------
    >>> from scipy import stats
    >>> from polyclasses import recurrences
    >>> from polyclasses.galerkin import ChaosBasis
    >>> basis = ChaosBasis([stats.norm(2, 0.5), recurrences.legendre()], 2)
    >>> len(basis)
    6
    """

    __module__ = "polyclasses.galerkin"

    def matrix(self, alpha: Sequence[SupportsIndex] | Array) -> sparse.csr_array:
        r"""Return the stochastic Galerkin matrix :math:`G_\alpha` of a multi-index.

        Entry (i, j) is the expected value :math:`E[\Psi_\alpha \Psi_i \Psi_j]`. Here
        :math:`\Psi_i` and :math:`\Psi_j` run over the ``P = len(basis)`` orthonormal
        basis functions, and :math:`\Psi_\alpha` is the orthonormal polynomial with the
        degrees `alpha`. Applied to the coefficients of an expansion, the matrix
        multiplies the expansion by :math:`\Psi_\alpha` and projects the product on the
        basis.

        Parameters
        ----------
        alpha : sequence of int
            A multi-index, with one degree for each variable. It need not belong to the
            basis.

        Returns
        -------
        scipy.sparse.csr_array, shape (P, P)
            A symmetric matrix.

        See Also
        --------
        triple_products : These matrices for every multi-index of the basis.
        univariate_matrix : The corresponding matrix for one variable.

        Notes
        -----
        Each entry is a product of one entry of `univariate_matrix` per variable, as in
        section 6 of [1]_. There is no quadrature, and no threshold decides which
        entries are zero. Only the non-zero entries and their partial products are
        visited, and not all P² pairs.

        References
        ----------
        .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
           Multiplication of Polynomials Given in Various Polynomial Bases",
           arXiv:2108.01558.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> ChaosBasis([recurrences.hermite_e()] * 2, 1).matrix((0, 1)).toarray()
        array([[0., 0., 1.],
               [0., 0., 0.],
               [1., 0., 0.]])
        """
        degrees = _indices.as_multi_indices(alpha, len(self._variables), 1)
        coordinates, values = _products.galerkin_entries(
            self._families, self._index_set, degrees
        )
        return sparse.csr_array(
            (values, tuple(coordinates)), shape=(len(self), len(self))
        )

    def triple_products(self) -> sparse.coo_array:
        r"""Return the tensor of all triple products :math:`E[\Psi_i \Psi_j \Psi_k]`.

        The :math:`\Psi_i` are the ``P = len(basis)`` orthonormal basis functions, and E
        is the expected value. This is the multiplication tensor of intrusive polynomial
        chaos methods.

        Returns
        -------
        scipy.sparse.coo_array, shape (P, P, P)
            A tensor that is symmetric in all three axes.

        See Also
        --------
        matrix : One slice of the tensor, for any multi-index.
        multiply : Multiply two expansions with this tensor.

        Notes
        -----
        Each entry is a product of one entry of `univariate_matrix` per variable [1]_,
        so there is no quadrature error. The time and memory grow with the number of
        non-zero entries, and not as P³. The entries are computed once for each basis,
        and every call returns a new copy.

        References
        ----------
        .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
           Multiplication of Polynomials Given in Various Polynomial Bases",
           arXiv:2108.01558.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> tensor = ChaosBasis([recurrences.hermite_e()] * 4, 3).triple_products()
        >>> tensor.shape, tensor.nnz
        ((35, 35, 35), 935)
        """
        coordinates, values = self._triples
        shape = (len(self),) * 3
        return sparse.coo_array((values, tuple(coordinates)), shape=shape, copy=True)

    def affine_terms(
        self, K0: MatrixLike, Ks: Iterable[MatrixLike] | list[object]
    ) -> Terms:
        r"""Return the expansion of the random matrix :math:`K_0 + \sum_m \xi_m K_m`.

        The :math:`\xi_m` are the M random variables of the basis, and the :math:`K_m`
        are deterministic N x N matrices. A matrix has this affine form when, for
        example, a diffusion coefficient is a truncated Karhunen-Loève expansion.

        Parameters
        ----------
        K0 : matrix, shape (N, N)
            The part that multiplies no variable. It may be dense, sparse or a
            ``LinearOperator``. It is the mean matrix only if all the variables have
            mean zero.
        Ks : sequence of M matrices
            The matrix that each variable multiplies, with the variable in its own
            units.

        Returns
        -------
        dict
            The terms to pass to this basis's `solve`, `operator` or `assemble`. Each
            key is a multi-index (a tuple with one degree for each variable). Its value
            is the N x N matrix that multiplies the orthonormal polynomial of those
            degrees.

        See Also
        --------
        lognormal_terms : The terms for the exponential of a Gaussian random field.

        Notes
        -----
        Each variable is written in its own orthonormal polynomials, which usually gives
        M + 1 terms in all. A lognormal variable has an infinite expansion, and gets one
        term for each degree up to twice its highest degree in the basis. Later terms
        would add nothing, so the Galerkin system has no truncation error.

        Examples
        --------
        >>> from scipy import stats
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([stats.norm(10, 2)], 3)
        >>> basis.affine_terms([[1]], [[[3]]])
        {(0,): array([[31.]]), (1,): array([[6.]])}
        """
        return _terms.affine(self._variables, self._index_set, K0, Ks)

    def lognormal_terms(
        self,
        assemble: Callable[[Array], MatrixLike],
        g0: ArrayLike,
        gs: Iterable[ArrayLike] | list[object],
    ) -> Terms:
        r"""Return the expansion of the matrix of a lognormal random field.

        The field is :math:`a = \exp(g_0 + \sum_m \xi_m g_m)`, and the random matrix is
        ``assemble(a)``. The :math:`\xi_m` are the M random variables of the basis, and
        the :math:`g_m` are deterministic arrays, such as values on a mesh. All the
        variables must be normal, with any mean and variance.

        Parameters
        ----------
        assemble : callable
            A function that takes the values of a coefficient, in the broadcast shape of
            `g0` and the items of `gs`, and returns its N x N matrix, such as a
            stiffness matrix. It must be linear, and accept values of either sign. If
            part of your matrix is not random, add that part to the constant term
            afterwards.
        g0 : array_like
            The part of the exponent that multiplies no variable.
        gs : sequence of M array_like
            The field that each variable multiplies. These broadcast with `g0`.

        Returns
        -------
        dict
            The terms to pass to this basis's `solve`, `operator` or `assemble`. Each
            key is a multi-index (a tuple with one degree for each variable). Its value
            is the N x N matrix that multiplies the orthonormal polynomial of those
            degrees.

        See Also
        --------
        affine_terms : The terms for a matrix that is linear in the variables.
        project : Expand any other random coefficient.

        Notes
        -----
        The Hermite coefficients of the field are known in closed form. They are taken
        up to twice the degree of the basis. Later terms would add nothing, so the
        Galerkin system has no truncation error, and it is definite if the matrix is
        definite for every value of the variables.

        `assemble` is called once for each term. For a total degree p, there are
        :math:`(M + 2p)! / (M! \, (2p)!)` terms.

        Examples
        --------
        >>> import numpy as np
        >>> from scipy import stats
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([stats.norm()], 6)
        >>> terms = basis.lognormal_terms(np.diag, 0, [[0.2, 0.4]])
        >>> basis.mean(basis.solve(terms, [1, 1])).round(6)
        array([1.020201, 1.083287])
        """
        return _terms.lognormal(self._variables, self._index_set, assemble, g0, gs)

    def _build_system(self, terms: GivenTerms) -> System:
        """Return the stochastic Galerkin operator of a random matrix, as a `System`.

        `terms` is the user's dict from each multi-index alpha to the square matrix
        K_alpha that multiplies the orthonormal polynomial Psi_alpha. The operator is
        the sum of the Kronecker products of K_alpha and ``self.matrix(alpha)``.
        ValueError is raised unless there is at least one matrix, and all are finite,
        square and of one shape.
        """
        if not isinstance(terms, Mapping):
            raise TypeError("terms must be a dict from multi-indices to matrices")
        if not terms:
            raise ValueError("terms must not be empty")
        matrices = [as_matrix(k, f"K of {alpha}") for alpha, k in terms.items()]
        check_shapes(matrices)
        return System(list(zip(matrices, map(self.matrix, terms), strict=True)))

    def operator(self, terms: GivenTerms) -> LinearOperator:
        r"""Return the stochastic Galerkin system as a matrix-free linear operator.

        The operator is :math:`\hat A = \sum_\alpha K_\alpha \otimes G_\alpha`, where
        :math:`K_\alpha` is the N x N matrix ``terms[alpha]``, :math:`G_\alpha` is the
        P x P matrix ``basis.matrix(alpha)``, and ``P = len(basis)``. Use it with an
        iterative solver of your own.

        Parameters
        ----------
        terms : dict
            The expansion :math:`\sum_\alpha K_\alpha \Psi_\alpha` of the random matrix.
            Each key is a multi-index :math:`\alpha` (a tuple with one degree for each
            variable), and its value may be dense, sparse or a ``LinearOperator``. That
            matrix multiplies the orthonormal polynomial :math:`\Psi_\alpha` of those
            degrees, and not a power of the variables. `affine_terms` and
            `lognormal_terms` build this dict.

        Returns
        -------
        scipy.sparse.linalg.LinearOperator, shape (N * P, N * P)
            An operator that acts on ``u.ravel()``, where u has shape (N, P) and holds
            the expansions of the N unknowns.

        See Also
        --------
        assemble : The same system as a sparse matrix.
        solve : Solve the system.

        Notes
        -----
        The operator computes the sum of ``K @ u @ G`` over the terms, without forming
        the Kronecker products. Each K is applied to one vector for each non-zero row of
        its G, which is at most P vectors.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([recurrences.hermite_e()], 1)
        >>> basis.operator({(0,): [[4]], (1,): [[1]]}) @ [1, 0]
        array([4., 1.])
        """
        system = self._build_system(terms)
        return system.as_operator(
            system.apply, rmatvec=lambda v: system.apply(v, transpose=True)
        )

    def assemble(self, terms: GivenTerms) -> sparse.csr_array:
        r"""Return the stochastic Galerkin system as a sparse matrix.

        The matrix is :math:`\hat A = \sum_\alpha K_\alpha \otimes G_\alpha`, where
        :math:`K_\alpha` is the N x N matrix ``terms[alpha]``, :math:`G_\alpha` is the
        P x P matrix ``basis.matrix(alpha)``, and ``P = len(basis)``.

        Parameters
        ----------
        terms : dict
            The expansion of the random matrix, such as the result of `affine_terms`.
            Each key is a multi-index (a tuple with one degree for each variable), and
            its value K multiplies the orthonormal polynomial of those degrees. The
            matrices must be dense or sparse, and cannot be ``LinearOperator`` objects.

        Returns
        -------
        scipy.sparse.csr_array, shape (N * P, N * P)
            A matrix that acts on ``u.ravel()``, where u has shape (N, P) and holds the
            expansions of the N unknowns.

        See Also
        --------
        operator : The same system without storing its matrix.
        solve : Solve the system.

        Notes
        -----
        The sum of Kronecker products is computed as a single sparse matrix product
        whose entries are then rearranged [1]_. Each entry is therefore stored once,
        however many terms contribute to it. The result can have up to P² entries for
        each position at which some K is not zero.

        References
        ----------
        .. [1] C. F. Van Loan and N. Pitsianis, "Approximation with Kronecker
           products", in *Linear Algebra for Large Scale and Real-Time Applications*,
           Kluwer, 1993, 293-314.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([recurrences.hermite_e()], 1)
        >>> basis.assemble({(0,): [[4]], (1,): [[1]]}).toarray()
        array([[4., 1.],
               [1., 4.]])
        """
        return self._build_system(terms).assemble()

    def solve(
        self,
        terms: GivenTerms,
        f: SequenceLike,
        *,
        x0: SequenceLike | None = None,
        preconditioner: MatrixLike | None = None,
        rtol: float = 1e-10,
        maxiter: SupportsIndex = 1000,
        callback: Callable[[float], object] | None = None,
    ) -> Array:
        r"""Solve a random linear system by the stochastic Galerkin method.

        The result is the polynomial chaos expansion of the solution of
        :math:`K(\xi) u(\xi) = f(\xi)`, where the N x N matrix K depends on the random
        variables :math:`\xi`. Each of the N unknowns gets ``P = len(basis)``
        coefficients. The residual is orthogonal to the basis [1]_, which gives the
        linear system :math:`\hat A u = f` of `operator`.

        Parameters
        ----------
        terms : dict
            The expansion of the random matrix, such as the result of `affine_terms`.
            Each key is a multi-index (a tuple with one degree for each variable). Its
            value is a dense or sparse matrix, or a ``LinearOperator``, which multiplies
            the orthonormal polynomial of those degrees. The key of all zeros must be
            present, and its matrix is called the mean matrix.
        f : array_like, shape (N,) or (N, P)
            The right-hand side, as a deterministic vector or as an expansion.
        x0 : array_like, shape (N,) or (N, P), optional
            An initial guess, such as the solution of a similar problem.
        preconditioner : LinearOperator or matrix, shape (N, N), optional
            An approximate inverse of the mean matrix, such as a multigrid cycle. If it
            is given, no matrix in `terms` is factorised. It is required if the mean
            matrix is a ``LinearOperator``.
        rtol : float, optional
            The tolerance for the norm of the residual relative to that of `f`. It must
            be met both with and without preconditioning. On a very fine mesh, rounding
            errors can keep the residual above `rtol`. The solution is then returned if
            its relative residual is at most 1e-4.
        maxiter : int, optional
            The maximum number of iterations.
        callback : callable, optional
            A function to call after each iteration, with the relative norm of the
            preconditioned residual.

        Returns
        -------
        ndarray, shape (N, P)
            The expansion of each of the N unknowns.

        Raises
        ------
        RuntimeError
            If the iteration does not converge.
        numpy.linalg.LinAlgError
            If the mean matrix is singular and no `preconditioner` is given.

        Warns
        -----
        AccuracyWarning
            If a symmetric system turns out to be indefinite although its mean matrix is
            definite. The usual cause is a random coefficient that does not stay
            positive.

        See Also
        --------
        affine_terms, lognormal_terms : Build `terms`.
        operator, assemble : The system itself, for another solver.
        project : The non-intrusive alternative, which solves at each quadrature point.

        Notes
        -----
        The method is preconditioned conjugate gradients (CG) if every matrix in
        `terms`, and any `preconditioner`, is symmetric or Hermitian. Otherwise, or if
        CG breaks down on an indefinite system, it is restarted GMRES [2]_. Each
        iteration applies the operator and the preconditioner once.

        The solver monitors the rate of convergence, and moves down this list of
        preconditioners only when that should save time:

        1. The mean matrix, applied to each of the P columns [3]_.
        2. The Kronecker product of the mean matrix and a P x P matrix.
        3. A sparse LU factorisation of the whole system. This requires that the factors
           fit in ``limits.max_matrix_bytes``, that `terms` has no ``LinearOperator``,
           and that no `preconditioner` is given.

        `rtol` controls only the error in solving the Galerkin system. To estimate the
        error from truncating the expansion, compare with a basis of higher degree.

        References
        ----------
        .. [1] R. G. Ghanem and P. D. Spanos, *Stochastic Finite Elements: A Spectral
           Approach*, Springer, 1991.
        .. [2] Y. Saad, *Iterative Methods for Sparse Linear Systems*, 2nd edition,
           SIAM, 2003.
        .. [3] C. E. Powell and H. C. Elman, "Block-diagonal preconditioning for
           spectral stochastic finite-element systems", IMA J. Numer. Anal. 29 (2009),
           350-375.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([recurrences.hermite_e()], 1)
        >>> basis.solve({(0,): [[4]], (1,): [[1]]}, [15])
        array([[ 4., -1.]])
        """
        if not 0 < rtol < 1:
            raise ValueError(f"rtol must be between 0 and 1, not {rtol!r}")
        maxiter = as_index(maxiter, "maxiter", 1)
        system = self._build_system(terms)
        means = [
            k
            for alpha, (k, _) in zip(terms, system.terms, strict=True)
            if not np.any(alpha)
        ]
        if not means:
            raise ValueError(
                "terms must include the mean matrix, whose key is the multi-index of "
                "all zeros"
            )
        check_matrix(*system.shape, what="a solution")
        right_side = _as_unknowns(f, "f", system.shape)
        guess = None if x0 is None else _as_unknowns(x0, "x0", system.shape)
        if preconditioner is not None:
            preconditioner = as_matrix(preconditioner, "preconditioner")
            if preconditioner.shape != means[0].shape:
                raise ValueError(
                    "preconditioner must have the mean matrix's shape "
                    f"{means[0].shape}, not {preconditioner.shape}"
                )
        operands = system, right_side, guess, preconditioner
        system.dtype = common_dtype([item for item in operands if item is not None])
        solver = Solver(system, means[0], preconditioner, maxiter, callback)
        return solver.solve(right_side, guess, rtol)


def _as_unknowns(values: SequenceLike, name: str, shape: tuple[int, int]) -> Array:
    """Return `values` as a finite array of N expansions with P coefficients each.

    `shape` is (N, P), the shape of the result. A vector of length N is deterministic,
    so it becomes column 0 and the other columns are zero. Error messages refer to the
    argument by `name`.
    """
    array = as_finite(values, name)
    if array.shape == shape[:1]:
        return np.outer(array, np.arange(shape[1]) == 0)
    if array.shape != shape:
        raise ValueError(
            f"{name} must have shape {shape[:1]} or {shape}, not {array.shape}"
        )
    return array
