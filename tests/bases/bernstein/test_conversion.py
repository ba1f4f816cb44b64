"""Conversion to and from the Bernstein basis."""

from math import comb

import numpy as np
import pytest

from polyclasses import Bernstein, Legendre, Polynomial
from tests.support import assert_close


def test_bernstein_to_monomials_keeps_zeros():
    assert Bernstein.basis(40).convert(kind=Polynomial) == Polynomial.basis(40)


def test_a_power_converts_to_exact_binomial_coefficients():
    p = (Bernstein([1, 2]) ** 30).convert(kind=Polynomial)
    assert p.coef.tolist() == [comb(30, k) for k in range(31)]


@pytest.mark.parametrize("degree", [12, 13, 32, 33])
def test_conversion_on_both_sides_of_its_thresholds(degree, rng):
    p = Bernstein(rng.normal(size=degree + 1))
    series, x = p.convert([0, 1], Legendre), np.linspace(0, 1, 21)
    assert_close(series(x), p(x))
    assert_close(Bernstein.cast(series)(x), p(x))
    inner = Legendre([0.5, 0.25, 0.125])
    assert_close(p(inner)(x), p(inner(x)))


@pytest.mark.parametrize("degree", [9, 10, 11])
@pytest.mark.parametrize("ratio", [0, 2, 3])
def test_small_integers_convert_to_monomials_exactly(degree, ratio):
    """An intermediate Chebyshev series would add rounding errors."""
    # The control values ratio**j give the polynomial (1 + (ratio - 1) x)**degree.
    p = Bernstein([ratio**j for j in range(degree + 1)])
    expected = [comb(degree, k) * (ratio - 1) ** k for k in range(degree + 1)]
    assert p.convert(kind=Polynomial).coef.tolist() == expected
