"""Products in the Lagrange basis, and the nodes of the result."""

import numpy as np
import pytest

from polyclasses import Chebyshev, Lagrange
from tests.support import (
    assert_close,
    assert_exact,
    exact_value,
    fractions,
    product_errors,
)


@pytest.mark.parametrize("nodes", product_errors.LAGRANGE_NODES)
@pytest.mark.parametrize(("n", "m"), [(200, 200), (200, 77), (3, 200)])
def test_lagrange_products(nodes, n, m, rng):
    a, b = rng.normal(size=n + 1), rng.normal(size=m + 1)
    assert (
        product_errors.lagrange_error(a, b, product_errors.LAGRANGE_NODES[nodes])
        < 1e-11
    )


@pytest.mark.sanitizer
def test_a_product_on_shared_nodes_adds_nodes():
    assert (Lagrange([0, 1], nodes=[0, 1]) ** 2)(0.5) == 0.25


@pytest.mark.parametrize(
    ("n", "m"), [(1009, 997), (1009, 1009), (1000, 1003), (2003, 70)]
)
def test_products_whose_fft_length_has_a_large_prime_factor(n, m, rng):
    a, b = rng.normal(size=n + 1), rng.normal(size=m + 1) * 1j
    p, q = (Chebyshev(c).convert(kind=Lagrange) for c in (a, b))
    product = (p * q).convert(kind=Chebyshev)
    assert_close(product.coef, (Chebyshev(a) * Chebyshev(b)).coef, 1e-13)


def test_a_product_with_a_large_prime_fft_length_does_not_overflow(rng):
    values, one = rng.normal(size=19998), Lagrange([1] * 5)
    found = Lagrange(values * 2.0**1000) * one
    assert (found.coef == (Lagrange(values) * one).coef * 2.0**1000).all()


def test_choosing_the_nodes_of_a_result():
    p = Lagrange(fractions([1, 4]), nodes=[1, 2])
    nodes = [1, 2, 7]
    assert p.power(2, nodes=nodes) == Lagrange([1, 16, 361], nodes=nodes)
    assert p.multiply([1, 4], nodes=nodes) == p.power(2, nodes=nodes)
    assert p.multiply(0, nodes=[0, 2]) == Lagrange([0, 0], nodes=[0, 2])
    assert_exact(p.lift(1, nodes=[0, 3]).coef, [-2, 7])
    assert_exact(p.power(0, nodes=[5]).nodes, [5])
    q = Lagrange(fractions([3, 1, 2]), nodes=nodes)
    h = p.multiplication_matrix(2, nodes=[*nodes, 0])
    assert_exact(q.coef @ h, p.multiply(q, nodes=[*nodes, 0]).coef)


def line_on_a_tenth_of_its_domain():
    """Return a line on 25 equispaced nodes, whose rounding errors grow beyond them."""
    x = np.arange(25) / 24
    return Lagrange(x / 3 + 0.1, [0, 10], [0, 10], nodes=x)


def test_degree_elevation_keeps_the_values_at_the_old_nodes():
    p = line_on_a_tenth_of_its_domain()
    elevated = p.lift(48)
    np.testing.assert_array_equal(elevated.nodes[:25], p.nodes)
    np.testing.assert_array_equal(elevated.coef[:25], p.coef)


def test_an_accurate_product_uses_every_digit_of_its_factors():
    """Treating the rounded line as an exact line would change the product."""
    p = line_on_a_tenth_of_its_domain()
    q = Lagrange([1, 2], nodes=[0, 1]).lift(24)
    product = p.multiply(q, method="accurate")
    expected = [
        float(exact_value(p, x) * exact_value(q, x)) for x in product.nodes[:25]
    ]
    np.testing.assert_array_equal(product.coef[:25], expected)
