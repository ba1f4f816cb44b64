"""Division with a remainder, by the true degrees. Each kind divides in its folder."""

from .._bases.basis import Basis
from .._bases.series import Division, Series, merge_divisions
from .._numbers.arrays import fast_any, nonzero
from .._warnings import first_warning_only
from .conversion import convert


def divide(p: Series, d: Series) -> Division:
    basis = p.basis.common_basis(p, d)
    parts = []
    with first_warning_only():
        if basis.is_graded:  # Other bases can divide operands on different nodes.
            p, d = _in(basis, p), _in(basis, d)
        for at, reduced in d.basis.group_by_degree(d):
            if not len(at):  # A batch with no entries
                return p.constant(0), p.constant(0)
            if reduced.degree:
                parts.append((at, basis.divide(p.take(at), d.take(at), reduced)))
            else:
                parts.append((at, _by_constants(basis, p.take(at), reduced)))
    return merge_divisions(basis, parts)


def _in(basis: Basis, p: Series) -> Series:
    return p if p.basis is basis else convert(basis, p, on_operands=True)


def _by_constants(basis: Basis, p: Series, d: Series) -> Division:
    if fast_any(~nonzero(d.coef)):
        raise ZeroDivisionError("division by the zero polynomial")
    return _in(basis.for_lower_degree(p.degree), p) / d.coef[0], p.constant(0)
