"""The non-zero triple products E[Psi_a Psi_b Psi_c] of a multivariate basis.

They are the entries of the stochastic Galerkin matrices (section 6 of the paper):
G_a[b, c] is the product, over the variables m, of the univariate U_{a_m}[b_m, c_m].

Most of them are zero, so the triples (a, b, c) are not tried one by one. Instead the
multi-indices are arranged in a prefix tree with one level for each variable. A node
stands for all multi-indices with the same degrees in the variables so far. Triples of
nodes are followed down the tree together, and a triple is dropped when its univariate
factor is zero or the tree lacks a node that it needs. The work therefore grows with
the number of non-zeros, and not as P**3.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._limits import check_matrix
from .._numbers.fields import Array
from ..recurrences._recurrence import Recurrence
from ._indices import IndexSet
from ._univariate import concatenated_ranges, triple_table


class _Level(NamedTuple):
    """One level of a prefix tree of multi-indices, which belongs to one variable.

    A node stands for all the multi-indices that have the same degrees in this variable
    and in those of the levels above. The nodes are numbered in order of `keys`.
    """

    #: The distinct degrees of this variable, in ascending order.
    degrees: tuple[int, ...]
    #: For each node, ``parent * len(degrees) + position of its degree in degrees``.
    keys: Array
    #: The children of parent i are the nodes ``starts[i]`` to ``starts[i + 1] - 1``.
    starts: Array
    #: For each multi-index of the basis, the node that it passes through.
    node_of: Array

    @classmethod
    def below(cls, parents: Array, degrees: Array) -> "_Level":
        """Return the next level of a prefix tree of multi-indices.

        For each multi-index, `parents` has the number of its node on the level above,
        and `degrees` has its degree in the new level's variable. The new level has one
        node for each distinct pair of these.
        """
        present = np.bincount(degrees) > 0
        width = int(present.sum())
        positions = np.cumsum(present)[degrees] - 1
        keys, node_of = np.unique(parents * width + positions, return_inverse=True)
        parent_count = keys[-1] // width + 1
        starts = np.searchsorted(keys, np.arange(parent_count + 1) * width)
        return cls(tuple(np.flatnonzero(present).tolist()), keys, starts, node_of)

    def children(self, parents: Array) -> tuple[Array, Array, Array]:
        """List all the children of `parents`, which are nodes of the level above.

        Return three arrays with one element for each child: the position of its parent
        in `parents`, its node number, and the position of its degree in
        ``self.degrees``, the distinct degrees of this level's variable.
        """
        first = self.starts[parents]
        origin, child = concatenated_ranges(first, self.starts[parents + 1] - first)
        return origin, child, self.keys[child] % len(self.degrees)


def _descend(
    family: Recurrence,
    level: _Level,
    a_degrees: tuple[int, ...],
    a_positions: Array,
    pairs: Array,
) -> tuple[Array, Array, Array]:
    """Extend pairs of nodes (b, c) to the pairs of children with a non-zero factor.

    This is one step in finding the non-zero triple products E[Psi_a Psi_b Psi_c] of a
    multivariate basis, each of which has one univariate factor per variable. A node
    belongs to a prefix tree of the multi-indices, and fixes the degrees in the
    variables so far. Its children also fix the degree in the next variable.

    Parameters
    ----------
    family : Recurrence
        The orthonormal polynomials psi of the level's variable.
    level : _Level
        The level of the children.
    a_degrees : tuple of int
        The ascending degrees that the first multi-index, a, can have in this variable.
    a_positions : ndarray, shape (n,)
        For each pair, the position of a's degree in `a_degrees`.
    pairs : ndarray, shape (2, n)
        The nodes b and c on the level above.

    Returns
    -------
    origin : ndarray, shape (k,)
        For each new pair, the column of `pairs` that it extends.
    new_pairs : ndarray, shape (2, k)
        The nodes b and c on `level`.
    factors : ndarray, shape (k,)
        The univariate triple products E[psi_a psi_b psi_c].
    """
    width = len(level.degrees)
    pointers, columns, values = triple_table(family, a_degrees, level.degrees)
    # Each child of b selects a row of the sparse table, which lists the degrees of c.
    origin, b, b_position = level.children(pairs[0])
    row = a_positions[origin] * width + b_position
    row_lengths = pointers[row + 1] - pointers[row]
    child, entry = concatenated_ranges(pointers[row], row_lengths)
    # Keep the entries for which c has a child of that degree.
    c_key = pairs[1][origin[child]] * width + columns[entry]
    c = np.minimum(np.searchsorted(level.keys, c_key), len(level.keys) - 1)
    exists = level.keys[c] == c_key
    child = child[exists]
    return origin[child], np.array([b[child], c[exists]]), values[entry[exists]]


def _representatives(node_of: Array) -> Array:
    """Return, for each node, the number of one multi-index that passes through it.

    The nodes are those of one level of a prefix tree, numbered from 0, and
    ``node_of[i]`` is the node of multi-index i. Where several share a node, the last of
    them is chosen.
    """
    representatives = np.empty(node_of.max() + 1, np.intp)
    representatives[node_of] = np.arange(len(node_of))
    return representatives


def galerkin_entries(
    families: Sequence[Recurrence], indices: IndexSet, alpha: Array
) -> tuple[Array, Array]:
    """Return the non-zeros of the matrix G_alpha[i, j] = E[Psi_alpha Psi_i Psi_j].

    The result is their coordinates (i, j), of shape (2, nnz), and their values. Psi_i
    is the product of univariate polynomials whose degrees are multi-index i of
    `indices`, and Psi_alpha has the degrees `alpha`. `families` has the orthonormal
    polynomials of each variable.

    By orthogonality, i and j must agree in each variable where alpha is zero. The
    prefix tree of the multi-indices therefore has one root for each group of
    multi-indices that agree there, and has levels only for the other variables.
    """
    support = np.flatnonzero(alpha)
    node_of = indices.group_labels(ignored=support)
    pairs = np.tile(np.arange(node_of.max() + 1), (2, 1))
    values = np.ones(pairs.shape[1])
    for variable in support.tolist():
        level = _Level.below(node_of, indices.columns[variable])
        a_degrees, a_positions = (int(alpha[variable]),), np.zeros(len(values), np.intp)
        origin, pairs, factors = _descend(
            families[variable], level, a_degrees, a_positions, pairs
        )
        values, node_of = values[origin] * factors, level.node_of
    return _representatives(node_of)[pairs], values


def triple_entries(
    families: Sequence[Recurrence], indices: IndexSet
) -> tuple[Array, Array]:
    """Return the non-zero expected values E[Psi_i Psi_j Psi_k] of a chaos basis.

    The result is their coordinates (i, j, k), of shape (3, nnz), and their values.
    Psi_i is the product of univariate polynomials whose degrees are multi-index i of
    `indices`. `families` has the orthonormal polynomials of each variable.
    """
    # For each multi-index, the last variable in which its degree is not zero.
    last_variable = (indices.codes // indices.base).max(axis=1)
    node_of = np.zeros(len(indices), np.intp)
    triples, values = np.zeros((3, 1), np.intp), np.ones(1)
    done_coordinates, done_values = [], []
    for variable, family in enumerate(families):
        level = _Level.below(node_of, indices.columns[variable])
        parent, a, a_positions = level.children(triples[0])
        origin, pairs, factors = _descend(
            family, level, level.degrees, a_positions, triples[1:, parent]
        )
        triples = np.concatenate([a[None, origin], pairs])
        values, node_of = values[parent[origin]] * factors, level.node_of
        # A triple is finished if all degrees below its three nodes are zero, because
        # its remaining factors are then 1.
        has_more_degrees = np.zeros(len(level.keys), dtype=bool)
        has_more_degrees[node_of[last_variable > variable]] = True
        unfinished = has_more_degrees[triples].any(axis=0)
        done_coordinates.append(_representatives(node_of)[triples[:, ~unfinished]])
        done_values.append(values[~unfinished])
        check_matrix(sum(map(len, done_values)), 4, what="a list of non-zeros")
        triples, values = triples[:, unfinished], values[unfinished]
    return np.concatenate(done_coordinates, axis=1), np.concatenate(done_values)
