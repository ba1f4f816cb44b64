"""The accuracy warning for a multivariate result.

Each univariate step along an axis follows the accuracy rule, but its warnings are not
the right ones for the whole polynomial. A step may warn about a row of coefficients
that is negligible in the whole, and losses that are harmless in each step may add up.
Callers therefore suppress the warnings of the steps, and call `warn_if_inaccurate` to
compare the final result with its operands on a grid.
"""

from collections.abc import Sequence

import numpy as np

from .._algorithms.accuracy import Formula, can_check, check_points
from .._algorithms.error_propagation import ValuesWithSizes
from .._kernels import error_summary
from .._numbers.arrays import any_nonzero, chunks, max_with_neighbours
from .._numbers.fields import DOUBLE, Array
from .._precision import warning_threshold
from .._warnings import warn
from .tensor import Tensor

# The grid of the check has at most about this many points. The more variables there
# are, the fewer points each gets.
_MAX_GRID_POINTS = 2**15


def warn_if_inaccurate(
    result: Tensor, formula: Formula, *operands: Tensor, on_operands: bool = True
) -> None:
    """Issue an `AccuracyWarning` if `result` has lost too many digits.

    `result` was computed as ``formula(*operands)``, where `formula` is a function such
    as ``operator.mul``. On a grid of points, the values of `result` are compared with
    `formula` applied to the values of the `operands`. The grid covers the domain of
    `result`, and with `on_operands` also the domains of the operands.

    Nothing is checked for exact coefficients, for domains that are not real, or if the
    change of basis is known to be well conditioned in every variable.
    """
    variable_count = len(result.bases)
    probe_grid, special_grid, message = [], [], None
    for axis, basis in enumerate(result.bases):
        series = [p.along(axis) for p in (result, *operands)]
        if not can_check(*series):
            return
        if not all(basis.converts_accurately(p, series[0].degree) for p in series[1:]):
            message = basis.accuracy_warning
        x, probes = check_points(on_operands, *[(p.basis, p.degree) for p in series])
        probe_grid.append(_subsample(x[:probes, 0], variable_count))
        special_grid.append(_subsample(np.sort(x[probes:, 0]), variable_count))
    if message is None:
        return
    # The components are checked a few at a time, to limit the memory.
    for part in chunks(result.coef.shape[-1], _MAX_GRID_POINTS // 16):
        batch = [p.with_coef(p.coef[..., part]) for p in (result, *operands)]
        if _has_lost_digits(formula, batch[0], batch[1:], probe_grid, special_grid):
            warn(message)
            return


def _subsample(x: Array, variable_count: int) -> Array:
    """Return evenly spaced elements of the vector `x`, including the first and last.

    The result is one axis of a grid in `variable_count` variables. It keeps as many
    points as allow that grid at most `_MAX_GRID_POINTS` (2**15) points, but is never
    cut to fewer than 2.
    """
    max_per_axis = max(int(_MAX_GRID_POINTS ** (1 / variable_count)), 2)
    indices = np.linspace(0, len(x) - 1, min(len(x), max_per_axis))
    return x[indices.round().astype(int)]


@np.errstate(all="ignore")
def _has_lost_digits(
    formula: Formula,
    result: Tensor,
    operands: list[Tensor],
    probe_grid: list[Array],
    special_grid: list[Array],
) -> bool:
    """Return True if any component of `result` has too few correct digits.

    The values of `result` are compared with `formula`, such as ``operator.mul``,
    applied to the values of the `operands`. Too few means a relative error above
    `warning_threshold` (1e-6 for doubles) that the rounding of the operands does not
    explain.

    Each grid is a list with a vector of points for each variable. Errors are measured
    on `probe_grid`, relative to the nearby values. If the operands' terms all vanish at
    a point of `special_grid`, such as a corner, errors are relative to the largest
    value instead.
    """
    eps, tables = float(result.eps), []
    for grid in probe_grid, special_grid:
        reference = formula(*[grid_values_with_sizes(p, grid) for p in operands])
        computed = grid_values_with_sizes(result, grid)
        # A value near a zero has no relative accuracy, so an error is compared with the
        # largest value nearby. The kernel looks for neighbours along one axis only.
        scale = np.abs(reference.values)
        for axis in range(len(grid)):
            scale = max_with_neighbours(scale.swapaxes(0, axis)).swapaxes(0, axis)
        # The kernel takes exact and computed values. Passing `scale` and `scale` plus
        # the error in their place gives it both the right scale and the right error.
        scale_with_error = scale + np.abs(computed.values - reference.values)
        inputs = scale, reference.sizes, scale_with_error, computed.sizes
        tables.append(np.reshape(inputs, (4, -1, scale.shape[-1])))
    samples, probe_count = np.concatenate(tables, axis=1), tables[0].shape[1]
    settings = eps, warning_threshold(eps), probe_count
    summary = error_summary.summarize_errors.run(4, *samples, *settings)
    return any_nonzero(summary[error_summary.LOST])


def grid_values_with_sizes(p: Tensor, grid: Sequence[Array]) -> ValuesWithSizes:
    """Return the values of `p` on a grid, and the sums of its terms' absolute values.

    `grid` has a vector of points for each variable. The attributes `values` and `sizes`
    of the result are computed in plain doubles. Both have the shape (len(grid[0]),
    len(grid[1]), ..., components).
    """
    values = DOUBLE.array(p.coef)
    sizes = np.abs(values)
    # Each step sums over the first axis, and appends an axis for the points.
    for basis, degree, x in zip(p.bases, p.degrees, grid, strict=True):
        vandermonde = basis.vandermonde(x, degree)
        values = np.tensordot(values, vandermonde, (0, 0))
        sizes = np.tensordot(sizes, np.abs(vandermonde), (0, 0))
    return ValuesWithSizes(
        np.moveaxis(values, 0, -1), np.moveaxis(sizes, 0, -1), float(p.eps)
    )
