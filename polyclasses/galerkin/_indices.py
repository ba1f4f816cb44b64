"""Sets of multi-indices, which say what functions a polynomial chaos basis contains.

A multi-index alpha has one degree for each of the M variables, and stands for the
function Psi_alpha = psi_{alpha_1}(xi_1) ... psi_{alpha_M}(xi_M).
"""

import math
from collections.abc import Sequence, Set
from functools import cached_property
from typing import Any

import numpy as np

from .._cache import freeze
from .._limits import as_index, check_degree, check_matrix
from .._numbers.fields import Array, DType
from .._typing import SequenceLike
from ._univariate import concatenated_ranges


class IndexSet:
    """An ordered set of P distinct multi-indices in M variables, starting with zero.

    Attributes
    ----------
    columns : ndarray, shape (M, P)
        One multi-index in each column, in the smallest integer type that fits.
    highest : ndarray, shape (M,)
        The highest degree of each variable.
    base : int
        One more than the highest degree of any variable.
    codes : ndarray, shape (P, k)
        A compact form of `columns`, which is nearly all zeros if M is large. Row i has
        ``variable * base + degree`` for each non-zero degree of multi-index i, in the
        order of the variables, and is padded with zeros.
    """

    def __init__(self, columns: Array) -> None:
        self.columns = columns
        self.highest = columns.max(axis=1).astype(np.intp)
        self.base = int(self.highest.max()) + 1
        # List the non-zero degrees by multi-index, and number them within each.
        variable, index = np.nonzero(columns)
        order = np.argsort(index, kind="stable")
        variable, index = variable[order], index[order]
        slot = np.arange(len(index)) - np.searchsorted(index, index)
        self.codes = np.zeros((columns.shape[1], slot.max(initial=0) + 1), np.intp)
        self.codes[index, slot] = variable * self.base + columns[variable, index]
        freeze((self.columns, self.codes))

    def __len__(self) -> int:
        return self.columns.shape[1]

    def group_labels(self, ignored: Array) -> Array:
        """Label the multi-indices by their degrees in all but the `ignored` variables.

        The result has one integer for each multi-index, and the labels are numbered
        consecutively from 0. Two labels are equal exactly when the multi-indices agree
        in every variable not listed in `ignored`.
        """
        codes = np.where(np.isin(self.codes // self.base, ignored), 0, self.codes)
        labels = np.zeros(len(self), np.intp)
        code_count = len(self.columns) * self.base
        for column in np.sort(codes, axis=1).T:
            labels = np.unique(labels * code_count + column, return_inverse=True)[1]
        return labels

    @cached_property
    def evaluation_plan(self) -> tuple[int, list[tuple[Array, Array, Array]]]:
        """Return a plan that computes each basis function with one multiplication.

        Each multi-index stands for a product of univariate functions. A function with k
        non-constant factors is the product of its last factor and its parent, which is
        the function with the other k - 1.

        The result is ``(row_count, steps)``, for a work array of `row_count` rows. Its
        first ``len(self)`` rows are the set's functions, and any others are parents
        that are not in the set. ``steps[k - 1]`` has three arrays for the functions
        with k factors: their rows, their parents' rows, and their last factors, each
        encoded as ``variable * self.base + degree``.
        """
        factor_counts = np.count_nonzero(self.codes, axis=1)
        # For each multi-index, the row of the product of its first k factors.
        prefix_row = np.zeros(len(self), np.intp)
        row_count, steps = len(self), []
        code_count = len(self.columns) * self.base
        for k in range(1, factor_counts.max() + 1):
            # Find the distinct pairs of a parent and a k-th factor.
            active = np.flatnonzero(factor_counts >= k)
            keys = prefix_row[active] * code_count + self.codes[active, k - 1]
            keys, pair = np.unique(keys, return_inverse=True)
            # A pair that is a member of the set has its row. Others get new rows.
            rows = np.full(len(keys), -1)
            is_complete = factor_counts[active] == k
            rows[pair[is_complete]] = active[is_complete]
            missing = np.flatnonzero(rows < 0)
            rows[missing] = row_count + np.arange(len(missing))
            row_count += len(missing)
            prefix_row[active] = rows[pair]
            steps.append((rows, keys // code_count, keys % code_count))
        return row_count, steps


def _checked_dtype(count: int, variables: int, highest: int) -> DType:
    """Return the smallest integer type for degrees up to `highest`.

    First raise ValueError if that degree, or a set of `count` multi-indices in this
    many `variables`, would exceed `polyclasses.limits`.
    """
    check_degree(highest)
    check_matrix(count, variables, what="an index set")
    return np.min_scalar_type(highest)


def _total_degree_size(highest: Sequence[int], degree: int) -> int:
    """Count the multi-indices whose total degree is at most `degree`.

    The degree of variable m must also be at most ``highest[m]``.
    """
    caps = [cap for cap in highest if cap < degree]
    # ways[k] is the number of ways in which the capped variables have total degree k.
    ways = np.ones(1, object)
    for cap in caps:
        ways = np.convolve(ways, np.ones(cap + 1, object))[: degree + 1]
    free = len(highest) - len(caps)
    return sum(n * math.comb(free + degree - k, free) for k, n in enumerate(ways))


def total_degree_set(highest: Sequence[int], degree: int) -> IndexSet:
    """Return all multi-indices with total degree at most `degree`.

    The degree of variable m is also at most ``highest[m]``. The multi-indices are in
    ascending order of total degree, and within that in descending lexicographic order:
    (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2).
    """
    variables, count = len(highest), _total_degree_size(highest, degree)
    dtype = _checked_dtype(count, variables, max(highest))
    # Grow a tree with one level for each variable. `unused` has the total degree that
    # each node leaves for the later variables.
    unused, levels = np.array([degree]), []
    for cap in highest:
        least_left = np.maximum(unused - cap, 0)
        parent, left = concatenated_ranges(least_left, unused - least_left + 1)
        levels.append((parent, (unused[parent] - left).astype(dtype)))
        unused = left
    # Sort the leaves by total degree, and read their degrees on the way to the root.
    node = np.argsort(-unused, kind="stable")
    columns = np.empty((variables, count), dtype)
    for column, (parent, degrees) in zip(columns[::-1], levels[::-1], strict=True):
        column[:], node = degrees[node], parent[node]
    return IndexSet(columns)


def tensor_product_set(variables: int, degree: Any) -> IndexSet:
    """Return all multi-indices in which variable m has degree at most ``degree[m]``.

    `variables` is the number of variables. The first one's degree varies fastest.
    """
    sizes = [as_index(value, "a degree") + 1 for value in degree]
    if len(sizes) != variables:
        raise ValueError(
            f"degree must have one entry for each of {variables} variables, "
            f"not {len(sizes)}"
        )
    count = math.prod(sizes)
    dtype = _checked_dtype(count, variables, max(sizes) - 1)
    columns = np.empty((variables, count), dtype)
    rest = np.arange(count)
    for column, size in zip(columns, sizes, strict=True):
        rest, column[:] = np.divmod(rest, size)
    return IndexSet(columns)


def as_multi_indices(values: object, variables: int, ndim: int) -> Array:
    """Return a user's multi-indices as an array of non-negative integers.

    The result has shape (variables,) if `ndim` is 1, and (count, variables) if `ndim`
    is 2. Raise TypeError for non-integers, and ValueError for any other shape or for a
    degree that is negative or above ``limits.max_degree``.
    """
    wrong_length = (
        f"a multi-index must have length {variables}, with one degree for each variable"
    )
    try:
        array = np.array(values, ndmin=int(ndim == 1))
    except ValueError:
        raise ValueError(wrong_length) from None
    if array.ndim != ndim or array.shape[-1] != variables:
        raise ValueError(f"{wrong_length}: got shape {array.shape}")
    if array.dtype.kind not in "iu":
        raise TypeError(f"a multi-index must hold integers, not {array.dtype}")
    if (array < 0).any():
        raise ValueError("a multi-index must not have a negative degree")
    check_degree(int(array.max(initial=0)))
    return array.astype(np.intp)


def explicit_set(variables: int, indices: SequenceLike) -> IndexSet:
    """Return the `IndexSet` of the multi-indices that a user listed.

    `indices` has one multi-index of length `variables` in each row. Raise ValueError
    unless they are distinct and include the zero multi-index, which is moved to the
    front. The others keep their order, or are sorted if `indices` is a Python set.
    """
    rows = sorted(indices) if isinstance(indices, Set) else indices
    array = as_multi_indices(rows, variables, 2)
    is_constant = ~array.any(axis=1)
    if not is_constant.any():
        raise ValueError("indices must include the constant, whose degrees are all 0")
    dtype = _checked_dtype(len(array), variables, int(array.max()))
    order = np.argsort(~is_constant, kind="stable")
    result = IndexSet(array[order].T.astype(dtype, order="C"))
    distinct_count = result.group_labels(ignored=np.zeros(0)).max() + 1
    if distinct_count < len(result):
        raise ValueError("indices must be distinct, but a multi-index is repeated")
    return result


def product_indices(indices: IndexSet) -> Array:
    """Return the multi-indices that can occur in a product of two basis functions.

    `indices` has the multi-indices of the basis. The result has one multi-index in each
    row, starting with zero. Its rows are all the distinct sums a + b, where a and b are
    each at most some member of `indices` in every variable.
    """
    variables = len(indices.columns)
    degree = int(indices.columns.sum(axis=0).max())
    if len(indices) == math.comb(variables + degree, degree):
        # For a full total-degree set, the answer is known without trying P**2 pairs.
        return total_degree_set([2 * degree] * variables, 2 * degree).columns.T
    # Form the downward closure, by lowering the degree of one variable at a time.
    closure = indices.columns.T.astype(np.min_scalar_type(2 * indices.base))
    for variable in range(variables):
        source_row, degrees = concatenated_ranges(
            np.zeros(len(closure), int), closure[:, variable] + np.intp(1)
        )
        closure = closure[source_row]
        closure[:, variable] = degrees
        closure = _unique_rows(closure)
    pair_count = math.comb(len(closure) + 1, 2)
    check_matrix(pair_count, variables, what="a list of index pairs")
    first, second = np.triu_indices(len(closure))
    return _unique_rows(closure[first] + closure[second])


def _unique_rows(rows: Array) -> Array:
    """Return the distinct rows, sorted with the last column as the primary key.

    This is several times faster than ``np.unique(rows, axis=0)``.
    """
    rows = rows[np.lexsort(rows.T)]
    differs_from_previous = (rows[1:] != rows[:-1]).any(axis=1)
    return rows[np.append(True, differs_from_previous)]
