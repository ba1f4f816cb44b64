"""Degree reduction in the Bernstein basis, by `cutdeg` and `trim`."""

from fractions import Fraction

import numpy as np
import pytest

from polyclasses import AccuracyWarning, Bernstein, Legendre
from tests.support import assert_close, random_coefficients


def test_cutdeg_of_subnormal_complex_coefficients():
    cut = Bernstein([4e-310, 0, 2e-310j]).cutdeg(1)
    assert_close(cut.coef * 1e300, np.array([10 - 1j, -2 + 5j]) / 3e10, 1e-10)


def test_cutdeg_warns_if_the_result_cannot_be_represented():
    p, x = Bernstein(random_coefficients(300)), np.linspace(0, 1, 2001)
    errors = [np.std(p.cutdeg(degree)(x) - p(x)) for degree in (10, 30)]
    assert errors[1] < errors[0]
    with pytest.warns(AccuracyWarning, match="cannot represent"):
        p.cutdeg(100)


@pytest.mark.sanitizer
def test_trim_does_not_drop_a_trailing_zero():
    assert Bernstein([1, 0]).trim()(0.25) == 0.75


@pytest.mark.sanitizer
def test_degree_reduction_undoes_elevation():
    lifted = Bernstein([1, -2, 4]).lift(20)
    assert_close(lifted.cutdeg(2).coef, [1, -2, 4], 1e-15)
    assert_close(lifted.trim().coef, [1, -2, 4], 1e-15)


@pytest.mark.parametrize("window", [[0, 1], [1, 0], [-1, 2]])
@pytest.mark.parametrize(("n", "degree"), [(9, 0), (12, 11), (40, 7), (40, 25)])
def test_cutdeg_is_correctly_rounded(n, degree, window, rng):
    c = rng.normal(size=n + 1)
    p = Bernstein([*map(Fraction, c)], [2, 5], window)
    exact = (
        p.convert([2, 5], Legendre).cutdeg(degree).convert([2, 5], Bernstein, window)
    )
    assert p.cutdeg(degree) == exact
    cut = Bernstein(c, [2, 5], window).cutdeg(degree)
    np.testing.assert_array_equal(cut.coef, exact.coef.astype(float))


def test_cutdeg_near_overflow():
    c = np.array([0.5, -0.6, 0.7, -0.9, 1])
    cut = Bernstein(c * 2.0**1023).cutdeg(3).coef
    assert_close(cut / 2.0**1023, Bernstein(c).cutdeg(3).coef)
