"""`TensorPolynomial`: the public interface for several variables."""

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import Self

import numpy as np

from .._classes.arguments import Shape, as_coefficients
from .._classes.base import BasisPolynomial
from .._classes.entries import Indexer
from .._classes.extrema import Extrema
from .._limits import as_whole_number
from .._numbers.arrays import is_complex
from .._numbers.fields import SYMPY, Array, Numbers, Scalar
from .._numbers.promotion import to_result_dtype, to_working_type
from .._warnings import first_warning_only
from . import arithmetic, constructors, operators, points, printing
from .extrema import extrema
from .state import TensorStorage
from .variables import Degrees, Kinds, as_axis, entries, variable


class TensorPolynomial(TensorStorage):
    """A polynomial in two or more variables, each in its own basis.

    It is the sum of ``coef[i, j, ...]`` times function i of the first variable, times
    function j of the second, and so on. The operators are ``+``, ``-``, ``*``, ``**``,
    ``/`` (by a number), ``@`` (on the value axes) and ``==``. Products stay inside the
    bases, and exact coefficients stay exact.

    Parameters
    ----------
    coef : array_like
        With an axis for each variable, as in `numpy.polynomial.legendre.legval2d`. Any
        further axes are those of an array of values.
    kind : class, polynomial or a sequence of them
        An entry for each variable. With one for all, every axis of `coef` is a
        variable. Of a polynomial, the basis is taken: its nodes or recurrence, its
        domain, its window and its symbol.
    domain : array_like, shape (d, 2), optional
        An interval for each variable, or one for all. It overrides those of `kind`.

    Examples
    --------
    >>> from polyclasses import Chebyshev, Legendre, TensorPolynomial
    >>> p = TensorPolynomial([[1, 0], [0, 2]], (Legendre, Chebyshev))
    >>> print(p)
    1.0 + 2.0·P₁(x)·T₁(y)
    >>> (p**2)(0.5, [0, 1])
    array([1., 4.])
    """

    __module__ = "polyclasses"
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, coef: Numbers, kind: Kinds, domain: Numbers = None) -> None:
        self._initialize(coef, kind, domain)

    # Other ways to make one

    @classmethod
    def variables(cls, kind: Kinds, domain: Numbers = None) -> tuple[Self, ...]:
        """The coordinates, from which to write a polynomial as a formula.

        Parameters
        ----------
        kind, domain
            As for the class. One of them must have an entry for each variable.

        Returns
        -------
        tuple of TensorPolynomial
            With floats as coefficients, or the type of exact nodes or an exact domain.

        Examples
        --------
        >>> from polyclasses import Chebyshev, TensorPolynomial
        >>> x, y = TensorPolynomial.variables((Chebyshev, Chebyshev))
        >>> print(2 * x**2 - x * y)
        1.0 - 1.0·T₁(x)·T₁(y) + 1.0·T₂(x)
        """
        return constructors.coordinates(cls, kind, domain)

    @classmethod
    def fit(
        cls,
        points: Sequence[Numbers] | Array,
        values: Numbers,
        deg: Degrees,
        kind: Kinds,
        domain: Numbers = None,
        *,
        w: Numbers = None,
        total: bool = False,
    ) -> Self:
        """Fit scattered data by least squares, in double precision.

        Parameters
        ----------
        points : sequence of array_like
            ``(x, y, ...)``: arrays that broadcast to one shape.
        values : array_like
            Of that shape, and any value axes after it. Points that are masked or have
            weight 0 are skipped.
        deg : int or sequence of int
            One degree for all the variables, or one for each.
        kind, domain
            As for the class. A class in `kind` has the points' span as its default.
        w : array_like, optional
            Weights of the points' shape, which multiply the residuals.
        total : bool, optional
            Whether to fit among the polynomials whose total degree is at most `deg`, or
            its largest entry.

        Returns
        -------
        TensorPolynomial
            Of degree `deg`.

        Warns
        -----
        numpy.exceptions.RankWarning
            If the points do not determine the fit.

        Examples
        --------
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> x, y = [0, 2, 0], [0, 0, 1]
        >>> TensorPolynomial.fit((x, y), [1, 2, 4], 1, Bernstein, total=True).coef
        array([[1., 4.],
               [2., 5.]])
        """
        return constructors.fit(cls, (points, values, w), deg, kind, domain, total)

    @classmethod
    def fit_grid(
        cls,
        axes: Sequence[Numbers] | Array,
        values: Numbers,
        deg: Degrees,
        kind: Kinds,
        domain: Numbers = None,
    ) -> Self:
        """Fit data on a whole grid: as `fit`, but one axis at a time and far faster.

        Parameters
        ----------
        axes : sequence of array_like
            A vector of points for each variable.
        values : array_like
            ``values[i, j]`` is the value at ``(x[i], y[j])``, and may be an array.
        deg, kind, domain
            As for `fit`.

        Returns
        -------
        TensorPolynomial
            Of degree `deg`.

        Examples
        --------
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> image = [[1, 2, 3], [3, 4, 5]]
        >>> TensorPolynomial.fit_grid(([0, 1], [0, 1, 2]), image, 1, Bernstein).coef
        array([[1., 3.],
               [3., 5.]])
        """
        return constructors.fit_grid(cls, axes, values, deg, kind, domain)

    @classmethod
    def interpolate(
        cls,
        func: Callable[..., Numbers],
        deg: Degrees,
        kind: Kinds,
        domain: Numbers = None,
    ) -> Self:
        """Interpolate a function, on the grid of the points that each class uses.

        Parameters
        ----------
        func : callable
            ``func(x, y, ...)`` gets arrays that broadcast to the grid. It gives the
            values there, with any value axes last, as from ``np.stack(parts, -1)``.
        deg : int or sequence of int
            One degree for all the variables, or one for each.
        kind, domain
            As for the class.

        Returns
        -------
        TensorPolynomial
            With coefficients of the type of the values.

        Warns
        -----
        AccuracyWarning
            If the bases are too ill-conditioned to hold the interpolant.

        Examples
        --------
        >>> import numpy as np
        >>> from polyclasses import Chebyshev, TensorPolynomial
        >>> p = TensorPolynomial.interpolate(lambda x, y: np.exp(x * y), 15, Chebyshev)
        >>> print(round(p(1, 1), 12))
        2.718281828459
        """
        return constructors.interpolate(cls, func, deg, kind, domain)

    @classmethod
    def stack(cls, polynomials: Iterable["TensorPolynomial"], axis: int = 0) -> Self:
        """Join polynomials along a new value axis.

        Parameters
        ----------
        polynomials : sequence of TensorPolynomial
            Of one shape, such as could be added together.
        axis : int, optional
            The place of the new axis among the value axes.

        Returns
        -------
        TensorPolynomial
            At the highest degrees among them.

        Examples
        --------
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> u, v = TensorPolynomial.variables((Bernstein, Bernstein))
        >>> TensorPolynomial.stack([u, v, u * v])(0.5, 0.25)
        array([0.5  , 0.25 , 0.125])
        """
        return operators.stack(cls, polynomials, axis)

    def copy(self) -> Self:
        """A copy that shares no array with this polynomial.

        Returns
        -------
        TensorPolynomial
            In the same bases.

        Examples
        --------
        >>> from polyclasses import Legendre, TensorPolynomial
        >>> p = TensorPolynomial([[1, 2]], Legendre)
        >>> p.copy() == p
        True
        """
        result = self._build(self._variables, self._coef.copy())
        vars(result).update(vars(self) | vars(result))
        return result

    # What it is

    @property
    def coef(self) -> Array:
        """The coefficients: an axis for each variable, and then the value axes.

        Examples
        --------
        >>> from polyclasses import Legendre, TensorPolynomial
        >>> TensorPolynomial([[1, 2]], Legendre).coef
        array([[1., 2.]])
        """
        return self._coef

    @coef.setter
    def coef(self, values: Numbers) -> None:
        self._hold(as_coefficients(values))

    @property
    def kind(self) -> tuple[type[BasisPolynomial], ...]:
        """The class of each variable. `along` shows its nodes or its recurrence.

        Examples
        --------
        >>> from polyclasses import Legendre, TensorPolynomial
        >>> TensorPolynomial([[1, 2]], Legendre).kind == (Legendre, Legendre)
        True
        """
        return tuple(v.kind for v in self._variables)

    @property
    def domain(self) -> Array:
        """The box, as a read-only row for each variable. `convert` changes it.

        Examples
        --------
        >>> from polyclasses import Bernstein, Legendre, TensorPolynomial
        >>> TensorPolynomial([[1, 2]], (Legendre, Bernstein)).domain
        array([[-1.,  1.],
               [ 0.,  1.]])
        """
        box = np.array([v.basis.frame.domain for v in self._variables])
        box.flags.writeable = False
        return box

    @property
    def shape(self) -> Shape:
        """The shape of a value.

        Examples
        --------
        >>> import numpy as np
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> TensorPolynomial(np.ones((4, 4, 3)), (Bernstein, Bernstein)).shape
        (3,)
        """
        return self._shape

    @property
    def entries(self) -> Indexer[Self]:
        """NumPy's indexing on the value axes, which gives a new polynomial.

        Examples
        --------
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> TensorPolynomial([[[1, 2, 3]]], (Bernstein, Bernstein)).entries[2].coef
        array([[3.]])
        """
        return Indexer(self._flat, self._from_flat)

    def degree(self) -> tuple[int, ...]:
        """The degree of each variable's basis.

        Returns
        -------
        tuple of int
            One less than the length of each variable's axis of `coef`.

        Examples
        --------
        >>> from polyclasses import Legendre, TensorPolynomial
        >>> TensorPolynomial([[1, 2]], Legendre).degree()
        (0, 1)
        """
        return tuple(size - 1 for size in self._sizes)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, TensorPolynomial)
            and self._sizes == other._sizes
            and all(self._along(k) == other._along(k) for k in range(len(self._sizes)))
        )

    def __str__(self) -> str:
        return printing.as_text(self)

    def __format__(self, style: str) -> str:
        return printing.as_text(self, style)

    def __repr__(self) -> str:
        return printing.as_code(self)

    # Values, and fewer variables

    def __call__(self, *args: Numbers) -> Numbers:
        """Evaluate at points.

        Parameters
        ----------
        *args : array_like
            x, y, ...: numbers, or arrays that broadcast to one shape.

        Returns
        -------
        number or ndarray
            Of that shape, with the value axes after it.

        Examples
        --------
        >>> from polyclasses import Polynomial, TensorPolynomial
        >>> TensorPolynomial([[0, 1], [10, 0]], Polynomial)([1, 2], [3, 4])
        array([13., 24.])
        """
        return points.call(self, args)

    def grid(self, *args: Numbers) -> Numbers:
        """Evaluate at every combination of points.

        Parameters
        ----------
        *args : array_like
            x, y, ...: numbers or arrays.

        Returns
        -------
        number or ndarray
            Of shape ``x.shape + y.shape + ... + self.shape``.

        Examples
        --------
        >>> from polyclasses import Polynomial, TensorPolynomial
        >>> TensorPolynomial([[0, 1], [10, 0]], Polynomial).grid([1, 2], [3, 4])
        array([[13., 14.],
               [23., 24.]])
        """
        return points.grid(self, args)

    def along(self, axis: int) -> BasisPolynomial:
        """The array-valued polynomial in one variable.

        Parameters
        ----------
        axis : int
            Which variable.

        Returns
        -------
        BasisPolynomial
            Of that variable's class. Its values are the coefficients in the others.

        Examples
        --------
        >>> from polyclasses import Lagrange, TensorPolynomial
        >>> TensorPolynomial([[1, 2, 3], [4, 5, 6]], Lagrange).along(1).nodes
        array([-1.,  0.,  1.])
        """
        return self._along(as_axis(axis, len(self._variables))).copy()

    def section(self, value: Scalar, axis: int) -> "Self | BasisPolynomial":
        """The polynomial in the other variables, with one fixed.

        Parameters
        ----------
        value : number
            The value of that variable.
        axis : int
            Which variable.

        Returns
        -------
        TensorPolynomial or BasisPolynomial
            If one variable is left, a polynomial of its class. Its symbol is x, unless
            `kind` gave it another.

        Examples
        --------
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> TensorPolynomial([[0, 2], [4, 8]], Bernstein).section(0.5, axis=0).coef
        array([2., 5.])
        """
        axis = as_axis(axis, len(self._variables))
        if np.ndim(value) or isinstance(value, TensorStorage | BasisPolynomial):
            raise ValueError("value must be one number")
        c = np.asarray(self._along(axis)(value))
        rest = self._variables[:axis] + self._variables[axis + 1 :]
        return self._build(rest, c) if len(rest) > 1 else rest[0].polynomial(c)

    def convert(self, domain: Numbers = None, kind: Kinds | None = None) -> Self:
        """The same polynomial on another box, or in other bases.

        Parameters
        ----------
        domain, kind : optional
            As for the class. What is not given stays, and so a class in `kind` keeps
            this polynomial's domain.

        Returns
        -------
        TensorPolynomial
            The same function.

        Warns
        -----
        AccuracyWarning
            If the new bases cannot hold it in floating point.

        Examples
        --------
        >>> from polyclasses import Bernstein, Polynomial, TensorPolynomial
        >>> TensorPolynomial([[0, 0], [0, 1]], Polynomial).convert(kind=Bernstein).coef
        array([[ 1., -1.],
               [-1.,  1.]])
        """
        own, targets = self._entries(), []
        given = entries(self.kind if kind is None else kind, domain, len(own))
        for old, (entry, ends) in zip(own, given, strict=True):
            if entry is type(old):
                targets.append(variable(old, ends))
            elif isinstance(entry, type):
                new = variable(entry, old.domain if ends is None else ends)
                targets.append(new._replace(symbol=old.symbol))
            else:
                targets.append(variable(entry, ends))
        bases = [v.basis for v in targets]
        symbolic = any(basis.symbolic for basis in bases)
        c, dtype, eps = to_working_type(
            SYMPY.adopt(self._coef) if symbolic else self._coef
        )
        result = arithmetic.convert(self._tensor(c, eps), bases, on_operands=False)
        return self._wrap(targets, result, dtype, self._shape)

    # Arithmetic

    def __neg__(self) -> Self:
        return self._build(self._variables, -self._coef)

    def __pos__(self) -> Self:
        return self.copy()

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

    def __truediv__(self, other: Scalar) -> Self:
        return operators.divide(self, other)

    def __pow__(self, other: int) -> Self:
        exponent, (p, dtype) = as_whole_number(other, "the power"), self._unwrap()
        result = arithmetic.power(p, exponent)
        return self._wrap(self._variables, result, dtype, self._shape)

    def __matmul__(self, other: object) -> Self:
        return operators.matmul(self, other, reflected=False)

    def __rmatmul__(self, other: object) -> Self:
        return operators.matmul(self, other, reflected=True)

    # Calculus

    def deriv(self, m: int = 1, *, axis: int = 0) -> Self:
        """Differentiate with respect to one variable.

        Parameters
        ----------
        m : int, optional
            How many times.
        axis : int, optional
            Which variable.

        Returns
        -------
        TensorPolynomial
            Lower in that variable's degree by `m`, down to 0.

        Examples
        --------
        >>> from polyclasses import Polynomial, TensorPolynomial
        >>> x, y = TensorPolynomial.variables((Polynomial, Polynomial))
        >>> print((x * y**3).deriv(axis=1))
        3.0·x·y²
        """
        axis = as_axis(axis, len(self._variables))
        return self._replaced(axis, self._along(axis).deriv(m))

    def integ(self, m: int = 1, *, axis: int = 0, lbnd: Scalar = None) -> Self:
        """Integrate with respect to one variable.

        Parameters
        ----------
        m : int, optional
            How many times.
        axis : int, optional
            Which variable.
        lbnd : number, optional
            Where the integrals are zero. For the default, see `BasisPolynomial.integ`.

        Returns
        -------
        TensorPolynomial
            Higher in that variable's degree by `m`.

        Examples
        --------
        >>> from polyclasses import Polynomial, TensorPolynomial
        >>> x, y = TensorPolynomial.variables((Polynomial, Polynomial))
        >>> print((x * y).integ(axis=1, lbnd=1))
        -0.5·x + 0.5·x·y²
        """
        axis = as_axis(axis, len(self._variables))
        return self._replaced(axis, self._along(axis).integ(m, lbnd=lbnd))

    def integrate(self) -> Numbers:
        """The integral over the box.

        Returns
        -------
        number or ndarray
            Of this polynomial's shape, and exact if the coefficients are.

        Examples
        --------
        >>> from fractions import Fraction
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> TensorPolynomial([[Fraction(1), 0, 0], [0, 0, 0]], Bernstein).integrate()
        Fraction(1, 6)
        """
        with first_warning_only():
            return functools.reduce(
                lambda c, v: v.polynomial(c).integrate(), self._variables, self._coef
            )

    def extrema(self) -> Extrema:
        """The least and the greatest value on the box, in double precision.

        Returns
        -------
        argmin, min, argmax, max : float or ndarray
            A named tuple. The values have this polynomial's shape, and are within 1e-10
            of its range. The places have an axis for the variables before that.

        Warns
        -----
        AccuracyWarning
            If the search is cut short, or the terms cancel too far for that accuracy.

        Examples
        --------
        >>> from polyclasses import Chebyshev, TensorPolynomial
        >>> x, y = TensorPolynomial.variables(Chebyshev, [[-3, 3], [-2, 2]])
        >>> found = (x**2 - x * y + x + 1).extrema()
        >>> print(found.argmin.round(9), round(found.min, 9), found.argmax, found.max)
        [-1.5 -2. ] -1.25 [ 3. -2.] 19.0
        """
        p, dtype = self._unwrap()
        if is_complex(p.coef) or any(basis.frame.complex for basis in p.bases):
            raise TypeError("the coefficients and the domain must be real, not complex")
        found = [to_result_dtype(part, dtype) for part in extrema(p)]
        return Extrema(*(a.reshape(a.shape[:-1] + self._shape)[()] for a in found))
