"""Bases given by a `Recurrence`, with the short cuts that some families allow."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import recurrences
from ..._cache import cached
from ..._kernels import bands, products
from ..._limits import check_degree
from ..._numbers.arrays import along, padded, rows_like, trimmed
from ..._numbers.fields import DOUBLE, EXTENDED, Array, Field, field_of, tidy
from ...recurrences._recurrence import Recurrence
from .. import chebyshev
from ..basis import Basis, Series
from ..frame import STANDARD, Frame, frame_of
from .basis import Graded, as_pairs
from .rows import Band, shifts

MONOMIAL = recurrences.monomial()
CHEBYSHEV = recurrences.chebyshev()
LEGENDRE = recurrences.legendre()


class FamilyBasis(Graded):
    def __init__(self, frame: Frame, recurrence: Recurrence) -> None:
        super().__init__(frame)
        self.recurrence = recurrence
        self.symbolic |= recurrence._is_symbolic()
        self.closed = self.stable = recurrence._is_stable()
        self._bounded = recurrence._is_bounded()
        window = frame.ends[2:] if frame.floats else []
        self._on_its_interval = sorted(window) == list(recurrence.interval)

    def well_conditioned(self, degree: int) -> bool:
        return self._bounded and self._on_its_interval

    def _new_table(self, rows: int, field: Field) -> Array:
        return self.recurrence._table(rows, field)

    def _wide_table(self, rows: int) -> Array:
        return _wide_table(self.recurrence, rows)

    def _same_functions(self, other: Graded, degree: int) -> bool:
        own, theirs = self.recurrence, getattr(other, "recurrence", None)
        return theirs is not None and (theirs is own or theirs == own)

    def chebyshev_coefficients(self, c: Array, interval: Any) -> Array:
        return padded(on_domain(interval, CHEBYSHEV).express(self, c)[1], len(c))

    def check(self, degree: int) -> None:
        if degree > len(self._doubles) and not self.symbolic:
            self.table(degree, self._doubles)

    def derivative(self, c: Array) -> Series:
        field = field_of(c)
        table = _calculus_table(self.recurrence, _capacity(len(c), field), field)
        if not len(table):
            return super().derivative(c)
        return self, self.frame.slopes_in_x(bands.back_substitute(c[1:], table), field)

    def _antiderivative(self, c: Array, field: Field) -> Array:
        n = len(c)
        table = _calculus_table(self.recurrence, _capacity(n, field), field)
        if not len(table):
            return super()._antiderivative(c, field)
        r, s, t = (along(column, c) for column in table[:n].T)
        e = c / r
        result = np.concatenate((rows_like(c, 1), e))
        result[1:-1] += s[:-1] * e[1:]
        result[1:-2] += t[:-2] * e[2:]
        return result


class _Convolution(FamilyBasis):
    """A family whose products are convolutions, so that squaring saves work."""

    _transform: Any

    def _power(self, c: Array, exponent: int) -> Array:
        return Basis.power(self, c, exponent)[1]

    def fourier_product(self, c: Array, other: Any, d: Array) -> Series:
        if c.dtype == object:
            return self.multiply(c, other, d)
        c, d = trimmed(c), trimmed(d)
        check_degree(len(c) + len(d) - 2)
        return self, trimmed(self._transform(c, d))


class _Monomials(_Convolution):
    """H is Toeplitz."""

    _transform = staticmethod(chebyshev.convolve)

    def _product(self, c: Array, d: Array) -> Array:
        return products.convolve(c, d)

    def _multiples(self, d: Array, count: int, descending: bool) -> Iterator[Band]:
        return shifts(d, count, descending)


class _Chebyshev(_Convolution):
    """H is Toeplitz plus Hankel: 2 T_i T_j = T_{i+j} + T_{|i-j|}."""

    _transform = staticmethod(chebyshev.multiply)

    def _product(self, c: Array, d: Array) -> Array:
        m = len(d) - 1
        half = c / 2
        result = products.convolve(half, d)
        differences = products.convolve(half, d[::-1].copy())
        result[: len(c)] += differences[m:]
        result[m:0:-1] += differences[:m]
        return result


@cached
def family_basis(frame: Frame, recurrence: Recurrence) -> FamilyBasis:
    special = {MONOMIAL: _Monomials, CHEBYSHEV: _Chebyshev}
    return special.get(recurrence, FamilyBasis)(frame, recurrence)


def on_domain(domain: Any, recurrence: Recurrence) -> FamilyBasis:
    """A family of [-1, 1], mapped to a domain."""
    return family_basis(frame_of(domain, STANDARD), recurrence)


@cached
def _wide_table(recurrence: Recurrence, rows: int) -> Array:
    """Shared by all domains."""
    return as_pairs(lambda field: recurrence._table(rows, field)[:rows])


def _capacity(size: int, field: Field) -> int:
    """Rounded up where rows are cheap, so that nearby degrees share a table."""
    return 1 << size.bit_length() if field.native else size


@cached
def _calculus_table(recurrence: Recurrence, size: int, field: Field) -> Array:
    """The banded relation between a series and its derivative, or no rows.

    In row j - 1, (r, s, t) says: the derivative's coefficient j - 1 is r e_j, and
    the series' coefficient j is e_j + s e_{j+1} + t e_{j+2}.
    """
    if field is DOUBLE:
        # Most entries are then exact: 2j - 1 and -1 for Legendre, for example.
        return DOUBLE.array(_calculus_table(recurrence, size, EXTENDED))
    j = field.array(np.arange(1, size + 3))
    structure = recurrence._structure(j, field)
    if structure is None:
        return field.full((0, 3), 0)
    b, c = structure
    alpha, _, gamma = recurrence._table(size + 2, field)[: size + 2].T
    r = j / alpha
    s, t = b[:size] * r[1:-1], c[1:-1] * gamma[2:] * r[2:]
    return tidy(np.column_stack([r[:size], s, t]))
