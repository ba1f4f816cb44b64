"""Stochastic Galerkin matrices, solutions and statistics."""

import itertools
import tracemalloc
from fractions import Fraction as F
from functools import cache, reduce
from math import comb, factorial, pi, sqrt

import numpy as np
import pytest
from scipy import sparse

from examples import diffusion
from polyclasses import Recurrence, RecurrenceBasis
from polyclasses import recurrences as r
from polyclasses.galerkin import ChaosBasis, univariate_matrix

from .support import assert_close, run_python

HERMITE, LEGENDRE = r.hermite_e(), r.legendre()
MIXED = [HERMITE, r.jacobi(1, 2), r.laguerre(), LEGENDRE]


def test_the_papers_matrices():
    squares = np.zeros((6, 6))
    for i, j, square in (0, 3, 1), (1, 2, 3), (1, 4, 4), (2, 3, 18), (2, 5, 10):
        squares[i, j] = squares[j, i] = square
    squares[3, 4] = squares[4, 3] = 54
    squares[4, 5] = squares[5, 4] = 120
    np.testing.assert_allclose(univariate_matrix(HERMITE, 3, 5), squares**0.5, 1e-15)
    a = 4 / sqrt(21)
    expected = [[0, 0, 0, 0], [0, 0, 0, a], [0, 0, 6 / 7, 0], [0, a, 0, 6 / 11]]
    np.testing.assert_allclose(univariate_matrix(LEGENDRE, 4, 3), expected, 1e-14)


def hermite_square(a, b, c, s):
    top = factorial(a) * factorial(b) * factorial(c)
    return top / (factorial(s - a) * factorial(s - b) * factorial(s - c)) ** 2


def legendre_square(a, b, c, s):
    top = comb(2 * (s - a), s - a) * comb(2 * (s - b), s - b) * comb(2 * (s - c), s - c)
    sizes = (2 * a + 1) * (2 * b + 1) * (2 * c + 1)
    return sizes * top**2 / (comb(2 * s, s) * (2 * s + 1)) ** 2


def closed_form(square, k, p):
    matrix = np.zeros((p + 1, p + 1))
    for i, j in np.ndindex(matrix.shape):
        s, odd = divmod(k + i + j, 2)
        if not odd and s >= max(k, i, j):
            matrix[i, j] = sqrt(square(k, i, j, s))
    return matrix


@pytest.mark.parametrize(
    ("recurrence", "square"),
    [
        (HERMITE, hermite_square),
        (r.hermite(), hermite_square),
        (LEGENDRE, legendre_square),
    ],
)
def test_closed_forms_entry_by_entry(recurrence, square):
    for k in range(31):
        actual = univariate_matrix(recurrence, k, 90)
        np.testing.assert_allclose(actual, closed_form(square, k, 90), rtol=1e-12)
        assert (actual == actual.T).all()


@pytest.mark.parametrize("recurrence", [*MIXED, r.chebyshev(), r.charlier(2)], ids=repr)
def test_u_is_the_leading_block_of_h(recurrence):
    for k, p in (0, 3), (3, 0), (4, 9), (7, 4):
        psi = RecurrenceBasis.basis(k, recurrence=recurrence.orthonormal())
        u = univariate_matrix(recurrence, k, p)
        assert_close(u, psi.multiplication_matrix(p)[:, : p + 1])
        exact = RecurrenceBasis([0] * k + [F(1)], recurrence=recurrence)
        assert ((u != 0) == (exact.multiplication_matrix(p)[:, : p + 1] != 0)).all()


def test_tiny_entries_are_not_zeros():
    assert 0 < abs(univariate_matrix(r.jacobi(0, 1e-30), 1, 2)[1, 1]) < 1e-29


def test_index_sets():
    total = ChaosBasis(MIXED, 3).indices
    every = [alpha for alpha in np.ndindex(4, 4, 4, 4) if sum(alpha) <= 3]
    assert sorted(map(tuple, total)) == every
    assert (np.diff(total.sum(axis=1)) >= 0).all()
    tensor = ChaosBasis(MIXED[:2], [2, 1]).indices
    assert tensor.tolist() == [[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]]
    given = ChaosBasis(MIXED[:2], indices=[(300, 0), (0, 0), (1, 2)]).indices
    assert given.tolist() == [[0, 0], [300, 0], [1, 2]]
    assert ChaosBasis(MIXED, 0).triple_products().toarray().tolist() == [[[1]]]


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
def quadrature(recurrence):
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
        expected = expected * quadrature(recurrence)[np.ix_(degrees, degrees, degrees)]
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


def test_a_measured_distribution(rng):
    samples = rng.gamma(3, size=2000)
    basis = ChaosBasis([r.from_measure(samples, None, 3)], 2)
    u = basis.project(lambda xi: xi[0] ** 2)
    assert_close(basis.mean(u), np.mean(samples**2))
    assert_close(basis.variance(u), np.var(samples**2))
    assert_close(basis.multiply(u, u) @ u, np.mean(samples**6), 1e-12)
    with pytest.raises(ValueError, match="too short"):
        basis.matrix([4])


def test_a_measure_of_few_points_at_its_full_degree(rng):
    points, weights = [1, 2, 4, 7], np.array([0.1, 0.2, 0.3, 0.4])
    family = r.from_measure(points, weights, 3)
    basis = ChaosBasis([family], 3)
    u, v = rng.normal(size=(2, 4))
    values = [basis.evaluate(w, [points]) for w in (u, v, basis.multiply(u, v))]
    assert_close(values[2], values[0] * values[1])
    psi = basis.evaluate(np.eye(4), [points])
    assert_close(univariate_matrix(family, 3, 3), psi * psi[3] * weights @ psi.T)
    with pytest.raises(ValueError, match="too short"):
        univariate_matrix(family, 1, 4)


@pytest.mark.parametrize("degree", [2, 8, 20])
def test_sobol_indices_of_a_constant(degree):
    basis = ChaosBasis([HERMITE, r.jacobi(1, 2)], degree)
    u = basis.project(lambda xi: np.full(xi.shape[1:], 3.7))
    assert np.isnan(basis.sobol([u, 0 * u])).all()
    u = basis.project(lambda xi: 3.7 + 1e-9 * xi[0])
    assert_close(basis.sobol(u), [[1, 0], [1, 0]], 1e-9)


def system(rng, kind, container):
    def random():
        k = rng.normal(size=(6, 6))
        k = k + 1j * rng.normal(size=(6, 6)) if "complex" in kind else k
        return k + k.conj().T if "symmetric" in kind else k

    terms = {alpha: 0.1 * random() for alpha in [(0, 0), (1, 0), (1, 2), (0, 9)]}
    terms[0, 0] += 4 * np.eye(6)
    return terms, {alpha: container(k) for alpha, k in terms.items()}


@pytest.mark.parametrize(
    "kind", ["symmetric", "general", "complex symmetric", "complex"]
)
@pytest.mark.parametrize("container", [np.array, sparse.csr_array, sparse.coo_matrix])
def test_operator_and_solve(kind, container, rng):
    basis = ChaosBasis([HERMITE, LEGENDRE], 3)
    dense, terms = system(rng, kind, container)
    expected = sum(
        np.kron(k, basis.matrix(alpha).toarray()) for alpha, k in dense.items()
    )
    assert_close(basis.assemble(terms).toarray(), expected)
    assert_close(basis.operator(terms) @ np.eye(60), expected)
    assert_close(basis.operator(terms).H @ np.eye(60), expected.conj().T)
    f, history = rng.normal(size=(6, 10)), []
    u = basis.solve(terms, f, callback=history.append)
    assert_close(u.ravel(), np.linalg.solve(expected, f.ravel()), 1e-9)
    assert history[-1] <= 1e-10 < history[0]
    rough = []
    basis.solve(terms, f, rtol=1e-3, callback=rough.append)
    assert len(rough) < len(history)
    assert_close(basis.solve(terms, f * 1e-200j), u * 1e-200j, 1e-9)
    f[:, 1:] = 0
    assert_close(basis.solve(terms, f[:, 0]), basis.solve(terms, f))
    assert not basis.solve(terms, 0 * f).any()
    with pytest.raises(RuntimeError, match="CG" if "symmetric" in kind else "GMRES"):
        basis.solve(terms, f, maxiter=2)


def test_a_singular_system_raises():
    basis = ChaosBasis([HERMITE], 1)
    with pytest.raises(RuntimeError, match="did not converge"):
        basis.solve({(0,): [[1]], (1,): [[1]]}, [1])


def test_a_fine_mesh_converges_to_rounding():
    n = 50_000
    k = diffusion.stiffness(np.ones(n))
    u = ChaosBasis([LEGENDRE], 1).solve({(0,): k, (1,): k / 2}, np.full(n - 1, 1 / n))
    assert_close(u[n // 2 - 1], np.array([4 / 3, -2 / 3]) / 8, 1e-6)


def test_diffusion_converges_to_collocation():
    reference = diffusion.collocation()
    errors = np.array([diffusion.errors(degree, reference) for degree in range(1, 6)])
    assert (errors[1:] < errors[:-1] / 3).all()
    assert errors[-1].max() < 1e-5


def test_diffusion_with_a_constant_field():
    sigma = 0.4
    mean, variance = diffusion.galerkin(10, np.full((1, diffusion.ELEMENTS), sigma))
    x = diffusion.NODES
    shape = -x * (x - 1) / 2
    assert_close(mean, shape * np.exp(sigma**2 / 2), 1e-9)
    assert_close(variance, shape**2 * np.exp(sigma**2) * np.expm1(sigma**2), 1e-9)


def test_ishigami():
    def ishigami(xi):
        x, y, z = pi * xi
        return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)

    basis = ChaosBasis([LEGENDRE] * 3, 14)
    u = basis.project(ishigami)
    v1, v2, v13 = (1 + 0.1 * pi**4 / 5) ** 2 / 2, 49 / 8, 0.08 * pi**8 / 225
    first_order, total = basis.sobol(u)
    assert_close(basis.variance(u), v1 + v2 + v13, 1e-5)
    assert_close(first_order * (v1 + v2 + v13), [v1, v2, 0], 1e-5)
    assert_close(total * (v1 + v2 + v13), [v1 + v13, v2, v13], 1e-5)


def test_expansions_with_leading_axes(rng):
    basis = ChaosBasis(MIXED, 2)
    u, v, xi = (
        rng.normal(size=(2, 3, 15)),
        rng.normal(size=15),
        rng.normal(size=(4, 5, 6)),
    )
    assert basis.evaluate(u, xi).shape == (2, 3, 5, 6)
    assert_close(
        basis.evaluate(u, xi)[1, 2, 3, 4], basis.evaluate(u[1, 2], xi[:, 3, 4])
    )
    assert_close(basis.project(lambda x: basis.evaluate(u, x)), u)
    product = basis.project(lambda x: basis.evaluate(u, x) * basis.evaluate(v, x), 4)
    assert_close(basis.multiply(u, v), product)
    assert_close(
        basis.mean(basis.multiply(u, u)) - basis.mean(u) ** 2, basis.variance(u)
    )
    assert_close(basis.sobol(u)[1][1, 2], basis.sobol(u[1, 2])[1])
    assert_close(basis.project(lambda x: 2), 2 * np.eye(15)[0])
    assert np.isnan(basis.sobol(np.eye(15)[0])).all()


BASIS, EYE = ChaosBasis([HERMITE] * 2, 2), np.eye(3)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: univariate_matrix(r.monomial(), 1, 2), ValueError, "positive measure"),
        (
            lambda: ChaosBasis([Recurrence(1, abs, 0)], 0),
            ValueError,
            "positive measure",
        ),
        (lambda: ChaosBasis([Recurrence(1, 0, [0, 1, -1])], 2), ValueError, "measure"),
        (lambda: univariate_matrix(HERMITE, 1, 10**5), ValueError, "max_matrix_bytes"),
        (lambda: ChaosBasis(HERMITE, 2), TypeError, "sequence"),
        (lambda: ChaosBasis([r.legendre], 2), TypeError, "Recurrence"),
        (lambda: ChaosBasis([], 2), ValueError, "empty"),
        (lambda: ChaosBasis([HERMITE]), TypeError, "degree or indices"),
        (lambda: ChaosBasis([HERMITE], -1), ValueError, "non-negative"),
        (lambda: ChaosBasis([HERMITE] * 300, 30), ValueError, "max_matrix_bytes"),
        (
            lambda: ChaosBasis([HERMITE] * 300, [3] * 300),
            ValueError,
            "max_matrix_bytes",
        ),
        (lambda: ChaosBasis([HERMITE] * 99, 1).project(sum), ValueError, "grid"),
        (lambda: ChaosBasis([HERMITE], [1, 2]), ValueError, "each of 1 variables"),
        (lambda: ChaosBasis([HERMITE], indices=[[0, 0]]), ValueError, "length 1"),
        (lambda: ChaosBasis([HERMITE], indices=[[1]]), ValueError, "constant"),
        (lambda: ChaosBasis([HERMITE], indices=[[0], [0]]), ValueError, "distinct"),
        (lambda: BASIS.matrix((1,)), ValueError, "length 2"),
        (lambda: BASIS.matrix((1, -1)), ValueError, "negative"),
        (lambda: BASIS.matrix((1, 0.5)), TypeError, "integers"),
        (lambda: BASIS.operator({}), ValueError, "empty"),
        (
            lambda: BASIS.operator({(0, 0): EYE, (1, 0): [[1]]}),
            ValueError,
            "same shape",
        ),
        (lambda: BASIS.assemble({(0, 0): EYE[1:]}), ValueError, "square"),
        (lambda: BASIS.solve({(0, 0): EYE * np.nan}, EYE[0]), ValueError, "finite"),
        (lambda: BASIS.solve({(1, 0): EYE}, EYE[0]), ValueError, "mean matrix"),
        (lambda: BASIS.solve({(0, 0): 0 * EYE}, EYE[0]), ValueError, "singular"),
        (
            lambda: BASIS.solve({(0, 0): sparse.eye(3) * 0}, EYE[0]),
            ValueError,
            "singular",
        ),
        (lambda: BASIS.solve({(0, 0): EYE}, EYE), ValueError, "f must have shape"),
        (lambda: BASIS.mean(EYE), ValueError, "last axis"),
        (lambda: BASIS.evaluate(np.ones(6), EYE), ValueError, "first axis"),
        (lambda: BASIS.project(np.transpose), ValueError, "last axis"),
        (lambda: BASIS.project(sum, points=2), ValueError, "at least 3"),
    ],
)
def test_errors(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_scipy_is_optional():
    code = """
        import sys, polyclasses
        assert not {"scipy", "sympy", "mpmath"} & set(sys.modules)
        sys.modules["scipy"] = None
        try:
            polyclasses.galerkin
        except ImportError as error:
            print(error)
    """
    assert "polyclasses[galerkin]" in run_python(code)


@pytest.mark.parametrize("penalty", [1e8, 1e10, 1e30])
@pytest.mark.parametrize("drift", [0, 3])
def test_a_penalty_does_not_hide_the_error(penalty, drift):
    k = diffusion.stiffness(np.ones(22)).toarray() + drift * np.eye(21, k=1)
    mean, f = k + np.diag([0] * 20 + [penalty]), np.append(np.full(20, 0.05), penalty)
    basis = ChaosBasis([LEGENDRE], 3)
    terms = {(0,): mean, (1,): 0.3 * k}
    rows = np.repeat(np.diag(mean), 4)
    load = np.outer(f, [1, 0, 0, 0]).ravel()
    expected = np.linalg.solve(
        basis.assemble(terms).toarray() / rows[:, None], load / rows
    )
    assert_close(basis.solve(terms, f).ravel(), expected, 1e-9)


@pytest.mark.parametrize(
    "mean", [[[1, 0], [0, -1]], [[2, 1], [1, 0]], [[-2, 0], [0, -3]]]
)
def test_symmetric_systems_that_are_not_positive(mean):
    basis, terms = ChaosBasis([LEGENDRE], 3), {(0,): mean, (1,): [[0.1, 0], [0, 0]]}
    expected = np.linalg.solve(basis.assemble(terms).toarray(), [1, 0, 0, 0] * 2)
    assert_close(basis.solve(terms, [1, 1]).ravel(), expected, 1e-9)


def test_projection_at_high_degree(rng):
    samples = rng.lognormal(size=1000)
    for recurrence, variance in [
        (r.charlier(0.1), 0.1),
        (r.from_measure(samples, None, 40), samples.var()),
    ]:
        basis = ChaosBasis([recurrence], 30)
        assert_close(basis.variance(basis.project(lambda xi: xi[0])), variance, 1e-12)
    u = ChaosBasis([HERMITE], 100).project(lambda xi: np.exp(3 * xi[0]))
    assert_close(u, [np.exp(4.5) * 3.0**j / sqrt(factorial(j)) for j in range(101)])


def test_sobol_indices_of_a_constant_basis():
    assert np.isnan(ChaosBasis([LEGENDRE], 0).sobol([1])).all()
