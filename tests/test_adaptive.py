"""Interpolation with no degree, of functions as they come."""

import math
import warnings
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from polyclasses import (
    AccuracyWarning,
    Bernstein,
    Chebyshev,
    Chelyshkov,
    Lagrange,
    Legendre,
    Newton,
)

from .support import LONG, assert_close, points_of

STABLE = [Chebyshev, Legendre, Chelyshkov, Newton, Lagrange]


def each(func):
    return np.frompyfunc(func, 1, 1)


@pytest.mark.parametrize("domain", [[-1, 1], [0, 1], [-1, 0], [-0.25, 0.75]])
@pytest.mark.parametrize(
    "func", [lambda x: np.sin(x) / x, lambda x: [math.sin(t) / t for t in x.tolist()]]
)
def test_an_isolated_zero_over_zero(cls, domain, func):
    x = np.linspace(*domain, 41)
    assert_close(cls.interpolate(func, domain=domain)(x), np.sinc(x / np.pi), 1e-12)


@pytest.mark.parametrize("cls", STABLE)
def test_a_zero_over_zero_a_quarter_of_the_way(cls):
    x = np.linspace(-0.5, 1.5, 41)
    p = cls.interpolate(lambda x: np.sin(x) / x, domain=[-0.5, 1.5])
    assert_close(p(x), np.sinc(x / np.pi), 1e-12)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("start", [0.3, 0.98])
def test_a_stretch_that_is_not_finite(cls, bad, start):
    with pytest.raises(ValueError, match="not finite at 0"):
        cls.interpolate(lambda x: np.where(abs(x - start) < 0.011, bad, x))


@pytest.mark.parametrize("cls", [*STABLE, Bernstein])
@pytest.mark.parametrize(
    ("func", "tolerance"),
    [
        (each(mpmath.exp), 1e-47),
        (each(lambda x: Decimal(x).exp()), 1e-25),
        (lambda x: np.exp(LONG(x)), 100 * np.finfo(np.longdouble).eps),
        (lambda x: np.exp(x).astype("f4"), 1e-6),
    ],
)
def test_the_precision_of_the_values_own_type(cls, func, tolerance):
    with mpmath.workdps(50):
        p = cls.interpolate(func)
        x = points_of(p, 12)
        assert type(p.coef[0]) is type(func(x)[0])
        assert np.abs(p(x) - func(x)).max() < 3 * tolerance


def test_wide_values_with_the_digits_of_doubles():
    with mpmath.workdps(50), pytest.warns(AccuracyWarning, match="does not resolve"):
        p = Chebyshev.interpolate(each(lambda x: mpmath.mpf(math.exp(x))))
    assert abs(p(0.5) - math.exp(0.5)) < 1e-14


def test_exact_values_stay_exact(cls):
    p = cls.interpolate(each(lambda x: Fraction(x) ** 2 / 3))
    assert p(Fraction(1, 7)) == Fraction(1, 147)


@pytest.mark.parametrize("height", [1, 1e-8])
def test_a_feature_over_a_hundredth_of_the_domain(height, rng):
    x = np.linspace(-10, 10, 4001)
    for centre in 0.5, *rng.uniform(-10, 10, 30):

        def func(x, centre=centre):
            # It shows above rounding within 0.1 of its centre.
            return 1 + height * np.exp(
                np.log(1e-13 / height) * ((x - centre) / 0.1) ** 2
            )

        assert_close(Chebyshev.interpolate(func, domain=[-10, 10])(x), func(x), 1e-12)


@pytest.mark.parametrize("cls", [Chebyshev, Legendre, Chelyshkov, Lagrange])
def test_a_bump_and_a_layer_at_an_end(cls):
    p = cls.interpolate(lambda x: 1 + np.exp(-100 * (x - 0.5) ** 2), domain=[-10, 10])
    assert_close(p(0.5), 2, 1e-12)
    assert abs(cls.interpolate(lambda x: 1 - np.exp(-x), domain=[0, 2e4])(0)) < 1e-11


def test_a_function_with_few_digits(cls):
    counts = []

    def func(x):
        counts.append(len(x))
        return np.exp(x).round(6)

    p = cls.interpolate(func, tol=1e-6, domain=[-1, 1])
    assert 6 <= p.degree() <= 9 and sum(counts) < 400
    assert_close(p(points_of(p, 99)), np.exp(points_of(p, 99)), 1e-6)
    with pytest.raises(ValueError, match="deg and tol"):
        cls.interpolate(func, 5, tol=1e-6)


@pytest.mark.parametrize("cls", STABLE)
@pytest.mark.parametrize(
    ("func", "tol"),
    [
        (np.abs, 1e-2),
        (lambda x: abs(x - 0.3), 1e-2),
        (lambda x: abs(x - 0.3) ** 3, 1e-6),
        (lambda x: np.exp(9j * x), 1e-9),
    ],
)
def test_the_tolerance_is_met(cls, func, tol):
    x = np.linspace(-1, 1, 2001)
    assert_close(cls.interpolate(func, domain=[-1, 1], tol=tol)(x), func(x), tol)


def test_a_tolerance_below_the_noise():
    with pytest.warns(AccuracyWarning):
        Chebyshev.interpolate(lambda x: np.exp(x).round(6), tol=1e-9)
    assert Chebyshev.interpolate(np.exp, tol=0) == Chebyshev.interpolate(np.exp)


@pytest.mark.parametrize("degree", [None, 20, 60, 200])
def test_float32_is_judged_as_it_is_returned(cls, degree):
    with warnings.catch_warnings(record=True, action="always") as caught:
        p = cls.interpolate(lambda x: np.exp(x).astype("f4"), degree)
    if not any(w.category is AccuracyWarning for w in caught):
        assert_close(p(points_of(p, 99)), np.exp(points_of(p, 99)), 4e-6)
    assert not caught or cls is Newton


@pytest.mark.parametrize("cls", [Chebyshev, Lagrange])
def test_a_jump_on_a_narrow_domain(cls):
    with pytest.warns(AccuracyWarning, match="does not resolve"):
        cls.interpolate(lambda x: np.sign(x - 1.7e9 - 20), domain=[1.7e9, 1.7e9 + 60])


def test_a_zero_over_zero_that_rounds_to_infinity(cls):
    p = cls.interpolate(lambda x: np.sin(np.pi * x) / (x - 1), domain=[0, 2])
    assert_close(p(1), -np.pi, 1e-11)


def test_kinks_and_cusps_between_the_checks():
    x = np.linspace(-1, 1, 201)
    p = Chebyshev.interpolate(lambda x: np.sqrt(abs(x - 0.3)), tol=0.03)
    assert_close(p(x), np.sqrt(abs(x - 0.3)), 0.03)
    with pytest.warns(AccuracyWarning, match="does not resolve"):
        Chebyshev.interpolate(lambda x: (np.exp(x) + 0.002 * (x > 0.3)).astype("f4"))


def test_a_function_that_refuses_its_ends():
    def inside(x):
        assert ((x > 0) & (x < 1)).all()
        return np.cos(x)

    x = np.linspace(0, 1)
    assert_close(Chebyshev.interpolate(inside, domain=[0, 1])(x), np.cos(x), 1e-14)


@pytest.mark.parametrize("digits", [3, 6, 9, 12])
def test_a_tolerance_shortens_a_smooth_function(digits):
    """Runge's coefficients fall by (1 + sqrt(26)) / 5 with each degree."""
    p = Chebyshev.interpolate(lambda x: 1 / (1 + 25 * x**2), tol=10.0**-digits)
    assert abs(p.degree() - digits / np.log10((1 + 26**0.5) / 5)) < 8
