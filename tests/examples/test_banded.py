"""``examples/banded.py``, compared with known solutions."""

import numpy as np
import pytest
from scipy import special

from examples import banded
from polyclasses import AccuracyWarning, Chebyshev


def test_the_stiff_airy_equation():
    x = np.linspace(-1, 1, 2001)
    assert np.abs(banded.airy()(x) - special.airy(1000 * x)[0]).max() < 1e-10
    with pytest.warns(AccuracyWarning, match="too few"):
        banded.airy(n=5000)


def test_the_banded_solver_with_every_term():
    y, x = Chebyshev.interpolate(lambda x: np.sin(9 * x + 1)), Chebyshev.identity()
    factors = Chebyshev.interpolate(np.exp), x**3, 2 + x
    load = sum(factor * y.deriv(k) for k, factor in enumerate(factors))
    found = banded.solve(factors, load, y([-1, 1]), 60)
    assert np.abs((found - y).coef).max() < 1e-12


@pytest.mark.parametrize("mode", [1, 3, 41])
def test_a_problem_with_no_solution(mode):
    one = Chebyshev([1])
    with pytest.warns(AccuracyWarning, match="no solution"):
        banded.solve([one * (mode * np.pi / 2) ** 2, 0 * one, one], one, [0, 0], 200)


def test_the_banded_solver_with_a_complex_factor():
    one, k, x = Chebyshev([1]), np.sqrt(1j), np.linspace(-1, 1)
    y = banded.solve([1j * one, 0 * one, one], 0 * one, np.cos([k, k]), 40)
    assert np.abs(y(x) - np.cos(k * x)).max() < 1e-14
    with pytest.raises(ValueError, match="domain"):
        banded.solve([one, one, one], Chebyshev([1], [0, 2]), [0, 0], 40)
