"""Degree-graded bases: everything follows from a table of the recurrence."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..._cache import OWN_ROWS, cached
from ..._kernels import bands, compensated, products, values
from ..._kernels.nested import Nested
from ..._limits import check_degree
from ..._numbers.arrays import any_nonzero, nonzero, padded, per_row, rows_like, trimmed
from ..._numbers.double_double import Pair
from ..._numbers.fields import (
    COMPLEX,
    DOUBLE,
    FLOAT64,
    Array,
    Field,
    decimals,
    field_of,
    tidy,
)
from ..._numbers.precise import digits
from ..basis import Basis, Block, Series, by_squaring, for_each_entry, skewed
from ..frame import Frame
from . import rows

_NO_ROWS, _ONE = np.empty((0, 3)), np.ones(1)

# A double-double holds 32 digits, and a table's formulas lose a few.
_PAIR_DIGITS = 40


def as_pairs(constants: Callable[[Field], Array]) -> Array:
    """Stacked double-doubles, from exact constants that any field can take."""
    with digits(_PAIR_DIGITS):
        return Pair.of_decimals(constants(decimals())).stacked()


class Graded(Basis):
    """t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}."""

    graded = True

    # The longest short float64 table so far. It spares a small product, which takes
    # two or three microseconds, the hashing and the lock of the shared cache.
    _doubles = _NO_ROWS

    @abstractmethod
    def _new_table(self, rows: int, field: Field) -> Array: ...

    @abstractmethod
    def _same_functions(self, other: "Graded", degree: int) -> bool:
        """Whether the bases are known to agree up to a degree, as functions of t."""

    def table(self, rows: int, like: Array) -> Array:
        """At least `rows` rows (alpha_j, beta_j, gamma_j), in the field of `like`."""
        if like.dtype is not FLOAT64 and like.dtype is not COMPLEX:
            return self._new_table(rows, field_of(like))
        table = self._doubles
        if len(table) < rows:
            table = self._new_table(rows, DOUBLE)
            if rows <= OWN_ROWS:
                self._doubles = (
                    table if len(table) <= OWN_ROWS else table[:OWN_ROWS].copy()
                )
        return table

    def _wide_table(self, rows: int) -> Array:
        """Exactly that many rows, as stacked double-doubles."""
        return _wide_table(self, rows)

    def resized(self, degree: int) -> "Graded":
        return self

    def joint(self, degree: int, other: Any, other_degree: int) -> "Graded":
        return self

    def holds(self, degree: int, source: Basis, source_degree: int) -> bool:
        return self._is_same(source, source_degree) or super().holds(
            degree, source, source_degree
        )

    def oscillates(self, degree: int, x: Array) -> Array:
        """Where no solution of the recurrence's second half dominates the other.

        Elsewhere the polynomials may be its minimal solution, as Charlier's are at
        the integers, and rounding then grows without bound.
        """
        alpha, beta, gamma = self.table(degree, x)[degree // 2 : degree].T
        with np.errstate(all="ignore"):
            reach = 2 * np.sqrt(alpha * gamma)
            low, high = (
                (beta - reach).max(initial=-np.inf),
                (beta + reach).min(initial=np.inf),
            )
            t = self.frame.to_window(x, DOUBLE)
        return (degree < 3) | (low <= t) & (t <= high)

    def _is_same(self, other: Basis, degree: int) -> bool:
        return other is self or (
            isinstance(other, Graded)
            and other.frame.same_map(self.frame)
            and self._same_functions(other, degree)
        )

    def _meet(self, c: Array, other: Any, d: Array) -> tuple["Graded", Array, Array]:
        """Two series in one basis."""
        basis = self.joint(len(c) - 1, other, len(d) - 1)
        return basis, basis.express(self, c)[1], basis.express(other, d)[1]

    def line(self, variable: Frame, like: Array) -> Series:
        field = field_of(like)
        alpha, beta, _ = self.table(1, like)[0]
        slope = alpha * self.frame.stretch(variable, field)
        c = tidy(np.array([self.frame.transfer(beta, variable, field), slope]))
        return self, for_each_entry(c, like)

    def evaluate(self, c: Array, x: Any) -> Array:
        t = x if self.frame.identity else self.frame.to_window(x, field_of(c))
        return values.clenshaw(c, self.table(len(c) - 1, c), t)

    def vandermonde(self, x: Array, degree: int) -> Array:
        field = field_of(x)
        t = self.frame.to_window(x, field)
        table = self.table(degree, x)[:degree]
        rows = np.empty((degree + 1, len(t)), t.dtype)
        rows[0] = 1 if field.native else field.scalar(1)
        np.subtract(t, table[:, 1:2], out=rows[1:])
        rows[1:] /= table[:, :1]
        for j, (alpha, _, gamma) in enumerate(table[1:].tolist(), 1):
            row = rows[j + 1]
            row *= rows[j]
            if gamma:
                row -= rows[j - 1] * (gamma / alpha)
        return rows

    def substitute(self, c: Array, t: Any) -> Any:
        """By Clenshaw's recurrence."""
        n = len(c) - 1
        table, present = self.table(n, c), per_row(nonzero(c))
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

    def nested(self, degree: int) -> Nested:
        return _nested(self, degree)

    def scale(self, c: Array, factor: Any) -> Series:
        return self, trimmed(c * factor)

    def shift(self, c: Array, term: Any) -> Array:
        head = c[:1] + term
        result = c.astype(head.dtype)
        result[:1] = head
        return result

    def add(self, c: Array, other: Any, d: Array) -> Series:
        basis = self
        if other is not self:
            basis, c, d = self._meet(c, other, d)
        if len(c) < len(d):
            c, d = d, c
        if len(c) == len(d):
            return basis, trimmed(c + d)
        return basis, trimmed(np.concatenate([c[: len(d)] + d, c[len(d) :]]))

    def multiply(self, c: Array, other: Any, d: Array) -> Series:
        basis = self
        if other is not self:
            basis, c, d = self._meet(c, other, d)
        # At low degree, calls of `trimmed` that do nothing would take much of the time.
        plain = c.dtype is d.dtype is FLOAT64 and c.ndim == 1
        if not (plain and c.item(-1) and d.item(-1)):
            c, d = trimmed(c), trimmed(d)
        degree = len(c) + len(d) - 2
        check_degree(degree)
        basis = basis.resized(degree)
        result = basis._product(c, d)
        return basis, result if plain and result.item(-1) else trimmed(result)

    def _product(self, c: Array, d: Array) -> Array:
        """The paper's xi H. The other orders of summation can lose every digit."""
        if len(c) > len(d):
            c, d = d, c
        degree = len(c) + len(d) - 2
        table = self.table(degree, c)
        if degree > 1 and not table.item(1, 2) and not any_nonzero(table[:degree, 2]):
            return products.forward_product(c, d, table)
        return products.backward_product(c, table, d, table)

    def compensates(self, source: Basis, source_degree: int) -> bool:
        return self._is_same(source, source_degree)

    def compensated_product(self, a: Pair, b: Pair) -> Pair:
        if len(a) > len(b):
            a, b = b, a
        table = self._wide_table(len(a) + len(b) - 2)
        forward = not np.count_nonzero(table[0, :, 2])
        return compensated.product(a, b, table, forward)

    def power(self, c: Array, exponent: int) -> Series:
        c = trimmed(c)
        if len(c) == 1:
            return self, by_squaring(np.multiply, c, exponent)
        degree = (len(c) - 1) * exponent
        check_degree(degree)
        basis = self.resized(degree)
        return basis, trimmed(basis._power(c, exponent))

    def _power(self, c: Array, exponent: int) -> Array:
        """One factor at a time: no more work than squaring, and shorter sums."""
        self.table((len(c) - 1) * exponent, c)
        result = c
        for _ in range(exponent - 1):
            result = self._product(c, result)
        return result

    def _multiples(self, d: Array, count: int, descending: bool) -> Iterator[rows.Band]:
        degree = count + len(d) - 2
        table = self.resized(degree).table(degree, d)[:degree]
        return rows.multiples(
            d, table, count, self.well_conditioned(degree), descending
        )

    def divide(self, c: Array, d: Array) -> tuple[Array, Array]:
        m = len(d) - 1
        c = c if c.dtype is d.dtype else c.astype(np.result_type(c, d))
        both = rows.solve(c, self._multiples(d, len(c) - m, descending=True), m)
        return both[m:], both[:m]

    def lift(self, c: Array, degree: int) -> Series:
        basis = self.resized(degree)
        basis.check(degree)
        return basis, padded(c, degree + 1)

    def lifting_matrix(self, c: Array, degree: int) -> Array:
        return field_of(c).eye(len(c), degree + 1)

    def multiplication_blocks(self, c: Array, degree: int) -> Iterator[Block]:
        c = trimmed(c)
        for first, band in self._multiples(c, degree + 1, descending=False):
            yield skewed(first, band, len(c) - 1)

    def derivative(self, c: Array) -> Series:
        field, n = field_of(c), len(c) - 1
        if n <= rows.ROWS:
            result = _derivative_matrix(self, n, field) @ c[1:]
        else:
            result = rows_like(c, n)
            for first, band in rows.derivatives(self.table(n, c)[:n], n):
                block = skewed(first, band, -1)[2]
                result[: block.shape[1]] += block.T @ c[first : first + len(block)]
        return self, self.frame.slopes_in_x(result, field)

    def antiderivative(self, c: Array, bound: Any) -> Series:
        if len(c) == 1 and not any_nonzero(c):
            return self, c
        field, basis = field_of(c), self.resized(len(c))
        scaled = c if self.frame.identity else c * self.frame.ratio(field)
        result = basis._antiderivative(scaled, field)
        result[0] -= basis.evaluate(result, bound)[0]
        return basis, result

    def _antiderivative(self, c: Array, field: Field) -> Array:
        """Long division by the derivatives of the basis functions."""
        n = len(c)
        if n <= rows.ROWS:
            window = rows_like(c, 2 * n)
            window[n:] = c
            result = bands.band_solve(window[1:], _derivative_band(self, n, field))
            window[n:] = result[n - 1 :]
            return window[n - 1 :]
        blocks = rows.derivatives(self.table(n, c)[:n], n, descending=True)
        return np.concatenate((rows_like(c, 1), rows.solve(c, blocks, -1)))

    def express(self, source: Any, c: Array) -> Series:
        """From another recurrence, by Clenshaw's on vectors (Salzer 1973)."""
        degree = len(c) - 1
        self.check(degree)
        if not source.graded:
            return self, trimmed(super().express(source, c)[1])
        same_map = source.frame.same_map(self.frame)
        if source is self or (same_map and self._same_functions(source, degree)):
            return self, c
        table = source.table(degree, c)
        if not same_map:
            table = _mapped(table[:degree], source.frame, self.frame, field_of(c))
        plain = c.dtype is FLOAT64 and c.ndim == 1
        one = _ONE if plain else for_each_entry(field_of(c).full(1, 1), c)
        result = products.backward_product(c, table, one, self.table(degree, c))
        return self, trimmed(result)


def _mapped(table: Array, source: Frame, target: Frame, field: Field) -> Array:
    """A recurrence in the t of another frame."""
    stretch = source.stretch(target, field)
    beta = source.transfer(table[:, 1], target, field)
    return np.array([table[:, 0] * stretch, beta, table[:, 2] * stretch]).T


@cached
def _wide_table(basis: Graded, count: int) -> Array:
    return as_pairs(lambda field: basis._new_table(count, field)[:count])


@cached
def _nested(basis: Graded, degree: int) -> Nested:
    alpha, beta, gamma = (Pair(*basis._wide_table(degree)[..., k]) for k in range(3))
    columns = {"inverse": 1 / alpha, "centre": beta, "ratio": gamma / alpha}
    return Nested.of(degree + 1, 0, basis.frame.float_ends, **columns)


@cached
def _derivative_band(basis: Graded, degree: int, field: Field) -> Array:
    table = basis._new_table(degree, field)[:degree]
    return np.concatenate([band for _, band in rows.derivatives(table, degree)])


@cached
def _derivative_matrix(basis: Graded, degree: int, field: Field) -> Array:
    """Column j - 1 holds the coefficients of phi_j'."""
    band = _derivative_band(basis, degree, field)
    return np.ascontiguousarray(skewed(1, band, -1)[2].T)
