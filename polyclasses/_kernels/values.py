"""Values of series in the working precision. None of these loops warns."""

from functools import partial
from typing import Any

import numpy as np

from .._numbers.arrays import along, chunks, frexp
from .._numbers.fields import FLOAT64, Array, tidy
from . import dispatch
from .dispatch import Kernel, kernel

# Sums of coefficients above this could overflow, so they are scaled down.
_LARGE = 1e200


def _at_points(loop: Kernel, c: Array, data: Array, x: Any) -> Array:
    """`x` is one float, a vector for all the entries of c, or a column for each."""
    if type(x) is float:
        out = dispatch.compiled and loop.twin(c, data, x, 1)
        if out is not None:
            return out
        x = np.array([x])
    elif (
        dispatch.compiled
        and c.size == len(c)
        and c.dtype is data.dtype is x.dtype is FLOAT64
    ):
        out = np.empty((len(x), 1) if c.ndim > 1 else len(x))
        loop.twin(c, data, x, out)
        return out
    out = loop.empty(len(x), c, data, x)
    loop.fill(out, c, data, x)
    return out


def _beside(x: Array, c: Array) -> Array:
    return along(x, c) if x.ndim == 1 else x


@kernel({0: 1, 2: 1}, linear=(0,))
def _clenshaw(c: Array, table: Array, x: Array, out: Array) -> None:
    """sum_j c_j phi_j(x), by Clenshaw's recurrence (Clenshaw 1955)."""
    n = len(c) - 1
    for part in chunks(len(x), 4 * c[:1].size):
        points = _beside(x[part], c)
        last = older = np.full_like(out[part], c[n:])
        for j in range(n - 1, -1, -1):
            alpha, beta, _ = table[j]
            new = (points - beta if beta else points) * last
            new /= alpha
            new += c[j : j + 1]
            if j + 1 < n and table[j + 1, 2]:
                new -= older * (table[j + 1, 2] / table[j + 1, 0])
            last, older = tidy(new), last
        out[part] = last


clenshaw = partial(_at_points, _clenshaw)


@kernel({0: 1, 2: 1}, linear=(0,))
def _bernstein(c: Array, ends: Array, x: Array, out: Array) -> None:
    """sum_j c_j b_{j,n}(t), where t runs from 0 to 1 between the ends.

    This is Horner's rule in t / (1 - t), from the nearer end, in O(n) a point
    (Schumaker and Volk 1986). It is divided by the same sum for coefficients of one.
    Shrinking both sums now and then keeps them in range at any degree. They grow by
    less than 2**200 in between, which `level` leaves room for.
    """
    n, x, width = len(c) - 1, _beside(x, c), ends[1] - ends[0]
    t, rest = (x - ends[0]) / width, (ends[1] - x) / width
    if out.dtype == object:
        out[:] = _bernstein_without_division(c, t, rest)
        return
    mirrored = t.real > 0.5
    t, rest = np.where(mirrored, rest, t), np.where(mirrored, t, rest)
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
    power, total = np.ones_like(t), np.ones_like(t) * c[:1]
    for j in range(1, n + 1):
        power = power * t * (n - j + 1) / j
        total = tidy(total * rest + power * c[j : j + 1])
    return total


bernstein = partial(_at_points, _bernstein)


@kernel({0: 1, 3: 1}, linear=(0,))
def _barycentric(c: Array, nodes: Array, weights: Array, x: Array, out: Array) -> None:
    """The sums of c_j q_j, of q_j and of |q_j|, with q_j = w_j / (x - node_j)."""
    for part in chunks(len(x), c.size):
        terms = weights / (_beside(x[part], c)[..., None] - nodes)
        # BLAS would round a value differently with the number of points.
        out[0, part] = (terms * c.T).sum(axis=-1)
        out[1, part] = terms.sum(axis=-1)
        out[2, part] = np.abs(terms).sum(axis=-1)


def barycentric(c: Array, nodes: Array, weights: Array, x: Array) -> list[Array]:
    """An infinite sum is how the caller finds a point on a node."""
    out = _barycentric.empty((3, len(x)), c, nodes, weights, x)
    _barycentric.fill(out, c, nodes, weights, x)
    # The last two sums do not depend on c, so their real parts are right either way.
    return [out[0], out[1] if x.dtype.kind == "c" else out[1].real, out[2].real]


@kernel()
def _node_product(nodes: Array, x: Array, out: Array) -> None:
    """Mantissa and exponent of the product of the non-zero x - node_j."""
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
    out = np.empty((2, len(x)), x.dtype)
    _node_product.fill(out, nodes, x)
    return out[0], out[1].real.astype(np.int64)


def weighted_sum(c: Array, weights: Array) -> Any:
    """The sum of the c_j weights_j, and that of their sizes."""
    single = dispatch.compiled and c.size == len(c)
    out = dispatch.compiled.weighted_sum(c, weights, 2) if single else None
    if out is not None:
        return out.tolist() if c.ndim == 1 else (out[:1], out[1:])
    with np.errstate(all="ignore"):
        return weights @ c, np.abs(weights) @ np.abs(c)


@kernel({0: 1}, linear=(0,))
def _lift_values(c: Array, matrix: Array, nearest: Array, out: Array) -> None:
    """c @ matrix, for columns that sum to 1.

    Each sum is of the differences from the value at the nearest node. So constants
    stay exact, and so do the values at shared nodes.
    """
    for k in chunks(len(out), c.size):
        base = c[nearest[k].astype(np.intp)]
        out[k] = base + np.einsum("jk,jk...->k...", matrix[:, k], c[:, None] - base)


def lift_values(c: Array, matrix: Array, nearest: Array) -> Array:
    return _lift_values(len(nearest), c, matrix, nearest)
