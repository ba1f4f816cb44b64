"""`affine_terms` and `lognormal_terms`, which expand a random coefficient."""

import numpy as np
import pytest
from scipy import sparse, stats
from scipy.sparse.linalg import aslinearoperator

from polyclasses import recurrences
from polyclasses.galerkin import ChaosBasis
from tests.support import assert_close


def by_quadrature(basis, matrix_at, points):
    """Return the Galerkin matrix E[kron(K(xi), Psi Psi^T)], computed by quadrature.

    ``matrix_at(xi)`` returns K, with the samples along its last axis.
    """

    def integrand(xi):
        return np.einsum("abq,qi->aibq", matrix_at(xi), basis.vandermonde(xi))

    blocks = basis.project(integrand, points)
    return blocks.reshape(len(blocks) * len(basis), -1)


@pytest.mark.parametrize("xi", [stats.uniform(-1, 2), recurrences.legendre()])
def test_the_mean_of_a_reciprocal(xi):
    basis = ChaosBasis([xi], 16)
    u = basis.solve(basis.affine_terms([[1]], [[[0.7]]]), [1])
    assert_close(basis.mean(u), [np.log(1.7 / 0.3) / 1.4], 1e-10)


@pytest.mark.parametrize("form", [np.array, sparse.coo_matrix, aslinearoperator])
def test_affine_terms_against_quadrature(form, rng):
    variables = [
        stats.lognorm(0.4, 1, 2),
        stats.triang(0.2, 3, 2),
        recurrences.laguerre(1),
        3 - 2 * stats.Normal(),
    ]
    basis, ks = ChaosBasis(variables, 2), rng.normal(size=(5, 2, 2))
    given = [form(ks[0]), form(ks[1]), *ks[2:]]
    operator = basis.operator(basis.affine_terms(given[0], given[1:]))
    expected = by_quadrature(
        basis,
        lambda xi: ks[0, ..., None] + ks[1:].transpose(1, 2, 0) @ xi,
        [20, 4, 4, 4],
    )
    assert_close(operator @ np.eye(30), expected, 1e-12)
    assert_close(operator.H @ np.eye(30), expected.T, 1e-12)


def test_terms_do_not_alias_the_arguments():
    k0, k1, g = np.eye(2), sparse.eye_array(2, format="csr"), np.zeros((2, 2))
    basis = ChaosBasis([stats.norm()], 1)
    terms = basis.affine_terms(k0, [k1])
    assert not np.shares_memory(terms[0,], k0)
    assert not np.shares_memory(terms[1,].data, k1.data)

    def assemble(a):
        k0[:] = a
        a[:] = np.nan
        return k0

    terms = basis.lognormal_terms(assemble, g, [g])
    assert [k[0, 0] for k in terms.values()] == [1, 0, 0]
    assert not g.any()


@pytest.mark.parametrize(
    "choice",
    [
        {"degree": 3},
        {"degree": [2, 0, 1]},
        {"indices": [(0, 0, 0), (3, 1, 0), (0, 2, 2)]},
    ],
)
def test_lognormal_terms_against_quadrature(choice, rng):
    variables = [stats.norm(1, 0.5), recurrences.hermite(), 1 - 0.7 * stats.Normal()]
    basis, g = ChaosBasis(variables, **choice), rng.uniform(-0.5, 0.5, (3, 2, 2))
    terms = basis.lognormal_terms(lambda a: a, 0.3, g)
    expected = by_quadrature(
        basis, lambda xi: np.exp(0.3 + g.transpose(1, 2, 0) @ xi), 14
    )
    assert_close(basis.assemble(terms).toarray(), expected, 1e-12)


BASIS, EYE = ChaosBasis([stats.norm()] * 2, 2), np.eye(2)


@pytest.mark.parametrize(
    ("call", "error", "pattern"),
    [
        (lambda: BASIS.affine_terms(EYE, [EYE]), ValueError, "each of the 2 variables"),
        (lambda: BASIS.affine_terms(EYE, sparse.eye(2)), TypeError, "a list"),
        (lambda: BASIS.affine_terms(EYE, [EYE, [[1]]]), ValueError, "same shape"),
        (
            lambda: BASIS.affine_terms(EYE, [EYE, None]),
            TypeError,
            "K2 must be an array",
        ),
        (lambda: BASIS.lognormal_terms(EYE, 0, EYE), TypeError, "must be a function"),
        (lambda: BASIS.lognormal_terms(np.diag, [0] * 3, EYE), ValueError, "broadcast"),
        (lambda: BASIS.lognormal_terms(np.diag, 800, EYE), ValueError, "finite"),
        (lambda: BASIS.lognormal_terms(np.sum, 0, EYE), ValueError, "assemble.*square"),
    ],
)
def test_bad_arguments(call, error, pattern):
    with pytest.raises(error, match=pattern):
        call()


@pytest.mark.parametrize("other", [stats.uniform(), stats.lognorm(1)])
def test_lognormal_terms_need_normal_variables(other):
    with pytest.raises(ValueError, match="normal variables, and that of g2 is not"):
        ChaosBasis([stats.norm(), other], 2).lognormal_terms(np.diag, 0, EYE)


def test_lognormal_terms_respect_the_size_limit(limits):
    limits.max_matrix_bytes = 10_000
    with pytest.raises(ValueError, match="terms.*max_matrix_bytes"):
        BASIS.lognormal_terms(np.diag, 0, np.ones((2, 20)))
