"""Extreme, reversed and complex domains."""

import numpy as np
import numpy.polynomial as npp
import pytest

import polyclasses as pc
from polyclasses import Bernstein, Lagrange, Legendre
from tests.support import assert_close, chebyshev_nodes

EXTREME_DOMAINS = [
    (0, 1e-200),
    (-1e200, 3e200),
    (1e9, 1e9 + 3),
    (-7 - 1e-6, -7),
    (3, -2),
]


@pytest.mark.parametrize("interval", EXTREME_DOMAINS)
@pytest.mark.parametrize(
    "kind", ["Chelyshkov", "Newton", "Bernstein", "Lagrange", "on"]
)
def test_tiny_huge_distant_and_reversed_domains(interval, kind):
    start, end = interval
    width = end - start

    def f(x):
        return np.exp((x - start) / width) - 2

    if kind == "on":
        p = Lagrange.interpolate(f, 30, nodes=chebyshev_nodes(31, *interval))
    else:
        p = getattr(pc, kind).interpolate(f, 30, interval)
    x = np.linspace(start, end, 41)
    assert_close(p(x), f(x))
    assert_close((p * p)(x), f(x) ** 2, 1e-12)
    assert_close(p.deriv()(x) * width, f(x) + 2, 1e-11)
    assert_close(p.integ(lbnd=start)(x) / width, f(x) + 1 - 2 * (x - start) / width)
    assert_close(p.convert(interval, Legendre)(x), f(x))
    assert_close(p.convert(interval, Bernstein)(x), f(x), 1e-12)
    root = start + width * np.log(2)
    assert abs(p.roots() - root).min() <= 1e-12 * abs(width) + 4 * np.spacing(abs(root))


def test_complex_domains(forbid_extended_precision):
    c, domain = [1, 2, 3, 4], [1j, 2 + 3j]
    assert_close(
        Legendre(c, domain).convert().coef, npp.Legendre(c, domain).convert().coef
    )
    assert Legendre([2], domain)(0.5).dtype == complex


def test_bernstein_on_a_complex_domain():
    p = pc.Bernstein(np.arange(129)).convert([0, 1j])
    assert_close(p.coef, np.arange(129) * 1j)


def test_an_integral_on_a_complex_domain():
    assert pc.Polynomial([1, 2], [0, 1j], [0, 1j]).integ().coef.tolist() == [0, 1, 1]
