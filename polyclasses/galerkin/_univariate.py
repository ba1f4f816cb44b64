"""The paper's section 6: the Galerkin matrices of one variable.

For orthonormal psi, U_{k,p}[i, j] = E[psi_k psi_i psi_j] is coefficient j of
psi_k psi_i. So U_{k,p} is the first p + 1 rows and columns of H_{p,k}.
"""

import numpy as np

from .._bases.graded.families import CHEBYSHEV
from .._cache import cached
from .._kernels.products import backward_product
from .._limits import as_index, check_degree, check_matrix
from .._numbers.fields import DOUBLE, Array
from ..recurrences._interface import jacobi_matrix, support_size, unscaled
from ..recurrences._recurrence import Recurrence, as_recurrence


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Ranges laid end to end: for each member, which range it is of, and its value."""
    check_matrix(int(counts.sum()), 4, what="a list of non-zeros")
    owner = np.repeat(np.arange(len(counts)), counts)
    firsts = np.cumsum(counts) - counts
    return owner, np.arange(len(owner)) + (starts - firsts)[owner]


def _expectations(recurrence: Recurrence, triples: Array) -> Array:
    """Each is coefficient c of psi_a psi_b, for its degrees sorted as a <= b <= c.

    That recurs over the smallest degree, and is exactly symmetric.
    """
    a, b, c = np.sort(triples, axis=0)
    values = np.empty(len(a))
    if not len(a):
        return values
    # The sums climb no higher than this and back, so the rest of the table is filler.
    size = support_size(recurrence, int(c.max()) + 1, int((a + b + c).max()) // 2 + 1)
    diagonal, couplings = jacobi_matrix(recurrence, size)
    table = np.zeros((max(size, int((a + b).max())), 3))
    table[:, 0] = 1
    table[: size - 1, 0] = couplings
    table[:size, 1] = diagonal
    table[1:size, 2] = couplings
    order = np.lexsort((b, a))
    changes = np.flatnonzero(np.diff(a[order]) | np.diff(b[order])) + 1
    for group in np.split(order, changes):
        low, middle = int(a[group[0]]), int(b[group[0]])
        # The product is zero below degree middle - low.
        factor = DOUBLE.unit(low + 1, low)[:, None]
        product = backward_product(factor, table, factor, table[middle - low :])
        values[group] = product[c[group] - (middle - low), 0]
    return values


@cached
def triple_table(
    recurrence: Recurrence, firsts: tuple[int, ...], degrees: tuple[int, ...]
) -> tuple[Array, Array, Array]:
    """The non-zero E[psi_a psi_b psi_c], for a in `firsts` and b, c in `degrees`.

    A compressed sparse matrix (pointers, columns, values). It has a row for each
    (a, b) and a column for each c, all counted by their places in the ascending
    arguments.
    """
    check_matrix(len(firsts), len(degrees), what="a table of degrees")
    others = np.array(degrees)
    a, b = np.repeat(firsts, len(others)), np.tile(others, len(firsts))
    starts = np.searchsorted(others, np.abs(a - b))
    rows, columns = ranges(starts, np.searchsorted(others, a + b, "right") - starts)
    triples = np.array([a[rows], b[rows], others[columns]])
    values = _expectations(recurrence, triples)
    # With a constant beta, the entries of odd total degree come out as exact zeros.
    kept = values != 0
    if unscaled(recurrence) == CHEBYSHEV:
        # 2 T_a T_b = T_{a+b} + T_{|a-b|}, and what lies between cancels only nearly.
        kept &= 2 * triples.max(axis=0) == triples.sum(axis=0)
    pointers = np.searchsorted(rows[kept], np.arange(len(a) + 1))
    return pointers, columns[kept], values[kept]


def univariate_matrix(recurrence: Recurrence, k: int, p: int) -> Array:
    r"""The paper's :math:`U_{k,p}`, with entries :math:`E[\psi_k \psi_i \psi_j]`.

    It is the leading block of the orthonormal family's :math:`H_{p,k}`, and is
    found without quadrature.

    Parameters
    ----------
    recurrence : Recurrence
        An orthogonal family, in any scaling.
    k : int
        The degree of the multiplier.
    p : int
        The highest degree i or j.

    Returns
    -------
    ndarray, shape (p + 1, p + 1)
        Symmetric and banded.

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
