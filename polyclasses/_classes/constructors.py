"""Polynomials that are made from something other than coefficients."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from .._algorithms import interpolation
from .._bases.basis import Basis
from .._bases.frame import span
from .._bases.graded.newton import monic_with_roots
from .._bases.nodes import leja_order
from .._limits import as_index, as_whole_number, check_degree
from .._numbers.arrays import all_finite
from .._numbers.fields import FLOAT64, SYMPY, Array, Field, Numbers, Scalar
from .._numbers.inputs import as_numbers, as_vector, integers_to_float
from .._numbers.promotion import to_working_type
from .arguments import Shape, as_symbol, as_tolerances, check_size, flattened
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)


def default_field(basis: Basis) -> Field:
    """For a polynomial made from no numbers but those of its basis."""
    return SYMPY if basis.symbolic else basis.field


def as_degree(deg: float) -> int:
    check_degree(degree := as_whole_number(deg, "deg"))
    return degree


def basis_around(
    cls: type[State],
    points: Array,
    domain: Numbers,
    window: Numbers,
    keywords: dict[str, object],
) -> Basis:
    """NumPy's rule: None is the span of the points, and [] the class's domain."""
    keyword = cls._keyword_in(keywords)
    if isinstance(domain, list | tuple) and not domain:
        domain = None
    elif domain is None and keywords.get("nodes") is None:
        if not all_finite(points):
            raise ValueError("the domain cannot span points that are not finite")
        domain = span(points)
    return cls._basis_for(domain, window, keyword, points)


def fromroots(
    cls: type[Polynomial],
    roots: Numbers,
    domain: Numbers,
    window: Numbers,
    symbol: str,
    keywords: dict[str, object],
) -> Polynomial:
    given = as_vector(roots, "roots", empty=True)
    check_degree(len(given))
    values = integers_to_float(given)
    basis = basis_around(cls, values, domain, window, keywords)
    z, dtype, _ = to_working_type(SYMPY.adopt(given) if basis.symbolic else values)
    # The Leja order keeps the partial products small.
    result = basis.represent(monic_with_roots(z[leja_order(z)]))
    return cls._wrap(result, dtype, (), as_symbol(symbol))


def interpolate(
    cls: type[Polynomial],
    basis: Basis,
    func: Callable[..., Numbers],
    deg: int | None,
    args: Iterable[object],
    tol: float | None,
) -> Polynomial:
    shape: Shape = ()
    args, dtype = tuple(args), FLOAT64

    def sample(x: Array) -> tuple[Array, Scalar]:
        nonlocal shape, dtype
        given = as_numbers(func(x.copy(), *args), "the values of func")
        if given.shape[:1] not in ((), x.shape):
            raise ValueError(
                f"func must give one value for each of {len(x)} points, on its "
                f"first axis, not an array of shape {given.shape}"
            )
        check_size(len(x), shape := given.shape[1:], given.itemsize)
        given = given if given.ndim else given.repeat(len(x))
        values, dtype, eps = to_working_type(integers_to_float(given, x))
        return flattened(values), eps

    if deg is None:
        (tolerance,) = as_tolerances(0 if tol is None else tol, ())
        result = interpolation.adapt(basis, sample, tolerance)
    elif tol is not None:
        raise ValueError("deg and tol cannot both be given: tol chooses the degree")
    else:
        check_degree(degree := as_index(deg, "deg"))
        result = interpolation.interpolate(basis, degree, sample)
    return cls._wrap(result, dtype, shape, "x")
