"""Lifting, and the paper's matrices."""

import importlib
from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np

from .._algorithms import arithmetic
from .._bases.matrices import Block, assembled
from .._bases.series import Series
from .._limits import as_whole_number, check_degree, check_matrix
from .._numbers.arrays import filled_like
from .._numbers.fields import Array, DType, Numbers
from .._numbers.promotion import to_result_dtype
from .arguments import check_size
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)


def _compressed(blocks: Iterator[Block], shape: tuple[int, int], dtype: DType) -> Any:
    try:
        sparse = importlib.import_module("scipy.sparse")
    except ImportError as error:
        raise ImportError("sparse=True needs SciPy: run `pip install scipy`") from error
    if dtype.char in "Oe":
        raise TypeError(
            "SciPy's sparse arrays hold neither objects nor float16: convert the "
            "coefficients to floats, or take the dense matrix"
        )
    values, columns, counts = [], [], [np.zeros(1, np.intp)]
    for _, first, block in blocks:
        present = block != 0
        values.append(to_result_dtype(block[present], dtype))
        span = np.arange(first, first + block.shape[1], dtype=np.int32)
        columns.append(np.broadcast_to(span, block.shape)[present])
        counts.append(present.sum(axis=1))
    data, indices, lengths = map(np.concatenate, (values, columns, counts))
    starts = lengths.cumsum(dtype=np.int32 if len(data) < 2**31 else np.int64)
    return sparse.csr_array((data, indices, starts), shape=shape)


def _higher_degree(m: int, p: Series) -> int:
    degree = as_whole_number(m, "m")
    if degree < p.degree:
        raise ValueError(
            f"cannot lift degree {p.degree} to the lower degree {degree}. "
            "Use cutdeg or trim"
        )
    check_degree(degree)
    return degree


def lift(polynomial: Polynomial, m: int, nodes: Numbers = None) -> Polynomial:
    p, dtype, shape = polynomial._unwrap()
    degree = _higher_degree(m, p)
    check_size(degree + 1, shape, p.coef.itemsize)
    result = arithmetic.elevate(
        polynomial._chosen_basis(p.basis, degree, nodes), p, degree
    )
    return polynomial._wrap(result, dtype, shape, polynomial._symbol)


def lifting_matrix(polynomial: State, m: int, nodes: Numbers = None) -> Array:
    p, dtype, _ = polynomial._unwrap()
    degree = _higher_degree(m, p)
    p = p.with_coef(filled_like(p.coef.real, (p.degree + 1, 1), 0))
    check_matrix(p.degree + 1, degree + 1, p.coef.itemsize)
    basis = polynomial._chosen_basis(p.basis, degree, nodes)
    return to_result_dtype(basis.lifting_matrix(p, degree), dtype)


def multiplication_matrix(
    polynomial: State, n: int, sparse: bool, nodes: Numbers = None
) -> Any:
    p, dtype, shape = polynomial._unwrap()
    if shape:
        raise ValueError(
            "multiplication_matrix needs a scalar polynomial, not one of shape "
            f"{shape}: take one with p.entries[...]"
        )
    degree = as_whole_number(n, "n")
    check_degree(degree + p.degree)
    rows, columns = degree + 1, degree + p.degree + 1
    # A row of the band has up to 2 m + 1 values, and an index for each.
    width = min(columns, 4 * (p.degree + 1)) if sparse else columns
    check_matrix(rows, width, p.coef.itemsize)
    basis = polynomial._chosen_basis(p.basis, degree + p.degree, nodes)
    blocks = basis.multiplication_blocks(p, degree)
    if sparse:
        return _compressed(blocks, (rows, columns), dtype)
    return to_result_dtype(assembled(blocks, (rows, columns), p.coef), dtype)
