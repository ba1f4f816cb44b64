"""Arrays of double-double numbers, which carry about 32 significant digits.

A double-double is an unevaluated sum hi + lo of two doubles. Addition uses Knuth's
two-sum, and multiplication uses Dekker's product (T. J. Dekker, "A floating-point
technique for extending the available precision", Numer. Math. 18, 1971). Neither needs
`longdouble` or a fused multiply-add.
"""

from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from .arrays import ldexp
from .fields import Array, DType

Operand: TypeAlias = "DoubleDouble | Array | complex"


def two_sum(a: Array | float, b: Array | float) -> tuple[Any, Any]:
    """Return the rounded sum a + b and its rounding error (Knuth's two-sum).

    The two results add up to a + b exactly.
    """
    total = a + b
    b_rounded = total - a
    return total, (a - (total - b_rounded)) + (b - b_rounded)


def _split(a: Array | float) -> tuple[Array, Array]:
    """Return (high, low), each of at most 26 significant bits, with high + low == a.

    The high part comes from rounding the bit pattern. Dekker's usual multiplication by
    2**27 + 1 is avoided, because it overflows for large numbers.
    """
    a = np.asarray(a)
    bits = np.ascontiguousarray(a).view(np.int64)
    rounded_bits = (bits + 2**26) & -(2**27)
    high = rounded_bits.view(a.dtype).reshape(a.shape)
    return high, a - high


def two_product(a: Array | float, b: Array | float) -> tuple[Any, Any]:
    """Return the rounded product a * b and its rounding error (Dekker's product).

    The two results add up to a * b exactly, barring overflow and underflow. At most one
    of `a` and `b` may be complex.
    """
    product = a * b
    (a_hi, a_lo), (b_hi, b_lo) = _split(a), _split(b)
    error = ((a_hi * b_hi - product) + a_hi * b_lo + a_lo * b_hi) + a_lo * b_lo
    return product, error


class DoubleDouble:
    """An array of double-double numbers, stored as two arrays `hi` and `lo`.

    Each number is the unevaluated sum hi + lo, and may be real or complex. The class
    supports +, -, *, / and indexing like a NumPy array, so a loop that uses only these
    operations runs on either type. If `lo` is omitted, it is zero.
    """

    __slots__ = ("hi", "lo")
    # This makes ``array + self`` and the like call the reflected operators below.
    __array_ufunc__ = None

    def __init__(self, hi: Array | complex, lo: Array | None = None) -> None:
        self.hi = np.asarray(hi * 1.0 if lo is None else hi)
        self.lo = (
            np.zeros(self.hi.shape, self.hi.dtype) if lo is None else np.asarray(lo)
        )

    @classmethod
    def of_decimals(cls, values: Array) -> "DoubleDouble":
        """Round an array of real `Decimal` numbers to a `DoubleDouble` array."""
        hi = values.astype(float)
        hi_as_decimals = np.array([*map(Decimal, hi.ravel().tolist())], object)
        return cls(hi, (values - hi_as_decimals.reshape(hi.shape)).astype(float))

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
        """Return the high and low parts as one array ``[hi, lo]`` of shape (2, ...)."""
        return np.array((self.hi, self.lo))

    def ldexp(self, exponent: Array | int) -> "DoubleDouble":
        """Return ``self * 2**exponent``."""
        return DoubleDouble(ldexp(self.hi, exponent), ldexp(self.lo, exponent))

    def __len__(self) -> int:
        return len(self.hi)

    def __bool__(self) -> bool:
        return bool(self.hi)

    def __getitem__(self, index: Any) -> "DoubleDouble":
        return DoubleDouble(self.hi[index], self.lo[index])

    def __setitem__(self, index: Any, value: Operand) -> None:
        value = _as_double_double(value)
        self.hi[index], self.lo[index] = value.hi, value.lo

    def __neg__(self) -> "DoubleDouble":
        return DoubleDouble(-self.hi, -self.lo)

    def __add__(self, other: Operand) -> "DoubleDouble":
        other = _as_double_double(other)
        total, error = two_sum(self.hi, other.hi)
        return DoubleDouble(*two_sum(total, error + (self.lo + other.lo)))

    def __sub__(self, other: Operand) -> "DoubleDouble":
        return self + -other

    def __rsub__(self, other: Operand) -> "DoubleDouble":
        return -self + other

    def __mul__(self, other: Operand) -> "DoubleDouble":
        other = _as_double_double(other)
        if self.dtype.kind == other.dtype.kind == "c":
            # `two_product` accepts only one complex factor.
            times_i = DoubleDouble(self.hi * 1j, self.lo * 1j)
            return self * other.real + times_i * other.imag
        product, error = two_product(self.hi, other.hi)
        error = error + (self.hi * other.lo + self.lo * other.hi)
        total = product + error
        return DoubleDouble(total, error - (total - product))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Operand) -> "DoubleDouble":
        other = _as_double_double(other)
        quotient = self.hi / other.hi
        correction = (self - other * quotient).hi / other.hi
        return DoubleDouble(*two_sum(quotient, correction))

    def __rtruediv__(self, other: Operand) -> "DoubleDouble":
        return _as_double_double(other) / self


def _as_double_double(value: Operand) -> DoubleDouble:
    return value if isinstance(value, DoubleDouble) else DoubleDouble(value)


def leading_part(values: "DoubleDouble | Array") -> Array:
    """Return a `DoubleDouble` rounded to doubles, or an ordinary array unchanged."""
    return values.hi if isinstance(values, DoubleDouble) else values
