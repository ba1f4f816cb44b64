"""The Lagrange functions of a set of nodes: values, sums and derivatives.

Floats use the two barycentric forms (Berrut and Trefethen 2004; Higham 2004), on
nodes scaled by a power of two so that nothing leaves the range. Other types have no
range to leave, and use products without division, which also suit symbols.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._cache import cached
from ..._kernels import dispatch, nested, values
from ..._kernels.nested import Nested
from ..._numbers.arrays import along, binary_exponent, chunks, ldexp
from ..._numbers.fields import DOUBLE, Array, Field, field_of, tidy
from ..nodes import Nodes

# The second form errs by the Lebesgue function times the result, and the first
# does not, but costs twice as much. Well-spread nodes stay below this value.
_SECOND_FORM = 32

# Computing weights is O(n**2), and about a millisecond at this size. For more
# Chebyshev points the closed form takes over. It ignores their rounding, which the
# second form forgives and the first does not.
_CLOSED_FORM = 2048


# A term of the sums is this large only within rounding of a node.
_HUGE = 1e300

# Nodes within this many binades of 1 are left unscaled in the nested form.
_ORDINARY = 32


class Weights(NamedTuple):
    """The scaled nodes are nodes * 2**-shift, with weights w * 2**exponent."""

    nodes: Array
    w: Array
    shift: int
    #: None for the closed form, which is only known up to a factor
    exponent: int | None
    source: Nodes
    #: A multiple of w, whose sizes add up to under 1 if they are floats
    leading: Array
    #: The settings of the compiled short cut `either_form`, if it applies
    settings: tuple[float, ...] = ()


@cached
def weights_of(nodes: Nodes, field: Field, chebyshev: bool) -> Weights:
    x = field.array(nodes.points)
    if not field.native:
        gaps = [np.delete(x, j) * -1 + x[j] for j in range(len(x))]
        one = field.scalar(1)
        w = np.array([one / gap.prod(initial=one) for gap in gaps])
        return Weights(x, w, 0, 0, nodes, w)
    if nodes.field is not field and not Nodes(x).are_distinct():
        raise ValueError("two nodes are the same when rounded to floating point")
    shift = binary_exponent(x - x[0])
    x = np.ldexp(x, -shift)
    if chebyshev and len(x) > _CLOSED_FORM:
        w = np.ones(len(x))
        w[1::2] = -1
        w[[0, -1]] /= 2
        return _of_floats(x, w, shift, None, nodes)
    mantissa, exponent = values.node_product(x, x)
    with np.errstate(under="ignore"):
        w = np.ldexp(1 / mantissa, exponent.min() - exponent)
        return _of_floats(x, w, shift, -int(exponent.min()), nodes)


def _of_floats(
    x: Array, w: Array, shift: int, exponent: int | None, nodes: Nodes
) -> Weights:
    weights = Weights(x, w, shift, exponent, nodes, w / (4 * len(w)))
    if abs(shift) >= 2 * _ORDINARY:
        return weights
    level = math.nan if exponent is None else float(exponent)
    return weights._replace(settings=(2.0**-shift, float(_SECOND_FORM), level))


@cached
def nested_form(nodes: Nodes) -> Nested:
    weights = weights_of(nodes, DOUBLE, len(nodes) > _CLOSED_FORM)
    # Nodes of an ordinary size need no scaling, which spares mapping the roots back.
    shift = weights.shift if abs(weights.shift) > _ORDINARY else 0
    x, size = np.ldexp(weights.nodes, weights.shift - shift), len(nodes)
    form = Nested.of(size, 1, [0, 1, 0, 1], centre=x, offset=-x)
    # With all weights 1, only one term is left at a node: the inverse of its weight.
    products, _, exponents = nested.evaluate(form, np.ones(size), x)
    ends = [0, 2.0 ** (shift - 1), 0, 0.5]
    columns = {"weight": 1 / products, "exponent": -exponents}
    return Nested.of(size, 1, ends, centre=x, offset=-x, **columns)


def nearest(nodes: Array, x: Array) -> Array:
    order = np.argsort(nodes)
    ordered = nodes[order]
    right = np.minimum(np.searchsorted(ordered, x.real), len(nodes) - 1)
    left = np.maximum(right - 1, 0)
    closer = np.abs(x - ordered[left]) < np.abs(x - ordered[right])
    return order[np.where(closer, left, right)]


def _first_form(weights: Weights, sums: Array, x: Array, exponent: Any = 0) -> Array:
    assert weights.exponent is not None
    mantissa, exponents = values.node_product(weights.nodes, x)
    return ldexp(sums * mantissa, exponents + (weights.exponent + exponent))


def _classify(total: Array, size: Array, x: Array) -> tuple[Array, Array]:
    """Which points are on a node, and which of the others need the first form."""
    finite = np.isfinite(x)
    on_node = finite & ~(size < _HUGE)
    return on_node, finite & ~on_node & ~(size / _SECOND_FORM <= np.abs(total))


def evaluate(weights: Weights, c: Array, x: Any) -> Array:
    """At an array of x, or if all is float64 at one float."""
    nodes, w, _, _, _, _, settings = weights
    if dispatch.compiled and settings and c.ndim == 1:
        count = 1 if type(x) is float else len(x)
        result = dispatch.compiled.either_form(c, nodes, w, x, *settings, count)
        if result is not None:
            return result
    if c.dtype == object:
        return _evaluate_by_products(weights, c, x)
    return _by_either_form(weights, c, np.atleast_1d(x))


def _by_either_form(weights: Weights, c: Array, x: Array) -> Array:
    exponent = binary_exponent(c)
    with np.errstate(all="ignore"):
        scaled = ldexp(x, -weights.shift)
        # Subtracting the least value makes a constant exact, and at worst doubles one.
        least = np.take_along_axis(c, np.abs(c).argmin(axis=0, keepdims=True), 0)[0]
        rest = ldexp(c, -exponent) - ldexp(least, -exponent)
        sums, total, size = values.barycentric(rest, weights.nodes, weights.w, scaled)
        result = ldexp(sums / total, exponent) + least
        if ((size <= _SECOND_FORM * np.abs(total)) & (size < _HUGE)).all():
            return result
        points = np.broadcast_to(
            along(scaled, c) if x.ndim == 1 else scaled, sums.shape
        )
        on_node, rough = _classify(total, size, points)
        result[~np.isfinite(points)] = np.nan
        entries = on_node.nonzero()[1:]
        result[on_node] = c[(nearest(weights.nodes, points[on_node]), *entries)]
        if rough.any() and weights.exponent is None:
            return evaluate(weights_of(weights.source, DOUBLE, False), c, x)
        if rough.any():
            base, level = (
                np.broadcast_to(v, sums.shape)[rough] for v in (least, exponent)
            )
            result[rough] = base + _first_form(
                weights, sums[rough], points[rough], level
            )
    return result


def lebesgue_function(weights: Weights, x: Array) -> Array:
    """The sum of the |L_j(x)|. It is only known to be large where it is above 1e13."""
    scaled = ldexp(x, -weights.shift)
    _, total, size = values.barycentric(weights.w, weights.nodes, weights.w, scaled)
    with np.errstate(all="ignore"):
        return np.where(size < _HUGE, size / np.abs(total), 1)


def _evaluate_by_products(weights: Weights, c: Array, x: Array) -> Array:
    field, points = field_of(c), along(x, c) if x.ndim == 1 else x
    total, product = field.full(points.shape, 0), field.full(points.shape, 1)
    for node, term in zip(weights.nodes, c * along(weights.w, c), strict=True):
        total = tidy(total * (points - node) + product * term)
        product = product * (points - node)
    for j, node in enumerate(weights.nodes):
        total = np.where(points == node, c[j : j + 1], total)
    return total


def matrix(weights: Weights, x: Array) -> Array:
    """L_j(x_i), with a row for each j."""
    nodes, field = weights.nodes, field_of(x)
    if x.dtype == object:
        gaps = x - nodes[:, None]
        ones = field.full((1, len(x)), 1)
        before = np.cumprod(np.concatenate([ones, gaps[:-1]]), axis=0)
        after = np.cumprod(np.concatenate([ones, gaps[:0:-1]]), axis=0)[::-1]
        result = tidy(before * after * weights.w[:, None])
        for j, i in np.argwhere(gaps == 0):
            result[:, i] = field.unit(len(nodes), j)
        return result
    x = ldexp(x, -weights.shift)
    with np.errstate(all="ignore"):
        terms = weights.w[:, None] / (x - nodes[:, None])
        total = terms.sum(axis=0)
        on_node, rough = _classify(total, np.abs(terms).sum(axis=0), x)
        terms /= np.where(rough, 1, total)
    if rough.any():
        terms[:, rough] = _first_form(weights, terms[:, rough], x[rough])
    if on_node.any():
        terms[:, on_node] = 0
        terms[nearest(nodes, x[on_node]), np.flatnonzero(on_node)] = 1
    return terms


def slopes(weights: Weights, c: Array, at: Array) -> Array:
    """The derivative at the nodes with some indices (Schneider and Werner 1986)."""
    nodes, w = weights.nodes, weights.w
    result = np.empty((len(at), *c.shape[1:]), c.dtype)
    for part in chunks(len(at), c.size):
        i = at[part]
        gaps = nodes[i, None] - nodes
        gaps[np.arange(len(i)), i] = 1
        factors = (w / gaps)[..., None] if c.ndim > 1 else w / gaps
        result[part] = ((c - c[i, None]) * factors).sum(axis=1) / along(w[i], c)
    return ldexp(result, -weights.shift) if weights.shift else result
