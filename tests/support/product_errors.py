"""Measure the rounding errors of products against references with 70 digits.

The error of a coefficient is divided by the sum of the absolute values of the terms
that make up that coefficient. The benchmarks use this module too.
"""

import decimal
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import comb

import numpy as np

from polyclasses import Bernstein, Lagrange, Newton, recurrences
from tests.support import family, printed_h

# The paper's recurrence loses up to 30 digits by degree 120.
DIGITS = decimal.Context(prec=70, Emax=10**6, Emin=-(10**6))

EQUISPACED = np.linspace(-1, 1, 241)

GRADED = {
    "Legendre": family(recurrences.legendre()),
    "Chebyshev": family(recurrences.chebyshev()),
    "Chelyshkov": family(recurrences.chelyshkov()),
    "Jacobi(20, 3)": family(recurrences.jacobi(20, 3)),
    "Jacobi(-0.5, 0.3)": family(recurrences.jacobi(-0.5, 0.3)),
    "Laguerre": family(recurrences.laguerre()),
    "Hermite": family(recurrences.hermite()),
    "HermiteE": family(recurrences.hermite_e()),
    "orthonormal Hermite": family(recurrences.hermite_e().orthonormal()),
    "Newton, equispaced": partial(Newton, nodes=EQUISPACED),
}


def decimals(values):
    return np.array([Decimal(value) for value in values], dtype=object)


class Linearization:
    """The products phi_i * phi_k of a degree-graded basis, to 40 digits or more.

    `make` builds a polynomial in the basis, and i and k run up to `degree`.
    """

    def __init__(self, make, degree):
        p, size = make([1]), 2 * degree + 1
        with decimal.localcontext(DIGITS):
            if isinstance(p, Newton):
                table = decimals([1] * size), decimals(p.nodes), decimals([0] * size)
            else:
                table = p.recurrence.coefficients(size, Decimal)
            self.matrices = [printed_h(table, k, k) for k in range(degree + 1)]

    def error(self, a, b, *results):
        """Return the largest scaled error in any of `results`.

        Each result holds computed coefficients of the product of the polynomials with
        coefficients `a` and `b`.
        """
        exact, sizes = np.zeros((2, len(a) + len(b) - 1), dtype=object)
        with decimal.localcontext(DIGITS):
            a, b = decimals(a), decimals(b)
            for first, second, diagonal in (a, b, 1), (b, a, 0):
                for k, factor in enumerate(second):
                    count = min(k + diagonal, len(first))
                    if count and factor:
                        columns = slice(k - count + 1, k + count)
                        rows = self.matrices[k][:count, columns]
                        exact[columns] += first[:count] @ rows * factor
                        sizes[columns] += abs(first[:count]) @ abs(rows) * abs(factor)
            return max(worst(decimals(c), exact, sizes) for c in results)


def worst(computed, exact, sizes):
    """Return the largest ``|computed - exact| / sizes``.

    Where `sizes` is zero, assert that there is no error.
    """
    errors = abs(computed - exact)
    assert not errors[sizes == 0].any()
    return float(max(errors[sizes != 0] / sizes[sizes != 0]))


def bernstein_error(a, b, indices):
    """Return the largest scaled error of ``Bernstein(a) * Bernstein(b)`` at `indices`.

    The reference builds each coefficient's weights from the ratios of consecutive
    weights, which avoids huge binomials.
    """
    n, m = len(a) - 1, len(b) - 1
    computed = (Bernstein(a) * Bernstein(b)).coef[indices]
    exact, sizes = [], []
    with decimal.localcontext(DIGITS):
        a, b = decimals(a), decimals(b)
        for k in map(int, indices):
            i = np.arange(max(0, k - m), min(n, k) + 1)
            j = i[:-1].astype(object)
            ratios = decimals((n - j) * (k - j)) / ((j + 1) * (m - k + j + 1))
            weights = np.cumprod(np.append(Decimal(1), ratios))
            terms = weights / weights.sum() * a[i] * b[k - i]
            exact.append(terms.sum())
            sizes.append(abs(terms).sum())
        return worst(decimals(computed), np.array(exact), np.array(sizes))


def bernstein_weight(n, m, i, j):
    """Return the exact w for which b_{i,n} * b_{j,m} = w * b_{i+j,n+m}."""
    return Fraction(comb(n, i) * comb(m, j), comb(n + m, i + j))


def lagrange_values(p, x):
    """Evaluate `p` with 70 digits at points `x` that are not nodes, as floats."""
    with decimal.localcontext(DIGITS):
        nodes, x = decimals(p.nodes), decimals(x)
        gaps = nodes[:, None] - nodes + np.eye(len(nodes), dtype=int)
        terms = 1 / (gaps.prod(axis=1) * (x[:, None] - nodes))
        return (terms @ decimals(p.coef) / terms.sum(axis=1)).astype(float)


def lagrange_error(a, b, nodes_of):
    """Return the relative error, in the maximum norm on [-1, 1], of a Lagrange product.

    The factors have the values `a` and `b`, at the nodes ``nodes_of(count)``.
    """
    p, q = (Lagrange(c, [-1, 1], nodes=nodes_of(len(c))) for c in (a, b))
    x = np.cos(np.linspace(1e-4, np.pi - 1e-4, 500))
    exact = lagrange_values(p, x) * lagrange_values(q, x)
    return np.abs((p * q)(x) - exact).max() / np.abs(exact).max()


#: Functions that return a given number of nodes, or None for the default nodes.
LAGRANGE_NODES = {
    "default": lambda count: None,
    "Chebyshev": lambda count: np.cos(np.pi * np.arange(count) / (count - 1)),
    "Gauss-Legendre": lambda count: np.polynomial.legendre.leggauss(count)[0],
}
