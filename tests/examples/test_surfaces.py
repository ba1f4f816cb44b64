"""``examples/surfaces.py``, compared with known solutions."""

import numpy as np
import pytest

from examples import surfaces
from polyclasses import Bernstein, TensorPolynomial


def test_the_background_of_an_image():
    glow = surfaces.background(surfaces.exposure())
    x, y = np.mgrid[:300, :200]
    # The noise in the image has a standard deviation of 1.
    assert np.abs(glow(x, y) - surfaces.sky(x, y)).mean() < 0.2
    assert glow.extrema().argmax == pytest.approx([190, 80], abs=3)


def test_the_normals_of_a_patch():
    patch = TensorPolynomial(surfaces.CONTROL_POINTS, (Bernstein, Bernstein))
    u, h = np.linspace(0, 1, 7), 1e-30j
    tangents = patch.grid(u + h, u).imag * 1e30, patch.grid(u, u + h).imag * 1e30
    assert surfaces.normals(patch).grid(u, u) == pytest.approx(np.cross(*tangents))


def test_poissons_equation():
    def exact(x, y):
        return np.sin(np.pi * x) * y * (1 - y)

    def load(x, y):
        return np.pi**2 * exact(x, y) + 2 * np.sin(np.pi * x)

    x, y = np.mgrid[0:2:21j, 0:1:11j]
    assert (
        np.abs(surfaces.poisson(load, [[0, 2], [0, 1]])(x, y) - exact(x, y)).max()
        < 1e-11
    )


def test_poissons_equation_with_a_constant_load():
    # The double sine series of the solution on the unit square, at its centre
    m, n = np.ogrid[1:2000:2, 1:2000:2]
    terms = (-1.0) ** ((m + n) // 2 - 1) / (m * n * (m**2 + n**2))
    solution = surfaces.poisson(lambda x, y: 1, [[0, 1], [0, 1]])
    assert solution(0.5, 0.5) == pytest.approx(16 / np.pi**4 * terms.sum(), rel=1e-7)
