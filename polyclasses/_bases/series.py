"""The one value that passes from the classes to the algorithms and the bases."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._numbers.arrays import rows_like, trimmed
from .._numbers.fields import DOUBLE, Array, Field, Scalar, field_of

if TYPE_CHECKING:
    from .basis import Basis


class Series:
    """A batch of polynomials in one basis. Nothing ever changes it.

    `coef` is of one working field, with the degree on its first axis and the entries on
    its second: a scalar polynomial is a batch of one. Two operands have their entries
    alike. `eps` is the relative rounding of the coefficients, and zero if there is
    none.

    The operators are exact in exact arithmetic, and do not check their digits. A number
    beside one stands on its right, and may be a row with a number for each entry.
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
        """The indices of all the entries."""
        return np.arange(self.coef.shape[1])

    @property
    def is_double(self) -> bool:
        """Whether coefficients and frame suit the kernels that take a nested form."""
        return self.coef.dtype.char in "dD" and self.basis.frame.real

    def with_coef(self, coef: Array) -> "Series":
        return Series(self.basis, coef, self.eps)

    def take(self, entries: Array) -> "Series":
        return Series(self.basis, self.coef.take(entries, axis=1), self.eps)

    def in_doubles(self) -> "Series":
        return self.with_coef(DOUBLE.array(self.coef))

    def constant(self, value: Array | Scalar) -> "Series":
        """Of degree 0, with the type and the entries of this series."""
        return Series(
            self.basis.for_lower_degree(0), rows_like(self.coef, 1) + value, self.eps
        )

    def trimmed(self) -> "Series":
        """Drop trailing zero coefficients if the basis is degree-graded."""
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
        return inner.basis.compose(self, inner)


#: The indices of some entries of a batch, and their series
Part = tuple[Array, Series]

#: A quotient and a remainder
Division = tuple[Series, Series]


def group_equal_columns(keys: Array) -> Iterator[Array]:
    """The indices of the equal columns of `keys`."""
    if keys.shape[-1] < 2:
        yield np.arange(keys.shape[-1])
        return
    keys = np.atleast_2d(keys)
    order = np.lexsort(keys)
    changes = (keys[:, order[1:]] != keys[:, order[:-1]]).any(axis=0)
    yield from np.split(order, np.flatnonzero(changes) + 1)


def merge_parts(basis: "Basis", parts: Sequence[Part], degree: int = 0) -> Series:
    """One batch again: in a basis, and at a degree or the highest of its parts."""
    for _, p in parts:
        degree = max(degree, p.degree)
    basis = basis.for_lower_degree(degree)
    if len(parts) == 1:
        return basis.represent_at_degree(parts[0][1], degree)
    lifted = [basis.represent_at_degree(p, degree) for _, p in parts]
    coef = np.concatenate([p.coef for p in lifted], axis=1)
    order = np.argsort(np.concatenate([entries for entries, _ in parts]))
    return lifted[0].with_coef(coef).take(order)


def merge_divisions(
    basis: "Basis", parts: Sequence[tuple[Array, Division]]
) -> Division:
    quotient = merge_parts(basis, [(entries, both[0]) for entries, both in parts])
    remainder = merge_parts(basis, [(entries, both[1]) for entries, both in parts])
    return quotient.trimmed(), remainder.trimmed()
