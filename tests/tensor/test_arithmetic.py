"""Arithmetic in several variables, compared with exact arithmetic."""

import itertools
import pickle
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from flint import arb, ctx
from scipy.signal import convolve2d

from polyclasses import (
    Bernstein,
    Chebyshev,
    Lagrange,
    Legendre,
    Newton,
    Polynomial,
    TensorPolynomial,
)
from tests.support import (
    CLASSES,
    MAKERS,
    assert_close,
    assert_exact,
    fractions,
    random_fractions,
)
from tests.support.tensors import box_points, exact_tensor_value, make_tensor

#: The keys of `MAKERS` that are tested in all pairs: each class, and some options.
PAIRED_NAMES = [cls.__name__ for cls in CLASSES]
PAIRED_NAMES += (
    "charlier",
    "mapped Bernstein",
    "Newton on nodes",
    "Lagrange on nodes",
    "new kind",
)

every_pair = pytest.mark.parametrize(
    "names", [*itertools.product(PAIRED_NAMES, PAIRED_NAMES)], ids=" x ".join
)


def random_exact_tensor(names, sizes, rng):
    return make_tensor(names, random_fractions(rng, np.prod(sizes)).reshape(sizes))


@every_pair
def test_arithmetic_and_calculus_with_fractions_and_with_floats(names, rng):
    p, q = (
        random_exact_tensor(names, (3, 2), rng),
        random_exact_tensor(names, (2, 3), rng),
    )
    point = F(3, 7), F(5, 11)
    a, b = exact_tensor_value(p, *point), exact_tensor_value(q, *point)

    def results(p, q):
        return p * q, p + q, 1 - p / 4, 3 * p**2, p.deriv(axis=1), p.integ(lbnd=F(1, 2))

    found = results(p, q)
    values = [exact_tensor_value(result, *point) for result in found[:4]]
    assert_exact([p(*point), *values], [a, a * b, a + b, 1 - a / 4, 3 * a**2])
    # The finite difference and Simpson's rule are both exact at these degrees.
    x, y = point
    assert found[4](x, y) == p(x, y + 1) - p(x, y)
    simpson = p(F(1, 2), y) + 4 * p((x + F(1, 2)) / 2, y) + p(x, y)
    assert found[5](x, y) == simpson * (x - F(1, 2)) / 6
    rounded = results(*(make_tensor(names, r.coef.astype(float)) for r in (p, q)))
    for actual, wanted in zip(rounded, found, strict=True):
        assert_close(actual.coef, wanted.coef.astype(float), 1e-12)


def exact_product_tensor(make, n, m):
    """Return h[i, k, j], the exact coefficient of phi_j in phi_i * phi_k.

    The factors have degrees `n` and `m`, and `make` builds a polynomial in the basis.
    """
    result = np.zeros((n + 1, m + 1, n + m + 1), object)
    for i, k in np.ndindex(n + 1, m + 1):
        first, second = (make(fractions(np.eye(d + 1)[j])) for d, j in ((n, i), (m, k)))
        c = (first * second).coef
        result[i, k, : len(c)] = c
    return result


@pytest.mark.parametrize(
    "name",
    [
        "Legendre",
        "Chelyshkov",
        "HermiteE",
        "Laguerre",
        "Bernstein",
        "Newton",
        "charlier",
    ],
)
@pytest.mark.parametrize("sparse", [False, True])
def test_each_coefficient_of_a_product(name, sparse, rng):
    a, b = rng.normal(size=(13, 10)), rng.normal(size=(10, 13))
    # Newton's matrix H has zeros that arise by cancellation. Floating-point products
    # miss them even in one variable, so Newton is tested only with dense factors.
    if sparse and name != "Newton":
        a, b = (c * (rng.uniform(size=c.shape) < 0.03) for c in (a, b))
        a[-1, -1] = b[-1, -1] = 1
    h = exact_product_tensor(MAKERS[name], 12, 9).astype(np.longdouble)

    def product(a, b, h):
        return np.einsum("ij,kl,ika,ljb->ab", a, b, h, h, optimize=True)

    found = (make_tensor([name] * 2, a) * make_tensor([name] * 2, b)).coef
    assert (
        np.abs(found - product(a, b, h)) <= 1e-13 * product(*map(abs, (a, b, h)))
    ).all()


@pytest.mark.parametrize("sizes", [(1501, 3), (2, 300), (110, 105)])
def test_products_at_high_degree(sizes, rng):
    a, b = rng.normal(size=(2, *sizes))
    if min(sizes) < 100:
        product = TensorPolynomial(a, Polynomial) * TensorPolynomial(b, Polynomial)
        assert_close(product.coef, convolve2d(a, b))
    for kind in Legendre, (Bernstein, Lagrange):
        p, q = TensorPolynomial(a, kind), TensorPolynomial(b, kind)
        axes = [x[1:-1] for x in box_points(p)]
        assert_close((p * q).grid(*axes), p.grid(*axes) * q.grid(*axes), 1e-11)


def test_four_variables():
    x = TensorPolynomial.variables((Legendre, Bernstein, Lagrange, Newton), [0, F(1)])
    p = (1 + x[0] - 2 * x[1] * x[2] + x[3]) ** 3
    point = F(1, 3), F(1, 5), F(2, 7), F(3)
    assert p(*point) == (1 + F(1, 3) - F(4, 35) + 3) ** 3 and p.degree() == (3,) * 4
    assert p.section(point[1], 1).section(point[3], 2)(F(1, 3), F(2, 7)) == p(*point)
    assert (x[0] * x[1] ** 2 * x[3]).integrate() == F(1, 12)
    assert (p * 0).degree() == (p**0).degree() == (0,) * 4


def test_number_types():
    c = np.arange(6).reshape(2, 3)
    for dtype in np.float32, np.complex64, np.longdouble:
        p = TensorPolynomial(c.astype(dtype), (Legendre, Bernstein))
        results = p * p, p**2, p + 1.5, p / 2, p.deriv(), p.convert(kind=Chebyshev)
        assert {r.coef.dtype for r in results} | {p(0.5, 1).dtype} == {np.dtype(dtype)}
    wanted = (TensorPolynomial(c * F(1, 3), Legendre) ** 2)(F(1, 7), 2)
    with mpmath.workdps(40), ctx.workprec(200):
        value = (TensorPolynomial(c * mpmath.mpf(1) / 3, Legendre) ** 2)(F(1, 7), 2)
        assert abs(value * wanted.denominator / wanted.numerator - 1) < 1e-37
        balls = pickle.loads(
            pickle.dumps(TensorPolynomial(c * F(1, 3), Legendre) * arb(1))
        )
        assert ((balls**2)(F(1, 7), 2) * wanted.denominator).contains(wanted.numerator)
