"""The Gauss-Legendre quadrature rule in O(n) time.

The nodes are x = cos(theta). Away from the ends of [-1, 1] they come from Stieltjes'
asymptotic series for P_n, as in Hale and Townsend, "Fast and accurate computation of
Gauss-Legendre and Gauss-Jacobi quadrature nodes and weights", SIAM J. Sci. Comput. 35
(2013). Near the ends that series diverges before it reaches full accuracy, so the
hypergeometric series for P_n is used there.
"""

import numpy as np

from .._kernels import nested
from .._numbers.double_double import DoubleDouble
from .._numbers.fields import EPS, Array
from .._numbers.gamma import gamma_ratio

#: This many nodes at each end come from the hypergeometric series.
_END_NODES = 8

#: At all other nodes, this many terms of Stieltjes' series give full double precision.
_STIELTJES_TERMS = 20

#: At the end nodes, this many terms of the hypergeometric series do the same.
_HYPERGEOMETRIC_TERMS = 60

#: The number of iterations that the slowest node needs, from its initial guess.
_ITERATIONS = 4


def legendre_rule(n: int) -> tuple[Array, Array]:
    """Return the `n` ascending Gauss-Legendre nodes, and weights that sum to 1.

    The nodes are on [-1, 1], and `n` must be greater than 16. The time is O(n).
    """
    # Compute the non-negative nodes, from x = 1 inwards, and then reflect them.
    k = np.arange(1, (n + 1) // 2 + 1)
    parts = _end_nodes(n, k[:_END_NODES]), _interior_nodes(n, k[_END_NODES:])
    x, w = np.hstack(parts)
    return np.append(-x[: n // 2], x[::-1]), np.append(w[: n // 2], w[::-1])


def _interior_nodes(n: int, k: Array) -> tuple[Array, Array]:
    """Return the k-th largest zeros of P_n and their Gauss weights, away from x = 1.

    P_n is the Legendre polynomial, and `k` is an ascending array of ranks, from 9 up to
    (n + 1) // 2. By Stieltjes' series, P_n(cos theta) is a multiple of

        Re(exp(i (n + 1/2) theta - i pi / 4) S) / sqrt(sin theta),

    where S = sum_m h_m ((1 - i cot theta) / 2)**m for known constants h_m. The argument
    of S shifts the zeros slightly from those of a cosine, and is found by fixed-point
    iteration. The modulus of S gives the weights, which are scaled so that those of all
    n nodes sum to 1.
    """
    m = np.arange(1, _STIELTJES_TERMS)
    h = np.append(1, ((m - 0.5) ** 2 / (m * (n + m + 0.5))).cumprod())
    # At a zero, (n + 1/2) theta = phase - shift, where the shift is the argument of S.
    phase, shift = (k - 0.25) * np.pi, np.zeros(len(k))
    # Term m has the size h_m / (2 sin theta)**m. It is added only at the leading
    # nodes, where that exceeds EPS / 16.
    sine_bounds = (16 * h[1:] / EPS) ** (1 / m)
    node_counts = np.searchsorted(2 * np.sin(phase / (n + 0.5)), sine_bounds)
    for _ in range(_ITERATIONS):
        u = 0.5 - 0.5j / np.tan((phase - shift) / (n + 0.5))
        series = np.zeros(len(k), complex)  # S - 1, by Horner's rule
        for c, count in zip(h[:0:-1], node_counts[::-1], strict=True):
            series[:count] = (series[:count] + c) * u[:count]
        shift = np.arctan(series.imag / (1 + series.real))
    # Measuring the angle from the middle keeps small nodes accurate. For odd n, the
    # middle node is exactly 0.
    angle_from_middle = ((n + 1 - 2 * k) * (np.pi / 2) + shift) / (n + 0.5)
    x = np.sin(angle_from_middle) * (2 * k != n + 1)
    scale = np.pi / 2 * gamma_ratio(np.array([n + 0.5])) ** 2
    return x, scale * np.abs(1 + series) ** 2 * np.sin((phase - shift) / (n + 0.5))


def _end_nodes(n: int, k: Array) -> tuple[Array, Array]:
    """Return the k-th largest zeros of P_n and their Gauss weights, for small `k`.

    `k` is an array of ranks from 1 to 8. Newton's method is applied to the Legendre
    polynomial P_n(x) = 2F1(-n, n + 1; 1; y), in y = (1 - x) / 2. That series suffers
    cancellation, so it is summed in double-double arithmetic. The weights are scaled so
    that those of all n nodes sum to 1.
    """
    j = np.arange(float(_HYPERGEOMETRIC_TERMS))
    term_ratios = DoubleDouble((j - n) * (n + j + 1)) / (j + 1) ** 2
    form = nested.NestedForm.of(len(j), 0, [0, 1, 0, 1], inverse=term_ratios)
    # The initial guess uses McMahon's approximation to the zeros of Bessel's J_0.
    phase = (k - 0.25) * np.pi
    y = np.sin((phase + 1 / (8 * phase)) / (2 * n + 1)) ** 2
    # The last step only evaluates the derivative at the converged nodes.
    for _ in range(_ITERATIONS + 1):
        # The terms' sum is P_n, and their sum with the factors j is y dP_n/dy.
        sums = nested.evaluate(form, np.column_stack([j**0, j]), y[:, None])
        values, scaled_slopes = sums.rounded()[0].T
        y = y - y * values / scaled_slopes
    return 1 - 2 * y, y / ((1 - y) * scaled_slopes**2)
