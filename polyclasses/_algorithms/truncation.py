"""Degree reduction at the user's request: to a given degree, or within a tolerance."""

import numpy as np

from .._bases.series import Series
from .._numbers.fields import Ball, Scalar
from .accuracy import warn_if_lost
from .measured import ValuesWithSizes


def truncate(p: Series, degree: int) -> Series:
    """Reduce `p` to at most `degree`, and warn if the result has few correct digits."""
    if degree >= p.degree:
        return p
    result = p.basis.truncate(p, degree)
    if not result.basis.converts_accurately(p, degree):
        warn_if_lost(result, _as_projection, p, result)
    return result


def _as_projection(given: ValuesWithSizes, nearest: ValuesWithSizes) -> ValuesWithSizes:
    """Return the reference values for checking a least-squares degree reduction.

    The values are those of `nearest`, the reduced series itself, so only its
    conditioning is checked. The sizes are those of the `given` series plus the mean
    absolute value, because a projection spreads rounding errors over the whole domain.
    """
    sizes = given.sizes + np.abs(nearest.values).mean(axis=0)
    return ValuesWithSizes(nearest.values, sizes, given.eps)


def trim(p: Series, tolerance: Scalar) -> Series:
    """Lower the degree of `p` as far as `tolerance` allows.

    A tolerance of 0 gives the numerical degree.
    """
    if not tolerance:
        return p.basis.reduce_degree(p, "numerical")
    if isinstance(p.field, Ball):
        raise TypeError(
            "tol must be 0 for python-flint balls, because only exact zeros can be "
            "dropped rigorously. To trim by their midpoints, build the polynomial "
            "from [float(c.mid()) for c in p.coef]"
        )
    return p.basis.trim(p, tolerance)


def for_interval(p: Series, a: float, b: float) -> Series:
    """Return `p`, with degree elevation undone if [a, b] extends beyond its domain.

    Outside the domain, the rounding errors of degree elevation grow until they swamp
    the values.
    """
    if p.basis.frame.contains(min(a, b), max(a, b)):
        return p
    return p.basis.reduce_degree(p, "elevation")
