"""Evaluating and fitting polynomial chaos expansions at samples of the variables."""

import numpy as np
import pytest
from numpy.polynomial import legendre
from scipy import stats

from polyclasses import AccuracyWarning, recurrences
from polyclasses.galerkin import ChaosBasis
from tests.support import assert_close

VARIABLES = [stats.norm(2, 0.5), stats.weibull_min(2, scale=3), stats.poisson(9)]

BOREHOLE = [
    stats.norm(0.1, 0.0161812),
    stats.lognorm(1.0056, scale=np.exp(7.71)),
    stats.uniform(63070, 52530),
    stats.uniform(990, 120),
    stats.uniform(63.1, 52.9),
    stats.uniform(700, 120),
    stats.uniform(1120, 560),
    stats.uniform(9855, 2190),
]


def borehole(xi):
    """Return the water flow through a borehole, a standard 8-variable test model."""
    rw, r, tu, hu, tl, hl, length, kw = xi
    log = np.log(r / rw)
    resistance = 1 + 2 * length * tu / (log * rw**2 * kw) + tu / tl
    return 2 * np.pi * tu * (hu - hl) / (log * resistance)


def samples(variables, count, rng):
    return np.array([d.rvs(count, random_state=rng) for d in variables], float)


@pytest.mark.parametrize(
    "choice",
    [
        {"degree": 0},
        {"degree": 9},
        {"degree": [2, 0, 3]},
        {"indices": [(3, 1, 2), (0, 0, 0), (3, 1, 5), (0, 4, 1), (3, 0, 0)]},
    ],
)
def test_vandermonde_against_numpy(choice, rng):
    basis = ChaosBasis([stats.uniform(1, 4)] * 3, **choice)
    xi = rng.uniform(1, 5, (3, 3000))
    expected = 1
    for x, degrees in zip(xi, basis.indices.T, strict=True):
        table = legendre.legvander((x - 3) / 2, 9) * np.sqrt(2 * np.arange(10) + 1)
        expected = expected * table[:, degrees]
    assert_close(basis.vandermonde(xi), expected)
    assert_close(basis.vandermonde(xi[:, 7]), expected[7])
    assert basis.vandermonde(xi.reshape(3, 30, 100)).shape == (30, 100, len(basis))
    assert basis.vandermonde(xi[:, :0]).shape == (0, len(basis))


def test_evaluation_in_many_blocks(rng):
    basis, xi = ChaosBasis([stats.uniform()], 300), rng.random((1, 8000))
    u = rng.normal(size=301)
    expected = legendre.legval(2 * xi[0] - 1, u * np.sqrt(2 * np.arange(301) + 1))
    assert_close(basis.evaluate(u, xi), expected, 1e-11)


def test_fit_project_and_evaluate_share_the_variables_units(rng):
    def func(xi):
        return np.array([[xi[0] * xi[1] ** 2 + xi[3]], [1j * xi[2] ** 3]])

    basis = ChaosBasis([*VARIABLES, recurrences.legendre()], 3)
    xi, fresh = (samples([*VARIABLES, stats.uniform(-1, 2)], n, rng) for n in (90, 5))
    y = func(xi)
    before = xi.copy(), y.copy()
    u = basis.fit(xi, y)
    assert_close(u, basis.project(func), 1e-11)
    assert_close(basis.evaluate(u, fresh), func(fresh), 1e-11)
    assert (xi == before[0]).all() and (y == before[1]).all()


def test_weights_mean_what_they_do_in_numpy(rng):
    x, y, w = rng.uniform(0, 1, (3, 30))
    w[:3] = 0
    basis = ChaosBasis([stats.uniform()], 4)
    expected = np.polyval(np.polyfit(x, y, 4, w=w), x)
    assert_close(basis.evaluate(basis.fit([x], y, w), [x]), expected, 1e-11)


def test_samples_that_do_not_determine_the_fit():
    basis = ChaosBasis([stats.norm()], 2)
    assert_close(basis.fit([[0, 1e-3, 1]], [0, 1e-3, 1]), [0, 1, 0], 1e-11)
    with pytest.warns(AccuracyWarning, match="do not determine"):
        basis.fit([[0, 1, 1, 1]], [0, 1, 1, 1])


def test_the_borehole_function_against_quasi_monte_carlo(rng):
    points = stats.qmc.Sobol(8, rng=rng).random(2**15).T
    xi = np.array([d.ppf(row) for d, row in zip(BOREHOLE, points, strict=True)])
    y = borehole(xi)
    expected = stats.sobol_indices(func=borehole, n=2**15, dists=BOREHOLE, rng=rng)
    basis = ChaosBasis(BOREHOLE, 3)
    for u in basis.project(borehole), basis.fit(xi[:, :1024], y[:1024]):
        assert_close(basis.mean(u), y.mean(), 1e-4)
        first_order, total = basis.sobol(u)
        np.testing.assert_allclose(first_order, expected.first_order, atol=2e-3)
        np.testing.assert_allclose(total, expected.total_order, atol=2e-3)


def test_a_sparse_regression(rng):
    linear_model = pytest.importorskip("sklearn.linear_model")
    basis, xi = ChaosBasis([stats.norm(1, 2)] * 8, 3), rng.normal(1, 2, (8, 80))
    model = linear_model.OrthogonalMatchingPursuit(
        n_nonzero_coefs=4, fit_intercept=False
    )
    u = model.fit(basis.vandermonde(xi), xi[0] * xi[5]).coef_
    assert_close([basis.mean(u), basis.variance(u)], [1, 24], 1e-10)


BASIS, XI, Y = ChaosBasis([stats.norm()] * 2, 2), np.ones((2, 7)), np.ones(7)


@pytest.mark.parametrize(
    ("arguments", "pattern"),
    [
        ((XI[:, :5], Y[:5]), "5 samples .* 6 coefficients.*vandermonde.*sparse regr"),
        ((XI, Y, [0, 0, 1, 1, 1, 1, 1]), "5 samples of non-zero weight"),
        ((XI.T, Y), "first axis of xi"),
        ((XI[:, 0], Y), r"shape \(2, Q\)"),
        ((XI, XI.T), "last axis of y"),
        ((XI * np.nan, Y), "xi must be finite"),
        ((XI, Y * np.inf), "y must be finite"),
        ((XI, Y, Y[1:]), "w must have shape"),
        ((XI, Y, -Y), "non-negative"),
    ],
)
def test_errors_of_fit(arguments, pattern):
    with pytest.raises(ValueError, match=pattern):
        BASIS.fit(*arguments)


def test_fit_and_vandermonde_respect_the_size_limit(limits):
    limits.max_matrix_bytes = 300
    for call in lambda: BASIS.vandermonde(XI), lambda: BASIS.fit(XI, Y):
        with pytest.raises(ValueError, match="max_matrix_bytes"):
            call()


def test_fit_skips_masked_samples():
    basis, x = ChaosBasis([stats.uniform(-1, 2)], 2), np.linspace(-1, 1, 20)
    y = np.where(np.arange(20) == 3, np.nan, x**2)
    hidden = np.ma.array([x + y * 0], mask=[np.isnan(y)])
    for u in (
        basis.fit([x], np.ma.masked_invalid(y)),
        basis.fit([x], y, w=np.isfinite(y)),
        basis.fit(hidden, y),
        basis.fit([hidden[0]], y),
    ):
        assert basis.mean(u) == pytest.approx(1 / 3)
