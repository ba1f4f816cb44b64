"""Degree-graded bases: everything follows from a table of the recurrence."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from ..._cache import cached
from ..._kernels import nested, values
from ..._kernels.products import backward_product
from ..._limits import check_degree
from ..._numbers.arrays import (
    any_nonzero,
    any_per_row,
    fast_any,
    finite,
    nonzero,
    padded,
    rows_like,
    trimmed,
)
from ..._numbers.double_double import DoubleDouble
from ..._numbers.extended import decimal_context
from ..._numbers.fields import (
    Array,
    Field,
    Scalar,
    decimal_field,
    expand_sympy,
    field_of,
)
from ..._precision import (
    NEGLIGIBLE_ULPS,
    TERM_ULPS,
    can_extend_precision,
    negligible_ulps,
)
from ..accurate_values import accurate_values_with_sizes
from ..basis import Basis, Criterion, power_by_squaring, prepare_for_conversion
from ..compensated import double_double_product, product_degree
from ..frame import Frame
from ..integrals import repeatedly
from ..matrices import Block, skewed
from ..refinement import divide_accurately
from ..series import Division, Part, Series, group_equal_columns
from . import products, rows

# A double-double holds 32 digits, and a table's formulas lose a few.
_PAIR_DIGITS = 40


def as_pairs(constants: Callable[[Field], Array]) -> Array:
    """Stacked double-doubles, from exact constants that any field can take."""
    with decimal_context(_PAIR_DIGITS):
        return DoubleDouble.of_decimals(constants(decimal_field())).stacked()


class Graded(Basis):
    """t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}."""

    is_graded = True

    @abstractmethod
    def table(self, rows: int, field: Field) -> Array:
        """At least `rows` rows (alpha_j, beta_j, gamma_j)."""

    @abstractmethod
    def _same_functions(self, other: Basis, degree: int) -> bool:
        """Whether the bases are known to agree up to a degree, as functions of t."""

    def _wide_table(self, rows: int) -> Array:
        """Exactly that many rows, as stacked double-doubles."""
        return _wide_table(self, rows)

    def _rough_form(self, degree: int) -> nested.NestedForm:
        """`nested`, or one that is only good to doubles and sooner made."""
        return self.nested_form(degree)

    def _has_functions_of(self, p: Series) -> bool:
        return p.basis is self or (
            p.basis.frame.same_map(self.frame)
            and self._same_functions(p.basis, p.degree)
        )

    def for_degree(self, degree: int) -> "Graded":
        return self

    def converts_accurately(self, p: Series, degree: int) -> bool:
        # On a complex domain nothing can be checked, and `express` does as NumPy does.
        is_complex = self.frame.complex or p.basis.frame.complex
        return (
            self._has_functions_of(p)
            or (is_complex and isinstance(p.basis, Graded))
            or super().converts_accurately(p, degree)
        )

    # Values

    def evaluate(self, p: Series, x: Array) -> Array:
        field = field_of(p.coef)
        table = self.table(p.degree, field)
        return values.clenshaw(p.coef, table, self.frame.affine(field), x)

    def evaluate_with_sizes(self, p: Series, x: Array) -> tuple[Array, Array]:
        if not self.stable:
            return accurate_values_with_sizes(p, x)
        return nested.estimate(self._rough_form(p.degree), p.coef, x)[:2]

    def vandermonde(self, x: Array, degree: int) -> Array:
        field = field_of(x)
        t = self.frame.to_window(x, field)
        return values.graded_functions(self.table(degree, field), t, degree)

    def substitute(self, c: Array, t: Scalar) -> Scalar:
        """By Clenshaw's recurrence."""
        n = len(c) - 1
        table, present = self.table(n, field_of(c)), any_per_row(nonzero(c))
        last, older = c[n], None
        for j in range(n - 1, -1, -1):
            alpha, beta, _ = table[j]
            new = t - beta if beta else t
            new = (new if alpha == 1 else new / alpha) * last
            if present[j]:
                new = new + c[j]
            if older is not None and table[j + 1, 2]:
                new = new - older * (table[j + 1, 2] / table[j + 1, 0])
            last, older = new, last
        return last

    # Arithmetic

    def add(self, p: Series, q: Series) -> Series:
        c, d = self.represent(p).coef, self.represent(q).coef
        if len(c) < len(d):
            c, d = d, c
        total = np.concatenate([c[: len(d)] + d, c[len(d) :]])
        return Series(self, trimmed(total), p.eps)

    def multiply(self, p: Series, q: Series) -> Series:
        xi, psi = trimmed(self.represent(p).coef), trimmed(self.represent(q).coef)
        check_degree(degree := len(xi) + len(psi) - 2)
        basis = self.for_degree(degree)
        return Series(basis, trimmed(basis._product(xi, psi)), p.eps)

    def _product(self, xi: Array, psi: Array) -> Array:
        table = self.table(degree := len(xi) + len(psi) - 2, field_of(xi))
        has_gamma = degree < 2 or table.item(1, 2) or any_nonzero(table[:degree, 2])
        return products.product(xi, psi, table, forward=not has_gamma)

    def power(self, p: Series, exponent: int) -> Series:
        xi = trimmed(p.coef)
        check_degree(degree := (len(xi) - 1) * exponent)
        basis = self.for_degree(degree)
        if not degree:
            return p.with_coef(power_by_squaring(np.multiply, xi, exponent))
        return Series(basis, trimmed(basis._power(xi, exponent)), p.eps)

    def _power(self, xi: Array, exponent: int) -> Array:
        """The paper's section 3.1: xi H_{n,n} H_{2n,n} ..., one factor at a time.

        That is no more work than squaring, and its sums are shorter.
        """
        self.table((len(xi) - 1) * exponent, field_of(xi))  # All its rows at once
        result = xi
        for _ in range(exponent - 1):
            result = self._product(xi, result)
        return result

    def compensated_product(
        self, factors: Sequence[Series], exponent: int
    ) -> Series | None:
        if not all(map(self._has_functions_of, factors)):
            return None
        basis = self.for_degree(product_degree(factors, exponent))
        return double_double_product(
            basis, factors, exponent, basis._double_double_product
        )

    def _double_double_product(self, a: DoubleDouble, b: DoubleDouble) -> DoubleDouble:
        return products.compensated_product(a, b, self._wide_table(len(a) + len(b) - 2))

    def _operational_rows(
        self, psi: Array, count: int, descending: bool
    ) -> Iterator[rows.Band]:
        degree = count + len(psi) - 2
        table = self.for_degree(degree).table(degree, field_of(psi))[:degree]
        bounded = self.conditioning.well_conditioned
        return products.operational_rows(psi, table, count, bounded, descending)

    def multiplication_blocks(self, p: Series, degree: int) -> Iterator[Block]:
        psi = trimmed(p.coef)
        for first, band in self._operational_rows(psi, degree + 1, descending=False):
            yield skewed(first, band[..., 0], len(psi) - 1)

    def divide(self, p: Series, d: Series, reduced: Series) -> Division:
        p, d = p.trimmed(), reduced
        if p.degree < d.degree:
            return p.constant(0), p
        if self.stable or not can_extend_precision(p, d):
            return self._long_division(p, d)
        solve = partial(self._solve, d.coef)
        return divide_accurately(
            p, d, solve, self._double_double_product, self._long_division
        )

    def _long_division(self, p: Series, d: Series) -> Division:
        both = self._solve(d.coef, p.coef)
        return p.with_coef(both[d.degree :]), p.with_coef(both[: d.degree])

    def _solve(self, d: Array, c: Array) -> Array:
        """c = q H + r, for the H of d, from the top row down: r, and then q."""
        m = len(d) - 1
        c = c.astype(np.result_type(c, d), copy=False)
        return rows.solve(c, self._operational_rows(d, len(c) - m, descending=True), m)

    # Degrees

    def elevate(self, p: Series, degree: int) -> Series:
        basis = self.for_degree(degree)
        basis.validate_degree(degree)
        return Series(basis, padded(p.coef, degree + 1), p.eps)

    def lifting_matrix(self, p: Series, degree: int) -> Array:
        return p.field.eye(p.degree + 1, degree + 1)

    def reduce_degree(
        self, p: Series, criterion: Criterion, x: Array | None = None
    ) -> Series:
        if criterion == "elevation":
            return p  # Elevation only appends zeros, which carry no rounding error.
        if criterion == "numerical":
            return p.trimmed()
        assert x is not None
        return self._drop_negligible_terms(p, x)

    def group_by_degree(
        self, p: Series, criterion: Criterion = "numerical"
    ) -> list[Part]:
        p = p.trimmed()
        if not fast_any(~nonzero(p.coef[-1])):
            return [(p.components, p)]
        degrees = (nonzero(p.coef) * np.arange(p.degree + 1)[:, None]).max(axis=0)
        return [(at, p.take(at).trimmed()) for at in group_equal_columns(degrees)]

    def truncate(self, p: Series, degree: int) -> Series:
        return p.with_coef(p.coef[: degree + 1])

    def trim(self, p: Series, tolerance: Scalar) -> Series:
        """Without the trailing coefficients up to that size, as in NumPy."""
        c, field = p.coef, p.field
        bound = tolerance if field.native else field.scalar(min(tolerance, 1e308))
        with np.errstate(invalid="ignore"):
            small = finite(c)
            small[small] = np.abs(c[small]) <= bound
        kept = np.flatnonzero(~small.all(axis=1))
        return self.truncate(p, kept[-1]) if len(kept) else p.constant(0)

    def _drop_negligible_terms(self, p: Series, x: Array) -> Series:
        """Drop the trailing terms that are within rounding error at every x."""
        if self.stable and p.is_double:
            form = self._rough_form(p.degree)
            _, sizes, last = nested.estimate(form, p.coef, x[:, None])
            if fast_any(last > sizes * (p.eps * NEGLIGIBLE_ULPS)):
                return p
        degree = 0
        with np.errstate(all="ignore"):
            functions = np.abs(self.vandermonde(p.field.array(x), p.degree))
            for entry in p.coef.T:
                terms = functions * np.abs(entry)[:, None]
                tails = terms[::-1].cumsum(axis=0)[::-1]
                if not finite(tails[0]).all():
                    return p
                small = terms.max(axis=1) <= tails[0].max() * p.eps * TERM_ULPS
                small &= (tails <= tails[0] * p.eps * negligible_ulps(p.eps)).all(
                    axis=1
                )
                degree = max(degree, np.flatnonzero(~small).max(initial=0))
        return self.truncate(p, degree)

    # Calculus

    def derivative(self, p: Series, order: int) -> Series:
        c, field = p.coef, p.field
        for _ in range(order):
            c = self._derivative_in_t(c, field)
            c = c if self.frame.identity else c / self.frame.ratio(field)
        return Series(self, c, p.eps)

    def _derivative_in_t(self, c: Array, field: Field) -> Array:
        """The sum of the c_j phi_j'."""
        n = len(c) - 1
        if n <= rows.ROWS:
            return _derivative_matrix(self, n, field) @ c[1:]
        result = rows_like(c, n)
        for first, band in rows.derivatives(self.table(n, field)[:n]):
            block = skewed(first, band[..., 0], -1)[2]
            result[: block.shape[1]] += block.T @ c[first : first + len(block)]
        return result

    def antiderivative(
        self, p: Series, order: int, bound: Array, constants: Sequence[Series]
    ) -> Series:
        return repeatedly(self._integrate_once, p, order, bound, constants)

    def _integrate_once(self, p: Series, bound: Array) -> Series:
        if not (p.degree or any_nonzero(p.coef)):
            return p
        field, basis = p.field, self.for_degree(p.degree + 1)
        c = p.coef if self.frame.identity else p.coef * self.frame.ratio(field)
        sums = basis._antiderivative_in_t(c, field)
        sums[:1] -= basis.evaluate(Series(basis, sums, p.eps), bound)
        return Series(basis, sums, p.eps)

    def _antiderivative_in_t(self, c: Array, field: Field) -> Array:
        """A new array, by long division by the phi_j'."""
        n = len(c)
        if n <= rows.ROWS:
            bands: Iterator[rows.Band] = iter([(1, _derivative_band(self, n, field))])
        else:
            bands = rows.derivatives(self.table(n, field)[:n], descending=True)
        return np.concatenate((rows_like(c, 1), rows.solve(c, bands, -1)))

    # Changes of basis

    def linear_series(self, frame: Frame, field: Field) -> Series:
        alpha, beta, _ = self.table(1, field)[0]
        slope = alpha * self.frame.stretch(frame, field)
        c = np.array([[self.frame.transfer(beta, frame, field)], [slope]])
        return Series(self, expand_sympy(c), 0)

    def intermediate_form(self, p: Series, frame: Frame) -> Series:
        return p

    def represent(self, p: Series) -> Series:
        if p.basis is self:
            return p
        p = p.basis.reduce_degree(p, "elevation")
        self.validate_degree(p.degree)
        if self._has_functions_of(p):
            return Series(self, p.coef, p.eps)
        if not isinstance(p.basis, Graded):
            p = prepare_for_conversion(p, self)
        if not isinstance(source := p.basis, Graded):
            return super().represent(p).trimmed()
        if self._has_functions_of(p):
            return Series(self, trimmed(p.coef), p.eps)
        return Series(self, trimmed(self._converted(source, p.coef)), p.eps)

    def _converted(self, source: "Graded", c: Array) -> Array:
        """By Clenshaw's recurrence on vectors (Salzer 1973)."""
        field, degree = field_of(c), len(c) - 1
        table = source.table(degree, field)
        if not source.frame.same_map(self.frame):
            table = _mapped(table[:degree], source.frame, self.frame, field)
        one, own = field.full((1, 1), 1), self.table(degree, field)
        return backward_product(c, table, one, own)


def _mapped(table: Array, source: Frame, target: Frame, field: Field) -> Array:
    """A recurrence in the t of another frame."""
    stretch = source.stretch(target, field)
    beta = source.transfer(table[:, 1], target, field)
    return np.array([table[:, 0] * stretch, beta, table[:, 2] * stretch]).T


@cached
def _wide_table(basis: Graded, count: int) -> Array:
    return as_pairs(lambda field: basis.table(count, field)[:count])


@cached
def _derivative_band(basis: Graded, degree: int, field: Field) -> Array:
    table = basis.table(degree, field)[:degree]
    return np.concatenate([band for _, band in rows.derivatives(table)])


@cached
def _derivative_matrix(basis: Graded, degree: int, field: Field) -> Array:
    """Column j - 1 holds the coefficients of phi_j'."""
    band = _derivative_band(basis, degree, field)
    return np.ascontiguousarray(skewed(1, band[..., 0], -1)[2].T)
