"""Numerical degree and degree reduction in the Lagrange basis."""

import numpy as np
import pytest

from polyclasses import Lagrange


@pytest.mark.parametrize("degree", [5, 12, 20])
def test_numerical_degree_on_equispaced_nodes(degree, rng):
    nodes = np.linspace(0, 1, degree + 1)
    for values in rng.normal(size=degree + 1), np.cos(degree * nodes):
        assert Lagrange(values, nodes=nodes).lift(40).trim().degree() == degree


def test_trim_of_a_high_degree_interpolant():
    p, x = Lagrange.interpolate(abs, 10000), np.linspace(-1, 1, 2001)
    short = p.trim(1e-3)
    assert 250 < short.degree() < 700
    assert abs(short(x) - p(x)).max() <= 1e-3


def test_cutdeg_keeps_a_well_spread_subset_of_the_nodes():
    nodes = np.linspace(0, 1, 41)
    kept = Lagrange(nodes**4, nodes=nodes).cutdeg(4).nodes
    assert set(kept) < set(nodes)
    assert (kept[0], kept[-1]) == (0, 1)
    assert np.diff(kept).min() >= 0.15
