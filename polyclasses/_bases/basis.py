"""What the algorithms may ask of a basis.

A basis is an immutable value. Its methods are exact in exact arithmetic, and a result
may share memory with an argument. A series that is passed is in this very basis, unless
the docstring says otherwise.

There are two sorts. In a `Graded` basis function j has degree j, and a recurrence gives
everything. In a `FullDegree` basis every function has the full degree. A new kind
subclasses the latter, and supplies only the five methods of the first part below.
"""

from abc import ABCMeta, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import ClassVar, TypeVar

import numpy as np

from .._kernels import nested
from .._kernels.nested import NestedForm
from .._limits import check_degree
from .._numbers.arrays import filled_like, in_column_blocks
from .._numbers.double_double import DoubleDouble
from .._numbers.fields import DOUBLE, Array, Field, Scalar, expand_sympy, field_of
from . import integrals
from .chebyshev import first_kind_points, second_kind_points, to_coefficients
from .frame import Frame
from .matrices import Block, assembled
from .precision import can_extend_precision
from .series import Division, Part, Series

Factor = TypeVar("Factor")


class _Abstract(ABCMeta):
    """With the plain `isinstance`, since that of `ABCMeta` takes ten times as long."""

    __instancecheck__ = type.__instancecheck__


class Basis(metaclass=_Abstract):
    """A basis on a frame, for series of any degree that it allows."""

    #: Whether its sums in the working precision are known to be accurate
    stable = True

    #: How many ulps of x a root may lie beyond an end of an interval, and be that end
    end_ulps = 2

    #: The warning for a result in this basis that has lost its digits
    accuracy_warning: ClassVar[str] = (
        "this basis cannot hold the result in floating point, and few of its digits "
        "are left. Use a lower degree, the domain that you need, a basis such as "
        "Chebyshev, or Fraction or mpmath coefficients"
    )

    def __init__(self, frame: Frame, parameter: Hashable = None) -> None:
        """The parameter is what else defines it, such as nodes or a recurrence."""
        self.frame = frame
        #: The map from x to the variable of `substitute`
        self.variable_map = frame
        #: Whether the basis has free symbols, so that coefficients must be SymPy's
        self.symbolic = frame.symbolic
        self._key, self._hash = (type(self), frame.key, parameter), 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Basis) and self._key == other._key

    def __hash__(self) -> int:
        self._hash = self._hash or hash(self._key)
        return self._hash

    # 1. What every kind supplies

    @abstractmethod
    def substitute(self, c: Array, t: Scalar) -> Scalar:
        """The sum of the c[j] phi_j(t), for degree 1 or more.

        t may be a number, an array or a `Series`, so numbers must stand on its right.
        """

    @abstractmethod
    def nested_form(self, degree: int) -> NestedForm:
        """The basis functions, as the kernels for values and roots take them."""

    @abstractmethod
    def linear_series(self, frame: Frame, field: Field) -> Series:
        """The window variable of any frame, as a series of degree 1 and one entry."""

    @abstractmethod
    def elevate(self, p: Series, degree: int) -> Series:
        """The same polynomial at a degree no lower: the paper's lifting matrix."""

    @abstractmethod
    def multiply(self, p: Series, q: Series) -> Series:
        """The paper's section 3: the coefficients of the product are xi H.

        Row i of H = sum_k psi_k H_{n,k}, the paper's calligraphic H of its matrices
        with a tilde, has those of function i times q. This basis is the factors'
        `joint` one, and theirs may have other nodes.
        """

    # 2. What `Graded` and `FullDegree` supply

    @abstractmethod
    def by_true_degree(self, p: Series, lifted: bool = False) -> list[Part]:
        """The entries in groups, each at the lowest degree that it cannot tell from.

        With `lifted`, a kind may look only for a degree that falls abruptly.
        """

    @abstractmethod
    def at_true_degree(self, p: Series) -> Series:
        """At the highest of the entries' true degrees."""

    @abstractmethod
    def unlifted(self, p: Series) -> Series:
        """`at_true_degree` if a lift's rounding would pass for degrees, or else p."""

    @abstractmethod
    def significant(self, p: Series, x: Array) -> Series:
        """Without the top degrees that are only rounding at some points."""

    @abstractmethod
    def intermediate_form(self, p: Series, frame: Frame) -> Series:
        """A form that `substitute` sums with little cancellation on a domain."""

    @abstractmethod
    def graded_basis(self) -> "Basis":
        """This one if it is degree-graded, or else Legendre's on its domain."""

    @abstractmethod
    def truncate(self, p: Series, degree: int) -> Series:
        """The nearest series of a lower degree."""

    @abstractmethod
    def trim(self, p: Series, tolerance: Scalar) -> Series:
        """The shortest series within a positive tolerance."""

    @abstractmethod
    def divide(self, p: Series, d: Series, lowest: Series) -> Division:
        """In the operands' `joint` basis, with each in its `operand_basis`.

        `lowest` is d at its true degree, which is not 0, and long division takes that.
        The search for an exact quotient takes d, from which a product was rounded.
        """

    @abstractmethod
    def derivative(self, p: Series, order: int) -> Series:
        """With respect to x, for an order from 1 to the degree."""

    @abstractmethod
    def antiderivative(
        self, p: Series, order: int, bound: Array, constants: Sequence[Series]
    ) -> Series:
        """The first integrals have the constants at a bound, and the others zero."""

    @abstractmethod
    def subscript(self, index: int | str, degree: int) -> str:
        """How print labels a function. It omits one that is labelled just "0"."""

    # 3. Which basis a result has. Only a kind with nodes has a choice.

    @property
    def field(self) -> Field:
        """That of its nodes or its domain, for series that have no other."""
        return self.frame.field

    def validate_degree(self, degree: int) -> None:
        """Raise ValueError unless this basis can hold a series of that degree."""

    def fixed_degree(self) -> int | None:
        """The only degree that the basis has, if there is just one."""
        return None

    def for_degree(self, degree: int) -> "Basis":
        """With as many nodes as that degree needs: the first of these, or more."""
        return self

    def for_lower_degree(self, degree: int) -> "Basis":
        """For a degree that has fallen: with a spread-out subset of the nodes."""
        return self

    def common_basis(self, p: Series, q: Series) -> "Basis":
        """The basis on which a result of p, here, and another series builds."""
        return self

    def operand_basis(self, p: Series) -> "Basis":
        """The basis in which `divide` needs an operand."""
        return p.basis

    def converted_degree(self, given: int, true: int) -> int:
        """That of a series from any basis, once it is in this one."""
        return max(given, self.fixed_degree() or 0)

    def trimmed(self, p: Series) -> Series:
        """Without trailing zeros, if those are what a lower degree looks like."""
        return p

    def leading_term(self, p: Series) -> Series:
        """A series with the same highest power, in which the lower ones hide less."""
        return p

    # 4. Values

    def evaluate(self, p: Series, x: Array) -> Array:
        """At a column of x for each entry, or one for all. It never warns."""
        with np.errstate(all="ignore"):
            t = self.variable_map.to_window(x, p.field)
            if not p.degree:
                return p.coef * filled_like(t, t.shape, 1)
            return expand_sympy(self.substitute(p.coef, t))

    def vandermonde(self, x: Array, degree: int) -> Array:
        """A row for each basis function, and a column for each x of a vector."""
        functions = Series(self, field_of(x).eye(degree + 1), 0)
        return self.evaluate(functions, x[:, None]).T

    def measure(self, p: Series, x: Array) -> tuple[Array, Array]:
        """Correctly rounded values of doubles, and the sizes that set their rounding.

        Those are the sums of the terms' sizes, or `least_terms`.
        """
        with np.errstate(all="ignore"):
            values, sizes = nested.evaluate(
                self.nested_form(p.degree), p.coef, x
            ).rounded()
        return values, np.maximum(sizes, self.least_terms(p))

    def least_terms(self, p: Series) -> Array | float:
        """For each entry, the size to which its rounding is relative at the least."""
        return 0.0

    def estimate(self, p: Series, x: Array) -> tuple[Array, Array]:
        """`measure` in plain doubles, with NaN where they may have left their range."""
        return nested.estimate(self.nested_form(p.degree), p.coef, x)[:2]

    def rounded_values(self, p: Series, x: Array) -> Array:
        """`evaluate`, but correctly rounded for doubles at real points."""
        if x.dtype.kind == "c" or not p.is_double:
            return self.evaluate(p, x)
        return _rounded_values(self.nested_form(p.degree), p.coef, x)

    def sample(self, p: Series, interval: Sequence[Scalar], points: Array) -> Array:
        """`rounded_values` at points of [-1, 1], mapped to an interval unrounded."""
        form = self.nested_form(p.degree)
        (x0, x1, t0, t1), ends = form.ends, np.array(interval, float)
        if (x0, x1) != (t0, t1):
            ends = (ends - x0) / (x1 - x0) * (t1 - t0) + t0
        return _rounded_values(form.mapped([-1, 1, *ends]), p.coef, points[:, None])

    def chebyshev_coefficients(self, p: Series, interval: Sequence[Scalar]) -> Array:
        """On an interval and in doubles, accurate relative to the largest value."""
        return to_coefficients(self.sample(p, interval, second_kind_points(p.degree)))

    def integral(self, p: Series, a: Array, b: Array) -> Array:
        """A row of definite integrals, between bounds that are arrays of one."""
        return integrals.definite(p, a, b)

    # 5. Arithmetic, for operands in any basis that has a `joint` one with this

    def add(self, p: Series, q: Series) -> Series:
        degree = max(p.degree, q.degree)
        p, q = self.represent_at_degree(p, degree), self.represent_at_degree(q, degree)
        return p.with_coef(p.coef + q.coef)

    def power(self, p: Series, exponent: int) -> Series:
        """By squaring, for a positive exponent."""
        check_degree(p.degree * exponent)
        return power_by_squaring(self.multiply, p, exponent)

    def fft_multiply(self, p: Series, q: Series) -> Series:
        raise ValueError(
            "method='fft' needs monomials, Chebyshev, Legendre, Chelyshkov, or "
            "Lagrange on default nodes. Convert a rescaled or Jacobi form to its class"
        )

    def compensates(self, p: Series) -> bool:
        """Whether the next two methods can multiply by a series of doubles."""
        return False

    def compensated_factor(self, p: Series, degree: int) -> DoubleDouble:
        """In double-doubles, for a product of that degree."""
        return DoubleDouble(p.coef)

    def compensated_product(self, a: DoubleDouble, b: DoubleDouble) -> DoubleDouble:
        raise NotImplementedError

    def multiplication_blocks(self, p: Series, degree: int) -> Iterator[Block]:
        """The paper's H for one entry and a factor of that degree, in blocks."""
        functions = p.with_coef(p.field.eye(degree + 1))
        copies = p.take(np.zeros(degree + 1, int))
        yield 0, 0, self.multiply(copies, functions).coef.T

    def lifting_matrix(self, p: Series, degree: int) -> Array:
        """From the degree of one entry, and in its field: H for the factor 1."""
        one = self.elevate(p.constant(1), degree - p.degree)
        blocks = self.multiplication_blocks(one, p.degree)
        return assembled(blocks, (p.degree + 1, degree + 1), p.coef)

    # 6. Changes of basis, for a series in any

    def represent(self, p: Series) -> Series:
        """The same polynomial here, at the degree that it needs.

        Its own basis sums it, at the `line` of this one in place of a number.
        """
        if p.basis == self or not p.degree:
            return Series(self.for_lower_degree(p.degree), p.coef, p.eps)
        p = self._form_to_sum(p)
        line = self.linear_series(p.basis.variable_map, p.field)
        t = Series(line.basis, line.coef.repeat(p.coef.shape[1], axis=1), p.eps)
        return p.basis.substitute(p.coef, t)

    def _form_to_sum(self, p: Series) -> Series:
        """The form of a series from which `express` starts."""
        source = p.basis
        if source.well_conditioned(p.degree):
            return source.intermediate_form(p, source.frame)
        # An ill-conditioned basis would magnify the rounding of a form in between. But
        # the direct sum may cancel, and then only raised precision can mend it.
        if self.well_conditioned(p.degree) or not can_extend_precision(p):
            return source.intermediate_form(p, self.frame)
        return p

    def represent_at_degree(self, p: Series, degree: int) -> Series:
        """`express`, and then `lift` to a degree."""
        p = self.represent(p)
        return p if p.degree == degree else self.elevate(p, degree)

    def compose(self, outer: Series, inner: Series) -> Series:
        """A series of degree 1 or more, at one in this basis."""
        source = outer.basis
        if self.well_conditioned(inner.degree) or source.well_conditioned(outer.degree):
            outer = source.intermediate_form(outer, source.frame)
        t = outer.basis.variable_map.to_window(inner, outer.field)
        return outer.basis.substitute(outer.coef, t)

    def interpolation_nodes(self, degree: int) -> Array | None:
        """Its own points, if it has any, for `from_values`."""
        return None

    def from_values(self, values: Array, eps: Scalar) -> Series:
        """The interpolant. A kind that gives `interpolation_nodes` supplies it too."""
        raise NotImplementedError

    def without_noise(self, p: Series, noise: Array) -> Series:
        """An interpolant whose values have that much rounding in each entry."""
        return p

    # 7. What the accuracy check needs to know

    def well_conditioned(self, degree: int) -> bool:
        """Whether no polynomial is far smaller, on the domain, than its terms."""
        return False

    def converts_accurately(self, p: Series, degree: int) -> bool:
        """Whether any series like p would, here and at a degree, so needs no check."""
        return (
            not p.degree
            or (p.basis == self and degree >= p.degree)
            or (
                self.frame.interval == p.basis.frame.interval
                and self.well_conditioned(degree)
                and p.basis.well_conditioned(p.degree)
            )
        )

    def rounds_evenly(self, degree: int) -> bool:
        """Whether its terms are never far above the largest value, on the domain."""
        return self.well_conditioned(degree)

    def has_nominal_domain(self) -> bool:
        """Whether its series are commonly used far from it, as monomials' are."""
        return False

    def unstable_at(self, degree: int, x: Array) -> Array:
        """The real points where `evaluate` may be inaccurate, if it is not `stable`."""
        return np.zeros(x.shape, bool)

    def probes(self, degree: int) -> Array:
        """Ascending points inside the domain, at which digits are counted."""
        low, high = map(float, self.frame.interval)
        return _PROBES * (high / 2 - low / 2) + (low / 2 + high / 2)

    def landmarks(self, degree: int) -> list[float]:
        """More points for errors: those where the terms may be small or all zero."""
        low, high = map(float, self.frame.interval)
        origin = self.frame.from_window(0.0, DOUBLE)
        return [low, high, min(max(origin, low), high)]


_PROBES = first_kind_points(24)


def _rounded_values(form: NestedForm, c: Array, x: Array) -> Array:
    def values(c: Array, x: Array = x) -> Array:
        return nested.evaluate(form, c, x).rounded()[0]

    return in_column_blocks(values, len(x), *((c, x) if x.shape[1] > 1 else (c,)))


def power_by_squaring(
    product: Callable[[Factor, Factor], Factor], factor: Factor, exponent: int
) -> Factor:
    result = factor
    for bit in bin(exponent)[3:]:
        result = product(result, result)
        if bit == "1":
            result = product(result, factor)
    return result


def lowest_sufficient_degree(degree: int, suffices: Callable[[int], bool]) -> int:
    """The lowest degree that suffices, given that `degree` does.

    Doubles and then bisects, because low degrees are the cheap ones to try.
    """
    low, high = 0, degree
    while low < high:
        middle = min(2 * low, high - 1) if high == degree else (low + high) // 2
        if suffices(middle):
            high = middle
        else:
            low = middle + 1
    return high
