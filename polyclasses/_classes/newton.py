"""The public class `Newton`. Its algorithms are in `_bases/graded/newton.py`."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Literal, Self

import numpy as np

from .._algorithms import interpolation
from .._bases.basis import Basis
from .._bases.frame import STANDARD, span
from .._bases.graded.newton import NewtonBasis, occurrences, windows_in_range
from .._bases.nodes import as_nodes, leja_order
from .._limits import check_degree
from .._numbers.fields import Array, DType
from .._numbers.promotion import to_result_dtype, to_working_type
from .._typing import ArrayLike, SequenceLike
from .arguments import as_coefficients, as_symbol, flattened
from .nodal import Nodal
from .state import Default, Interval, to_stored_type


def _leja_order_with_repeats(points: Array) -> Array:
    """Return the indices that put `points` in Leja order, allowing for repeats.

    The distinct points come first, in Leja order. All second occurrences follow in the
    same order, then all third ones, and so on. Every leading part of the sequence is
    therefore well spread.
    """
    repeats, previous = occurrences(points)
    is_first = repeats == 0
    # The position of each point's value in the Leja order of the distinct values
    rank = np.zeros(len(points), np.intp)
    rank[is_first] = np.argsort(leja_order(points[is_first]))
    for i in np.flatnonzero(repeats):
        rank[i] = rank[previous[i]]
    return np.lexsort((rank, repeats))


class Newton(Nodal):
    """A polynomial in Newton form, whose coefficients are divided differences.

    The basis functions are 1, (t - τ₀), (t - τ₀)(t - τ₁), ..., where t and the τⱼ are
    the images of x and of the nodes under the linear map from `domain` to `window`. To
    interpolate data, use `from_points`.

    Parameters
    ----------
    coef : array_like
        The coefficients, in order of increasing degree. Any further axes make the
        polynomial array-valued.
    domain, window : array_like, optional
        The interval of x, and the interval of t to which it is mapped. Each defaults to
        [-1, 1]. If `nodes` is given without `domain`, both run from the smallest node
        to the largest, so that t = x and the coefficients are the usual divided
        differences. If `domain` is given without `window`, it is mapped to [-1, 1],
        which scales the basis.
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.
    nodes : array_like, optional
        Real values of x, which may repeat. Degree n needs at least n nodes. A result of
        higher degree uses any spare nodes first, and then adds Leja points of the
        domain. The default is a fixed Leja sequence of the domain.

    See Also
    --------
    Newton.from_points : Compute the divided differences of data.
    Lagrange : An interpolant that is stored as its values.
    BasisPolynomial : The operators, and the methods that all classes share.

    Notes
    -----
    The accuracy depends on the order of the nodes. In Leja order [1]_, where each node
    is as far as possible from the nodes before it, the Newton form is stable at high
    degree. With sorted nodes it is not.

    In a window of width w, coefficient j scales like :math:`(4 / w)^j`. On [-1, 1] the
    coefficients overflow near degree 1,000. A window of width 4, such as [-2, 2], has
    no such limit.

    References
    ----------
    .. [1] L. Reichel, "Newton interpolation at Leja points", BIT 30, 332-346, 1990.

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
    if TYPE_CHECKING:
        domain: Interval
        window: Interval
    domain = window = Default(STANDARD)

    def __init__(
        self,
        coef: ArrayLike,
        domain: SequenceLike | None = None,
        window: SequenceLike | None = None,
        symbol: str = "x",
        *,
        nodes: SequenceLike | None = None,
    ) -> None:
        self._initialize(coef, domain, window, symbol, nodes)

    @classmethod
    def _new_basis(
        cls,
        domain: SequenceLike | None,
        window: SequenceLike | None,
        keyword: SequenceLike | None,
        like: Array | None,
    ) -> Basis:
        return NewtonBasis(*cls._frame_and_nodes(domain, window, keyword, like))

    @classmethod
    def from_points(
        cls,
        x: SequenceLike,
        y: SequenceLike,
        order: Literal["leja", "given"] = "leja",
        *,
        domain: SequenceLike | None = None,
        window: SequenceLike | None = None,
        symbol: str = "x",
    ) -> Self:
        """Return the polynomial through given points, by divided differences.

        Repeated points give Hermite interpolation, which also matches derivatives.

        Parameters
        ----------
        x : array_like, shape (n + 1,)
            The real interpolation points.
        y : array_like, shape (n + 1, ...)
            The values at the points. Where a point is repeated, its successive items
            are the value, the first derivative, the second derivative, and so on. Any
            further axes make the polynomial array-valued.
        order : {"leja", "given"}, optional
            The order of the nodes in the result. The default, ``"leja"``, reorders them
            for stability. Pass ``"given"`` to get the divided differences of the points
            in the order of `x`, as in a textbook table.
        domain, window : array_like, optional
            The interval `domain` of x is mapped linearly to the interval `window`, as
            in the constructor. By default both run from the smallest point to the
            largest. If the divided differences could then overflow or underflow, as for
            many points on a very narrow or wide interval, the default window is
            rescaled to a width near 4.
        symbol : str, optional
            The name of the variable in printed output. The default is ``"x"``.

        Returns
        -------
        Newton
            The interpolant of degree n, with all of `x` as its nodes.

        Warns
        -----
        AccuracyWarning
            If the result does not reproduce the data accurately, which can happen with
            ``order="given"``.

        See Also
        --------
        interpolate : Interpolate a function that can be called at any point.
        fit : Least-squares fit of a lower degree, for noisy data.
        Lagrange : The same interpolant of distinct points, stored as its values.

        Notes
        -----
        The divided differences take O(n²) time. In Leja order [1]_, each node is as far
        as possible from the nodes before it, which keeps the Newton form stable at high
        degree. Ascending nodes in the given order lose all digits by degree 80. No
        order helps if the points themselves make interpolation ill-conditioned, as many
        equally spaced points do (Runge's phenomenon).

        References
        ----------
        .. [1] L. Reichel, "Newton interpolation at Leja points", BIT 30, 332-346, 1990.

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
        data = to_stored_type(given, nodes.symbolic)
        if order == "leja":
            indices = _leja_order_with_repeats(points)
            points, data = points[indices], data[indices]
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
        """Return a window in which the divided differences of `data` fit in `dtype`.

        `data` has one row for each of the nodes `points`. The candidates are the
        interval that the nodes span, and that interval rescaled to a width of about 4.
        The result holds the two ends of the first candidate that causes neither
        overflow nor underflow, or else of the last.
        """
        *candidates, last = windows_in_range(points, dtype)
        for window in candidates:
            basis = cls._basis_for(span(points), window, points)
            with suppress(FloatingPointError), np.errstate(over="raise", under="raise"):
                to_result_dtype(basis.from_values(data, 0).coef, dtype)
                return window
        return last
