"""`State`: what a polynomial stores, and its conversion to and from a `Series`.

As in NumPy, `coef`, `domain` and `window` are plain attributes that a user may change
at any time. The `Basis` is built from them and cached. Each use checks whether they
have changed, and rebuilds it if so.

Other libraries probe any object for private names, as pandas does for ``_values``, and
a user's subclass may reuse any public name that NumPy's classes lack. So these classes
have few private names, and avoid relying on public attributes other than NumPy's.
"""

import functools
import inspect
import weakref
from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias, TypeVar, overload

from .._bases.basis import Basis
from .._bases.frame import STANDARD, Frame
from .._bases.series import Series
from .._numbers import balls
from .._numbers.fields import SYMPY, Array, DType
from .._numbers.inputs import integers_to_float
from .._numbers.promotion import to_result_dtype, to_working_type
from .._typing import ArrayLike, SequenceLike
from .abstract import abstract_class_error
from .arguments import ABCPolyBase, Shape, as_coefficients, as_symbol, flattened

Value = TypeVar("Value")

#: A domain or window. It is read as an array, but any sequence may be assigned.
Interval: TypeAlias = Array | Any

# The parameters of NumPy's constructor, in order
_ARGUMENTS = ("coef", "domain", "window", "symbol")

#: The instance attributes that this package sets. Any other was added by the user, and
#: is carried over to copies and pickles.
OWN = frozenset(["coef", "domain", "window", "_held_basis", "_checked_coef", "_symbol"])

# A cache of the default basis of each class. It is not a class attribute, because
# cloudpickle would then store the basis along with a user's subclass.
_default_bases: weakref.WeakKeyDictionary[type, Basis] = weakref.WeakKeyDictionary()


class Default:
    """A descriptor for the default domain or window of a class.

    Every access returns a new copy, so that changing the array cannot affect the class.
    Subclasses that cloudpickle has stored refer to this class by name.
    """

    def __init__(self, ends: Array) -> None:
        self._ends = ends

    def __get__(self, instance: object, owner: type) -> Array:
        return self._ends.copy()


class attribute(functools.cached_property[Value]):
    """A decorator like `property`, except that an instance may assign to the name.

    It is used for attributes that NumPy's classes lack, because a subclass written for
    NumPy may set an attribute of the same name. Nothing is cached: deriving from
    `cached_property` only tells Sphinx and IDEs that this is not a method.
    """

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...

    @overload
    def __get__(self, instance: object, owner: type | None = None) -> Value: ...

    def __get__(self, instance: object, owner: type | None = None) -> Self | Value:
        return self if instance is None else self.func(instance)


def stamp(holder: "State | type[State]") -> bytes | None:
    """Return the bytes of the domain and the window of a polynomial or a class.

    A basis records the same bytes when it is built, so comparing the two is a quick
    test of whether the user has since changed either interval. Return None if an
    interval is not an array.
    """
    try:
        return holder.domain.tobytes() + holder.window.tobytes()
    except AttributeError:
        return None


def to_stored_type(coef: Array, symbolic: bool) -> Array:
    """Convert the user's coefficients to the number type in which they are stored.

    `symbolic` says that the basis contains SymPy symbols, and the coefficients then
    become SymPy objects. Otherwise integers become float64, and other types are kept.
    """
    return SYMPY.adopt(coef) if symbolic else integers_to_float(coef)


@functools.lru_cache
def _by_position(constructor: Callable[..., None]) -> tuple[str, ...]:
    """Return the names of the arguments to pass by position to a subclass's `__init__`.

    These are coef, domain, window and symbol if the constructor accepts all four that
    way, as NumPy's operators pass them. Otherwise only coef is, as in NumPy's `fit`.
    """
    try:
        inspect.signature(constructor).bind_partial("self", *_ARGUMENTS)
    except TypeError:
        return _ARGUMENTS[:1]
    return _ARGUMENTS


class State(ABCPolyBase):
    """The base class that stores a polynomial's coefficients, intervals and basis.

    It converts between those attributes and `Series`, and implements pickling. A
    subclass supplies its kind of basis by defining `_new_basis`.
    """

    #: The class that defines the kind of basis, such as `Legendre` for any subclass of
    #: it. Two polynomials can be combined only if they have the same `_family`.
    _family: ClassVar[type["State"]]
    #: NumPy's class with the same basis, or else an empty tuple, which no object is an
    #: instance of
    _numpy_class: ClassVar[type[ABCPolyBase] | tuple[()]] = ()
    #: The name of the constructor's extra argument, "nodes" or "recurrence", if any
    _keyword: ClassVar[str | None] = None
    #: Whether polynomials with different domains can be combined, provided that the
    #: domain of each equals its window
    _merges_domains: ClassVar[bool] = False
    #: The `__init__` that this package defines for the class. `_build` can skip it, but
    #: must call one that a user's subclass defines.
    _plain_init: ClassVar[object] = None

    if TYPE_CHECKING:
        # At run time `coef` is a plain attribute, to which a list may be assigned.
        @property
        def coef(self) -> Array: ...
        @coef.setter
        def coef(self, values: ArrayLike) -> None: ...
    else:
        coef: Array  # The manual lists the attributes that have annotations.

    domain: Interval = Default(STANDARD)
    window: Interval = domain

    _symbol = "x"
    #: The cached basis. If a subclass skips the constructor, it is None until needed.
    _held_basis: Any = None
    #: The coefficient array that was validated. While `coef` is this same object, it
    #: needs no further checks.
    _checked_coef: Array | None = None

    # NumPy requires these hooks, but they are static methods, so they cannot know the
    # nodes or the recurrence. Every method that would call one is overridden.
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
        cls,
        domain: SequenceLike | None,
        window: SequenceLike | None,
        keyword: Any,
        like: Array | None,
    ) -> Basis:
        """Return a new `Basis` for the constructor's arguments.

        `keyword` is the value of the argument `nodes` or `recurrence`. If `domain`,
        `window` or `keyword` is None, the class's default is used. `like` holds the
        coefficients if they are known, so that nodes can be given a matching number
        type.
        """

    @classmethod
    def _frame(cls, domain: SequenceLike | None, window: SequenceLike | None) -> Frame:
        """Return the affine map from `domain` to `window`, as a `Frame`.

        An interval that is None means the class's default.
        """
        return Frame(
            cls.domain if domain is None else domain,
            cls.window if window is None else window,
        )

    @classmethod
    def _is_default_basis(cls, basis: Basis) -> bool:
        """Return True if `basis` has the class's current default domain and window."""
        return stamp(cls) == basis.frame.stamp

    @classmethod
    def _basis_for(
        cls,
        domain: SequenceLike | None,
        window: SequenceLike | None,
        keyword: object,
        like: Array | None = None,
    ) -> Basis:
        """Return the `Basis` for the constructor's arguments, where None is a default.

        `keyword` is the value of the argument `nodes` or `recurrence`. `like` holds the
        coefficients if they are known, so that nodes can be given a matching number
        type. If `domain`, `window` and `keyword` are all None, the class's default
        basis is taken from a cache.
        """
        if domain is not None or window is not None or keyword is not None:
            return cls._new_basis(domain, window, keyword, like)
        basis = _default_bases.get(cls)
        if basis is None or not cls._is_default_basis(basis):
            basis = _default_bases[cls] = cls._new_basis(None, None, None, None)
        return basis

    @classmethod
    def _keyword_in(cls, keywords: Mapping[str, object]) -> object:
        """Return the value of `nodes` or `recurrence` in `keywords`, or None if absent.

        Raise TypeError if `keywords` has a name that this class does not take, or if
        the class is abstract.
        """
        if cls.__abstractmethods__:
            raise abstract_class_error(cls)
        for name in keywords:
            if name != cls._keyword:
                raise TypeError(f"{cls.__name__} takes no keyword argument {name!r}")
        return keywords.get(cls._keyword or "")

    def _keywords(self) -> dict[str, object]:
        """Return the constructor's keyword arguments that reproduce this basis.

        The dict holds `nodes` or `recurrence`. It is empty for default nodes, and if
        the class itself determines the basis functions.
        """
        return {}

    def _type_name(self) -> str:
        """Return the name of the polynomial's type for an error message.

        This is the class name. A plain `RecurrenceBasis` adds its recurrence.
        """
        return type(self).__name__

    def _basis_on_nodes(
        self, basis: Basis, degree: int, nodes: SequenceLike | None
    ) -> Basis:
        """Return the basis for a result of `degree` on the `nodes` that the user chose.

        `Lagrange` returns `basis` moved to those nodes, and raises ValueError unless
        there are ``degree + 1`` of them. In the other classes, or if `nodes` is None,
        `basis` is returned unchanged.
        """
        return basis

    # Setting and reading the attributes

    def _initialize(
        self,
        coef: ArrayLike,
        domain: SequenceLike | None,
        window: SequenceLike | None,
        symbol: str,
        keyword: object,
    ) -> None:
        """Set the attributes from the constructor's arguments.

        `keyword` is the value of the argument `nodes` or `recurrence`, or None. An
        invalid argument raises TypeError or ValueError. Examples are empty
        coefficients, a wrong number of nodes, and a `symbol` that is not an identifier.
        """
        given = as_coefficients(coef)
        values = integers_to_float(given)
        if attributes := self.__dict__:
            # A subclass may have set the intervals before calling this constructor.
            domain = attributes.get("domain") if domain is None else domain
            window = attributes.get("window") if window is None else window
        basis = self._basis_for(domain, window, keyword, values)
        basis.validate_degree(len(values) - 1)
        values = SYMPY.adopt(given) if basis.symbolic else values
        self._hold(basis, values, as_symbol(symbol))

    def _hold(self, basis: Basis, coef: Array, symbol: str) -> None:
        """Set the attributes from a basis, coefficients and a symbol, with no checks.

        `coef` is stored without copying. The domain and the window are copied from the
        basis, because the user may change them in place.
        """
        self.coef = self._checked_coef = coef
        self.domain, self.window = basis.frame.domain.copy(), basis.frame.window.copy()
        self._held_basis, self._symbol = basis, symbol

    def _stored(self) -> tuple[Basis, Array]:
        """Return the current basis and the checked coefficient array.

        The basis is rebuilt if the user has changed `domain` or `window`, and the
        coefficients are checked again if `coef` has been replaced. The array has the
        shape (degree + 1, *value shape). It is usually `coef` itself, so do not modify
        it.
        """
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
        """Return a dict of the constructor's arguments that reproduce this polynomial.

        The arrays in it are copies.
        """
        basis, c = self._stored()
        values = c.copy(), basis.frame.domain.copy(), basis.frame.window.copy()
        arguments = zip(_ARGUMENTS, (*values, self._symbol), strict=True)
        return dict(arguments) | self._keywords()

    # Conversion to and from a `Series`

    def _unwrap(self) -> tuple[Series, DType, Shape]:
        """Return the polynomial's `Series`, and its dtype and value shape.

        The series holds the coefficients in at least double precision, with the shape
        (degree + 1, components). The dtype is that for results, and the value shape is
        ``coef.shape[1:]``. `_wrap` builds a public polynomial from these three items.
        """
        basis, c = self._stored()
        work, dtype, eps = to_working_type(c)
        return Series(basis, flattened(work), eps), dtype, c.shape[1:]

    @classmethod
    def _wrap(cls, p: Series, dtype: DType, shape: Shape, symbol: str) -> Self:
        """Build a public polynomial from a copy of the coefficients of the series `p`.

        The coefficients are cast to `dtype`, and reshaped to ``(degree + 1, *shape)``.
        """
        coef = to_result_dtype(p.coef, dtype)
        coef = coef.reshape(p.degree + 1, *shape) if shape else coef.ravel()
        return cls._build(p.basis, coef.copy(), symbol)

    @classmethod
    def _build(cls, basis: Basis, coef: Array, symbol: str) -> Self:
        """Return an instance of `cls` with the given basis, coefficients and symbol.

        Every operation creates its result here. Normally `coef` is neither checked nor
        copied. If a user's subclass defines `__init__`, that is called, as in NumPy.
        """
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
        state["coef"] = balls.to_picklable(state["coef"])
        added = {name: value for name, value in vars(self).items() if name not in OWN}
        # Pickles of 0.1.0 keep the user's attributes in a dict under "attributes". If
        # one of them has that very name, only the same layout is unambiguous.
        return state | ({"attributes": added} if "attributes" in added else added)

    def __setstate__(self, state: dict[str, Any]) -> None:
        added = dict(state)
        if "_symbol" in added:
            # This is NumPy's layout. The user's class derived from one of NumPy's when
            # the pickle was written.
            symbol = added.pop("_symbol")
        else:
            symbol = added.pop("symbol", "x")
            added |= added.pop("attributes", {})
        coef, domain, window = (added.pop(name, None) for name in _ARGUMENTS[:3])
        keyword = added.pop(self._keyword or "", None)
        self._initialize(balls.from_picklable(coef), domain, window, symbol, keyword)
        vars(self).update(added)
