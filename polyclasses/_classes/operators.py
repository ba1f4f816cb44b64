"""Operand handling for the arithmetic operators.

This module checks that two operands are compatible, and turns them into `Series` of one
number type. The arithmetic is in `_algorithms/arithmetic.py` and
`_algorithms/division.py`.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, SupportsIndex, TypeVar, get_args

import numpy as np

from .._algorithms import arithmetic, division
from .._algorithms.arithmetic import Method
from .._bases.basis import Basis
from .._bases.series import Series
from .._limits import as_whole_number, check_degree
from .._numbers.fields import Array, DType, is_number
from .._numbers.inputs import PLAIN_TYPES, as_operand
from .._numbers.promotion import promote_pair
from .._typing import Number, SequenceLike
from .arguments import ABCPolyBase, Shape, as_coefficients, broadcast, check_size
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)

#: Two series with the same number type and number of components, the dtype and the
#: value shape for the result, and whether the second operand was a single number
Operands = tuple[Series, Series, DType, Shape, bool]


class Mismatch(NamedTuple):
    """Why two polynomials cannot be combined: an exception class, a cause and a remedy.

    The cause and the remedy are the two parts of the error message. They are separate
    because `TensorPolynomial` reports the same causes for each of its variables, but
    with a different remedy.
    """

    error_type: type[Exception]
    cause: str
    remedy: str = ""

    def error(self) -> Exception:
        """Return an exception of the class `error_type`, without raising it.

        Its message is `cause`, followed by `remedy` if there is one.
        """
        message = f"{self.cause}. {self.remedy}" if self.remedy else self.cause
        return self.error_type(message)


def operands(left: State, right: Any) -> Operands | None:
    """Convert the operands of a binary operator to two compatible series.

    `right` is a polynomial, a number or a sequence of coefficients. Return
    ``(p, q, dtype, shape, is_scalar)``: the series for `left` and `right`, with one
    number type and broadcast to the same number of components, the dtype and value
    shape for the result, and whether `right` was a single number. Return None if
    `right` has another type, so that the operator can return NotImplemented.
    """
    basis, c = left._stored()
    is_scalar = False
    d: Array | complex
    if ABCPolyBase in type(right).__mro__:
        right_basis, d = other_operand(left, basis, right)
    elif not _is_operand(right):
        return None
    else:
        d = as_operand(right, "an operand", c)
        is_scalar = not getattr(d, "ndim", 0)
        if is_scalar:
            right_basis = basis.for_lower_degree(0)
        else:
            right_basis = _basis_for_sequence(left, basis, c, right)
    c, d, dtype, eps = promote_pair(c, d)
    c, d, shape = broadcast(c, d[None] if is_scalar else d)
    return Series(basis, c, eps), Series(right_basis, d, eps), dtype, shape, is_scalar


def _is_operand(value: object) -> bool:
    """Return True if `value` can be read as a number or a sequence of coefficients."""
    return (
        type(value) in PLAIN_TYPES
        or (is_number(value) and not hasattr(value, "_is_multivariate"))
        or isinstance(value, Sequence)
        or hasattr(value, "__array__")
    )


def _basis_for_sequence(left: State, basis: Basis, c: Array, right: object) -> Basis:
    """Return the basis in which to read the sequence `right` as coefficients.

    `basis` and `c` are the basis and the coefficients of the polynomial `left`. The
    result is `basis`, with any nodes adjusted to the degree ``len(right) - 1``. Raise
    TypeError if `left` is array-valued, and ValueError if `right` is not 1-D.
    """
    d = as_coefficients(right, "a sequence operand")
    name = type(left).__name__
    if c.ndim > 1:
        raise TypeError(
            "a sequence combined with an array-valued polynomial is ambiguous: it "
            f"could be coefficients or a constant. Write {name}(c) for the "
            f"coefficients c, or {name}([v]) for the constant v, with this "
            "polynomial's domain"
        )
    if d.ndim > 1:
        raise ValueError(
            f"a sequence operand must be 1-D, not of shape {d.shape}. "
            f"Write {name}(c) for array-valued coefficients"
        )
    check_degree(len(d) - 1)
    basis = basis.for_degree(len(d) - 1)
    basis.validate_degree(len(d) - 1)
    return basis


def other_operand(left: State, basis: Basis, right: ABCPolyBase) -> tuple[Basis, Array]:
    """Return the basis and the coefficients of `right`, the other operand of `left`.

    `basis` is the basis of `left`. Raise TypeError or ValueError if the two polynomials
    cannot be combined because their class, domain, window or symbol differs. If their
    bases are equal, `basis` itself is returned, so that later code can compare them
    with ``is``.
    """
    if type(right) is not type(left):
        right = _as_same_type(left, right)
    right_basis, d = right._stored()
    if (right_basis is basis or right_basis == basis) and right._symbol == left._symbol:
        return basis, d
    if mismatch := find_mismatch(left, basis, right, right_basis):
        raise mismatch.error()
    return right_basis, d


def find_mismatch(
    left: State, left_basis: Basis, right: State, right_basis: Basis
) -> Mismatch | None:
    """Return the reason why two polynomials cannot be combined, or None if they can.

    They must have the same class, recurrence, domain, window and symbol. Their nodes
    may differ, and Lagrange or Newton polynomials may also have different domains if
    each domain equals its window.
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
    if isinstance(right, State):
        right_name = right._type_name()
    else:
        right_name = f"{type(right).__module__}.{type(right).__name__}"
    return Mismatch(
        TypeError,
        f"Polynomial types differ: {left._type_name()} and {right_name}",
        "Use cast to convert one polynomial to the basis of the other",
    )


def _as_same_type(left: State, right: ABCPolyBase) -> State:
    """Return `right` as a polynomial of this package, for combining with `left`.

    One of NumPy's polynomials is converted to this package's class of the same name.
    Raise TypeError if `right` differs from `left` in its class or recurrence.
    """
    if not left.has_sametype(right):
        raise _type_mismatch(left, right).error()
    if isinstance(right, State):
        return right
    return left._family(right.coef, right.domain, right.window, right.symbol)


def as_method(method: Method) -> Method:
    """Return `method` if it is "direct", "accurate" or "fft", or raise ValueError."""
    if method not in get_args(Method):
        raise ValueError(
            f"method must be 'direct', 'accurate' or 'fft', not {method!r}"
        )
    return method


def add(left: Polynomial, right: object, signs: tuple[int, int]) -> Polynomial:
    """Return the polynomial ``signs[0] * left + signs[1] * right``.

    Each sign is 1 or -1. Return NotImplemented if `right` has an unsupported type.
    """
    if (prepared := operands(left, right)) is None:
        return NotImplemented
    p, q, dtype, shape, _ = prepared
    total = arithmetic.add(p if signs[0] > 0 else -p, q if signs[1] > 0 else -q)
    return left._wrap(total, dtype, shape, left._symbol)


def multiply(
    left: Polynomial,
    right: object,
    method: Method = "direct",
    nodes: SequenceLike | None = None,
) -> Polynomial:
    """Return the polynomial ``left * right``.

    `method` is the algorithm: "direct", "accurate" (double-double) or "fft". For
    `Lagrange`, `nodes` may give all the nodes of the result. Return NotImplemented
    unless `right` is a polynomial, a number or a sequence of coefficients.
    """
    if (prepared := operands(left, right)) is None:
        return NotImplemented
    p, q, dtype, shape, is_scalar = prepared
    if is_scalar and method == "direct" and nodes is None:
        product = arithmetic.scale(p, q.coef)
    else:
        if shape:
            check_size(p.degree + q.degree + 1, shape, p.coef.itemsize)
        basis = p.basis.common_basis(p, q)
        if nodes is not None:
            basis = left._basis_on_nodes(basis, p.degree + q.degree, nodes)
        product = arithmetic.multiply(basis, p, q, method)
    return left._wrap(product, dtype, shape, left._symbol)


def multiply_or_raise(
    left: Polynomial, right: Any, method: Method, nodes: SequenceLike | None = None
) -> Polynomial:
    """Return the product ``left * right``, and never NotImplemented.

    Raise ValueError unless `method` is "direct", "accurate" or "fft". For `Lagrange`,
    `nodes` may give all the nodes of the result. An unsupported type falls back on
    Python's ``*``, which tries the reflected method of `right` and then raises
    TypeError.
    """
    product = multiply(left, right, as_method(method), nodes)
    return left * right if product is NotImplemented else product


def power(
    base: Polynomial,
    k: float | SupportsIndex,
    method: Method = "direct",
    nodes: SequenceLike | None = None,
) -> Polynomial:
    """Return the polynomial ``base ** k``, for a non-negative whole number `k`.

    `method` is the product algorithm: "direct", "accurate" (double-double) or "fft".
    For `Lagrange`, `nodes` may give all the nodes of the result.
    """
    exponent = as_whole_number(k, "the power")
    if base.maxpower is not None and exponent > base.maxpower:
        raise ValueError(f"the power {exponent} exceeds maxpower ({base.maxpower})")
    p, dtype, shape = base._unwrap()
    check_size(p.degree * exponent + 1, shape, p.coef.itemsize)
    if exponent == 0:
        p, exponent = p.constant(1), 1
    basis = base._basis_on_nodes(p.basis, p.degree * exponent, nodes)
    result = arithmetic.power(basis, p, exponent, method)
    return base._wrap(result, dtype, shape, base._symbol)


def divide(
    left: Polynomial, right: object, reflected: bool
) -> tuple[Polynomial, Polynomial]:
    """Return the quotient and the remainder of `left` divided by `right`.

    If `reflected` is true, divide `right` by `left`. Return NotImplemented if `right`
    has an unsupported type.
    """
    if (prepared := operands(left, right)) is None:
        return NotImplemented
    p, d, dtype, shape, _ = prepared
    results = []
    parts = division.divide(d, p) if reflected else division.divide(p, d)
    for part in parts:
        # A part that is zero or equals the dividend may be real in a complex division.
        part = part.with_coef(part.coef + 0j) if dtype.kind == "c" else part
        results.append(left._wrap(part, dtype, shape, left._symbol))
    return results[0], results[1]


def as_divisor(left: State, right: Number) -> Number:
    """Return `right`, after checking that it is a number that can divide `left`.

    Raise TypeError for any other type, and ZeroDivisionError for zero.
    """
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
    # NumPy's classes treat a timedelta64 divisor as its number of time units.
    return right.astype(float) if type(right) is np.timedelta64 else right
