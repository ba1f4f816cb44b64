"""`TensorPolynomial`: the public class for multivariate polynomials."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Self, SupportsIndex

import numpy as np

from .._classes.arguments import Shape, as_coefficients
from .._classes.base import BasisPolynomial
from .._classes.entries import Indexer
from .._classes.extrema import Extrema
from .._limits import as_whole_number
from .._numbers.arrays import is_complex
from .._numbers.fields import SYMPY, Array
from .._numbers.inputs import ndim
from .._numbers.promotion import to_result_dtype, to_working_type
from .._typing import ArrayLike, Degrees, FieldValue, Number, SequenceLike
from .._warnings import first_warning_only
from . import arithmetic, constructors, operators, points, printing
from .extrema import extrema
from .state import TensorStorage
from .variables import Box, Kinds, as_axis, kinds_and_domains, make_variable


class TensorPolynomial(TensorStorage):
    """A multivariate polynomial in a tensor-product basis.

    In two variables, the polynomial is the sum of ``coef[i, j] * phi_i(x) * psi_j(y)``,
    and likewise in three or more. Each variable has its own basis and domain, so the
    domain of the polynomial is a rectangle or a box. Typical uses are 2-D and 3-D
    Chebyshev or Legendre series, surface fitting, and Bézier surfaces (patches).

    The operators are ``+``, ``-``, ``*``, ``**``, ``/`` (by a number), ``@`` (on the
    value axes) and ``==``. In each variable, the operands must be compatible by the
    rules for univariate polynomials, which normally means the same class and domain.
    ``==`` compares bases and coefficients, so equal functions in different bases are
    unequal. Exact coefficients stay exact.

    Parameters
    ----------
    coef : array_like
        The coefficients, with one axis for each variable, as in
        `numpy.polynomial.legendre.legval2d`. Any further axes are value axes, which
        make the polynomial vector-valued or matrix-valued.
    kind : class, polynomial or sequence of these
        The univariate class of each variable, such as ``(Legendre, Chebyshev)``. A
        single kind applies to all variables, and every axis of `coef` is then a
        variable. If a basis needs options such as ``nodes=``, pass any polynomial in
        that basis as a template. Its nodes or recurrence, domain, window and symbol
        are used, and its coefficients are ignored.
    domain : array_like of shape (2,) or (d, 2), optional
        One interval for all d variables, or an interval for each. The default is the
        domain of each class or template in `kind`.

    See Also
    --------
    TensorPolynomial.variables : Write a polynomial as a formula in x, y, ...
    TensorPolynomial.fit : Fit scattered data.
    TensorPolynomial.fit_grid : Fit data on a rectangular grid.
    TensorPolynomial.interpolate : Approximate a function.
    BasisPolynomial : The methods of polynomials in one variable.

    Notes
    -----
    The coefficients are stored densely, so their number is the product of
    ``degree + 1`` over the variables. Most methods apply a univariate algorithm along
    one axis at a time. The manual has :doc:`worked examples </surfaces>`.

    Products are computed without a change of basis, by applying the multiplication
    matrices of [1]_ along each axis. Two factors of degree n × n take O(n⁴) time. The
    first product of given degrees also builds and caches those matrices, which takes
    some milliseconds at degree 30. In double precision, the error of each coefficient
    is about 1e-13 or less, relative to the sum of the absolute values of its terms.

    With `Bernstein` in two variables and coefficients of shape (m + 1, n + 1, 3), the
    polynomial is a tensor-product Bézier patch, and `coef` is its control net [2]_.

    References
    ----------
    .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
           Multiplication of Polynomials Given in Various Polynomial Bases",
           arXiv:2108.01558.
    .. [2] G. Farin, "Curves and Surfaces for CAGD: A Practical Guide", 5th edition,
           Morgan Kaufmann, 2002.

    Examples
    --------
    >>> from polyclasses import Chebyshev, Legendre, TensorPolynomial
    >>> p = TensorPolynomial([[1, 0], [0, 2]], (Legendre, Chebyshev))
    >>> print(p)
    1.0 + 2.0·P₁(x)·T₁(y)
    >>> (p**2)(0.5, [0, 1])
    array([1., 4.])

    A bilinear Bézier patch through four corners in space:

    >>> from polyclasses import Bernstein
    >>> corners = [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]]
    >>> patch = TensorPolynomial(corners, (Bernstein, Bernstein))
    >>> patch(0.5, 0.5)
    array([0.5 , 0.5 , 0.25])
    """

    __module__ = "polyclasses"
    if TYPE_CHECKING:
        __hash__: ClassVar[None]  # type: ignore[assignment]

    def __init__(
        self, coef: SequenceLike, kind: Kinds, domain: Box | None = None
    ) -> None:
        self._initialize(coef, kind, domain)

    # Other constructors

    @classmethod
    def variables(cls, kind: Kinds, domain: Box | None = None) -> tuple[Self, ...]:
        """Return the coordinates x, y, ... as polynomials, for use in formulas.

        Parameters
        ----------
        kind, domain
            The basis and the interval of each variable, as for `TensorPolynomial`. At
            least one of them must be a sequence with an item for each variable.

        Returns
        -------
        tuple of TensorPolynomial
            One polynomial for each variable, whose value is that coordinate. The
            coefficients are floats, unless the nodes or the domain have another number
            type, such as ``Fraction``.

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
        points: SequenceLike,
        values: ArrayLike,
        deg: Degrees,
        kind: Kinds,
        domain: Box | None = None,
        *,
        w: ArrayLike | None = None,
        total: bool = False,
    ) -> Self:
        """Fit a multivariate polynomial to scattered data by least squares.

        Parameters
        ----------
        points : sequence of array_like
            The coordinates ``(x, y, ...)``, with one array for each variable. The
            arrays must broadcast to one shape.
        values : array_like
            The data, with the shape of the points followed by any value axes. Points
            that are masked or have weight 0 are skipped.
        deg : int or sequence of int
            One degree for all the variables, or a degree for each.
        kind, domain
            The basis and the interval of each variable, as for `TensorPolynomial`.
            Where `kind` is a class, the default domain is the span of the points.
        w : array_like, optional
            Weights with the shape of the points. They multiply the residuals before
            squaring, so use ``1 / sigma`` for data with standard deviation ``sigma``.
        total : bool, optional
            If True, also limit the total degree to the largest item of `deg`. For
            example, ``deg=1`` then fits a plane, with no term in ``x * y``.

        Returns
        -------
        TensorPolynomial
            The polynomial of degree `deg` with the smallest sum of squared residuals.

        Raises
        ------
        ValueError
            If there are fewer points than coefficients to fit.

        Warns
        -----
        numpy.exceptions.RankWarning
            If there are enough points, but they do not determine all the coefficients,
            as when they all lie on one line.

        See Also
        --------
        fit_grid : Much faster for unweighted data on a complete rectangular grid.
        interpolate : Approximate a function that can be evaluated anywhere.
        BasisPolynomial.fit : Fit in one variable.

        Notes
        -----
        The design matrix is reduced by QR factorisation, one block of rows at a time,
        and the reduced system is solved by singular value decomposition. For Q points
        and N terms, this takes O(QN²) time, and the matrix needs only O(N²) memory.

        The work is in double precision, whatever the type of the data. The normal
        equations are not formed, so the condition number is not squared. It is usually
        small for `Chebyshev` or `Legendre` when the points cover the domain and are
        many more than the terms.

        Examples
        --------
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> x, y = [0, 2, 0], [0, 0, 1]
        >>> TensorPolynomial.fit((x, y), [1, 2, 4], 1, Bernstein, total=True).coef
        array([[1., 4.],
               [2., 5.]])
        """
        return constructors.fit(cls, points, values, w, deg, kind, domain, total)

    @classmethod
    def fit_grid(
        cls,
        axes: SequenceLike,
        values: SequenceLike,
        deg: Degrees,
        kind: Kinds,
        domain: Box | None = None,
    ) -> Self:
        """Fit a multivariate polynomial to data on a grid by least squares.

        This suits images and tables, which have a value at every combination of the
        coordinates. The coordinates need not be equally spaced.

        Parameters
        ----------
        axes : sequence of array_like
            The coordinates ``(x, y, ...)`` of the grid, with one vector per variable.
        values : array_like
            The data, of shape ``(len(x), len(y), ...)`` followed by any value axes.
            ``values[i, j]`` belongs to the point ``(x[i], y[j])``, as in
            ``np.meshgrid(x, y, indexing="ij")``.
        deg : int or sequence of int
            One degree for all the variables, or a degree for each.
        kind, domain
            The basis and the interval of each variable, as for `TensorPolynomial`.
            Where `kind` is a class, the default domain is the span of the coordinates.

        Returns
        -------
        TensorPolynomial
            The polynomial of degree `deg` with the smallest sum of squared residuals.

        Raises
        ------
        ValueError
            If a variable of degree n has fewer than n + 1 coordinates.

        Warns
        -----
        numpy.exceptions.RankWarning
            If the grid is large enough, but does not determine all the coefficients, as
            when coordinates are repeated.

        See Also
        --------
        fit : For scattered points, weights, masked values or a limited total degree.
        interpolate : Approximate a function that can be evaluated anywhere.

        Notes
        -----
        The design matrix is the Kronecker product of one Vandermonde matrix for each
        variable, so its singular value decomposition follows from theirs [1]_. Degree
        n × n on an M × M grid takes O(M²n) time, where `fit` takes O(M²n⁴). The work
        is in double precision, and a fit of full rank equals that of `fit` apart from
        rounding errors.

        References
        ----------
        .. [1] C. F. Van Loan, "The ubiquitous Kronecker product", Journal of
               Computational and Applied Mathematics 123, pp. 85-100, 2000.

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
        func: Callable[..., ArrayLike],
        deg: Degrees,
        kind: Kinds,
        domain: Box | None = None,
    ) -> Self:
        """Interpolate a function of several variables on a tensor-product grid.

        Parameters
        ----------
        func : callable
            The function. ``func(x, y, ...)`` is called once, with arrays that
            broadcast to the grid, as from ``np.meshgrid(..., indexing="ij",
            sparse=True)``. It must return the values on the grid, followed by any value
            axes. To return a vector, use ``np.stack(np.broadcast_arrays(u, v), -1)``.
        deg : int or sequence of int
            One degree for all the variables, or a degree for each.
        kind, domain
            The basis and the interval of each variable, as for `TensorPolynomial`. If
            `deg`, `kind` and `domain` are all single values, the number of variables
            is the number of arguments that `func` requires.

        Returns
        -------
        TensorPolynomial
            The interpolant of degree `deg`. Its coefficients have the number type of
            the values. Integer values become floats, unless the sample points have a
            type such as ``Fraction``, which is then used.

        Warns
        -----
        AccuracyWarning
            If the bases are too ill-conditioned to represent the interpolant.

        See Also
        --------
        fit_grid : Fit values that are already known on a grid.
        fit : Fit values at scattered points.
        BasisPolynomial.interpolate : Interpolate in one variable.

        Notes
        -----
        A variable of degree n is sampled at n + 1 points. These are the nodes of a
        `Lagrange` or `Newton` basis if they are distinct, and otherwise the Chebyshev
        points of the first kind. Univariate interpolation is then applied along one
        axis at a time [1]_, which takes at most O(n³) operations for degree n × n.

        On Chebyshev points, the error for an analytic function falls geometrically with
        the degree until it reaches rounding error. The error between the points is not
        estimated, so compare with `func` at other points to check that `deg` is enough.

        References
        ----------
        .. [1] C. de Boor, "Efficient computer manipulation of tensor products", ACM
               Transactions on Mathematical Software 5(2), pp. 173-182, 1979.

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
    def stack(
        cls, polynomials: Iterable[TensorPolynomial], axis: SupportsIndex = 0
    ) -> Self:
        """Join polynomials along a new value axis, to make an array-valued polynomial.

        Parameters
        ----------
        polynomials : sequence of TensorPolynomial
            Polynomials that have the same `shape` and could be added to each other.
            Their degrees may differ.
        axis : int, optional
            The position of the new axis among the value axes. The default is the first.

        Returns
        -------
        TensorPolynomial
            A polynomial whose values are the stacked values of `polynomials`. In each
            variable it has the highest of their degrees.

        See Also
        --------
        entries : Extract components from an array-valued polynomial.

        Examples
        --------
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> u, v = TensorPolynomial.variables((Bernstein, Bernstein))
        >>> TensorPolynomial.stack([u, v, u * v])(0.5, 0.25)
        array([0.5  , 0.25 , 0.125])
        """
        return operators.stack(cls, polynomials, axis)

    def copy(self) -> Self:
        """Return a copy of this polynomial.

        Returns
        -------
        TensorPolynomial
            An equal polynomial with its own array of coefficients.

        Examples
        --------
        >>> from polyclasses import Legendre, TensorPolynomial
        >>> p = TensorPolynomial([[1, 2]], Legendre)
        >>> p.copy() == p
        True
        """
        result = self._build(self._variables, self._coef.copy())
        # Keep any attributes that the user or a subclass has added.
        vars(result).update(vars(self) | vars(result))
        return result

    # Attributes, comparison and printing

    @property
    def coef(self) -> Array:
        """The coefficients, with one axis per variable followed by the value axes.

        Examples
        --------
        >>> from polyclasses import Legendre, TensorPolynomial
        >>> TensorPolynomial([[1, 2]], Legendre).coef
        array([[1., 2.]])
        """
        return self._coef

    @coef.setter
    def coef(self, values: SequenceLike) -> None:
        self._set_coef(as_coefficients(values))

    @property
    def kind(self) -> tuple[type[BasisPolynomial], ...]:
        """The univariate class of each variable, as a tuple.

        For the nodes, recurrence or window of variable k, use ``p.along(k)``.

        Examples
        --------
        >>> from polyclasses import Legendre, TensorPolynomial
        >>> TensorPolynomial([[1, 2]], Legendre).kind == (Legendre, Legendre)
        True
        """
        return tuple(v.kind for v in self._variables)

    @property
    def domain(self) -> Array:
        """The interval of each variable, as a read-only array of shape (variables, 2).

        Use `convert` to express the polynomial on another domain.

        Examples
        --------
        >>> from polyclasses import Bernstein, Legendre, TensorPolynomial
        >>> TensorPolynomial([[1, 2]], (Legendre, Bernstein)).domain
        array([[-1.,  1.],
               [ 0.,  1.]])
        """
        intervals = np.array([v.basis.frame.domain for v in self._variables])
        intervals.flags.writeable = False
        return intervals

    @property
    def shape(self) -> Shape:
        """The shape of the value at one point, which is ``()`` for a scalar value.

        Examples
        --------
        >>> import numpy as np
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> TensorPolynomial(np.ones((4, 4, 3)), (Bernstein, Bernstein)).shape
        (3,)
        """
        return self._value_shape

    @property
    def entries(self) -> Indexer[Self]:
        """An indexer that selects components of an array-valued polynomial.

        ``p.entries[index]`` applies NumPy's indexing to the value axes, and returns a
        new `TensorPolynomial`.

        Examples
        --------
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> TensorPolynomial([[[1, 2, 3]]], (Bernstein, Bernstein)).entries[2].coef
        array([[3.]])
        """
        return Indexer(self._flat, self._from_flat)

    def degree(self) -> tuple[int, ...]:
        """Return the degree in each variable.

        Returns
        -------
        tuple of int
            The length of each variable's axis of `coef`, minus one. The actual degree
            of the polynomial may be lower, as when the last coefficients are zero.

        Examples
        --------
        >>> from polyclasses import Legendre, TensorPolynomial
        >>> TensorPolynomial([[1, 2]], Legendre).degree()
        (0, 1)
        """
        return tuple(length - 1 for length in self._lengths)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, TensorPolynomial)
            and self._lengths == other._lengths
            and all(
                self._along(k) == other._along(k) for k in range(len(self._lengths))
            )
        )

    def __str__(self) -> str:
        return printing.as_text(self)

    def __format__(self, style: str) -> str:
        return printing.as_text(self, style)

    def __repr__(self) -> str:
        return printing.as_code(self)

    # Evaluation, sections and changes of basis

    def __call__(self, *args: ArrayLike) -> FieldValue:
        """Evaluate the polynomial at points, given by one coordinate per variable.

        Parameters
        ----------
        *args : array_like
            The coordinates x, y, ..., as numbers or as arrays that broadcast to one
            shape.

        Returns
        -------
        number or ndarray
            The values, with the broadcast shape of the arguments followed by `shape`.

        See Also
        --------
        grid : Evaluate at every combination of the coordinates, which is much faster
            than calling with the output of ``np.meshgrid``.
        section : Fix one variable, and keep a polynomial in the others.

        Notes
        -----
        The series is summed over one variable at a time, by the univariate algorithm of
        its class or, for many points, by products with Vandermonde matrices. The time
        per point is proportional to the number of coefficients. The rounding error is
        relative to the sum of the absolute values of the terms, so cancellation between
        terms loses digits. An infinite coordinate may give NaN instead of the limit.

        Examples
        --------
        >>> from polyclasses import Polynomial, TensorPolynomial
        >>> TensorPolynomial([[0, 1], [10, 0]], Polynomial)([1, 2], [3, 4])
        array([13., 24.])
        """
        return points.call(self, args)

    def grid(self, *args: ArrayLike) -> FieldValue:
        """Evaluate the polynomial on the Cartesian product of the coordinates.

        This corresponds to functions such as `numpy.polynomial.legendre.leggrid2d`.

        Parameters
        ----------
        *args : array_like
            The coordinates x, y, ..., as one number or array for each variable.

        Returns
        -------
        number or ndarray
            The values, of shape ``x.shape + y.shape + ... + self.shape``. For vectors x
            and y, item ``[i, j]`` is the value at ``(x[i], y[j])``.

        See Also
        --------
        __call__ : Evaluate at scattered points.
        fit_grid : Fit a polynomial to values on a grid.

        Notes
        -----
        Univariate evaluation is applied along one axis at a time [1]_, so points on
        the same grid line share their partial sums. Degree n × n on an M × M grid takes
        O(Mn² + M²n) time, where calling the polynomial at the same points takes
        O(M²n²). The two have the same accuracy.

        References
        ----------
        .. [1] C. de Boor, "Efficient computer manipulation of tensor products", ACM
               Transactions on Mathematical Software 5(2), pp. 173-182, 1979.

        Examples
        --------
        >>> from polyclasses import Polynomial, TensorPolynomial
        >>> TensorPolynomial([[0, 1], [10, 0]], Polynomial).grid([1, 2], [3, 4])
        array([[13., 14.],
               [23., 24.]])
        """
        return points.grid(self, args)

    def along(self, axis: SupportsIndex) -> BasisPolynomial:
        """Return this polynomial as an array-valued polynomial in one of its variables.

        No variable is fixed. The coefficient axes of the other variables become value
        axes, which makes the univariate methods and attributes available.

        Parameters
        ----------
        axis : int
            The index of the variable.

        Returns
        -------
        BasisPolynomial
            A polynomial in the class and basis of that variable. Its coefficients are a
            copy of ``np.moveaxis(self.coef, axis, 0)``, so its value at a point is the
            array of coefficients in the other variables.

        See Also
        --------
        section : Fix one variable, and return a polynomial in the others.

        Examples
        --------
        >>> from polyclasses import Lagrange, TensorPolynomial
        >>> TensorPolynomial([[1, 2, 3], [4, 5, 6]], Lagrange).along(1).nodes
        array([-1.,  0.,  1.])
        """
        return self._along(as_axis(axis, len(self._variables))).copy()

    # The class of the result depends on the number of variables, which a type checker
    # cannot know. A union would reject the methods that only one of the classes has.
    def section(self, value: Number, axis: SupportsIndex) -> Any:
        """Fix one variable at a value, and return the polynomial in the others.

        This is also called partial evaluation or a slice. A section of a Bézier surface
        is an isoparametric curve.

        Parameters
        ----------
        value : number
            The value of the variable.
        axis : int
            The index of the variable to fix.

        Returns
        -------
        TensorPolynomial or BasisPolynomial
            The polynomial in the remaining variables. If only one remains, the result
            belongs to the univariate class of that variable. Its symbol is then x,
            unless the variable was defined by a polynomial with another symbol.

        See Also
        --------
        along : View the whole polynomial as univariate, without fixing a variable.
        __call__ : Fix all the variables.

        Notes
        -----
        The new coefficients are the values of ``self.along(axis)`` at `value`, so they
        have the accuracy of univariate evaluation. The time is proportional to the
        number of coefficients.

        Examples
        --------
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> TensorPolynomial([[0, 2], [4, 8]], Bernstein).section(0.5, axis=0).coef
        array([2., 5.])
        """
        axis = as_axis(axis, len(self._variables))
        if ndim(value) or isinstance(value, TensorStorage | BasisPolynomial):
            raise ValueError("value must be one number, not an array or a polynomial")
        c = np.asarray(self._along(axis)(value))
        rest = self._variables[:axis] + self._variables[axis + 1 :]
        return self._build(rest, c) if len(rest) > 1 else rest[0].polynomial(c)

    def convert(self, domain: Box | None = None, kind: Kinds | None = None) -> Self:
        """Return the same polynomial, expressed in other bases or on another domain.

        Parameters
        ----------
        domain : array_like of shape (2,) or (d, 2), optional
            One new interval for all d variables, or an interval for each. By default a
            variable keeps its domain. If its item of `kind` is a polynomial, the
            default is the domain of that polynomial.
        kind : class, polynomial or sequence of these, optional
            The new basis of each variable, as for `TensorPolynomial`. By default the
            classes, the recurrences and any given nodes stay the same.

        Returns
        -------
        TensorPolynomial
            A polynomial with the same values, apart from rounding errors.

        Warns
        -----
        AccuracyWarning
            If the new bases cannot represent the polynomial accurately.

        See Also
        --------
        BasisPolynomial.convert : Change the basis in one variable.

        Notes
        -----
        Unlike the univariate method, this one keeps the domain when `kind` is a class.
        So ``convert(kind=Polynomial)`` gives powers of the variables as mapped to
        [-1, 1]. For the coefficients of ``x**i * y**j``, also pass ``domain=[-1, 1]``.

        Univariate conversion is applied along one axis at a time, which takes at most
        O(n³) operations for degree n × n. An ill-conditioned conversion may need
        extended precision, which is much slower, and its result is compared with the
        original on a grid. The condition numbers of the variables multiply, so a
        conversion that is safe in one variable may warn in several.

        Examples
        --------
        >>> from polyclasses import Bernstein, Polynomial, TensorPolynomial
        >>> TensorPolynomial([[0, 0], [0, 1]], Polynomial).convert(kind=Bernstein).coef
        array([[ 1., -1.],
               [-1.,  1.]])

        The plain power-series coefficients of a polynomial on [0, 2] × [0, 2]:

        >>> p = TensorPolynomial([[0, 0], [0, 4]], Bernstein, domain=[0, 2])
        >>> p.convert(domain=[-1, 1], kind=Polynomial).coef
        array([[0., 0.],
               [0., 1.]])
        """
        templates, targets = self._templates(), []
        kinds = self.kind if kind is None else kind
        requests = kinds_and_domains(kinds, domain, len(templates))
        for old, (new_kind, new_domain) in zip(templates, requests, strict=True):
            if new_kind is type(old):
                # The same class keeps its nodes or recurrence, and its window.
                target = make_variable(old, new_domain)
            elif isinstance(new_kind, type):
                # Another class inherits the symbol, and by default the domain.
                interval = old.domain if new_domain is None else new_domain
                target = make_variable(new_kind, interval)._replace(symbol=old.symbol)
            else:
                target = make_variable(new_kind, new_domain)
            targets.append(target)
        bases = [v.basis for v in targets]
        symbolic = any(basis.symbolic for basis in bases)
        coef = SYMPY.adopt(self._coef) if symbolic else self._coef
        c, dtype, eps = to_working_type(coef)
        result = arithmetic.convert(self._tensor(c, eps), bases, on_operands=False)
        return self._wrap(targets, result, dtype, self._value_shape)

    # Arithmetic

    def __neg__(self) -> Self:
        return self._build(self._variables, -self._coef)

    def __pos__(self) -> Self:
        return self.copy()

    def __add__(self, other: TensorPolynomial | Number) -> Self:
        return operators.add(self, other, signs=(1, 1))

    def __radd__(self, other: TensorPolynomial | Number) -> Self:
        return self.__add__(other)

    def __sub__(self, other: TensorPolynomial | Number) -> Self:
        return operators.add(self, other, signs=(1, -1))

    def __rsub__(self, other: TensorPolynomial | Number) -> Self:
        return operators.add(self, other, signs=(-1, 1))

    def __mul__(self, other: TensorPolynomial | Number) -> Self:
        """Return the product, computed inside the basis of each variable."""
        return operators.multiply(self, other)

    def __rmul__(self, other: TensorPolynomial | Number) -> Self:
        return self.__mul__(other)

    def __truediv__(self, other: Number) -> Self:
        return operators.divide(self, other)

    def __pow__(self, other: SupportsIndex) -> Self:
        """Return a non-negative integer power, computed by repeated squaring."""
        exponent = as_whole_number(other, "the power")
        p, dtype = self._unwrap()
        result = arithmetic.power(p, exponent)
        return self._wrap(self._variables, result, dtype, self._value_shape)

    def __matmul__(self, other: TensorPolynomial | SequenceLike) -> Self:
        return operators.matmul(self, other, reflected=False)

    def __rmatmul__(self, other: TensorPolynomial | SequenceLike) -> Self:
        return operators.matmul(self, other, reflected=True)

    # Calculus

    def deriv(self, m: SupportsIndex = 1, *, axis: SupportsIndex = 0) -> Self:
        """Return a partial derivative with respect to one variable.

        Parameters
        ----------
        m : int, optional
            The order of the derivative. The default is 1.
        axis : int, optional
            The index of the variable. The default is the first variable.

        Returns
        -------
        TensorPolynomial
            The derivative. Its degree in that variable is lower by `m`, but at least 0.

        See Also
        --------
        integ : The antiderivative with respect to one variable.
        stack : Join the partial derivatives into a gradient.

        Notes
        -----
        This applies `BasisPolynomial.deriv` to every row of coefficients along `axis`,
        and has the cost and accuracy of that method for each row. For a mixed
        derivative, chain the calls, as in ``p.deriv(axis=0).deriv(axis=1)``.

        Examples
        --------
        >>> from polyclasses import Polynomial, TensorPolynomial
        >>> x, y = TensorPolynomial.variables((Polynomial, Polynomial))
        >>> print((x * y**3).deriv(axis=1))
        3.0·x·y²
        """
        axis = as_axis(axis, len(self._variables))
        return self._from_along(axis, self._along(axis).deriv(m))

    def integ(
        self,
        m: SupportsIndex = 1,
        *,
        axis: SupportsIndex = 0,
        lbnd: Number | None = None,
    ) -> Self:
        """Return an antiderivative (indefinite integral) with respect to one variable.

        Parameters
        ----------
        m : int, optional
            The number of integrations. The default is 1.
        axis : int, optional
            The index of the variable. The default is the first variable.
        lbnd : number, optional
            The lower bound, which is the value of the variable at which each integral
            is zero. As in NumPy, the default is the point that maps to 0 in the window.
            That is the middle of the domain for `Chebyshev` or `Legendre`, and its
            start for `Bernstein`.

        Returns
        -------
        TensorPolynomial
            The antiderivative. Its degree in that variable is higher by `m`.

        See Also
        --------
        integrate : The definite integral over the whole domain.
        deriv : The partial derivative.

        Notes
        -----
        This applies `BasisPolynomial.integ` to every row of coefficients along `axis`,
        and has the cost and accuracy of that method for each row. To integrate out one
        variable from a to b, use ``p.integ(axis=k, lbnd=a).section(b, axis=k)``.

        Examples
        --------
        >>> from polyclasses import Polynomial, TensorPolynomial
        >>> x, y = TensorPolynomial.variables((Polynomial, Polynomial))
        >>> print((x * y).integ(axis=1, lbnd=1))
        -0.5·x + 0.5·x·y²
        """
        axis = as_axis(axis, len(self._variables))
        return self._from_along(axis, self._along(axis).integ(m, lbnd=lbnd))

    def integrate(self) -> FieldValue:
        """Return the definite integral over the whole domain, in all the variables.

        Returns
        -------
        number or ndarray
            The double, triple or higher integral, with the `shape` of a value. It is
            exact if the coefficients are exact.

        See Also
        --------
        integ : The antiderivative with respect to one variable.
        convert : Change the domain, to integrate over another rectangle or box.

        Notes
        -----
        The variables are integrated out one at a time by `BasisPolynomial.integrate`,
        from the lower to the upper end of each interval and with no weight function.
        The only error is rounding. Most of the time goes to the first variable, which
        takes one univariate integral for each row of coefficients.

        Examples
        --------
        >>> from fractions import Fraction
        >>> from polyclasses import Bernstein, TensorPolynomial
        >>> TensorPolynomial([[Fraction(1), 0, 0], [0, 0, 0]], Bernstein).integrate()
        Fraction(1, 6)
        """
        # Each integral removes the first axis of the coefficients.
        result: FieldValue | Array = self._coef
        with first_warning_only():
            for variable in self._variables:
                result = variable.polynomial(result).integrate()
        return result

    def extrema(self) -> Extrema:
        """Find the global minimum and maximum on the domain, and their locations.

        The boundary is included. The coefficients and the domain must be real.

        Returns
        -------
        Extrema
            The named tuple ``(argmin, min, argmax, max)``. The values ``min`` and
            ``max`` have the `shape` of this polynomial. The locations ``argmin`` and
            ``argmax`` have an extra first axis, with one coordinate for each variable.

        Warns
        -----
        AccuracyWarning
            If the search reaches a limit on its work, or if cancellation between the
            terms prevents the accuracy stated below.

        See Also
        --------
        BasisPolynomial.extrema : The extrema in one variable.

        Notes
        -----
        The polynomial is evaluated on a Chebyshev grid with at least four points per
        degree in each variable. A trust-region Newton method [1]_ then starts from each
        local minimum of the grid that could lead to the lowest value, and from some
        other low points. The maximum is found in the same way.

        The work is in double precision, and the values are accurate to 1e-10 times
        ``max - min``. This is a search, so it does not prove that an extremum is
        global. A grid that would exceed about 16 million points, as it does for degree
        2 in eight variables, is made coarser with a warning. Each component is searched
        separately, which takes some milliseconds at low degrees.

        References
        ----------
        .. [1] J. Nocedal and S. J. Wright, "Numerical Optimization", 2nd edition,
               Springer, 2006, chapter 4.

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
        arrays = [to_result_dtype(array, dtype) for array in extrema(p)]
        # The last axis of each array runs over the components.
        results = [a.reshape(a.shape[:-1] + self._value_shape)[()] for a in arrays]
        return Extrema(*results)
