"""The multivariate Galerkin matrices G and the tensor of triple products."""

import itertools
import tracemalloc
from functools import cache, reduce

import numpy as np
import pytest

from polyclasses import RecurrenceBasis
from polyclasses import recurrences as r
from polyclasses.galerkin import ChaosBasis, univariate_matrix
from tests.support import assert_close

HERMITE, LEGENDRE = r.hermite_e(), r.legendre()
MIXED = [HERMITE, r.jacobi(1, 2), r.laguerre(), LEGENDRE]


@pytest.mark.parametrize(
    "alpha", [(0, 0, 0, 0), (1, 0, 2, 0), (2, 3, 1, 2), (9, 0, 0, 0)]
)
def test_g_on_a_tensor_basis_is_the_kronecker_product(alpha):
    degrees = [2, 3, 1, 2]
    factors = list(map(univariate_matrix, MIXED, alpha, degrees))
    g, expected = (
        ChaosBasis(MIXED, degrees).matrix(alpha),
        reduce(np.kron, factors[::-1]),
    )
    np.testing.assert_allclose(g.toarray(), expected, rtol=1e-15)
    assert g.nnz == np.count_nonzero(expected)


@cache
def triple_products_by_quadrature(recurrence):
    """Return E[psi_i psi_j psi_k] for degrees up to 5, by Gauss quadrature."""
    nodes, weights = recurrence.gauss(12)
    form = recurrence.orthonormal()
    psi = np.array([RecurrenceBasis.basis(n, recurrence=form)(nodes) for n in range(6)])
    return np.einsum("iq,jq,kq,q->ijk", psi, psi, psi, weights)


def scattered_indices():
    chosen = np.random.default_rng(1).integers(0, 6, (60, 4)) // [1, 2, 2, 3]
    return {(0, 0, 0, 0), *map(tuple, chosen)}


@pytest.mark.parametrize(
    "choice",
    [{"degree": 3}, {"degree": [2, 0, 1, 3]}, {"indices": scattered_indices()}],
)
def test_triple_products_against_quadrature(choice):
    basis = ChaosBasis(MIXED, **choice)
    expected = 1
    for recurrence, degrees in zip(MIXED, basis.indices.T, strict=True):
        expected = (
            expected
            * triple_products_by_quadrature(recurrence)[
                np.ix_(degrees, degrees, degrees)
            ]
        )
    tensor = basis.triple_products()
    dense = tensor.toarray()
    assert_close(dense, expected)
    assert tensor.nnz == np.count_nonzero(abs(expected) > 1e-9)
    for axes in itertools.permutations(range(3)):
        assert (dense == dense.transpose(axes)).all()
    for alpha, g in zip(basis.indices, dense, strict=True):
        assert_close(basis.matrix(alpha).toarray(), g, 1e-15)


def test_many_variables_need_no_dense_array():
    tracemalloc.start()
    try:
        basis = ChaosBasis([HERMITE] * 300, 2)
        g = basis.matrix(np.eye(300, dtype=int)[7])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (g.shape, g.nnz) == ((45451, 45451), 2 * 301)
    assert peak < 100e6
