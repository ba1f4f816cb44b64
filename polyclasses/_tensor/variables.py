"""From the arguments `kind`, `domain` and `deg` to a basis for each variable."""

import inspect
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._bases.basis import Basis
from .._classes.arguments import ABCPolyBase
from .._classes.base import BasisPolynomial
from .._classes.constructors import as_degree, basis_around
from .._classes.namesakes import DROP_IN_CLASSES
from .._limits import as_index
from .._numbers.fields import Array, Numbers

Entry = type[ABCPolyBase] | ABCPolyBase
Kinds = Entry | Sequence[Entry]
Degrees = int | Sequence[int] | Array


class Variable(NamedTuple):
    kind: type[BasisPolynomial]
    basis: Basis
    symbol: str

    def polynomial(self, coef: Array) -> BasisPolynomial:
        """It keeps the array."""
        return self.kind._build(self.basis, coef, self.symbol)


def is_one_kind(kind: Kinds) -> bool:
    return not isinstance(kind, list | tuple | np.ndarray)


def count_of(
    kind: Kinds, domain: Numbers, deg: Degrees = 0, func: object = None
) -> int:
    """The number of variables, from the first argument that shows it."""
    if not is_one_kind(kind):
        return len(kind)  # type: ignore[arg-type]
    if np.ndim(deg):
        return len(deg)  # type: ignore[arg-type]
    if domain is not None and not _is_one_interval(domain):
        return len(domain)
    if callable(func) and (count := _parameters(func)) > 1:
        return count
    raise ValueError(
        "the number of variables is not known: give a kind or a domain for each"
    )


def _parameters(func: Callable[..., object]) -> int:
    try:
        given = inspect.signature(func).parameters.values()
    except ValueError:  # A ufunc may have no signature.
        return getattr(func, "nin", 0)
    return sum(
        p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in given
    )


def _is_one_interval(domain: Numbers) -> bool:
    return not np.iterable(domain) or not any(
        d is None or np.iterable(d) for d in domain
    )


def _one_for_each(
    values: Numbers, is_one: bool, name: str, count: int
) -> list[Numbers]:
    if count < 2:
        raise ValueError(
            f"a TensorPolynomial has two or more variables, not {count}. For one, use "
            "a class such as Legendre"
        )
    if not is_one and len(values) != count:
        raise ValueError(
            f"there are {count} variables, but {name} is for {len(values)}"
        )
    return [values] * count if is_one else [*values]


def as_degrees(deg: Degrees, count: int) -> list[int]:
    given = _one_for_each(deg, not np.ndim(deg), "deg", count)
    return [as_degree(as_index(degree, "deg")) for degree in given]


def as_axis(axis: int, count: int) -> int:
    index = as_index(axis, "axis", -np.inf)  # type: ignore[arg-type]
    if not -count <= index < count:
        raise np.exceptions.AxisError(
            f"axis {index} is not one of the {count} variables"
        )
    return index % count


def _as_entry(entry: object) -> type[BasisPolynomial] | BasisPolynomial:
    """One of NumPy's stands for its namesake."""
    cls = entry if isinstance(entry, type) else type(entry)
    if issubclass(cls, BasisPolynomial):
        cls._keyword_in({})  # It may be abstract.
        return entry  # type: ignore[return-value]
    if cls not in DROP_IN_CLASSES:
        raise TypeError(
            f"kind must be a polynomial class or a polynomial, not {entry!r}"
        )
    if isinstance(entry, ABCPolyBase):
        return DROP_IN_CLASSES[cls](
            entry.coef, entry.domain, entry.window, entry.symbol
        )
    return DROP_IN_CLASSES[cls]


def entries(
    kind: Kinds, domain: Numbers, count: int
) -> list[tuple[type[BasisPolynomial] | BasisPolynomial, Numbers]]:
    """The entry of `kind` and that of `domain`, for each variable."""
    if isinstance(domain, type):
        raise TypeError(
            f"domain must be intervals: did you mean kind={domain.__name__}?"
        )
    kinds = _one_for_each(kind, is_one_kind(kind), "kind", count)
    domains = _one_for_each(domain, _is_one_interval(domain), "domain", count)
    return [*zip(map(_as_entry, kinds), domains, strict=True)]


def variable(
    entry: type[BasisPolynomial] | BasisPolynomial,
    domain: Numbers,
    points: Array | None = None,
) -> Variable:
    """With `points`, the default domain of a class is their span."""
    if isinstance(entry, type):
        if points is None:
            return Variable(entry, entry._basis_for(domain, None, None), "x")
        return Variable(entry, basis_around(entry, points, domain, None, {}), "x")
    basis = entry._stored()[0]
    if domain is not None:
        keyword = entry._keyword_in(entry._keywords())
        basis = entry._basis_for(domain, entry.window, keyword)
    return Variable(type(entry), basis, entry.symbol)


def as_variables(kind: Kinds, domain: Numbers, count: int) -> tuple[Variable, ...]:
    return tuple(variable(*pair) for pair in entries(kind, domain, count))
