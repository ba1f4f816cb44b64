"""Arrays of double-double numbers, which carry about 32 digits.

A number is an unevaluated sum hi + lo. Sums use Knuth's two-sum, and products
Dekker's splitting (Dekker 1971, "A floating-point technique for extending the
available precision"). Neither needs `longdouble` or a fused multiply-add.
"""

from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from .arrays import ldexp
from .fields import Array, DType

Operand: TypeAlias = "DoubleDouble | Array | complex"


def two_sum(a: Array | float, b: Array | float) -> tuple[Any, Any]:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _split(a: Array | float) -> tuple[Array, Array]:
    """Halves of 26 bits each. Rounding the bits, unlike scaling, cannot overflow."""
    a = np.asarray(a)
    bits = np.ascontiguousarray(a).view(np.int64)
    head = ((bits + 2**26) & -(2**27)).view(a.dtype).reshape(a.shape)
    return head, a - head


def two_product(a: Array | float, b: Array | float) -> tuple[Any, Any]:
    """At most one of the two may be complex."""
    product = a * b
    (a1, a2), (b1, b2) = _split(a), _split(b)
    return product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2


class DoubleDouble:
    """Double-doubles, with the operators and the indexing of an array.

    So a loop that is written with those serves for them too.
    """

    __slots__ = ("hi", "lo")
    __array_ufunc__ = None

    def __init__(self, hi: Array | complex, lo: Array | None = None) -> None:
        self.hi = np.asarray(hi * 1.0 if lo is None else hi)
        self.lo = (
            np.zeros(self.hi.shape, self.hi.dtype) if lo is None else np.asarray(lo)
        )

    @classmethod
    def of_decimals(cls, values: Array) -> "DoubleDouble":
        hi = values.astype(float)
        heads = np.array([*map(Decimal, hi.ravel().tolist())], object)
        return cls(hi, (values - heads.reshape(hi.shape)).astype(float))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.hi.shape

    @property
    def dtype(self) -> DType:
        return self.hi.dtype

    @property
    def nbytes(self) -> int:
        return 2 * self.hi.nbytes

    @property
    def real(self) -> "DoubleDouble":
        return DoubleDouble(self.hi.real, self.lo.real)

    @property
    def imag(self) -> "DoubleDouble":
        return DoubleDouble(self.hi.imag, self.lo.imag)

    def stacked(self) -> Array:
        """The form that the kernels take: hi and lo on a new first axis."""
        return np.array((self.hi, self.lo))

    def ldexp(self, exponent: Array | int) -> "DoubleDouble":
        return DoubleDouble(ldexp(self.hi, exponent), ldexp(self.lo, exponent))

    def __len__(self) -> int:
        return len(self.hi)

    def __bool__(self) -> bool:
        return bool(self.hi)

    def __getitem__(self, index: Any) -> "DoubleDouble":
        return DoubleDouble(self.hi[index], self.lo[index])

    def __setitem__(self, index: Any, value: Operand) -> None:
        value = _pair(value)
        self.hi[index], self.lo[index] = value.hi, value.lo

    def __neg__(self) -> "DoubleDouble":
        return DoubleDouble(-self.hi, -self.lo)

    def __add__(self, other: Operand) -> "DoubleDouble":
        other = _pair(other)
        total, error = two_sum(self.hi, other.hi)
        return DoubleDouble(*two_sum(total, error + (self.lo + other.lo)))

    def __sub__(self, other: Operand) -> "DoubleDouble":
        return self + -other

    def __rsub__(self, other: Operand) -> "DoubleDouble":
        return -self + other

    def __mul__(self, other: Operand) -> "DoubleDouble":
        other = _pair(other)
        if self.dtype.kind == other.dtype.kind == "c":
            return (
                self * other.real
                + DoubleDouble(self.hi * 1j, self.lo * 1j) * other.imag
            )
        product, error = two_product(self.hi, other.hi)
        error = error + (self.hi * other.lo + self.lo * other.hi)
        total = product + error
        return DoubleDouble(total, error - (total - product))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Operand) -> "DoubleDouble":
        other = _pair(other)
        first = self.hi / other.hi
        return DoubleDouble(*two_sum(first, (self - other * first).hi / other.hi))

    def __rtruediv__(self, other: Operand) -> "DoubleDouble":
        return _pair(other) / self


def _pair(value: Operand) -> DoubleDouble:
    return value if isinstance(value, DoubleDouble) else DoubleDouble(value)


def leading_part(values: "DoubleDouble | Array") -> Array:
    """The nearest doubles of a `DoubleDouble`, or any other array as it is."""
    return values.hi if isinstance(values, DoubleDouble) else values
