"""Counting a result's digits, from its values and the exact ones at some points."""

import numpy as np

from .._numbers.arrays import max_with_neighbours
from .._numbers.fields import EPS, Array
from .._precision import MAX_ERROR_FACTOR
from .dispatch import kernel

#: The rows of a verdict. `ERROR` is in units of the rounding of the operands and the
#: result, and `GROWTH` is the size of the result's terms over that of the operands'.
#: `LOST` is whether too few digits are left. `UNSURE` is whether anything is not
#: finite, or digits are lost by the error alone: rough values cannot then be trusted.
ERROR, GROWTH, LOST, UNSURE = range(4)


@kernel(0, 1, 2, 3, quiet=True)
def summarize_errors(
    exact: Array,
    inherited: Array,
    values: Array,
    terms: Array,
    eps: float,
    fewest: float,
    count: int,
    out: Array,
) -> None:
    """`inherited` and `terms` are the sums of the terms' sizes of the two.

    Digits are counted at the first `count` points, which ascend, and are too few at the
    relative error `fewest`. At the others, only errors and exact zeros are noted.
    """
    known, unsure = np.isfinite(inherited), ~np.isfinite(inherited + terms)
    terms = np.where(np.isfinite(terms), terms, np.inf)
    # Doubles cannot show the errors of a wider type.
    error = np.abs(values - exact) * (eps >= EPS)
    ratio = error / (eps * (inherited + terms) + np.finfo(float).tiny)
    out[ERROR] = np.where(known, np.where(terms < np.inf, ratio, np.inf), 0).max(axis=0)
    # Beside an exact zero, as of x**20, no other basis can keep relative digits.
    vanishes = (inherited[count:] == 0).any(axis=0)
    sizes = max_with_neighbours(np.abs(exact[:count]))
    sizes = np.where(vanishes, sizes.max(axis=0), sizes) * fewest
    inherited, terms, known = inherited[:count], terms[:count], known[:count]
    growth = np.where(known, terms / max_with_neighbours(inherited), 0)
    out[GROWTH] = np.fmax.reduce(growth)
    bound = np.maximum(sizes, MAX_ERROR_FACTOR * eps * inherited)
    had_digits = (eps * inherited <= sizes) & (sizes > 0)
    by_rounding = (had_digits & (eps * terms > bound)).any(axis=0)
    by_error = (had_digits & (error[:count] > bound)).any(axis=0)
    out[LOST] = by_rounding | by_error
    out[UNSURE] = unsure.any(axis=0) | by_error & ~by_rounding
