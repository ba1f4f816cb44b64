"""The parts of integration that all kinds of basis share."""

from collections.abc import Callable, Sequence

import numpy as np

from .._numbers.fields import Array
from . import chebyshev
from .accurate_values import accurate_values_on_interval, accurate_values_with_sizes
from .series import Series

# The antiderivative is used if its rounding error at the bounds is at most this many
# times the rounding error of quadrature.
_MAX_CANCELLATION = 64

# The degree of the quadrature rule that estimates the latter error
_ESTIMATE_DEGREE = 8


def repeatedly(
    integrate_once: Callable[[Series, Array], Series],
    p: Series,
    order: int,
    bound: Array,
    constants: Sequence[Series],
) -> Series:
    """Return the antiderivative of `p` of the given `order`, one integration at a time.

    ``integrate_once(p, bound)`` returns the antiderivative that is zero at `bound`,
    which is one point as an array of shape (1, 1). After integration number k, counting
    from 0, the constant series ``constants[k]`` is added if it exists.
    """
    for step in range(order):
        p = integrate_once(p, bound)
        if step < len(constants):
            p = p.basis.represent_at_degree(p + constants[step].coef[0], p.degree)
    return p


def mean_rule(degree: int) -> tuple[Array, Array]:
    """Return points and weights that give the mean of a polynomial over [-1, 1].

    This is a Clenshaw-Curtis rule that is exact up to `degree` at least. Its weights
    are positive and sum to 1.
    """
    count = chebyshev.fast_length(max(degree, 2))
    return chebyshev.second_kind_points(count), chebyshev.quadrature_weights(count) / 2


def by_quadrature(p: Series, start: float, end: float) -> Array:
    """Integrate `p` from `start` to `end` by Clenshaw-Curtis quadrature.

    `p` has double coefficients. The result has shape (1, components).
    """
    points, weights = mean_rule(p.degree)
    values = accurate_values_on_interval(p, (start, end), points)
    return weights[None] @ values * (end - start)


def _sizes(p: Series, x: Array) -> Array:
    """Return the sums of the absolute values of the terms of `p`, at the points `x`.

    `x` has shape (points, 1), and the result has shape (points, components).
    """
    sizes = p.basis.evaluate_with_sizes(p, x)[1]
    return accurate_values_with_sizes(p, x)[1] if np.isnan(sizes).any() else sizes


def integral_of_sizes(p: Series, start: float, end: float, degree: int) -> Array:
    """Estimate the integral of ``sum(abs(c[j] * phi_j(x)))`` from `start` to `end`.

    Here c and phi_j are the coefficients and basis functions of `p`. The result has one
    non-negative value per component, and is the scale of the rounding error in the
    integral of `p` itself. The quadrature rule is exact for polynomials up to `degree`.
    """
    points, weights = mean_rule(degree)
    x = start + (end - start) * (1 + points[:, None]) / 2
    return weights @ _sizes(p, x) * abs(end - start)


def definite(p: Series, a: Array, b: Array) -> Array:
    """Return the integrals of `p` from `a` to `b`, with shape (1, components).

    The usual method evaluates the antiderivative. That suffers cancellation on a short
    interval, or where `p` is much larger elsewhere, and quadrature is then used
    instead. The bounds have shape (1, 1).
    """
    antiderivative = p.basis.antiderivative(p, 1, a, ())
    difference = antiderivative.basis.evaluate(antiderivative, b)
    if not (p.is_double and a.dtype.kind == b.dtype.kind == "f"):
        return difference
    start, end = a.item(), b.item()
    sizes_at_bounds = _sizes(antiderivative, np.concatenate([a, b])).sum(axis=0)
    quadrature_sizes = integral_of_sizes(p, start, end, _ESTIMATE_DEGREE)
    if (sizes_at_bounds > _MAX_CANCELLATION * quadrature_sizes).any():
        return by_quadrature(p, start, end)
    return difference
