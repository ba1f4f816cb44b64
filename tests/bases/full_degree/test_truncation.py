"""Reduction of Bernstein and Lagrange polynomials to a given degree or tolerance."""

import numpy as np
import numpy.polynomial as npp
import pytest

from polyclasses import Lagrange, Legendre
from tests.support import assert_close, points_of


@pytest.mark.parametrize("degree", [0, 1, 4, 8])
def test_cutdeg_is_the_least_squares_fit(make_full_degree, degree, rng):
    p = make_full_degree(rng.normal(size=10))
    t, weights = npp.legendre.leggauss(12)
    x = np.mean(p.domain) + t * np.diff(p.domain) / 2
    nearest = npp.Legendre.fit(x, p(x), degree, w=np.sqrt(weights))
    assert p.cutdeg(degree).degree() == degree
    assert_close(p.cutdeg(degree)(x), nearest(x), 1e-11)
    assert p.truncate(degree + 1) == p.cutdeg(degree)


@pytest.mark.parametrize(
    ("tol", "degree"), [(1e-12, 6), (2e-9, 4), (2e-5, 3), (0.1, 1), (9, 0)]
)
def test_trim_to_a_tolerance(make_full_degree, tol, degree):
    template = make_full_degree(np.ones(7))
    source = Legendre([1, 2, 1e-2, 1e-3, 1e-5, 1e-9, 1e-10], template.domain)
    keywords = {"nodes": template.nodes} if isinstance(template, Lagrange) else {}
    p = type(template).cast(source, template.domain, template.window, **keywords)
    x = points_of(p, 501)
    assert p.trim(tol).degree() == degree
    assert np.abs(p.trim(tol)(x) - p(x)).max() <= tol
