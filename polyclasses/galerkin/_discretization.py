"""Composite quadrature rules for a probability measure that is given by its density.

The support is divided into intervals, called panels, which double in width from the
median outwards and are bisected where the density is not smooth. Each panel then gets
a Gauss-Legendre rule. An array of n panels has shape (2, n), with the lower edges in
row 0 and the upper edges in row 1. A panel's "mass" is its probability.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre

from .._numbers.fields import DOUBLE, Array
from .._typing import ArrayLike, Value

#: The panels extend to at most 2**330 (about 1e99) interquartile ranges from the
#: median. The square of that distance does not overflow.
_MAX_DOUBLINGS = 330

#: Densities and weights below this count as zero, because they are close to underflow.
SMALLEST_WEIGHT = 1e-300

#: Orthogonal polynomials oscillate fastest near a finite end of the support, so the
#: panels halve in width this many times towards such an end.
_END_HALVINGS = 10

#: The density's smoothness on a panel is tested with its Chebyshev interpolant of this
#: degree.
_TRIAL_DEGREE = 24

#: The interpolation points include the ends, so that no jump can hide between panels.
_TRIAL_POINTS = chebyshev.chebpts2(_TRIAL_DEGREE + 1)

#: A row of values at those points, times this matrix, gives Chebyshev coefficients.
_VALUES_TO_CHEBYSHEV = np.linalg.inv(
    chebyshev.chebvander(_TRIAL_POINTS, _TRIAL_DEGREE)
).T

#: The Clenshaw-Curtis weights of those points, which sum to 1.
_TRIAL_WEIGHTS = _VALUES_TO_CHEBYSHEV[:, ::2] @ (
    1 / (1 - np.arange(0, _TRIAL_DEGREE + 1, 2) ** 2)
)

#: The density is smooth on a panel if its last Chebyshev coefficients amount to less
#: than this much probability. That leaves room for rounding errors in the density.
_ABSOLUTE_ERROR = 1e-15

#: This fraction of the panel's own probability is added to that tolerance.
_RELATIVE_ERROR = 1e-13

#: Bisection stops at this width, relative to the larger of the spread and the panel's
#: distance from 0, because rounding would merge the nodes of a narrower panel.
_MIN_PANEL_WIDTH = 2.0**-44

#: A noisy density never looks smooth, so bisection stops at this many panels. That is
#: enough to resolve about 200 jumps.
_MAX_PANELS = 10_000

#: An error in a panel's probability below this would not affect the results. If the
#: error may be larger, the probability is taken from the cdf and not from the density.
_NEGLIGIBLE_MASS = 1e-13

#: If the total probability is further than this from 1, the panels' quadrature errors
#: cannot explain the difference, and a feature of the density has been missed.
_MAX_MISSING_MASS = 1e-11

#: Up to this many times order**2 consecutive integers are summed term by term. On a
#: longer run, Gauss nodes that are rounded to integers still have positive weights.
_MAX_TERMWISE_FACTOR = 2


class Measure(NamedTuple):
    """A univariate probability distribution, independent of SciPy's classes.

    It holds the support and the density, cdf and quantile functions, from which
    quadrature rules for the distribution are built.
    """

    #: The name of the distribution in messages.
    name: str
    #: The lower and upper ends, which may be infinite.
    support: tuple[float, float]
    #: The pdf, or for a discrete measure the probability of each integer.
    density: Callable[[ArrayLike], Value]
    cdf: Callable[[ArrayLike], Value]
    quantile: Callable[[ArrayLike], Value]
    #: True for a distribution on the integers, or on the points in `atoms`.
    discrete: bool
    #: The points and their probabilities, if the measure was given as a list of them.
    atoms: tuple[Array, Array] | None = None
    #: Points at which the density is known to jump, such as a histogram's bin edges.
    breaks: Array | tuple[()] = ()


class Discretization:
    """A division of a distribution's support into intervals, for composite quadrature.

    The intervals are called panels, and `rule` makes a quadrature rule of any order
    from them. `centre` is the median, and `spread` is the interquartile range, or 1 if
    that is 0.
    """

    def __init__(self, measure: Measure) -> None:
        self._measure = measure
        first, centre, third = measure.quantile(np.array([0.25, 0.5, 0.75]))
        self.centre, self.spread = float(centre), float(third - first) or 1.0
        if not np.isfinite([self.centre, self.spread]).all():
            raise ValueError(
                f"{measure.name} has no finite quartiles. Check its parameters"
            )
        #: The relative error in results that is caused by rounding the nodes.
        self.rounding = DOUBLE.eps * abs(self.centre) / self.spread
        if measure.atoms is None:
            edges = self._initial_edges()
            self._panels = np.array([edges[:-1], edges[1:]])
        if not measure.discrete:
            self._panels, self._cdf_masses, total = self._refine_panels(
                self._panels, use_cdf=False
            )
            if abs(total - 1) > _MAX_MISSING_MASS + self.rounding:
                # A narrow peak may be hidden between the nodes. The cdf shows it.
                panels, masses, total = self._refine_panels(self._panels, use_cdf=True)
                if panels.shape[1] < _MAX_PANELS / 2:
                    self._panels, self._cdf_masses = panels, masses

    def _density(self, x: Array) -> Array:
        """Return the density at `x`, or 0 where it is not finite or nearly underflows.

        Many of SciPy's formulas fail far out in a tail.
        """
        values = np.asarray(self._measure.density(x.ravel()), float).reshape(x.shape)
        return np.where(np.isfinite(values) & (values > SMALLEST_WEIGHT), values, 0)

    def _initial_edges(self) -> Array:
        """Return the ascending edges of the first quadrature intervals (panels).

        The panels double in width away from the median, and halve towards a finite end
        of the support. For a discrete measure the edges are integers. For a continuous
        one, `_refine_panels` then bisects the panels where necessary.
        """
        measure = self._measure
        low, high = map(float, measure.support)
        edges = [np.array([self.centre, *measure.breaks])]
        for sign, end in (-1, low), (1, high):
            doublings = 2.0 ** np.arange(-1, _MAX_DOUBLINGS)
            side = self.centre + sign * self.spread * doublings
            side = np.round(side) if measure.discrete else side
            side = side[(low < side) & (side < high)]
            if np.isfinite(end):
                halvings = 2.0 ** -np.arange(1, _END_HALVINGS + 1)
                side = np.concatenate([side, end + (self.centre - end) * halvings])
                # A panel of integers excludes its upper edge, so that edge is end + 1.
                edges.append(np.append(side, end + (measure.discrete and sign > 0)))
            else:
                edges.append(self._truncated_tail(side))
        joined = np.concatenate(edges)
        return np.unique(np.round(joined) if measure.discrete else joined)

    def _truncated_tail(self, edges: Array) -> Array:
        """Return `edges` up to and including the first at which the density is 0.

        `edges` are points that run from the median out into one tail. A point in a gap
        of a continuous distribution's support does not end the list, if the cdf shows
        more probability beyond it. If the density is never 0, return all the points.
        """
        for count, edge in enumerate(edges, 1):
            if not self._density(np.array([edge])).any():
                # Avoid a discrete cdf, for which SciPy may list every integer up to
                # the edge.
                below = 0 if self._measure.discrete else self._measure.cdf(edge)
                if not _NEGLIGIBLE_MASS < below < 1 - _NEGLIGIBLE_MASS:
                    return edges[:count]
        return edges

    def _refine_panels(
        self, panels: Array, use_cdf: bool
    ) -> tuple[Array, Array, float]:
        """Bisect intervals until the density is smooth on each.

        `panels` has shape (2, n), and holds the lower and upper edges of n intervals.
        With `use_cdf`, also bisect where the integral of the density disagrees with the
        cdf. Bisection stops at a minimum width and at a maximum number of intervals.

        Return the new panels in the same layout, an array with one element for each,
        and their total probability. An element of that array is NaN if quadrature is
        accurate on the panel, and is otherwise the panel's probability from the cdf.
        Such panels lie at a singularity of the density, or so near one that rounding
        the nodes matters. They are narrow, so it is enough to get their probability
        right.
        """
        done, masses, total, count = [], [], 0.0, panels.shape[1]
        while panels.size:
            low, high = panels
            width, position = high - low, np.abs(panels).max(axis=0)
            # Sample the density, staying just inside the edges in case it jumps there.
            x = _map_to_panels(panels, _TRIAL_POINTS)
            x[:, 0], x[:, -1] = np.nextafter(low, high), np.nextafter(high, low)
            values = self._density(x)
            mass = values @ _TRIAL_WEIGHTS * width
            # Estimate the errors in that mass, from truncation and from rounded nodes.
            last_coefficients = values @ _VALUES_TO_CHEBYSHEV[:, -3:]
            error = np.abs(last_coefficients).max(axis=1) * width
            rounding = DOUBLE.eps * position * np.ptp(values, axis=1)
            split = error > _ABSOLUTE_ERROR + _RELATIVE_ERROR * mass + rounding
            if use_cdf:
                discrepancy = np.abs(mass - self._mass_from_cdf(panels))
                split |= discrepancy > _NEGLIGIBLE_MASS + rounding
            # An inaccurate panel that is not split takes its mass from the cdf.
            needs_cdf = np.where(split, error, rounding) > _NEGLIGIBLE_MASS
            split &= width > _MIN_PANEL_WIDTH * np.maximum(position, self.spread)
            count += int(split.sum())
            if count > _MAX_PANELS:
                split[:] = needs_cdf[:] = False
            if (needs_cdf := needs_cdf & ~split).any():
                mass[needs_cdf] = self._mass_from_cdf(panels[:, needs_cdf])
            done.append(panels[:, ~split])
            masses.append(np.where(needs_cdf, mass, np.nan)[~split])
            total += mass[~split].sum()
            low, high = panels[:, split]
            middle = low + (high - low) / 2
            panels = np.hstack([[low, middle], [middle, high]])
        return np.hstack(done), np.concatenate(masses), total

    def _mass_from_cdf(self, panels: Array) -> Array:
        """Return each interval's probability, ``cdf(panels[1]) - cdf(panels[0])``."""
        return self._measure.cdf(panels[1]) - self._measure.cdf(panels[0])

    def rule(self, order: int) -> tuple[Array, Array]:
        """Return the nodes and weights of a quadrature rule for the measure.

        The rule is composite, with `order` nodes on each interval (panel) of the
        support. For a discrete measure, a short run of integers or an explicit list of
        points is used in full. Nodes whose weights nearly underflow are dropped. The
        nodes are distinct and ascending, and the weights include the density, so they
        sum to about 1.
        """
        if self._measure.atoms is not None:
            x, weights = self._measure.atoms
        elif self._measure.discrete:
            runs = [_summation_rule(low, high, order) for low, high in self._panels.T]
            x, weights = np.hstack(runs)
            weights = weights * self._density(x)
        else:
            nodes, weights = legendre.leggauss(order)
            x = _map_to_panels(self._panels, nodes)
            weights = np.diff(self._panels.T) / 2 * weights * self._density(x)
            # Rescale the weights of the panels whose mass comes from the cdf.
            sums = weights.sum(axis=1)
            known = np.isfinite(self._cdf_masses) & (sums > 0)
            weights[known] *= (self._cdf_masses / sums)[known, None]
        kept = weights > SMALLEST_WEIGHT
        points, merged_index = np.unique(x[kept], return_inverse=True)
        return points, np.bincount(merged_index, weights[kept])


def _map_to_panels(panels: Array, standard: Array) -> Array:
    """Map the points `standard` linearly from [-1, 1] to each of n intervals.

    `panels` has shape (2, n), and holds the lower and upper edges. The result has shape
    ``(n, len(standard))``.
    """
    low, high = panels[:, :, None]
    return low + (high - low) * ((standard + 1) / 2)


def _summation_rule(low: float, high: float, order: int) -> Array:
    """Return a rule for summing a smooth function over the integers low <= x < high.

    The result has two rows: the nodes, which are integers, and their weights. A run of
    at most ``2 * order**2`` integers uses each of them with weight 1. A longer run uses
    `order` Gauss-Legendre nodes rounded to integers, with weights that sum polynomials
    of degree below `order` exactly.
    """
    count = high - low
    if count <= _MAX_TERMWISE_FACTOR * order**2:
        return np.array([np.arange(low, high), np.ones(int(count))])
    middle = low + (count - 1) / 2
    x = np.round(middle + count / 2 * legendre.leggauss(order)[0])
    t, k = (x - middle) / (count / 2), np.arange(order)
    # Evaluate the Gram polynomials at the nodes by their three-term recurrence.
    off_diagonal = k * np.sqrt((1 - (k / count) ** 2) / np.abs(4 * k**2 - 1))
    gram = [np.zeros(order), np.ones(order)]
    for j in range(1, order):
        gram.append((t * gram[-1] - off_diagonal[j - 1] * gram[-2]) / off_diagonal[j])
    # By orthogonality, every Gram polynomial except the constant sums to zero.
    exact_sums = count * (k == 0)
    return np.array([x, np.linalg.solve(gram[1:], exact_sums)])
