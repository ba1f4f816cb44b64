"""`roots`: all the real and complex roots of a polynomial."""

from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from polyclasses import (
    AccuracyWarning,
    Bernstein,
    Chebyshev,
    Chelyshkov,
    Hermite,
    Lagrange,
    Legendre,
    Newton,
    Polynomial,
    recurrences,
)
from polyclasses._kernels import roots as root_kernel
from tests.support import assert_close, family, random_coefficients


@pytest.mark.parametrize("leading", [1e-6, 1e-12, 1e-18, 1e-40, 1e-286, 1e-320])
@pytest.mark.parametrize("cls", [Polynomial, Legendre, Chelyshkov, Hermite, Newton])
def test_roots_with_a_tiny_leading_coefficient(cls, leading):
    wanted = np.array([0.1, 0.25, 0.5, 0.2 + 1j, 0.2 - 1j])
    roots = cls([*cls.fromroots(wanted).coef.real, leading]).roots()
    assert len(roots) == 6
    assert np.count_nonzero(roots.imag) == 2
    assert abs(roots[:, None] - wanted).min(axis=0).max() < 1e4 * leading + 1e-12


@pytest.mark.parametrize("leading", [1e-20, 1e-40, 1e-200])
@pytest.mark.parametrize("cls", [Polynomial, Chebyshev, Legendre, Hermite])
def test_a_simple_root_is_found_once(cls, leading):
    wanted = np.array([-0.5, -0.25, 0, 0.25, 0.5])
    roots = cls([*cls.fromroots(wanted).coef, leading]).roots()
    assert_close(roots[abs(roots) < 1], wanted)


@pytest.mark.parametrize("degree", [16, 17])
def test_roots_that_span_many_orders_of_magnitude(degree):
    wanted = 3.0 ** np.arange(-8, degree - 8)
    np.testing.assert_allclose(Polynomial.fromroots(wanted).roots(), wanted, 1e-12)


@pytest.mark.parametrize("cls", [Polynomial, Legendre, Newton, Bernstein, Lagrange])
def test_double_roots_are_real_or_conjugate(cls):
    for a in range(-10, 11):
        roots = cls.fromroots([a, a]).roots()
        assert roots.tolist() == np.sort(roots.conj()).tolist()
        assert_close(roots, [a, a], 1e-6)
    assert Polynomial([1, 2, 1]).roots().dtype == float


def test_roots_at_zero_ends_and_nodes_are_exact():
    assert Bernstein([0, 0, 1, 3]).trim().coef.tolist() == [0, 0, 3]
    assert Bernstein([0, 0, 3, 9]).roots().tolist() == [0, 0]
    assert Bernstein([9, 3, 0, 0], [0.1, 0.7]).roots().tolist() == [0.7, 0.7]
    assert Lagrange([0, 3, 2], nodes=[0, 1, 2]).roots().tolist() == [0, 2.5]
    p = Newton([0, 0, 1, 3], [0, 3], nodes=[0.1, 0.7, 2])
    assert {0.1, 0.7} < set(p.roots())
    assert 0 in Legendre([0, 1, 0, 2, 0, 3]).roots()


def test_very_large_and_very_small_roots():
    assert_allclose(Polynomial([-1e155, 0, 1e-155]).roots(), [-1e155, 1e155], 1e-15)
    assert_allclose(Polynomial([-1e-300, 0, 1e300]).roots(), [-1e-300, 1e-300], 1e-15)
    assert_allclose(abs(Polynomial([-1e74] + [0] * 73 + [1]).roots()), 10, 1e-15)
    assert_allclose(
        Legendre([-1e-200, 1, 0, 1e-3]).roots()[1:2].real, 1e-200, atol=1e-16
    )
    assert Polynomial([1e300, 1e-300]).roots().tolist() in ([np.inf], [-np.inf])


def test_an_iteration_that_does_not_converge_warns(monkeypatch):
    monkeypatch.setattr("polyclasses._kernels.dispatch.compiled", None)
    monkeypatch.setattr(root_kernel, "_MAX_SWEEPS", -39)
    with pytest.warns(AccuracyWarning, match="did not converge"):
        Legendre(random_coefficients(20)).roots()


def test_multiple_roots_of_exact_coefficients():
    assert_close(Polynomial.fromroots([1, 1, 2, 2]).roots(), [1, 1, 2, 2], 1e-14)
    roots = (Bernstein([1, -1]) ** 40 * Bernstein([-F(15, 16), F(1, 16)])).roots()
    assert abs(roots - 15 / 16).min() < 1e-14


@pytest.mark.parametrize("recurrence", ["hermite_e", "laguerre", "legendre"])
def test_the_roots_of_a_basis_function_are_its_gauss_nodes(recurrence):
    recurrence = getattr(recurrences, recurrence)()
    roots = family(recurrence)([0] * 60 + [1]).roots()
    assert_close(roots, recurrence.gauss(60)[0], 1e-14)


def test_roots_warn_if_rounding_exact_coefficients_moves_them():
    p = Polynomial.fromroots([*map(F, range(1, 26))])
    for call in p.roots, lambda: p.real_roots(0, 26):
        with pytest.warns(AccuracyWarning, match="double precision"):
            call()
    roots = Chebyshev.cast(p, [0, 26]).real_roots()
    assert_allclose(roots, np.arange(1, 26), 1e-8)


@pytest.mark.parametrize(
    "call",
    [
        lambda w: w.real_roots(14.5, 15.5),
        lambda w: w.real_roots(0, 1000),
        lambda w: w(Polynomial([0, F(10**6)])).roots(),
        lambda w: w.extrema(14, 15),
        lambda w: (Polynomial.fromroots([F(1, 2)] * 4) / 3).roots(),
        lambda w: Bernstein([F(1), 1 + F(1, 10**20)]).roots(),
        lambda w: Polynomial([F(1, 10**400), 0, -1]).roots(),
    ],
)
def test_the_warning_for_exact_coefficients_does_not_depend_on_scale(call):
    with pytest.warns(AccuracyWarning) as caught:
        call(Polynomial.fromroots([*map(F, range(1, 26))]))
    assert len(caught) == 1


@pytest.mark.sanitizer
def test_a_tiny_leading_coefficient_does_not_spoil_a_small_root():
    assert abs(Legendre([-0.25, 1, 1e-18]).roots() - 0.25).min() < 1e-15


@pytest.mark.parametrize("size", [F(1, 10**400), mpmath.mpf("1e400")])
def test_roots_of_coefficients_outside_the_range_of_doubles(cls, size):
    assert_close(cls([size, 3 * size]).roots(), cls([1, 3]).roots())
