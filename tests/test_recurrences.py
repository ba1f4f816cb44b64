"""The families against SymPy and SciPy, and what a `Recurrence` offers."""

import math
import pickle
from fractions import Fraction as F

import numpy as np
import pytest
import sympy as sp
from scipy import special, stats

from polyclasses import Recurrence, RecurrenceBasis
from polyclasses import recurrences as r

from .support import assert_close, family, fractions

x, R = sp.Symbol("x"), sp.Rational


def charlier(n, a):
    return sum(sp.binomial(n, k) * sp.ff(x, k) / sp.S(-a) ** k for k in range(n + 1))


CLASSICAL = {
    r.monomial(): lambda n: x**n,
    r.chebyshev(): lambda n: sp.chebyshevt(n, x),
    r.chebyshev_u(): lambda n: sp.chebyshevu(n, x),
    r.legendre(): lambda n: sp.legendre(n, x),
    r.gegenbauer(F(-1, 3)): lambda n: sp.gegenbauer(n, R(-1, 3), x),
    r.gegenbauer(2.5): lambda n: sp.gegenbauer(n, R(5, 2), x),
    r.jacobi(F(1, 3), 2): lambda n: sp.jacobi(n, R(1, 3), 2, x),
    r.jacobi(F(-1, 4), F(-3, 4)): lambda n: sp.jacobi(n, R(-1, 4), R(-3, 4), x),
    r.jacobi(0.5, -0.5): lambda n: sp.jacobi_poly(n, R(1, 2), R(-1, 2), x),
    r.laguerre(): lambda n: sp.laguerre(n, x),
    r.laguerre(R(3, 2)): lambda n: sp.assoc_laguerre(n, R(3, 2), x),
    r.hermite(): lambda n: sp.hermite(n, x),
    r.hermite_e(): lambda n: sp.hermite_prob(n, x),
    r.chelyshkov(): lambda n: sp.jacobi(n, 1, 0, 1 - 2 * x),
    r.charlier(3): lambda n: charlier(n, 3),
}
ORTHOGONAL = list(CLASSICAL)[1:]


@pytest.mark.parametrize("recurrence", CLASSICAL, ids=repr)
def test_definitions_and_calculus(recurrence):
    for n in range(7):
        expected = sp.expand(CLASSICAL[recurrence](n))
        unit = fractions([0] * n + [1])
        p, monic = family(recurrence)(unit), family(recurrence.monic())(unit)
        assert p(x) == expected
        assert p.deriv()(x) == expected.diff(x)
        assert p.integ()(x) == expected.integrate(x)
        assert monic(x) == expected / sp.LC(expected, x)
        assert monic.deriv()(x) == monic(x).diff(x)


@pytest.mark.parametrize("recurrence", ORTHOGONAL, ids=repr)
def test_orthogonality(recurrence):
    nodes, weights = recurrence.gauss(12)
    for form in recurrence, recurrence.monic(), recurrence.orthonormal():
        values = np.array(
            [RecurrenceBasis.basis(n, recurrence=form)(nodes) for n in range(12)]
        )
        values /= np.sqrt(form.norms(11))[:, None]
        assert_close(values * weights @ values.T, np.eye(12))
    assert_close(form.norms(11), np.ones(12))
    assert (form.coefficients(11)[0] > 0).all()
    p = family(form)(np.arange(1, 7))
    assert_close(
        p.deriv()(nodes), p.convert(recurrence=recurrence).deriv()(nodes), 1e-12
    )


@pytest.mark.parametrize("n", [1, 2, 15, 100])
@pytest.mark.parametrize(
    ("recurrence", "rule"),
    [
        (r.legendre(), special.roots_legendre),
        (r.jacobi(20, 3), lambda n: special.roots_jacobi(n, 20, 3)),
        (r.hermite_e(), special.roots_hermitenorm),
        (r.laguerre(2), lambda n: special.roots_genlaguerre(n, 2)),
    ],
)
def test_gauss_keeps_tiny_weights(recurrence, rule, n):
    (nodes, weights), (expected_nodes, expected) = recurrence.gauss(n), rule(n)
    assert_close(nodes, expected_nodes)
    np.testing.assert_allclose(weights, expected / expected.sum(), rtol=1e-10)


def test_gauss_for_large_and_discrete_measures():
    nodes, weights = r.hermite_e().gauss(600)
    assert_close(weights @ nodes**40, math.prod(range(1, 40, 2)) * 1.0, 1e-12)
    nodes, weights = r.charlier(3).gauss(80)
    assert_close(nodes[:20], np.arange(20), 1e-12)
    np.testing.assert_allclose(weights[:20], stats.poisson(3).pmf(range(20)), rtol=1e-8)


def test_values_are_immutable_and_compare_by_their_arguments():
    assert r.jacobi(1, 2) == r.jacobi(1.0, F(2)) != r.jacobi(2, 1)
    assert len({r.laguerre(0.5), r.laguerre(F(1, 2)), r.laguerre(R(1, 2))}) == 1
    assert len({r.laguerre(), r.laguerre(0), r.hermite(), r.hermite_e()}) == 3
    assert r.legendre().monic().orthonormal() == r.legendre().orthonormal()
    alpha = np.array([1.0, 2.0])
    own = Recurrence(alpha, 0, 1)
    alpha[0] = 5
    assert own == Recurrence([1, 2], 0, 1) != Recurrence([1, 2], 0, 1, (0, 1))
    own.coefficients(2)[0][0] = own.gauss(2)[0][0] = 7
    assert own.coefficients(2)[0][0] == own.gauss(2)[0][1] == 1
    for recurrence in [*CLASSICAL, own, own.monic(), r.hermite().orthonormal()]:
        assert pickle.loads(pickle.dumps(recurrence)) == recurrence
        with pytest.raises(AttributeError):
            recurrence.interval = (0, 1)


@pytest.mark.parametrize("recurrence", [r.monomial(), Recurrence(1, 0, -1)])
def test_no_measure(recurrence):
    for call in (
        recurrence.orthonormal,
        lambda: recurrence.gauss(1),
        lambda: recurrence.norms(2),
    ):
        with pytest.raises(ValueError, match="positive measure"):
            call()


def test_from_measure_up_to_the_number_of_points():
    """The discrete Chebyshev polynomials, on which the Stieltjes procedure fails."""
    n, j = 200, np.arange(1, 200)
    recurrence = r.from_measure(1e6 + np.arange(n), np.full(n, 3), n - 1)
    alpha, beta, _ = recurrence.coefficients(n - 1)
    assert_close(alpha**2, j**2 * (n**2 - j**2) / (4 * (4 * j**2 - 1)))
    assert_close(beta, np.full(n - 1, 1e6 + (n - 1) / 2), 1e-15)
    nodes, weights = recurrence.gauss(n)
    assert_close(nodes, 1e6 + np.arange(n), 1e-15)
    assert_close(weights, np.full(n, 1 / n), 1e-9)


def test_from_measure_of_samples(rng):
    samples = rng.gamma(2, size=5000).round(2)
    recurrence = r.from_measure(samples, None, 8)
    values = np.array(
        [RecurrenceBasis.basis(n, recurrence=recurrence)(samples) for n in range(9)]
    )
    assert_close(values @ values.T / len(samples), np.eye(9), 1e-12)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([0, 1, 1], None, 2), "distinct points"),
        (([0, 1, 2], [1, 0, 1], 2), "distinct points"),
        (([0, 1], [1, -1], 1), "non-negative"),
        (([0, 1], [1], 1), "2 points but 1 weights"),
        (([0, np.nan], None, 1), "finite"),
    ],
)
def test_from_measure_errors(arguments, words):
    with pytest.raises(ValueError, match=words):
        r.from_measure(*arguments)
