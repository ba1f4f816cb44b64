"""Small tools for arrays of any number type, with the degree on their first axis."""

import decimal
import sys
from collections.abc import Callable

import numpy as np

from .fields import (
    SYMPY,
    Array,
    Ball,
    Scalar,
    expand_sympy,
    field_of,
    is_complex_number,
    map_objects,
)

# This many doubles (512 KiB) stay in the processor's cache.
_CHUNK = 2**16


def _is_finite(value: Scalar) -> bool:
    if isinstance(value, decimal.Decimal):
        return value.is_finite()
    return bool(value - value == 0)


def finite(array: Array) -> Array:
    """`np.isfinite`, for objects too."""
    if array.dtype.kind != "O":
        return np.isfinite(array)
    field = field_of(array)
    if field is SYMPY:
        return map_objects(lambda value: (value - value).is_zero, array).astype(bool)
    if isinstance(field, Ball):
        return map_objects(lambda value: value.is_finite(), array).astype(bool)
    if field.exact:
        return np.ones(array.shape, bool)
    return map_objects(_is_finite, array).astype(bool)


def fast_any(mask: Array) -> bool:
    """``mask.any()``, in a tenth of the time on a short array."""
    return 1 in mask.tobytes()


def all_finite(array: Array) -> bool:
    return 0 not in finite(array).tobytes()


def signal_overflow(*inputs: Array | Scalar) -> None:
    """After a result that is not finite: report as `np.errstate` asks."""
    if all(np.isfinite(values).all() for values in inputs):
        np.multiply(1e308, 1e308)


def has_overflowed(result: Array, *inputs: Array) -> bool:
    """Whether an entry is not finite, though it was in all the inputs."""
    if all_finite(result):
        return False
    was_finite = np.all([finite(c).all(axis=0) for c in inputs], axis=0)
    return bool((was_finite & ~finite(result).all(axis=0)).any())


def is_complex(array: Array) -> bool:
    if array.dtype.kind != "O":
        return array.dtype.kind == "c"
    return any(map(is_complex_number, array.flat))


def real_and_imaginary(array: Array) -> tuple[Array, Array]:
    if array.dtype.kind != "O":
        return array.real, array.imag
    if field_of(array) is SYMPY:
        sympy = sys.modules["sympy"]
        return map_objects(sympy.re, array), map_objects(sympy.im, array)
    if not is_complex(array):
        return array, array * 0
    return map_objects(lambda z: z.real, array), map_objects(lambda z: z.imag, array)


def conjugate(array: Array) -> Array:
    if array.dtype.kind != "O":
        return array.conj()
    if field_of(array) is SYMPY:
        return map_objects(lambda z: z.conjugate(), array)
    return map_objects(lambda z: z.conjugate() if is_complex_number(z) else z, array)


def nonzero(array: Array) -> Array:
    """Where the entries are not exactly zero. A ball is true even if it is 0."""
    if array.dtype.kind != "O":
        return array != 0
    return array.astype(bool) & ~(array == 0)


def any_nonzero(array: Array) -> bool:
    return fast_any(nonzero(array) if array.dtype.hasobject else array.astype(bool))


def any_per_row(mask: Array) -> Array:
    """Whether a mask is true for any entry, at each degree."""
    return np.asarray(mask.any(axis=tuple(range(1, mask.ndim))))


def trimmed(c: Array) -> Array:
    """`c` without the trailing zeros that all its entries share, but never empty."""
    if not c.dtype.hasobject and (c.size and c.item(-1) or len(c) == 1):
        return c
    c = expand_sympy(c)
    if fast_any(nonzero(c[-1])):
        return c
    kept = np.flatnonzero(nonzero(c).any(axis=1))
    return c[: kept[-1] + 1 if len(kept) else 1]


def filled_like(like: Array, shape: int | tuple[int, ...], value: int) -> Array:
    """An array of one value in the type of another, complex if that is."""
    return field_of(like).full(shape, value).astype(like.dtype, copy=False)


def rows_like(like: Array, count: int, value: int = 0) -> Array:
    """Coefficients of one value, with the type and the entries of others."""
    return filled_like(like, (count, like.shape[1]), value)


def padded(c: Array, size: int) -> Array:
    if len(c) == size:
        return c
    result = rows_like(c, size)
    result[: len(c)] = c
    return result


def ldexp(values: Array, exponent: Array | int) -> Array:
    """`np.ldexp`, for complex values too."""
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


def binary_exponent(values: Array) -> Array:
    """The exponent of the largest finite value of each entry, which is below 2**it."""
    sizes = np.abs(values)
    return np.frexp(sizes.max(axis=0, where=np.isfinite(sizes), initial=0))[1]


def max_with_neighbours(sizes: Array) -> Array:
    """The largest of each size and the two beside it, which makes up for a zero."""
    result = sizes.copy()
    result[1:] = np.maximum(result[1:], sizes[:-1])
    result[:-1] = np.maximum(result[:-1], sizes[1:])
    return result


def in_column_blocks(make: Callable[..., Array], rows: int, *arrays: Array) -> Array:
    """A matrix with a column for each of theirs, in parts to keep temporaries small."""
    count = arrays[0].shape[-1]
    if count <= max(_CHUNK // max(rows, 1), 1):
        return make(*arrays)
    result = np.empty((rows, count), np.result_type(*arrays))
    for part in chunks(count, rows):
        result[:, part] = make(*(array[..., part] for array in arrays))
    return result


def chunks(rows: int, columns: int) -> list[slice]:
    """Slices of rows whose temporaries stay in the processor's cache."""
    step = max(1, _CHUNK // max(columns, 1))
    return [slice(start, start + step) for start in range(0, rows, step)]
