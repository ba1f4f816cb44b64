"""Multiplication of multivariate polynomials, without leaving their bases.

This applies section 3 of the paper (Karami et al., arXiv:2108.01558) along every axis.
In one variable, let H[i, k] be the vector of coefficients of phi_i times phi_k, so that
H[:, k] is the paper's matrix H_{n,k}. The three-dimensional array H is called the
product table here. In two variables, the product of polynomials with coefficients xi
and psi has the coefficients

    c[a, b] = sum over i, j, k and l of xi[i, j] psi[k, l] Hx[i, k, a] Hy[j, l, b].

The matrix of this map is a Kronecker product, as in section 6 of the paper. It is never
formed. Summing over one variable at a time takes O(n**4) operations for two variables
of degree n.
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

# A product table is cached if it has at most this many elements (16 MiB of doubles).
# That allows two factors of about degree 100.
_MAX_CACHED_TABLE_SIZE = 2**21

# At most this many partial sums (4 MiB of doubles) are computed at a time, unless a
# single row of coefficients needs more.
_MAX_PARTIAL_SUMS = 2**19


class _AxisProduct(NamedTuple):
    """The bases and degrees that define the multiplication in one variable.

    The left factor has degree n and the right factor degree m. The "product table" is
    the array H of shape (n + 1, m + 1, n + m + 1), where H[i, k] holds the coefficients
    of function i of the left basis times function k of the right basis. They are in the
    basis of the product, `result_basis`.
    """

    #: The basis and the degree of the left factor
    left_basis: Basis
    n: int
    #: The basis and the degree of the right factor
    right_basis: Basis
    m: int
    #: The basis in which the factors are multiplied, from `Basis.common_basis`
    common_basis: Basis

    @property
    def table_size(self) -> int:
        """The number of coefficients in all products of a left and a right function.

        The factors' bases have n + 1 and m + 1 functions, and each product has
        n + m + 1 coefficients.
        """
        return (self.n + 1) * (self.m + 1) * (self.n + self.m + 1)

    @property
    def result_basis(self) -> Basis:
        return self.common_basis.for_degree(self.n + self.m)

    def multiply_columns(self, xi: Array, psi: Array) -> Array:
        """Multiply the univariate polynomials in matching columns of `xi` and `psi`.

        The columns of `xi` are coefficients of degree n in ``self.left_basis``, and
        those of `psi` of degree m in ``self.right_basis``. The result holds
        coefficients in ``self.result_basis``. It always has n + m + 1 rows, even if the
        leading coefficients are zero.
        """
        eps = field_of(xi).eps
        p, q = Series(self.left_basis, xi, eps), Series(self.right_basis, psi, eps)
        p, q = p.trimmed(), q.trimmed()
        product = arithmetic.product(self.common_basis, p, q, "direct")
        return self.result_basis.represent_at_degree(product, self.n + self.m).coef

    def table_rows(self, start: int, stop: int, field: Field) -> Array:
        """Return the rows `start` to ``stop - 1`` of the table of basis products.

        Item [i, k] of the table holds the coefficients of function i of the left basis
        times function k of the right basis, in the number type `field`. The result has
        shape (stop - start, m + 1, n + m + 1), where n and m are the two degrees.
        """
        if self.table_size <= _MAX_CACHED_TABLE_SIZE:
            return _cached_table(self, field)[start:stop]
        return np.array([_table_row(self, i, field) for i in range(start, stop)])


def _table_row(axis: _AxisProduct, i: int, field: Field) -> Array:
    """Return the products of left basis function `i` with every right basis function.

    `axis` gives the two bases and their degrees n and m. The result has shape (m + 1, n
    + m + 1) and the number type `field`. Row k holds the coefficients of the product
    with right basis function k.
    """
    phi_i, identity = field.unit(axis.n + 1, i)[:, None], field.eye(axis.m + 1)
    # The zeros of the table come out exactly only if the univariate algorithm runs its
    # recurrence over the factor of lower degree. It makes that choice once for a whole
    # batch, so k < i and k >= i are separate batches.
    batches = [phi_k for phi_k in (identity[:, :i], identity[:, i:]) if phi_k.size]
    products = [
        axis.multiply_columns(phi_i.repeat(phi_k.shape[1], 1), phi_k)
        for phi_k in batches
    ]
    return np.hstack(products).T


@cached
def _cached_table(axis: _AxisProduct, field: Field) -> Array:
    """Return the coefficients of all products of a left and a right basis function.

    `axis` gives the two bases and their degrees n and m. The result has shape (n + 1, m
    + 1, n + m + 1) and the number type `field`. Item [i, k] holds the coefficients of
    left function i times right function k.
    """
    return np.array([_table_row(axis, i, field) for i in range(axis.n + 1)], order="C")


def multiply(p: Tensor, q: Tensor) -> Tensor:
    """Return the product of the multivariate `p` and `q`, component by component.

    The factors have the same numbers of variables and components. In each variable, the
    result has the basis that a univariate product would have, and the sum of the
    degrees. Trailing zeros are dropped in degree-graded bases. Rounding errors are not
    measured, so no `AccuracyWarning` is issued for lost digits.
    """
    p, q = p.trimmed(), q.trimmed()
    axes = []
    for left, n, right, m in zip(p.bases, p.degrees, q.bases, q.degrees, strict=True):
        # `common_basis` needs only the bases and degrees, so these have no components.
        left_series = Series(left, np.empty((n + 1, 0)), 0)
        right_series = Series(right, np.empty((m + 1, 0)), 0)
        common_basis = left.common_basis(left_series, right_series)
        axes.append(_AxisProduct(left, n, right, m, common_basis))
    components, degrees = p.coef.shape[-1], [axis.n + axis.m for axis in axes]
    check_degrees(degrees, components, max(p.coef.itemsize, q.coef.itemsize))

    # The last variable can do without its table, so the largest table goes last.
    order = sorted(range(len(axes)), key=lambda k: axes[k].table_size)
    ordered_axes = [axes[k] for k in order]
    # Put the components first, and make each of them a list of one polynomial.
    xi, psi = (c.transpose(-1, *order)[:, None] for c in (p.coef, q.coef))
    pairs_of_terms = math.prod(xi.shape[1:]) * math.prod(psi.shape[1:])
    step = max(_MAX_PARTIAL_SUMS // pairs_of_terms, 1)
    blocks = [
        _pairwise_products(xi[k : k + step], psi[k : k + step], ordered_axes)[:, 0, 0]
        for k in range(0, max(components, 1), step)
    ]
    # Restore the order of the variables, and put the components last again.
    coef = np.concatenate(blocks).transpose(*np.argsort(order) + 1, 0)
    bases = tuple(axis.result_basis for axis in axes)
    return Tensor(bases, expand_sympy(coef), p.eps).trimmed()


def _pairwise_products(xi: Array, psi: Array, axes: Sequence[_AxisProduct]) -> Array:
    """Multiply every polynomial of one list by every polynomial of another.

    `axes` gives the bases and degrees of the factors in each variable. For component e,
    ``xi[e, s]`` and ``psi[e, t]`` are arrays of coefficients, with one axis per
    variable. Return an array whose item ``[e, s, t]`` holds the coefficients of their
    product.

    The method is recursive. Each slice along the first variable is a polynomial in the
    other variables. All pairs of slices are multiplied, and the results are summed,
    weighted by the products of the first variable's basis functions.
    """
    axis, *inner_axes = axes
    if not inner_axes:
        return _pairwise_univariate_products(xi, psi, axis)
    components, left_count, left_length = xi.shape[:3]
    right_count, right_length = psi.shape[1:3]
    result_length, *inner_lengths = [each.n + each.m + 1 for each in axes]
    right_slices = psi.reshape(components, right_count * right_length, *psi.shape[3:])

    # Each index i of the left factor needs this many partial sums or elements of H.
    inner_size = components * left_count * right_count * math.prod(inner_lengths)
    size_per_row = right_length * max(inner_size, result_length)
    step, total = max(_MAX_PARTIAL_SUMS // size_per_row, 1), None
    for start in range(0, left_length, step):
        block = xi[:, :, start : start + step]
        rows = block.shape[2]
        left_slices = block.reshape(components, left_count * rows, *xi.shape[3:])
        inner = _pairwise_products(left_slices, right_slices, inner_axes).reshape(
            components, left_count, rows, right_count, right_length, *inner_lengths
        )
        # Sum H[i, k, a] * inner[e, s, i, t, k, ...] over i and k. Index a comes first.
        table = axis.table_rows(start, start + rows, field_of(xi))
        term = np.tensordot(table, inner, ((0, 1), (2, 4)))
        total = term if total is None else total + term
    assert total is not None
    return np.moveaxis(total, 0, 3)


def _pairwise_univariate_products(xi: Array, psi: Array, axis: _AxisProduct) -> Array:
    """Multiply every univariate polynomial of one list by every one of another.

    `axis` gives the bases of the factors and their degrees n and m. The coefficients
    `xi` have shape (components, S, n + 1), and `psi` have shape (components, T, m + 1).
    The result has shape (components, S, T, n + m + 1), and its item ``[e, s, t]`` is
    the product of ``xi[e, s]`` and ``psi[e, t]``.
    """
    components, left_count, right_count = *xi.shape[:2], psi.shape[1]
    length = axis.n + axis.m + 1
    if axis.table_size <= _MAX_CACHED_TABLE_SIZE:
        # Form the multiplication matrix of each left factor, and apply it to the right.
        table = _cached_table(axis, field_of(xi)).reshape(axis.n + 1, -1)
        matrices = xi.reshape(components * left_count, axis.n + 1) @ table
        matrices = matrices.reshape(components, left_count, axis.m + 1, length)
        return psi[:, None] @ matrices
    # The table is too large, so pass all the pairs to the univariate algorithm.
    left = xi[:, :, None].repeat(right_count, 2).reshape(-1, axis.n + 1)
    right = psi[:, None].repeat(left_count, 1).reshape(-1, axis.m + 1)
    products = axis.multiply_columns(left.T, right.T).T
    return products.reshape(components, left_count, right_count, length)
