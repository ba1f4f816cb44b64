"""Long division in the Bernstein basis.

Exact quotients, which are found first, are tested in ``../full_degree``.
"""

from fractions import Fraction

import pytest
from numpy.testing import assert_allclose

import polyclasses as pc
from polyclasses import AccuracyWarning, Bernstein
from tests.support import assert_close, fractions, random_coefficients


@pytest.mark.parametrize("roots", [[7], [3, 4, 5], [0.5, 100]])
def test_division_by_a_polynomial_with_distant_roots(roots):
    p, d = Bernstein(random_coefficients(60)), Bernstein.fromroots(roots)
    exact = divmod(*(Bernstein(fractions(each.coef)) for each in (p, d)))
    for actual, expected in zip(divmod(p, d), exact, strict=True):
        assert_allclose(actual.coef, expected.coef.astype(float), 1e-12)


@pytest.mark.parametrize("power", [2, 10, 30])
def test_division_keeps_a_small_remainder(power):
    x = Bernstein.identity([0, 2**20])
    assert_close(((x**power + 1) % (x - 1)).coef, [2])


def test_division_at_high_degree_warns_of_cancellation():
    with pytest.warns(AccuracyWarning, match="division leaves few digits"):
        divmod(Bernstein(random_coefficients(600)), Bernstein.fromroots([1.1, -0.1]))


@pytest.mark.parametrize("n", [54, 55, 56, 57])
@pytest.mark.parametrize("factor", [[-1, 2], [-1, 0.25, 2]])
def test_product_and_division_by_linear_and_quadratic_factors(n, factor, rng):
    c = rng.normal(size=n + 1)
    p, d = pc.Bernstein(c), pc.Bernstein(factor)
    exact = pc.Bernstein(fractions(c)), pc.Bernstein([*map(Fraction, factor)])
    assert_close((p * d).coef, (exact[0] * exact[1]).coef.astype(float), 1e-15)
    for actual, wanted in zip(divmod(p, d), divmod(*exact), strict=True):
        assert_close(actual.coef, wanted.coef.astype(float))
