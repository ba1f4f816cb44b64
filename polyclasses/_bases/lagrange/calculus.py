"""Derivatives and integrals of values at nodes."""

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

_ACROSS_A_GAP = (
    "the result has few digits among the nodes: between them the polynomial is far "
    "larger than its values, so its integral is ill-conditioned. Integrate within a "
    "cluster of nodes, or fit a lower degree to the values"
)


def _half_width(basis: FullDegree) -> float:
    start, end = basis.frame.ends[:2]
    return float(end - start) / 2


def derivative(basis: "LagrangeBasis", p: Series) -> Array:
    """Its values at the nodes for the next lower degree."""
    if basis.is_chebyshev(p):
        return chebyshev.derivative(p.coef) / _half_width(basis)
    weights = basis.weights(p.degree, p.field)
    if basis.nodes is not None:
        return barycentric.slopes(weights, p.coef, subset(basis.nodes, p.degree)[1])
    slopes = barycentric.slopes(weights, p.coef, np.arange(p.degree + 1))
    return products.lifted(basis, p.with_coef(slopes), p.degree - 1)


def antiderivative(basis: "LagrangeBasis", p: Series, bound: Array) -> Series:
    """By the Chebyshev coefficients, for doubles on well-spread nodes."""
    target = basis.for_degree(p.degree + 1)
    if basis.is_chebyshev(p):
        values = chebyshev.antiderivative(p.coef) * _half_width(basis)
    else:
        start, end = DOUBLE.array(basis.frame.domain)
        grid = accurate_values_on_interval(
            p, (start, end), chebyshev.second_kind_points(p.degree)
        )
        sums = chebyshev.antiderivative(grid) * _half_width(basis)
        x = DOUBLE.array(target.points(p.degree + 1))[:, None]
        unit = type(basis)(IDENTITY, None)
        t = ((x - start) - (end - x)) / (end - start)
        values = unit.evaluate(Series(unit, sums, p.eps), t)
    at_bound = target.evaluate(Series(target, values, p.eps), bound)
    return Series(target, values - at_bound, p.eps)


def warn_across_gaps(p: Series, result: Series, order: int, bound: Array) -> None:
    """If an antiderivative on poor nodes is far more sensitive than the values are."""
    assert isinstance(basis := p.basis, FullDegree)
    # The integral of noise of the coefficients' sizes shows the sensitivity.
    lower = basis.reduce_degree(p, "elevation")
    signs = np.random.default_rng(0).choice([-1, 1], (lower.degree + 1, 1))
    noise = Series(lower.basis, lower.coef * lower.field.array(signs), 0)
    assert isinstance(noise.basis, FullDegree)
    moved = FullDegree.antiderivative(noise.basis, noise, order, bound, ())
    x, eps = probe_points(basis)[:, None], float(p.eps)
    p, reach = p.in_doubles(), abs(2 * _half_width(basis)) ** order
    values, terms = accurate_values_with_sizes(p, x)
    rounding = accurate_values_with_sizes(result.in_doubles(), x)[1]
    with np.errstate(all="ignore"):
        errors = eps * (
            rounding + np.abs(accurate_values_with_sizes(moved.in_doubles(), x)[0])
        )
        sizes = np.maximum(np.abs(values), np.abs(p.coef).max(axis=0))
        allowed = sizes * warning_threshold(eps)
        bound = np.maximum(allowed, MAX_ERROR_FACTOR * eps * terms) * reach
        lost = (eps * terms <= allowed) & (errors > bound)
    if lost.any():
        warn(_ACROSS_A_GAP)


def integral_on_poor_nodes(p: Series, start: float, end: float) -> Array:
    """By quadrature, since the antiderivative would need raised precision."""
    p = p.basis.reduce_degree(p, "elevation")
    result = integrals.by_quadrature(p, start, end)
    rounding = p.eps * integrals.integral_of_sizes(p, start, end, p.degree + 1)
    sizes = np.maximum(np.abs(result), np.abs(p.coef).max(axis=0) * abs(end - start))
    if (rounding > sizes * warning_threshold(p.eps)).any():
        warn(_ACROSS_A_GAP)
    return result
