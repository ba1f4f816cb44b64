"""From the types of the operands to one type for the work, and back.

Types narrower than float64 are widened for the work. Integers, fractions and Python
numbers do not widen a result.
"""

import functools
import sys
from typing import Any

import numpy as np

from .fields import (
    FLOAT64,
    SYMPY,
    Array,
    DType,
    Scalar,
    common_field,
    expand_sympy,
    input_field,
    is_symbolic,
)

_OBJECT = np.dtype(object)


def promote(*operands: Array | complex) -> tuple[list[Array], DType, Scalar]:
    """Arrays and Python numbers in one working type, a result's dtype, and their eps.

    That is the relative size of an ulp, in the working type or in a coarser one that
    an array had. It is zero where nothing is rounded.
    """
    arrays = [*map(np.asarray, operands)]
    field = common_field(*map(input_field, arrays))
    if not field.native:
        arrays = [*map(field.adopt, arrays)]
        return arrays, _OBJECT, _sympy_eps(arrays) if field is SYMPY else field.eps
    inexact = [operands[k] for k, a in enumerate(arrays) if a.dtype.kind in "fc"]
    stored = [np.finfo(a.dtype).eps for a in inexact if isinstance(a, np.ndarray)]
    dtype = np.result_type(*inexact) if inexact else FLOAT64
    return [*map(field.array, arrays)], dtype, max(map(float, [field.eps, *stored]))


@functools.cache
def _plan(*kinds: DType | type) -> tuple[DType, DType, DType, float] | None:
    """What `promote` does to one or two operands, if their dtypes decide that.

    A Python number goes by its type.
    """
    if any(np.dtype(kind).hasobject for kind in kinds):
        return None
    samples = [
        kind() if isinstance(kind, type) else np.zeros(1, kind) for kind in kinds
    ]
    arrays, dtype, eps = promote(*samples)
    return None if dtype is _OBJECT else (arrays[0].dtype, arrays[-1].dtype, dtype, eps)


def to_working_type(c: Array) -> tuple[Array, DType, Scalar]:
    """`promote` for one array."""
    if plan := _plan(c.dtype):
        working, _, dtype, eps = plan
        return np.asarray(c, working), dtype, eps
    (c,), dtype, eps = promote(c)
    return c, dtype, eps


def promote_pair(c: Array, d: Array | complex) -> tuple[Array, Array, DType, Scalar]:
    """`promote` for two operands."""
    kind: Any = d.dtype if type(d) is np.ndarray else type(d)
    if plan := _plan(c.dtype, kind):
        first, second, dtype, eps = plan
        return np.asarray(c, first), np.asarray(d, second), dtype, eps
    (c, other), dtype, eps = promote(c, d)
    return c, other, dtype, eps


def _sympy_eps(arrays: list[Array]) -> float:
    """That of the coarsest Float, if there are no symbols."""
    if any(map(is_symbolic, arrays)):
        return 0
    sympy = sys.modules["sympy"]
    values = sympy.Tuple(*(value for array in arrays for value in array.flat))
    floats = values.atoms(sympy.Float)
    return max((2.0 ** (1 - value._prec) for value in floats), default=0)


def to_result_dtype(result: Array, dtype: DType) -> Array:
    """Undo the widening of `promote_pair`."""
    if dtype.char not in "efF":
        return expand_sympy(result) if dtype is _OBJECT else result
    if result.dtype.kind == "c":
        return result.astype(np.complex64)
    return result.astype(np.float32 if dtype.char == "F" else dtype)


def round_to_storage(c: Array, eps: Scalar) -> Array:
    """Round doubles to float32 or float16, if `eps` is that of either type."""
    for dtype in np.dtype(np.float16), np.dtype(np.float32):
        if eps == np.finfo(dtype).eps and c.dtype.char in "dD":
            return to_result_dtype(c, dtype).astype(c.dtype)
    return c
