"""Values at points with their rounding, under the operators of `Series`.

So a formula that is written with those operators gives the reference for its own check.
"""

from collections.abc import Callable

import numpy as np

from .._numbers.fields import Array
from .._precision import NEGLIGIBLE_ULPS

# The relative step of a difference quotient: the square root of the machine epsilon
_STEP = 2.0**-26

#: From points to the values there, and the sizes that set their rounding
Sampler = Callable[[Array], tuple[Array, Array]]


class ValuesWithSizes:
    """When its coefficients move by an ulp, `values` move by `eps` times `sizes`."""

    def __init__(self, values: Array, sizes: Array, eps: float) -> None:
        self.values, self.sizes, self.eps = values, sizes, eps

    def _reach(self) -> Array:
        """How large the values may be, given their rounding."""
        return np.abs(self.values) + NEGLIGIBLE_ULPS * self.eps * self.sizes

    def __add__(self, other: "ValuesWithSizes") -> "ValuesWithSizes":
        return ValuesWithSizes(
            self.values + other.values, self.sizes + other.sizes, self.eps
        )

    def __mul__(self, other: "ValuesWithSizes") -> "ValuesWithSizes":
        sizes = self.sizes * other._reach() + self._reach() * other.sizes
        return ValuesWithSizes(self.values * other.values, sizes, self.eps)

    def __pow__(self, exponent: int) -> "ValuesWithSizes":
        sizes = exponent * self.sizes * self._reach() ** (exponent - 1)
        return ValuesWithSizes(self.values**exponent, sizes, self.eps)


class SampledOperand(ValuesWithSizes):
    """It can be measured elsewhere too, and so composed."""

    def __init__(self, sampler: Sampler, x: Array, eps: float) -> None:
        super().__init__(*sampler(x), eps)
        self._sampler = sampler

    def __call__(self, inner: ValuesWithSizes) -> ValuesWithSizes:
        values, sizes = self._sampler(inner.values)
        moved = self._sampler(inner.values + _STEP * inner.sizes)[0]
        return ValuesWithSizes(values, sizes + np.abs(moved - values) / _STEP, self.eps)
