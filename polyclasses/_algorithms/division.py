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
    """Return the quotient and the remainder of `p` divided by `d`.

    The components of `d` are grouped by numerical degree. A constant divisor scales
    `p`, and any other goes to `Basis.divide`.
    """
    basis = p.basis.common_basis(p, d)
    parts = []
    with first_warning_only():
        if basis.is_graded:  # Other bases can divide operands on different nodes.
            p, d = _convert_operand(basis, p), _convert_operand(basis, d)
        for components, reduced in d.basis.group_by_degree(d):
            if not len(components):  # An empty batch
                return p.constant(0), p.constant(0)
            if reduced.degree:
                parts.append(
                    (
                        components,
                        basis.divide(p.take(components), d.take(components), reduced),
                    )
                )
            else:
                parts.append(
                    (
                        components,
                        _divide_by_constant(basis, p.take(components), reduced),
                    )
                )
    return merge_divisions(basis, parts)


def _convert_operand(basis: Basis, p: Series) -> Series:
    return p if p.basis is basis else convert(basis, p, on_operands=True)


def _divide_by_constant(basis: Basis, p: Series, d: Series) -> Division:
    """Return the quotient and the zero remainder of `p` divided by the constant `d`."""
    if fast_any(~nonzero(d.coef)):
        raise ZeroDivisionError("division by the zero polynomial")
    return _convert_operand(basis.for_lower_degree(p.degree), p) / d.coef[
        0
    ], p.constant(0)
