"""Products and degree elevation in the Bernstein basis."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from polyclasses import Bernstein
from tests.support import assert_close, fractions, product_errors


@pytest.mark.parametrize(
    ("n", "m"), [(28, 28), (28, 29), (300, 1), (5, 3000), (1100, 700), (3000, 3000)]
)
@pytest.mark.parametrize(
    "scales", [(1, 1), (1e140, 1e140), (1e-140, 1e-140), (1e140, 1e-140)]
)
def test_bernstein_products(n, m, scales, rng):
    a, b = rng.normal(size=n + 1) * scales[0], rng.normal(size=m + 1) * scales[1]
    indices = np.r_[0:4, n + m - 3 : n + m + 1, rng.integers(0, n + m, 40)]
    assert product_errors.bernstein_error(a, b, indices) < 1e-13


def test_bernstein_product_at_degree_100000(rng):
    a, b = rng.normal(size=(2, 100_001)) * 1e140
    assert (
        product_errors.bernstein_error(a, b, [1, 70, 5_000, 100_000, 199_990]) < 1e-13
    )
    p, q, x = Bernstein(a), Bernstein(b), np.array([0, 1e-6, 0.3, 0.5, 0.9999])
    assert_close((p * q)(x), p(x) * q(x))


def test_product_with_coefficients_of_mixed_sizes(rng):
    a, b = 10.0 ** rng.uniform(-140, 140, (2, 401))
    assert product_errors.bernstein_error(a, b, np.arange(0, 801, 7)) < 1e-13


@pytest.mark.parametrize(("i", "j"), [(0, 400), (10, 390), (200, 0), (200, 200)])
def test_tiny_product_weights_do_not_underflow(i, j):
    p, q = Bernstein.basis(400, index=i), Bernstein.basis(400, index=j)
    expected = np.zeros(801)
    expected[i + j] = product_errors.bernstein_weight(400, 400, i, j)
    np.testing.assert_allclose((p * q).coef, expected, rtol=1e-13)
    np.testing.assert_allclose(q.multiplication_matrix(400)[i], expected, rtol=1e-13)


@pytest.mark.parametrize("degree", [55, 56, 57, 999])
def test_product_with_a_linear_factor(degree, rng):
    c, line = rng.uniform(1, 2, degree + 1), rng.uniform(1, 2, 2)
    exact = Bernstein(fractions(c)) * Bernstein(fractions(line))
    assert_close((Bernstein(c) * Bernstein(line)).coef, exact.coef.astype(float), 1e-15)
    assert (Bernstein(np.ones(degree + 1)).lift(degree + 1).coef == 1).all()


def test_coefficients_near_overflow_and_underflow():
    for size in 1e308, 1e-305:
        assert Bernstein([size] * 21).lift(40).coef.tolist() == [size] * 41
    p, q = Bernstein([1] + [1e-150] * 40), Bernstein([1] + [1e-155] * 40)
    assert_allclose(p.multiply(q, method="accurate").coef, (p * q).coef, 1e-14)
    assert_allclose(Bernstein([1e308, -1.7e308, 1e308]).extrema().min, -3.5e307)


@pytest.mark.parametrize("end", [1.79769313e308, 3e-308, 5e-324, 1e-300 + 1e30j])
def test_degree_elevation_keeps_extreme_values(end):
    assert Bernstein([end, 1]).lift(9).coef[0] == end
    assert_allclose(Bernstein([end] * 3).lift(9).coef, end, 1e-15)


@pytest.mark.sanitizer
@pytest.mark.parametrize("size", [2, 29, 36, 2000])
def test_integer_coefficients_do_not_overflow(size):
    square = Bernstein(np.ones(size, dtype=int)) ** 2
    assert square.coef.tolist() == [1.0] * (2 * size - 1)


@pytest.mark.sanitizer
def test_a_power_above_100():
    assert (Bernstein([0, 1]) ** 101).coef.tolist() == [0] * 101 + [1]


@pytest.mark.sanitizer
def test_addition_elevates_the_operand_of_lower_degree():
    assert (Bernstein([1, 0]) + Bernstein([0, 0, 1])).coef.tolist() == [1, 0.5, 1]


@pytest.mark.parametrize(("n", "m"), [(30, 40), (100, 7), (700, 600)])
def test_a_product_of_high_degree_has_exact_end_values(n, m, rng):
    a, b = rng.normal(size=(n + 1, 20)), rng.normal(size=(m + 1, 20))
    product = Bernstein(a) * Bernstein(b)
    np.testing.assert_array_equal(product.coef[[0, -1]], a[[0, -1]] * b[[0, -1]])
