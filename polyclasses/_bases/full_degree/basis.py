"""Working defaults for a basis in which every function has the full degree."""

from collections.abc import Sequence

import numpy as np

from ..._numbers.arrays import all_finite
from ..._numbers.fields import Array, Scalar, extended_precision_active
from ..basis import Basis, Criterion, lowest_sufficient_degree
from ..extended_precision import in_extended_precision_if
from ..frame import Frame
from ..graded.families import chebyshev_basis, legendre_basis
from ..graded.newton import NewtonBasis
from ..matrices import assembled
from ..series import Division, Part, Series, merge_divisions, merge_parts
from . import truncation
from .chebyshev_division import divide_in_chebyshev_basis
from .degree import lifts_back
from .exact_quotient import divide_without_long_division

#: Horner's rule keeps zeros and small integers exact, but can lose a bit for each
#: degree. Above this one, rounded numbers go by way of values.
SHORT = 8


class FullDegree(Basis):
    """Its coefficients do not show the true degree, and cannot be sliced or padded.

    The function of degree 0 is 1. What a kind does not do itself goes by way of
    Chebyshev's or Legendre's basis, in raised precision unless it is well conditioned.
    """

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

    # Degrees

    def group_by_degree(
        self, p: Series, criterion: Criterion = "numerical"
    ) -> list[Part]:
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

    def reduce_degree(
        self, p: Series, criterion: Criterion, x: Array | None = None
    ) -> Series:
        if criterion == "elevation" and not p.eps:
            return p  # Exact coefficients carry no rounding error to remove.
        parts = self.group_by_degree(p, criterion)
        if any(part.degree == p.degree for _, part in parts):
            return p
        return self._joined(p, parts)

    def _joined(self, p: Series, parts: list[Part]) -> Series:
        """One series from the `group_by_degree` of p, which are all lower."""
        return merge_parts(self, parts)

    def truncate(self, p: Series, degree: int) -> Series:
        lower = self.reduce_degree(p, "elevation")
        if lower.degree > degree:
            lower = self.projection(lower, degree)
        return self.for_lower_degree(degree).represent_at_degree(lower, degree)

    def projection(self, p: Series, degree: int) -> Series:
        """The nearest series of a lower degree, by least squares on the domain."""
        return in_extended_precision_if(
            not p.basis.conditioning.well_conditioned,
            lambda p: truncation.sliced_in_legendre(
                self.for_lower_degree(degree), p, degree
            ),
            p,
            lost=truncation.digits_lost(p, degree),
        )

    def trim(self, p: Series, tolerance: Scalar) -> Series:
        return truncation.shortest_within(self.reduce_degree(p, "numerical"), tolerance)

    # Division

    def divide(self, p: Series, d: Series, reduced: Series) -> Division:
        """Look for an exact quotient, and otherwise divide in the Chebyshev basis."""
        results, remaining = divide_without_long_division(self, p, d, reduced)
        for components, dividend, divisor in remaining:
            result = divide_in_chebyshev_basis(self, dividend, divisor)
            results.append((components, result))
        return merge_divisions(self, results)

    def multiples(self, d: Series, factor: Basis, degree: int, n: int) -> Array:
        """A row for each function of a third basis: d times it, at degree n here."""
        blocks = self.multiplication_blocks(self.elevate(d, n - degree), degree)
        return assembled(blocks, (degree + 1, n + 1), d.coef)

    # Calculus

    def derivative(self, p: Series, order: int) -> Series:
        """A lifted polynomial is differentiated at its true degree, to keep one."""
        parts = self.group_by_degree(p, "elevation") if p.eps else []
        if len(parts) < 2 and (not parts or parts[0][1].degree == p.degree):
            return self.differentiate(p, order)
        slopes = [(at, _derivative_as_given(part, order)) for at, part in parts]
        return merge_parts(self, slopes, p.degree - order)

    def differentiate(self, p: Series, order: int) -> Series:
        """`derivative`, at the degree that p is given."""
        legendre, degree = legendre_basis(self.frame.domain), p.degree - order

        def operation(p: Series) -> Series:
            slopes = legendre.derivative(
                legendre.represent_at_degree(p, p.degree), order
            )
            return self.for_lower_degree(degree).represent_at_degree(slopes, degree)

        return in_extended_precision_if(
            not self.conditioning.well_conditioned, operation, p
        )

    def antiderivative(
        self, p: Series, order: int, bound: Array, constants: Sequence[Series]
    ) -> Series:
        legendre, degree = legendre_basis(self.frame.domain), p.degree + order

        def operation(p: Series, *constants: Series) -> Series:
            place = p.field.array(bound)
            sums = legendre.antiderivative(
                legendre.represent(p), order, place, constants
            )
            return self.for_degree(degree).represent_at_degree(sums, degree)

        # The rounding of a lift would be integrated as if it were data.
        return in_extended_precision_if(
            not self.conditioning.well_conditioned,
            operation,
            self.reduce_degree(p, "elevation"),
            *constants,
        )


def _derivative_as_given(p: Series, order: int) -> Series:
    assert isinstance(p.basis, FullDegree)
    return p.constant(0) if order > p.degree else p.basis.differentiate(p, order)
