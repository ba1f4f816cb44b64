"""The true degree: the lowest that the coefficients cannot tell from their own.

Each coefficient is good to its own last digit, so misfits are counted in the ulps of
each. Nothing is small for being beside a large one.

In Bernstein's and Lagrange's bases, the coefficients of a polynomial of true degree m
are themselves values of one of degree m. That is found by interpolating more and more
of them, in a weighted Leja order.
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


class Interpolatory(Protocol):
    """A basis whose coefficients are values of a polynomial of the true degree."""

    def abscissae(self, degree: int, field: Field) -> Array:
        """The points at which they are."""

    def leading_weights(self, p: Series) -> Array:
        """With the coefficients, they give a multiple of that of the highest power.

        Their sizes add up to under 1, so that it cannot overflow.
        """

    def interpolate_coefficients(self, p: Series, kept: Array) -> list[Part]:
        """The series of lower degree that, when lifted, have the kept coefficients.

        Each entry has its column of indices.
        """

    def represent_at_degree(self, p: Series, degree: int) -> Series: ...


class _Degrees(NamedTuple):
    """For each entry of a batch."""

    true: Array
    #: The coefficients in the order in which they were interpolated
    pivots: Array
    #: Whether the misfit fell at once, as for a lifted polynomial and not a smooth one
    abrupt: Array


def lifts_back(lifted: Array, p: Series) -> Array:
    """Whether each entry of a lower form, lifted again, has the coefficients of p."""
    if not p.eps:
        return ~any_per_row(nonzero(expand_sympy(lifted - p.coef)).T)
    with np.errstate(all="ignore"):
        # One coefficient may be small by chance, beside a root.
        sizes = np.abs(p.coef)
        sizes[1:-1] = np.maximum(sizes[1:-1], np.minimum(sizes[:-2], sizes[2:]))
        bound = sizes * p.eps * negligible_ulps(p.eps)
        return np.asarray(np.all(np.abs(lifted - p.coef) <= bound, axis=0), bool)


def _may_be_lower(basis: Interpolatory, p: Series) -> Array:
    """Whether the highest power's coefficient is zero, to ample rounding, in O(n)."""
    c, weights = p.coef, basis.leading_weights(p)
    if not p.eps:
        return ~nonzero(expand_sympy(np.dot(weights[None], c)))[0]
    rounding = p.eps * (NEGLIGIBLE_ULPS + len(c) ** 2)
    if c.dtype.hasobject:
        # A NaN would not compare.
        c = np.where(finite(c).all(axis=0), c, p.field.unit(len(c), 0)[:, None])
        leading, sizes = values.weighted_sum(c, weights)
        return np.asarray(np.abs(leading) <= sizes * rounding, bool)
    sums = np.abs(values.weighted_sum(c, weights))
    return sums[0] < sums[1] * rounding + _LEAST


def _exact_degrees(basis: Interpolatory, p: Series) -> _Degrees:
    """That of the last divided difference that is not zero."""
    x, rest = basis.abscissae(p.degree, p.field)[:, None], p.coef.copy()
    for k in range(1, len(rest)):
        rest[k:] = expand_sympy((rest[k:] - rest[k - 1]) / (x[k:] - x[k - 1]))
        if not any_nonzero(rest[k:]):
            break
    order = np.broadcast_to(np.arange(len(rest))[:, None], rest.shape)
    true = np.where(nonzero(rest), order, 0).max(axis=0)
    return _Degrees(true, order, np.ones(len(true), bool))


def _misfits(basis: Interpolatory, p: Series, steps: int) -> tuple[Array, Array]:
    """The pivots, and the misfit in ulps of the interpolant of each degree."""

    def eliminated(c: Array, eps: Scalar, least: float) -> tuple[Array, Array]:
        sizes = np.abs(c)
        # A zero is exact: it weighs far more than the smallest other coefficient.
        floor = np.maximum(np.where(sizes > 0, sizes, 1).min(axis=0) * eps, least)
        weights = 1 / (np.maximum(sizes, floor) * eps)
        parts = np.array(real_and_imaginary(c) if is_complex(c) else [c])
        x = basis.abscissae(p.degree, field_of(c))
        return pivots.eliminate(parts, x, weights, negligible_ulps(eps), steps)

    if p.coef.dtype.char in "dD":
        with np.errstate(under="ignore"):
            scaled = ldexp(p.coef, -binary_exponent(p.coef))
            return eliminated(scaled, float(p.eps), _SMALLEST)
    with decimal_context(20):
        eps = decimal_field().scalar(p.eps)
    with decimal_context(-2 * eps.adjusted()):
        return eliminated(as_decimals(p.coef), eps, 0)


def _rounded_degrees(basis: Interpolatory, p: Series, work: int) -> _Degrees:
    """The first degree whose interpolant fits all the coefficients to rounding."""
    n, entries, allowed = p.degree, p.components, negligible_ulps(p.eps)
    order, misfits = _misfits(basis, p, min(n, max(work // n, 8)))
    best = np.minimum.accumulate(misfits, axis=0)
    first = (best <= allowed).argmax(axis=0)
    # Rounding is where the misfit levels off, well before interpolation ends it. With
    # no room to see that, it is what the coefficients' own last digits add up to.
    further = np.minimum(2 * first + pivots.FURTHER, (first + n) // 2)
    last = np.minimum(further, len(best) - 1)
    plateau = np.where(last > first + 1, best[last, entries], 0)
    rounding = np.maximum(plateau, np.sqrt(n + 1))
    enough = best <= np.minimum(_PLATEAU * rounding, allowed)
    true = enough.argmax(axis=0)
    before = np.where(true > 0, best[true - 1, entries], np.inf)
    # A third of the digits at once is more than any smooth function gains.
    abrupt = before >= rounding * max(float(p.eps), 10.0**-_MOST_DIGITS) ** (-1 / 3)
    return _Degrees(np.where(enough.any(axis=0), true, n), order, abrupt)


def group_by_degree(
    basis: Interpolatory, p: Series, criterion: Criterion
) -> list[Part]:
    """With `lifted`, a degree falls only if it does so abruptly, and soon."""
    n, lifted = p.degree, criterion == "elevation"
    if not p.coef.size:
        return [(p.components, p.constant(0))]
    if not (n and fast_any(may_fall := _may_be_lower(basis, p))):
        return [(p.components, p)]
    candidates = np.flatnonzero(may_fall)
    some = p.take(candidates)
    if p.eps:
        found = _rounded_degrees(basis, some, _LOOK_WORK if lifted else _SEARCH_WORK)
    else:
        found = _exact_degrees(basis, some)
    true = np.where(found.abrupt | (not lifted), found.true, n)
    parts, left = [], np.ones(p.coef.shape[1], bool)
    for group in group_equal_columns(true):
        if (degree := true[group[0]]) == n:
            continue
        kept = found.pivots[: degree + 1, group]
        for within, lower in basis.interpolate_coefficients(some.take(group), kept):
            at = group[within]
            good = found.abrupt[at] & finite(lower.coef).all(axis=0)
            if not good.all():
                with np.errstate(all="ignore"):
                    good |= lifts_back(
                        basis.represent_at_degree(lower, n).coef, some.take(at)
                    )
            if good.any():
                parts.append((candidates[at[good]], lower.take(np.flatnonzero(good))))
                left[candidates[at[good]]] = False
    if left.any():
        parts.append((np.flatnonzero(left), p.take(np.flatnonzero(left))))
    return parts
