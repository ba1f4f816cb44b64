"""The orthonormal polynomials of a distribution that has no classical family."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from .._limits import check_matrix
from .._numbers.fields import Array
from .._warnings import warn
from ..recurrences._gauss import lanczos
from ._discretization import Discretization, Measure
from ._variables import Variable

#: The recurrence coefficients from two quadrature rules must agree to this relative
#: tolerance. Those of the finer rule are kept, and are then accurate to 1e-10.
_AGREEMENT_TOLERANCE = 3e-11

#: A distribution is rejected if its total probability is further than this from 1,
#: because fewer than six digits of the results would be correct.
_MAX_MASS_ERROR = 1e-6

#: A `Variable` does not keep its distribution, so its Jacobi matrix cannot be extended
#: later. At least this many rows are computed, to allow for large rules in `project`.
_MIN_ROWS = 100

#: A discrete variable with up to this many values gets its complete Jacobi matrix,
#: which takes about a tenth of a second.
_MAX_VALUES_FOR_FULL_TABLE = 400

#: The number of Gauss nodes on each panel, per row of the Jacobi matrix, for successive
#: rules. The first two usually agree, and the others are tried if they do not.
_NODES_PER_ROW = (0.24, 0.32, 0.48, 0.72)

#: If a tail is truncated at the probability p, the coarser of two rules is truncated
#: sooner, at p to this power. The two rules then disagree about any moment that is
#: infinite, or that depends on the missing part of the tail.
_TAIL_EXPONENT = 0.9

#: That extra truncation drops at most this much probability. A density that stops while
#: its tail is larger than this has really ended, and has not underflowed.
_MAX_DROPPED_TAIL = 1e-30

#: A rule whose outermost weight is below this may have lost further nodes to underflow.
_UNDERFLOW_WEIGHT = 1e-250

#: Warning filters are global, so two threads must not replace them at the same time.
_WARNING_FILTER_LOCK = threading.RLock()


@contextmanager
def _suppressed_warnings() -> Iterator[None]:
    """Suppress the warnings that SciPy's densities give far out in their tails."""
    with _WARNING_FILTER_LOCK, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", module=r"scipy|numpy|polyclasses")
        yield


def variable_from_measure(measure: Measure, degree: int) -> Variable:
    """Compute the orthonormal polynomials of a distribution from its density.

    The result is a `Variable`, which holds their recurrence coefficients, and the
    location and scale of the variable to which they apply. It has polynomials at least
    up to ``max(degree, 1)``, unless the distribution takes too few values, in which
    case it has all that exist. Raise ValueError if the moments that this degree needs
    are infinite or cannot be computed accurately. Warn if the density's integral is not
    1 to about ten digits.

    This is the multiple-component discretisation method: the Lanczos process is applied
    to composite quadrature rules of increasing order, and the coefficients on which two
    successive rules agree are kept (Gautschi, Orthogonal Polynomials: Computation and
    Approximation, 2004).
    """
    degree = max(degree, 1)
    rows = max(_MIN_ROWS, 2 * degree + 1, _value_count_if_small(measure))
    with _suppressed_warnings():
        grid = Discretization(measure)
        rules = (grid.rule(round(ratio * rows)) for ratio in _NODES_PER_ROW)
        coarse, best, points = next(rules), np.zeros(0), np.zeros(0)
        total = coarse[1].sum()
        if not abs(total - 1) < _MAX_MASS_ERROR:
            raise ValueError(
                f"the probabilities of {measure.name} add up to {total:.7g}, not 1: "
                "its density or its cdf is wrong, or its tails are too heavy to have "
                "moments"
            )
        target = _AGREEMENT_TOLERANCE + grid.rounding
        tolerance = max(target, abs(total - 1))
        for fine in rules:
            entries = _jacobi_entries(grid, *fine, rows)
            shortened = _without_tails(measure, *coarse)
            coarse_entries = _jacobi_entries(grid, *shortened, rows)
            count = _count_agreeing(entries, coarse_entries, tolerance)
            if count <= len(best):
                break
            coarse, best, points = fine, entries[:count], fine[0]
            if count == len(entries):
                break
    # Entry k along the band depends on the moments up to order k + 1, so this is the
    # highest order of moment that was determined. `reason` explains why the table ends.
    order = len(best)
    if is_complete := order == 2 * len(points) - 1:
        best = np.append(best, 0.0)
        reason = (
            f"{measure.name} has no polynomial of degree {len(points)}, since the "
            "degree must be below the number of values that a variable takes"
        )
    elif order == 2 * rows - 1:
        reason = (
            f"the recurrence of {measure.name} was computed to degree {rows - 1}, and "
            "this operation needs a higher degree. Use a basis of higher degree p, for "
            "which the recurrence is computed to degree 2p"
        )
    else:
        reason = (
            f"{measure.name} has no finite moment of order {order + 1}, or that moment "
            "cannot be computed to ten digits from its density. A basis of degree p "
            "needs the moments up to order 2p, and project and solve need at least "
            "order 2p + 1. Lower the degree, or truncate the distribution"
        )
    if order < (2 if is_complete else 2 * degree):
        raise ValueError(reason)
    if tolerance > target:
        warn(
            f"the probabilities of {measure.name} add up to 1 only within "
            f"{tolerance:.0e}, so its polynomials are no more accurate than that. "
            "For ten digits, give a distribution with a more accurate density"
        )
    table = tuple(best[::2].tolist()), tuple(best[1::2].tolist()), reason
    values = tuple(map(float, points)) if is_complete else ()
    return Variable(table, grid.centre, grid.spread, values=values)


def _value_count_if_small(measure: Measure) -> int:
    """Return the number of values of a discrete measure that has at most 400, or 0."""
    low, high = measure.support
    count = high - low + 1 if measure.atoms is None else len(measure.atoms[0])
    return int(count) if measure.discrete and count <= _MAX_VALUES_FOR_FULL_TABLE else 0


def _jacobi_entries(grid: Discretization, x: Array, weights: Array, rows: int) -> Array:
    """Return the Jacobi matrix of the quadrature rule (x, weights), along its band.

    The 1-D result alternates between diagonal and off-diagonal entries, and starts and
    ends on the diagonal. It covers `rows` rows, or fewer if the rule has too few
    distinct points. The matrix is that of the variable
    ``(x - grid.centre) / grid.spread``, which is x standardised by the median and the
    interquartile range of the distribution. `grid` has no other use.
    """
    rows = min(rows, len(x))
    check_matrix(rows, len(x), what="a discretized measure")
    entries = np.empty(max(2 * rows - 1, 0))
    if rows:
        t = (x - grid.centre) / grid.spread
        try:
            entries[::2], entries[1::2] = lanczos(t, weights / weights.sum(), rows)
        except ValueError:
            # If the mean is huge compared with the spread, rounding merges some of the
            # points. A smaller matrix may still be computable.
            return _jacobi_entries(grid, x, weights, rows // 2)
    return entries


def _without_tails(measure: Measure, x: Array, weights: Array) -> tuple[Array, Array]:
    """Return the nodes and weights of a quadrature rule, without the outermost ones.

    (x, weights) is a rule for `measure`, with ascending nodes. Nodes are dropped only
    on a side where the rule stops short of the end of the support, and they have a
    total probability of at most 1e-30. Results that change because of this depend on
    the missing part of the tail, and so cannot be trusted.
    """
    kept = np.ones(len(x), bool)
    may_be_truncated = len(x) and measure.atoms is None
    for step, end in zip((1, -1), measure.support, strict=True):
        # The cumulative probability, counted from this end of the support.
        tail = np.cumsum(weights[::step])
        if may_be_truncated and _is_truncated(x[::step][0], tail[0], end):
            kept[::step] &= tail > min(tail[0] ** _TAIL_EXPONENT, _MAX_DROPPED_TAIL)
    return x[kept], weights[kept]


def _is_truncated(outermost: float, weight: float, end: float) -> bool:
    """Return True if a quadrature rule omits part of the tail towards `end`.

    That is so if this end of the support is infinite, or if the rule's `outermost` node
    falls short of it and has a `weight` near underflow.
    """
    return bool(np.isinf(end) or outermost != end and weight < _UNDERFLOW_WEIGHT)


def _count_agreeing(entries: Array, coarse_entries: Array, tolerance: float) -> int:
    """Return how many leading entries of two approximate Jacobi matrices agree.

    Each array alternates between diagonal and off-diagonal entries, starting on the
    diagonal. The `tolerance` is relative. A diagonal entry may be zero, so its scale
    also includes the off-diagonal entry before it, or 1 for the first.
    """
    count = min(len(entries), len(coarse_entries))
    scales = np.abs(entries[:count])
    is_diagonal = np.arange(count) % 2 == 0
    scales += np.append(1, scales[:-1]) * is_diagonal
    close = np.abs(entries[:count] - coarse_entries[:count]) <= tolerance * scales
    return int(np.argmin(np.append(close, False)))
