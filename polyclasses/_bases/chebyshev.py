"""Transforms, calculus and products for Chebyshev series and Chebyshev points, by FFT.

The functions work on plain arrays, with one column per component. Values are always at
ascending Chebyshev points of [-1, 1]. See Trefethen (2013), "Approximation Theory and
Approximation Practice".
"""

import math

import numpy as np

from .._cache import cached
from .._numbers.arrays import padded
from .._numbers.fields import Array
from . import chirp

# Up to this degree, calculus multiplies by a cached matrix, which is at least six times
# as fast as two transforms. At this degree the matrix takes over a millisecond to
# build.
_MAX_DENSE_DEGREE = 200


def second_kind_points(degree: int) -> Array:
    """Return the degree + 1 Chebyshev points of the second kind, in ascending order.

    They lie in [-1, 1]. A point that two degrees share is the same float in both.
    """
    if degree == 0:
        return np.zeros(1)
    return np.sin(np.pi * (np.arange(-degree, degree + 1, 2) / (2 * degree)))


def _cosine_transform(values: Array, n: int = 0) -> Array:
    """Return the type-I discrete cosine transform of each column of `values`.

    The transform is unnormalised, as in ``scipy.fft.dct(values, type=1, axis=0)``. If
    `n` is not 0, the columns are first padded with zeros to length n + 1.
    """
    if values.dtype.kind == "c":
        real = _cosine_transform(values.real, n)
        return real + 1j * _cosine_transform(values.imag, n)
    n = n or len(values) - 1
    if values.dtype == float and chirp.is_awkward(n):
        c = values * 2
        c[::n] /= 2
        return chirp.cosine_sums(c, n, fast_length(n + len(c)))
    values = padded(values, n + 1)
    return np.fft.rfft(np.concatenate([values, values[-2:0:-1]]), axis=0).real


def to_coefficients(values: Array) -> Array:
    """Return the Chebyshev coefficients of the polynomial that interpolates `values`.

    `values` has shape (n + 1, components), and is given at the ascending Chebyshev
    points of the second kind on [-1, 1]. The result has the same shape.
    """
    n = len(values) - 1
    if n == 0:
        return values
    # Subtracting the middle value makes a constant exact, and keeps a large offset from
    # adding rounding error to the other coefficients.
    middle = values[n // 2]
    c = _cosine_transform(values[::-1] - middle) / n
    c[::n] /= 2
    c[0] += middle
    return c


def to_values(c: Array, degree: int) -> Array:
    """Evaluate the Chebyshev series `c` at the degree + 1 points of the second kind.

    The points ascend from -1 to 1, and `c` and the result have a column for each
    component. Any terms above `degree` are ignored.
    """
    if degree == 0:
        return c[:1]
    halves = c[: degree + 1] / 2
    halves[0] = 0
    halves[degree:] *= 2
    return _cosine_transform(halves, degree)[::-1] + c[0]


def _values_at_midpoints(values: Array) -> Array:
    """Interpolate from n + 1 second-kind Chebyshev points to the n points in between.

    `values` is real, with shape (n + 1, components), and the result has shape
    (n, components). The new points are halfway in angle, so a phase shift of the
    spectrum gives the values.
    """
    n, middle = len(values) - 1, values[len(values) // 2]
    spectrum = _cosine_transform(values - middle) * _half_step_phases(n)
    return np.fft.irfft(spectrum, axis=0)[:n] + middle


@cached
def _half_step_phases(n: int) -> Array:
    """Return the column of phase factors ``exp(i pi k / (2 n))``, for k = 0, ..., n."""
    return np.exp(0.5j * np.pi * np.arange(n + 1)[:, None] / n)


def resample(values: Array, degree: int) -> Array:
    """Return a polynomial's values at degree + 1 Chebyshev points, given n + 1 values.

    Both sets of points are of the second kind and ascending, and `values` has shape
    (n + 1, components). If ``degree >= n``, the values at the points that both sets
    share are kept exactly. Otherwise the Chebyshev series is first truncated to
    `degree`.
    """
    n = len(values) - 1
    if degree == 2 * n > 0 and values.dtype.kind == "f" and not chirp.is_awkward(n):
        result = np.empty((degree + 1, values.shape[1]), values.dtype)
        result[1::2] = _values_at_midpoints(values)
    else:
        result = to_values(to_coefficients(values), degree)
    if 0 < n <= degree:
        shared = math.gcd(n, degree)
        result[:: degree // shared] = values[:: n // shared]
    return result


def derivative(values: Array) -> Array:
    """Differentiate the polynomial with `values` at n + 1 Chebyshev points of [-1, 1].

    Return the values of the derivative at n points. Both grids are of the second kind.
    """
    if len(values) > _MAX_DENSE_DEGREE + 1:
        return _derivative_by_fft(values)
    # Use the differences of the values. They are small near the ends, where
    # differentiation magnifies rounding errors most.
    return _differentiation_matrix(len(values)).dot(values[1:] - values[:-1])


def antiderivative(values: Array) -> Array:
    """Integrate the polynomial that has `values` at n + 1 Chebyshev points of [-1, 1].

    Return the values of an antiderivative at n + 2 points. Both grids are of the second
    kind, and the constant of integration is arbitrary.
    """
    if len(values) > _MAX_DENSE_DEGREE + 1:
        return _antiderivative_by_fft(values)
    return _integration_matrix(len(values)).dot(values)


@cached
def _differentiation_matrix(size: int) -> Array:
    """Return the differentiation matrix for differences of values at Chebyshev points.

    Given `size` values of a polynomial at second-kind points of [-1, 1], the matrix
    maps ``np.diff(values)`` to the derivative's values at ``size - 1`` such points.
    """
    return _derivative_by_fft(np.tri(size, size - 1, -1))


@cached
def _integration_matrix(size: int) -> Array:
    """Return the integration matrix for values at Chebyshev points.

    The matrix maps `size` values of a polynomial at second-kind points of [-1, 1] to an
    antiderivative's values at ``size + 1`` such points.
    """
    return _antiderivative_by_fft(np.eye(size))


def _derivative_by_fft(values: Array) -> Array:
    """Return a polynomial's derivative at n Chebyshev points, from n + 1 `values`.

    Both sets of points are of the second kind, on [-1, 1]. The values are transformed
    to Chebyshev coefficients and back. In between, the formula is
    T_j' = 2 j (T_{j-1} + T_{j-3} + ...), in which a term T_0 is halved.
    """
    n = len(values) - 1
    c = to_coefficients(values)[:0:-1] * np.arange(2 * n, 0, -2)[:, None]
    for parity in 0, 1:
        c[parity::2] = c[parity::2].cumsum(axis=0)
    c[-1] /= 2
    return to_values(c[::-1], n - 1)


def _antiderivative_by_fft(values: Array) -> Array:
    """Return an antiderivative at n + 2 Chebyshev points, from n + 1 `values`.

    Both sets of points are of the second kind, on [-1, 1]. The values are transformed
    to Chebyshev coefficients c. Coefficient 0 of the antiderivative is zero, and
    coefficient j is (c_{j-1} - c_{j+1}) / (2 j), in which c_0 is doubled.
    """
    size, c = len(values), to_coefficients(values)
    result = np.zeros((size + 1, c.shape[1]), c.dtype)
    result[1:] = c
    result[1] *= 2
    result[1:-2] -= c[2:]
    result[1:] /= np.arange(2, 2 * size + 1, 2)[:, None]
    return to_values(result, size)


@cached
def quadrature_weights(degree: int) -> Array:
    """Return the Clenshaw-Curtis weights for degree + 1 Chebyshev points of [-1, 1].

    The points are of the second kind. The weights are the cosine transform of the
    integrals of the Chebyshev polynomials (Waldvogel 2006).
    """
    moments = np.zeros(degree + 1)
    moments[::2] = 2 / (1 - np.arange(0.0, degree + 1, 2) ** 2)
    weights = _cosine_transform(moments[:, None])[:, 0] / degree
    weights[::degree] /= 2
    return weights


@cached
def first_kind_points(count: int) -> Array:
    """Return `count` Chebyshev points of the first kind, in ascending order."""
    return np.sin(np.pi * (np.arange(1 - count, count, 2) / (2 * count)))


def from_first_kind(values: Array) -> Array:
    """Return the Chebyshev coefficients of the polynomial that interpolates `values`.

    `values` has shape (n, components), and is given at the n ascending Chebyshev points
    of the first kind on [-1, 1]. The result has the same shape.
    """
    if values.dtype.kind == "c":
        return from_first_kind(values.real) + 1j * from_first_kind(values.imag)
    n, middle = len(values), values[len(values) // 2]
    spectrum = np.fft.rfft(np.concatenate([values[::-1], values]) - middle, axis=0)[:n]
    c = (spectrum * _half_step_phases(n)[:n].conj()).real / n
    c[0] = c[0] / 2 + middle
    return c


def at_first_kind(c: Array) -> Array:
    """Evaluate the Chebyshev series `c` at ``len(c)`` points of the first kind.

    The points ascend within [-1, 1]. `c` and the result have a column per component.
    """
    if c.dtype.kind == "c":
        return at_first_kind(c.real) + 1j * at_first_kind(c.imag)
    n = len(c)
    sums = np.fft.irfft(c * _half_step_phases(n)[:n], 2 * n, axis=0)
    return sums[n - 1 :: -1] * n + c[0] / 2


def convolve(a: Array, b: Array) -> Array:
    """Return the full convolution of each column of `a` with that of `b`, by FFT."""
    size = len(a) + len(b) - 1
    if np.result_type(a, b).kind == "c":
        forward, inverse = np.fft.fft, np.fft.ifft
    else:
        forward, inverse = np.fft.rfft, np.fft.irfft  # type: ignore[assignment]
    length = fast_length(size)
    spectrum = forward(a, length, axis=0)
    spectrum *= spectrum if a is b else forward(b, length, axis=0)
    return inverse(spectrum, length, axis=0)[:size]


def multiply(a: Array, b: Array) -> Array:
    """Return the Chebyshev coefficients of the product of two Chebyshev series, by FFT.

    `a` and `b` have a row for each coefficient and a column for each component. The
    result has len(a) + len(b) - 1 rows.

    Since 2 T_i T_j = T_{i+j} + T_{|i-j|}, the product is half the sum of a convolution
    and a correlation, folded about index 0. If A and B are the transforms of `a` and
    `b`, these have the transforms A B and A conj(B), whose mean is A Re(B).
    """
    for left, right in (a, b), (b, a):
        if left.dtype.kind == "c":
            return multiply(left.real, right) + 1j * multiply(left.imag, right)
    size, m = len(a) + len(b) - 1, len(b) - 1
    length = fast_length(size + m)
    spectrum = np.fft.rfft(a, length, axis=0) * np.fft.rfft(b, length, axis=0).real
    sums = np.fft.irfft(spectrum, length, axis=0)
    sums[1 : m + 1] += sums[: length - m - 1 : -1]
    return sums[:size]


@cached
def fast_length(size: int) -> int:
    """Return an FFT length of at least `size` that has no prime factor above 5."""
    # Transforms are fastest if most factors are 2.
    odd = (3**i * 5**j for i in range(4) for j in range(3))
    return min(factor << (-(-size // factor) - 1).bit_length() for factor in odd)
