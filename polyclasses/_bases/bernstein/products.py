"""The paper's sections 5.1 and 5.2: lifting and products in Bernstein's basis.

With C the binomial coefficient, and counting from 0, the lifting matrix from degree n
to n + m is

    T[i, i + j] = C(n, i) C(m, j) / C(n + m, i + j),    for j = 0, ..., m.

Let the row vectors xi and psi be the coefficients of two series of degrees n and m.
Their product has the coefficients xi Gamma, where Gamma[i, i + j] = psi_j T[i, i + j].
Degree elevation is therefore a product with a series whose coefficients are all 1.
Powers are computed by repeated squaring, whereas the paper takes one factor at a time.

The binomials overflow past degree 1029. But the entries of T are also
u_i v_j / (u * v)_{i+j}, where u * v is the convolution of u_i = C(n, i) r**i and
v_j = C(m, j) r**j, for any r and any scaling of u and v. So each block of the result's
coefficients uses an r that puts the peak of u * v inside that block, and drops the
tails of u and v that underflow.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._cache import cached
from ..._kernels import compensated, products
from ..._numbers.arrays import all_finite, binary_exponent, in_column_blocks, ldexp
from ..._numbers.double_double import DoubleDouble
from ..._numbers.fields import Array, Field, expand_sympy, field_of
from .binomials import binomial_distribution, binomials, scaled_binomials

# Up to this degree every binomial coefficient is below 2**53, so is exact as a double.
_MAX_EXACT_DEGREE = 56

# Factors are scaled to about 2 to this power. That is as far from underflow as
# possible, given that sums of their products must stay finite.
_SCALE_EXPONENT = 480

# An entry of T that is d places from the largest in its column is below
# exp(-2 d**2 / n) (Hoeffding 1963). That underflows when d is this many times sqrt(n).
_UNDERFLOW_DISTANCE = 19.4

# `lifting_band` yields this many rows of T at a time.
_ROWS_PER_BLOCK = 64


class _WeightBlock(NamedTuple):
    """The weights for a range of coefficients of a Bernstein product.

    Each factor is multiplied by its weights, `u` or `v`, and the two are convolved.
    Dividing by `total` then gives the coefficients of the product from `start` on.
    """

    #: The index of the first coefficient of the product in this block
    start: int
    #: The indices of the coefficients of the factors that u[0] and v[0] multiply
    u_start: int
    v_start: int
    #: The weights of the first and the second factor, without their negligible tails
    u: Array
    v: Array
    #: The convolution of u and v, with one entry for each coefficient in this block
    total: Array


def product(xi: Array, psi: Array) -> Array:
    """Return the Bernstein coefficients of the product of the series `xi` and `psi`.

    The arguments are Bernstein coefficients, with shapes (n + 1, components) and
    (m + 1, components). The result has n + m + 1 rows. With C the binomial coefficient,
    row k is ``sum_i C(n, i) xi[i] C(m, k - i) psi[k - i] / C(n + m, k)``. It is
    computed as a convolution, without forming a multiplication matrix.
    """
    if len(xi) > len(psi):
        xi, psi = psi, xi
    n, m, field = len(xi) - 1, len(psi) - 1, field_of(xi)
    if n == 0:
        return expand_sympy(xi * psi)
    if n + m <= _MAX_EXACT_DEGREE or not field.native:
        _, _, _, u, v, total = _weight_blocks(n, m, field)[0]
        result = products.weighted_convolve(xi, u, psi, v, total)
        # If the weighted terms have overflowed, try again below with scaling.
        if not field.native or all_finite(result):
            return result
    elif n == 1:
        return _product_with_linear(xi, psi)
    return _scaled_product(xi, psi, _weight_blocks(n, m, field))


@cached
def _weight_blocks(n: int, m: int, field: Field) -> tuple[_WeightBlock, ...]:
    """Return the weights that turn a convolution into a product of Bernstein series.

    The factors have degrees `n` and `m`. Each block holds the weights u and v of the
    factors, and their convolution, for a range of the product's coefficients. At low
    degree, and for object types, there is one block, of the binomial coefficients C(n,
    i), C(m, j) and C(n + m, k). Otherwise each block multiplies the binomials by a
    different geometric sequence, which keeps them within the range of floats.
    """
    degree = n + m
    if not field.native or degree <= _MAX_EXACT_DEGREE:
        u, v, total = (binomials(size, field) for size in (n, m, degree))
        return (_WeightBlock(0, 0, 0, u, v, total),)
    # Write the output index as k = degree * sin(angle)**2. In that angle, the peak of
    # the weights has the same width wherever it is. Each block spans 16 standard
    # deviations, so the convolution of u and v stays above 2**-60 within the block.
    count = math.ceil(math.pi / 16 * math.sqrt(degree))
    angles = np.linspace(0, np.pi / 2, 2 * count + 1)
    edge_angles, middle_angles = angles[::2], angles[1::2]
    edges = np.round(np.sin(edge_angles) ** 2 * (degree + 1)).astype(int).tolist()
    blocks = []
    for start, end, angle in zip(edges, edges[1:], middle_angles, strict=False):
        r = field.scalar(np.tan(angle) ** 2)
        u_start, u = binomial_distribution(n, r)
        v_start, v = binomial_distribution(m, r)
        # The totals use the same sums as `_scaled_product`, so that the product of two
        # series of ones is exactly one.
        left = np.ldexp(u[:, None], _SCALE_EXPONENT)
        right = np.ldexp(v[:, None], _SCALE_EXPONENT)
        sums = products.convolve(left, right, start - u_start - v_start, end - start)
        total = np.ldexp(sums[:, 0], -2 * _SCALE_EXPONENT)
        blocks.append(_WeightBlock(start, u_start, v_start, u, v, total))
    return tuple(blocks)


def _product_with_linear(linear: Array, c: Array) -> Array:
    """Return the Bernstein coefficients of the product of `linear` and `c`.

    These are Bernstein coefficients with shapes (2, components) and
    (n + 1, components), and the result has n + 2 rows. This takes O(n) time and needs
    no table of weights. A conversion to the Bernstein basis makes one such product at
    every degree.
    """
    fractions = np.arange(1, len(c) + 1, dtype=c.real.dtype)[:, None] / len(c)
    result = np.zeros((len(c) + 1, c.shape[1]), np.result_type(linear, c))
    result[1:] = c * fractions * linear[1]
    result[:-1] += c * fractions[::-1] * linear[0]
    return result


def _scaled_product(c: Array, d: Array, blocks: tuple[_WeightBlock, ...]) -> Array:
    """Return the Bernstein coefficients of the product of the float series `c` and `d`.

    `c` and `d` are Bernstein coefficients of shape (degree + 1, components). `blocks`
    holds the binomial weights for their degrees, from `_weight_blocks`. The factors are
    scaled by powers of two, so that nothing overflows unless the result does.
    """
    c_exponent, d_exponent = binary_exponent(c), binary_exponent(d)
    result = np.empty((len(c) + len(d) - 1, c.shape[1]), np.result_type(c, d))
    # Scaled weights are at most 1, but exact binomial coefficients can be nearly
    # 2**_MAX_EXACT_DEGREE, and need that much room.
    scale_exponent = _SCALE_EXPONENT
    if len(result) <= _MAX_EXACT_DEGREE + 1:
        scale_exponent -= _MAX_EXACT_DEGREE
    with np.errstate(under="ignore"):
        scaled_c = ldexp(c, scale_exponent - c_exponent)
        scaled_d = ldexp(d, scale_exponent - d_exponent)
        for start, u_start, v_start, u, v, total in blocks:
            left = scaled_c[u_start : u_start + len(u)] * u[:, None]
            right = scaled_d[v_start : v_start + len(v)] * v[:, None]
            sums = products.convolve(left, right, start - u_start - v_start, len(total))
            result[start : start + len(total)] = sums / total[:, None]
    result = ldexp(result, c_exponent + d_exponent - 2 * scale_exponent)
    # A Bézier curve passes through its end points exactly.
    result[0], result[-1] = c[0] * d[0], c[-1] * d[-1]
    return result


def compensated_product(a: DoubleDouble, b: DoubleDouble) -> DoubleDouble:
    """Return the Bernstein coefficients of the product of `a` and `b`.

    All three are double-double arrays of Bernstein coefficients. If `a` and `b` have
    n + 1 and m + 1 rows, the result has n + m + 1, with a column for each component.
    The binomial weights have separate exponents, so they overflow at no degree.
    """
    n, m = len(a.hi) - 1, len(b.hi) - 1
    if n > m:
        a, b, n, m = b, a, m, n
    return compensated.convolve(a, b, *_compensated_weights(n, m))


@cached
def _compensated_weights(n: int, m: int) -> tuple[Array, Array, Array, int]:
    """Return the weights (u, v, total, reach) for a double-double Bernstein product.

    The factors have degrees `n` <= `m`. u, v and total are the binomial coefficients of
    degrees n, m and n + m, each with three rows: high parts, low parts and binary
    exponents. Coefficient k of the product is a sum over i with the weights
    ``u[i] v[k - i] / total[k]``. These underflow when i is more than `reach` places
    from the largest weight.
    """
    u, v, total = (np.vstack(scaled_binomials(degree)) for degree in (n, m, n + m))
    reach = min(int(_UNDERFLOW_DISTANCE * math.sqrt(n)) + 2, n + m + 1)
    return u, v, total, reach


def elevate(c: Array, degree: int) -> Array:
    """Return the Bernstein coefficients `c` elevated to `degree`, in their precision.

    `c` has shape (n + 1, components), with n <= `degree`. It is multiplied by the
    constant 1, written at the missing degree.
    """
    if degree == len(c) - 1:
        return c
    return product(c, field_of(c).full((degree - len(c) + 2, c.shape[1]), 1))


def elevate_accurately(c: Array, degree: int) -> Array:
    """Return the Bernstein coefficients `c` elevated to `degree`, rounded only once.

    `c` holds doubles, with shape (n + 1, components). The work is done in double-double
    arithmetic.
    """
    ones = _double_double_ones(degree - len(c) + 2)

    def elevate_block(c: Array) -> Array:
        result = compensated_product(DoubleDouble(c), ones).hi
        if not all_finite(result):
            # Double-double arithmetic turns infinities into NaNs, so the components
            # that are not finite are elevated in working precision.
            with np.errstate(all="ignore"):
                plain = elevate(c, degree)
            result = np.where(np.isfinite(c).all(axis=0), result, plain)
        result[0], result[-1] = c[0], c[-1]
        return result

    return in_column_blocks(elevate_block, degree + 1, c)


@cached
def _double_double_ones(size: int) -> DoubleDouble:
    return DoubleDouble(np.ones((size, 1)))


def lifting_band(n: int, m: int, field: Field) -> Iterator[tuple[int, Array]]:
    """Yield the band of the matrix T that elevates Bernstein degree n to n + m.

    Each item is (first, band) for the rows of T from number `first` on, where `band`
    has shape (rows, m + 1) and the number type `field`. For i = first + k,
    ``band[k, j]`` is T[i, i + j] = C(n, i) C(m, j) / C(n + m, i + j), where C is the
    binomial coefficient.
    """
    unscaled = not field.native or n + m <= _MAX_EXACT_DEGREE
    u, u_exponents = _binomials_and_exponents(n, field, unscaled)
    v, v_exponents = _binomials_and_exponents(m, field, unscaled)
    total, total_exponents = _binomials_and_exponents(n + m, field, unscaled)
    for first in range(0, n + 1, _ROWS_PER_BLOCK):
        rows = np.arange(first, min(first + _ROWS_PER_BLOCK, n + 1))[:, None]
        columns = rows + np.arange(m + 1)
        band = u[rows] * v / total[columns]
        if field.native:
            exponents = u_exponents[rows] + v_exponents - total_exponents[columns]
            with np.errstate(under="ignore"):
                band = np.ldexp(band, exponents)
        yield first, band


@cached
def _binomials_and_exponents(
    n: int, field: Field, unscaled: bool
) -> tuple[Array, Array]:
    """Return C(n, 0), ..., C(n, n) as (mantissas in `field`, binary exponents).

    If `unscaled` is true, the mantissas are the binomial coefficients themselves and
    the exponents are 0.
    """
    if unscaled:
        return binomials(n, field), np.zeros(n + 1, int)
    mantissas, exponents = scaled_binomials(n)
    return field.array(mantissas).sum(axis=0), exponents
