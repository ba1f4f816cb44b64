"""The paper's sections 5.1 and 5.2: lifting and products in Bernstein's basis.

With C the binomial coefficient, and counting from 0, the lifting matrix from degree n
to n + m is

    T[i, i + j] = C(n, i) C(m, j) / C(n + m, i + j),    for j = 0, ..., m.

The product of xi and psi, of degrees n and m, is xi Gamma, where
Gamma[i, i + j] = psi_j T[i, i + j]. So a lift is a product with coefficients of one.
Powers go by squaring, where the paper takes one factor at a time.

The binomials overflow past degree 1029. But the entries of T are also
u_i v_j / (u * v)_{i+j} for u_i = C(n, i) r**i and v_j = C(m, j) r**j, with any r and
any scaling of u and v. So each block of outputs gets the r that puts the peaks of
u and v where it needs them, and drops the tails that underflow.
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
from .binomials import binomials, peaked, scaled_binomials

# Up to this degree every binomial is an integer below 2**53, so exact.
_EXACT = 56

# Factors are scaled to near 2**this: as far from underflow as can be, while sums of
# their products stay finite.
_LEVEL = 480

# A weight that is d places from the largest is below exp(-2 d**2 / n) (Hoeffding
# 1963). That underflows when d is this many times the square root of n.
_REACH = 19.4

# Rows of a matrix that are made at a time
_ROWS = 64


class _Block(NamedTuple):
    """Outputs from `k` on, by u from index `i` and v from index `j`."""

    k: int
    i: int
    j: int
    u: Array
    v: Array
    total: Array


@cached
def _blocks(n: int, m: int, field: Field) -> tuple[_Block, ...]:
    degree = n + m
    if not field.native or degree <= _EXACT:
        u, v, total = (binomials(size, field) for size in (n, m, degree))
        return (_Block(0, 0, 0, u, v, total),)
    # In the angle of k / degree = sin(angle)**2 the peak has the same width
    # everywhere. These blocks span 16 standard deviations, so u * v stays
    # above 2**-60 in each.
    count = math.ceil(math.pi / 16 * math.sqrt(degree))
    angles = np.linspace(0, np.pi / 2, 2 * count + 1)
    edges = np.round(np.sin(angles[::2]) ** 2 * (degree + 1)).astype(int).tolist()
    blocks = []
    for k, end, angle in zip(edges, edges[1:], angles[1::2], strict=False):
        r = field.scalar(np.tan(angle) ** 2)
        (i, u), (j, v) = peaked(n, r), peaked(m, r)
        # By the very sums of `product`, so that a product of ones is exactly one.
        raised = np.ldexp(u[:, None], _LEVEL), np.ldexp(v[:, None], _LEVEL)
        total = products.convolve(*raised, k - i - j, end - k)[:, 0]
        blocks.append(_Block(k, i, j, u, v, np.ldexp(total, -2 * _LEVEL)))
    return tuple(blocks)


def _times_line(c: Array, d: Array) -> Array:
    """Gamma has two diagonals, and needs no tables. Conversion is all such steps."""
    shares = np.arange(1, len(d) + 1, dtype=d.real.dtype)[:, None] / len(d)
    result = np.zeros((len(d) + 1, d.shape[1]), np.result_type(c, d))
    result[1:] = d * shares * c[1]
    result[:-1] += d * shares[::-1] * c[0]
    return result


def product(xi: Array, psi: Array) -> Array:
    """xi Gamma, without forming Gamma."""
    if len(xi) > len(psi):
        xi, psi = psi, xi
    n, m, field = len(xi) - 1, len(psi) - 1, field_of(xi)
    if n == 0:
        return expand_sympy(xi * psi)
    if n + m <= _EXACT or not field.native:
        _, _, _, u, v, total = _blocks(n, m, field)[0]
        result = products.weighted_convolve(xi, u, psi, v, total)
        if not field.native or all_finite(result):
            return result
    elif n == 1:
        return _times_line(xi, psi)
    return _scaled_product(xi, psi, _blocks(n, m, field))


def _scaled_product(c: Array, d: Array, blocks: tuple[_Block, ...]) -> Array:
    """With the factors scaled, so that only the result can leave the range."""
    first, second = binary_exponent(c), binary_exponent(d)
    result = np.empty((len(c) + len(d) - 1, c.shape[1]), np.result_type(c, d))
    with np.errstate(under="ignore"):
        # Exact binomials are up to 2**_EXACT, where scaled ones are up to 1.
        level = _LEVEL - _EXACT * (len(result) <= _EXACT + 1)
        a, b = ldexp(c, level - first), ldexp(d, level - second)
        for k, i, j, u, v, total in blocks:
            left = a[i : i + len(u)] * u[:, None]
            right = b[j : j + len(v)] * v[:, None]
            sums = products.convolve(left, right, k - i - j, len(total))
            result[k : k + len(total)] = sums / total[:, None]
    result = ldexp(result, first + second - 2 * level)
    # A Bezier curve passes through its end points exactly.
    result[0], result[-1] = c[0] * d[0], c[-1] * d[-1]
    return result


@cached
def _wide_weights(n: int, m: int) -> tuple[Array, Array, Array, int]:
    """The binomials of two factors and their product, and how far the weights reach."""
    u, v, total = (np.vstack(scaled_binomials(degree)) for degree in (n, m, n + m))
    return u, v, total, min(int(_REACH * math.sqrt(n)) + 2, n + m + 1)


def compensated_product(a: DoubleDouble, b: DoubleDouble) -> DoubleDouble:
    """`product` in double-doubles, with the binomials' exponents kept apart."""
    n, m = len(a.hi) - 1, len(b.hi) - 1
    if n > m:
        a, b, n, m = b, a, m, n
    return compensated.convolve(a, b, *_wide_weights(n, m))


def elevated(c: Array, degree: int) -> Array:
    """c T, in the working precision."""
    if degree == len(c) - 1:
        return c
    return product(c, field_of(c).full((degree - len(c) + 2, c.shape[1]), 1))


@cached
def _ones(size: int) -> DoubleDouble:
    return DoubleDouble(np.ones((size, 1)))


def rounded_elevation(c: Array, degree: int) -> Array:
    """c T for doubles, correctly rounded."""
    ones = _ones(degree - len(c) + 2)

    def rounded(c: Array) -> Array:
        result = compensated_product(DoubleDouble(c), ones).hi
        if not all_finite(result):
            with np.errstate(all="ignore"):
                plain = elevated(c, degree)
            result = np.where(np.isfinite(c).all(axis=0), result, plain)
        result[0], result[-1] = c[0], c[-1]
        return result

    return in_column_blocks(rounded, degree + 1, c)


@cached
def _band_binomials(n: int, field: Field, plain: bool) -> tuple[Array, Array]:
    """Mantissas and exponents."""
    if plain:
        return binomials(n, field), np.zeros(n + 1, int)
    mantissas, exponents = scaled_binomials(n)
    return field.array(mantissas).sum(axis=0), exponents


def lifting_band(n: int, m: int, field: Field) -> Iterator[tuple[int, Array]]:
    """Some rows of T at a time: in row i, the m + 1 entries from column i on."""
    plain = not field.native or n + m <= _EXACT
    (u, u_levels), (v, v_levels), (total, levels) = (
        _band_binomials(degree, field, plain) for degree in (n, m, n + m)
    )
    for first in range(0, n + 1, _ROWS):
        i = np.arange(first, min(first + _ROWS, n + 1))[:, None]
        k = i + np.arange(m + 1)
        band = u[i] * v / total[k]
        if field.native:
            with np.errstate(under="ignore"):
                band = np.ldexp(band, u_levels[i] + v_levels - levels[k])
        yield first, band
