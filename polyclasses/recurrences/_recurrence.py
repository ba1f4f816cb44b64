"""Three-term recurrences, and their orthonormal and monic forms."""

import contextlib
import operator
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NoReturn, Self

import numpy as np

from .. import _cache
from .._limits import as_index, check_degree, check_matrix
from .._numbers.fields import (
    DOUBLE,
    SYMPY,
    Array,
    Field,
    expand_sympy,
    field_of,
    is_symbolic,
)
from .._numbers.inputs import as_reals, integers_to_float
from ._gauss import gauss_rule
from ._legendre import legendre_rule

Coefficient = Callable[[int], Any] | Sequence[Any] | Array | Any

ALPHA, BETA, GAMMA = range(3)
_NAMES = ("alpha", "beta", "gamma")

# From this many nodes on, Legendre's rule is faster by its own series.
_MANY_NODES = 100
_LEGENDRE = ("legendre",), ("jacobi", 0, 0), ("gegenbauer", 0.5)


def _checked(values: Any, which: int, start: int) -> Array:
    array = as_reals(values, _NAMES[which], empty=True)
    if which == ALPHA and not all(array):
        j = start + [bool(value) for value in array].index(False)
        raise ValueError(f"alpha_{j} is 0, so there is no polynomial of degree {j + 1}")
    return array


def _is_function(given: Coefficient) -> bool:
    # SymPy's symbols are callable too.
    return callable(given) and not getattr(given, "is_Symbol", False)


def _stored(given: Any, which: int) -> Any:
    """A function as it is, a sequence as a tuple, a constant as a number."""
    if _is_function(given):
        return given
    values = _checked(given, which, 0).tolist()
    return tuple(values) if np.ndim(given) else values[0]


class Recurrence:
    r"""A family of polynomials, given by its three-term recurrence.

    .. math::

        x \varphi_j = \alpha_j \varphi_{j+1} + \beta_j \varphi_j
        + \gamma_j \varphi_{j-1}, \qquad \varphi_0 = 1.

    A recurrence is immutable. Two are equal when they were built from equal
    arguments. It pickles if its functions do.

    Parameters
    ----------
    alpha, beta, gamma : callable, sequence or number
        Real coefficients: each a function of the integer j, a sequence indexed
        by j from 0, or a constant. No ``alpha`` may be zero, and ``gamma`` is not
        used at j = 0. Degree n needs the entries below n. A float counts as the
        rational number that it is, so give ``Fraction`` values for exact work.
    interval : pair of numbers, optional
        The default domain and window of series in this family.

    See Also
    --------
    polyclasses.recurrences : The classical families.

    Examples
    --------
    >>> from polyclasses import Recurrence, RecurrenceBasis
    >>> hermite = Recurrence(alpha=1, beta=0, gamma=lambda j: j)
    >>> (RecurrenceBasis([0, 1], recurrence=hermite) ** 4).coef
    array([3., 0., 6., 0., 1.])
    """

    __module__ = "polyclasses"
    __slots__ = ("_hash", "_interval", "_parts", "_points")

    _hash: int
    _interval: tuple[Any, Any]
    _parts: tuple[Any, ...]
    #: Where its measure lies, if that is known to be just these points
    _points: tuple[float, ...]

    def __init__(
        self,
        alpha: Coefficient,
        beta: Coefficient,
        gamma: Coefficient,
        interval: Sequence[Any] | Array = (-1, 1),
    ) -> None:
        ends = as_reals(interval, "interval").tolist()
        if len(ends) != 2 or ends[0] == ends[1]:
            raise ValueError(f"interval must be two different numbers, not {ends}")
        parts = map(_stored, (alpha, beta, gamma), range(3))
        self._define(tuple(parts), tuple(ends))

    def _define(self, parts: tuple[Any, ...], interval: tuple[Any, ...]) -> None:
        hashable = tuple(part for part in parts if isinstance(part, Hashable))
        object.__setattr__(self, "_parts", parts)
        object.__setattr__(self, "_interval", interval)
        object.__setattr__(self, "_hash", hash((hashable, interval)))
        object.__setattr__(self, "_points", ())

    def __setstate__(self, points: Sequence[float]) -> None:
        object.__setattr__(self, "_points", tuple(points))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Recurrence is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Recurrence is immutable")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Recurrence):
            return NotImplemented
        return self._parts == other._parts and self._interval == other._interval

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (*self._parts, self._interval), self._points or None

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __repr__(self) -> str:
        parts = ", ".join(map(repr, self._parts))
        return f"Recurrence({parts}, interval={self._interval})"

    @property
    def interval(self) -> tuple[Any, Any]:
        """The default domain and window of series in this family.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> recurrences.chelyshkov().interval
        (0, 1)
        """
        return self._interval

    def coefficients(self, n: int, dtype: type = float) -> tuple[Array, Array, Array]:
        """The first `n` values of alpha, beta and gamma.

        Parameters
        ----------
        n : int
            How many of each.
        dtype : type, optional
            The type of the values: ``float``, ``np.longdouble``, ``Fraction``,
            ``Decimal``, ``mpmath.mpf`` or ``sympy.Rational``.

        Returns
        -------
        alpha, beta, gamma : ndarray
            The values for j = 0, ..., n - 1, with ``gamma[0] == 0``.

        Examples
        --------
        >>> from fractions import Fraction
        >>> from polyclasses import recurrences
        >>> alpha, beta, gamma = recurrences.chelyshkov().coefficients(3, Fraction)
        >>> print(*alpha)
        -1/3 -3/10 -2/7
        """
        n = as_index(n, "n")
        check_degree(n)
        field = field_of(integers_to_float(np.array([dtype(1)])))
        alpha, beta, gamma = self._table(n, field)[:n].T.copy()
        return alpha, beta, gamma

    def orthonormal(self) -> "Recurrence":
        """The same family, scaled to unit norm under its probability measure.

        Returns
        -------
        Recurrence
            With positive leading coefficients.

        Raises
        ------
        ValueError
            If the family is orthogonal for no positive measure.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> recurrences.legendre().orthonormal().norms(2)
        array([1., 1., 1.])
        """
        self._check_measure()
        return _Orthonormal(self._unscaled())

    def monic(self) -> "Recurrence":
        """The same family, scaled to leading coefficients of 1.

        Returns
        -------
        Recurrence
            With ``alpha`` equal to 1.

        Examples
        --------
        >>> from polyclasses import RecurrenceBasis, recurrences
        >>> monic = recurrences.chebyshev().monic()
        >>> RecurrenceBasis.basis(2, recurrence=monic)([0, 1])
        array([-0.5,  0.5])
        """
        return _Monic(self._unscaled())

    def norms(self, n: int) -> Array:
        r"""The squared norms :math:`E[\varphi_j^2]` under the probability measure.

        Parameters
        ----------
        n : int
            The highest degree.

        Returns
        -------
        ndarray of float64
            The values for j = 0, ..., n.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> recurrences.hermite_e().norms(4)
        array([ 1.,  1.,  2.,  6., 24.])
        """
        n = as_index(n, "n")
        check_degree(n)
        self._check_measure()
        self._couplings(0, n, DOUBLE)
        alpha = self._column(ALPHA, 0, n, DOUBLE)
        return np.cumprod(np.append(1.0, self._column(GAMMA, 1, n + 1, DOUBLE) / alpha))

    def gauss(self, n: int) -> tuple[Array, Array]:
        """The Gauss quadrature rule of the family's probability measure.

        Parameters
        ----------
        n : int
            The number of nodes. The rule is exact up to degree ``2 * n - 1``.

        Returns
        -------
        nodes, weights : ndarray of float64
            The nodes ascend, and the weights sum to 1.

        Notes
        -----
        Legendre's rule takes O(n) time, and each weight is within 1e-13 of itself.

        Any other takes O(n²) time and O(n) memory. Its weights too are accurate
        relative to themselves, until they underflow. But where the nodes crowd at a
        finite end, the rounding of the recurrence moves the weights there by up to
        2e-17 n² of themselves: 2e-13 for 100 nodes, and 2e-9 for 10,000.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> nodes, weights = recurrences.hermite_e().gauss(3)
        >>> nodes**2, weights * 6
        (array([3., 0., 3.]), array([1., 4., 1.]))
        """
        n = as_index(n, "n", 1)
        check_degree(n)
        nodes, weights = self._gauss_weights(n)
        return nodes.copy(), weights.copy()

    @_cache.cached
    def _gauss_weights(self, n: int) -> tuple[Array, Array]:
        if n >= _MANY_NODES and self._unscaled()._parts in _LEGENDRE:
            return legendre_rule(n)
        if n == 1:
            # For any larger n, the Jacobi matrix makes this check itself.
            self._check_measure()
        diagonal, off_diagonal = self._jacobi_matrix(n)
        nodes, vectors = gauss_rule(diagonal, off_diagonal, 1)
        with np.errstate(under="ignore"):
            weights = vectors[0] ** 2
            if not diagonal.any():
                weights = weights + weights[::-1]
            return nodes, weights / weights.sum()

    @_cache.cached
    def _gauss(self, n: int) -> tuple[Array, Array]:
        """The nodes x_q, and sqrt(w_q) psi_j(x_q) with a row for each j."""
        check_matrix(n, n)
        self._check_measure()
        return gauss_rule(*self._jacobi_matrix(n), n)

    def _column(self, which: int, start: int, stop: int, field: Field) -> Array:
        """One coefficient for start <= j < stop. For gamma, start is at least 1."""
        given = self._parts[which]
        if isinstance(given, tuple):
            if stop > len(given):
                raise ValueError(
                    f"the recurrence is too short: {_NAMES[which]} has {len(given)} "
                    f"entries, and this result needs {stop}"
                )
            return field.array(np.array(given[start:stop], dtype=object))
        if _is_function(given):
            values = np.array([given(j) for j in range(start, stop)], dtype=object)
            _checked(values, which, start)
            return field.array(values)
        return field.array([given]).repeat(max(stop - start, 0))

    def _table(self, rows: int, field: Field) -> Array:
        """At least `rows` rows (alpha_j, beta_j, gamma_j), each computed once."""
        key = (Recurrence._table, self, field)
        table = _cache.cache.get(key)
        if table is None:
            table = field.full((0, 3), 0)
        start = len(table)
        if start < rows:
            new = field.full((rows - start, 3), 0)
            new[:, ALPHA] = self._column(ALPHA, start, rows, field)
            new[:, BETA] = self._column(BETA, start, rows, field)
            new[start == 0 :, GAMMA] = self._column(GAMMA, max(start, 1), rows, field)
            table = np.concatenate([table, expand_sympy(new)])
            _cache.cache.put(key, table)
        return table

    def _check_reaches(self, degree: int) -> None:
        """Raise ValueError if the family ends before a degree."""
        self._table(degree, DOUBLE)

    def _is_symbolic(self) -> bool:
        samples = [
            part(int(which == GAMMA)) if _is_function(part) else part
            for which, part in enumerate(self._parts)
        ]
        return any(is_symbolic(np.array(part, dtype=object)) for part in samples)

    def _unscaled(self) -> "Recurrence":
        return self

    def _is_stable(self) -> bool:
        """Whether plain sums of products and values are known to be accurate."""
        return False

    def _is_bounded(self) -> bool:
        """Whether it is orthogonal on `interval`, and never far above its norm."""
        return False

    def _structure(self, j: Array, field: Field) -> tuple[Array, Array] | None:
        """(b_j, c_j / gamma_j) for j >= 1, if the family is classical.

        Then phi_j = alpha_j phi'_{j+1} / (j + 1) + b_j phi'_j + c_j phi'_{j-1},
        which makes calculus O(n). Neither value depends on the scaling.
        """
        return None

    def _couplings(self, start: int, stop: int, field: Field) -> Array:
        """alpha_j gamma_{j+1}. A positive measure exists while they are positive."""
        alpha = self._column(ALPHA, start, stop, field)
        products = alpha * self._column(GAMMA, start + 1, stop + 1, field)
        if not is_symbolic(products) and not (products > 0).all():
            j = start + int(np.argmin(products > 0))
            raise ValueError(
                "the recurrence is not orthogonal for any positive measure: "
                f"alpha_{j} * gamma_{j + 1} is not positive"
            )
        return products

    def _check_measure(self) -> None:
        """The first step tells monomials and Newton bases. Later ones wait for use."""
        if self._unscaled()._parts[ALPHA] != ():
            self._couplings(0, 1, SYMPY if self._is_symbolic() else DOUBLE)

    def _support(self, least: int, most: int) -> int:
        """The number of points of the measure, if it is in a range, or else `most`."""
        with contextlib.suppress(ValueError):
            for j in range(least, most):
                if not self._unscaled()._column(GAMMA, j, j + 1, DOUBLE)[0]:
                    return j
        return most

    def _jacobi_matrix(self, size: int) -> tuple[Array, Array]:
        """The diagonal and the off-diagonal of the orthonormal form."""
        off_diagonal = np.sqrt(self._couplings(0, size - 1, DOUBLE))
        return self._column(BETA, 0, size, DOUBLE), off_diagonal


def as_recurrence(value: object) -> Recurrence:
    if not isinstance(value, Recurrence):
        raise TypeError(
            "a family must be a Recurrence, such as recurrences.legendre(), "
            f"not {value!r}"
        )
    return value


class _Rescaled(Recurrence):
    """Another family with each member scaled. Beta stays as it is."""

    __slots__ = ()
    _method: str

    def __init__(self, family: Recurrence) -> None:
        self._define((self._method, family), family.interval)

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.methodcaller(self._method), (self._unscaled(),)

    def __repr__(self) -> str:
        return f"{self._unscaled()!r}.{self._method}()"

    def _is_symbolic(self) -> bool:
        return self._unscaled()._is_symbolic()

    def _unscaled(self) -> Recurrence:
        return self._parts[1]

    def _is_stable(self) -> bool:
        return self._unscaled()._is_stable()

    def _is_bounded(self) -> bool:
        return self._unscaled()._is_bounded()

    def _structure(self, j: Array, field: Field) -> tuple[Array, Array] | None:
        return self._unscaled()._structure(j, field)

    def _couplings(self, start: int, stop: int, field: Field) -> Array:
        return self._unscaled()._couplings(start, stop, field)


class _Orthonormal(_Rescaled):
    __slots__ = ()
    _method = "orthonormal"

    def _column(self, which: int, start: int, stop: int, field: Field) -> Array:
        if which == BETA:
            return self._unscaled()._column(BETA, start, stop, field)
        shift = int(which == GAMMA)
        return field.sqrt(self._couplings(start - shift, stop - shift, field))


class _Monic(_Rescaled):
    __slots__ = ()
    _method = "monic"

    def _column(self, which: int, start: int, stop: int, field: Field) -> Array:
        column = self._unscaled()._column(which, start, stop, field)
        if which == ALPHA:
            return field.full(len(column), 1)
        if which == GAMMA:
            return column * self._unscaled()._column(ALPHA, start - 1, stop - 1, field)
        return column
