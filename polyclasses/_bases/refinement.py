"""Accurate polynomial division by iterative refinement.

Division with a remainder is a linear system for the coefficients of the quotient and
the remainder. It is solved in doubles, and the solution is then corrected with
residuals in double-double arithmetic (Wilkinson 1963, "Rounding Errors in Algebraic
Processes").
"""

from collections.abc import Callable

import numpy as np

from .._numbers.arrays import max_with_neighbours
from .._numbers.double_double import DoubleDouble
from .._numbers.fields import Array
from .compensated import Multiply
from .extended_precision import all_in_extended_precision
from .series import Division, Series

# Refinement has converged when no coefficient changes by more than this fraction.
_CONVERGED_CHANGE = 2.0**-40

# Refinement is abandoned unless each step shrinks the change by this factor.
_REQUIRED_PROGRESS = 2.0**-10

# A corrected coefficient below this fraction of its correction is taken to be zero.
_CANCELLED_FRACTION = 2.0**-10


def divide_accurately(
    p: Series,
    d: Series,
    solve: Callable[[Array], Array],
    multiply: Multiply,
    fallback: Callable[[Series, Series], Division],
) -> Division:
    """Return the quotient and the remainder of `p` divided by `d`, accurately.

    Iterative refinement is tried first. If it fails, or if the coefficients are not
    doubles, ``fallback(p, d)`` runs in extended precision.

    ``solve(c)`` divides the coefficients `c` by `d` in doubles, and returns one array
    with the coefficients of the remainder followed by those of the quotient. `multiply`
    multiplies two double-double coefficient arrays in the basis of `p` and `d`.
    """
    refined = _refine(p, d, solve, multiply) if p.is_double else None
    quotient, remainder = refined or all_in_extended_precision(fallback, p, d)
    return quotient, remainder


@np.errstate(all="ignore")
def _refine(
    p: Series, d: Series, solve: Callable[[Array], Array], multiply: Multiply
) -> Division | None:
    """Return (quotient, remainder) of `p` by `d` from iterative refinement, or None.

    None means that the iteration does not converge quickly. ``solve(c)`` divides the
    coefficients `c` by `d` in doubles, and returns the coefficients of the remainder
    followed by those of the quotient. `multiply` multiplies two double-double
    coefficient arrays, and is used for the residuals.
    """
    m = d.degree
    # Multiplying by this constant elevates the remainder to the degree of p.
    one = DoubleDouble(p.basis.elevate(p.constant(1), p.degree - m + 1).coef)
    solution, last_change = solve(p.coef), 1.0
    while True:
        multiple = multiply(DoubleDouble(solution[m:]), DoubleDouble(d.coef))
        remainder = multiply(DoubleDouble(solution[:m]), one)
        step = solve((p.coef - multiple - remainder).hi)
        solution = solution + step
        # A coefficient that the step almost cancels is probably an exact zero. If it is
        # not, the next step restores it.
        solution[np.abs(solution) < np.abs(step) * _CANCELLED_FRACTION] = 0
        parts = solution[:m], solution[m:]
        sizes = np.concatenate([max_with_neighbours(np.abs(part)) for part in parts])
        changes = np.abs(step) / np.maximum(sizes, np.abs(step))
        change = changes.max(where=step != 0, initial=0)
        if change <= _CONVERGED_CHANGE:
            return p.with_coef(solution[m:]), p.with_coef(solution[:m])
        is_shrinking = change < last_change * _REQUIRED_PROGRESS
        # Only the first step may change a coefficient completely, by setting it to 0.
        is_first_step = last_change == 1
        if not (is_shrinking or (is_first_step and change == 1)):
            return None
        last_change = min(change, 1 - _REQUIRED_PROGRESS)
