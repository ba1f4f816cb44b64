"""What a polynomial holds, how it becomes a `Series`, and how a result comes back.

As in NumPy, `coef`, `domain` and `window` are plain attributes. The basis is made from
them, and is made again when they turn out to have changed.

Other libraries look for private names on any object, as pandas does for ``_values``,
and a subclass may use any public name for its own ends. So the classes have few private
names, and do not rely on their own public attributes beyond NumPy's.
"""

import functools
import inspect
import weakref
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Self, TypeVar, overload

from .._bases.basis import Basis
from .._bases.frame import STANDARD, Frame
from .._bases.series import Series
from .._numbers import balls
from .._numbers.fields import SYMPY, Array, DType, Numbers
from .._numbers.inputs import integers_to_float
from .._numbers.promotion import to_result_dtype, to_working_type
from .arguments import ABCPolyBase, Shape, as_coefficients, as_symbol, flattened

Value = TypeVar("Value")

_ARGUMENTS = ("coef", "domain", "window", "symbol")

#: Any other attribute of an instance is its user's.
OWN = frozenset(["coef", "domain", "window", "_held_basis", "_checked_coef", "_symbol"])

# The basis that each class had by default when it was last asked. It is not kept in the
# class, which cloudpickle may store.
_defaults: weakref.WeakKeyDictionary[type, Basis] = weakref.WeakKeyDictionary()


class Default:
    """A class's interval. Each use gets a copy, so that none can change it."""

    def __init__(self, ends: Array) -> None:
        self._ends = ends

    def __get__(self, instance: object, owner: type) -> Array:
        return self._ends.copy()


class attribute(functools.cached_property[Value]):
    """A property that NumPy's classes lack, so that a subclass may set its own.

    It caches nothing. The base class tells Sphinx and IDEs that it is no method.
    """

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...

    @overload
    def __get__(self, instance: object, owner: type | None = None) -> Value: ...

    def __get__(self, instance: object, owner: type | None = None) -> Self | Value:
        return self if instance is None else self.func(instance)


def stamp(holder: "State | type[State]") -> bytes | None:
    """`Frame.stamp`, from the domain and the window of a polynomial or a class."""
    try:
        return holder.domain.tobytes() + holder.window.tobytes()
    except AttributeError:
        return None


def to_stored_type(coef: Array, symbolic: bool) -> Array:
    """Convert the user's coefficients to the number type in which they are stored.

    If the basis is `symbolic`, they become SymPy objects. Otherwise an array of
    integers becomes float64, and other types are kept.
    """
    return SYMPY.adopt(coef) if symbolic else integers_to_float(coef)


@functools.lru_cache
def _by_position(constructor: Callable[..., None]) -> tuple[str, ...]:
    """NumPy's operators pass four arguments by position, and its `fit` only one."""
    try:
        inspect.signature(constructor).bind_partial("self", *_ARGUMENTS)
    except TypeError:
        return _ARGUMENTS[:1]
    return _ARGUMENTS


class State(ABCPolyBase):
    #: The class whose instances all share a kind of basis, and may be combined
    _family: ClassVar[type["State"]]
    #: NumPy's class for that basis, if it has one
    _namesake: ClassVar[type[ABCPolyBase] | tuple[()]] = ()
    #: The constructor's argument beyond NumPy's, if any
    _keyword: ClassVar[str | None] = None
    #: Whether polynomials on different domains combine, if neither is mapped
    _merges_domains: ClassVar[bool] = False
    #: This package's constructor. If a subclass has another, results go through that.
    _plain_init: ClassVar[object] = None

    coef: Any
    domain: Any = Default(STANDARD)
    window: Any = domain

    _symbol = "x"
    #: None until it is first needed, if a subclass skips the constructor
    _held_basis: Any = None
    #: The array of coefficients that is known to be in order
    _checked_coef: Array | None = None

    # NumPy's hooks are static, so they cannot know nodes or a recurrence. Every
    # method that calls one is overridden.
    _add = _sub = _mul = _div = _pow = _val = None
    _int = _der = _fit = _line = _roots = _fromroots = None

    def __init_subclass__(cls, **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        if "_new_basis" in vars(cls):
            cls._family = cls
        if getattr(cls.__init__, "__module__", "").startswith(f"{__package__}."):
            cls._plain_init = cls.__init__

    # From the constructor's arguments to a basis

    @classmethod
    @abstractmethod
    def _new_basis(
        cls, domain: Numbers, window: Numbers, keyword: Any, like: Array | None
    ) -> Basis:
        """From the constructor's arguments. `like` are the coefficients, if known."""

    @classmethod
    def _frame(cls, domain: Numbers, window: Numbers) -> Frame:
        """With the class's interval for each that is None."""
        return Frame(
            cls.domain if domain is None else domain,
            cls.window if window is None else window,
        )

    @classmethod
    def _is_default(cls, basis: Basis) -> bool:
        """Whether the class's attributes still describe a basis."""
        return stamp(cls) == basis.frame.stamp

    @classmethod
    def _basis_for(
        cls,
        domain: Numbers,
        window: Numbers,
        keyword: object,
        like: Array | None = None,
    ) -> Basis:
        if domain is not None or window is not None or keyword is not None:
            return cls._new_basis(domain, window, keyword, like)
        basis = _defaults.get(cls)
        if basis is None or not cls._is_default(basis):
            basis = _defaults[cls] = cls._new_basis(None, None, None, None)
        return basis

    @classmethod
    def _keyword_in(cls, keywords: dict[str, object]) -> object:
        """The value of this class's keyword, among those given to a method."""
        if cls.__abstractmethods__:
            raise TypeError(f"{cls.__name__} is abstract: use one of its subclasses")
        for name in keywords:
            if name != cls._keyword:
                raise TypeError(f"{cls.__name__} takes no keyword argument {name!r}")
        return keywords.get(cls._keyword or "")

    def _keywords(self) -> dict[str, object]:
        """The constructor's keyword, unless this polynomial has the default."""
        return {}

    def _kind(self) -> str:
        """Its class and what else must agree, for an error."""
        return type(self).__name__

    def _chosen_basis(self, basis: Basis, degree: int, nodes: Numbers) -> Basis:
        """That of a result, in a class whose methods take `nodes`."""
        return basis

    # The attributes

    def _initialize(
        self,
        coef: Numbers,
        domain: Numbers,
        window: Numbers,
        symbol: str,
        keyword: object,
    ) -> None:
        given = as_coefficients(coef)
        values = integers_to_float(given)
        if own := self.__dict__:  # A subclass may have set its intervals already.
            domain = own.get("domain") if domain is None else domain
            window = own.get("window") if window is None else window
        basis = self._basis_for(domain, window, keyword, values)
        basis.validate_degree(len(values) - 1)
        values = SYMPY.adopt(given) if basis.symbolic else values
        self._hold(basis, values, as_symbol(symbol))

    def _hold(self, basis: Basis, coef: Array, symbol: str) -> None:
        """Take a state that needs no checks, with copies of the intervals."""
        self.coef = self._checked_coef = coef
        self.domain, self.window = basis.frame.domain.copy(), basis.frame.window.copy()
        self._held_basis, self._symbol = basis, symbol

    def _stored(self) -> tuple[Basis, Array]:
        """The basis and the coefficients, as the attributes now have them."""
        basis, c = self._held_basis, self.coef
        if basis is None or stamp(self) != basis.frame.stamp:
            keyword = self._keyword_in(self._keywords())
            basis = self._held_basis = self._basis_for(
                self.domain, self.window, keyword
            )
        if c is not self._checked_coef or basis.symbolic:
            c = to_stored_type(as_coefficients(c), basis.symbolic)
            basis.validate_degree(len(c) - 1)
        return basis, c

    def _arguments(self) -> dict[str, Any]:
        """Those with which the constructor makes this polynomial."""
        basis, c = self._stored()
        values = c.copy(), basis.frame.domain.copy(), basis.frame.window.copy()
        arguments = zip(_ARGUMENTS, (*values, self._symbol), strict=True)
        return dict(arguments) | self._keywords()

    # To a series and back

    def _unwrap(self) -> tuple[Series, DType, Shape]:
        """With the dtype and the shape that a result will have."""
        basis, c = self._stored()
        work, dtype, eps = to_working_type(c)
        return Series(basis, flattened(work), eps), dtype, c.shape[1:]

    @classmethod
    def _wrap(cls, p: Series, dtype: DType, shape: Shape, symbol: str) -> Self:
        """It shares no memory with the series."""
        coef = to_result_dtype(p.coef, dtype)
        coef = coef.reshape(p.degree + 1, *shape) if shape else coef.ravel()
        return cls._build(p.basis, coef.copy(), symbol)

    @classmethod
    def _build(cls, basis: Basis, coef: Array, symbol: str) -> Self:
        """The one place where results are made. It keeps the array."""
        result = object.__new__(cls)
        result._hold(basis, coef, symbol)
        if cls.__init__ is cls._plain_init:
            return result
        arguments = result._arguments()
        positional = [arguments.pop(name) for name in _by_position(cls.__init__)]
        return cls(*positional, **arguments)

    # Pickles

    def __getstate__(self) -> dict[str, Any]:
        state = self._arguments()
        state["coef"] = balls.stored(state["coef"])
        added = {name: value for name, value in vars(self).items() if name not in OWN}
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
