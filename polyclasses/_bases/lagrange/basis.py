"""Coefficients are values, so a product is lifting and multiplying."""

import operator
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ..._cache import OWN_ROWS, cached
from ..._kernels import nested, values
from ..._kernels.nested import Nested
from ..._limits import check_degree, check_matrix
from ..._numbers.arrays import along, by_columns
from ..._numbers.double_double import Pair
from ..._numbers.fields import DOUBLE, Array, Field, field_of
from .. import chebyshev
from ..basis import Basis, Block, FullDegree, Series, by_squaring, for_each_entry
from ..frame import IDENTITY, Frame
from ..nodes import NodalBasis, Nodes, extended, node_order, subset
from . import barycentric

# The paper's R is cached up to this many entries, where a product with it is faster
# than a transform.
_SMALL_MATRIX = 2**15

# Between default nodes, values are correctly rounded up to this many terms, which take
# some milliseconds, and at any size from a degree this low. Beyond, they go by FFT.
_ACCURATE_TERMS, _LOW_DEGREE = 2**21, 64

# The Lebesgue constant is about log(n) on Chebyshev points, sqrt(n) on Gauss points
# and n on Leja points. Nodes are well spread if it is below this, plus 4 n.
_LEBESGUE = 32


class LagrangeBasis(NodalBasis, FullDegree):
    """On given nodes, or on the domain's Chebyshev points of any degree.

    All is done in x. The window only fixes what `mapparms` and printing show, and
    where `integ` starts.
    """

    by_values = True

    # The float64 weights of the last call, which are found sooner than in the cache
    _recent: barycentric.Weights | None = None
    # Likewise the lifting matrix of the last short product
    _doubling: tuple[Array, Array] | None = None

    def __init__(self, frame: Frame, nodes: Nodes | None) -> None:
        super().__init__(frame, nodes)
        self.variable = IDENTITY
        self.closed = nodes is None

    def nodes_of(self, degree: int) -> Nodes:
        return _default_nodes(self.frame, degree) if self.nodes is None else self.nodes

    def points(self, degree: int) -> Array:
        return self.nodes_of(degree).points

    def check(self, degree: int) -> None:
        if self.nodes is None:
            if not self.frame.near_origin:
                self.nodes_of(degree)
        elif len(self.nodes) != degree + 1:
            raise ValueError(
                f"a Lagrange polynomial of degree {degree} has {degree + 1} values, "
                f"and needs as many nodes, not {len(self.nodes)}"
            )

    def fixed_degree(self) -> int | None:
        return None if self.nodes is None else len(self.nodes) - 1

    def resized(self, degree: int) -> "LagrangeBasis":
        if self.nodes is None or len(self.nodes) == degree + 1:
            return self
        return _resized(self, degree + 1)

    def lowered(self, degree: int) -> "LagrangeBasis":
        if self.nodes is None or len(self.nodes) == degree + 1:
            return self
        return lagrange_basis(self.frame, subset(self.nodes, degree + 1)[0])

    def with_nodes(self, nodes: Nodes) -> "LagrangeBasis":
        frame = self.frame.covering(nodes.points) if self.frame.identity else self.frame
        return lagrange_basis(frame, nodes)

    def joint(self, degree: int, other: Any, other_degree: int) -> "LagrangeBasis":
        if other is self:
            return self
        basis = self if degree >= other_degree else other
        frame = basis.joint_frame(self, other)
        if self.nodes is None and other.nodes is None:
            return lagrange_basis(frame, None)
        return lagrange_basis(frame, basis.nodes_of(max(degree, other_degree)))

    def well_conditioned(self, degree: int) -> bool:
        return self.nodes is None or (not self.symbolic and _are_well_spread(self))

    def has_poor_nodes(self, degree: int) -> bool:
        return self.nodes is not None and not self.well_conditioned(degree)

    def holds(self, degree: int, source: Basis, source_degree: int) -> bool:
        if source is self and degree == source_degree:
            return True
        return super().holds(degree, source, source_degree)

    def interpolant(self, degree: int) -> tuple[Array, Any]:
        return self.points(degree), lambda data: (self, data)

    def _by_fft(self, c: Array) -> bool:
        """Whether the nodes are Chebyshev points, to the precision of `c`."""
        return self.nodes is None and c.dtype.char in "dD" and self.frame.near_origin

    def _shares_grids(self, c: Array, other: "LagrangeBasis") -> bool:
        return (
            self._by_fft(c)
            and other.nodes is None
            and self.frame.ends[:2] == other.frame.ends[:2]
        )

    @property
    def _half_width(self) -> float:
        start, end = self.frame.ends[:2]
        return float(end - start) / 2

    def _weights(self, c: Array) -> barycentric.Weights:
        weights, double = self._recent, c.dtype.char in "dD"
        if weights is None or len(weights.w) != len(c) or not double:
            nodes = self.nodes_of(len(c) - 1)
            weights = barycentric.weights_of(nodes, field_of(c), self._by_fft(c))
            if double and len(c) <= OWN_ROWS:
                self._recent = weights
        return weights

    def evaluate(self, c: Array, x: Any) -> Array:
        return barycentric.evaluate(self._weights(c), c, x)

    def vandermonde(self, x: Array, degree: int) -> Array:
        weights = barycentric.weights_of(self.nodes_of(degree), field_of(x), False)
        return by_columns(partial(barycentric.matrix, weights), degree + 1, x)

    def substitute(self, c: Array, t: Any) -> Any:
        """By the first barycentric form, multiplied out so that it has no poles.

        The Leja order keeps the partial products small, and powers of two at each step
        keep them in range.
        """
        nodes, field, n = self.nodes_of(len(c) - 1), field_of(c), len(c) - 1
        weights, order = barycentric.weights_of(nodes, field, False), node_order(nodes)
        x, u = field.array(nodes.points)[order], (c * along(weights.w, c))[order]
        level = (weights.exponent or 0) - n * weights.shift
        total, product, done = u[0], 1, 0
        for j in range(1, n + 1):
            step = level * j // n - done
            factors = (t - x[k] for k in (j - 1, j))
            before, own = (f * 2.0**step if step else f for f in factors)
            product, done = before * product, done + step
            total = own * total + product * u[j]
        return total

    def nested(self, degree: int) -> Nested:
        return barycentric.nested_form(self.nodes_of(degree))

    def line(self, variable: Frame, like: Array) -> Series:
        basis, field = self.lowered(1), field_of(like)
        t = variable.to_window(field.array(basis.points(1)), field)
        return basis, for_each_entry(t, like)

    def values_on(
        self, c: Array, target: "LagrangeBasis", degree: int, accurate: bool = True
    ) -> Array:
        """The values at the nodes of another basis: the paper's xi R."""
        n = len(c) - 1
        if degree == n and (target is self or self._shares_grids(c, target)):
            return c
        if not accurate and c.dtype.char in "dD" and n * degree <= _SMALL_MATRIX:
            return values.lift_values(c, *_lifting(self, n, target, degree))
        long = n > _LOW_DEGREE and (not accurate or n * degree > _ACCURATE_TERMS)
        if long and degree >= n and self._shares_grids(c, target):
            return chebyshev.resample(c, degree)
        own, nodes = self.nodes_of(n), target.nodes_of(degree)
        known = len(c) if nodes.starts_with(own.points) else 0
        x = field_of(c).array(nodes.points[known:])
        added = self.rounded_values(c, x) if accurate else self.evaluate(c, x)
        return np.concatenate([c[:known], added])

    def _combine(
        self, degree: int, operation: Callable[..., Any], *operands: tuple[Any, Array]
    ) -> Series:
        """A product in this basis, by an operation on the values of its operands."""
        # Nodes that are not well spread magnify the errors of plain values.
        lifted = [
            basis.values_on(c, self, degree, not self.holds(degree, basis, len(c) - 1))
            for basis, c in operands
        ]
        return self, operation(*lifted)

    def result_basis(self, degree: int, nodes: Nodes | None) -> "LagrangeBasis":
        check_degree(degree)
        basis = self.resized(degree) if nodes is None else self.with_nodes(nodes)
        basis.check(degree)
        return basis

    def add(self, c: Array, other: Any, d: Array) -> Series:
        if other is self and len(c) == len(d):
            return self, c + d
        basis, degree = (
            self.joint(len(c) - 1, other, len(d) - 1),
            max(len(c), len(d)) - 1,
        )
        return basis, self.values_on(c, basis, degree) + other.values_on(
            d, basis, degree
        )

    def multiply(
        self, c: Array, other: Any, d: Array, nodes: Nodes | None = None
    ) -> Series:
        n, m = len(c) - 1, len(d) - 1
        short = n == m > 0 and n * (n + m) <= _SMALL_MATRIX and c.dtype.char in "dD"
        if short and other is self and nodes is self.nodes is None:
            check_degree(n + m)
            lifting = self._doubling
            if lifting is None or len(lifting[0]) != len(c):
                lifting = _lifting(self, n, self, n + m)
                self._doubling = lifting if lifting[0].size <= OWN_ROWS else None
            return self, values.lift_values(c, *lifting) * values.lift_values(
                d, *lifting
            )
        basis = self.joint(n, other, m).result_basis(n + m, nodes)
        return basis._combine(n + m, operator.mul, (self, c), (other, d))

    def power(self, c: Array, exponent: int, nodes: Nodes | None = None) -> Series:
        def raised(data: Array) -> Array:
            if data.dtype == object:
                return by_squaring(operator.mul, data, exponent)
            return data**exponent

        degree = (len(c) - 1) * exponent
        return self.result_basis(degree, nodes)._combine(degree, raised, (self, c))

    def compensates(self, source: Basis, source_degree: int) -> bool:
        return self.field is source.field is DOUBLE

    def compensated_factor(self, source: Basis, c: Array, degree: int) -> Pair:
        x = DOUBLE.array(self.points(degree))
        scaled = nested.evaluate(source.nested(len(c) - 1), c, x)
        return scaled.values.ldexp(scaled.exponents)

    def compensated_product(self, a: Pair, b: Pair) -> Pair:
        return a * b

    def fourier_product(self, c: Array, other: Any, d: Array) -> Series:
        if self.nodes is not None or other.nodes is not None:
            return super().fourier_product(c, other, d)
        # Long products go by FFT anyway, and short ones are faster without it.
        return self.multiply(c, other, d)

    def lift(self, c: Array, degree: int, nodes: Nodes | None = None) -> Series:
        basis = self.result_basis(degree, nodes)
        return basis, self.values_on(c, basis, degree)

    def lifting_matrix(
        self, c: Array, degree: int, nodes: Nodes | None = None
    ) -> Array:
        x = self.result_basis(degree, nodes).points(degree)
        return self.vandermonde(field_of(c).array(x), len(c) - 1)

    def multiplication_blocks(
        self, c: Array, degree: int, nodes: Nodes | None = None
    ) -> Iterator[Block]:
        check_matrix(degree + 1, degree + len(c), c.itemsize)
        basis = self.result_basis(len(c) - 1 + degree, nodes)
        # Beyond this series' nodes, the other factor has the first of the result's.
        factor = basis if self.nodes is not None and degree >= len(c) else self
        size = len(c) - 1 + degree
        yield 0, 0, basis.multiples(size, self, c, factor.resized(degree), degree)

    def multiples(
        self, n: int, other: Any, d: Array, factor: Any, degree: int
    ) -> Array:
        rows = factor.vandermonde(field_of(d).array(self.points(n)), degree)
        rows = rows.astype(d.dtype, copy=False)
        rows *= other.values_on(d, self, n)
        return rows

    def compose(self, d: Array, outer: Basis, c: Array) -> Series:
        basis, inner = self.lift(d, (len(c) - 1) * (len(d) - 1))
        return basis, outer.rounded_values(c, inner)

    def derivative(self, c: Array) -> Series:
        degree = len(c) - 2
        if self._by_fft(c):
            return self, chebyshev.derivative(c) / self._half_width
        if self.nodes is None:
            slopes = barycentric.slopes(self._weights(c), c, np.arange(len(c)))
            return self, self.values_on(slopes, self, degree)
        kept = subset(self.nodes, degree + 1)[1]
        return self.lowered(degree), barycentric.slopes(self._weights(c), c, kept)

    def antiderivative(self, c: Array, bound: Any) -> Series | None:
        """By the Chebyshev coefficients, for doubles on well-spread nodes."""
        n = len(c) - 1
        if c.dtype.char not in "dD" or not self.well_conditioned(n):
            return None
        basis = self.resized(n + 1)
        if self._by_fft(c):
            sums = chebyshev.antiderivative(c) * self._half_width
        else:
            start, end = DOUBLE.array(self.frame.domain)
            grid = self.sample(c, (start, end), chebyshev.second_kind_points(n))
            x = DOUBLE.array(basis.points(n + 1))
            unit = ((x - start) - (end - x)) / (end - start)
            sums = chebyshev.antiderivative(grid) * self._half_width
            sums = lagrange_basis(IDENTITY, None).evaluate(sums, unit)
        return basis, sums - basis.evaluate(sums, bound)

    def chebyshev_coefficients(self, c: Array, interval: Any) -> Array:
        if self._by_fft(c) and [*interval] == self.frame.ends[:2]:
            return chebyshev.to_coefficients(c)
        return super().chebyshev_coefficients(c, interval)

    def abscissae(self, degree: int, field: Field) -> Array:
        x = field.array(self.points(degree))
        return np.ldexp(x, -np.frexp(np.ptp(x))[1]) if field.native else x

    def leading_weights(self, c: Array) -> Array:
        return self._weights(c).leading

    def through(self, c: Array, kept: Array) -> Series:
        kept = np.sort(kept)
        nodes = Nodes(self.points(len(c) - 1)[kept])
        return lagrange_basis(self.frame, nodes), c[kept]

    def express(self, source: Basis, c: Array) -> Series:
        degree = max(len(c) - 1, self.fixed_degree() or 0)
        self.check(degree)
        if isinstance(source, LagrangeBasis):
            return self, source.values_on(c, self, degree)
        long = len(c) > _LOW_DEGREE and len(c) * degree > _ACCURATE_TERMS
        if long and self._by_fft(c) and self.holds(degree, source, len(c) - 1):
            a = source.chebyshev_coefficients(c, self.frame.ends[:2])
            return self, chebyshev.to_values(a, degree)
        return self, source.rounded_values(c, field_of(c).array(self.points(degree)))


@cached
def lagrange_basis(frame: Frame, nodes: Nodes | None) -> LagrangeBasis:
    if nodes is not None and not nodes.are_distinct():
        raise ValueError(
            "Lagrange nodes must be distinct: one is repeated, or the domain is too "
            "narrow to hold more"
        )
    return LagrangeBasis(frame, nodes)


@cached
def _resized(basis: LagrangeBasis, count: int) -> LagrangeBasis:
    assert basis.nodes is not None
    if count < len(basis.nodes):
        return lagrange_basis(basis.frame, Nodes(basis.nodes.points[:count]))
    return lagrange_basis(basis.frame, extended(basis.nodes, basis.frame, count))


@cached
def _default_nodes(frame: Frame, degree: int) -> Nodes:
    nodes = Nodes(frame.place(chebyshev.second_kind_points(degree)))
    if not nodes.are_distinct():
        raise ValueError(
            f"the domain {frame.domain.tolist()} is too narrow to hold "
            f"{degree + 1} distinct nodes"
        )
    return nodes


@cached
def _are_well_spread(basis: LagrangeBasis) -> bool:
    assert basis.nodes is not None
    if not Nodes(DOUBLE.array(basis.nodes.points)).are_distinct():
        return False
    n, weights = (
        len(basis.nodes) - 1,
        barycentric.weights_of(basis.nodes, DOUBLE, False),
    )
    x = np.append(basis.probes(n), DOUBLE.array(basis.frame.domain))
    return bool(barycentric.lebesgue_function(weights, x).max() <= _LEBESGUE + 4 * n)


@cached
def _lifting(
    basis: LagrangeBasis, n: int, target: LagrangeBasis, degree: int
) -> tuple[Array, Array]:
    """The paper's R, and the row of the largest entry in each column."""
    matrix = basis.vandermonde(DOUBLE.array(target.points(degree)), n)
    return matrix, np.abs(matrix).argmax(axis=0).astype(float)
