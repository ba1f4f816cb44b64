"""The public class `Bernstein`. Its algorithms are in `_bases/bernstein/`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Self

from .._bases.basis import Basis
from .._bases.bernstein.basis import BernsteinBasis
from .._bases.frame import UNIT
from .._numbers.fields import (
    Array,
    common_field,
    field_of,
    is_symbolic,
)
from .._numbers.inputs import as_point, as_reals
from .._typing import Number, SequenceLike
from .base import BasisPolynomial
from .state import Default, Interval


class Bernstein(BasisPolynomial):
    r"""A polynomial in the Bernstein basis, or a Bézier curve.

    The basis functions of degree n are

    .. math::

        b_{j,n}(t) = \binom{n}{j} t^j (1 - t)^{n-j}, \qquad j = 0, \dots, n,

    where t is the image of x under the linear map from `domain` to `window`. The
    coefficients are the control points. For t in [0, 1] the polynomial lies in their
    convex hull, starts at the first and ends at the last.

    Parameters
    ----------
    coef : array_like
        The control points, for j = 0, ..., n. An array of shape (n + 1, d) gives a
        Bézier curve in d dimensions.
    domain : array_like, optional
        The interval of x. The default is [0, 1].
    window : array_like, optional
        The interval of t to which `domain` is mapped. The default is [0, 1].
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.

    See Also
    --------
    Bernstein.split : Subdivision by de Casteljau's algorithm.
    Bernstein.lift : Degree elevation.
    Bernstein.cutdeg : Degree reduction.
    BasisPolynomial : The operators, and the methods that all classes share.

    Notes
    -----
    Arithmetic and calculus work directly on the control points [1]_, and avoid the
    overflow of binomial coefficients at high degree. The basis suits geometry, and
    bounds on values [2]_. An oscillating function needs very large control points, so
    prefer `Chebyshev` to approximate one at high degree.

    References
    ----------
    .. [1] R. T. Farouki and V. T. Rajan, "Algorithms for polynomials in Bernstein
       form", Comput. Aided Geom. Design 5, 1-26, 1988.
    .. [2] R. T. Farouki, "The Bernstein polynomial basis: a centennial retrospective",
       Comput. Aided Geom. Design 29, 379-419, 2012.

    Examples
    --------
    >>> from polyclasses import Bernstein
    >>> p = Bernstein([1, 0, 2], domain=[2, 5])
    >>> p([2, 5])
    array([1., 2.])
    >>> (p * [3, 6]).coef
    array([ 3.,  2.,  2., 12.])
    """

    __module__ = "polyclasses"
    if TYPE_CHECKING:
        domain: Interval
        window: Interval
    domain = window = Default(UNIT.domain)
    basis_name = "b"

    @classmethod
    def _new_basis(
        cls,
        domain: SequenceLike | None,
        window: SequenceLike | None,
        keyword: object,
        like: Array | None,
    ) -> Basis:
        return BernsteinBasis(cls._frame(domain, window))

    def split(self, x: Number) -> tuple[Self, Self]:
        """Split the polynomial at `x` into two pieces (Bézier subdivision).

        Parameters
        ----------
        x : number
            A point strictly inside the domain.

        Returns
        -------
        first, second : Bernstein
            The same function of x at the same degree, with the domains
            ``[domain[0], x]`` and ``[x, domain[1]]`` and the default window. Their
            coefficients are the control points of the two pieces.

        See Also
        --------
        convert : With ``domain=[a, b]``, the control points for any other interval.

        Notes
        -----
        De Casteljau's algorithm [1]_ takes O(n²) time at degree n. With the default
        window it forms only convex combinations of control points, so it is numerically
        stable.

        References
        ----------
        .. [1] R. T. Farouki, "The Bernstein polynomial basis: a centennial
           retrospective", Comput. Aided Geom. Design 29, 379-419, 2012.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> first, second = Bernstein([0, 4, 0]).split(0.5)
        >>> first.coef, second.coef, second.domain
        (array([0., 2., 2.]), array([2., 2., 0.]), array([0.5, 1. ]))
        """
        point = as_reals(as_point(x), "x")
        if len(point) != 1:
            raise ValueError("x must be one number, not an array")
        frame = self._stored()[0].frame
        # If the point has a type such as Fraction, the new domains get that type too,
        # so that the point is not rounded.
        field = field_of(point) if point.dtype == object else frame.field
        if frame.domain.dtype == object:
            field = common_field(field, frame.field)
        (start, end), (middle,) = field.array(frame.domain), field.array(point)
        can_compare = not (frame.symbolic or frame.complex or is_symbolic(middle))
        if can_compare and not min(start, end) < middle < max(start, end):
            raise ValueError(
                f"x must lie strictly inside the domain {frame.ends[:2]}, not at {x}"
            )
        return self.convert([start, middle]), self.convert([middle, end])
