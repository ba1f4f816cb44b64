"""Argument handling for `lift`, `lifting_matrix` and `multiplication_matrix`.

Each kind of basis computes its own matrices, and `_bases/matrices.py` assembles dense
ones from blocks. The argument `nodes` is used only by `Lagrange`, where it gives all
the nodes of the result.
"""

import importlib
from collections.abc import Iterator
from typing import SupportsIndex, TypeVar

import numpy as np

from .._algorithms import arithmetic
from .._bases.matrices import Block, assembled
from .._bases.series import Series
from .._limits import as_whole_number, check_degree, check_matrix
from .._numbers.arrays import filled_like
from .._numbers.fields import Array, DType
from .._numbers.promotion import to_result_dtype
from .._typing import SequenceLike, SparseArray
from .arguments import check_size
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)


def _to_sparse(
    blocks: Iterator[Block], shape: tuple[int, int], dtype: DType
) -> SparseArray:
    """Assemble dense blocks of consecutive rows into a SciPy `csr_array`.

    Each block is a tuple (first row, first column, values), and the blocks come in
    order of their rows. Zeros are not stored.
    """
    try:
        sparse = importlib.import_module("scipy.sparse")
    except ImportError as error:
        raise ImportError("sparse=True needs SciPy: run `pip install scipy`") from error
    if dtype.char in "Oe":
        raise TypeError(
            "SciPy's sparse arrays support neither objects nor float16. Convert the "
            "coefficients to float64, or use sparse=False"
        )
    values, columns, counts = [], [], [np.zeros(1, np.intp)]
    for _, first_column, block in blocks:
        is_nonzero = block != 0
        values.append(to_result_dtype(block[is_nonzero], dtype))
        end_column = first_column + block.shape[1]
        block_columns = np.arange(first_column, end_column, dtype=np.int32)
        columns.append(np.broadcast_to(block_columns, block.shape)[is_nonzero])
        counts.append(is_nonzero.sum(axis=1))
    data, indices, lengths = map(np.concatenate, (values, columns, counts))
    row_starts = lengths.cumsum(dtype=np.int32 if len(data) < 2**31 else np.int64)
    return sparse.csr_array((data, indices, row_starts), shape=shape)


def _as_higher_degree(m: SupportsIndex, p: Series) -> int:
    """Return the target degree `m` of a degree elevation as an int.

    Raise ValueError if it is below ``p.degree`` or above ``limits.max_degree``.
    """
    degree = as_whole_number(m, "m")
    if degree < p.degree:
        raise ValueError(
            f"cannot lift degree {p.degree} to the lower degree {degree}. "
            "Use cutdeg or trim to reduce the degree"
        )
    check_degree(degree)
    return degree


def lift(
    polynomial: Polynomial, m: SupportsIndex, nodes: SequenceLike | None = None
) -> Polynomial:
    """Return the same polynomial written at the degree `m` (degree elevation).

    For `Lagrange`, `nodes` may give all the nodes of the result.
    """
    p, dtype, shape = polynomial._unwrap()
    degree = _as_higher_degree(m, p)
    check_size(degree + 1, shape, p.coef.itemsize)
    basis = polynomial._basis_on_nodes(p.basis, degree, nodes)
    result = arithmetic.elevate(basis, p, degree)
    return polynomial._wrap(result, dtype, shape, polynomial._symbol)


def lifting_matrix(
    polynomial: State, m: SupportsIndex, nodes: SequenceLike | None = None
) -> Array:
    """Return the matrix of degree elevation from the polynomial's degree n to `m`.

    Its shape is (n + 1, m + 1), and it multiplies a row of coefficients from the right.
    For `Lagrange`, `nodes` may give all the nodes at degree `m`.
    """
    p, dtype, _ = polynomial._unwrap()
    degree = _as_higher_degree(m, p)
    # Only the degree and the real number type matter, so use a scalar zero series.
    p = p.with_coef(filled_like(p.coef.real, (p.degree + 1, 1), 0))
    check_matrix(p.degree + 1, degree + 1, p.coef.itemsize)
    basis = polynomial._basis_on_nodes(p.basis, degree, nodes)
    return to_result_dtype(basis.lifting_matrix(p, degree), dtype)


def multiplication_matrix(
    polynomial: State, n: SupportsIndex, sparse: bool, nodes: SequenceLike | None = None
) -> Array | SparseArray:
    """Return the matrix H that multiplies a series of degree `n` by `polynomial`.

    ``c @ H`` gives the coefficients of the product with the series ``c``. H is a SciPy
    `csr_array` if `sparse` is true. For `Lagrange`, `nodes` may give all the nodes of
    the product.
    """
    p, dtype, shape = polynomial._unwrap()
    if shape:
        raise ValueError(
            "multiplication_matrix needs a scalar polynomial, not one of shape "
            f"{shape}: select one component with p.entries[...]"
        )
    degree = as_whole_number(n, "n")
    check_degree(degree + p.degree)
    rows, columns = degree + 1, degree + p.degree + 1
    # A sparse row stores up to 2 * p.degree + 1 values, and an index for each.
    width = min(columns, 4 * (p.degree + 1)) if sparse else columns
    check_matrix(rows, width, p.coef.itemsize)
    basis = polynomial._basis_on_nodes(p.basis, degree + p.degree, nodes)
    blocks = basis.multiplication_blocks(p, degree)
    if sparse:
        return _to_sparse(blocks, (rows, columns), dtype)
    return to_result_dtype(assembled(blocks, (rows, columns), p.coef), dtype)
