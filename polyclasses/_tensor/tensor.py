"""`Tensor`: the multivariate counterpart of `Series`, on which the algorithms work."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._bases.basis import Basis
from .._bases.series import Series
from .._limits import check_degree, check_matrix
from .._numbers.fields import Array, Scalar


class Tensor(NamedTuple):
    """A batch of multivariate polynomials that share a tensor-product basis."""

    #: The basis of each variable
    bases: tuple[Basis, ...]
    #: The coefficients, with one axis per variable and a last axis for the components
    coef: Array
    #: The relative rounding error of the coefficients, or 0 if they are exact
    eps: Scalar

    @property
    def degrees(self) -> tuple[int, ...]:
        return tuple(size - 1 for size in self.coef.shape[:-1])

    def with_coef(self, coef: Array) -> "Tensor":
        return Tensor(self.bases, coef, self.eps)

    def along(self, axis: int) -> Series:
        """Return the coefficients as a univariate `Series` in the variable `axis`.

        All the other axes of `coef` are flattened into the components of the series.
        """
        c = self.coef.swapaxes(0, axis)
        return Series(self.bases[axis], c.reshape(len(c), -1), self.eps)

    def with_series(self, axis: int, p: Series) -> "Tensor":
        """Return the tensor for which ``along(axis)`` is the series `p`.

        `p` has the components of ``self.along(axis)``, but may have another basis and
        degree. The other variables keep their bases and degrees.
        """
        other_sizes = self.coef.swapaxes(0, axis).shape[1:]
        coef = p.coef.reshape(p.degree + 1, *other_sizes).swapaxes(0, axis)
        bases = (*self.bases[:axis], p.basis, *self.bases[axis + 1 :])
        return Tensor(bases, coef, p.eps)

    def map_axes(self, operation: Callable[[int, Series], Series]) -> "Tensor":
        """Return the tensor that results from a univariate operation on every variable.

        ``operation(axis, series)`` is called for each axis in turn, and returns the
        series that replaces ``along(axis)``.
        """
        result = self
        # Axis 0 comes last, which leaves the coefficients in C order.
        for axis in reversed(range(len(self.bases))):
            result = result.with_series(axis, operation(axis, result.along(axis)))
        return result

    def trimmed(self) -> "Tensor":
        """Drop trailing slices of zero coefficients along each degree-graded axis."""
        # The very last coefficient lies in the last slice of every axis.
        if self.coef.size and self.coef.dtype.kind != "O" and self.coef.item(-1):
            return self
        return self.map_axes(lambda _, p: p.trimmed())

    def constant(self, values: Array) -> "Tensor":
        """Return a tensor of degree 0 in these bases, with one value per component."""
        bases = tuple(basis.for_lower_degree(0) for basis in self.bases)
        return Tensor(bases, values.reshape(*[1] * len(bases), values.size), self.eps)


def check_degrees(
    degrees: Sequence[int], components: int = 1, itemsize: int = 8
) -> None:
    """Raise ValueError if a result of these degrees would exceed `polyclasses.limits`.

    Both the highest degree and the memory for the coefficients are checked. `itemsize`
    is the number of bytes in one coefficient.
    """
    check_degree(max(degrees))
    terms = math.prod(degree + 1 for degree in degrees)
    check_matrix(terms, components, itemsize, "a result in several variables")
