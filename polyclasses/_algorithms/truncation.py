"""Lowering the degree on request: to a given one, or within a tolerance."""

import numpy as np

from .._bases.series import Series
from .._numbers.fields import Ball, Scalar
from .accuracy import warn_if_lost
from .measured import ValuesWithSizes


def truncate(p: Series, degree: int) -> Series:
    """To at most that degree."""
    if degree >= p.degree:
        return p
    result = p.basis.truncate(p, degree)
    if not result.basis.converts_accurately(p, degree):
        warn_if_lost(result, _as_projection, p, result)
    return result


def _as_projection(given: ValuesWithSizes, nearest: ValuesWithSizes) -> ValuesWithSizes:
    """A projection is an integral, so rounding anywhere moves it everywhere."""
    sizes = given.sizes + np.abs(nearest.values).mean(axis=0)
    return ValuesWithSizes(nearest.values, sizes, given.eps)


def trim(p: Series, tolerance: Scalar) -> Series:
    if not tolerance:
        return p.basis.reduce_degree(p, "numerical")
    if isinstance(p.field, Ball):
        raise TypeError(
            "only exact zeros are dropped from balls, so tol must be 0. To use "
            "midpoints, pass [float(c.mid()) for c in p.coef]"
        )
    return p.basis.trim(p, tolerance)


def for_interval(p: Series, a: float, b: float) -> Series:
    """Off its domain, a lifted polynomial would be lost in its own rounding."""
    return (
        p
        if p.basis.frame.contains(min(a, b), max(a, b))
        else p.basis.reduce_degree(p, "elevation")
    )
