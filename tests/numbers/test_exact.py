"""Exact arithmetic with `Fraction` and python-flint's rationals."""

from fractions import Fraction as F
from math import factorial

import numpy as np
import pytest
from flint import fmpq

from polyclasses import (
    Bernstein,
    Chelyshkov,
    Legendre,
    Newton,
    Polynomial,
    Recurrence,
    RecurrenceBasis,
    recurrences,
)
from tests.support import (
    assert_close,
    assert_exact,
    exact_functions,
    exact_value,
    fractions,
    points_of,
    random_fractions,
)
from tests.sweeps.accuracy_rule import rational


def to_flint_rationals(c):
    """Convert an array of `Fraction` to python-flint's `fmpq`.

    These bypass the fast paths for `Fraction`, and so give an independent result.
    """
    return np.frompyfunc(lambda f: fmpq(f.numerator, f.denominator), 1, 1)(c)


@pytest.mark.parametrize(("n", "m"), [(3, 3), (12, 7), (8, 19)])
def test_exact_products_and_conversions(make, n, m, rng):
    a = random_fractions(rng, 2 * n + 2).reshape(-1, 2) * fractions([1, 0.125])
    b = random_fractions(rng, m + 1)
    a[1], b[0] = F(0), F(-(2**70), 3)
    for work in lambda p, q: p * q, lambda p, q: q.convert(kind=Chelyshkov):
        found = work(make(a), make(b)).coef
        assert {*map(type, found.flat)} == {F}
        assert (
            to_flint_rationals(found)
            == work(make(to_flint_rationals(a)), make(to_flint_rationals(b))).coef
        ).all()


@pytest.mark.parametrize(
    "c",
    [
        [F(1, factorial(k)) for k in range(60)],
        [F(1, 10**9 + k) for k in range(60)],
        [F(3**9000), *map(F, range(59))],
        [F(-255)] * 256,
        [F(0)] * 59 + [F(1)],
    ],
    ids=range(5),
)
def test_exact_products_with_very_different_denominators(c):
    for other in c[-4:], c[-8:], c:
        wanted = np.convolve(fractions(c), fractions(other))
        assert (Polynomial(c) * Polynomial(other)).coef.tolist() == wanted.tolist()


@pytest.mark.parametrize("size", [2, 12])
def test_fractions_of_numpys_integers(make, size):
    wide = [F(k, 3) for k in np.arange(1, size + 1) * 10**10]
    plain = [F(k * 10**10, 3) for k in range(1, size + 1)]
    assert (make(wide) ** 2).coef.tolist() == (make(plain) ** 2).coef.tolist()
    assert make([F(1), 2, 3])(wide[0]) == make([F(1), 2, 3])(plain[0])


@pytest.mark.parametrize("one", [F(1), 1.0])
def test_bases_from_fractions_of_numpys_integers(one):
    def squares(integer):
        c, half = [one] * 9, F(integer(10**10 + 1), 2 * 10**10)
        families = recurrences.jacobi(half, 1), Recurrence(lambda j: half, 0, half)
        polynomials = [RecurrenceBasis(c, recurrence=family) for family in families]
        polynomials.append(Newton(c, nodes=[half * k for k in range(16)]))
        polynomials.append(Legendre(c, domain=[-half, half * 3]).deriv())
        return [(p * p).coef.tolist() for p in polynomials]

    assert squares(np.int64) == squares(int)


@pytest.mark.usefixtures("high_ball_precision")
def test_flint_rationals_as_constants(cls):
    p = cls([fmpq(1, 3), 2], [fmpq(1, 2), 2])
    assert p(1) == rational(cls([F(1, 3), 2], [0.5, 2])(1))
    assert_close(p.roots(), cls([1 / 3, 2], [0.5, 2]).roots())
    assert_close((p * 0.5)(points_of(p)), cls([1 / 6, 1], [0.5, 2])(points_of(p)))


def test_exact_arithmetic_against_the_definitions(make, rng):
    p, q = make(random_fractions(rng, 5)), make(random_fractions(rng, 3))
    quotient, remainder = divmod(p, q)
    assert (quotient.degree(), remainder.degree()) == (2, 1)
    for x in fractions([F(-2, 3), 0, F(1, 7), 2, 5]):
        a, b = exact_value(p, x), exact_value(q, x)
        assert_exact([p(x), q(x)], [a, b])
        results = (
            p + q,
            q - p,
            p * q,
            q * p,
            q**3,
            p.lift(7),
            p(q),
            quotient * q + remainder,
        )
        expected = a + b, b - a, a * b, a * b, b**3, a, exact_value(p, b), a
        assert_exact([exact_value(result, x) for result in results], expected)
        lifted = exact_functions(p.lift(7), x)
        assert_exact(p.lifting_matrix(7) @ lifted, exact_functions(p, x))


def test_exact_constructors(cls):
    assert_exact(cls.fromroots(fractions([F(1, 3), 2]))([0, 2]), [F(2, 3), 0])
    p = cls.interpolate(lambda x: x**3, 3, fractions([0, F(1, 3)]))
    assert_exact(p.convert(kind=Polynomial).coef, [0, 0, 0, 1])
    assert_exact(cls.identity(fractions([1, 2]))([F(1, 3)]), [F(1, 3)])


def test_exact_conversion_with_numpy():
    p = np.polynomial.Polynomial(fractions([0, 0, 1]))
    assert_exact(Legendre.cast(p).coef, [F(1, 3), 0, F(2, 3)])
    assert_exact(np.polynomial.Polynomial.cast(Bernstein.cast(p)).coef, [0, 0, 1])
