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
    """Return the coefficients of the product of two series in a degree-graded basis.

    `xi` and `psi` are the factors' coefficients, of shapes (n + 1, components) and
    (m + 1, components), and the result has n + m + 1 rows. `table` has at least n + m
    rows. Its row j is (alpha_j, beta_j, gamma_j), from the recurrence of the basis
    functions,

        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.

    The product is the sum of ``xi[i] * (phi_i psi)``, taken over the factor of lower
    degree. The matrix of multiplication by `psi` is never formed. `forward` must be
    true if every gamma_j is zero, and the sum then runs upwards. Otherwise it runs
    downwards, as in Clenshaw's algorithm. In each case the opposite order can lose
    every digit.
    """
    if len(xi) > len(psi):
        xi, psi = psi, xi
    if forward:
        return products.forward_product(xi, psi, table)
    return products.backward_product(xi, table, psi, table)


def compensated_product(
    xi: DoubleDouble, psi: DoubleDouble, table: Array
) -> DoubleDouble:
    """Return the coefficients of the product of two series, as double-doubles.

    `xi` and `psi` are the factors' coefficients in a degree-graded basis. `table` has
    shape (2, rows, 3), and holds the high and the low parts of the rows
    (alpha_j, beta_j, gamma_j) of the basis's three-term recurrence.
    """
    if len(xi) > len(psi):
        xi, psi = psi, xi
    return compensated.product(xi, psi, table, not any_nonzero(table[0, :, 2]))


def chebyshev_product(xi: Array, psi: Array) -> Array:
    """Return the Chebyshev coefficients of the product of two Chebyshev series.

    `xi` and `psi` are the factors' coefficients, with a column for each component.
    Since 2 T_i T_j = T_{i+j} + T_{|i-j|}, the product takes two direct convolutions.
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
    """Yield the first `count` rows of the matrix of multiplication by `psi`, in blocks.

    `psi` holds the coefficients of a series of degree m, in the basis whose three-term
    recurrence has the rows (alpha_j, beta_j, gamma_j) of `table`. Row i of the matrix
    holds the coefficients of degrees i - m to i + m of `psi` times basis function i.
    Each item is a pair: the index of the block's first row, and an array of shape
    (rows, 2 m + 1, components). If `descending` is true, the last block comes first.

    If every gamma_j is zero, each row follows stably from the one before. `bounded`
    says that the basis functions stay of moderate size on the domain, as Legendre's do.
    The recurrence between rows is then stable relative to the largest entry, and is
    used at high degree. Otherwise each row is computed as a separate product.
    """
    m = len(psi) - 1
    seeds = filled_like(psi, (2, 2 * m + 1, psi.shape[1]), 0)
    is_high_degree = min(m, count) >= _MIN_DEGREE_FOR_ROW_RECURRENCE
    if (bounded and is_high_degree) or not any_nonzero(table[: count + m, 2]):
        seeds[1, m:] = psi
        return rows.by_recurrence(seeds, table, range(count), m, descending)
    return (
        (first, bands.product_rows(psi, table, first, size))
        for first, size in rows.blocks(count, seeds[0], descending)
    )


def toeplitz_rows(psi: Array, count: int, descending: bool) -> Iterator[Band]:
    """Yield `count` rows of the matrix of multiplication by the monomial series `psi`.

    Each item is (first row, array of shape (rows, len(psi), components)). Only the band
    is stored, so every row equals `psi`. If `descending` is true, the last block comes
    first.
    """
    for first, size in rows.blocks(count, psi, descending):
        yield first, psi[None].repeat(size, axis=0)
