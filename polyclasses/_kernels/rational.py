"""Fast exact products of `Fraction` series, using integers over a common denominator.

Summing Fractions takes a gcd for every term, whereas these methods take one for each
coefficient of the result. `convolve` and `backward_product` return None for other
number types, and whenever plain Fraction arithmetic would be faster. The caller then
uses the ordinary kernel.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from .._numbers.fields import Array

# A coefficient of a product has about as many bits as all the terms of its sum
# together. A common denominator is used only if it is at most this many times as long.
_MAX_DENOMINATOR_GROWTH = 2

# With fewer terms than this in each sum, converting to integers costs more time than it
# saves.
_MIN_TERMS_FOR_INTEGERS = 8

# The cost model that limits Kronecker substitution. For m digits of w bits, Karatsuba's
# product takes w**1.6 / m**0.4 steps per term of the convolution. A term with Fractions
# of b bits takes this constant times (b + 1000) steps.
_FRACTION_STEPS_PER_BIT = 64

#: A list of fractions, as (integer numerators, their common denominator).
Scaled = tuple[list[int], int]


def _are_fractions(values: Array) -> bool:
    return not {*map(type, values.flat)} - {Fraction}


def _max_denominator_bits(typical_bits: int, terms: int) -> int:
    """Return the most bits that a common denominator may have and still save time.

    Beyond this limit, summing `terms` Fractions of about `typical_bits` bits each is
    expected to be faster than summing integers over their common denominator.
    """
    return _MAX_DENOMINATOR_GROWTH * terms * max(typical_bits, 32)


def _max_kronecker_bits(typical_bits: int, terms: int) -> float:
    """Return the digit width, in bits, up to which Kronecker substitution is faster.

    It is compared with sums of `terms` Fractions of about `typical_bits` bits. The
    substitution pads every number to the widest, so a few wide numbers make it slow.
    """
    return (_FRACTION_STEPS_PER_BIT * (typical_bits + 1000) * terms**0.4) ** (1 / 1.6)


def _median_bits(values: Iterable[Fraction]) -> int:
    """Return the median size of the fractions: numerator bits plus denominator bits."""
    bits = sorted(v.numerator.bit_length() + v.denominator.bit_length() for v in values)
    return bits[len(bits) // 2]


def _over_common_denominator(
    values: list[Fraction], max_bits: float = math.inf
) -> Scaled | None:
    """Return the fractions as (integer numerators, least common denominator).

    Return None if the denominator has more than `max_bits` bits, or a numerator has
    more than twice that many.
    """
    common = 1
    for denominator in {value.denominator for value in values}:
        if (common := math.lcm(common, denominator)).bit_length() > max_bits:
            return None
    integers = [value.numerator * (common // value.denominator) for value in values]
    if max(map(int.bit_length, integers)) > 2 * max_bits:
        return None
    return integers, common


def _scaled_factors(
    a: Array, b: Array, terms: int, for_kronecker: bool = False
) -> list[tuple[Scaled, Scaled]] | None:
    """Return, for each component, the columns of `a` and `b` over common denominators.

    Each item of the list is a pair of (numerators, denominator) tuples. The result is
    None if the arrays are not all Fractions, or if integers would not be faster for a
    product whose sums have `terms` terms. With `for_kronecker`, it is also None if the
    integers are too long to gain from Kronecker substitution, which packs each column
    into one long integer.
    """
    if terms < _MIN_TERMS_FOR_INTEGERS or not (a.size and b.size):
        return None
    if not (_are_fractions(a) and _are_fractions(b)):
        return None
    pairs = []
    for k in range(max(a.shape[1], b.shape[1])):
        columns = [c[:, k % c.shape[1]].tolist() for c in (a, b)]
        bits = [*map(_median_bits, columns)]
        limit = _max_kronecker_bits(sum(bits), terms) / 2 if for_kronecker else math.inf
        max_bits = [min(_max_denominator_bits(size, terms), limit) for size in bits]
        first, second = map(_over_common_denominator, columns, max_bits)
        if first is None or second is None:
            return None
        pairs.append((first, second))
    return pairs


def _as_array(columns: list[list[Fraction]]) -> Array:
    """Return a 2-D object array that has the given lists as its columns."""
    result = np.empty((len(columns[0]), len(columns)), object)
    for k, column in enumerate(columns):
        result[:, k] = np.fromiter(column, object, len(column))
    return result


def _kronecker_convolve(a: list[int], b: list[int]) -> list[int]:
    """Return the full convolution of two lists of integers, by Kronecker substitution.

    Each list is packed as the digits of one long integer. The digits of the product of
    these two integers are the convolution.
    """
    bits = sum(max(map(abs, c)).bit_length() for c in (a, b)) + len(a).bit_length()
    width, size = bits // 8 + 1, len(a) + len(b) - 1
    # Each digit takes `width` bytes. Adding this bias makes every digit positive.
    bias = 1 << (8 * width - 1)

    def biases(count: int) -> int:
        return int.from_bytes(bias.to_bytes(width) * count)

    def pack(c: list[int]) -> int:
        digits = b"".join([(digit + bias).to_bytes(width) for digit in c])
        return int.from_bytes(digits) - biases(len(c))

    digits = (pack(a) * pack(b) + biases(size)).to_bytes(size * width)
    starts = range(0, len(digits), width)
    return [int.from_bytes(digits[k : k + width]) - bias for k in starts]


def convolve(a: Array, b: Array, weights: Sequence[Array] = ()) -> Array | None:
    """Return the exact convolution of two `Fraction` arrays, or None to decline.

    `a` and `b` have shape (length, components), and the result has len(a) + len(b) - 1
    rows. `weights` is empty, or three vectors (u, v, total) of whole numbers. Row k is
    then ``sum_i a[i] u[i] b[k - i] v[k - i] / total[k]``. None means that the numbers
    are not all Fractions, or that plain Fraction arithmetic is faster.
    """
    pairs = _scaled_factors(a, b, min(len(a), len(b)), for_kronecker=True)
    if pairs is None:
        return None
    sizes = len(a), len(b), len(a) + len(b) - 1
    u, v, total = [[*map(int, w)] for w in weights] or [[1] * size for size in sizes]
    columns = []
    for (a_numerators, a_denominator), (b_numerators, b_denominator) in pairs:
        weighted_a = [*map(int.__mul__, a_numerators, u)]
        weighted_b = [*map(int.__mul__, b_numerators, v)]
        sums = _kronecker_convolve(weighted_a, weighted_b)
        denominator = a_denominator * b_denominator
        columns.append(
            [Fraction(s, denominator * t) for s, t in zip(sums, total, strict=True)]
        )
    return _as_array(columns)


def backward_product(
    xi: Array, source: Array, psi: Array, target: Array
) -> Array | None:
    """Return the coefficients of the product of two `Fraction` series, or None.

    `source` and `target` are tables whose row j is (alpha_j, beta_j, gamma_j). Each
    defines a basis phi by

        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.

    The coefficients `xi` are in the source basis, and `psi` and the result are in the
    target basis. All three have one column for each component. The method is Clenshaw's
    recurrence on integers. None means that the numbers are not all Fractions, or that
    plain Fraction arithmetic is faster.
    """
    source, target = source[: len(xi) - 1], target[: len(xi) + len(psi) - 2]
    pairs = _scaled_factors(xi, psi, len(xi))
    if not (pairs and _are_fractions(source) and _are_fractions(target)):
        return None
    scaled_rows = filter(None, map(_over_common_denominator, target.tolist()))
    rows = [[*numerators, denominator] for numerators, denominator in scaled_rows]
    table = np.array(rows, object).T
    max_bits = _max_denominator_bits(_median_bits(target.flat), len(xi))
    columns = []
    for pair in pairs:
        if (column := _clenshaw(*pair, source.tolist(), table, max_bits)) is None:
            return None
        columns.append(column)
    return _as_array(columns)


def _clenshaw(
    xi: Scaled, psi: Scaled, source: list[list[Fraction]], target: Array, max_bits: int
) -> list[Fraction] | None:
    """Return the coefficients of xi * psi for one component, by Clenshaw's recurrence.

    `xi` and `psi` are coefficients, as (numerators, denominator) pairs. Each basis phi
    satisfies t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}. `source`
    lists (alpha_j, beta_j, gamma_j) for the basis of `xi`. `target` describes the basis
    of `psi` and of the result. Its four rows are the numerators of alpha_j, beta_j and
    gamma_j, and their common denominator for each j.

    Each of Clenshaw's vectors is kept as integers over one denominator, so the long
    integers are only multiplied and divided by short ones. The result is None if a step
    would enlarge that denominator by more than `max_bits` bits.
    """
    (xi_numerators, xi_denominator), (psi_numerators, psi_denominator) = xi, psi
    alpha, beta, gamma, table_denominators = target
    has_beta, has_gamma = beta.any(), gamma.any()
    factor = np.array(psi_numerators, object)
    # b1 and b2 are the numerators of Clenshaw's vectors b_{i+1} and b_{i+2}.
    b1, b1_denominator = factor * xi_numerators[-1], 1
    b2, b2_denominator, ratio = b1, 1, Fraction(0)
    for xi_i, (alpha_i, beta_i, gamma_i) in zip(
        xi_numerators[-2::-1], source[::-1], strict=True
    ):
        end = len(b1)
        # Find the least multiplier that makes each element of b1 divisible by the
        # denominator of its row of the table.
        pairs = zip(b1, table_denominators, strict=False)
        multiplier = math.lcm(*(d // math.gcd(value, d) for value, d in pairs))
        if multiplier.bit_length() > max_bits:
            return None
        # Put the scalar factors of X b1, b1 and b2 over one denominator.
        scale = 1 / (alpha_i * b1_denominator)
        scalars = scale / multiplier, beta_i * scale, ratio / b2_denominator
        common = math.lcm(*(scalar.denominator for scalar in scalars))
        x_factor, b1_factor, b2_factor = (
            scalar.numerator * (common // scalar.denominator) for scalar in scalars
        )
        scaled_b1 = b1 * (multiplier * x_factor) // table_denominators[:end]
        new = np.zeros(end + 1, object)
        new[1:] = alpha[:end] * scaled_b1
        if has_gamma:
            new[:-2] += gamma[1:end] * scaled_b1[1:]
        if has_beta:
            new[:-1] += beta[:end] * scaled_b1
        if b1_factor:
            new[:-1] -= b1 * b1_factor
        if b2_factor:
            new[:-2] -= b2 * b2_factor
        new[: len(factor)] += factor * (xi_i * common)
        divisor = math.gcd(common, *new)
        b2, b2_denominator, ratio = b1, b1_denominator, gamma_i / alpha_i
        b1, b1_denominator = new // divisor, common // divisor
    denominator = b1_denominator * xi_denominator * psi_denominator
    return [Fraction(numerator, denominator) for numerator in b1]
