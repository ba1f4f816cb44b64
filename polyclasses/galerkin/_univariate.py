"""The stochastic Galerkin matrices of one random variable (section 6 of the paper).

For orthonormal polynomials psi, the entry U_{k,p}[i, j] = E[psi_k psi_i psi_j] is
coefficient j of the product psi_k psi_i. So U_{k,p} consists of the first p + 1 rows
and columns of the operational matrix H_{p,k}, whose row i holds the coefficients of
that product, and needs no quadrature.
"""

from __future__ import annotations

from typing import SupportsIndex

import numpy as np

from .._bases.graded.families import CHEBYSHEV
from .._cache import cached
from .._kernels.products import backward_product
from .._limits import as_index, check_degree, check_matrix
from .._numbers.fields import DOUBLE, Array
from ..recurrences._interface import jacobi_matrix, support_size, unscaled
from ..recurrences._recurrence import Recurrence, as_recurrence


def concatenated_ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Concatenate the ranges of ``counts[i]`` integers that begin at ``starts[i]``.

    Return two arrays with one element for each member of each range: the number i of
    its range, and its value. For starts [5, 2] and counts [2, 3], they are
    [0, 0, 1, 1, 1] and [5, 6, 2, 3, 4].
    """
    check_matrix(int(counts.sum()), 4, what="a list of non-zeros")
    origin = np.repeat(np.arange(len(counts)), counts)
    offsets = np.cumsum(counts) - counts
    return origin, np.arange(len(origin)) + (starts - offsets)[origin]


def _triple_products(recurrence: Recurrence, triples: Array) -> Array:
    """Return E[psi_a psi_b psi_c] for each column (a, b, c) of degrees in `triples`.

    The psi are the orthonormal polynomials of `recurrence`. With the degrees sorted as
    a <= b <= c, the result is coefficient c of psi_a psi_b, which must have c <= a + b.
    Sorting makes the recurrence as short as possible, and the results exactly
    symmetric.
    """
    a, b, c = np.sort(triples, axis=0)
    values = np.empty(len(a))
    if not len(a):
        return values
    # Coefficient c of psi_a psi_b depends only on the recurrence coefficients up to
    # degree (a + b + c) / 2. Later rows of the table are padding, so a family that
    # ends at that degree, or whose measure has few points, is still enough.
    size = support_size(recurrence, int(c.max()) + 1, int((a + b + c).max()) // 2 + 1)
    diagonal, off_diagonal = jacobi_matrix(recurrence, size)
    table = np.zeros((max(size, int((a + b).max())), 3))
    table[:, 0] = 1
    table[: size - 1, 0] = off_diagonal
    table[:size, 1] = diagonal
    table[1:size, 2] = off_diagonal
    # Triples with the same a and b share one product.
    order = np.lexsort((b, a))
    group_starts = np.flatnonzero(np.diff(a[order]) | np.diff(b[order])) + 1
    for group in np.split(order, group_starts):
        low, middle = int(a[group[0]]), int(b[group[0]])
        # The product has no term below this degree, so skip that many rows of the
        # table. The same unit vector then stands for psi_low and for psi_middle.
        first_degree = middle - low
        unit = DOUBLE.unit(low + 1, low)[:, None]
        product = backward_product(unit, table, unit, table[first_degree:])
        values[group] = product[c[group] - first_degree, 0]
    return values


@cached
def triple_table(
    recurrence: Recurrence, a_degrees: tuple[int, ...], degrees: tuple[int, ...]
) -> tuple[Array, Array, Array]:
    """Return the non-zero E[psi_a psi_b psi_c] as a sparse matrix in CSR form.

    The psi are the orthonormal polynomials of `recurrence`. The degree a runs over
    `a_degrees`, and b and c run over `degrees`, which must both be ascending.

    The result is (row pointers, column indices, values). Row ``i * len(degrees) + j``
    is for a = a_degrees[i] and b = degrees[j], and column k is for c = degrees[k].
    """
    check_matrix(len(a_degrees), len(degrees), what="a table of degrees")
    others = np.array(degrees)
    a, b = np.repeat(a_degrees, len(others)), np.tile(others, len(a_degrees))
    # By orthogonality, the triple product is zero unless |a - b| <= c <= a + b.
    starts = np.searchsorted(others, np.abs(a - b))
    stops = np.searchsorted(others, a + b, "right")
    rows, columns = concatenated_ranges(starts, stops - starts)
    triples = np.array([a[rows], b[rows], others[columns]])
    values = _triple_products(recurrence, triples)
    # For a symmetric measure, the values with a + b + c odd come out as exact zeros.
    kept = values != 0
    if unscaled(recurrence) == CHEBYSHEV:
        # 2 T_a T_b = T_{a+b} + T_{|a-b|}, so the values computed for the degrees in
        # between are only rounding errors.
        kept &= 2 * triples.max(axis=0) == triples.sum(axis=0)
    pointers = np.searchsorted(rows[kept], np.arange(len(a) + 1))
    return pointers, columns[kept], values[kept]


def univariate_matrix(
    recurrence: Recurrence, k: SupportsIndex, p: SupportsIndex
) -> Array:
    r"""Return the stochastic Galerkin matrix of one random variable.

    Its entries are the triple products :math:`E[\psi_k \psi_i \psi_j]` for
    :math:`0 \le i, j \le p`, where the :math:`\psi_j` are the family's orthonormal
    polynomials and E is the expected value under its probability measure. The entries
    are also called linearisation coefficients, because entry (i, j) is the coefficient
    of :math:`\psi_j` in the product :math:`\psi_k \psi_i`.

    Parameters
    ----------
    recurrence : Recurrence
        A family of orthogonal polynomials, in any normalisation.
    k : int
        The degree of the multiplier :math:`\psi_k`.
    p : int
        The highest value of the degrees i and j.

    Returns
    -------
    ndarray, shape (p + 1, p + 1)
        A dense symmetric matrix, which is zero where ``abs(i - j) > k``.

    See Also
    --------
    ChaosBasis.matrix : The sparse matrix for several random variables.
    ChaosBasis.triple_products : The triple products of all functions of a basis.

    Notes
    -----
    This is the matrix :math:`U_{k,p}` of section 6 of [1]_, which shows that it is the
    leading block of the operational matrix :math:`H_{p,k}`, whose row i holds the
    coefficients of :math:`\psi_k \psi_i`. Each entry is read from a product that is
    computed by the three-term recurrence, without quadrature. That takes O(a²)
    operations, where a is the smallest of the entry's three degrees.

    Entries that vanish by orthogonality or by the symmetry of the measure are exact
    zeros. For Hermite polynomials with k and p up to 50, each other entry has a
    relative error below 1e-14.

    References
    ----------
    .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
       Multiplication of Polynomials Given in Various Polynomial Bases",
       arXiv:2108.01558.

    Examples
    --------
    >>> from polyclasses import recurrences
    >>> from polyclasses.galerkin import univariate_matrix
    >>> univariate_matrix(recurrences.hermite_e(), 1, 2) ** 2
    array([[0., 1., 0.],
           [1., 0., 2.],
           [0., 2., 0.]])
    """
    family = as_recurrence(recurrence).orthonormal()
    k, p = as_index(k, "k"), as_index(p, "p")
    check_degree(k + p)
    check_matrix(p + 1, p + 1)
    pointers, columns, values = triple_table(family, (k,), tuple(range(p + 1)))
    matrix = np.zeros((p + 1, p + 1))
    matrix[np.repeat(np.arange(p + 1), np.diff(pointers)), columns] = values
    return matrix
