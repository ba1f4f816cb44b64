"""The sums behind products of series."""

from typing import TypeVar

import numpy as np

from .._numbers.arrays import any_nonzero
from .._numbers.double_double import DoubleDouble, leading_part
from .._numbers.fields import Array, expand_sympy
from . import rational
from .dispatch import kernel

#: The two recurrences run on double-doubles too.
Rows = TypeVar("Rows", Array, DoubleDouble)


def _blank(like: Rows, size: int) -> Rows:
    """Rows to be written, of the type and the entries of others."""
    rows = np.empty((size, like.shape[1]), like.dtype)
    return DoubleDouble(rows, rows.copy()) if isinstance(like, DoubleDouble) else rows


def _columns(table: Rows) -> list[Rows]:
    """Each by itself in memory, where NumPy's loops are faster."""
    columns = [table[:, k, None] for k in range(3)]
    return [c * 1 if isinstance(c, DoubleDouble) else c.copy() for c in columns]


def _expanded(rows: Rows) -> Rows:
    return rows if isinstance(rows, DoubleDouble) else expand_sympy(rows)


@kernel(0, 2)
def _backward_product(
    xi: Rows, source: Rows, psi: Rows, target: Rows, out: Rows
) -> None:
    n, width = len(xi) - 1, len(psi)
    alpha, beta, gamma = _columns(target[: len(out) - 1])
    rows = source[:n] if isinstance(source, DoubleDouble) else source[:n].tolist()
    has_diagonal = any(any_nonzero(leading_part(b)) for b in (beta, source[:n, 1]))
    last = _blank(out, width)
    last[:] = psi * xi[n]
    older, ratio, zero = last, None, source[0, 0] * 0 if n else 0
    for i in range(n - 1, -1, -1):
        end, row = len(last), rows[i]
        new = _blank(out, end + 1)
        new[0] = zero
        new[1:] = alpha[:end] * last
        new[:-2] += gamma[1:end] * last[1:]
        if has_diagonal:
            new[:end] += (beta[:end] - row[1]) * last
        new /= row[0]
        if ratio:
            new[:-2] -= older * ratio
        new[:width] += psi * xi[i]
        last, older, ratio = _expanded(new), last, row[2] / row[0]
    out[:] = last


def backward_product(xi: Array, source: Array, psi: Array, target: Array) -> Array:
    """sum_i xi_i phi_i(X) psi by Clenshaw's recurrence on vectors (Clenshaw 1955).

    The phi_i are those of the table `source`, and X is that of `target`. With one table
    this is a product, and with ``psi = [1]`` a change of basis.
    """
    if xi.dtype.hasobject:
        exact = rational.backward_product(xi, source, psi, target)
        if exact is not None:
            return exact
    return _backward_product.run(len(xi) + len(psi) - 1, xi, source, psi, target)


@kernel(0, 1)
def _forward_product(xi: Rows, psi: Rows, table: Rows, out: Rows) -> None:
    width = len(psi)
    alpha, beta, _ = _columns(table[: len(out) - 1])
    out[:width] = psi * xi[0]
    # Row i is zero before column i, so this holds only the rest.
    row = psi
    for i in range(len(xi) - 1):
        new = alpha[i : i + width] * row
        new[:-1] += (beta[i + 1 : i + width] - beta[i]) * row[1:]
        row = _expanded(new / alpha[i])
        terms = row * xi[i + 1]
        out[i + 1 : i + width] += terms[:-1]
        out[i + width] = terms[-1]


def forward_product(xi: Array, psi: Array, table: Array) -> Array:
    """The same product row by row, for a table whose gamma is zero."""
    if xi.dtype.hasobject:
        exact = rational.backward_product(xi, table, psi, table)
        if exact is not None:
            return exact
    return _forward_product.run(len(xi) + len(psi) - 1, xi, psi, table)


@kernel(0, 1, pads=True)
def _convolve(a: Array, b: Array, start: int, out: Array) -> None:
    if len(a) > len(b):
        a, b = b, a
    if out.shape[1] > 1:
        full = np.empty_like(out, shape=(len(a) + len(b) - 1, out.shape[1]))
        full[: len(b)] = a[0] * b
        for i in range(1, len(a)):
            full[i : i + len(b) - 1] += a[i] * b[:-1]
            full[i + len(b) - 1] = a[i] * b[-1]
        out[:] = full[start : start + len(out)]
    elif len(out) == len(a) + len(b) - 1:
        out[:, 0] = np.convolve(a[:, 0], b[:, 0])
    else:
        zeros = np.zeros(len(a) - 1, b.dtype)
        window = np.concatenate([zeros, b[:, 0], zeros])[start:]
        out[:, 0] = np.convolve(window[: len(out) + len(zeros)], a[:, 0], "valid")


def convolve(a: Array, b: Array, start: int = 0, size: int = 0) -> Array:
    """The full convolution, or `size` of its rows from `start` on."""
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
    """sum_i u_i v_{k-i} a_i b_{k-i} / total_k. Overflow is not reported."""
    if a.dtype.hasobject:
        exact = rational.convolve(a, b, (u, v, total))
        if exact is not None:
            return exact
    return _weighted_convolve.run(len(total), a, u, b, v, total)


#: The loops themselves, for those that run them on other types or into their own rows
backward_sum, forward_sum = _backward_product.loop, _forward_product.loop
