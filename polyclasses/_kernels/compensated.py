"""Products in double-double arithmetic. A `Pair` travels as its stacked parts."""

import numpy as np

from .._numbers.arrays import along
from .._numbers.double_double import Pair
from .._numbers.fields import Array
from .dispatch import Kernel, kernel
from .nested import NO_EXPONENT, exponent_of
from .products import backward_sum, forward_sum


@kernel({0: 2, 1: 2})
def _compensated_product(
    xi: Array, psi: Array, table: Array, forward: int, out: Array
) -> None:
    """The forward or the backward product, by the same loop as for doubles."""
    rows = Pair(*table)
    if forward:
        forward_sum(Pair(*xi), Pair(*psi), rows, Pair(*out))
    else:
        backward_sum(Pair(*xi), rows, Pair(*psi), rows, Pair(*out))


@kernel({0: 2, 1: 2})
def _compensated_convolve(
    a: Array, b: Array, u: Array, v: Array, total: Array, reach: int, out: Array
) -> None:
    """sum_i a_i u_i b_{k-i} v_{k-i} / total_k.

    The weights u, v and total have exponents as a third part. The terms that are
    further than `reach` from the middle one may be left out.
    """

    def split(weights: Array) -> tuple[Pair, Array]:
        return along(Pair(*weights[:2]), a[0]), along(weights[2].astype(np.int64), a[0])

    def weighed(values: Array, weights: Array) -> tuple[Pair, Array]:
        mantissas, levels = split(weights)
        own = exponent_of(np.abs(values[0]))
        return Pair(*values).ldexp(-np.frexp(values[0])[1]) * mantissas, own + levels

    (left, left_levels), (right, right_levels) = weighed(a, u), weighed(b, v)
    parts = [slice(i, i + len(right)) for i in range(len(left))]
    # Each sum is relative to its largest term, so that only the result meets the range.
    sums, top = Pair(np.zeros(out.shape[1:])), np.full(out.shape[1:], NO_EXPONENT)
    for part, level in zip(parts, left_levels, strict=True):
        top[part] = np.maximum(top[part], level + right_levels)
    for i, part in enumerate(parts):
        sums[part] += (right * left[i]).ldexp(left_levels[i] + right_levels - top[part])
    mantissas, levels = split(total)
    Pair(*out)[:] = (sums / mantissas).ldexp(top - levels)


def _by_parts(loop: Kernel, a: Pair, b: Pair, *args: object) -> Pair:
    """A kernel that is linear in both factors of a product."""

    def real_product(left: Array, right: Array, unit: complex = 1) -> Pair:
        out = loop((2, len(a.hi) + len(b.hi) - 1), left, right, *args, quiet=True)
        out = out if unit == 1 else out * unit
        return Pair(out[0], out[1])

    def parts(values: Array) -> list[tuple[complex, Array]]:
        if values.dtype.kind != "c":
            return [(1, values)]
        return [(1, values.real), (1j, values.imag)]

    left, right = a.stacked(), b.stacked()
    if left.dtype.kind == right.dtype.kind == "f":
        return real_product(left, right)
    terms = [real_product(p, q, i * j) for i, p in parts(left) for j, q in parts(right)]
    return sum(terms[1:], terms[0])


def product(xi: Pair, psi: Pair, table: Array, forward: bool) -> Pair:
    return _by_parts(_compensated_product, xi, psi, table, int(forward))


def convolve(a: Pair, b: Pair, u: Array, v: Array, total: Array, reach: int) -> Pair:
    return _by_parts(_compensated_convolve, a, b, u, v, total, reach)
