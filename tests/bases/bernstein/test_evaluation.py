"""Evaluation and subdivision in the Bernstein basis."""

import numpy as np
import pytest
from scipy.interpolate import BPoly

from polyclasses import Bernstein
from tests.support import (
    FULL_DEGREE_NAMES,
    MAKERS,
    assert_close,
    points_of,
    random_coefficients,
)


@pytest.mark.sanitizer
def test_evaluation_where_the_binomials_overflow():
    assert_close(Bernstein(np.linspace(0, 1, 1101))(0.25), 0.25, 1e-14)


@pytest.mark.parametrize(
    "name", [name for name in FULL_DEGREE_NAMES if "Bernstein" in name]
)
def test_split(name, rng):
    p = MAKERS[name](rng.normal(size=60))
    start, end = p.domain
    x = start + 0.3 * (end - start)
    first, second = p.split(x)
    assert (first.domain.tolist(), second.domain.tolist()) == ([start, x], [x, end])
    for part in first, second:
        assert part.degree() == 59
        assert_close(part(points_of(part)), p(points_of(part)))
    assert_close(first.coef[-1], second.coef[0])


def test_values_and_calculus_against_scipy(rng):
    c, x = rng.normal(size=30), np.linspace(1.9, 5.1, 50)
    p, reference = Bernstein(c, [2, 5]), BPoly(c[:, None], [2, 5])
    assert_close(p(x), reference(x))
    assert_close(p.deriv().coef, reference.derivative().c[:, 0])
    assert_close(p.integ().coef, reference.antiderivative().c[:, 0])
    assert p([2, 5]).tolist() == [c[0], c[-1]]


@pytest.mark.parametrize("degree", [1000, 1001, 2500])
def test_batch_evaluation_where_the_binomials_overflow(degree):
    x = np.array([0, 1e-4, 0.3, 0.5, 1])
    c = np.tile(random_coefficients(degree)[:, None], 16)
    assert_close(Bernstein(c)(x)[:, 0], Bernstein(c[:, 0])(x))
