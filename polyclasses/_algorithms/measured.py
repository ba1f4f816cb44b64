"""Values at sample points, with bounds on their sensitivity to rounding.

These classes have the same operators as `Series`. A formula such as ``p * q`` can
therefore be applied to the operands' values, which gives the reference values for
checking the same formula applied to the series.
"""

from collections.abc import Callable

import numpy as np

from .._numbers.fields import Array
from .._precision import NEGLIGIBLE_ULPS

# The relative step of a difference quotient: the square root of the machine epsilon
_STEP = 2.0**-26

#: A function from points to the values there and the sums of ``abs(c[j] * phi_j(x))``
Evaluator = Callable[[Array], tuple[Array, Array]]


class ValuesWithSizes:
    """The values of a polynomial at some points, and the scale of their rounding error.

    If each coefficient changes by the relative amount `eps`, then `values` change by at
    most ``eps * sizes``. The operators propagate this bound.
    """

    def __init__(self, values: Array, sizes: Array, eps: float) -> None:
        self.values, self.sizes, self.eps = values, sizes, eps

    def _upper_bound(self) -> Array:
        """Return a bound on the absolute values that allows for rounding error."""
        return np.abs(self.values) + NEGLIGIBLE_ULPS * self.eps * self.sizes

    def __add__(self, other: "ValuesWithSizes") -> "ValuesWithSizes":
        return ValuesWithSizes(
            self.values + other.values, self.sizes + other.sizes, self.eps
        )

    def __mul__(self, other: "ValuesWithSizes") -> "ValuesWithSizes":
        sizes = self.sizes * other._upper_bound() + self._upper_bound() * other.sizes
        return ValuesWithSizes(self.values * other.values, sizes, self.eps)

    def __pow__(self, exponent: int) -> "ValuesWithSizes":
        sizes = exponent * self.sizes * self._upper_bound() ** (exponent - 1)
        return ValuesWithSizes(self.values**exponent, sizes, self.eps)


class SampledOperand(ValuesWithSizes):
    """The values of an operand that can be evaluated again, as composition requires."""

    def __init__(self, evaluate: Evaluator, x: Array, eps: float) -> None:
        super().__init__(*evaluate(x), eps)
        self._evaluate = evaluate

    def __call__(self, inner: ValuesWithSizes) -> ValuesWithSizes:
        """Return the values of this operand at the values of `inner`, with their sizes.

        The sizes include the error of `inner`, times a finite-difference estimate of
        the slope.
        """
        values, sizes = self._evaluate(inner.values)
        perturbed = self._evaluate(inner.values + _STEP * inner.sizes)[0]
        return ValuesWithSizes(
            values, sizes + np.abs(perturbed - values) / _STEP, self.eps
        )
