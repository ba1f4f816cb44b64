"""`Series`: the value that passes between the classes, the algorithms and the bases."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._numbers.arrays import rows_like, trimmed
from .._numbers.fields import DOUBLE, Array, Field, Scalar, field_of

if TYPE_CHECKING:
    from .basis import Basis


class Series:
    """An immutable batch of polynomials that share a basis and a degree.

    This is the internal form on which the algorithms work. `coef` holds the
    coefficients in `basis`, all of one number type, with shape
    (degree + 1, components). Each column (component) is one polynomial, so a scalar
    polynomial has one component. The two operands of an operator must have the same
    number of components. `eps` is the relative rounding error of the coefficients, or 0
    if they are exact.

    The operators are exact in exact arithmetic, and do not check their accuracy. The
    other operand may be a number or an array with one number per component, which must
    be on the right of the operator.
    """

    __slots__ = ("basis", "coef", "degree", "eps")

    def __init__(self, basis: "Basis", coef: Array, eps: Scalar) -> None:
        self.basis = basis
        self.coef = coef
        self.degree = len(coef) - 1
        self.eps = eps

    @property
    def field(self) -> Field:
        return field_of(self.coef)

    @property
    def components(self) -> Array:
        """The indices of the components, from 0 up."""
        return np.arange(self.coef.shape[1])

    @property
    def is_double(self) -> bool:
        """Whether the coefficients are float64 or complex128, on a real domain.

        The double-double evaluation in `_kernels.nested` accepts only such series.
        """
        return self.coef.dtype.char in "dD" and self.basis.frame.real

    def with_coef(self, coef: Array) -> "Series":
        return Series(self.basis, coef, self.eps)

    def take(self, components: Array) -> "Series":
        """Return the series of the components with the given indices."""
        return Series(self.basis, self.coef.take(components, axis=1), self.eps)

    def in_doubles(self) -> "Series":
        return self.with_coef(DOUBLE.array(self.coef))

    def constant(self, value: Array | Scalar) -> "Series":
        """Return the constant polynomial `value`, in this basis reduced to degree 0.

        `value` is one number, or one for each component. The result has as many
        components as this series. It also has the same number type, unless `value`
        needs a wider type.
        """
        return Series(
            self.basis.for_lower_degree(0), rows_like(self.coef, 1) + value, self.eps
        )

    def trimmed(self) -> "Series":
        """Return the series without the trailing coefficient rows that are all zero.

        At least one row is kept. If the basis is not degree-graded
        (Bernstein or Lagrange), the series is returned as it is; `Basis.reduce_degree`
        lowers the degree in any basis.
        """
        if not self.basis.is_graded:
            return self
        c = trimmed(self.coef)
        return self if c is self.coef else self.with_coef(c)

    def __neg__(self) -> "Series":
        return Series(self.basis, -self.coef, self.eps)

    def __add__(self, other: "Series | Scalar") -> "Series":
        if not isinstance(other, Series):
            other = self.constant(other)
        return self.basis.common_basis(self, other).add(self, other)

    def __sub__(self, other: "Series | Scalar") -> "Series":
        return self + -other

    def __mul__(self, other: "Series | Scalar") -> "Series":
        if not isinstance(other, Series):
            return Series(self.basis, self.coef * other, self.eps)
        return self.basis.common_basis(self, other).multiply(self, other)

    def __truediv__(self, number: Scalar) -> "Series":
        return Series(self.basis, self.coef / number, self.eps)

    def __pow__(self, exponent: int) -> "Series":
        return self.basis.power(self, exponent)

    def __call__(self, inner: "Series") -> "Series":
        """Return the composition ``self(inner(x))``, in the basis of `inner`."""
        return inner.basis.compose(self, inner)


#: A part of a batch: the indices of some components, and the series that they form
Part = tuple[Array, Series]

#: A quotient and a remainder
Division = tuple[Series, Series]


def group_equal_columns(keys: Array) -> Iterator[Array]:
    """Yield the indices of each group of equal columns of `keys`.

    If `keys` is a vector, its elements are compared.
    """
    if keys.shape[-1] < 2:
        yield np.arange(keys.shape[-1])
        return
    keys = np.atleast_2d(keys)
    order = np.lexsort(keys)
    changes = (keys[:, order[1:]] != keys[:, order[:-1]]).any(axis=0)
    yield from np.split(order, np.flatnonzero(changes) + 1)


def merge_parts(basis: "Basis", parts: Sequence[Part], degree: int = 0) -> Series:
    """Join groups of components into one series in `basis`.

    Each item of `parts` is a pair (component indices, series of those components), and
    the result has its components in the order of these indices. Its degree is the
    highest of `degree` and the degrees of the parts. A Lagrange `basis` with too many
    nodes for that degree keeps a subset of them.
    """
    for _, p in parts:
        degree = max(degree, p.degree)
    basis = basis.for_lower_degree(degree)
    if len(parts) == 1:
        return basis.represent_at_degree(parts[0][1], degree)
    elevated = [basis.represent_at_degree(p, degree) for _, p in parts]
    coef = np.concatenate([p.coef for p in elevated], axis=1)
    order = np.argsort(np.concatenate([components for components, _ in parts]))
    return elevated[0].with_coef(coef).take(order)


def merge_divisions(
    basis: "Basis", parts: Sequence[tuple[Array, Division]]
) -> Division:
    """Join the divisions of groups of components into one (quotient, remainder).

    Each item of `parts` is a pair (component indices, (quotient, remainder)). Both
    results are series in `basis`, with their components in the order of the indices.
    """
    quotients = [(components, pair[0]) for components, pair in parts]
    remainders = [(components, pair[1]) for components, pair in parts]
    quotient, remainder = merge_parts(basis, quotients), merge_parts(basis, remainders)
    return quotient.trimmed(), remainder.trimmed()
