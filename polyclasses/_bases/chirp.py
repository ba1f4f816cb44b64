"""The discrete cosine transform by Bluestein's (1970) chirp-z algorithm.

NumPy's FFT uses the same algorithm for a length with a large prime factor. However, it
recomputes the chirp on every call, and cannot exploit a real result or zero padding.
"""

import math

import numpy as np

from .._cache import cached
from .._numbers.fields import Array

# NumPy's FFT is faster if no prime factor of the length is above this.
_LARGEST_PRIME = 100


@cached
def is_awkward(length: int) -> bool:
    """Return True if `length` has a prime factor above 100.

    NumPy's FFT is slow for such a length.
    """
    # This power of the factorial is a multiple of every length with only small primes.
    remainder = pow(math.factorial(_LARGEST_PRIME), length.bit_length(), length)
    return remainder != 0


@cached
def _chirp(terms: int, n: int, length: int) -> tuple[Array, Array]:
    """Return the chirp and the kernel's spectrum for Bluestein's algorithm, as columns.

    They serve to transform `terms` inputs to n + 1 outputs, by FFTs of the given
    `length`. The chirp is ``exp(i pi k**2 / (2 n))`` for k = 0, ..., n. The kernel is
    its conjugate for k from ``1 - terms`` to n, wrapped around an array of that length.
    The spectrum is the kernel's FFT divided by the length.
    """
    k = np.arange(n + 1, dtype=np.int64)
    chirp = np.exp(1j * np.pi * (((k * k + 2 * n) % (4 * n) - 2 * n) / (2 * n)))
    kernel = np.zeros(length, complex)
    kernel[: n + 1], kernel[length - terms + 1 :] = chirp, chirp[terms - 1 : 0 : -1]
    return chirp[:, None], np.fft.fft(kernel.conj(), norm="forward")[:, None]


def cosine_sums(c: Array, n: int, length: int) -> Array:
    """Return ``sum_j c[j] cos(pi j k / n)`` for k = 0, ..., n, for each column of `c`.

    The identity 2 j k = j**2 + k**2 - (k - j)**2 turns the sums into a convolution.
    `length` is the length of the FFTs, and must be at least ``n + len(c)``.
    """
    chirp, spectrum = _chirp(len(c), n, length)
    sums = np.fft.fft(c * chirp[: len(c)], length, axis=0)
    sums *= spectrum
    # The kernel's transform is already divided by the length, so no sum overflows.
    np.fft.ifft(sums, axis=0, norm="forward", out=sums)
    return (sums[: n + 1] * chirp).real
