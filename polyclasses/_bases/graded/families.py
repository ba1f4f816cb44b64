"""The bases that a `Recurrence` defines, such as Legendre, Chebyshev and the monomials.

Tables are cached by recurrence, so all domains share them.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import ClassVar

import numpy as np

from ... import recurrences
from ..._cache import cached
from ..._kernels import bands
from ..._kernels.nested import NestedForm
from ..._kernels.products import convolve
from ..._limits import check_degree
from ..._numbers.arrays import all_finite, rows_like, trimmed
from ..._numbers.double_double import DoubleDouble
from ..._numbers.fields import (
    DOUBLE,
    LONG_DOUBLE,
    Array,
    Field,
    Scalar,
    expand_sympy,
)
from ..._typing import ArrayLike
from ...recurrences._interface import (
    check_has_degree,
    coefficient_table,
    structure_relation,
    traits,
)
from ...recurrences._recurrence import Recurrence
from .. import chebyshev
from ..basis import Basis, power_by_squaring
from ..conditioning import NO_GUARANTEES, WELL_CONDITIONED, Conditioning
from ..frame import IDENTITY, STANDARD, Frame
from ..series import Series
from . import multipole, products
from .basis import Graded, as_double_doubles
from .rows import Band

MONOMIAL = recurrences.monomial()
CHEBYSHEV = recurrences.chebyshev()
LEGENDRE = recurrences.legendre()

# Above about this many coefficients, the multipole method is faster than Clenshaw.
_MIN_LENGTH_FOR_MULTIPOLE = 2500

_FAST_CONVERSIONS = {
    (LEGENDRE, CHEBYSHEV): multipole.to_chebyshev,
    (CHEBYSHEV, LEGENDRE): multipole.to_legendre,
}


class FamilyBasis(Graded):
    """A basis of polynomials from a three-term recurrence, such as Legendre's.

    It holds the `recurrence`, and the `frame` that maps x in the domain to the
    recurrence's variable. Its methods evaluate, multiply and otherwise operate on
    series in this basis. Create one with `family_basis`, which chooses a subclass with
    faster products where there is one.
    """

    def __init__(self, frame: Frame, recurrence: Recurrence) -> None:
        super().__init__(frame, recurrence)
        self.recurrence = recurrence
        symbolic, self.stable, self._bounded = traits(recurrence)
        self.symbolic |= symbolic

    def table(self, rows: int, field: Field) -> Array:
        return coefficient_table(self.recurrence, rows, field)

    def _double_double_table(self, rows: int) -> Array:
        return _double_double_table(self.recurrence, rows)

    def _same_functions(self, other: Basis, degree: int) -> bool:
        return isinstance(other, FamilyBasis) and other.recurrence == self.recurrence

    def nested_form(self, degree: int) -> NestedForm:
        return _nested_form(self.recurrence, degree).mapped(self.frame.float_ends)

    def _approximate_form(self, degree: int) -> NestedForm:
        return _approximate_form(self.recurrence, degree).mapped(self.frame.float_ends)

    def validate_degree(self, degree: int) -> None:
        if not self.symbolic:
            check_has_degree(self.recurrence, degree)

    @property
    def conditioning(self) -> Conditioning:
        """A record of whether the basis is well conditioned and its recurrence stable.

        Well conditioned means that no polynomial is much smaller on the domain than its
        coefficients. That is reported if the basis functions stay of moderate size on
        their interval of orthogonality, as Legendre's do, and the window is that
        interval. The record holds the recurrence if that is not known to be stable.
        """
        well_conditioned = (
            self._bounded
            and self.frame.real
            and sorted(self.frame.ends[2:]) == [*self.recurrence.interval]
        )
        if not self.stable:
            return Conditioning(well_conditioned, unstable_recurrence=self.recurrence)
        return WELL_CONDITIONED if well_conditioned else NO_GUARANTEES

    def chebyshev_coefficients(self, p: Series, interval: Sequence[Scalar]) -> Array:
        if not self.conditioning.well_conditioned:
            return super().chebyshev_coefficients(p, interval)
        return chebyshev_basis(interval).represent_at_degree(p, p.degree).coef

    def _convert_from(self, source: Graded, c: Array) -> Array:
        """Convert coefficients `c` from the degree-graded basis `source` to this one.

        Long series of doubles are converted between Legendre and Chebyshev by the fast
        multipole method, if both bases map x to the window in the same way. All other
        conversions use Clenshaw's algorithm.
        """
        if (
            len(c) > _MIN_LENGTH_FOR_MULTIPOLE
            and isinstance(source, FamilyBasis)
            and c.dtype.char in "dD"
        ):
            transform = _FAST_CONVERSIONS.get((source.recurrence, self.recurrence))
            if transform and source.frame.same_map(self.frame):
                with np.errstate(all="ignore"):
                    if all_finite(result := transform(c)):
                        return result
        return super()._convert_from(source, c)

    def _derivative_in_t(self, c: Array, field: Field) -> Array:
        """Return the coefficients, in this basis, of the derivative of the series `c`.

        The derivative is with respect to t, the image of x in the window. `c` has shape
        (n + 1, components) and the number type `field`, and the result has n rows. It
        takes O(n) time for the monomials and for the Legendre, Chebyshev, other Jacobi,
        Laguerre and Hermite families.
        """
        table = _calculus_table(self.recurrence, _rows_to_compute(len(c), field), field)
        if not len(table):
            return super()._derivative_in_t(c, field)
        return bands.back_substitute(c[1:], table)

    def _antiderivative_in_t(self, c: Array, field: Field) -> Array:
        """Return the coefficients, in this basis, of an antiderivative of `c`.

        The integral is with respect to t, the image of x in the window. `c` has shape
        (n + 1, components) and the number type `field`. The result has n + 2 rows, of
        which the first is zero. It takes O(n) time for the monomials and for the
        Legendre, Chebyshev, other Jacobi, Laguerre and Hermite families.
        """
        table = _calculus_table(self.recurrence, _rows_to_compute(len(c), field), field)
        if not len(table):
            return super()._antiderivative_in_t(c, field)
        n = len(c)
        e = c / table[:n, :1]
        result = np.concatenate((rows_like(c, 1), e))
        result[1:-1] += table[: n - 1, 1:2] * e[1:]
        result[1:-2] += table[: max(n - 2, 0), 2:] * e[2:]
        return result


class _WithFFT(FamilyBasis):
    """A recurrence basis whose series can be multiplied by FFT (``method="fft"``).

    A subclass sets `_fft_product`, which takes the coefficients of two factors and
    returns those of their product.
    """

    _fft_product: ClassVar[Callable[[Array, Array], Array]]

    def fft_multiply(self, p: Series, q: Series) -> Series:
        if p.coef.dtype == object:
            return self.multiply(p, q)
        xi, psi = trimmed(p.coef), trimmed(q.coef)
        check_degree(len(xi) + len(psi) - 2)
        return p.with_coef(trimmed(type(self)._fft_product(xi, psi)))


class _Convolution(_WithFFT):
    """A basis in which products are convolutions: the monomials or Chebyshev.

    Powers use repeated squaring, which saves work here, instead of multiplying by one
    factor at a time as other recurrence bases do.
    """

    def _power(self, xi: Array, exponent: int) -> Array:
        return power_by_squaring(self._product, xi, exponent)


class _Monomials(_Convolution):
    _fft_product = chebyshev.convolve

    def _product(self, xi: Array, psi: Array) -> Array:
        return convolve(xi, psi)

    def _operational_rows(
        self, psi: Array, count: int, descending: bool
    ) -> Iterator[Band]:
        return products.toeplitz_rows(psi, count, descending)


class _Chebyshev(_Convolution):
    _fft_product = chebyshev.multiply

    def _product(self, xi: Array, psi: Array) -> Array:
        return products.chebyshev_product(xi, psi)


class _Legendre(_WithFFT):
    _fft_product = multipole.legendre_product

    def fft_multiply(self, p: Series, q: Series) -> Series:
        # The multipole method is accurate only to double precision, and cannot take an
        # empty batch.
        if p.coef.dtype.char in "dD" and p.coef.size:
            return super().fft_multiply(p, q)
        return self.multiply(p, q)


class _Chelyshkov(_Legendre):
    _fft_product = multipole.chelyshkov_product


_SPECIAL_CLASSES = {
    MONOMIAL: _Monomials,
    CHEBYSHEV: _Chebyshev,
    LEGENDRE: _Legendre,
    recurrences.chelyshkov(): _Chelyshkov,
}


def family_basis(frame: Frame, recurrence: Recurrence) -> FamilyBasis:
    """Return the basis of the polynomials that the three-term `recurrence` defines.

    `frame` is the affine map from x to the recurrence's variable. The monomials,
    Chebyshev, Legendre and Chelyshkov get subclasses with faster products.
    """
    return _SPECIAL_CLASSES.get(recurrence, FamilyBasis)(frame, recurrence)


def chebyshev_basis(domain: ArrayLike) -> FamilyBasis:
    return _Chebyshev(Frame(domain, STANDARD), CHEBYSHEV)


def legendre_basis(domain: ArrayLike) -> FamilyBasis:
    return _Legendre(Frame(domain, STANDARD), LEGENDRE)


@cached
def _double_double_table(recurrence: Recurrence, rows: int) -> Array:
    return as_double_doubles(
        lambda field: coefficient_table(recurrence, rows, field)[:rows]
    )


def _nested_form_of(table: DoubleDouble | Array) -> NestedForm:
    """Convert a three-term recurrence to a `NestedForm`, the table for evaluation.

    Row j of `table` is (alpha_j, beta_j, gamma_j) in

        x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.

    The result describes phi_0 to phi_n, for n = len(table), with no change of variable.
    """
    alpha, beta, gamma = (table[:, k] for k in range(3))
    columns = {"inverse": 1 / alpha, "centre": beta, "ratio": gamma / alpha}
    return NestedForm.of(len(table) + 1, 0, IDENTITY.float_ends, **columns)


@cached
def _nested_form(recurrence: Recurrence, degree: int) -> NestedForm:
    return _nested_form_of(DoubleDouble(*_double_double_table(recurrence, degree)))


@cached
def _approximate_form(recurrence: Recurrence, degree: int) -> NestedForm:
    return _nested_form_of(coefficient_table(recurrence, degree, DOUBLE)[:degree])


def _rows_to_compute(size: int, field: Field) -> int:
    """Return the number of rows to compute for a cached table that needs `size` rows.

    If `field` is one of NumPy's floating-point types, this is the next power of two
    above `size`, so that nearby degrees share a table. Rows of other number types are
    too costly for that, and the result is `size`.
    """
    return 1 << size.bit_length() if field.native else size


@cached
def _calculus_table(recurrence: Recurrence, size: int, field: Field) -> Array:
    """Return the banded relation between a series and its derivative, as a table.

    The series is in the basis of `recurrence`, and the derivative is with respect to
    the recurrence's variable. The table has the number type `field` and the shape
    (size, 3), or (0, 3) if no such structure relation is known.

    For j >= 1, row j - 1 is three numbers (r, s, t). They mean that for some auxiliary
    sequence e, coefficient j - 1 of the derivative is r e_j, and coefficient j of the
    series is

        e_j + s e_{j+1} + t e_{j+2}.
    """
    if field is DOUBLE is not LONG_DOUBLE:
        # Computing in long double and then rounding makes most entries exact, such as
        # 2j - 1 and -1 for Legendre.
        return DOUBLE.array(_calculus_table(recurrence, size, LONG_DOUBLE))
    j = field.array(np.arange(1, size + 3))
    structure = structure_relation(recurrence, j, field)
    if structure is None:
        return field.full((0, 3), 0)
    b, c = structure
    alpha, _, gamma = coefficient_table(recurrence, size + 2, field)[: size + 2].T
    r = j / alpha
    s, t = b[:size] * r[1:-1], c[1:-1] * gamma[2:] * r[2:]
    return expand_sympy(np.column_stack([r[:size], s, t]))
