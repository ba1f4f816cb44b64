"""The operational matrices of a degree-graded basis, a block of band rows at a time.

So no operation needs more than O(n) memory, or O(n log n) to take rows from the top.
"""

from collections.abc import Iterator

import numpy as np

from ..._kernels import bands
from ..._numbers.arrays import any_nonzero, filled_like, rows_like
from ..._numbers.fields import Array

#: The first row's number, and the rows
Band = tuple[int, Array]

#: The most rows in a block, and the most entries unless that leaves too few rows
ROWS, _ENTRIES, _FEWEST = 256, 2**18, 8

# To go through rows from the top, the recurrence is restarted from this many stored
# points at each level (Griewank 1992, "Achieving logarithmic growth of temporal and
# spatial complexity in reverse automatic differentiation").
_RESTARTS = 8

# From this degree of the factor on, a row from the two before it, in O(m), takes under
# a hundredth of the time of its own O(m**2) sum.
_LONG = 128


def _block_size(row: Array) -> int:
    return min(max(_ENTRIES // max(row.size, 1), _FEWEST), ROWS)


def _advance(seeds: Array, table: Array, first: int, stop: int, upper: int) -> Array:
    """Rows from `first` to `stop`, both included."""
    return bands.next_rows(
        (stop - first + 1, seeds.shape[1]), seeds, table, first, upper
    )


def _ascending(
    seeds: Array, table: Array, first: int, stop: int, upper: int
) -> Iterator[Band]:
    step = _block_size(seeds[0])
    for start in range(first, stop, step):
        rows = _advance(seeds, table, start, min(start + step, stop - 1), upper)
        seeds = rows[-2:]
        yield start, rows[:step]


def _descending(
    seeds: Array, table: Array, first: int, stop: int, upper: int
) -> Iterator[Band]:
    block = _block_size(seeds[0])
    if stop - first <= block:
        yield from _ascending(seeds, table, first, stop, upper)
        return
    step = -(-(stop - first) // (_RESTARTS * block)) * block
    starts, restarts = range(first, stop, step), [seeds]
    for start in range(first, starts[-1], block):
        seeds = _advance(seeds, table, start, start + block, upper)[-2:].copy()
        if start + block in starts:
            restarts.append(seeds)
    for start in reversed(starts):
        end = min(start + step, stop)
        yield from _descending(restarts.pop(), table, start, end, upper)


def derivatives(table: Array, degree: int, descending: bool = False) -> Iterator[Band]:
    """phi_i' for 1 <= i <= degree, by the differentiated recurrence. Upper is -1."""
    seeds = _advance(rows_like(table[:1, :1].repeat(degree, 1), 2), table, 0, 1, -1)
    return (_descending if descending else _ascending)(seeds, table, 1, degree + 1, -1)


def multiples(
    d: Array, table: Array, count: int, bounded: bool, descending: bool = False
) -> Iterator[Band]:
    """phi_i times a series of degree m, for i below `count`. Upper is m.

    The recurrence from row to row is stable if gamma is zero, and in a bounded family
    relative to the largest entry. Elsewhere each row takes its own sum.
    """
    m = len(d) - 1
    seeds = filled_like(d, (2, 2 * m + 1, *d.shape[1:]), 0)
    if (bounded and min(m, count) >= _LONG) or not any_nonzero(table[: count + m, 2]):
        seeds[1, m:] = d
        return (_descending if descending else _ascending)(seeds, table, 0, count, m)
    step, width = _block_size(seeds[0]), 2 * m + 1
    return (
        (first, bands.product_rows((min(step, count - first), width), d, table, first))
        for first in range(0, count, step)[:: -1 if descending else 1]
    )


def shifts(d: Array, count: int, descending: bool) -> Iterator[Band]:
    """`multiples` for monomials, whose rows are all the same."""
    step = _block_size(d)
    for first in range(0, count, step)[:: -1 if descending else 1]:
        yield first, d[None].repeat(min(step, count - first), axis=0)


def solve(c: Array, blocks: Iterator[Band], upper: int) -> Array:
    """Long division by descending rows. See `bands.band_solve`."""
    rest = c[:0]
    for first, rows in blocks:
        count, width = rows.shape[:2]
        # The lowest rows reach below degree 0.
        margin = width - 1 - upper
        if not len(rest):
            rest = np.concatenate([rows_like(c, margin), c])
        window = slice(first, first + count + width - 1)
        rest[window] = bands.band_solve(rest[window], rows)
    return rest[len(rest) - len(c) :]
