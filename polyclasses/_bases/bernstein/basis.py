"""The Bernstein basis: b_{j,n}(t) = C(n, j) t**j (1 - t)**(n - j), for j = 0, ..., n.

C is the binomial coefficient. The formulas are those of Farouki and Rajan (1988),
"Algorithms for polynomials in Bernstein form".

The main operations reach the kernels of `_kernels/` as follows.

``p * q``
    `multiply` calls `products.product`. That runs the kernel `weighted_convolve`, or at
    high degree the kernel `convolve` on scaled blocks.
``divmod(p, q)``
    `divide` chooses a method, usually one from `long_division`. In doubles, a linear
    divisor goes to the kernel `bidiagonal_solve`. For any other divisor, a quotient
    with no remainder is looked for first (`full_degree/exact_quotient.py`). If there is
    none, the usual method is `np.linalg.solve` with iterative refinement.
Conversion to this basis
    `represent` runs the kernel `subdivide` on a Bernstein series. Any other series is
    evaluated by the `substitute` method of its basis, with x written as a Bernstein
    series (`linear_series`). That comes down to repeated calls of `multiply` and `add`.
Conversion from this basis
    The target's `represent` uses `substitute` or the values of the series. Above a low
    degree it normally starts from the Chebyshev series of `intermediate_form` instead.
``p(x)``
    `evaluate` runs the kernel `bernstein`.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ..._cache import cached
from ..._kernels import values
from ..._kernels.nested import NestedForm
from ..._limits import check_degree
from ..._numbers.arrays import (
    all_finite,
    filled_like,
    frexp,
    has_overflowed,
    in_column_blocks,
    ldexp,
    nonzero,
    rows_like,
)
from ..._numbers.double_double import DoubleDouble
from ..._numbers.fields import (
    DOUBLE,
    Array,
    Field,
    Scalar,
    expand_sympy,
    field_of,
    is_symbolic,
)
from ..._precision import can_extend_precision
from ..basis import Criterion
from ..compensated import double_double_product
from ..conditioning import Conditioning
from ..extended_precision import in_extended_precision_if
from ..frame import UNIT, Frame
from ..full_degree import approximation
from ..full_degree import degree as degree_search
from ..full_degree.basis import MAX_HORNER_DEGREE, FullDegree
from ..full_degree.chebyshev_division import divide_in_chebyshev_basis
from ..full_degree.exact_quotient import divide_without_long_division
from ..integrals import repeatedly
from ..matrices import Block, skewed
from ..series import Division, Part, Series, merge_divisions
from . import long_division, products, reduction
from .binomials import alternating_binomials, binomials, scaled_binomials

# Up to this degree, the binomial coefficients and the powers of a number in [0.5, 1)
# are within the range of doubles. Above it, their exponents are stored separately.
_MAX_UNSCALED_DEGREE = 1000


class BernsteinBasis(FullDegree):
    """The Bernstein basis C(n, j) t**j (1 - t)**(n - j), for every degree n.

    C is the binomial coefficient. An instance holds the affine map `frame` from x to t,
    but no coefficients. Its methods evaluate, combine and convert series in this basis.
    """

    conditioning = Conditioning(exact_ends=True)

    def _end_points(self, field: Field) -> Array:
        """Return the two ends of the basis's interval in x, in the number type `field`.

        They are where the functions C(n, j) t**j (1 - t)**(n - j) have t = 0 and t = 1.
        """
        if self.frame.ends[2:] == [0, 1]:
            return field.array(self.frame.domain)
        return expand_sympy(self.frame.from_window(field.array([0, 1]), field))

    def _end_points_in(self, frame: Frame, field: Field) -> Array:
        """Return the two ends of this basis's interval, after the affine map `frame`.

        The ends are the values of x at which the functions
        C(n, j) t**j (1 - t)**(n - j) of this basis have t = 0 and t = 1. `frame` maps x
        to the variable of another basis. The result has shape (2,) and the number type
        `field`.
        """
        if self.frame.ends[2:] != [0, 1]:
            return expand_sympy(self.frame.transfer(field.array([0, 1]), frame, field))
        if frame.ends[:2] == self.frame.ends[:2]:
            return field.array(frame.window)
        return expand_sympy(frame.to_window(field.array(self.frame.domain), field))

    # Values

    def evaluate(self, p: Series, x: Array) -> Array:
        """Evaluate `p` at `x` by a scaled Horner rule, in O(degree) time per point.

        `x` has shape (points, components) or (points, 1). The result has shape (points,
        components).
        """
        return values.bernstein(p.coef, self._end_points(field_of(p.coef)), x)

    def vandermonde(self, x: Array, degree: int) -> Array:
        return in_column_blocks(
            lambda block: self._basis_functions(block, degree), degree + 1, x
        )

    def _basis_functions(self, x: Array, degree: int) -> Array:
        """Evaluate the Bernstein functions of `degree` at the vector of points `x`.

        The result has shape (degree + 1, len(x)).
        """
        field = field_of(x)
        start, end = self._end_points(field)
        # Here s is 1 - t. Computing it from x keeps it accurate near the end t = 1.
        t, s = (x - start) / (end - start), (end - x) / (end - start)
        with np.errstate(under="ignore"):
            if degree <= _MAX_UNSCALED_DEGREE or not field.native:
                factors = filled_like(t, (2, degree + 1, len(t)), 1)
                factors[0, 1:], factors[1, 1:] = t, s
                t_powers, s_powers = factors.cumprod(axis=1)
                return binomials(degree, field)[:, None] * t_powers * s_powers[::-1]
            j = np.arange(degree + 1)[:, None]
            t_mantissas, t_exponents = _scaled_powers(t, j)
            s_mantissas, s_exponents = _scaled_powers(s, degree - j)
            mantissa_parts, exponents = scaled_binomials(degree)
            mantissas = field.array(mantissa_parts).sum(axis=0)[:, None]
            return ldexp(
                mantissas * t_mantissas * s_mantissas,
                exponents[:, None] + t_exponents + s_exponents,
            )

    def substitute(self, c: Array, t: Scalar) -> Scalar:
        """Return the sum of ``c[j] * C(n, j) * t**j * (1 - t)**(n - j)``.

        Here n is ``len(c) - 1``, and C is the binomial coefficient. `t` may be a
        number, an array or a series. The method is Horner's rule in 1 - t.
        """
        n, one_minus_t = len(c) - 1, t * -1 + 1
        # `power` is C(n, j) t**j.
        power, total = t * n, one_minus_t * c[0] + t * (c[1] * n)
        for j in range(2, n + 1):
            power = power * t * (n - j + 1) / j
            total = total * one_minus_t + power * c[j]
        return total

    def nested_form(self, degree: int) -> NestedForm:
        return _unit_nested_form(degree).mapped(self.frame.float_ends)

    # Arithmetic

    def elevate(self, p: Series, degree: int) -> Series:
        """Return `p` written at an equal or higher `degree` (degree elevation).

        Doubles are elevated in double-double arithmetic and rounded only once, so that
        the original degree can be recognised later.
        """
        if 0 < p.degree < degree and p.coef.dtype.char in "dD":
            return Series(self, products.elevate_accurately(p.coef, degree), p.eps)
        return Series(self, products.elevate(p.coef, degree), p.eps)

    def add(self, p: Series, q: Series) -> Series:
        degree = max(p.degree, q.degree)
        # The basis functions sum to 1, so a constant needs no degree elevation. It is
        # added to every coefficient by broadcasting.
        a = products.elevate(p.coef, degree) if p.degree else p.coef
        b = products.elevate(q.coef, degree) if q.degree else q.coef
        return Series(self, a + b, p.eps)

    def multiply(self, p: Series, q: Series) -> Series:
        """Return the product of `p` and `q`, by a convolution with binomial weights."""
        check_degree(p.degree + q.degree)
        return Series(self, products.product(p.coef, q.coef), p.eps)

    def compensated_product(self, factors: Sequence[Series], exponent: int) -> Series:
        return double_double_product(
            self, factors, exponent, products.compensated_product
        )

    def multiplication_blocks(self, p: Series, degree: int) -> Iterator[Block]:
        """Yield the banded matrix of multiplication by `p`, a block of rows at a time.

        `p` has one component. Row i of the matrix holds the Bernstein coefficients of
        `p` times basis function i of the given `degree`. Karami et al. call this matrix
        Gamma. Each item is (index of the first row, index of the first column, dense
        block).
        """
        for first_row, band in products.lifting_band(degree, p.degree, p.field):
            with np.errstate(under="ignore"):
                gamma = band * p.coef.T
            yield skewed(first_row, gamma, p.degree)

    def divide(self, p: Series, d: Series, reduced: Series) -> Division:
        """Return the quotient and the remainder of `p` divided by `d`.

        `reduced` is `d` at its numerical degree. Doubles with a linear divisor are
        divided by deflation (synthetic division), and exact numbers in the monomial
        basis. In all other cases, if `p` nearly vanishes at the roots of `d`, a
        quotient with no remainder is looked for by least squares. If there is none, the
        method is Gaussian elimination with iterative refinement, or extended precision.
        Above degree 512, it is repeated deflation for finite doubles, and division in
        the Chebyshev basis for the rest.
        """
        # Deflation is stable with or without a remainder. Every other method magnifies
        # rounding errors, so first look for a quotient that leaves no remainder.
        can_deflate = reduced.degree == 1 and p.is_double
        results, remaining = divide_without_long_division(
            self, p, d, reduced, find_exact=not can_deflate
        )
        for components, dividend, divisor in remaining:
            if can_deflate:
                result = long_division.divide_by_deflation(dividend, divisor)
            elif dividend.field.exact:
                result = long_division.divide_in_monomial_basis(dividend, divisor)
            elif can_extend_precision(dividend, divisor):
                result = long_division.divide_by_refinement(dividend, divisor)
            elif p.is_double and all_finite(dividend.coef) and all_finite(divisor.coef):
                # The degree is too high for extended precision.
                result = long_division.divide_by_repeated_deflation(dividend, divisor)
            else:
                result = divide_in_chebyshev_basis(self, dividend, divisor)
            results.append((components, result))
        return merge_divisions(self, results)

    # Calculus

    def derivative_at_stored_degree(self, p: Series, order: int) -> Series:
        """Return derivative number `order` of `p`, by differencing its coefficients.

        The derivative is with respect to x. `order` is between 1 and ``p.degree``, and
        the result has degree ``p.degree - order``. Degree elevation is not undone
        first.
        """
        c = p.coef
        for _ in range(order):
            c = (c[1:] - c[:-1]) * (len(c) - 1)
            c = c if self.frame.identity else c / self.frame.ratio(p.field)
        return Series(self, c, p.eps)

    def antiderivative(
        self, p: Series, order: int, bound: Array, constants: Sequence[Series]
    ) -> Series:
        return repeatedly(self._integrate_once, p, order, bound, constants)

    def _integrate_once(self, p: Series, bound: Array) -> Series:
        """Return the antiderivative of `p` that is zero at the point `bound`.

        `bound` has shape (1, 1). The basis variable t is an affine function of x. Let c
        be the coefficients of `p` times (dx / dt) / (p.degree + 1). The result's
        coefficients are the cumulative sums of c, minus a constant. If the bound is in
        0 < t <= 1, subtracting that constant could cancel, so floating-point
        coefficient k is computed as

            sum_{j < k} c_j (1 - S_j) - sum_{j >= k} c_j S_j,

        where S_j is the sum at `bound` of the result's basis functions with index above
        j.
        """
        field, n = p.field, p.degree + 1
        c = p.coef * (self.frame.ratio(field) / n)
        start, end = self._end_points(field)
        zero, t = rows_like(c, 1), (bound.item() - start) / (end - start)
        if field.exact or not self.frame.real or np.iscomplexobj(t) or not 0 < t <= 1:
            sums = p.with_coef(np.concatenate([zero, c.cumsum(axis=0)]))
            return sums if t == 0 else sums - self.evaluate(sums, bound)[0]
        from_first, from_last = _running_sums_of_functions(self, bound.item(), n, field)
        sums_below = (c * from_first).cumsum(axis=0)
        sums_above = (c[::-1] * from_last).cumsum(axis=0)[::-1]
        return p.with_coef(
            np.vstack([zero, sums_below]) - np.vstack([sums_above, zero])
        )

    # Lowering the degree. `SupportsDegreeSearch` specifies what the search calls.

    def group_by_degree(
        self, p: Series, criterion: Criterion = "numerical"
    ) -> list[Part]:
        return degree_search.group_by_degree(self, p, criterion)

    def coefficient_abscissae(self, degree: int, field: Field) -> Array:
        return field.array(np.arange(degree + 1))

    def leading_coefficient_weights(self, p: Series) -> Array:
        return alternating_binomials(p.degree, field_of(p.coef))

    def interpolate_coefficients(self, p: Series, kept: Array) -> list[Part]:
        """Return `p` reduced to degree m, by matching m + 1 of its coefficients.

        `kept` has shape (m + 1, components), and holds the indices of the coefficients
        that the result must reproduce when it is elevated to ``p.degree``. The result
        is a list of pairs (component indices, series). Both end values are preserved,
        so for m = 0 a component whose end values differ gets degree 1.
        """

        def undo_elevation(p: Series) -> Series:
            with np.errstate(all="ignore"):
                return p.with_coef(reduction.undo_elevation(p.coef, kept))

        if len(kept) == 1 and p.eps:
            # Both end values must be preserved, so a component that is constant to
            # within rounding error still needs degree 1 if they differ.
            ends_differ = nonzero(p.coef[0] - p.coef[-1])
            constant, linear = np.flatnonzero(~ends_differ), np.flatnonzero(ends_differ)
            return [
                (constant, p.with_coef(p.coef[[0]]).take(constant)),
                (linear, p.with_coef(p.coef[[0, -1]]).take(linear)),
            ]
        # Doubles need no extended precision, because they use double-doubles.
        lower = in_extended_precision_if(p.field is not DOUBLE, undo_elevation, p)
        return [(p.components, lower)]

    def project_to_degree(self, p: Series, degree: int) -> Series:
        """Return the least-squares approximation of `p` with a lower `degree`.

        The error is minimised over the domain. Inexact coefficients use extended
        precision if ``p.degree`` is above 8 or doubles overflow, but not above degree
        512. In exact or extended arithmetic on the window [0, 1] the method is Eck's
        degree reduction. Otherwise the Legendre series of `p` is truncated.
        """

        def project(p: Series) -> Series:
            # In extended precision, `eps` is 0.
            is_rounded = p.eps and not p.field.exact
            if self.frame.ends[2:] != [0, 1] or is_rounded:
                return approximation.truncate_legendre_series(self, p, degree)
            return p.with_coef(reduction.least_squares_reduction(p.coef, degree))

        if p.degree <= MAX_HORNER_DEGREE:
            with np.errstate(all="ignore"):
                result = project(p)
            if not has_overflowed(result.coef, p.coef):
                return result
        lost = approximation.digits_lost(p, degree)
        return in_extended_precision_if(True, project, p, lost=lost)

    # Changes of basis

    def linear_series(self, frame: Frame, field: Field) -> Series:
        # The coefficients of a linear function are its values at t = 0 and t = 1.
        return Series(self, self._end_points_in(frame, field)[:, None], 0)

    def represent(self, p: Series) -> Series:
        """Convert a series `p` from any basis to this Bernstein basis.

        A Bernstein series on another interval is subdivided by de Casteljau's
        algorithm. Any other series is evaluated with x written as a Bernstein series.
        """
        if not isinstance(p.basis, BernsteinBasis):
            result = super().represent(p)
            if p.degree <= MAX_HORNER_DEGREE or not (p.is_double and result.is_double):
                return result
            # The first and last coefficients are the values at the ends. They are
            # recomputed because an intermediate form could have lost a root there.
            c = result.coef.copy()
            c[[0, -1]] = p.basis.evaluate(p, self._end_points(DOUBLE)[:, None])
            return result.with_coef(c)
        if p.basis.frame.same_map(self.frame):
            return Series(self, p.coef, p.eps)
        ends = self._end_points_in(p.basis.frame, p.field)
        return Series(self, _change_interval(p.coef, ends), p.eps)

    def converts_accurately(self, p: Series, degree: int) -> bool:
        """Return True if `p` is known to convert to this basis at `degree` accurately.

        The caller then need not compare the result's values with those of `p`. This
        holds for a constant, and for a Bernstein series that needs only degree
        elevation or restriction to a subinterval, since both take convex combinations.
        It also holds between any two Bernstein bases if one has a symbolic domain and
        the degree does not drop.
        """
        source = p.basis
        if not isinstance(source, BernsteinBasis) or degree < p.degree:
            return not p.degree
        if source.frame.same_map(self.frame) or self.symbolic or source.symbolic:
            return True
        ends = self._end_points_in(source.frame, DOUBLE).tolist()
        return all(not t.imag and 0 <= t.real <= 1 for t in ends)


def _change_interval(c: Array, ends: Array) -> Array:
    """Return the Bernstein coefficients of the same polynomial on another interval.

    `c` holds the coefficients on [0, 1], with shape (degree + 1, components). The new
    interval runs from ``ends[0]`` to ``ends[1]``, which may be in either order and
    outside [0, 1]. The method is de Casteljau's algorithm, applied once for each end.
    """
    start, end = ends.tolist()
    # The second step divides by `end`, which must be nonzero and is best the larger.
    should_swap = (not end) if is_symbolic(ends) else abs(start) > abs(end)
    if should_swap:
        return _change_interval(c, ends[::-1])[::-1]
    if not end == 1:  # noqa: SIM201 (a ball may be neither equal nor unequal)
        c = values.subdivide(c, ends[1:])[0]
    return c if start == 0 else values.subdivide(c, ends[:1] / end)[1]


def _scaled_powers(t: Array, k: Array) -> tuple[Array, Array]:
    """Return ``t**k`` as (mantissas, binary exponents), which cannot underflow.

    `k` holds non-negative integers, and is broadcast against `t`.
    """
    t_mantissa, t_exponent = frexp(t)
    # Split k as high * _MAX_UNSCALED_DEGREE + low, so that each power stays in range.
    high, low = np.divmod(k, _MAX_UNSCALED_DEGREE)
    mantissas, exponents = frexp(t_mantissa**low)
    if high.any():
        base = t_mantissa**_MAX_UNSCALED_DEGREE
        high_mantissas, high_exponents = _scaled_powers(base, high)
        mantissas, exponents = mantissas * high_mantissas, exponents + high_exponents
    return mantissas, exponents + t_exponent * k


@cached
def _unit_nested_form(degree: int) -> NestedForm:
    """Return the table for Horner-like evaluation of a Bernstein series of `degree`.

    The table describes the basis on [0, 1]. Row j holds the binomial coefficient
    C(degree, j), as a double-double mantissa and a binary exponent.
    """
    mantissas, exponents = scaled_binomials(degree)
    weights = DoubleDouble(*mantissas)
    return NestedForm.of(degree + 1, -1, UNIT.ends, weight=weights, exponent=exponents)


@cached
def _running_sums_of_functions(
    basis: BernsteinBasis, x: Scalar, n: int, field: Field
) -> tuple[Array, Array]:
    """Return two running sums of the basis functions of degree `n` at the point `x`.

    Both have shape (n, 1). Row j of the first is the sum of the first j + 1 functions,
    and row j of the second is the sum of the last j + 1 functions.
    """
    functions = basis.vandermonde(field.array([x]), n)
    return functions[:-1].cumsum(axis=0), functions[:0:-1].cumsum(axis=0)
