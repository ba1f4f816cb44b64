"""Argument handling for `convert`, `cast` and composition.

This module finds the source and target bases, also for NumPy's classes, and builds the
resulting object. `_algorithms/conversion.py` converts the `Series` and checks the
accuracy.
"""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy.polynomial as npp

from .. import recurrences
from .._algorithms import conversion
from .._bases.basis import Basis, converted_degree
from .._bases.frame import Frame
from .._bases.graded.families import family_basis
from .._bases.series import Series
from .._limits import check_degree
from .._numbers.fields import SYMPY, Array, DType
from .._numbers.inputs import integers_to_float
from .._numbers.promotion import promote_pair, to_result_dtype, to_working_type
from .._typing import SequenceLike
from . import foreign
from .abstract import abstract_class_error
from .arguments import ABCPolyBase, as_coefficients, broadcast, check_size, flattened
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)

# The recurrence of each of NumPy's polynomial classes
_NUMPY_FAMILIES = {
    npp.Polynomial: recurrences.monomial(),
    npp.Chebyshev: recurrences.chebyshev(),
    npp.Legendre: recurrences.legendre(),
    npp.Hermite: recurrences.hermite(),
    npp.HermiteE: recurrences.hermite_e(),
    npp.Laguerre: recurrences.laguerre(),
}


def _numpy_basis(
    kind: type, domain: SequenceLike, window: SequenceLike
) -> Basis | None:
    """Return the basis of NumPy's class `kind` with this domain and window.

    Return None if `kind` does not derive from one of NumPy's six polynomial classes.
    """
    for numpy_class, recurrence in _NUMPY_FAMILIES.items():
        if issubclass(kind, numpy_class):
            return family_basis(Frame(domain, window), recurrence)
    return None


def _numpy_coefficients(polynomial: ABCPolyBase) -> Array:
    """Return a copy of a NumPy polynomial's coefficients, with ints as floats."""
    return integers_to_float(as_coefficients(polynomial.coef))


def _check_scalar(c: Array, kind: type) -> None:
    """Raise ValueError if `c` is array-valued, which NumPy's class `kind` cannot be."""
    if c.ndim > 1:
        raise ValueError(
            f"{kind.__module__}.{kind.__name__} needs a scalar polynomial, not one of "
            f"shape {c.shape[1:]}: select one component with p.entries[...]"
        )


def _convert_coefficients(
    target: Basis, source: Basis, c: Array, domain: SequenceLike | None
) -> tuple[Series, DType]:
    """Convert the coefficients `c` from the basis `source` to the basis `target`.

    Return the `Series` in `target`, and the dtype in which to store its coefficients.
    An `AccuracyWarning` is issued if its values have few correct digits on the target's
    domain. `domain` is the domain that the user asked for, and matters only if it is
    None: the values on the source's domain are then usually tested too.
    """
    c, dtype, eps = to_working_type(SYMPY.adopt(c) if target.symbolic else c)
    p = Series(source, flattened(c), eps)
    degree = converted_degree(target, p.degree)
    check_size(degree + 1, c.shape[1:], p.coef.itemsize)
    return conversion.convert(target, p, on_operands=domain is None), dtype


def convert(
    polynomial: State,
    domain: SequenceLike | None,
    kind: Any,
    window: SequenceLike | None,
    keywords: dict[str, object],
) -> ABCPolyBase:
    """Return `polynomial` as an instance of `kind`, a class of this package or NumPy.

    A `domain` or `window` of None means the default of `kind`. `keywords` may hold
    `nodes` or `recurrence`, which otherwise stay the same within one class.
    """
    is_ours = isinstance(kind, type) and State in kind.__mro__
    if not (is_ours or (isinstance(kind, type) and issubclass(kind, ABCPolyBase))):
        raise TypeError(f"kind must be a polynomial class, not {kind!r}")
    source, c = polynomial._stored()
    symbol = polynomial._symbol
    if is_ours:
        if kind.__abstractmethods__:
            raise abstract_class_error(kind)
        if kind._family is polynomial._family:
            keywords = polynomial._keywords() | keywords
        target = kind._basis_for(domain, window, kind._keyword_in(keywords), c)
        result, dtype = _convert_coefficients(target, source, c, domain)
        return kind._wrap(result, dtype, c.shape[1:], symbol)

    # The target is one of NumPy's classes, or another subclass of ABCPolyBase.
    if keywords:
        raise TypeError(f"{kind.__name__} takes no keyword argument {[*keywords][0]!r}")
    _check_scalar(c, kind)
    given_domain = domain
    domain = kind.domain if domain is None else domain
    window = kind.window if window is None else window
    if (target := _numpy_basis(kind, domain, window)) is None:
        # The basis is unknown, so compose with the polynomial x in it, as NumPy does.
        return polynomial(kind.identity(domain, window=window, symbol=symbol))
    result, dtype = _convert_coefficients(target, source, c, given_domain)
    return kind(to_result_dtype(result.coef, dtype)[:, 0], domain, window, symbol)


def from_numpy(
    cls: type[Polynomial],
    polynomial: ABCPolyBase,
    domain: SequenceLike | None,
    window: SequenceLike | None,
    keywords: Mapping[str, object],
) -> Polynomial:
    """Convert a polynomial that is not from this package to an instance of `cls`.

    `domain` and `window` are those of the result, and None means the default of `cls`.
    `keywords` may hold the constructor's argument `nodes` or `recurrence`.
    """
    if not isinstance(polynomial, ABCPolyBase):
        raise TypeError(f"series must be a polynomial, not {type(polynomial).__name__}")
    source = _numpy_basis(type(polynomial), polynomial.domain, polynomial.window)
    if source is None:
        # The basis is unknown. Go through Chebyshev's, which is well conditioned.
        intermediate = polynomial.convert(polynomial.domain, npp.Chebyshev)
        return from_numpy(cls, intermediate, domain, window, keywords)
    c = _numpy_coefficients(polynomial)
    target = cls._basis_for(domain, window, cls._keyword_in(keywords), c)
    result, dtype = _convert_coefficients(target, source, c, domain)
    return cls._wrap(result, dtype, c.shape[1:], polynomial.symbol)


def compose(outer: State, inner: ABCPolyBase) -> ABCPolyBase:
    """Return the composition ``outer(inner(x))``, in the class and basis of `inner`."""
    basis, c = outer._stored()
    kind = type(inner)
    if isinstance(inner, State):
        inner_basis, d = inner._stored()
    else:
        _check_scalar(c, kind)
        if (numpy_basis := _numpy_basis(kind, inner.domain, inner.window)) is None:
            check_degree((len(c) - 1) * inner.degree())
            return foreign.substitute(outer, inner, tensor=False)
        inner_basis, d = numpy_basis, _numpy_coefficients(inner)
    c, d, dtype, eps = promote_pair(c, d)
    c, d, shape = broadcast(c, d)
    degree = (len(c) - 1) * (len(d) - 1)
    check_size(degree + 1, shape, max(c.itemsize, d.itemsize))
    result = conversion.compose(Series(basis, c, eps), Series(inner_basis, d, eps))
    if isinstance(inner, State):
        return inner._wrap(result, dtype, shape, inner._symbol)
    coef = to_result_dtype(result.coef, dtype)[:, 0]
    return kind(coef, inner.domain, inner.window, inner.symbol)
