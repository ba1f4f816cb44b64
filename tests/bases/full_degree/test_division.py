"""Division of Bernstein and Lagrange polynomials, mostly with an exact quotient."""

from decimal import Decimal, localcontext

import mpmath
import numpy as np
import pytest

from polyclasses import Bernstein, Lagrange
from tests.support import assert_close, points_of


def test_roots_and_division_of_elevated_polynomials(make_full_degree):
    template = make_full_degree([1, 1, 1, 1])
    a, b, c = np.sort(points_of(template)[[1, 4, 6]])
    x = template * 0 + type(template).identity(template.domain, template.window)
    p, q = ((x - a) * (x - b) * (x - c)).lift(12), (x - b).lift(15)
    assert_close(p.roots(), [a, b, c], 1e-12)
    quotient, remainder = divmod(p, q)
    assert_close(quotient.roots(), [a, c], 1e-12)
    assert remainder.degree() == 0
    assert abs(remainder.coef[0]) < 1e-12
    assert_close((p // (x**0 * 2).lift(3)).coef, p.coef / 2)


@pytest.mark.parametrize(("n", "m"), [(1, 1), (10, 10), (20, 3), (3, 20), (50, 50)])
@pytest.mark.parametrize("dtype", [np.float32, np.float64, complex, np.longdouble])
def test_a_factor_divides_a_product(make_full_degree, n, m, dtype, rng):
    """Long division would lose every digit in most of these cases."""
    tolerance = 2000 * np.finfo(dtype).eps
    for _ in range(5):
        a, b = (rng.normal(size=(k + 1, 2)) @ [1, 1j] for k in (n, m))
        p, q = (
            make_full_degree((c if dtype is complex else c.real).astype(dtype))
            for c in (a, b)
        )
        quotient, remainder = divmod(p * q, q)
        assert quotient.coef.dtype == dtype
        assert remainder.coef.tolist() == [0]
        assert_close(quotient(points_of(p)), p(points_of(p)), tolerance)


@pytest.mark.parametrize("cls", [Bernstein, Lagrange])
@pytest.mark.parametrize("degree", [8, 12, 20, 40, 100])
def test_a_smooth_factor_divides_a_product(cls, degree):
    """The product's numerical degree is below the sum of those of its factors."""
    p, q = (cls.interpolate(f, degree, [0, 1]) for f in (np.exp, np.cos))
    x = points_of(p)
    for divisor in q, q.lift(3 * degree):
        quotient, remainder = divmod(p * q, divisor)
        assert_close(quotient(x), p(x))
        assert remainder.coef.tolist() == [0]


@pytest.mark.parametrize("cls", [Bernstein, Lagrange])
def test_a_smooth_function_keeps_its_remainder(cls):
    p, line = cls.interpolate(np.exp, 40, [0, 1]), cls.fromroots([1.5], [0, 1])
    assert_close((p % line).coef, [np.exp(1.5)], 1e-7)


@pytest.mark.parametrize("cls", [Bernstein, Lagrange])
@pytest.mark.parametrize(("n", "m"), [(1, 29), (29, 1), (10, 10), (20, 20)])
def test_powers_divide(cls, n, m):
    line, x = cls([1, 2], [0, 1]), np.linspace(0, 1, 9)
    assert_close((line ** (n + m) // line**m)(x), (1 + x) ** n, 1e-7)


@pytest.mark.parametrize("number", [mpmath.mpf, Decimal])
def test_a_factor_divides_a_product_at_high_precision(make_full_degree, number, rng):
    with mpmath.workdps(60), localcontext(prec=60):
        p, q = (
            make_full_degree([number(c) / 3 for c in rng.normal(size=9)]) for _ in "pq"
        )
        quotient, remainder = divmod(p * q, q)
        assert remainder.coef.tolist() == [0]
        assert type(quotient.coef[0]) is number
        assert abs((quotient - p).coef).max() < number("1e-55")
