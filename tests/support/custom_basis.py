"""An example of a new basis, with only the methods that CONTRIBUTING.md requires."""

import numpy as np

from polyclasses._bases.full_degree.basis import FullDegree
from polyclasses._bases.series import Series
from polyclasses._classes.base import BasisPolynomial
from polyclasses._classes.state import Default
from polyclasses._kernels.nested import NestedForm
from polyclasses._kernels.products import convolve
from polyclasses._limits import check_degree


class ScaledBernsteinBasis(FullDegree):
    """The basis of the functions t**j (1 - t)**(n - j), for j = 0, ..., n."""

    def multiply(self, p, q):
        check_degree(p.degree + q.degree)
        return p.with_coef(convolve(p.coef, q.coef))

    def elevate(self, p, degree):
        """Raise `p` to `degree` by multiplying repeatedly by (1 - t) + t = 1."""
        coef = p.coef
        zero = p.field.full((1, coef.shape[1]), 0)
        for _ in range(degree - p.degree):
            coef = np.concatenate([coef, zero]) + np.concatenate([zero, coef])
        return p.with_coef(coef)

    def linear_series(self, frame, field):
        # At degree 1 the coefficients are the values at t = 0 and t = 1.
        ends = self.frame.transfer(field.array([0, 1]), frame, field)
        return Series(self, ends.reshape(2, 1), 0)

    def substitute(self, c, t):
        rest = t * -1 + 1  # This is 1 - t, with t as the left operand.
        total, power = rest * c[0] + t * c[1], t
        for j in range(2, len(c)):
            power = power * t
            total = total * rest + power * c[j]
        return total

    def nested_form(self, degree):
        # The columns default to the powers t**j. The linear factor is -1 * t + 1.
        return NestedForm.of(degree + 1, -1, self.frame.float_ends, offset=1)


class ScaledBernstein(BasisPolynomial):
    """A polynomial in the Bernstein functions without their binomial factors."""

    basis_name = "S"
    domain = Default(np.array([0.0, 1.0]))
    window = Default(np.array([0.0, 1.0]))

    @classmethod
    def _new_basis(cls, domain, window, keyword, like):
        return ScaledBernsteinBasis(cls._frame(domain, window))
