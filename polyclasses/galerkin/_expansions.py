"""The half of `ChaosBasis` that needs no matrices K: expansions and statistics."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sparse

from .._cache import freeze
from .._limits import as_index, check_degree
from .._numbers.arrays import chunks
from .._numbers.fields import DOUBLE, Array
from ..recurrences._interface import check_orthogonal
from ..recurrences._recurrence import Recurrence
from . import _indices, _products, _sampling
from ._matrices import as_finite, as_floats
from ._variables import Variable

# Projecting a constant leaves this share of it in every coefficient.
_PROJECTION_NOISE = 16 * DOUBLE.eps


def _as_variables(given: Sequence[Any], degrees: Sequence[int]) -> list[Variable]:
    """What is given for several variables is converted once."""
    known: dict[Any, Variable] = {}
    variables = []
    for value, degree in zip(given, degrees, strict=True):
        if isinstance(value, Recurrence):
            variable = known.setdefault(value, Variable(value))
        elif isinstance(value, Variable):
            variable = value
        else:
            # scipy.stats is slow to import, and recurrences do without it.
            from ._distributions import from_distribution

            if (key := (id(value), degree)) not in known:
                known[key] = from_distribution(value, degree)
            variable = known[key]
        variables.append(variable)
    return variables


class Expansions:
    """The variables and the multi-indices, and all that is done with expansions."""

    def __init__(
        self,
        recurrences: Iterable[Any],
        degree: int | Sequence[int] | Array | None = None,
        *,
        indices: Any = None,
    ) -> None:
        if not isinstance(recurrences, Iterable):
            raise TypeError(
                "recurrences must be a sequence: a family or a distribution a variable"
            )
        given = tuple(recurrences)
        variables = len(given)
        if not variables:
            raise ValueError("recurrences must not be empty")
        if (degree is None) == (indices is None):
            raise TypeError("give either degree or indices")
        if indices is not None:
            self._set = _indices.given(variables, indices)
        elif np.iterable(degree):
            self._set = _indices.tensor(variables, degree)
        else:
            check_degree(total := as_index(degree, "degree"))
            given = tuple(_as_variables(given, [total] * variables))
            # A variable with few values has only as many polynomials.
            sizes = {variable: variable.size(total + 1) for variable in set(given)}
            self._set = _indices.total_degree([sizes[v] - 1 for v in given], total)
        self._variables = _as_variables(given, self._set.highest.tolist())
        self._families = [variable.family for variable in self._variables]
        for family, highest in set(zip(self._families, self._set.highest, strict=True)):
            check_orthogonal(family, int(highest))

    def __len__(self) -> int:
        return len(self._set)

    def __repr__(self) -> str:
        return (
            f"<ChaosBasis: {len(self)} functions of {len(self._variables)} variables>"
        )

    def __getstate__(self) -> dict[str, Any]:
        variables = tuple(variable.state() for variable in self._variables)
        return {"recurrences": variables, "indices": self._set.columns.T}

    def __setstate__(self, state: dict[str, Any]) -> None:
        given = [
            Variable(**value) if isinstance(value, dict) else value
            for value in state["recurrences"]
        ]
        Expansions.__init__(self, given, indices=state["indices"])

    @property
    def indices(self) -> Array:
        """The multi-indices, as a read-only P x M array with the constant first.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> ChaosBasis([recurrences.legendre()] * 2, 2).indices.tolist()
        [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]]
        """
        return self._wide_indices

    @cached_property
    def _wide_indices(self) -> Array:
        indices = self._set.columns.T.astype(np.intp, order="C")
        freeze(indices)
        return indices

    @cached_property
    def _triples(self) -> tuple[Array, Array]:
        return _products.triple_entries(self._families, self._set)

    def project(
        self, func: Callable[[Array], Any], points: int | Sequence[int] | None = None
    ) -> Array:
        """Expand a function of the variables, by Gauss quadrature on a tensor grid.

        Parameters
        ----------
        func : callable
            Takes Q points as an M x Q array, a row for each variable in its own units.
            Returns an array whose last axis is Q.
        points : int or sequence of int, optional
            Gauss points in each variable. The default, and the least, is one more
            than its highest degree, which is exact for functions of the basis. A
            discrete variable gets at most a point for each value, and then those very
            values. With fewer, `func` is called between them.

        Returns
        -------
        ndarray, shape (..., P)
            The expansion.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([recurrences.hermite_e()] * 2, 1)
        >>> basis.project(lambda xi: 1 + 2 * xi[0] + 3 * xi[1])
        array([1., 2., 3.])
        """
        counts = (self._set.highest + 1).tolist()
        if points is not None:
            asked = list(np.ravel(points)) * (1 if np.ndim(points) else len(counts))
            if len(asked) != len(counts):
                raise ValueError(
                    f"points must have length {len(counts)}, or be one number"
                )
            counts = [
                as_index(n, "points", least)
                for n, least in zip(asked, counts, strict=True)
            ]
        return _sampling.project(self._variables, self._set, func, counts)

    def _expansion(self, u: Any, name: str = "u") -> Array:
        array = as_floats(u, name)
        if array.shape[-1:] != (len(self),):
            raise ValueError(
                f"the last axis of {name} must hold the {len(self)} coefficients, "
                f"but its shape is {array.shape}"
            )
        return array

    def multiply(self, u: Any, v: Any) -> Array:
        """The product of two expansions, projected on the basis.

        Parameters
        ----------
        u, v : array_like, shape (..., P)
            Their leading axes broadcast.

        Returns
        -------
        ndarray, shape (..., P)
            The expansion.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> ChaosBasis([recurrences.hermite_e()], 1).multiply([1, 2], [3, 4])
        array([11., 10.])
        """
        u, v = np.broadcast_arrays(self._expansion(u), self._expansion(v, "v"))
        (i, j, k), values = self._triples
        gather = sparse.csc_array(
            (values, k, np.arange(len(k) + 1)), shape=(len(self), len(k))
        )
        left, right = u.reshape(-1, len(self)), v.reshape(-1, len(self))
        result = np.empty(left.shape, np.result_type(u, v))
        for part in chunks(len(left), len(k)):
            result[part] = (gather @ (left[part].T[i] * right[part].T[j])).T
        return result.reshape(u.shape)

    def evaluate(self, u: Any, xi: Any) -> Any:
        """The values of an expansion at samples of the variables.

        Parameters
        ----------
        u : array_like, shape (..., P)
            The expansion.
        xi : array_like, shape (M, ...)
            A row for each variable in its own units, or one point.

        Returns
        -------
        ndarray
            Of shape ``u.shape[:-1] + xi.shape[1:]``.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([recurrences.hermite_e()] * 2, 1)
        >>> basis.evaluate([1, 2, 3], [[0, 1, 1], [0, 0, 1]])
        array([1., 3., 6.])
        """
        u, x = self._expansion(u), self._samples(xi)
        values = _sampling.evaluate(
            self._variables, self._set, u, x.reshape(len(x), -1)
        )
        return values.reshape(u.shape[:-1] + x.shape[1:])[()]

    def _samples(self, xi: Any) -> Array:
        x = as_floats(xi, "xi")
        if x.shape[:1] != (len(self._variables),):
            raise ValueError(
                f"the first axis of xi must hold the {len(self._variables)} variables, "
                f"but its shape is {x.shape}"
            )
        return x

    def vandermonde(self, xi: Any) -> Array:
        """The values of all P functions at Q samples, in O(QP) time.

        This is the design matrix of a regression, whose coefficients are then an
        expansion. Its first column is the constant 1.

        Parameters
        ----------
        xi : array_like, shape (M, Q)
            A row for each variable, in its own units. As in `evaluate`, any axes
            may stand for Q.

        Returns
        -------
        ndarray, shape (Q, P)
            A row for each sample.

        Examples
        --------
        >>> from scipy import stats
        >>> from polyclasses.galerkin import ChaosBasis
        >>> ChaosBasis([stats.norm(10, 2)], 1).vandermonde([[8, 10, 14]])
        array([[ 1., -1.],
               [ 1.,  0.],
               [ 1.,  2.]])
        """
        x = self._samples(xi)
        values = _sampling.vandermonde(
            self._variables, self._set, x.reshape(len(x), -1)
        )
        return values.reshape(*x.shape[1:], len(self))

    def fit(self, xi: Any, y: Any, w: Any = None) -> Array:
        """The least-squares expansion of samples.

        Parameters
        ----------
        xi : array_like, shape (M, Q)
            A row for each variable, in its own units.
        y : array_like, shape (..., Q)
            The values at the samples.
        w : array_like, shape (Q,), optional
            Weights of the residuals before they are squared, as in NumPy's fits.
            For a quadrature rule, give the square roots of its weights. Samples
            that are masked or have weight 0 are skipped.

        Returns
        -------
        ndarray, shape (..., P)
            The expansion.

        Raises
        ------
        ValueError
            If there are fewer samples than functions. Give `vandermonde` to a sparse
            regression instead.

        Warns
        -----
        AccuracyWarning
            If the samples do not determine the expansion to six digits.

        Examples
        --------
        >>> from scipy import stats
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([stats.norm(10, 2)], 1)
        >>> basis.fit([[8, 9, 14]], [24, 27, 42])
        array([30.,  6.])
        """
        x, values = self._samples(xi), as_floats(y, "y")
        if x.ndim != 2:
            raise ValueError(f"xi must have shape ({len(x)}, Q), not {x.shape}")
        count = x.shape[1]
        if values.shape[-1:] != (count,):
            raise ValueError(
                f"the last axis of y must hold the {count} samples, "
                f"but its shape is {values.shape}"
            )
        weights = np.ones(count) if w is None else as_finite(np.ma.filled(w, 0), "w")
        if weights.shape != (count,):
            raise ValueError(f"w must have shape {(count,)}, not {weights.shape}")
        if weights.dtype.kind == "c" or (weights < 0).any():
            raise ValueError("w must be real and non-negative")
        for given in map(np.ma.asarray, (xi, y)):
            if np.ma.is_masked(given):
                weights[np.ma.getmaskarray(given).reshape(-1, count).any(axis=0)] = 0
        as_finite(x[:, weights != 0], "xi"), as_finite(values[..., weights != 0], "y")
        return _sampling.fit(self._variables, self._set, x, values, weights)

    def mean(self, u: Any) -> Any:
        """The mean of an expansion.

        Parameters
        ----------
        u : array_like, shape (..., P)
            The expansion.

        Returns
        -------
        float or ndarray
            Of shape ``u.shape[:-1]``.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> print(ChaosBasis([recurrences.legendre()], 2).mean([1, 2, 3]))
        1.0
        """
        return self._expansion(u)[..., 0].copy()[()]

    def variance(self, u: Any) -> Any:
        """The variance of an expansion.

        Parameters
        ----------
        u : array_like, shape (..., P)
            The expansion.

        Returns
        -------
        float or ndarray
            Of shape ``u.shape[:-1]``.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> print(ChaosBasis([recurrences.legendre()], 2).variance([1, 2, 3]))
        13.0
        """
        return (np.abs(self._expansion(u)[..., 1:]) ** 2).sum(axis=-1)

    def sobol(self, u: Any) -> tuple[Array, Array]:
        """The Sobol indices of an expansion.

        Parameters
        ----------
        u : array_like, shape (..., P)
            The expansion.

        Returns
        -------
        first_order, total : ndarray, shape (..., M)
            The share of the variance that is due to each variable alone, and to it
            with all its interactions. NaN where the variance is zero, or only the
            rounding of the mean.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> from polyclasses.galerkin import ChaosBasis
        >>> basis = ChaosBasis([recurrences.hermite_e()] * 2, [1, 1])
        >>> basis.sobol(basis.project(lambda xi: xi[0] + xi[0] * xi[1]))[1]
        array([1. , 0.5])
        """
        squares = np.abs(self._expansion(u)) ** 2
        shape = (*squares.shape[:-1], len(self._variables))
        squares = squares.reshape(-1, len(self)).T
        variance = squares[1:].sum(axis=0)
        noise = len(self) * _PROJECTION_NOISE**2 * squares[0]
        variance, squares = np.where(variance > noise, variance, np.nan), squares[1:]
        involved = sparse.csr_array(self._set.columns[:, 1:] > 0)
        alone = squares * (involved.sum(axis=0) == 1)[:, None]
        first_order, total = (
            (involved @ part / variance).T.reshape(shape) for part in (alone, squares)
        )
        return first_order, total
