"""The numerical degree of Bernstein and Lagrange polynomials.

This is the lowest degree that represents a polynomial to within rounding error.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from polyclasses import Bernstein, Chebyshev, Lagrange
from tests.support import MAKERS, assert_close, points_of


def test_a_small_variation_on_a_large_offset_is_not_taken_for_rounding():
    p = Lagrange.interpolate(lambda x: 1e10 + np.sin(3 * x), 400)
    for q in p.convert(kind=Chebyshev), p.trim(), p.convert([-1, 1], Bernstein):
        assert abs(q(0.5) - 1e10 - np.sin(1.5)) < 1e-4
    assert len(Bernstein([1, 1 + 1e-13]).roots()) == 1
    assert len((Bernstein([1, 2, 4]) + 1e9).lift(30).deriv().roots()) == 1


@pytest.mark.parametrize("cls", [Bernstein, Lagrange])
def test_extrema_and_integral_of_an_elevated_polynomial_outside_its_domain(cls):
    p = cls.fromroots([1, 2, 3]).lift(20)
    assert_allclose([*p.extrema(0, 10), p.integrate(0, 10)], [0, -6, 10, 504, 990])


def test_results_keep_their_trailing_zeros(make_full_degree):
    p = make_full_degree([1, 0, 0])
    assert (p - p).coef.tolist() == [0, 0, 0]
    assert ((p * p).degree(), (p**3).degree()) == (4, 6)


@pytest.mark.parametrize(
    ("degree", "lifted"), [(0, 9), (1, 2), (3, 20), (8, 100), (20, 25)]
)
@pytest.mark.parametrize("dtype", [np.float64, np.complex128, np.longdouble])
def test_trim_and_roots_find_the_numerical_degree(
    make_full_degree, degree, lifted, dtype, rng
):
    # The custom basis finds the numerical degree in extended precision, which takes
    # seconds.
    for _ in range(1 if make_full_degree is MAKERS["new kind"] else 5):
        p = make_full_degree(rng.normal(size=degree + 1).astype(dtype))
        high, x = p.lift(lifted), points_of(p)
        assert high.trim().degree() == len(high.roots()) == degree
        assert_close(high.trim()(x), p(x), 1e-12)


def test_numerical_degree_after_cancellation(make_full_degree, rng):
    p, q = make_full_degree([1, -2, 3]), make_full_degree(rng.normal(size=12))
    assert (p + q - q).trim().degree() == 2


def test_trim_keeps_a_polynomial_that_needs_its_full_degree(rng):
    for p in (
        Bernstein.basis(100),
        Bernstein(rng.normal(size=3000)),
        Lagrange.basis(100),
    ):
        assert p.trim() == p
    assert Bernstein.basis(100, index=40).roots().tolist() == [0] * 40 + [1] * 60


@pytest.mark.parametrize("cls", [Bernstein, Lagrange])
def test_numerical_degree_of_interpolants_derivatives_and_conversions(cls):
    for n in range(4, 60):
        assert len(cls.interpolate(lambda x: x**3 - x, n).roots()) == 3
        assert len(cls([1, 2, 4]).lift(n).deriv().roots()) == 1
        assert (
            len(cls.cast(Lagrange([0.1, 0.7, -0.3], [0, 1]).lift(n), [0, 1]).roots())
            == 2
        )
