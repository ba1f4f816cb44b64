"""Values of series in the working precision."""

import numpy as np

from .._numbers.arrays import binary_exponent, chunks, filled_like, frexp, ldexp
from .._numbers.fields import Array, Scalar, expand_sympy
from .dispatch import kernel

# Sums of coefficients above this could overflow, so they are scaled down.
_LARGE = 1e200

# The second barycentric form errs by the Lebesgue function times the result. The first
# does not, but costs twice as much. Well-spread nodes stay below this value.
_SECOND_FORM = 32

# A term of the barycentric sums is this large only within rounding of a node.
_ON_A_NODE = 1e300


@kernel(0, 5, quiet=True)
def _clenshaw(
    c: Array,
    table: Array,
    anchor: Scalar,
    ratio: Scalar,
    image: Scalar,
    x: Array,
    out: Array,
) -> None:
    n, is_identity = len(c) - 1, ratio == 1 and anchor == image
    for part in chunks(len(x), 4 * out.shape[1]):
        t = x[part] if is_identity else (x[part] - anchor) / ratio + image
        last = older = np.full_like(out[part], c[n])
        for j in range(n - 1, -1, -1):
            alpha, beta, _ = table[j]
            new = (t - beta if beta else t) * last
            new /= alpha
            new += c[j]
            if j + 1 < n and table[j + 1, 2]:
                new -= older * (table[j + 1, 2] / table[j + 1, 0])
            last, older = expand_sympy(new), last
        out[part] = last


def clenshaw(c: Array, table: Array, affine: tuple[Scalar, ...], x: Array) -> Array:
    """sum_j c_j phi_j(t), by Clenshaw's recurrence (Clenshaw 1955).

    `affine` has the anchor, the ratio and the image: t = (x - anchor) / ratio + image.
    """
    anchor, ratio, image = affine
    return _clenshaw.run(len(x), c, table, anchor, ratio, image, x)


@kernel()
def _graded_functions(table: Array, t: Array, out: Array) -> None:
    out[0] = filled_like(t, len(t), 1)
    for j, (alpha, beta, gamma) in enumerate(table[: len(out) - 1].tolist()):
        out[j + 1] = (t - beta) / alpha * out[j]
        if j and gamma:
            out[j + 1] -= out[j - 1] * (gamma / alpha)


def graded_functions(table: Array, t: Array, degree: int) -> Array:
    """phi_j(t) up to a degree, with a row for each j, by the recurrence."""
    return _graded_functions.run((degree + 1, len(t)), table, t)


@kernel(0, 2, quiet=True)
def _bernstein(c: Array, ends: Array, x: Array, out: Array) -> None:
    n, width = len(c) - 1, ends[1] - ends[0]
    t, rest = (x - ends[0]) / width, (ends[1] - x) / width
    if out.dtype == object:
        out[:] = _bernstein_without_division(c, t, rest)
        return
    mirrored = t.real > 0.5
    t, rest = np.where(mirrored, rest, t), np.where(mirrored, t, rest)
    # The sums grow by less than 2**200 between the times that they are shrunk.
    level = 2.0**-200 if (np.abs(c) > _LARGE).any() else 1.0
    s = t / rest
    size = np.abs(s)
    value, total, unit = out[:0].sum() * size, 0 * size, np.full_like(size, level)
    for j in range(n, -1, -1):
        ratio = size.dtype.type(n - j) / (j + 1)
        value = value * (s * ratio) + unit * np.where(mirrored, c[n - j], c[j])
        total = total * (size * ratio) + unit
        if j % 8 == 0 and j > 0:
            shrink = level / total
            value, total, unit = value * shrink, total * shrink, unit * shrink
    outside = (t.real < 0) | (t.imag != 0)
    out[:] = value / total * np.where(outside, rest * (1 + size), 1) ** n


def _bernstein_without_division(c: Array, t: Array, rest: Array) -> Array:
    n = len(c) - 1
    power, total = np.ones_like(t), np.ones_like(t) * c[0]
    for j in range(1, n + 1):
        power = power * t * (n - j + 1) / j
        total = expand_sympy(total * rest + power * c[j])
    return total


def bernstein(c: Array, ends: Array, x: Array) -> Array:
    """sum_j c_j b_{j,n}(t), where t runs from 0 to 1 between the ends.

    This is Horner's rule in t / (1 - t), from the nearer end, in O(n) a point
    (Schumaker and Volk 1986). It is divided by the same sum for coefficients of one.
    Shrinking both sums now and then keeps them in range at any degree.
    """
    return _bernstein.run(len(x), c, ends, x)


@kernel(0)
def _subdivide(c: Array, t: Array, out: Array) -> None:
    for k in range(len(c)):
        out[0, k], out[1, -1 - k] = c[0], c[-1]
        c = expand_sympy(c[:-1] * (1 - t) + c[1:] * t)


def subdivide(c: Array, t: Array) -> Array:
    """Bernstein coefficients on [0, t] and on [t, 1], by de Casteljau's algorithm.

    `t` is an array of one.
    """
    return _subdivide.run((2, len(c)), c, t)


def nearest_nodes(nodes: Array, x: Array) -> Array:
    order = np.argsort(nodes)
    ordered = nodes[order]
    right = np.minimum(np.searchsorted(ordered, x.real), len(nodes) - 1)
    left = np.maximum(right - 1, 0)
    closer = np.abs(x - ordered[left]) < np.abs(x - ordered[right])
    return order[np.where(closer, left, right)]


def choose_forms(total: Array, sizes: Array, x: Array) -> tuple[Array, Array]:
    """Which points are on a node, and which of the others need the first form.

    `total` and `sizes` are the sums of the w_j / (x - node_j), and of their sizes.
    """
    finite = np.isfinite(x)
    on_node = finite & ~(sizes < _ON_A_NODE)
    return on_node, finite & ~on_node & ~(sizes / _SECOND_FORM <= np.abs(total))


def first_form(nodes: Array, sums: Array, x: Array, exponent: Array | int) -> Array:
    """Sums at a vector of x, times the node polynomial and a power of two."""
    mantissas, exponents = node_product(nodes, x)
    return ldexp(sums * mantissas, exponents + exponent)


@kernel(0, 5, quiet=True)
def _barycentric(
    c: Array, nodes: Array, w: Array, shift: int, exponent: int, x: Array, out: Array
) -> None:
    c = np.broadcast_to(c, (len(c), out.shape[1]))
    level = binary_exponent(c)
    # Subtracting the least value makes a constant exact, and at worst doubles one.
    least = np.take_along_axis(c, np.abs(c).argmin(axis=0, keepdims=True), 0)[0]
    rest = ldexp(c, -level) - ldexp(least, -level)
    for part in chunks(len(x), c.size):
        points, values = ldexp(x[part], -shift), out[part]
        terms = w / (points[..., None] - nodes)
        # BLAS would round a value differently with the number of points.
        sums, total = (terms * rest.T).sum(axis=-1), terms.sum(axis=-1)
        values[:] = ldexp(sums / total, level) + least
        forms = choose_forms(total, np.abs(terms).sum(axis=-1), points)
        points, on_node, first = np.broadcast_arrays(points, *forms, values)[:3]
        values[~np.isfinite(points)] = np.nan
        if on_node.any():
            at = nearest_nodes(nodes, points[on_node])
            values[on_node] = c[at, on_node.nonzero()[1]]
        if first.any():
            at = first.nonzero()[1]
            scaled = first_form(nodes, sums[first], points[first], exponent + level[at])
            values[first] = scaled + least[at]


def barycentric(
    c: Array, nodes: Array, w: Array, shift: int, exponent: int, x: Array
) -> Array:
    """The interpolant of floats, by the barycentric form that suits each point.

    See Berrut and Trefethen (2004), and Higham (2004). So that nothing leaves the
    range, the nodes are given over 2**shift, and their weights over 2**exponent.
    """
    return _barycentric.run(len(x), c, nodes, w, shift, exponent, x)


@kernel(quiet=True)
def _node_product(nodes: Array, x: Array, out: Array) -> None:
    out[0], out[1] = 0.5, 1
    # A product of 512 mantissas cannot underflow.
    for start in range(0, len(nodes), 512):
        block = nodes[start : start + 512]
        for part in chunks(len(x), len(block)):
            gaps = x[part, None] - block
            gaps[gaps == 0] = 1
            mantissas, exponents = frexp(gaps)
            out[0, part], carry = frexp(out[0, part] * mantissas.prod(axis=1))
            out[1, part] += exponents.sum(axis=1) + carry


def node_product(nodes: Array, x: Array) -> tuple[Array, Array]:
    """Mantissa and exponent of the product of the non-zero x - node_j, for a vector."""
    mantissas, exponents = _node_product.run((2, len(x)), nodes, x)
    return mantissas, exponents.real.astype(np.int64)


@kernel(0, quiet=True)
def _weighted_sum(c: Array, weights: Array, out: Array) -> None:
    out[0], out[1] = weights @ c, np.abs(weights) @ np.abs(c)


def weighted_sum(c: Array, weights: Array) -> Array:
    """Two rows: the sum of the c_j weights_j, and that of their sizes."""
    return _weighted_sum.run(2, c, weights)


@kernel(0)
def _lift_values(c: Array, matrix: Array, nearest: Array, out: Array) -> None:
    for k in chunks(len(out), c.size):
        base = c[nearest[k].astype(np.intp)]
        out[k] = base + np.einsum("jk,jke->ke", matrix[:, k], c[:, None] - base)


def lift_values(c: Array, matrix: Array, nearest: Array) -> Array:
    """The sums of the c_j matrix[j, k], for columns that sum to 1.

    Each sum is of the differences from the value at the `nearest` node. So constants
    stay exact, and so do the values at shared nodes.
    """
    return _lift_values.run(len(nearest), c, matrix, nearest)
