"""How rounding errors behave in a basis, and where to look for them.

Each basis describes itself with a `Conditioning` record. The functions here derive from
that record what the accuracy check, evaluation and root finding need to know.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._numbers.fields import DOUBLE, Array
from ..recurrences._interface import coefficient_table
from ..recurrences._recurrence import Recurrence
from .chebyshev import first_kind_points
from .series import Series

if TYPE_CHECKING:
    from .basis import Basis

# The probe points on [-1, 1] that every basis has
_PROBES = first_kind_points(24)

# Given nodes add probes in about this many evenly chosen gaps between nodes, and in a
# quarter as many of the widest gaps.
_PROBED_GAPS = 48

# About this many Lagrange nodes count as special points.
_SPECIAL_NODES = 64

# A Lagrange value of zero is treated as this fraction of the smallest nonzero value,
# which makes it as good as exact.
_ZERO_FRACTION = 1e-100


class Conditioning(NamedTuple):
    """The properties of a basis that determine how its rounding errors behave.

    For example, they say whether the basis is well conditioned, and whether its
    coefficients are values at nodes. Algorithms read them to choose tolerances, and to
    decide whether a result needs extra precision.
    """

    #: No polynomial is much smaller on the domain than its coefficients. This holds for
    #: the Chebyshev basis, and for Lagrange nodes with a small Lebesgue constant.
    well_conditioned: bool = False

    #: Provided that the basis is `stable`, the terms of a series on the domain are
    #: never much larger than its largest value, although the coefficients may be. This
    #: holds for a Newton basis.
    bounded_terms: bool = False

    #: The first and last coefficients are the values at the ends, and are meaningful to
    #: their last digit however small they are. This holds for the Bernstein basis.
    exact_ends: bool = False

    #: The coefficients are the values at the `interpolation_nodes`, as for Lagrange.
    coefficients_are_values: bool = False

    #: The three-term recurrence of the basis, if it is not known to be stable.
    unstable_recurrence: Recurrence | None = None


NO_GUARANTEES = Conditioning()
WELL_CONDITIONED = Conditioning(well_conditioned=True)


def probe_points(basis: "Basis") -> Array:
    """Return an ascending vector of points x at which to measure a result's error.

    They are 24 Chebyshev points of the domain of `basis`. If the user gave nodes, the
    midpoints of up to about 60 gaps between them are added, including the widest gaps.
    """
    low, high = map(float, basis.frame.interval)
    points = _PROBES * (high / 2 - low / 2) + (low / 2 + high / 2)
    if basis.nodes is None:
        return points
    nodes = np.unique(DOUBLE.array(basis.nodes.points))
    gaps = np.diff(nodes)
    evenly_chosen = np.arange(0, len(gaps), len(gaps) // _PROBED_GAPS + 1)
    widest = np.argsort(gaps)[-_PROBED_GAPS // 4 :]
    chosen = np.union1d(evenly_chosen, widest)
    return np.union1d(points, nodes[chosen] + gaps[chosen] / 2)


def special_points(basis: "Basis", degree: int) -> list[float]:
    """Return the points x at which the terms of a series may be unusually small.

    They are the two ends of the domain of `basis`, and the point of the domain that
    maps nearest to 0 in the window. A Lagrange basis adds up to about 64 of its nodes
    for `degree`. A small absolute error is easiest to detect at these points.
    """
    low, high = map(float, basis.frame.interval)
    origin = basis.frame.from_window(0.0, DOUBLE)
    points = [low, high, min(max(origin, low), high)]
    if basis.conditioning.coefficients_are_values:
        nodes = basis.interpolation_nodes(degree)
        assert nodes is not None
        points += DOUBLE.array(nodes[:: degree // _SPECIAL_NODES + 1]).tolist()
    return points


def minimum_sizes(p: Series) -> Array | float:
    """Return a lower limit for the scale of the rounding error in the values of `p`.

    That scale is normally the sum of the absolute values of the terms of the series,
    and the result is 0.0 unless `p` is a Lagrange series. At a Lagrange node the sum
    has a single term, which understates the error, so the result is then a vector with
    one limit for each component. On nodes with a small Lebesgue constant, the limit is
    the largest absolute coefficient. On other nodes it is a tiny fraction (1e-100) of
    the smallest nonzero one, which only keeps a zero at a node from being taken as
    exact.
    """
    conditioning = p.basis.conditioning
    if not conditioning.coefficients_are_values:
        return 0.0
    sizes = np.abs(p.coef)
    largest = sizes.max(axis=0)
    if conditioning.well_conditioned:
        return largest
    return np.where(sizes > 0, sizes, largest).min(axis=0) * _ZERO_FRACTION


def unstable_points(p: Series, x: Array) -> Array:
    """Return a mask of the real points `x` where Clenshaw's algorithm may fail for `p`.

    The mask is all False up to degree 2, and unless the basis has a three-term
    recurrence that is not known to be stable. Otherwise it marks the points outside the
    interval on which the solutions of the recurrence oscillate, judging by its rows
    from ``p.degree // 2`` on. Outside that interval one solution dominates the other.
    If the basis functions are the minimal solution, as Charlier's are at the integers,
    rounding errors grow without bound.
    """
    recurrence, degree = p.basis.conditioning.unstable_recurrence, p.degree
    if recurrence is None:
        return np.zeros(x.shape, bool)
    alpha, beta, gamma = coefficient_table(recurrence, degree, DOUBLE)[
        degree // 2 : degree
    ].T
    with np.errstate(all="ignore"):
        half_width = 2 * np.sqrt(alpha * gamma)
        low = (beta - half_width).max(initial=-np.inf)
        high = (beta + half_width).min(initial=np.inf)
        t = p.basis.frame.to_window(x, DOUBLE)
    return (degree > 2) & ~((low <= t) & (t <= high))
