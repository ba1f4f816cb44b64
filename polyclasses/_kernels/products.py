"""Products of series. The float64 case is spelled out where it takes microseconds."""

from typing import Any

import numpy as np

from .._numbers.arrays import along, any_nonzero
from .._numbers.double_double import Pair, leading_part
from .._numbers.fields import FLOAT64, Array, tidy
from . import dispatch
from .dispatch import kernel, signal_overflow

# The entries that the compiled loop takes together (its FEW_LANES), and the longest
# product for which they stay in the first-level cache.
_LANES, _SHORT = 16, 128


def _blank(like: Any, size: int) -> Any:
    """Rows to be written, of the type and the entries of others."""
    rows = np.empty((size, *like.shape[1:]), like.dtype)
    return Pair(rows, rows.copy()) if isinstance(like, Pair) else rows


def _tidy(rows: Any) -> Any:
    return tidy(rows) if rows.dtype == object else rows


def _columns(table: Any, like: Any) -> list[Any]:
    return [along(table[:, k] * 1, like) for k in range(3)]


@kernel({0: 1, 2: 1}, linear=(0, 2))
def _backward_product(xi: Any, source: Any, psi: Any, target: Any, out: Any) -> None:
    """sum_i xi_i phi_i(X) psi by Clenshaw's recurrence on vectors (Clenshaw 1955).

    The phi_i are those of `source`, and X is that of `target`. With one table
    this is a product, and with ``psi = [1]`` a change of basis.
    """
    n, width = len(xi) - 1, len(psi)
    alpha, beta, gamma = _columns(target[: len(out) - 1], out)
    rows = source[:n] if isinstance(source, Pair) else source[:n].tolist()
    has_diagonal = any(any_nonzero(leading_part(b)) for b in (beta, source[:n, 1]))
    last = _blank(out, width)
    last[:] = psi * xi[n]
    ratio: Any = 0
    older, zero = last, source[0, 0] * 0 if n else 0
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
        last, older, ratio = _tidy(new), last, row[2] / row[0]
    out[:] = last


def backward_product(xi: Array, source: Array, psi: Array, target: Array) -> Array:
    size, compiled, out = len(xi) + len(psi) - 1, dispatch.compiled, None
    if compiled and xi.ndim == 1:
        out = compiled.backward_product(xi, source, psi, target, size)
    elif compiled and source is target and xi.shape[1] >= _LANES and size <= _SHORT:
        count = xi.shape[1]
        out = compiled.backward_products(xi, psi, source, count, (size, count))
    return _backward_product(size, xi, source, psi, target) if out is None else out


@kernel({0: 1, 1: 1}, linear=(0, 1))
def _forward_product(xi: Any, psi: Any, table: Any, out: Any) -> None:
    """The same product row by row, for a table whose gamma is zero.

    Row i is zero before column i, so `row` holds only the rest.
    """
    width = len(psi)
    alpha, beta, _ = _columns(table[: len(out) - 1], out)
    out[:width] = psi * xi[0]
    row = psi
    for i in range(len(xi) - 1):
        new = alpha[i : i + width] * row
        new[:-1] += (beta[i + 1 : i + width] - beta[i]) * row[1:]
        row = _tidy(new / alpha[i])
        terms = row * xi[i + 1]
        out[i + 1 : i + width] += terms[:-1]
        out[i + width] = terms[-1]


def forward_product(xi: Array, psi: Array, table: Array) -> Array:
    size, compiled, out = len(xi) + len(psi) - 1, dispatch.compiled, None
    if compiled and xi.ndim == 1:
        out = compiled.forward_product(xi, psi, table, size)
    return _forward_product(size, xi, psi, table) if out is None else out


@kernel({0: 1, 1: 1}, linear=(0, 1))
def _convolve(a: Array, b: Array, start: int, out: Array) -> None:
    """The entries of the full convolution from `start` on."""
    if len(a) > len(b):
        a, b = b, a
    if out.ndim > 1:
        full = np.concatenate([a[0] * b, np.empty_like(out, shape=a[1:].shape)])
        for i in range(1, len(a)):
            full[i : i + len(b) - 1] += a[i] * b[:-1]
            full[i + len(b) - 1] = a[i] * b[-1]
        out[:] = full[start : start + len(out)]
    elif len(out) == len(a) + len(b) - 1:
        out[:] = np.convolve(a, b)
    else:
        zeros = np.zeros(len(a) - 1, b.dtype)
        window = np.concatenate([zeros, b, zeros])[start:][: len(out) + len(zeros)]
        out[:] = np.convolve(window, a, "valid")


def convolve(a: Array, b: Array, start: int = 0, size: int | None = None) -> Array:
    if size is None:
        size = len(a) + len(b) - 1
    if dispatch.compiled and a.ndim == 1:
        out = dispatch.compiled.convolve(a, b, start, size)
        if out is not None:
            return out
    out = _convolve.empty(size, a, b, start)
    # The twin's padding spreads a NaN or an infinity to entries that do not use it.
    if not (
        _convolve.fill(out, a, b, start) or _convolve.fill_in_numpy(out, a, b, start)
    ):
        signal_overflow(a, b)
    return tidy(out)


def weighted_convolve(
    a: Array, u: Array, b: Array, v: Array, total: Array
) -> Array | None:
    """sum_i u_i v_{k-i} a_i b_{k-i} / total_k, or None if floats leave the range."""
    if dispatch.compiled and a.dtype is b.dtype is FLOAT64:
        count, shape = a.size // len(a), (len(total), *a.shape[1:])
        return dispatch.compiled.weighted_convolve(a, u, b, v, total, count, shape)
    with np.errstate(all="ignore"):
        out = convolve(a * along(u, a), b * along(v, b)) / along(total, a)
    return out if out.dtype == object or np.isfinite(out).all() else None


#: The loops themselves, for those that run them on other types or into their own rows
backward_sum, forward_sum = _backward_product.loop, _forward_product.loop
