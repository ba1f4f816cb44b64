"""What a polynomial holds, and how it is built, compared, copied and stored.

As in NumPy, `coef`, `domain` and `window` are plain attributes. The basis is made from
them, and is made again when they turn out to have changed.
"""

import functools
import inspect
import math
from abc import abstractmethod
from typing import Any, ClassVar, Self

import numpy as np
from numpy.polynomial._polybase import ABCPolyBase

from .._bases.basis import Basis, Series
from .._bases.frame import STANDARD, Frame, frame_of
from .._kernels.attributes import (
    Lookup,
    build,
    copied_floats,
    current,
    describes,
    hold,
    unchanged,
    usual,
)
from .._limits import check_matrix
from .._numbers import balls
from .._numbers.arrays import (
    DType,
    as_numbers,
    as_unmasked,
    finish,
    rounding_unit,
    unify,
    without_integers,
)
from .._numbers.fields import COMPLEX, EPS, FLOAT64, SYMPY, Array

__all__ = [
    "ABCPolyBase",
    "Default",
    "Shape",
    "State",
    "as_coefficients",
    "broadcast",
    "check_size",
    "checked_symbol",
    "flattened",
]

Shape = tuple[int, ...]

_ARGUMENTS = ("coef", "domain", "window", "symbol")

# Any other attribute of an instance is its user's.
_OWN = frozenset(["coef", "domain", "window", "_basis", "_checked", "_symbol"])


def as_coefficients(values: Any, name: str = "coef") -> Array:
    if type(values) is list and values:
        return as_numbers(values, name)
    if isinstance(values, ABCPolyBase):
        raise TypeError(
            f"{name} must be a sequence of numbers, not a polynomial: pass its .coef, "
            "or use cast to change its basis"
        )
    array = as_unmasked(values, name)
    if not len(array):
        raise ValueError(f"{name} must not be empty")
    return array


def flattened(coef: Array) -> Array:
    """With all the value axes as one, which is how the algorithms take a batch."""
    return coef if coef.ndim < 3 else coef.reshape(len(coef), math.prod(coef.shape[1:]))


def check_size(rows: int, shape: Shape, itemsize: int = 8) -> None:
    """For an array-valued result. That of a scalar polynomial has `max_degree`."""
    if shape:
        check_matrix(rows, math.prod(shape), itemsize, "an array-valued result")


def broadcast(c: Array, d: Array, rows: int) -> tuple[Array, Array, Shape]:
    """Two arrays as batches of the same entries, for a result of so many rows."""
    if c.ndim == d.ndim == 1:
        return c, d, ()
    try:
        shape = np.broadcast_shapes(c.shape[1:], d.shape[1:])
    except ValueError:
        raise ValueError(
            f"values of shapes {c.shape[1:]} and {d.shape[1:]} do not broadcast"
        ) from None
    check_size(rows, shape, max(c.itemsize, d.itemsize))

    def spread(v: Array) -> Array:
        if v.shape[1:] != shape:
            v = v.reshape(len(v), *[1] * (len(shape) + 1 - v.ndim), *v.shape[1:])
            v = np.broadcast_to(v, (len(v), *shape)).copy()
        return flattened(v)

    return spread(c), spread(d), shape


@functools.lru_cache
def _by_position(constructor: Any) -> tuple[str, ...]:
    """NumPy's operators pass four arguments by position, and its `fit` only one."""
    try:
        inspect.signature(constructor).bind_partial("self", *_ARGUMENTS)
    except TypeError:
        return _ARGUMENTS[:1]
    return _ARGUMENTS


class Default:
    """A class's interval. Each use gets a copy, so that none can change it."""

    def __init__(self, ends: Array) -> None:
        self._ends = ends

    def __get__(self, instance: object, owner: type) -> Array:
        return self._ends.copy()


class State(ABCPolyBase):
    #: The class whose instances all share a kind of basis, and may be combined
    _family: ClassVar[type["State"]]
    #: NumPy's class for that basis, if it has one
    _namesake: ClassVar[Any] = ()
    #: The constructor's argument beyond NumPy's, if any
    _keyword: ClassVar[str | None] = None
    #: This package's constructor. If a subclass has another, results go through that.
    _plain_init: ClassVar[Any] = None
    #: The default basis, and how its parts were found
    _default: ClassVar[tuple[Any, tuple[Lookup, ...]]] = None, ()

    coef: Any
    domain: Any = Default(STANDARD)
    window: Any = domain

    _symbol = "x"
    _basis: Any = None
    #: The array of coefficients that is known to be in order
    _checked: Any = None

    # NumPy's hooks are static, so they cannot know nodes or a recurrence. Every
    # method that calls one is overridden.
    _add = _sub = _mul = _div = _pow = _val = None
    _int = _der = _fit = _line = _roots = _fromroots = None

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "_new_basis" in vars(cls):
            cls._family = cls
        if getattr(cls.__init__, "__module__", "").startswith(f"{__package__}."):
            cls._plain_init = cls.__init__
        cls._default = State._default

    def __init__(
        self, coef: Any, domain: Any = None, window: Any = None, symbol: str = "x"
    ) -> None:
        self._initialize(coef, domain, window, symbol, None)

    def _initialize(
        self, coef: Any, domain: Any, window: Any, symbol: str, keyword: Any
    ) -> None:
        if (given := copied_floats(coef)) is None:
            given = as_coefficients(coef)
        values = given if given.dtype is FLOAT64 else without_integers(given)
        if own := self.__dict__:  # A subclass may have set its intervals already.
            domain = own.get("domain") if domain is None else domain
            window = own.get("window") if window is None else window
        basis = self._basis_for(domain, window, keyword, values)
        basis.check(len(values) - 1)
        symbol = symbol if symbol == "x" else checked_symbol(symbol)
        hold(self, basis, SYMPY.adopt(given) if basis.symbolic else values, symbol)

    @classmethod
    @abstractmethod
    def _new_basis(
        cls, domain: Any, window: Any, keyword: Any, like: Array | None
    ) -> Basis:
        """From the constructor's arguments. `like` are the coefficients, if known."""

    @classmethod
    def _frame(cls, domain: Any, window: Any) -> Frame:
        """With the class's interval for each that is None."""
        return frame_of(
            cls.domain if domain is None else domain,
            cls.window if window is None else window,
        )

    @classmethod
    def _is_default(cls, basis: Any) -> bool:
        """Whether the class's attributes still describe a basis."""
        return describes(cls, basis)

    @classmethod
    def _basis_for(
        cls, domain: Any, window: Any, keyword: Any, like: Array | None = None
    ) -> Basis:
        if domain is not None or window is not None or keyword is not None:
            return cls._new_basis(domain, window, keyword, like)
        basis, lookups = cls._default
        if not (unchanged(lookups) or cls._is_default(basis)):
            basis = cls._new_basis(None, None, None, None)
            cls._default = basis, cls._lookups()
        return basis

    @classmethod
    def _lookups(cls) -> tuple[Lookup, ...]:
        """Each step in finding the defaults, or none if they could change in place."""
        steps: list[Lookup] = []
        for name in filter(None, ("domain", "window", cls._keyword)):
            for own in map(vars, cls.__mro__):
                steps.append((own, name, own.get(name)))
                if name in own:
                    break
            if name != cls._keyword and type(steps[-1][2]) is not Default:
                return ()
        return tuple(steps)

    @classmethod
    def _keyword_in(cls, keywords: dict[str, Any]) -> Any:
        """The value of this class's keyword, among those given to a method."""
        if cls.__abstractmethods__:
            raise TypeError(f"{cls.__name__} is abstract: use one of its subclasses")
        for name in keywords:
            if name != cls._keyword:
                raise TypeError(f"{cls.__name__} takes no keyword argument {name!r}")
        return keywords.get(cls._keyword or "")

    def _keywords(self) -> dict[str, Any]:
        """The constructor's keyword, unless this polynomial has the default."""
        return {}

    @classmethod
    def _assemble(
        cls, series: Series, dtype: DType, symbol: str, shape: Shape = ()
    ) -> Self:
        """A result from an algorithm's working type and flat batch."""
        basis, coef = series
        if dtype is not FLOAT64:
            coef = finish(coef, dtype)
        if coef.ndim > 1 and coef.base is not None:
            coef = coef.copy()
        if shape:
            coef = np.ascontiguousarray(coef).reshape(len(coef), *shape)
        return build(cls, (basis, coef), symbol)

    def _constructed(self) -> Self:
        """This result again, by way of a subclass's own constructor."""
        cls, arguments = type(self), self._arguments()
        positional = [arguments.pop(name) for name in _by_position(cls.__init__)]
        return cls(*positional, **arguments)

    def _result(self, series: Series, dtype: DType, shape: Shape | None = None) -> Self:
        """With this polynomial's class and symbol, and by default its shape."""
        basis, coef = series
        if coef is self.coef:
            series = basis, coef.copy()
        if coef.ndim == 1 and dtype is FLOAT64 and not shape:
            return build(type(self), series, self._symbol)
        if shape is None:
            shape = () if coef.ndim == 1 else self.shape
        return self._assemble(series, dtype, self._symbol, shape)

    def _series(self) -> Series:
        """The basis and the coefficients, as the attributes now have them."""
        basis, c = self._basis, current(self)
        if c is not None and not basis.symbolic:
            return basis, c
        c = self.coef
        if not describes(self, basis):
            keyword = self._keyword_in(self._keywords())
            basis = self._basis = self._basis_for(self.domain, self.window, keyword)
        if c is not self._checked or basis.symbolic:
            given = as_coefficients(c)
            c = SYMPY.adopt(given) if basis.symbolic else without_integers(given)
            basis.check(len(c) - 1)
        return basis, c

    def _work(self) -> tuple[Basis, Array, DType, Any]:
        """The basis, the coefficients for algorithms, a result's dtype, and its ulp."""
        if (c := usual(self)) is not None:
            return self._basis, c, FLOAT64, EPS
        basis, c = self._series()
        if c.dtype is FLOAT64 or c.dtype is COMPLEX:
            return basis, flattened(c), c.dtype, EPS
        (c,), dtype = unify(c)
        return basis, flattened(c), dtype, rounding_unit(c, dtype)

    @property
    def shape(self) -> Shape:
        """The shape of a value, which is ``coef.shape[1:]``.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([[0, 0], [1, 2], [2, 0]]).shape, Bernstein([0, 1]).shape
        ((2,), ())
        """
        c = self.coef
        return (c if c is self._checked else as_coefficients(c)).shape[1:]

    def degree(self) -> int:
        """The degree of the basis, which is one less than the number of coefficients.

        Returns
        -------
        int
            That of `trim` is the true degree.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> line = Bernstein([1, 2, 3])
        >>> line.degree(), line.trim().degree()
        (2, 1)
        """
        c = self.coef
        return len(c if c is self._checked else self._series()[1]) - 1

    def copy(self) -> Self:
        """A copy that shares no array with this polynomial.

        Returns
        -------
        BasisPolynomial
            Of the same class, with the same nodes or recurrence.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([1, 4], nodes=[1, 2]).copy().nodes
        array([1., 2.])
        """
        basis, c = self._basis, copied_floats(usual(self))
        if c is None:
            basis, c = self._series()
            c = c.copy()
        result = object.__new__(type(self))
        if not _OWN.issuperset(own := self.__dict__):
            vars(result).update(own)
        hold(result, basis, c, self._symbol)
        return result

    def has_sametype(self, other: object) -> bool:
        """Whether another polynomial has this class, and this recurrence if any.

        Parameters
        ----------
        other : object
            What to compare with.

        Returns
        -------
        bool
            A subclass that keeps its parent's basis counts as the same class, and so
            does NumPy's class of the same name.

        Examples
        --------
        >>> from polyclasses import RecurrenceBasis, recurrences
        >>> p = RecurrenceBasis([1], recurrence=recurrences.jacobi(1, 2))
        >>> p.has_sametype(p + 1), p.has_sametype(RecurrenceBasis([1]))
        (True, False)
        """
        if isinstance(other, State):
            return other._family is self._family
        return isinstance(other, self._family._namesake)

    def has_samecoef(self, other: Any) -> bool:
        """Whether another polynomial has equal coefficients, in the same shape.

        Parameters
        ----------
        other : polynomial
            What to compare with.

        Returns
        -------
        bool
            The bases are not compared.

        Examples
        --------
        >>> from polyclasses import Bernstein, Legendre
        >>> Bernstein([1, 2]).has_samecoef(Legendre([1, 2]))
        True
        """
        return np.array_equal(self.coef, other.coef)

    def _shares_basis(self, other: Any) -> bool:
        """A quick test, which spares comparing the intervals, nodes and symbols."""
        return (
            type(other) is type(self)
            and other._basis is self._basis
            and other._symbol == self._symbol
            and current(self) is not None
            and current(other) is not None
        )

    def __eq__(self, other: Any) -> bool:
        if self._shares_basis(other):
            return self.has_samecoef(other)
        return (
            self.has_sametype(other)
            and np.array_equal(self.domain, other.domain)
            and np.array_equal(self.window, other.window)
            and self._symbol == other.symbol
            and self.has_samecoef(other)
        )

    def _arguments(self) -> dict[str, Any]:
        """Those with which the constructor makes this polynomial."""
        basis, c = self._series()
        values = c.copy(), basis.frame.domain.copy(), basis.frame.window.copy()
        return (
            dict(zip(_ARGUMENTS, (*values, self._symbol), strict=True))
            | self._keywords()
        )

    def __getstate__(self) -> dict[str, Any]:
        state = self._arguments()
        state["coef"] = balls.stored(state["coef"])
        added = {name: value for name, value in vars(self).items() if name not in _OWN}
        # Pickles of 0.1.0 keep these under "attributes", so one of that name is nested.
        return state | ({"attributes": added} if "attributes" in added else added)

    def __setstate__(self, state: dict[str, Any]) -> None:
        added = dict(state)
        if "_symbol" in added:  # It was stored when the class derived from NumPy's.
            symbol = added.pop("_symbol")
        else:
            symbol = added.pop("symbol", "x")
            added |= added.pop("attributes", {})
        coef, domain, window = (added.pop(name, None) for name in _ARGUMENTS[:3])
        keyword = added.pop(self._keyword or "", None)
        self._initialize(balls.restored(coef), domain, window, symbol, keyword)
        vars(self).update(added)


def checked_symbol(symbol: str) -> str:
    if not isinstance(symbol, str):
        raise TypeError(f"symbol must be a string, not {symbol!r}")
    if not symbol.isidentifier():
        raise ValueError(f"symbol must be a valid Python identifier, not {symbol!r}")
    return symbol
