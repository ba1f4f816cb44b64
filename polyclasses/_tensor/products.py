"""The paper's section 3, on every axis.

With H[i, k] the coefficients of phi_i phi_k, so that H[:, k] is the paper's matrix
H_{n,k}, the product of xi and psi in two variables has the coefficients

    c[a, b] = sum over i, j, k and l of xi[i, j] psi[k, l] Hx[i, k, a] Hy[j, l, b].

That is the Kronecker product of the matrices, as in the paper's section 6. It is summed
one axis at a time and never formed, in O(n**4) for two variables.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._algorithms import arithmetic
from .._bases.basis import Basis
from .._bases.series import Series
from .._cache import cached
from .._numbers.fields import Array, Field, expand_sympy, field_of
from .tensor import Tensor, check_degrees

# H is kept whole up to this many entries (16 MiB), which is about degree 100.
_WHOLE = 2**21

# Partial sums are made this many at a time (4 MiB), if one row has no more.
_BLOCK = 2**19


class _Factors(NamedTuple):
    """The bases and the degrees of the two factors in one variable."""

    first: Basis
    n: int
    second: Basis
    m: int
    common_basis: Basis

    @property
    def size(self) -> int:
        """That of H."""
        return (self.n + 1) * (self.m + 1) * (self.n + self.m + 1)

    @property
    def result(self) -> Basis:
        return self.common_basis.for_degree(self.n + self.m)

    def product(self, xi: Array, psi: Array) -> Array:
        """Of each column of one with the same of the other, at the full degree."""
        eps = field_of(xi).eps
        p, q = Series(self.first, xi, eps), Series(self.second, psi, eps)
        product = arithmetic.product(
            self.common_basis, p.trimmed(), q.trimmed(), "direct"
        )
        return self.result.represent_at_degree(product, self.n + self.m).coef

    def rows(self, start: int, stop: int, field: Field) -> Array:
        """H[start:stop]."""
        if self.size <= _WHOLE:
            return _whole(self, field)[start:stop]
        return np.array([_row(self, i, field) for i in range(start, stop)])


def _row(factors: _Factors, i: int, field: Field) -> Array:
    """A sum runs over the lower degree, and only then are the zeros of H exact."""
    own, others = field.unit(factors.n + 1, i)[:, None], field.eye(factors.m + 1)
    parts = [part for part in (others[:, :i], others[:, i:]) if part.size]
    products = [factors.product(own.repeat(part.shape[1], 1), part) for part in parts]
    return np.hstack(products).T


@cached
def _whole(factors: _Factors, field: Field) -> Array:
    return np.array([_row(factors, i, field) for i in range(factors.n + 1)], order="C")


def multiply(p: Tensor, q: Tensor) -> Tensor:
    """Unchecked, for operands with the same entries."""
    p, q = p.trimmed(), q.trimmed()
    axes = []
    for first, n, second, m in zip(p.bases, p.degrees, q.bases, q.degrees, strict=True):
        left = Series(first, np.empty((n + 1, 0)), 0)
        right = Series(second, np.empty((m + 1, 0)), 0)
        axes.append(_Factors(first, n, second, m, first.common_basis(left, right)))
    count, degrees = p.coef.shape[-1], [axis.n + axis.m for axis in axes]
    check_degrees(degrees, count, max(p.coef.itemsize, q.coef.itemsize))
    # The last axis needs no H, so it is the one whose H is largest.
    order = sorted(range(len(axes)), key=lambda k: axes[k].size)
    xi, psi = (c.transpose(-1, *order)[:, None] for c in (p.coef, q.coef))
    step = max(_BLOCK // (math.prod(xi.shape[1:]) * math.prod(psi.shape[1:])), 1)
    parts = [
        _pairs(xi[k : k + step], psi[k : k + step], [axes[j] for j in order])[:, 0, 0]
        for k in range(0, max(count, 1), step)
    ]
    coef = np.concatenate(parts).transpose(*np.argsort(order) + 1, 0)
    return Tensor(
        tuple(axis.result for axis in axes), expand_sympy(coef), p.eps
    ).trimmed()


def _pairs(xi: Array, psi: Array, axes: Sequence[_Factors]) -> Array:
    """The product of xi[e, s] and psi[e, t] at [e, s, t]. Then come the variables."""
    axis, *rest = axes
    if not rest:
        return _pairs_in_one_variable(xi, psi, axis)
    (count, left, rows), (right, columns) = xi.shape[:3], psi.shape[1:3]
    sizes = [other.n + other.m + 1 for other in axes]
    psi = psi.reshape(count, right * columns, *psi.shape[3:])
    row = columns * max(count * left * right * math.prod(sizes[1:]), sizes[0])
    step, total = max(_BLOCK // row, 1), None
    for start in range(0, rows, step):
        some = xi[:, :, start : start + step]
        size = some.shape[2]
        inner = _pairs(some.reshape(count, left * size, *xi.shape[3:]), psi, rest)
        inner = inner.reshape(count, left, size, right, columns, *sizes[1:])
        h = axis.rows(start, start + size, field_of(xi))
        term = np.tensordot(h, inner, ((0, 1), (2, 4)))
        total = term if total is None else total + term
    assert total is not None
    return np.moveaxis(total, 0, 3)


def _pairs_in_one_variable(xi: Array, psi: Array, axis: _Factors) -> Array:
    (count, left, _), right, size = xi.shape, psi.shape[1], axis.n + axis.m + 1
    if axis.size <= _WHOLE:
        h = _whole(axis, field_of(xi)).reshape(axis.n + 1, -1)
        matrices = xi.reshape(count * left, axis.n + 1) @ h
        return psi[:, None] @ matrices.reshape(count, left, axis.m + 1, size)
    first = xi[:, :, None].repeat(right, 2).reshape(-1, axis.n + 1)
    second = psi[:, None].repeat(left, 1).reshape(-1, axis.m + 1)
    return axis.product(first.T, second.T).T.reshape(count, left, right, size)
