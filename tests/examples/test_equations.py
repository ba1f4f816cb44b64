"""``examples/equations.py``, compared with known solutions."""

import numpy as np
import pytest
from scipy import optimize, special

from examples import equations
from polyclasses import Bernstein, Chebyshev, Chelyshkov, Lagrange, Legendre, Newton

WELL_CONDITIONED = Chebyshev, Legendre, Chelyshkov, Lagrange


@pytest.mark.parametrize("cls", [*WELL_CONDITIONED, Newton])
def test_airy(cls):
    y, x = equations.airy(cls), np.linspace(-1, 1, 2001)
    assert type(y) is cls
    assert np.abs(y(x) - special.airy(x * 1e4 ** (1 / 3))[0]).max() < 1e-10


@pytest.mark.parametrize("cls", [*WELL_CONDITIONED, Newton, Bernstein])
def test_bratu(cls):
    y, x = equations.bratu(cls), np.linspace(0, 1, 101)
    assert type(y) is cls
    assert abs(y(0.5) - 0.1405392144004718) < 1e-14
    theta = optimize.brentq(lambda t: t - 2**0.5 * np.cosh(t / 4), 0, 3, xtol=1e-15)
    exact = 2 * np.log(np.cosh(theta / 4) / np.cosh((x - 0.5) * theta / 2))
    assert np.abs(y(x) - exact).max() < 1e-13


def test_bratu_has_no_solution_past_its_fold():
    with pytest.raises(RuntimeError, match="did not converge"):
        equations.bratu(lam=3.6)


@pytest.mark.parametrize("cls", [*WELL_CONDITIONED, Newton])
def test_volterra(cls):
    y, x = equations.volterra(cls), np.linspace(0, 1, 2001)
    assert type(y) is cls
    assert np.abs(y(x) - np.cos(10 * x)).max() < (1e-8 if cls is Newton else 1e-10)


def test_equations_script(capsys, monkeypatch):
    monkeypatch.setattr(equations, "BASES", [Legendre])
    equations.main()
    name, *errors = capsys.readouterr().out.splitlines()[1].split()
    assert name == "Legendre"
    assert max(map(float, errors)) < 1e-10
