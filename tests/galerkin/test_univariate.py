"""The univariate Galerkin matrices U, compared with the paper and with closed forms."""

from fractions import Fraction as F
from math import comb, factorial, sqrt

import numpy as np
import pytest

from polyclasses import RecurrenceBasis
from polyclasses import recurrences as r
from polyclasses.galerkin import univariate_matrix
from tests.support import assert_close

HERMITE, LEGENDRE = r.hermite_e(), r.legendre()
MIXED = [HERMITE, r.jacobi(1, 2), r.laguerre(), LEGENDRE]


def test_the_papers_matrices():
    squares = np.zeros((6, 6))
    for i, j, square in (0, 3, 1), (1, 2, 3), (1, 4, 4), (2, 3, 18), (2, 5, 10):
        squares[i, j] = squares[j, i] = square
    squares[3, 4] = squares[4, 3] = 54
    squares[4, 5] = squares[5, 4] = 120
    np.testing.assert_allclose(univariate_matrix(HERMITE, 3, 5), squares**0.5, 1e-15)
    a = 4 / sqrt(21)
    expected = [[0, 0, 0, 0], [0, 0, 0, a], [0, 0, 6 / 7, 0], [0, a, 0, 6 / 11]]
    np.testing.assert_allclose(univariate_matrix(LEGENDRE, 4, 3), expected, 1e-14)


def hermite_square(a, b, c, s):
    """Return E[psi_a psi_b psi_c]**2 for orthonormal Hermite, with 2s = a + b + c."""
    top = factorial(a) * factorial(b) * factorial(c)
    return top / (factorial(s - a) * factorial(s - b) * factorial(s - c)) ** 2


def legendre_square(a, b, c, s):
    """Return E[psi_a psi_b psi_c]**2 for orthonormal Legendre, with 2s = a + b + c."""
    top = comb(2 * (s - a), s - a) * comb(2 * (s - b), s - b) * comb(2 * (s - c), s - c)
    sizes = (2 * a + 1) * (2 * b + 1) * (2 * c + 1)
    return sizes * top**2 / (comb(2 * s, s) * (2 * s + 1)) ** 2


def closed_form_matrix(square, k, p):
    """Return E[psi_k psi_i psi_j] for i, j <= p, given a formula for its square."""
    matrix = np.zeros((p + 1, p + 1))
    for i, j in np.ndindex(matrix.shape):
        s, odd = divmod(k + i + j, 2)
        if not odd and s >= max(k, i, j):
            matrix[i, j] = sqrt(square(k, i, j, s))
    return matrix


@pytest.mark.parametrize(
    ("recurrence", "square"),
    [
        (HERMITE, hermite_square),
        (r.hermite(), hermite_square),
        (LEGENDRE, legendre_square),
    ],
)
def test_closed_forms_entry_by_entry(recurrence, square):
    for k in range(31):
        actual = univariate_matrix(recurrence, k, 90)
        np.testing.assert_allclose(
            actual, closed_form_matrix(square, k, 90), rtol=1e-12
        )
        assert (actual == actual.T).all()


@pytest.mark.parametrize("recurrence", [*MIXED, r.chebyshev(), r.charlier(2)], ids=repr)
def test_u_is_the_leading_block_of_h(recurrence):
    for k, p in (0, 3), (3, 0), (4, 9), (7, 4):
        psi = RecurrenceBasis.basis(k, recurrence=recurrence.orthonormal())
        u = univariate_matrix(recurrence, k, p)
        assert_close(u, psi.multiplication_matrix(p)[:, : p + 1])
        exact = RecurrenceBasis([0] * k + [F(1)], recurrence=recurrence)
        assert ((u != 0) == (exact.multiplication_matrix(p)[:, : p + 1] != 0)).all()


def test_tiny_entries_are_not_zeros():
    assert 0 < abs(univariate_matrix(r.jacobi(0, 1e-30), 1, 2)[1, 1]) < 1e-29
