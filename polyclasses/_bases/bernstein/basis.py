"""b_{j,n}(t) = C(n, j) t**j (1 - t)**(n - j).

The formulas are those of Farouki and Rajan (1988), "Algorithms for polynomials in
Bernstein form".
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
from ..full_degree import degree as degrees
from ..full_degree import truncation
from ..full_degree.basis import SHORT, FullDegree
from ..full_degree.chebyshev_division import divide_in_chebyshev_basis
from ..full_degree.exact_quotient import divide_without_long_division
from ..integrals import repeatedly
from ..matrices import Block, skewed
from ..series import Division, Part, Series, merge_divisions
from . import long_division, products, reduction
from .binomials import alternating, binomials, scaled_binomials

# Binomials of this degree, and powers of a mantissa up to it, are within range.
_IN_RANGE = 1000


def _restricted(c: Array, ends: Array) -> Array:
    """The coefficients on the interval between two values of t."""
    start, end = ends.tolist()
    if not end if is_symbolic(ends) else abs(start) > abs(end):
        return _restricted(c, ends[::-1])[::-1]
    if not end == 1:  # noqa: SIM201 (a ball may be neither equal nor unequal)
        c = values.subdivide(c, ends[1:])[0]
    return c if start == 0 else values.subdivide(c, ends[:1] / end)[1]


def _powers(t: Array, exponents: Array) -> tuple[Array, Array]:
    """The mantissas and exponents of t**exponents."""
    mantissa, exponent = frexp(t)
    high, low = np.divmod(exponents, _IN_RANGE)
    result, carry = frexp(mantissa**low)
    if high.any():
        rest, more = _powers(mantissa**_IN_RANGE, high)
        result, carry = result * rest, carry + more
    return result, carry + exponent * exponents


class BernsteinBasis(FullDegree):
    conditioning = Conditioning(exact_ends=True)

    def _ends(self, field: Field) -> Array:
        """The x at t = 0 and t = 1."""
        if self.frame.ends[2:] == [0, 1]:
            return field.array(self.frame.domain)
        return expand_sympy(self.frame.from_window(field.array([0, 1]), field))

    def _ends_in(self, frame: Frame, field: Field) -> Array:
        """t = 0 and t = 1, in the window of another frame."""
        if self.frame.ends[2:] != [0, 1]:
            return expand_sympy(self.frame.transfer(field.array([0, 1]), frame, field))
        if frame.ends[:2] == self.frame.ends[:2]:
            return field.array(frame.window)
        return expand_sympy(frame.to_window(field.array(self.frame.domain), field))

    # Values

    def evaluate(self, p: Series, x: Array) -> Array:
        return values.bernstein(p.coef, self._ends(field_of(p.coef)), x)

    def vandermonde(self, x: Array, degree: int) -> Array:
        return in_column_blocks(
            lambda part: self._functions(part, degree), degree + 1, x
        )

    def _functions(self, x: Array, degree: int) -> Array:
        field = field_of(x)
        start, end = self._ends(field)
        t, rest = (x - start) / (end - start), (end - x) / (end - start)
        with np.errstate(under="ignore"):
            if degree <= _IN_RANGE or not field.native:
                rows = filled_like(t, (2, degree + 1, len(t)), 1)
                rows[0, 1:], rows[1, 1:] = t, rest
                left, right = rows.cumprod(axis=1)
                return binomials(degree, field)[:, None] * left * right[::-1]
            j = np.arange(degree + 1)[:, None]
            (left, first), (right, second) = _powers(t, j), _powers(rest, degree - j)
            mantissas, exponents = scaled_binomials(degree)
            weights = field.array(mantissas).sum(axis=0)[:, None]
            return ldexp(weights * left * right, exponents[:, None] + first + second)

    def substitute(self, c: Array, t: Scalar) -> Scalar:
        """By Horner's rule in t and 1 - t."""
        n, rest = len(c) - 1, t * -1 + 1
        power, total = t * n, rest * c[0] + t * (c[1] * n)
        for j in range(2, n + 1):
            power = power * t * (n - j + 1) / j
            total = total * rest + power * c[j]
        return total

    def nested_form(self, degree: int) -> NestedForm:
        return _nested(degree).mapped(self.frame.float_ends)

    # Arithmetic

    def elevate(self, p: Series, degree: int) -> Series:
        """Doubles are correctly rounded, so that the true degree can be found again."""
        rounds = 0 < p.degree < degree and p.coef.dtype.char in "dD"
        elevate = products.rounded_elevation if rounds else products.elevated
        return Series(self, elevate(p.coef, degree), p.eps)

    def add(self, p: Series, q: Series) -> Series:
        degree = max(p.degree, q.degree)
        # The functions sum to 1, so a constant adds to each coefficient.
        a = products.elevated(p.coef, p.degree and degree)
        return Series(self, a + products.elevated(q.coef, q.degree and degree), p.eps)

    def multiply(self, p: Series, q: Series) -> Series:
        check_degree(p.degree + q.degree)
        return Series(self, products.product(p.coef, q.coef), p.eps)

    def compensated_product(self, factors: Sequence[Series], exponent: int) -> Series:
        return double_double_product(
            self, factors, exponent, products.compensated_product
        )

    def multiplication_blocks(self, p: Series, degree: int) -> Iterator[Block]:
        for first, band in products.lifting_band(degree, p.degree, p.field):
            with np.errstate(under="ignore"):
                gamma = band * p.coef.T
            yield skewed(first, gamma, p.degree)

    def divide(self, p: Series, d: Series, reduced: Series) -> Division:
        """Return the quotient and the remainder, by the first method that applies."""
        # Deflation is stable with or without a remainder. Every other method magnifies
        # rounding errors, so an exact quotient is looked for first.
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

    def differentiate(self, p: Series, order: int) -> Series:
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
        """Running sums of the coefficients, which start from the bound both ways.

        The integral of function j up to the bound is the sum of the functions above j
        there, so no large coefficient cancels on its way to a small result.
        """
        field, n = p.field, p.degree + 1
        c = p.coef * (self.frame.ratio(field) / n)
        start, end = self._ends(field)
        zero, t = rows_like(c, 1), (bound.item() - start) / (end - start)
        if field.exact or not self.frame.real or np.iscomplexobj(t) or not 0 < t <= 1:
            sums = p.with_coef(np.concatenate([zero, c.cumsum(axis=0)]))
            return sums if t == 0 else sums - self.evaluate(sums, bound)[0]
        below, above = _shares(self, bound.item(), n, field)
        before, after = (c * below).cumsum(axis=0), (c[::-1] * above).cumsum(axis=0)
        return p.with_coef(np.vstack([zero, before]) - np.vstack([after[::-1], zero]))

    # Degrees

    def group_by_degree(
        self, p: Series, criterion: Criterion = "numerical"
    ) -> list[Part]:
        return degrees.group_by_degree(self, p, criterion)

    def abscissae(self, degree: int, field: Field) -> Array:
        return field.array(np.arange(degree + 1))

    def leading_weights(self, p: Series) -> Array:
        return alternating(p.degree, field_of(p.coef))

    def interpolate_coefficients(self, p: Series, kept: Array) -> list[Part]:
        def lower(p: Series) -> Series:
            with np.errstate(all="ignore"):
                return p.with_coef(reduction.through(p.coef, kept))

        if len(kept) == 1 and p.eps:
            # Both end values stay as they are, so it takes a line if they differ.
            differ = nonzero(p.coef[0] - p.coef[-1])
            groups = (np.flatnonzero(~differ), [0]), (np.flatnonzero(differ), [0, -1])
            return [(at, p.with_coef(p.coef[j]).take(at)) for at, j in groups]
        # Doubles need no extended precision, because they use double-doubles.
        return [
            (p.components, in_extended_precision_if(p.field is not DOUBLE, lower, p))
        ]

    def projection(self, p: Series, degree: int) -> Series:
        def nearest(p: Series) -> Series:
            if self.frame.ends[2:] != [0, 1] or p.eps and not p.field.exact:
                return truncation.sliced_in_legendre(self, p, degree)
            return p.with_coef(reduction.projection(p.coef, degree))

        if p.degree <= SHORT:
            with np.errstate(all="ignore"):
                result = nearest(p)
            if not has_overflowed(result.coef, p.coef):
                return result
        lost = truncation.digits_lost(p, degree)
        return in_extended_precision_if(True, nearest, p, lost=lost)

    # Changes of basis

    def linear_series(self, frame: Frame, field: Field) -> Series:
        return Series(self, self._ends_in(frame, field)[:, None], 0)

    def represent(self, p: Series) -> Series:
        if not isinstance(p.basis, BernsteinBasis):
            result = super().represent(p)
            if p.degree <= SHORT or not (p.is_double and result.is_double):
                return result
            # A form in between would round the end values, and lose a root there.
            c = result.coef.copy()
            c[[0, -1]] = p.basis.evaluate(p, self._ends(DOUBLE)[:, None])
            return result.with_coef(c)
        if p.basis.frame.same_map(self.frame):
            return Series(self, p.coef, p.eps)
        ends = self._ends_in(p.basis.frame, p.field)
        return Series(self, _restricted(p.coef, ends), p.eps)

    def converts_accurately(self, p: Series, degree: int) -> bool:
        """Subdivision and degree elevation take convex combinations."""
        source = p.basis
        if not isinstance(source, BernsteinBasis) or degree < p.degree:
            return not p.degree
        if source.frame.same_map(self.frame) or self.symbolic or source.symbolic:
            return True
        ends = self._ends_in(source.frame, DOUBLE).tolist()
        return all(not t.imag and 0 <= t.real <= 1 for t in ends)


@cached
def _nested(degree: int) -> NestedForm:
    mantissas, exponents = scaled_binomials(degree)
    weights = DoubleDouble(*mantissas)
    return NestedForm.of(degree + 1, -1, UNIT.ends, weight=weights, exponent=exponents)


@cached
def _shares(
    basis: BernsteinBasis, x: Scalar, n: int, field: Field
) -> tuple[Array, Array]:
    """Running sums of the basis functions at x, from the first and from the last."""
    functions = basis.vandermonde(field.array([x]), n)
    return functions[:-1].cumsum(axis=0), functions[:0:-1].cumsum(axis=0)
