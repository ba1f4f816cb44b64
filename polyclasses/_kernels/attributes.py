"""Setting and checking a polynomial's attributes, which every call does.

In Python that takes a microsecond, or half the time of a short product.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._numbers.fields import FLOAT64, Array
from .dispatch import compiled

#: A class's own attributes, a name, and its value there or None
Lookup = tuple[Mapping[str, Any], str, Any]


def describes(holder: Any, basis: Any) -> bool:
    """Whether the domain and the window of a polynomial or a class are a basis's."""
    try:
        return holder.domain.tobytes() + holder.window.tobytes() == basis.frame.stamp
    except AttributeError:
        return False


def _unchanged(lookups: tuple[Lookup, ...]) -> bool:
    """Whether there are some lookups, and all would find the very same again."""
    for own, name, value in lookups:
        if own.get(name) is not value:
            return False
    return bool(lookups)


def _copied_floats(values: Any) -> Array | None:
    """A new array, of a vector of float64 or a list of floats that is not empty."""
    if type(values) is np.ndarray:
        plain = values.dtype is FLOAT64 and values.ndim == 1
    else:
        plain = type(values) is list and {*map(type, values)} == {float}
    return np.array(values) if plain and len(values) else None


def _current(p: Any) -> Array | None:
    """The coefficients, if no attribute has been replaced or changed."""
    c = p.coef
    return c if c is p._checked and describes(p, p._basis) else None


def _usual(p: Any) -> Array | None:
    """The `current` coefficients, if they are a vector of float64."""
    c = _current(p)
    return c if c is not None and c.dtype is FLOAT64 and c.ndim == 1 else None


def _twin(p: Any, other: Any) -> Array | None:
    """The `usual` coefficients of another polynomial, in the very basis of `p`."""
    alike = type(other) is type(p) and other._basis is p._basis
    return _usual(other) if alike and other._symbol == p._symbol else None


def _hold(p: Any, basis: Any, coef: Array, symbol: str) -> None:
    """Give a polynomial its state, with its own copies of the intervals."""
    p.coef = p._checked = coef
    p.domain, p.window = basis.frame.domain.copy(), basis.frame.window.copy()
    p._basis, p._symbol = basis, symbol


def _build(cls: Any, series: tuple[Any, Array], symbol: str) -> Any:
    """The one place where results are made. They need no checks."""
    (basis, coef), result = series, object.__new__(cls)
    sliced = coef.ndim == 1 and coef.base is not None
    _hold(result, basis, coef.copy() if sliced else coef, symbol)
    return result if cls.__init__ is cls._plain_init else result._constructed()


unchanged = compiled.unchanged if compiled else _unchanged
copied_floats = compiled.copied_floats if compiled else _copied_floats
current = compiled.current if compiled else _current
usual = compiled.usual if compiled else _usual
twin = compiled.twin if compiled else _twin
hold = compiled.hold if compiled else _hold
build = compiled.build if compiled else _build
