"""Argument handling for ``p(x)``.

This module dispatches on the type of x, and arranges the shapes of the points and the
result. `_algorithms/evaluation.py` computes the values of a `Series` at plain numbers.
"""

import math
from typing import Any

import numpy as np

from .._algorithms.evaluation import evaluate
from .._bases.basis import Basis
from .._bases.series import Series
from .._numbers.fields import FOREIGN, Array, input_field
from .._numbers.inputs import PLAIN_TYPES, as_operand
from .._numbers.promotion import promote_pair, to_result_dtype, to_working_type
from . import conversion, foreign
from .arguments import ABCPolyBase, broadcast, check_size, flattened
from .state import State


def call(polynomial: State, arg: Any, tensor: bool) -> Any:
    """Return ``polynomial(arg)``: the values at points, or a composition.

    `arg` may be numbers, a masked array, a polynomial, or an object with its own
    arithmetic. If `tensor` is true, every component is evaluated at every point.
    Otherwise the points are broadcast against the components.
    """
    if type(arg) not in PLAIN_TYPES:
        if isinstance(arg, ABCPolyBase):
            return conversion.compose(polynomial, arg)
        if foreign.is_masked_array(arg):
            return _evaluate_masked(polynomial, arg, tensor)
        if foreign.has_own_arithmetic(arg):
            return foreign.substitute(polynomial, arg, tensor)
    basis, c = polynomial._stored()
    x = as_operand(arg, "x", c)
    if type(x) is np.ndarray and x.dtype.kind == "O" and input_field(x) is FOREIGN:
        return foreign.substitute(polynomial, x, tensor)
    return _evaluate_numbers(basis, c, x, isinstance(arg, np.ndarray), tensor)[()]


def _evaluate_numbers(
    basis: Basis, stored: Array, x: Array | complex, was_array: bool, tensor: bool
) -> Array:
    """Return the values at `x` of the polynomial with the coefficients `stored`.

    If `tensor` is true, the result has the shape ``x.shape + stored.shape[1:]``.
    Otherwise those two shapes are broadcast together. `was_array` says that the user
    passed an ndarray, whose integer dtype then affects the result's dtype as in NumPy.
    """
    c, points, dtype, eps = promote_pair(stored, x)
    if was_array and (x_dtype := np.asarray(x).dtype).kind in "iu":
        dtype = np.result_type(dtype, x_dtype)
    if points.itemsize > getattr(x, "itemsize", points.itemsize):
        # Points of a low precision, such as float32, do not make the coefficients less
        # accurate, so take the rounding error of the coefficients alone.
        _, _, eps = to_working_type(stored)
    shape = c.shape[1:]
    if tensor or not shape:
        check_size(points.size, shape, c.itemsize)
        shape, c, points = points.shape + shape, flattened(c), points.reshape(-1, 1)
    else:
        # The last axes of x broadcast against the components. The axes before them
        # are flattened into one axis of points.
        leading = points.shape[: max(points.ndim - len(shape), 0)]
        points = points.reshape(math.prod(leading), *points.shape[len(leading) :])
        c, points, shape = broadcast(c, points)
        shape = leading + shape
    values = evaluate(Series(basis, c, eps), points)
    return to_result_dtype(values, dtype).reshape(shape)


def _evaluate_masked(polynomial: State, arg: "np.ma.MaskedArray", tensor: bool) -> Any:
    """Return the values at the points `arg`, masked wherever the points are masked.

    If `tensor` is true, every component is evaluated at every point. Otherwise the
    points are broadcast against the components.
    """
    hidden, x = np.ma.getmaskarray(arg), arg.data.copy()
    # Masked elements may hold anything, so replace them with a valid point.
    x[hidden] = x[~hidden][0] if not hidden.all() else 0
    basis, c = polynomial._stored()
    values = _evaluate_numbers(basis, c, as_operand(x, "x", c), True, tensor)
    mask = np.ma.getmask(arg)
    if mask is not np.ma.nomask:
        if tensor:
            value_axes = [None] * (values.ndim - x.ndim)
            hidden = hidden[(..., *value_axes)]
        mask = np.broadcast_to(hidden, values.shape).copy()
    is_default = arg is np.ma.masked or arg.fill_value == np.ma.default_fill_value(arg)
    fill = None if is_default else arg.fill_value
    return np.ma.MaskedArray(values, mask, fill_value=fill, hard_mask=arg.hardmask)[()]
