"""Operations on series beyond the working precision."""

from collections.abc import Callable, Sequence

import numpy as np

from .._numbers.arrays import finite, max_with_neighbours
from .._numbers.double_double import DoubleDouble
from .._numbers.extended import compute_extended
from .._numbers.fields import Array
from .._precision import MAX_EXTENDED_DEGREE
from .series import Division, Series

# Refinement has converged when it changes no coefficient by more than this part. It
# is given up if a step does not bring the changes down by the same factor as that.
_CONVERGED, _PROGRESS = 2.0**-40, 2.0**-10


def can_extend_precision(*operands: Series) -> bool:
    """Whether some series are rounded, and short enough for raised precision."""
    return not operands[0].field.exact and all(
        p.degree <= MAX_EXTENDED_DEGREE and finite(p.coef).all(axis=0).any()
        for p in operands
    )


def all_in_extended_precision(
    operation: Callable[..., Sequence[Series]], *operands: Series, lost: int = 0
) -> list[Series]:
    """The results of an operation, each rounded once. `lost` digits may cancel."""
    results: list[Series] = []

    def on_arrays(*arrays: Array) -> list[Array]:
        pairs = zip(operands, arrays, strict=True)
        results[:] = operation(*(Series(p.basis, c, 0) for p, c in pairs))
        return [result.coef for result in results]

    rounded = compute_extended(on_arrays, *(p.coef for p in operands), lost=lost)
    eps = operands[0].eps
    return [Series(p.basis, c, eps) for p, c in zip(results, rounded, strict=True)]


def in_extended_precision(
    operation: Callable[..., Series], *operands: Series, lost: int = 0
) -> Series:
    """The one result of an operation, rounded once."""
    return all_in_extended_precision(
        lambda *wide: [operation(*wide)], *operands, lost=lost
    )[0]


def accurate_division(
    p: Series,
    d: Series,
    solve: Callable[[Array], Array],
    divide: Callable[[Series, Series], Division],
) -> Division:
    """In one basis, by iterative refinement, or else by `divide` in raised precision.

    `solve` divides doubles by d roughly: it gives the remainder's coefficients, and
    then the quotient's.
    """
    refined = _refined_division(p, d, solve) if p.is_double else None
    quotient, remainder = refined or all_in_extended_precision(divide, p, d)
    return quotient, remainder


@np.errstate(all="ignore")
def _refined_division(
    p: Series, d: Series, solve: Callable[[Array], Array]
) -> Division | None:
    """With residuals in double-doubles (Wilkinson 1963), or None if that fails."""
    basis, m = p.basis, d.degree
    times = basis.compensated_product
    one = DoubleDouble(basis.elevate(p.constant(1), p.degree - m + 1).coef)
    both, last = solve(p.coef), 1.0
    while True:
        multiple, rest = (
            times(DoubleDouble(both[m:]), DoubleDouble(d.coef)),
            times(DoubleDouble(both[:m]), one),
        )
        step = solve((p.coef - multiple - rest).hi)
        both = both + step
        # What a step all but cancels is a zero, unless the next step brings it back.
        both[np.abs(both) < np.abs(step) * _PROGRESS] = 0
        sizes = [max_with_neighbours(np.abs(part)) for part in (both[:m], both[m:])]
        changes = np.abs(step) / np.maximum(np.concatenate(sizes), np.abs(step))
        change = changes.max(where=step != 0, initial=0)
        if change <= _CONVERGED:
            return p.with_coef(both[m:]), p.with_coef(both[:m])
        if not (change < last * _PROGRESS or last == change == 1):
            return None
        last = min(change, 1 - _PROGRESS)
