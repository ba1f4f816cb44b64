"""Changes of basis, and composition, under the accuracy rule."""

import operator
from collections.abc import Sequence

import numpy as np

from .._bases.basis import Basis
from .._bases.extended_precision import in_extended_precision_if
from .._bases.series import Series
from .._limits import check_degree
from .accuracy import enforce_accuracy, identity_formula


def converted_degree(target: Basis, degree: int) -> int:
    """Return the degree that a series of `degree` has once it is in `target`.

    Only a Lagrange basis with more nodes than the series needs raises the degree.
    """
    return max(degree, target.fixed_degree() or 0)


def convert(target: Basis, p: Series, *, on_operands: bool = False) -> Series:
    """Digits are counted on the target's domain, and perhaps on the source's too."""
    if target.converts_accurately(p, converted_degree(target, p.degree)):
        return target.represent(p)
    lower = p.basis.reduce_degree(p, "elevation" if p.eps else "numerical")
    degree = lower.degree if target.is_graded else converted_degree(target, p.degree)
    target.validate_degree(degree)
    # Fewer of some poor nodes may be well spread, and be checked less strictly than p.
    relaxed = (
        lower.basis.conditioning.well_conditioned
        > p.basis.conditioning.well_conditioned
    )
    # The check reports an overflow that it cannot mend.
    with np.errstate(all="ignore"):
        result = in_extended_precision_if(relaxed, target.represent, lower)
    on_operands = on_operands and not _is_restriction(target, p.basis)
    result = enforce_accuracy(result, identity_formula, lower, on_operands=on_operands)
    return result.basis.represent_at_degree(result, degree).trimmed()


def to_common_basis(series: Sequence[Series]) -> list[Series]:
    """In their joint basis, and at their highest degree."""
    longest = series[0]
    for p in series:
        coef = max(longest.coef, p.coef, key=len)
        longest = Series(longest.basis.common_basis(longest, p), coef, p.eps)
    basis, degree, results = longest.basis, longest.degree, []
    for p in series:
        if not basis.converts_accurately(p, degree):
            p = convert(basis, p, on_operands=True)
        results.append(basis.represent_at_degree(p, degree))
    return results


def _is_restriction(target: Basis, source: Basis) -> bool:
    """Whether the target is a basis for its domain, which is within the source's."""
    return (
        target.frame.real
        and source.frame.real
        and not (target.is_graded and not target.conditioning.well_conditioned)
        and source.frame.contains(*target.frame.interval)
    )


def compose(outer: Series, inner: Series) -> Series:
    """One series at another, in the inner one's basis."""
    if not outer.degree:
        return Series(inner.basis.for_lower_degree(0), outer.coef, outer.eps)
    check_degree(outer.degree * inner.degree)
    with np.errstate(all="ignore"):
        result = outer(inner)
    result = enforce_accuracy(
        result, operator.call, outer, inner, on_operands=False, may_shorten=False
    )
    return result.trimmed()
