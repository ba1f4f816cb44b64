# The class methods of BasisPolynomial, each with the keyword that a subclass takes.
# tests/test_typing.py checks that the other arguments agree with base.py.

# The methods accept more than the stubs of ABCPolyBase say.
# mypy: disable-error-code="override"

from abc import ABCMeta
from collections.abc import Callable, Iterable
from typing import Any, Literal, Self, SupportsFloat, SupportsIndex, overload

from .._typing import Array, ArrayLike, Degrees, SequenceLike, Value
from ..recurrences._recurrence import Recurrence
from .arguments import ABCPolyBase
from .base import BasisPolynomial

# fmt: off

class TakesNodes(BasisPolynomial, metaclass=ABCMeta):
    @classmethod
    def basis(
        cls, deg: SupportsIndex, domain: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        index: SupportsIndex | None = None, nodes: SequenceLike | None = None,
    ) -> Self: ...
    @classmethod
    def basis_vector(
        cls, deg: SupportsIndex, domain: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        nodes: SequenceLike | None = None,
    ) -> Self: ...
    @classmethod
    def identity(
        cls, domain: SequenceLike | None = None, window: SequenceLike | None = None,
        symbol: str = "x", *, nodes: SequenceLike | None = None,
    ) -> Self: ...
    @classmethod
    def fromroots(
        cls, roots: ArrayLike, domain: SequenceLike | None = (),
        window: SequenceLike | None = None, symbol: str = "x", *,
        nodes: SequenceLike | None = None,
    ) -> Self: ...
    @classmethod
    def interpolate(
        cls, func: Callable[..., ArrayLike], deg: SupportsIndex | None = None,
        domain: SequenceLike | None = None, args: Iterable[object] = (), *,
        tol: SupportsFloat | None = None, nodes: SequenceLike | None = None,
    ) -> Self: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None,
        full: Literal[False] = False, w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        cov: Literal[False] = False, nodes: SequenceLike | None = None,
    ) -> Self: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None,
        full: Literal[False] = False, w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        cov: Literal[True, "unscaled"], nodes: SequenceLike | None = None,
    ) -> tuple[Self, Array]: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None, *,
        full: Literal[True], w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x",
        cov: Literal[False] = False, nodes: SequenceLike | None = None,
    ) -> tuple[Self, list[Value]]: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None,
        full: bool = False, w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        cov: bool | Literal["unscaled"] = False, nodes: SequenceLike | None = None,
    ) -> Self | tuple[Self, Any]: ...
    @classmethod
    def cast(
        cls, series: ABCPolyBase, domain: SequenceLike | None = None,
        window: SequenceLike | None = None, *, nodes: SequenceLike | None = None,
    ) -> Self: ...

class TakesRecurrence(BasisPolynomial, metaclass=ABCMeta):
    @classmethod
    def basis(
        cls, deg: SupportsIndex, domain: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        index: SupportsIndex | None = None, recurrence: Recurrence | None = None,
    ) -> Self: ...
    @classmethod
    def basis_vector(
        cls, deg: SupportsIndex, domain: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        recurrence: Recurrence | None = None,
    ) -> Self: ...
    @classmethod
    def identity(
        cls, domain: SequenceLike | None = None, window: SequenceLike | None = None,
        symbol: str = "x", *, recurrence: Recurrence | None = None,
    ) -> Self: ...
    @classmethod
    def fromroots(
        cls, roots: ArrayLike, domain: SequenceLike | None = (),
        window: SequenceLike | None = None, symbol: str = "x", *,
        recurrence: Recurrence | None = None,
    ) -> Self: ...
    @classmethod
    def interpolate(
        cls, func: Callable[..., ArrayLike], deg: SupportsIndex | None = None,
        domain: SequenceLike | None = None, args: Iterable[object] = (), *,
        tol: SupportsFloat | None = None, recurrence: Recurrence | None = None,
    ) -> Self: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None,
        full: Literal[False] = False, w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        cov: Literal[False] = False, recurrence: Recurrence | None = None,
    ) -> Self: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None,
        full: Literal[False] = False, w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        cov: Literal[True, "unscaled"], recurrence: Recurrence | None = None,
    ) -> tuple[Self, Array]: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None, *,
        full: Literal[True], w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x",
        cov: Literal[False] = False, recurrence: Recurrence | None = None,
    ) -> tuple[Self, list[Value]]: ...
    @overload
    @classmethod
    def fit(
        cls, x: SequenceLike, y: SequenceLike, deg: Degrees,
        domain: SequenceLike | None = None, rcond: SupportsFloat | None = None,
        full: bool = False, w: SequenceLike | None = None,
        window: SequenceLike | None = None, symbol: str = "x", *,
        cov: bool | Literal["unscaled"] = False, recurrence: Recurrence | None = None,
    ) -> Self | tuple[Self, Any]: ...
    @classmethod
    def cast(
        cls, series: ABCPolyBase, domain: SequenceLike | None = None,
        window: SequenceLike | None = None, *, recurrence: Recurrence | None = None,
    ) -> Self: ...
