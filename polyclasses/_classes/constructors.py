"""The class methods `fromroots` and `interpolate`, and helpers for constructors."""

from collections.abc import Callable, Iterable, Mapping
from typing import SupportsFloat, SupportsIndex, TypeVar

from .._algorithms import interpolation
from .._bases.basis import Basis
from .._bases.frame import span
from .._bases.graded.newton import monic_with_roots
from .._bases.nodes import leja_order
from .._limits import as_index, as_whole_number, check_degree
from .._numbers.arrays import all_finite
from .._numbers.fields import FLOAT64, SYMPY, Array, Field, Scalar
from .._numbers.inputs import as_numbers, as_vector, integers_to_float
from .._numbers.promotion import to_working_type
from .._typing import ArrayLike, SequenceLike
from .arguments import Shape, as_symbol, as_tolerances, check_size, flattened
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)


def default_field(basis: Basis) -> Field:
    """Return the number type for new coefficients in `basis` when no data decide it.

    This is SymPy's if the basis is symbolic, and otherwise that of the nodes or the
    domain.
    """
    return SYMPY if basis.symbolic else basis.field


def as_degree(deg: SupportsIndex) -> int:
    """Return the user's degree `deg` as an int.

    Raise TypeError if it is not a number, and ValueError if it is fractional, negative
    or above ``limits.max_degree``.
    """
    check_degree(degree := as_whole_number(deg, "deg"))
    return degree


def basis_spanning_points(
    cls: type[State],
    points: Array,
    domain: SequenceLike | None,
    window: SequenceLike | None,
    keywords: Mapping[str, object],
) -> Basis:
    """Return a basis of the class `cls` whose domain by default spans `points`.

    As in NumPy's `fit`, ``domain=None`` means the smallest interval that contains the
    points, and ``domain=[]`` means the class's default. `keywords` may hold the
    constructor's argument `nodes` or `recurrence`. With nodes, both of those domains
    mean the interval that the nodes span.
    """
    keyword = cls._keyword_in(keywords)
    if isinstance(domain, list | tuple) and not domain:
        domain = None
    elif domain is None and keywords.get("nodes") is None:
        if not all_finite(points):
            raise ValueError(
                "cannot choose a domain, because some of the points are not finite"
            )
        domain = span(points)
    return cls._basis_for(domain, window, keyword, points)


def fromroots(
    cls: type[Polynomial],
    roots: ArrayLike,
    domain: SequenceLike | None,
    window: SequenceLike | None,
    symbol: str,
    keywords: Mapping[str, object],
) -> Polynomial:
    """Return the product of ``x - root`` over `roots`, as an instance of `cls`.

    ``domain=None`` means the interval that the roots span, and ``domain=[]`` the
    class's default. `keywords` may hold the constructor's `nodes` or `recurrence`.
    """
    given = as_vector(roots, "roots", empty=True)
    check_degree(len(given))
    values = integers_to_float(given)
    basis = basis_spanning_points(cls, values, domain, window, keywords)
    z, dtype, _ = to_working_type(SYMPY.adopt(given) if basis.symbolic else values)
    # The Leja order spreads out the roots, which keeps the partial products small.
    result = basis.represent(monic_with_roots(z[leja_order(z)]))
    return cls._wrap(result, dtype, (), as_symbol(symbol))


def interpolate(
    cls: type[Polynomial],
    basis: Basis,
    func: Callable[..., ArrayLike],
    deg: SupportsIndex | None,
    args: Iterable[object],
    tol: SupportsFloat | None,
) -> Polynomial:
    """Return the instance of `cls` in `basis` that interpolates ``func(x, *args)``.

    If `deg` is None, the degree is chosen to reach the relative tolerance `tol`, or
    rounding error if that is None too.
    """
    shape: Shape = ()
    args, dtype = tuple(args), FLOAT64

    def sample(x: Array) -> tuple[Array, Scalar]:
        """Return the values of `func` at `x`, and their relative rounding error.

        The values are flattened to the shape (points, components). The shape of one
        value and the dtype are recorded in the enclosing function, for its result.
        """
        nonlocal shape, dtype
        given = as_numbers(func(x.copy(), *args), "the values of func")
        if given.shape[:1] not in ((), x.shape):
            raise ValueError(
                f"func must give one value for each of {len(x)} points, on its "
                f"first axis, not an array of shape {given.shape}"
            )
        shape = given.shape[1:]
        check_size(len(x), shape, given.itemsize)
        if not given.ndim:  # A single number stands for a constant function.
            given = given.repeat(len(x))
        values, dtype, eps = to_working_type(integers_to_float(given, x))
        return flattened(values), eps

    if deg is None:
        (tolerance,) = as_tolerances(0 if tol is None else tol, ())
        result = interpolation.adapt(basis, sample, tolerance)
    elif tol is not None:
        raise ValueError(
            "deg and tol cannot both be given, because tol determines the degree"
        )
    else:
        check_degree(degree := as_index(deg, "deg"))
        result = interpolation.interpolate(basis, degree, sample)
    return cls._wrap(result, dtype, shape, "x")
