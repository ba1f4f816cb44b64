"""Derivatives and integrals in the Lagrange basis."""

import numpy as np
import numpy.polynomial as npp
import pytest

from polyclasses import Lagrange
from tests.support import assert_close


@pytest.mark.parametrize("degree", [1, 2, 3, 200, 201])
def test_lagrange_calculus_by_matrix_and_by_transform(degree, rng):
    series = npp.Chebyshev(rng.normal(size=degree + 1), [5, 2])
    p = Lagrange.interpolate(series, degree, [5, 2])
    for ours, theirs in (p.deriv(), series.deriv()), (p.integ(), series.integ()):
        assert_close(ours.coef, theirs(ours.nodes), 1e-11)


@pytest.mark.sanitizer
def test_integral_on_given_nodes():
    assert_close(Lagrange([0, 1, 4], nodes=[0, 1, 2]).integ(lbnd=0)(2), 8 / 3, 1e-15)


def test_a_constant_of_integration_does_not_warn():
    p = Lagrange(np.zeros(20), nodes=np.arange(20))
    assert p.integ(k=1).coef.tolist() == [1] * 21
