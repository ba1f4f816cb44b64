"""From what a caller passes to checked arrays."""

import numpy as np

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
    Numbers,
    Scalar,
    as_fraction,
    field_of,
    input_field,
    is_number,
    map_objects,
)

#: Types that have no unit, no mask and no arithmetic of their own
PLAIN = frozenset([np.ndarray, list, tuple, int, float, complex, np.float64])

_NUMBERS = "int, float, complex, Fraction, Decimal, mpmath, SymPy or python-flint"


def _two_shapes(values: Numbers) -> str:
    """Those of two items of a ragged sequence that differ."""
    shapes = []
    for item in values if np.iterable(values) else ():
        try:
            shapes.append(np.shape(item))
        except ValueError:
            return _two_shapes(item)
        if shapes[-1] != shapes[0]:
            return f", but has items of shapes {shapes[0]} and {shapes[-1]}"
    return ""


def _unit(values: Numbers) -> object:
    """That of an astropy or pint quantity, and None for anything else."""
    kind = type(values)
    if not hasattr(kind, "__array_function__"):
        return None
    return getattr(values, "unit" if hasattr(kind, "unit") else "units", None)


def as_point(value: Scalar) -> Scalar:
    """A value of x. A quantity converts itself, so 50% is 0.5 and 2 m is an error."""
    return value if _unit(value) is None else float(value)


def as_numbers(values: Numbers, name: str) -> Array:
    """A new array of numbers of one type. Integers are left for `unify`."""
    if type(values) not in PLAIN and (unit := _unit(values)) is not None:
        if str(unit) not in ("", "dimensionless"):
            warn(f"the unit of {name} is dropped: pass it without {unit}", UserWarning)
        values = getattr(values, "magnitude", values)
    try:
        array = np.array(values, order="C")
    except ValueError:
        raise ValueError(
            f"{name} must be a regular array of numbers{_two_shapes(values)}"
        ) from None
    if array.dtype.kind in "biufc":
        if LONG_DOUBLE is DOUBLE and array.dtype.char in "gG":
            return array.view(float if array.dtype.kind == "f" else complex)
        # By its scalar type: native byte order, and the one shared dtype object.
        return array if array.dtype.isbuiltin == 1 else array.astype(array.dtype.type)
    if array.dtype.kind != "O":
        found = "strings" if array.dtype.kind in "SUT" else array.dtype
        raise TypeError(f"{name} must be numbers ({_NUMBERS}), not {found}")
    field = input_field(array)
    if not isinstance(values, np.ndarray):
        # As in NumPy, whoever builds an array of objects may put anything in it.
        for value in array.flat if field is FOREIGN else ():
            if not is_number(value):
                found = type(value).__name__
                raise TypeError(f"{name} must be numbers ({_NUMBERS}), not {found}")
        if _holds_integers(array):
            return array
    return field.adopt(array)


def as_constants(array: Array, name: str) -> Array:
    """Numbers that define a basis, which must compare and hash as Python's do."""
    if array.dtype.kind != "O":
        return array
    field = field_of(array)
    if field is FOREIGN:
        raise TypeError(f"{name} must be numbers ({_NUMBERS})")
    flint = field.exact and field not in (RATIONAL, SYMPY)
    return map_objects(as_fraction, array) if flint else array


def as_operand(values: Numbers, name: str, c: Array) -> Array | complex:
    """Like `as_numbers_like`, but return a Python float or complex unchanged."""
    return (
        values if type(values) in (float, complex) else as_numbers_like(c, values, name)
    )


def as_numbers_like(c: Array, values: Numbers, name: str) -> Array:
    """`as_numbers`, for some that will meet coefficients.

    Beside balls each is enclosed as it is given, before a common type rounds it.
    """
    array = as_numbers(values, name)
    if c.dtype.kind != "O" or not isinstance(field := field_of(c), Ball):
        return array
    return (
        array
        if input_field(array) is FOREIGN
        else field.array(np.array(values, object))
    )


def _holds_integers(array: Array) -> bool:
    """Those too large for int64 come in an array of objects."""
    if array.dtype.kind == "O":
        return all(type(value) is int for value in array.flat)
    return array.dtype.kind in "biu"


def as_unmasked(values: Numbers, name: str) -> Array:
    """`as_numbers`, with at least one axis."""
    subclass = type(values) is not np.ndarray and isinstance(values, np.ndarray)
    if subclass and np.any(getattr(values, "mask", False)):
        raise ValueError(f"{name} must not have masked entries")
    array = as_numbers(values, name)
    return array if array.ndim else array.reshape(1)


def as_vector(values: Numbers, name: str, *, empty: bool = False) -> Array:
    """`as_numbers`, for one axis. A number alone is a vector of one."""
    array = as_unmasked(values, name)
    if array.ndim != 1:
        raise ValueError(
            f"{name} must be a 1-D sequence of numbers, not of shape {array.shape}"
        )
    if not (empty or array.size):
        raise ValueError(f"{name} must not be empty")
    return array


def integers_to_float(array: Array, like: Array | None = None) -> Array:
    """Turn integers into float64, or into the type of the objects in `like`."""
    if array.dtype.kind == "f" or not _holds_integers(array):
        return array
    if like is not None and like.dtype == object and not _holds_integers(like):
        return field_of(like).array(array)
    return DOUBLE.array(array)


def as_reals(values: Numbers, name: str, *, empty: bool = False) -> Array:
    """`as_vector`, for real and finite constants."""
    array = as_vector(values, name, empty=empty)
    if not all_finite(array):
        raise ValueError(f"{name} must be finite")
    if is_complex(array):
        raise ValueError(f"{name} must be real")
    return as_constants(array, name)
