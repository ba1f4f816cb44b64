"""Evaluation in a degree-graded basis whose recurrence is unstable."""

from fractions import Fraction as F

import numpy as np
import pytest
from numpy.testing import assert_allclose

from polyclasses import Recurrence, RecurrenceBasis, recurrences
from tests.support import exact_value


def test_charlier_on_the_integers():
    p = RecurrenceBasis.basis(60, recurrence=recurrences.charlier(3))
    assert_allclose(
        p(np.arange(4)), [float(exact_value(p, x)) for x in range(4)], 1e-14
    )
    assert p(0.0) == 1


@pytest.mark.parametrize("a", [0.3, 0.5, 1, 2])
@pytest.mark.parametrize("n", [20, 30, 80])
def test_charlier_at_zero(n, a):
    own = Recurrence(lambda j: -a, lambda j: j + F(a), lambda j: -j)
    for recurrence in recurrences.charlier(a), own:
        u = RecurrenceBasis.basis_vector(n, recurrence=recurrence)
        p = u.entries[n]
        assert_allclose([p(0.0), p(0j), *u(0.0)], 1, 1e-14)
