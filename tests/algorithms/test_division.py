"""Division with remainder in every basis.

Tests of a single basis are in ``tests/bases/*/test_division.py``.
"""

import numpy as np
import pytest
from hypothesis import given

from polyclasses import Bernstein, Chebyshev, Chelyshkov, Lagrange, Legendre, Newton
from tests.support import (
    MAKERS,
    assert_close,
    fractions,
    newton_on_wide_window,
    points_of,
    random_coefficients,
)
from tests.support.properties import (
    assert_same_exact_polynomial,
    exact_coefficients,
    float_coefficients,
    seeded,
    term_size,
)


@pytest.mark.parametrize("roots", [[5], [100], [1e4], [0.3, 10], [3, 4, 5]])
@pytest.mark.parametrize("degree", [4, 8, 16, 30])
@pytest.mark.parametrize("cls", [Bernstein, Chelyshkov, Lagrange, Newton])
def test_a_divisor_with_distant_roots(cls, degree, roots, rng):
    p, d = cls(rng.normal(size=degree + 1)), cls.fromroots(roots)
    exact = divmod(*(cls(fractions(each.coef)) for each in (p, d)))
    for actual, expected in zip(divmod(p, d), exact, strict=True):
        assert_close(actual.coef, expected.coef.astype(float), 1e-9)


@pytest.mark.parametrize("cls", [Chebyshev, Legendre, Bernstein, Lagrange])
def test_division_by_a_line_needs_no_matrix(cls, limits):
    limits.max_matrix_bytes = 2**20
    p, line = cls(random_coefficients(5000)), cls.fromroots([0.3])
    (quotient, remainder), x = divmod(p, line), points_of(p, 8)
    assert_close(remainder.coef, [p(0.3)], 1e-10)
    assert_close(quotient(x) * line(x) + remainder(x), p(x), 1e-9)


@pytest.mark.parametrize(
    "cls", [Chebyshev, Legendre, newton_on_wide_window, Bernstein, Lagrange]
)
@pytest.mark.parametrize("degree", [2, 5])
def test_division_by_a_short_polynomial(cls, degree):
    p, roots = cls(random_coefficients(700)), np.linspace(0.1, 0.9, degree)
    d = type(p).fromroots(roots, p.domain, p.window)
    (quotient, remainder), x = divmod(p, d), points_of(p, 8)
    # Rounding d moves its roots by 1e-12, and p' is hundreds of times larger than p.
    assert_close(remainder(roots), p(roots), 1e-8)
    assert_close(quotient(x) * d(x) + remainder(x), p(x), 1e-8)


@pytest.mark.parametrize("name", MAKERS)
@seeded
@given(a=exact_coefficients, b=exact_coefficients.filter(any))
def test_exact_quotient_and_remainder_rebuild_the_dividend(name, a, b):
    p, q = MAKERS[name](a), MAKERS[name](b)
    assert_same_exact_polynomial(p // q * q + p % q, p)
    assert not (p % q).coef.any() or (p % q).degree() < q.trim().degree()


@pytest.mark.parametrize("name", MAKERS)
@seeded
@given(a=float_coefficients, b=float_coefficients.filter(any))
def test_rounded_quotient_and_remainder_rebuild_the_dividend(name, a, b):
    p, q = MAKERS[name](a), MAKERS[name](b)
    quotient, remainder = divmod(p, q)
    x = points_of(p)
    bound = 1e-12 * (
        term_size(quotient) * term_size(q)
        + term_size(remainder)
        + term_size(quotient * q)
    )
    assert np.abs(quotient(x) * q(x) + remainder(x) - p(x)).max() <= bound
