"""Type promotion: the working type of an operation, and the dtype of its result.

Operands are converted to one working type, which is at least as wide as float64. The
result is cast back afterwards, so that float32 operands give a float32 result.
Integers, fractions and Python scalars do not raise the precision of a result.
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
    """Convert arrays and Python numbers to a common working type.

    Returns
    -------
    arrays : list of ndarray
        The operands in the working type, which is at least as wide as float64. Real
        operands stay real even if another is complex.
    dtype : dtype
        The dtype that the final result should have, such as float32 for float32 arrays.
    eps : number
        The machine epsilon of the working type, or 0 if that type is exact. If the
        working type is a NumPy float, a less precise array operand, such as a float32
        one, supplies its own epsilon instead. For SymPy, the least precise Float does,
        unless there are symbols.
    """
    arrays = [*map(np.asarray, operands)]
    field = common_field(*map(input_field, arrays))
    if not field.native:
        arrays = [*map(field.adopt, arrays)]
        return arrays, _OBJECT, _sympy_eps(arrays) if field is SYMPY else field.eps
    inexact = [operands[k] for k, a in enumerate(arrays) if a.dtype.kind in "fc"]
    input_eps = [np.finfo(a.dtype).eps for a in inexact if isinstance(a, np.ndarray)]
    dtype = np.result_type(*inexact) if inexact else FLOAT64
    eps = max(map(float, [field.eps, *input_eps]))
    return [*map(field.array, arrays)], dtype, eps


@functools.cache
def _promotion_dtypes(*kinds: DType | type) -> tuple[DType, DType, DType, float] | None:
    """Return the dtypes in which to combine one or two operands of the given types.

    Each of `kinds` is the dtype of an array or the type of a Python number. The result
    is (dtype for computing with the first operand, the same for the last, dtype of the
    final result, machine epsilon of the least precise array or of the computation). The
    first two are at least as wide as float64. Return None if the work needs an object
    array, because promotion must then look at the elements.
    """
    if any(np.dtype(kind).hasobject for kind in kinds):
        return None
    samples = [
        kind() if isinstance(kind, type) else np.zeros(1, kind) for kind in kinds
    ]
    arrays, dtype, eps = promote(*samples)
    return None if dtype is _OBJECT else (arrays[0].dtype, arrays[-1].dtype, dtype, eps)


def to_working_type(c: Array) -> tuple[Array, DType, Scalar]:
    """Return (`c` in the type used for computing, the dtype for results, epsilon).

    Integers and narrow floats are widened to double precision. Epsilon is the relative
    rounding error of `c`, or 0 for an exact type such as Fraction. For example, a
    float32 array gives a float64 copy, the dtype float32 and the epsilon of float32.
    """
    if plan := _promotion_dtypes(c.dtype):
        working, _, dtype, eps = plan
        return np.asarray(c, working), dtype, eps
    (c,), dtype, eps = promote(c)
    return c, dtype, eps


def promote_pair(c: Array, d: Array | complex) -> tuple[Array, Array, DType, Scalar]:
    """Return (c, d, dtype, eps), with both operands as arrays of a common working type.

    This is a fast form of `promote` for two operands. The working type is at least as
    wide as float64. `dtype` is the dtype for the final result. `eps` is the machine
    epsilon of the working type or, if that is a NumPy float, of a less precise array
    operand.
    """
    kind: Any = d.dtype if type(d) is np.ndarray else type(d)
    if plan := _promotion_dtypes(c.dtype, kind):
        first, second, dtype, eps = plan
        return np.asarray(c, first), np.asarray(d, second), dtype, eps
    (c, other), dtype, eps = promote(c, d)
    return c, other, dtype, eps


def _sympy_eps(arrays: list[Array]) -> float:
    """Return the machine epsilon of the least precise SymPy Float in `arrays`.

    The result is 0 if there is no Float, or if any element has free symbols.
    """
    if any(map(is_symbolic, arrays)):
        return 0
    sympy = sys.modules["sympy"]
    values = sympy.Tuple(*(value for array in arrays for value in array.flat))
    floats = values.atoms(sympy.Float)
    return max((2.0 ** (1 - value._prec) for value in floats), default=0)


def to_result_dtype(result: Array, dtype: DType) -> Array:
    """Round a computed `result` to the precision of `dtype`, if that is below double.

    Only float16, float32 and complex64 need a cast. A real result stays real, and a
    complex one stays complex. If `dtype` is object, SymPy expressions are expanded. Any
    other array is returned unchanged.
    """
    if dtype.char not in "efF":  # These are float16, float32 and complex64.
        return expand_sympy(result) if dtype is _OBJECT else result
    if result.dtype.kind == "c":
        return result.astype(np.complex64)
    return result.astype(np.float32 if dtype.char == "F" else dtype)


def round_to_storage(c: Array, eps: Scalar) -> Array:
    """Round `c` to float32 or float16 precision, if `eps` is the epsilon of that type.

    The result keeps the dtype of `c`. Complex values are rounded to complex64 in both
    cases. If `eps` is anything else, or `c` is not float64 or complex128, `c` is
    returned unchanged.
    """
    for dtype in np.dtype(np.float16), np.dtype(np.float32):
        if eps == np.finfo(dtype).eps and c.dtype.char in "dD":
            return to_result_dtype(c, dtype).astype(c.dtype)
    return c
