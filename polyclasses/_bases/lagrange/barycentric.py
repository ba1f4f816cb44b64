"""The Lagrange functions of a set of nodes: values, sums and derivatives.

Floats use the two barycentric forms (Berrut and Trefethen 2004; Higham 2004), on
nodes scaled by a power of two so that nothing leaves the range. Other types have no
range to leave, and use products without division, which also suit symbols.
"""

from typing import NamedTuple

import numpy as np

from ..._cache import cached
from ..._kernels import nested, values
from ..._kernels.nested import NestedForm
from ..._numbers.arrays import binary_exponent, chunks, ldexp
from ..._numbers.fields import DOUBLE, Array, Field, expand_sympy, field_of
from ..nodes import Nodes

# Computing weights is O(n**2), and about a millisecond at this size. For more
# Chebyshev points the closed form takes over. It ignores their rounding, which the
# second form forgives and the first does not.
CLOSED_FORM = 2048

# Nodes within this many binades of 1 are left unscaled in the nested form.
_ORDINARY = 32


class Weights(NamedTuple):
    """The scaled nodes are nodes * 2**-shift, with weights w * 2**exponent."""

    nodes: Array
    w: Array
    shift: int
    #: The closed form is only known up to a factor, and has 0 here.
    exponent: int
    #: A multiple of w, whose sizes add up to under 1 if they are floats
    leading: Array


@cached
def weights_of(nodes: Nodes, field: Field, closed_form: bool) -> Weights:
    """The paper's w_j = 1 / prod_{k != j} (tau_j - tau_k)."""
    x = field.array(nodes.points)
    if not field.native:
        gaps = [np.delete(x, j) * -1 + x[j] for j in range(len(x))]
        one = field.scalar(1)
        w = np.array([one / gap.prod(initial=one) for gap in gaps])
        return Weights(x, w, 0, 0, w)
    if nodes.field is not field and not Nodes(x).are_distinct():
        raise ValueError("two nodes are the same when rounded to floating point")
    shift = int(binary_exponent(x - x[0]))
    x = np.ldexp(x, -shift)
    if closed_form:
        w = np.ones(len(x))
        w[1::2] = -1
        w[[0, -1]] /= 2
        return Weights(x, w, shift, 0, w / (4 * len(w)))
    mantissa, exponent = values.node_product(x, x)
    with np.errstate(under="ignore"):
        w = np.ldexp(1 / mantissa, exponent.min() - exponent)
        return Weights(x, w, shift, -int(exponent.min()), w / (4 * len(w)))


@cached
def nested_form(nodes: Nodes) -> NestedForm:
    weights = weights_of(nodes, DOUBLE, len(nodes) > CLOSED_FORM)
    # Nodes of an ordinary size need no scaling, which spares mapping the roots back.
    shift = weights.shift if abs(weights.shift) > _ORDINARY else 0
    x, size = np.ldexp(weights.nodes, weights.shift - shift), len(nodes)
    form = NestedForm.of(size, 1, [0, 1, 0, 1], centre=x, offset=-x)
    # With all weights 1, only one term is left at a node: the inverse of its weight.
    products, _, exponents = nested.evaluate(form, np.ones((size, 1)), x[:, None])
    ends = [0, 2.0 ** (shift - 1), 0, 0.5]
    weight, exponent = 1 / products[:, 0], -exponents[:, 0]
    return NestedForm.of(
        size, 1, ends, centre=x, offset=-x, weight=weight, exponent=exponent
    )._replace(is_lagrange=True)


def evaluate(weights: Weights, c: Array, x: Array) -> Array:
    nodes, w, shift, exponent, _ = weights
    if c.dtype != object:
        return values.barycentric(c, nodes, w, shift, exponent, x)
    field = field_of(c)
    total, product = field.full(x.shape, 0), field.full(x.shape, 1)
    for node, term in zip(nodes, c * w[:, None], strict=True):
        total = expand_sympy(total * (x - node) + product * term)
        product = product * (x - node)
    for j, node in enumerate(nodes):
        total = np.where(x == node, c[j], total)
    return total


def matrix(weights: Weights, x: Array) -> Array:
    """L_j(x_i), with a row for each j."""
    nodes, field = weights.nodes, field_of(x)
    if x.dtype == object:
        gaps = x - nodes[:, None]
        ones = field.full((1, len(x)), 1)
        before = np.cumprod(np.concatenate([ones, gaps[:-1]]), axis=0)
        after = np.cumprod(np.concatenate([ones, gaps[:0:-1]]), axis=0)[::-1]
        result = expand_sympy(before * after * weights.w[:, None])
        for j, i in np.argwhere(gaps == 0):
            result[:, i] = field.unit(len(nodes), j)
        return result
    x = ldexp(x, -weights.shift)
    with np.errstate(all="ignore"):
        terms = weights.w[:, None] / (x - nodes[:, None])
        total = terms.sum(axis=0)
        on_node, rough = values.choose_forms(total, np.abs(terms).sum(axis=0), x)
        terms /= np.where(rough, 1, total)
    if rough.any():
        terms[:, rough] = values.first_form(
            nodes, terms[:, rough], x[rough], weights.exponent
        )
    if on_node.any():
        terms[:, on_node] = 0
        terms[values.nearest_nodes(nodes, x[on_node]), np.flatnonzero(on_node)] = 1
    return terms


def slopes(weights: Weights, c: Array, at: Array) -> Array:
    """The derivative at the nodes with some indices (Schneider and Werner 1986)."""
    nodes, w = weights.nodes, weights.w
    result = np.empty((len(at), c.shape[1]), c.dtype)
    for part in chunks(len(at), c.size):
        i = at[part]
        gaps = nodes[i, None] - nodes
        gaps[np.arange(len(i)), i] = 1
        factors = (w / gaps)[..., None]
        result[part] = ((c - c[i, None]) * factors).sum(axis=1) / w[i, None]
    return ldexp(result, -weights.shift) if weights.shift else result
