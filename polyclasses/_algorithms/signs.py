"""Values of real polynomials at scattered points, compared with rounding error.

`real_roots.py` uses these to decide which values are positive, negative or zero. The
points of a whole batch are held in two vectors: `x`, and `owners`, which gives the
index of the component to evaluate at each x. The owners are in ascending order.
"""

from typing import NamedTuple

import numpy as np

from .._bases.chebyshev import first_kind_points
from .._bases.conditioning import probe_points
from .._bases.series import Series
from .._kernels import nested
from .._numbers.extended import as_decimals, decimal_context
from .._numbers.fields import DOUBLE, EPS, Array, decimal_field
from .._precision import NARROW_ZERO_ULPS, NEGLIGIBLE_ULPS, ZERO_ULPS

# The points are doubles, so at a multiple root even an exact polynomial can be this far
# from zero, relative to its terms.
_SMALLEST_EPS = EPS**1.5

# A more precise type is evaluated with this many decimal digits, which is ample to
# resolve `_SMALLEST_EPS`.
_DIGITS = 50


class Values(NamedTuple):
    """The values of polynomials at points, with the scale of their rounding errors.

    `values` holds sum c_j phi_j(x), and `terms` holds sum |c_j phi_j(x)|, with one
    element for each point. Both are stored divided by ``2**exponents``, which avoids
    overflow.
    """

    values: Array
    terms: Array
    exponents: Array

    def excess_over(self, tol: Array | float) -> Array:
        """Return how far each absolute value exceeds `tol`, in the scale of `values`.

        The true values are ``self.values * 2**self.exponents``, and `tol` is unscaled.
        So the result is ``abs(self.values) - tol / 2**self.exponents``.
        """
        return np.abs(self.values) - np.ldexp(tol, -self.exponents)

    def ratio_to(self, other: "Values") -> Array:
        """Return ``abs(self.values / other.values)``, with the scaling of both undone.

        That is, each ratio is multiplied by ``2**(self.exponents - other.exponents)``.
        """
        ratios = np.abs(self.values / other.values)
        return np.ldexp(ratios, self.exponents - other.exponents)


def rank_within_groups(owners: Array) -> Array:
    """Return, for each item of a sorted vector, how many equal elements precede it."""
    return np.arange(len(owners)) - np.searchsorted(owners, owners)


class Signs:
    """An evaluator of real polynomials that is accurate enough to decide their signs.

    It holds a series with one real polynomial (component) per column of coefficients,
    and serves the search for real roots. Most methods take a vector of points `x` and
    an ascending vector `owners`, which gives the index of the component to evaluate at
    each point.
    """

    def __init__(self, doubles: Series, wide: Series | None = None) -> None:
        """Prepare to evaluate the components of `doubles`, a series of float64 numbers.

        If `wide` is given, it holds the same polynomials in a more precise type. Values
        near zero then come from `wide`, and are compared with its smaller rounding
        error.
        """
        self._doubles, self._wide = doubles, wide
        # Every term of an odd series vanishes at 0, but in a well-conditioned basis the
        # rounding error of the coefficients is relative to the largest of them.
        uniform = doubles.basis.conditioning.well_conditioned
        self._minimum_sizes = np.abs(doubles.coef).max(axis=0) * uniform
        #: The relative rounding error of the coefficients
        self.eps = (
            float(doubles.eps) if wide is None else max(float(wide.eps), _SMALLEST_EPS)
        )
        self._ulp = min(self.eps, EPS)
        # An interpolant was sampled at rounded points, which adds error far from 0.
        ulps = min(ZERO_ULPS * doubles.basis.frame.remoteness, NEGLIGIBLE_ULPS)
        self._rounding = self.eps * (NARROW_ZERO_ULPS if self.eps > EPS else ulps)

    def peaks(self) -> Array:
        """Estimate the largest absolute value of each component on the domain."""
        p = self._doubles
        x = DOUBLE.array(p.basis.frame.place(first_kind_points(p.degree + 1)))
        return np.abs(p.basis.evaluate(p, x[:, None])).max(axis=0)

    def are_zero(self, owners: Array, heights: Array, terms: Array) -> Array:
        """Return a mask of the polynomial values that are zero up to rounding error.

        Value i belongs to component ``owners[i]``. ``heights[i]`` is its absolute value
        minus the user's tolerance, and ``terms[i]`` is sum |c_j phi_j(x)| at its point.
        For doubles, a height counts as zero up to 64 ulps of `terms` (more on a domain
        far from 0), plus one ulp for each degree that is not negligible, and never
        above 500 ulps.
        """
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
        """Return a mask of the points `x` where a tiny value has no meaningful sign.

        A value is tiny if it is below the rounding error of the sum of the terms c_j
        phi_j(x). The mask depends only on the basis. It is True inside the domain if
        the basis is well conditioned (such as Chebyshev) or is a Newton basis whose
        nodes are in a stable order (such as Leja's), and False everywhere else. In
        other bases the terms can be far larger than the polynomial, so a tiny value can
        be a real feature between two roots.
        """
        p = self._doubles
        low, high = map(float, p.basis.frame.interval)
        conditioning = p.basis.conditioning
        has_small_terms = conditioning.well_conditioned or (
            conditioning.bounded_terms and p.basis.stable
        )
        return (low <= x) & (x <= high) & has_small_terms

    def at(self, owners: Array, x: Array, tol: Array) -> Values:
        """Evaluate component ``owners[i]`` at ``x[i]``, well enough to decide its sign.

        Return the values with the sums of the absolute values of their terms. Plain
        doubles are used where they show clearly whether a value exceeds the absolute
        tolerance ``tol[i]`` plus rounding error. The other points are evaluated in
        double-double arithmetic or better.
        """
        components, grid, at = _as_matrix(owners, x)
        p = self._doubles.take(components)
        values, terms = (part[at] for part in p.basis.evaluate_with_sizes(p, grid))
        terms = np.maximum(terms, self._minimum_sizes[owners])
        found = Values(values, terms, np.zeros(len(x), int))
        heights = found.excess_over(tol)
        is_clear = heights > terms * EPS**0.5
        if self._wide is None:  # A computed 0 needs checking, to see if it is exact.
            is_zero = (heights < terms * self._rounding / 2) & (values != 0)
            is_clear |= is_zero & self.is_noisy(x)
        if (doubt := ~is_clear).any():
            for part, accurate_part in zip(
                found, self.accurate(owners[doubt], x[doubt]), strict=True
            ):
                part[doubt] = accurate_part
        return found

    def accurate(self, owners: Array, x: Array) -> Values:
        """Evaluate component ``owners[i]`` at ``x[i]``, in double-doubles or better.

        Return the vectors (values, terms, exponents), where `terms` is
        sum |c_j phi_j(x)|. The first two are doubles, and must be multiplied by
        ``2**exponents``.
        """
        components, grid, at = _as_matrix(owners, x)
        p = self._doubles.take(components)
        pairs, terms, exponents = nested.evaluate(
            p.basis.nested_form(p.degree), p.coef, grid
        )
        terms = np.maximum(terms, np.ldexp(self._minimum_sizes[components], -exponents))
        values, exponents = pairs.hi[at], exponents[at]
        if self._wide is not None:
            with decimal_context(_DIGITS):
                p = p.with_coef(as_decimals(self._wide.take(components).coef))
                units = decimal_field().scalar(2) ** exponents.astype(object)
                values[:] = p.basis.evaluate(p, decimal_field().array(grid))[at] / units
        return Values(values, terms[at], exponents)


def _as_matrix(owners: Array, x: Array) -> tuple[Array, Array, tuple[Array, Array]]:
    """Arrange scattered points as a matrix with a column for each of their components.

    ``x[i]`` belongs to component ``owners[i]``. Return the indices of those components,
    the matrix, and the (rows, columns) of the points in it. Short columns are padded
    with their first point.
    """
    rows = rank_within_groups(owners)
    columns, first = (rows == 0).cumsum() - 1, np.flatnonzero(rows == 0)
    grid = np.tile(x[first], (rows.max() + 1, 1))
    grid[rows, columns] = x
    return owners[first], grid, (rows, columns)
