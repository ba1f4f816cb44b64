"""`interpolate` at a given degree."""

import numpy as np
import pytest

from polyclasses import Bernstein, Hermite, Newton, Polynomial
from tests.support import assert_close, chebyshev_nodes


@pytest.mark.parametrize("cls", [Polynomial, Hermite, Bernstein])
def test_interpolation_in_an_ill_conditioned_basis(cls):
    p = cls.interpolate(np.exp, 80)
    x = np.linspace(*p.domain, 51)
    assert p.degree() == 80
    assert_close(p(x), np.exp(x))


def test_interpolation_warns_if_the_basis_cannot_represent_the_function():
    x = np.linspace(-1, 1, 201)
    p = Bernstein.interpolate(lambda x: np.tanh(5 * x), 100, [-1, 1])
    assert_close(p(x), np.tanh(5 * x), 1e-8)
    nodes = Newton.from_points(1e6 * chebyshev_nodes(81), np.ones(81)).nodes
    for call in [
        lambda: Bernstein.interpolate(lambda x: np.sin(150 * x), 100),
        lambda: Newton.interpolate(lambda x: np.sin(x / 2e4), 80, nodes=nodes),
    ]:
        with pytest.warns(RuntimeWarning, match="cannot represent"):
            call()


def test_interpolation_of_a_peak_does_not_warn():
    p, x = (
        Newton.interpolate(lambda x: np.exp(-30 * x * x), 100),
        np.linspace(-1, 1, 99),
    )
    assert_close(p(x), np.exp(-30 * x * x), 1e-14)
