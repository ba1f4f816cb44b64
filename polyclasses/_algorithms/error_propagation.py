"""Values at sample points, with bounds on their sensitivity to rounding.

These classes support ``+``, ``*``, ``**`` and composition, as `Series` does. A formula
such as ``p * q`` can therefore be applied to the operands' values, which gives the
reference values for checking the same formula applied to the series.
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

    For a single series, `sizes` are the sums of ``abs(c[j] * phi_j(x))``. If each
    coefficient changes by the relative amount `eps`, then `values` change by at most
    ``eps * sizes``. The operators ``+``, ``*`` and ``**`` propagate this bound.
    """

    def __init__(self, values: Array, sizes: Array, eps: float) -> None:
        self.values, self.sizes, self.eps = values, sizes, eps

    def _upper_bound(self) -> Array:
        """Return ``abs(values)`` plus a generous allowance for their rounding error."""
        return np.abs(self.values) + NEGLIGIBLE_ULPS * self.eps * self.sizes

    def __add__(self, other: "ValuesWithSizes") -> "ValuesWithSizes":
        sizes = self.sizes + other.sizes
        return ValuesWithSizes(self.values + other.values, sizes, self.eps)

    def __mul__(self, other: "ValuesWithSizes") -> "ValuesWithSizes":
        sizes = self.sizes * other._upper_bound() + self._upper_bound() * other.sizes
        return ValuesWithSizes(self.values * other.values, sizes, self.eps)

    def __pow__(self, exponent: int) -> "ValuesWithSizes":
        sizes = exponent * self.sizes * self._upper_bound() ** (exponent - 1)
        return ValuesWithSizes(self.values**exponent, sizes, self.eps)


class SampledOperand(ValuesWithSizes):
    """The values of a polynomial at some points, which can also be called on new ones.

    ``evaluate(x)`` returns the values and the sums of the absolute values of the terms.
    Being callable lets the accuracy check apply a composition ``outer(inner)`` to
    values.
    """

    def __init__(self, evaluate: Evaluator, x: Array, eps: float) -> None:
        super().__init__(*evaluate(x), eps)
        self._evaluate = evaluate

    def __call__(self, inner: ValuesWithSizes) -> ValuesWithSizes:
        """Return this polynomial's values at the points ``inner.values``.

        The `sizes` of the result, which scale its rounding error, include
        ``inner.sizes`` times a finite-difference estimate of the slope.
        """
        values, sizes = self._evaluate(inner.values)
        perturbed = self._evaluate(inner.values + _STEP * inner.sizes)[0]
        sizes_from_inner = np.abs(perturbed - values) / _STEP
        return ValuesWithSizes(values, sizes + sizes_from_inner, self.eps)
