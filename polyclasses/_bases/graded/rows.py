"""Banded matrices of a degree-graded basis, generated a block of rows at a time.

An operation that takes the rows in ascending order therefore needs only O(n) memory,
and one that takes them in descending order needs O(n log n).

In band storage, each row holds only the entries of the band. The last stored entry of
row i is in column ``i + upper``. The multiplication matrix of a series of degree m has
``upper = m``, and the matrix of the derivatives of the basis functions has
``upper = -1``.
"""

from collections.abc import Iterator

import numpy as np

from ..._kernels import bands
from ..._numbers.arrays import filled_like, rows_like
from ..._numbers.fields import Array

#: A block of rows: the index of the first, and an array of shape (rows, bandwidth,
#: components)
Band = tuple[int, Array]

#: The most rows in a block
MAX_BLOCK_ROWS = 256

# A block has at most this many entries, unless it would then have under `_MIN_ROWS`.
_MAX_ENTRIES = 2**18

# The fewest rows in a full block, however large each row is
_MIN_ROWS = 8

# To generate rows in descending order, the recurrence is restarted from this many
# checkpoints at each level of recursion (Griewank 1992, "Achieving logarithmic growth
# of temporal and spatial complexity in reverse automatic differentiation").
_CHECKPOINTS = 8


def _block_size(row: Array) -> int:
    """Return how many matrix rows to generate at a time, if each is as large as `row`.

    That is as many as fit in 2**18 entries, but at least 8 and at most 256.
    """
    return min(max(_MAX_ENTRIES // max(row.size, 1), _MIN_ROWS), MAX_BLOCK_ROWS)


def blocks(count: int, row: Array, descending: bool) -> Iterator[tuple[int, int]]:
    """Split `count` rows into blocks, and yield each block's first index and row count.

    `row` is a sample row: the larger it is, the fewer rows a block has. If `descending`
    is true, the last block comes first.
    """
    step = _block_size(row)
    for first in range(0, count, step)[:: -1 if descending else 1]:
        yield first, min(step, count - first)


def _ascending(
    seeds: Array, table: Array, first: int, stop: int, upper: int
) -> Iterator[Band]:
    """Yield rows `first` to ``stop - 1`` of a banded matrix, in ascending blocks.

    `table` has the rows (alpha_j, beta_j, gamma_j) of the three-term recurrence of a
    basis phi. Matrix row i holds the coefficients of the derivative of phi_i if `upper`
    is -1, and otherwise of phi_i times a series of degree `upper`. Its band ends at
    column ``i + upper``.

    Each item is (first row, array of shape (rows, bandwidth, components)). `seeds`
    holds rows ``first - 1`` and `first`, from which the recurrence gives the others.
    """
    step = _block_size(seeds[0])
    for start in range(first, stop, step):
        rows = bands.next_rows(seeds, table, start, min(start + step, stop - 1), upper)
        seeds = rows[-2:]
        yield start, rows[:step]


def _descending(
    seeds: Array, table: Array, first: int, stop: int, upper: int
) -> Iterator[Band]:
    """Yield rows `first` to ``stop - 1`` of a banded matrix, the last block first.

    `table` has the rows (alpha_j, beta_j, gamma_j) of the three-term recurrence of a
    basis phi. Matrix row i holds the coefficients of the derivative of phi_i if `upper`
    is -1, and otherwise of phi_i times a series of degree `upper`. Its band ends at
    column ``i + upper``.

    Each item is (first row, array of shape (rows, bandwidth, components)). `seeds`
    holds rows ``first - 1`` and `first`, from which the recurrence gives the others. It
    only runs upwards, so it is restarted from stored checkpoints.
    """
    block = _block_size(seeds[0])
    if stop - first <= block:
        yield from _ascending(seeds, table, first, stop, upper)
        return
    step = -(-(stop - first) // (_CHECKPOINTS * block)) * block
    starts, checkpoints = range(first, stop, step), [seeds]
    for start in range(first, starts[-1], block):
        seeds = bands.next_rows(seeds, table, start, start + block, upper)[-2:].copy()
        if start + block in starts:
            checkpoints.append(seeds)
    for start in reversed(starts):
        end = min(start + step, stop)
        yield from _descending(checkpoints.pop(), table, start, end, upper)


def by_recurrence(
    seeds: Array, table: Array, rows: range, upper: int, descending: bool
) -> Iterator[Band]:
    """Yield the given `rows` of a multiplication or derivative matrix, in blocks.

    `table` has the rows (alpha_j, beta_j, gamma_j) of a basis's three-term recurrence.
    If `upper` is -1, matrix row i holds the coefficients of the derivative of basis
    function i. Otherwise it holds those of function i times a series of degree `upper`.
    Only a band is stored, which in row i ends at column ``i + upper``.

    `seeds` has shape (2, bandwidth, components), and holds the row before the first and
    the first row itself. Each item is (first row, array of shape
    (rows, bandwidth, components)). If `descending` is true, the last block comes first.
    """
    in_order = _descending if descending else _ascending
    return in_order(seeds, table, rows.start, rows.stop, upper)


def derivatives(table: Array, descending: bool = False) -> Iterator[Band]:
    """Yield the coefficients of the derivatives of basis functions 1 to n, in blocks.

    `table` has the n rows (alpha_j, beta_j, gamma_j) of the basis's recurrence
    ``t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}``. Each item is
    (index of the first function, array of shape (rows, n, 1)). The row for function i
    has zeros on the left, and ends with the i coefficients of its derivative. If
    `descending` is true, the last block comes first.
    """
    n = len(table)
    seeds = bands.next_rows(filled_like(table, (2, n, 1), 0), table, 0, 1, -1)
    return by_recurrence(seeds, table, range(1, n + 1), -1, descending)


def solve(c: Array, blocks: Iterator[Band], upper: int) -> Array:
    """Solve ``c = q B + r`` for a banded matrix B by back substitution (long division).

    `blocks` yields B from its last block to its first, as pairs (first row, array of
    shape (rows, bandwidth, components)). Row i ends at column ``i + upper``. The result
    has the shape of `c`. It holds the `upper` coefficients of the remainder r, if
    `upper` is positive, followed by those of the quotient q.
    """
    rest = c[:0]
    for first, rows in blocks:
        count, width = rows.shape[:2]
        # Pad with zeros, because the bands of the lowest rows start left of column 0.
        margin = width - 1 - upper
        if not len(rest):
            rest = np.concatenate([rows_like(c, margin), c])
        window = slice(first, first + count + width - 1)
        rest[window] = bands.band_solve(rest[window], rows)
    return rest[len(rest) - len(c) :]
