"""Polynomials in the Bernstein basis."""

from typing import Self

from .._bases.basis import Basis
from .._bases.bernstein.basis import BernsteinBasis
from .._bases.frame import UNIT
from .._numbers.fields import (
    Array,
    Numbers,
    Scalar,
    common_field,
    field_of,
    is_symbolic,
)
from .._numbers.inputs import as_point, as_reals
from .base import BasisPolynomial
from .state import Default


class Bernstein(BasisPolynomial):
    r"""A polynomial in the basis :math:`b_{j,n}(t) = \binom{n}{j} t^j (1 - t)^{n-j}`.

    Parameters
    ----------
    coef : array_like
        The control values, for j = 0, ..., n.
    domain : array_like, optional
        The interval of x, from t = 0 to t = 1. Default [0, 1].
    window : array_like, optional
        The image of `domain` in t. Default [0, 1].
    symbol : str, optional
        The name of x in printed output.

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
    domain = window = Default(UNIT.domain)
    basis_name = "b"

    @classmethod
    def _new_basis(
        cls, domain: Numbers, window: Numbers, keyword: object, like: Array | None
    ) -> Basis:
        return BernsteinBasis(cls._frame(domain, window))

    def split(self, x: Scalar) -> tuple[Self, Self]:
        """Subdivide the domain at `x`, by de Casteljau's algorithm.

        Parameters
        ----------
        x : number
            A point strictly inside the domain.

        Returns
        -------
        first, second : Bernstein
            The same polynomial, on the parts of the domain before and after `x`.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> first, second = Bernstein([0, 4, 0]).split(0.5)
        >>> first.coef, second.coef, second.domain
        (array([0., 2., 2.]), array([2., 2., 0.]), array([0.5, 1. ]))
        """
        point = as_reals(as_point(x), "x")
        if len(point) != 1:
            raise ValueError("x must be one number")
        frame = self._stored()[0].frame
        # An exact point stays exact, and so do the ends beside it.
        field = field_of(point) if point.dtype == object else frame.field
        field = (
            common_field(field, frame.field) if frame.domain.dtype == object else field
        )
        (start, end), (middle,) = field.array(frame.domain), field.array(point)
        known = not (frame.symbolic or frame.complex or is_symbolic(middle))
        if known and not min(start, end) < middle < max(start, end):
            raise ValueError(
                f"x must lie strictly inside the domain {frame.ends[:2]}, not at {x}"
            )
        return self.convert([start, middle]), self.convert([middle, end])
