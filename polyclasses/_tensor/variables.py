"""Parsing of the arguments `kind`, `domain`, `deg` and `axis` of `TensorPolynomial`.

Each of the first three is either one value for all the variables, or a sequence with a
value for each. A kind is a univariate class, or a univariate polynomial that serves as
a template: its basis and symbol are used, and its coefficients are ignored.
"""

import inspect
from abc import ABCMeta
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, SupportsIndex

import numpy as np

from .._bases.basis import Basis
from .._classes.arguments import ABCPolyBase
from .._classes.base import BasisPolynomial
from .._classes.constructors import as_degree, basis_spanning_points
from .._classes.drop_in import DROP_IN_CLASSES
from .._limits import as_index
from .._numbers.fields import Array
from .._numbers.inputs import ndim
from .._typing import Degrees, SequenceLike

Kind = type[ABCPolyBase] | ABCPolyBase
# mypy infers ABCMeta for the items of a list such as [Legendre, Bernstein].
Kinds = Kind | Sequence[Kind | ABCMeta]

#: One interval for all variables, or an interval or None for each
Box = SequenceLike | Sequence[SequenceLike | None]

#: A kind that has been checked, and is not one of NumPy's classes or polynomials
CheckedKind = type[BasisPolynomial] | BasisPolynomial


class Variable(NamedTuple):
    """The description of one variable of a multivariate polynomial.

    It holds a univariate class such as `Legendre`, the basis (with its domain) along
    that variable's axis of the coefficients, and the name to print, such as "x".
    """

    kind: type[BasisPolynomial]
    basis: Basis
    symbol: str

    def polynomial(self, coef: Array) -> BasisPolynomial:
        """Return the univariate polynomial with coefficients `coef` in this basis.

        The result has this variable's class and symbol. `coef` has shape
        (degree + 1, ...) and is not copied.
        """
        return self.kind._build(self.basis, coef, self.symbol)


def is_one_kind(kind: Kinds) -> bool:
    """Return True if `kind` is a single class or polynomial, and not a sequence."""
    return not isinstance(kind, list | tuple | np.ndarray)


def count_variables(
    kind: Kinds, domain: Box | None, deg: Degrees = 0, func: object = None
) -> int:
    """Return the number of variables that the arguments imply, or raise ValueError.

    `kind`, `domain` and `deg` are the user's arguments, each of which is one value for
    all variables or a sequence with a value for each. The result is the length of the
    first sequence among `kind`, `deg` and `domain`. If there is none, it is the number
    of arguments that the function `func` requires, provided that this is at least 2.
    """
    if not is_one_kind(kind):
        return len(kind)  # type: ignore[arg-type]
    if ndim(deg):
        return len(deg)  # type: ignore[arg-type]
    if domain is not None and not _is_one_interval(domain):
        return len(domain)  # type: ignore[arg-type]
    if callable(func) and (count := _count_required_arguments(func)) > 1:
        return count
    raise ValueError(
        "the number of variables is not known: give a kind or a domain for each "
        "variable, as in kind=(Legendre, Legendre)"
    )


def _count_required_arguments(func: Callable[..., object]) -> int:
    """Return the number of positional parameters of `func` that have no default."""
    try:
        parameters = inspect.signature(func).parameters.values()
    except ValueError:  # A ufunc may have no signature.
        return getattr(func, "nin", 0)
    return sum(
        p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters
    )


def _is_one_interval(domain: object) -> bool:
    """Return True if `domain` is None or one interval, and not a sequence of those."""
    return not np.iterable(domain) or not any(
        item is None or np.iterable(item) for item in domain
    )


def _per_variable(argument: Any, is_shared: bool, name: str, count: int) -> list[Any]:
    """Return a list with the value of `argument` for each of `count` variables.

    If `is_shared`, the argument is one value, which is repeated. Otherwise it must be a
    sequence of length `count`. `name` identifies the argument in error messages.
    """
    if count < 2:
        raise ValueError(
            f"a TensorPolynomial has two or more variables, not {count}. For one "
            "variable, use a class such as Legendre"
        )
    if not is_shared and len(argument) != count:
        raise ValueError(
            f"there are {count} variables, but {name} is for {len(argument)}. Give one "
            f"{name} for each variable, or a single {name} for all"
        )
    return [argument] * count if is_shared else [*argument]


def as_degrees(deg: Degrees, count: int) -> list[int]:
    """Return a list with a degree for each of `count` variables.

    `deg` is one integer for all the variables, or a sequence of `count` integers. A
    non-integer raises TypeError. A wrong length, a negative degree or a degree above
    ``limits.max_degree`` raises ValueError.
    """
    degrees = _per_variable(deg, not ndim(deg), "deg", count)
    return [as_degree(as_index(degree, "deg")) for degree in degrees]


def as_axis(axis: SupportsIndex, count: int) -> int:
    """Return `axis` as an index in ``range(count)``, for `count` variables.

    A negative `axis` counts from the end. One that is out of range raises AxisError.
    """
    index = as_index(axis, "axis", -np.inf)  # type: ignore[arg-type]
    if not -count <= index < count:
        raise np.exceptions.AxisError(
            f"axis {index} is not one of the {count} variables"
        )
    return index % count


def _as_kind(kind: object) -> CheckedKind:
    """Return `kind`, which must be a univariate polynomial class or an instance of one.

    A class or polynomial from NumPy is replaced by this package's equivalent of the
    same name. An abstract class, or any other object, raises TypeError.
    """
    cls = kind if isinstance(kind, type) else type(kind)
    if issubclass(cls, BasisPolynomial):
        cls._keyword_in({})  # This raises TypeError if the class is abstract.
        return kind  # type: ignore[return-value]
    if cls not in DROP_IN_CLASSES:
        raise TypeError(
            f"kind must be a polynomial class or a polynomial, not {kind!r}"
        )
    drop_in = DROP_IN_CLASSES[cls]
    if isinstance(kind, ABCPolyBase):
        return drop_in(kind.coef, kind.domain, kind.window, kind.symbol)
    return drop_in


def kinds_and_domains(
    kind: Kinds, domain: Box | None, count: int
) -> list[tuple[CheckedKind, SequenceLike | None]]:
    """Return a pair (kind, domain) for each of `count` variables.

    A kind is a univariate class, or a polynomial whose basis is to be used. A domain is
    an interval or None. Each argument is a sequence with one of these for each
    variable, or a single one that is repeated.
    """
    if isinstance(domain, type):
        raise TypeError(
            f"domain must be intervals: did you mean kind={domain.__name__}?"
        )
    kinds = _per_variable(kind, is_one_kind(kind), "kind", count)
    domains = _per_variable(domain, _is_one_interval(domain), "domain", count)
    return [*zip(map(_as_kind, kinds), domains, strict=True)]


def make_variable(
    kind: CheckedKind, domain: SequenceLike | None, points: Array | None = None
) -> Variable:
    """Return the class, basis and symbol of one variable, on the interval `domain`.

    `kind` is a univariate class, or a polynomial whose class, basis and symbol are to
    be used. If `domain` is None, a polynomial keeps its domain. A class then gets the
    span of the vector `points` if that is given, and otherwise its default domain.
    """
    if isinstance(kind, type):
        if points is None:
            basis = kind._basis_for(domain, None, None)
        else:
            basis = basis_spanning_points(kind, points, domain, None, {})
        return Variable(kind, basis, "x")
    basis = kind._stored()[0]
    if domain is not None:
        nodes_or_recurrence = kind._keyword_in(kind._keywords())
        basis = kind._basis_for(domain, kind.window, nodes_or_recurrence)
    return Variable(type(kind), basis, kind.symbol)


def as_variables(kind: Kinds, domain: Box | None, count: int) -> tuple[Variable, ...]:
    """Return the univariate class, basis and symbol of each of `count` variables.

    `kind` is a univariate class, or a polynomial whose class, basis and symbol are to
    be used. `domain` is an interval, or None for the domain of `kind`. Each is one
    value for all the variables, or a sequence with a value for each.
    """
    pairs = kinds_and_domains(kind, domain, count)
    return tuple(make_variable(*pair) for pair in pairs)
