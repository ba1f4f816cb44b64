"""The distinct real roots in an interval, from the signs at the breakpoints.

Each value there is positive, negative, or within rounding of zero. A run of zeros is
one root, and a pair of opposite neighbours brackets one.

The points of a whole batch are in one vector, ordered by their owners and then by x.
"""

import numpy as np

from .._bases.conditioning import special_points
from .._bases.roots import in_range
from .._bases.series import Part, Series
from .._numbers.arrays import chunks, finite
from .._numbers.fields import DOUBLE, EPS, Array
from .._precision import END_ULPS, NEGLIGIBLE_ULPS
from .breakpoints import breakpoints
from .roots import complex_roots, is_rounded_by_doubles, warn_if_moved
from .signs import Signs, Values, places

# Rounding wide coefficients is worth a warning if it moves a real root by this part of
# itself. A triple root moves by less, and the mean of its cluster is accurate.
_MOVED = 1e-4

#: The indices of some entries, and an x for each
Points = tuple[Array, Array]


def real_roots(p: Series, a: float, b: float, tol: Array) -> Array:
    """Ascending, with NaN for entries that have fewer. Each has its own tolerance."""
    unknown = np.asarray(~finite(p.coef).all(axis=0))
    found = [(p.components[unknown], np.full(unknown.sum(), np.nan))]
    for entries, part in _unlifted(p, p.basis.frame.contains(a, b)):
        if is_rounded_by_doubles(part):
            warn_if_moved(part, complex_roots(part), _MOVED, (a, b))
        known = np.flatnonzero(~unknown[entries])
        for some in chunks(len(known), part.degree + 1):
            at = entries[known[some]]
            owners, x = _roots(part.take(known[some]), a, b, tol[at])
            found.append((at[owners], x))
    owners, x = _in_order(*found)
    new = (np.diff(owners, prepend=-1) != 0) | (np.diff(x, prepend=np.nan) != 0)
    rows = places(owners[new])
    result = np.full((rows.max(initial=-1) + 1, p.coef.shape[1]), np.nan)
    result[rows, owners[new]] = x[new]
    return result


def _unlifted(p: Series, inside: bool) -> list[Part]:
    """A lift can shrink terms but not their rounding, which grows off the domain."""
    if inside and p.basis.conditioning.well_conditioned:
        return [(p.components, p)]
    return p.basis.group_by_degree(p, "elevation" if inside else "numerical")


def _in_order(*points: Points) -> Points:
    owners, x = map(np.concatenate, zip(*points, strict=True))
    order = np.lexsort((x.real, owners))
    return owners[order], x[order]


@np.errstate(all="ignore")
def _roots(p: Series, a: float, b: float, tol: Array) -> Points:
    c = in_range(np.vstack([p.coef, p.field.array(tol)]))
    p, tol = p.with_coef(c[:-1]), DOUBLE.array(c[-1])
    doubles = p.in_doubles()
    z = breakpoints(doubles, a, b, with_roots=True)
    proposed = np.isfinite(z).nonzero()[1], z[np.isfinite(z)]
    end_ulps = 0 if p.basis.conditioning.exact_ends else END_ULPS
    found = _decide(p, Signs(doubles), [proposed], (a, b, end_ulps), tol)
    if p.eps >= EPS:
        return found
    # The middle of a cluster is where a wider type shows whether it is a root. The ends
    # were rounded from that type.
    return _decide(p, Signs(doubles, p), [proposed, found], (a, b, END_ULPS), tol)


def _decide(
    p: Series,
    signs: Signs,
    proposed: list[Points],
    interval: tuple[float, float, int],
    tol: Array,
) -> Points:
    """A root that is within some ulps of an end of the interval is that end."""
    a, b, ulps = interval
    low, high = a - ulps * EPS * abs(a), b + ulps * EPS * abs(b)
    owners, z = _in_order(*proposed, _marks(p, [low, a, b, high]))
    x, within = z.real, (low <= z.real) & (z.real <= high)

    found = signs.at(owners, x, tol[owners])
    heights = found.heights(tol[owners])
    zero = signs.are_zero(owners, heights, found.terms)
    zero |= _between_floats(signs, owners, z, found, zero)
    zero &= ~_between_distinct_roots(signs, owners, x, found, heights, zero)
    if (flat := np.bincount(owners, within & ~zero) == 0).any():
        kept = ~(flat & (signs.peaks() <= tol))[owners]  # Zero itself has no roots.
        zero, within = zero & kept, within & kept

    sign = np.sign(found.values) * (within & ~zero)
    k = np.flatnonzero((sign[:-1] * sign[1:] < 0) & (owners[:-1] == owners[1:]))
    owners, roots = _in_order(
        (owners[k], _bisect(signs, owners[k], x[k], x[k + 1])),
        _one_for_each_run(signs, owners, z, zero, found.values == 0, a, b),
    )
    roots[roots <= a + (a - low)], roots[roots >= b - (high - b)] = a, b
    return owners, roots


def _marks(p: Series, ends: list[float]) -> Points:
    """The ends, and the points where rounding is least, which can part two runs.

    They are put infinitely far off the axis, so as to belong to no cluster of roots.
    """
    landmarks = np.clip([0, *special_points(p.basis, p.degree)], ends[1], ends[2])
    z = np.unique([*ends, *landmarks]) + complex(0, np.inf)
    return p.components.repeat(len(z)), np.tile(z, len(p.components))


def _runs(owners: Array, zero: Array) -> Array:
    """A label that the zeros of a run share, with the value before them."""
    return (~zero).cumsum() + owners


def _between_floats(
    signs: Signs, owners: Array, z: Array, found: Values, zero: Array
) -> Array:
    """Where only the rounding of x keeps a multiple root from being a zero.

    That happens if the terms vanish there too. The breakpoints then crowd, and the
    value grows manyfold within some ulps.
    """
    crowded = np.zeros_like(zero)
    crowded[1:-1] = np.abs(z[2:] - z[:-2]) < NEGLIGIBLE_ULPS * EPS * np.abs(
        z.real[1:-1]
    )
    if (at := crowded & ~zero).any():
        beside = signs.accurate(owners[at], z.real[at] * (1 + 8 * EPS))
        crowded[at] = beside.over(Values(*(part[at] for part in found))) > 2
    return crowded & at


def _between_distinct_roots(
    signs: Signs, owners: Array, x: Array, found: Values, heights: Array, zero: Array
) -> Array:
    """Where a value is within rounding, and yet keeps two roots apart.

    A rounded multiple root has at most two changes of sign, but for far lower humps,
    which for order m are at eps**(m / (m - 1)). More changes than that are
    ill-conditioned simple roots, such as Wilkinson's.
    """
    signed = ~zero | ((heights > found.terms * signs.eps**1.25) & ~signs.is_noisy(x))
    runs, sign, owner = _runs(owners, zero), found.values[signed] > 0, owners[signed]
    changes = (sign[:-1] != sign[1:]) & (owner[:-1] == owner[1:])
    counts = np.bincount(runs[signed][:-1][changes], minlength=runs[-1] + 1)
    return signed & (counts[runs] > 2)


def _one_for_each_run(
    signs: Signs, owners: Array, z: Array, zero: Array, exact: Array, a: float, b: float
) -> Points:
    """For each that meets [a, b]: the one end that it holds, or its cluster's mean."""
    starts = np.diff(_runs(owners, zero)[zero], prepend=-1) != 0
    first, run = np.flatnonzero(starts), starts.cumsum() - 1
    x = z.real[zero]
    left, right = x[first], np.maximum.reduceat(x, first)
    # The best points are exact zeros, and the next those of the cluster itself.
    ranks = 2 * exact[zero] + (np.abs(z.imag[zero]) <= (right - left)[run])
    best = ranks == np.maximum.reduceat(ranks, first)[run]
    base = np.maximum.reduceat(np.where(best, x, -np.inf), first)
    shifts = np.bincount(run, (x - base[run]) * best) / np.bincount(run, best)
    roots, owners = base + shifts, owners[zero][first]
    # A multiple root that is exact is mostly a short number, such as an integer.
    mantissas, exponents = np.frexp(roots)
    short = np.ldexp(mantissas.astype(np.float16).astype(float), exponents)
    if (at := (left <= short) & (short <= right) & (short != roots)).any():
        is_root = signs.accurate(owners[at], short[at]).values == 0
        roots[at] = np.where(is_root, short[at], roots[at])
    roots = np.clip(roots, a, b)
    has_a, has_b = left <= a, right >= b
    roots[has_a & ~has_b], roots[has_b & ~has_a] = a, b
    meets = (left <= b) & (right >= a)
    return owners[meets], roots[meets]


def _bisect(signs: Signs, owners: Array, left: Array, right: Array) -> Array:
    """The float nearest to the change of sign in each bracket.

    One end is mostly the root but for an ulp or two. So the steps start from the lower
    value, at the secant's length, and grow until they halve the bracket.
    """
    if not len(owners):
        return left
    first, second = signs.accurate(owners, left), signs.accurate(owners, right)
    ratios = first.over(second)
    near, far = np.where(ratios <= 1, [left, right], [right, left])
    positive = np.where(ratios <= 1, first.values, second.values) > 0
    step = (right - left) * np.fmin(ratios, 1 / ratios)
    step = np.fmax(step, np.spacing(np.abs(near)))
    while True:
        probe = near + np.clip(far / 2 - near / 2, -step, step)
        if not (at := (probe != near) & (probe != far)).any():
            break
        same = (signs.accurate(owners[at], probe[at]).values > 0) == positive[at]
        near[at], far[at] = np.where(same, [probe[at], far[at]], [near[at], probe[at]])
        step *= 4
    lower = signs.accurate(owners, near).over(signs.accurate(owners, far)) <= 1
    return np.where(lower, near, far)
