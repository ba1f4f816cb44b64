"""Between values at ascending Chebyshev points and Chebyshev coefficients, by FFT."""

import math

import numpy as np

from .._fields import Array


def _cosine_sums(values: Array) -> Array:
    """The type-I discrete cosine transform, along the last axis."""
    if values.dtype.kind == "c":
        real, imag = _cosine_sums(np.stack([values.real, values.imag]))
        return real + 1j * imag
    return np.fft.rfft(np.concatenate([values, values[..., -2:0:-1]], axis=-1)).real


def to_coefficients(values: Array) -> Array:
    """From points of the second kind."""
    n = values.shape[-1] - 1
    if n == 0:
        return values
    c = _cosine_sums(values[..., ::-1]) / n
    c[..., ::n] /= 2
    return c


def to_values(c: Array, degree: int) -> Array:
    """At the points of the second kind of a degree, dropping any terms above it."""
    if degree == 0:
        return c[..., :1]
    halves = np.zeros((*c.shape[:-1], degree + 1), c.dtype)
    halves[..., : c.shape[-1]] = c[..., : degree + 1] / 2
    halves[..., ::degree] *= 2
    return _cosine_sums(halves)[..., ::-1].copy()


def resample(values: Array, degree: int) -> Array:
    """From one grid of the second kind to another, along the last axis."""
    n = values.shape[-1] - 1
    # Around the middle value, a constant is exact, and an offset adds no error.
    middle = values[..., n // 2, None]
    result = to_values(to_coefficients(values - middle), degree) + middle
    if 0 < n <= degree:
        shared = math.gcd(n, degree)
        result[..., :: degree // shared] = values[..., :: n // shared]
    return result


def first_kind_points(count: int) -> Array:
    return np.sin(np.pi * (np.arange(1 - count, count, 2) / (2 * count)))


def from_first_kind(values: Array) -> Array:
    """Coefficients from the values at `first_kind_points`."""
    n = len(values)
    spectrum = np.fft.fft(np.concatenate([values[::-1], values]))[:n]
    c = spectrum * np.exp(-0.5j * np.pi * np.arange(n) / n) / n
    c[0] /= 2
    return c if values.dtype.kind == "c" else c.real.copy()
