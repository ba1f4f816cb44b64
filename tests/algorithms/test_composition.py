"""Composition, ``p(q)``, of two polynomials."""

import numpy as np
import numpy.polynomial as npp
import pytest

import polyclasses as pc
from polyclasses import Chebyshev, Lagrange, Legendre, Polynomial
from tests.support import assert_close, exact_value


@pytest.mark.sanitizer
@pytest.mark.parametrize("coef", [[3], [1, -2, 4]])
def test_composition(cls, make, coef):
    p = cls(coef)
    for q in make([0.5, 0.25, 1]), npp.Legendre([0.5, 0.25, 1], [1, 3]):
        result = p(q)
        assert type(result) is type(q)
        assert result.degree() == p.degree() * 2
        x = np.linspace(*q.domain, 7)
        assert_close(result(x), [float(exact_value(p, y)) for y in q(x)], 1e-12)


@pytest.mark.parametrize("degree", [20, 21])
def test_composition_of_odd_functions(degree, forbid_extended_precision):
    q, x = Chebyshev.interpolate(lambda x: np.sin(3 * x), 20), np.linspace(-1, 1, 41)
    assert_close(Lagrange.interpolate(np.sin, degree)(q)(x), np.sin(q(x)))


def test_composition_at_a_complex_polynomial(forbid_extended_precision):
    q = Chebyshev.interpolate(lambda x: np.exp(1j * x) / 2, 20)
    x = np.linspace(-1, 1, 41)
    assert_close(Chebyshev.interpolate(np.exp, 20)(q)(x), np.exp(np.exp(1j * x) / 2))


@pytest.mark.parametrize("offset", [0.001, 0.001j])
@pytest.mark.parametrize("outer", [Chebyshev, Legendre, Lagrange])
def test_an_inaccurate_composition_warns(outer, offset):
    p = outer.interpolate(lambda x: np.cos(40 * x))
    with pytest.warns(pc.AccuracyWarning, match="cannot represent"):
        p(Polynomial([offset, 1]))
