"""The Gauss-Legendre rule in O(n), with x = cos(theta).

Inside the interval it comes from Stieltjes' series, as in Hale and Townsend (2013),
"Fast and accurate computation of Gauss-Legendre and Gauss-Jacobi quadrature nodes and
weights". Near the ends that diverges too soon, and the hypergeometric series serves.
"""

import numpy as np

from .._kernels import nested
from .._numbers.double_double import DoubleDouble
from .._numbers.fields import EPS, Array
from .._numbers.gamma import gamma_ratio

# After this many nodes, so many of Stieltjes' terms reach rounding. Before, the other
# series does with three times as many.
_NEAR_END, _TERMS = 8, 20

# From the first guesses, each iteration needs this many steps at its worst node.
_STEPS = 4


def legendre_rule(n: int) -> tuple[Array, Array]:
    """Ascending nodes, and weights that sum to 1. There must be over 16."""
    k = np.arange(1, (n + 1) // 2 + 1)
    parts = _near_end(n, k[:_NEAR_END]), _inside(n, k[_NEAR_END:])
    x, w = np.hstack(parts)
    return np.append(-x[: n // 2], x[::-1]), np.append(w[: n // 2], w[::-1])


def _inside(n: int, k: Array) -> tuple[Array, Array]:
    """P_n is a multiple of Re(exp(i (n + 1/2) theta - i pi / 4) S) / sqrt(sin theta).

    S = sum_m h_m ((1 - i cot theta) / 2)**m, so its argument shifts the zeros a little
    from those of a cosine, and its modulus gives the weights.
    """
    m = np.arange(1, _TERMS)
    h = np.append(1, ((m - 0.5) ** 2 / (m * (n + m + 0.5))).cumprod())
    first, shift = (k - 0.25) * np.pi, np.zeros(len(k))
    # Term m counts only where 2 sin(theta) is below the m-th root of h_m over rounding.
    bounds = (16 * h[1:] / EPS) ** (1 / m)
    reach = np.searchsorted(2 * np.sin(first / (n + 0.5)), bounds)
    for _ in range(_STEPS):
        u = 0.5 - 0.5j / np.tan((first - shift) / (n + 0.5))
        series = np.zeros(len(k), complex)
        for c, count in zip(h[:0:-1], reach[::-1], strict=True):
            series[:count] = (series[:count] + c) * u[:count]
        shift = np.arctan(series.imag / (1 + series.real))
    # From the middle, so that small nodes keep their digits. The very middle one is 0.
    x = np.sin(((n + 1 - 2 * k) * (np.pi / 2) + shift) / (n + 0.5)) * (2 * k != n + 1)
    scale = np.pi / 2 * gamma_ratio(np.array([n + 0.5])) ** 2
    return x, scale * np.abs(1 + series) ** 2 * np.sin((first - shift) / (n + 0.5))


def _near_end(n: int, k: Array) -> tuple[Array, Array]:
    """By Newton's method in y = sin(theta / 2)**2. P_n's series in it cancels."""
    j = np.arange(3.0 * _TERMS)
    ratios = DoubleDouble((j - n) * (n + j + 1)) / (j + 1) ** 2
    form = nested.NestedForm.of(len(j), 0, [0, 1, 0, 1], inverse=ratios)
    first = (k - 0.25) * np.pi
    y = np.sin((first + 1 / (8 * first)) / (2 * n + 1)) ** 2
    for _ in range(_STEPS + 1):
        found = nested.evaluate(form, np.column_stack([j**0, j]), y[:, None])
        values, slopes = found.rounded()[0].T  # The slopes are times y.
        y = y - y * values / slopes
    return 1 - 2 * y, y / ((1 - y) * slopes**2)
