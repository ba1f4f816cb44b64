"""Series in a Newton basis."""

from contextlib import suppress
from typing import Literal, Self

import numpy as np

from .._algorithms import interpolation
from .._bases.basis import Basis
from .._bases.frame import STANDARD, span
from .._bases.graded.newton import NewtonBasis, occurrences, windows_in_range
from .._bases.nodes import as_nodes, leja_order
from .._limits import check_degree
from .._numbers.fields import SYMPY, Array, DType, Numbers
from .._numbers.inputs import integers_to_float
from .._numbers.promotion import to_result_dtype, to_working_type
from .arguments import as_coefficients, as_symbol, flattened
from .nodal import Nodal
from .state import Default


def _spread_order(points: Array) -> Array:
    """Each node once, then the repeats in turn: still well spread at every step."""
    repeats, previous = occurrences(points)
    rank = np.zeros(len(points), np.intp)
    rank[repeats == 0] = np.argsort(leja_order(points[repeats == 0]))
    for i in np.flatnonzero(repeats):
        rank[i] = rank[previous[i]]
    return np.lexsort((rank, repeats))


class Newton(Nodal):
    """A series in the Newton basis 1, (x - τ₀), (x - τ₀)(x - τ₁), ...

    Parameters
    ----------
    coef : array_like
        The coefficients, from degree 0 up.
    domain, window : array_like, optional
        The defaults are [-1, 1]. With `nodes` and no `domain` both are the nodes'
        span, so that the coefficients are the plain divided differences. Giving
        `domain` alone maps it to the window [-1, 1], which scales the basis.
    symbol : str, optional
        The name of x in printed output.
    nodes : array_like, optional
        Real values of x: at least as many as the degree, and repeats are allowed.
        Results use the spare ones first, and then add Leja points of the domain.
        The default is a fixed Leja sequence of the domain.

    Examples
    --------
    >>> from polyclasses import Newton
    >>> p = Newton([1, 3, 1], nodes=[1, 2])
    >>> p([1, 2, 3])
    array([1., 4., 9.])
    >>> (p * p)([1, 2, 3])
    array([ 1., 16., 81.])
    """

    __module__ = "polyclasses"
    basis_name = "N"
    domain = window = Default(STANDARD)

    def __init__(
        self,
        coef: Numbers,
        domain: Numbers = None,
        window: Numbers = None,
        symbol: str = "x",
        *,
        nodes: Numbers = None,
    ) -> None:
        self._initialize(coef, domain, window, symbol, nodes)

    @classmethod
    def _new_basis(
        cls, domain: Numbers, window: Numbers, keyword: Numbers, like: Array | None
    ) -> Basis:
        return NewtonBasis(*cls._frame_and_nodes(domain, window, keyword, like))

    @classmethod
    def from_points(
        cls,
        x: Numbers,
        y: Numbers,
        order: Literal["leja", "given"] = "leja",
        *,
        domain: Numbers = None,
        window: Numbers = None,
        symbol: str = "x",
    ) -> Self:
        """Interpolate points by divided differences.

        Parameters
        ----------
        x : array_like
            The nodes.
        y : array_like
            The values, which may be arrays. Where an x is repeated, they are the
            value, the first derivative, the second, and so on.
        order : {"leja", "given"}, optional
            The order of the nodes in the result. The Leja order is accurate at any
            degree. Ascending nodes, kept as given, lose all digits by degree 80.
        domain, window, symbol
            As for the class. If neither interval is given and plain divided
            differences could leave the range of floats, as for many points on a very
            narrow or wide span, the window is that span scaled to a width near 4.

        Returns
        -------
        Newton
            Of degree ``len(x) - 1``, with all of `x` as its nodes.

        Warns
        -----
        AccuracyWarning
            If the result has lost the digits of the data, as it can in the given order.

        Examples
        --------
        >>> from polyclasses import Newton
        >>> Newton.from_points([1, 2, 3], [1, 4, 9], order="given").coef
        array([1., 3., 1.])
        >>> Newton.from_points([0, 0, 1], [1, 5, 2]).deriv()([0])
        array([5.])
        """
        if order not in ("leja", "given"):
            raise ValueError(f"order must be 'leja' or 'given', not {order!r}")
        given = as_coefficients(y, "y")
        check_degree(len(given) - 1)
        nodes = as_nodes(x, given)
        if len(nodes) != len(given):
            raise ValueError(f"x and y differ in length: {len(nodes)} and {len(given)}")
        points = nodes.points
        data = SYMPY.adopt(given) if nodes.symbolic else integers_to_float(given)
        if order == "leja":
            sequence = _spread_order(points)
            points, data = points[sequence], data[sequence]
        data, dtype, eps = to_working_type(data)
        shape, data = data.shape[1:], flattened(data)
        if domain is None and window is None and data.dtype != object:
            domain, window = span(points), cls._window_in_range(points, data, dtype)
        basis = cls._basis_for(domain, window, points)
        if nodes.are_distinct():
            result = interpolation.at_nodes(basis, points, data, eps, may_shorten=False)
        else:
            result = interpolation.at_repeated_nodes(basis, points, data, eps)
        return cls._wrap(result, dtype, shape, as_symbol(symbol))

    @classmethod
    def _window_in_range(cls, points: Array, data: Array, dtype: DType) -> Array:
        """The first one in which the divided differences stay in range."""
        *choices, last = windows_in_range(points, dtype)
        for window in choices:
            basis = cls._basis_for(span(points), window, points)
            with suppress(FloatingPointError), np.errstate(over="raise", under="raise"):
                to_result_dtype(basis.from_values(data, 0).coef, dtype)
                return window
        return last
