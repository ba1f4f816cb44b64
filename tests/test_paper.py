"""The worked examples, propositions and corollaries of arXiv:2108.01558."""

from fractions import Fraction as F
from functools import reduce
from math import prod

import numpy as np
import pytest
import sympy as sp

from polyclasses import (
    Bernstein,
    Chelyshkov,
    Lagrange,
    Newton,
    Polynomial,
    Recurrence,
    RecurrenceBasis,
    recurrences,
)
from tests.support import (
    assert_close,
    assert_exact,
    family,
    fractions,
    printed_h,
    random_fractions,
)

R = sp.Rational
xi, psi = sp.symbols("xi0:4"), sp.symbols("psi0:3")

FAMILIES = [
    recurrences.chelyshkov(),
    recurrences.legendre(),
    recurrences.chebyshev(),
    recurrences.monomial(),
    recurrences.jacobi(F(1, 3), 2),
    recurrences.laguerre(F(1, 2)),
    recurrences.hermite(),
    recurrences.charlier(3),
    Recurrence(F(2, 3), lambda j: F(j, 5), 0),
]


def basis_function(make, k, m=None):
    """Return the basis function of index `k` exactly, at degree `m` (default `k`)."""
    return make(fractions(int(j == k) for j in range((k if m is None else m) + 1)))


def parse_matrix(text):
    """Parse a matrix of fractions such as "1 0; 1/2 3" into nested lists."""
    return [[F(entry) for entry in row.split()] for row in text.split(";")]


def assert_symbolically_equal(actual, expected):
    difference = sp.Matrix(actual) - sp.Matrix(expected)
    assert difference.applyfunc(sp.cancel).is_zero_matrix
    assert not sp.Matrix(actual).atoms(sp.Float)


@pytest.mark.parametrize(
    ("n", "k", "rows"),
    [
        (0, 0, "1"),
        (1, 0, "1 0; 0 1"),
        (2, 0, "1 0 0; 0 1 0; 0 0 1"),
        (0, 1, "0 1"),
        (0, 2, "0 0 1"),
        (1, 1, "0 1 0; 1/2 2/5 9/10"),
        (1, 2, "0 0 1 0; 0 3/5 16/35 6/7"),
        (2, 1, "0 1 0 0; 1/2 2/5 9/10 0; 0 3/5 16/35 6/7"),
        (2, 2, "0 0 1 0 0; 0 3/5 16/35 6/7 0; 1/3 32/105 24/35 32/63 50/63"),
    ],
)
def test_chelyshkov_h(n, k, rows):
    assert_exact(
        basis_function(Chelyshkov, k).multiplication_matrix(n), parse_matrix(rows)
    )
    expected = np.array(parse_matrix(rows), dtype=float)
    assert_close(Chelyshkov.basis(k).multiplication_matrix(n), expected, 1e-15)


@pytest.mark.parametrize(
    ("k", "rows"),
    [
        (0, "1 0 0 0; 0 1 0 0"),
        (1, "0 1 0 0; 1/2 2/5 9/10 0"),
        (2, "0 0 1 0; 0 3/5 16/35 6/7"),
    ],
)
def test_chelyshkov_h_tilde(k, rows):
    p = Chelyshkov.basis(2, domain=fractions([0, 1]), index=k)
    assert_exact(p.multiplication_matrix(1), parse_matrix(rows))


def test_chelyshkov_symbolic_product():
    a, b, c = psi
    second_row = [b / 2, a + 2 * b / 5 + 3 * c / 5, 9 * b / 10 + 16 * c / 35, 6 * c / 7]
    h = sp.Matrix([[a, b, c, 0], second_row])
    assert_symbolically_equal(Chelyshkov(psi).multiplication_matrix(1), h)
    assert_symbolically_equal(
        (Chelyshkov(xi[:2]) * Chelyshkov(psi)).coef, h.T @ sp.Matrix(xi[:2])
    )


def test_chelyshkov_alpha_is_misprinted():
    _, beta, gamma = recurrences.chelyshkov().coefficients(3, F)
    printed = Recurrence(lambda j: F(j + 2, 4 * j + 6), beta, gamma)
    row = basis_function(family(printed), 1).multiplication_matrix(1)[1]
    assert list(row) != [F(1, 2), F(2, 5), F(9, 10)]
    assert_exact(
        basis_function(Chelyshkov, 2).convert(kind=Polynomial).coef, [3, -12, 10]
    )


@pytest.mark.parametrize("recurrence", FAMILIES)
@pytest.mark.parametrize(("n", "m"), [(0, 0), (0, 3), (4, 0), (2, 7), (7, 2), (6, 6)])
def test_theorem_1_with_the_printed_recurrence(recurrence, n, m, rng):
    make, coefficients = family(recurrence), recurrence.coefficients(n + m + 1, F)
    a, b = random_fractions(rng, n + 1), random_fractions(rng, m + 1)
    h = np.zeros((n + 1, n + m + 1), dtype=object)
    for k in range(m + 1):
        h[:, : n + k + 1] += printed_h(coefficients, n, k) * b[k]
    assert_exact(make(b).multiplication_matrix(n), h)
    assert_exact((make(a) * make(b)).coef, a @ h)


def test_theorem_1_for_newton(rng):
    nodes = fractions([3, -1, 0, 3, F(1, 2), 7, 2, 5])
    coefficients = fractions([1] * 8), nodes, fractions([0] * 8)
    a = random_fractions(rng, 5)
    h = printed_h(coefficients, 4, 3)
    p = Newton.basis(3, nodes=nodes)
    assert_exact(p.multiplication_matrix(4), h)
    assert_exact((Newton(a, nodes=nodes) * p).coef, a @ h)


@pytest.mark.parametrize("recurrence", FAMILIES)
def test_proposition_1(recurrence):
    def h(n, k):
        return basis_function(family(recurrence), k).multiplication_matrix(n)

    for k in range(5):
        assert_exact(h(0, k), [[0] * k + [1]])
        assert_exact(h(k, 0), np.eye(k + 1, dtype=int))
        for n in range(1, 6):
            assert_exact(h(n, k)[:-1, :-1], h(n - 1, k))
            assert not h(n, k)[:-1, -1].any()
            assert np.count_nonzero(h(n, k)[-1]) <= 2 * k + 1
            assert_exact(h(n, k)[-1], h(k, n)[-1])


def test_proposition_2():
    toeplitz = [[0] * i + list(psi) + [0] * (3 - i) for i in range(4)]
    assert_symbolically_equal(RecurrenceBasis(psi).multiplication_matrix(3), toeplitz)


def test_power_corollaries(make, rng):
    p = make(random_fractions(rng, 3))
    matrices = [p.multiplication_matrix(2 * j) for j in range(1, 4)]
    assert_exact((p**4).coef, reduce(np.matmul, matrices, p.coef))


def test_lagrange_power_corollary(rng):
    p = Lagrange(random_fractions(rng, 4), nodes=[0, 1, 3, 7])
    assert_exact((p**3).coef, (p.coef @ p.lifting_matrix(9)) ** 3)


T35 = "1 2/5 1/10 0 0 0; 0 3/5 3/5 3/10 0 0; 0 0 3/10 3/5 3/5 0; 0 0 0 1/10 2/5 1"
T25 = "1 3/5 3/10 1/10 0 0; 0 2/5 3/5 3/5 2/5 0; 0 0 1/10 3/10 3/5 1"


@pytest.mark.parametrize(("own", "other", "rows"), [(xi, psi, T35), (psi, xi, T25)])
def test_bernstein_t_and_gamma(own, other, rows):
    n, t = len(own) - 1, sp.Matrix(parse_matrix(rows))
    assert_exact(basis_function(Bernstein, n).lifting_matrix(5), parse_matrix(rows))
    gamma = sp.Matrix(
        n + 1, 6, lambda i, j: other[j - i] * t[i, j] if 0 <= j - i <= 5 - n else 0
    )
    assert_symbolically_equal(Bernstein(other).multiplication_matrix(n), gamma)
    assert_symbolically_equal(
        (Bernstein(own) * Bernstein(other)).coef, gamma.T @ sp.Matrix(own)
    )


def test_bernstein_lifting_in_steps_and_its_symmetry():
    steps = [basis_function(Bernstein, n).lifting_matrix(n + 1) for n in range(3, 8)]
    t = basis_function(Bernstein, 3).lifting_matrix(8)
    assert_exact(t, reduce(np.matmul, steps))
    assert_exact(t, t[::-1, ::-1])


@pytest.mark.parametrize(
    "tau", [[R(0), R(1), R(3), R(-1), R(5, 2)], [0, 1, sp.Symbol("tau"), -1, 3]]
)
def test_lagrange_r_and_square(tau):
    def w(n, j):
        return prod(1 / sp.S(tau[j] - tau[m]) for m in range(n + 1) if m != j)

    k = [
        [
            -w(3, i) / w(3, 3),
            (w(3, i) * w(4, 3) - w(4, i) * w(3, 3)) / (w(3, 3) * w(4, 4)),
        ]
        for i in range(3)
    ]
    r = sp.eye(3).row_join(sp.Matrix(k))
    p = Lagrange(psi, nodes=tau[:3])
    assert_symbolically_equal(p.lifting_matrix(4, nodes=tau), r)
    squares = [value**2 for value in r.T @ sp.Matrix(psi)]
    assert_symbolically_equal(p.power(2, nodes=tau).coef, squares)
    assert_symbolically_equal(p.multiply(p, nodes=tau).coef, squares)


def test_lagrange_h_tilde_is_misprinted():
    nodes = fractions([0, 1, 3, -1, 2])
    h = Lagrange.basis(3, nodes=nodes[:4]).multiplication_matrix(1, nodes=nodes)
    assert_exact(h[0], [0, 0, 0, 2, F(-1, 4)])


def test_hermite_h_5_3():
    s = sp.sqrt
    expected = [
        [0, 0, 0, 1, 0, 0, 0, 0, 0],
        [0, 0, s(3), 0, 2, 0, 0, 0, 0],
        [0, s(3), 0, 3 * s(2), 0, s(10), 0, 0, 0],
        [1, 0, 3 * s(2), 0, 3 * s(6), 0, 2 * s(5), 0, 0],
        [0, 2, 0, 3 * s(6), 0, 2 * s(30), 0, s(35), 0],
        [0, 0, s(10), 0, 2 * s(30), 0, 15, 0, 2 * s(14)],
    ]
    make = family(recurrences.hermite_e().orthonormal())
    assert make([0, 0, 0, R(1)]).multiplication_matrix(5).tolist() == expected
    h = make([0, 0, 0, 1]).multiplication_matrix(5)
    np.testing.assert_allclose(h, np.array(expected, dtype=float), rtol=2e-15)
