"""Products of Fractions, as integers over one denominator.

A sum of Fractions takes a gcd for each term, and these take one for each result. They
give None for other numbers, and where Fractions are faster.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from .._numbers.fields import Array

# A coefficient of a product has about the bits of all its terms, of which the shorter
# factor gives the number. One denominator may take this many times as many.
_GROWTH = 2

# With fewer terms than this in each sum, changing the numbers costs more than it saves.
_FEWEST = 8

# For each term, Karatsuba's product of m digits of w bits takes w**1.6 / m**0.4 steps.
# A sum of Fractions takes this many for each of their bits, and for 1,000 bits more.
_STEPS = 64

#: Integers, and their denominator
Scaled = tuple[list[int], int]


def _are_fractions(values: Array) -> bool:
    return not {*map(type, values.flat)} - {Fraction}


def _most_bits(typical: int, terms: int) -> int:
    """For a common denominator, or for an integer over it."""
    return _GROWTH * terms * max(typical, 32)


def _widest_digits(typical: int, terms: int) -> float:
    """Up to which `_kronecker` is faster, though it pads every number to the widest."""
    return (_STEPS * (typical + 1000) * terms**0.4) ** (1 / 1.6)


def _typical_bits(values: Iterable[Fraction]) -> int:
    bits = sorted(v.numerator.bit_length() + v.denominator.bit_length() for v in values)
    return bits[len(bits) // 2]


def _scaled(values: list[Fraction], most: float = math.inf) -> Scaled | None:
    common = 1
    for bottom in {value.denominator for value in values}:
        if (common := math.lcm(common, bottom)).bit_length() > most:
            return None
    integers = [value.numerator * (common // value.denominator) for value in values]
    return None if max(map(int.bit_length, integers)) > 2 * most else (integers, common)


def _columns(
    a: Array, b: Array, terms: int, packed: bool = False
) -> list[tuple[Scaled, Scaled]] | None:
    """The two factors of each entry, for sums of that many terms."""
    if terms < _FEWEST or not (a.size and b.size):
        return None
    if not (_are_fractions(a) and _are_fractions(b)):
        return None
    pairs = []
    for k in range(max(a.shape[1], b.shape[1])):
        columns = [c[:, k % c.shape[1]].tolist() for c in (a, b)]
        bits = [*map(_typical_bits, columns)]
        limit = _widest_digits(sum(bits), terms) / 2 if packed else math.inf
        first, second = (
            _scaled(c, min(_most_bits(typical, terms), limit))
            for c, typical in zip(columns, bits, strict=True)
        )
        if first is None or second is None:
            return None
        pairs.append((first, second))
    return pairs


def _as_array(columns: list[list[Fraction]]) -> Array:
    result = np.empty((len(columns[0]), len(columns)), object)
    for k, column in enumerate(columns):
        result[:, k] = np.fromiter(column, object, len(column))
    return result


def _kronecker(a: list[int], b: list[int]) -> list[int]:
    """The convolution, from one product of the two as digits of long integers."""
    bits = sum(max(map(abs, c)).bit_length() for c in (a, b)) + len(a).bit_length()
    width, size = bits // 8 + 1, len(a) + len(b) - 1
    half = 1 << 8 * width - 1  # Added to every digit, it makes each positive.

    def halves(count: int) -> int:
        return int.from_bytes(half.to_bytes(width) * count)

    def packed(c: list[int]) -> int:
        digits = b"".join([(digit + half).to_bytes(width) for digit in c])
        return int.from_bytes(digits) - halves(len(c))

    digits = (packed(a) * packed(b) + halves(size)).to_bytes(size * width)
    starts = range(0, len(digits), width)
    return [int.from_bytes(digits[k : k + width]) - half for k in starts]


def convolve(a: Array, b: Array, weights: Sequence[Array] = ()) -> Array | None:
    """With whole `weights` u, v and total: sum_i u_i v_{k-i} a_i b_{k-i} / total_k."""
    if (pairs := _columns(a, b, min(len(a), len(b)), packed=True)) is None:
        return None
    sizes = len(a), len(b), len(a) + len(b) - 1
    u, v, total = [[*map(int, w)] for w in weights] or [[1] * size for size in sizes]
    columns = []
    for (first, bottom), (second, other) in pairs:
        sums = _kronecker([*map(int.__mul__, first, u)], [*map(int.__mul__, second, v)])
        bottom *= other
        columns.append(
            [Fraction(s, bottom * t) for s, t in zip(sums, total, strict=True)]
        )
    return _as_array(columns)


def backward_product(
    xi: Array, source: Array, psi: Array, target: Array
) -> Array | None:
    """As that of `products.py`."""
    source, target = source[: len(xi) - 1], target[: len(xi) + len(psi) - 2]
    if not (
        (pairs := _columns(xi, psi, len(xi)))
        and _are_fractions(source)
        and _are_fractions(target)
    ):
        return None
    rows = [[*row[0], row[1]] for row in map(_scaled, target.tolist()) if row]
    table = np.array(rows, object).T
    most = _most_bits(_typical_bits(target.flat), len(xi))
    columns = []
    for pair in pairs:
        if (column := _clenshaw(*pair, source.tolist(), table, most)) is None:
            return None
        columns.append(column)
    return _as_array(columns)


def _clenshaw(
    xi: Scaled, psi: Scaled, source: list[list[Fraction]], target: Array, most: int
) -> list[Fraction] | None:
    """Clenshaw's recurrence on vectors, each as integers over its own denominator.

    `target` has each row of its table as integers over a `unit`. So the long integers
    are only ever multiplied and divided by short ones.
    """
    (alpha, beta, gamma, unit), factor = target, np.array(psi[0], object)
    has_beta, has_gamma = beta.any(), gamma.any()
    last, bottom = factor * xi[0][-1], 1
    older, older_bottom, ratio = last, 1, Fraction(0)
    for weight, (own_alpha, own_beta, own_gamma) in zip(
        xi[0][-2::-1], source[::-1], strict=True
    ):
        end = len(last)
        # What `last` lacks to be divisible by the units
        lacking = math.lcm(
            *(u // math.gcd(top, u) for top, u in zip(last, unit, strict=False))
        )
        if lacking.bit_length() > most:
            return None
        scale = 1 / (own_alpha * bottom)
        parts = scale / lacking, own_beta * scale, ratio / older_bottom
        common = math.lcm(*(part.denominator for part in parts))
        by_table, by_beta, by_older = (
            p.numerator * (common // p.denominator) for p in parts
        )
        shares = last * (lacking * by_table) // unit[:end]
        new = np.zeros(end + 1, object)
        new[1:] = alpha[:end] * shares
        if has_gamma:
            new[:-2] += gamma[1:end] * shares[1:]
        if has_beta:
            new[:-1] += beta[:end] * shares
        if by_beta:
            new[:-1] -= last * by_beta
        if by_older:
            new[:-2] -= older * by_older
        new[: len(factor)] += factor * (weight * common)
        divisor = math.gcd(common, *new)
        older, older_bottom, ratio = last, bottom, own_gamma / own_alpha
        last, bottom = new // divisor, common // divisor
    return [Fraction(top, bottom * xi[1] * psi[1]) for top in last]
