"""Operations on a user's matrices, which may be dense, sparse or LinearOperators.

These are the N x N deterministic matrices K of a stochastic Galerkin system, and the
user's preconditioner. The module also validates other arrays of numbers.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator

from .._numbers.arrays import all_finite
from .._numbers.fields import DOUBLE, Array, DType
from .._numbers.inputs import as_numbers
from .._typing import SequenceLike

#: A square ndarray, csr_array or LinearOperator. SciPy's stubs give the three too
#: little in common for a union.
Matrix = Any

#: Anything that `as_matrix` accepts.
MatrixLike: TypeAlias = SequenceLike | sparse.sparray | sparse.spmatrix | LinearOperator

#: A linear map, as a function that applies it to a vector or to several columns.
Action = Callable[[Array], Array]

_SPARSE_TYPES: Any = (sparse.sparray, sparse.spmatrix)

#: A matrix counts as Hermitian if its relative asymmetry is below this. Finite element
#: assembly can add up K[i, j] and K[j, i] in different orders, and so leave this much.
_MAX_ASYMMETRY = 64 * DOUBLE.eps


def as_floats(values: object, name: str) -> Array:
    """Return `values` as a float64 or complex128 array. Errors refer to `name`."""
    return DOUBLE.array(as_numbers(values, name))


def as_finite(values: object, name: str) -> Array:
    """Return `values` as a float64 or complex128 array of finite numbers.

    NaN or infinity raises ValueError, with `name` as the argument's name.
    """
    array = as_floats(values, name)
    if not all_finite(array):
        raise ValueError(f"{name} must be finite")
    return array


def as_matrix(matrix: object, name: str) -> Matrix:
    """Return a copy of a finite square matrix, as float64 or complex128.

    A sparse matrix becomes a CSR array, and any other an ndarray. A LinearOperator is
    returned unchanged, after a check that it is square. Error messages refer to the
    matrix by `name`.
    """
    result: Matrix = matrix
    entries = np.zeros(0)
    if isinstance(matrix, _SPARSE_TYPES):
        dtype = complex if matrix.dtype.kind == "c" else float
        result = sparse.csr_array(matrix, dtype=dtype, copy=True)
        entries = result.data
    elif not is_operator(matrix):
        try:
            result = entries = as_floats(matrix, name)
        except (TypeError, ValueError) as error:
            raise type(error)(
                f"{name} must be an array of numbers, a SciPy sparse matrix or a "
                f"scipy.sparse.linalg.LinearOperator, not this {type(matrix).__name__}"
            ) from None
    if result.ndim != 2 or result.shape[0] != result.shape[1] or not result.shape[0]:
        raise ValueError(f"{name} must be a square matrix, not of shape {result.shape}")
    if not all_finite(entries):
        raise ValueError(f"{name} must be finite")
    return result


def check_shapes(matrices: Sequence[Matrix]) -> None:
    """Raise ValueError unless all the matrices have the same shape."""
    shapes = {k.shape for k in matrices}
    if len(shapes) > 1:
        raise ValueError(f"every K must have the same shape, not {sorted(shapes)}")


def is_operator(matrix: object) -> bool:
    return isinstance(matrix, LinearOperator)


def common_dtype(matrices: Sequence[Matrix]) -> DType:
    """Return complex128 if any of the matrices is complex, and otherwise float64."""
    is_complex = any(np.dtype(k.dtype).kind == "c" for k in matrices)
    return np.dtype(complex if is_complex else float)


def times(matrix: Matrix, columns: Array) -> Array:
    """Return ``matrix @ columns``, for a 2-D array `columns` and any kind of matrix.

    A user's LinearOperator is treated cautiously: it receives copies, only real input
    if it is real, and only 1-D vectors if it defines no matmat.
    """
    if not is_operator(matrix):
        return matrix @ columns
    if columns.dtype.kind == "c" and np.dtype(matrix.dtype).kind != "c":
        return times(matrix, columns.real) + 1j * times(matrix, columns.imag)
    if getattr(matrix, "_CustomLinearOperator__matmat_impl", True) is None:
        # The operator has only a matvec. SciPy would call it with N x 1 arrays, which
        # a function such as ``lambda v: diagonal * v`` would broadcast wrongly.
        result = np.empty(columns.shape[::-1], common_dtype([matrix, columns]))
        for row, column in zip(result, columns.T, strict=True):
            row[:] = matrix.matvec(column.copy())
        return result.T
    return np.asarray(matrix.matmat(columns.copy()))


def adjoint(matrix: Matrix) -> Matrix:
    """Return the conjugate transpose of a matrix or a LinearOperator."""
    return matrix.H if is_operator(matrix) else matrix.conj().T


def combination(factors: Sequence[float], matrices: Sequence[Matrix]) -> Matrix:
    """Return the sum of ``factors[i] * matrices[i]``.

    The result is a LinearOperator if any of the matrices is, and otherwise a new
    matrix.
    """
    pairs = list(zip(factors, matrices, strict=True))
    if not any(map(is_operator, matrices)):
        first, *rest = (factor * k for factor, k in pairs)
        return sum(rest, first)

    def action(transform: Callable[[Matrix], Matrix]) -> Callable[[Array], object]:
        return lambda x: sum(
            c * times(transform(k), x.reshape(len(x), -1)) for c, k in pairs
        )

    forward, backward = action(lambda k: k), action(adjoint)
    actions: Any = {"matvec": forward, "matmat": forward, "rmatvec": backward}
    return LinearOperator(matrices[0].shape, dtype=common_dtype(matrices), **actions)


def probes(size: int, count: int) -> Array:
    """Return a (size, count) array of standard normal numbers, from a fixed seed.

    The seed makes the algorithms that probe a matrix with them reproducible.
    """
    return np.random.default_rng(0).standard_normal((size, count))


def are_hermitian(matrices: Sequence[Matrix]) -> bool:
    """Return True if every matrix is Hermitian to within rounding error.

    This is a randomised test in the manner of Freivalds, which also works for
    LinearOperators: for each matrix K, y* K x must be the conjugate of x* K y, for two
    random vectors x and y.
    """
    vectors = probes(matrices[0].shape[0], 2)
    magnitudes = np.abs(vectors.T)
    for k in matrices:
        images = times(k, vectors)
        products = vectors.T @ images
        asymmetry = np.abs(products - products.conj().T).max()
        scale = (magnitudes @ np.abs(images)).max()
        if not asymmetry <= _MAX_ASYMMETRY * scale:
            return False
    return True
