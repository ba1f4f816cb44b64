"""The kernel of the accuracy check, which compares a result with reference values."""

import numpy as np

from .._numbers.arrays import max_with_neighbours
from .._numbers.fields import EPS, Array
from .._precision import MAX_ERROR_FACTOR
from .dispatch import kernel

# These are the indices of the rows that `summarize_errors` produces.

#: The largest error, as a multiple of the rounding error that is to be expected from
#: the operands and the result.
ERROR = 0

#: The largest ratio of the result's term sizes to the operands' term sizes.
GROWTH = 1

#: 1 if the result has too few correct digits at a point where the operands had enough.
LOST = 2

#: 1 if a term size is not finite, or if digits are lost only by the measured error and
#: not by the expected rounding. Values computed in plain doubles cannot then be
#: trusted, and the comparison should be repeated with more accurate ones.
UNSURE = 3


@kernel(0, 1, 2, 3, quiet=True)
def summarize_errors(
    exact: Array,
    operand_sizes: Array,
    values: Array,
    result_sizes: Array,
    eps: float,
    tolerance: float,
    count: int,
    out: Array,
) -> None:
    """Write into `out` four measures of a result's accuracy, for each component.

    Call this kernel as ``summarize_errors.run(4, exact, ..., count)``. "Term sizes" are
    the sum of the absolute values of a series' terms, sum |c_j phi_j(x)|. Multiplied by
    `eps`, they estimate the effect of rounding the coefficients.

    Parameters
    ----------
    exact, operand_sizes : ndarray, shape (points, components)
        The reference values, computed from the operands, and their term sizes.
    values, result_sizes : ndarray, shape (points, components)
        The values of the result at the same points, and their term sizes.
    eps : float
        The machine epsilon of the coefficients.
    tolerance : float
        The relative error above which too few digits are left.
    count : int
        Growth and lost digits are measured only at the first `count` points, which must
        be in ascending order. The others serve to find large errors and exact zeros.
    out : ndarray, shape (4, components)
        Receives four rows. `ERROR` is the largest ratio of the error to `eps` times the
        sum of both term sizes. `GROWTH` is the largest ratio of the result's term sizes
        to the operands'. `LOST` is 1 if the result misses `tolerance` at a point where
        the operands meet it, by more than their rounding explains. `UNSURE` is 1 if
        the comparison should be repeated with more accurate values, because a term size
        is not finite or the term sizes do not account for the lost digits.
    """
    comparable = np.isfinite(operand_sizes)
    not_finite = ~np.isfinite(operand_sizes + result_sizes)
    result_sizes = np.where(np.isfinite(result_sizes), result_sizes, np.inf)

    # Values in double precision cannot reveal the errors of a more precise type.
    error = np.abs(values - exact) * (eps >= EPS)
    expected_error = eps * (operand_sizes + result_sizes) + np.finfo(float).tiny
    error_ratio = np.where(result_sizes < np.inf, error / expected_error, np.inf)
    out[ERROR] = np.where(comparable, error_ratio, 0).max(axis=0)

    # Errors are normally relative to the nearby values. But near an exact zero, such as
    # that of x**20, no other basis can keep relative accuracy, so the errors of such a
    # component are relative to its largest value.
    has_exact_zero = (operand_sizes[count:] == 0).any(axis=0)
    scale = max_with_neighbours(np.abs(exact[:count]))
    tolerated = np.where(has_exact_zero, scale.max(axis=0), scale) * tolerance

    operand_sizes, result_sizes = operand_sizes[:count], result_sizes[:count]
    growth = result_sizes / max_with_neighbours(operand_sizes)
    out[GROWTH] = np.fmax.reduce(np.where(comparable[:count], growth, 0))

    bound = np.maximum(tolerated, MAX_ERROR_FACTOR * eps * operand_sizes)
    had_digits = (eps * operand_sizes <= tolerated) & (tolerated > 0)
    lost_by_rounding = (had_digits & (eps * result_sizes > bound)).any(axis=0)
    lost_by_error = (had_digits & (error[:count] > bound)).any(axis=0)
    out[LOST] = lost_by_rounding | lost_by_error
    out[UNSURE] = not_finite.any(axis=0) | (lost_by_error & ~lost_by_rounding)
