"""From what a caller passes to the arrays that the mathematics works on, and back."""

import decimal
import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from .._warnings import warn
from .fields import (
    COMPLEX,
    DOUBLE,
    EPS,
    FLOAT64,
    FOREIGN,
    RATIONAL,
    SYMPY,
    Array,
    Ball,
    as_fraction,
    each,
    field_for,
    field_of,
    highest,
    is_complex_number,
    is_number,
    is_symbolic,
    tidy,
)

DType = np.dtype[Any]

_PLAIN = frozenset([np.ndarray, list, tuple, int, float, np.float64])
_INTEGER, _OBJECT = np.dtype(int), np.dtype(object)
_ORDINARY = {_INTEGER, FLOAT64, COMPLEX}
_EPS = {char: float(np.finfo(char).eps) for char in "efFdD"}
_NUMBERS = "int, float, complex, Fraction, Decimal, mpmath, SymPy or python-flint"


def _two_shapes(values: Any) -> str:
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


def _unit(values: Any) -> Any:
    """That of an astropy or pint quantity, and None for anything else."""
    kind = type(values)
    if not hasattr(kind, "__array_function__"):
        return None
    return getattr(values, "unit" if hasattr(kind, "unit") else "units", None)


def as_point(value: Any) -> Any:
    """A value of x. A quantity converts itself, so 50% is 0.5 and 2 m is an error."""
    return value if _unit(value) is None else float(value)


def as_numbers(values: Any, name: str) -> Array:
    """A new array of numbers of one type. Integers are left for `unify`."""
    if type(values) not in _PLAIN and (unit := _unit(values)) is not None:
        if str(unit) not in ("", "dimensionless"):
            warn(f"the unit of {name} is dropped: pass it without {unit}", UserWarning)
        values = getattr(values, "magnitude", values)
    try:
        array = np.array(values, order="C")
    except ValueError:
        raise ValueError(
            f"{name} must be a regular array of numbers{_two_shapes(values)}"
        ) from None
    if array.dtype is FLOAT64 or array.dtype is _INTEGER:
        return array
    if array.dtype.kind in "biufc":
        # By its scalar type: native byte order, and the one shared dtype object.
        return array.astype(array.dtype.type)
    if array.dtype.kind != "O":
        found = "strings" if array.dtype.kind in "SUT" else array.dtype
        raise TypeError(f"{name} must be numbers ({_NUMBERS}), not {found}")
    field = field_for(array)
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
    field = field_of(array)
    if field is FOREIGN:
        raise TypeError(f"{name} must be numbers ({_NUMBERS})")
    flint = field.exact and field not in (RATIONAL, SYMPY)
    return each(as_fraction, array) if flint else array


def is_plain_float(value: object) -> bool:
    """Whether a number can skip `unify` beside float64 coefficients."""
    return abs(value) < 2**53 if type(value) is int else isinstance(value, float)


def as_operand(values: Any, name: str) -> Any:
    """`as_numbers`, but a Python float or complex stays one, for `unify` to see."""
    return values if type(values) in (float, complex) else as_numbers(values, name)


def _holds_integers(array: Array) -> bool:
    """Those too large for int64 come in an array of objects."""
    if array.dtype.kind == "O":
        return all(type(value) is int for value in array.flat)
    return array.dtype.kind in "biu"


def as_unmasked(values: Any, name: str) -> Array:
    """`as_numbers`, with at least one axis."""
    subclass = type(values) is not np.ndarray and isinstance(values, np.ndarray)
    if subclass and np.any(getattr(values, "mask", False)):
        raise ValueError(f"{name} must not have masked entries")
    array = as_numbers(values, name)
    return array if array.ndim else array.reshape(1)


def as_vector(values: Any, name: str, *, empty: bool = False) -> Array:
    """`as_numbers`, for one axis. A number alone is a vector of one."""
    array = as_unmasked(values, name)
    if array.ndim != 1:
        raise ValueError(
            f"{name} must be a 1-D sequence of numbers, not of shape {array.shape}"
        )
    if not (empty or array.size):
        raise ValueError(f"{name} must not be empty")
    return array


def without_integers(array: Array, like: Array | None = None) -> Array:
    """Turn integers into float64, or into the type of the objects in `like`."""
    if array.dtype is FLOAT64 or not _holds_integers(array):
        return array
    if like is not None and like.dtype == object and not _holds_integers(like):
        return field_of(like).array(array)
    return DOUBLE.array(array)


def unify(*operands: Any) -> tuple[list[Array], DType]:
    """Bring arrays and Python numbers to one working type.

    Also gives the dtype of the result. Types narrower than float64 are widened
    for the work. Integers, fractions and Python numbers do not widen a result.
    """
    arrays = [*map(np.asarray, operands)]
    for array in arrays:
        if array.dtype is not FLOAT64:
            break
    else:
        return arrays, FLOAT64
    dtypes = {array.dtype for array in arrays}
    if dtypes <= _ORDINARY and dtypes != {_INTEGER}:
        return [*map(DOUBLE.array, arrays)], COMPLEX if COMPLEX in dtypes else FLOAT64
    if len(dtypes) == 1 and (dtype := arrays[0].dtype).char in _EPS and dtype.isnative:
        return [*map(DOUBLE.array, arrays)], dtype
    field = highest(*map(field_for, arrays))
    if not field.native:
        return [field.adopt(array) for array in arrays], _OBJECT
    inexact = [
        operand
        for operand, array in zip(operands, arrays, strict=True)
        if array.dtype.kind in "fc"
    ]
    dtype = np.result_type(*inexact) if inexact else FLOAT64
    return [field.array(array) for array in arrays], dtype


def finish(result: Array, dtype: DType) -> Array:
    """Undo the widening of `unify`."""
    if dtype.char not in "efF":
        return tidy(result)
    if result.dtype.kind == "c":
        return result.astype(np.complex64)
    return result.astype(np.float32 if dtype.char == "F" else dtype)


def rounding_unit(work: Array, *dtypes: DType) -> Any:
    """The relative size of an ulp, in the working type or in a coarser one of storage.

    It is zero where nothing is rounded.
    """
    if work.dtype.char in "dD" and dtypes.count(work.dtype) == len(dtypes):
        return EPS
    field = field_of(work)
    if field.native:
        eps = EPS if field is DOUBLE else field.eps
        for dtype in dtypes:
            if (stored := _EPS.get(dtype.char, 0)) > eps:
                eps = stored
        return eps
    if field is SYMPY and not is_symbolic(work):
        sympy = sys.modules["sympy"]
        floats = sympy.Tuple(*work.flat).atoms(sympy.Float)
        return max((2.0 ** (1 - value._prec) for value in floats), default=0)
    return field.eps


def _is_finite(value: Any) -> bool:
    if isinstance(value, decimal.Decimal):
        return value.is_finite()
    return bool(value - value == 0)


def finite(array: Array) -> Array:
    """`np.isfinite`, for objects too."""
    if array.dtype.kind != "O":
        return np.isfinite(array)
    field = field_of(array)
    if field is SYMPY:
        return each(lambda value: (value - value).is_zero, array).astype(bool)
    if isinstance(field, Ball):
        return each(lambda value: value.is_finite(), array).astype(bool)
    if field.exact:
        return np.ones(array.shape, bool)
    return each(_is_finite, array).astype(bool)


def all_finite(array: Array) -> bool:
    # Counting takes a fifth of the time of `all` on a short array.
    return np.count_nonzero(finite(array)) == array.size


def is_complex(array: Array) -> bool:
    if array.dtype.kind != "O":
        return array.dtype.kind == "c"
    return any(map(is_complex_number, array.flat))


def as_reals(values: Any, name: str, *, empty: bool = False) -> Array:
    """`as_vector`, for real and finite constants."""
    array = as_vector(values, name, empty=empty)
    if not all_finite(array):
        raise ValueError(f"{name} must be finite")
    if is_complex(array):
        raise ValueError(f"{name} must be real")
    return as_constants(array, name)


def real_and_imaginary(array: Array) -> tuple[Array, Array]:
    if array.dtype.kind != "O":
        return array.real, array.imag
    if field_of(array) is SYMPY:
        sympy = sys.modules["sympy"]
        return each(sympy.re, array), each(sympy.im, array)
    if not is_complex(array):
        return array, array * 0
    return each(lambda z: z.real, array), each(lambda z: z.imag, array)


def conjugate(array: Array) -> Array:
    if array.dtype.kind != "O":
        return array.conj()
    if field_of(array) is SYMPY:
        return each(lambda z: z.conjugate(), array)
    return each(lambda z: z.conjugate() if is_complex_number(z) else z, array)


def nonzero(array: Array) -> Array:
    """Where the entries are not exactly zero. A ball is true even if it is 0."""
    if array.dtype.kind != "O":
        return array != 0
    return array.astype(bool) & ~(array == 0)


def any_nonzero(array: Array) -> bool:
    return bool(np.count_nonzero(nonzero(array) if array.dtype.kind == "O" else array))


def per_row(mask: Array) -> Array:
    """Whether a mask is true for any entry, at each degree."""
    return np.asarray(mask.any(axis=tuple(range(1, mask.ndim))))


def trimmed(c: Array) -> Array:
    """`c` without the trailing zeros that all its entries share, but never empty."""
    if c.dtype is FLOAT64 and (c.item(-1) if c.ndim == 1 else c[-1].any()):
        return c
    c = tidy(c)
    if c.ndim == 1 and (last := c.item(-1)) and not last == 0:  # noqa: SIM201 (balls)
        return c
    kept = np.flatnonzero(per_row(nonzero(c)))
    return c[: kept[-1] + 1 if len(kept) else 1]


def along(vector: Any, like: Any) -> Any:
    """A vector with a value for each degree, shaped to combine with a batch."""
    return vector[:, None] if like.ndim > 1 else vector


def filled_like(like: Array, shape: int | tuple[int, ...], value: int) -> Array:
    """An array of one value in the type of another, complex if that is."""
    if like.dtype is FLOAT64 and not value:
        return np.zeros(shape)
    return field_of(like).full(shape, value).astype(like.dtype, copy=False)


def rows_like(like: Array, count: int, value: int = 0) -> Array:
    """Coefficients of one value, with the type and the entries of others."""
    shape = count if like.ndim == 1 else (count, *like.shape[1:])
    return filled_like(like, shape, value)


def padded(c: Array, size: int) -> Array:
    if len(c) == size:
        return c
    result = rows_like(c, size)
    result[: len(c)] = c
    return result


def ldexp(values: Array, exponent: Any) -> Array:
    """`np.ldexp`, for complex values too."""
    if values.dtype is FLOAT64 and type(exponent) is int and abs(exponent) < 1000:
        # The same, and several times as fast where np.ldexp is not vectorised
        return values * 2.0**exponent
    if values.dtype.kind != "c":
        return np.ldexp(values, exponent)
    result = np.array(np.ldexp(values.real, exponent), values.dtype)
    result.imag = np.ldexp(values.imag, exponent)
    return result


def frexp(values: Array) -> tuple[Array, Array]:
    """`np.frexp`, for complex values too."""
    if values.dtype.kind != "c":
        return np.frexp(values)
    exponents = np.frexp(np.abs(values))[1]
    return ldexp(values, -exponents), exponents


def binary_exponent(values: Array) -> Any:
    """The exponent of the largest finite value of each entry, which is below 2**it."""
    sizes = np.abs(values)
    if sizes.ndim == 1 and sizes.dtype is FLOAT64:
        largest = sizes[sizes.argmax()]
        if largest < np.inf:
            return math.frexp(largest)[1]
    return np.frexp(sizes.max(axis=0, where=np.isfinite(sizes), initial=0))[1]


def with_neighbours(sizes: Array) -> Array:
    """The largest of each size and the two beside it, which makes up for a zero."""
    result = sizes.copy()
    result[1:] = np.maximum(result[1:], sizes[:-1])
    result[:-1] = np.maximum(result[:-1], sizes[1:])
    return result


def by_columns(make: Callable[..., Array], rows: int, *arrays: Array) -> Array:
    """A matrix with a column for each of theirs, in parts to keep temporaries small."""
    count = arrays[0].shape[-1]
    parts = chunks(count, rows)
    if len(parts) < 2:
        return make(*arrays)
    result = np.empty((rows, count), np.result_type(*arrays))
    for part in parts:
        result[:, part] = make(*(array[..., part] for array in arrays))
    return result


def by_entries(make: Callable[..., Array], rows: int, *series: Array) -> Array:
    """`by_columns`, if the series are batches."""
    return by_columns(make, rows, *series) if series[0].ndim > 1 else make(*series)


def chunks(rows: int, columns: int) -> list[slice]:
    """Slices of rows whose temporaries (512 KiB) stay in the processor's cache."""
    step = max(1, 2**16 // max(columns, 1))
    return [slice(start, start + step) for start in range(0, rows, step)]
