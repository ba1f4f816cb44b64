"""The true degree: the lowest that the coefficients cannot tell from their own.

Each coefficient is good to its own last digit, so misfits are counted in the ulps of
each. Nothing is small for being beside a large one. The coefficients of a `FullDegree`
basis are values of a polynomial of the true degree, and that is found by interpolating
more and more of them, in a weighted Leja order.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .._bases.basis import Basis, FullDegree, Series
from .._kernels import nested, pivots, values
from .._numbers.arrays import (
    along,
    any_nonzero,
    binary_exponent,
    finite,
    is_complex,
    ldexp,
    nonzero,
    per_row,
    real_and_imaginary,
    trimmed,
)
from .._numbers.fields import DOUBLE, Array, decimals, field_of, tidy
from .._numbers.precise import affordable, as_decimals, digits, precisely
from .batches import (
    Part,
    as_batch,
    columns,
    grouped,
    merged,
    shaped_like,
)

#: The most that dropping degrees may change a coefficient, in its own ulps: half of
#: what the accuracy rule allows a result.
ULPS = 500

# A misfit is rounding if more degrees do not bring it down by this factor.
_PLATEAU = 8

# Elimination takes a nanosecond or two for each degree and coefficient. A search for
# the true degree stops after some seconds, and a look for a lifted polynomial, which is
# made in passing, after some hundreds of microseconds.
_SEARCH_WORK, _LOOK_WORK = 2**31, 2**18


# Weights are the inverses of rounding errors, and must stay finite.
_SMALLEST = 1e-280

_LEAST = math.ulp(0)

# A fall of the misfit is abrupt if it gains a third of the digits, or of this many.
_MOST_DIGITS = 48

# A graded term is rounding if it is within this many ulps of the largest sum of terms.
_TERM_ULPS = 4


class _Degrees(NamedTuple):
    """For each entry of a batch."""

    true: Array
    #: The coefficients in the order in which they were interpolated
    pivots: Array
    #: Whether the misfit fell at once, as for a lifted polynomial and not a smooth one
    abrupt: Array


def _allowed(eps: Any) -> float:
    """`ULPS`, but never more than half the digits."""
    return ULPS if eps * ULPS**2 < 1 else float(eps) ** -0.5


def _may_be_lower(basis: FullDegree, c: Array, eps: Any) -> Any:
    """Whether the highest power's coefficient is zero, to ample rounding, in O(n)."""
    weights = basis.leading_weights(c)
    if not eps:
        return ~nonzero(tidy(np.dot(weights[None], c)))[0]
    if c.dtype.hasobject:
        c = np.where(
            finite(c).all(axis=0),
            c,
            field_of(c).unit(len(c), 0).reshape(along(weights, c).shape),
        )
        bound = np.abs(weights) @ np.abs(c) * eps * (ULPS + len(c) ** 2)
        return np.asarray(np.abs(weights @ c) <= bound, bool)
    leading, sizes = values.weighted_sum(c, weights)
    return abs(leading) < sizes * eps * (ULPS + len(c) ** 2) + _LEAST


def _exact_degrees(basis: FullDegree, c: Array) -> _Degrees:
    """That of the last divided difference that is not zero."""
    x, rest = basis.abscissae(len(c) - 1, field_of(c))[:, None], c.copy()
    for k in range(1, len(c)):
        rest[k:] = tidy((rest[k:] - rest[k - 1]) / (x[k:] - x[k - 1]))
        if not any_nonzero(rest[k:]):
            break
    order = np.broadcast_to(np.arange(len(c))[:, None], c.shape)
    true = np.where(nonzero(rest), order, 0).max(axis=0)
    return _Degrees(true, order, np.ones(len(true), bool))


def _misfits(basis: FullDegree, c: Array, eps: Any, steps: int) -> tuple[Array, Array]:
    """The pivots, and the misfit in ulps of the interpolant of each degree."""

    def eliminated(c: Array, eps: Any, least: Any) -> tuple[Array, Array]:
        sizes = np.abs(c)
        # A zero is exact: it weighs far more than the smallest other coefficient.
        floor = np.maximum(np.where(sizes > 0, sizes, 1).min(axis=0) * eps, least)
        weights = 1 / (np.maximum(sizes, floor) * eps)
        parts = np.array(real_and_imaginary(c) if is_complex(c) else [c])
        x = basis.abscissae(len(c) - 1, field_of(c))
        return pivots.eliminate(parts, x, weights, _allowed(eps), steps)

    if c.dtype.char in "dD":
        with np.errstate(under="ignore"):
            return eliminated(ldexp(c, -binary_exponent(c)), float(eps), _SMALLEST)
    with digits(20):
        eps = decimals().scalar(eps)
    with digits(-2 * eps.adjusted()):
        return eliminated(as_decimals(c), eps, 0)


def _rounded_degrees(basis: FullDegree, c: Array, eps: Any, work: int) -> _Degrees:
    """The first degree whose interpolant fits all the coefficients to rounding."""
    n, entries = len(c) - 1, np.arange(c.shape[1])
    order, misfits = _misfits(basis, c, eps, min(n, max(work // n, 8)))
    best, allowed = np.minimum.accumulate(misfits, axis=0), _allowed(eps)
    first = (best <= allowed).argmax(axis=0)
    # Rounding is where the misfit levels off, well before interpolation ends it. With
    # no room to see that, it is what the coefficients' own last digits add up to.
    last = np.minimum(
        np.minimum(2 * first + pivots.FURTHER, (first + n) // 2), len(best) - 1
    )
    rounding = np.maximum(
        np.where(last > first + 1, best[last, entries], 0), np.sqrt(n + 1)
    )
    enough = best <= np.minimum(_PLATEAU * rounding, allowed)
    true = enough.argmax(axis=0)
    before = np.where(true > 0, best[true - 1, entries], np.inf)
    # A third of the digits at once is more than any smooth function gains.
    abrupt = before >= rounding * max(float(eps), 10.0**-_MOST_DIGITS) ** (-1 / 3)
    if basis.convex:
        true = np.maximum(true, c[0] != c[-1])
    return _Degrees(np.where(enough.any(axis=0), true, n), order, abrupt)


def _fits(basis: FullDegree, c: Array, lower: Series, eps: Any) -> Array:
    """Whether a lower form, once it is rounded, still lifts to the coefficients."""
    with np.errstate(all="ignore"):
        if basis.by_values:
            back = lower[0].rounded_values(lower[1], _nodes(basis, len(c) - 1, c)[0])
        else:
            back = basis.lift(lower[1], len(c) - 1)[1]
        # One coefficient may be small by chance, beside a root.
        sizes = np.abs(c)
        sizes[1:-1] = np.maximum(sizes[1:-1], np.minimum(sizes[:-2], sizes[2:]))
        bound = sizes * eps * int(_allowed(eps))
        return np.asarray(np.all(np.abs(back - c) <= bound, axis=0), bool)


def _nodes(basis: Basis, degree: int, like: Array) -> tuple[Array, Any]:
    own = basis.interpolant(degree)
    assert own is not None
    return field_of(like).array(own[0]), own[1]


def _through(basis: FullDegree, c: Array, kept: Array) -> Series:
    if basis.by_values:
        return basis.through(c, kept[:, 0])
    if field_of(c) is not DOUBLE and affordable(c):
        return precisely(lambda wide: [basis.through(wide, kept)], c)[0]
    with np.errstate(all="ignore"):
        return basis.through(c, kept)


def at_true_degrees(
    basis: Basis, c: Array, eps: Any, lifted: bool = False
) -> list[Part]:
    """The entries of a batch in groups, each group at its true degree.

    With `lifted`, a degree falls only if it does so abruptly, and soon.
    """
    everything, n = np.arange(c.shape[1]), len(c) - 1
    if not isinstance(basis, FullDegree):
        degrees = np.where(nonzero(tidy(c)), np.arange(n + 1)[:, None], 0).max(axis=0)
        return [
            (at, basis, columns(c[: degrees[at[0]] + 1], at)) for at in grouped(degrees)
        ]
    candidates = everything[_may_be_lower(basis, c, eps)] if n else everything[:0]
    parts, left = [], np.ones(len(everything), bool)
    if len(candidates):
        some = columns(c, candidates)
        work = _LOOK_WORK if lifted else _SEARCH_WORK
        found = (
            _rounded_degrees(basis, some, eps, work)
            if eps
            else _exact_degrees(basis, some)
        )
        true = np.where(found.abrupt | (not lifted), found.true, n)
        order = found.pivots[: true[true < n].max(initial=0) + 1]
        # Values at different nodes are in different bases.
        kept = np.sort(
            np.where(np.arange(len(order))[:, None] <= true, order, n + 1), 0
        )
        for at in grouped(
            np.vstack([true, kept * (true < n)]) if basis.by_values else true
        ):
            if true[at[0]] < n:
                own = columns(some, at)
                lower = _through(basis, own, order[: true[at[0]] + 1, at])
                good = found.abrupt[at] & finite(lower[1]).all(axis=0)
                if not good.all():
                    good |= _fits(basis, own, lower, eps)
                if good.any():
                    parts.append(
                        (candidates[at[good]], lower[0], columns(lower[1], good))
                    )
                    left[candidates[at[good]]] = False
    if left.any():
        parts.append((everything[left], basis, c if left.all() else columns(c, left)))
    return parts


def has_full_degree(basis: Basis, c: Array, eps: Any) -> bool:
    """A quick test, which nearly always spares the search."""
    if not isinstance(basis, FullDegree):
        return bool(per_row(nonzero(tidy(c[-1:])))[0])
    if len(c) == 1:
        return True
    lower = _may_be_lower(basis, c, eps)
    return not (lower.all() if c.ndim > 1 else lower)


def may_be_lifted(basis: Basis, c: Array, eps: Any) -> bool:
    """The quick test, for any one entry."""
    if basis.graded or len(c) == 1:
        return False
    lower = _may_be_lower(basis, c, eps)  # type: ignore[arg-type]
    return bool(lower.any() if c.ndim > 1 else lower)


def lowest(basis: Basis, c: Array, eps: Any, lifted: bool = False) -> Series:
    """A series at the highest of its entries' true degrees."""
    if not isinstance(basis, FullDegree):
        return basis, trimmed(c)
    if has_full_degree(basis, c, eps):
        return basis, c
    batch = as_batch(c)
    parts = at_true_degrees(basis, batch, eps, lifted)
    degree = max((len(part) for _, _, part in parts), default=1) - 1
    if degree == len(c) - 1:
        return basis, c
    if not basis.by_values:
        return basis, shaped_like(merged(basis, parts, batch)[1], c)
    # The usual nodes of that degree, unless small values need the pivots to be kept
    x, make = _nodes(basis.lowered(degree), degree, c)
    lower: Series = make(basis.rounded_values(c, x))
    if not eps or _fits(basis, c, lower, eps).all():
        return lower
    return (parts[0][1], shaped_like(parts[0][2], c)) if len(parts) == 1 else (basis, c)


def on_interval(basis: Basis, c: Array, a: float, b: float, eps: Any) -> Series:
    """Off its domain, a lifted polynomial would be lost in its own rounding."""
    frame = basis.frame
    if basis.graded or not frame.floats or frame.contains(min(a, b), max(a, b)):
        return basis, c
    return lowest(basis, c, eps, lifted=True)


def may_be_shorter(basis: Basis, c: Array, eps: Any, x: Array) -> bool:
    """A quick test for `significant`, on doubles in a `stable` basis."""
    if not basis.graded:
        return not has_full_degree(basis, c, eps)
    _, sizes, last = nested.estimate(basis.nested(len(c) - 1), c, x)
    return len(c) > 1 and not np.count_nonzero(last > sizes * (eps * ULPS))


def significant(basis: Basis, c: Array, eps: Any, x: Array) -> Series:
    """A series without the top degrees that are only rounding.

    Graded terms go if each is a few ulps of the whole, and together they are within
    `ULPS` of the terms at each of some points.
    """
    if not basis.graded:
        return lowest(basis, c, eps)
    if basis.stable and field_of(c) is DOUBLE and not may_be_shorter(basis, c, eps, x):
        return basis, c
    batch, size = as_batch(c), 1
    with np.errstate(all="ignore"):
        functions = np.abs(basis.vandermonde(field_of(c).array(x), len(c) - 1))
        for entry in batch.T:
            terms = functions * np.abs(entry)[:, None]
            tails = terms[::-1].cumsum(axis=0)[::-1]
            if not finite(tails[0]).all():
                return basis, c
            small = terms.max(axis=1) <= tails[0].max() * eps * _TERM_ULPS
            small &= (tails <= tails[0] * eps * int(_allowed(eps))).all(axis=1)
            size = max(size, np.flatnonzero(~small).max(initial=0) + 1)
    return basis, c[:size]
