"""`BasisPolynomial`: the whole public interface, and its documentation."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, TypeVar, overload

import numpy as np

from .._algorithms import real_roots, roots, truncation
from .._algorithms.arithmetic import Method
from .._algorithms.calculus import derivative
from .._algorithms.conversion import converted_degree
from .._algorithms.extrema import extrema
from .._bases.frame import IDENTITY
from .._limits import as_index, as_whole_number
from .._numbers.arrays import conjugate, real_and_imaginary
from .._numbers.fields import Array, Numbers, Scalar, field_of
from .._numbers.promotion import to_result_dtype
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

Kind = TypeVar("Kind", bound=ABCPolyBase)


class BasisPolynomial(Printing):
    """The abstract base of all polynomials that stay in their own basis.

    It is a subclass of NumPy's ``ABCPolyBase``, with that class's whole interface.
    The operators are ``+``, ``-``, ``*``, ``**``, ``/`` (by a number), ``//``, ``%``,
    ``divmod`` and ``==``. A number or a sequence beside one is read as coefficients
    in the other operand's basis. To add a family, subclass `RecurrenceBasis`.

    An array-valued polynomial has an array for each coefficient. Its operators go
    entry by entry and broadcast, and ``@`` multiplies on the value axes.

    Parameters
    ----------
    coef : array_like
        The coefficients, with the degree on the first axis. Integers become float64.
        Other floats, complex numbers, ``Fraction``, ``Decimal``, mpmath, SymPy and
        python-flint numbers keep their type.
    domain : array_like, optional
        The interval of x that is mapped to `window`.
    window : array_like, optional
        Its image, in the variable of the basis functions.
    symbol : str, optional
        The name of x in printed output.

    Examples
    --------
    >>> from polyclasses import BasisPolynomial, Bernstein
    >>> p = Bernstein([1, 0, 2])
    >>> isinstance(p**2 - 1, BasisPolynomial)
    True
    """

    __module__ = "polyclasses"

    #: The highest power, if a subclass sets one. `polyclasses.limits` applies anyway.
    maxpower: ClassVar[Any] = None

    def __init__(
        self,
        coef: Numbers,
        domain: Numbers = None,
        window: Numbers = None,
        symbol: str = "x",
    ) -> None:
        self._initialize(coef, domain, window, symbol, None)

    # Other ways to make one

    @classmethod
    def basis(
        cls,
        deg: int,
        domain: Numbers = None,
        window: Numbers = None,
        symbol: str = "x",
        *,
        index: int | None = None,
        **keywords: object,
    ) -> Self:
        """One function of the basis of degree `deg`.

        Parameters
        ----------
        deg : int
            The degree of the basis.
        domain, window, symbol
            As for the class.
        index : int, optional
            Which function, from 0 to `deg`. Default `deg`.
        **keywords
            ``nodes`` or ``recurrence``, if the class takes it.

        Returns
        -------
        BasisPolynomial
            With ``deg + 1`` coefficients: floats, or of the type of exact nodes or
            an exact domain. Its `multiplication_matrix` is the paper's
            :math:`\\tilde H_{n,k}`.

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
        deg: int,
        domain: Numbers = None,
        window: Numbers = None,
        symbol: str = "x",
        **keywords: object,
    ) -> Self:
        """The vector of all the functions of the basis of degree `deg`.

        Any linear operation on it gives that operation's matrix: column j of the
        result's `coef` is what becomes of function j.

        Parameters
        ----------
        deg : int
            The degree of the basis.
        domain, window, symbol
            As for the class.
        **keywords
            ``nodes`` or ``recurrence``, if the class takes it.

        Returns
        -------
        BasisPolynomial
            Of shape ``(deg + 1,)``, with the identity matrix as its coefficients.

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
        domain: Numbers = None,
        window: Numbers = None,
        symbol: str = "x",
        **keywords: object,
    ) -> Self:
        """The polynomial x.

        Parameters
        ----------
        domain, window, symbol
            As for the class.
        **keywords
            ``nodes`` or ``recurrence``, if the class takes it.

        Returns
        -------
        BasisPolynomial
            Of degree 1, or on all the `nodes` given to `Lagrange`.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein.identity(domain=[2, 5]).coef
        array([2., 5.])
        """
        basis = cls._basis_for(domain, window, cls._keyword_in(keywords))
        basis.validate_degree(converted_degree(basis, 1))
        x = basis.represent(
            basis.linear_series(IDENTITY, constructors.default_field(basis))
        )
        return cls._wrap(x, x.coef.dtype, (), as_symbol(symbol))

    @classmethod
    def fromroots(
        cls,
        roots: Numbers,
        domain: Numbers = (),
        window: Numbers = None,
        symbol: str = "x",
        **keywords: object,
    ) -> Self:
        """The product of the ``x - root``.

        Parameters
        ----------
        roots : array_like
            The roots, each as often as it counts.
        domain : array_like or None, optional
            None is the span of the roots. The default, or ``[]``, is the class's.
        window, symbol
            As for the class.
        **keywords
            ``nodes`` or ``recurrence``, if the class takes it.

        Returns
        -------
        BasisPolynomial
            With coefficients of the roots' type.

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
        func: Callable[..., Numbers],
        deg: int | None = None,
        domain: Numbers = None,
        args: Iterable[object] = (),
        *,
        tol: float | None = None,
        **keywords: object,
    ) -> Self:
        """Interpolate a function.

        `Lagrange` and `Newton` sample it at their nodes. The other classes use the
        domain's Chebyshev points of the first kind, as NumPy's `Chebyshev` does.

        Parameters
        ----------
        func : callable
            ``func(x, *args)`` gives the values at an array of points, with the points
            on the first axis if the values are arrays.
        deg : int, optional
            The degree of the result. By default it doubles until the Chebyshev
            coefficients reach rounding (Aurentz and Trefethen 2017), up to 65,536.
            The result is then checked at the ends and in every hundredth of the domain,
            and an isolated NaN is a missing sample.
        domain : array_like, optional
            As for the class.
        args : tuple, optional
            More arguments for `func`.
        tol : float, optional
            With no `deg`: resolve `func` to this times its largest value. The default
            is the rounding of the values' own type.
        **keywords
            ``nodes`` or ``recurrence``, if the class takes it.

        Returns
        -------
        BasisPolynomial
            With coefficients of the type of the values.

        Warns
        -----
        AccuracyWarning
            If the basis is too ill-conditioned to hold the interpolant, as `Newton`
            is on many sorted nodes. With no `deg`, also if `func` is not resolved.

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

    @overload
    @classmethod
    def fit(
        cls,
        x: Numbers,
        y: Numbers,
        deg: Numbers,
        domain: Numbers = ...,
        rcond: float | None = ...,
        full: Literal[False] = ...,
        w: Numbers = ...,
        window: Numbers = ...,
        symbol: str = ...,
        *,
        cov: Literal[False] = ...,
        **keywords: object,
    ) -> Self: ...

    @overload
    @classmethod
    def fit(
        cls,
        x: Numbers,
        y: Numbers,
        deg: Numbers,
        *args: Any,
        cov: Literal[True, "unscaled"],
        **kwargs: Any,
    ) -> tuple[Self, Array]: ...

    @overload
    @classmethod
    def fit(
        cls,
        x: Numbers,
        y: Numbers,
        deg: Numbers,
        *args: Any,
        full: Literal[True],
        **kwargs: Any,
    ) -> tuple[Self, list[Any]]: ...

    @overload
    @classmethod
    def fit(
        cls, x: Numbers, y: Numbers, deg: Numbers, *args: Any, **kwargs: Any
    ) -> Self | tuple[Self, Any]: ...

    @classmethod  # type: ignore[misc]
    def fit(
        cls,
        x: Numbers,
        y: Numbers,
        deg: Numbers,
        domain: Numbers = None,
        rcond: float | None = None,
        full: bool = False,
        w: Numbers = None,
        window: Numbers = None,
        symbol: str = "x",
        *,
        cov: bool | Literal["unscaled"] = False,
        **keywords: object,
    ) -> Self | tuple[Self, Any]:
        """Fit data by least squares, in double precision.

        Parameters
        ----------
        x, y : array_like
            The data, of equal lengths. With more axes, `y` gives an array-valued
            polynomial. Rows that are masked or have weight 0 are skipped.
        deg : int or sequence of int
            The degree, or the indices of the basis functions to use. The largest
            index is then the degree, and the other coefficients are zero.
        domain : array_like, optional
            The default is the span of `nodes` if they are given, and otherwise of
            `x`. ``[]`` is the class's domain.
        rcond : float, optional
            Singular values below this fraction of the largest are ignored. The
            default is ``len(x)`` times the machine epsilon.
        full : bool, optional
            Whether to return the diagnostics too.
        w : array_like, optional
            Weights, which multiply the residuals before they are squared.
        window, symbol
            As for the class.
        cov : bool or "unscaled", optional
            Whether to return the covariance too. As in `numpy.polyfit`, it is scaled
            by the residuals, unless `w` are the inverse standard deviations and `cov`
            is ``"unscaled"``.
        **keywords
            ``nodes`` or ``recurrence``, if the class takes it.

        Returns
        -------
        series : BasisPolynomial
            The fit.
        diagnostics : list
            Only if `full`: the sum of squared residuals, the rank, the singular
            values and `rcond`.
        covariance : ndarray, shape (deg + 1, deg + 1, ...)
            Only if `cov`: that of the coefficients, for each entry.

        Warns
        -----
        numpy.exceptions.RankWarning
            If the data do not determine the fit, and `full` is false.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein.fit([10, 15, 20], [1, 2, 3], 1).coef
        array([1., 3.])
        """
        return fitting.fit(
            cls,
            (x, y, w),
            deg,
            (domain, window),
            symbol,
            keywords,
            rcond=rcond,
            full=full,
            cov=cov,
        )

    @classmethod
    def cast(
        cls,
        series: ABCPolyBase,
        domain: Numbers = None,
        window: Numbers = None,
        **keywords: object,
    ) -> Self:
        """A polynomial of this package or of NumPy, in this class.

        Parameters
        ----------
        series : polynomial
            What to convert.
        domain, window : array_like, optional
            As in NumPy, the defaults are those of this class.
        **keywords
            ``nodes`` or ``recurrence``, if the class takes it.

        Returns
        -------
        BasisPolynomial
            The same polynomial.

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
    def stack(cls, polynomials: Iterable[ABCPolyBase], axis: int = 0) -> Self:
        """Join polynomials along a new value axis.

        Parameters
        ----------
        polynomials : sequence of BasisPolynomial
            Of this class and of one shape, such as could be added together.
        axis : int, optional
            The place of the new axis among the value axes.

        Returns
        -------
        BasisPolynomial
            At the highest degree among them.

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
        """A copy that shares no array with this polynomial.

        Returns
        -------
        BasisPolynomial
            Of the same class, with the same nodes or recurrence.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([1, 4], nodes=[1, 2]).copy().nodes
        array([1., 2.])
        """
        basis, c = self._stored()
        result = object.__new__(type(self))
        if not OWN.issuperset(own := self.__dict__):
            vars(result).update(own)
        result._hold(basis, c.copy(), self._symbol)
        return result

    # What it is

    @attribute
    def shape(self) -> Shape:
        """The shape of a value, which is ``coef.shape[1:]``.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([[0, 0], [1, 2], [2, 0]]).shape, Bernstein([0, 1]).shape
        ((2,), ())
        """
        is_checked = self.coef is self._checked_coef
        return (self.coef if is_checked else as_coefficients(self.coef)).shape[1:]

    def degree(self) -> int:
        """The degree of the basis, which is one less than the number of coefficients.

        Returns
        -------
        int
            That of `trim` is the true degree.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> line = Bernstein([1, 2, 3])
        >>> line.degree(), line.trim().degree()
        (2, 1)
        """
        is_checked = self.coef is self._checked_coef
        return len(self.coef if is_checked else self._stored()[1]) - 1

    def mapparms(self) -> tuple[Scalar, Scalar]:
        """The map ``offset + scale * x`` from the domain to the window.

        Returns
        -------
        offset, scale : number
            Exact if the coefficients are.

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
        """Whether another polynomial has this class, and this recurrence if any.

        Parameters
        ----------
        other : object
            What to compare with.

        Returns
        -------
        bool
            A subclass that keeps its parent's basis counts as the same class, and so
            does NumPy's class of the same name.

        Examples
        --------
        >>> from polyclasses import RecurrenceBasis, recurrences
        >>> p = RecurrenceBasis([1], recurrence=recurrences.jacobi(1, 2))
        >>> p.has_sametype(p + 1), p.has_sametype(RecurrenceBasis([1]))
        (True, False)
        """
        if isinstance(other, State):
            return other._family is self._family
        return isinstance(other, self._family._namesake)

    def has_samecoef(self, other: ABCPolyBase) -> bool:
        """Whether another polynomial has equal coefficients, in the same shape.

        Parameters
        ----------
        other : polynomial
            What to compare with.

        Returns
        -------
        bool
            The bases are not compared.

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

    # Values, and other bases

    @overload
    def __call__(self, arg: Kind, *, tensor: bool = ...) -> Kind: ...

    @overload
    def __call__(self, arg: Numbers, *, tensor: bool = ...) -> Numbers: ...

    def __call__(self, arg: Numbers, *others: object, tensor: bool = True) -> Numbers:
        """Evaluate at numbers, or compose with a polynomial.

        Parameters
        ----------
        arg : array_like or polynomial
            Values of x, or a polynomial of this package or of NumPy. A subclass of
            ``ndarray``, or a number of a type that is unknown here, is evaluated by
            its own arithmetic.
        *others
            Refused. For several variables there is `TensorPolynomial`.
        tensor : bool, optional
            For an array-valued polynomial: whether every entry is evaluated at every
            x. If not, `arg` is broadcast against `shape`.

        Returns
        -------
        number, ndarray or polynomial
            Of shape ``arg.shape + self.shape``, or of the class and basis of `arg`.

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
                f"BasisPolynomial.__call__() takes one x, not {1 + len(others)}. For "
                "several variables, use polyclasses.TensorPolynomial"
            )
        return evaluation.call(self, arg, tensor)

    @overload
    def convert(
        self,
        domain: Numbers = ...,
        kind: None = ...,
        window: Numbers = ...,
        **keywords: object,
    ) -> Self: ...

    @overload
    def convert(
        self,
        domain: Numbers,
        kind: type[Kind],
        window: Numbers = ...,
        **keywords: object,
    ) -> Kind: ...

    @overload
    def convert(
        self,
        *,
        kind: type[Kind],
        domain: Numbers = ...,
        window: Numbers = ...,
        **keywords: object,
    ) -> Kind: ...

    def convert(
        self,
        domain: Numbers = None,
        kind: type[ABCPolyBase] | None = None,
        window: Numbers = None,
        **keywords: object,
    ) -> ABCPolyBase:
        """The same polynomial in another basis, domain or window.

        Parameters
        ----------
        domain : array_like, optional
            As in NumPy, the default is that of `kind`, not this polynomial's.
        kind : class, optional
            A class of this package or of NumPy. The default is this polynomial's.
        window : array_like, optional
            The default is that of `kind`.
        **keywords
            ``nodes`` or ``recurrence``, if `kind` takes it. Within one class the
            default is this polynomial's, and ``nodes=None`` gives default nodes.

        Returns
        -------
        polynomial
            An instance of `kind`.

        Warns
        -----
        AccuracyWarning
            If the new basis cannot hold the polynomial in floating point: on the new
            domain, or with no `domain` given on this polynomial's too.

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

    def __add__(self, other: object) -> Self:
        return operators.add(self, other, signs=(1, 1))

    def __radd__(self, other: object) -> Self:
        return self.__add__(other)

    def __sub__(self, other: object) -> Self:
        return operators.add(self, other, signs=(1, -1))

    def __rsub__(self, other: object) -> Self:
        return operators.add(self, other, signs=(-1, 1))

    def __mul__(self, other: object) -> Self:
        return operators.multiply(self, other)

    def __rmul__(self, other: object) -> Self:
        return self.__mul__(other)

    def __pow__(self, other: float) -> Self:
        return operators.power(self, other)

    def __truediv__(self, other: Scalar) -> Self:
        return self // operators.as_divisor(self, other)

    def __divmod__(self, other: object) -> tuple[Self, Self]:
        return operators.divide(self, other, reflected=False)

    def __rdivmod__(self, other: object) -> tuple[Self, Self]:
        return operators.divide(self, other, reflected=True)

    # NumPy's own would do, but Python lets a subclass go first only with its own.
    def __rfloordiv__(self, other: Numbers) -> Self:
        return super().__rfloordiv__(other)

    def __rmod__(self, other: Numbers) -> Self:
        return super().__rmod__(other)

    if TYPE_CHECKING:
        # NumPy's own, which call __divmod__
        def __floordiv__(self, other: object) -> Self: ...
        def __mod__(self, other: object) -> Self: ...

    def __matmul__(self, other: object) -> Self:
        return entries.matmul(self, other, reflected=False)

    def __rmatmul__(self, other: object) -> Self:
        if isinstance(other, ABCPolyBase):
            return NotImplemented
        return entries.matmul(self, other, reflected=True)

    def multiply(self, other: object, *, method: Method = "direct") -> Self:
        """The product ``self * other``, by a method of the caller's choice.

        Parameters
        ----------
        other : BasisPolynomial, sequence or number
            A polynomial of this class, or coefficients in this basis.
        method : {"direct", "accurate", "fft"}, optional
            ``"direct"`` errs by about 1e-15 of the sum of each coefficient's terms.
            ``"accurate"`` rounds the exact result once, and takes some five times as
            long. ``"fft"`` errs by about 1e-15 of the largest coefficient, in
            O(n log n): it is for monomials, Chebyshev and default Lagrange nodes. It
            also serves Legendre, to 1e-13, and Chelyshkov, to about 3e-14 times the
            degree. See :ref:`methods` for products that cancel, and long Lagrange ones.

        Returns
        -------
        BasisPolynomial
            In this basis.

        Examples
        --------
        >>> from polyclasses import Chelyshkov
        >>> Chelyshkov([0, 1]).multiply([0, 1]).coef
        array([0.5, 0.4, 0.9])
        """
        return operators.named_product(self, other, method)

    def power(self, k: int, *, method: Method = "direct") -> Self:
        """The power ``self ** k``, by a method of the caller's choice.

        Parameters
        ----------
        k : int
            Not negative.
        method : {"direct", "accurate", "fft"}, optional
            As for `multiply`. An accurate power is rounded once, at the end.

        Returns
        -------
        BasisPolynomial
            In this basis.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1, 2]).power(3).coef
        array([1., 2., 4., 8.])
        """
        return operators.power(self, k, operators.as_method(method))

    # The degree, and the paper's matrices

    def lift(self, m: int) -> Self:
        """The same polynomial, written at a higher degree.

        Parameters
        ----------
        m : int
            The new degree, no lower than this one.

        Returns
        -------
        BasisPolynomial
            With coefficients ``self.coef @ self.lifting_matrix(m)``.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([0, 3]).lift(3).coef
        array([0., 1., 2., 3.])
        """
        return matrices.lift(self, m)

    def lifting_matrix(self, m: int) -> Array:
        """The matrix that rewrites this degree's coefficients at degree `m`.

        This is the paper's :math:`T_{n,m}` for `Bernstein`, :math:`R_{n,m}` for
        `Lagrange`, and :math:`[I \\; 0]` for a degree-graded basis.

        Parameters
        ----------
        m : int
            The new degree, no lower than this polynomial's n.

        Returns
        -------
        ndarray, shape (n + 1, m + 1)
            It multiplies row vectors from the right.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([0, 1]).lifting_matrix(2)
        array([[1. , 0.5, 0. ],
               [0. , 0.5, 1. ]])
        """
        return matrices.lifting_matrix(self, m)

    def multiplication_matrix(self, n: int, *, sparse: bool = False) -> Any:
        """The matrix that multiplies a series of degree `n` by this one.

        This is the paper's :math:`\\mathcal{H}_{n,m}` (:math:`\\Gamma` for
        `Bernstein`), where m is this polynomial's degree.

        Parameters
        ----------
        n : int
            The degree of the other factor.
        sparse : bool, optional
            Whether to give a SciPy ``csr_array``, in memory proportional to the band.

        Returns
        -------
        ndarray or csr_array, shape (n + 1, n + m + 1)
            ``c @ H`` are the coefficients of ``self * c``, and ``c`` may have many
            rows.

        Examples
        --------
        >>> from polyclasses import Chelyshkov
        >>> Chelyshkov.basis(1).multiplication_matrix(1)
        array([[0. , 1. , 0. ],
               [0.5, 0.4, 0.9]])
        """
        return matrices.multiplication_matrix(self, n, sparse)

    def trim(self, tol: Scalar = 0) -> Self:
        """Lower the degree as far as the polynomial stays the same.

        Parameters
        ----------
        tol : float, optional
            In a degree-graded basis, trailing coefficients up to this size go, as
            in NumPy. A `Bernstein` or `Lagrange` polynomial may change by this much
            on its domain, or by the last digits of its coefficients.

        Returns
        -------
        BasisPolynomial
            A new polynomial.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1, 2, 3, 4]).trim().coef
        array([1., 4.])
        """
        if not tol >= 0:
            raise ValueError(f"tol must be non-negative, not {tol!r}")
        p, dtype, shape = self._unwrap()
        return self._wrap(truncation.trim(p, tol), dtype, shape, self._symbol)

    def cutdeg(self, deg: int) -> Self:
        """Lower the degree to at most `deg`.

        A degree-graded series loses its higher terms, as in NumPy. A `Bernstein`
        or `Lagrange` polynomial becomes the nearest one of that degree, by least
        squares on the domain.

        Parameters
        ----------
        deg : int
            The highest degree to keep.

        Returns
        -------
        BasisPolynomial
            A new polynomial.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([0, 0, 6]).cutdeg(1).coef
        array([-1.,  5.])
        """
        degree, (p, dtype, shape) = as_whole_number(deg, "deg"), self._unwrap()
        return self._wrap(truncation.truncate(p, degree), dtype, shape, self._symbol)

    def truncate(self, size: int) -> Self:
        """Lower the number of coefficients to at most `size`, as `cutdeg` does.

        Parameters
        ----------
        size : int
            One more than the highest degree to keep.

        Returns
        -------
        BasisPolynomial
            A new polynomial.

        Examples
        --------
        >>> from polyclasses import Chelyshkov
        >>> Chelyshkov([1, 2, 3]).truncate(2).coef
        array([1., 2.])
        """
        return self.cutdeg(as_whole_number(size, "size", 1) - 1)

    # Calculus

    def deriv(self, m: int = 1) -> Self:
        """Differentiate with respect to x.

        Parameters
        ----------
        m : int, optional
            How many times.

        Returns
        -------
        BasisPolynomial
            Lower in degree by `m`, down to 0.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1, 0, 2]).deriv().coef
        array([-2.,  4.])
        """
        order, (p, dtype, shape) = as_index(m, "the order m"), self._unwrap()
        return self._wrap(derivative(p, order), dtype, shape, self._symbol)

    def integ(self, m: int = 1, k: Numbers = (), lbnd: Scalar = None) -> Self:
        """Integrate with respect to x.

        Parameters
        ----------
        m : int, optional
            How many times.
        k : number or sequence, optional
            The value at `lbnd` of the first integral, of the second, and so on.
            Missing ones are zero. For an array-valued polynomial each item may be an
            array.
        lbnd : number, optional
            The lower bound. As in NumPy, the default is the x that maps to 0 in
            the window, which is 0 itself where the domain equals the window.

        Returns
        -------
        BasisPolynomial
            Higher in degree by `m`.

        Warns
        -----
        AccuracyWarning
            If that default lies so far from the domain, as it can with ``nodes``, that
            the constant of integration drowns the values there. Also if a wide gap
            between nodes does so.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([2, 4]).integ(k=1).coef
        array([1., 2., 4.])
        """
        return calculus.integ(self, m, k, lbnd)

    def integrate(self, a: Scalar = None, b: Scalar = None) -> Numbers:
        """The definite integral.

        Parameters
        ----------
        a, b : number, optional
            The bounds, in either order. The defaults are the lower and the upper end
            of the domain.

        Returns
        -------
        number or ndarray
            Of this polynomial's shape, and exact if the coefficients are.

        Examples
        --------
        >>> from fractions import Fraction
        >>> from polyclasses import Bernstein
        >>> Bernstein([Fraction(1), 0, 0]).integrate()
        Fraction(1, 3)
        """
        return calculus.integrate(self, a, b)

    def inner(self, other: ABCPolyBase) -> Numbers:
        """The integral of ``self.conj() * other`` over the domain, with no weight.

        Parameters
        ----------
        other : BasisPolynomial
            One that could multiply this one.

        Returns
        -------
        number or ndarray
            Of shape ``self.shape + other.shape``, and exact if the coefficients are.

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
        """All roots, inside the domain or not.

        Their number is the true degree: a lifted polynomial has no more. They are
        found by the Ehrlich-Aberth iteration in this basis, in O(n²) time.

        Returns
        -------
        ndarray
            Sorted floats, complex if any root is. They are found in double
            precision, whatever the type of the coefficients. An array-valued
            polynomial gives shape ``(k, *shape)``, padded with NaN.

        Warns
        -----
        AccuracyWarning
            If the iteration does not converge.

        See Also
        --------
        real_roots : The distinct real roots in an interval.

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
        self, a: Scalar = None, b: Scalar = None, *, tol: Numbers = 0
    ) -> Array:
        """The distinct real roots in a closed interval.

        Parameters
        ----------
        a, b : float, optional
            The interval. The defaults are the lower and the upper end of the domain.
        tol : float or array_like, optional
            Values within this of zero count as zero, on top of rounding. It is
            absolute, and broadcasts against `shape`. It is for a polynomial that came
            from a subtraction, which no longer shows how large its rounding is.

        Returns
        -------
        ndarray
            Ascending floats, of shape ``(k, *shape)`` and padded with NaN. A root at
            an end is that end. A stretch where the values are within rounding of zero
            counts once, and a constant has none. Coefficients that are not finite give
            NaN.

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

    def extrema(self, a: Scalar = None, b: Scalar = None) -> Extrema:
        """The least and the greatest value on a closed interval, in double precision.

        Parameters
        ----------
        a, b : float, optional
            The interval. The defaults are the lower and the upper end of the domain.

        Returns
        -------
        argmin, min, argmax, max : float or ndarray
            A named tuple, each of whose items has this polynomial's shape.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> box = Bernstein([[0, 0], [1, 2], [2, 0]]).extrema()
        >>> box.min, box.max, box.argmax
        (array([0., 0.]), array([2., 1.]), array([1. , 0.5]))
        """
        p, dtype, shape = self._unwrap()
        found = extrema(p, *as_interval(p, a, b))
        return Extrema(
            *(to_result_dtype(row, dtype).reshape(shape)[()] for row in found)
        )

    # The value axes, and complex values

    @attribute
    def entries(self) -> Indexer[Self]:
        """NumPy's indexing on the value axes, which gives a new polynomial.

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
        """The real part, as a function of a real x.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1 + 2j, 3j]).real.coef
        array([1., 0.])
        """
        return entries.real_map(self, lambda c: real_and_imaginary(c)[0])

    @attribute
    def imag(self) -> Self:
        """The imaginary part, as a function of a real x.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1 + 2j, 3j]).imag.coef
        array([2., 3.])
        """
        return entries.real_map(self, lambda c: real_and_imaginary(c)[1])

    def conj(self) -> Self:
        """The complex conjugate, as a function of a real x.

        Returns
        -------
        BasisPolynomial
            With the conjugate coefficients.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> z = Bernstein([1, 1j])
        >>> (z * z.conj()).real.coef
        array([1., 0., 1.])
        """
        return entries.real_map(self, conjugate)
