"""The number types that coefficients may have.

A `Field` turns the constants of a basis (nodes, binomials, recurrence
coefficients) into the type of the coefficients, so that no float slips into
exact or high-precision work. A float constant counts as the rational number
that it is. mpmath, SymPy and python-flint are looked up, never imported: whoever
passes their numbers has loaded them.
"""

import decimal
import functools
import math
import numbers
import operator
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .complex_decimal import ComplexDecimal

Array = NDArray[Any]
DType = np.dtype[Any]

#: One number of any field. No static type covers a Fraction, an mpf and an arb.
Scalar: TypeAlias = Any

#: What a caller may pass for an array of them. NumPy's `ArrayLike` has no Fraction.
Numbers: TypeAlias = Any

FLOAT64, COMPLEX = np.dtype(np.float64), np.dtype(np.complex128)
EPS = sys.float_info.epsilon
_INTEGERS = (numbers.Integral, np.bool_)
_COMPLEX = (complex, np.complexfloating)
_RANK = operator.attrgetter("rank")

#: Whether `Decimal` is at work for `precisely`, and so may have a complex counterpart
extended_precision_active: ContextVar[bool] = ContextVar("raised", default=False)


def map_objects(function: Callable[[Scalar], object], values: Numbers) -> Array:
    values = np.asarray(values)
    results = map(function, values.ravel().tolist())
    return np.fromiter(results, object, values.size).reshape(values.shape)


def _is_sympy(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Expr)


def _is_flint(value: object, *names: str) -> bool:
    kind = type(value)
    return kind.__name__ in names and kind.__module__.startswith("flint")


def is_ball(value: object) -> bool:
    return _is_flint(value, "arb", "acb")


def is_complex_number(value: object) -> bool:
    return (
        isinstance(value, (*_COMPLEX, ComplexDecimal))
        or (hasattr(value, "_mpc_") and not _is_flint(value, "arb"))
        or getattr(value, "is_extended_real", None) is False
    )


def is_symbolic(value: Scalar) -> bool:
    """Whether a number, or any number of an array, has free symbols."""
    if isinstance(value, np.ndarray):
        return value.dtype == object and any(map(is_symbolic, value.flat))
    return _is_sympy(value) and bool(value.free_symbols)


def _symbolic_error(value: object) -> TypeError:
    return TypeError(f"a numerical value is needed here, but {value} is symbolic")


def _is_plain_fraction(value: object) -> bool:
    """One that was made from NumPy's integers keeps them, and they overflow."""
    if type(value) is not Fraction:
        return False
    top, bottom = value.as_integer_ratio()
    return type(top) is type(bottom) is int


def as_fraction(value: Scalar) -> Fraction:
    if isinstance(value, _INTEGERS):
        return Fraction(int(value))
    if isinstance(value, numbers.Rational) or _is_flint(value, "fmpq", "fmpz"):
        return Fraction(int(value.numerator), int(value.denominator))
    if is_ball(value) and not value.is_exact():
        raise TypeError(
            f"an exact number is needed here, not the ball {value}. To use its "
            "midpoint, pass float(ball.mid())"
        )
    if is_symbolic(value):
        raise _symbolic_error(value)
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        if exponent and not mantissa:
            raise ValueError(f"{value} has no exact form")
        return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent
    if _is_sympy(value) and value.is_real:
        return as_fraction(value.evalf(100))
    if not hasattr(value, "as_integer_ratio"):
        raise TypeError(f"the complex number {value} has no exact or Decimal form")
    return Fraction(*value.as_integer_ratio())


class Field(ABC):
    """A number type at one precision. Where two meet, the higher rank wins."""

    rank: ClassVar[int]
    #: Whether there is no rounding for this package to account for
    exact: ClassVar[bool] = False
    native: ClassVar[bool] = False

    def __init__(self, precision: int = 0) -> None:
        self.precision = precision

    @property
    def eps(self) -> Scalar:
        return 0

    @abstractmethod
    def scalar(self, value: Scalar) -> Scalar:
        """Convert one constant."""

    def _sqrt(self, value: Scalar) -> Scalar:
        return value.sqrt()

    def array(self, values: Numbers) -> Array:
        """Convert constants. The result may be the argument itself."""
        return map_objects(self.scalar, values)

    def adopt(self, values: Array) -> Array:
        """Convert data, in which a float is a rounded value and no constant."""
        return self.array(values)

    def full(self, shape: int | tuple[int, ...], value: int) -> Array:
        return np.full(shape, self.scalar(value), dtype=object)

    def unit(self, size: int, index: int) -> Array:
        result = self.full(size, 0)
        result[index] = self.scalar(1)
        return result

    def eye(self, size: int, columns: int = 0) -> Array:
        result = self.full((size, columns or size), 0)
        np.fill_diagonal(result, self.scalar(1))
        return result

    def sqrt(self, values: Array) -> Array:
        return map_objects(self._sqrt, values)


class _Rational(Field):
    rank = 0
    exact = True

    def scalar(self, value: Scalar) -> Scalar:
        return value if _is_plain_fraction(value) else as_fraction(value)

    def _sqrt(self, value: Scalar) -> Scalar:
        root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
        return root if root * root == value else Fraction(math.sqrt(value))


class _FlintRational(Field):
    rank = 1
    exact = True

    def scalar(self, value: Scalar) -> Scalar:
        if _is_flint(value, "fmpq"):
            return value
        return sys.modules["flint"].fmpq(*as_fraction(value).as_integer_ratio())

    def _sqrt(self, value: Scalar) -> Scalar:
        return self.scalar(RATIONAL._sqrt(as_fraction(value)))


class _Double(Field):
    rank = 2
    native = True
    real: ClassVar[type[np.floating[Any]]] = np.float64
    complex_: ClassVar[type[np.complexfloating[Any, Any]]] = np.complex128

    @functools.cached_property
    def eps(self) -> Scalar:
        return np.finfo(self.real).eps

    def scalar(self, value: Scalar) -> Scalar:
        if type(value) is float or (type(value) is int and abs(value) < 2**53):
            return self.real(value)
        if _is_plain_fraction(value) and value.numerator.bit_length() < 1000:
            return self._real(value)
        if _is_flint(value, "fmpq", "fmpz"):  # python-flint 0.7 gives no float.
            return self.scalar(as_fraction(value))
        if is_symbolic(value):
            raise _symbolic_error(value)
        if isinstance(value, _COMPLEX):
            return self.complex_(value)
        if is_ball(value):
            raise TypeError(
                "this works in floating point, and cannot enclose its result in a "
                "ball. To use midpoints, pass [float(c.mid()) for c in p.coef]"
            )
        if not (isinstance(value, (float, int)) or is_known_number(value)):
            raise TypeError(
                f"this works in floating point, and {type(value).__name__} would lose "
                "its nature there: convert it with float first"
            )
        try:
            if isinstance(value, ComplexDecimal):
                parts = np.array([self._real(value.real), self._real(value.imag)])
                return parts.view(self.complex_)[0]
            return self._real(value)
        except TypeError:
            if not is_complex_number(value):
                raise TypeError(
                    f"this works in floating point, and {type(value).__name__} has "
                    "no such value"
                ) from None
            return self.complex_(complex(value))
        except OverflowError:
            raise ValueError("a number is too large for floating point") from None

    def _real(self, value: Scalar) -> Scalar:
        return np.float64(float(value))

    def _sqrt(self, value: Scalar) -> Scalar:
        return np.sqrt(value)

    def array(self, values: Numbers) -> Array:
        values = np.asarray(values)
        if values.dtype is FLOAT64 and self.real is np.float64:
            return values
        if values.dtype.hasobject:
            items = [self.scalar(value) for value in values.flat]
            values = np.array(items).reshape(values.shape)
        dtype = self.complex_ if values.dtype.kind == "c" else self.real
        return values.astype(dtype, order="C", copy=False)

    def full(self, shape: int | tuple[int, ...], value: int) -> Array:
        result = np.zeros(shape, self.real)
        if value:
            result.fill(value)  # In a third of the time of np.full
        return result

    def sqrt(self, values: Array) -> Array:
        return self._sqrt(values)


class _Extended(_Double):
    rank = 3
    real = np.longdouble
    complex_ = np.clongdouble

    def _real(self, value: Scalar) -> Scalar:
        if isinstance(value, float | np.floating):
            return np.longdouble(value)
        if isinstance(value, decimal.Decimal):
            return np.longdouble(str(value))
        if value != value or abs(value) == math.inf:
            return np.longdouble(float(value))
        ratio, bits = as_fraction(value), np.finfo(np.longdouble).nmant + 1
        top, bottom = ratio.as_integer_ratio()
        if max(abs(top), bottom).bit_length() < min(bits, 64):  # Both are exact.
            return np.longdouble(top) / np.longdouble(bottom)
        # A whole mantissa, as the exact sum of three doubles
        shift = bits - abs(top).bit_length() + bottom.bit_length()
        shift -= abs(ratio) * Fraction(2) ** shift >= 2**bits
        mantissa, result = round(ratio * Fraction(2) ** shift), np.longdouble(0)
        for _ in range(3):
            result += (part := float(mantissa))
            mantissa -= int(part)
        return np.ldexp(result, -shift)


class _Decimal(Field):
    rank = 4

    @property
    def eps(self) -> Scalar:
        return decimal.Decimal(10) ** (1 - self.precision)

    def scalar(self, value: Scalar) -> Scalar:
        if isinstance(value, decimal.Decimal | int | float):
            return decimal.Decimal(value)
        if isinstance(value, ComplexDecimal):
            return value
        if is_complex_number(value) and extended_precision_active.get():
            return ComplexDecimal(self.scalar(value.real), self.scalar(value.imag))
        ratio = as_fraction(value)
        return decimal.Decimal(ratio.numerator) / ratio.denominator


class _Mpmath(Field):
    rank = 5

    @functools.cached_property
    def eps(self) -> Scalar:
        return self.scalar(2) ** (1 - self.precision)

    def scalar(self, value: Scalar) -> Scalar:
        mp = sys.modules["mpmath"].mp
        if isinstance(value, (mp.mpf, mp.mpc)):
            return value
        if isinstance(value, int | float | complex) or hasattr(value, "_mpf_"):
            return +mp.convert(value)
        if isinstance(value, decimal.Decimal) and not value.is_finite():
            return mp.mpf(float(value))
        if is_complex_number(value):
            return mp.mpc(self.scalar(value.real), self.scalar(value.imag))
        return mp.fdiv(*as_fraction(value).as_integer_ratio())

    def _sqrt(self, value: Scalar) -> Scalar:
        return sys.modules["mpmath"].sqrt(value)


class _SymPy(Field):
    rank = 6
    exact = True

    def scalar(self, value: Scalar) -> Scalar:
        sympy = sys.modules["sympy"]
        if _is_sympy(value):
            return value
        if isinstance(value, _COMPLEX):
            return self.scalar(value.real) + sympy.I * self.scalar(value.imag)
        return sympy.Rational(*as_fraction(value).as_integer_ratio())

    def adopt(self, values: Array) -> Array:
        def adopted(value: Scalar) -> Scalar:
            flint = is_ball(value) or _is_flint(value, "fmpq", "fmpz")
            return (self.scalar if flint else sys.modules["sympy"].sympify)(value)

        return map_objects(adopted, values)

    def _sqrt(self, value: Scalar) -> Scalar:
        return sys.modules["sympy"].sqrt(value)


class Ball(Field):
    """python-flint's arb and acb. A constant enters as a ball that contains it."""

    rank = 7
    exact = True

    def scalar(self, value: Scalar) -> Scalar:
        flint = sys.modules["flint"]
        if is_ball(value):
            return value
        if isinstance(value, int | float):
            return flint.arb(value)
        mp = getattr(sys.modules.get("mpmath"), "mp", None)
        is_lazy = mp and isinstance(value, mp.constant)  # Its digits have no end.
        if is_lazy or (_is_sympy(value) and not value.is_Number):
            raise TypeError(f"{value} cannot be enclosed in a ball: give it as one")
        if is_complex_number(value):
            return flint.acb(self.scalar(value.real), self.scalar(value.imag))
        if value != value or abs(value) == math.inf:
            return flint.arb(float(value))
        ratio = as_fraction(value)
        return flint.arb(flint.fmpq(ratio.numerator, ratio.denominator))


class _Foreign(Field):
    """Numbers of a type that is unknown here, which work by their own arithmetic."""

    rank = 8
    exact = True

    def scalar(self, value: Scalar) -> Scalar:
        return complex(value) if is_complex_number(value) else float(value)

    def adopt(self, values: Array) -> Array:
        return values.astype(object)

    def _sqrt(self, value: Scalar) -> Scalar:
        return math.sqrt(value)


RATIONAL: Field = _Rational()
FLINT_RATIONAL: Field = _FlintRational()
DOUBLE: Field = _Double()
#: On Windows and on Apple's Arm processors, a long double is a double by another name.
LONG_DOUBLE: Field = _Extended() if np.finfo(np.longdouble).eps < EPS else DOUBLE
SYMPY: Field = _SymPy()
FOREIGN: Field = _Foreign()


@functools.cache
def _at(kind: type[Field], precision: int) -> Field:
    """One object for each precision, so that fields compare by identity."""
    return kind(precision)


def decimal_field() -> Field:
    """Decimal numbers, at the precision of the current context."""
    return _at(_Decimal, decimal.getcontext().prec)


def _field_of_scalar(value: Scalar) -> Field:
    if type(value) is int or type(value) is Fraction:
        return RATIONAL
    if type(value) is float:
        return DOUBLE
    mp = getattr(sys.modules.get("mpmath"), "mp", None)
    if mp and isinstance(value, (mp.mpf, mp.mpc, mp.constant)):
        return _at(_Mpmath, mp.prec)
    if isinstance(value, (decimal.Decimal, ComplexDecimal)):
        return decimal_field()
    if _is_sympy(value):
        return SYMPY
    if isinstance(value, (*_INTEGERS, numbers.Rational)):
        return RATIONAL
    if isinstance(value, np.longdouble | np.clongdouble):
        return LONG_DOUBLE
    if isinstance(value, float | complex | np.inexact):
        return DOUBLE
    if is_ball(value):
        return _at(Ball, sys.modules["flint"].ctx.prec)
    if _is_flint(value, "fmpq", "fmpz"):
        return FLINT_RATIONAL
    return FOREIGN


def is_known_number(value: object) -> bool:
    return _field_of_scalar(value) is not FOREIGN


def is_number(value: object) -> bool:
    """Of a known type, or of one that has arithmetic and is no container."""
    kind = type(value)
    return _field_of_scalar(value) is not FOREIGN or (
        all(hasattr(kind, name) for name in ("__add__", "__mul__"))
        and not (hasattr(kind, "__array__") or hasattr(kind, "__len__"))
    )


def common_field(*fields: Field) -> Field:
    field = max(fields, key=_RANK)
    if field is FOREIGN and any(isinstance(other, Ball) for other in fields):
        raise TypeError(
            "balls cannot enclose a result with numbers of a type that is unknown "
            "here: give those as balls too"
        )
    return field


def input_field(values: Array) -> Field:
    """The field in which to work on a caller's array. Integers are rational."""
    dtype = values.dtype
    if dtype.kind in "fc":
        return LONG_DOUBLE if dtype.char in "gG" else DOUBLE
    if dtype.kind != "O":
        return RATIONAL
    items = values.ravel().tolist()
    if len({*map(type, items)}) == 1:
        return _field_of_scalar(items[0])
    samples = dict(zip(map(type, items), items, strict=True))
    return common_field(RATIONAL, *map(_field_of_scalar, samples.values()))


def field_of(values: Array) -> Field:
    """The field that an array is in. Only a foreign one has floats as objects."""
    if values.dtype is FLOAT64 or values.dtype is COMPLEX:
        return DOUBLE
    field = input_field(values)
    return FOREIGN if field.native and values.dtype.kind == "O" else field


def _canonical(value: Scalar) -> Scalar:
    if not _is_sympy(value) or value.is_Atom:
        return value
    sympy = sys.modules["sympy"]
    divisors = [power for power in value.atoms(sympy.Pow) if power.exp.is_negative]
    if any(power.free_symbols for power in divisors):
        return sympy.cancel(value)
    return sympy.expand(sympy.radsimp(value) if divisors else value)


def expand_sympy(values: Array) -> Array:
    """Expand SymPy expressions, so that they stay small and zeros are seen."""
    if values.dtype.kind == "O" and values.size and _is_sympy(values.flat[0]):
        return map_objects(_canonical, values)
    return values
