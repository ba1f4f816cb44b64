"""Working defaults for a basis in which every function has the full degree."""

from collections.abc import Callable, Sequence

import numpy as np

from ..._numbers.arrays import all_finite
from ..._numbers.fields import Array, Scalar, extended_precision_active
from ..basis import Basis, lowest_sufficient_degree
from ..frame import Frame
from ..graded.families import chebyshev_basis, legendre_basis
from ..graded.newton import NewtonBasis
from ..matrices import assembled
from ..precision import can_extend_precision, in_extended_precision
from ..series import Division, Part, Series, merge_parts
from . import division, truncation
from .degree import lifts_back

#: Horner's rule keeps zeros and small integers exact, but can lose a bit for each
#: degree. Above this one, rounded numbers go by way of values.
SHORT = 8


class FullDegree(Basis):
    """Its coefficients do not show the true degree, and cannot be sliced or padded.

    The function of degree 0 is 1. What a kind does not do itself goes by way of
    Chebyshev's or Legendre's basis, in raised precision unless it is well conditioned.
    """

    def subscript(self, index: int | str, degree: int) -> str:
        return f"{index},{degree}"

    def graded_basis(self) -> Basis:
        return legendre_basis(self.frame.domain)

    def intermediate_form(self, p: Series, frame: Frame) -> Series:
        if p.degree <= SHORT or p.field.exact or extended_precision_active.get():
            return p
        if not (frame.real and self.frame.real):
            return p
        if p.is_double:
            c = self.chebyshev_coefficients(p, frame.ends[:2])
            return Series(chebyshev_basis(frame.domain), c, p.eps)
        # On Leja points, divided differences are as stable, and need no transform.
        newton = NewtonBasis(Frame(frame.domain, [-2, 2]), None)
        x = p.field.array(newton.points(p.degree + 1))
        return newton.from_values(self.evaluate(p, x[:, None]), p.eps)

    def in_enough_precision(
        self,
        operation: Callable[..., Series],
        p: Series,
        *others: Series,
        lost: int = 0,
    ) -> Series:
        """For an operation whose rounding is relative to the largest value."""
        if self.well_conditioned(p.degree) or not can_extend_precision(p):
            return operation(p, *others)
        return in_extended_precision(operation, p, *others, lost=lost)

    # Degrees

    def by_true_degree(self, p: Series, lifted: bool = False) -> list[Part]:
        if not (p.coef.size and p.degree):
            return [(p.components, p if p.coef.size else p.constant(0))]
        return [(k, self._least_projection(p.take(k))) for k in p.components[:, None]]

    def _least_projection(self, p: Series) -> Series:
        """The `projection` of lowest degree that lifts to one entry."""

        def suffices(degree: int) -> bool:
            lifted = self.represent_at_degree(self.projection(p, degree), p.degree)
            return bool(lifts_back(lifted.coef, p).all())

        with np.errstate(all="ignore"):
            if not (all_finite(p.coef) and suffices(p.degree - 1)):
                return p
            return self.projection(p, lowest_sufficient_degree(p.degree - 1, suffices))

    def at_true_degree(self, p: Series, lifted: bool = False) -> Series:
        parts = self.by_true_degree(p, lifted)
        if any(part.degree == p.degree for _, part in parts):
            return p
        return self._joined(p, parts)

    def _joined(self, p: Series, parts: list[Part]) -> Series:
        """One series from the `by_true_degree` of p, which are all lower."""
        return merge_parts(self, parts)

    def unlifted(self, p: Series) -> Series:
        return self.at_true_degree(p, lifted=True) if p.eps else p

    def significant(self, p: Series, x: Array) -> Series:
        return self.at_true_degree(p)

    def truncate(self, p: Series, degree: int) -> Series:
        lower = self.unlifted(p)
        if lower.degree > degree:
            lower = self.projection(lower, degree)
        return self.for_lower_degree(degree).represent_at_degree(lower, degree)

    def projection(self, p: Series, degree: int) -> Series:
        """The nearest series of a lower degree, by least squares on the domain."""
        assert isinstance(source := p.basis, FullDegree)
        return source.in_enough_precision(
            lambda p: truncation.sliced_in_legendre(
                self.for_lower_degree(degree), p, degree
            ),
            p,
            lost=truncation.digits_lost(p, degree),
        )

    def trim(self, p: Series, tolerance: Scalar) -> Series:
        return truncation.shortest_within(self.at_true_degree(p), tolerance)

    # Division

    def divide(self, p: Series, d: Series, lowest: Series) -> Division:
        return division.divide(self, p, d, lowest)

    def long_division(self, p: Series, d: Series) -> Division:
        """Of two series at their true degrees, the first no lower than the second."""
        return division.by_chebyshev(self, p, d)

    def multiples(self, d: Series, factor: Basis, degree: int, n: int) -> Array:
        """A row for each function of a third basis: d times it, at degree n here."""
        blocks = self.multiplication_blocks(self.elevate(d, n - degree), degree)
        return assembled(blocks, (degree + 1, n + 1), d.coef)

    # Calculus

    def derivative(self, p: Series, order: int) -> Series:
        """A lifted polynomial is differentiated at its true degree, to keep one."""
        parts = self.by_true_degree(p, lifted=True) if p.eps else []
        if len(parts) < 2 and (not parts or parts[0][1].degree == p.degree):
            return self.differentiate(p, order)
        slopes = [(at, _derivative_as_given(part, order)) for at, part in parts]
        return merge_parts(self, slopes, p.degree - order)

    def differentiate(self, p: Series, order: int) -> Series:
        """`derivative`, at the degree that p is given."""
        legendre, degree = self.graded_basis(), p.degree - order

        def operation(p: Series) -> Series:
            slopes = legendre.derivative(
                legendre.represent_at_degree(p, p.degree), order
            )
            return self.for_lower_degree(degree).represent_at_degree(slopes, degree)

        return self.in_enough_precision(operation, p)

    def antiderivative(
        self, p: Series, order: int, bound: Array, constants: Sequence[Series]
    ) -> Series:
        legendre, degree = self.graded_basis(), p.degree + order

        def operation(p: Series, *constants: Series) -> Series:
            place = p.field.array(bound)
            sums = legendre.antiderivative(
                legendre.represent(p), order, place, constants
            )
            return self.for_degree(degree).represent_at_degree(sums, degree)

        # The rounding of a lift would be integrated as if it were data.
        return self.in_enough_precision(operation, self.unlifted(p), *constants)


def _derivative_as_given(p: Series, order: int) -> Series:
    assert isinstance(p.basis, FullDegree)
    return p.constant(0) if order > p.degree else p.basis.differentiate(p, order)
