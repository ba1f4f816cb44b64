"""Roots of Lagrange polynomials."""

import numpy as np
from numpy.testing import assert_allclose

from polyclasses import Lagrange


def test_roots_on_logarithmic_nodes():
    roots = [0.003, 0.03, 0.3, 3, 30, 300]
    p = Lagrange.fromroots(roots, nodes=10.0 ** np.arange(-3, 4))
    assert_allclose(p.roots(), roots, 1e-13)
