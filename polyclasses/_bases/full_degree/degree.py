"""Finding the numerical degree of a Bernstein or Lagrange series.

The numerical degree is the lowest degree of a polynomial that has the same coefficients
to within rounding error. Each coefficient is taken to be accurate to its own last
digit, so a residual is measured in ulps of its own coefficient. A small coefficient is
never neglected merely because another one is large.

In both bases, the coefficients of a polynomial of degree m are themselves the values of
a polynomial of degree m, at the nodes (Lagrange) or at the integers 0, ..., n
(Bernstein). `group_by_degree` therefore works in three steps:

1. An O(n) test of the coefficient of x**n rules out most series.
2. The coefficients of the others are interpolated at more and more of those points, in
   a weighted Leja order, until the interpolant fits all the coefficients.
3. The basis builds the series of lower degree from the interpolated coefficients.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from ..._kernels import pivots, values
from ..._numbers.arrays import (
    any_nonzero,
    any_per_row,
    binary_exponent,
    fast_any,
    finite,
    is_complex,
    ldexp,
    nonzero,
    real_and_imaginary,
)
from ..._numbers.extended import as_decimals, decimal_context
from ..._numbers.fields import (
    Array,
    Field,
    Scalar,
    decimal_field,
    expand_sympy,
    field_of,
)
from ..._precision import NEGLIGIBLE_ULPS, negligible_ulps
from ..basis import Criterion
from ..series import Part, Series, group_equal_columns

# A small residual counts as rounding error if it is within this factor of the plateau
# that the residuals reach at higher degrees.
_PLATEAU_FACTOR = 8

# The limit on (degrees tried) * (coefficients) in a search for the numerical degree.
# Each unit takes a nanosecond or two, so the search stops after a few seconds.
_MAX_SEARCH_WORK = 2**31

# The same limit for the criterion "elevation". Many operations make that check in
# passing, so it stops after a few hundred microseconds.
_MAX_ELEVATION_CHECK_WORK = 2**18

# Scaled doubles count as at least this large. Their weights are the reciprocals of
# their rounding errors, and must stay finite.
_MIN_WEIGHTED_SIZE = 1e-280

# Adding this to a tolerance lets an exact zero pass a strict comparison.
_SMALLEST_DOUBLE = math.ulp(0)

# The residual drops abruptly if one more degree shrinks it by a third of the digits of
# the number type. A type with more digits than this counts as having this many.
_MAX_COUNTED_DIGITS = 48


class SupportsDegreeSearch(Protocol):
    """The methods that a basis needs for detecting and undoing degree elevation.

    The Bernstein and Lagrange bases have them. In these, the coefficients of a
    polynomial of degree m, written at any higher degree, are the values of some
    polynomial of degree m at fixed points, the abscissae.
    """

    def coefficient_abscissae(self, degree: int, field: Field) -> Array:
        """Return the points s_j at which the coefficients are polynomial values.

        If a polynomial of degree m is written in this basis at `degree`, its
        coefficient j is f(s_j), for some polynomial f of degree m. The points are the
        nodes for Lagrange, and 0, ..., `degree` for Bernstein. They have the number
        type `field`, and may be scaled by any common factor.
        """

    def leading_coefficient_weights(self, p: Series) -> Array:
        """Return w such that ``w @ p.coef`` is a multiple of the coefficient of x**n.

        Here n is ``p.degree``. Floating-point weights have absolute values that sum to
        less than 1, so that the product cannot overflow.
        """

    def interpolate_coefficients(self, p: Series, kept: Array) -> list[Part]:
        """Return `p` reduced to degree m, by matching m + 1 of its coefficients.

        `kept` has shape (m + 1, components), and holds the indices of the coefficients
        that the reduced series must reproduce when it is elevated to ``p.degree``. The
        result is a list of pairs (component indices, reduced series), because
        components may end up on different nodes.
        """

    def represent_at_degree(self, p: Series, degree: int) -> Series: ...


class _DegreeSearch(NamedTuple):
    """For each component of a series, the lowest degree that fits it to rounding error.

    It also holds the order in which the search interpolated the coefficients, and
    whether the residual dropped to rounding level in one step.
    """

    #: The numerical degrees, with shape (components,)
    degrees: Array
    #: The indices of the coefficients, in the order in which they were interpolated,
    #: with one column for each component
    order: Array
    #: Whether the residual dropped to rounding level in one step. It does so after
    #: degree elevation, but falls gradually for an interpolant of a smooth function.
    abrupt: Array


def group_by_degree(
    basis: SupportsDegreeSearch, p: Series, criterion: Criterion
) -> list[Part]:
    """Split `p` into groups of components, each reduced to its numerical degree.

    The numerical degree is the lowest that reproduces every coefficient to within its
    rounding error. Return a list of pairs (component indices, series). `basis` is the
    Bernstein or Lagrange basis of `p`.

    If `criterion` is "elevation", the search is short, and only undoes degree
    elevation. It reduces a component if the error of the fit drops to rounding level
    abruptly at one degree, but not if that error decays gradually, as it does for an
    interpolant of a smooth function. "numerical" and "negligible" reduce both.
    """
    n, only_elevation = p.degree, criterion == "elevation"
    if not p.coef.size:
        return [(p.components, p.constant(0))]
    if not (n and fast_any(may_be_lower := _may_have_lower_degree(basis, p))):
        return [(p.components, p)]

    candidate_indices = np.flatnonzero(may_be_lower)
    candidates = p.take(candidate_indices)
    if p.eps:
        max_work = _MAX_ELEVATION_CHECK_WORK if only_elevation else _MAX_SEARCH_WORK
        search = _search_rounded(basis, candidates, max_work)
    else:
        search = _search_exact(basis, candidates)
    degrees = np.where(search.abrupt | (not only_elevation), search.degrees, n)

    parts, is_unreduced = [], np.ones(p.coef.shape[1], bool)
    for group in group_equal_columns(degrees):
        if (degree := degrees[group[0]]) == n:
            continue
        kept = search.order[: degree + 1, group]
        interpolants = basis.interpolate_coefficients(candidates.take(group), kept)
        for within_group, lower in interpolants:
            members = group[within_group]  # These index `candidates`, not `p`.
            # An abrupt drop is trusted. Other results are verified by elevating them.
            accepted = search.abrupt[members] & finite(lower.coef).all(axis=0)
            if not accepted.all():
                with np.errstate(all="ignore"):
                    elevated = basis.represent_at_degree(lower, n).coef
                    original = candidates.take(members)
                    accepted |= equal_within_rounding(elevated, original)
            if accepted.any():
                components = candidate_indices[members[accepted]]
                parts.append((components, lower.take(np.flatnonzero(accepted))))
                is_unreduced[components] = False
    if is_unreduced.any():
        components = np.flatnonzero(is_unreduced)
        parts.append((components, p.take(components)))
    return parts


def equal_within_rounding(c: Array, p: Series) -> Array:
    """Return a mask of the components in which `c` equals ``p.coef`` to rounding error.

    `c` has the shape of ``p.coef``, and the mask has shape (components,). Each
    coefficient may differ by ``negligible_ulps(p.eps)`` ulps (500 for doubles) of its
    own size, or of the smaller of its two neighbours if that is larger. If ``p.eps`` is
    0, the coefficients must be exactly equal.
    """
    if not p.eps:
        return ~any_per_row(nonzero(expand_sympy(c - p.coef)).T)
    with np.errstate(all="ignore"):
        # A single coefficient may be small by chance, near a root, so each one counts
        # as at least as large as the smaller of its neighbours.
        sizes = np.abs(p.coef)
        sizes[1:-1] = np.maximum(sizes[1:-1], np.minimum(sizes[:-2], sizes[2:]))
        tolerance = sizes * p.eps * negligible_ulps(p.eps)
        return np.asarray(np.all(np.abs(c - p.coef) <= tolerance, axis=0), bool)


def _may_have_lower_degree(basis: SupportsDegreeSearch, p: Series) -> Array:
    """Return a mask of the components whose coefficient of x**p.degree may be zero.

    The test takes O(n) time, and has a generous allowance for rounding error.
    """
    c, weights = p.coef, basis.leading_coefficient_weights(p)
    if not p.eps:
        return ~nonzero(expand_sympy(np.dot(weights[None], c)))[0]
    tolerance = p.eps * (NEGLIGIBLE_ULPS + len(c) ** 2)
    if c.dtype.hasobject:
        # Comparing a NaN object can raise an error, so a column that is not finite is
        # replaced by a unit vector, which has the full degree.
        c = np.where(finite(c).all(axis=0), c, p.field.unit(len(c), 0)[:, None])
        leading, sizes = values.weighted_sum(c, weights)
        return np.asarray(np.abs(leading) <= sizes * tolerance, bool)
    # Row 0 is the leading coefficient, and row 1 the sum of its absolute terms.
    sums = np.abs(values.weighted_sum(c, weights))
    return sums[0] < sums[1] * tolerance + _SMALLEST_DOUBLE


def _search_exact(basis: SupportsDegreeSearch, p: Series) -> _DegreeSearch:
    """Find the actual degree of each component of `p`, whose coefficients are exact.

    The degree is the order of the last nonzero divided difference of the coefficients,
    taken at the nodes (Lagrange) or at 0, ..., ``p.degree`` (Bernstein). Return
    (degrees, order, abrupt), with a degree, a column and a flag for each component. The
    last two only match the floating-point search: every column of `order` is 0, ...,
    ``p.degree``, and `abrupt` is all True.
    """
    x = basis.coefficient_abscissae(p.degree, p.field)[:, None]
    differences = p.coef.copy()
    for k in range(1, len(differences)):
        steps = differences[k:] - differences[k - 1]
        differences[k:] = expand_sympy(steps / (x[k:] - x[k - 1]))
        if not any_nonzero(differences[k:]):
            break
    order = np.broadcast_to(np.arange(len(differences))[:, None], differences.shape)
    degrees = np.where(nonzero(differences), order, 0).max(axis=0)
    return _DegreeSearch(degrees, order, np.ones(len(degrees), bool))


def _search_rounded(
    basis: SupportsDegreeSearch, p: Series, max_work: int
) -> _DegreeSearch:
    """Find the lowest degree that fits each component of `p` to within rounding error.

    The coefficients are treated as data at points that `basis` supplies, and are
    interpolated one more at a time until the interpolant fits them all. Return
    (degrees, order, abrupt). For each component these hold that degree, a column of the
    coefficients' indices in the order of use, and whether the residual dropped to
    rounding level in a single step.

    `max_work` limits the search to about ``max_work / p.degree`` degrees, counting from
    0, but at least 8 are allowed. A component that none of them fits keeps
    ``p.degree``.
    """
    n, components, max_ulps = p.degree, p.components, negligible_ulps(p.eps)
    steps = min(n, max(max_work // n, 8))
    order, residuals = _interpolation_residuals(basis, p, steps)
    best = np.minimum.accumulate(residuals, axis=0)
    first_fit = (best <= max_ulps).argmax(axis=0)

    # The level of the rounding errors is the plateau that the residual reaches at a
    # somewhat higher degree. That degree must be well below n, where the residual is
    # zero. Without room for a plateau, assume n + 1 independent errors of one ulp.
    halfway_to_n = (first_fit + n) // 2
    plateau_degree = np.minimum(2 * first_fit + pivots.EXTRA_DEGREES, halfway_to_n)
    plateau_degree = np.minimum(plateau_degree, len(best) - 1)
    has_room = plateau_degree > first_fit + 1
    plateau = np.where(has_room, best[plateau_degree, components], 0)
    noise_level = np.maximum(plateau, np.sqrt(n + 1))
    fits = best <= np.minimum(_PLATEAU_FACTOR * noise_level, max_ulps)
    degrees = fits.argmax(axis=0)

    # A smooth function does not gain a third of the digits from one more degree.
    previous_residual = np.where(degrees > 0, best[degrees - 1, components], np.inf)
    abrupt_factor = max(float(p.eps), 10.0**-_MAX_COUNTED_DIGITS) ** (-1 / 3)
    abrupt = previous_residual >= noise_level * abrupt_factor
    return _DegreeSearch(np.where(fits.any(axis=0), degrees, n), order, abrupt)


def _interpolation_residuals(
    basis: SupportsDegreeSearch, p: Series, steps: int
) -> tuple[Array, Array]:
    """Interpolate up to `steps` coefficients of `p`, and return (indices, residuals).

    The coefficients are treated as data at the points ``basis.coefficient_abscissae``,
    and are added to the interpolant one at a time. Both results have shape (steps,
    components). Row k of `indices` is the index of the coefficient that is added at
    degree k. Row k of `residuals` is the largest error of that interpolant at the other
    coefficients, each in its own ulps, or infinity if the search stopped earlier. The
    work is done in twice the precision of `p`.
    """

    def eliminate(c: Array, eps: Scalar, min_size: float) -> tuple[Array, Array]:
        sizes = np.abs(c)
        # A zero is taken as exact, so it gets far more weight than any other value.
        smallest_nonzero = np.where(sizes > 0, sizes, 1).min(axis=0)
        floor = np.maximum(smallest_nonzero * eps, min_size)
        weights = 1 / (np.maximum(sizes, floor) * eps)
        parts = np.array(real_and_imaginary(c) if is_complex(c) else [c])
        x = basis.coefficient_abscissae(p.degree, field_of(c))
        return pivots.eliminate(parts, x, weights, negligible_ulps(eps), steps)

    if p.coef.dtype.char in "dD":
        with np.errstate(under="ignore"):
            scaled = ldexp(p.coef, -binary_exponent(p.coef))
            return eliminate(scaled, float(p.eps), _MIN_WEIGHTED_SIZE)
    with decimal_context(20):
        eps = decimal_field().scalar(p.eps)
    digits = -eps.adjusted()
    with decimal_context(2 * digits):
        return eliminate(as_decimals(p.coef), eps, 0)
