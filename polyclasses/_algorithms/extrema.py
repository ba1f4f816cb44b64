"""The minimum and the maximum on an interval, from the ends and the critical points."""

import numpy as np

from .._bases.accurate_values import accurate_values_with_sizes
from .._bases.series import Series
from .._numbers.fields import EPS, Array
from .._precision import warning_threshold
from .._warnings import warn
from .breakpoints import breakpoints
from .evaluation import evaluate
from .roots import DOUBLE_PRECISION_WARNING, is_rounded_by_doubles
from .truncation import for_interval


def extrema(p: Series, a: float, b: float) -> list[Array]:
    """Return [x at min, min, x at max, max] of the real series `p` on [a, b].

    Each item has one double per component. If several points tie, x is the leftmost.
    """
    given = for_interval(p, a, b)
    p = given.in_doubles()
    critical_points = breakpoints(p, a, b, with_roots=False).real
    ends = np.broadcast_to([[a], [b]], (2, p.coef.shape[1]))
    # Clip to the interval. fmin also replaces the NaN padding by b.
    x = np.concatenate([ends, np.fmax(np.fmin(critical_points, b), a)])
    values = evaluate(p, x)
    values[:, np.isnan(p.coef).any(axis=0)] = np.nan
    if is_rounded_by_doubles(given):
        _, sizes = accurate_values_with_sizes(p, x)
        errors = EPS * sizes.max(axis=0)
        if (errors > warning_threshold(EPS) * np.abs(values).max(axis=0)).any():
            warn(DOUBLE_PRECISION_WARNING)
    results = []
    for value in values.min(axis=0), values.max(axis=0):
        # If several points tie, take the leftmost.
        results += [np.fmin.reduce(np.where(values == value, x, np.nan)), value]
    return results
