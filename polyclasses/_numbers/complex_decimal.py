"""Complex numbers with `Decimal` parts, for computations in extended precision."""

from decimal import Decimal
from typing import TypeAlias

Operand: TypeAlias = "ComplexDecimal | Decimal | int"


class ComplexDecimal:
    """A complex number whose real and imaginary parts are `Decimal` numbers.

    The other operand of an arithmetic operator may also be a `Decimal` or an `int`.
    Those need no conversion, because they too have `real` and `imag` attributes.
    """

    __slots__ = ("imag", "real")

    def __init__(self, real: Decimal, imag: Decimal) -> None:
        self.real, self.imag = real, imag

    def __add__(self, other: Operand) -> "ComplexDecimal":
        if not isinstance(other, _OPERAND_TYPES):
            return NotImplemented
        return ComplexDecimal(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Operand) -> "ComplexDecimal":
        if not isinstance(other, _OPERAND_TYPES):
            return NotImplemented
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return ComplexDecimal(a * c - b * d, a * d + b * c)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "ComplexDecimal":
        return ComplexDecimal(-self.real, -self.imag)

    def __sub__(self, other: Operand) -> "ComplexDecimal":
        return self + -other

    def __rsub__(self, other: Operand) -> "ComplexDecimal":
        return -self + other

    def __truediv__(self, other: Operand) -> "ComplexDecimal":
        return self * (Decimal(1) / other)

    def __rtruediv__(self, other: Operand) -> "ComplexDecimal":
        squared_modulus = self.real**2 + self.imag**2
        return (
            ComplexDecimal(self.real / squared_modulus, -self.imag / squared_modulus)
            * other
        )

    def __abs__(self) -> Decimal:
        return (self.real**2 + self.imag**2).sqrt()

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _OPERAND_TYPES):
            return NotImplemented
        return self.real == other.real and self.imag == other.imag


_OPERAND_TYPES = (ComplexDecimal, Decimal, int)
