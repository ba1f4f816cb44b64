"""`real_roots`: the distinct real roots in an interval, at any degree and precision."""

from decimal import Decimal
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import ai_zeros, airy

from polyclasses import (
    Bernstein,
    Chebyshev,
    Chelyshkov,
    Lagrange,
    Legendre,
    Newton,
    Polynomial,
)
from tests.support import assert_close, points_of
from tests.sweeps.known_roots import check_case


@pytest.mark.parametrize("cls", [Bernstein, Lagrange, Legendre, Newton])
def test_double_roots_of_quadratics(cls):
    r = np.arange(1, 1000) / 1000
    p = cls.stack([cls.fromroots([root, root], [0, 1]) for root in r])
    assert_allclose(p.roots(), [r, r], atol=1e-7, rtol=0)
    assert_allclose(p.real_roots(), [r], atol=1e-7, rtol=0)
    assert Bernstein([4, -14, 49]).real_roots() == pytest.approx([2 / 9], 1e-15)


@pytest.mark.parametrize("n", [19, 20])
def test_wilkinsons_roots_stay_apart(n):
    p = Polynomial.fromroots(np.arange(1.0, n + 1))
    assert_allclose(p.real_roots(0, 21), np.arange(1, n + 1), atol=0.01)
    assert_allclose(p.real_roots(9.5, 17.5), np.arange(10, 18), atol=0.01)
    assert not len(p.real_roots(13.4, 13.6))


def test_double_roots_after_rounded_operations():
    p = Lagrange.interpolate(lambda x: np.sin(np.pi * x), domain=[0, 10])
    assert_allclose((p**2).real_roots(), np.arange(11), atol=1e-7)
    assert len((Legendre.basis(200) ** 2).real_roots()) == 200
    p = Polynomial.fromroots([0.4, 0.4, 0.58], domain=[0.1, 0.7])
    assert_allclose(p.real_roots(), [0.4, 0.58])


def test_an_endpoint_between_wilkinsons_roots_is_not_a_root():
    p = Polynomial.fromroots(np.arange(1, 21))
    assert_allclose(p.real_roots(13.9, 14.1), [14], atol=0.01)
    assert not len(p.real_roots(14.1, 14.9))


def test_well_conditioned_exact_coefficients_do_not_warn_in_a_narrow_interval():
    for count in 1, 2, 3:
        p = Polynomial.fromroots([F(1, 3)] * count)
        assert_allclose(p.real_roots(0.3333, 0.3334), [1 / 3], 1e-9)


SUITED_TO_HIGH_DEGREE = [Chebyshev, Legendre, Chelyshkov, Newton, Bernstein, Lagrange]


@pytest.mark.parametrize("cls", SUITED_TO_HIGH_DEGREE)
@pytest.mark.parametrize("degree", [None, 40, 61])
def test_the_zeros_of_a_sine(cls, degree):
    p = cls.interpolate(lambda x: np.sin(np.pi * x), degree, [0, 4])
    roots = p.real_roots()
    assert_close(roots, np.arange(5), 1e-12)
    assert roots[[0, -1]].tolist() == [0, 4]
    assert_close(p.real_roots(0.5, 2.5), [1, 2], 1e-12)
    assert p.real_roots(0.2, 0.8).shape == (0,)


@pytest.mark.parametrize("cls", [Chebyshev, Lagrange])
def test_many_zeros(cls):
    roots = cls.interpolate(lambda x: np.sin(300 * x + 0.1)).real_roots()
    assert_close(roots, (np.arange(-95, 96) * np.pi - 0.1) / 300)


def test_multiple_roots_count_once(cls):
    for count in 2, 3, 4:
        p = cls.fromroots([0, 0.3] + [0.6] * count + [1, 1, 7], [0, 1])
        assert_close(p.real_roots(), [0, 0.3, 0.6, 1], 1e-6)
    near = cls.fromroots([0.5, 0.5], [0, 1])
    assert (
        len((near + 1e-10).real_roots()) == 0 and len((near - 1e-10).real_roots()) == 2
    )


def test_real_roots_inside_and_outside_the_domain(make):
    p = make([1.0, 1])
    x = (p * 0).lift(1) + Polynomial([0, 1]).convert(
        p.domain, type(p), p.window, **p._keywords()
    )
    a, b = points_of(p)[[2, 5]]
    q = (x - a) * (x - b) * (x - 60)
    assert_close(q.real_roots(), sorted([a, b]), 1e-11)
    assert_close(q.lift(8).real_roots(-100, 100), sorted([a, b, 60]), 1e-8)
    assert (x - a).real_roots(a, a).tolist() == [a]
    for constant in make([0]), make([3]), make([3]).lift(4), make([0]).lift(4):
        assert constant.real_roots().shape == (0,)


@pytest.mark.parametrize("method", ["real_roots", "extrema"])
@pytest.mark.parametrize(
    ("coef", "ends", "error", "pattern"),
    [
        ([1j, 2], (), TypeError, "real, not complex"),
        ([1, 2], (1, 0), ValueError, "empty"),
        ([1, 2], (0, np.inf), ValueError, "b must be finite"),
        ([1, 2], (np.nan, 1), ValueError, "a must be finite"),
        ([1, 2], ([0, 1],), ValueError, "one number"),
    ],
)
def test_bad_intervals(cls, method, coef, ends, error, pattern):
    with pytest.raises(error, match=pattern):
        getattr(cls(coef), method)(*ends)


@pytest.mark.parametrize("cls", [Chebyshev, Legendre, Chelyshkov, Lagrange])
@pytest.mark.parametrize(
    ("factor", "more"),
    [
        (lambda x: 1, []),
        (lambda x: (x - 0.313) * (x - 0.31301), [0.313, 0.31301]),
        (lambda x: (x - 0.313) ** 2, [0.313]),
        (lambda x: (x - 0.313) ** 2 + 1e-9, []),
        (lambda x: np.exp(-9 * x**2), []),
    ],
)
def test_real_roots_at_high_degree(cls, factor, more):
    p = cls.interpolate(lambda x: np.sin(50 * np.pi * x) * factor(x), 260, [-1, 1])
    expected, roots = np.sort([*np.arange(-50, 51) / 50, *more]), p.real_roots()
    assert_close(roots[abs(roots) < 0.99], expected[1:-1], 1e-7)
    inner = expected[(expected > 0.11) & (expected < 0.55)]
    assert_close(cls.stack([p, p * 0]).real_roots(0.11, 0.55)[:, 0], inner, 1e-7)


@pytest.mark.parametrize("cls", [Chebyshev, Legendre, Lagrange])
def test_roots_at_zero_ends_and_nodes_are_exact_at_high_degree(cls, rng):
    c = rng.normal(size=202)
    if cls is Lagrange:
        c[[0, 7, -1]] = 0
        exact = cls(c).nodes[[0, 7, -1]]
    else:
        c[::2], c[1] = 0, c[1] - c[1::2].sum()
        exact = [-1, 0, 1]
    p = cls(c)
    roots, z = p.real_roots(), p.roots()
    assert {*exact} <= {*roots}
    assert_close(roots, z.real[(z.imag == 0) & (abs(z) <= 1 + 1e-15)])
    x = np.cos(np.linspace(0, np.pi, 200_001))
    assert_close(p.extrema()[1::2], [p(x).min(), p(x).max()], 1e-5)


WELL_CONDITIONED = [Chebyshev, Legendre, Chelyshkov, Lagrange]


def test_smooth_functions_with_known_roots_and_extrema(cls):
    found = [check_case(cls, seed) for seed in range(20)]
    assert {*found} <= {None, "warned", "blurred"} and found.count(None) >= 10


def test_a_quadruple_root(variant):
    assert Polynomial([1, -4, 6, -4, 1]).real_roots(-5, 5).tolist() == [1]


@pytest.mark.parametrize("order", range(1, 7))
@pytest.mark.parametrize("root", [0, 0.3, 0.5, 1])
def test_a_root_of_any_order_counts_once(cls, root, order):
    p = cls.fromroots([root] * order + [0.9 - 0.8 * (root > 0.4), 3], [0, 1])
    expected = sorted([root, 0.9 - 0.8 * (root > 0.4)])
    for degree in p.degree(), 63, 64, 130:
        assert_allclose(
            p.lift(degree).real_roots(), expected, atol=1e-13 ** (1 / order) * 9
        )


@pytest.mark.parametrize("cls", [*WELL_CONDITIONED, Newton])
@pytest.mark.parametrize("degree", [63, 64, 65, 127, 128, 130])
def test_a_cosine_at_a_higher_degree_than_it_needs(cls, degree):
    p = cls.interpolate(lambda x: np.cos(2 * np.pi * x), degree, [0, 1])
    assert_close(p.extrema()[:2], [0.5, -1])
    assert_close(p.real_roots(), [0.25, 0.75])


@pytest.mark.parametrize("cls", WELL_CONDITIONED)
def test_float32_roots_use_float32_rounding(cls):
    p = cls.interpolate(lambda x: np.sin(np.pi * x).astype("f4"), domain=[0, 76])
    assert_close(p.real_roots(), np.arange(77), 1e-6)
    for degree in 63, 64, 127, 128:
        p = cls.interpolate(lambda x: (x * (1 - x)).astype("f4"), degree, [0, 1])
        assert p.real_roots().tolist() == [0, 1]


@pytest.mark.parametrize("cls", [Polynomial, Legendre, Bernstein, Lagrange, Newton])
@pytest.mark.parametrize("number", [F, Decimal, mpmath.mpf])
def test_high_precision_types_separate_close_roots(cls, number):
    with mpmath.workdps(40):
        square = cls.fromroots([number(1) / 3] * 2, [0, 1])
        tiny = number(1) / 10**18
        assert_close(square.real_roots(), [1 / 3])
        assert not len((square + tiny).real_roots())
        assert_close((square - tiny).real_roots(), [1 / 3 - 1e-9, 1 / 3 + 1e-9], 1e-15)


@pytest.mark.parametrize("cls", WELL_CONDITIONED)
def test_double_roots_at_nodes_and_tails(cls):
    p = cls.interpolate(lambda x: np.sin(2 * np.pi * x) ** 2, domain=[0, 1])
    assert_close(p.real_roots(), [0, 0.5, 1], 1e-8)
    p = cls.interpolate(lambda x: np.exp(-x * x), domain=[-10, 10])
    assert p.real_roots().tolist() == [-10, 10]


def test_long_flat_stretches():
    assert_close(
        Chebyshev.interpolate(lambda x: np.tanh(150 * x)).extrema()[1::2], [-1, 1]
    )
    x = Chebyshev.interpolate(lambda x: airy(x)[0], domain=[-400, 100]).real_roots()
    assert_close(x, [*ai_zeros(1697)[0][::-1], 100], 1e-12)


@pytest.mark.parametrize("n", range(10, 21))
def test_wilkinsons_roots_of_every_degree(n):
    roots = np.arange(1.0, n + 1)
    assert_allclose(Polynomial.fromroots(roots).real_roots(0, 21), roots, atol=0.01)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("degree", [0, 1, 70])
def test_nan_in_gives_nan_out(make, bad, degree):
    assert_array_equal(make([bad] + [1] * degree).real_roots(), [np.nan])


def test_a_tolerance_finds_roots_at_endpoints_and_tangents():
    gap = Bernstein([[0, 0], [0, 0.1], [0.1, 0.1], [0.1, 0.7]]) @ [1, 1] - 0.8
    assert gap.real_roots(tol=1e-15).tolist() == [1]
    p = Bernstein.interpolate(lambda x: np.exp(x) * (x - 1) ** 2, domain=[0, 4])
    assert_close(p.real_roots(tol=1e-12), [1], 1e-8)


@pytest.mark.parametrize("degree", [2, 70])
def test_a_tolerance_for_each_component(cls, degree):
    square = cls.fromroots([0.3, 0.3], [0, 1])
    p = cls.stack([square + 1e-3, square + 1e-3, square - 1e-4, square * 1e-9])
    found = p.lift(degree).real_roots(tol=[9e-4, 2e-3, 2e-4, 1e-9])
    assert_allclose(found, [[np.nan, 0.3, 0.3, np.nan]])


@pytest.mark.parametrize("tol", [-1, np.nan, np.inf, 1j, [1, 2]])
def test_bad_tolerances(cls, tol):
    with pytest.raises(ValueError, match="tol"):
        cls([1, 2]).real_roots(tol=tol)
    with pytest.raises(ValueError, match="tol"):
        cls.interpolate(np.exp, tol=tol)


@pytest.mark.parametrize(
    "roots",
    [np.arange(2000.0, 2004), np.arange(100.0, 107), np.arange(1, 11, dtype="f4")],
)
def test_ill_conditioned_roots_outside_the_domain(roots):
    p = Polynomial.fromroots(roots)
    assert_allclose(p.real_roots(0, 2025), roots, atol=0.2)
    assert_allclose(p.real_roots(0, roots[1] + 0.3), roots[:2], atol=0.2)


def test_a_root_thirteen_orders_below_the_largest_value():
    p = Chebyshev.interpolate(lambda x: np.exp(x) - 2, domain=[0, 30])
    assert_close(p.real_roots(), [np.log(2)], 1e-2)
    assert not len((p + 2).real_roots())
