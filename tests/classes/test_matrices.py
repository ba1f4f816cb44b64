"""Multiplication and lifting matrices, and matrices from `basis_vector`."""

import numpy as np
import pytest
from scipy import sparse

from polyclasses import Chebyshev
from tests.support import assert_close, points_of, run_python


def test_basis_vector_gives_the_matrices_of_linear_operations(make, rng):
    p = make(rng.normal(size=6))
    keywords = {
        k: getattr(p, k)
        for k in ("recurrence",)
        if type(p).__name__ == "RecurrenceBasis"
    }
    keywords |= {"nodes": p.nodes} if "nodes=" in repr(p) else {}
    u, x = type(p).basis_vector(5, p.domain, p.window, **keywords), points_of(p)
    assert u @ p.coef == p == p.coef @ u
    assert_close(u(x) @ p.coef, p(x))
    assert_close(u.deriv().coef @ p.coef, p.deriv().coef)
    assert_close(u.integ().coef @ p.coef, p.integ().coef)
    assert_close(u.cutdeg(3).coef @ p.coef, p.cutdeg(3).coef, 1e-12)
    assert_close(
        u.convert(p.domain, Chebyshev).coef @ p.coef,
        p.convert(p.domain, Chebyshev).coef,
    )
    assert_close(p.coef @ u.inner(u) @ p.coef, (p * p).integrate(), 1e-11)


@pytest.mark.parametrize(("n", "m"), [(0, 0), (0, 4), (4, 0), (2, 9), (9, 2), (40, 30)])
def test_matrices_give_products_and_degree_elevation(make, n, m, rng):
    p, rows = make(rng.normal(size=m + 1)), rng.normal(size=(3, n + 1))
    h = p.multiplication_matrix(n)
    assert_close(rows @ h, [(p * row).coef for row in rows], 1e-11)
    assert_close(p.coef @ p.lifting_matrix(n + m), p.lift(n + m).coef)
    assert p.multiply(p) == p * p
    assert p.power(2) == p**2


@pytest.mark.parametrize(("n", "m"), [(0, 0), (3, 9), (70, 4)])
def test_sparse_matrices(make, n, m, rng):
    p = make(rng.normal(size=m + 1))
    matrix = p.multiplication_matrix(n, sparse=True)
    assert isinstance(matrix, sparse.csr_array)
    np.testing.assert_array_equal(matrix.toarray(), p.multiplication_matrix(n))


def test_a_large_sparse_matrix_and_lazy_import_of_scipy():
    matrix = Chebyshev([0, 1]).multiplication_matrix(20500, sparse=True)
    assert (matrix.shape, matrix.nnz) == ((20501, 20502), 41001)
    code = """
        import sys, polyclasses
        polyclasses.Legendre([0, 1]).multiplication_matrix(2)
        print("scipy" in sys.modules)
    """
    assert run_python(code) == "False"
