"""Tiny Gauss weights, compared with SciPy and with known moments."""

import math

import numpy as np
import pytest
from scipy import special, stats

from polyclasses import recurrences
from polyclasses import recurrences as r
from tests.support import assert_close


@pytest.mark.sanitizer
def test_a_sharply_peaked_weight_function():
    nodes, weights = recurrences.jacobi(2999, 999).gauss(10)
    assert (weights > 0).all()
    assert_close([weights.sum(), weights @ nodes], [1, -0.5], 1e-15)


@pytest.mark.parametrize("n", [1, 2, 15, 100])
@pytest.mark.parametrize(
    ("recurrence", "rule"),
    [
        (r.legendre(), special.roots_legendre),
        (r.jacobi(20, 3), lambda n: special.roots_jacobi(n, 20, 3)),
        (r.hermite_e(), special.roots_hermitenorm),
        (r.laguerre(2), lambda n: special.roots_genlaguerre(n, 2)),
    ],
)
def test_gauss_keeps_tiny_weights(recurrence, rule, n):
    (nodes, weights), (expected_nodes, expected) = recurrence.gauss(n), rule(n)
    assert_close(nodes, expected_nodes)
    np.testing.assert_allclose(weights, expected / expected.sum(), rtol=1e-10)


def test_gauss_for_large_and_discrete_measures():
    nodes, weights = r.hermite_e().gauss(600)
    assert_close(weights @ nodes**40, math.prod(range(1, 40, 2)) * 1.0, 1e-12)
    nodes, weights = r.charlier(3).gauss(80)
    assert_close(nodes[:20], np.arange(20), 1e-12)
    np.testing.assert_allclose(weights[:20], stats.poisson(3).pmf(range(20)), rtol=1e-8)
