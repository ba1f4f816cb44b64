"""Between Legendre's and Chebyshev's coefficients in O(n), by the multipole method.

Both matrices are upper triangular, and zero where j - i is odd. Up to scalings of their
rows and columns they are T((j - i) / 2) H((j + i) / 2), which is smooth away from the
diagonal. So between boxes of indices that are not neighbours it is interpolated, in
boxes that double in size (Alpert and Rokhlin 1991, "A fast algorithm for the evaluation
of Legendre expansions"). Each entry keeps its relative accuracy.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..._cache import cached
from ..._numbers.fields import Array
from ..._numbers.gamma import gamma_ratio
from ..chebyshev import first_kind_points, from_first_kind, multiply

#: From the half differences and the half sums of the indices to T and H
Factors = Callable[[Array, Array], tuple[Array, Array]]

# One box away, interpolation gains a factor of 3 + sqrt(8) with each of these points.
_NODES = first_kind_points(20)

# The smallest boxes have between half this many indices and this many.
_LEAF = 128


def _to_chebyshev(d: Array, s: Array) -> tuple[Array, Array]:
    return gamma_ratio(d), gamma_ratio(s)


def _to_legendre(d: Array, s: Array) -> tuple[Array, Array]:
    # At s = 0 the column is scaled by 0, and the constant is added afterwards.
    hankel = 1 / np.maximum(s * (2 * s + 1) * gamma_ratio(s), 1)
    return gamma_ratio(d) / (1 - 2 * d), hankel


def to_chebyshev(c: Array) -> Array:
    """From Legendre's coefficients."""
    result = _apply(_to_chebyshev, c) * (2 / np.pi)
    result[0] /= 2
    return result


def to_legendre(c: Array) -> Array:
    """From Chebyshev's coefficients."""
    j = np.arange(len(c))[:, None]
    result = _apply(_to_legendre, c * j) * (j + 0.5)
    result[0] += c[0]
    return result


def _lagrange_functions(t: Array) -> Array:
    """Those of the nodes, with a row for each point of [-1, 1]."""
    return chebvander(t, len(_NODES) - 1) @ from_first_kind(np.eye(len(_NODES)))


_HALVES = _lagrange_functions(np.append(_NODES - 1, _NODES + 1) / 2)


@cached
def _between_boxes(factors: Factors, width: int, count: int) -> tuple[Array, Array]:
    """The matrix at the nodes of box b and of b + 2, and for even b of b + 3 too."""
    x = (_NODES + 1) * (width / 2) - 0.5
    found = []
    for gap, boxes in (2, np.arange(count - 2)), (3, np.arange(0, count - 3, 2)):
        middles = (boxes[:, None, None] + gap / 2) * width
        toeplitz, hankel = factors(
            (x[:, None] - x + gap * width) / 2, (x[:, None] + x) / 2 + middles
        )
        found.append(np.multiply(hankel, toeplitz, out=hankel))
    return found[0], found[1]


def _apply(factors: Factors, c: Array) -> Array:
    if c.dtype.kind == "c":
        return _apply(factors, c.real) + 1j * _apply(factors, c.imag)
    levels = ((len(c) - 1) // _LEAF).bit_length()
    width = 2 * -(-len(c) // 2 ** (levels + 1))
    size = width << levels
    x = np.zeros((c.shape[1], size + 2 * width))
    x[:, : len(c)] = c.T
    result = _near(factors, x, width, size)
    if levels > 1:
        result += _far(factors, x[:, :size], width)
    return result[:, : len(c)].T


@cached
def _near_factors(factors: Factors, width: int, size: int) -> tuple[Array, Array]:
    return factors(np.arange(float(width)), np.arange(float(size + width)))


def _near(factors: Factors, x: Array, width: int, size: int) -> Array:
    """From each box itself and the next one, a diagonal at a time."""
    toeplitz, hankel = _near_factors(factors, width, size)
    total, terms = np.zeros((2, len(x), size))
    for d in reversed(range(width)):
        np.multiply(hankel[d : d + size], x[:, 2 * d : 2 * d + size], out=terms)
        terms.reshape(-1, width)[:, 2 * (width - d) :] = 0
        terms *= toeplitz[d]
        total += terms
    return total


def _far(factors: Factors, x: Array, width: int) -> Array:
    """From all the other boxes. The axes are box, entry with parity, and node."""
    count, size = x.shape
    leaf = _lagrange_functions((2 * np.arange(width) + 1) / width - 1)
    # Each parity has a set of moments of its own.
    parities = np.eye(2)[np.arange(width) % 2]
    spread = (parities[:, :, None] * leaf[:, None]).reshape(width, -1)
    moments = (x.reshape(count, -1, width) @ spread).swapaxes(0, 1)
    fields = _interact(factors, moments.reshape(size // width, 2 * count, -1), width)
    by_entry = fields.reshape(-1, count, 2 * len(_NODES)).swapaxes(0, 1)
    return (by_entry @ spread.T).reshape(count, size)


def _interact(factors: Factors, moments: Array, width: int) -> Array:
    """The values at each box's nodes, from the boxes beyond its neighbour."""
    count, nodes = len(moments), len(_NODES)
    second, third = _between_boxes(factors, width, count)
    fields = np.zeros_like(moments)
    fields[:-2] = moments[2:] @ second
    fields[:-3:2] += moments[3::2] @ third
    if count > 4:
        pairs = np.concatenate([moments[::2], moments[1::2]], axis=2)
        parents = _interact(factors, pairs @ _HALVES, 2 * width) @ _HALVES.T
        fields[::2] += parents[..., :nodes]
        fields[1::2] += parents[..., nodes:]
    return fields


def legendre_product(xi: Array, psi: Array) -> Array:
    return to_legendre(multiply(to_chebyshev(xi), to_chebyshev(psi)))


def chelyshkov_product(xi: Array, psi: Array) -> Array:
    product = legendre_product(*map(_chelyshkov_to_legendre, (xi, psi)))
    return _legendre_to_chelyshkov(product)


def _chelyshkov_to_legendre(c: Array) -> Array:
    """In 1 - 2 t, coefficient k is (2k + 1) times the sum of c_j / (j + 1), j >= k."""
    j = np.arange(len(c))[:, None]
    return (c / (j + 1))[::-1].cumsum(axis=0)[::-1] * (2 * j + 1)


def _legendre_to_chelyshkov(c: Array) -> Array:
    j = np.arange(len(c))[:, None]
    return -np.diff(c / (2 * j + 1), axis=0, append=0) * (j + 1)
