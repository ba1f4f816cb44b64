"""The types of the public signatures.

An argument is a `Number`, a `SequenceLike`, or an `ArrayLike`, which is either. NumPy's
own ``ArrayLike`` would not do, because it admits strings and excludes ``Fraction``. A
result is an `Array`, a `Value` or a `FieldValue`.

Modules with public signatures import ``annotations`` from ``__future__``, so that
``help()`` prints these names instead of the unions that they stand for.
"""

# `FloatOrArray` merges classes whose methods do not agree.
# mypy: disable-error-code="override"

from __future__ import annotations

from collections.abc import Sequence
from typing import (
    TYPE_CHECKING,
    Any,
    Protocol,
    Self,
    SupportsIndex,
    TypeAlias,
    TypedDict,
)

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


class Arithmetic(Protocol):
    """The static type of any number, such as a float, Fraction or SymPy expression.

    The protocol requires negation, which rules out strings and tuples, and a hash,
    which rules out arrays and polynomials.
    """

    def __neg__(self) -> object: ...
    def __hash__(self) -> int: ...


class Real(Protocol):
    """The static type of an item of a mixed list such as ``[Fraction(1, 2), 1]``.

    The common type that mypy infers for such items has no hash, so it does not match
    `Arithmetic`, the protocol for other numbers. This protocol matches any real number
    by its ``__trunc__``.
    """

    def __trunc__(self) -> object: ...


class SupportsArray(Protocol):
    """An array of NumPy or of another library, such as a pandas Series."""

    def __array__(self) -> object: ...


class Nested(Protocol):
    """The static type of a list, tuple or range of numbers, nested to any depth.

    ``Sequence`` would admit strings. Here ``__contains__`` rules them out, because that
    of ``str`` takes only strings, and ``count`` rules out dictionaries.
    """

    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> ArrayLike: ...
    def __contains__(self, value: object, /) -> bool: ...
    def count(self, value: Any, /) -> int: ...


#: One number. NumPy's stubs often declare an array where the result is a scalar.
Number: TypeAlias = Arithmetic | Real | Array

#: Numbers along one or more axes. ``list[object]`` is what mypy infers for a variable
#: such as ``points = [[0, 0], [0.5, 1]]``.
SequenceLike: TypeAlias = SupportsArray | Nested | list[object]

#: One number, or numbers along any number of axes.
ArrayLike: TypeAlias = Arithmetic | Real | SequenceLike

#: One degree, or several.
Degrees: TypeAlias = SupportsIndex | Sequence[SupportsIndex]


class BasisKeywords(TypedDict):
    """The static type of ``**keywords`` in the class methods of `BasisPolynomial`.

    It has no keys, so a type checker rejects every extra keyword. The stub
    ``_classes/keywords.pyi`` adds ``nodes`` or ``recurrence`` for the classes that
    accept them.
    """


if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

    from scipy.sparse import csr_array

    class FloatOrArray(np.ndarray[Any, Any], np.float64, float):  # type: ignore[misc]
        """A result that may be used both as a float and as an array.

        Scalar and array-valued polynomials share a class, so a type checker cannot know
        which of the two ``p(0.5)`` is. A union would allow only what both can do.
        """

        real: Self
        imag: Self

        def __hash__(self) -> int: ...
        def __neg__(self) -> Self: ...
        def __abs__(self) -> Self: ...
        def __add__(self, other: ArrayLike, /) -> Self: ...
        def __radd__(self, other: ArrayLike, /) -> Self: ...
        def __sub__(self, other: ArrayLike, /) -> Self: ...
        def __rsub__(self, other: ArrayLike, /) -> Self: ...
        def __mul__(self, other: ArrayLike, /) -> Self: ...
        def __rmul__(self, other: ArrayLike, /) -> Self: ...
        def __truediv__(self, other: ArrayLike, /) -> Self: ...
        def __rtruediv__(self, other: ArrayLike, /) -> Self: ...
        def __floordiv__(self, other: ArrayLike, /) -> Self: ...
        def __mod__(self, other: ArrayLike, /) -> Self: ...
        def __pow__(self, other: ArrayLike, /) -> Self: ...
        def __rpow__(self, other: ArrayLike, /) -> Self: ...
        def __matmul__(self, other: SequenceLike, /) -> Self: ...

        # A comparison gives a bool or an array.
        def __lt__(self, other: ArrayLike, /) -> Any: ...
        def __le__(self, other: ArrayLike, /) -> Any: ...
        def __gt__(self, other: ArrayLike, /) -> Any: ...
        def __ge__(self, other: ArrayLike, /) -> Any: ...

    class NumberOrArray(FloatOrArray, Fraction, Decimal):  # type: ignore[misc]
        """A result that may be used as a float, `Fraction`, `Decimal` or array.

        This is the static type of a result that has the coefficients' number type.
        Every attribute is allowed, for the methods of SymPy, mpmath and python-flint.
        """

        def __getattr__(self, name: str) -> Any: ...

    # As in NumPy's stubs, these are unions with Any. Every use is still checked against
    # the first member, but a variable that held one may later hold a plain float.
    Value: TypeAlias = FloatOrArray | Any
    FieldValue: TypeAlias = NumberOrArray | Any

    SparseArray: TypeAlias = csr_array[Any, tuple[int, int]]
else:
    Value = FieldValue = SparseArray = object
