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

    `values` and `sizes` have shape (points, components). If each coefficient changes by
    the relative amount `eps`, then `values` change by at most ``eps * sizes``. For a
    series with coefficients c and basis functions phi_j, `sizes` are the sums of
    ``abs(c[j] * phi_j(x))``. The operators ``+``, ``*`` and ``**`` propagate this
    bound.
    """

    def __init__(self, values: Array, sizes: Array, eps: float) -> None:
        self.values, self.sizes, self.eps = values, sizes, eps

    def _upper_bound(self) -> Array:
        """Return ``abs(values)`` plus 500 times their error bound, ``eps * sizes``."""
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
    """A polynomial's values at the points `x`, with the means to evaluate it elsewhere.

    ``evaluate(x)`` must return the values and the sums of ``abs(c[j] * phi_j(x))`` over
    the terms, and `eps` is the relative error of the coefficients c. For two instances,
    ``outer(inner)`` gives the values of the composition, against which a computed
    composition can be tested.
    """

    def __init__(self, evaluate: Evaluator, x: Array, eps: float) -> None:
        super().__init__(*evaluate(x), eps)
        self._evaluate = evaluate

    def __call__(self, inner: ValuesWithSizes) -> ValuesWithSizes:
        """Return this polynomial's values at ``inner.values``, with their error scale.

        The rounding error of the result is about ``eps * sizes``. Its `sizes` are the
        sums of the absolute values of this polynomial's terms, plus ``inner.sizes``
        times a finite-difference estimate of the absolute derivative.
        """
        values, sizes = self._evaluate(inner.values)
        perturbed = self._evaluate(inner.values + _STEP * inner.sizes)[0]
        sizes_from_inner = np.abs(perturbed - values) / _STEP
        return ValuesWithSizes(values, sizes + sizes_from_inner, self.eps)
