"""Banded matrices of a degree-graded basis, generated a block of rows at a time.

An operation that takes the rows in ascending order therefore needs only O(n) memory,
and one that takes them in descending order needs O(n log n).

In band storage, each row holds only the entries of the band. The last stored entry of
row i is in column ``i + upper``. The multiplication matrix of a series of degree m has
``upper = m``, and the matrix of the derivatives of the basis functions has ``upper =
-1``.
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
_MIN_ROWS = 8

# To generate rows in descending order, the recurrence is restarted from this many
# checkpoints at each level of recursion (Griewank 1992, "Achieving logarithmic growth
# of temporal and spatial complexity in reverse automatic differentiation").
_CHECKPOINTS = 8


def _block_size(row: Array) -> int:
    """Return the number of rows in a block, if each row is as large as `row`."""
    return min(max(_MAX_ENTRIES // max(row.size, 1), _MIN_ROWS), MAX_BLOCK_ROWS)


def blocks(count: int, row: Array, descending: bool) -> Iterator[tuple[int, int]]:
    """Split `count` rows into blocks, and yield each block's first index and row count.

    `row` is a sample row, whose size determines the size of the blocks.
    """
    step = _block_size(row)
    for first in range(0, count, step)[:: -1 if descending else 1]:
        yield first, min(step, count - first)


def _ascending(
    seeds: Array, table: Array, first: int, stop: int, upper: int
) -> Iterator[Band]:
    """Yield the rows from `first` up to `stop` in blocks, as `by_recurrence` does."""
    step = _block_size(seeds[0])
    for start in range(first, stop, step):
        rows = bands.next_rows(seeds, table, start, min(start + step, stop - 1), upper)
        seeds = rows[-2:]
        yield start, rows[:step]


def _descending(
    seeds: Array, table: Array, first: int, stop: int, upper: int
) -> Iterator[Band]:
    """Yield the rows from `first` up to `stop` in blocks, starting with the last block.

    The recurrence only runs upwards, so it is restarted from stored checkpoints. The
    arguments are as in `by_recurrence`.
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
    """Yield the given `rows` of a banded matrix, by the recurrence in `table`.

    `seeds` holds the row before the first and the first row itself, in band storage
    with the upper bandwidth `upper`. Each item is a block (index of its first row,
    rows). If `descending` is true, the last block comes first. See `bands.next_rows`
    for the formula.
    """
    in_order = _descending if descending else _ascending
    return in_order(seeds, table, rows.start, rows.stop, upper)


def derivatives(table: Array, descending: bool = False) -> Iterator[Band]:
    """Yield the coefficients of phi_i', for i = 1, ..., len(table), in banded blocks.

    `table` holds the recurrence. Row i ends at column i - 1.
    """
    n = len(table)
    seeds = bands.next_rows(filled_like(table, (2, n, 1), 0), table, 0, 1, -1)
    return by_recurrence(seeds, table, range(1, n + 1), -1, descending)


def solve(c: Array, blocks: Iterator[Band], upper: int) -> Array:
    """Solve ``c = q B + r`` for a banded matrix B by back substitution (long division).

    `blocks` yields the rows of B in descending order, and row i ends at column ``i +
    upper``. The result has the shape of `c`. It holds the `upper` coefficients of the
    remainder r, if `upper` is positive, followed by those of the quotient q.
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
