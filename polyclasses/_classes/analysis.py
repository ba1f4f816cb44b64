"""Calculus, roots, and lowering the degree."""

from typing import Any, Self

import numpy as np

from .._algorithms import calculus, roots, truncation
from .._limits import as_index, as_whole, check_degree
from .._numbers.arrays import (
    DType,
    as_numbers,
    as_operand,
    as_point,
    finish,
    is_complex,
    unify,
)
from .._numbers.fields import DOUBLE, FLOAT64, Array, field_of
from .state import State, broadcast, check_size, flattened


def with_places(
    c: Array, places: dict[str, Any], *values: Any
) -> tuple[list[Array], DType]:
    """`unify` for coefficients, named places (as arrays of one) and values.

    A float place, like a node, does not make a result inexact.
    """
    arrays = [as_numbers(as_point(place), name) for name, place in places.items()]
    for name, array in zip(places, arrays, strict=True):
        if array.ndim:
            raise ValueError(f"{name} must be one number")
    exact = [0 if array.dtype.kind == "f" else array for array in arrays]
    (c, *rest), dtype = unify(c, *exact, *values)
    for k, array in enumerate(arrays):
        rest[k] = (
            field_of(c).array(array) if array.dtype.kind == "f" else rest[k]
        ).reshape(1)
    return [c + 0j if dtype.kind == "c" else c, *rest], dtype


class Analysis(State):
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
        order = as_index(m, "the order m")
        basis, c, dtype, eps = self._work()
        return self._result(calculus.derivative(basis, c, order, eps), dtype)

    def integ(self, m: int = 1, k: Any = (), lbnd: Any = None) -> Self:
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
        order = as_index(m, "the order m")
        basis, c, dtype, eps = self._work()
        check_degree(len(c) - 1 + order)
        if shape := self.shape:
            check_size(len(c) + order, shape, c.itemsize)
        constants: list[Any] = []
        bound: Any = None
        if lbnd is not None or type(k) is not tuple or k:
            given = [as_operand(value, "k") for value in (k if np.iterable(k) else [k])]
            if len(given) > order:
                raise ValueError(
                    f"too many integration constants: {len(given)} for order {order}"
                )
            places = {"lbnd": 0 if lbnd is None else lbnd}
            (c, bound, *values), dtype = with_places(self._series()[1], places, *given)
            for value in values:
                _, constant, joint = broadcast(c[:1], value[None], 1)
                if joint != shape:
                    raise ValueError(
                        f"a constant of shape {value.shape} does not fit values of "
                        f"shape {shape}"
                    )
                constants.append(constant)
            c = flattened(c)
        field = field_of(c)
        if basis.frame.complex and not basis.frame.identity and field.native and order:
            c = c + 0j
        if lbnd is None:
            bound = basis.frame.from_window(
                0.0 if field is DOUBLE else field.scalar(0), field
            )
            if shape or c.dtype is not FLOAT64 or type(bound) is not float:
                bound = np.reshape(bound, 1)
        padding = [None] * (order - len(constants))
        result = calculus.antiderivative(basis, c, constants + padding, bound, eps)
        if order and lbnd is None and not constants:
            calculus.warn_if_drowned(*result, eps)
        return self._result(result, dtype)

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
        basis, c, dtype, eps = self._work()
        z = roots.roots(basis, c, eps, real=not is_complex(c))
        z = z if dtype is FLOAT64 else finish(z, dtype)
        return z if c.ndim == 1 else z.reshape(len(z), *self.shape)

    def trim(self, tol: Any = 0) -> Self:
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
        basis, c, dtype, eps = self._work()
        return self._result(truncation.trim(basis, c, tol, eps), dtype)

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
        degree = as_whole(deg, "deg")
        basis, c, dtype, eps = self._work()
        series = (
            (basis, c)
            if degree >= len(c) - 1
            else truncation.cut(basis, c, degree, eps)
        )
        return self._result(series, dtype)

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
        return self.cutdeg(as_whole(size, "size", 1) - 1)
