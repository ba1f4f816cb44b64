"""Seeded property tests over all classes."""

import numpy as np
import numpy.polynomial as npp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from .support import CLASSES, MAKERS, assert_exact, exact_value, points_of

pytestmark = pytest.mark.parametrize("name", MAKERS)
seeded = settings(max_examples=15, derandomize=True, database=None, deadline=None)

rationals = st.fractions(-4, 4, max_denominator=6)
exact = st.lists(rationals, min_size=1, max_size=4)
floats = st.lists(st.integers(-400, 400).map(lambda n: n / 100), min_size=1, max_size=7)


def same(p, q):
    """Two polynomials that agree at more points than their degrees are one."""
    x = range(max(len(p), len(q)))
    assert_exact(p(list(x)), [exact_value(q, point) for point in x])


def size(p):
    """A bound on the terms of p on its domain, against which rounding counts."""
    units = np.eye(len(p))
    q = p.copy()
    total = 0
    for c, unit in zip(p.coef, units, strict=True):
        q.coef = unit
        total += abs(c) * np.abs(q(points_of(p, 33))).max()
    return total


@seeded
@given(a=exact, b=exact, c=exact)
def test_ring_laws(name, a, b, c):
    p, q, r = map(MAKERS[name], (a, b, c))
    same(p + q, q + p)
    same(p * q, q * p)
    same((p + q) + r, p + (q + r))
    same((p * q) * r, p * (q * r))
    same(p * (q + r), p * q + p * r)
    same(p * 1 + 0, p)
    same(p - p, 0 * p)
    same(p**2, p * p)


@seeded
@given(a=floats, b=floats)
def test_product_of_values(name, a, b):
    p, q = MAKERS[name](a), MAKERS[name](b)
    x, product = points_of(p), p * q
    bound = 1e-13 * max(size(product), size(p) * size(q))
    assert np.abs(product(x) - p(x) * q(x)).max() <= bound


@seeded
@given(a=exact, b=exact.filter(any))
def test_exact_division(name, a, b):
    p, q = MAKERS[name](a), MAKERS[name](b)
    same(p // q * q + p % q, p)
    assert not (p % q).coef.any() or (p % q).degree() < q.trim().degree()


@seeded
@given(a=floats, b=floats.filter(any))
def test_division(name, a, b):
    p, q = MAKERS[name](a), MAKERS[name](b)
    quotient, remainder = divmod(p, q)
    x = points_of(p)
    bound = 1e-12 * (size(quotient) * size(q) + size(remainder) + size(quotient * q))
    assert np.abs(quotient(x) * q(x) + remainder(x) - p(x)).max() <= bound


@seeded
@given(a=floats, order=st.integers(0, 2))
def test_deriv_undoes_integ(name, a, order):
    p = MAKERS[name](a)
    x = points_of(p)
    integral = p.integ(order, lbnd=x[3])
    assert np.abs(integral.deriv(order)(x) - p(x)).max() <= 1e-11 * size(p)
    assert order == 0 or abs(integral(x[3])) <= 1e-13 * size(integral)


@seeded
@given(a=floats, kind=st.sampled_from([*CLASSES, npp.Polynomial, npp.Legendre]))
def test_conversion_there_and_back(name, a, kind):
    p = MAKERS[name](a)
    there = p.convert(p.domain, kind)
    keywords = {k: getattr(p, k) for k in ("nodes", "recurrence") if hasattr(p, k)}
    back = type(p).cast(there, p.domain, p.window, **keywords)
    x, bound = points_of(p), 1e-13 * (size(p) + size(there))
    assert type(there) is kind
    assert np.abs(there(x) - p(x)).max() <= bound
    assert np.abs(back(x) - p(x)).max() <= 100 * bound
