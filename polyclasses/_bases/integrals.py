"""The parts of integration that all kinds of basis share."""

from collections.abc import Callable, Sequence

import numpy as np

from .._numbers.fields import Array
from . import chebyshev
from .accurate_values import accurate_values_on_interval, accurate_values_with_sizes
from .series import Series

# A difference of two values of the antiderivative is used if their terms are at most
# this many times the integral of the integrand's.
_CANCELLATION = 64

# The degree of a rule that estimates the size of an integral
_ROUGH = 8


def repeatedly(
    once: Callable[[Series, Array], Series],
    p: Series,
    order: int,
    bound: Array,
    constants: Sequence[Series],
) -> Series:
    """`Basis.antiderivative`, from the first one that vanishes at the bound."""
    for step in range(order):
        p = once(p, bound)
        if step < len(constants):
            p = p.basis.represent_at_degree(p + constants[step].coef[0], p.degree)
    return p


def mean_rule(degree: int) -> tuple[Array, Array]:
    """A Clenshaw-Curtis rule for the mean on [-1, 1]. Its weights are positive."""
    count = chebyshev.fast_length(max(degree, 2))
    return chebyshev.second_kind_points(count), chebyshev.quadrature_weights(count) / 2


def by_quadrature(p: Series, start: float, end: float) -> Array:
    points, weights = mean_rule(p.degree)
    return (
        weights[None]
        @ accurate_values_on_interval(p, (start, end), points)
        * (end - start)
    )


def _sizes(p: Series, x: Array) -> Array:
    sizes = p.basis.evaluate_with_sizes(p, x)[1]
    return accurate_values_with_sizes(p, x)[1] if np.isnan(sizes).any() else sizes


def integral_of_sizes(p: Series, start: float, end: float, degree: int) -> Array:
    """That of the terms' sizes, by a rule of that degree."""
    points, weights = mean_rule(degree)
    x = start + (end - start) * (1 + points[:, None]) / 2
    return weights @ _sizes(p, x) * abs(end - start)


def definite(p: Series, a: Array, b: Array) -> Array:
    """By the antiderivative, in O(n), or by quadrature where that cancels.

    It does so on a short interval, and beside larger values.
    """
    sums = p.basis.antiderivative(p, 1, a, ())
    difference = sums.basis.evaluate(sums, b)
    if not (p.is_double and a.dtype.kind == b.dtype.kind == "f"):
        return difference
    start, end = a.item(), b.item()
    rounding = _sizes(sums, np.concatenate([a, b])).sum(axis=0)
    if (rounding > _CANCELLATION * integral_of_sizes(p, start, end, _ROUGH)).any():
        return by_quadrature(p, start, end)
    return difference
