"""Polynomial division with a remainder: the steps that all bases share.

The division itself is the method `divide` of `Graded`, `BernsteinBasis` or `FullDegree`
(for Lagrange).
"""

from .._bases.basis import Basis
from .._bases.series import Division, Series, merge_divisions
from .._numbers.arrays import fast_any, nonzero
from .._warnings import first_warning_only
from .conversion import convert


def divide(p: Series, d: Series) -> Division:
    """Return the quotient and remainder of `p` divided by `d`, in their common basis.

    Each component satisfies ``p = quotient * d + remainder``, with a remainder of lower
    degree than that component of `d`. Top degrees of `d` that are zero do not count. In
    the Bernstein and Lagrange bases, nor do those that are only rounding error. A zero
    divisor raises ZeroDivisionError.
    """
    basis = p.basis.common_basis(p, d)
    parts = []
    with first_warning_only():
        if basis.is_graded:  # Other bases can divide operands on different nodes.
            p, d = _convert_operand(basis, p), _convert_operand(basis, d)
        for components, reduced in d.basis.group_by_degree(d):
            if not len(components):  # An empty batch
                return p.constant(0), p.constant(0)
            dividend = p.take(components)
            if reduced.degree:
                division = basis.divide(dividend, d.take(components), reduced)
            else:
                division = _divide_by_constant(basis, dividend, reduced)
            parts.append((components, division))
    return merge_divisions(basis, parts)


def _convert_operand(basis: Basis, p: Series) -> Series:
    """Return `p` converted to `basis`, in extended precision if that is necessary.

    A warning is issued if the result's values have too few correct digits on the domain
    of `basis` or on that of `p`.
    """
    return p if p.basis is basis else convert(basis, p, on_operands=True)


def _divide_by_constant(basis: Basis, p: Series, d: Series) -> Division:
    """Return the pair (p / d, 0) of series, for a divisor `d` of degree 0.

    `d` holds one number, or one for each component of `p`. The quotient is in `basis`,
    or on a subset of its nodes. A zero anywhere in `d` raises ZeroDivisionError.
    """
    if fast_any(~nonzero(d.coef)):
        raise ZeroDivisionError("division by the zero polynomial")
    dividend = _convert_operand(basis.for_lower_degree(p.degree), p)
    return dividend / d.coef[0], p.constant(0)
