"""Barycentric weights, and evaluation and differentiation in a Lagrange basis.

Let c_j be the values at the nodes x_j, w_j the barycentric weights, and
q_j = w_j / (x - x_j). The first barycentric form is prod_j (x - x_j) * sum_j q_j c_j,
and the second is sum_j q_j c_j / sum_j q_j.

Floating-point types use these two forms, with the nodes and weights scaled by powers of
two to avoid overflow and underflow. Numbers in object arrays need no scaling. They use
products of the factors x - x_j without division, which also works for a symbolic x.

References: J.-P. Berrut and L. N. Trefethen, "Barycentric Lagrange interpolation", SIAM
Review 46 (2004); N. J. Higham, "The numerical stability of barycentric Lagrange
interpolation", IMA Journal of Numerical Analysis 24 (2004).
"""

from typing import NamedTuple

import numpy as np

from ..._cache import cached
from ..._kernels import nested, values
from ..._kernels.nested import NestedForm
from ..._numbers.arrays import binary_exponent, chunks, ldexp
from ..._numbers.fields import DOUBLE, Array, Field, expand_sympy, field_of
from ..nodes import Nodes

# From this degree on, Chebyshev points use the closed-form weights. Computing weights
# takes O(n**2) operations, or about a millisecond at this size. The closed form ignores
# the rounding of the nodes, which is harmless in the second barycentric form but not in
# the first.
MIN_DEGREE_FOR_CLOSED_FORM = 2048

# The nested form leaves the nodes unscaled if the binary exponent of their spread is at
# most this in magnitude.
_MAX_UNSCALED_EXPONENT = 32


class Weights(NamedTuple):
    """The nodes x_j of a Lagrange basis, and the weights for the barycentric formula.

    The weights are w_j = 1 / prod_{k != j} (x_j - x_k). To avoid overflow,
    floating-point nodes are divided by ``2**shift``, and the weights of those scaled
    nodes by ``2**exponent``.
    """

    #: The original nodes divided by 2**shift.
    nodes: Array
    #: The barycentric weights of the scaled nodes, divided by 2**exponent.
    w: Array
    shift: int
    #: This is 0 for closed-form weights, which are only known up to a common factor.
    exponent: int
    #: A multiple of w, whose dot product with the values at the nodes is proportional
    #: to the leading coefficient. For floats its 1-norm is below 1, to avoid overflow.
    leading: Array


@cached
def weights_of(nodes: Nodes, field: Field, closed_form: bool) -> Weights:
    """Return the barycentric weights w_j = 1 / prod_{k != j} (x_j - x_k) of `nodes`.

    The result is a `Weights` record of the nodes and the weights, in the number type
    `field`. For floating-point types, the nodes are divided by ``2**result.shift``, and
    the weights of those scaled nodes by ``2**result.exponent``. ValueError is raised if
    two nodes round to the same float.

    If `closed_form` is true, the nodes must be Chebyshev points of the second kind.
    Floating-point weights are then 1/2, -1, 1, -1, ..., +-1/2, which takes O(n)
    operations instead of O(n**2), but is only correct up to a common factor.
    """
    x = field.array(nodes.points)
    if not field.native:
        gaps = [np.delete(x, j) * -1 + x[j] for j in range(len(x))]
        one = field.scalar(1)
        w = np.array([one / gap.prod(initial=one) for gap in gaps])
        return Weights(x, w, 0, 0, w)
    if nodes.field is not field and not Nodes(x).are_distinct():
        raise ValueError(
            "two nodes are the same when rounded to floating point. Use nodes that are "
            "further apart, or work in exact or extended-precision numbers."
        )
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
    """Return a table that describes the Lagrange basis on `nodes`, rounded to doubles.

    The table has a row for each node, with the node and its barycentric weight in
    double-double precision. Double-double evaluation and root finding work from it. The
    nodes are scaled by a power of two if their spread is very large or small, and the
    result records that scaling.
    """
    weights = weights_of(nodes, DOUBLE, len(nodes) > MIN_DEGREE_FOR_CLOSED_FORM)
    # Leaving ordinary nodes unscaled saves mapping the roots from t back to x.
    shift = weights.shift if abs(weights.shift) > _MAX_UNSCALED_EXPONENT else 0
    t, size = np.ldexp(weights.nodes, weights.shift - shift), len(nodes)
    # If all weights and coefficients are 1, the only non-zero term at node j is
    # prod_{k != j} (t_j - t_k), which is the reciprocal of the weight.
    unweighted = NestedForm.of(size, 1, [0, 1, 0, 1], centre=t, offset=-t)
    products, _, exponents = nested.evaluate(unweighted, np.ones((size, 1)), t[:, None])
    # This maps x to x / 2**shift. The ends are halved because 2**shift could overflow.
    ends = [0, 2.0 ** (shift - 1), 0, 0.5]
    weight, exponent = 1 / products[:, 0], -exponents[:, 0]
    form = NestedForm.of(
        size, 1, ends, centre=t, offset=-t, weight=weight, exponent=exponent
    )
    return form._replace(is_lagrange=True)


def evaluate(weights: Weights, c: Array, x: Array) -> Array:
    """Evaluate at `x` the polynomials that have the values `c` at the nodes.

    `weights` holds the nodes and their barycentric weights. `c` has shape
    (nodes, components), and `x` has shape (points, 1) or (points, components). The
    result has shape (points, components). At a node, it is exactly the given value.
    """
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


def basis_values(weights: Weights, x: Array) -> Array:
    """Return the values of all the Lagrange basis functions L_j at a vector of points.

    The result has shape (nodes, points), and its entry (j, i) is L_j(x[i]). `weights`
    holds the nodes and their barycentric weights. The first barycentric form may be
    needed, so weights that are only correct up to a common factor will not do.
    """
    nodes, field = weights.nodes, field_of(x)
    if x.dtype == object:
        gaps = x - nodes[:, None]
        ones = field.full((1, len(x)), 1)
        # Row j of these is the product of x - x_k over k < j, and over k > j.
        before = np.cumprod(np.concatenate([ones, gaps[:-1]]), axis=0)
        after = np.cumprod(np.concatenate([ones, gaps[:0:-1]]), axis=0)[::-1]
        result = expand_sympy(before * after * weights.w[:, None])
        for j, i in np.argwhere(gaps == 0):
            result[:, i] = field.unit(len(nodes), j)
        return result
    x = ldexp(x, -weights.shift)
    with np.errstate(all="ignore"):
        terms = weights.w[:, None] / (x - nodes[:, None])
        total, sizes = terms.sum(axis=0), np.abs(terms).sum(axis=0)
        on_node, use_first_form = values.choose_forms(total, sizes, x)
        terms /= np.where(use_first_form, 1, total)
    if use_first_form.any():
        terms[:, use_first_form] = values.first_form(
            nodes, terms[:, use_first_form], x[use_first_form], weights.exponent
        )
    if on_node.any():
        terms[:, on_node] = 0
        terms[values.nearest_nodes(nodes, x[on_node]), np.flatnonzero(on_node)] = 1
    return terms


def derivative_at_nodes(weights: Weights, c: Array, indices: Array) -> Array:
    """Return the derivative of an interpolant at the nodes with the given `indices`.

    `weights` holds the nodes x_j and their barycentric weights w_j. `c` has the values
    at all the nodes, with shape (nodes, components). The result has shape
    (len(indices), components). The formula is

        p'(x_i) = sum_{j != i} (w_j / w_i) (c_j - c_i) / (x_i - x_j),

    from C. Schneider and W. Werner, "Some new aspects of rational interpolation",
    Mathematics of Computation 47 (1986).
    """
    nodes, w = weights.nodes, weights.w
    result = np.empty((len(indices), c.shape[1]), c.dtype)
    for part in chunks(len(indices), c.size):
        i = indices[part]
        gaps = nodes[i, None] - nodes
        # The term for j = i is zero, so any non-zero gap will do.
        gaps[np.arange(len(i)), i] = 1
        factors = (w / gaps)[..., None]
        result[part] = ((c - c[i, None]) * factors).sum(axis=1) / w[i, None]
    return ldexp(result, -weights.shift) if weights.shift else result
