"""The warning of the accuracy rule, for a result in several variables.

Each step along an axis follows the rule. But its warnings are about rows that may be
negligible in the whole, and what the steps lose adds up. So they are held back, and the
whole result is compared with its operands on a grid.
"""

from collections.abc import Sequence

import numpy as np

from .._algorithms.accuracy import Formula, can_check, check_points
from .._algorithms.measured import ValuesWithSizes
from .._kernels import error_summary
from .._numbers.arrays import any_nonzero, chunks, max_with_neighbours
from .._numbers.fields import DOUBLE, Array
from .._precision import warning_threshold
from .._warnings import warn
from .tensor import Tensor

# A grid has about this many points at most, so in many variables few in each.
_POINTS = 2**15


def warn_if_lost(
    result: Tensor, formula: Formula, *operands: Tensor, on_operands: bool = True
) -> None:
    """Digits are counted on the result's box, and perhaps `on_operands`' too."""
    probes, landmarks, advice = [], [], None
    for axis, basis in enumerate(result.bases):
        series = [p.along(axis) for p in (result, *operands)]
        if not can_check(*series):
            return
        if not all(basis.converts_accurately(p, series[0].degree) for p in series[1:]):
            advice = basis.accuracy_warning
        x, count = check_points(on_operands, *[(p.basis, p.degree) for p in series])
        probes.append(_thinned(x[:count, 0], len(result.bases)))
        landmarks.append(_thinned(np.sort(x[count:, 0]), len(result.bases)))
    if advice is None:
        return
    for part in chunks(result.coef.shape[-1], _POINTS // 16):
        some = [p.with_coef(p.coef[..., part]) for p in (result, *operands)]
        if _is_lost(formula, some[0], some[1:], probes, landmarks):
            warn(advice)
            return


def _thinned(x: Array, variables: int) -> Array:
    count = min(len(x), max(int(_POINTS ** (1 / variables)), 2))
    return x[np.linspace(0, len(x) - 1, count).round().astype(int)]


@np.errstate(all="ignore")
def _is_lost(
    formula: Formula,
    result: Tensor,
    operands: list[Tensor],
    probes: list[Array],
    landmarks: list[Array],
) -> bool:
    eps, rows = float(result.eps), []
    for grid in probes, landmarks:
        exact = formula(*[measure(p, grid) for p in operands])
        found = measure(result, grid)
        sizes = np.abs(exact.values)
        for axis in range(len(grid)):
            sizes = max_with_neighbours(sizes.swapaxes(0, axis)).swapaxes(0, axis)
        moved = sizes + np.abs(found.values - exact.values)
        parts = sizes, exact.sizes, moved, found.sizes
        rows.append(np.reshape(parts, (4, -1, sizes.shape[-1])))
    settings = eps, warning_threshold(eps), rows[0].shape[1]
    verdict = error_summary.summarize_errors.run(
        4, *np.concatenate(rows, axis=1), *settings
    )
    return any_nonzero(verdict[error_summary.LOST])


def measure(p: Tensor, grid: Sequence[Array]) -> ValuesWithSizes:
    """In plain doubles, on the grid of some vectors."""
    values = DOUBLE.array(p.coef)
    sizes = np.abs(values)
    for basis, degree, x in zip(p.bases, p.degrees, grid, strict=True):
        functions = basis.vandermonde(x, degree)
        values = np.tensordot(values, functions, (0, 0))
        sizes = np.tensordot(sizes, np.abs(functions), (0, 0))
    return ValuesWithSizes(
        np.moveaxis(values, 0, -1), np.moveaxis(sizes, 0, -1), float(p.eps)
    )
