"""Lowering the degree on request: to a given one, or within a tolerance."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._bases import chebyshev
from .._bases.basis import Basis, Series
from .._bases.graded.families import CHEBYSHEV, LEGENDRE, on_domain
from .._kernels.dispatch import signal_overflow
from .._kernels.verdicts import LOST
from .._numbers.arrays import all_finite, finite, padded, per_row, rows_like
from .._numbers.fields import DOUBLE, Array, Ball, field_of
from .._numbers.precise import affordable, precisely
from .._warnings import warn
from .accuracy import Judge, Measured, Operand, can_judge
from .batches import as_batch, rewritten
from .conversion import SHORT, directly, quickly
from .degree import lowest

# On 8 n Chebyshev points, degree n reaches cos(pi / 16) of its maximum (Ehlich and
# Zeller 1964).
_OVERSAMPLING, _SEEN = 8, 0.98


def _has_overflowed(result: Array, c: Array) -> bool:
    if result.dtype.hasobject or all_finite(result):
        return False
    return bool((finite(c).all(axis=0) & ~finite(result).all(axis=0)).any())


def cut(basis: Basis, c: Array, degree: int, eps: Any) -> Series:
    """A graded series is sliced. Any other is projected, as by slicing Legendre's."""
    if basis.graded:
        return basis, c[: degree + 1]
    target, legendre = basis.lowered(degree), on_domain(basis.frame.domain, LEGENDRE)
    own, lower = lowest(basis, c, eps, lifted=True)
    if len(lower) <= degree + 1:
        return target, rewritten(target, degree, own, lower)

    def operation(c: Array, express: Any = directly) -> list[Series]:
        """The result, and the form that it was made from."""
        precise = express is directly or field_of(c).exact
        if precise and (nearest := own.projection(c, degree)) is not None:
            return [(target, nearest)]
        sliced = legendre, express(legendre, own, c)[1][: degree + 1]
        return [(target, rewritten(target, degree, *sliced)), sliced]

    safe = target.holds(degree, own, len(lower) - 1)
    safe = (
        own.well_conditioned(len(lower) - 1) and safe
        if own.by_values
        else len(lower) <= SHORT + 1
    )
    precise = not safe and affordable(lower)
    if not precise:
        with np.errstate(all="ignore"):
            forms = operation(lower, quickly)
        if _has_overflowed(forms[0][1], lower) and not (precise := affordable(lower)):
            signal_overflow()
    if precise:
        # Undoing a degree elevation cancels about a bit for each degree.
        forms = precisely(operation, lower, lost=(len(lower) - degree) // 3)
    result = forms[0]
    if not safe and can_judge(eps, result):

        def reference(x: Array, given: Operand, nearest: Operand) -> Measured:
            # A projection is an integral, so rounding anywhere moves it everywhere.
            values = nearest(x)[0]
            return values, given(x)[1] + np.abs(values).mean(axis=0)

        judge = Judge([(basis, c), forms[-1]], reference, eps, result)
        if (worst := judge.glance(result)) is None:
            batch = as_batch(result[1])
            worst = judge((target, batch), np.arange(batch.shape[1])).max(1).tolist()
        if worst[LOST]:
            warn(target.advice)
    return result


def _least(degree: int, suffices: Callable[[int], Any]) -> int:
    """The lowest degree that suffices, given that `degree` does.

    Doubles and then bisects, because low degrees are the cheap ones to try.
    """
    low, high = 0, degree
    while low < high:
        middle = min(2 * low, high - 1) if high == degree else (low + high) // 2
        if suffices(middle):
            high = middle
        else:
            low = middle + 1
    return high


def trim(basis: Basis, c: Array, tolerance: Any, eps: Any) -> Series:
    """Outside a graded basis, the shortest Chebyshev series within the tolerance."""
    if tolerance and isinstance(field_of(c), Ball):
        raise TypeError(
            "only exact zeros are dropped from balls, so tol must be 0. To use "
            "midpoints, pass [float(c.mid()) for c in p.coef]"
        )
    if tolerance and basis.graded:
        bound = (
            tolerance
            if field_of(c).native
            else field_of(c).scalar(min(tolerance, 1e308))
        )
        with np.errstate(invalid="ignore"):
            small = finite(c)
            small[small] = np.abs(c[small]) <= bound
        kept = np.flatnonzero(per_row(~small))
        return basis, c[: kept[-1] + 1] if len(kept) else rows_like(c, 1)
    basis, c = lowest(basis, c, eps)
    if not (tolerance and c.size and all_finite(c)):
        return basis, c
    series = on_domain(basis.frame.domain, CHEBYSHEV)
    a = padded(quickly(series, basis, c)[1], len(c))
    grid = chebyshev.fast_length(_OVERSAMPLING * len(c))

    def within(error: Array) -> bool:
        largest = np.abs(chebyshev.to_values(DOUBLE.array(error), grid)).max()
        return bool(largest <= _SEEN * float(tolerance))

    def shortened(degree: int) -> Series:
        target = basis.lowered(degree)
        return target, rewritten(target, degree, series, a[: degree + 1])

    def suffices(degree: int) -> bool:
        if not within(a - padded(a[: degree + 1], len(a))):
            return False
        # The basis may not hold that series, so the result itself must pass too.
        with np.errstate(all="ignore"):
            return within(a - padded(quickly(series, *shortened(degree))[1], len(a)))

    degree = _least(len(c) - 1, suffices)
    return shortened(degree) if degree < len(c) - 1 else (basis, c)
