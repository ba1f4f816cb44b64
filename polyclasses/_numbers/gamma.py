"""The ratio Lambda(z) = Gamma(z + 1/2) / Gamma(z + 1).

It occurs in the Legendre-Chebyshev conversion and in the Gauss-Legendre weights.
"""

import math

import numpy as np

from .fields import Array

# The asymptotic series is used from this z on, where its first omitted term is 1e-18.
_MIN_Z_FOR_SERIES = 20

# The coefficients of sqrt(w) Lambda(w - 1/4) in ascending powers of 1 / w**2.
_SERIES = [1, -1 / 2**6, 21 / 2**13, -671 / 2**19, 180323 / 2**27, -20898423 / 2**33]

# Lambda(k) = sqrt(pi) C(2k, k) / 4**k, for the integers k below the series' range.
_TABLE = np.sqrt(np.pi) * np.array(
    [math.comb(2 * k, k) / 4**k for k in range(_MIN_Z_FOR_SERIES)]
)


def gamma_ratio(z: Array) -> Array:
    """Return Gamma(z + 1/2) / Gamma(z + 1) for each element of `z`, in float64.

    Elements below 20 are looked up in a table, and must be non-negative whole numbers.
    The others use an asymptotic series.
    """
    inverse = 1 / (z + 0.25)
    inverse_square, result = inverse * inverse, np.full(z.shape, _SERIES[-1])
    for c in _SERIES[-2::-1]:
        result *= inverse_square
        result += c
    result *= np.sqrt(inverse)
    in_table = z < _MIN_Z_FOR_SERIES
    result[in_table] = _TABLE[z[in_table].astype(int)]
    return result
