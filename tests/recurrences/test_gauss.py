"""Gauss rules compared with closed forms and mpmath, with the C and NumPy kernels."""

import signal
import tracemalloc

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

from polyclasses import AccuracyWarning, Recurrence, _cache
from polyclasses import recurrences as r
from polyclasses._kernels import dispatch
from polyclasses.recurrences import _gauss

needs_extension = pytest.mark.skipif(not dispatch.accelerated, reason="not compiled")
compiled_only = pytest.mark.parametrize(
    "kernels", [pytest.param("compiled", marks=needs_extension)], indirect=True
)


@pytest.fixture(
    autouse=True, params=[pytest.param("compiled", marks=needs_extension), "NumPy"]
)
def kernels(request, monkeypatch):
    """Run each test with the C kernels and with NumPy's, from an empty cache."""
    monkeypatch.setattr(_cache, "cache", _cache.Cache(100, 2**24))
    if request.param == "NumPy":
        monkeypatch.setattr(dispatch, "compiled", None)


# This matrix has the eigenvalues 0 and +-5e-21, among others of size 1.
WEAK_DIAGONAL = [1, 0, 0, 1, 2, 1, 0, 0, 1, 1, 2, 0, 1, 0]
WEAK_DIGITS = [21, 20, 15, 24, 14, 23, 2, 23, 0, 18, 21, 2, 3]


def from_jacobi_matrix(diagonal, off_diagonal):
    """Return the `Recurrence` that has this symmetric tridiagonal Jacobi matrix."""
    return Recurrence([*off_diagonal, 1], diagonal, [0, *off_diagonal])


def wilkinson(m, copies=1, glue=0.0):
    """Return the recurrence of Wilkinson's matrix of size 2m + 1.

    Its largest eigenvalues come in pairs, about 1 / m!^2 apart. Several `copies` are
    joined by the off-diagonal entry `glue`.
    """
    diagonal = np.tile(np.abs(np.arange(-m, m + 1.0)), copies)
    return from_jacobi_matrix(diagonal, np.tile([1.0] * 2 * m + [glue], copies)[:-1])


@mpmath.workdps(250)
def exact_node_and_weight(family, n, x):
    """Return the node nearest `x` of the n-point Gauss rule, and its weight.

    They are found with 250 digits, by Newton's method and the Christoffel-Darboux
    formula.
    """
    alpha, beta, gamma = family.coefficients(n, mpmath.mpf)
    couplings = [0, *(alpha[:-1] * gamma[1:])]
    x = mpmath.mpf(x)
    for _ in range(5):
        p, older, slope, older_slope = 1, 0, 0, 0
        for a, c in zip(beta, couplings, strict=True):
            slope, older_slope = p + (x - a) * slope - c * older_slope, slope
            p, older = (x - a) * p - c * older, p
        x -= p / slope
    return float(x), float(mpmath.fprod(couplings[1:]) / (older * slope))


@pytest.mark.parametrize(
    ("family", "n"),
    [
        (r.legendre(), 33),
        (r.jacobi(-0.875, 2.5), 32),
        (r.jacobi(2999, 999), 60),
        (r.laguerre(), 120),
        (r.hermite_e(), 101),
        (r.charlier(3), 70),
        (wilkinson(9), 19),
        (from_jacobi_matrix(1e140 * np.arange(5.0), [1e140] * 4), 5),
        (from_jacobi_matrix(4.0 ** np.arange(20), 4.0 ** np.arange(19)), 20),
    ],
    ids=range(9),
)
def test_each_weight_has_relative_accuracy(family, n):
    with np.errstate(all="raise"):
        nodes, weights = family.gauss(n)
    assert (np.diff(nodes) > 0).all()
    chosen = [0, 1, 2, n // 2, n - 2, n - 1]
    x, w = np.transpose([exact_node_and_weight(family, n, nodes[k]) for k in chosen])
    assert_allclose(nodes[chosen], x, rtol=0, atol=4e-16 * np.abs(x).max())
    assert_allclose(weights[chosen], w, rtol=5e-14)


@pytest.mark.parametrize("n", [1, 2, 3, 31, 32, 33, 65])
def test_chebyshev_u_rule_against_its_closed_form(n):
    """Many of these nodes are also roots at lower degrees, which gives zero pivots."""
    nodes, weights = r.chebyshev_u().gauss(n)
    angles = np.arange(n, 0, -1) * np.pi / (n + 1)
    assert_allclose(nodes, np.cos(angles), rtol=0, atol=5e-16)
    assert_allclose(weights, 2 * np.sin(angles) ** 2 / (n + 1), rtol=3e-14)
    assert_array_equal(nodes, -nodes[::-1])
    assert_array_equal(weights, weights[::-1])


@compiled_only
def test_poisson_tails_with_exact_nodes():
    nodes, weights = r.charlier(1024).gauss(3000)
    k = np.arange(100, 300)
    assert_allclose(nodes[k], k, rtol=0, atol=1e-13)
    assert_allclose(weights[k], stats.poisson(1024).pmf(k), rtol=1e-11)


@pytest.mark.parametrize(
    ("family", "n"),
    [
        (wilkinson(10), 21),
        (wilkinson(25), 51),
        (wilkinson(4, 4, 1e-15), 36),
        (from_jacobi_matrix(np.zeros(12), [1, 1e-20] * 5 + [1]), 12),
        (from_jacobi_matrix(1e15 + np.arange(10), np.ones(9)), 10),
        (from_jacobi_matrix(WEAK_DIAGONAL, 10.0 ** -np.array(WEAK_DIGITS)), 14),
        (r.laguerre(), 40),
    ],
    ids=range(7),
)
def test_vectors_are_orthonormal_even_in_clusters(family, n):
    diagonal, off_diagonal = family._jacobi_matrix(n)
    matrix = np.diag(diagonal) + np.diag(off_diagonal, 1) + np.diag(off_diagonal, -1)
    nodes, vectors = family._gauss_eigensystem(n)
    assert (vectors[0] >= 0).all()
    assert_allclose(vectors @ vectors.T, np.eye(n), rtol=0, atol=1e-13)
    assert_allclose(matrix @ vectors, vectors * nodes, rtol=0, atol=1e-15 * nodes[-1])
    nodes, weights = family.gauss(n)
    assert (np.diff(nodes) >= 0).all()
    for k in range(6):
        moment = np.linalg.matrix_power(matrix, k)[0, 0]
        assert abs(weights @ nodes**k - moment) <= 1e-14 * weights @ np.abs(nodes) ** k


def test_close_points_of_a_measure_keep_their_total_weight():
    points = [0, 1, 1 + 1e-13, 2, 3, 3 + 1e-9, 4]
    nodes, weights = r.from_measure(points, None, 6).gauss(7)
    assert_allclose(nodes, points, rtol=0, atol=2e-15)
    totals = np.bincount(np.rint(nodes).astype(int), weights)
    assert_allclose(7 * totals, [1, 2, 1, 2, 1], rtol=1e-14)


def test_signs_survive_underflow():
    """The last orthonormal polynomial alternates in sign at the nodes."""
    n = 60
    _, vectors = from_jacobi_matrix(
        np.arange(n), np.full(n - 1, 1e-9)
    )._gauss_eigensystem(n)
    assert vectors[0, -1] == 0
    assert_array_equal(np.signbit(vectors[-1]), np.arange(n)[::-1] % 2)


def test_numpy_kernel_works_in_blocks(monkeypatch):
    expected = r.laguerre(1)._gauss_eigensystem(20)
    monkeypatch.setattr("polyclasses._kernels.gauss._BLOCK_ENTRIES", 1)
    monkeypatch.setattr("polyclasses._kernels.gauss._LEAST_POINTS", 7)
    assert_array_equal(r.laguerre(1).monic()._gauss_eigensystem(20)[1], expected[1])


@compiled_only
def test_memory_is_linear(limits):
    n, limits.max_matrix_bytes = 4000, 1000
    tracemalloc.start()
    try:
        r.legendre().gauss(n)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1000 * n


def test_limits(limits):
    limits.max_degree, limits.max_matrix_bytes = 10, 100
    r.legendre().gauss(10)
    with pytest.raises(ValueError, match="max_degree"):
        r.legendre().gauss(11)
    with pytest.raises(ValueError, match="max_matrix_bytes"):
        r.legendre()._gauss_eigensystem(10)


def test_nodes_that_cannot_be_separated_warn_once():
    from_jacobi_matrix([0, 0, 1], [1e-60, 1e-60]).gauss(3)
    with pytest.warns(AccuracyWarning, match="did not converge") as caught:
        from_jacobi_matrix([0, 0, 1], [1e-150, 1e-150]).gauss(3)
    assert [warning.filename for warning in caught] == [__file__]


def test_running_out_of_steps_warns(monkeypatch):
    monkeypatch.setattr(_gauss, "_MAX_STEPS", 1)
    with pytest.warns(AccuracyWarning, match="did not converge"):
        wilkinson(25).gauss(51)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_a_signal_stops_a_long_rule():
    """Unless it is stopped, this call takes minutes."""
    family = Recurrence(1, 0, 1)
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
            family.gauss(200_000)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


@compiled_only
@pytest.mark.parametrize(
    ("name", "sizes"),
    [("estimate_eigenvalues", [3, 2, 2, 6]), ("twisted_vectors", [3, 3, 2, 2, 2, 12])],
)
def test_compiled_kernels_check_sizes(name, sizes):
    def kernel(*arrays):
        return getattr(dispatch.compiled, name)(len(arrays[-1]), *arrays[:-1])

    for value in 0, 1, np.nan, np.inf:
        kernel(*(np.full(size, float(value)) for size in sizes))
    for i, size in enumerate(sizes):
        for wrong in 0, size - 1, size + 1, 2 * size:
            with pytest.raises(ValueError, match="do not fit"):
                kernel(*map(np.ones, [*sizes[:i], wrong, *sizes[i + 1 :]]))


@pytest.mark.parametrize("n", [99, 100, 101, 1000, 3001])
def test_legendres_rule(n):
    nodes, weights = r.legendre().gauss(n)
    chosen = [0, 1, 7, 8, 9, n // 5, n // 2 - 1, n // 2, n - 1]
    x, w = np.transpose(
        [exact_node_and_weight(r.legendre(), n, nodes[k]) for k in chosen]
    )
    assert_allclose(nodes[chosen], x, rtol=1e-14, atol=1e-200)
    assert_allclose(weights[chosen], w, rtol=1e-13)
    assert_array_equal(nodes, -nodes[::-1])
    assert_array_equal(
        r.jacobi(0, 0).orthonormal().gauss(n + 1)[1], r.legendre().gauss(n + 1)[1]
    )


def test_a_million_legendre_nodes():
    n = 10**6 - 1
    nodes, weights = r.legendre().gauss(n)
    assert (np.diff(nodes) > 0).all()
    assert abs(weights @ np.cos(1e5 * nodes) - np.sin(1e5) / 1e5) < 1e-13
    # For large n, the end weights follow from the zeros of the Bessel function J_0.
    zeros = special.jn_zeros(0, 12)
    assert_allclose(weights[:12], 1 / ((n + 0.5) * special.j1(zeros)) ** 2, rtol=1e-9)


@compiled_only
@pytest.mark.parametrize(
    "family", [r.jacobi(-0.875, 2.5), r.chelyshkov(), r.laguerre()], ids=repr
)
def test_end_weights_have_at_most_quadratic_error_growth(family):
    n = 2000
    nodes, weights = family.gauss(n)
    for k in np.flatnonzero(weights > 1e-290)[[0, -1]]:
        assert (
            abs(weights[k] / exact_node_and_weight(family, n, nodes[k])[1] - 1)
            < 1e-17 * n**2
        )
