"""`from_measure`, which builds the orthogonal polynomials of a discrete measure."""

import numpy as np
import pytest

from polyclasses import RecurrenceBasis
from polyclasses import recurrences as r
from tests.support import assert_close


def test_from_measure_up_to_the_number_of_points():
    """The Stieltjes procedure fails on these, the discrete Chebyshev polynomials."""
    n, j = 200, np.arange(1, 200)
    recurrence = r.from_measure(1e6 + np.arange(n), np.full(n, 3), n - 1)
    alpha, beta, _ = recurrence.coefficients(n - 1)
    assert_close(alpha**2, j**2 * (n**2 - j**2) / (4 * (4 * j**2 - 1)))
    assert_close(beta, np.full(n - 1, 1e6 + (n - 1) / 2), 1e-15)
    nodes, weights = recurrence.gauss(n)
    assert_close(nodes, 1e6 + np.arange(n), 1e-15)
    assert_close(weights, np.full(n, 1 / n), 1e-9)


def test_from_measure_of_samples(rng):
    samples = rng.gamma(2, size=5000).round(2)
    recurrence = r.from_measure(samples, None, 8)
    values = np.array(
        [RecurrenceBasis.basis(n, recurrence=recurrence)(samples) for n in range(9)]
    )
    assert_close(values @ values.T / len(samples), np.eye(9), 1e-12)


@pytest.mark.parametrize(
    ("arguments", "pattern"),
    [
        (([0, 1, 1], None, 2), "distinct points"),
        (([0, 1, 2], [1, 0, 1], 2), "distinct points"),
        (([0, 1], [1, -1], 1), "non-negative"),
        (([0, 1], [1], 1), "2 points but 1 weights"),
        (([0, np.nan], None, 1), "finite"),
    ],
)
def test_from_measure_errors(arguments, pattern):
    with pytest.raises(ValueError, match=pattern):
        r.from_measure(*arguments)
