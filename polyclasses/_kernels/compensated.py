"""Kernels for products of series in double-double arithmetic (about 32 digits).

A kernel receives a `DoubleDouble` as one array, with the high and the low parts stacked
on the first axis.
"""

import numpy as np

from .._numbers.arrays import frexp
from .._numbers.double_double import DoubleDouble
from .._numbers.fields import Array
from .dispatch import Kernel, kernel
from .nested import NO_EXPONENT, exponent_of
from .products import backward_product_loop, forward_product_loop


@kernel(0, 1, quiet=True)
def _compensated_product(
    xi: Array, psi: Array, table: Array, forward: int, out: Array
) -> None:
    """Write the double-double product of the series `xi` and `psi` into `out`.

    The first axis of every array holds the high and the low parts. For factors of
    degrees n and m, the shapes are (2, n + 1, components), (2, m + 1, components) and,
    for `out`, (2, n + m + 1, components). `table` has shape (2, rows, 3), and its row j
    holds the coefficients of the recurrence that defines the basis:

        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.

    If `forward` is non-zero, which requires every gamma_j to be zero, the terms are
    summed upwards in degree. Otherwise Clenshaw's recurrence sums them downwards.
    """
    left, right, rows, result = (DoubleDouble(*a) for a in (xi, psi, table, out))
    if forward:
        forward_product_loop(left, right, rows, result)
    else:
        backward_product_loop(left, rows, right, rows, result)


def _unpack_weights(weights: Array) -> tuple[DoubleDouble, Array]:
    """Return (double-double mantissas, binary exponents), each with shape (n, 1).

    `weights` has shape (3, n). Its rows are the high parts, low parts and exponents.
    """
    return DoubleDouble(*weights[:2, :, None]), weights[2, :, None].astype(np.int64)


def _apply_weights(values: Array, weights: Array) -> tuple[DoubleDouble, Array]:
    """Return ``values * weights`` as (double-double mantissas, binary exponents).

    `values` has shape (2, n, components), with the high and low parts. `weights` has
    shape (3, n), with the high parts, low parts and exponents. A zero value gets a very
    negative exponent, so that it is never taken for the largest term of a sum.
    """
    weight_mantissas, weight_exponents = _unpack_weights(weights)
    exponents = exponent_of(np.abs(values[0]))
    mantissas = DoubleDouble(*values).ldexp(-frexp(values[0])[1])
    return mantissas * weight_mantissas, exponents + weight_exponents


@kernel(0, 1, quiet=True)
def _compensated_convolve(
    a: Array, b: Array, u: Array, v: Array, total: Array, reach: int, out: Array
) -> None:
    """Set row k of `out` to ``sum_i a[i] u[i] b[k - i] v[k - i] / total[k]``.

    The sums are in double-double arithmetic. `a`, `b` and `out` have shape
    (2, length, components), with the high and low parts on the first axis. The weights
    `u`, `v` and `total` have three rows: high parts, low parts and binary exponents.
    `reach` is ignored here. The C version of this function may skip terms more than
    `reach` places from the largest weight.
    """
    left, left_exponents = _apply_weights(a, u)
    right, right_exponents = _apply_weights(b, v)
    # left[i] contributes to the rows `spans[i]` of the result.
    spans = [slice(i, i + len(right)) for i in range(len(left))]
    # Each sum is scaled by the exponent of its largest term, so that nothing can
    # overflow or underflow before the final result does.
    largest = np.full(out.shape[1:], NO_EXPONENT)
    for span, exponent in zip(spans, left_exponents, strict=True):
        largest[span] = np.maximum(largest[span], exponent + right_exponents)
    sums = DoubleDouble(np.zeros_like(out[0]))
    for i, span in enumerate(spans):
        shifts = left_exponents[i] + right_exponents - largest[span]
        sums[span] += (right * left[i]).ldexp(shifts)
    total_mantissas, total_exponents = _unpack_weights(total)
    DoubleDouble(*out)[:] = (sums / total_mantissas).ldexp(largest - total_exponents)


def _run_product(
    loop: Kernel, a: DoubleDouble, b: DoubleDouble, *args: Array | int
) -> DoubleDouble:
    """Return the coefficients of the product of the series `a` and `b`, using `loop`.

    `loop` is a product routine that is called as ``loop(a, b, *args, out)``, with the
    high and low parts of `a`, `b` and `out` stacked on the first axis. The result has
    shape (len(a) + len(b) - 1, components).
    """
    if a.dtype.kind == b.dtype.kind == "c":
        # The extension would combine the real and imaginary parts in plain doubles, so
        # `a` is split here and its two products are added in double-double.
        from_real = _run_product(loop, a.real, b, *args)
        from_imag = _run_product(loop, a.imag, b, *args)
        return from_real + from_imag * 1j
    out = loop.run((2, len(a) + len(b) - 1), a.stacked(), b.stacked(), *args)
    return DoubleDouble(out[0], out[1])


def product(
    xi: DoubleDouble, psi: DoubleDouble, table: Array, forward: bool
) -> DoubleDouble:
    """Return the coefficients of the product of two series, in double-double.

    `xi` and `psi` are coefficients in one basis phi, with one column for each
    component, and their degrees may differ. The result has len(xi) + len(psi) - 1 rows
    in that basis. `table` has shape (2, rows, 3), with a row for each degree j below
    that of the product. It holds the high and the low parts of the rows
    (alpha_j, beta_j, gamma_j), which define the basis by

        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.

    If `forward` is true, the terms ``xi[i] * (phi_i psi)`` are summed upwards in i,
    which requires every gamma_j to be zero. Otherwise they are summed downwards, by
    Clenshaw's recurrence. Overflow is not reported.
    """
    return _run_product(_compensated_product, xi, psi, table, int(forward))


def convolve(
    a: DoubleDouble, b: DoubleDouble, u: Array, v: Array, total: Array, reach: int
) -> DoubleDouble:
    """Return the weighted convolution of `a` and `b`, in double-double.

    Row k of the result is ``sum_i a[i] u[i] b[k - i] v[k - i] / total[k]``. With
    binomial coefficients as the weights, this is the product of two Bernstein series.

    Parameters
    ----------
    a, b : DoubleDouble, shapes (n, components) and (m, components)
        The sequences to convolve.
    u, v, total : ndarray, shapes (3, n), (3, m) and (3, n + m - 1)
        The weights. Each column (hi, lo, e) stands for (hi + lo) * 2**e, so a weight
        may be far outside the range of a double.
    reach : int
        Terms whose index i is further than this from the peak of the weights, at
        k n / (n + m - 1), are negligible and may be skipped.

    Returns
    -------
    DoubleDouble, shape (n + m - 1, components)
    """
    return _run_product(_compensated_convolve, a, b, u, v, total, reach)
