"""The arithmetic operators."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Self

import numpy as np

from .._algorithms import arithmetic, division
from .._bases.basis import Series
from .._kernels.attributes import build, current, twin, usual
from .._limits import as_whole, check_degree
from .._numbers.arrays import (
    DType,
    as_operand,
    is_plain_float,
    rounding_unit,
    rows_like,
    trimmed,
    unify,
)
from .._numbers.fields import EPS, FLOAT64, is_number
from .state import ABCPolyBase, Shape, State, as_coefficients, broadcast, check_size

Method = Literal["direct", "accurate", "fft"]


class Operands(NamedTuple):
    """Two broadcast series, with the result's dtype, shape and rounding unit."""

    left: Series
    right: Series
    #: Whether the right one is a number, as a series of degree 0
    number: bool
    dtype: DType
    shape: Shape
    eps: Any


def _is_operand(other: object) -> bool:
    """Anything else gets the chance to handle the operator itself."""
    return (
        isinstance(other, Sequence) or hasattr(other, "__array__") or is_number(other)
    )


def _checked_method(method: str) -> str:
    if method not in arithmetic.METHODS:
        raise ValueError(
            f"method must be 'direct', 'accurate' or 'fft', not {method!r}"
        )
    return method


class Operators(State):
    #: The highest power, if a subclass sets one. `polyclasses.limits` applies anyway.
    maxpower: ClassVar[Any] = None

    #: Whether polynomials on different domains combine, if neither is mapped
    _merges_domains: ClassVar[bool] = False

    def _operands(self, other: Any) -> Operands | None:
        if (c := usual(self)) is not None and (d := twin(self, other)) is not None:
            return Operands((self._basis, c), (self._basis, d), False, FLOAT64, (), EPS)
        if c is not None and is_plain_float(other):
            right = self._basis.constant(np.array([float(other)]))
            return Operands((self._basis, c), right, True, FLOAT64, (), EPS)
        (basis, c), number = self._series(), False
        if isinstance(other, ABCPolyBase):
            other_basis, d = self._partner(other)
        elif not _is_operand(other):
            return None
        elif not (number := not np.ndim(d := as_operand(other, "an operand"))):
            other_basis, d = self._sequence(basis, other)
        dtypes = c.dtype, getattr(d, "dtype", FLOAT64)
        (c, d), dtype = unify(c, d)
        if number:
            other_basis, d = basis.constant(d.reshape(1))
        eps = rounding_unit(c, *dtypes) or rounding_unit(d, *dtypes)
        c, d, shape = broadcast(c, d, max(len(c), len(d)))
        return Operands((basis, c), (other_basis, d), number, dtype, shape, eps)

    def _sequence(self, basis: Any, other: Any) -> Series:
        d, name = (
            as_coefficients(other, "a sequence beside an operator"),
            type(self).__name__,
        )
        if self.shape:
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
        basis = basis.resized(len(d) - 1)
        basis.check(len(d) - 1)
        return basis, d

    def _partner(self, other: Any) -> Series:
        """The series of another polynomial, if the two may be combined."""
        if self._shares_basis(other):
            return other._series()
        if not self.has_sametype(other):
            raise TypeError(
                f"Polynomial types differ: {self._kind()} and {_kind_of(other)}. "
                "Use cast to bring one into the other's basis"
            )
        if not isinstance(other, State):
            other = self._family(other.coef, other.domain, other.window, other.symbol)
        basis, (other_basis, d) = self._series()[0], other._series()
        if other_basis is not basis:
            mine, theirs = basis.frame, other_basis.frame
            merge = self._merges_domains and mine.identity and theirs.identity
            if not (merge or mine.same_ends(theirs)):
                what = "Windows" if mine.ends[:2] == theirs.ends[:2] else "Domains"
                raise TypeError(
                    f"{what} differ: p maps {mine.ends[:2]} to {mine.ends[2:]}, and q "
                    f"{theirs.ends[:2]} to {theirs.ends[2:]}. To make them agree, use "
                    "q.convert(domain=p.domain, window=p.window)"
                )
        if other._symbol != self._symbol:
            raise ValueError("Polynomial symbols differ")
        return other_basis, d

    def _kind(self) -> str:
        return type(self).__name__

    def _sum(self, other: Any, sign: int, other_sign: int) -> Self:
        basis, c = self._basis, usual(self)
        if c is not None:
            c = c if sign > 0 else -c
            if (d := twin(self, other)) is not None:
                total = basis.add(c, basis, d if other_sign > 0 else -d)
                return build(type(self), total, self._symbol)
            if is_plain_float(other):
                c = basis.shift(c, other_sign * other)
                total = basis, trimmed(c) if basis.graded else c
                return build(type(self), total, self._symbol)
        operands = self._operands(other)
        if operands is None:
            return NotImplemented
        (basis, c), (other_basis, d), number, dtype, shape, eps = operands
        c, d = c if sign > 0 else -c, d if other_sign > 0 else -d
        if number:
            # A number is a series of degree 0, and a graded sum is trimmed.
            total = basis.scale(basis.shift(c, d), 1)
        else:
            total = arithmetic.add((basis, c), (other_basis, d), eps)
        return self._result(total, dtype, shape)

    def __add__(self, other: Any) -> Self:
        return self._sum(other, 1, 1)

    def __sub__(self, other: Any) -> Self:
        return self._sum(other, 1, -1)

    def __rsub__(self, other: Any) -> Self:
        return self._sum(other, -1, 1)

    def __neg__(self) -> Self:
        basis, c = self._basis, current(self)
        if c is None or basis.symbolic:
            basis, c = self._series()
        return build(type(self), (basis, -c), self._symbol)

    def __mul__(self, other: Any) -> Self:
        basis, c = self._basis, usual(self)
        if c is not None:
            if (d := twin(self, other)) is not None and basis.closed:
                return build(type(self), basis.multiply(c, basis, d), self._symbol)
            if is_plain_float(other):
                return build(type(self), basis.scale(c, float(other)), self._symbol)
        return self._product(other)

    def _product(self, other: Any, method: str = "direct", **choices: Any) -> Self:
        operands = self._operands(other)
        if operands is None:
            return NotImplemented
        left, right, number, dtype, shape, eps = operands
        if number and method == "direct" and not choices:
            return self._result(left[0].scale(left[1], right[1]), dtype, shape)
        check_size(len(left[1]) + len(right[1]) - 1, shape, left[1].itemsize)
        result = arithmetic.multiply(left, right, eps, method, **choices)
        return self._result(result, dtype, shape)

    def __radd__(self, other: Any) -> Self:
        return self.__add__(other)

    def __rmul__(self, other: Any) -> Self:
        return self.__mul__(other)

    def __pow__(self, other: Any) -> Self:
        return self._power(other)

    def _power(self, k: Any, method: str = "direct", **choices: Any) -> Self:
        exponent = as_whole(k, "the power")
        if self.maxpower is not None and exponent > self.maxpower:
            raise ValueError(f"the power {exponent} exceeds maxpower ({self.maxpower})")
        basis, c, dtype, eps = self._work()
        if c.ndim > 1:
            check_size((len(c) - 1) * exponent + 1, self.shape, c.itemsize)
        if exponent == 0:
            basis, c = basis.constant(rows_like(c, 1, 1))
        method = _checked_method(method)
        result = arithmetic.power((basis, c), exponent or 1, eps, method, **choices)
        return self._result(result, dtype)

    def __truediv__(self, other: Any) -> Self:
        if isinstance(other, bool) or not is_number(other):
            name = type(self).__name__
            raise TypeError(
                f"a polynomial can only be divided by a number with /, not by "
                f"{type(other).__name__}. Use // for polynomial division"
                + f", and p // {name}([v]) to divide by an array v"
                * bool(self.shape)
            )
        if other == 0:
            raise ZeroDivisionError("division by zero")
        # NumPy's classes divide by a time span as by its count.
        return self // (other.astype(float) if type(other) is np.timedelta64 else other)

    def _divide(self, other: Any, reflected: bool) -> tuple[Self, Self]:
        operands = self._operands(other)
        if operands is None:
            return NotImplemented
        left, right, _, dtype, shape, eps = operands
        left, right = (right, left) if reflected else (left, right)
        results = []
        for basis, part in division.divide(left, right, eps):
            # A part that is zero, or the dividend itself, may have come out real.
            if dtype.kind == "c" or part is left[1]:
                part = part + 0j if dtype.kind == "c" else part.copy()
            results.append(self._result((basis, part), dtype, shape))
        return results[0], results[1]

    def __divmod__(self, other: Any) -> tuple[Self, Self]:
        return self._divide(other, reflected=False)

    def __rdivmod__(self, other: Any) -> tuple[Self, Self]:
        return self._divide(other, reflected=True)

    # NumPy's own would do, but Python lets a subclass go first only with its own.
    def __rfloordiv__(self, other: Any) -> Self:
        return super().__rfloordiv__(other)

    def __rmod__(self, other: Any) -> Self:
        return super().__rmod__(other)

    if TYPE_CHECKING:
        # NumPy's own, which call __divmod__
        def __floordiv__(self, other: Any) -> Self: ...
        def __mod__(self, other: Any) -> Self: ...

    def multiply(self, other: Any, *, method: Method = "direct") -> Self:
        """The product ``self * other``, by a method of the caller's choice.

        Parameters
        ----------
        other : BasisPolynomial, sequence or number
            A polynomial of this class, or coefficients in this basis.
        method : {"direct", "accurate", "fft"}, optional
            ``"direct"`` errs by about 1e-15 of the sum of each coefficient's terms.
            ``"accurate"`` rounds the exact result once, and takes some five times as
            long. ``"fft"`` errs by about 1e-15 of the largest coefficient, in
            O(n log n): it is for monomials, Chebyshev and default Lagrange nodes.

        Returns
        -------
        BasisPolynomial
            In this basis.

        Examples
        --------
        >>> from polyclasses import Chelyshkov
        >>> Chelyshkov([0, 1]).multiply([0, 1]).coef
        array([0.5, 0.4, 0.9])
        """
        return self._multiply(other, method)

    def _multiply(self, other: Any, method: str, **choices: Any) -> Self:
        result = self._product(other, _checked_method(method), **choices)
        return self * other if result is NotImplemented else result

    def power(self, k: int, *, method: Method = "direct") -> Self:
        """The power ``self ** k``, by a method of the caller's choice.

        Parameters
        ----------
        k : int
            Not negative.
        method : {"direct", "accurate", "fft"}, optional
            As for `multiply`. An accurate power is rounded once, at the end.

        Returns
        -------
        BasisPolynomial
            In this basis.

        Examples
        --------
        >>> from polyclasses import Bernstein
        >>> Bernstein([1, 2]).power(3).coef
        array([1., 2., 4., 8.])
        """
        return self._power(k, method)


def _kind_of(polynomial: ABCPolyBase) -> str:
    if isinstance(polynomial, Operators):
        return polynomial._kind()
    return f"{type(polynomial).__module__}.{type(polynomial).__name__}"
