"""Solve a stiff boundary value problem in O(n) time, by the ultraspherical method.

The unknown is a Chebyshev series with n coefficients. The equation is written in the
Gegenbauer (ultraspherical) basis with parameter 2, in which differentiation and
multiplication by a polynomial are banded matrices.

See S. Olver and A. Townsend, "A fast and well-conditioned spectral method", SIAM Review
55 (2013), pp. 462-489.
"""

import warnings
from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse, special

from polyclasses import AccuracyWarning, Chebyshev, RecurrenceBasis, recurrences


def in_gegenbauer(p: Chebyshev) -> RecurrenceBasis:
    """Convert a Chebyshev series on [-1, 1] to the Gegenbauer basis of parameter 2."""
    if not np.array_equal(p.domain, [-1, 1]):
        raise ValueError(f"the domain must be [-1, 1], not {p.domain}")
    return RecurrenceBasis.cast(p, recurrence=recurrences.gegenbauer(2))


def operator(factors: Sequence[Chebyshev], n: int) -> sparse.csr_array:
    """Return the sparse matrix that maps y to a y + b y' + c y''.

    `factors` holds the polynomials (a, b, c). The matrix has shape (n - 2, n). It takes
    n Chebyshev coefficients to the first n - 2 Gegenbauer coefficients of the result.
    """
    j = np.arange(n, dtype=float)

    def band(diagonals: dict[int, np.ndarray]) -> sparse.dia_array:
        values, offsets = list(diagonals.values()), list(diagonals)
        return sparse.dia_array((values, offsets), shape=(n, n))

    # Chebyshev's T_j are converted to Gegenbauer's C_j by way of the second kind, U_j.
    t_to_u = band({0: 0.5 + 0.5 * (j == 0), 2: np.full(n, -0.5)})
    u_to_c = band({0: 1 / (j + 1), 2: -1 / (j + 1)})
    # These give y, y' and y'', because T_j' = j U_{j-1} and T_j'' = 2 j C_{j-2}.
    derivatives = u_to_c @ t_to_u, u_to_c @ band({1: j}), band({2: 2 * j})
    products = [
        in_gegenbauer(p).multiplication_matrix(n - 1, sparse=True) for p in factors
    ]
    # Only n - 2 equations are kept, because the boundary conditions supply two more.
    return sum(h.T[: n - 2] @ d for h, d in zip(products, derivatives, strict=True))


def solve_band(matrix: sparse.csr_array, right: np.ndarray) -> np.ndarray:
    """Return the solution x of the banded linear system ``matrix @ x = right``.

    An `AccuracyWarning` is issued if perturbing the matrix by about one unit in the
    last place changes x by more than 1e-6 of its largest absolute value.
    """
    entries = matrix.tocoo()
    offsets = entries.row - entries.col
    lower, upper = offsets.max(initial=0), -offsets.min(initial=0)
    bands = np.zeros((lower + upper + 1, len(right)), entries.dtype)
    bands[offsets + upper, entries.col] = entries.data
    noise = np.random.default_rng(0).choice([-1, 1], bands.shape) * np.finfo(float).eps
    solution = linalg.solve_banded((lower, upper), bands, right)
    perturbed = linalg.solve_banded((lower, upper), bands * (1 + noise), right)
    if not np.abs(perturbed - solution).max() <= 1e-6 * np.abs(solution).max():
        message = "the problem has no solution, or is too near to one that has none"
        warnings.warn(message, AccuracyWarning, stacklevel=3)
    return solution


def solve(
    factors: Sequence[Chebyshev], f: Chebyshev, ends: Sequence[float], n: int
) -> Chebyshev:
    """Return the Chebyshev series y that solves a y + b y' + c y'' = f on [-1, 1].

    `factors` holds the polynomials (a, b, c), and `ends` holds y(-1) and y(1). The
    solution has n coefficients. An `AccuracyWarning` is issued if those are too few.
    """
    matrix = operator(factors, n)
    # Write y as the straight line through its boundary values, plus a combination of
    # the functions T_j - T_{j+2}, which are zero at both ends.
    line = np.r_[(ends[1] + ends[0]) / 2, (ends[1] - ends[0]) / 2, np.zeros(n - 2)]
    vanishing = sparse.diags_array([1.0, -1.0], offsets=[0, -2], shape=(n, n - 2))
    right = np.r_[in_gegenbauer(f).coef, np.zeros(n)][: n - 2]
    coef = line + vanishing @ solve_band(matrix @ vanishing, right - matrix @ line)
    # If the series has converged, its last coefficients are negligible.
    if np.abs(coef[-8:]).max() > 1e-13 * np.abs(coef).max():
        warnings.warn(f"{n} coefficients are too few", AccuracyWarning, stacklevel=2)
    return Chebyshev(coef)


def airy(eps: float = 1e-9, n: int = 21_000) -> Chebyshev:
    """Solve eps y'' = x y on [-1, 1], and return y as a Chebyshev series of n terms.

    The boundary values are those of the exact solution, Ai(x / eps^(1/3)).
    """
    x, zero = Chebyshev.identity(), Chebyshev([0])
    ends = special.airy(np.array([-1, 1]) / np.cbrt(eps))[0]
    return solve([-x, zero, zero + eps], zero, ends, n)


if __name__ == "__main__":
    x = np.linspace(-1, 1, 2001)
    print(f"Error: {np.abs(airy()(x) - special.airy(1000 * x)[0]).max():.0e}")
