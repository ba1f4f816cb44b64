"""Derivatives, antiderivatives, definite integrals and inner products."""

from fractions import Fraction as F
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from polyclasses import Bernstein, Lagrange, Legendre, Newton
from tests.support import (
    MAKERS,
    assert_close,
    assert_exact,
    exact_value,
    points_of,
    random_fractions,
)
from tests.support.properties import float_coefficients, seeded, term_size


@pytest.mark.parametrize("cls", [Lagrange, Newton])
def test_integ_warns_if_the_default_lower_bound_is_far_from_the_nodes(cls):
    p = cls.cast(
        Lagrange([1, 5, 2], nodes=1e6 + np.arange(3)), nodes=1e6 + np.arange(3)
    )
    with pytest.warns(RuntimeWarning, match="pass lbnd"):
        p.integ()
    assert p.integ(lbnd=1e6)(1e6 + 2) == pytest.approx(23 / 3)


@pytest.mark.parametrize("name", MAKERS)
@seeded
@given(a=float_coefficients, order=st.integers(0, 2))
def test_deriv_undoes_integ(name, a, order):
    p = MAKERS[name](a)
    x = points_of(p)
    integral = p.integ(order, lbnd=x[3])
    assert np.abs(integral.deriv(order)(x) - p(x)).max() <= 1e-11 * term_size(p)
    assert order == 0 or abs(integral(x[3])) <= 1e-13 * term_size(integral)


def booles_rule(f, a, b):
    """Integrate `f` from `a` to `b` by Boole's rule, which is exact up to degree 5."""
    values = [f(a + (b - a) * F(k, 4)) for k in range(5)]
    return np.dot([7, 32, 12, 32, 7], values) * (b - a) / 90


def test_definite_integrals_and_inner_products(make, rng):
    p, q = make(random_fractions(rng, 4)), make(random_fractions(rng, 3))
    a, b = sorted(map(F, p.domain))
    exact = [
        booles_rule(lambda x: exact_value(p, x), a, b),
        booles_rule(lambda x: exact_value(p, x), b, a + F(1, 3)),
        booles_rule(lambda x: exact_value(p, x) * exact_value(q, x), a, b),
    ]
    assert_exact([p.integrate(), p.integrate(b, a + F(1, 3)), p.inner(q)], exact)
    p, q = make(p.coef.astype(float)), make(q.coef.astype(float))
    assert_close(
        [p.integrate(), p.integrate(b, a + F(1, 3)), p.inner(q)], np.float64(exact)
    )
    assert_close((p * 1j).inner(q), -1j * float(exact[2]), 1e-12)
    x, step = float(a) + 0.25, 2.0**-40
    assert_close(p.integrate(x, x + step) / step, p(x), 1e-9)
    with pytest.raises(ValueError, match="finite"):
        p.integrate(0, np.inf)


def test_gram_matrices_of_high_degree():
    u, n = Legendre.basis_vector(1000), 40
    assert_close(u.inner(u), np.diag(2 / np.arange(1, 2002, 2)), 1e-15)
    u, row = (
        Bernstein.basis_vector(n),
        np.array([comb(n, i) for i in range(n + 1)], float),
    )
    sums = np.array([float(comb(2 * n, k)) for k in range(2 * n + 1)])[
        np.add.outer(*[np.arange(n + 1)] * 2)
    ]
    assert_allclose(u.inner(u), np.outer(row, row) / sums / (2 * n + 1), 1e-12)
