"""SymPy expressions as coefficients, arguments, nodes and parameters."""

from fractions import Fraction as F

import pytest
import sympy as sp

from polyclasses import (
    Bernstein,
    Lagrange,
    Newton,
    Polynomial,
    RecurrenceBasis,
    recurrences,
)
from tests.support import exact_value, random_fractions


def test_calculus_and_conversion_against_sympy(make, cls, rng):
    x = sp.Symbol("x")
    p = make(random_fractions(rng, 4))
    expression = sp.interpolate([(i, sp.S(exact_value(p, i))) for i in range(4)], x)
    assert p(x) == sp.expand(expression)
    assert p.deriv()(x) == sp.diff(expression, x)
    assert p.integ(k=F(1, 3), lbnd=2)(x) == sp.integrate(expression, (x, 2, x)) + F(
        1, 3
    )
    assert p.convert([1, 8], cls)(x) == p(x)


def test_symbolic_coefficients(make):
    a, b, x = sp.symbols("a b x")
    p, q = make([a, 1, b]), make([1, a])
    assert sp.expand((p * q)(x) - p(x) * q(x)) == 0
    assert sp.expand(p.integ().deriv()(x) - p(x)) == 0
    assert (a * q + b)(x) == sp.expand(a * q(x) + b)
    assert sp.cancel(((p * q) // q)(x) - p(x)) == 0
    assert p.lift(4).trim().degree() == 2


def test_symbolic_bases():
    a, b, x = sp.symbols("a b x")
    jacobi = RecurrenceBasis.basis(2, recurrence=recurrences.jacobi(a, b))
    assert sp.cancel(jacobi(x) - sp.jacobi(2, a, b, x)) == 0
    assert sp.cancel(jacobi.deriv()(x) - sp.jacobi(2, a, b, x).diff(x)) == 0
    assert sp.cancel(Bernstein([0, 1], domain=[a, b])(x) - (x - a) / (b - a)) == 0
    assert Newton([0, 0, 1], nodes=[a, b])(x) == sp.expand((x - a) * (x - b))
    assert Lagrange([2, 5], nodes=[a, b])(b) == 5
    with pytest.raises(ValueError, match="symbolic"):
        Lagrange([2, 5], nodes=[a, b]) ** 2


def test_sympy_radicals_and_floats():
    p = Polynomial([1, 1 + sp.sqrt(2)])
    assert (p**2 // p, (p**3 % p).coef.tolist()) == (p, [0])
    line = Lagrange([sp.Integer(1), 2], nodes=[-sp.sqrt(2), 1])
    assert len(line.lift(2, nodes=[-sp.sqrt(2), 1, sp.sqrt(3)]).roots()) == 1
    assert len((Bernstein([sp.Integer(1), 2, -3]) * 0.1).lift(5).roots()) == 2
