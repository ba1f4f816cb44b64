"""Composition and changes of basis, also to and from NumPy's classes."""

from typing import Any, TypeVar

import numpy.polynomial as npp

from .. import recurrences
from .._algorithms import conversion
from .._bases.basis import Basis
from .._bases.frame import Frame
from .._bases.graded.families import family_basis
from .._bases.series import Series
from .._limits import check_degree
from .._numbers.fields import SYMPY, Array, DType, Numbers
from .._numbers.inputs import integers_to_float
from .._numbers.promotion import promote_pair, to_result_dtype, to_working_type
from . import foreign
from .arguments import ABCPolyBase, as_coefficients, broadcast, check_size, flattened
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)

_NUMPY_FAMILIES = {
    npp.Polynomial: recurrences.monomial(),
    npp.Chebyshev: recurrences.chebyshev(),
    npp.Legendre: recurrences.legendre(),
    npp.Hermite: recurrences.hermite(),
    npp.HermiteE: recurrences.hermite_e(),
    npp.Laguerre: recurrences.laguerre(),
}


def _numpy_basis(kind: type, domain: Numbers, window: Numbers) -> Basis | None:
    """The basis of one of NumPy's six classes, or None for any other class."""
    for numpy_class, recurrence in _NUMPY_FAMILIES.items():
        if issubclass(kind, numpy_class):
            return family_basis(Frame(domain, window), recurrence)
    return None


def _coefficients(polynomial: ABCPolyBase) -> Array:
    """Those of one of NumPy's polynomials, in which anything may have been put."""
    return integers_to_float(as_coefficients(polynomial.coef))


def _check_scalar(c: Array, kind: type) -> None:
    if c.ndim > 1:
        raise ValueError(
            f"{kind.__module__}.{kind.__name__} needs a scalar polynomial, not one of "
            f"shape {c.shape[1:]}: take one with p.entries[...]"
        )


def _converted(
    target: Basis, source: Basis, c: Array, domain: Numbers
) -> tuple[Series, DType]:
    """With no `domain`, the caller did not ask to leave the source's."""
    c, dtype, eps = to_working_type(SYMPY.adopt(c) if target.symbolic else c)
    p = Series(source, flattened(c), eps)
    check_size(
        conversion.converted_degree(target, p.degree) + 1, c.shape[1:], p.coef.itemsize
    )
    return conversion.convert(target, p, on_operands=domain is None), dtype


def convert(
    polynomial: State,
    domain: Numbers,
    kind: Any,
    window: Numbers,
    keywords: dict[str, object],
) -> ABCPolyBase:
    ours = isinstance(kind, type) and State in kind.__mro__
    if not (ours or (isinstance(kind, type) and issubclass(kind, ABCPolyBase))):
        raise TypeError(f"kind must be a polynomial class, not {kind!r}")
    (source, c), symbol = polynomial._stored(), polynomial._symbol
    if ours:
        if kind._family is polynomial._family:
            keywords = polynomial._keywords() | keywords
        target = kind._basis_for(domain, window, kind._keyword_in(keywords), c)
        return kind._wrap(*_converted(target, source, c, domain), c.shape[1:], symbol)
    if keywords:
        raise TypeError(f"{kind.__name__} takes no keyword argument {[*keywords][0]!r}")
    _check_scalar(c, kind)
    asked, domain = domain, kind.domain if domain is None else domain
    window = kind.window if window is None else window
    if (target := _numpy_basis(kind, domain, window)) is None:
        return polynomial(kind.identity(domain, window=window, symbol=symbol))
    result, dtype = _converted(target, source, c, asked)
    return kind(to_result_dtype(result.coef, dtype)[:, 0], domain, window, symbol)


def from_numpy(
    cls: type[Polynomial],
    polynomial: ABCPolyBase,
    domain: Numbers,
    window: Numbers,
    keywords: dict[str, object],
) -> Polynomial:
    """`cast`, for a polynomial that is not of this package."""
    if not isinstance(polynomial, ABCPolyBase):
        raise TypeError(f"series must be a polynomial, not {type(polynomial).__name__}")
    source = _numpy_basis(type(polynomial), polynomial.domain, polynomial.window)
    if source is None:
        # Chebyshev's basis loses nothing on the way.
        step = polynomial.convert(polynomial.domain, npp.Chebyshev)
        return from_numpy(cls, step, domain, window, keywords)
    c = _coefficients(polynomial)
    target = cls._basis_for(domain, window, cls._keyword_in(keywords), c)
    result, dtype = _converted(target, source, c, domain)
    return cls._wrap(result, dtype, c.shape[1:], polynomial.symbol)


def compose(outer: State, inner: ABCPolyBase) -> ABCPolyBase:
    """The result has the class and the basis of the inner polynomial."""
    (basis, c), kind = outer._stored(), type(inner)
    if isinstance(inner, State):
        inner_basis, d = inner._stored()
    else:
        _check_scalar(c, kind)
        if (numpy_basis := _numpy_basis(kind, inner.domain, inner.window)) is None:
            check_degree((len(c) - 1) * inner.degree())
            return foreign.substitute(outer, inner, tensor=False)
        inner_basis, d = numpy_basis, _coefficients(inner)
    c, d, dtype, eps = promote_pair(c, d)
    c, d, shape = broadcast(c, d)
    check_size((len(c) - 1) * (len(d) - 1) + 1, shape, max(c.itemsize, d.itemsize))
    result = conversion.compose(Series(basis, c, eps), Series(inner_basis, d, eps))
    if isinstance(inner, State):
        return inner._wrap(result, dtype, shape, inner._symbol)
    coef = to_result_dtype(result.coef, dtype)[:, 0]
    return kind(coef, inner.domain, inner.window, inner.symbol)
