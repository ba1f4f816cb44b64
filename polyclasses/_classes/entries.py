"""Operations on the components of an array-valued polynomial.

These are indexing with ``p.entries``, `stack`, ``@``, and real and imaginary parts. The
value axes are those of ``p.coef`` after the first, which is the degree axis.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Generic, SupportsIndex, TypeVar

import numpy as np

from .._algorithms.conversion import to_common_basis
from .._bases.series import Series
from .._numbers.fields import Array, DType, Scalar, expand_sympy
from .._numbers.inputs import as_numbers_like
from .._numbers.promotion import promote, promote_pair, to_working_type
from .._warnings import first_warning_only
from .abstract import abstract_class_error
from .arguments import ABCPolyBase, Shape, check_size, flattened
from .operators import other_operand
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)
Result = TypeVar("Result")

_EMPTY_STACK_MESSAGE = "stack needs at least one polynomial"


def map_coefficients(
    polynomial: Polynomial, part: Callable[[Array], Array]
) -> Polynomial:
    """Return the polynomial whose coefficients are ``part(polynomial.coef)``.

    `part` takes the real part, the imaginary part or the conjugate. The basis must be
    real, so that `part` has the same effect on the values at a real x.
    """
    basis, c = polynomial._stored()
    if basis.frame.complex:
        raise TypeError(
            "real, imag and conj need real basis functions, but the domain or the "
            "window is complex. Convert to a real domain and window first"
        )
    return polynomial._build(basis, part(c).copy(), polynomial._symbol)


class Indexer(Generic[Result]):
    """The object ``p.entries``, which selects components with NumPy's indexing.

    Indexing and iteration act on the axes of ``p.coef`` after the first, and give new
    polynomials. Pickles refer to this class and to its two attributes by name.
    """

    def __init__(self, c: Array, build: Callable[[Array], Result]) -> None:
        """Store the coefficients `c`, whose first axis is never indexed.

        `build` turns an array of selected coefficients into a polynomial.
        """
        self._coef, self._build = c, build

    def __getitem__(self, index: object) -> Result:
        c = self._coef
        index = index if isinstance(index, tuple) else (index,)
        # Indexing a dummy value first makes NumPy's errors refer to the value axes.
        dummy_value = np.broadcast_to(False, c.shape[1:])
        check_size(len(c), dummy_value[index].shape)
        # With the degree axis last, advanced indexing cannot move it.
        selected = np.moveaxis(c, 0, -1)[(*index, slice(None))]
        return self._build(np.moveaxis(selected, -1, 0).copy())

    def __len__(self) -> int:
        if self._coef.ndim == 1:
            raise TypeError(
                "a scalar polynomial has no entries to count or iterate over"
            )
        return self._coef.shape[1]

    def __iter__(self) -> Iterator[Result]:
        return map(self.__getitem__, range(len(self)))


def indexer(polynomial: Polynomial) -> Indexer[Polynomial]:
    """Return an object whose item [i] is the polynomial ``x -> polynomial(x)[i]``."""
    basis, c = polynomial._stored()
    return Indexer(c, partial(polynomial._build, basis, symbol=polynomial._symbol))


def stacked_shape(shapes: Sequence[Shape], axis: SupportsIndex) -> tuple[Shape, int]:
    """Return the shape that `np.stack` would give, and `axis` made non-negative.

    `shapes` are those of the arrays to stack. Raise ValueError unless they are equal.
    """
    if not shapes:
        raise ValueError(_EMPTY_STACK_MESSAGE)
    for shape in shapes:
        if shape != shapes[0]:
            raise ValueError(
                f"cannot stack polynomials of shapes {shapes[0]} and {shape}: they "
                "must all have the same shape"
            )
    axis = np.lib.array_utils.normalize_axis_index(axis, len(shape) + 1)  # type: ignore[arg-type]
    return (*shape[:axis], len(shapes), *shape[axis:]), axis


def _check_stack_items(
    cls: type[Polynomial], polynomials: Iterable[ABCPolyBase]
) -> list[Any]:
    """Return the operands of ``cls.stack`` as a list, after checking their types.

    Raise TypeError unless all are polynomials and the first has the class `cls`. If the
    first has NumPy's class of the same name, it is converted to `cls`. The caller still
    has to check that the others are compatible with the first.
    """
    if cls.__abstractmethods__:
        raise abstract_class_error(cls)
    items = list(polynomials)
    if not items:
        raise ValueError(_EMPTY_STACK_MESSAGE)
    first = items[0]
    if not isinstance(first, State) and isinstance(first, cls._numpy_class):
        first = items[0] = cls(first.coef, first.domain, first.window, first.symbol)
    first_matches = isinstance(first, State) and issubclass(first._family, cls._family)
    for item in items:
        if not (first_matches and isinstance(item, ABCPolyBase)):
            raise TypeError(
                f"{cls.__name__}.stack needs polynomials of that class, not "
                f"{type(item).__name__}. Use cast to convert them"
            )
    return items


def stack(
    cls: type[Polynomial], polynomials: Iterable[ABCPolyBase], axis: SupportsIndex
) -> Polynomial:
    """Return one polynomial whose values are those of `polynomials`, stacked on `axis`.

    The operands are first brought to a common basis and degree.
    """
    items = _check_stack_items(cls, polynomials)
    first = items[0]
    basis = first._stored()[0]
    bases, stored = zip(
        *[other_operand(first, basis, item) for item in items], strict=True
    )
    shape, axis = stacked_shape([c.shape[1:] for c in stored], axis)
    check_size(max(map(len, stored)), shape)
    arrays, dtype, eps = promote(*stored)
    series = [
        Series(item_basis, flattened(c), eps)
        for item_basis, c in zip(bases, arrays, strict=True)
    ]
    with first_warning_only():
        series = to_common_basis(series)
    item_shape = stored[0].shape[1:]
    c = np.stack([p.coef.reshape(p.degree + 1, *item_shape) for p in series], axis + 1)
    # `RecurrenceBasis.stack` of Legendre series, for example, gives a Legendre series.
    kind = cls if first._family is cls._family else type(first)
    return kind._wrap(series[0].with_coef(flattened(c)), dtype, shape, first.symbol)


def _product_shape(left: Shape, right: Shape) -> Shape:
    """Return the shape of ``a @ b`` for arrays of the shapes `left` and `right`.

    Raise ValueError if `np.matmul` would reject those shapes.
    """
    if not (left and right):
        raise ValueError(
            f"@ needs value axes on both sides, but the shapes are {left} and {right}. "
            "Use * to multiply by a scalar polynomial or a number"
        )
    try:
        leading = np.broadcast_shapes(left[:-2], right[:-2])
    except ValueError:
        leading = None
    if leading is None or left[-1] != right[-2:][0]:
        raise ValueError(
            f"values of shapes {left} and {right} do not fit together for @, which "
            "follows the rules of numpy.matmul"
        )
    rows, columns = left[-2:-1], right[1:][-1:]  # Each is empty for a vector.
    return leading + rows + columns


def matmul_plan(left: Shape, right: Shape) -> tuple[object, object, int, Shape]:
    """Describe ``a @ b`` as an elementwise product followed by a sum.

    `left` and `right` are the shapes of a and b. Return ``(i, j, axis, shape)`` such
    that ``(a[i] * b[j]).sum(axis)`` equals ``a @ b``, which has the shape `shape`.
    """
    shape = _product_shape(left, right)
    if len(right) == 1:
        return ..., ..., -1, shape
    # The last axes of the elementwise product are the row, the summation index and
    # the column. A vector on the left has no row.
    right_index = ... if len(left) == 1 else np.s_[..., None, :, :]
    return np.s_[..., None], right_index, -2, shape


def matmul_with_array(
    c: Array, other: object, reflected: bool
) -> tuple[Array, DType, Scalar, Shape] | None:
    """Compute ``p @ other`` for the polynomial p with coefficients `c` and an array.

    If `reflected` is true, compute ``other @ p``. Return ``(coef, dtype, eps, shape)``:
    the coefficients of the product, the dtype for the result, the relative rounding
    error of the inputs, and the shape of the product's value at one point. Each
    ``coef[j]`` may still need reshaping to `shape`. Return None if `other` is not
    array-like.
    """
    if hasattr(other, "__array__") or isinstance(other, list | tuple):
        array = as_numbers_like(c, other, "an array operand of @")
        c, array, dtype, eps = promote_pair(c, array)
        shapes = c.shape[1:], array.shape
        shape = _product_shape(*(shapes[::-1] if reflected else shapes))
        check_size(len(c), shape, c.itemsize)
        return _matmul_coefficients(c, array, reflected), dtype, eps, shape
    if hasattr(other, "toarray"):
        raise TypeError("an array operand of @ must be dense: call its toarray() first")
    return None


def matmul(left: Polynomial, other: object, reflected: bool) -> Polynomial:
    """Return the matrix product ``left @ other`` of the values, as a polynomial.

    `other` is a polynomial or a constant array. For an array, `reflected` selects
    ``other @ left`` instead. Return NotImplemented for any other type.
    """
    basis, c = left._stored()
    if isinstance(other, ABCPolyBase):
        right = left._build(*other_operand(left, basis, other), left._symbol)
        right_shape = right._stored()[1].shape[1:]
        left_index, right_index, axis, shape = matmul_plan(c.shape[1:], right_shape)
        products = indexer(left)[left_index] * indexer(right)[right_index]
        basis, c = products._stored()
        c, dtype, eps = to_working_type(c)
        c = c.sum(axis=axis)
    elif product := matmul_with_array(c, other, reflected):
        c, dtype, eps, shape = product
    else:
        return NotImplemented
    result = Series(basis, expand_sympy(flattened(c)), eps).trimmed()
    return left._wrap(result, dtype, shape, left._symbol)


def _matmul_coefficients(c: Array, array: Array, reflected: bool) -> Array:
    """Return ``c[j] @ array`` for every j, stacked, or ``array @ c[j]`` if `reflected`.

    The result may have an extra axis of length 1.
    """
    if c.ndim == 2 and array.ndim <= 2:
        return c @ (array.T if reflected else array)
    if c.ndim == 2:
        c = c[:, :, None] if reflected else c[:, None]
    # The degree axis must stay in front of the leading axes of the array.
    new_axes = [1] * (array.ndim + 1 - c.ndim)
    c = c.reshape(len(c), *new_axes, *c.shape[1:])
    return array @ c if reflected else c @ array
