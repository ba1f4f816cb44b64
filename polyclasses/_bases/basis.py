"""What a kind of basis must supply, and what it may.

A basis is an immutable value: arrays go in, and arrays come out. Its methods are exact
in exact arithmetic, and as accurate in floats as is cheap. They do not check digits.
That, and all else that suits any basis, is in `_algorithms`.

Coefficients are of one working field (see `unify`), with the degree on their first
axis. A batch has its entries on a second axis, which two operands have alike. Methods
never change an argument, but a result may share memory with one.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from .._cache import cached
from .._kernels import nested
from .._kernels.nested import Nested
from .._limits import check_degree
from .._numbers.arrays import all_finite, any_nonzero, by_entries, filled_like
from .._numbers.double_double import Pair
from .._numbers.fields import Array, Field, field_of
from .chebyshev import first_kind_points, second_kind_points, to_coefficients
from .frame import Frame

Series = tuple["Basis", Array]

#: A dense part of a matrix: its first row, its first column, and its entries
Block = tuple[int, int, Array]


class Basis(ABC):
    """A basis on a frame, for series of any degree that it allows."""

    #: Whether function j has degree j. If not, the basis is a `FullDegree`.
    graded: ClassVar[bool]
    #: Whether a polynomial stays within the range of its coefficients
    convex: ClassVar[bool] = False
    #: Whether the coefficients are the values at nodes
    by_values: ClassVar[bool] = False
    #: Whether sums and products of its own series never need their digits checked
    closed = True
    #: Whether sums in the working precision are known to be accurate
    stable = True
    #: The warning for a result in this basis that has lost its digits
    advice: ClassVar[str] = (
        "this basis cannot hold the result in floating point, and few of its digits "
        "are left. Use a lower degree, the domain that you need, a basis such as "
        "Chebyshev, or Fraction or mpmath coefficients"
    )

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        #: The map from x to the variable of `substitute`
        self.variable = frame
        #: Whether the basis has free symbols, so that coefficients must be SymPy's.
        self.symbolic = frame.symbolic

    # What a basis must supply

    @abstractmethod
    def evaluate(self, c: Array, x: Any) -> Array:
        """Values at a vector of x, or at a column of x for each entry, with no warning.

        If all is float64, x may be one float.
        """

    @abstractmethod
    def vandermonde(self, x: Array, degree: int) -> Array:
        """A row for each basis function, and a column for each x."""

    @abstractmethod
    def substitute(self, c: Array, t: Any) -> Any:
        """The value, for degree 1 or more, at anything that has arithmetic."""

    @abstractmethod
    def nested(self, degree: int) -> Nested:
        """The basis functions, as the kernels for values and roots take them."""

    @abstractmethod
    def line(self, variable: Frame, like: Array) -> Series:
        """The window variable of a frame, with the type and the entries of `like`."""

    @abstractmethod
    def lift(self, c: Array, degree: int) -> Series:
        """The same polynomial at a higher degree, correctly rounded."""

    @abstractmethod
    def add(self, c: Array, other: Any, d: Array) -> Series:
        """`other` is of this kind, on a frame that may be combined with this one."""

    @abstractmethod
    def multiply(self, c: Array, other: Any, d: Array) -> Series: ...

    @abstractmethod
    def compensated_product(self, a: Pair, b: Pair) -> Pair:
        """Of two results of `compensated_factor`, or of this method."""

    @abstractmethod
    def multiplication_blocks(self, c: Array, degree: int) -> Iterator[Block]:
        """The paper's matrix H, some rows at a time."""

    @abstractmethod
    def derivative(self, c: Array) -> Series:
        """With respect to x, of a series of degree 1 or more."""

    @abstractmethod
    def scale(self, c: Array, factor: Any) -> Series:
        """The series times a number."""

    @abstractmethod
    def shift(self, c: Array, term: Any) -> Array:
        """The series plus a number, at the same degree."""

    # What it may supply, for its nodes or for speed

    @property
    def field(self) -> Field:
        """That of its nodes or its domain, for series that have no other."""
        return self.frame.field

    def check(self, degree: int) -> None:  # noqa: B027
        """Raise ValueError unless this basis can hold a series of that degree."""

    def resized(self, degree: int) -> "Basis":
        """The basis of a result of that degree, or of a bare sequence beside one."""
        return self

    def lowered(self, degree: int) -> "Basis":
        """The basis of a result whose degree has fallen."""
        return self

    def joint(self, degree: int, other: Any, other_degree: int) -> "Basis":
        """The basis on which a result of two series builds."""
        return self

    def fixed_degree(self) -> int | None:
        """The only degree that the basis has, if there is just one."""
        return None

    def interpolant(self, degree: int) -> tuple[Array, Any] | None:
        """Its own nodes, if any, and a function from values there to a series."""
        return None

    def probes(self, degree: int) -> Array:
        """Ascending points inside the domain, at which digits are counted."""
        return _spread_over(self.frame)

    def well_conditioned(self, degree: int) -> bool:
        """Whether no polynomial is far smaller, on the domain, than its terms."""
        return False

    def oscillates(self, degree: int, x: Array) -> Array:
        """Where sums are accurate though the basis is not known to be `stable`."""
        return np.zeros(x.shape, bool)

    def has_poor_nodes(self, degree: int) -> bool:
        """Whether its nodes make calculus and division need more than doubles."""
        return False

    def holds(self, degree: int, source: "Basis", source_degree: int) -> bool:
        """Whether `express` is known to keep the digits of any series of `source`."""
        return (
            self.frame.interval == source.frame.interval
            and self.well_conditioned(degree)
            and source.well_conditioned(source_degree)
        )

    def express(self, source: "Basis", c: Array) -> Series:
        """A series of any basis, rewritten in this one."""
        if len(c) == 1:
            return self.constant(c)
        result = source.substitute(c, Element(*self.line(source.variable, c)))
        return result.basis, result.coef

    def compose(self, d: Array, outer: "Basis", c: Array) -> Series:
        """The series `c` of `outer`, of degree 1 or more, at the series `d` here."""
        t = outer.variable.to_window(Element(self, d), field_of(c))
        result = outer.substitute(c, t)
        return result.basis, result.coef

    def power(self, c: Array, exponent: int) -> Series:
        """By squaring, for a positive exponent."""
        check_degree((len(c) - 1) * exponent)
        return self, by_squaring(lambda a, b: self.multiply(a, self, b)[1], c, exponent)

    def compensates(self, source: "Basis", source_degree: int) -> bool:
        """Whether `compensated_factor` takes a series of `source`."""
        return True

    def compensated_factor(self, source: "Basis", c: Array, degree: int) -> Pair:
        """A series of `source`, for a product of that degree here."""
        return Pair(c)

    def fourier_product(self, c: Array, other: Any, d: Array) -> Series:
        raise ValueError(
            "method='fft' needs monomials, Chebyshev, or Lagrange on default nodes"
        )

    def antiderivative(self, c: Array, bound: Any) -> Series | None:
        """The one that vanishes at a bound, which is a float or an array of one."""
        return None

    def divide(self, c: Array, d: Array) -> tuple[Array, Array] | None:
        """Long division of two series here, each at its true degree."""
        return None

    def projection(self, c: Array, degree: int) -> Array | None:
        """The nearest series of a lower degree, by least squares on the domain.

        It may cancel: it is for exact or raised precision.
        """
        return None

    def chebyshev_coefficients(self, c: Array, interval: Any) -> Array:
        """On an interval and in doubles, accurate relative to the largest value."""
        return to_coefficients(self.sample(c, interval, second_kind_points(len(c) - 1)))

    def lifting_matrix(self, c: Array, degree: int) -> Array:
        """From the degree of `c`, and in its field."""
        one = self.lift(filled_like(c, 1, 1), degree - len(c) + 1)[1]
        blocks = self.multiplication_blocks(one, len(c) - 1)
        return assembled(blocks, (len(c), degree + 1), c)

    # What follows from those

    def constant(self, value: Array) -> Series:
        return self.lowered(0), value

    def in_doubles(self, *arrays: Array) -> bool:
        """Whether the nested form applies to some coefficients and points."""
        for a in arrays:
            # A batch goes as a whole, and a NaN stays in its own entry.
            if not (a.dtype.char in "dD" and (a.ndim > 1 or all_finite(a))):
                return False
        return bool(self.frame.floats)

    def measure(self, c: Array, x: Array) -> tuple[Array, Array]:
        """Correctly rounded values at real x, and the sums of their terms' sizes."""
        with np.errstate(all="ignore"):
            return nested.evaluate(self.nested(len(c) - 1), c, x).rounded()

    def rounded_values(self, c: Array, x: Array) -> Array:
        """`evaluate`, but correctly rounded where the nested form applies."""
        if x.dtype.kind == "c" or not self.in_doubles(c, x):
            return self.evaluate(c, x)
        return _rounded_values(self.nested(len(c) - 1), c, x)

    def sample(self, c: Array, interval: Any, points: Array) -> Array:
        """Values at points of [-1, 1], which are mapped to an interval unrounded."""
        form = self.nested(len(c) - 1)
        (x0, x1, t0, t1), ends = form.ends, np.array(interval, float)
        if (x0, x1) != (t0, t1):
            ends = (ends - x0) / (x1 - x0) * (t1 - t0) + t0
        form = form._replace(ends=np.append([-1.0, 1.0], ends))
        return _rounded_values(form, c, points)


class FullDegree(Basis):
    """A basis in which every function has the full degree, and all sum to 1.

    Its coefficients do not show the true degree, and cannot be sliced or padded. But
    those of a polynomial of degree m are themselves values of one of degree m, at the
    `abscissae`.
    """

    graded = False

    @abstractmethod
    def abscissae(self, degree: int, field: Field) -> Array: ...

    @abstractmethod
    def leading_weights(self, c: Array) -> Array:
        """Their product with `c` is a multiple of the highest power's coefficient.

        Their sizes add up to under 1, so that it cannot overflow.
        """

    @abstractmethod
    def through(self, c: Array, kept: Array) -> Series:
        """The series of lower degree that, when lifted, has the kept coefficients."""

    @abstractmethod
    def multiples(
        self, n: int, other: Any, d: Array, factor: Any, degree: int
    ) -> Array:
        """The series `d` times each function of a third basis, at degree n here."""

    def deflate(self, c: Array, d: Array, remainder: Array) -> Array | None:
        """The quotient by a series of degree 1 in O(n), given the remainder."""
        return None

    def scale(self, c: Array, factor: Any) -> Series:
        if type(factor) is float and factor or any_nonzero(np.asarray(factor)):
            return self, c * factor
        # The sum keeps a NaN.
        return self.constant((c * factor).sum(axis=0, keepdims=True))

    def shift(self, c: Array, term: Any) -> Array:
        return c + term


class Element:
    """A series with just the operators that `Basis.substitute` uses."""

    __slots__ = ("basis", "coef")

    def __init__(self, basis: Basis, coef: Array) -> None:
        self.basis = basis
        self.coef = coef

    def __add__(self, other: Any) -> "Element":
        if isinstance(other, Element):
            return Element(*self.basis.add(self.coef, other.basis, other.coef))
        return Element(self.basis, self.basis.shift(self.coef, other))

    def __sub__(self, other: Any) -> "Element":
        return self + other * -1

    def __mul__(self, other: Any) -> "Element":
        if isinstance(other, Element):
            return Element(*self.basis.multiply(self.coef, other.basis, other.coef))
        return Element(self.basis, self.coef * other)

    def __truediv__(self, other: Any) -> "Element":
        return Element(self.basis, self.coef / other)


@cached
def _spread_over(frame: Frame) -> Array:
    return np.sort(frame.place(first_kind_points(24)).astype(float))


def _rounded_values(form: Nested, c: Array, x: Array) -> Array:
    def values(c: Array, x: Array = x) -> Array:
        return nested.evaluate(form, c, x).rounded()[0]

    return by_entries(values, len(x), *((c, x) if x.ndim > 1 else (c,)))


def by_squaring(product: Any, factor: Any, exponent: int) -> Any:
    result = factor
    for bit in bin(exponent)[3:]:
        result = product(result, result)
        if bit == "1":
            result = product(result, factor)
    return result


def for_each_entry(values: Array, like: Array) -> Array:
    """The same coefficients for every entry of a batch."""
    if like.ndim == 1:
        return values
    return np.repeat(values[:, None], like.shape[1], axis=1)


def assembled(blocks: Iterator[Block], shape: tuple[int, int], like: Array) -> Array:
    matrix = filled_like(like, shape, 0)
    for row, column, block in blocks:
        matrix[row : row + len(block), column : column + block.shape[1]] = block
    return matrix


def skewed(first: int, band: Array, upper: int) -> Block:
    """Rows of a band from `first` on, the last column of row i being i + upper."""
    count, width = band.shape
    wide = filled_like(band, (count, width + count), 0)
    wide[:, :width] = band
    dense = wide.ravel()[:-count].reshape(count, count + width - 1)
    column = first + upper - width + 1
    return first, max(column, 0), dense[:, max(-column, 0) :]
