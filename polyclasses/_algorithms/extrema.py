"""The least and the greatest value on an interval: at an end, or at a breakpoint."""

import numpy as np

from .._bases.accurate_values import accurate_values_with_sizes
from .._bases.series import Series
from .._numbers.fields import EPS, Array
from .._precision import warning_threshold
from .._warnings import warn
from .breakpoints import breakpoints
from .evaluation import evaluate
from .roots import IN_DOUBLES, is_rounded_by_doubles
from .truncation import for_interval


def extrema(p: Series, a: float, b: float) -> list[Array]:
    """Where each entry is least in [a, b] and its value, then where it is greatest."""
    given = for_interval(p, a, b)
    p = given.in_doubles()
    inner = breakpoints(p, a, b, with_roots=False).real
    ends = np.broadcast_to([[a], [b]], (2, p.coef.shape[1]))
    x = np.concatenate([ends, np.fmax(np.fmin(inner, b), a)])
    values = evaluate(p, x)
    values[:, np.isnan(p.coef).any(axis=0)] = np.nan
    if is_rounded_by_doubles(given):
        errors = EPS * accurate_values_with_sizes(p, x)[1].max(axis=0)
        if (errors > warning_threshold(EPS) * np.abs(values).max(axis=0)).any():
            warn(IN_DOUBLES)
    results = []
    for value in values.min(axis=0), values.max(axis=0):
        # The first place, on a tie
        results += [np.fmin.reduce(np.where(values == value, x, np.nan)), value]
    return results
