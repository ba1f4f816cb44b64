"""Global extrema on a box, compared with closed forms and dense searches."""

import numpy as np
import pytest
from scipy.optimize import minimize

from polyclasses import (
    AccuracyWarning,
    Bernstein,
    Chebyshev,
    Lagrange,
    Laguerre,
    Legendre,
    Polynomial,
    TensorPolynomial,
)
from polyclasses._tensor import extrema
from tests.support import CLASSES, assert_close


def assert_extrema(p, least, most):
    """Assert that `p` has this minimum and maximum, and return ``p.extrema()``."""
    found = p.extrema()
    assert np.abs([found.min - least, found.max - most]).max() <= 1e-10 * (most - least)
    assert_close([p(*found.argmin), p(*found.argmax)], [found.min, found.max])
    low, high = np.sort(p.domain).T
    assert all(((low <= x) & (x <= high)).all() for x in found[::2])
    return found


@pytest.mark.parametrize("cls", [c for c in CLASSES if c is not Laguerre])
def test_the_six_hump_camel(cls):
    x, y = TensorPolynomial.variables(cls, [[-3, 3], [-2, 2]])
    p = (4 - 2.1 * x**2 + x**4 / 3) * x**2 + x * y + (4 * y**2 - 4) * y**2
    found = assert_extrema(p, -1.0316284534898774, 162.9)
    assert_close(abs(found.argmin), [0.08984201310031807, 0.7126564030207396], 1e-9)
    assert abs(found.argmax).tolist() == [3, 2]


@pytest.mark.parametrize("steep", [100, 1e6])
def test_rosenbrocks_valley(steep):
    x, y = TensorPolynomial.variables(Chebyshev, [[-2, 2], [3, -1]])
    assert_extrema(steep * (y - x**2) ** 2 + (1 - x) ** 2, 0, 25 * steep + 9)


def test_corners_edges_curves_and_constants(cls):
    x, y = TensorPolynomial.variables((cls, Legendre), [-1, 1])
    assert assert_extrema(x + 2 * y, -3, 3).argmin.tolist() == [-1, -1]
    assert_close(assert_extrema((x - 0.3) ** 2 + y, -1, 2.69).argmin, [0.3, -1])
    assert_extrema((x - 0.99999) ** 2 + (y + 0.9999) ** 2, 0, 1.99999**2 + 1.9999**2)
    assert_extrema((x**2 + y**2 - 0.5) ** 2, 0, 2.25)
    assert_extrema((x - y) ** 4, 0, 16)
    assert_extrema(x**2 + 0 * y, 0, 1)
    found = (x**0 * 3).extrema()
    assert (found.min, found.max, found.argmin.tolist()) == (3, 3, [-1, -1])


@pytest.mark.parametrize("cls", [Chebyshev, Legendre, Lagrange])
def test_degree_250(cls):
    def func(x, y):
        """Problem 4 of Trefethen's hundred-dollar, hundred-digit challenge."""
        waves = np.exp(np.sin(50 * x)) + np.sin(60 * np.exp(y)) + np.sin(70 * np.sin(x))
        return (
            waves + np.sin(np.sin(80 * y)) - np.sin(10 * (x + y)) + (x * x + y * y) / 4
        )

    p = TensorPolynomial.interpolate(func, 250, cls, [[-0.3, 0.1], [0, 0.5]])
    assert abs(p.extrema().min + 3.306868647475237) < 1e-10


def test_ridges_and_a_flat_plain():
    assert_extrema(
        TensorPolynomial.interpolate(lambda x, y: np.sin(30 * (x + y)), 70, Chebyshev),
        -1,
        1,
    )
    peak = TensorPolynomial.interpolate(
        lambda x, y: np.exp(-200 * ((x - 0.2) ** 2 + y * y)), 200, Chebyshev
    )
    assert_extrema(peak, 0, 1)


@pytest.mark.parametrize("sizes", [(4, 4), (12, 9), (31, 40), (5, 4, 6)])
def test_random_polynomials(sizes, rng):
    p = TensorPolynomial(rng.normal(size=(*sizes, 4)), [Chebyshev] * len(sizes))
    found = p.extrema()
    assert found.argmin.shape == (len(sizes), 4) and found.max.shape == (4,)
    x = np.cos(np.linspace(0, np.pi, 900 if len(sizes) == 2 else 90))
    for k, q in enumerate(p.entries):
        grid = q.grid(*[x] * len(sizes))
        for sign, value in (1, found.min[k]), (-1, found.max[k]):
            start = x[[*np.unravel_index((sign * grid).argmin(), grid.shape)]]
            best = minimize(
                lambda z, s=sign, q=q: s * q(*z),
                start,
                bounds=[(-1, 1)] * len(sizes),
                tol=1e-14,
            )
            assert sign * value <= best.fun + 1e-10 * np.ptp(grid)


def test_a_nan_stays_in_its_own_component():
    found = TensorPolynomial(
        [[[1, np.nan]], [[2, 0]]], (Bernstein, Bernstein)
    ).extrema()
    np.testing.assert_array_equal([found.min, found.max], [[1, np.nan], [2, np.nan]])


def test_cancellation_or_an_unfinished_search_warns(monkeypatch, rng):
    p = TensorPolynomial.interpolate(
        lambda x, y: np.cos(9 * x) * np.cos(9 * y), 30, Chebyshev
    )
    with pytest.warns(AccuracyWarning, match="terms .* cancel"):
        TensorPolynomial(np.eye(13), Chebyshev).convert(kind=Polynomial).extrema()
    for name in "_MAX_SEARCH_WORK", "_MAX_GRID_POINTS", "_MAX_NEWTON_STEPS":
        with (
            monkeypatch.context() as patch,
            pytest.warns(AccuracyWarning, match="cut short"),
        ):
            patch.setattr(extrema, name, 1)
            p.extrema()


@pytest.mark.parametrize("count", [2, 3, 4])
def test_two_close_local_minima(count, rng):
    x = TensorPolynomial.variables([Chebyshev] * count)
    for _ in range(15):
        deep, gap = rng.uniform(-0.5, 0.5, count), 10 ** rng.uniform(-2, -0.5)
        first, second = (
            sum((t - a) ** 2 for t, a in zip(x, well, strict=True))
            for well in (deep, deep + gap * rng.normal(size=count))
        )
        found = (first * (second + gap**2 * 10 ** rng.uniform(-3, -1))).extrema()
        assert abs(found.min) < 1e-10 * found.max


@pytest.mark.parametrize("tilt", [1e-3, 1e-6, 1e-9])
def test_a_tilted_ring(tilt):
    x, y = TensorPolynomial.variables([Chebyshev] * 2)
    found = ((x * x + y * y - 0.25) ** 2 + tilt * x).extrema()
    assert abs(found.min + tilt / 2 + tilt**2 / 4) < 1e-10 + tilt**3
