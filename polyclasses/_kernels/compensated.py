"""Products in double-double arithmetic, passed as stacked high and low parts."""

import numpy as np

from .._numbers.arrays import frexp
from .._numbers.double_double import DoubleDouble
from .._numbers.fields import Array
from .dispatch import Kernel, kernel
from .nested import NO_EXPONENT, exponent_of
from .products import backward_sum, forward_sum


@kernel(0, 1, quiet=True)
def _compensated_product(
    xi: Array, psi: Array, table: Array, forward: int, out: Array
) -> None:
    """The forward or the backward product, by the same loop as for doubles."""
    rows = DoubleDouble(*table)
    if forward:
        forward_sum(DoubleDouble(*xi), DoubleDouble(*psi), rows, DoubleDouble(*out))
    else:
        backward_sum(
            DoubleDouble(*xi), rows, DoubleDouble(*psi), rows, DoubleDouble(*out)
        )


@kernel(0, 1, quiet=True)
def _compensated_convolve(
    a: Array, b: Array, u: Array, v: Array, total: Array, reach: int, out: Array
) -> None:
    """sum_i a_i u_i b_{k-i} v_{k-i} / total_k.

    The weights u, v and total have exponents as a third part. The terms that are
    further than `reach` from the middle one may be left out.
    """

    def split(weights: Array) -> tuple[DoubleDouble, Array]:
        return DoubleDouble(*weights[:2, :, None]), weights[2, :, None].astype(np.int64)

    def weighed(values: Array, weights: Array) -> tuple[DoubleDouble, Array]:
        mantissas, levels = split(weights)
        own = exponent_of(np.abs(values[0]))
        return DoubleDouble(*values).ldexp(
            -frexp(values[0])[1]
        ) * mantissas, own + levels

    (left, left_levels), (right, right_levels) = weighed(a, u), weighed(b, v)
    parts = [slice(i, i + len(right)) for i in range(len(left))]
    # Each sum is relative to its largest term, so that only the result meets the range.
    sums, top = DoubleDouble(np.zeros_like(out[0])), np.full(out.shape[1:], NO_EXPONENT)
    for part, level in zip(parts, left_levels, strict=True):
        top[part] = np.maximum(top[part], level + right_levels)
    for i, part in enumerate(parts):
        sums[part] += (right * left[i]).ldexp(left_levels[i] + right_levels - top[part])
    mantissas, levels = split(total)
    DoubleDouble(*out)[:] = (sums / mantissas).ldexp(top - levels)


def _product(
    loop: Kernel, a: DoubleDouble, b: DoubleDouble, *args: Array | int
) -> DoubleDouble:
    if a.dtype.kind == b.dtype.kind == "c":
        # The sums of the parts' products need double-doubles too.
        return _product(loop, a.real, b, *args) + _product(loop, a.imag, b, *args) * 1j
    out = loop.run((2, len(a) + len(b) - 1), a.stacked(), b.stacked(), *args)
    return DoubleDouble(out[0], out[1])


def product(
    xi: DoubleDouble, psi: DoubleDouble, table: Array, forward: bool
) -> DoubleDouble:
    return _product(_compensated_product, xi, psi, table, int(forward))


def convolve(
    a: DoubleDouble, b: DoubleDouble, u: Array, v: Array, total: Array, reach: int
) -> DoubleDouble:
    return _product(_compensated_convolve, a, b, u, v, total, reach)
