"""`FullDegree`: the base class of every basis that is not degree-graded."""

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
from . import approximation
from .chebyshev_division import divide_in_chebyshev_basis
from .degree import equal_within_rounding
from .exact_quotient import divide_without_long_division

#: The highest degree at which a floating-point series is converted directly, by
#: Horner's rule. That rule keeps zeros and small integers exact, but can lose one bit
#: per degree, so a series of higher degree is converted by way of its values.
MAX_HORNER_DEGREE = 8


class FullDegree(Basis):
    """A basis in which all n + 1 functions of the basis of degree n have degree n.

    The functions change with n, so coefficients cannot be dropped or padded with zeros.
    They also do not show the *numerical degree*, which is the lowest degree of a
    polynomial that has the same coefficients to within rounding error.

    To add a kind of basis, subclass this class. An instance is created from a `Frame`,
    which maps x to the variable t of the functions. The only function of degree 0 must
    be the constant 1. The subclass must supply these five methods, which `Basis`
    specifies, and ``tests/support/custom_basis.py`` is a complete example.

    ===============================  ==================================================
    Method                           Returns
    ===============================  ==================================================
    ``substitute(c, t)``             The sum of ``c[j] * phi_j(t)``.
    ``nested_form(degree)``          A `NestedForm`: the functions' recurrence table.
    ``linear_series(frame, field)``  The variable t of `frame`, as a series in this
                                     basis with coefficients of number type `field`.
    ``elevate(p, degree)``           The same polynomial at an equal or higher degree.
    ``multiply(p, q)``               The product, of degree ``p.degree + q.degree``.
    ===============================  ==================================================

    Every other operation is inherited:

    ===============================  ==================================================
    Operation                        Default algorithm
    ===============================  ==================================================
    Evaluation                       `substitute` on an array.
    Accurate values, and roots       Double-double arithmetic on the recurrence table.
    Sums                             `elevate`, then adding the coefficients.
    Powers, multiplication matrices  `multiply`.
    Conversion, composition          The source's `substitute` on a series, such as
                                     the target's `linear_series`.
    Division, `trim`                 Converting to the Chebyshev basis and back.
    Calculus, `truncate`, and the    Converting to the Legendre basis and back.
    numerical degree
    ===============================  ==================================================

    Division, calculus, `truncate` and the numerical degree use extended precision
    unless ``self.conditioning.well_conditioned`` is True, or the degree is above
    `MAX_EXTENDED_DEGREE` (512). That is accurate but slow. For speed, override
    `evaluate`, `divide`, `derivative_at_stored_degree`, `antiderivative`,
    `project_to_degree` or `group_by_degree`.
    """

    def intermediate_form(self, p: Series, frame: Frame) -> Series:
        """Return `p` as a Chebyshev or Newton series on the domain of `frame`.

        This is the first step in converting `p` to a basis on that domain, and reduces
        the cancellation in the second. The series is computed from values of `p`.
        Doubles give a Chebyshev series, and other floating-point types a Newton series
        on Leja points.

        `p` itself is returned if its degree is at most `MAX_HORNER_DEGREE` (8), if the
        arithmetic is exact or in extended precision, or if either domain is not real.
        """
        if p.degree <= MAX_HORNER_DEGREE:
            return p
        if p.field.exact or extended_precision_active.get():
            return p
        if not (frame.real and self.frame.real):
            return p
        if p.is_double:
            c = self.chebyshev_coefficients(p, frame.ends[:2])
            return Series(chebyshev_basis(frame.domain), c, p.eps)
        # Divided differences on Leja points are as stable as the Chebyshev transform,
        # and work in any number type because they need no FFT.
        newton = NewtonBasis(Frame(frame.domain, [-2, 2]), None)
        x = p.field.array(newton.points(p.degree + 1))
        return newton.from_values(self.evaluate(p, x[:, None]), p.eps)

    # Lowering the degree

    def group_by_degree(
        self, p: Series, criterion: Criterion = "numerical"
    ) -> list[Part]:
        """Reduce each component of `p` to the lowest degree that changes it negligibly.

        Return a list with one pair (array of one component index, reduced series) for
        each component. The series is the lowest-degree least-squares fit that
        reproduces the coefficients of `p` to within rounding error. This default is
        slow, and ignores `criterion`, which selects how strict that test is in the
        faster Bernstein and Lagrange versions.
        """
        if not (p.coef.size and p.degree):
            return [(p.components, p if p.coef.size else p.constant(0))]
        return [(k, self._lowest_projection(p.take(k))) for k in p.components[:, None]]

    def _lowest_projection(self, p: Series) -> Series:
        """Return the lowest-degree least-squares fit that equals `p` to rounding error.

        `p` has one component, and is itself returned if no lower degree suffices.
        """

        def suffices(degree: int) -> bool:
            projection = self.project_to_degree(p, degree)
            elevated = self.represent_at_degree(projection, p.degree)
            return bool(equal_within_rounding(elevated.coef, p).all())

        with np.errstate(all="ignore"):
            if not (all_finite(p.coef) and suffices(p.degree - 1)):
                return p
            degree = lowest_sufficient_degree(p.degree - 1, suffices)
            return self.project_to_degree(p, degree)

    def reduce_degree(
        self, p: Series, criterion: Criterion, x: Array | None = None
    ) -> Series:
        if criterion == "elevation" and not p.eps:
            return p  # Exact coefficients carry no rounding error to remove.
        parts = self.group_by_degree(p, criterion)
        if any(part.degree == p.degree for _, part in parts):
            return p
        return self._merge_reduced(p, parts)

    def _merge_reduced(self, p: Series, parts: list[Part]) -> Series:
        """Return `p` at a lower degree, by joining its reduced components together.

        `parts` lists pairs (component indices, series of lower degree) that together
        equal `p`. The result has the highest of their degrees. Only overrides of this
        method need `p` itself.
        """
        return merge_parts(self, parts)

    def truncate(self, p: Series, degree: int) -> Series:
        """Return the least-squares approximation of `p` with a lower `degree`.

        The fit is over the domain, with weight 1. If `p` is a polynomial of lower
        degree that was elevated, that polynomial is recovered first, so that the
        rounding errors of the elevation are not fitted.
        """
        lower = self.reduce_degree(p, "elevation")
        if lower.degree > degree:
            lower = self.project_to_degree(lower, degree)
        return self.for_lower_degree(degree).represent_at_degree(lower, degree)

    def project_to_degree(self, p: Series, degree: int) -> Series:
        """Return the least-squares approximation of `p` with a lower `degree`.

        The method is to truncate the Legendre series of `p` on the domain, in extended
        precision unless the basis of `p` is well conditioned.
        """
        return in_extended_precision_if(
            not p.basis.conditioning.well_conditioned,
            lambda p: approximation.truncate_legendre_series(
                self.for_lower_degree(degree), p, degree
            ),
            p,
            lost=approximation.digits_lost(p, degree),
        )

    def trim(self, p: Series, tolerance: Scalar) -> Series:
        """Return the lowest-degree Chebyshev truncation within `tolerance` of `p`.

        The result is in this basis. The tolerance bounds the absolute error of the
        values on the domain.
        """
        reduced = self.reduce_degree(p, "numerical")
        return approximation.truncate_to_tolerance(reduced, tolerance)

    # Division

    def divide(self, p: Series, d: Series, reduced: Series) -> Division:
        """Return the quotient and the remainder of `p` divided by `d`.

        `reduced` is `d` without the top degrees that are zero or only rounding error.
        For floating-point coefficients, a quotient that leaves no remainder is looked
        for first, by least squares. The components that have none go through long
        division in the Chebyshev basis.
        """
        results, remaining = divide_without_long_division(self, p, d, reduced)
        for components, dividend, divisor in remaining:
            result = divide_in_chebyshev_basis(self, dividend, divisor)
            results.append((components, result))
        return merge_divisions(self, results)

    def product_matrix(
        self, d: Series, factor_basis: Basis, factor_degree: int, product_degree: int
    ) -> Array:
        """Return the matrix that multiplies a series in `factor_basis` by `d`.

        Row i holds the coefficients of ``d * phi_i`` in this basis at `product_degree`,
        where phi_i is function i of `factor_basis` at `factor_degree`. The shape is
        (factor_degree + 1, product_degree + 1), and `d` has one component.

        This default assumes that `factor_basis` is this basis, so a basis with nodes
        must override it.
        """
        elevated = self.elevate(d, product_degree - factor_degree)
        blocks = self.multiplication_blocks(elevated, factor_degree)
        return assembled(blocks, (factor_degree + 1, product_degree + 1), d.coef)

    # Calculus

    def derivative(self, p: Series, order: int) -> Series:
        """Return the derivative of the given `order`, at degree ``p.degree - order``.

        A component of `p` that was elevated from a lower degree is differentiated at
        that lower degree, and then elevated again. Otherwise the rounding errors of the
        elevation would be magnified, and would look like terms of high degree.
        """
        parts = self.group_by_degree(p, "elevation") if p.eps else []
        if not parts or (len(parts) == 1 and parts[0][1].degree == p.degree):
            return self.derivative_at_stored_degree(p, order)
        derivatives = [
            (components, _derivative_or_zero(part, order)) for components, part in parts
        ]
        return merge_parts(self, derivatives, p.degree - order)

    def derivative_at_stored_degree(self, p: Series, order: int) -> Series:
        """Return the derivative of `p` in x, without first undoing degree elevation.

        `order` is between 1 and ``p.degree``. This default differentiates the Legendre
        series of `p`, in extended precision unless this basis is well conditioned.
        """
        legendre, degree = legendre_basis(self.frame.domain), p.degree - order

        def differentiate(p: Series) -> Series:
            converted = legendre.represent_at_degree(p, p.degree)
            derivative = legendre.derivative(converted, order)
            return self.for_lower_degree(degree).represent_at_degree(derivative, degree)

        return in_extended_precision_if(
            not self.conditioning.well_conditioned, differentiate, p
        )

    def antiderivative(
        self, p: Series, order: int, bound: Array, constants: Sequence[Series]
    ) -> Series:
        """Return `p` integrated `order` times, by way of its Legendre series.

        `bound` is a point, with shape (1, 1), and `constants` holds series of degree 0.
        Integration k, counting from 0, gives the value ``constants[k]`` at `bound`, or
        zero if there are too few constants. The result is in this basis, at degree
        ``p.degree + order``. Extended precision is used unless this basis is well
        conditioned.
        """
        legendre, degree = legendre_basis(self.frame.domain), p.degree + order

        def integrate(p: Series, *constants: Series) -> Series:
            point = p.field.array(bound)
            integral = legendre.antiderivative(
                legendre.represent(p), order, point, constants
            )
            return self.for_degree(degree).represent_at_degree(integral, degree)

        # Degree elevation is undone, or its rounding errors would be integrated too.
        return in_extended_precision_if(
            not self.conditioning.well_conditioned,
            integrate,
            self.reduce_degree(p, "elevation"),
            *constants,
        )


def _derivative_or_zero(p: Series, order: int) -> Series:
    """Return derivative number `order` of `p`, which is 0 if ``order > p.degree``."""
    assert isinstance(p.basis, FullDegree)
    if order > p.degree:
        return p.constant(0)
    return p.basis.derivative_at_stored_degree(p, order)
