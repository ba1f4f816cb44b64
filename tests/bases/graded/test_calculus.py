"""Derivatives and integrals in the Newton basis and in custom recurrence families."""

import tracemalloc
from fractions import Fraction

import pytest

from polyclasses import Legendre, Recurrence, recurrences
from tests.support import (
    assert_close,
    family,
    fractions,
    newton_on_wide_window,
    random_coefficients,
)


@pytest.mark.parametrize(
    "recurrence",
    [recurrences.laguerre(), recurrences.hermite_e(), recurrences.charlier(3)],
)
def test_calculus_of_unbounded_families_by_the_general_method(recurrence, rng):
    make = family(Recurrence(*recurrence.coefficients(70, Fraction)))
    c = rng.normal(size=61)
    for method in "deriv", "integ":
        exact = getattr(make(fractions(c)), method)().coef.astype(float)
        assert_close(getattr(make(c), method)().coef[1:], exact[1:], 1e-12)


@pytest.mark.parametrize("degree", [256, 257, 3000])
def test_calculus_of_any_recurrence(degree):
    c = random_coefficients(degree)
    own = family(Recurrence(*recurrences.legendre().coefficients(degree + 1)))(c)
    assert_close(own.deriv().coef, Legendre(c).deriv().coef, 1e-10)
    assert_close(own.integ().coef, Legendre(c).integ().coef, 1e-10)


def test_newton_calculus_in_little_memory(limits):
    limits.max_matrix_bytes = 2**20
    p = newton_on_wide_window(random_coefficients(4000))
    tracemalloc.start()
    back = p.integ().deriv()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 4000**2 / 4
    # The integral's coefficients reach 1,000, and differentiation magnifies their
    # rounding errors by n**2.
    assert_close(back.coef, p.coef, 1e-6)
