"""The value axes of an array-valued polynomial."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np

from .._algorithms.conversion import to_common_basis
from .._bases.series import Series
from .._numbers.fields import Array, DType, Scalar, expand_sympy
from .._numbers.inputs import as_numbers_like
from .._numbers.promotion import promote, promote_pair, to_working_type
from .._warnings import first_warning_only
from .arguments import ABCPolyBase, Shape, check_size, flattened
from .operators import partner
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)
Result = TypeVar("Result")

_EMPTY = "stack needs at least one polynomial"


def real_map(polynomial: Polynomial, part: Callable[[Array], Array]) -> Polynomial:
    """A map of the coefficients that is one of the values too, at a real x."""
    basis, c = polynomial._stored()
    if basis.frame.complex:
        raise TypeError(
            "on a complex domain or window the basis functions are not real: "
            "convert to a real one first"
        )
    return polynomial._build(basis, part(c).copy(), polynomial._symbol)


class Indexer(Generic[Result]):
    """NumPy's indexing on the value axes of a polynomial."""

    def __init__(self, c: Array, build: Callable[[Array], Result]) -> None:
        """From coefficients with one axis before those, and what makes a polynomial."""
        self._coef, self._build = c, build

    def __getitem__(self, index: Any) -> Result:
        c, index = self._coef, index if isinstance(index, tuple) else (index,)
        # This raises NumPy's own error for the value axes alone.
        check_size(len(c), np.broadcast_to(False, c.shape[1:])[index].shape)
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
    basis, c = polynomial._stored()
    return Indexer(c, partial(polynomial._build, basis, symbol=polynomial._symbol))


def stacked_shape(shapes: Sequence[Shape], axis: int) -> tuple[Shape, int]:
    """That of a stack of values, and the place of its new axis."""
    if not shapes:
        raise ValueError(_EMPTY)
    for shape in shapes:
        if shape != shapes[0]:
            raise ValueError(
                f"cannot stack polynomials of shapes {shapes[0]} and {shape}"
            )
    axis = np.lib.array_utils.normalize_axis_index(axis, len(shape) + 1)
    return (*shape[:axis], len(shapes), *shape[axis:]), axis


def _members(cls: type[Polynomial], polynomials: Iterable[Any]) -> list[Any]:
    """The polynomials of a stack, of which the first is of this package."""
    items = list(polynomials)
    if not items:
        raise ValueError(_EMPTY)
    first = items[0]
    if not isinstance(first, State) and isinstance(first, cls._namesake):
        first = items[0] = cls(first.coef, first.domain, first.window, first.symbol)
    ours = isinstance(first, State) and issubclass(first._family, cls._family)
    for item in items:
        if not (ours and isinstance(item, ABCPolyBase)):
            raise TypeError(
                f"{cls.__name__}.stack needs polynomials of that class, not "
                f"{type(item).__name__}. Use cast to convert them"
            )
    return items


def stack(cls: type[Polynomial], polynomials: Iterable[Any], axis: int) -> Polynomial:
    items = _members(cls, polynomials)
    first = items[0]
    basis = first._stored()[0]
    bases, stored = zip(*[partner(first, basis, item) for item in items], strict=True)
    shape, axis = stacked_shape([c.shape[1:] for c in stored], axis)
    check_size(max(map(len, stored)), shape)
    arrays, dtype, eps = promote(*stored)
    pairs = zip(bases, arrays, strict=True)
    with first_warning_only():
        series = to_common_basis([Series(own, flattened(c), eps) for own, c in pairs])
    c = np.stack(
        [p.coef.reshape(p.degree + 1, *stored[0].shape[1:]) for p in series], axis + 1
    )
    kind = cls if first._family is cls._family else type(first)
    return kind._wrap(series[0].with_coef(flattened(c)), dtype, shape, first.symbol)


def _product_shape(left: Shape, right: Shape) -> Shape:
    """That of `np.matmul`."""
    if not (left and right):
        raise ValueError(
            f"@ needs value axes on both sides, not shapes {left} and {right}: use *"
        )
    try:
        leading = np.broadcast_shapes(left[:-2], right[:-2])
    except ValueError:
        leading = None
    if leading is None or left[-1] != right[-2:][0]:
        raise ValueError(
            f"values of shapes {left} and {right} do not fit together for @"
        )
    return leading + left[-2:-1] + right[1:][-1:]


def matmul_plan(left: Shape, right: Shape) -> tuple[object, object, int, Shape]:
    """Indices for two factors, the axis to sum their product over, and the shape."""
    shape, vector = _product_shape(left, right), len(right) == 1
    # The axes are row, sum and column, with no column for a vector.
    first = ... if vector else np.s_[..., None]
    second = ... if vector or len(left) == 1 else np.s_[..., None, :, :]
    return first, second, -1 if vector else -2, shape


def times_array(
    c: Array, other: Any, reflected: bool
) -> tuple[Array, DType, Scalar, Shape] | None:
    """The coefficients for @ with a constant, and their dtype, eps and value shape."""
    if hasattr(other, "__array__") or isinstance(other, list | tuple):
        c, array, dtype, eps = promote_pair(
            c, as_numbers_like(c, other, "an array beside @")
        )
        shapes = c.shape[1:], array.shape
        shape = _product_shape(*(shapes[::-1] if reflected else shapes))
        check_size(len(c), shape, c.itemsize)
        return _with_constant(c, array, reflected), dtype, eps, shape
    if hasattr(other, "toarray"):
        raise TypeError("an array beside @ must be dense: use its toarray()")
    return None


def matmul(left: Polynomial, other: Any, reflected: bool) -> Polynomial:
    basis, c = left._stored()
    if isinstance(other, ABCPolyBase):
        right = left._build(*partner(left, basis, other), left._symbol)
        first, second, axis, shape = matmul_plan(
            c.shape[1:], right._stored()[1].shape[1:]
        )
        basis, c = (indexer(left)[first] * indexer(right)[second])._stored()
        c, dtype, eps = to_working_type(c)
        c = c.sum(axis=axis)
    elif found := times_array(c, other, reflected):
        c, dtype, eps, shape = found
    else:
        return NotImplemented
    result = Series(basis, expand_sympy(flattened(c)), eps).trimmed()
    return left._wrap(result, dtype, shape, left._symbol)


def _with_constant(c: Array, array: Array, reflected: bool) -> Array:
    """The matrix product of each coefficient with an array, perhaps with extra axes."""
    if c.ndim == 2 and array.ndim <= 2:
        return c @ (array.T if reflected else array)
    if c.ndim == 2:
        c = c[:, :, None] if reflected else c[:, None]
    # The degree must stay in front of any axes that the array brings.
    c = c.reshape(len(c), *[1] * (array.ndim + 1 - c.ndim), *c.shape[1:])
    return array @ c if reflected else c @ array
