"""Kernels that evaluate series in the working precision.

There is one method for each kind of basis: Clenshaw's recurrence for degree-graded
bases, a scaled Horner rule for Bernstein, and the barycentric formulas for Lagrange.
`nested` has the slower evaluation in double-double.
"""

import numpy as np

from .._numbers.arrays import binary_exponent, chunks, filled_like, frexp, ldexp
from .._numbers.fields import Array, Scalar, expand_sympy
from .dispatch import kernel

# Bernstein sums of coefficients larger than this could overflow, so they are scaled.
_MAX_UNSCALED_COEF = 1e200

# The error of the second barycentric form grows with the Lebesgue function. Where that
# function exceeds this value the first form is used, which avoids the growth but costs
# twice as much. Chebyshev points never reach this value on the domain.
_MAX_LEBESGUE_FOR_SECOND_FORM = 32

# The terms w_j / (x - node_j) are this large only if x is within rounding of a node.
_MIN_SIZE_ON_NODE = 1e300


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
        # b1 and b2 are Clenshaw's partial sums b_{j+1} and b_{j+2}.
        b1 = b2 = np.full_like(out[part], c[n])
        for j in range(n - 1, -1, -1):
            alpha, beta, _ = table[j]
            new = (t - beta if beta else t) * b1
            new /= alpha
            new += c[j]
            if j + 1 < n and table[j + 1, 2]:
                new -= b2 * (table[j + 1, 2] / table[j + 1, 0])
            b1, b2 = expand_sympy(new), b1
        out[part] = b1


def clenshaw(c: Array, table: Array, affine: tuple[Scalar, ...], x: Array) -> Array:
    """Evaluate sum_j c_j phi_j(t) at the points `x`, by Clenshaw's recurrence.

    Row j of `table` is (alpha_j, beta_j, gamma_j), which define the basis by phi_0 = 1
    and

        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.

    `affine` is (anchor, ratio, image), which gives t = (x - anchor) / ratio + image.
    `c` has shape (degree + 1, components), `x` has shape (points, 1 or components), and
    the result has shape (points, components). Overflow is not reported.

    See C. W. Clenshaw, "A note on the summation of Chebyshev series", Math. Tables Aids
    Comput. 9, 1955.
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
    """Evaluate the basis functions phi_0, ..., phi_degree at the vector of points `t`.

    Row j of `table` is (alpha_j, beta_j, gamma_j), which define the basis by phi_0 = 1
    and

        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.

    The result has shape (degree + 1, len(t)), so it is the transpose of the Vandermonde
    matrix.
    """
    return _graded_functions.run((degree + 1, len(t)), table, t)


@kernel(0, 2, quiet=True)
def _bernstein(c: Array, ends: Array, x: Array, out: Array) -> None:
    n, width = len(c) - 1, ends[1] - ends[0]
    t, one_minus_t = (x - ends[0]) / width, (ends[1] - x) / width
    if out.dtype == object:
        out[:] = _bernstein_without_division(c, t, one_minus_t)
        return
    # Work from the nearer end of the interval, so that |s| <= 1.
    mirrored = t.real > 0.5
    mirrored_t = np.where(mirrored, one_minus_t, t)
    t, one_minus_t = mirrored_t, np.where(mirrored, t, one_minus_t)
    s = t / one_minus_t
    abs_s = np.abs(s)
    # The sums grow by less than 2**200 between two rescalings.
    scale = 2.0**-200 if (np.abs(c) > _MAX_UNSCALED_COEF).any() else 1.0
    # `value` accumulates sum_j c_j C(n, j) s**j, and `total` accumulates
    # sum_j C(n, j) |s|**j = (1 + |s|)**n. Both carry the scale factor `unit`.
    zero = out[:0].sum()  # This has the dtype of the result.
    value, total, unit = zero * abs_s, 0 * abs_s, np.full_like(abs_s, scale)
    for j in range(n, -1, -1):
        ratio = abs_s.dtype.type(n - j) / (j + 1)  # This is C(n, j + 1) / C(n, j).
        value = value * (s * ratio) + unit * np.where(mirrored, c[n - j], c[j])
        total = total * (abs_s * ratio) + unit
        if j % 8 == 0 and j > 0:
            shrink = scale / total
            value, total, unit = value * shrink, total * shrink, unit * shrink
    # The remaining factor is ((1 - t) (1 + |s|))**n, which is 1 inside the interval.
    outside = (t.real < 0) | (t.imag != 0)
    out[:] = value / total * np.where(outside, one_minus_t * (1 + abs_s), 1) ** n


def _bernstein_without_division(c: Array, t: Array, one_minus_t: Array) -> Array:
    """Evaluate the Bernstein series `c` at `t` by Horner's rule in 1 - t.

    The series is on [0, 1], with ``c[j]`` as coefficient j, and the result has the
    shape of `t` broadcast with ``c[0]``. This version is for object arrays. It never
    divides by or compares the points, so they may be symbols or ball-arithmetic values.
    """
    n = len(c) - 1
    power, total = np.ones_like(t), np.ones_like(t) * c[0]
    for j in range(1, n + 1):
        power = power * t * (n - j + 1) / j
        total = expand_sympy(total * one_minus_t + power * c[j])
    return total


def bernstein(c: Array, ends: Array, x: Array) -> Array:
    """Evaluate the Bernstein series sum_j c_j C(n, j) t**j (1 - t)**(n - j) at `x`.

    Here t = (x - ends[0]) / (ends[1] - ends[0]). `c` has shape (n + 1, components), `x`
    has shape (points, 1 or components), and the result has shape (points, components).
    The work takes O(n) time per point.

    For floats, the method is Horner's rule in t / (1 - t), from the nearer end of the
    interval (Schumaker and Volk, 1986). The sum is divided by the same sum with all
    coefficients 1. Rescaling both sums periodically prevents overflow at any degree.
    Overflow of the result itself is not reported. Object arrays use Horner's rule in
    1 - t.
    """
    return _bernstein.run(len(x), c, ends, x)


@kernel(0)
def _subdivide(c: Array, t: Array, out: Array) -> None:
    for k in range(len(c)):
        out[0, k], out[1, -1 - k] = c[0], c[-1]
        c = expand_sympy(c[:-1] * (1 - t) + c[1:] * t)


def subdivide(c: Array, t: Array) -> Array:
    """Split a Bernstein series on [0, 1] at a point, by de Casteljau's algorithm.

    `c` has shape (n + 1, components), and `t` is the point, as an array of shape (1,).
    The result has shape (2, n + 1, components). It holds the Bernstein coefficients of
    the same polynomial on [0, t] and on [t, 1].
    """
    return _subdivide.run((2, len(c)), c, t)


def nearest_nodes(nodes: Array, x: Array) -> Array:
    """Return, for each point in `x`, the index of the nearest of the real `nodes`."""
    order = np.argsort(nodes)
    ordered = nodes[order]
    right = np.minimum(np.searchsorted(ordered, x.real), len(nodes) - 1)
    left = np.maximum(right - 1, 0)
    left_is_closer = np.abs(x - ordered[left]) < np.abs(x - ordered[right])
    return order[np.where(left_is_closer, left, right)]


def choose_forms(total: Array, sizes: Array, x: Array) -> tuple[Array, Array]:
    """Return the masks (on_node, use_first_form) for barycentric evaluation at `x`.

    `total` is sum_j w_j / (x - node_j), and `sizes` is the sum of the absolute values
    of those terms, so ``sizes / abs(total)`` is the Lebesgue function. `on_node` marks
    points that coincide with a node. `use_first_form` marks the other points at which
    the Lebesgue function is too large for the second barycentric form. Both are false
    where `x` is not finite.
    """
    finite = np.isfinite(x)
    # The comparisons are negated so that a NaN counts as too large.
    on_node = finite & ~(sizes < _MIN_SIZE_ON_NODE)
    large_lebesgue = ~(sizes / _MAX_LEBESGUE_FOR_SECOND_FORM <= np.abs(total))
    return on_node, finite & ~on_node & large_lebesgue


def first_form(nodes: Array, sums: Array, x: Array, exponent: Array | int) -> Array:
    """Return ``sums * prod_j (x - nodes[j]) * 2**exponent`` for a vector of points `x`.

    With sums = sum_j w_j c_j / (x - nodes[j]), this is the first barycentric form. No
    point may be a node. The last axis of `sums` runs over the points. The product is
    formed with a separate exponent, so it does not overflow or underflow on its own.
    """
    mantissas, exponents = node_product(nodes, x)
    return ldexp(sums * mantissas, exponents + exponent)


@kernel(0, 5, quiet=True)
def _barycentric(
    c: Array, nodes: Array, w: Array, shift: int, exponent: int, x: Array, out: Array
) -> None:
    c = np.broadcast_to(c, (len(c), out.shape[1]))
    c_exponent = binary_exponent(c)
    # Interpolate the differences from the value of least magnitude. That makes a
    # constant polynomial exact, and at worst doubles the magnitude of a value.
    smallest_at = np.abs(c).argmin(axis=0, keepdims=True)
    offset = np.take_along_axis(c, smallest_at, 0)[0]
    differences = ldexp(c, -c_exponent) - ldexp(offset, -c_exponent)
    for part in chunks(len(x), c.size):
        points, values = ldexp(x[part], -shift), out[part]
        terms = w / (points[..., None] - nodes)
        # A matrix product is avoided, because the rounding of BLAS at one point would
        # depend on the number of points.
        sums, total = (terms * differences.T).sum(axis=-1), terms.sum(axis=-1)
        # Use the second form everywhere, and then replace it where it is unsuitable.
        values[:] = ldexp(sums / total, c_exponent) + offset
        masks = choose_forms(total, np.abs(terms).sum(axis=-1), points)
        points, on_node, use_first = np.broadcast_arrays(points, *masks, values)[:3]
        values[~np.isfinite(points)] = np.nan
        if on_node.any():
            rows, columns = nearest_nodes(nodes, points[on_node]), on_node.nonzero()[1]
            values[on_node] = c[rows, columns]
        if use_first.any():
            columns = use_first.nonzero()[1]
            exponents = exponent + c_exponent[columns]
            first = first_form(nodes, sums[use_first], points[use_first], exponents)
            values[use_first] = first + offset[columns]


def barycentric(
    c: Array, nodes: Array, w: Array, shift: int, exponent: int, x: Array
) -> Array:
    """Evaluate at `x` the polynomial that has the floating-point values `c` at nodes.

    Most points use the second barycentric form, which is sum_j w_j c_j / (x - node_j)
    divided by sum_j w_j / (x - node_j). Points where the Lebesgue function is large use
    the first form, and a point on a node gets that node's value.

    Parameters
    ----------
    c : ndarray, shape (n, components)
        The values at the nodes.
    nodes : ndarray, shape (n,)
        The nodes, divided by ``2**shift`` to prevent overflow and underflow.
    w : ndarray, shape (n,)
        The barycentric weights of these scaled nodes, divided by ``2**exponent``.
    shift, exponent : int
        The exponents of those two scale factors.
    x : ndarray, shape (points, 1 or components)
        The points, not scaled.

    Returns
    -------
    ndarray, shape (points, components)
        The values, which are NaN where `x` is not finite. Overflow is not reported.

    References
    ----------
    J.-P. Berrut and L. N. Trefethen, "Barycentric Lagrange interpolation", SIAM Review
    46, 2004.

    N. J. Higham, "The numerical stability of barycentric Lagrange interpolation", IMA
    J. Numer. Anal. 24, 2004.
    """
    return _barycentric.run(len(x), c, nodes, w, shift, exponent, x)


@kernel(quiet=True)
def _node_product(nodes: Array, x: Array, out: Array) -> None:
    out[0], out[1] = 0.5, 1  # The empty product is 0.5 * 2**1.
    # Each mantissa is at least 0.5, so a product of 512 of them cannot underflow.
    for start in range(0, len(nodes), 512):
        block = nodes[start : start + 512]
        for part in chunks(len(x), len(block)):
            gaps = x[part, None] - block
            gaps[gaps == 0] = 1
            mantissas, exponents = frexp(gaps)
            out[0, part], carry = frexp(out[0, part] * mantissas.prod(axis=1))
            out[1, part] += exponents.sum(axis=1) + carry


def node_product(nodes: Array, x: Array) -> tuple[Array, Array]:
    """Return prod_j (x - nodes[j]) at each point of `x`, as (mantissas, exponents).

    The product equals ``mantissas * 2**exponents``, a form that cannot overflow.
    Factors that are exactly zero are left out, so ``node_product(nodes, nodes)`` gives
    the reciprocals of the barycentric weights. `x` and both results are vectors of the
    same length.
    """
    mantissas, exponents = _node_product.run((2, len(x)), nodes, x)
    return mantissas, exponents.real.astype(np.int64)


@kernel(0, quiet=True)
def _weighted_sum(c: Array, weights: Array, out: Array) -> None:
    out[0], out[1] = weights @ c, np.abs(weights) @ np.abs(c)


def weighted_sum(c: Array, weights: Array) -> Array:
    """Return sum_j weights[j] c[j] and sum_j |weights[j] c[j]|, as two rows.

    `c` has shape (n, components), `weights` has shape (n,), and the result has shape
    (2, components). Overflow is not reported.
    """
    return _weighted_sum.run(2, c, weights)


@kernel(0)
def _lift_values(c: Array, matrix: Array, nearest: Array, out: Array) -> None:
    for k in chunks(len(out), c.size):
        base = c[nearest[k].astype(np.intp)]
        out[k] = base + np.einsum("jk,jke->ke", matrix[:, k], c[:, None] - base)


def lift_values(c: Array, matrix: Array, nearest: Array) -> Array:
    """Return ``matrix.T @ c``: the values at new nodes of a Lagrange interpolant.

    `c` has shape (n, components), and holds the values at the old nodes. Entry (j, k)
    of the (n, m) `matrix` is Lagrange function j at new node k, so its columns sum to
    1. ``nearest[k]`` is the index, as a float, of the largest entry of column k in
    absolute value. That is normally the nearest old node. The result has shape
    (m, components).

    Row k is computed as base + sum_j matrix[j, k] (c[j] - base), where base is
    ``c[nearest[k]]``. This keeps constants exact, and also the values at nodes that the
    two sets share.
    """
    return _lift_values.run(len(nearest), c, matrix, nearest)
