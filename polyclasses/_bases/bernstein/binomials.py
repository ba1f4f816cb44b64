"""The weights C(n, i) C(m, j) / C(n + m, i + j) of Bernstein products, at any degree.

The binomials overflow past degree 1029. But the weights are also
u_i v_j / (u * v)_{i+j} for u_i = C(n, i) r**i and v_j = C(m, j) r**j, with any r and
any scaling of u and v. So each block of outputs gets the r that puts the peaks of
u and v where it needs them, and drops the tails that underflow.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..._cache import cached
from ..._kernels import compensated, products
from ..._numbers.arrays import along, binary_exponent, ldexp
from ..._numbers.double_double import Pair
from ..._numbers.fields import Array, Field, field_of

# Up to this degree every binomial is an integer below 2**53, so exact.
_EXACT = 56

# Factors are scaled to near 2**this: as far from underflow as can be, while sums of
# their products stay finite.
_LEVEL = 480

# A weight that is d places from the largest is below exp(-2 d**2 / n) (Hoeffding
# 1963). That underflows when d is this many times the square root of n.
_REACH = 19.4


class _Block(NamedTuple):
    """Outputs from `k` on, by u from index `i` and v from index `j`."""

    k: int
    i: int
    j: int
    u: Array
    v: Array
    total: Array


@cached
def binomials(n: int, field: Field) -> Array:
    row = [1]
    for i in range(n):
        row.append(row[-1] * (n - i) // (i + 1))
    return field.array(np.array(row, dtype=object))


@cached
def scaled_binomials(n: int) -> tuple[Array, Array]:
    """The stacked double-double mantissas of the C(n, j), and their exponents."""
    bits, value, exponent = 160, 1 << 159, -159
    heads, tails, exponents = [], [], []
    for j in range(n // 2 + 1):
        heads.append(head := float(value))
        tails.append(float(value - int(head)))
        exponents.append(exponent + bits)
        value = (value * (n - j) << bits) // (j + 1)
        excess = value.bit_length() - bits
        value, exponent = value >> max(excess, 0), exponent + excess - bits
    mirrored = np.minimum(np.arange(n + 1), np.arange(n, -1, -1))
    return np.ldexp([heads, tails], -bits)[:, mirrored], np.array(exponents)[mirrored]


def peaked(n: int, r: Any) -> tuple[int, Array]:
    """C(n, i) r**i over its maximum, from the first i where it is in range."""
    mode = min(int((n + 1) * (r / (1 + r))), n)
    # The terms are below 1e-300 by 38 standard deviations, or 250 places in the
    # Poisson limit.
    reach = int(38 * math.sqrt(n * r) / (1 + r)) + 250
    up = np.arange(mode, min(n, mode + reach), dtype=r.dtype)
    down = np.arange(mode, max(0, mode - reach), -1, dtype=r.dtype)
    with np.errstate(under="ignore"):
        right = np.cumprod((n - up) * r / (up + 1))
        left = np.cumprod(down / ((n - down + 1) * r))
    left, right = left[left > 1e-300], right[right > 1e-300]
    return mode - len(left), np.concatenate([left[::-1], [1], right])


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
        raised = np.ldexp(u, _LEVEL), np.ldexp(v, _LEVEL)
        total = products.convolve(*raised, k - i - j, end - k)
        blocks.append(_Block(k, i, j, u, v, np.ldexp(total, -2 * _LEVEL)))
    return tuple(blocks)


def _times_line(c: Array, d: Array) -> Array:
    """Gamma has two diagonals, and needs no tables. Conversion is all such steps."""
    shares = along(np.arange(1, len(d) + 1, dtype=d.real.dtype) / len(d), d)
    result = np.zeros((len(d) + 1, *d.shape[1:]), np.result_type(c, d))
    result[1:] = d * shares * c[1]
    result[:-1] += d * shares[::-1] * c[0]
    return result


def product(c: Array, d: Array) -> Array:
    """The paper's xi Gamma."""
    if len(c) > len(d):
        c, d = d, c
    field = field_of(c)
    if len(c) == 2 and len(d) > _EXACT and field.native:
        return _times_line(c, d)
    blocks = _blocks(len(c) - 1, len(d) - 1, field)
    if len(c) + len(d) - 2 <= _EXACT or not field.native:
        _, _, _, u, v, total = blocks[0]
        result = products.weighted_convolve(c, u, d, v, total)
        if result is not None:
            return result
    first, second = binary_exponent(c), binary_exponent(d)
    result = np.empty((len(c) + len(d) - 1, *c.shape[1:]), np.result_type(c, d))
    with np.errstate(under="ignore"):
        # Exact binomials are up to 2**_EXACT, where scaled ones are up to 1.
        level = _LEVEL - _EXACT * (len(result) <= _EXACT + 1)
        a, b = ldexp(c, level - first), ldexp(d, level - second)
        for k, i, j, u, v, total in blocks:
            left = a[i : i + len(u)] * along(u, a)
            right = b[j : j + len(v)] * along(v, b)
            sums = products.convolve(left, right, k - i - j, len(total))
            result[k : k + len(total)] = sums / along(total, sums)
    result = ldexp(result, first + second - 2 * level)
    # A Bezier curve passes through its end points exactly.
    result[0], result[-1] = c[0] * d[0], c[-1] * d[-1]
    return result


@cached
def _wide_weights(n: int, m: int) -> tuple[Array, Array, Array, int]:
    """The binomials of two factors and their product, and how far the weights reach."""
    u, v, total = (np.vstack(scaled_binomials(degree)) for degree in (n, m, n + m))
    return u, v, total, min(int(_REACH * math.sqrt(n)) + 2, n + m + 1)


def compensated_product(a: Pair, b: Pair) -> Pair:
    """`product` in double-doubles, with the binomials' exponents kept apart."""
    n, m = len(a.hi) - 1, len(b.hi) - 1
    if n > m:
        a, b, n, m = b, a, m, n
    return compensated.convolve(a, b, *_wide_weights(n, m))


@cached
def _band_binomials(n: int, field: Field, plain: bool) -> tuple[Array, Array]:
    """Mantissas and exponents."""
    if plain:
        return binomials(n, field), np.zeros(n + 1, int)
    mantissas, exponents = scaled_binomials(n)
    return field.array(mantissas).sum(axis=0), exponents


def product_band(c: Array, n: int, parts: list[slice]) -> Iterator[tuple[int, Array]]:
    """Rows of the paper's Gamma: in row i, the m + 1 entries from column i on."""
    field, m = field_of(c), len(c) - 1

    plain = not field.native or n + m <= _EXACT
    (u, u_levels), (v, v_levels), (total, levels) = (
        _band_binomials(degree, field, plain) for degree in (n, m, n + m)
    )
    for part in parts:
        k = np.arange(n + 1)[part, None] + np.arange(m + 1)
        weights = u[part, None] * v / total[k]
        with np.errstate(under="ignore"):
            if field.native:
                weights = np.ldexp(weights, u_levels[part, None] + v_levels - levels[k])
            band = weights * c
        yield part.start, band
