"""Binomial coefficients C(n, j), also where they are beyond the range of floats."""

import math

import numpy as np

from ..._cache import cached
from ..._numbers.fields import Array, Field, Scalar

# `scaled_binomials` works with integer mantissas of this many bits. That leaves ample
# guard bits beyond the 106 of a double-double.
_MANTISSA_BITS = 160

# `binomial_distribution` drops the terms below this fraction of the largest one.
_MIN_RELATIVE_TERM = 1e-300


@cached
def binomials(n: int, field: Field) -> Array:
    """Return the n + 1 binomial coefficients C(n, j), each rounded once to `field`."""
    row = [1]
    for i in range(n):
        row.append(row[-1] * (n - i) // (i + 1))
    return field.array(np.array(row, dtype=object))


@cached
def scaled_binomials(n: int) -> tuple[Array, Array]:
    """Return C(n, 0), ..., C(n, n) as (double-double mantissas, binary exponents).

    The mantissas have shape (2, n + 1), with the high and the low parts. C(n, j) is
    ``(mantissas[0, j] + mantissas[1, j]) * 2**exponents[j]``, so nothing overflows.
    """
    bits = _MANTISSA_BITS
    # C(n, j) is value * 2**exponent, where `value` is an integer of `bits` bits.
    value, exponent = 1 << (bits - 1), 1 - bits
    highs, lows, exponents = [], [], []
    for j in range(n // 2 + 1):
        highs.append(high := float(value))
        lows.append(float(value - int(high)))
        exponents.append(exponent + bits)
        value = (value * (n - j) << bits) // (j + 1)
        excess = value.bit_length() - bits
        value, exponent = value >> max(excess, 0), exponent + excess - bits
    # The second half follows from C(n, j) = C(n, n - j).
    mirrored = np.minimum(np.arange(n + 1), np.arange(n, -1, -1))
    return np.ldexp([highs, lows], -bits)[:, mirrored], np.array(exponents)[mirrored]


def binomial_distribution(n: int, r: Scalar) -> tuple[int, Array]:
    """Return (start, terms), with ``terms[i - start]`` proportional to C(n, i) r**i.

    C is the binomial coefficient, and the largest term is 1. The terms are the relative
    probabilities of a binomial distribution with the odds `r`, which is a positive
    NumPy float. Both tails are dropped where they fall below 1e-300, so `start` is the
    first i that is kept.
    """
    mode = min(int((n + 1) * (r / (1 + r))), n)
    # The terms are below 1e-300 at 38 standard deviations from the mode, or at 250
    # places from it in the Poisson limit.
    reach = int(38 * math.sqrt(n * r) / (1 + r)) + 250
    up = np.arange(mode, min(n, mode + reach), dtype=r.dtype)
    down = np.arange(mode, max(0, mode - reach), -1, dtype=r.dtype)
    with np.errstate(under="ignore"):
        right = np.cumprod((n - up) * r / (up + 1))
        left = np.cumprod(down / ((n - down + 1) * r))
    left, right = left[left > _MIN_RELATIVE_TERM], right[right > _MIN_RELATIVE_TERM]
    return mode - len(left), np.concatenate([left[::-1], [1], right])


@cached
def alternating_binomials(n: int, field: Field) -> Array:
    """Return (-1)**j C(n, j) for j = 0, ..., n, scaled if `field` is a float dtype.

    The scale factor depends on `n`, and makes the absolute values sum to less than 1.
    Object types cannot overflow, and are not scaled.
    """
    if field.native:
        start, terms = binomial_distribution(n, field.scalar(1))
        weights = np.pad(terms / (2 * n + 2), (start, n + 1 - start - len(terms)))
    else:
        weights = binomials(n, field).copy()
    weights[1::2] *= -1
    return weights
