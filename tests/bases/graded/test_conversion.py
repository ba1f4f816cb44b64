"""The fast conversion between Legendre and Chebyshev series at high degree."""

import numpy as np
import pytest

from polyclasses import Chebyshev, Legendre
from tests.support import assert_close


@pytest.mark.parametrize("kinds", [(Legendre, Chebyshev), (Chebyshev, Legendre)])
@pytest.mark.parametrize("rate", [0, 0.01])
def test_long_conversions_keep_small_coefficients(kinds, rate, rng):
    source, kind = kinds
    c = rng.normal(size=2700) * np.exp(-rate * np.arange(2700))
    found = source(c).convert(kind=kind).coef
    wanted = source(c).convert(kind=kind, domain=[-1, 1], window=[1, -1]).coef
    errors = np.abs(found - wanted * (-1) ** np.arange(2700))
    assert (errors < 1e-10 * np.exp(-rate * np.arange(2700))).all()
    c[::2] = 0
    assert not source(c).convert(kind=kind).coef[::2].any()
    assert np.isfinite(source(c * 1e305).convert(kind=kind).coef).all()


def test_a_legendre_interpolant_of_degree_100000():
    p, x = (
        Legendre.interpolate(lambda x: np.sin(9e4 * x), 100_003),
        np.linspace(-1, 1, 9) ** 3,
    )
    assert_close(p(x), np.sin(9e4 * x), 1e-9)
    # The first non-zero coefficient is 3 j_1(9e4), with j_1 a spherical Bessel
    # function.
    assert_close(p.coef[1], 3 * (np.sin(9e4) / 9e4**2 - np.cos(9e4) / 9e4), 1e-6)
