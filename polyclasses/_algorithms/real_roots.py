"""The distinct real roots in an interval, from the signs at the breakpoints.

The polynomial is monotone between breakpoints (see `breakpoints.py`). The value at each
breakpoint is positive, negative, or zero to within rounding error. A run of consecutive
zeros is one root, and two neighbours of opposite sign bracket one root.

The points of a whole batch are held in two vectors: `x`, and `owners`, which gives the
component that each point belongs to. They are sorted by owner and then by x. Where the
points are called `z`, they are the complex breakpoints whose real parts are x.
"""

import numpy as np

from .._bases.conditioning import special_points
from .._bases.roots import in_range
from .._bases.series import Part, Series
from .._numbers.arrays import chunks, finite
from .._numbers.fields import DOUBLE, EPS, Array
from .._precision import END_ULPS, NEGLIGIBLE_ULPS
from .breakpoints import breakpoints
from .roots import complex_roots, is_rounded_by_doubles, warn_if_sensitive
from .signs import Signs, Values, rank_within_groups

# Converting more precise coefficients to doubles deserves a warning if it shifts a real
# root by this relative amount. A triple root shifts by less, and the mean of its
# cluster is accurate.
_MAX_ROOT_SHIFT = 1e-4

#: Two vectors of equal length: the index of a component, and a point x for it
Points = tuple[Array, Array]


def real_roots(p: Series, a: float, b: float, tol: Array) -> Array:
    """Return the distinct real roots of each component of `p` in the interval [a, b].

    The result has an ascending column for each component, padded with NaN. `tol` holds
    an absolute tolerance for each component, below which a value counts as zero. The
    zero polynomial has no roots, and a component that is not finite gives only NaN.
    """
    unknown = np.asarray(~finite(p.coef).all(axis=0))
    found = [(p.components[unknown], np.full(unknown.sum(), np.nan))]
    for components, part in _reduced_parts(p, p.basis.frame.contains(a, b)):
        if is_rounded_by_doubles(part):
            warn_if_sensitive(part, complex_roots(part), _MAX_ROOT_SHIFT, (a, b))
        known = np.flatnonzero(~unknown[components])
        for some in chunks(len(known), part.degree + 1):
            at = components[known[some]]
            owners, x = _find_roots(part.take(known[some]), a, b, tol[at])
            found.append((at[owners], x))
    owners, x = _sorted_points(*found)
    new = (np.diff(owners, prepend=-1) != 0) | (np.diff(x, prepend=np.nan) != 0)
    rows = rank_within_groups(owners[new])
    result = np.full((rows.max(initial=-1) + 1, p.coef.shape[1]), np.nan)
    result[rows, owners[new]] = x[new]
    return result


def _reduced_parts(p: Series, inside: bool) -> list[Part]:
    """Split `p` into pairs (component indices, series), at lower degrees if possible.

    `inside` says whether the interval to be searched for roots is within the domain. If
    so, a component is lowered only to undo degree elevation, and in a well-conditioned
    basis `p` is kept whole. Outside the domain, rounding errors grow, so each component
    gets the lowest degree that reproduces its coefficients to within rounding error.
    """
    if inside and p.basis.conditioning.well_conditioned:
        return [(p.components, p)]
    return p.basis.group_by_degree(p, "elevation" if inside else "numerical")


def _sorted_points(*points: Points) -> Points:
    """Concatenate pairs of vectors (component indices, points) into one sorted pair.

    The order is by component, and then by the real part of the point.
    """
    owners, x = map(np.concatenate, zip(*points, strict=True))
    order = np.lexsort((x.real, owners))
    return owners[order], x[order]


@np.errstate(all="ignore")
def _find_roots(p: Series, a: float, b: float, tol: Array) -> Points:
    """Return the real roots of `p` in [a, b], as vectors (component indices, roots).

    `p` has finite coefficients, and `tol` holds an absolute tolerance for each
    component, below which a value counts as zero.
    """
    c = in_range(np.vstack([p.coef, p.field.array(tol)]))
    p, tol = p.with_coef(c[:-1]), DOUBLE.array(c[-1])
    doubles = p.in_doubles()
    z = breakpoints(doubles, a, b, with_roots=True)
    proposed = np.isfinite(z).nonzero()[1], z[np.isfinite(z)]
    end_ulps = 0 if p.basis.conditioning.exact_ends else END_ULPS
    found = _roots_from_signs(p, Signs(doubles), [proposed], (a, b, end_ulps), tol)
    if p.eps >= EPS:
        return found
    # Decide again in the more precise type, which can show at the middle of a cluster
    # whether it is a root. The ends were rounded from that type, so they get a margin.
    return _roots_from_signs(
        p, Signs(doubles, p), [proposed, found], (a, b, END_ULPS), tol
    )


def _roots_from_signs(
    p: Series,
    signs: Signs,
    proposed: list[Points],
    interval: tuple[float, float, int],
    tol: Array,
) -> Points:
    """Return the real roots of `p` in [a, b], as vectors (component indices, roots).

    `proposed` lists pairs of vectors (component indices, points), such that `p` is
    monotone between the real parts of the points. `signs` evaluates `p` there. Each run
    of values that are zero to within rounding error gives one root, and each sign
    change gives one by bisection.

    `interval` is (a, b, ulps). A root within that many ulps of a or b is moved to that
    end. `tol` holds for each component an absolute tolerance, below which a value
    counts as zero.
    """
    a, b, ulps = interval
    low, high = a - ulps * EPS * abs(a), b + ulps * EPS * abs(b)
    owners, z = _sorted_points(*proposed, _extra_breakpoints(p, [low, a, b, high]))
    x, within = z.real, (low <= z.real) & (z.real <= high)

    found = signs.at(owners, x, tol[owners])
    heights = found.excess_over(tol[owners])
    zero = signs.are_zero(owners, heights, found.terms)
    zero |= _roots_between_floats(signs, owners, z, found, zero)
    zero &= ~_separates_distinct_roots(signs, owners, x, found, heights, zero)
    if (flat := np.bincount(owners, within & ~zero) == 0).any():
        # The zero polynomial gets no roots.
        kept = ~(flat & (signs.peaks() <= tol))[owners]
        zero, within = zero & kept, within & kept

    sign = np.sign(found.values) * (within & ~zero)
    k = np.flatnonzero((sign[:-1] * sign[1:] < 0) & (owners[:-1] == owners[1:]))
    owners, roots = _sorted_points(
        (owners[k], _bisect(signs, owners[k], x[k], x[k + 1])),
        _root_of_each_run(signs, owners, z, zero, found.values == 0, a, b),
    )
    roots[roots <= a + (a - low)], roots[roots >= b - (high - b)] = a, b
    return owners, roots


def _extra_breakpoints(p: Series, ends: list[float]) -> Points:
    """Return extra points at which to test the sign of every component of `p`.

    The result is a pair of vectors (component indices, points). `ends` is [low, a, b,
    high]: the search interval [a, b] with a margin on each side. The points are these
    four, and x = 0, the ends of the domain, the origin of the window and some Lagrange
    nodes, all clipped to [a, b]. Rounding error tends to be smallest there, so a
    nonzero value can separate two close roots. Their imaginary part is set to infinity,
    so that they are never averaged into a cluster of roots.
    """
    special = np.clip([0, *special_points(p.basis, p.degree)], ends[1], ends[2])
    z = np.unique([*ends, *special]) + complex(0, np.inf)
    return p.components.repeat(len(z)), np.tile(z, len(p.components))


def _run_labels(owners: Array, zero: Array) -> Array:
    """Return an integer for each point, shared by consecutive zeros of one component.

    `owners` gives the component of each point, in ascending order. `zero` is the mask
    of the points where the value is zero. The nonzero point just before a run of zeros
    has the run's label too.
    """
    return (~zero).cumsum() + owners


def _roots_between_floats(
    signs: Signs, owners: Array, z: Array, found: Values, zero: Array
) -> Array:
    """Return a mask of the points that miss a multiple root only because x is rounded.

    `z` holds sorted complex zeros of the polynomials and their derivatives, `owners`
    their component indices, and `found` the values at ``z.real``. `zero` marks the
    values that already count as zero, which are False in the result.

    A value normally counts as zero if it is tiny compared with the terms c_j phi_j(x)
    of the series. That test fails at a multiple root where the terms vanish too. Such a
    point is recognised because its two neighbours in `z` are within `NEGLIGIBLE_ULPS`
    (500) ulps of each other, and its value, as `signs` evaluates it, more than doubles
    when x moves by 8 ulps.
    """
    crowded = np.zeros_like(zero)
    crowded[1:-1] = np.abs(z[2:] - z[:-2]) < NEGLIGIBLE_ULPS * EPS * np.abs(
        z.real[1:-1]
    )
    if (at := crowded & ~zero).any():
        nearby = signs.accurate(owners[at], z.real[at] * (1 + 8 * EPS))
        crowded[at] = nearby.ratio_to(Values(*(part[at] for part in found))) > 2
    return crowded & at


def _separates_distinct_roots(
    signs: Signs, owners: Array, x: Array, found: Values, heights: Array, zero: Array
) -> Array:
    """Return a mask of the points whose sign must be kept, even if their value is tiny.

    `x` holds sorted points, `owners` their component indices, and `found` the values
    there, from `signs`. `heights` are the absolute values less the user's tolerance,
    and `zero` marks the values that are below rounding error. The result is True where
    a run of such values changes sign more than twice, at the points whose sign is
    reliable.

    Such a run consists of ill-conditioned simple roots, as in Wilkinson's polynomial. A
    root of multiplicity m with rounded coefficients has at most two sign changes, apart
    from much smaller oscillations of size ``eps**(m / (m - 1))``.
    """
    signed = ~zero | ((heights > found.terms * signs.eps**1.25) & ~signs.is_noisy(x))
    runs, sign, owner = (
        _run_labels(owners, zero),
        found.values[signed] > 0,
        owners[signed],
    )
    changes = (sign[:-1] != sign[1:]) & (owner[:-1] == owner[1:])
    counts = np.bincount(runs[signed][:-1][changes], minlength=runs[-1] + 1)
    return signed & (counts[runs] > 2)


def _root_of_each_run(
    signs: Signs, owners: Array, z: Array, zero: Array, exact: Array, a: float, b: float
) -> Points:
    """Return one root for each run of consecutive zero values that overlaps [a, b].

    The result is a pair of vectors (component indices, roots). `z` holds sorted complex
    points, and `owners` their component indices. `zero` marks the points where the
    value at ``z.real`` is zero to within rounding error, and `exact` those where it is
    exactly 0. `signs` evaluates the polynomials.

    If a run contains just one end of the interval, the root is that end. Otherwise it
    is the mean of the run's exact zeros or, failing those, of its points near the real
    axis. A nearby number with few significant bits is preferred if it is an exact root.
    """
    starts = np.diff(_run_labels(owners, zero)[zero], prepend=-1) != 0
    first, run = np.flatnonzero(starts), starts.cumsum() - 1
    x = z.real[zero]
    left, right = x[first], np.maximum.reduceat(x, first)
    # Average the exact zeros if there are any, or else the breakpoints that belong to
    # the cluster because they are near the real axis.
    ranks = 2 * exact[zero] + (np.abs(z.imag[zero]) <= (right - left)[run])
    best = ranks == np.maximum.reduceat(ranks, first)[run]
    base = np.maximum.reduceat(np.where(best, x, -np.inf), first)
    shifts = np.bincount(run, (x - base[run]) * best) / np.bincount(run, best)
    roots, owners = base + shifts, owners[zero][first]
    # An exact multiple root usually has few significant bits, as an integer does. Try
    # the nearest such number.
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
    """Return the float nearest to the sign change in each bracket [left[i], right[i]].

    `signs` evaluates the polynomials, and ``owners[i]`` is the index of the component
    for bracket i. One end is usually within an ulp or two of the root. The search
    therefore starts at the end with the smaller absolute value, with a secant step, and
    lengthens its steps until it is bisecting.
    """
    if not len(owners):
        return left
    first, second = signs.accurate(owners, left), signs.accurate(owners, right)
    ratios = first.ratio_to(second)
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
    near_is_closer = (
        signs.accurate(owners, near).ratio_to(signs.accurate(owners, far)) <= 1
    )
    return np.where(near_is_closer, near, far)
