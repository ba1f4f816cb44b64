"""The classical families compared with SymPy, and the interface of `Recurrence`."""

import pickle
from fractions import Fraction as F

import numpy as np
import pytest
import sympy as sp

from polyclasses import Recurrence, RecurrenceBasis, recurrences
from polyclasses import recurrences as r
from tests.support import assert_close, family, fractions


@pytest.mark.sanitizer
@pytest.mark.parametrize(
    ("family", "parameters", "allowed"),
    [
        (recurrences.gegenbauer, (0,), "lam > -0.5 and lam != 0"),
        (recurrences.gegenbauer, (-0.5,), "lam > -0.5"),
        (recurrences.jacobi, (1, -3), "b > -1"),
        (recurrences.jacobi, (np.nan, 0), "a > -1"),
        (recurrences.jacobi, (1j, 0), "a > -1"),
        (recurrences.laguerre, (np.inf,), "a > -1"),
        (recurrences.charlier, (0,), "a > 0"),
    ],
)
def test_invalid_parameters_raise(family, parameters, allowed):
    with pytest.raises(ValueError, match=allowed):
        family(*parameters)


@pytest.mark.sanitizer
def test_a_tiny_norm_is_accurate():
    norm = recurrences.legendre().monic().norms(20)[20]
    assert_close(norm, 1.4113161166911746e-12, 1e-14)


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


def test_recurrences_are_immutable_and_compare_by_their_arguments():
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
def test_a_family_without_a_positive_measure_raises(recurrence):
    for call in (
        recurrence.orthonormal,
        lambda: recurrence.gauss(1),
        lambda: recurrence.norms(2),
    ):
        with pytest.raises(ValueError, match="positive measure"):
            call()
