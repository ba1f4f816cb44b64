"""Changes of basis, and composition."""

from functools import partial
from typing import Any

import numpy as np

from .._bases.basis import Basis, Series
from .._bases.graded.families import CHEBYSHEV, on_domain
from .._bases.lagrange.basis import lagrange_basis
from .._cache import cached
from .._limits import check_degree
from .._numbers.arrays import trimmed
from .._numbers.fields import Array, field_of
from .._numbers.precise import HIGHEST_DEGREE, affordable
from .accuracy import Measured, Operand, guarded, in_raised_precision, same_values
from .degree import lowest

#: Horner's rule from a `FullDegree` basis keeps zeros and small integers exact, but can
#: lose a bit for each degree. Above this one, doubles go by way of values.
SHORT = 8

# The relative step of a difference quotient: the square root of the machine epsilon
_STEP = 2.0**-26


def _by_horner(target: Basis, source: Basis, c: Array) -> bool:
    """Whether `express` would sum a long series of a `FullDegree` basis by Horner."""
    direct = source.graded or target.by_values or type(source) is type(target)
    return not (direct or len(c) <= SHORT + 1 or field_of(c).exact)


def _stable_form(frame: Any, source: Basis, c: Array) -> Series:
    """A form that sums well, and is accurate on a domain, relative to its maximum."""
    if source.in_doubles(c) and frame.floats:
        basis = on_domain(frame.domain, CHEBYSHEV)
        return basis, source.chebyshev_coefficients(c, frame.ends[:2])
    if source.by_values or not frame.floats:
        return source, c
    return lagrange_basis(frame, None).express(source, c)


def quickly(target: Basis, source: Basis, c: Array) -> Series:
    """A conversion in the working precision, with no check."""
    if _by_horner(target, source, c):
        source, c = _stable_form(target.frame, source, c)
    return target.express(source, c)


def _is_restriction(target: Basis, source: Basis, degree: int) -> bool:
    """Whether the target is a basis for its domain, and that is part of the source's.

    The domain of monomials or of Laguerre's basis, by contrast, is only nominal.
    """
    if not (target.frame.floats and source.frame.floats):
        return False
    tied = not target.graded or target.well_conditioned(degree)
    return tied and source.frame.contains(*target.frame.interval)


@cached
def _route(target: Basis, source: Basis, size: int) -> tuple[int, bool, bool]:
    """A result's degree, whether it needs no check, and whether it is a restriction."""
    degree = max(size - 1, target.fixed_degree() or 0)
    safe = size == 1 or target.holds(degree, source, size - 1)
    return degree, safe, not safe and _is_restriction(target, source, degree)


@np.errstate(all="ignore")
def _attempt(
    target: Basis, source: Basis, c: Array, degree: int
) -> tuple[Series, bool]:
    """A first result for `guarded`, and whether it is from raised precision."""
    if source.graded or not _by_horner(target, source, c):
        return target.express(source, c), False
    # An ill-conditioned basis would magnify the rounding of the way by values.
    if target.well_conditioned(degree) or not affordable(c):
        return quickly(target, source, c), False
    operation = partial(_into, target)
    if c.size <= len(c) ** 2:
        return in_raised_precision(operation, (source, c)), True
    _, matrix = in_raised_precision(operation, (source, field_of(c).eye(len(c))))
    return (target, matrix @ c), False


def _into(target: Basis, series: Series) -> Series:
    return target.express(*series)


def directly(target: Basis, source: Basis, c: Array) -> Series:
    """A conversion by the shortest way, for exact or raised precision."""
    return target.express(source, c)


def convert(
    target: Basis, source: Basis, c: Array, eps: Any, *, on_source: bool = False
) -> Series:
    """A series in another basis, under the accuracy rule.

    Its digits are counted on the target's domain, and perhaps `on_source`'s too.
    """
    degree, safe, restricts = _route(target, source, len(c))
    if not source.graded and (target.graded or not safe):
        # The rounding of a lifted polynomial would pass for a higher true degree.
        own, lower = lowest(source, c, eps, lifted=True)
        if lower is not c:
            basis, c = convert(target, own, lower, eps, on_source=on_source)
            if basis.graded:
                return basis, c
            target.check(degree)
            return basis.lift(c, degree)
    if safe:
        return quickly(target, source, c)
    result, precise = _attempt(target, source, c, degree)
    operation = partial(_into, target)
    basis, c = guarded(
        result,
        [(source, c)],
        operation,
        same_values,
        eps,
        on_operands=on_source and not restricts,
        again=operation,
        precise=precise,
    )
    return basis, trimmed(c) if basis.graded else c


def compose(outer: Series, inner: Series, eps: Any) -> Series:
    """One series at another, in the inner one's basis and under the accuracy rule."""
    (basis, c), (target, d) = outer, inner
    if len(c) == 1:
        return target.constant(c)
    check_degree((len(c) - 1) * (len(d) - 1))

    def operation(inner: Series, outer: Series) -> Series:
        return inner[0].compose(inner[1], *outer)

    def reference(x: Array, inner: Operand, outer: Operand) -> Measured:
        y, terms = inner(x)
        values, sizes = outer(y)
        moved = outer(y + _STEP * terms)[0]
        return values, sizes + np.abs(moved - values) / _STEP

    by_values = _by_horner(target, basis, c) and basis.in_doubles(c)
    form = _stable_form(basis.frame, basis, c) if by_values else outer
    # At complex values there is no reference, so the result is computed precisely.
    if d.dtype.kind == "c" and np.any(d.imag):
        precise = affordable(c, d) and (len(c) - 1) * (len(d) - 1) <= 2 * HIGHEST_DEGREE
        return (
            in_raised_precision(operation, inner, outer)
            if precise
            else operation(inner, form)
        )
    inner = target, d.real.copy() if d.dtype.kind == "c" else d
    with np.errstate(all="ignore"):
        result = operation(inner, form)
    result = guarded(
        result, [inner, outer], operation, reference, eps, on_operands=False
    )
    return result[0], trimmed(result[1]) if target.graded else result[1]
