r"""The paper's section 4: products in a degree-graded basis.

The functions obey x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}, and a
`table` has those three numbers in row j. Row i of the paper's H_{n,k} holds the
coefficients of phi_i phi_k, so by that recurrence, counting from 0,

    H[0, j]     = 1 if j = k, and otherwise 0,
    H[i + 1, j] = (alpha_{j-1} H[i, j-1] + (beta_j - beta_i) H[i, j]
                   + gamma_{j+1} H[i, j+1] - gamma_i H[i-1, j]) / alpha_i.

The product of xi and psi is xi H, with H = sum_k psi_k H_{n,k} (section 3). The rule
for the rows is linear, so those of H obey it too, from H[0] = psi on.
"""

from collections.abc import Iterator

from ..._kernels import bands, compensated, products
from ..._numbers.arrays import any_nonzero, filled_like
from ..._numbers.double_double import DoubleDouble
from ..._numbers.fields import Array
from . import rows
from .rows import Band

# From this degree m of the factor on, computing a row from the two before it, in O(m),
# is over a hundred times as fast as computing it as a product, in O(m**2).
_MIN_DEGREE_FOR_ROW_RECURRENCE = 128


def product(xi: Array, psi: Array, table: Array, forward: bool) -> Array:
    """Return the coefficients xi H of the product of the series `xi` and `psi`.

    Both have shape (degree + 1, components), and `table` holds the recurrence. The
    matrix H is never formed. The sum of ``xi[i] * H[i]`` runs over the factor of lower
    degree. It must run `forward` if gamma is zero throughout, and otherwise backward,
    as in Clenshaw's algorithm. In each case the opposite order can lose every digit.
    """
    if len(xi) > len(psi):
        xi, psi = psi, xi
    if forward:
        return products.forward_product(xi, psi, table)
    return products.backward_product(xi, table, psi, table)


def compensated_product(
    xi: DoubleDouble, psi: DoubleDouble, table: Array
) -> DoubleDouble:
    """Multiply the degree-graded series `xi` and `psi` in double-double arithmetic.

    `table` holds the recurrence, with the high and the low parts on its first axis.
    """
    if len(xi) > len(psi):
        xi, psi = psi, xi
    return compensated.product(xi, psi, table, not any_nonzero(table[0, :, 2]))


def chebyshev_product(xi: Array, psi: Array) -> Array:
    """Multiply the Chebyshev series `xi` and `psi`, by two convolutions.

    The matrix H is Toeplitz plus Hankel, since 2 T_i T_j = T_{i+j} + T_{|i-j|}.
    """
    m, half = len(psi) - 1, xi / 2
    result = products.convolve(half, psi)
    differences = products.convolve(half, psi[::-1])
    result[: len(xi)] += differences[m:]
    result[m:0:-1] += differences[:m]
    return result


def operational_rows(
    psi: Array, table: Array, count: int, bounded: bool, descending: bool
) -> Iterator[Band]:
    """Yield the first `count` rows of the multiplication matrix H, in banded blocks.

    Row i holds the coefficients of phi_i times `psi`, and ends at column i + m, where m
    is the degree of `psi`. If `descending` is true, the last block comes first.

    The recurrence from row to row is stable if gamma is zero. In a family whose
    functions are `bounded`, it is stable relative to the largest entry, and is used at
    high degree. Otherwise each row is computed as a separate product.
    """
    m = len(psi) - 1
    seeds = filled_like(psi, (2, 2 * m + 1, psi.shape[1]), 0)
    if (bounded and min(m, count) >= _MIN_DEGREE_FOR_ROW_RECURRENCE) or not any_nonzero(
        table[: count + m, 2]
    ):
        seeds[1, m:] = psi
        return rows.by_recurrence(seeds, table, range(count), m, descending)
    return (
        (first, bands.product_rows(psi, table, first, size))
        for first, size in rows.blocks(count, seeds[0], descending)
    )


def toeplitz_rows(psi: Array, count: int, descending: bool) -> Iterator[Band]:
    """Yield `count` rows of the multiplication matrix of the monomial series `psi`.

    The rows come in banded blocks, as from `operational_rows`. In band storage every
    row equals `psi`.
    """
    for first, size in rows.blocks(count, psi, descending):
        yield first, psi[None].repeat(size, axis=0)
