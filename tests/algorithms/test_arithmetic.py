"""Addition and multiplication in every basis."""

import numpy as np
import pytest
from hypothesis import given

from tests.support import MAKERS, points_of
from tests.support.properties import (
    assert_same_exact_polynomial,
    exact_coefficients,
    float_coefficients,
    seeded,
    term_size,
)


def test_a_product_with_the_number_zero(make):
    p = make([1, 2, 4])
    for zero in 0 * p, p * 0.0, np.float64(0) * p, p.deriv(3):
        assert zero.coef.tolist() == [0]
        assert zero.has_samedomain(p)


@pytest.mark.parametrize("name", MAKERS)
@seeded
@given(a=exact_coefficients, b=exact_coefficients, c=exact_coefficients)
def test_ring_laws(name, a, b, c):
    p, q, r = map(MAKERS[name], (a, b, c))
    assert_same_exact_polynomial(p + q, q + p)
    assert_same_exact_polynomial(p * q, q * p)
    assert_same_exact_polynomial((p + q) + r, p + (q + r))
    assert_same_exact_polynomial((p * q) * r, p * (q * r))
    assert_same_exact_polynomial(p * (q + r), p * q + p * r)
    assert_same_exact_polynomial(p * 1 + 0, p)
    assert_same_exact_polynomial(p - p, 0 * p)
    assert_same_exact_polynomial(p**2, p * p)


@pytest.mark.parametrize("name", MAKERS)
@seeded
@given(a=float_coefficients, b=float_coefficients)
def test_the_value_of_a_product_is_the_product_of_the_values(name, a, b):
    p, q = MAKERS[name](a), MAKERS[name](b)
    x, product = points_of(p), p * q
    bound = 1e-13 * max(term_size(product), term_size(p) * term_size(q))
    assert np.abs(product(x) - p(x) * q(x)).max() <= bound
