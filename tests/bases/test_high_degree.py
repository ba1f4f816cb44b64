"""Evaluation, conversion, calculus and roots at degree 100, basis by basis."""

import numpy as np
import numpy.polynomial as npp
import pytest

from polyclasses import (
    Bernstein,
    Chebyshev,
    Chelyshkov,
    Lagrange,
    Legendre,
    Newton,
    Recurrence,
    RecurrenceBasis,
    recurrences,
)
from tests.support import assert_close, chebyshev_nodes, exact_value


def legendre_as_custom_recurrence():
    return Recurrence(*recurrences.legendre().coefficients(110))


WELL_CONDITIONED_BASES = {
    "Legendre": (Legendre, {}),
    "Chelyshkov": (Chelyshkov, {}),
    "Jacobi": (RecurrenceBasis, {"recurrence": recurrences.jacobi(1, 0.5)}),
    "own family": (RecurrenceBasis, {"recurrence": legendre_as_custom_recurrence()}),
    "Newton": (Newton, {}),
    "Lagrange": (Lagrange, {}),
    "Lagrange, Chebyshev": (Lagrange, {"nodes": chebyshev_nodes(101)}),
    "Lagrange, Gauss": (Lagrange, {"nodes": npp.legendre.leggauss(101)[0]}),
}


@pytest.mark.parametrize("name", WELL_CONDITIONED_BASES)
def test_degree_100_against_chebyshev(name, rng):
    cls, keywords = WELL_CONDITIONED_BASES[name]
    reference = npp.Chebyshev(rng.normal(size=101))
    p = cls.cast(reference, [-1, 1], **keywords)
    x = np.linspace(-1, 1, 401)
    assert_close(p(x), reference(x), 1e-11)
    assert_close(p.convert(kind=Chebyshev).coef, reference.coef, 1e-11)
    assert_close(p.deriv()(x), reference.deriv()(x), 1e-11)
    assert_close(p.integ(lbnd=0)(x), reference.integ()(x), 1e-11)
    roots = cls.cast(npp.Chebyshev.basis(100), [-1, 1], **keywords).roots()
    assert_close(roots, chebyshev_nodes(100), 1e-11)


@pytest.mark.parametrize("name", [*WELL_CONDITIONED_BASES, "Bernstein"])
def test_degree_100_interpolant_of_a_smooth_function(name):
    cls, keywords = WELL_CONDITIONED_BASES.get(name, (Bernstein, {}))
    p = cls.interpolate(lambda x: np.sin(5 * x), 100, [-1, 1], **keywords)
    x = np.linspace(-1, 1, 401)
    assert_close(p(x), np.sin(5 * x))
    assert_close(p.deriv()(x), 5 * np.cos(5 * x), 1e-11)
    assert_close(p.integ(lbnd=0)(x), (1 - np.cos(5 * x)) / 5)
    roots = p.roots()
    inside = roots[(roots.imag == 0) & (abs(roots) <= 1)].real
    assert_close(inside, [-np.pi / 5, 0, np.pi / 5], 1e-11)


def test_bernstein_of_degree_100(rng):
    p = Bernstein(rng.normal(size=101))
    x = np.linspace(0, 1, 33)
    values = [float(exact_value(p, point)) for point in x]
    assert_close(p(x), values)
    assert_close(p.convert([0, 1], Chebyshev)(x), values)
    roots = p.roots()
    assert len(roots) == 100
    inside = roots[(roots.imag == 0) & (roots.real > 0) & (roots.real < 1)].real
    assert len(inside) == np.count_nonzero(np.diff(p(np.linspace(0, 1, 20001)) > 0))
    for root in inside:
        assert exact_value(p, root - 1e-12) * exact_value(p, root + 1e-12) < 0
