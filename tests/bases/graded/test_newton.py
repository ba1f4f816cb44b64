"""The Newton basis: divided differences, node order and Hermite interpolation."""

import numpy as np
import pytest
from scipy.interpolate import KroghInterpolator

from polyclasses import AccuracyWarning, Legendre, Newton
from tests.support import assert_close, assert_exact, chebyshev_nodes, fractions


def test_newton_product_on_default_nodes():
    p, q = Newton.interpolate(np.exp, 200), Newton.interpolate(np.cos, 150)
    x = np.linspace(-1, 1, 401)
    assert_close((p * q)(x), np.exp(x) * np.cos(x))


@pytest.mark.parametrize("domain", [[0, 1], [-1, 1], [-8, 24]])
@pytest.mark.parametrize("mapped", [True, False])
def test_newton_roots_at_degree_100(domain, mapped):
    wanted = chebyshev_nodes(100, *domain)
    p = Newton.fromroots(wanted, domain, None if mapped else domain)
    assert_close(p.roots(), wanted, 1e-11)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_divided_differences_that_overflow_or_underflow(scale, rng):
    x, y = chebyshev_nodes(81) * scale, rng.normal(size=81)
    assert_close(Newton.from_points(x, y)(x), y)
    if scale > 1:
        p = Newton.from_points(x[::2], y[::2])
        with pytest.warns(RuntimeWarning, match="underflowed"):
            p * p
        with pytest.warns(RuntimeWarning, match="underflowed"):
            Newton.cast(Legendre(y, [-scale, scale]), nodes=x)


@pytest.mark.parametrize("count", [20, 70, 80, 200])
@pytest.mark.parametrize("width", [1e-5, 86400])
def test_interpolants_on_the_same_nodes_combine(count, width):
    x = chebyshev_nodes(count, width / 8, width)
    p, q = (Newton.from_points(x, y) for y in (np.sin(x / width), np.ones(count)))
    assert_close((p + q)(x), np.sin(x / width) + 1)
    assert_close(q.integ()(x), x)


def test_sorted_newton_nodes_warn():
    x = chebyshev_nodes(81)
    with pytest.warns(AccuracyWarning, match="spread-out order"):
        Newton.from_points(x, np.cos(3 * x), order="given")
    with pytest.warns(AccuracyWarning, match="spread-out order"):
        Newton.from_points(x.repeat(2), np.exp(x).repeat(2), order="given")


@pytest.mark.sanitizer
def test_from_points_reorders_sorted_nodes():
    x = chebyshev_nodes(81)
    assert_close(Newton.from_points(x, np.exp(x))(x), np.exp(x), 1e-15)


@pytest.mark.sanitizer
def test_repeated_nodes_and_complex_values():
    p = Newton.from_points([0, 0, 1], [1, 1j, 2], order="given")
    assert p.coef.tolist() == [1, 1j, 1 - 1j]


def test_spare_and_repeated_nodes_are_used():
    p = Newton([1, 2], nodes=[0, 0, 5, 1])
    assert (p**3).nodes.tolist() == p.deriv().nodes.tolist() == [0, 0, 5, 1]
    assert (p**2).coef.tolist() == [1, 4, 4]
    assert len((p**6).nodes) == 6
    assert Newton([7], nodes=[])(3) == 7


@pytest.mark.parametrize("order", ["leja", "given"])
def test_from_points_with_derivatives(order):
    x, y = [0, 0, 0, 1, 2, 2], [1, -2, 3, 0, 5, 4]
    expected, grid = KroghInterpolator(x, y), np.linspace(0, 2, 9)
    assert_close(Newton.from_points(x, y, order)(grid), expected(grid))
    assert_close(Newton.from_points(x, y, order, domain=[-1, 7])(grid), expected(grid))
    apart = Newton.from_points(
        [0, 2, 1, 0, 2, 0], fractions([1, 5, 0, -2, 4, 3]), order
    )
    assert_exact([apart(1), apart.deriv()(2), apart.deriv(2)(0)], [0, 4, 3])
    assert sorted(apart.nodes) == x
    assert order == "leja" or list(apart.nodes) == [0, 2, 1, 0, 2, 0]


def test_hermite_interpolation_at_high_degree():
    x = np.repeat(chebyshev_nodes(50), 2)
    grid = np.linspace(-1, 1, 101)
    assert_close(Newton.from_points(x, np.exp(x))(grid), np.exp(grid))
