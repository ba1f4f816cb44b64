"""Matrices that are built a block of rows at a time."""

from collections.abc import Iterable

from .._numbers.arrays import filled_like
from .._numbers.fields import Array

#: A dense block of a matrix: the index of its first row, the index of its first column,
#: and its entries
Block = tuple[int, int, Array]


def assembled(blocks: Iterable[Block], shape: tuple[int, int], like: Array) -> Array:
    """Return the dense matrix of `shape` that holds `blocks` and is zero elsewhere.

    Each block is (first row, first column, entries). The matrix has the number type of
    the array `like`.
    """
    matrix = filled_like(like, shape, 0)
    for row, column, block in blocks:
        matrix[row : row + len(block), column : column + block.shape[1]] = block
    return matrix


def skewed(first: int, band: Array, upper: int) -> Block:
    """Convert some rows of a banded matrix from band storage to a dense block.

    `band` has shape (rows, bandwidth), and holds the matrix rows from number `first`
    on. The last stored entry of matrix row i is in column ``i + upper``. Return (first
    row, first column, dense entries). Entries that would lie to the left of column 0
    are dropped.
    """
    count, width = band.shape
    padded = filled_like(band, (count, width + count), 0)
    padded[:, :width] = band
    # Reading the padded rows with a stride one shorter shifts row i right by i.
    dense = padded.ravel()[:-count].reshape(count, count + width - 1)
    column = first + upper - width + 1
    return first, max(column, 0), dense[:, max(-column, 0) :]
