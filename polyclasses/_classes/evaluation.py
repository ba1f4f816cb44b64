"""What a polynomial may be called with: numbers, masked arrays or a polynomial."""

import math
from typing import Any

import numpy as np

from .._algorithms.evaluation import evaluate
from .._bases.basis import Basis
from .._bases.series import Series
from .._numbers.fields import FOREIGN, Array, input_field
from .._numbers.inputs import PLAIN, as_operand
from .._numbers.promotion import promote_pair, to_result_dtype, to_working_type
from . import conversion, foreign
from .arguments import ABCPolyBase, broadcast, check_size, flattened
from .state import State


def call(polynomial: State, arg: Any, tensor: bool) -> Any:
    if type(arg) not in PLAIN:
        if isinstance(arg, ABCPolyBase):
            return conversion.compose(polynomial, arg)
        if foreign.is_masked_array(arg):
            return _at_masked(polynomial, arg, tensor)
        if foreign.has_own_arithmetic(arg):
            return foreign.substitute(polynomial, arg, tensor)
    basis, c = polynomial._stored()
    x = as_operand(arg, "x", c)
    if type(x) is np.ndarray and x.dtype.kind == "O" and input_field(x) is FOREIGN:
        return foreign.substitute(polynomial, x, tensor)
    return _at_numbers(basis, c, x, isinstance(arg, np.ndarray), tensor)[()]


def _at_numbers(
    basis: Basis, stored: Array, x: Array | complex, was_array: bool, tensor: bool
) -> Array:
    c, points, dtype, eps = promote_pair(stored, x)
    if was_array and (given := np.asarray(x).dtype).kind in "iu":
        dtype = np.result_type(dtype, given)
    if points.itemsize > getattr(x, "itemsize", points.itemsize):
        eps = to_working_type(stored)[
            2
        ]  # Narrow points do not make the coefficients coarser.
    shape = c.shape[1:]
    if tensor or not shape:
        check_size(points.size, shape, c.itemsize)
        shape, c, points = points.shape + shape, flattened(c), points.reshape(-1, 1)
    else:
        # The leading axes of x are points, and the others go with the entries.
        leading = points.shape[: max(points.ndim - len(shape), 0)]
        points = points.reshape(math.prod(leading), *points.shape[len(leading) :])
        c, points, shape = broadcast(c, points)
        shape = leading + shape
    return to_result_dtype(evaluate(Series(basis, c, eps), points), dtype).reshape(
        shape
    )


def _at_masked(polynomial: State, arg: "np.ma.MaskedArray", tensor: bool) -> Any:
    """Hidden values are replaced, since they may be anything."""
    hidden, x = np.ma.getmaskarray(arg), arg.data.copy()
    x[hidden] = x[~hidden][0] if not hidden.all() else 0
    basis, c = polynomial._stored()
    values = _at_numbers(basis, c, as_operand(x, "x", c), True, tensor)
    mask = np.ma.getmask(arg)
    if mask is not np.ma.nomask:
        hidden = hidden[(..., *[None] * (values.ndim - x.ndim))] if tensor else hidden
        mask = np.broadcast_to(hidden, values.shape).copy()
    usual = arg is np.ma.masked or arg.fill_value == np.ma.default_fill_value(arg)
    fill = None if usual else arg.fill_value
    return np.ma.MaskedArray(values, mask, fill_value=fill, hard_mask=arg.hardmask)[()]
