"""Hypothesis strategies and checks shared by the property-based tests."""

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

from tests.support import assert_exact, exact_value, points_of

#: Hypothesis settings that give the same examples in every run.
seeded = settings(max_examples=15, derandomize=True, database=None, deadline=None)

rationals = st.fractions(-4, 4, max_denominator=6)
exact_coefficients = st.lists(rationals, min_size=1, max_size=4)
float_coefficients = st.lists(
    st.integers(-400, 400).map(lambda n: n / 100), min_size=1, max_size=7
)


def assert_same_exact_polynomial(p, q):
    """Assert that `p` and `q` agree exactly at more points than their degrees."""
    x = range(max(len(p), len(q)))
    assert_exact(p(list(x)), [exact_value(q, point) for point in x])


def term_size(p):
    """Return the sum over j of max |c_j phi_j(x)| on the domain of `p`.

    Rounding errors are measured relative to this number.
    """
    units = np.eye(len(p))
    q = p.copy()
    total = 0
    for c, unit in zip(p.coef, units, strict=True):
        q.coef = unit
        total += abs(c) * np.abs(q(points_of(p, 33))).max()
    return total
