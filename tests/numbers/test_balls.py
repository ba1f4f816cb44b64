"""Ball arithmetic with python-flint: every result encloses the exact one."""

from decimal import Decimal
from fractions import Fraction
from functools import partial

import flint
import mpmath
import numpy as np
import pytest
import sympy
from flint import acb, arb, ctx, fmpq

import polyclasses as pc
from polyclasses import Legendre, recurrences
from tests.support import family, number_types, random_fractions
from tests.sweeps.accuracy_rule import rational


def test_balls_stay_balls():
    square = (pc.Legendre([arb(1), arb(2) / 3]) ** 2).coef
    assert all(type(c) is arb for c in square)
    assert (27 * square[2]).contains(8) and square[2].rad() > 0


#: The ways to combine the constant polynomial p = 1 with a number. Each returns v.
CALLS_WITH_A_NUMBER = [
    lambda p, v: (p * v)(0),
    lambda p, v: (p * [v])(0),
    lambda p, v: (p * 0 + v)(0),
    lambda p, v: p.integ(lbnd=0)([v, mpmath.mpf(1), 0.5])[0],
    lambda p, v: p.integrate(0, v),
    lambda p, v: p.integ(k=[v], lbnd=0)(0),
    lambda p, v: (type(p).stack([p, p]) @ [v, 0.0])(0),
]


@pytest.mark.parametrize("combine", CALLS_WITH_A_NUMBER)
def test_balls_enclose_rational_operands_and_refuse_irrational_constants(cls, combine):
    with ctx.workprec(200):
        p = cls([arb(1)])
        for third in Fraction(1, 3), sympy.Rational(1, 3), fmpq(1, 3):
            ball = combine(p, third)
            assert (ball * 3).contains(1) and ball.rad() < 1e-50
        assert (combine(p, Decimal("0.1")) * 10).contains(1)
        for constant in mpmath.pi, mpmath.e, sympy.pi:
            with pytest.raises(TypeError, match="cannot be enclosed"):
                combine(p, constant)


@pytest.mark.parametrize(
    "infinity", [mpmath.inf, sympy.oo, Decimal("inf"), np.float32("inf")]
)
def test_a_ball_times_infinity(cls, infinity):
    assert not (cls([arb(1)]) * infinity).coef[0].is_finite()


def test_balls_refuse_numbers_of_an_unknown_type(cls):
    with pytest.raises(TypeError, match="cannot enclose"):
        cls([arb(1), 2]) * mpmath.iv.mpf([1, 2])


BALL_OPERATIONS = {
    name: f for name, f in number_types.OPERATIONS.items() if name != "trim"
} | {
    "integrate": lambda p, q: np.array([p.integrate(), p.inner(q)]),
    "accurate": lambda p, q: p.multiply(q, method="accurate"),
}


@pytest.mark.usefixtures("high_ball_precision")
@pytest.mark.parametrize("number", [arb, acb, fmpq])
@pytest.mark.parametrize("seed", range(3))
def test_balls_contain_the_exact_result(make, number, seed):
    rng = np.random.default_rng(seed)
    p, q = make(random_fractions(rng, 5)), make(random_fractions(rng, 3))
    for name, operation in BALL_OPERATIONS.items():
        with flint.ctx.workprec(60):
            result = operation(
                *(make([number(rational(c)) for c in f.coef]) for f in (p, q))
            )
        exact = operation(p, q)
        actual, exact = (getattr(r, "coef", r).ravel() for r in (result, exact))
        # A trailing ball that contains zero is not trimmed, so pad the exact result.
        exact = np.append(exact, [0] * (len(actual) - len(exact)))
        for ball, value in zip(actual, map(rational, exact), strict=True):
            if number is fmpq:
                assert type(ball) is fmpq and ball == value, name
            else:
                assert isinstance(ball, arb | acb) and acb(ball).contains(acb(value)), (
                    name
                )
                assert ball.rad() < 1e-7 * (1 + float(abs(exact).max())), name


@pytest.mark.usefixtures("high_ball_precision")
def test_balls_keep_their_radii(cls):
    assert (Legendre([arb(1), arb(2) / 3]) ** 2).coef[2].contains(arb(8) / 27)
    wide = cls([arb(1), arb(0, 1)])
    assert (wide**2).degree() == wide.trim().degree() * 2 == 2
    assert all(c.is_finite() for c in (wide**3).coef)
    assert (wide**2)(0.25).contains(cls([1, 0.5])(0.25) ** 2)
    assert cls([1, 2])(arb(0.5, 0.1)).contains(cls([1, 2])(0.59))
    assert Legendre([arb(1), arb(0)]).trim().degree() == 0


@pytest.mark.usefixtures("high_ball_precision")
def test_square_roots_enter_as_enclosures():
    with flint.ctx.workprec(53):
        value = family(recurrences.legendre().orthonormal())([0, arb(1)])(1)
    assert value.contains(arb(3).sqrt()) and value.rad() < 1e-14


@pytest.mark.usefixtures("high_ball_precision")
def test_operations_that_cannot_give_an_enclosure_raise(cls):
    p = cls([arb(1), arb(2) / 3, arb(5)])
    calls = [p.roots, p.real_roots, p.extrema, partial(p.trim, 0.1)]
    calls += [partial(cls.fit, [0, 1, 2], p.coef, 1), partial(cls, [1], [0, arb.pi()])]
    for call in calls:
        with pytest.raises(TypeError, match=r"midpoint.*\.mid\(\)"):
            call()
