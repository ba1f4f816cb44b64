"""Degree reduction at the user's request: to a given degree, or within a tolerance."""

import numpy as np

from .._bases.series import Series
from .._numbers.fields import Ball, Scalar
from .accuracy import warn_if_lost
from .error_propagation import ValuesWithSizes


def truncate(p: Series, degree: int) -> Series:
    """Return an approximation of `p` whose degree is at most `degree`.

    A degree-graded basis drops the higher terms, and other bases give the least-squares
    approximation on the domain. A warning is issued if the basis cannot represent the
    result accurately.
    """
    if degree >= p.degree:
        return p
    result = p.basis.truncate(p, degree)
    if not result.basis.converts_accurately(p, degree):
        warn_if_lost(result, _projection_reference, p, result)
    return result


def _projection_reference(
    original: ValuesWithSizes, approximation: ValuesWithSizes
) -> ValuesWithSizes:
    """Return the values of `approximation`, with the rounding error to expect in them.

    `original` holds the values of a series at sample points, and `approximation` those
    of its least-squares approximation of lower degree. The error scale `sizes` of the
    result is that of `original` plus the mean absolute value of `approximation`,
    because a projection spreads rounding errors over the whole domain. Comparing the
    approximation with this result tests only its conditioning, not its distance from
    the series.
    """
    sizes = original.sizes + np.abs(approximation.values).mean(axis=0)
    return ValuesWithSizes(approximation.values, sizes, original.eps)


def trim(p: Series, tolerance: Scalar) -> Series:
    """Return `p` at the lowest degree that the absolute `tolerance` allows.

    The tolerance bounds each dropped coefficient in a degree-graded basis, and the
    change in the values on the domain in other bases. A tolerance of 0 gives the
    numerical degree: only trailing zeros, or degrees that are rounding error in a
    Bernstein or Lagrange basis, are dropped.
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
