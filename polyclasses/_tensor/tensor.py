"""`Tensor`: the multivariate counterpart of `Series`, on which the algorithms work."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._bases.basis import Basis
from .._bases.series import Series
from .._limits import check_degree, check_matrix
from .._numbers.fields import Array, Scalar


class Tensor(NamedTuple):
    """A batch of multivariate polynomials that share a tensor-product basis.

    In two variables, component k is the sum of ``coef[i, j, k] * phi_i(x) * psi_j(y)``,
    where phi and psi are the functions of ``bases[0]`` and ``bases[1]``.
    """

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
        """Return a copy of this tensor with the variable `axis` replaced by `p`.

        This is the inverse of `along`. `p` is a univariate series with one component
        for each index of the other axes, as ``self.along(axis)`` has, but it may have
        another basis and degree. The other variables keep their bases and degrees.
        """
        other_sizes = self.coef.swapaxes(0, axis).shape[1:]
        coef = p.coef.reshape(p.degree + 1, *other_sizes).swapaxes(0, axis)
        bases = (*self.bases[:axis], p.basis, *self.bases[axis + 1 :])
        return Tensor(bases, coef, p.eps)

    def map_axes(self, operation: Callable[[int, Series], Series]) -> "Tensor":
        """Return the tensor that results from a univariate operation on every variable.

        ``operation(axis, series)`` is called for each axis, from last to first.
        `series` is the result so far, viewed as a univariate series in that variable
        with all other axes flattened into its components. The operation returns a
        series with as many components, which may have another basis and degree.
        """
        result = self
        # Axis 0 comes last, which leaves the coefficients in C order.
        for axis in reversed(range(len(self.bases))):
            result = result.with_series(axis, operation(axis, result.along(axis)))
        return result

    def trimmed(self) -> "Tensor":
        """Return this tensor without its trailing slices of zero coefficients.

        Only the axes of variables with a degree-graded basis are shortened.
        """
        # The very last coefficient lies in the last slice of every axis.
        if self.coef.size and self.coef.dtype.kind != "O" and self.coef.item(-1):
            return self
        return self.map_axes(lambda _, p: p.trimmed())

    def constant(self, values: Array) -> "Tensor":
        """Return constant polynomials, as a tensor of degree 0 in these bases.

        Component k is the constant ``values.flat[k]``.
        """
        bases = tuple(basis.for_lower_degree(0) for basis in self.bases)
        return Tensor(bases, values.reshape(*[1] * len(bases), values.size), self.eps)


def check_degrees(
    degrees: Sequence[int], components: int = 1, itemsize: int = 8
) -> None:
    """Raise ValueError if a result of these degrees would exceed `polyclasses.limits`.

    `degrees` has one item per variable. The highest degree is checked, and so is the
    memory for `components` polynomials with `itemsize` bytes in each coefficient.
    """
    check_degree(max(degrees))
    terms = math.prod(degree + 1 for degree in degrees)
    check_matrix(terms, components, itemsize, "a result in several variables")
