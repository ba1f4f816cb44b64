"""Derivatives and integrals of Lagrange series, whose coefficients are values."""

from typing import TYPE_CHECKING

import numpy as np

from ..._numbers.fields import DOUBLE, Array
from ..._precision import MAX_ERROR_FACTOR, warning_threshold
from ..._warnings import warn
from .. import chebyshev, integrals
from ..accurate_values import accurate_values_on_interval, accurate_values_with_sizes
from ..conditioning import probe_points
from ..frame import IDENTITY
from ..full_degree.basis import FullDegree
from ..nodes import subset
from ..series import Series
from . import barycentric, products

if TYPE_CHECKING:
    from .basis import LagrangeBasis

_ILL_CONDITIONED_INTEGRAL_WARNING = (
    "the result has few digits among the nodes, because the integral is "
    "ill-conditioned: in the gaps between the nodes, the polynomial can be far larger "
    "than its values at them. Integrate only within a cluster of nodes, or fit a "
    "polynomial of lower degree to the values"
)


def _half_width(basis: FullDegree) -> float:
    """Return half the width of the domain of `basis`, negative if it is reversed."""
    start, end = basis.frame.ends[:2]
    return float(end - start) / 2


def derivative(basis: "LagrangeBasis", p: Series) -> Array:
    """Return the values of the first derivative of `p`, with shape (n, components).

    `p` has degree n in `basis`. The values are at the n nodes for degree n - 1: a
    well-spread subset of the user's nodes, or Chebyshev points if the user gave none.
    Doubles on Chebyshev points are normally differentiated as a Chebyshev series, and
    everything else by the barycentric formula.
    """
    if basis.can_use_fft(p):
        return chebyshev.derivative(p.coef) / _half_width(basis)
    weights = basis.weights(p.degree, p.field)
    if basis.nodes is not None:
        kept_indices = subset(basis.nodes, p.degree)[1]
        return barycentric.derivative_at_nodes(weights, p.coef, kept_indices)
    # The default nodes of degree n - 1 are not a subset of those of degree n.
    slopes = barycentric.derivative_at_nodes(weights, p.coef, np.arange(p.degree + 1))
    return products.values_at_nodes(basis, p.with_coef(slopes), p.degree - 1)


def antiderivative(basis: "LagrangeBasis", p: Series, bound: Array) -> Series:
    """Return the antiderivative of `p` that is zero at `bound`, as a Lagrange series.

    `bound` is a point, as an array of shape (1, 1). The result has degree
    ``p.degree + 1``. `p` is integrated as a Chebyshev series. It must have double
    coefficients, and the nodes of its `basis` must have a small Lebesgue constant.
    """
    target = basis.for_degree(p.degree + 1)
    if basis.can_use_fft(p):
        values = chebyshev.antiderivative(p.coef) * _half_width(basis)
    else:
        # Sample p at Chebyshev points, integrate there, and interpolate the result at
        # the target's nodes, mapped to [-1, 1].
        start, end = DOUBLE.array(basis.frame.domain)
        samples = accurate_values_on_interval(
            p, (start, end), chebyshev.second_kind_points(p.degree)
        )
        integrated = chebyshev.antiderivative(samples) * _half_width(basis)
        x = DOUBLE.array(target.points(p.degree + 1))[:, None]
        t = ((x - start) - (end - x)) / (end - start)
        standard_basis = type(basis)(IDENTITY, None)
        values = standard_basis.evaluate(Series(standard_basis, integrated, p.eps), t)
    at_bound = target.evaluate(Series(target, values, p.eps), bound)
    return Series(target, values - at_bound, p.eps)


def warn_if_ill_conditioned(
    p: Series, result: Series, order: int, bound: Array
) -> None:
    """Issue an `AccuracyWarning` if integrating `p` greatly magnified rounding errors.

    `result` is `p` integrated `order` times from the point `bound`, of shape (1, 1),
    with no constants. The effect of rounding the coefficients is estimated at Chebyshev
    points of the domain and at midpoints between the user's nodes. The warning is
    issued if, at one of them, `p` has enough correct digits (six for float64) but
    `result` does not. That happens when the integral crosses a wide gap between nodes.
    """
    assert isinstance(basis := p.basis, FullDegree)
    # To estimate the effect of rounding p, integrate a copy of it with random signs.
    reduced = basis.reduce_degree(p, "elevation")
    signs = np.random.default_rng(0).choice([-1, 1], (reduced.degree + 1, 1))
    noise = Series(reduced.basis, reduced.coef * reduced.field.array(signs), 0)
    assert isinstance(noise.basis, FullDegree)
    noise_integral = FullDegree.antiderivative(noise.basis, noise, order, bound, ())

    x, eps = probe_points(basis)[:, None], float(p.eps)
    # Integration multiplies the scale of the values by about this factor.
    width_factor = abs(2 * _half_width(basis)) ** order
    p = p.in_doubles()
    values, sizes = accurate_values_with_sizes(p, x)
    result_sizes = accurate_values_with_sizes(result.in_doubles(), x)[1]
    with np.errstate(all="ignore"):
        noise_values = accurate_values_with_sizes(noise_integral.in_doubles(), x)[0]
        result_error = eps * (result_sizes + np.abs(noise_values))
        scale = np.maximum(np.abs(values), np.abs(p.coef).max(axis=0))
        relative_limit = scale * warning_threshold(eps)
        rounding_limit = MAX_ERROR_FACTOR * eps * sizes
        result_limit = np.maximum(relative_limit, rounding_limit) * width_factor
        p_is_accurate = eps * sizes <= relative_limit
        lost_accuracy = p_is_accurate & (result_error > result_limit)
    if lost_accuracy.any():
        warn(_ILL_CONDITIONED_INTEGRAL_WARNING)


def integral_by_quadrature(p: Series, start: float, end: float) -> Array:
    """Return the integrals of `p` from `start` to `end`, by Clenshaw-Curtis quadrature.

    `p` has double coefficients, and the result has shape (1, components). An
    `AccuracyWarning` is issued if the rounding errors of the coefficients leave few
    correct digits, as they can on nodes with a large Lebesgue constant.
    """
    p = p.basis.reduce_degree(p, "elevation")
    result = integrals.by_quadrature(p, start, end)
    error = p.eps * integrals.integral_of_sizes(p, start, end, p.degree + 1)
    scale = np.maximum(np.abs(result), np.abs(p.coef).max(axis=0) * abs(end - start))
    if (error > scale * warning_threshold(p.eps)).any():
        warn(_ILL_CONDITIONED_INTEGRAL_WARNING)
    return result
