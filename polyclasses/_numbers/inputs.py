"""Conversion of the user's arguments to validated arrays of numbers.

Throughout this module, `name` is the name of the argument, for use in error messages.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._typing import Number
from .._warnings import warn
from .arrays import all_finite, is_complex
from .fields import (
    DOUBLE,
    FOREIGN,
    LONG_DOUBLE,
    RATIONAL,
    SYMPY,
    Array,
    Ball,
    as_fraction,
    field_of,
    input_field,
    is_number,
    map_objects,
)

#: Common argument types that are known to have no physical unit, mask or custom
#: arithmetic, so that the checks for those can be skipped.
PLAIN_TYPES = frozenset([np.ndarray, list, tuple, int, float, complex, np.float64])

# The list of number types that error messages show.
_SUPPORTED_TYPES = (
    "int, float, complex, Fraction, Decimal, mpmath, SymPy or python-flint"
)

#: `numpy.ndim`, whose stub rejects numbers and sequences of some supported types.
ndim: Callable[[Any], int] = np.ndim


def _describe_ragged(values: object) -> str:
    """Return an error-message clause that names two differing shapes in `values`.

    `values` is a ragged nested sequence. The result is empty if no two items differ.
    """
    shapes = []
    for item in values if np.iterable(values) else ():
        try:
            shapes.append(np.shape(item))
        except ValueError:
            return _describe_ragged(item)
        if shapes[-1] != shapes[0]:
            return f", but has items of shapes {shapes[0]} and {shapes[-1]}"
    return ""


def _physical_unit(values: object) -> object:
    """Return the unit of an astropy or pint quantity, or None for any other object."""
    kind = type(values)
    if not hasattr(kind, "__array_function__"):
        return None
    return getattr(values, "unit" if hasattr(kind, "unit") else "units", None)


def as_point(value: Any) -> Number:
    """Return `value` unchanged, or as a float if it is an astropy or pint quantity.

    The quantity's own conversion applies, so 50% becomes 0.5 and 2 m raises an error.
    """
    return value if _physical_unit(value) is None else float(value)


def as_numbers(values: object, name: str) -> Array:
    """Return the user's `values` as a new C-ordered array of a single number type.

    The shape is kept. Integers stay integers, so that `promote` can later give them the
    type of the other operands. The exception is an object array of integers, which is
    converted to `Fraction`.

    A physical unit is dropped with a warning. Ragged input raises ValueError, and
    non-numbers raise TypeError. `name` is the argument's name in these messages.
    """
    if type(values) not in PLAIN_TYPES and (unit := _physical_unit(values)) is not None:
        if str(unit) not in ("", "dimensionless"):
            warn(
                f"the unit of {name} is dropped, because polynomials do not carry "
                f"units. Pass its plain numerical value, without {unit}",
                UserWarning,
            )
        values = getattr(values, "magnitude", values)
    try:
        array = np.array(values, order="C")
    except ValueError:
        raise ValueError(
            f"{name} must be a regular array of numbers{_describe_ragged(values)}"
        ) from None
    if array.dtype.kind in "biufc":
        if LONG_DOUBLE is DOUBLE and array.dtype.char in "gG":
            return array.view(float if array.dtype.kind == "f" else complex)
        # Casting to the scalar type gives native byte order and NumPy's shared dtype
        # object, which other code compares with `is`.
        return array if array.dtype.isbuiltin == 1 else array.astype(array.dtype.type)
    if array.dtype.kind != "O":
        found = "strings" if array.dtype.kind in "SUT" else array.dtype
        raise TypeError(f"{name} must be numbers ({_SUPPORTED_TYPES}), not {found}")
    field = input_field(array)
    if not isinstance(values, np.ndarray):
        # Only sequences are checked. As in NumPy, an object array that the user has
        # built may contain anything.
        for value in array.flat if field is FOREIGN else ():
            if not is_number(value):
                found = type(value).__name__
                raise TypeError(
                    f"{name} must be numbers ({_SUPPORTED_TYPES}), not {found}"
                )
        if _holds_integers(array):
            return array
    return field.adopt(array)


def as_constants(array: Array, name: str) -> Array:
    """Return `array` in a number type that can define a basis, as nodes or a domain do.

    Such numbers must compare and hash like Python's. So python-flint's numbers are
    converted to `Fraction`, unknown types and inexact balls raise TypeError, and other
    arrays are returned unchanged. `name` is the argument's name in the error message.
    """
    if array.dtype.kind != "O":
        return array
    field = field_of(array)
    if field is FOREIGN:
        raise TypeError(f"{name} must be numbers ({_SUPPORTED_TYPES})")
    is_flint = field.exact and field not in (RATIONAL, SYMPY)
    return map_objects(as_fraction, array) if is_flint else array


def as_operand(values: Any, name: str, c: Array) -> Array | complex:
    """Return the user's `values` as an operand to combine with the coefficients `c`.

    A Python float or complex is returned unchanged, so that it does not widen the dtype
    of the result. Anything else becomes a new array of numbers, which are python-flint
    balls (intervals) if those of `c` are. Ragged input raises ValueError and
    non-numbers raise TypeError, with `name` as the argument's name.
    """
    if type(values) in (float, complex):
        return values
    return as_numbers_like(c, values, name)


def as_numbers_like(c: Array, values: object, name: str) -> Array:
    """Return the user's `values` as an array to combine with the coefficients `c`.

    The result is a new array of the same shape, with a single number type. If `c`
    consists of python-flint balls (intervals), each value is converted directly to a
    ball that encloses it, because a common type could round it. Otherwise `c` has no
    effect. Ragged input raises ValueError and non-numbers raise TypeError, with `name`
    as the argument's name.
    """
    array = as_numbers(values, name)
    if c.dtype.kind != "O" or not isinstance(field := field_of(c), Ball):
        return array
    if input_field(array) is FOREIGN:
        return array
    return field.array(np.array(values, object))


def _holds_integers(array: Array) -> bool:
    """Return True if `array` has an integer or boolean dtype, or only Python ints.

    NumPy stores integers that are too large for 64 bits in an object array.
    """
    if array.dtype.kind == "O":
        return all(type(value) is int for value in array.flat)
    return array.dtype.kind in "biu"


def as_unmasked(values: object, name: str) -> Array:
    """Return the user's `values` as a new array of numbers with at least one axis.

    Masked elements and ragged input raise ValueError, and non-numbers raise TypeError.
    `name` is the argument's name in error messages.
    """
    is_subclass = type(values) is not np.ndarray and isinstance(values, np.ndarray)
    if is_subclass and np.any(getattr(values, "mask", False)):
        raise ValueError(f"{name} must not have masked entries")
    array = as_numbers(values, name)
    return array if array.ndim else array.reshape(1)


def as_vector(values: object, name: str, *, empty: bool = False) -> Array:
    """Return the user's `values` as a new 1-D array of numbers.

    A scalar gives an array of length 1. More than one axis raises ValueError, and so
    does an empty sequence unless `empty` is true. `name` is the argument's name in
    error messages.
    """
    array = as_unmasked(values, name)
    if array.ndim != 1:
        raise ValueError(
            f"{name} must be a 1-D sequence of numbers, not of shape {array.shape}"
        )
    if not (empty or array.size):
        raise ValueError(f"{name} must not be empty")
    return array


def integers_to_float(array: Array, like: Array | None = None) -> Array:
    """Return an integer array converted to float64, and any other array unchanged.

    If `like` is an object array of non-integer numbers, such as `Fraction` or mpmath
    numbers, the integers are converted to that type instead.
    """
    if array.dtype.kind == "f" or not _holds_integers(array):
        return array
    if like is not None and like.dtype == object and not _holds_integers(like):
        return field_of(like).array(array)
    return DOUBLE.array(array)


def as_reals(values: object, name: str, *, empty: bool = False) -> Array:
    """Return the user's `values` as a 1-D array of real, finite numbers.

    Complex or non-finite values raise ValueError, and so does an empty sequence unless
    `empty` is true. `name` is the argument's name in error messages. The numbers must
    be hashable, to serve as nodes or a domain, so python-flint's are converted to
    `Fraction`, and inexact balls and unknown types raise TypeError.
    """
    array = as_vector(values, name, empty=empty)
    if not all_finite(array):
        raise ValueError(f"{name} must be finite")
    if is_complex(array):
        raise ValueError(f"{name} must be real")
    return as_constants(array, name)
