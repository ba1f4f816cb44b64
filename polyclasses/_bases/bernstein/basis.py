"""b_{j,n}(t) = C(n, j) t**j (1 - t)**(n - j).

The formulas are those of Farouki and Rajan (1988), "Algorithms for polynomials in
Bernstein form".
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._cache import cached
from ..._kernels import bands, values
from ..._kernels.nested import Nested
from ..._limits import check_degree
from ..._numbers.arrays import (
    all_finite,
    along,
    by_columns,
    by_entries,
    filled_like,
    frexp,
    ldexp,
    nonzero,
    rows_like,
)
from ..._numbers.double_double import Pair, leading_part
from ..._numbers.fields import (
    DOUBLE,
    FLOAT64,
    Array,
    Field,
    field_of,
    is_symbolic,
    tidy,
)
from ..basis import (
    Basis,
    Block,
    FullDegree,
    Series,
    assembled,
    for_each_entry,
    skewed,
)
from ..frame import Frame
from . import binomials

# Binomials of this degree, and powers of a mantissa up to it, are within range.
_IN_RANGE = 1000

# Rows of a multiplication matrix that are made at a time
_ROWS = 64


def _subdivide(c: Array, t: Any) -> tuple[Array, Array]:
    """Coefficients on [0, t] and on [t, 1], by de Casteljau's algorithm."""
    left, right = np.empty_like(c, np.result_type(c, np.asarray(t))), []
    for k in range(len(c)):
        left[k] = c[0]
        right.append(c[-1:].copy())
        c = tidy(c[:-1] * (1 - t) + c[1:] * t)
    return left, np.concatenate(right[::-1])


def _restrict(c: Array, start: Any, end: Any) -> Array:
    """Coefficients on [start, end]."""
    symbolic = is_symbolic(start) or is_symbolic(end)
    if not end if symbolic else abs(start) > abs(end):
        return _restrict(c, end, start)[::-1]
    if not end == 1:  # noqa: SIM201 (a ball may be neither equal nor unequal)
        c = _subdivide(c, end)[0]
    return c if start == 0 else _subdivide(c, start / end)[1]


def _powers(t: Array, exponents: Array) -> tuple[Array, Array]:
    """The mantissas and exponents of t**exponents."""
    mantissa, exponent = frexp(t)
    high, low = np.divmod(exponents, _IN_RANGE)
    result, carry = frexp(mantissa**low)
    if high.any():
        rest, more = _powers(mantissa**_IN_RANGE, high)
        result, carry = result * rest, carry + more
    return result, carry + exponent * exponents


def _differences(c: Array, sign: int) -> Array:
    """The forward differences of each order at 0. With sign 1, their inverse."""
    c = c.copy()
    for k in range(1, len(c)):
        c[k:] = tidy(c[k:] + c[k - 1 : -1] if sign > 0 else c[k:] - c[k - 1 : -1])
    return c


class BernsteinBasis(FullDegree):
    convex = True

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame)
        self._unit_window = frame.ends[2:] == [0, 1]
        self._float_ends: Array | None = None
        if frame.floats:
            self._float_ends = self._ends(DOUBLE)

    def _ends(self, field: Field) -> Array:
        """The x at t = 0 and t = 1."""
        if field is DOUBLE and self._float_ends is not None:
            return self._float_ends
        if self._unit_window:
            return field.array(self.frame.domain)
        return tidy(self.frame.from_window(field.array([0, 1]), field))

    def _ends_in(self, frame: Frame, field: Field) -> Array:
        """t = 0 and t = 1, in the window of another frame."""
        if not self._unit_window:
            return tidy(self.frame.transfer(field.array([0, 1]), frame, field))
        if frame.ends[:2] == self.frame.ends[:2]:
            return field.array(frame.window)
        return tidy(frame.to_window(field.array(self.frame.domain), field))

    def line(self, variable: Frame, like: Array) -> Series:
        return self, for_each_entry(self._ends_in(variable, field_of(like)), like)

    def evaluate(self, c: Array, x: Any) -> Array:
        ends = self._float_ends if c.dtype is FLOAT64 else None
        return values.bernstein(c, self._ends(field_of(c)) if ends is None else ends, x)

    def vandermonde(self, x: Array, degree: int) -> Array:
        return by_columns(lambda part: self._functions(part, degree), degree + 1, x)

    def _functions(self, x: Array, degree: int) -> Array:
        field = field_of(x)
        start, end = self._ends(field)
        t, rest = (x - start) / (end - start), (end - x) / (end - start)
        with np.errstate(under="ignore"):
            if degree <= _IN_RANGE or not field.native:
                rows = filled_like(t, (2, degree + 1, len(t)), 1)
                rows[0, 1:], rows[1, 1:] = t, rest
                left, right = rows.cumprod(axis=1)
                return binomials.binomials(degree, field)[:, None] * left * right[::-1]
            j = np.arange(degree + 1)[:, None]
            (left, first), (right, second) = _powers(t, j), _powers(rest, degree - j)
            mantissas, exponents = binomials.scaled_binomials(degree)
            weights = field.array(mantissas).sum(axis=0)[:, None]
            return ldexp(weights * left * right, exponents[:, None] + first + second)

    def substitute(self, c: Array, t: Any) -> Any:
        """By Horner's rule in t and 1 - t."""
        n, rest = len(c) - 1, t * -1 + 1
        power, total = t * n, rest * c[0] + t * (c[1] * n)
        for j in range(2, n + 1):
            power = power * t * (n - j + 1) / j
            total = total * rest + power * c[j]
        return total

    def nested(self, degree: int) -> Nested:
        return _nested(self.frame, degree)

    def holds(self, degree: int, source: Basis, source_degree: int) -> bool:
        """Subdivision and degree elevation take convex combinations."""
        if not isinstance(source, BernsteinBasis):
            return False
        if (
            source.frame.same_map(self.frame)
            or not self.frame.floats
            or source.symbolic
        ):
            return True
        return all(0 <= t.real <= 1 for t in self._ends_in(source.frame, DOUBLE))

    def express(self, source: Basis, c: Array) -> Series:
        if not isinstance(source, BernsteinBasis):
            return self, _elevated(super().express(source, c)[1], len(c) - 1)
        if source.frame.same_map(self.frame):
            return self, c
        return self, _restrict(c, *self._ends_in(source.frame, field_of(c)))

    def lift(self, c: Array, degree: int) -> Series:
        if degree < len(c) or len(c) == 1 or c.dtype.char not in "dD":
            return self, _elevated(c, degree)

        def elevated(c: Array) -> Array:
            ones = Pair(rows_like(c.real, degree - len(c) + 2, 1))
            result = binomials.compensated_product(Pair(c), ones).hi.copy()
            if not all_finite(result):
                with np.errstate(all="ignore"):
                    plain = _elevated(c, degree)
                result = np.where(np.isfinite(c).all(axis=0), result, plain)
            result[0], result[-1] = c[0], c[-1]
            return result

        return self, by_entries(elevated, degree + 1, c)

    def add(self, c: Array, other: Any, d: Array) -> Series:
        degree = max(len(c), len(d)) - 1
        return self, _elevated(c, degree) + _elevated(d, degree)

    def multiply(self, c: Array, other: Any, d: Array) -> Series:
        check_degree(len(c) + len(d) - 2)
        return self, _product(c, d)

    def compensated_product(self, a: Pair, b: Pair) -> Pair:
        return binomials.compensated_product(a, b)

    def multiplication_blocks(self, c: Array, degree: int) -> Iterator[Block]:
        parts = [slice(start, start + _ROWS) for start in range(0, degree + 1, _ROWS)]
        for first, band in binomials.product_band(c, degree, parts):
            yield skewed(first, band, len(c) - 1)

    def multiples(
        self, n: int, other: Any, d: Array, factor: Any, degree: int
    ) -> Array:
        blocks = self.multiplication_blocks(self.lift(d, n - degree)[1], degree)
        return assembled(blocks, (degree + 1, n + 1), d)

    def derivative(self, c: Array) -> Series:
        slopes = bands.differences(c, len(c) - 1)
        return self, self.frame.slopes_in_x(slopes, field_of(c))

    def antiderivative(self, c: Array, bound: Any) -> Series:
        """Running sums of the coefficients, which start from the bound both ways.

        The integral of function j up to the bound is the sum of the functions above j
        there, so no large coefficient cancels on its way to a small result.
        """
        field, n = field_of(c), len(c)
        c = c * (self.frame.ratio(field) / n)
        start, end = self._ends(field)
        zero, t = rows_like(c, 1), (bound - start) / (end - start)
        if field.exact or not self.frame.floats or np.iscomplexobj(t) or not 0 < t <= 1:
            sums = np.concatenate([zero, c.cumsum(axis=0)])
            return self, sums if t == 0 else sums - self.evaluate(sums, bound)
        below, above = _shares(self, np.ravel(bound)[0], n, field)
        before = (c * along(below, c)).cumsum(axis=0)
        after = (c[::-1] * along(above, c)).cumsum(axis=0)[::-1]
        return self, np.concatenate([zero, before]) - np.concatenate([after, zero])

    def divide(self, c: Array, d: Array) -> tuple[Array, Array]:
        """By way of powers of t, which cancels: it is for exact or raised precision."""
        field, m = field_of(c), len(d) - 1

        def weights(series: Array) -> Array:
            return along(binomials.binomials(len(series) - 1, field), series)

        c, d = (_differences(series, -1) * weights(series) for series in (c, d))
        for top in range(len(c) - 1, m - 1, -1):
            c[top] = c[top] / d[m]
            c[top - m : top] = tidy(c[top - m : top] - d[:m] * c[top])
        quotient, remainder = (_differences(p / weights(p), 1) for p in (c[m:], c[:m]))
        return quotient, remainder

    def projection(self, c: Array, degree: int) -> Array | None:
        """One degree at a time, as in Eck (1995), "Least squares degree reduction".

        In u_j = (-1)**j C(n, j) c_j, degree elevation is a difference, and Legendre's
        polynomial is C(n, j)**2. So a running sum undoes the former, once the multiple
        of the latter is taken off that lets it end in zero.
        """
        if not self._unit_window:
            return None
        field, n = field_of(c), len(c) - 1
        u = c * along(_difference_weights(n, field), c)
        for shares in _legendre_sums(n, degree, field):
            u = u.cumsum(axis=0)
            u = tidy(u[:-1] - along(shares, u) * u[-1:])
        return tidy(u / along(_difference_weights(degree, field), u))

    def deflate(self, c: Array, d: Array, remainder: Array) -> Array:
        """By composite deflation (Peters and Wilkinson 1971).

        There is one equation too many. The others are solved from both ends towards
        it, and it is the one whose term is largest at the root.
        """
        n = len(c) - 1
        shares = along(np.arange(n + 1, dtype=c.real.dtype) / n, c)
        lower, diagonal, rest = shares * d[1], shares[::-1] * d[0], c - remainder
        j, levels = along(np.arange(n + 1), c), binomials.scaled_binomials(n)[1]
        with np.errstate(all="ignore"):
            first, second = np.log2(np.maximum(np.abs(d), np.finfo(float).tiny))
            sizes = np.maximum(np.abs(c) + np.abs(remainder), np.finfo(float).tiny)
            terms = np.log2(sizes) + along(levels, c) + j * first + (n - j) * second
            up = bands.bidiagonal_solve(n, rest[:-1], lower[:-1], diagonal[:-1])
            down = bands.bidiagonal_solve(n, rest[:0:-1], diagonal[:0:-1], lower[:0:-1])
        spare = np.where(d[0] == 0, 0, np.where(d[1] == 0, n, terms.argmax(axis=0)))
        return np.where(j[:-1] < spare, up, down[::-1])

    def abscissae(self, degree: int, field: Field) -> Array:
        return field.array(np.arange(degree + 1))

    def leading_weights(self, c: Array) -> Array:
        return _difference_weights(len(c) - 1, field_of(c))

    def through(self, c: Array, kept: Array) -> Series:
        """By Newton's form in the index j, summed in this basis by Horner's rule.

        Multiplying the coefficients of degree n by j is the operator
        t (1 - t) d/dt + n t, which raises a polynomial's true degree by one.
        """
        n, m, field = len(c) - 1, len(kept) - 1, field_of(c)
        a: Any = np.take_along_axis(c, kept, axis=0)
        a, index = (Pair(a) if field is DOUBLE else a), field.array(kept)
        for k in range(1, m + 1):
            a[k:] = (a[k:] - a[k - 1]) / (index[k:] - index[k - 1])
        d = a * 0
        d[0] = a[m]
        for k in range(1, m + 1):
            i, old = along(field.array(np.arange(k)), c), d[:k] * 1
            d[:k] = old * ((k - i) * (i - index[m - k]))
            d[1 : k + 1] += old * ((i + 1) * (n - k + 1 + i - index[m - k]))
            d[: k + 1] = d[: k + 1] / k + a[m - k]
        result = tidy(leading_part(d))
        # The end values stay as they are, and so do roots at the ends.
        for ours, theirs in (result[::-1], c[::-1][: m + 1]), (result, c[: m + 1]):
            same = ~np.logical_or.accumulate(nonzero(theirs), axis=0)
            same[0] = True
            ours[same] = theirs[same]
        return self, result


@cached
def bernstein_basis(frame: Frame) -> BernsteinBasis:
    return BernsteinBasis(frame)


def _product(c: Array, d: Array) -> Array:
    return c * d if len(c) == 1 or len(d) == 1 else binomials.product(c, d)


def _elevated(c: Array, degree: int) -> Array:
    """Degree elevation in the working precision."""
    if degree == len(c) - 1:
        return c
    return _product(c, field_of(c).full((degree - len(c) + 2, *c.shape[1:]), 1))


@cached
def _nested(frame: Frame, degree: int) -> Nested:
    mantissas, exponents = binomials.scaled_binomials(degree)
    columns = {"weight": Pair(*mantissas), "exponent": exponents}
    return Nested.of(degree + 1, -1, frame.float_ends, **columns)


@cached
def _shares(basis: BernsteinBasis, x: Any, n: int, field: Field) -> tuple[Array, Array]:
    """Running sums of the basis functions at x, from the first and from the last."""
    functions = basis.vandermonde(field.array([x]), n)[:, 0]
    return functions[:-1].cumsum(), functions[:0:-1].cumsum()


@cached
def _legendre_sums(n: int, degree: int, field: Field) -> tuple[Array, ...]:
    """For each k from n down to above `degree`, sums of the C(k, j)**2 / C(2k, k)."""
    row, sums = binomials.binomials(n, field), []
    for k in range(n, degree, -1):
        running = (row * row).cumsum()
        sums.append(running[:-1] / running[-1:])
        row = row[:-1] * field.array(np.arange(k, 0, -1)) / k
    return tuple(sums)


@cached
def _difference_weights(n: int, field: Field) -> Array:
    """A multiple of the (-1)**j C(n, j)."""
    if field.native:
        start, peak = binomials.peaked(n, field.scalar(1))
        weights = np.pad(peak / (2 * n + 2), (start, n + 1 - start - len(peak)))
    else:
        weights = binomials.binomials(n, field).copy()
    weights[1::2] *= -1
    return weights
