"""Kernels for products of series: three-term recurrences and convolutions.

For `Fraction` coefficients, each wrapper first tries the faster integer methods of
`rational`.
"""

from typing import TypeVar

import numpy as np

from .._numbers.arrays import any_nonzero
from .._numbers.double_double import DoubleDouble, leading_part
from .._numbers.fields import Array, expand_sympy
from . import rational
from .dispatch import kernel

#: The backward and the forward loops accept ordinary arrays or double-double arrays.
Rows = TypeVar("Rows", Array, DoubleDouble)


def _empty_rows(like: Rows, size: int) -> Rows:
    """Return an uninitialised (size, like.shape[1]) array of the type of `like`."""
    rows = np.empty((size, like.shape[1]), like.dtype)
    return DoubleDouble(rows, rows.copy()) if isinstance(like, DoubleDouble) else rows


def _table_columns(table: Rows) -> list[Rows]:
    """Return [alpha, beta, gamma], the columns of a recurrence table, as (n, 1) arrays.

    Each is a contiguous copy, on which NumPy's loops are faster.
    """
    columns = [table[:, k, None] for k in range(3)]
    return [c * 1 if isinstance(c, DoubleDouble) else c.copy() for c in columns]


def _expanded(rows: Rows) -> Rows:
    return rows if isinstance(rows, DoubleDouble) else expand_sympy(rows)


@kernel(0, 2)
def _backward_product(
    xi: Rows, source: Rows, psi: Rows, target: Rows, out: Rows
) -> None:
    # Clenshaw's recurrence, in which each b_i is a vector of coefficients:
    #     b_i = xi_i psi + (X - beta_i) b_{i+1} / alpha_i - ratio b_{i+2},
    # with ratio = gamma_{i+1} / alpha_{i+1}. These alpha, beta and gamma are from
    # `source` (in `row`), and those that form X are from `target`. The result is b_0.
    n, width = len(xi) - 1, len(psi)
    alpha, beta, gamma = _table_columns(target[: len(out) - 1])
    rows = source[:n] if isinstance(source, DoubleDouble) else source[:n].tolist()
    has_beta = any(any_nonzero(leading_part(b)) for b in (beta, source[:n, 1]))
    b1 = _empty_rows(out, width)
    b1[:] = psi * xi[n]
    b2, ratio = b1, None
    zero = source[0, 0] * 0 if n else 0
    for i in range(n - 1, -1, -1):
        end, row = len(b1), rows[i]
        new = _empty_rows(out, end + 1)
        new[0] = zero
        new[1:] = alpha[:end] * b1
        new[:-2] += gamma[1:end] * b1[1:]
        if has_beta:
            new[:end] += (beta[:end] - row[1]) * b1
        new /= row[0]
        if ratio:
            new[:-2] -= b2 * ratio
        new[:width] += psi * xi[i]
        b1, b2, ratio = _expanded(new), b1, row[2] / row[0]
    out[:] = b1


def backward_product(xi: Array, source: Array, psi: Array, target: Array) -> Array:
    """Return the coefficients of the product of two series, by Clenshaw's recurrence.

    `source` and `target` are tables whose row j is (alpha_j, beta_j, gamma_j). Each
    defines a basis phi by

        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.

    The coefficients `xi` are in the source basis. `psi` and the result are in the
    target basis. All three have one column for each component, and the result has
    len(xi) + len(psi) - 1 rows. With equal tables this is an ordinary product, and with
    ``psi = [[1]]`` it converts `xi` to the target basis.

    The result is sum_i xi_i phi_i(X) psi, where phi is the source basis and the
    tridiagonal matrix X multiplies a series in the target basis by t. This is
    Clenshaw's algorithm (Math. Tables Aids Comput. 9, 1955) applied to vectors.
    """
    if xi.dtype.hasobject:
        exact = rational.backward_product(xi, source, psi, target)
        if exact is not None:
            return exact
    return _backward_product.run(len(xi) + len(psi) - 1, xi, source, psi, target)


@kernel(0, 1)
def _forward_product(xi: Rows, psi: Rows, table: Rows, out: Rows) -> None:
    width = len(psi)
    alpha, beta, _ = _table_columns(table[: len(out) - 1])
    out[:width] = psi * xi[0]
    # `row` holds phi_i * psi from degree i on. Its lower coefficients are zero.
    row = psi
    for i in range(len(xi) - 1):
        new = alpha[i : i + width] * row
        new[:-1] += (beta[i + 1 : i + width] - beta[i]) * row[1:]
        row = _expanded(new / alpha[i])
        terms = row * xi[i + 1]
        out[i + 1 : i + width] += terms[:-1]
        out[i + width] = terms[-1]


def forward_product(xi: Array, psi: Array, table: Array) -> Array:
    """Return the coefficients of the product of two series, by the forward recurrence.

    Row j of `table` is (alpha_j, beta_j, 0), which defines a basis such as Newton's by
    phi_{j+1} = (t - beta_j) phi_j / alpha_j. The coefficients `xi`, `psi` and the
    result are in that basis, with one column for each component. The result has
    len(xi) + len(psi) - 1 rows. It is sum_i xi_i (phi_i psi), where each product phi_i
    psi follows from the previous one by the recurrence.
    """
    if xi.dtype.hasobject:
        exact = rational.backward_product(xi, table, psi, table)
        if exact is not None:
            return exact
    return _forward_product.run(len(xi) + len(psi) - 1, xi, psi, table)


@kernel(0, 1, zero_padded=True)
def _convolve(a: Array, b: Array, start: int, out: Array) -> None:
    if len(a) > len(b):
        a, b = b, a
    if out.shape[1] > 1:
        # np.convolve takes only vectors, so a batch is summed one shift at a time.
        full = np.empty_like(out, shape=(len(a) + len(b) - 1, out.shape[1]))
        full[: len(b)] = a[0] * b
        for i in range(1, len(a)):
            full[i : i + len(b) - 1] += a[i] * b[:-1]
            full[i + len(b) - 1] = a[i] * b[-1]
        out[:] = full[start : start + len(out)]
    elif len(out) == len(a) + len(b) - 1:
        out[:, 0] = np.convolve(a[:, 0], b[:, 0])
    else:
        # Only some rows are wanted, so use just the part of `b` that they depend on.
        zeros = np.zeros(len(a) - 1, b.dtype)
        window = np.concatenate([zeros, b[:, 0], zeros])[start:]
        out[:, 0] = np.convolve(window[: len(out) + len(zeros)], a[:, 0], "valid")


def convolve(a: Array, b: Array, start: int = 0, size: int = 0) -> Array:
    """Return the convolution of `a` and `b` along their first axis, without an FFT.

    Row k of the full convolution is ``sum_i a[i] * b[k - i]``. The arguments have shape
    (length, components). By default all len(a) + len(b) - 1 rows are returned. If
    `size` is not 0, only rows `start` to ``start + size - 1`` are returned.
    """
    if a.dtype.hasobject and (exact := rational.convolve(a, b)) is not None:
        return exact[start : start + (size or len(exact))]
    return _convolve.run(size or len(a) + len(b) - 1, a, b, start)


@kernel(0, 2, quiet=True)
def _weighted_convolve(
    a: Array, u: Array, b: Array, v: Array, total: Array, out: Array
) -> None:
    _convolve.loop(a * u[:, None], b * v[:, None], 0, out)
    out /= total[:, None]


def weighted_convolve(a: Array, u: Array, b: Array, v: Array, total: Array) -> Array:
    """Return the weighted convolution of `a` and `b` along their first axis.

    Row k of the result is ``sum_i a[i] u[i] b[k - i] v[k - i] / total[k]``. With
    binomial coefficients as the weights, this is the product of two Bernstein series.

    `a` and `b` have shapes (n, components) and (m, components). The weights `u`, `v`
    and `total` are vectors of lengths n, m and n + m - 1, and the result has shape
    (n + m - 1, components). Overflow is not reported.
    """
    if a.dtype.hasobject:
        exact = rational.convolve(a, b, (u, v, total))
        if exact is not None:
            return exact
    return _weighted_convolve.run(len(total), a, u, b, v, total)


# The bare NumPy loops, for other kernels that run them on `DoubleDouble` operands or
# supply their own output array.
backward_product_loop = _backward_product.loop
forward_product_loop = _forward_product.loop
