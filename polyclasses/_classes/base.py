"""`BasisPolynomial`: the public methods of every polynomial class, with their docs.

Most methods only delegate to a function in another module of this subpackage.
"""

from __future__ import annotations

from abc import ABCMeta
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Literal,
    Self,
    SupportsFloat,
    SupportsIndex,
    TypeAlias,
    TypeVar,
    Unpack,
    overload,
)

import numpy as np

from .._algorithms import real_roots, roots, truncation
from .._algorithms.arithmetic import Method
from .._algorithms.calculus import derivative
from .._algorithms.extrema import extrema
from .._bases.basis import converted_degree
from .._bases.frame import IDENTITY
from .._limits import as_index, as_whole_number
from .._numbers.arrays import conjugate, real_and_imaginary
from .._numbers.fields import Array, field_of
from .._numbers.promotion import to_result_dtype
from .._typing import (
    Arithmetic,
    ArrayLike,
    BasisKeywords,
    Degrees,
    FieldValue,
    Number,
    Real,
    SequenceLike,
    SparseArray,
    Value,
)
from ..recurrences._recurrence import Recurrence
from . import (
    calculus,
    constructors,
    conversion,
    entries,
    evaluation,
    fitting,
    matrices,
    operators,
)
from .abstract import AbstractClassGuard
from .arguments import (
    ABCPolyBase,
    Shape,
    as_coefficients,
    as_interval,
    as_symbol,
    as_tolerances,
    check_size,
)
from .entries import Indexer
from .extrema import Extrema
from .printing import Printing
from .state import OWN, State, attribute

if TYPE_CHECKING:
    from .._tensor.polynomial import TensorPolynomial

Kind = TypeVar("Kind", bound=ABCPolyBase)

#: The other operand of an operator: a polynomial, a constant or coefficients.
Operand: TypeAlias = ABCPolyBase | ArrayLike

#: An argument `x` for which ``p(x)`` has the type of `x`
SameType = TypeVar(
    "SameType", bound="ABCPolyBase | TensorPolynomial | np.ma.MaskedArray[Any, Any]"
)


class BasisPolynomial(Printing):
    """Abstract base class of polynomials that do their arithmetic in their own basis.

    A polynomial is a sum ``coef[0] * phi_0(t) + ... + coef[n] * phi_n(t)`` of basis
    functions. As in NumPy, t is the image of x under the linear map that takes the
    interval `domain` to the interval `window`. The class extends NumPy's
    ``ABCPolyBase``, and has the whole interface of the `numpy.polynomial` classes. It
    cannot be instantiated: use a subclass such as `Chebyshev` or `Bernstein`.

    Parameters
    ----------
    coef : array_like
        The coefficients, one for each basis function along the first axis. Any further
        axes make the polynomial array-valued. Integers become float64. Floats of any
        precision, complex numbers, ``Fraction``, ``Decimal``, mpmath, SymPy and
        python-flint numbers keep their type.
    domain : array_like, optional
        The two ends of the interval of x. The default depends on the subclass.
    window : array_like, optional
        The two ends of the interval of t to which `domain` is mapped. The default
        depends on the subclass.
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.

    See Also
    --------
    RecurrenceBasis : Orthogonal polynomials, and other three-term recurrences.
    Bernstein : Bézier curves, given by control points.
    Lagrange : Polynomials given by their values at nodes.
    Newton : Polynomials given by divided differences.
    TensorPolynomial : Polynomials in several variables.

    Notes
    -----
    **Operators.** Polynomials support ``+``, ``-``, ``*``, ``**``, ``//``, ``%``,
    ``divmod``, ``==``, and ``/`` by a number. A number as the other operand is a
    constant, and a sequence is read as coefficients in the polynomial's basis. For
    array-valued polynomials, arithmetic acts on each component and broadcasts, ``@`` is
    the matrix product of the values, and only ``@`` accepts a sequence.

    Products follow Karami et al. [1]_, which this documentation calls "the paper"; see
    `multiply`. Division of degree n by degree m usually takes O(nm) time, or O(n²) on
    given Lagrange nodes. Up to degree 512, `Bernstein` instead solves a dense linear
    system in O(n³) time, unless the divisor is linear. The quotient and the remainder
    depend on the values of the dividend at the roots of the divisor, so they are
    ill-conditioned if those roots lie far outside the domain. `Bernstein` and
    `Lagrange` therefore first look for a quotient that leaves no remainder, so that
    ``p * q // q`` recovers ``p``. That search can also take O(n³) time, and is made up
    to degree 1,500 or so.

    **Kinds of basis.** A basis is *degree-graded* if function j has degree j, as for
    monomials, orthogonal polynomials and the Newton basis. In the Bernstein and
    Lagrange bases every function has degree n, so changing the degree changes the whole
    basis.

    **Adding your own basis.** Subclass `RecurrenceBasis`, and set its class attribute
    ``recurrence`` to a `Recurrence`, as in the example below. The new class has every
    method. Other kinds of basis are not a public extension point: a direct subclass of
    `BasisPolynomial` is still abstract, and instantiating it raises ``TypeError``.

    References
    ----------
    .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
       Multiplication of Polynomials Given in Various Polynomial Bases",
       arXiv:2108.01558.

    Examples
    --------
    >>> from polyclasses import BasisPolynomial, Bernstein
    >>> p = Bernstein([1, 0, 2])
    >>> isinstance(p**2 - 1, BasisPolynomial)
    True

    The Fibonacci polynomials 1, x, x² + 1, ... satisfy ``x F_j = F_{j+1} - F_{j-1}``,
    which is all that is needed to define a basis:

    >>> from polyclasses import Recurrence, RecurrenceBasis
    >>> class Fibonacci(RecurrenceBasis):
    ...     recurrence = Recurrence(alpha=1, beta=0, gamma=-1)
    ...     basis_name = "F"
    >>> (Fibonacci([0, 1]) ** 2).coef
    array([-1.,  0.,  1.])
    """

    __module__ = "polyclasses"

    # A class whose `__module__` is changed hides its annotations at run time, because
    # `typing.get_type_hints` would look for their names in that other module.
    if TYPE_CHECKING:
        maxpower: ClassVar[int | None]  # type: ignore[assignment]

    #: The largest exponent that ``**`` accepts, or None for no such limit. The degree
    #: of the result is limited by `polyclasses.limits` in either case.
    maxpower = None

    def __init_subclass__(cls, **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        lacks_basis = getattr(cls._new_basis, "__isabstractmethod__", False)
        is_internal = cls.__module__.startswith(f"{__package__}.")
        if lacks_basis and not is_internal and cls.__new__ is object.__new__:
            type.__setattr__(cls, "__new__", AbstractClassGuard())

    def __init__(
        self,
        coef: ArrayLike,
        domain: SequenceLike | None = None,
        window: SequenceLike | None = None,
        symbol: str = "x",
    ) -> None:
        self._initialize(coef, domain, window, symbol, None)

    # Alternative constructors

    @classmethod
    def basis(
        cls,
        deg: SupportsIndex,
        domain: SequenceLike | None = None,
        window: SequenceLike | None = None,
        symbol: str = "x",
        *,
        index: SupportsIndex | None = None,
        **keywords: Unpack[BasisKeywords],
    ) -> Self:
        """Return one basis function as a polynomial.

        Parameters
        ----------
        deg : int
            The degree of the basis, which has ``deg + 1`` functions.
        domain, window : array_like, optional
            The interval `domain` of x is mapped linearly to the interval `window`, on
            which the basis functions are evaluated. The defaults are the same as in the
            class's constructor.
        symbol : str, optional
            The name of the variable in printed output. The default is ``"x"``.
        index : int, optional
            The index of the function, from 0 to `deg`. The default is `deg`.
        **keywords
            ``nodes`` for `Lagrange` and `Newton`, or ``recurrence`` for
            `RecurrenceBasis`, as in the constructor.

        Returns
        -------
        BasisPolynomial
            The polynomial with ``deg + 1`` coefficients, of which ``coef[index]`` is 1
            and the others are 0. They are floats, unless the nodes or the domain have
            another number type, such as ``Fraction``.

        See Also
        --------
        basis_vector : All the basis functions at once.

        Examples
        --------
        >>> from fractions import Fraction
        >>> from polyclasses import Bernstein
        >>> Bernstein.basis(3, index=1).coef
        array([0., 1., 0., 0.])
        >>> Bernstein.basis(3, domain=[0, Fraction(1)], index=1)(Fraction(1, 2))
        Fraction(3, 8)
        """
        degree = constructors.as_degree(deg)
        index = degree if index is None else as_whole_number(index, "index")
        if index > degree:
            raise ValueError(f"index must be at most deg ({degree}), not {index}")
        basis = cls._basis_for(domain, window, cls._keyword_in(keywords))
        basis.validate_degree(degree)
        c = constructors.default_field(basis).unit(degree + 1, index)
        return cls._build(basis, c, as_symbol(symbol))

    @classmethod
    def basis_vector(
        cls,
        deg: SupportsIndex,
        domain: SequenceLike | None = None,
        window: SequenceLike | None = None,
        symbol: str = "x",
        **keywords: Unpack[BasisKeywords],
    ) -> Self:
        """Return all the basis functions of a degree, as a vector-valued polynomial.

        Applying a linear operation to this vector gives the matrix of the operation:
        column j of the result's ``coef`` holds the image of function j. Evaluating it
        gives a Vandermonde (collocation) matrix, `deriv` a differentiation matrix, and
        `inner` a Gram (mass) matrix.

        Parameters
        ----------
        deg : int
            The degree of the basis, which has ``deg + 1`` functions.
        domain, window : array_like, optional
            The interval `domain` of x is mapped linearly to the interval `window`, on
            which the basis functions are evaluated. The defaults are the same as in the
            class's constructor.
        symbol : str, optional
            The name of the variable in printed output. The default is ``"x"``.
        **keywords
            ``nodes`` for `Lagrange` and `Newton`, or ``recurrence`` for
            `RecurrenceBasis`, as in the constructor.

        Returns
        -------
        BasisPolynomial
            A polynomial of shape ``(deg + 1,)`` whose ``coef`` is the identity matrix.

        See Also
        --------
        basis : A single basis function.

        Notes
        -----
        A derivative has one coefficient fewer, so ``u.deriv().coef`` is not square. For
        a `Lagrange` basis vector ``u``, the square differentiation matrix of spectral
        collocation is ``u.deriv()(u.nodes)``.

        Examples
        --------
        >>> from polyclasses import Legendre
        >>> u = Legendre.basis_vector(2)
        >>> u([0, 1])
        array([[ 1. ,  0. , -0.5],
               [ 1. ,  1. ,  1. ]])
        >>> u.deriv().coef
        array([[0., 1., 0.],
               [0., 0., 3.]])
        """
        degree = constructors.as_degree(deg)
        check_size(degree + 1, (degree + 1,))
        basis = cls._basis_for(domain, window, cls._keyword_in(keywords))
        basis.validate_degree(degree)
        c = constructors.default_field(basis).eye(degree + 1)
        return cls._build(basis, c, as_symbol(symbol))

    @classmethod
    def identity(
        cls,
        domain: SequenceLike | None = None,
        window: SequenceLike | None = None,
        symbol: str = "x",
        **keywords: Unpack[BasisKeywords],
    ) -> Self:
        """Return the polynomial p(x) = x in this class's basis.

        Parameters
        ----------
        domain, window : array_like, optional
            The interval `domain` of x is mapped linearly to the interval `window`, on
            which the basis functions are evaluated. The defaults are the same as in the
            class's constructor.
        symbol : str, optional
            The name of the variable in printed output. The default is ``"x"``.
        **keywords
            ``nodes`` for `Lagrange` and `Newton`, or ``recurrence`` for
            `RecurrenceBasis`, as in the constructor.

        Returns
        -------
        BasisPolynomial
            The polynomial x, with two coefficients. A `Lagrange` polynomial with given
            ``nodes`` has one coefficient for each node.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein.identity(domain=[2, 5]).coef
        array([2., 5.])
        """
        basis = cls._basis_for(domain, window, cls._keyword_in(keywords))
        basis.validate_degree(converted_degree(basis, 1))
        field = constructors.default_field(basis)
        x = basis.represent(basis.linear_series(IDENTITY, field))
        return cls._wrap(x, x.coef.dtype, (), as_symbol(symbol))

    @classmethod
    def fromroots(
        cls,
        roots: ArrayLike,
        domain: SequenceLike | None = (),
        window: SequenceLike | None = None,
        symbol: str = "x",
        **keywords: Unpack[BasisKeywords],
    ) -> Self:
        """Return the monic polynomial that has the given roots.

        Parameters
        ----------
        roots : array_like
            The roots. Repeat a root according to its multiplicity.
        domain : array_like or None, optional
            The interval of x that is mapped linearly to `window`. The default, or
            ``[]``, means the class's default domain. None means the smallest interval
            that contains the roots. If ``nodes`` are given, all of these mean the
            smallest interval that contains the nodes.
        window : array_like, optional
            The interval on which the basis functions are evaluated. The default is the
            same as in the class's constructor.
        symbol : str, optional
            The name of the variable in printed output. The default is ``"x"``.
        **keywords
            ``nodes`` for `Lagrange` and `Newton`, or ``recurrence`` for
            `RecurrenceBasis`, as in the constructor.

        Returns
        -------
        BasisPolynomial
            The product of ``x - r`` over all the roots ``r``. The coefficients have the
            number type of the roots, and integers become floats.

        See Also
        --------
        roots : The inverse operation.

        Notes
        -----
        The roots are put in Leja order [1]_, in which each root is as far as possible
        from the earlier ones, and the factors are multiplied from the last to the
        first. The cost is O(n²) for n roots. The accuracy of the result is not checked,
        so there is no `AccuracyWarning` in an ill-conditioned basis.

        References
        ----------
        .. [1] L. Reichel, "Newton interpolation at Leja points", BIT 30, 332-346, 1990.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange.fromroots([1, 2], nodes=[0, 1, 3]).coef
        array([2., 0., 2.])
        """
        return constructors.fromroots(cls, roots, domain, window, symbol, keywords)

    @classmethod
    def interpolate(
        cls,
        func: Callable[..., ArrayLike],
        deg: SupportsIndex | None = None,
        domain: SequenceLike | None = None,
        args: Iterable[object] = (),
        *,
        tol: SupportsFloat | None = None,
        **keywords: Unpack[BasisKeywords],
    ) -> Self:
        """Return a polynomial that interpolates a function.

        `Lagrange` and `Newton` interpolate at their nodes. The other classes, and
        `Newton` with repeated nodes, use the Chebyshev points of the first kind on the
        domain, as `numpy.polynomial.Chebyshev.interpolate` does. If no degree is given,
        it is chosen adaptively, as in Chebfun.

        Parameters
        ----------
        func : callable
            The function, called as ``func(x, *args)`` with a 1-D array of points. It
            returns the values with the points on the first axis. Any further axes make
            the polynomial array-valued.
        deg : int, optional
            The degree of the result. By default it is just high enough to approximate
            `func` to within `tol`, and at most 65,536. For `Lagrange` with given
            ``nodes``, it is always the number of nodes minus one.
        domain : array_like, optional
            The interval of x on which to approximate `func`. The default is the same as
            in the class's constructor.
        args : tuple, optional
            Extra arguments for `func`.
        tol : float, optional
            The target error, relative to the largest absolute value of `func`. The
            default is the rounding error of the values' number type. It cannot be
            combined with `deg`.
        **keywords
            ``nodes`` for `Lagrange` and `Newton`, or ``recurrence`` for
            `RecurrenceBasis`, as in the constructor.

        Returns
        -------
        BasisPolynomial
            The interpolant. Its coefficients have the number type of the values.

        Warns
        -----
        AccuracyWarning
            If the basis is too ill-conditioned to represent the interpolant, as
            `Newton` can be on many sorted nodes. Without `deg`, also if no degree
            reaches the tolerance, which usually means that `func` has a kink or a jump.

        See Also
        --------
        fit : Least-squares fit to data that may be noisy.
        Newton.from_points : Interpolation of given points and values.
        Lagrange : The interpolant of given values, as ``Lagrange(y, nodes=x)``.

        Notes
        -----
        Without `deg`, the number of samples is doubled until the Chebyshev coefficients
        fall to the tolerance, and the negligible ones are dropped [1]_. The result is
        then compared with `func` at the ends and in every hundredth of the domain, so a
        narrower spike can be missed. An isolated NaN, as in ``sin(x) / x`` at 0, is
        treated as a missing sample.

        For degree n, `Chebyshev` takes O(n log n) time by FFT, unless the domain lies
        far from 0 compared with its width. So does `Legendre`, from about degree 2,500.
        `Lagrange` stores the samples as they are. Other cases take O(n²) time.

        In an ill-conditioned basis, such as Bernstein's or the monomials at high
        degree, the exact coefficients can be too large to evaluate accurately. Up to
        degree 1,024, a regularised least-squares fit is then returned instead, if it is
        closer to the samples.

        References
        ----------
        .. [1] J. L. Aurentz and L. N. Trefethen, "Chopping a Chebyshev series", ACM
           Trans. Math. Softw. 43(4), 2017.

        Examples
        --------
        >>> import numpy as np
        >>> from polyclasses import Chelyshkov
        >>> p = Chelyshkov.interpolate(np.exp)
        >>> print(round(p(1), 12))
        2.718281828459
        """
        basis = cls._basis_for(domain, None, cls._keyword_in(keywords))
        return constructors.interpolate(cls, basis, func, deg, args, tol)

    # keywords.pyi repeats the class methods' signatures, with `nodes` or `recurrence`.
    # fmt: off
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None,
        full: Literal[False] = False, w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        cov: Literal[False] = False,
    ) -> Self: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None,
        full: Literal[False] = False, w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        cov: Literal[True, "unscaled"],
    ) -> tuple[Self, Array]: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None, *,
        full: Literal[True], w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x",
        cov: Literal[False] = False,
    ) -> tuple[Self, list[Value]]: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None,
        full: bool = False, w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        cov: bool | Literal["unscaled"] = False,
    ) -> Self | tuple[Self, Any]: ...
    # fmt: on

    @classmethod
    def fit(
        cls,
        x: SequenceLike,
        y: SequenceLike,
        deg: Degrees,
        domain: SequenceLike | None = None,
        rcond: SupportsFloat | None = None,
        full: bool = False,
        w: SequenceLike | None = None,
        window: SequenceLike | None = None,
        symbol: str = "x",
        *,
        cov: bool | Literal["unscaled"] = False,
        **keywords: object,
    ) -> Self | tuple[Self, Any]:
        """Return the polynomial that fits data best in the least-squares sense.

        The fit minimises ``sum(abs(w * (y - p(x)))**2)``. It is computed in double
        precision, whatever the type of the data.

        Parameters
        ----------
        x : array_like, shape (M,)
            The sample points.
        y : array_like, shape (M, ...)
            The values at the points. Any further axes make the polynomial array-valued.
            A point is skipped if its `x`, `w` or any component of its `y` is masked, or
            if its weight is 0.
        deg : int or sequence of int
            The degree, or the indices of the basis functions to use. In the second case
            the largest index is the degree, and the other coefficients are zero.
        domain : array_like, optional
            The interval of x that is mapped linearly to `window`. The default is the
            smallest interval that contains `x`, and ``[]`` means the class's default
            domain. If ``nodes`` are given, both mean the smallest interval that
            contains the nodes.
        rcond : float, optional
            Singular values below this fraction of the largest are ignored. The default
            is ``len(x)`` times the machine epsilon.
        full : bool, optional
            If True, also return diagnostics.
        w : array_like, shape (M,), optional
            The weights, which multiply the residuals before they are squared.
        window : array_like, optional
            The interval on which the basis functions are evaluated. The default is the
            same as in the class's constructor.
        symbol : str, optional
            The name of the variable in printed output. The default is ``"x"``.
        cov : bool or "unscaled", optional
            If True, also return the covariance of the coefficients, scaled by the
            residual variance as in `numpy.polyfit`. Pass ``"unscaled"`` if the weights
            are reciprocal standard deviations. It cannot be combined with `full`.
        **keywords
            ``nodes`` for `Lagrange` and `Newton`, or ``recurrence`` for
            `RecurrenceBasis`, as in the constructor.

        Returns
        -------
        series : BasisPolynomial
            The fitted polynomial.
        diagnostics : list
            Only if `full` is True. The sum of the squared residuals, and the rank,
            singular values and `rcond` of the scaled Vandermonde matrix. As in NumPy,
            the first item is empty unless the fit has full rank and there are more
            points than terms.
        covariance : ndarray, shape (deg + 1, deg + 1, ...)
            Only if `cov` is given. The covariance matrix of the coefficients, with the
            further axes of `y` last.

        Warns
        -----
        numpy.exceptions.RankWarning
            If the data do not determine the fit, and `full` is False.

        See Also
        --------
        interpolate : Approximation of a function that can be called at any point.
        Newton.from_points : The polynomial that passes exactly through given points.

        Notes
        -----
        The Vandermonde matrix of this basis is reduced by QR factorisation, one block
        of rows at a time. Its columns are then scaled to unit length, and the system is
        solved by the singular value decomposition. For degree n this takes O(M n²)
        time, and O(n²) memory besides the data.

        The method is backward stable, so the accuracy of the coefficients depends on
        how well conditioned the basis is at `x`. If the weights differ by more than a
        factor of 100, rows are sorted and columns are pivoted [1]_, so that points of
        low weight keep their accuracy.

        References
        ----------
        .. [1] A. J. Cox and N. J. Higham, "Stability of Householder QR factorization
           for weighted least squares problems", in Numerical Analysis 1997, Pitman
           Research Notes in Mathematics 380, 57-73, 1998.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein.fit([10, 15, 20], [1, 2, 3], 1).coef
        array([1., 3.])
        """
        return fitting.fit(
            cls,
            x,
            y,
            deg,
            w=w,
            domain=domain,
            window=window,
            symbol=symbol,
            keywords=keywords,
            rcond=rcond,
            full=full,
            cov=cov,
        )

    @classmethod
    def cast(
        cls,
        series: ABCPolyBase,
        domain: SequenceLike | None = None,
        window: SequenceLike | None = None,
        **keywords: Unpack[BasisKeywords],
    ) -> Self:
        """Convert a polynomial of another class to this class.

        ``Cls.cast(p)`` gives the same result as ``p.convert(kind=Cls)``. Prefer `cast`
        if ``p`` may be one of NumPy's polynomials, whose own ``convert`` does not take
        ``nodes`` or ``recurrence``.

        Parameters
        ----------
        series : polynomial
            A polynomial of this package or of `numpy.polynomial`.
        domain, window : array_like, optional
            The result maps the interval `domain` of x linearly to the interval
            `window`. As in NumPy, the defaults are those of this class, not those of
            `series`. Given ``nodes`` or a ``recurrence`` affect the defaults as in the
            constructor. Pass ``domain=series.domain`` to stay on the same interval.
        **keywords
            ``nodes`` for `Lagrange` and `Newton`, or ``recurrence`` for
            `RecurrenceBasis`, as in the constructor.

        Returns
        -------
        BasisPolynomial
            The same function of x, as an instance of this class.

        Warns
        -----
        AccuracyWarning
            If the new basis is too ill-conditioned to represent the polynomial.

        See Also
        --------
        convert : The same change of basis, called on the polynomial. Its notes give the
            method, the cost and the accuracy.

        Examples
        --------
        >>> import numpy as np
        >>> from polyclasses import Bernstein
        >>> Bernstein.cast(np.polynomial.Polynomial([0, 0, 1])).coef
        array([0., 0., 1.])
        """
        if isinstance(series, BasisPolynomial):
            return series.convert(domain, cls, window, **keywords)
        return conversion.from_numpy(cls, series, domain, window, keywords)

    @classmethod
    def stack(cls, polynomials: Iterable[ABCPolyBase], axis: SupportsIndex = 0) -> Self:
        """Join polynomials into one array-valued polynomial, like `numpy.stack`.

        Parameters
        ----------
        polynomials : sequence of BasisPolynomial
            Polynomials of this class that have the same `shape` and could be added to
            each other. Their degrees and nodes may differ.
        axis : int, optional
            The position of the new axis in the `shape` of the result.

        Returns
        -------
        BasisPolynomial
            The polynomial whose value at x is the stack of the given polynomials'
            values. They are all elevated to the highest degree among them.

        See Also
        --------
        entries : The inverse operation, which selects components.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein.stack([Bernstein([0, 2]), Bernstein([0, 2, 0])]).coef
        array([[0., 0.],
               [1., 2.],
               [2., 0.]])
        """
        return entries.stack(cls, polynomials, axis)

    def copy(self) -> Self:
        """Return a copy with its own arrays of coefficients, domain and window.

        Returns
        -------
        BasisPolynomial
            An equal polynomial of the same class, with the same nodes or recurrence.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([1, 4], nodes=[1, 2]).copy().nodes
        array([1., 2.])
        """
        basis, c = self._stored()
        result = object.__new__(type(self))
        if not OWN.issuperset(attributes := self.__dict__):
            vars(result).update(attributes)  # Keep those that the user has added.
        result._hold(basis, c.copy(), self._symbol)
        return result

    # Shape, degree and comparison

    @attribute
    def shape(self) -> Shape:
        """The shape of the polynomial's value at one point, ``coef.shape[1:]``.

        It is ``()`` for a scalar polynomial, and ``(2,)`` for a curve in the plane.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([[0, 0], [1, 2], [2, 0]]).shape, Bernstein([0, 1]).shape
        ((2,), ())
        """
        is_checked = self.coef is self._checked_coef
        return (self.coef if is_checked else as_coefficients(self.coef)).shape[1:]

    def degree(self) -> int:
        """Return the number of coefficients minus one.

        Returns
        -------
        int
            The degree of the basis. The polynomial's actual degree may be lower;
            ``p.trim().degree()`` gives that.

        See Also
        --------
        trim : Lower the degree without changing the polynomial.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> line = Bernstein([1, 2, 3])
        >>> line.degree(), line.trim().degree()
        (2, 1)
        """
        is_checked = self.coef is self._checked_coef
        return len(self.coef if is_checked else self._stored()[1]) - 1

    def mapparms(self) -> tuple[FieldValue, FieldValue]:
        """Return the offset and the scale of the map from the domain to the window.

        The basis functions are evaluated at ``t = offset + scale * x``, which takes the
        ends of the interval ``domain`` to the ends of the interval ``window``.

        Returns
        -------
        offset, scale : number
            The parameters of the map. They are exact if the coefficients have an exact
            type, such as ``Fraction``.

        Examples
        --------
        >>> from fractions import Fraction
        >>> from polyclasses import Bernstein
        >>> Bernstein([Fraction(1)], domain=[2, 5]).mapparms()
        (Fraction(-2, 3), Fraction(1, 3))
        """
        basis, c = self._stored()
        return basis.frame.parameters(field_of(c))

    def has_sametype(self, other: object) -> bool:
        """Return True if another polynomial has the same class and recurrence.

        Parameters
        ----------
        other : object
            The object to compare with.

        Returns
        -------
        bool
            True if the classes are the same and, for `RecurrenceBasis`, the recurrences
            are equal. A subclass that keeps its parent's basis counts as the same
            class, and so does NumPy's class of the same name. Domains, windows and
            nodes are not compared.

        Examples
        --------
        >>> from polyclasses import RecurrenceBasis, recurrences
        >>> p = RecurrenceBasis([1], recurrence=recurrences.jacobi(1, 2))
        >>> p.has_sametype(p + 1), p.has_sametype(RecurrenceBasis([1]))
        (True, False)
        """
        if isinstance(other, State):
            return other._family is self._family
        return isinstance(other, self._family._numpy_class)

    def has_samecoef(self, other: ABCPolyBase) -> bool:
        """Return True if another polynomial has an equal array of coefficients.

        Parameters
        ----------
        other : polynomial
            The polynomial to compare with.

        Returns
        -------
        bool
            True if the arrays have the same shape and the same elements. The bases are
            not compared.

        Examples
        --------
        >>> from polyclasses import Bernstein, Legendre
        >>> Bernstein([1, 2]).has_samecoef(Legendre([1, 2]))
        True
        """
        return np.array_equal(self.coef, other.coef)

    def __eq__(self, other: Any) -> bool:
        return (
            self.has_sametype(other)
            and self._symbol == other.symbol
            and np.array_equal(self.domain, other.domain)
            and np.array_equal(self.window, other.window)
            and self.has_samecoef(other)
        )

    # Evaluation and change of basis

    @overload
    def __call__(self, arg: SameType, *, tensor: bool = True) -> SameType: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(
        self, arg: int | Fraction | Decimal, *, tensor: bool = True
    ) -> FieldValue: ...
    @overload
    def __call__(
        self, arg: complex | np.number[Any], *, tensor: bool = True
    ) -> Value: ...
    @overload  # The arithmetic of any other number decides the type of the result.
    def __call__(self, arg: Arithmetic | Real, *, tensor: bool = True) -> Any: ...
    @overload
    def __call__(self, arg: SequenceLike, *, tensor: bool = True) -> Array: ...

    def __call__(  # type: ignore[misc]
        self, arg: Operand, *others: object, tensor: bool = True
    ) -> FieldValue | Array | ABCPolyBase:
        """Evaluate the polynomial at points, or compose it with another polynomial.

        Parameters
        ----------
        arg : array_like or polynomial
            The values of x, or a polynomial of this package or of NumPy. A subclass of
            ``ndarray`` or a number of an unknown type, such as a quantity with units or
            a dual number, is evaluated with its own arithmetic.
        *others
            Not accepted. Use `TensorPolynomial` for several variables.
        tensor : bool, optional
            If True (the default), every component of an array-valued polynomial is
            evaluated at every point. If False, `arg` is broadcast against `shape`, so
            that each component can have its own points.

        Returns
        -------
        number, ndarray or polynomial
            The values, with shape ``arg.shape + self.shape`` if `tensor` is True. If
            `arg` is a polynomial, the composition ``self(arg(x))``, in the class and
            basis of `arg`.

        Notes
        -----
        Each value takes O(n) time at degree n.

        * Degree-graded bases (all but Bernstein and Lagrange) use Clenshaw's
          algorithm [1]_. Where the recurrence may be unstable, the value is recomputed
          in higher precision.
        * `Bernstein` uses Horner's rule in t / (1 - t), from the nearer end of the
          interval. Unlike de Casteljau's algorithm, it does not take O(n²) time.
        * `Lagrange` uses the barycentric formula [2]_. The weights of given nodes take
          O(n²) time, once.

        The error has two parts. One is a small multiple of the machine epsilon times
        the sum of the absolute values of the terms ``coef[j] * phi_j(x)``, where
        ``phi_j`` is basis function j. The other is the effect of changing x in its last
        digit, which dominates where a polynomial of high degree is steep.

        Composition with a polynomial of degree m takes O(n²m²) time, and its accuracy
        is checked as in `convert`.

        References
        ----------
        .. [1] C. W. Clenshaw, "A note on the summation of Chebyshev series", Math.
           Tables Aids Comput. 9, 118-120, 1955.
        .. [2] J.-P. Berrut and L. N. Trefethen, "Barycentric Lagrange interpolation",
           SIAM Review 46, 501-517, 2004.

        Examples
        --------
        >>> from polyclasses import Bernstein, Chebyshev
        >>> p = Bernstein([1, 0, 2])
        >>> p([0, 0.5, 1])
        array([1.  , 0.75, 2.  ])
        >>> p(Chebyshev([0, 1])).coef
        array([ 2.5, -2. ,  1.5])
        """
        if others:
            raise TypeError(
                f"BasisPolynomial.__call__() takes one x, not {1 + len(others)}. Pass "
                "several points as one array, or use polyclasses.TensorPolynomial for "
                "several variables"
            )
        return evaluation.call(self, arg, tensor)

    # fmt: off
    @overload
    def convert(
        self, domain: SequenceLike | None = None, kind: None = None,
        window: SequenceLike | None = None, *,
        nodes: SequenceLike | None = ..., recurrence: Recurrence | None = ...,
    ) -> Self: ...
    @overload
    def convert(
        self, domain: SequenceLike | None, kind: type[Kind],
        window: SequenceLike | None = None, *,
        nodes: SequenceLike | None = ..., recurrence: Recurrence | None = ...,
    ) -> Kind: ...
    @overload
    def convert(
        self, domain: SequenceLike | None = None, *, kind: type[Kind],
        window: SequenceLike | None = None,
        nodes: SequenceLike | None = ..., recurrence: Recurrence | None = ...,
    ) -> Kind: ...
    @overload  # mypy infers ABCMeta for the items of [Legendre, Bernstein].
    def convert(
        self, domain: SequenceLike | None = None, *, kind: ABCMeta,
        window: SequenceLike | None = None,
        nodes: SequenceLike | None = ..., recurrence: Recurrence | None = ...,
    ) -> Any: ...
    # fmt: on

    def convert(
        self,
        domain: SequenceLike | None = None,
        kind: type[ABCPolyBase] | ABCMeta | None = None,
        window: SequenceLike | None = None,
        **keywords: object,
    ) -> ABCPolyBase:
        """Return the same polynomial in another basis, domain or window.

        Parameters
        ----------
        domain : array_like, optional
            The interval of x that the result maps linearly to `window`. As in NumPy,
            the default is that of `kind`, not that of this polynomial. Given ``nodes``
            or a ``recurrence`` affect the default as in the constructor. Pass
            ``domain=p.domain`` to stay on the same interval.
        kind : class, optional
            The class of the result, from this package or from `numpy.polynomial`. The
            default is this polynomial's class.
        window : array_like, optional
            The interval on which the new basis functions are evaluated. The default is
            that of `kind`.
        **keywords
            ``nodes`` or ``recurrence``, if the constructor of `kind` takes it. If the
            class does not change, the default is to keep this polynomial's, and
            ``nodes=None`` selects the default nodes.

        Returns
        -------
        polynomial
            The same function of x, as an instance of `kind`.

        Warns
        -----
        AccuracyWarning
            If the new basis cannot represent the polynomial accurately in floating
            point. This is checked on the new domain and, if `domain` is not given,
            usually on the old one too.

        See Also
        --------
        cast : The same change of basis, called on the target class. It also accepts
            NumPy's polynomials.

        Notes
        -----
        The polynomial is evaluated with x replaced by its expansion in the new basis,
        so the conversion does not pass through monomials. Above degree 8, a `Bernstein`
        or `Lagrange` polynomial usually becomes a Chebyshev series first. Conversion to
        `Lagrange` evaluates at the nodes, and conversion between `Bernstein` domains
        uses de Casteljau's algorithm.

        The cost is O(n²) at degree n. On one domain it is O(n log n) between
        `Chebyshev` and default `Lagrange` nodes. Between `Chebyshev` and `Legendre` it
        is O(n) from about degree 2,500, by a fast multipole method [1]_.

        Unless the conversion is known to be well conditioned, the result is compared
        with the original at points of the domain. If the error is larger than rounding
        explains, it is recomputed in extended precision, up to degree 512.

        Some conversions lose digits with any algorithm. A Chebyshev series whose
        coefficients do not decay loses about one digit for every three degrees in the
        Bernstein basis, and more in the monomials. Outside the old domain, errors grow
        exponentially with the degree. See :doc:`/accuracy`.

        References
        ----------
        .. [1] B. K. Alpert and V. Rokhlin, "A fast algorithm for the evaluation of
           Legendre expansions", SIAM J. Sci. Stat. Comput. 12, 158-179, 1991.

        Examples
        --------
        >>> import numpy as np
        >>> from polyclasses import Bernstein, Lagrange
        >>> p = Bernstein([1, 0, 2])
        >>> p.convert(kind=np.polynomial.Polynomial).coef
        array([ 1., -2.,  3.])
        >>> p.convert(kind=Lagrange, nodes=[0, 1, 2]).coef
        array([1., 2., 9.])
        """
        kind = type(self) if kind is None else kind
        return conversion.convert(self, domain, kind, window, keywords)

    # Arithmetic

    def __neg__(self) -> Self:
        basis, c = self._stored()
        return self._build(basis, -c, self._symbol)

    def __add__(self, other: Operand) -> Self:
        return operators.add(self, other, signs=(1, 1))

    def __radd__(self, other: Operand) -> Self:
        return self.__add__(other)

    def __sub__(self, other: Operand) -> Self:
        return operators.add(self, other, signs=(1, -1))

    def __rsub__(self, other: Operand) -> Self:
        return operators.add(self, other, signs=(-1, 1))

    def __mul__(self, other: Operand) -> Self:
        """Return the product, computed inside this basis. See `multiply`."""
        return operators.multiply(self, other)

    def __rmul__(self, other: Operand) -> Self:
        return self.__mul__(other)

    def __pow__(self, other: float | SupportsIndex) -> Self:
        """Return a non-negative integer power, computed in this basis. See `power`."""
        return operators.power(self, other)

    def __truediv__(self, other: Number) -> Self:
        return self // operators.as_divisor(self, other)

    def __divmod__(self, other: Operand) -> tuple[Self, Self]:
        """Return the quotient and the remainder of polynomial division.

        They satisfy ``self = quotient * other + remainder`` to within rounding error,
        and the remainder is zero or has a lower degree than `other`. The Notes of
        `BasisPolynomial` describe the method, its cost and its accuracy.
        """
        return operators.divide(self, other, reflected=False)

    def __rdivmod__(self, other: Operand) -> tuple[Self, Self]:
        return operators.divide(self, other, reflected=True)

    # These two only repeat NumPy's methods. With one of NumPy's polynomials on the
    # left, Python tries the reflected method of a subclass first only if the subclass
    # overrides it.
    def __rfloordiv__(self, other: Operand) -> Self:
        return super().__rfloordiv__(other)  # type: ignore[operator]

    def __rmod__(self, other: Operand) -> Self:
        return super().__rmod__(other)  # type: ignore[operator]

    if TYPE_CHECKING:
        # At run time these are inherited from NumPy, and call __divmod__.
        def __floordiv__(self, other: Operand) -> Self: ...
        def __mod__(self, other: Operand) -> Self: ...
        def __pos__(self) -> Self: ...

    def __matmul__(self, other: ABCPolyBase | SequenceLike) -> Self:
        return entries.matmul(self, other, reflected=False)

    def __rmatmul__(self, other: ABCPolyBase | SequenceLike) -> Self:
        if isinstance(other, ABCPolyBase):
            return NotImplemented
        return entries.matmul(self, other, reflected=True)

    def multiply(self, other: Operand, *, method: Method = "direct") -> Self:
        """Return the product ``self * other``, with a choice of algorithm.

        Parameters
        ----------
        other : BasisPolynomial, sequence or number
            A polynomial of this class, or its coefficients in this basis.
        method : {"direct", "accurate", "fft"}, optional
            The algorithm, described in the notes. ``"direct"`` is the default and is
            what ``*`` uses. With an exact type such as ``Fraction``, every method that
            the basis supports gives the exact product.

        Returns
        -------
        BasisPolynomial
            The product, in this polynomial's class.

        See Also
        --------
        power : Integer powers, with the same choice of algorithm.
        multiplication_matrix : Multiply many polynomials by the same factor.

        Notes
        -----
        The product is computed without a change of basis [1]_. For degrees n ≥ m:

        * Degree-graded bases (all but Bernstein and Lagrange) apply the three-term
          recurrence to vectors of coefficients, in O(nm) time.
        * `Bernstein` convolves the coefficients with binomial weights, in O(n√m) time.
        * `Lagrange` evaluates both factors at n + m + 1 nodes and multiplies the
          values, in O(n log n) time on default nodes and O(n²) on given ones.

        Each coefficient of the product is a sum of terms. Let S be the sum of their
        absolute values. In float64 the methods have these errors:

        * ``"direct"``: about 1e-15 S. Rounding errors in a recurrence can add up with
          the degree, so that Legendre series with positive coefficients reach 2e-14 S
          at degree 100, and 1e-12 S at degree 1,000.
        * ``"accurate"``: one rounding of the exact result, plus about 1e-30 S. It uses
          double-double arithmetic, and takes up to about 30 times as long. On
          default Lagrange nodes it takes O(n²) time, because it cannot use the FFT.
        * ``"fft"``: about 1e-15 of the largest coefficient for monomials and Chebyshev,
          at most about 1e-13 of it for Legendre, and 3e-14 n for Chelyshkov. It takes
          O(n log n) time. Legendre and Chelyshkov series go through the Chebyshev
          basis [2]_, which is faster than ``"direct"`` from about degree 2,500. On
          default Lagrange nodes it is the same as ``"direct"``, and all other bases
          raise ``ValueError``.

        At high degree on default Lagrange nodes, ``"direct"`` and ``"fft"`` also err as
        if each node had moved in its last digit. For random values of degree 1,000,
        that is about 1e-12 of the largest. See :ref:`methods` for more on this, and for
        products with cancellation.

        References
        ----------
        .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
           Multiplication of Polynomials Given in Various Polynomial Bases",
           arXiv:2108.01558.
        .. [2] B. K. Alpert and V. Rokhlin, "A fast algorithm for the evaluation of
           Legendre expansions", SIAM J. Sci. Stat. Comput. 12, 158-179, 1991.

        Examples
        --------
        >>> from polyclasses import Chelyshkov
        >>> Chelyshkov([0, 1]).multiply([0, 1]).coef
        array([0.5, 0.4, 0.9])
        """
        return operators.multiply_or_raise(self, other, method)

    def power(self, k: SupportsIndex, *, method: Method = "direct") -> Self:
        """Return the power ``self ** k``, with a choice of algorithm.

        Parameters
        ----------
        k : int
            The exponent, which must be non-negative.
        method : {"direct", "accurate", "fft"}, optional
            The algorithm for the products, as in `multiply`. With ``"accurate"``, the
            power is rounded only once, at the end.

        Returns
        -------
        BasisPolynomial
            The power, in this polynomial's class.

        See Also
        --------
        multiply : The cost and the accuracy of each method.

        Notes
        -----
        `Polynomial`, `Chebyshev`, `Bernstein` and ``method="fft"`` use repeated
        squaring. `Lagrange` raises its values at the nodes of the result to the power.
        The other bases multiply by one factor at a time, as in section 3.1 of [1]_. For
        degree n, the direct method takes at most O(k²n²) time.

        References
        ----------
        .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
           Multiplication of Polynomials Given in Various Polynomial Bases",
           arXiv:2108.01558.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1, 2]).power(3).coef
        array([1., 2., 4., 8.])
        """
        return operators.power(self, k, operators.as_method(method))

    # Degree elevation, operational matrices and degree reduction

    def lift(self, m: SupportsIndex) -> Self:
        """Return the same polynomial written at a higher degree (degree elevation).

        Parameters
        ----------
        m : int
            The new degree, which must be at least ``self.degree()``.

        Returns
        -------
        BasisPolynomial
            The same function of x, with ``m + 1`` coefficients.

        See Also
        --------
        lifting_matrix : The matrix of this operation.
        trim : Undo degree elevation.
        cutdeg : Approximate the polynomial at a lower degree.

        Notes
        -----
        Degree-graded bases (all but Bernstein and Lagrange) append zeros. `Bernstein`
        forms convex combinations of the control points [1]_ in O(m√m) time, and rounds
        float64 results correctly, so that `trim` can recover the original degree.
        `Lagrange` evaluates the polynomial at more nodes; see `Lagrange.lift`.

        References
        ----------
        .. [1] R. T. Farouki and V. T. Rajan, "Algorithms for polynomials in Bernstein
           form", Comput. Aided Geom. Design 5, 1-26, 1988.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([0, 3]).lift(3).coef
        array([0., 1., 2., 3.])
        """
        return matrices.lift(self, m)

    def lifting_matrix(self, m: SupportsIndex) -> Array:
        """Return the matrix of degree elevation from this polynomial's degree to `m`.

        The matrix depends on the basis and on the degree n, but not on the values of
        the coefficients.

        Parameters
        ----------
        m : int
            The new degree, which must be at least n.

        Returns
        -------
        ndarray, shape (n + 1, m + 1)
            The matrix ``T`` for which ``p.coef @ T`` is ``p.lift(m).coef``, for a
            scalar polynomial ``p``. Row j holds basis function j, written at degree
            `m`.

        See Also
        --------
        lift : Degree elevation without forming the matrix.

        Notes
        -----
        In section 5.1 of [1]_, this is the lifting matrix :math:`T_{n,m}` for
        `Bernstein` and :math:`R_{n,m}` for `Lagrange`. In every other basis it is the
        identity matrix followed by columns of zeros. Time and memory are proportional
        to the size of the matrix.

        References
        ----------
        .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
           Multiplication of Polynomials Given in Various Polynomial Bases",
           arXiv:2108.01558.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([0, 1]).lifting_matrix(2)
        array([[1. , 0.5, 0. ],
               [0. , 0.5, 1. ]])
        """
        return matrices.lifting_matrix(self, m)

    @overload
    def multiplication_matrix(
        self, n: SupportsIndex, *, sparse: Literal[False] = False
    ) -> Array: ...
    @overload
    def multiplication_matrix(
        self, n: SupportsIndex, *, sparse: Literal[True]
    ) -> SparseArray: ...
    @overload
    def multiplication_matrix(
        self, n: SupportsIndex, *, sparse: bool
    ) -> Array | SparseArray: ...

    def multiplication_matrix(
        self, n: SupportsIndex, *, sparse: bool = False
    ) -> Array | SparseArray:
        r"""Return the matrix that multiplies a polynomial of degree `n` by this one.

        This polynomial must be scalar, not array-valued. Its degree is called m below.

        Parameters
        ----------
        n : int
            The degree of the other factor.
        sparse : bool, optional
            If True, return a SciPy ``csr_array``, which stores only the non-zero band.

        Returns
        -------
        ndarray or csr_array, shape (n + 1, n + m + 1)
            The matrix ``H`` for which ``c @ H`` holds the coefficients of the product
            of this polynomial and the one with coefficients ``c``. If ``c`` is a
            matrix, each of its rows is multiplied.

        See Also
        --------
        multiply : A single product, without forming the matrix.

        Notes
        -----
        This is the operational matrix :math:`\mathcal{H}_{n,m}` of [1]_, called
        :math:`\Gamma` for `Bernstein`. For a single basis function, made with `basis`,
        it is :math:`\tilde H_{n,k}`.

        Row i holds this polynomial times basis function i. Except in the Lagrange
        basis, a row has at most 2m + 1 non-zeros, so the matrix is banded. Memory is
        proportional to the number of entries that are stored.

        References
        ----------
        .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
           Multiplication of Polynomials Given in Various Polynomial Bases",
           arXiv:2108.01558.

        Examples
        --------
        >>> from polyclasses import Chelyshkov
        >>> Chelyshkov.basis(1).multiplication_matrix(1)
        array([[0. , 1. , 0. ],
               [0.5, 0.4, 0.9]])
        """
        return matrices.multiplication_matrix(self, n, sparse)

    def trim(self, tol: SupportsFloat = 0) -> Self:
        """Return the polynomial at the lowest degree that represents it within `tol`.

        Parameters
        ----------
        tol : float, optional
            An absolute tolerance, 0 by default. For `Bernstein` and `Lagrange`, it
            limits the change in the values on the domain, in addition to rounding
            error. In every other basis, trailing coefficients whose absolute value is
            at most `tol` are removed, as in NumPy.

        Returns
        -------
        BasisPolynomial
            A new polynomial of the same or a lower degree.

        See Also
        --------
        cutdeg : Reduce to a given degree, whatever the error.
        truncate : Reduce to a given number of coefficients, whatever the error.
        lift : Degree elevation, which `trim` undoes.

        Notes
        -----
        Bernstein and Lagrange coefficients do not show the actual degree. For these,
        `trim` finds the numerical degree: the lowest from which degree elevation
        reproduces every coefficient to within rounding error. That error is relative to
        the coefficient itself, not to the largest one, so small coefficients still
        count. However, a coefficient that is smaller than both its neighbours, as near
        a root, is measured against the smaller neighbour.

        With a positive `tol`, the result is then the shortest truncation of the
        polynomial's Chebyshev series that stays within `tol`. That takes O(n² log n)
        time at degree n, or O(n log² n) on default Lagrange nodes. In the other bases,
        `trim` takes O(n) time.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1, 2, 3, 4]).trim().coef
        array([1., 4.])
        """
        if not tol >= 0:  # type: ignore[operator]
            raise ValueError(f"tol must be non-negative, not {tol!r}")
        p, dtype, shape = self._unwrap()
        return self._wrap(truncation.trim(p, tol), dtype, shape, self._symbol)

    def cutdeg(self, deg: SupportsIndex) -> Self:
        """Return an approximation of degree at most `deg` (degree reduction).

        `Bernstein` and `Lagrange` return the best least-squares approximation on the
        domain. In every other basis the terms above `deg` are dropped, as in NumPy.

        Parameters
        ----------
        deg : int
            The highest degree to keep.

        Returns
        -------
        BasisPolynomial
            A new polynomial. It is a copy if the degree was already at most `deg`.

        Warns
        -----
        AccuracyWarning
            If the basis is too ill-conditioned to represent the approximation.

        See Also
        --------
        truncate : The same operation, given the number of coefficients.
        trim : Lower the degree only as far as a tolerance allows.
        lift : Degree elevation.

        Notes
        -----
        The least-squares approximation is the truncated Legendre series of the
        polynomial, and takes O(n²) time at degree n. It does not preserve the end
        points of a Bézier curve. See [1]_ for degree reduction in the Bernstein basis.

        Bernstein reduction loses about one bit to cancellation for each degree that is
        removed, so it runs in extended precision if n is between 9 and 512. Lagrange
        nodes with a large Lebesgue constant also use extended precision up to degree
        512. Extended precision is much slower.

        References
        ----------
        .. [1] M. Eck, "Least squares degree reduction of Bézier curves", Computer-Aided
           Design 27, 845-851, 1995.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([0, 0, 6]).cutdeg(1).coef
        array([-1.,  5.])
        """
        degree = as_whole_number(deg, "deg")
        p, dtype, shape = self._unwrap()
        return self._wrap(truncation.truncate(p, degree), dtype, shape, self._symbol)

    def truncate(self, size: SupportsIndex) -> Self:
        """Return an approximation that has at most `size` coefficients.

        This is the same as ``self.cutdeg(size - 1)``. `Bernstein` and `Lagrange` return
        the best least-squares approximation on the domain, and every other basis drops
        the higher terms.

        Parameters
        ----------
        size : int
            The largest number of coefficients to keep, at least 1.

        Returns
        -------
        BasisPolynomial
            A new polynomial of degree at most ``size - 1``.

        Warns
        -----
        AccuracyWarning
            If the basis is too ill-conditioned to represent the approximation.

        See Also
        --------
        cutdeg : The same operation, given the degree. Its notes describe the method.
        trim : Lower the degree only as far as a tolerance allows.

        Examples
        --------
        >>> from polyclasses import Chelyshkov
        >>> Chelyshkov([1, 2, 3]).truncate(2).coef
        array([1., 2.])
        """
        return self.cutdeg(as_whole_number(size, "size", 1) - 1)

    # Calculus

    def deriv(self, m: SupportsIndex = 1) -> Self:
        """Return the derivative of order `m` with respect to x.

        Parameters
        ----------
        m : int, optional
            The number of times to differentiate. The default is 1.

        Returns
        -------
        BasisPolynomial
            The derivative. Its degree is lower by `m`, but not below 0.

        See Also
        --------
        integ : The antiderivative.

        Notes
        -----
        The cost of one derivative at degree n depends on the basis.

        * The classical orthogonal polynomials and the monomials have a banded relation
          between a series and its derivative, and take O(n) time. Newton, Charlier and
          user-defined recurrences take O(n²).
        * `Bernstein` takes differences of the control points, in O(n) time. For a
          Bézier curve the result is the hodograph.
        * `Lagrange` uses the FFT on default nodes, in O(n log n) time, and the
          barycentric differentiation formula [1]_ on given nodes, in O(n²). The result
          has one node fewer.

        The error is comparable to the effect of rounding the coefficients, which
        differentiation can magnify by up to about n². Lagrange nodes with a large
        Lebesgue constant, and Newton nodes in an unstable order, use extended precision
        up to degree 512.

        References
        ----------
        .. [1] J.-P. Berrut and L. N. Trefethen, "Barycentric Lagrange interpolation",
           SIAM Review 46, 501-517, 2004.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1, 0, 2]).deriv().coef
        array([-2.,  4.])
        """
        order = as_index(m, "the order m")
        p, dtype, shape = self._unwrap()
        return self._wrap(derivative(p, order), dtype, shape, self._symbol)

    def integ(
        self, m: SupportsIndex = 1, k: ArrayLike = (), lbnd: Number | None = None
    ) -> Self:
        """Return an antiderivative (indefinite integral) with respect to x.

        Parameters
        ----------
        m : int, optional
            The number of times to integrate. The default is 1.
        k : number or sequence, optional
            The integration constants: the value at `lbnd` of the first integral, of the
            second, and so on. Missing constants are zero. For an array-valued
            polynomial, each constant may be an array.
        lbnd : number, optional
            The lower bound of integration. As in NumPy, the default is the x that the
            map from the domain to the window takes to 0. This is x = 0 if the domain
            equals the window.

        Returns
        -------
        BasisPolynomial
            The antiderivative. Its degree is higher by `m`, except that a zero constant
            may keep degree 0, as in NumPy.

        Warns
        -----
        AccuracyWarning
            If `k` is not given, and the default `lbnd` is so far from the domain that
            the integration constant swamps the variation of the result. This can happen
            with ``nodes`` far from 0; pass an `lbnd` inside the domain. Also if a wide
            gap between Lagrange nodes makes the integral ill-conditioned.

        See Also
        --------
        integrate : The definite integral, as a number.
        deriv : The derivative.

        Notes
        -----
        The cost of one integration at degree n depends on the basis.

        * The classical orthogonal polynomials and the monomials have a banded relation
          between a series and its integral, and take O(n) time. Newton, Charlier and
          user-defined recurrences take O(n²).
        * `Bernstein` takes cumulative sums of the control points, in O(n) time.
        * `Lagrange` integrates its Chebyshev series, in O(n log n) time on default
          nodes and O(n²) on given ones.

        The error is comparable to the effect of rounding the coefficients. Lagrange
        nodes with a large Lebesgue constant, and Newton nodes in an unstable order, use
        extended precision up to degree 512.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([2, 4]).integ(k=1).coef
        array([1., 2., 4.])
        """
        return calculus.integ(self, m, k, lbnd)

    def integrate(self, a: Number | None = None, b: Number | None = None) -> FieldValue:
        """Return the definite integral from `a` to `b`.

        Parameters
        ----------
        a, b : number, optional
            The bounds, which must be finite. If `a` exceeds `b`, the sign changes as
            usual. They default to the lower and upper ends of the domain.

        Returns
        -------
        number or ndarray
            The integral of each component, with this polynomial's `shape`. It is exact
            if the coefficients have an exact type, such as ``Fraction``.

        Warns
        -----
        AccuracyWarning
            If a wide gap between Lagrange nodes makes the integral ill-conditioned.

        See Also
        --------
        integ : The antiderivative, as a polynomial.
        inner : The integral of a product of two polynomials.

        Notes
        -----
        The integral is computed from the antiderivative, at the cost of `integ`: O(n)
        time at degree n in most bases. If that would suffer cancellation in double
        precision, as on a very short interval, Clenshaw-Curtis quadrature [1]_ is used
        instead and takes O(n²) time. So the error stays small relative to the integral
        of the absolute values of the terms ``coef[j] * phi_j(x)``, where ``phi_j`` is
        basis function j. Number types wider than double always use the antiderivative.

        The default domain of a polynomial with given ``nodes`` runs from the smallest
        node to the largest. To integrate Gauss or Radau data over a whole interval,
        pass the bounds, or give the polynomial that ``domain``.

        References
        ----------
        .. [1] C. W. Clenshaw and A. R. Curtis, "A method for numerical integration on
           an automatic computer", Numer. Math. 2, 197-205, 1960.

        Examples
        --------
        >>> from fractions import Fraction
        >>> from polyclasses import Bernstein
        >>> Bernstein([Fraction(1), 0, 0]).integrate()
        Fraction(1, 3)
        """
        return calculus.integrate(self, a, b)

    def inner(self, other: ABCPolyBase) -> FieldValue:
        """Return the L² inner product with another polynomial over the domain.

        This is the integral of ``conj(self(x)) * other(x)``. It has no weight function,
        whatever the basis. If two polynomials with ``nodes`` have different domains,
        the integral is over the smallest interval that contains both.

        Parameters
        ----------
        other : BasisPolynomial
            A polynomial that this one could be multiplied by: it has the same class,
            and a compatible domain and window.

        Returns
        -------
        number or ndarray
            The inner product of every component of this polynomial with every component
            of `other`, with shape ``self.shape + other.shape``. It is exact if the
            coefficients have an exact type, such as ``Fraction``.

        See Also
        --------
        integrate : The definite integral of one polynomial.
        basis_vector : With ``u.inner(u)``, it gives the Gram (mass) matrix of a basis.

        Notes
        -----
        Polynomials in a well-conditioned basis, such as `Chebyshev`, are converted to
        Legendre series, whose inner product is a weighted sum of products of
        coefficients. So are those whose number type is exact or wider than double.
        Other cases use Clenshaw-Curtis quadrature [1]_ with enough points to be exact.
        Its weights are positive, so they add no cancellation. Both methods take at most
        O(n²) time at degree n.

        References
        ----------
        .. [1] C. W. Clenshaw and A. R. Curtis, "A method for numerical integration on
           an automatic computer", Numer. Math. 2, 197-205, 1960.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> u = Bernstein.basis_vector(1)
        >>> u.inner(u) * 6
        array([[2., 1.],
               [1., 2.]])
        """
        return calculus.inner(self, other)

    # Roots and extrema

    def roots(self) -> Array:
        """Return all the roots (zeros), real and complex, inside the domain or not.

        Returns
        -------
        ndarray
            The sorted roots, repeated according to multiplicity. The array is real if
            the coefficients and all the roots are real. An array-valued polynomial
            gives shape ``(k, *self.shape)``, where components with fewer than k roots
            are padded with NaN.

        Warns
        -----
        AccuracyWarning
            If the iteration does not converge, or if rounding exact or high-precision
            coefficients to float64 moves the roots too far.

        See Also
        --------
        real_roots : The distinct real roots in an interval. Prefer it to filtering the
            result of `roots`, where rounding can move a root off the real axis or past
            an end of the interval.
        fromroots : The inverse operation.

        Notes
        -----
        The roots are found together by the Ehrlich-Aberth iteration [1]_ [2]_, which
        evaluates the polynomial in its own basis and needs no companion matrix. It
        takes O(n²) time and O(n) memory at degree n. The number of roots is the degree
        of ``self.trim()``, so degree elevation adds no spurious ones.

        The work is in double precision, whatever the type of the coefficients. A root
        is accepted when the value there is within the rounding error of evaluation, so
        its error is about what rounding the coefficients would cause. Multiple roots
        are ill-conditioned, and usually appear as a cluster.

        References
        ----------
        .. [1] O. Aberth, "Iteration methods for finding all zeros of a polynomial
           simultaneously", Math. Comp. 27, 339-344, 1973.
        .. [2] D. A. Bini, "Numerical computation of polynomial zeros by means of
           Aberth's method", Numer. Algorithms 13, 179-200, 1996.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1, -2, 3]).lift(10).roots()
        array([0.25, 0.5 ])
        """
        p, dtype, shape = self._unwrap()
        z = roots.roots(p)
        return to_result_dtype(z, dtype).reshape(len(z), *shape)

    def real_roots(
        self,
        a: SupportsFloat | None = None,
        b: SupportsFloat | None = None,
        *,
        tol: ArrayLike = 0,
    ) -> Array:
        """Return the distinct real roots (zeros) in the closed interval [a, b].

        The coefficients and the domain must be real.

        Parameters
        ----------
        a, b : float, optional
            The ends of the interval, which must be finite. They default to the lower
            and upper ends of the domain, which is [-1, 1] by default even for
            `Polynomial`.
        tol : float or array_like, optional
            Values within this absolute tolerance of zero count as zero, in addition to
            those within rounding error. An array is broadcast against `shape`. Use it
            after subtracting nearly equal polynomials, where cancellation leaves a
            rounding error that is large relative to the coefficients.

        Returns
        -------
        ndarray
            The roots in ascending order, as floats. A multiple root appears once. An
            array-valued polynomial gives shape ``(k, *self.shape)``, where components
            with fewer than k roots are padded with NaN. A constant has no roots, even
            if it is zero, and coefficients that are not finite give NaN.

        Warns
        -----
        AccuracyWarning
            If the iteration of `roots` does not converge, or if rounding exact or
            high-precision coefficients to float64 moves the roots too far.

        See Also
        --------
        roots : All the complex roots, with their multiplicities.
        extrema : The minimum and the maximum on an interval.

        Notes
        -----
        The zeros of the derivative split the interval into parts on which the
        polynomial is monotone, and each change of sign is then refined by bisection. At
        low degree those zeros come from the algorithm of `roots`. From degree 64 on,
        an interval within the domain is first cut into short pieces that each need only
        a low degree, as in [1]_. The cost is at most O(n²) at degree n.

        In float64, a value counts as zero if it is within 64 to 500 rounding errors of
        the sum of the absolute values of the terms ``coef[j] * phi_j(x)``, where
        ``phi_j`` is basis function j. A whole stretch of such values is reported as one
        root, unless the sign reliably changes more than twice within it. So two roots
        that are extremely close can merge. A stretch that reaches just one of `a` and
        `b` is reported as that end.

        References
        ----------
        .. [1] J. P. Boyd, "Computing zeros on a real interval through Chebyshev
           expansion and polynomial rootfinding", SIAM J. Numer. Anal. 40, 1666-1682,
           2002.

        Examples
        --------
        >>> import numpy as np
        >>> from polyclasses import Chebyshev
        >>> p = Chebyshev.interpolate(lambda x: np.sin(np.pi * x), domain=[0, 4])
        >>> p.real_roots()
        array([0., 1., 2., 3., 4.])
        """
        p, dtype, shape = self._unwrap()
        x = real_roots.real_roots(p, *as_interval(p, a, b), as_tolerances(tol, shape))
        return to_result_dtype(x, dtype).reshape(len(x), *shape)

    def extrema(
        self, a: SupportsFloat | None = None, b: SupportsFloat | None = None
    ) -> Extrema:
        """Return the global minimum and maximum on [a, b], and where they occur.

        The coefficients and the domain must be real.

        Parameters
        ----------
        a, b : float, optional
            The ends of the interval, which must be finite. They default to the lower
            and upper ends of the domain, which is [-1, 1] by default even for
            `Polynomial`.

        Returns
        -------
        Extrema
            The named tuple ``(argmin, min, argmax, max)``. Each item is a float, or for
            an array-valued polynomial an array with its `shape`. For a Bézier curve,
            ``min`` and ``max`` are the corners of the tight bounding box.

        Warns
        -----
        AccuracyWarning
            If the iteration of `roots` does not converge, or if rounding exact or
            high-precision coefficients to float64 leaves few correct digits.

        See Also
        --------
        real_roots : ``p.deriv().real_roots()`` gives all the stationary points.

        Notes
        -----
        The polynomial is evaluated at `a`, at `b` and at the zeros of its derivative
        between them, which are located as in `real_roots`. If several of these points
        give exactly the same value, the leftmost is returned. The cost is at most O(n²)
        at degree n. The work is in double precision, whatever the type of the
        coefficients, and ``min`` and ``max`` are as accurate as evaluation is.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> box = Bernstein([[0, 0], [1, 2], [2, 0]]).extrema()
        >>> box.min, box.max, box.argmax
        (array([0., 0.]), array([2., 1.]), array([1. , 0.5]))
        """
        p, dtype, shape = self._unwrap()
        rows = extrema(p, *as_interval(p, a, b))
        items = (to_result_dtype(row, dtype).reshape(shape)[()] for row in rows)
        return Extrema(*items)

    # Components, and real and imaginary parts

    @attribute
    def entries(self) -> Indexer[Self]:
        """An indexer that selects components of an array-valued polynomial.

        ``p.entries[index]`` is a new polynomial whose value at a point x is
        ``p(x)[index]``, for any NumPy index. Iterating over ``p.entries`` goes along
        the first axis of `shape`.

        See Also
        --------
        stack : Join polynomials into an array-valued one.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> curve = Bernstein([[0, 0], [1, 2], [2, 0]])
        >>> curve.entries[1].coef
        array([0., 2., 0.])
        >>> x, y = curve.entries
        """
        return entries.indexer(self)

    @attribute
    def real(self) -> Self:
        """The polynomial whose value at a real x is the real part of this one's.

        Its coefficients are the real parts. The domain and the window must be real.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1 + 2j, 3j]).real.coef
        array([1., 0.])
        """
        return entries.map_coefficients(self, lambda c: real_and_imaginary(c)[0])

    @attribute
    def imag(self) -> Self:
        """The polynomial whose value at a real x is the imaginary part of this one's.

        Its coefficients are the imaginary parts. The domain and the window must be
        real.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1 + 2j, 3j]).imag.coef
        array([2., 3.])
        """
        return entries.map_coefficients(self, lambda c: real_and_imaginary(c)[1])

    def conj(self) -> Self:
        """Return the polynomial with the complex conjugate coefficients.

        The domain and the window must be real.

        Returns
        -------
        BasisPolynomial
            The polynomial whose value at a real x is the conjugate of this one's.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> z = Bernstein([1, 1j])
        >>> (z * z.conj()).real.coef
        array([1., 0., 1.])
        """
        return entries.map_coefficients(self, conjugate)
