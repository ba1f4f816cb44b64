"""What may stand beside an operator, and the way from each to its algorithm."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar, get_args

import numpy as np

from .._algorithms import arithmetic, division
from .._algorithms.arithmetic import Method
from .._bases.basis import Basis
from .._bases.series import Series
from .._limits import as_whole_number, check_degree
from .._numbers.fields import Array, DType, Numbers, is_number
from .._numbers.inputs import PLAIN, as_operand
from .._numbers.promotion import promote_pair
from .arguments import ABCPolyBase, Shape, as_coefficients, broadcast, check_size
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)

#: Two series with the same entries, the dtype and the shape of a result, and whether
#: the second was a number
Operands = tuple[Series, Series, DType, Shape, bool]


class Mismatch(NamedTuple):
    """The reason why two polynomials cannot be combined, as the parts of an error.

    The parts are separate because `TensorPolynomial` reports the same causes for each
    of its variables, but with a different remedy.
    """

    error_type: type[Exception]
    cause: str
    remedy: str = ""

    def error(self) -> Exception:
        """Return the exception to raise, with the cause followed by any remedy."""
        message = f"{self.cause}. {self.remedy}" if self.remedy else self.cause
        return self.error_type(message)


def operands(left: State, right: Numbers) -> Operands | None:
    """None gives the other operand the chance to handle the operator itself."""
    basis, c = left._stored()
    is_scalar = False
    d: Array | complex
    if ABCPolyBase in type(right).__mro__:
        other, d = partner(left, basis, right)
    elif not _is_operand(right):
        return None
    elif is_scalar := not getattr(d := as_operand(right, "an operand", c), "ndim", 0):
        other = basis.for_lower_degree(0)
    else:
        other = _for_sequence(left, basis, c, right)
    c, d, dtype, eps = promote_pair(c, d)
    c, d, shape = broadcast(c, d[None] if is_scalar else d)
    return Series(basis, c, eps), Series(other, d, eps), dtype, shape, is_scalar


def _is_operand(value: object) -> bool:
    return (
        type(value) in PLAIN
        or (is_number(value) and not hasattr(value, "_has_several_variables"))
        or isinstance(value, Sequence)
        or hasattr(value, "__array__")
    )


def _for_sequence(left: State, basis: Basis, c: Array, right: Numbers) -> Basis:
    d = as_coefficients(right, "a sequence beside an operator")
    name = type(left).__name__
    if c.ndim > 1:
        raise TypeError(
            "a sequence beside an array-valued polynomial could be coefficients or "
            f"a constant. Write {name}(c) for the coefficients c, or {name}([v]) "
            "for the constant v, with this polynomial's domain"
        )
    if d.ndim > 1:
        raise ValueError(
            f"a sequence beside an operator must be 1-D, not of shape {d.shape}. "
            f"Write {name}(c) for array-valued coefficients"
        )
    check_degree(len(d) - 1)
    basis = basis.for_degree(len(d) - 1)
    basis.validate_degree(len(d) - 1)
    return basis


def partner(left: State, basis: Basis, right: ABCPolyBase) -> tuple[Basis, Array]:
    """The basis and the coefficients of a polynomial that may meet one in `basis`."""
    if type(right) is not type(left):
        right = _of_same_type(left, right)
    other, d = right._stored()
    if (other is basis or other == basis) and right._symbol == left._symbol:
        return basis, d
    if mismatch := find_mismatch(left, basis, right, other):
        raise mismatch.error()
    return other, d


def find_mismatch(
    left: State, left_basis: Basis, right: State, right_basis: Basis
) -> Mismatch | None:
    """Return the reason why two polynomials cannot be combined, or None if they can.

    They must have the same class, recurrence, domain, window and symbol. Their nodes
    may differ.
    """
    if not left.has_sametype(right):
        return _type_mismatch(left, right)
    mine, theirs = left_basis.frame, right_basis.frame
    merge = left._merges_domains and mine.identity and theirs.identity
    if not (merge or mine.same_ends(theirs)):
        what = "Windows" if mine.ends[:2] == theirs.ends[:2] else "Domains"
        return Mismatch(
            TypeError,
            f"{what} differ: p maps {mine.ends[:2]} to {mine.ends[2:]}, and q "
            f"{theirs.ends[:2]} to {theirs.ends[2:]}",
            "To make them agree, use q.convert(domain=p.domain, window=p.window)",
        )
    if right._symbol != left._symbol:
        return Mismatch(ValueError, "Polynomial symbols differ")
    return None


def _type_mismatch(left: State, right: ABCPolyBase) -> Mismatch:
    name = f"{type(right).__module__}.{type(right).__name__}"
    return Mismatch(
        TypeError,
        f"Polynomial types differ: {left._kind()} and "
        f"{right._kind() if isinstance(right, State) else name}",
        "Use cast to bring one into the other's basis",
    )


def _of_same_type(left: State, right: ABCPolyBase) -> State:
    if not left.has_sametype(right):
        raise _type_mismatch(left, right).error()
    if isinstance(right, State):
        return right
    return left._family(right.coef, right.domain, right.window, right.symbol)


def as_method(method: Method) -> Method:
    if method not in get_args(Method):
        raise ValueError(
            f"method must be 'direct', 'accurate' or 'fft', not {method!r}"
        )
    return method


def add(left: Polynomial, right: object, signs: tuple[int, int]) -> Polynomial:
    if (both := operands(left, right)) is None:
        return NotImplemented
    p, q, dtype, shape, _ = both
    total = arithmetic.add(p if signs[0] > 0 else -p, q if signs[1] > 0 else -q)
    return left._wrap(total, dtype, shape, left._symbol)


def multiply(
    left: Polynomial, right: object, method: Method = "direct", nodes: Numbers = None
) -> Polynomial:
    if (both := operands(left, right)) is None:
        return NotImplemented
    p, q, dtype, shape, is_scalar = both
    if is_scalar and method == "direct" and nodes is None:
        product = arithmetic.scale(p, q.coef)
    else:
        if shape:
            check_size(p.degree + q.degree + 1, shape, p.coef.itemsize)
        basis = p.basis.common_basis(p, q)
        if nodes is not None:
            basis = left._chosen_basis(basis, p.degree + q.degree, nodes)
        product = arithmetic.multiply(basis, p, q, method)
    return left._wrap(product, dtype, shape, left._symbol)


def named_product(
    left: Polynomial, right: Numbers, method: Method, nodes: Numbers = None
) -> Polynomial:
    """`multiply` as a method, which must not give NotImplemented."""
    product = multiply(left, right, as_method(method), nodes)
    return left * right if product is NotImplemented else product


def power(
    base: Polynomial, k: float, method: Method = "direct", nodes: Numbers = None
) -> Polynomial:
    exponent = as_whole_number(k, "the power")
    if base.maxpower is not None and exponent > base.maxpower:
        raise ValueError(f"the power {exponent} exceeds maxpower ({base.maxpower})")
    p, dtype, shape = base._unwrap()
    check_size(p.degree * exponent + 1, shape, p.coef.itemsize)
    if exponent == 0:
        p, exponent = p.constant(1), 1
    basis = base._chosen_basis(p.basis, p.degree * exponent, nodes)
    result = arithmetic.power(basis, p, exponent, method)
    return base._wrap(result, dtype, shape, base._symbol)


def divide(
    left: Polynomial, right: object, reflected: bool
) -> tuple[Polynomial, Polynomial]:
    if (both := operands(left, right)) is None:
        return NotImplemented
    p, d, dtype, shape, _ = both
    results = []
    for part in division.divide(d, p) if reflected else division.divide(p, d):
        # A part that is zero, or the dividend itself, may have come out real.
        part = part.with_coef(part.coef + 0j) if dtype.kind == "c" else part
        results.append(left._wrap(part, dtype, shape, left._symbol))
    return results[0], results[1]


def as_divisor(left: State, right: object) -> object:
    """What stands on the right of /."""
    if isinstance(right, bool) or not is_number(right):
        advice = ""
        if left._stored()[1].ndim > 1:
            advice = f", and p // {type(left).__name__}([v]) to divide by an array v"
        raise TypeError(
            "a polynomial can only be divided by a number with /, not by "
            f"{type(right).__name__}. Use // for polynomial division{advice}"
        )
    if right == 0:
        raise ZeroDivisionError("division by zero")
    # NumPy's classes divide by a time span as by its count.
    return right.astype(float) if type(right) is np.timedelta64 else right
