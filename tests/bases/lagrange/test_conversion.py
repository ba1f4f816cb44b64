"""Conversion of Lagrange polynomials to other nodes, domains and bases."""

import numpy as np
import pytest
from numpy.polynomial.laguerre import laggauss

from polyclasses import Lagrange, Laguerre
from tests.support import assert_close


def test_values_of_very_different_sizes_convert():
    nodes = laggauss(40)[0]
    assert_close(Laguerre.cast(Lagrange(np.exp(nodes / 4), nodes=nodes)).coef[0], 4 / 3)


@pytest.mark.parametrize("degree", [400, 420, 600])
def test_conversion_to_half_the_domain_at_high_degree(
    degree, forbid_extended_precision
):
    p, x = Lagrange.interpolate(np.sin, degree, [0, 10]), np.linspace(0, 5, 41)
    assert_close(p.convert([0, 5])(x), np.sin(x))


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_values_at_kept_nodes_survive_a_non_finite_value_at_another_node(bad):
    p = Lagrange([1, bad, 3], nodes=[0, 1, 2])
    np.testing.assert_array_equal(p.convert(nodes=[2, 0, 1]).coef, [3, 1, bad])
    np.testing.assert_array_equal(Lagrange(p.coef).lift(4).coef[::2], p.coef)
    np.testing.assert_array_equal(
        (Lagrange([0] * 5) + Lagrange(p.coef)).coef[::4], [1, 3]
    )
    assert np.isnan(divmod(Lagrange([1, bad, 3, 2]), Lagrange([1, 2, 5]))[0].coef).all()
