"""Changes of basis and composition, with the accuracy check."""

import operator
from collections.abc import Sequence

import numpy as np

from .._bases.basis import Basis, converted_degree
from .._bases.extended_precision import in_extended_precision_if
from .._bases.series import Series
from .._limits import check_degree
from .accuracy import enforce_accuracy, identity_formula


def convert(target: Basis, p: Series, *, on_operands: bool = False) -> Series:
    """Return the polynomial `p` in the basis `target`.

    Unless the conversion is known to be accurate, the result is compared with `p` at
    sample points, and recomputed in extended precision if they differ by more than
    rounding explains. An `AccuracyWarning` is issued if too few digits are correct on
    the target's domain. If `on_operands` is true, the comparison covers the domain of
    `p` too, unless the target is meant for use on a part of that domain only.
    """
    if target.converts_accurately(p, converted_degree(target, p.degree)):
        return target.represent(p)

    # The target would magnify the rounding errors of an earlier degree elevation.
    reduced = p.basis.reduce_degree(p, "elevation" if p.eps else "numerical")
    degree = reduced.degree if target.is_graded else converted_degree(target, p.degree)
    target.validate_degree(degree)

    # Reduction may keep only a few well-spread nodes of an ill-conditioned set, such as
    # two of fifty equispaced ones. The check below would then judge errors relative to
    # the largest value, although `p` determines its small values more accurately.
    # Extended precision meets the stricter standard.
    check_is_too_lenient = (
        reduced.basis.conditioning.well_conditioned
        and not p.basis.conditioning.well_conditioned
    )
    with np.errstate(all="ignore"):  # The check corrects or reports an overflow.
        result = in_extended_precision_if(
            check_is_too_lenient, target.represent, reduced
        )

    on_operands = on_operands and not _is_restriction(target, p.basis)
    result = enforce_accuracy(
        result, identity_formula, reduced, on_operands=on_operands
    )
    return result.basis.represent_at_degree(result, degree).trimmed()


def to_common_basis(series: Sequence[Series]) -> list[Series]:
    """Return the same polynomials, all in one basis and at their highest degree.

    The series are of one kind of basis, but their nodes may differ.
    `Basis.common_basis` chooses the nodes of the result.
    """
    # Only the basis and the degree of `longest` matter, not its coefficients.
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
    """Return True if `target` is meant for use within the domain of `source` only.

    That is so if both domains are real and the target's lies within the source's. The
    answer is always False if `target` is an ill-conditioned degree-graded basis such as
    the monomials, whose series are commonly used far outside their domain.
    """
    return (
        target.frame.real
        and source.frame.real
        and (target.conditioning.well_conditioned or not target.is_graded)
        and source.frame.contains(*target.frame.interval)
    )


def compose(outer: Series, inner: Series) -> Series:
    """Return the composition ``outer(inner(x))`` in the basis of `inner`.

    The result is compared with ``outer(inner(x))`` at sample points, and components
    with more error than rounding explains are recomputed in extended precision. An
    `AccuracyWarning` is issued if too few digits are correct.
    """
    if not outer.degree:
        return Series(inner.basis.for_lower_degree(0), outer.coef, outer.eps)
    check_degree(outer.degree * inner.degree)
    with np.errstate(all="ignore"):
        result = outer(inner)
    result = enforce_accuracy(
        result, operator.call, outer, inner, on_operands=False, may_shorten=False
    )
    return result.trimmed()
