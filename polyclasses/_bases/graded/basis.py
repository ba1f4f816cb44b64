"""`Graded`: the algorithms for any basis that is defined by a three-term recurrence."""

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

# The digits for computing a double-double table. A double-double holds 32 digits, and
# the formulas of a recurrence lose a few.
_TABLE_DIGITS = 40


def as_double_doubles(constants: Callable[[Field], Array]) -> Array:
    """Compute some constants in high precision, and return them as double-doubles.

    ``constants(field)`` returns an array of them in the number type `field`. The result
    has a new first axis of length 2, for the high and the low parts.
    """
    with decimal_context(_TABLE_DIGITS):
        return DoubleDouble.of_decimals(constants(decimal_field())).stacked()


class Graded(Basis):
    """A degree-graded basis, in which function j has degree j.

    The functions are defined by phi_0 = 1 and the three-term recurrence

        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1},

    where t is x mapped from the domain to the window. A subclass supplies alpha, beta
    and gamma through `table`, and this class builds evaluation, arithmetic, calculus
    and conversion from them.
    """

    is_graded = True

    @abstractmethod
    def table(self, rows: int, field: Field) -> Array:
        """Return the recurrence coefficients, as an array of the number type `field`.

        The array has at least `rows` rows. Row j is (alpha_j, beta_j, gamma_j) in
        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}, where phi_j is
        basis function j.
        """

    @abstractmethod
    def _same_functions(self, other: Basis, degree: int) -> bool:
        """Return True if `other` is known to have the same functions, up to `degree`.

        The caller must check that both bases map x to the window in the same way.
        """

    def _double_double_table(self, rows: int) -> Array:
        """Return the first `rows` rows of recurrence coefficients, as double-doubles.

        Row j is (alpha_j, beta_j, gamma_j) in the recurrence of the basis functions,

            t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.

        The shape is (2, rows, 3), with the high and the low parts on the first axis.
        """
        return _double_double_table(self, rows)

    def _approximate_form(self, degree: int) -> nested.NestedForm:
        """Return the recurrence table with which a series of `degree` is evaluated.

        The table need only be accurate to double precision. By default it is the
        double-double table ``nested_form(degree)``, but a subclass may be able to build
        it faster in doubles.
        """
        return self.nested_form(degree)

    def _has_functions_of(self, p: Series) -> bool:
        """Return True if the coefficients of `p` are valid in this basis unchanged."""
        return p.basis is self or (
            p.basis.frame.same_map(self.frame)
            and self._same_functions(p.basis, p.degree)
        )

    def for_degree(self, degree: int) -> "Graded":
        return self

    def converts_accurately(self, p: Series, degree: int) -> bool:
        # Nothing can be checked on a complex domain, where `represent` converts between
        # degree-graded bases with the same accuracy as NumPy.
        is_complex = self.frame.complex or p.basis.frame.complex
        return (
            self._has_functions_of(p)
            or (is_complex and isinstance(p.basis, Graded))
            or super().converts_accurately(p, degree)
        )

    # Values

    def evaluate(self, p: Series, x: Array) -> Array:
        """Return the values of `p` at `x`, by Clenshaw's algorithm.

        `x` has shape (points, components) or (points, 1), and the result has shape
        (points, components).
        """
        field = field_of(p.coef)
        table = self.table(p.degree, field)
        return values.clenshaw(p.coef, table, self.frame.affine(field), x)

    def evaluate_with_sizes(self, p: Series, x: Array) -> tuple[Array, Array]:
        """Return the values of `p` at `x`, and the sums of its terms' absolute values.

        `x` is a column of points, and both results have shape (points, components).
        They are computed in plain doubles if the basis's recurrence is known to be
        stable, and otherwise in double-double arithmetic.
        """
        if not self.stable:
            return accurate_values_with_sizes(p, x)
        return nested.estimate(self._approximate_form(p.degree), p.coef, x)[:2]

    def vandermonde(self, x: Array, degree: int) -> Array:
        field = field_of(x)
        t = self.frame.to_window(x, field)
        return values.graded_functions(self.table(degree, field), t, degree)

    def substitute(self, c: Array, t: Scalar) -> Scalar:
        """Return the sum of ``c[j]`` times basis function j at `t`, by Clenshaw's rule.

        `t` is the argument after it has been mapped from the domain to the window. It
        may be a number, an array or a `Series`, which gives a composition.
        """
        n = len(c) - 1
        table, is_nonzero = self.table(n, field_of(c)), any_per_row(nonzero(c))
        previous, before_previous = c[n], None
        for j in range(n - 1, -1, -1):
            alpha, beta, _ = table[j]
            new = t - beta if beta else t
            new = (new if alpha == 1 else new / alpha) * previous
            if is_nonzero[j]:
                new = new + c[j]
            if before_previous is not None and table[j + 1, 2]:
                new = new - before_previous * (table[j + 1, 2] / table[j + 1, 0])
            previous, before_previous = new, previous
        return previous

    # Arithmetic

    def add(self, p: Series, q: Series) -> Series:
        c, d = self.represent(p).coef, self.represent(q).coef
        if len(c) < len(d):
            c, d = d, c
        total = np.concatenate([c[: len(d)] + d, c[len(d) :]])
        return Series(self, trimmed(total), p.eps)

    def multiply(self, p: Series, q: Series) -> Series:
        """Return the product of `p` and `q` in this basis, without trailing zeros.

        A Newton basis gets more nodes if the product needs them.
        """
        xi, psi = trimmed(self.represent(p).coef), trimmed(self.represent(q).coef)
        check_degree(degree := len(xi) + len(psi) - 2)
        basis = self.for_degree(degree)
        return Series(basis, trimmed(basis._product(xi, psi)), p.eps)

    def _product(self, xi: Array, psi: Array) -> Array:
        """Return the coefficients of the product of two series in this basis.

        `xi` and `psi` are the factors' coefficients, with shapes (n + 1, components)
        and (m + 1, components). The result has n + m + 1 rows.
        """
        table = self.table(degree := len(xi) + len(psi) - 2, field_of(xi))
        # Testing gamma_1 first avoids a scan of the table in the usual case.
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
        """Return the coefficients of the series `xi` raised to a positive `exponent`.

        `xi` has shape (degree + 1, components). This multiplies by one factor at a time
        (Karami et al., arXiv:2108.01558, section 3.1). That is about as much work as
        repeated squaring, and its sums are shorter.
        """
        # Compute the whole table once, instead of extending it for every factor.
        self.table((len(xi) - 1) * exponent, field_of(xi))
        result = xi
        for _ in range(exponent - 1):
            result = self._product(xi, result)
        return result

    def compensated_product(
        self, factors: Sequence[Series], exponent: int
    ) -> Series | None:
        """Return ``prod(factors) ** exponent``, computed in double-double arithmetic.

        The result is rounded to doubles once. Return None if any factor would first
        have to be converted to this basis.
        """
        if not all(map(self._has_functions_of, factors)):
            return None
        basis = self.for_degree(product_degree(factors, exponent))
        return double_double_product(
            basis, factors, exponent, basis._double_double_product
        )

    def _double_double_product(self, a: DoubleDouble, b: DoubleDouble) -> DoubleDouble:
        """Return the coefficients of the product of two series in this basis.

        `a`, `b` and the result are double-double arrays of coefficients, each of shape
        (its degree + 1, components).
        """
        return products.compensated_product(
            a, b, self._double_double_table(len(a) + len(b) - 2)
        )

    def _operational_rows(
        self, psi: Array, count: int, descending: bool
    ) -> Iterator[rows.Band]:
        """Yield the first `count` rows of the matrix of multiplication by `psi`.

        `psi` holds the coefficients of a series of degree m, and row i of the banded
        matrix holds those of `psi` times basis function i. Each item is a block of rows
        (first, band), where `band` has shape (rows, bandwidth, components). ``band[k]``
        holds consecutive entries of row i = first + k, ending at column i + m. If
        `descending` is true, the block with the highest rows comes first.
        """
        degree = count + len(psi) - 2
        table = self.for_degree(degree).table(degree, field_of(psi))[:degree]
        bounded = self.conditioning.well_conditioned
        return products.operational_rows(psi, table, count, bounded, descending)

    def multiplication_blocks(self, p: Series, degree: int) -> Iterator[Block]:
        psi = trimmed(p.coef)
        for first, band in self._operational_rows(psi, degree + 1, descending=False):
            yield skewed(first, band[..., 0], len(psi) - 1)

    def divide(self, p: Series, d: Series, reduced: Series) -> Division:
        """Return (quotient, remainder) of `p` by `d`, by long division in this basis.

        `reduced` is `d` without trailing zeros, and is used in its place. If the
        basis's recurrence may be unstable, the result is improved by iterative
        refinement, or recomputed in extended precision if that fails.
        """
        p, d = p.trimmed(), reduced
        if p.degree < d.degree:
            return p.constant(0), p
        if self.stable or not can_extend_precision(p, d):
            return self._long_division(p, d)
        solve = partial(self._solve_division, d.coef)
        return divide_accurately(
            p, d, solve, self._double_double_product, self._long_division
        )

    def _long_division(self, p: Series, d: Series) -> Division:
        """Return (quotient, remainder) of `p` by `d`, without extra precision.

        All four series are in this basis. The leading coefficient of `d` must be
        nonzero, and its degree at most that of `p`.
        """
        solution = self._solve_division(d.coef, p.coef)
        return p.with_coef(solution[d.degree :]), p.with_coef(solution[: d.degree])

    def _solve_division(self, d: Array, c: Array) -> Array:
        """Divide the series with coefficients `c` by the one with coefficients `d`.

        Both are in this basis, with shape (degree + 1, components). The result has the
        shape of `c`. Its first ``len(d) - 1`` rows are the coefficients r of the
        remainder, and the rest are those of the quotient, q. The method is back
        substitution in ``c = q H + r``, where row i of the matrix H holds the
        coefficients of `d` times basis function i.
        """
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
        """Group the components of `p` by the index of their last nonzero coefficient.

        Return a list of pairs (component indices, series without trailing zeros).
        `criterion` is ignored: only other kinds of basis need a rule for deciding the
        degree.
        """
        p = p.trimmed()
        if not fast_any(~nonzero(p.coef[-1])):
            return [(p.components, p)]
        degrees = (nonzero(p.coef) * np.arange(p.degree + 1)[:, None]).max(axis=0)
        return [(at, p.take(at).trimmed()) for at in group_equal_columns(degrees)]

    def truncate(self, p: Series, degree: int) -> Series:
        return p.with_coef(p.coef[: degree + 1])

    def trim(self, p: Series, tolerance: Scalar) -> Series:
        """Return `p` without the trailing coefficients of magnitude up to `tolerance`.

        As in NumPy, the result is the constant 0 if no coefficient is larger. A degree
        is dropped only if its coefficient is that small in every component.
        """
        c, field = p.coef, p.field
        bound = tolerance if field.native else field.scalar(min(tolerance, 1e308))
        with np.errstate(invalid="ignore"):
            small = finite(c)
            small[small] = np.abs(c[small]) <= bound
        kept = np.flatnonzero(~small.all(axis=1))
        return self.truncate(p, kept[-1]) if len(kept) else p.constant(0)

    def _drop_negligible_terms(self, p: Series, x: Array) -> Series:
        """Return `p` without the trailing terms that are only rounding error at `x`.

        Let S be the sum of the absolute values of all terms, at each point of the
        vector `x`, and eps the machine epsilon of `p`. Each dropped term must be at
        most ``4 * eps * max(S)``. At every point, the absolute values of the dropped
        terms must also sum to at most ``500 * eps * S`` (less for float16). Both must
        hold in every component. The two factors are `TERM_ULPS` and `negligible_ulps`.
        """
        if self.stable and p.is_double:
            form = self._approximate_form(p.degree)
            _, sizes, last_term = nested.estimate(form, p.coef, x[:, None])
            if fast_any(last_term > sizes * (p.eps * NEGLIGIBLE_ULPS)):
                return p
        degree = 0
        with np.errstate(all="ignore"):
            functions = np.abs(self.vandermonde(p.field.array(x), p.degree))
            for column in p.coef.T:
                terms = functions * np.abs(column)[:, None]
                tails = terms[::-1].cumsum(axis=0)[::-1]
                if not finite(tails[0]).all():
                    return p
                negligible = terms.max(axis=1) <= tails[0].max() * p.eps * TERM_ULPS
                allowed = tails[0] * p.eps * negligible_ulps(p.eps)
                negligible &= (tails <= allowed).all(axis=1)
                degree = max(degree, np.flatnonzero(~negligible).max(initial=0))
        return self.truncate(p, degree)

    # Calculus

    def derivative(self, p: Series, order: int) -> Series:
        c, field = p.coef, p.field
        for _ in range(order):
            c = self._derivative_in_t(c, field)
            c = c if self.frame.identity else c / self.frame.ratio(field)
        return Series(self, c, p.eps)

    def _derivative_in_t(self, c: Array, field: Field) -> Array:
        """Return the coefficients of the derivative of the series `c`.

        The derivative is with respect to t, which is x mapped from the domain to the
        window. The result has one row fewer than `c`, whose number type is `field`.
        """
        n = len(c) - 1
        if n <= rows.MAX_BLOCK_ROWS:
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
        """Return the antiderivative of `p` with respect to x that is zero at `bound`.

        `bound` is one value of x, as an array of shape (1, 1).
        """
        if not (p.degree or any_nonzero(p.coef)):
            return p
        field, basis = p.field, self.for_degree(p.degree + 1)
        c = p.coef if self.frame.identity else p.coef * self.frame.ratio(field)
        sums = basis._antiderivative_in_t(c, field)
        sums[:1] -= basis.evaluate(Series(basis, sums, p.eps), bound)
        return Series(basis, sums, p.eps)

    def _antiderivative_in_t(self, c: Array, field: Field) -> Array:
        """Return the coefficients of an antiderivative of the series `c`.

        The integral is with respect to the window variable t, and has one row more than
        `c`, whose number type is `field`. Coefficient 0 is zero. The others solve the
        triangular system that expresses `c` as a combination of the derivatives of the
        basis functions.
        """
        n = len(c)
        if n <= rows.MAX_BLOCK_ROWS:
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
        """Return the polynomial `p`, given in any basis, as a series in this basis.

        The method is to evaluate `p` with x given as a series in this basis, by
        Clenshaw's algorithm if `p` is degree-graded. To limit cancellation, a
        floating-point Bernstein or Lagrange series of high degree is normally first
        interpolated by a Chebyshev or Newton series.
        """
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
        # For a Chebyshev target, the intermediate series may already be the result.
        if self._has_functions_of(p):
            return Series(self, trimmed(p.coef), p.eps)
        return Series(self, trimmed(self._convert_from(source, p.coef)), p.eps)

    def _convert_from(self, source: "Graded", c: Array) -> Array:
        """Convert coefficients `c` from the degree-graded basis `source` to this one.

        This is Clenshaw's algorithm for `source`, applied to coefficient vectors in
        this basis instead of numbers (Salzer 1973).
        """
        field, degree = field_of(c), len(c) - 1
        source_table = source.table(degree, field)
        if not source.frame.same_map(self.frame):
            source_table = _table_in_frame(
                source_table[:degree], source.frame, self.frame, field
            )
        one, target_table = field.full((1, 1), 1), self.table(degree, field)
        return backward_product(c, source_table, one, target_table)


def _table_in_frame(table: Array, source: Frame, target: Frame, field: Field) -> Array:
    """Return a three-term recurrence rewritten for the window variable of `target`.

    `table` has the rows (alpha_j, beta_j, gamma_j), for the window variable of
    `source`. The result has the same shape and the number type `field`, and defines the
    same functions of x.
    """
    stretch = source.stretch(target, field)
    beta = source.transfer(table[:, 1], target, field)
    return np.array([table[:, 0] * stretch, beta, table[:, 2] * stretch]).T


@cached
def _double_double_table(basis: Graded, count: int) -> Array:
    return as_double_doubles(lambda field: basis.table(count, field)[:count])


@cached
def _derivative_band(basis: Graded, degree: int, field: Field) -> Array:
    """Return the coefficients of the derivatives of basis functions 1 to `degree`.

    The derivatives are with respect to the window variable, and the shape is
    (degree, degree, 1). Row j - 1 has zeros on the left, and ends with the j
    coefficients of the derivative of function j.
    """
    table = basis.table(degree, field)[:degree]
    return np.concatenate([band for _, band in rows.derivatives(table)])


@cached
def _derivative_matrix(basis: Graded, degree: int, field: Field) -> Array:
    """Return the differentiation matrix of `basis`, with shape (degree, degree).

    Column j - 1 holds the coefficients of the derivative of basis function j with
    respect to the window variable. The matrix therefore maps ``c[1:]`` to the
    coefficients of the derivative of the series `c`.
    """
    band = _derivative_band(basis, degree, field)
    return np.ascontiguousarray(skewed(1, band[..., 0], -1)[2].T)
