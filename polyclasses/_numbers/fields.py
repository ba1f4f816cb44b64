"""The number types that coefficients may have, each described by a `Field` object.

A `Field` converts the constants of a basis (nodes, binomials, recurrence coefficients)
to the type of the coefficients, so that no float enters an exact or high-precision
computation. A float constant is treated as the exact rational number that it stores.

In order of increasing rank, the fields are `Fraction`, python-flint's rationals,
float64, long double, `Decimal`, mpmath, SymPy, python-flint's balls, and "foreign"
numbers of any other type. `field_of` returns the field of an array.

mpmath, SymPy and python-flint are optional. They are looked up in `sys.modules` and
never imported, because a user who passes their numbers has already imported them.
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
from typing import Any, ClassVar, SupportsFloat, TypeAlias

import numpy as np

from .._typing import Array as Array
from .._typing import ArrayLike, Number
from .complex_decimal import ComplexDecimal

DType = np.dtype[Any]

#: A number of any supported type, in code that computes with it. No static type
#: describes the arithmetic of Fraction, mpf and arb together. A number that is only
#: passed on is a `Number`, from `_typing.py`.
Scalar: TypeAlias = Any

FLOAT64 = np.dtype(np.float64)
COMPLEX = np.dtype(np.complex128)

#: The machine epsilon of float64, 2**-52.
EPS = sys.float_info.epsilon

_INTEGER_TYPES = (numbers.Integral, np.bool_)
_COMPLEX_TYPES = (complex, np.complexfloating)
_get_rank = operator.attrgetter("rank")

#: True while `extended.compute_extended` runs a computation. Only then does the Decimal
#: field accept complex numbers, as `ComplexDecimal`, which users must never receive.
extended_precision_active: ContextVar[bool] = ContextVar("extended", default=False)


def map_objects(function: Callable[[Scalar], object], values: ArrayLike) -> Array:
    """Return an object array, shaped like `values`, of ``function(v)`` for each v."""
    values = np.asarray(values)
    results = map(function, values.ravel().tolist())
    return np.fromiter(results, object, values.size).reshape(values.shape)


def _is_sympy(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Expr)


def _is_flint(value: object, *names: str) -> bool:
    """Return True if `value` is of a python-flint class with one of the given names."""
    kind = type(value)
    return kind.__name__ in names and kind.__module__.startswith("flint")


def is_ball(value: object) -> bool:
    """Return True if `value` is a real or complex python-flint ball (arb or acb)."""
    return _is_flint(value, "arb", "acb")


def is_complex_number(value: object) -> bool:
    """Return True if `value` has a complex type or is a non-real SymPy expression."""
    return (
        isinstance(value, (*_COMPLEX_TYPES, ComplexDecimal))
        or (hasattr(value, "_mpc_") and not _is_flint(value, "arb"))
        or getattr(value, "is_extended_real", None) is False
    )


def is_symbolic(value: Scalar) -> bool:
    """Return True if `value`, or any element of an array, has free SymPy symbols."""
    if isinstance(value, np.ndarray):
        return value.dtype == object and any(map(is_symbolic, value.flat))
    return _is_sympy(value) and bool(value.free_symbols)


def _symbolic_error(value: object) -> TypeError:
    return TypeError(
        f"a numerical value is needed here, but {value} is symbolic. Substitute "
        "numbers for its symbols first"
    )


def _is_plain_fraction(value: object) -> bool:
    """Return True if `value` is a `Fraction` of two Python ints.

    A `Fraction` that was built from NumPy integers keeps them, and they can overflow.
    """
    if type(value) is not Fraction:
        return False
    numerator, denominator = value.as_integer_ratio()
    return type(numerator) is type(denominator) is int


def as_fraction(value: Scalar) -> Fraction:
    """Return the exact value of a real number of any supported type, as a `Fraction`.

    An irrational SymPy number is first rounded to 100 digits. Complex numbers, symbolic
    expressions and balls of non-zero radius raise TypeError. An infinity or a NaN
    raises ValueError or OverflowError.
    """
    if isinstance(value, _INTEGER_TYPES):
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
            raise ValueError(f"{value} is not finite, so it has no exact form")
        return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent
    if _is_sympy(value) and value.is_real:
        return as_fraction(value.evalf(100))
    if not hasattr(value, "as_integer_ratio"):
        raise TypeError(
            f"the complex number {value} has no exact or Decimal form. Use complex "
            "floats, mpmath or SymPy for complex coefficients"
        )
    return Fraction(*value.as_integer_ratio())


class Field(ABC):
    """A number type at a fixed precision, with conversions into that type.

    A field covers both the real and the complex numbers of its type. There is one
    instance for each type and precision, so fields are compared with ``is``.
    """

    #: The priority in type promotion: mixed operands use the field of highest rank.
    rank: ClassVar[int]
    #: True if this package need not account for rounding errors. The arithmetic is
    #: exact, or tracks its own errors (balls), or is of an unknown type.
    exact: ClassVar[bool] = False
    #: True if arrays have a NumPy floating-point dtype, and False for object arrays.
    native: ClassVar[bool] = False

    def __init__(self, precision: int = 0) -> None:
        #: Digits for Decimal, bits for mpmath and balls, and 0 for the other types.
        self.precision = precision

    @property
    def eps(self) -> Scalar:
        """The machine epsilon of this number type, or 0 if the type is `exact`."""
        return 0

    @abstractmethod
    def scalar(self, value: Scalar) -> Scalar:
        """Return the number `value` converted to this number type."""

    def _sqrt(self, value: Scalar) -> Scalar:
        return value.sqrt()

    def array(self, values: ArrayLike) -> Array:
        """Return `values` as an array of this number type, which may not be a copy.

        A float is treated as the exact binary fraction that it stores, which suits the
        constants of a basis. For the user's data, see `adopt`.
        """
        return map_objects(self.scalar, values)

    def adopt(self, values: Array) -> Array:
        """Return the user's data `values` as an array of this number type.

        This differs from the method `array` for two number types. In SymPy a float
        stays an approximate Float and does not become a Rational, and numbers of an
        unknown type are left unconverted.
        """
        return self.array(values)

    def full(self, shape: int | tuple[int, ...], value: int) -> Array:
        """Return a new array of `shape`, filled with `value` in this number type."""
        return np.full(shape, self.scalar(value), dtype=object)

    def unit(self, size: int, index: int) -> Array:
        """Return a vector of `size` zeros of this number type, with a 1 at `index`."""
        result = self.full(size, 0)
        result[index] = self.scalar(1)
        return result

    def eye(self, size: int, columns: int = 0) -> Array:
        """Return the identity matrix of shape (size, columns), square by default."""
        result = self.full((size, columns or size), 0)
        np.fill_diagonal(result, self.scalar(1))
        return result

    def sqrt(self, values: Array) -> Array:
        """Return the elementwise square root of an array of this number type."""
        return map_objects(self._sqrt, values)


class _Rational(Field):
    """Exact rational numbers, stored as `fractions.Fraction`."""

    rank = 0
    exact = True

    def scalar(self, value: Scalar) -> Fraction:
        return value if _is_plain_fraction(value) else as_fraction(value)

    def _sqrt(self, value: Fraction) -> Fraction:
        """Return the square root of `value` as a `Fraction`.

        The root is exact if it is rational, and otherwise has the accuracy of a
        float64.
        """
        root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
        return root if root * root == value else Fraction(math.sqrt(value))


class _FlintRational(Field):
    """Exact rational numbers, stored as python-flint's fmpq."""

    rank = 1
    exact = True

    def scalar(self, value: Number) -> Number:
        if _is_flint(value, "fmpq"):
            return value
        return sys.modules["flint"].fmpq(*as_fraction(value).as_integer_ratio())

    def _sqrt(self, value: Number) -> Number:
        return self.scalar(RATIONAL._sqrt(as_fraction(value)))


class _Double(Field):
    """NumPy's float64 and complex128."""

    rank = 2
    native = True
    real: ClassVar[type[np.floating[Any]]] = np.float64
    complex_: ClassVar[type[np.complexfloating[Any, Any]]] = np.complex128

    @functools.cached_property
    def eps(self) -> np.floating:
        return np.finfo(self.real).eps

    def scalar(self, value: Scalar) -> Scalar:
        if type(value) is float or (type(value) is int and abs(value) < 2**53):
            return self.real(value)
        if _is_plain_fraction(value) and value.numerator.bit_length() < 1000:
            return self._real(value)
        if _is_flint(value, "fmpq", "fmpz"):  # python-flint 0.7 has no float().
            return self.scalar(as_fraction(value))
        if is_symbolic(value):
            raise _symbolic_error(value)
        if isinstance(value, _COMPLEX_TYPES):
            return self.complex_(value)
        if is_ball(value):
            raise TypeError(
                "this operation works in floating point, and cannot enclose its "
                "result in a ball. To use the midpoints, pass "
                "[float(c.mid()) for c in p.coef]"
            )
        if not (isinstance(value, (float, int)) or is_known_number(value)):
            raise TypeError(
                "this operation works in floating point, and converting "
                f"{type(value).__name__} to float could discard information. If that "
                "is acceptable, convert the numbers with float() first"
            )
        try:
            if isinstance(value, ComplexDecimal):
                parts = np.array([self._real(value.real), self._real(value.imag)])
                return parts.view(self.complex_)[0]
            return self._real(value)
        except TypeError:
            if not is_complex_number(value):
                raise TypeError(
                    "this operation works in floating point, and a value of type "
                    f"{type(value).__name__} could not be converted to float"
                ) from None
            return self.complex_(complex(value))
        except OverflowError:
            raise ValueError(
                "a number is too large for floating point. Rescale the problem"
            ) from None

    def _real(self, value: SupportsFloat) -> np.floating:
        """Return the real number `value` rounded to a float64."""
        return np.float64(float(value))

    def _sqrt(self, value: Scalar) -> Scalar:
        return np.sqrt(value)

    def array(self, values: ArrayLike) -> Array:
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
            result.fill(value)  # This takes a third of the time of np.full.
        return result

    def sqrt(self, values: Array) -> Array:
        return self._sqrt(values)


class _LongDouble(_Double):
    """NumPy's longdouble and clongdouble, where they are wider than a double."""

    rank = 3
    real = np.longdouble
    complex_ = np.clongdouble

    def _real(self, value: Scalar) -> np.longdouble:
        """Return the real number `value` rounded directly to a long double."""
        if isinstance(value, float | np.floating):
            return np.longdouble(value)
        if isinstance(value, decimal.Decimal):
            return np.longdouble(str(value))
        if value != value or abs(value) == math.inf:
            return np.longdouble(float(value))
        ratio, bits = as_fraction(value), np.finfo(np.longdouble).nmant + 1
        numerator, denominator = ratio.as_integer_ratio()
        if max(abs(numerator), denominator).bit_length() < min(bits, 64):
            # Both integers convert exactly, so only the division rounds.
            return np.longdouble(numerator) / np.longdouble(denominator)
        # Scale by 2**shift and round to an integer mantissa of `bits` bits. Then build
        # that mantissa exactly, as a sum of three doubles.
        shift = bits - abs(numerator).bit_length() + denominator.bit_length()
        shift -= abs(ratio) * Fraction(2) ** shift >= 2**bits
        mantissa, result = round(ratio * Fraction(2) ** shift), np.longdouble(0)
        for _ in range(3):
            result += (part := float(mantissa))
            mantissa -= int(part)
        return np.ldexp(result, -shift)


class _Decimal(Field):
    """`decimal.Decimal` numbers with `precision` digits."""

    rank = 4

    @property
    def eps(self) -> decimal.Decimal:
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
    """mpmath's mpf and mpc numbers with `precision` bits."""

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

    def _sqrt(self, value: Number) -> Number:
        return sys.modules["mpmath"].sqrt(value)


class _SymPy(Field):
    """SymPy expressions, which may contain symbols."""

    rank = 6
    exact = True

    def scalar(self, value: Number) -> Scalar:
        sympy = sys.modules["sympy"]
        if _is_sympy(value):
            return value
        if isinstance(value, _COMPLEX_TYPES):
            return self.scalar(value.real) + sympy.I * self.scalar(value.imag)
        return sympy.Rational(*as_fraction(value).as_integer_ratio())

    def adopt(self, values: Array) -> Array:
        def convert(value: Number) -> Number:
            is_flint = is_ball(value) or _is_flint(value, "fmpq", "fmpz")
            return (self.scalar if is_flint else sys.modules["sympy"].sympify)(value)

        return map_objects(convert, values)

    def _sqrt(self, value: Number) -> Number:
        return sys.modules["sympy"].sqrt(value)


class Ball(Field):
    """Ball arithmetic with python-flint's arb and acb, at `precision` bits.

    A constant is converted to a ball that contains its exact value.
    """

    rank = 7
    exact = True

    def scalar(self, value: Scalar) -> Number:
        flint = sys.modules["flint"]
        if is_ball(value):
            return value
        if isinstance(value, int | float):
            return flint.arb(value)
        mp = getattr(sys.modules.get("mpmath"), "mp", None)
        # Constants such as mp.pi and sympy.sqrt(2) have no exact fraction to enclose.
        is_lazy = mp and isinstance(value, mp.constant)
        if is_lazy or (_is_sympy(value) and not value.is_Number):
            raise TypeError(
                f"{value} cannot be enclosed in a ball automatically. Pass it as a "
                "flint.arb or flint.acb"
            )
        if is_complex_number(value):
            return flint.acb(self.scalar(value.real), self.scalar(value.imag))
        if value != value or abs(value) == math.inf:
            return flint.arb(float(value))
        ratio = as_fraction(value)
        return flint.arb(flint.fmpq(ratio.numerator, ratio.denominator))


class _Foreign(Field):
    """Numbers of a type that this package does not know, such as dual numbers.

    They are kept as they are and use their own arithmetic operators. Constants that are
    combined with them become Python floats or complex numbers.
    """

    rank = 8
    exact = True

    def scalar(self, value: Scalar) -> complex:
        return complex(value) if is_complex_number(value) else float(value)

    def adopt(self, values: Array) -> Array:
        return values.astype(object)

    def _sqrt(self, value: float) -> float:
        return math.sqrt(value)


RATIONAL: Field = _Rational()
FLINT_RATIONAL: Field = _FlintRational()
DOUBLE: Field = _Double()
#: This is `DOUBLE` itself where a long double is no wider than a double, as on Windows
#: and on Apple's Arm processors.
LONG_DOUBLE: Field = _LongDouble() if np.finfo(np.longdouble).eps < EPS else DOUBLE
SYMPY: Field = _SymPy()
FOREIGN: Field = _Foreign()


@functools.cache
def _field_with_precision(kind: type[Field], precision: int) -> Field:
    """Return ``kind(precision)``, as one shared instance for each pair of arguments."""
    return kind(precision)


def decimal_field() -> Field:
    """Return the field of `Decimal` numbers at the current context's precision."""
    return _field_with_precision(_Decimal, decimal.getcontext().prec)


def _field_of_scalar(value: object) -> Field:
    """Return the `Field` (number type) in which to compute with the number `value`.

    Integers count as rational, and an unknown type gives the catch-all field `FOREIGN`.
    For `Decimal`, mpmath and python-flint's balls, the precision is that library's
    current setting.
    """
    if type(value) is int or type(value) is Fraction:
        return RATIONAL
    if type(value) is float:
        return DOUBLE
    mp = getattr(sys.modules.get("mpmath"), "mp", None)
    if mp and isinstance(value, (mp.mpf, mp.mpc, mp.constant)):
        return _field_with_precision(_Mpmath, mp.prec)
    if isinstance(value, (decimal.Decimal, ComplexDecimal)):
        return decimal_field()
    if _is_sympy(value):
        return SYMPY
    if isinstance(value, (*_INTEGER_TYPES, numbers.Rational)):
        return RATIONAL
    if isinstance(value, np.longdouble | np.clongdouble):
        return LONG_DOUBLE
    if isinstance(value, float | complex | np.inexact):
        return DOUBLE
    if is_ball(value):
        return _field_with_precision(Ball, sys.modules["flint"].ctx.prec)
    if _is_flint(value, "fmpq", "fmpz"):
        return FLINT_RATIONAL
    return FOREIGN


def is_known_number(value: object) -> bool:
    """Return True if `value` is a number of one of the explicitly supported types.

    These are the numbers of Python (including `Fraction` and `Decimal`), NumPy, mpmath,
    SymPy and python-flint.
    """
    return _field_of_scalar(value) is not FOREIGN


def is_number(value: object) -> bool:
    """Return True if `value` can serve as a single coefficient.

    It must be of a supported number type, or else support + and * without being an
    array or a container.
    """
    kind = type(value)
    return _field_of_scalar(value) is not FOREIGN or (
        all(hasattr(kind, name) for name in ("__add__", "__mul__"))
        and not (hasattr(kind, "__array__") or hasattr(kind, "__len__"))
    )


def common_field(*fields: Field) -> Field:
    """Return the number type, among `fields`, in which to combine their numbers.

    This is the `Field` that comes last in the order Fraction, python-flint's rationals,
    float64, long double, Decimal, mpmath, SymPy, balls, unknown types. Mixing balls
    with an unknown type raises TypeError.
    """
    field = max(fields, key=_get_rank)
    if field is FOREIGN and any(isinstance(other, Ball) for other in fields):
        raise TypeError(
            "balls cannot enclose a result that involves numbers of an unknown type. "
            "Convert those numbers to flint.arb or flint.acb first"
        )
    return field


def input_field(values: Array) -> Field:
    """Return the `Field` (number type) to which a user's array should be converted.

    Integers count as rational. An object array may mix types, and then gets their
    `common_field`. For an array that is already converted, use `field_of`.
    """
    dtype = values.dtype
    if dtype.kind in "fc":
        return LONG_DOUBLE if dtype.char in "gG" else DOUBLE
    if dtype.kind != "O":
        return RATIONAL
    items = values.ravel().tolist()
    if len({*map(type, items)}) == 1:
        return _field_of_scalar(items[0])
    one_of_each_type = dict(zip(map(type, items), items, strict=True))
    return common_field(RATIONAL, *map(_field_of_scalar, one_of_each_type.values()))


def field_of(values: Array) -> Field:
    """Return the `Field` (number type) of an array that is ready for computation.

    `values` must already have been converted to one number type. For a user's raw data,
    use `input_field`. The two differ for an object array of floats, which here gives
    `FOREIGN`, the field of unknown types, because only that field stores floats as
    objects.
    """
    if values.dtype is FLOAT64 or values.dtype is COMPLEX:
        return DOUBLE
    field = input_field(values)
    return FOREIGN if field.native and values.dtype.kind == "O" else field


def _expand_expression(value: Scalar) -> Number:
    """Return a SymPy expression in expanded form, and any other value unchanged.

    A rational function of symbols is reduced to lowest terms instead. Radicals are
    removed from numerical denominators.
    """
    if not _is_sympy(value) or value.is_Atom:
        return value
    sympy = sys.modules["sympy"]
    divisors = [power for power in value.atoms(sympy.Pow) if power.exp.is_negative]
    if any(power.free_symbols for power in divisors):
        return sympy.cancel(value)
    return sympy.expand(sympy.radsimp(value) if divisors else value)


def expand_sympy(values: Array) -> Array:
    """Return `values` with its SymPy expressions expanded, or unchanged if it has none.

    Expansion keeps expressions from growing, and lets zeros be recognised.
    """
    if values.dtype.kind == "O" and values.size and _is_sympy(values.flat[0]):
        return map_objects(_expand_expression, values)
    return values
