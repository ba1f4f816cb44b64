"""The class `Recurrence`, and its orthonormal and monic forms.

The three-term recurrence is that of section 2.1 of the paper. Subclasses override the
underscored methods. Code outside this package reaches those through `_interface`.
"""

from __future__ import annotations

import contextlib
import operator
from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, Self, SupportsIndex, TypeAlias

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
from .._typing import ArrayLike, FieldValue, Number, SequenceLike
from ._gauss import gauss_rule
from ._legendre import legendre_rule

Coefficient: TypeAlias = Callable[[int], Number] | ArrayLike

#: The values of the argument `which`, and the columns of a coefficient table.
ALPHA, BETA, GAMMA = range(3)
_COEFFICIENT_NAMES = ("alpha", "beta", "gamma")

#: From this many nodes on, the Gauss-Legendre rule is faster to compute from series
#: expansions than from the Jacobi matrix.
_MIN_NODES_FOR_SERIES = 100

#: The three ways of specifying the Legendre polynomials as a classical family.
_LEGENDRE_DEFINITIONS = ("legendre",), ("jacobi", 0, 0), ("gegenbauer", 0.5)


def _validated(values: object, which: int, start: int) -> Array:
    """Return values of one recurrence coefficient as a 1-D array of finite reals.

    `which` is ALPHA, BETA or GAMMA, and says which coefficient they belong to. Alpha
    multiplies the polynomial of the next degree, so a zero alpha raises ValueError.
    `start` is the index j of the first value, for that message.
    """
    array = as_reals(values, _COEFFICIENT_NAMES[which], empty=True)
    if which == ALPHA and not all(array):
        j = start + [bool(value) for value in array].index(False)
        raise ValueError(
            f"alpha_{j} is 0, so the recurrence defines no polynomial of degree {j + 1}"
        )
    return array


def _is_function(given: Coefficient) -> bool:
    # SymPy's symbols are callable, but they are constants here.
    return callable(given) and not getattr(given, "is_Symbol", False)


def _stored_form(given: Any, which: int) -> Any:
    """Return the user's recurrence coefficient as a function, a tuple or a number.

    A function `given` is returned unchanged, a sequence as a tuple, and a constant as a
    number. `which` is 0, 1 or 2 for alpha, beta or gamma in
    x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}. Numbers that are
    complex or not finite raise ValueError, and so does a zero alpha.
    """
    if _is_function(given):
        return given
    values = _validated(given, which, 0).tolist()
    return tuple(values) if np.ndim(given) else values[0]


class Recurrence:
    r"""A family of polynomials defined by a three-term recurrence relation.

    .. math::

        x \varphi_j = \alpha_j \varphi_{j+1} + \beta_j \varphi_j
        + \gamma_j \varphi_{j-1}, \qquad \varphi_0 = 1.

    Every family of orthogonal polynomials has this form, and so do the monomials and
    the Newton basis. Pass a recurrence to `RecurrenceBasis` to compute with series in
    the family.

    Parameters
    ----------
    alpha, beta, gamma : callable, sequence or number
        The real recurrence coefficients. Each is a function of the integer j, a
        sequence indexed by j from 0, or a constant. No ``alpha`` may be zero, and
        ``gamma`` is not used at j = 0. The polynomial of degree n needs the values for
        j < n. A float is taken at its exact binary value, so give ``Fraction`` values
        for exact arithmetic.
    interval : pair of numbers, optional
        The default domain and window of series in this family.

    See Also
    --------
    polyclasses.recurrences : The classical families, such as Jacobi and Laguerre.
    polyclasses.recurrences.from_measure : The orthonormal polynomials of a sample.
    RecurrenceBasis : A polynomial expressed in such a family.

    Notes
    -----
    If every :math:`\alpha_j \gamma_{j+1}` is positive, the polynomials are orthogonal
    with respect to a probability measure (Favard's theorem) [1]_. The methods `gauss`,
    `norms` and `orthonormal` need that measure, and so does polynomial chaos.

    The numerical stability of a recurrence that you define is not known. Its products
    therefore use compensated summation, and its evaluation is checked. Derivatives and
    integrals of degree n take O(n²) time, whereas they take O(n) in the classical
    families other than Charlier's.

    A recurrence is immutable and hashable. Two recurrences are equal if they were
    built from equal arguments, and functions are compared by identity. A recurrence
    can be pickled if its functions can.

    References
    ----------
    .. [1] W. Gautschi, *Orthogonal Polynomials: Computation and Approximation*,
       Oxford University Press, 2004.

    Examples
    --------
    >>> from polyclasses import Recurrence, RecurrenceBasis
    >>> hermite = Recurrence(alpha=1, beta=0, gamma=lambda j: j)
    >>> (RecurrenceBasis([0, 1], recurrence=hermite) ** 4).coef
    array([3., 0., 6., 0., 1.])
    """

    __module__ = "polyclasses"
    __slots__ = ("_hash", "_interval", "_definition", "_support_points")

    if TYPE_CHECKING:
        _hash: int
        _interval: tuple[Any, Any]
        #: What equality compares, with the interval. Here it is (alpha, beta, gamma).
        #: For a classical family it is (name, *parameters), and for a rescaled one
        #: (method name, original family).
        _definition: tuple[Any, ...]
        #: All the points of a finite measure, or () if they are not known.
        _support_points: tuple[float, ...]

    def __init__(
        self,
        alpha: Coefficient,
        beta: Coefficient,
        gamma: Coefficient,
        interval: SequenceLike = (-1, 1),
    ) -> None:
        ends = as_reals(interval, "interval").tolist()
        if len(ends) != 2 or ends[0] == ends[1]:
            raise ValueError(f"interval must be two different numbers, not {ends}")
        parts = map(_stored_form, (alpha, beta, gamma), range(3))
        self._initialise(tuple(parts), tuple(ends))

    def _initialise(
        self, definition: tuple[object, ...], interval: tuple[Number, ...]
    ) -> None:
        """Set the attributes of a new instance, bypassing its immutability.

        `definition` identifies the family for equality and hashing. It is (alpha, beta,
        gamma), or a name followed by parameters. `interval` is the default domain.
        """
        hashable = tuple(part for part in definition if isinstance(part, Hashable))
        object.__setattr__(self, "_definition", definition)
        object.__setattr__(self, "_interval", interval)
        object.__setattr__(self, "_hash", hash((hashable, interval)))
        object.__setattr__(self, "_support_points", ())

    def __setstate__(self, points: Sequence[float]) -> None:
        """Restore, on unpickling, the `points` at which a discrete measure has mass.

        The rest of the recurrence is rebuilt from its constructor's arguments.
        """
        object.__setattr__(self, "_support_points", tuple(points))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Recurrence is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Recurrence is immutable")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Recurrence):
            return NotImplemented
        return (
            self._definition == other._definition and self._interval == other._interval
        )

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return (
            type(self),
            (*self._definition, self._interval),
            self._support_points or None,
        )

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self

    def __repr__(self) -> str:
        parts = ", ".join(map(repr, self._definition))
        return f"Recurrence({parts}, interval={self._interval})"

    @property
    def interval(self) -> tuple[FieldValue, FieldValue]:
        """The default domain and window of series in this family, as (start, end).

        As in `numpy.polynomial`, a series maps x linearly from its domain to its
        window, and evaluates the family's polynomials at the mapped point.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> recurrences.chelyshkov().interval
        (0, 1)
        """
        return self._interval

    def coefficients(
        self, n: SupportsIndex, dtype: type = float
    ) -> tuple[Array, Array, Array]:
        r"""Return the first `n` recurrence coefficients alpha, beta and gamma.

        They define the family's polynomials by

        .. math::

            x \varphi_j = \alpha_j \varphi_{j+1} + \beta_j \varphi_j
            + \gamma_j \varphi_{j-1}, \qquad \varphi_0 = 1.

        Parameters
        ----------
        n : int
            The number of values of each coefficient.
        dtype : type, optional
            The type of the values: ``float``, ``np.longdouble``, ``Fraction``,
            ``Decimal``, ``mpmath.mpf`` or ``sympy.Rational``.

        Returns
        -------
        alpha, beta, gamma : ndarray, shape (n,)
            The values for j = 0, ..., n - 1, with ``gamma[0] == 0``.

        See Also
        --------
        orthonormal : The scaling whose coefficients form the Jacobi matrix.
        monic : The scaling with ``alpha`` equal to 1.

        Notes
        -----
        The time is O(n), and the values are cached. The formulas of a classical family
        are evaluated in the requested type, so they are exact with ``Fraction``. The
        square roots in its `orthonormal` form are rounded, even then. For ``float`` the
        formulas are evaluated in long double and then rounded.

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
        alpha, beta, gamma = self._coefficient_table(n, field)[:n].T.copy()
        return alpha, beta, gamma

    def orthonormal(self) -> Recurrence:
        r"""Return the same family, with each polynomial scaled to unit norm.

        The norm is that of the family's probability measure, so the new polynomials
        :math:`\psi_j` satisfy :math:`E[\psi_i \psi_j] = \delta_{ij}` and
        :math:`\psi_0 = 1`.

        Returns
        -------
        Recurrence
            The orthonormal polynomials, with positive leading coefficients.

        Raises
        ------
        ValueError
            If the family is not orthogonal for any positive measure. Only the first
            step of the recurrence is checked here, and later steps when they are used.

        See Also
        --------
        monic : Scale to leading coefficients of 1.
        norms : The squared norms of the polynomials as they are.

        Notes
        -----
        In the notation of `coefficients`, the new :math:`\alpha_j` and
        :math:`\gamma_{j+1}` both equal :math:`\sqrt{\alpha_j \gamma_{j+1}}`, and
        :math:`\beta_j` does not change. These are the entries of the Jacobi
        matrix [1]_. They are computed when needed, and without forming the norms, which
        may overflow at a high degree.

        References
        ----------
        .. [1] W. Gautschi, *Orthogonal Polynomials: Computation and Approximation*,
           Oxford University Press, 2004.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> recurrences.legendre().orthonormal().norms(2)
        array([1., 1., 1.])
        """
        self._check_first_step()
        return _Orthonormal(self._unscaled())

    def monic(self) -> Recurrence:
        r"""Return the same family, scaled so that each leading coefficient is 1.

        Returns
        -------
        Recurrence
            The monic polynomials, whose ``alpha`` is 1.

        See Also
        --------
        orthonormal : Scale to unit norm.

        Notes
        -----
        In the notation of `coefficients`, the new :math:`\gamma_j` is
        :math:`\alpha_{j-1} \gamma_j`, and :math:`\beta_j` does not change. Rational
        coefficients stay exact. The family need not be orthogonal.

        Examples
        --------
        >>> from polyclasses import RecurrenceBasis, recurrences
        >>> monic = recurrences.chebyshev().monic()
        >>> RecurrenceBasis.basis(2, recurrence=monic)([0, 1])
        array([-0.5,  0.5])
        """
        return _Monic(self._unscaled())

    def norms(self, n: SupportsIndex) -> Array:
        r"""Return the squared norms :math:`E[\varphi_j^2]` for degrees 0 to `n`.

        Here :math:`\varphi_j` is the family's polynomial of degree j. The expectation
        is over the family's probability measure, which is its weight function scaled to
        have integral 1.

        Parameters
        ----------
        n : int
            The highest degree.

        Returns
        -------
        ndarray of float64, shape (n + 1,)
            The squared norms. The first is 1.

        Raises
        ------
        ValueError
            If the family is not orthogonal for any positive measure.

        See Also
        --------
        orthonormal : The same family, scaled to unit norm.

        Notes
        -----
        The squared norms are the cumulative products of the ratios
        :math:`\gamma_{j+1} / \alpha_j` of the recurrence `coefficients`, which take
        O(n) time and no quadrature. There is no cancellation, so the relative error is
        at most a few times n rounding errors. The values can overflow: those of
        ``hermite_e()`` are j!.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> recurrences.hermite_e().norms(4)
        array([ 1.,  1.,  2.,  6., 24.])
        """
        n = as_index(n, "n")
        check_degree(n)
        self._check_first_step()
        self._squared_off_diagonal(0, n, DOUBLE)  # Raises if there is no measure.
        alpha = self._coefficient_values(ALPHA, 0, n, DOUBLE)
        gamma = self._coefficient_values(GAMMA, 1, n + 1, DOUBLE)
        return np.cumprod(np.append(1.0, gamma / alpha))

    def gauss(self, n: SupportsIndex) -> tuple[Array, Array]:
        """Return the nodes and weights of the family's Gauss quadrature rule.

        This gives the Gauss-Legendre, Gauss-Jacobi, Gauss-Laguerre and Gauss-Hermite
        rules, and the Gaussian quadrature of any other orthogonal family.
        ``weights @ f(nodes)`` approximates the mean of f under the family's
        probability measure.

        Parameters
        ----------
        n : int
            The number of nodes. The rule is exact up to degree ``2 * n - 1``.

        Returns
        -------
        nodes : ndarray of float64, shape (n,)
            The zeros of the polynomial of degree `n`, in ascending order.
        weights : ndarray of float64, shape (n,)
            The weights, which sum to 1. To integrate against a weight function,
            multiply them by its integral, which is 2 for Legendre.

        Raises
        ------
        ValueError
            If the family is not orthogonal for any positive measure.

        Warns
        -----
        AccuracyWarning
            If the eigenvectors that give the weights do not converge.

        See Also
        --------
        polyclasses.recurrences.from_measure : A family, and so a rule, for a sample.
        polyclasses.galerkin.ChaosBasis.project : Uses tensor products of these rules.

        Notes
        -----
        As in the Golub-Welsch algorithm [1]_, the nodes are the eigenvalues of the
        Jacobi matrix, and the weights are the squared first entries of its unit
        eigenvectors. Each eigenvector comes from a twisted factorisation [2]_ in
        double-double arithmetic. This takes O(n²) time and O(n) memory.

        Even tiny weights have a small relative error, until they underflow. However,
        where the nodes cluster at a finite end of the interval, the rounding of the
        recurrence coefficients causes a relative error of up to 2e-17 n² in the
        weights. That is 2e-13 for 100 nodes, and 2e-9 for 10,000.

        A Gauss-Legendre rule of 100 nodes or more is computed from series expansions
        instead [3]_, in O(n) time. Each weight then has a relative error below 1e-13.

        References
        ----------
        .. [1] G. H. Golub and J. H. Welsch, "Calculation of Gauss quadrature rules",
           Math. Comp. 23 (1969), 221-230.
        .. [2] I. S. Dhillon, B. N. Parlett and C. Vömel, "The design and
           implementation of the MRRR algorithm", ACM Trans. Math. Software 32 (2006),
           533-560.
        .. [3] N. Hale and A. Townsend, "Fast and accurate computation of
           Gauss-Legendre and Gauss-Jacobi quadrature nodes and weights", SIAM J. Sci.
           Comput. 35 (2013), A652-A674.

        Examples
        --------
        >>> from polyclasses import recurrences
        >>> nodes, weights = recurrences.hermite_e().gauss(3)
        >>> nodes**2, weights * 6
        (array([3., 0., 3.]), array([1., 4., 1.]))
        """
        n = as_index(n, "n", 1)
        check_degree(n)
        nodes, weights = self._gauss_rule(n)
        return nodes.copy(), weights.copy()

    @_cache.cached
    def _gauss_rule(self, n: int) -> tuple[Array, Array]:
        """Return the `n` Gauss nodes and weights, as cached read-only arrays."""
        is_large = n >= _MIN_NODES_FOR_SERIES
        if is_large and self._unscaled()._definition in _LEGENDRE_DEFINITIONS:
            return legendre_rule(n)
        if n == 1:
            # For any larger n, building the Jacobi matrix includes this check.
            self._check_first_step()
        diagonal, off_diagonal = self._jacobi_matrix(n)
        nodes, vectors = gauss_rule(diagonal, off_diagonal, 1)
        with np.errstate(under="ignore"):
            weights = vectors[0] ** 2
            if not diagonal.any():
                # The measure is symmetric, so make the weights exactly symmetric.
                weights = weights + weights[::-1]
            return nodes, weights / weights.sum()

    @_cache.cached
    def _gauss_eigensystem(self, n: int) -> tuple[Array, Array]:
        """Return the `n` Gauss nodes x_q, and the eigenvectors of the Jacobi matrix.

        Entry [j, q] of the n x n matrix is sqrt(w_q) psi_j(x_q), where w_q is the Gauss
        weight and psi_j is the orthonormal polynomial.
        """
        check_matrix(n, n)
        self._check_first_step()
        return gauss_rule(*self._jacobi_matrix(n), n)

    def _coefficient_values(
        self, which: int, start: int, stop: int, field: Field
    ) -> Array:
        """Return one recurrence coefficient for start <= j < stop, as a 1-D array.

        `which` is ALPHA, BETA or GAMMA, and selects the coefficient in
        x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}. `field` is the
        number type of the result. For GAMMA, `start` must be at least 1.
        """
        given = self._definition[which]
        if isinstance(given, tuple):
            if stop > len(given):
                raise ValueError(
                    f"the recurrence is too short: {_COEFFICIENT_NAMES[which]} has "
                    f"{len(given)} entries, and this result needs {stop}. Give more "
                    "entries, or a function of j"
                )
            return field.array(np.array(given[start:stop], dtype=object))
        if _is_function(given):
            values = np.array([given(j) for j in range(start, stop)], dtype=object)
            _validated(values, which, start)
            return field.array(values)
        return field.array([given]).repeat(max(stop - start, 0))

    def _coefficient_table(self, rows: int, field: Field) -> Array:
        """Return an array whose row j is the recurrence's (alpha_j, beta_j, gamma_j).

        It has at least `rows` rows, and the number type `field`. The table is cached
        for each number type and extended on demand, so that a user's function is not
        called again for the same j while the table stays in the cache.
        """
        key = (Recurrence._coefficient_table, self, field)
        table = _cache.cache.get(key)
        if table is None:
            table = field.full((0, 3), 0)
        start = len(table)
        if start < rows:
            new = field.full((rows - start, 3), 0)
            new[:, ALPHA] = self._coefficient_values(ALPHA, start, rows, field)
            new[:, BETA] = self._coefficient_values(BETA, start, rows, field)
            first = max(start, 1)  # gamma_0 is not used, and stays zero.
            gamma = self._coefficient_values(GAMMA, first, rows, field)
            new[first - start :, GAMMA] = gamma
            table = np.concatenate([table, expand_sympy(new)])
            _cache.cache.put(key, table)
        return table

    def _check_has_degree(self, degree: int) -> None:
        """Raise ValueError unless the recurrence defines a polynomial of `degree`."""
        self._coefficient_table(degree, DOUBLE)

    def _is_symbolic(self) -> bool:
        """Return True if SymPy symbols are found in the recurrence coefficients.

        A coefficient that is given as a function of j is tested only at its first j.
        """
        samples = [
            part(int(which == GAMMA)) if _is_function(part) else part
            for which, part in enumerate(self._definition)
        ]
        return any(is_symbolic(np.array(part, dtype=object)) for part in samples)

    def _unscaled(self) -> Recurrence:
        """Return the family of which this is the monic or orthonormal form, or self."""
        return self

    def _is_stable(self) -> bool:
        """Return True if the recurrence is known not to amplify rounding errors.

        Products and evaluation can then use plain floating-point arithmetic. That is
        known for the built-in named families (Jacobi, Laguerre, Hermite and so on)
        other than Charlier's, and never for a recurrence that the user defines.
        """
        return False

    def _is_bounded(self) -> bool:
        """Return True if the polynomials are known to stay near their norms in size.

        They must be orthogonal on ``self.interval``, and nowhere on it exceed a
        moderate multiple of their root mean square under the orthogonality measure.
        That is known only for Jacobi families, such as Legendre and Chebyshev, whose
        parameters are at most 2.
        """
        return False

    def _structure_relation(self, j: Array, field: Field) -> tuple[Array, Array] | None:
        """Return (b_j, c_j / gamma_j) for the degrees j >= 1, or None if not known.

        These are the coefficients of the structure relation phi_j = alpha_j phi'_{j+1}
        / (j + 1) + b_j phi'_j + c_j phi'_{j-1}, where alpha_j and gamma_j are the
        recurrence coefficients. It makes derivatives and integrals take O(n) time. Both
        arrays have the number type `field`. Neither array depends on how the
        polynomials are scaled.
        """
        return None

    def _squared_off_diagonal(self, start: int, stop: int, field: Field) -> Array:
        """Return alpha_j gamma_{j+1} for start <= j < stop, and check their signs.

        These products of recurrence coefficients are the squares of the Jacobi matrix's
        off-diagonal entries, in the number type `field`. If one is not positive, the
        family has no positive measure and ValueError is raised.
        """
        alpha = self._coefficient_values(ALPHA, start, stop, field)
        products = alpha * self._coefficient_values(GAMMA, start + 1, stop + 1, field)
        if not is_symbolic(products) and not (products > 0).all():
            j = start + int(np.argmin(products > 0))
            raise ValueError(
                "the recurrence is not orthogonal for any positive measure: "
                f"alpha_{j} * gamma_{j + 1} is not positive"
            )
        return products

    def _check_first_step(self) -> None:
        """Raise ValueError if the first step rules out orthogonality.

        In the recurrence
        x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}, orthogonality
        for a positive measure needs alpha_0 gamma_1 > 0. That test rejects the
        monomials and Newton bases at once. Later coefficients are tested when they are
        used. The family of a one-point measure has no alpha_0, and always passes.
        """
        if self._unscaled()._definition[ALPHA] != ():
            self._squared_off_diagonal(0, 1, SYMPY if self._is_symbolic() else DOUBLE)

    def _support_size(self, least: int, most: int) -> int:
        """Return the number of points of the family's measure, but at most `most`.

        A measure of N points has the recurrence coefficient gamma_N = 0. The result is
        the first such N with ``least <= N < most``, or `most` if none is found before
        the coefficients end.
        """
        with contextlib.suppress(ValueError):
            for j in range(least, most):
                if not self._unscaled()._coefficient_values(GAMMA, j, j + 1, DOUBLE)[0]:
                    return j
        return most

    def _jacobi_matrix(self, size: int) -> tuple[Array, Array]:
        """Return the diagonal and off-diagonal of the Jacobi matrix of order `size`.

        These are the recurrence coefficients of the orthonormal polynomials.
        """
        off_diagonal = np.sqrt(self._squared_off_diagonal(0, size - 1, DOUBLE))
        return self._coefficient_values(BETA, 0, size, DOUBLE), off_diagonal


def as_recurrence(value: object) -> Recurrence:
    """Return `value` if it is a `Recurrence`, and raise TypeError otherwise."""
    if not isinstance(value, Recurrence):
        raise TypeError(
            "a family must be a Recurrence, such as recurrences.legendre(), "
            f"not {value!r}"
        )
    return value


class _Rescaled(Recurrence):
    """The base class for the monic and the orthonormal form of a polynomial family.

    An instance holds the original `family`, and its polynomials are constant multiples
    of that family's. They are orthogonal for the same measure, if there is one.
    """

    __slots__ = ()
    #: The name of the method of `Recurrence` that makes this class.
    _method: str

    def __init__(self, family: Recurrence) -> None:
        self._initialise((self._method, family), family.interval)

    def __reduce__(self) -> tuple[object, ...]:
        return operator.methodcaller(self._method), (self._unscaled(),)

    def __repr__(self) -> str:
        return f"{self._unscaled()!r}.{self._method}()"

    def _is_symbolic(self) -> bool:
        return self._unscaled()._is_symbolic()

    def _unscaled(self) -> Recurrence:
        return self._definition[1]

    def _is_stable(self) -> bool:
        return self._unscaled()._is_stable()

    def _is_bounded(self) -> bool:
        return self._unscaled()._is_bounded()

    def _structure_relation(self, j: Array, field: Field) -> tuple[Array, Array] | None:
        return self._unscaled()._structure_relation(j, field)

    def _squared_off_diagonal(self, start: int, stop: int, field: Field) -> Array:
        return self._unscaled()._squared_off_diagonal(start, stop, field)


class _Orthonormal(_Rescaled):
    """A polynomial family, rescaled to unit norm under its probability measure."""

    __slots__ = ()
    _method = "orthonormal"

    def _coefficient_values(
        self, which: int, start: int, stop: int, field: Field
    ) -> Array:
        if which == BETA:
            return self._unscaled()._coefficient_values(BETA, start, stop, field)
        # alpha_j and gamma_{j+1} are the same entry of the symmetric Jacobi matrix.
        shift = int(which == GAMMA)
        squares = self._squared_off_diagonal(start - shift, stop - shift, field)
        return field.sqrt(squares)


class _Monic(_Rescaled):
    """A polynomial family, rescaled so that each leading coefficient is 1."""

    __slots__ = ()
    _method = "monic"

    def _coefficient_values(
        self, which: int, start: int, stop: int, field: Field
    ) -> Array:
        family = self._unscaled()
        column = family._coefficient_values(which, start, stop, field)
        if which == ALPHA:
            return field.full(len(column), 1)
        if which == GAMMA:
            alpha = family._coefficient_values(ALPHA, start - 1, stop - 1, field)
            return column * alpha
        return column
