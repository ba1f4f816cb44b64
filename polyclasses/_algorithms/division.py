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

    The components of `d` are grouped by numerical degree. A constant divisor scales
    `p`, and any other goes to `Basis.divide`. A zero divisor raises ZeroDivisionError.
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
    """Return `p` in `basis`, with the accuracy checked on both their domains."""
    return p if p.basis is basis else convert(basis, p, on_operands=True)


def _divide_by_constant(basis: Basis, p: Series, d: Series) -> Division:
    """Return `p` divided by the constant `d` in `basis`, and a zero remainder."""
    if fast_any(~nonzero(d.coef)):
        raise ZeroDivisionError("division by the zero polynomial")
    dividend = _convert_operand(basis.for_lower_degree(p.degree), p)
    return dividend / d.coef[0], p.constant(0)
