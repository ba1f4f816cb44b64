"""Evaluation by the barycentric formula."""

import numpy as np
import pytest

from polyclasses import Lagrange
from tests.support import assert_close


@pytest.mark.parametrize("n", [2047, 2048, 10_000])
def test_evaluation_and_product_at_high_degree(n):
    p = Lagrange.interpolate(np.exp, n)
    x = np.array([-1, -0.77, 1e-3, 1 - 1e-9, 1 + 2 / n**2, 1 + 16 / n**2])
    assert_close(p(x), np.exp(x), 1e-12)
    assert_close((p * p)(x[:4]), np.exp(2 * x[:4]))


@pytest.mark.sanitizer
def test_evaluation_at_and_very_near_a_node():
    p = Lagrange([3, 5, 9], nodes=[-1, 0, 1])
    assert p([-1, 0, 5e-324, 1]).tolist() == [3, 5, 5, 9]
    assert p([1e-310, -1e-300, 1e-200]).tolist() == [5, 5, 5]


@pytest.mark.sanitizer
def test_evaluation_far_outside_the_nodes():
    assert_close(Lagrange([0, 1, 4], nodes=[0, 1, 2])(1e9), 1e18, 1e-15)
    assert Lagrange([7, 7, 7], nodes=[0, 1, 3])(1e100) == 7


@pytest.mark.sanitizer
def test_a_single_node_gives_a_constant():
    assert Lagrange([1], nodes=[4])(9) == 1
