"""Products with ``method="fft"``."""

from fractions import Fraction as F
from functools import partial

import pytest

from polyclasses import (
    Bernstein,
    Chebyshev,
    Chelyshkov,
    Hermite,
    Lagrange,
    Legendre,
    Newton,
    Polynomial,
)
from tests.support import assert_close, lagrange_on_chebyshev_nodes


@pytest.mark.parametrize(
    ("cls", "tolerance"), [(Legendre, 1e-13), (Chelyshkov, 3e-14 * 2600)]
)
def test_long_legendre_and_chelyshkov_fft_products(cls, tolerance, rng):
    p, q = cls(rng.normal(size=(2602, 2)) * [1, 1j]), cls(rng.normal(size=2557))
    wanted = p.multiply(q, method="accurate").coef
    assert_close(p.multiply(q, method="fft").coef, wanted, tolerance)
    assert_close(
        q.power(2, method="fft").coef, q.power(2, method="accurate").coef, tolerance
    )


@pytest.mark.parametrize("cls", [Legendre, Chelyshkov])
@pytest.mark.parametrize(("n", "m"), [(0, 0), (1, 0), (3, 2), (2, 700), (2499, 2400)])
def test_legendre_and_chelyshkov_fft_products_at_any_degree(cls, n, m, rng):
    p, q = cls(rng.normal(size=n + 1)), cls(rng.normal(size=m + 1))
    tolerance = 1e-13 if cls is Legendre else 3e-14 * max(n, m, 1)
    wanted = p.multiply(q, method="accurate").coef
    assert_close(p.multiply(q, method="fft").coef, wanted, tolerance)


@pytest.mark.parametrize("cls", [Polynomial, Chebyshev, Lagrange])
@pytest.mark.parametrize(("n", "m"), [(0, 0), (0, 5), (1, 1), (7, 300), (400, 257)])
@pytest.mark.parametrize("shape", [(), (3,)])
def test_fft_products_agree_with_direct_products(cls, n, m, shape, rng):
    p, q = (cls(rng.normal(size=(k + 1, *shape)), [2, 5]) for k in (n, m))
    for a, b in (p, q), (q, p * 1j), (p * (1 + 1j), q * (2 - 1j)):
        assert_close(a.multiply(b, method="fft").coef, (a * b).coef, 1e-14)
    assert_close(p.power(3, method="fft").coef, (p**3).coef, 1e-14)
    assert cls([F(1), 2]).power(2, method="fft") == cls([F(1), 2]) ** 2


def test_an_unsupported_method_raises():
    for p in (
        Hermite([1, 2]),
        Bernstein([1, 2]),
        Newton([1, 2]),
        lagrange_on_chebyshev_nodes([1, 2]),
    ):
        for call in partial(p.multiply, p), partial(p.power, 2):
            with pytest.raises(ValueError, match="Chelyshkov, or Lagrange"):
                call(method="fft")
            with pytest.raises(ValueError, match="'direct', 'accurate' or 'fft'"):
                call(method="fast")
