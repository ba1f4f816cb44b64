"""Roots of Bernstein polynomials."""

from fractions import Fraction as F

import numpy as np
import pytest
from numpy.testing import assert_allclose

from polyclasses import Bernstein
from tests.support import assert_close


def real_roots_in_unit_interval(roots):
    return roots[(roots.imag == 0) & (roots.real >= 0) & (roots.real <= 1)].real


def test_positive_control_points_give_no_root_in_the_domain():
    for p in Bernstein(4.0 ** np.arange(51)), Bernstein([1, 0.3]) ** 50:
        assert not len(real_roots_in_unit_interval(p.roots())) and not len(
            p.real_roots()
        )
    p = Bernstein(4.0 ** np.arange(51))
    assert p.trim()(0) == 1
    assert (p % Bernstein([0, 1])).coef.tolist() == [1]
    assert_close(real_roots_in_unit_interval((p - 2).roots()), [(2**0.02 - 1) / 3])


@pytest.mark.sanitizer
def test_roots_of_fraction_coefficients():
    assert_close(Bernstein([F(1, 2), F(-1), F(3, 2)]).roots(), [0.25, 0.5], 1e-15)


def test_a_tiny_control_point_is_not_a_root():
    assert not len(Bernstein([1e-20, 1, 1e-20]).real_roots())
    assert Bernstein([-1e-20, 1, -1e-20]).real_roots().tolist() == [5e-21, 1]


@pytest.mark.parametrize("n", [1000, 1001])
def test_real_roots_at_degree_1000(n):
    x = Bernstein(np.cos(5 * np.arange(n + 1) / n)).real_roots()
    # The polynomial equals the real part of this power.
    assert_allclose(((1 - x + x * np.exp(5j / n)) ** n).real, [0, 0], atol=1e-12)


def test_a_double_root_far_below_the_largest_value():
    p = Bernstein([1, 4]) ** 100 * Bernstein([-0.125, 0.875]) ** 2
    assert_close(p.real_roots(), [0.125], 1e-8)
    assert_close((p * Bernstein([-0.25, 0.75]) ** 2).real_roots(), [0.125, 0.25], 1e-8)
