"""Errors for bad arguments and for results that exceed the limits."""

import numpy as np
import pytest

import polyclasses as pc
from polyclasses import Chebyshev, Lagrange, Legendre, TensorPolynomial

P = TensorPolynomial([[1, 2], [3, 4]], Legendre)
X = np.linspace(0, 1, 5)


@pytest.mark.parametrize(
    ("call", "error", "pattern"),
    [
        (lambda: P(1), TypeError, "has 2 variables.* not 1"),
        (lambda: P.grid(1, 2, 3), TypeError, "has 2 variables.* not 3"),
        (lambda: P(X, X[1:]), ValueError, r"\(5,\) and \(4,\) do not broadcast"),
        (lambda: P.convert(Legendre), TypeError, "kind=Legendre"),
        (lambda: P.fit(np.c_[X, X], X, 1, Legendre), ValueError, "transpose"),
        (lambda: P(P, P), TypeError, "not polynomials"),
        (lambda: Legendre([1, 2])(0.1, 0.2), TypeError, "TensorPolynomial"),
        (
            lambda: P * P.convert(kind=(Legendre, Chebyshev)),
            TypeError,
            "types differ.*variable 1",
        ),
        (
            lambda: P + P.convert([[0, 1], [-1, 1]]),
            TypeError,
            "Domains differ.*variable 0",
        ),
        (
            lambda: P + TensorPolynomial([[[1]]], Legendre),
            TypeError,
            "2 and 3 variables",
        ),
        (lambda: P * Legendre([1, 2]), TypeError, "one variable"),
        (lambda: Legendre([1, 2]) * P, TypeError, "one variable"),
        (lambda: P + [1, 2], TypeError, "sequence"),
        (lambda: np.ones(2) * P, TypeError, "sequence"),
        (lambda: P / P, TypeError, "divided by a number"),
        (lambda: P / 0, ZeroDivisionError, "zero"),
        (lambda: P**-1, ValueError, "power"),
        (lambda: P @ P, ValueError, "value axes"),
        (lambda: P.deriv(axis=2), ValueError, "axis 2 is not one of the 2 variables"),
        (lambda: P.along(-3), IndexError, "axis -3"),
        (lambda: P.section(X, 0), ValueError, "one number"),
        (lambda: (P * 1j).extrema(), TypeError, "real, not complex"),
        (lambda: TensorPolynomial([1, 2], Legendre), ValueError, "two or more"),
        (
            lambda: TensorPolynomial([[1]], [Legendre] * 3),
            ValueError,
            "each of 3 variables",
        ),
        (
            lambda: TensorPolynomial([[1]], Legendre, [[0, 1]] * 3),
            ValueError,
            "domain is for 3",
        ),
        (lambda: TensorPolynomial([[1]], "Legendre"), TypeError, "kind must be"),
        (lambda: TensorPolynomial([[1]], pc.BasisPolynomial), TypeError, "abstract"),
        (
            lambda: TensorPolynomial([[1]], Lagrange([1, 2], nodes=[0, 1])),
            ValueError,
            "nodes",
        ),
        (
            lambda: TensorPolynomial.variables(Legendre),
            ValueError,
            "number of variables",
        ),
        (
            lambda: TensorPolynomial.fit((X, X), X, 2, Legendre),
            ValueError,
            "too few points",
        ),
        (
            lambda: TensorPolynomial.fit((X, X), X[1:], 1, Legendre),
            ValueError,
            "shape of values",
        ),
        (
            lambda: TensorPolynomial.fit((X, X), X, [1] * 3, Legendre),
            ValueError,
            "deg is for 3",
        ),
        (
            lambda: TensorPolynomial.fit((X, X * np.nan), X, 1, Legendre),
            ValueError,
            "finite",
        ),
        (
            lambda: TensorPolynomial.fit_grid((X, X), np.eye(5), 5, Legendre),
            ValueError,
            "too few",
        ),
        (
            lambda: TensorPolynomial.fit_grid((X, X[1:]), np.eye(5), 1, Legendre),
            ValueError,
            "shape",
        ),
        (
            lambda: TensorPolynomial.interpolate(lambda x, y: X, 2, Legendre),
            ValueError,
            "func must",
        ),
        (lambda: TensorPolynomial.stack([P, 1]), TypeError, "needs polynomials"),
    ],
)
def test_bad_input(call, error, pattern):
    with pytest.raises(error, match=pattern):
        call()


def test_limits(limits):
    limits.max_degree, limits.max_matrix_bytes = 50, 8000
    for call, pattern in [
        (lambda: P**51, "max_degree"),
        (lambda: P**40, "max_matrix_bytes"),
        (lambda: P**20 * P**20, "max_matrix_bytes"),
        (lambda: P.grid(np.ones(40), np.ones(40)), "max_matrix_bytes"),
        (lambda: P(np.ones((40, 1)), np.ones(40)), "max_matrix_bytes"),
        (
            lambda: TensorPolynomial.interpolate(np.hypot, 40, Legendre),
            "max_matrix_bytes",
        ),
    ]:
        with pytest.raises(ValueError, match=pattern):
            call()
