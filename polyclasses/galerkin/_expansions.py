"""The methods of `ChaosBasis` that build, evaluate and analyse expansions.

The methods for stochastic Galerkin systems are in `_chaos`. Pickled methods refer to
the class `Expansions` in this module, so neither name may change.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import scipy.sparse as sparse

from .._cache import freeze
from .._limits import as_index, check_degree
from .._numbers.arrays import chunks
from .._numbers.fields import DOUBLE, Array
from .._typing import ArrayLike, Degrees, SequenceLike, Value
from ..recurrences._interface import check_orthogonal
from ..recurrences._recurrence import Recurrence
from . import _indices, _products, _sampling
from ._matrices import as_finite, as_floats
from ._variables import Variable

#: Projecting a constant function leaves a rounding error of up to this fraction of the
#: constant in every other coefficient.
_PROJECTION_NOISE = 16 * DOUBLE.eps


class Distribution(Protocol):
    """The static type of a `scipy.stats` distribution, for use in annotations.

    It matches both frozen distributions, such as ``stats.norm(0, 1)``, and the newer
    objects, such as ``stats.Normal()``.
    """

    def support(self) -> object: ...


def _as_variables(given: Sequence[object], degrees: Sequence[int]) -> list[Variable]:
    """Convert each distribution or `Recurrence` in `given` to a `Variable`.

    A `Variable` holds a random variable's orthonormal polynomials, and its location and
    scale. Items that are already of that type are kept. ``degrees[m]`` is the highest
    degree that the basis will have in variable m. An object that is repeated with the
    same degree is converted only once.
    """
    known: dict[object, Variable] = {}
    variables = []
    for value, degree in zip(given, degrees, strict=True):
        if isinstance(value, Recurrence):
            variable = known.setdefault(value, Variable(value))
        elif isinstance(value, Variable):
            variable = value
        else:
            # scipy.stats is slow to import, and is not needed for a Recurrence.
            from ._distributions import from_distribution

            if (key := (id(value), degree)) not in known:
                known[key] = from_distribution(value, degree)
            variable = known[key]
        variables.append(variable)
    return variables


class Expansions:
    """An orthonormal basis for polynomial chaos expansions; the base of `ChaosBasis`.

    It holds the orthonormal polynomials of each independent random variable. Each basis
    function is a product of one polynomial per variable, and a stored multi-index gives
    their degrees. The methods build, evaluate and analyse expansions, which are plain
    arrays of coefficients.
    """

    def __init__(
        self,
        recurrences: Iterable[Recurrence | Distribution] | list[object],
        degree: Degrees | None = None,
        *,
        indices: SequenceLike | None = None,
    ) -> None:
        if not isinstance(recurrences, Iterable):
            raise TypeError(
                "recurrences must be a sequence. ChaosBasis needs a list with one "
                "distribution or Recurrence per random variable, such as [stats.norm()]"
            )
        given: tuple[Any, ...] = tuple(recurrences)
        variables = len(given)
        if not variables:
            raise ValueError("recurrences must not be empty")
        if (degree is None) == (indices is None):
            raise TypeError("give either degree or indices: exactly one is required")
        if indices is not None:
            self._index_set = _indices.explicit_set(variables, indices)
        elif np.iterable(degree):
            self._index_set = _indices.tensor_product_set(variables, degree)
        else:
            check_degree(total := as_index(degree, "degree"))
            given = tuple(_as_variables(given, [total] * variables))
            # A variable that takes N values has polynomials of degree below N only.
            counts = {v: v.value_count(total + 1) for v in set(given)}
            caps = [counts[v] - 1 for v in given]
            self._index_set = _indices.total_degree_set(caps, total)
        degrees = self._index_set.highest.tolist()
        self._variables = _as_variables(given, degrees)
        self._families = [variable.family for variable in self._variables]
        for family, highest in set(zip(self._families, degrees, strict=True)):
            check_orthogonal(family, highest)

    def __len__(self) -> int:
        return len(self._index_set)

    def __repr__(self) -> str:
        return (
            f"<ChaosBasis: {len(self)} functions of {len(self._variables)} variables>"
        )

    def __getstate__(self) -> dict[str, object]:
        variables = tuple(variable.pickle_state() for variable in self._variables)
        return {"recurrences": variables, "indices": self._index_set.columns.T}

    def __setstate__(self, state: dict[str, Any]) -> None:
        given = [
            Variable(**value) if isinstance(value, dict) else value
            for value in state["recurrences"]
        ]
        Expansions.__init__(self, given, indices=state["indices"])

    @property
    def indices(self) -> Array:
        """The multi-indices of the basis functions, as a read-only P x M array.

        The basis has P functions of M random variables. Row i has the degree of
        function i in each variable. Row 0 is all zeros, for the constant function.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> ChaosBasis([recurrences.legendre()] * 2, 2).indices.tolist()
        [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]]
        """
        return self._intp_indices

    @cached_property
    def _intp_indices(self) -> Array:
        indices = self._index_set.columns.T.astype(np.intp, order="C")
        freeze(indices)
        return indices

    @cached_property
    def _triples(self) -> tuple[Array, Array]:
        """The non-zero expected values E[Psi_i Psi_j Psi_k] of three basis functions.

        The pair holds their coordinates (i, j, k), of shape (3, nnz), and their values.
        """
        return _products.triple_entries(self._families, self._index_set)

    def project(
        self, func: Callable[[Array], ArrayLike], points: Degrees | None = None
    ) -> Array:
        r"""Return the polynomial chaos expansion of a function, by Gauss quadrature.

        This is non-intrusive spectral projection, also called the pseudospectral
        method. Coefficient i approximates the expected value :math:`E[f \Psi_i]`, where
        f is `func` and the :math:`\Psi_i` are the ``P = len(basis)`` orthonormal basis
        functions.

        Parameters
        ----------
        func : callable
            The model. It is called once, with an M x Q array of all Q quadrature
            points, which has a row for each of the M variables in that variable's own
            units. It must return an array whose last axis has length Q.
        points : int or sequence of int, optional
            The number of Gauss nodes in each variable. The default, which is also the
            minimum, is one more than that variable's highest degree.

            A discrete variable with N values gets at most N nodes. Pass ``points=N`` to
            evaluate `func` at exactly those values. With fewer, the nodes fall between
            the values, and a test such as ``xi[0] == 3`` is not reliable. A family from
            `~polyclasses.recurrences.from_measure` needs a `degree` of at least
            ``points - 1``.

        Returns
        -------
        ndarray, shape (..., P)
            The coefficients. The leading axes are those of the result of `func`.

        See Also
        --------
        fit : Find an expansion from samples, which needs fewer in many variables.
        polyclasses.Recurrence.gauss : The quadrature rule of one variable.

        Notes
        -----
        The rule is the tensor product of each variable's Gauss rule [1]_, so Q is the
        product of the numbers of nodes. That is :math:`(p + 1)^M` by default for degree
        p, which grows quickly: degree 4 needs 625 points in 4 variables, and nearly ten
        million in 10. The sums are taken over one variable at a time, in at most
        O(QMp) operations for each output.

        With n nodes in a variable of highest degree p, the coefficients are exact up to
        rounding if `func` is a polynomial of degree at most 2n - 1 - p in that
        variable. So the default reproduces any function in the span of the basis. For
        other functions there is an aliasing error, which more `points` reduce.

        References
        ----------
        .. [1] G. H. Golub and J. H. Welsch, "Calculation of Gauss quadrature rules",
           Math. Comp. 23 (1969), 221-230.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([recurrences.hermite_e()] * 2, 1)
        >>> basis.project(lambda xi: 1 + 2 * xi[0] + 3 * xi[1])
        array([1., 2., 3.])
        """
        counts = (self._index_set.highest + 1).tolist()
        if points is not None:
            given = np.asarray(points)
            asked = list(given.ravel()) * (1 if given.ndim else len(counts))
            if len(asked) != len(counts):
                raise ValueError(
                    f"points must have length {len(counts)}, or be one number"
                )
            counts = [
                as_index(n, "points", least)
                for n, least in zip(asked, counts, strict=True)
            ]
        return _sampling.project(self._variables, self._index_set, func, counts)

    def _as_expansion(self, u: SequenceLike, name: str = "u") -> Array:
        """Return the coefficients `u` as a float or complex array.

        Raise ValueError, which refers to the argument by `name`, unless the last axis
        has one coefficient for each basis function.
        """
        array = as_floats(u, name)
        if array.shape[-1:] != (len(self),):
            raise ValueError(
                f"the last axis of {name} must hold the {len(self)} coefficients, "
                f"but its shape is {array.shape}"
            )
        return array

    def multiply(self, u: SequenceLike, v: SequenceLike) -> Array:
        r"""Return the Galerkin product of two expansions.

        This is their product, projected orthogonally on the basis. Terms of the product
        that lie outside the basis are dropped.

        Parameters
        ----------
        u, v : array_like, shape (..., P)
            The ``P = len(basis)`` coefficients of each of the two expansions. Their
            leading axes broadcast.

        Returns
        -------
        ndarray, shape (..., P)
            The coefficients of the projected product.

        See Also
        --------
        triple_products : The tensor that defines this product.
        project : Expand any function of the variables.

        Notes
        -----
        Coefficient k is :math:`\sum_{i,j} u_i v_j E[\Psi_i \Psi_j \Psi_k]`, where the
        :math:`\Psi_i` are the orthonormal basis functions, so there is no quadrature
        error. The time for each product is proportional to the number of non-zero
        triple products, which are computed on first use and then kept. At degree p,
        each distribution needs finite moments up to order 3p, or 3p + 1 if p is even.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> ChaosBasis([recurrences.hermite_e()], 1).multiply([1, 2], [3, 4])
        array([11., 10.])
        """
        u, v = np.broadcast_arrays(self._as_expansion(u), self._as_expansion(v, "v"))
        (i, j, k), values = self._triples
        # This matrix adds values[n] * u[i[n]] * v[j[n]] to coefficient k[n].
        accumulate = sparse.csc_array(
            (values, k, np.arange(len(k) + 1)), shape=(len(self), len(k))
        )
        left, right = u.reshape(-1, len(self)), v.reshape(-1, len(self))
        result = np.empty(left.shape, np.result_type(u, v))
        for part in chunks(len(left), len(k)):
            result[part] = (accumulate @ (left[part].T[i] * right[part].T[j])).T
        return result.reshape(u.shape)

    def evaluate(self, u: SequenceLike, xi: SequenceLike) -> Value:
        """Evaluate a polynomial chaos expansion at samples of the variables.

        Use this to run a surrogate model, for example in Monte Carlo estimates of
        quantiles or failure probabilities.

        Parameters
        ----------
        u : array_like, shape (..., P)
            The ``P = len(basis)`` coefficients of the expansion. Leading axes hold
            separate expansions.
        xi : array_like, shape (M, ...)
            The samples, with a row for each of the M variables in that variable's own
            units. An array of shape (M,) is a single point.

        Returns
        -------
        ndarray or scalar
            The values, of shape ``u.shape[:-1] + xi.shape[1:]``.

        See Also
        --------
        vandermonde : The values of the individual basis functions.

        Notes
        -----
        The univariate polynomials come from their three-term recurrences, and each
        basis function then takes one multiplication. The time is O(QP) for each
        expansion at Q samples. The samples are processed in blocks, so no Q x P matrix
        is stored.

        Outside the range of the distributions the polynomial is extrapolated, without a
        warning. A sample outside the range of a lognormal variable raises ValueError.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([recurrences.hermite_e()] * 2, 1)
        >>> basis.evaluate([1, 2, 3], [[0, 1, 1], [0, 0, 1]])
        array([1., 3., 6.])
        """
        u, x = self._as_expansion(u), self._as_samples(xi)
        values = _sampling.evaluate(
            self._variables, self._index_set, u, x.reshape(len(x), -1)
        )
        return values.reshape(u.shape[:-1] + x.shape[1:])[()]

    def _as_samples(self, xi: SequenceLike) -> Array:
        """Return the samples `xi` as a float or complex array.

        Raise ValueError unless the first axis has one row for each random variable.
        """
        x = as_floats(xi, "xi")
        if x.shape[:1] != (len(self._variables),):
            raise ValueError(
                f"the first axis of xi must hold the {len(self._variables)} variables, "
                f"but its shape is {x.shape}"
            )
        return x

    def vandermonde(self, xi: SequenceLike) -> Array:
        """Return the values of all ``P = len(basis)`` basis functions at Q samples.

        This is the design matrix for regression. The coefficients that a regression
        finds with it are a polynomial chaos expansion. For a sparse expansion from
        fewer than P samples, pass it to a method such as LASSO or orthogonal matching
        pursuit.

        Parameters
        ----------
        xi : array_like, shape (M, Q)
            The samples, with a row for each of the M variables in that variable's own
            units. As in `evaluate`, there may be any number of axes in place of Q.

        Returns
        -------
        ndarray, shape (Q, P)
            One row for each sample. The first column is the constant 1.

        See Also
        --------
        fit : Solve the least-squares problem with this matrix.
        evaluate : Evaluate an expansion without storing this matrix.

        Notes
        -----
        The time and the memory are O(QP). For any quadrature rule with the points
        ``xi`` and weights ``w``, such as a sparse grid, the expansion of the values
        ``y`` is ``(w * y) @ basis.vandermonde(xi)``.

        Examples
        --------
        >>> from scipy import stats
        >>> from polyclasses.galerkin import ChaosBasis
        >>> ChaosBasis([stats.norm(10, 2)], 1).vandermonde([[8, 10, 14]])
        array([[ 1., -1.],
               [ 1.,  0.],
               [ 1.,  2.]])
        """
        x = self._as_samples(xi)
        values = _sampling.vandermonde(
            self._variables, self._index_set, x.reshape(len(x), -1)
        )
        return values.reshape(*x.shape[1:], len(self))

    def fit(
        self, xi: SequenceLike, y: SequenceLike, w: SequenceLike | None = None
    ) -> Array:
        """Return the polynomial chaos expansion that fits samples by least squares.

        This is the regression, or point collocation, method for building a surrogate
        model [1]_. The samples may lie anywhere.

        Parameters
        ----------
        xi : array_like, shape (M, Q)
            The samples, with a row for each of the M variables in that variable's own
            units.
        y : array_like, shape (..., Q)
            The model's values at the Q samples.
        w : array_like, shape (Q,), optional
            Weights that multiply the residuals before they are squared, as in NumPy's
            fits. For a quadrature rule, give the square roots of its weights. Samples
            that are masked or have weight 0 are skipped.

        Returns
        -------
        ndarray, shape (..., P)
            The ``P = len(basis)`` coefficients, with the leading axes of `y`.

        Raises
        ------
        ValueError
            If there are fewer samples than basis functions. In that case, pass the
            matrix from `vandermonde` to a sparse regression.

        Warns
        -----
        AccuracyWarning
            If the condition number exceeds 1e10, so that the samples do not determine
            the coefficients to six digits.

        See Also
        --------
        project : Find an expansion by quadrature, if you can choose the points.
        vandermonde : The design matrix, for other kinds of regression.

        Notes
        -----
        The columns of the design matrix are scaled to unit norm, and the problem is
        solved by the singular value decomposition, in O(QP²) time. A large set of
        samples is first reduced block by block with QR factorisations, so the whole
        design matrix is not stored.

        References
        ----------
        .. [1] B. Sudret, "Global sensitivity analysis using polynomial chaos
           expansions", Reliab. Eng. Syst. Saf. 93 (2008), 964-979.

        Examples
        --------
        >>> from scipy import stats
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([stats.norm(10, 2)], 1)
        >>> basis.fit([[8, 9, 14]], [24, 27, 42])
        array([30.,  6.])
        """
        x, values = self._as_samples(xi), as_floats(y, "y")
        if x.ndim != 2:
            raise ValueError(f"xi must have shape ({len(x)}, Q), not {x.shape}")
        count = x.shape[1]
        if values.shape[-1:] != (count,):
            raise ValueError(
                f"the last axis of y must hold the {count} samples, "
                f"but its shape is {values.shape}"
            )
        unmasked: object = None if w is None else np.ma.filled(w, 0)  # type: ignore[arg-type]
        weights = np.ones(count) if w is None else as_finite(unmasked, "w")
        if weights.shape != (count,):
            raise ValueError(f"w must have shape {(count,)}, not {weights.shape}")
        if weights.dtype.kind == "c" or (weights < 0).any():
            raise ValueError("w must be real and non-negative")
        # Skip a sample if any of its inputs or outputs is masked.
        given: Array
        for given in map(np.ma.asarray, (xi, y)):
            if np.ma.is_masked(given):
                mask = np.ma.getmaskarray(given).reshape(-1, count)
                weights[mask.any(axis=0)] = 0
        # Only the samples that are used must be finite.
        as_finite(x[:, weights != 0], "xi")
        as_finite(values[..., weights != 0], "y")
        return _sampling.fit(self._variables, self._index_set, x, values, weights)

    def mean(self, u: SequenceLike) -> Value:
        """Return the mean, or expected value, of a polynomial chaos expansion.

        Parameters
        ----------
        u : array_like, shape (..., P)
            The ``P = len(basis)`` coefficients of the expansion. Leading axes hold
            separate expansions.

        Returns
        -------
        float or ndarray
            The mean of each expansion, of shape ``u.shape[:-1]``.

        See Also
        --------
        variance : The variance of an expansion.

        Notes
        -----
        The mean is exactly the first coefficient, because the first basis function is 1
        and all the others have mean zero.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> print(ChaosBasis([recurrences.legendre()], 2).mean([1, 2, 3]))
        1.0
        """
        return self._as_expansion(u)[..., 0].copy()[()]

    def variance(self, u: SequenceLike) -> Value:
        """Return the variance of a polynomial chaos expansion.

        Parameters
        ----------
        u : array_like, shape (..., P)
            The ``P = len(basis)`` coefficients of the expansion. Leading axes hold
            separate expansions.

        Returns
        -------
        float or ndarray
            The variance of each expansion, of shape ``u.shape[:-1]``. Its square root
            is the standard deviation.

        See Also
        --------
        mean : The mean of an expansion.
        sobol : The share of the variance that each variable causes.

        Notes
        -----
        The basis is orthonormal, so the variance is the sum of the squared magnitudes
        of all coefficients but the first. That takes O(P) time and has no cancellation.
        It is the variance of the expansion, and omits any part of the original model
        that the basis cannot represent.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> print(ChaosBasis([recurrences.legendre()], 2).variance([1, 2, 3]))
        13.0
        """
        return (np.abs(self._as_expansion(u)[..., 1:]) ** 2).sum(axis=-1)

    def sobol(self, u: SequenceLike) -> tuple[Array, Array]:
        """Return the first-order and total Sobol indices of an expansion.

        Sobol indices are the measures of variance-based global sensitivity analysis.
        They say what share of the output's variance each input variable causes.

        Parameters
        ----------
        u : array_like, shape (..., P)
            The ``P = len(basis)`` coefficients of the expansion. Leading axes hold
            separate expansions.

        Returns
        -------
        first_order : ndarray, shape (..., M)
            The share of the variance that is due to each of the M variables alone (its
            main effect).
        total : ndarray, shape (..., M)
            The share that is due to each variable, including all its interactions with
            other variables.

        See Also
        --------
        variance : The quantity that the indices divide up.
        project, fit : Find the expansion of a model.

        Notes
        -----
        The indices are sums of squared coefficients, divided by the variance [1]_. The
        first-order index sums over the basis functions that depend on that variable
        only, and the total index over all that depend on it. No sampling is involved,
        so the indices are as accurate as the expansion. The time is at most O(MP) for
        each expansion.

        Both results are NaN if the variance is zero, or so small that it could be
        rounding error. That is the case if the standard deviation is at most about
        ``4e-15 * sqrt(P)`` times the magnitude of the mean.

        References
        ----------
        .. [1] B. Sudret, "Global sensitivity analysis using polynomial chaos
           expansions", Reliab. Eng. Syst. Saf. 93 (2008), 964-979.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([recurrences.hermite_e()] * 2, [1, 1])
        >>> basis.sobol(basis.project(lambda xi: xi[0] + xi[0] * xi[1]))[1]
        array([1. , 0.5])
        """
        squares = np.abs(self._as_expansion(u)) ** 2
        shape = (*squares.shape[:-1], len(self._variables))
        squares = squares.reshape(-1, len(self)).T
        variance = squares[1:].sum(axis=0)
        noise = len(self) * _PROJECTION_NOISE**2 * squares[0]
        variance, squares = np.where(variance > noise, variance, np.nan), squares[1:]
        # Entry [m, i] says whether non-constant function i depends on variable m.
        depends_on = sparse.csr_array(self._index_set.columns[:, 1:] > 0)
        is_univariate = depends_on.sum(axis=0) == 1
        main_effects = squares * is_univariate[:, None]
        first_order = (depends_on @ main_effects / variance).T.reshape(shape)
        total = (depends_on @ squares / variance).T.reshape(shape)
        return first_order, total
