"""The values of a real batch at some points, beside their rounding."""

from typing import NamedTuple

import numpy as np

from .._bases.chebyshev import first_kind_points
from .._bases.conditioning import probe_points
from .._bases.series import Series
from .._kernels import nested
from .._numbers.extended import as_decimals, decimal_context
from .._numbers.fields import DOUBLE, EPS, Array, decimal_field
from .._precision import NARROW_ZERO_ULPS, NEGLIGIBLE_ULPS, ZERO_ULPS

# The points are doubles, so even an exact polynomial is this far from zero at a
# multiple root, relative to its terms. So many digits are ample to see that.
_FINEST, _DIGITS = EPS**1.5, 50


class Values(NamedTuple):
    """The values and the sums of their terms' sizes, both over 2**exponents."""

    values: Array
    terms: Array
    exponents: Array

    def heights(self, tol: Array | float) -> Array:
        """By how much they exceed an absolute tolerance."""
        return np.abs(self.values) - np.ldexp(tol, -self.exponents)

    def over(self, other: "Values") -> Array:
        ratios = np.abs(self.values / other.values)
        return np.ldexp(ratios, self.exponents - other.exponents)


def places(owners: Array) -> Array:
    """For ascending entries, how often each has come before."""
    return np.arange(len(owners)) - np.searchsorted(owners, owners)


class Signs:
    """A point is an x with its `owner`, the index of an entry. The owners ascend."""

    def __init__(self, doubles: Series, wide: Series | None = None) -> None:
        """`wide` is the same batch in a wider type, whose own digits then count."""
        self._doubles, self._wide = doubles, wide
        # All the terms of an odd series vanish at 0, but the rounding that made it is
        # relative to its largest value.
        uniform = doubles.basis.conditioning.well_conditioned
        self._least_terms = np.abs(doubles.coef).max(axis=0) * uniform
        #: That of the coefficients, and the part of its terms that any zero may have
        self.eps = float(doubles.eps) if wide is None else max(float(wide.eps), _FINEST)
        self._ulp = min(self.eps, EPS)
        # Samples are taken at rounded points, and far from 0 that shows.
        ulps = min(ZERO_ULPS * doubles.basis.frame.remoteness, NEGLIGIBLE_ULPS)
        self._rounding = self.eps * (NARROW_ZERO_ULPS if self.eps > EPS else ulps)

    def peaks(self) -> Array:
        """About the largest value of each entry on the domain."""
        p = self._doubles
        x = DOUBLE.array(p.basis.frame.place(first_kind_points(p.degree + 1)))
        return np.abs(p.basis.evaluate(p, x[:, None])).max(axis=0)

    def are_zero(self, owners: Array, heights: Array, terms: Array) -> Array:
        """The degree that counts is the true one, which is found only if it matters."""
        zero = heights <= terms * self._rounding
        for k in np.unique(
            owners[~zero & (heights <= terms * NEGLIGIBLE_ULPS * self._ulp)]
        ):
            p = Series(self._doubles.basis, self._doubles.coef[:, k, None], EPS)
            degree = p.basis.reduce_degree(
                p, "negligible", probe_points(p.basis)
            ).degree
            rounding = min(
                self._rounding + degree * self._ulp, NEGLIGIBLE_ULPS * self._ulp
            )
            zero |= (owners == k) & (heights <= terms * rounding)
        return zero

    def is_noisy(self, x: Array) -> Array:
        """Where a value within rounding is just noise, and not ill-conditioning."""
        p = self._doubles
        low, high = map(float, p.basis.frame.interval)
        conditioning = p.basis.conditioning
        has_small_terms = conditioning.well_conditioned or (
            conditioning.bounded_terms and p.basis.stable
        )
        return (low <= x) & (x <= high) & has_small_terms

    def at(self, owners: Array, x: Array, tol: Array) -> Values:
        """`accurate`, but in plain doubles where those leave no doubt."""
        entries, grid, at = _grid(owners, x)
        p = self._doubles.take(entries)
        values, terms = (part[at] for part in p.basis.evaluate_with_sizes(p, grid))
        terms = np.maximum(terms, self._least_terms[owners])
        found = Values(values, terms, np.zeros(len(x), int))
        heights = found.heights(tol)
        is_clear = heights > terms * EPS**0.5
        if self._wide is None:  # Only an accurate sum shows that a zero is exact.
            is_zero = (heights < terms * self._rounding / 2) & (values != 0)
            is_clear |= is_zero & self.is_noisy(x)
        if (doubt := ~is_clear).any():
            for part, right in zip(
                found, self.accurate(owners[doubt], x[doubt]), strict=True
            ):
                part[doubt] = right
        return found

    def accurate(self, owners: Array, x: Array) -> Values:
        entries, grid, at = _grid(owners, x)
        p = self._doubles.take(entries)
        pairs, terms, exponents = nested.evaluate(
            p.basis.nested_form(p.degree), p.coef, grid
        )
        terms = np.maximum(terms, np.ldexp(self._least_terms[entries], -exponents))
        values, exponents = pairs.hi[at], exponents[at]
        if self._wide is not None:
            with decimal_context(_DIGITS):
                p = p.with_coef(as_decimals(self._wide.take(entries).coef))
                units = decimal_field().scalar(2) ** exponents.astype(object)
                values[:] = p.basis.evaluate(p, decimal_field().array(grid))[at] / units
        return Values(values, terms[at], exponents)


def _grid(owners: Array, x: Array) -> tuple[Array, Array, tuple[Array, Array]]:
    """The entries that have points, a column of x for each, and the points' places."""
    rows = places(owners)
    columns, first = (rows == 0).cumsum() - 1, np.flatnonzero(rows == 0)
    grid = np.tile(x[first], (rows.max() + 1, 1))
    grid[rows, columns] = x
    return owners[first], grid, (rows, columns)
