"""Polynomial chaos expansions: projection, products, moments and Sobol indices."""

from math import factorial, pi, sqrt

import numpy as np
import pytest

from polyclasses import recurrences as r
from polyclasses.galerkin import ChaosBasis, univariate_matrix
from tests.support import assert_close

HERMITE, LEGENDRE = r.hermite_e(), r.legendre()
MIXED = [HERMITE, r.jacobi(1, 2), r.laguerre(), LEGENDRE]


def test_statistics_of_an_empirical_distribution(rng):
    samples = rng.gamma(3, size=2000)
    basis = ChaosBasis([r.from_measure(samples, None, 3)], 2)
    u = basis.project(lambda xi: xi[0] ** 2)
    assert_close(basis.mean(u), np.mean(samples**2))
    assert_close(basis.variance(u), np.var(samples**2))
    assert_close(basis.multiply(u, u) @ u, np.mean(samples**6), 1e-12)
    with pytest.raises(ValueError, match="too short"):
        basis.matrix([4])


def test_a_measure_of_few_points_at_its_highest_degree(rng):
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


def test_sobol_indices_of_the_ishigami_function():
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
