"""Kernels for the eigenvalues and eigenvectors of a Jacobi matrix, for Gauss rules.

The Jacobi matrix J is symmetric and tridiagonal, with the diagonal `a` of length n and
the positive off-diagonal `b` of length n - 1. All data are float64, and J must be
scaled to a norm of about 1.
"""

import numpy as np

from .._numbers.double_double import two_product, two_sum
from .._numbers.fields import Array
from .dispatch import kernel

#: This is added to each pivot to avoid division by zero. It is large enough for its
#: inverse square to be finite.
TINY_PIVOT = 2.0**-400

# Each NumPy call has a fixed cost, so `twisted_vectors` works on a block of points at a
# time. This limits (points in a block) * (rows of J). At 20 bytes each, that is 80 MB.
_BLOCK_ENTRIES = 2**22

# The minimum number of points in a block, however large J is. They take 2.5 kB per row.
_LEAST_POINTS = 128


@kernel(quiet=True)
def estimate_eigenvalues(a: Array, b: Array, bounds: Array, out: Array) -> None:
    """Write the eigenvalues of a symmetric tridiagonal matrix J into `out`, ascending.

    J has the diagonal `a`, of shape (n,), and the off-diagonal `b`, of shape (n - 1,).
    `bounds` is a lower and an upper bound on all the eigenvalues. `out` has shape
    (2, n), and eigenvalue k is ``out[0, k] + out[1, k]``. Its error is a small fraction
    of the gap to the next eigenvalue, or else is at the level of rounding in J.

    The method is Sturm-sequence bisection (Barth, Martin and Wilkinson, Numer. Math. 9,
    1967): the number of positive pivots d_j = x - a_j - b_{j-1}**2 / d_{j-1} equals the
    number of eigenvalues below x. The C loop also takes steps of Laguerre's method.
    """
    rows = list(zip(a.tolist(), [0.0, *(b * b).tolist()], strict=True))
    lo, hi = np.repeat(bounds[:, None], len(a), axis=1)
    while True:
        middle = (lo + hi) / 2
        can_bisect = (lo < middle) & (middle < hi) & (hi - lo > TINY_PIVOT)
        k = np.flatnonzero(can_bisect)
        if not len(k):
            out[0], out[1] = middle, 0
            return
        x, pivot, count_below = middle[k], np.ones(len(k)), np.zeros(len(k))
        for diagonal, b_squared in rows:
            pivot = x - diagonal - b_squared / pivot + TINY_PIVOT
            count_below += pivot > 0
        lo[k], hi[k] = np.where(count_below > k, (lo[k], x), (x, hi[k]))


@kernel(quiet=True)
def twisted_vectors(
    a: Array, a_low: Array, b: Array, x: Array, x_low: Array, out: Array
) -> None:
    """Write into `out` the first elements and the squared norm of eigenvectors of J.

    J is a symmetric tridiagonal (Jacobi) matrix. For each shift x, this finds the
    approximate eigenvector z and the number gamma with (x I - J) z = gamma e_r and
    z_r = 1, where e_r is a unit vector. The method is the twisted factorisation
    (Parlett and Dhillon, Linear Algebra Appl. 267, 1997). The row r is chosen to
    minimise |gamma|, which makes z_r about the largest element of z. The recurrence
    runs towards row r from both ends, which is stable, and uses double-double
    arithmetic.

    Parameters
    ----------
    a, a_low : ndarray, shape (n,)
        The high and the low parts of the diagonal of J.
    b : ndarray, shape (n - 1,)
        The off-diagonal of J.
    x, x_low : ndarray, shape (shifts,)
        The high and the low parts of the shifts, which approximate eigenvalues.
    out : ndarray, shape (3 + m, shifts)
        Row 0 receives the number of eigenvalues below x of J with row and column r
        removed. Row 1 receives gamma, and row 2 the sum of the squares of z. The other
        rows receive the first m elements of z.
    """
    n = len(a)
    # padded_b[j] couples rows j - 1 and j.
    padded_b, row = np.concatenate([[0], b, [0]]), np.arange(n - 1)[:, None]
    width = max(_LEAST_POINTS, _BLOCK_ENTRIES // n)
    work = np.empty((2, n, min(width, len(x))))
    for start in range(0, len(x), width):
        part = slice(start, start + width)
        point = x[part], x_low[part]
        down, up = work[:, :, : len(point[0])]

        # Factorise from the bottom. For now, `down` and `up` hold the high and the low
        # parts of the ratios z_{j+1} / z_j.
        product: _HighLow = 0.0, 0.0
        ratio = product
        for j in range(n - 1, -1, -1):
            down[j], up[j] = ratio
            pivot = _pivot(point, (a[j], a_low[j]), product)
            ratio, product = _elimination_step(padded_b[j], pivot)

        # Factorise from the top, and find the row r (`twist`) with the least |gamma|.
        gamma, twist = np.full_like(point[0], np.inf), np.zeros_like(point[0])
        for j in range(n):
            pivot = _pivot(point, (a[j], a_low[j]), product)
            ratio, product = _elimination_step(padded_b[j + 1], pivot)
            high, low = two_product(padded_b[j + 1], down[j])
            gamma_j = (pivot[0] - high - low) + (pivot[1] - padded_b[j + 1] * up[j])
            better = np.abs(gamma_j) < np.abs(gamma)
            gamma[better], twist[better] = gamma_j[better], j
            down[j], up[j] = down[j] + up[j], ratio[0] + ratio[1]

        # Row j now has z_{j+1} / z_j in `down`, and z_j / z_{j+1} in `up`. The ratios
        # have the signs of the pivots, so they give the Sturm count.
        above = row < twist
        count_below = np.where(above, up[:-1] > 0, down[:-1] > 0).sum(axis=0)
        # Multiply the ratios outwards from z_r = 1: `up` above row r, `down` below it.
        down[:-1][above] = up[:-1][~above] = up[-1] = 1
        z = np.cumprod(up[::-1], axis=0, out=up[::-1])[::-1]
        z[1:] *= np.cumprod(down, axis=0, out=down)[:-1]
        out[:3, part] = count_below, gamma, np.einsum("jk,jk->k", z, z)
        out[3:, part] = z[: len(out) - 3]


#: The high and the low parts of double-double numbers.
_HighLow = tuple[Array | float, Array | float]


def _pivot(x: _HighLow, a: _HighLow, product: _HighLow) -> _HighLow:
    """Return x - a - product, the next pivot of a tridiagonal elimination.

    The arguments and the result are double-double (high, low) pairs. 2**-400 is added
    to keep the pivot non-zero.
    """
    shifted, first_error = two_sum(x[0], -a[0])
    difference, second_error = two_sum(shifted, -product[0])
    low = (x[1] - a[1] + first_error) + (second_error - product[1])
    high = difference + low
    return high + TINY_PIVOT, low - (high - difference)


def _elimination_step(b: float, pivot: _HighLow) -> tuple[_HighLow, _HighLow]:
    """Return (b / pivot, b**2 / pivot), each as a double-double (high, low) pair."""
    ratio = b / pivot[0]
    high, low = two_product(ratio, pivot[0])
    ratio_low = (b - high - low - ratio * pivot[1]) / pivot[0]
    high, low = two_product(b, ratio)
    return (ratio, ratio_low), (high, low + b * ratio_low)
