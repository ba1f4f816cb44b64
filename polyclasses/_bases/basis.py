"""`Basis`: the interface between the general algorithms and each kind of basis.

A basis is immutable and hashable. Its methods take and return `Series`. They are exact
in exact arithmetic. A few, such as division, watch for their own loss of accuracy, but
the general accuracy check is the job of `_algorithms`. A result may share
memory with an argument. Unless a docstring says otherwise, a series that is passed to a
method is in the basis on which the method is called.

Every basis derives from one of two subclasses:

`Graded`
    Basis function j has degree j, and a three-term recurrence defines the functions.
    Orthogonal polynomials, monomials and Newton bases are degree-graded.
`FullDegree`
    All n + 1 functions of the basis of degree n have degree n, as in the Bernstein and
    Lagrange bases. A new kind of basis subclasses `FullDegree`, and implements only the
    five methods of the first section below.

The Newton and Lagrange bases also derive from `NodalBasis`, which holds their nodes.
"""

from abc import ABCMeta, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar

import numpy as np

from .._kernels import nested
from .._kernels.nested import NestedForm
from .._limits import check_degree
from .._numbers.arrays import filled_like
from .._numbers.fields import Array, Field, Scalar, expand_sympy, field_of
from .._precision import can_extend_precision
from . import integrals
from .accurate_values import accurate_values_on_interval
from .chebyshev import second_kind_points, to_coefficients
from .conditioning import NO_GUARANTEES, Conditioning
from .frame import Frame
from .matrices import Block, assembled
from .series import Division, Part, Series

if TYPE_CHECKING:
    from .nodes import Nodes

Factor = TypeVar("Factor")

#: Which degrees count as absent. `Basis.reduce_degree` compares the criteria.
Criterion = Literal["elevation", "numerical", "negligible"]


class _FastABCMeta(ABCMeta):
    """`ABCMeta` with the ordinary `isinstance` check, which is ten times as fast."""

    __instancecheck__ = type.__instancecheck__


class Basis(metaclass=_FastABCMeta):
    """The abstract base class of polynomial bases, such as Chebyshev or Bernstein.

    An instance holds the affine map from the domain to the window, and any nodes or
    recurrence, but no coefficients. Its methods evaluate, combine, differentiate,
    integrate and convert series of any degree that the basis supports.
    """

    #: Whether basis function j has degree j. If so, trailing zero coefficients can be
    #: added or removed without changing the polynomial.
    is_graded: ClassVar[bool] = False

    #: Whether `nested_form` is available. If not, `evaluate` must be accurate itself.
    has_nested_form: ClassVar[bool] = True

    #: Whether `evaluate` and `multiply` are known to be stable in working precision.
    #: Every evaluation and product reads this flag, so it is kept out of
    #: `conditioning`, which can take O(n**2) time to find.
    stable = True

    #: The nodes that the user gave, or None for default nodes or a basis without nodes
    nodes: "Nodes | None" = None

    #: The warning for a result that this basis cannot represent accurately
    accuracy_warning: ClassVar[str] = (
        "this basis cannot represent the result accurately in floating point, so few "
        "digits are correct. Use a lower degree, a domain that covers only the "
        "interval you need, a basis such as Chebyshev, or Fraction or mpmath "
        "coefficients"
    )

    def __init__(self, frame: Frame, parameter: Hashable = None) -> None:
        """Create a basis on `frame`, the affine map from the domain to the window.

        `parameter` is whatever else defines the basis, such as its nodes or its
        recurrence. It takes part in equality and hashing.
        """
        #: The map from the domain to the window
        self.frame = frame
        #: The map from x to the argument t of `substitute`. This is `frame`, except
        #: in a Lagrange basis, whose functions are written in x itself.
        self.variable_map = frame
        #: Whether the basis has free symbols, so that coefficients must be SymPy's
        self.symbolic = frame.symbolic
        self._key, self._hash = (type(self), frame.key, parameter), 0

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Rebuild a pickled basis from its domain, window, and nodes or recurrence.

        `state` is the pickled ``__dict__``. Users' pickles can contain a basis, so the
        concrete subclasses must keep their names. The other stored attributes are
        ignored, and are free to change.
        """
        type(self).__init__(self, state["frame"], state["_key"][2])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Basis) and self._key == other._key

    def __hash__(self) -> int:
        self._hash = self._hash or hash(self._key)
        return self._hash

    # 1. The methods that every kind of basis implements

    @abstractmethod
    def substitute(self, c: Array, t: Scalar) -> Scalar:
        """Return the sum of ``c[j] * phi_j(t)``, using only ``+ - * /`` on `t`.

        phi_j is basis function j, and `t` is x mapped from the domain to the window, or
        x itself in a Lagrange basis. `c` has at least two coefficients. `t` may be a
        number, an array, a `Series` or an object with its own arithmetic, so `t` must
        be the left operand of each operation with a plain number.
        """

    @abstractmethod
    def nested_form(self, degree: int) -> NestedForm:
        """Return the constants of a generalised Horner's rule for series of `degree`.

        The result has a table with one row for each of the degree + 1 basis functions,
        which expresses the function by a three-term recurrence and linear factors. The
        format is the same in every kind of basis, so one routine can evaluate any
        series accurately, and one can find its roots.
        """

    @abstractmethod
    def linear_series(self, frame: Frame, field: Field) -> Series:
        """Return the window variable t of `frame`, as a series in this basis.

        The result is a series of degree 1 in this basis, with one component and
        coefficients of the number type `field`.
        """

    @abstractmethod
    def elevate(self, p: Series, degree: int) -> Series:
        """Return `p` written at an equal or higher `degree` (degree elevation)."""

    @abstractmethod
    def multiply(self, p: Series, q: Series) -> Series:
        """Return ``p * q`` as a series in this basis, computed without leaving it.

        The factors are in this kind of basis, but may have other nodes. The product has
        the coefficients xi H, where xi is the row vector of the coefficients of `p`,
        and row i of the matrix H holds those of basis function i times `q` (Karami et
        al., arXiv:2108.01558, section 3).
        """

    # 2. The methods that `Graded` and `FullDegree` implement

    @abstractmethod
    def reduce_degree(
        self, p: Series, criterion: Criterion, x: Array | None = None
    ) -> Series:
        """Return `p` without the top degrees that are zero or only rounding error.

        All components get one degree, the highest that any of them needs. `criterion`
        decides which degrees are dropped:

        ============  ==========================  ==================================
        criterion     Degree-graded basis         Bernstein or Lagrange basis
        ============  ==========================  ==================================
        "elevation"   None.                       Those added by degree elevation of
                                                  rounded coefficients. The search
                                                  is short, and leaves an interpolant
                                                  of a smooth function as it is.
        "numerical"   Trailing zeros.             All that can go without changing
                                                  any coefficient by more than its
                                                  rounding error.
        "negligible"  Trailing terms that are     As for "numerical".
                      below the rounding error
                      at all the points `x`.
        ============  ==========================  ==================================

        Only "negligible" uses the vector `x`. In contrast to this method, `truncate`
        and `trim` may change the polynomial by more than rounding error.
        """

    @abstractmethod
    def group_by_degree(
        self, p: Series, criterion: Criterion = "numerical"
    ) -> list[Part]:
        """Split `p` into groups of components, each reduced to its own lowest degree.

        Return a list of pairs (component indices, series of those components). A
        degree-graded basis drops only trailing zero coefficients. Other bases drop
        every degree that is only rounding error or, if `criterion` is "elevation", only
        the degrees that degree elevation added.
        """

    @abstractmethod
    def truncate(self, p: Series, degree: int) -> Series:
        """Return an approximation of `p` with the given lower degree.

        A degree-graded basis drops the higher terms. Other bases return the
        least-squares approximation on the domain.
        """

    @abstractmethod
    def trim(self, p: Series, tolerance: Scalar) -> Series:
        """Return `p` at the lowest degree that a positive `tolerance` allows.

        A degree-graded basis drops the trailing coefficients whose absolute values are
        at most `tolerance`. In other bases, `tolerance` bounds the absolute change of
        the values on the domain.
        """

    @abstractmethod
    def divide(self, p: Series, d: Series, reduced: Series) -> Division:
        """Return the series (quotient, remainder) of `p` divided by `d`.

        In a degree-graded basis, the operands must already be in this basis. In a
        Lagrange basis, they may have other nodes. `reduced` is `d` without the top
        degrees that are zero or only rounding error, and has degree 1 or more. Long
        division uses `reduced`. `d` is needed to recognise when `p` is a multiple of
        `d` up to rounding, so that the remainder is zero.
        """

    @abstractmethod
    def derivative(self, p: Series, order: int) -> Series:
        """Return the derivative of `p` of the given `order`, with respect to x.

        `order` is between 1 and ``p.degree``. The result is a series of degree
        ``p.degree - order`` in this kind of basis.
        """

    @abstractmethod
    def antiderivative(
        self, p: Series, order: int, bound: Array, constants: Sequence[Series]
    ) -> Series:
        """Return the series of `p` integrated `order` times with respect to x.

        `bound` is a point, as an array of shape (1, 1). `constants` holds series of
        degree 0. Integral number k, counting from 0, takes the value ``constants[k]``
        at `bound`, or zero if there are fewer constants.
        """

    @abstractmethod
    def intermediate_form(self, p: Series, frame: Frame) -> Series:
        """Return the polynomial `p` in a basis from which it converts accurately.

        A floating-point Bernstein or Lagrange series of high degree normally becomes a
        Chebyshev or Newton series on the domain of `frame`, because converting it
        directly would suffer cancellation. Any other `p` is returned as it is.
        """

    # 3. The basis of a result. Only a basis with nodes depends on the degree.

    @property
    def field(self) -> Field:
        """The number type, such as double or Fraction, that defines this basis.

        It is that of the nodes if the user gave any, and otherwise that of the domain.
        """
        return self.frame.field

    def validate_degree(self, degree: int) -> None:
        """Raise ValueError unless this basis can represent a series of `degree`."""

    def fixed_degree(self) -> int | None:
        """Return the only degree that this basis supports, or None if it has many."""
        return None

    def for_degree(self, degree: int) -> "Basis":
        """Return this basis with as many nodes as `degree` needs, in the same order.

        Missing nodes are appended as Leja points of the domain. If a Lagrange basis has
        too many nodes, the first are kept, which matches how a shorter sequence of
        values is read. For a result of reduced degree, use `for_lower_degree` instead.
        A basis without given nodes serves every degree, and is returned as it is.
        """
        return self

    def for_lower_degree(self, degree: int) -> "Basis":
        """Return the basis for a result whose degree has dropped to `degree`.

        A Lagrange basis on given nodes keeps a well-spread subset of them. Every other
        basis is returned as it is.
        """
        return self

    def common_basis(self, p: Series, q: Series) -> "Basis":
        """Return the basis in which to add, multiply or divide `p` and `q`.

        `p` is in this basis, and a basis without nodes returns itself. In a Newton or
        Lagrange basis, `q` may have other nodes. The result then has the nodes of the
        operand of higher degree, and a domain that covers the domains of both.
        """
        return self

    # 4. Values. `accurate_values.py` compares all the ways to evaluate a series.

    def evaluate(self, p: Series, x: Array) -> Array:
        """Return the values of `p` at `x`, with no check of their accuracy.

        The arithmetic is that of the coefficients' number type. `x` has shape
        (points, components), or (points, 1) to use the same points for all components.
        The result has shape (points, components).
        """
        with np.errstate(all="ignore"):
            t = self.variable_map.to_window(x, p.field)
            if not p.degree:
                return p.coef * filled_like(t, t.shape, 1)
            return expand_sympy(self.substitute(p.coef, t))

    def evaluate_with_sizes(self, p: Series, x: Array) -> tuple[Array, Array]:
        """Return the values of `p` at `x`, and the sums of their absolute terms.

        Each sum is that of ``abs(c[j] * phi_j(x))`` over the coefficients c[j] and the
        basis functions phi_j, and is the scale of the value's rounding error. `x` has
        shape (points, components) or (points, 1), and both results have shape
        (points, components). This default works in plain doubles, and gives NaN where
        these may have overflowed or underflowed.
        """
        return nested.estimate(self.nested_form(p.degree), p.coef, x)[:2]

    def vandermonde(self, x: Array, degree: int) -> Array:
        """Return the matrix whose entry (j, i) is basis function j at ``x[i]``.

        `x` is a vector. The shape is (degree + 1, len(x)), which is the transpose of
        NumPy's Vandermonde matrices.
        """
        functions = Series(self, field_of(x).eye(degree + 1), 0)
        return self.evaluate(functions, x[:, None]).T

    def integral(self, p: Series, a: Array, b: Array) -> Array:
        """Return the definite integrals of `p` from `a` to `b`.

        The bounds have shape (1, 1), and the result has shape (1, components).
        """
        return integrals.definite(p, a, b)

    # 5. Arithmetic. This basis is the `common_basis` of the operands.

    def add(self, p: Series, q: Series) -> Series:
        """Return ``p + q`` as a series in this basis, at the higher of their degrees.

        The operands may have other nodes, and are first converted to this basis.
        """
        degree = max(p.degree, q.degree)
        p, q = self.represent_at_degree(p, degree), self.represent_at_degree(q, degree)
        return p.with_coef(p.coef + q.coef)

    def power(self, p: Series, exponent: int) -> Series:
        """Return ``p ** exponent`` in this basis, for a positive integer `exponent`."""
        check_degree(p.degree * exponent)
        return power_by_squaring(self.multiply, p, exponent)

    def fft_multiply(self, p: Series, q: Series) -> Series:
        """Multiply `p` and `q` by FFT, or raise ValueError if this basis cannot."""
        raise ValueError(
            "method='fft' needs monomials, Chebyshev, Legendre, Chelyshkov, or "
            "Lagrange on default nodes. Use another method, or convert the "
            "polynomials to one of those classes first"
        )

    def compensated_product(
        self, factors: Sequence[Series], exponent: int
    ) -> Series | None:
        """Return ``prod(factors) ** exponent``, computed in double-double arithmetic.

        The factors have float64 or complex128 coefficients, and the result is rounded
        to that type once. Return None if this basis has no such algorithm for these
        factors.
        """
        return None

    def multiplication_blocks(self, p: Series, degree: int) -> Iterator[Block]:
        """Yield the matrix of multiplication by `p`, in dense blocks.

        `p` has one component. Row i of the matrix, for i = 0, ..., `degree`, holds the
        coefficients of `p` times function i of the basis of that `degree`. Each block
        is (first row, first column, entries), and the rest of the matrix is zero.
        """
        functions = p.with_coef(p.field.eye(degree + 1))
        copies = p.take(np.zeros(degree + 1, int))
        yield 0, 0, self.multiply(copies, functions).coef.T

    def lifting_matrix(self, p: Series, degree: int) -> Array:
        """Return the matrix of degree elevation from ``p.degree`` to `degree`.

        Row i holds the coefficients, at the higher degree, of basis function i of `p`.
        The matrix has shape (p.degree + 1, degree + 1) and the number type of `p`,
        which has one component. The values of the coefficients of `p` are not used.
        """
        # Degree elevation is multiplication by 1, written at the missing degree.
        one = self.elevate(p.constant(1), degree - p.degree)
        blocks = self.multiplication_blocks(one, p.degree)
        return assembled(blocks, (p.degree + 1, degree + 1), p.coef)

    # 6. Changes of basis

    def represent(self, p: Series) -> Series:
        """Return the polynomial `p`, given in any basis, as a series in this basis.

        This default runs the evaluation algorithm of the basis of `p`, such as
        Clenshaw's, with x given as a series in this basis instead of a number.
        """
        if p.basis == self or not p.degree:
            return Series(self.for_lower_degree(p.degree), p.coef, p.eps)
        p = prepare_for_conversion(p, self)
        line = self.linear_series(p.basis.variable_map, p.field)
        t = Series(line.basis, line.coef.repeat(p.coef.shape[1], axis=1), p.eps)
        return p.basis.substitute(p.coef, t)

    def represent_at_degree(self, p: Series, degree: int) -> Series:
        """Convert `p` from any basis to this one, and elevate it to `degree`."""
        p = self.represent(p)
        return p if p.degree == degree else self.elevate(p, degree)

    def chebyshev_coefficients(self, p: Series, interval: Sequence[Scalar]) -> Array:
        """Return the coefficients of `p` in the Chebyshev basis of `interval`.

        `p` has double coefficients, and `interval` holds two values of x. The result
        has shape (p.degree + 1, components). Its errors are small relative to the
        largest value of `p` on the interval.
        """
        points = second_kind_points(p.degree)
        return to_coefficients(accurate_values_on_interval(p, interval, points))

    def compose(self, outer: Series, inner: Series) -> Series:
        """Return the composition ``outer(inner(x))`` in this basis.

        `inner` is in this basis. `outer` may be in any basis, and has degree 1 or more.
        """
        source = outer.basis
        if self.conditioning.well_conditioned or source.conditioning.well_conditioned:
            outer = source.intermediate_form(outer, source.frame)
        t = outer.basis.variable_map.to_window(inner, outer.field)
        return outer.basis.substitute(outer.coef, t)

    def interpolation_nodes(self, degree: int) -> Array | None:
        """Return the degree + 1 nodes of a Newton or Lagrange basis, as a vector of x.

        Return None if this basis has no distinct nodes to interpolate at.
        """
        return None

    def from_values(self, values: Array, eps: Scalar) -> Series:
        """Return the series in this basis that takes `values` at its degree + 1 nodes.

        `values` has shape (degree + 1, components), and `eps` is their relative
        rounding error. Only a basis with nodes implements this method.
        """
        raise NotImplementedError

    # 7. Accuracy

    @property
    def conditioning(self) -> Conditioning:
        """A named tuple of flags that say how rounding errors behave in this basis.

        They say, for example, whether a polynomial can be much smaller than its
        coefficients, and whether the coefficients are values at nodes. By default all
        are false, so nothing is assumed about rounding errors.
        """
        return NO_GUARANTEES

    def converts_accurately(self, p: Series, degree: int) -> bool:
        """Return True if converting `p` to this basis at `degree` is well conditioned.

        The caller can then skip comparing the values of the result with those of `p`.
        False means only that this is not known. The answer is True for a constant, for
        degree elevation within this basis, and between two well-conditioned bases on
        the same interval. Subclasses add other cases. The coefficients of `p` are not
        examined.
        """
        return (
            not p.degree
            or (p.basis == self and degree >= p.degree)
            or (
                self.frame.interval == p.basis.frame.interval
                and self.conditioning.well_conditioned
                and p.basis.conditioning.well_conditioned
            )
        )


def converted_degree(target: Basis, degree: int) -> int:
    """Return the degree that a series of `degree` has after conversion to `target`.

    This is `degree` itself, unless `target` is a Lagrange basis on more than degree + 1
    given nodes. Then it is the number of nodes minus one.
    """
    return max(degree, target.fixed_degree() or 0)


def prepare_for_conversion(p: Series, target: Basis) -> Series:
    """Return the polynomial `p` in the best basis for converting it to `target`.

    A floating-point Bernstein or Lagrange series of high degree becomes a Chebyshev or
    Newton series, which converts with less cancellation. Any other `p` is returned as
    it is. So is `p` if both bases are ill-conditioned and the caller can repeat an
    inaccurate conversion in extended precision.
    """
    source = p.basis
    if source.conditioning.well_conditioned:
        return source.intermediate_form(p, source.frame)
    if target.conditioning.well_conditioned or not can_extend_precision(p):
        return source.intermediate_form(p, target.frame)
    # An ill-conditioned target would magnify the rounding errors of an intermediate
    # form. Converting directly may cancel instead, but the accuracy check detects that
    # and repeats the conversion in extended precision.
    return p


def power_by_squaring(
    multiply: Callable[[Factor, Factor], Factor], factor: Factor, exponent: int
) -> Factor:
    """Raise `factor` to a positive integer power, using the function `multiply`."""
    result = factor
    for bit in bin(exponent)[3:]:
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, factor)
    return result


def lowest_sufficient_degree(degree: int, suffices: Callable[[int], bool]) -> int:
    """Return the lowest n from 0 to `degree` for which ``suffices(n)`` is true.

    ``suffices(degree)`` is assumed to be true, and so is every call above the answer.
    The search doubles upwards from 0 and then bisects, because low degrees are the
    cheapest to try.
    """
    low, high = 0, degree
    while low < high:
        middle = min(2 * low, high - 1) if high == degree else (low + high) // 2
        if suffices(middle):
            high = middle
        else:
            low = middle + 1
    return high
