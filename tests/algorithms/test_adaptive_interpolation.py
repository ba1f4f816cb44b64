"""`interpolate` without a degree, which chooses the degree from the function."""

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
    Polynomial,
    Recurrence,
    RecurrenceBasis,
)
from tests.support import LONG, assert_close, chebyshev_nodes, points_of

WELL_CONDITIONED = [Chebyshev, Legendre, Chelyshkov, Newton, Lagrange]


def elementwise(func):
    return np.frompyfunc(func, 1, 1)


@pytest.mark.parametrize("domain", [[-1, 1], [0, 1], [-1, 0], [-0.25, 0.75]])
@pytest.mark.parametrize(
    "func", [lambda x: np.sin(x) / x, lambda x: [math.sin(t) / t for t in x.tolist()]]
)
def test_a_removable_singularity(cls, domain, func):
    x = np.linspace(*domain, 41)
    assert_close(cls.interpolate(func, domain=domain)(x), np.sinc(x / np.pi), 1e-12)


@pytest.mark.parametrize("cls", WELL_CONDITIONED)
def test_a_removable_singularity_a_quarter_of_the_way_along(cls):
    x = np.linspace(-0.5, 1.5, 41)
    p = cls.interpolate(lambda x: np.sin(x) / x, domain=[-0.5, 1.5])
    assert_close(p(x), np.sinc(x / np.pi), 1e-12)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("start", [0.3, 0.98])
def test_a_function_that_is_not_finite_on_a_subinterval_raises(cls, bad, start):
    with pytest.raises(ValueError, match="not finite at 0"):
        cls.interpolate(lambda x: np.where(abs(x - start) < 0.011, bad, x))


@pytest.mark.parametrize("cls", [*WELL_CONDITIONED, Bernstein])
@pytest.mark.parametrize(
    ("func", "tolerance"),
    [
        (elementwise(mpmath.exp), 1e-47),
        (elementwise(lambda x: Decimal(x).exp()), 1e-25),
        (lambda x: np.exp(LONG(x)), 100 * np.finfo(np.longdouble).eps),
        (lambda x: np.exp(x).astype("f4"), 1e-6),
    ],
)
def test_the_precision_follows_the_type_of_the_values(cls, func, tolerance):
    with mpmath.workdps(50):
        p = cls.interpolate(func)
        x = points_of(p, 12)
        assert type(p.coef[0]) is type(func(x)[0])
        assert np.abs(p(x) - func(x)).max() < 3 * tolerance


def test_mpmath_values_with_only_double_precision_warn():
    with mpmath.workdps(50), pytest.warns(AccuracyWarning, match="does not resolve"):
        p = Chebyshev.interpolate(elementwise(lambda x: mpmath.mpf(math.exp(x))))
    assert abs(p(0.5) - math.exp(0.5)) < 1e-14


def test_exact_values_stay_exact(cls):
    p = cls.interpolate(elementwise(lambda x: Fraction(x) ** 2 / 3))
    assert p(Fraction(1, 7)) == Fraction(1, 147)


@pytest.mark.parametrize("height", [1, 1e-8])
def test_a_feature_over_a_hundredth_of_the_domain(height, rng):
    x = np.linspace(-10, 10, 4001)
    for centre in 0.5, *rng.uniform(-10, 10, 30):

        def func(x, centre=centre):
            # The bump exceeds rounding error only within 0.1 of its centre.
            return 1 + height * np.exp(
                np.log(1e-13 / height) * ((x - centre) / 0.1) ** 2
            )

        assert_close(Chebyshev.interpolate(func, domain=[-10, 10])(x), func(x), 1e-12)


@pytest.mark.parametrize("cls", [Chebyshev, Legendre, Chelyshkov, Lagrange])
def test_a_narrow_bump_and_a_boundary_layer(cls):
    p = cls.interpolate(lambda x: 1 + np.exp(-100 * (x - 0.5) ** 2), domain=[-10, 10])
    assert_close(p(0.5), 2, 1e-12)
    assert abs(cls.interpolate(lambda x: 1 - np.exp(-x), domain=[0, 2e4])(0)) < 1e-11


def test_a_tolerance_for_a_function_with_rounded_values(cls):
    counts = []

    def func(x):
        counts.append(len(x))
        return np.exp(x).round(6)

    p = cls.interpolate(func, tol=1e-6, domain=[-1, 1])
    assert 6 <= p.degree() <= 9 and sum(counts) < 400
    assert_close(p(points_of(p, 99)), np.exp(points_of(p, 99)), 1e-6)
    with pytest.raises(ValueError, match="deg and tol"):
        cls.interpolate(func, 5, tol=1e-6)


@pytest.mark.parametrize("cls", WELL_CONDITIONED)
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


def test_a_tolerance_below_the_noise_warns():
    with pytest.warns(AccuracyWarning):
        Chebyshev.interpolate(lambda x: np.exp(x).round(6), tol=1e-9)
    assert Chebyshev.interpolate(np.exp, tol=0) == Chebyshev.interpolate(np.exp)


@pytest.mark.parametrize("degree", [None, 20, 60, 200])
def test_a_float32_result_is_accurate_or_warns(cls, degree):
    with warnings.catch_warnings(record=True, action="always") as caught:
        p = cls.interpolate(lambda x: np.exp(x).astype("f4"), degree)
    if not any(w.category is AccuracyWarning for w in caught):
        assert_close(p(points_of(p, 99)), np.exp(points_of(p, 99)), 4e-6)
    assert not caught or cls is Newton


@pytest.mark.parametrize("cls", [Chebyshev, Lagrange])
def test_a_jump_on_a_narrow_domain_warns(cls):
    with pytest.warns(AccuracyWarning, match="does not resolve"):
        cls.interpolate(lambda x: np.sign(x - 1.7e9 - 20), domain=[1.7e9, 1.7e9 + 60])


def test_a_removable_singularity_that_evaluates_to_infinity(cls):
    p = cls.interpolate(lambda x: np.sin(np.pi * x) / (x - 1), domain=[0, 2])
    assert_close(p(1), -np.pi, 1e-11)


def test_cusps_and_jumps_between_the_samples():
    x = np.linspace(-1, 1, 201)
    p = Chebyshev.interpolate(lambda x: np.sqrt(abs(x - 0.3)), tol=0.03)
    assert_close(p(x), np.sqrt(abs(x - 0.3)), 0.03)
    with pytest.warns(AccuracyWarning, match="does not resolve"):
        Chebyshev.interpolate(lambda x: (np.exp(x) + 0.002 * (x > 0.3)).astype("f4"))


def test_the_function_is_not_called_at_the_endpoints():
    def inside(x):
        assert ((x > 0) & (x < 1)).all()
        return np.cos(x)

    x = np.linspace(0, 1)
    assert_close(Chebyshev.interpolate(inside, domain=[0, 1])(x), np.cos(x), 1e-14)


@pytest.mark.parametrize("digits", [3, 6, 9, 12])
def test_a_larger_tolerance_gives_a_lower_degree(digits):
    """The coefficients of Runge's function decay by (1 + sqrt(26)) / 5 per degree."""
    p = Chebyshev.interpolate(lambda x: 1 / (1 + 25 * x**2), tol=10.0**-digits)
    assert abs(p.degree() - digits / np.log10((1 + 26**0.5) / 5)) < 8


def runge(x):
    return 1 / (1 + 25 * x**2)


@pytest.mark.parametrize("cls", [Chebyshev, Legendre, Chelyshkov, Newton, Lagrange])
def test_interpolation_finds_the_degree(cls):
    p, x = cls.interpolate(runge, domain=[-1, 1]), np.linspace(-1, 1, 1001)
    assert 160 < p.degree() < 200
    assert_close(p(x), runge(x), 1e-13)
    assert [cls.interpolate(lambda x, k=k: x**k + 1).degree() for k in (0, 1, 5)] == [
        0,
        1,
        5,
    ]
    assert cls.interpolate(lambda x: 0).coef.tolist() == [0]


@pytest.mark.parametrize(
    "func",
    [
        Chebyshev.basis(17),
        Chebyshev.basis(34),
        Chebyshev.fromroots(chebyshev_nodes(17)) ** 2,
        lambda x: np.exp(-1e6 * (x - 0.3) ** 2),
        lambda x: np.exp(1j * x).astype(np.complex64),
    ],
)
def test_interpolation_is_not_misled_by_aliasing_or_narrow_peaks(func):
    p, x = Chebyshev.interpolate(func), np.linspace(-1, 1, 2001)
    assert_close(
        p(x),
        func(x),
        1e5 * np.finfo(p.coef.dtype).eps if p.coef.dtype == float else 1e-6,
    )


def test_interpolation_warns_at_its_highest_degree():
    with pytest.warns(AccuracyWarning, match="65,536 does not resolve") as caught:
        assert Chebyshev.interpolate(np.abs).degree() == 65536
    assert len(caught) == 1
    short = {"recurrence": Recurrence([1] * 5, 0, 0.25)}
    for cls, func, keywords in [
        (Bernstein, np.sign, {"domain": [-1, 1]}),
        (Polynomial, runge, {}),
        (Lagrange, runge, {"nodes": [0, 0.5, 1]}),
        (RecurrenceBasis, np.exp, short),
    ]:
        with pytest.warns(AccuracyWarning) as caught:
            assert cls.interpolate(func, **keywords).degree() <= 512
        assert len(caught) == 1
    with pytest.raises(ValueError, match="not finite"):
        Chebyshev.interpolate(lambda x: np.where(x > 0, x, np.nan))


def test_interpolation_far_from_the_origin(cls):
    p = cls.interpolate(np.sin, domain=[1e6, 1e6 + 1])
    assert_close(p(points_of(p)), np.sin(points_of(p)), 1e-7)
