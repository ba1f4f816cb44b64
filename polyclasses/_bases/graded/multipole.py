"""Conversion between Legendre and Chebyshev series by the fast multipole method.

Both conversion matrices are upper triangular, and their entry (i, j) is zero if j - i
is odd. Apart from a scaling of the rows and columns, the other entries are
T((j - i) / 2) H((j + i) / 2): a Toeplitz factor times a Hankel factor. That is a smooth
function of i and j away from the diagonal.

The indices are therefore divided into boxes. Entries within a box or between
neighbouring boxes (the near field) are applied directly. The others (the far field) are
interpolated, in boxes that double in size with the distance. This takes O(n) time, and
each entry keeps its relative accuracy (Alpert and Rokhlin 1991, "A fast algorithm for
the evaluation of Legendre expansions").
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..._cache import cached
from ..._numbers.fields import Array
from ..._numbers.gamma import gamma_ratio
from ..chebyshev import first_kind_points, from_first_kind, multiply

#: A function from the half differences and half sums of the indices to T and H
Factors = Callable[[Array, Array], tuple[Array, Array]]

# The interpolation nodes of a box. At a distance of one box, each node reduces the
# error by a factor of 3 + sqrt(8).
_NODES = first_kind_points(20)

# The smallest boxes have between half this many indices and this many.
_MAX_LEAF_WIDTH = 128


def _factors_to_chebyshev(d: Array, s: Array) -> tuple[Array, Array]:
    """Return the Toeplitz and Hankel factors of the Legendre-to-Chebyshev matrix.

    For entry (i, j) with j - i even, `d` is (j - i) / 2 and `s` is (j + i) / 2. The
    result is (T(d), H(s)), and the entry is (2 / pi) T(d) H(s), or half of that in row
    0.
    """
    return gamma_ratio(d), gamma_ratio(s)


def _factors_to_legendre(d: Array, s: Array) -> tuple[Array, Array]:
    """Return the Toeplitz and Hankel factors of the Chebyshev-to-Legendre matrix.

    For entry (i, j) with j - i even, `d` is (j - i) / 2 and `s` is (j + i) / 2. The
    result is (T(d), H(s)), and the entry is (i + 1/2) j T(d) H(s), except that entry
    (0, 0) is 1.
    """
    # At s = 0 the column is scaled by 0, and the constant is added afterwards.
    hankel = 1 / np.maximum(s * (2 * s + 1) * gamma_ratio(s), 1)
    return gamma_ratio(d) / (1 - 2 * d), hankel


def to_chebyshev(c: Array) -> Array:
    """Convert each column of Legendre coefficients to Chebyshev coefficients."""
    result = _apply(_factors_to_chebyshev, c) * (2 / np.pi)
    result[0] /= 2
    return result


def to_legendre(c: Array) -> Array:
    """Convert each column of Chebyshev coefficients to Legendre coefficients."""
    j = np.arange(len(c))[:, None]
    result = _apply(_factors_to_legendre, c * j) * (j + 0.5)
    result[0] += c[0]
    return result


def _lagrange_functions(t: Array) -> Array:
    """Return the matrix that interpolates from 20 Chebyshev points to the vector `t`.

    The nodes are of the first kind, on [-1, 1]. Entry (i, k) is the Lagrange basis
    function of node k, at ``t[i]``.
    """
    return chebvander(t, len(_NODES) - 1) @ from_first_kind(np.eye(len(_NODES)))


# Interpolates from the nodes of a box to the nodes of its two halves.
_PARENT_TO_CHILDREN = _lagrange_functions(np.append(_NODES - 1, _NODES + 1) / 2)


@cached
def _far_field_blocks(factors: Factors, width: int, count: int) -> tuple[Array, Array]:
    """Return samples of a conversion matrix between boxes that are two or three apart.

    ``factors((j - i) / 2, (j + i) / 2)`` gives two factors whose product is entry (i,
    j). The indices form `count` boxes of `width` each, and are sampled at the
    interpolation nodes of each box. Both results have shape (pairs, nodes, nodes), with
    j on the middle axis and i on the last. The first has a block for each pair of boxes
    (b, b + 2), and the second for each pair (b, b + 3) with b even.
    """
    x = (_NODES + 1) * (width / 2) - 0.5
    blocks = []
    for gap, boxes in (2, np.arange(count - 2)), (3, np.arange(0, count - 3, 2)):
        middles = (boxes[:, None, None] + gap / 2) * width
        toeplitz, hankel = factors(
            (x[:, None] - x + gap * width) / 2, (x[:, None] + x) / 2 + middles
        )
        blocks.append(np.multiply(hankel, toeplitz, out=hankel))
    return blocks[0], blocks[1]


def _apply(factors: Factors, c: Array) -> Array:
    """Return the product of a conversion matrix and `c`, by the fast multipole method.

    The matrix is square and upper triangular, and its entry (i, j) is zero if j - i is
    odd. The other entries are the products of the two factors that
    ``factors((j - i) / 2, (j + i) / 2)`` returns. `c` and the result have shape
    (n, components).
    """
    if c.dtype.kind == "c":
        return _apply(factors, c.real) + 1j * _apply(factors, c.imag)
    levels = ((len(c) - 1) // _MAX_LEAF_WIDTH).bit_length()
    width = 2 * -(-len(c) // 2 ** (levels + 1))
    size = width << levels
    x = np.zeros((c.shape[1], size + 2 * width))
    x[:, : len(c)] = c.T
    result = _near_field(factors, x, width, size)
    if levels > 1:
        result += _far_field(factors, x[:, :size], width)
    return result[:, : len(c)].T


@cached
def _near_factors(factors: Factors, width: int, size: int) -> tuple[Array, Array]:
    """Return the Toeplitz and Hankel factors of a conversion matrix near its diagonal.

    Entry (i, j) is T(d) H(s), where d = (j - i) / 2 and s = (j + i) / 2, and
    ``factors(d, s)`` returns (T(d), H(s)). The result is the vector of T for d = 0,
    ..., width - 1, and the vector of H for s = 0, ..., size + width - 1.
    """
    return factors(np.arange(float(width)), np.arange(float(size + width)))


def _near_field(factors: Factors, x: Array, width: int, size: int) -> Array:
    """Multiply each row of `x` by the part of a conversion matrix near its diagonal.

    The indices form boxes of `width`, and entry (i, j) counts if j is in the box of i
    or in the next one. ``factors((j - i) / 2, (j + i) / 2)`` returns two factors whose
    product is entry (i, j), for even j - i. The other entries are zero. `x` has shape
    (components, size + 2 * width) and ends with zeros. The result has shape
    (components, size), and is summed a diagonal at a time.
    """
    toeplitz, hankel = _near_factors(factors, width, size)
    total, terms = np.zeros((2, len(x), size))
    for d in reversed(range(width)):
        np.multiply(hankel[d : d + size], x[:, 2 * d : 2 * d + size], out=terms)
        terms.reshape(-1, width)[:, 2 * (width - d) :] = 0
        terms *= toeplitz[d]
        total += terms
    return total


def _far_field(factors: Factors, x: Array, width: int) -> Array:
    """Multiply each row of `x` by a conversion matrix's part far from the diagonal.

    The indices form boxes of `width`, and entry (i, j) counts if j is at least two
    boxes after i. Those entries are approximated by interpolation.
    ``factors((j - i) / 2, (j + i) / 2)`` returns two factors whose product is entry
    (i, j), for even j - i. The other entries are zero. `x` and the result have shape
    (components, size).
    """
    count, size = x.shape
    leaf = _lagrange_functions((2 * np.arange(width) + 1) / width - 1)
    # Even and odd indices do not interact, so each has its own moments.
    parities = np.eye(2)[np.arange(width) % 2]
    to_moments = (parities[:, :, None] * leaf[:, None]).reshape(width, -1)
    moments = (x.reshape(count, -1, width) @ to_moments).swapaxes(0, 1)
    fields = _far_field_at_nodes(
        factors, moments.reshape(size // width, 2 * count, -1), width
    )
    by_component = fields.reshape(-1, count, 2 * len(_NODES)).swapaxes(0, 1)
    return (by_component @ to_moments.T).reshape(count, size)


def _far_field_at_nodes(factors: Factors, moments: Array, width: int) -> Array:
    """Return what distant boxes add to a matrix product, at the nodes of each box.

    This is the recursive step of the fast multipole method. The indices form boxes of
    `width`, and the distant boxes are those at least two further on.
    ``factors((j - i) / 2, (j + i) / 2)`` returns two factors whose product is entry
    (i, j), for even j - i. The other entries are zero. `moments` holds the input vector
    summed over each box, weighted by the Lagrange function of each interpolation node.
    `moments` and the result have shape (boxes, 2 * components, nodes), with the even
    and odd indices kept apart. The recursion is on boxes of twice the width.
    """
    count, nodes = len(moments), len(_NODES)
    second, third = _far_field_blocks(factors, width, count)
    fields = np.zeros_like(moments)
    fields[:-2] = moments[2:] @ second
    fields[:-3:2] += moments[3::2] @ third
    if count > 4:
        pairs = np.concatenate([moments[::2], moments[1::2]], axis=2)
        parent_moments = pairs @ _PARENT_TO_CHILDREN
        parent_fields = _far_field_at_nodes(factors, parent_moments, 2 * width)
        inherited = parent_fields @ _PARENT_TO_CHILDREN.T
        fields[::2] += inherited[..., :nodes]
        fields[1::2] += inherited[..., nodes:]
    return fields


def legendre_product(xi: Array, psi: Array) -> Array:
    """Return the Legendre coefficients of the product of two Legendre series.

    `xi` and `psi` are the factors' coefficients, with a column for each component. They
    are converted to Chebyshev series, multiplied by FFT and converted back.
    """
    return to_legendre(multiply(to_chebyshev(xi), to_chebyshev(psi)))


def chelyshkov_product(xi: Array, psi: Array) -> Array:
    """Return the Chelyshkov coefficients of the product of two Chelyshkov series.

    Chelyshkov function j is the Jacobi polynomial P_j^(1,0)(1 - 2 t). `xi` and `psi`
    are the factors' coefficients, with a column for each component. They are converted
    to Legendre series, multiplied by FFT and converted back.
    """
    product = legendre_product(*map(_chelyshkov_to_legendre, (xi, psi)))
    return _legendre_to_chelyshkov(product)


def _chelyshkov_to_legendre(c: Array) -> Array:
    """Convert Chelyshkov coefficients in t to Legendre coefficients in 1 - 2 t.

    Chelyshkov function j is the Jacobi polynomial P_j^(1,0)(1 - 2 t). Each column of
    `c` is one series. Coefficient k of the result is (2k + 1) times the sum of c_j / (j
    + 1) over j >= k.
    """
    j = np.arange(len(c))[:, None]
    return (c / (j + 1))[::-1].cumsum(axis=0)[::-1] * (2 * j + 1)


def _legendre_to_chelyshkov(c: Array) -> Array:
    """Convert Legendre coefficients in 1 - 2 t to Chelyshkov coefficients in t.

    Chelyshkov function j is the Jacobi polynomial P_j^(1,0)(1 - 2 t). Each column of
    `c` is one series.
    """
    j = np.arange(len(c))[:, None]
    return -np.diff(c / (2 * j + 1), axis=0, append=0) * (j + 1)
