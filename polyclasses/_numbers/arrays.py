"""Array utilities that work for every supported number type, including object arrays.

Coefficient arrays have shape (degree + 1, components): one column for each component
of an array-valued polynomial.
"""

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

# The number of elements processed at a time. This many doubles (512 KiB) fit in the
# processor's cache.
_MAX_CHUNK_SIZE = 2**16


def _is_finite(value: Scalar) -> bool:
    if isinstance(value, decimal.Decimal):
        return value.is_finite()
    return bool(value - value == 0)


def finite(array: Array) -> Array:
    """Return a mask of the finite elements, like `np.isfinite` but also for objects."""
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
    """Return ``mask.any()``, but several times faster for a short boolean array."""
    return 1 in mask.tobytes()


def all_finite(array: Array) -> bool:
    """Return True if no element of `array` is infinite or NaN."""
    return 0 not in finite(array).tobytes()


def signal_overflow(*inputs: Array | Scalar) -> None:
    """Report a floating-point overflow, unless an input is already infinite or NaN.

    Call this after computing a non-finite result from `inputs`. NumPy then warns,
    raises or does nothing, according to the current `np.errstate`.
    """
    if all(np.isfinite(values).all() for values in inputs):
        np.multiply(1e308, 1e308)  # Overflow on purpose, so that NumPy reports it.


def has_overflowed(result: Array, *inputs: Array) -> bool:
    """Return True if a column of `result` is not finite, although its inputs were.

    A column counts if it contains an infinity or a NaN, while the same column of every
    array in `inputs` is entirely finite.
    """
    if all_finite(result):
        return False
    inputs_finite = np.all([finite(c).all(axis=0) for c in inputs], axis=0)
    result_finite = finite(result).all(axis=0)
    return bool((inputs_finite & ~result_finite).any())


def is_complex(array: Array) -> bool:
    """Return True if `array` has a complex dtype or contains a complex object."""
    if array.dtype.kind != "O":
        return array.dtype.kind == "c"
    return any(map(is_complex_number, array.flat))


def real_and_imaginary(array: Array) -> tuple[Array, Array]:
    """Return the real and the imaginary parts of an array of any number type."""
    if array.dtype.kind != "O":
        return array.real, array.imag
    if field_of(array) is SYMPY:
        sympy = sys.modules["sympy"]
        return map_objects(sympy.re, array), map_objects(sympy.im, array)
    if not is_complex(array):
        return array, array * 0
    return map_objects(lambda z: z.real, array), map_objects(lambda z: z.imag, array)


def conjugate(array: Array) -> Array:
    """Return the elementwise complex conjugate of an array of any number type."""
    if array.dtype.kind != "O":
        return array.conj()
    if field_of(array) is SYMPY:
        return map_objects(lambda z: z.conjugate(), array)
    return map_objects(lambda z: z.conjugate() if is_complex_number(z) else z, array)


def nonzero(array: Array) -> Array:
    """Return a boolean mask of the elements that are not exactly zero."""
    if array.dtype.kind != "O":
        return array != 0
    # The truth value is not enough, because a ball is true even if it is exactly 0.
    return array.astype(bool) & ~(array == 0)


def any_nonzero(array: Array) -> bool:
    """Return True if any element of `array` is not exactly zero."""
    return fast_any(nonzero(array) if array.dtype.hasobject else array.astype(bool))


def any_per_row(mask: Array) -> Array:
    """Return a 1-D boolean array whose element j is ``mask[j].any()``."""
    return np.asarray(mask.any(axis=tuple(range(1, mask.ndim))))


def trimmed(c: Array) -> Array:
    """Return the 2-D coefficient array `c` without its trailing rows of exact zeros.

    At least one row is kept. SymPy expressions are expanded first, so that zeros are
    recognised. The result may be `c` itself or a view of it.
    """
    # This is a fast path for the usual case, in which there is nothing to remove.
    if not c.dtype.hasobject and (c.size and c.item(-1) or len(c) == 1):
        return c
    c = expand_sympy(c)
    if fast_any(nonzero(c[-1])):
        return c
    nonzero_rows = np.flatnonzero(nonzero(c).any(axis=1))
    return c[: nonzero_rows[-1] + 1 if len(nonzero_rows) else 1]


def filled_like(like: Array, shape: int | tuple[int, ...], value: int) -> Array:
    """Return a new array of `shape`, filled with `value` in `like`'s number type."""
    return field_of(like).full(shape, value).astype(like.dtype, copy=False)


def rows_like(like: Array, count: int, value: int = 0) -> Array:
    """Return a (count, like.shape[1]) array of `value`, in `like`'s number type."""
    return filled_like(like, (count, like.shape[1]), value)


def padded(c: Array, size: int) -> Array:
    """Return the 2-D array `c` with rows of zeros appended, to make `size` rows.

    If `c` already has `size` rows, it is returned without being copied.
    """
    if len(c) == size:
        return c
    result = rows_like(c, size)
    result[: len(c)] = c
    return result


def ldexp(values: Array, exponent: Array | int) -> Array:
    """Return ``values * 2**exponent``, like `np.ldexp` but also for complex values."""
    if values.dtype.kind != "c":
        return np.ldexp(values, exponent)
    result = np.array(np.ldexp(values.real, exponent), values.dtype)
    result.imag = np.ldexp(values.imag, exponent)
    return result


def frexp(values: Array) -> tuple[Array, Array]:
    """Return (mantissas, exponents), like `np.frexp` but also for complex values.

    ``values == mantissas * 2**exponents``, and each non-zero mantissa has an absolute
    value in [0.5, 1).
    """
    if values.dtype.kind != "c":
        return np.frexp(values)
    exponents = np.frexp(np.abs(values))[1]
    return ldexp(values, -exponents), exponents


def binary_exponent(values: Array) -> Array:
    """Return, for each column, the least integer e with ``abs(values) < 2**e``.

    Infinities and NaNs are ignored, and a column of zeros gives 0.
    """
    sizes = np.abs(values)
    return np.frexp(sizes.max(axis=0, where=np.isfinite(sizes), initial=0))[1]


def max_with_neighbours(sizes: Array) -> Array:
    """Return the running maximum of `sizes` over rows j - 1, j and j + 1, for each j.

    This gives a local scale for relative errors that does not vanish at an isolated
    zero. The result has the shape of `sizes`.
    """
    result = sizes.copy()
    result[1:] = np.maximum(result[1:], sizes[:-1])
    result[:-1] = np.maximum(result[:-1], sizes[1:])
    return result


def in_column_blocks(make: Callable[..., Array], rows: int, *arrays: Array) -> Array:
    """Return the matrix ``make(*arrays)``, computed a block of columns at a time.

    Working in blocks keeps the temporary arrays small. The `arrays` are sliced along
    their last axes, which have equal lengths. `make` must return `rows` rows, and one
    column for each position on that axis.
    """
    count = arrays[0].shape[-1]
    if count <= max(_MAX_CHUNK_SIZE // max(rows, 1), 1):
        return make(*arrays)
    result = np.empty((rows, count), np.result_type(*arrays))
    for part in chunks(count, rows):
        result[:, part] = make(*(array[..., part] for array in arrays))
    return result


def chunks(rows: int, columns: int) -> list[slice]:
    """Return slices that split ``range(rows)`` into consecutive cache-sized blocks.

    `columns` is the number of elements in each row. Every block has at least one row.
    """
    step = max(1, _MAX_CHUNK_SIZE // max(columns, 1))
    return [slice(start, start + step) for start in range(0, rows, step)]
