"""Integration in the Bernstein basis."""

from numpy.testing import assert_allclose

from polyclasses import Bernstein


def test_integral_from_the_end_where_the_values_are_small():
    p = (Bernstein([1, 0.3]) ** 50).integ(lbnd=1)
    assert_allclose(p(0.9), (0.3**51 - 0.37**51) / (51 * 0.7), 1e-13)
