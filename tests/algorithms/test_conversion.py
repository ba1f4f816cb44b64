"""Conversion between bases, and the warning for an inaccurate result."""

from fractions import Fraction

import numpy as np
import numpy.polynomial as npp
import pytest
from hypothesis import given
from hypothesis import strategies as st

import polyclasses as pc
from polyclasses import (
    AccuracyWarning,
    Bernstein,
    Chebyshev,
    Hermite,
    Lagrange,
    Legendre,
    Newton,
    Polynomial,
)
from tests.support import CLASSES, MAKERS, assert_close, points_of, random_coefficients
from tests.support.properties import float_coefficients, seeded, term_size


@pytest.mark.parametrize("source", [Bernstein, Lagrange])
@pytest.mark.parametrize("kind", [Polynomial, Hermite, Legendre, Newton])
@pytest.mark.parametrize("degree", [10, 30, 60])
def test_converting_a_degree_elevated_polynomial(source, kind, degree):
    p = source([1, 2, 5.5])
    result = p.lift(degree).convert(kind=kind)
    assert abs((result - p.convert(kind=kind)).coef).max() < 1e-10
    assert_close(result([-1, 0.3, 1]), p([-1, 0.3, 1]), 1e-11)


def test_an_inaccurate_conversion_warns_once():
    for call in [
        lambda: Chebyshev(random_coefficients(60)).convert(kind=Polynomial),
        lambda: Chebyshev(random_coefficients(60)).convert([-1, 1], Bernstein),
        lambda: Bernstein(4.0 ** np.arange(51)).convert([0, 1], Chebyshev),
        lambda: Chebyshev(random_coefficients(10), [1000, 1010]).convert(
            kind=Polynomial
        ),
        lambda: Chebyshev(random_coefficients(10))(
            Polynomial([-1, 0, 0, 0, 0, 0, 0, 0, 2])(Polynomial([-1, 0, 2]))
        ),
    ]:
        with pytest.warns(AccuracyWarning, match="cannot represent") as caught:
            call()
        assert [warning.filename for warning in caught] == [__file__]


def test_ordinary_conversions_do_not_warn(cls):
    x = np.linspace(0, 1, 5)
    assert_close(Polynomial.basis(30).convert(kind=Chebyshev)(x), x**30)
    assert_close(
        Chebyshev.interpolate(np.exp, 200).convert(kind=cls)(x), np.exp(x), 1e-6
    )


@pytest.mark.parametrize("name", MAKERS)
@seeded
@given(
    a=float_coefficients, kind=st.sampled_from([*CLASSES, npp.Polynomial, npp.Legendre])
)
def test_conversion_round_trip(name, a, kind):
    p = MAKERS[name](a)
    there = p.convert(p.domain, kind)
    keywords = {k: getattr(p, k) for k in ("nodes", "recurrence") if hasattr(p, k)}
    back = type(p).cast(there, p.domain, p.window, **keywords)
    x, bound = points_of(p), 1e-13 * (term_size(p) + term_size(there))
    assert type(there) is kind
    assert np.abs(there(x) - p(x)).max() <= bound
    assert np.abs(back(x) - p(x)).max() <= 100 * bound


@pytest.mark.parametrize("kind", [pc.Bernstein, Lagrange])
@pytest.mark.parametrize("one", [1.0, Fraction(1)])
def test_an_elevated_line_converts_to_a_basis_with_one_node(kind, one):
    p = kind([one, 3], [0, 1]).lift(2).convert(kind=Newton, nodes=[0])
    assert p.coef.tolist() == [1, 2]
