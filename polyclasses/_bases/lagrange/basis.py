"""L_j(x) = w_j prod_{k != j} (x - tau_k): the coefficients are the values at nodes."""

import operator
from collections.abc import Iterator, Sequence
from functools import cached_property, partial

import numpy as np

from ..._cache import cached
from ..._kernels import nested
from ..._kernels.nested import NestedForm
from ..._limits import check_degree, check_matrix
from ..._numbers.arrays import fast_any, in_column_blocks
from ..._numbers.double_double import DoubleDouble
from ..._numbers.fields import DOUBLE, Array, Field, Scalar, field_of
from .. import chebyshev
from ..accurate_values import accurate_values
from ..basis import Basis, Criterion
from ..compensated import double_double_product, product_degree
from ..conditioning import Conditioning, minimum_sizes, probe_points
from ..extended_precision import in_extended_precision_if
from ..frame import IDENTITY, Frame
from ..full_degree import degree as degrees
from ..full_degree.basis import FullDegree
from ..integrals import repeatedly
from ..matrices import Block
from ..nodes import NodalBasis, Nodes, extended, node_order, subset
from ..series import Part, Series, group_equal_columns
from . import barycentric, calculus, products

# The Lebesgue constant is about log(n) on Chebyshev points, sqrt(n) on Gauss points
# and n on Leja points. Nodes are well spread if it is below this, plus 4 n.
_LEBESGUE = 32


class LagrangeBasis(NodalBasis, FullDegree):
    """On given nodes, or on the domain's Chebyshev points of any degree.

    All is done in x. The window only fixes what `mapparms` and printing show, and
    where `integ` starts.
    """

    def __init__(self, frame: Frame, nodes: Nodes | None) -> None:
        if nodes is not None and not nodes.are_distinct():
            raise ValueError(
                "Lagrange nodes must be distinct: one is repeated, or the domain is "
                "too narrow to hold more"
            )
        super().__init__(frame, nodes)
        self.variable_map = IDENTITY
        self._has_chebyshev_nodes = nodes is None and frame.near_origin

    # Nodes

    def nodes_of(self, degree: int) -> Nodes:
        return _default_nodes(self.frame, degree) if self.nodes is None else self.nodes

    def points(self, degree: int) -> Array:
        return self.nodes_of(degree).points

    def has_nodes_of(self, p: Series) -> bool:
        """Whether a series is on the nodes that this basis has at its degree."""
        source = p.basis
        return (
            isinstance(source, LagrangeBasis)
            and source.nodes == self.nodes
            and (self.nodes is not None or source.frame.key[:2] == self.frame.key[:2])
        )

    def is_chebyshev(self, p: Series) -> bool:
        """Whether the nodes are Chebyshev points, to the precision of a series."""
        return self._has_chebyshev_nodes and p.coef.dtype.char in "dD"

    def validate_degree(self, degree: int) -> None:
        if self.nodes is None:
            if not self._has_chebyshev_nodes:
                self.nodes_of(degree)
        elif len(self.nodes) != degree + 1:
            raise ValueError(
                f"a Lagrange polynomial of degree {degree} has {degree + 1} values, "
                f"and needs as many nodes, not {len(self.nodes)}"
            )

    def fixed_degree(self) -> int | None:
        return None if self.nodes is None else len(self.nodes) - 1

    def for_degree(self, degree: int) -> "LagrangeBasis":
        check_degree(degree)
        if self.nodes is None or len(self.nodes) == degree + 1:
            return self
        return _resized(self, degree + 1)

    def for_lower_degree(self, degree: int) -> "LagrangeBasis":
        if self.nodes is None or len(self.nodes) <= degree + 1:
            return self
        return _lowered(self, degree + 1)

    def with_nodes(self, nodes: Nodes) -> "LagrangeBasis":
        frame = self.frame.covering(nodes.points) if self.frame.identity else self.frame
        return LagrangeBasis(frame, nodes)

    def common_basis(self, p: Series, q: Series) -> Basis:
        if q.basis is self:
            return self
        leader, other = (p, q) if p.degree >= q.degree else (q, p)
        assert isinstance(basis := leader.basis, LagrangeBasis)
        assert isinstance(other.basis, LagrangeBasis)
        frame = basis.common_frame(self.frame, q.basis.frame)
        defaults = basis.nodes is None and other.basis.nodes is None
        nodes = None if defaults else basis.nodes_of(leader.degree)
        same = frame is basis.frame and nodes is basis.nodes
        return basis if same else LagrangeBasis(frame, nodes)

    # Values

    def weights(self, degree: int, field: Field) -> barycentric.Weights:
        """For use on the domain, where the closed form serves Chebyshev points."""
        return _weights(self, degree, field)

    def evaluate(self, p: Series, x: Array) -> Array:
        field = field_of(p.coef)
        if p.degree >= barycentric.CLOSED_FORM and not self._are_inside(x):
            weights = barycentric.weights_of(self.nodes_of(p.degree), field, False)
        else:
            weights = self.weights(p.degree, field)
        return barycentric.evaluate(weights, p.coef, x)

    def _are_inside(self, x: Array) -> bool:
        if x.dtype.kind != "f" or not self.frame.real:
            return False
        low, high = map(float, self.frame.interval)
        return not fast_any((x < low) | (x > high))

    def vandermonde(self, x: Array, degree: int) -> Array:
        weights = barycentric.weights_of(self.nodes_of(degree), field_of(x), False)
        return in_column_blocks(partial(barycentric.matrix, weights), degree + 1, x)

    def substitute(self, c: Array, t: Scalar) -> Scalar:
        """By the first barycentric form, multiplied out so that it has no poles.

        The Leja order keeps the partial products small, and powers of two at each step
        keep them in range.
        """
        nodes, field, n = self.nodes_of(len(c) - 1), field_of(c), len(c) - 1
        weights, order = barycentric.weights_of(nodes, field, False), node_order(nodes)
        x, u = field.array(nodes.points)[order], (c.T * weights.w).T[order]
        level = weights.exponent - n * weights.shift
        total, product, done = u[0], 1, 0
        for j in range(1, n + 1):
            step = level * j // n - done
            factors = (t - x[k] for k in (j - 1, j))
            before, own = (f * 2.0**step if step else f for f in factors)
            product, done = before * product, done + step
            total = own * total + product * u[j]
        return total

    def nested_form(self, degree: int) -> NestedForm:
        return barycentric.nested_form(self.nodes_of(degree))

    def evaluate_with_sizes(self, p: Series, x: Array) -> tuple[Array, Array]:
        if self.conditioning.well_conditioned and self._are_inside(x):
            values = self.evaluate(p, x)
            return values, np.broadcast_to(minimum_sizes(p), values.shape)
        values, sizes = super().evaluate_with_sizes(p, x)
        return values, np.maximum(sizes, minimum_sizes(p))

    # Arithmetic

    def elevate(self, p: Series, degree: int) -> Series:
        return self.represent_at_degree(p, degree)

    def multiply(self, p: Series, q: Series) -> Series:
        basis = self.for_degree(p.degree + q.degree)
        return Series(basis, products.product(basis, p, q), p.eps)

    def power(self, p: Series, exponent: int) -> Series:
        basis = self.for_degree(p.degree * exponent)
        return Series(basis, products.power(basis, p, exponent), p.eps)

    def fft_multiply(self, p: Series, q: Series) -> Series:
        """Long products go by FFT anyway, and short ones are faster without it."""
        if self.nodes is not None:
            return super().fft_multiply(p, q)
        return self.multiply(p, q)

    def compensated_product(
        self, factors: Sequence[Series], exponent: int
    ) -> Series | None:
        """Multiply the factors' double-double values at the nodes of the result."""
        if not all(self.field is p.basis.field is DOUBLE for p in factors):
            return None
        basis = self.for_degree(degree := product_degree(factors, exponent))
        x = DOUBLE.array(basis.points(degree))[:, None]

        def values_at_nodes(p: Series) -> DoubleDouble:
            scaled = nested.evaluate(p.basis.nested_form(p.degree), p.coef, x)
            return scaled.values.ldexp(scaled.exponents)

        return double_double_product(
            basis, factors, exponent, operator.mul, values_at_nodes
        )

    def lifting_matrix(self, p: Series, degree: int) -> Array:
        x = p.field.array(self.for_degree(degree).points(degree))
        return p.basis.vandermonde(x, p.degree)

    def multiplication_blocks(self, p: Series, degree: int) -> Iterator[Block]:
        n = p.degree + degree
        check_matrix(degree + 1, n + 1, p.coef.itemsize)
        basis, own = self.for_degree(n), p.basis
        # Beyond this series' nodes, the other factor has the first of the result's.
        longer = own.fixed_degree() is not None and degree > p.degree
        factor = (basis if longer else own).for_degree(degree)
        yield 0, 0, basis.multiples(p, factor, degree, n)

    def multiples(self, d: Series, factor: Basis, degree: int, n: int) -> Array:
        rows = factor.vandermonde(d.field.array(self.points(n)), degree)
        rows = rows.astype(d.coef.dtype, copy=False)
        rows *= products.lifted(self, d, n).T
        return rows

    # Calculus

    def differentiate(self, p: Series, order: int) -> Series:
        def operation(p: Series) -> Series:
            basis = self
            for _ in range(order):
                slopes = calculus.derivative(basis, p)
                basis = basis.for_lower_degree(p.degree - 1)
                p = Series(basis, slopes, p.eps)
            return p

        return in_extended_precision_if(
            not self.conditioning.well_conditioned, operation, p
        )

    def antiderivative(
        self, p: Series, order: int, bound: Array, constants: Sequence[Series]
    ) -> Series:
        if p.is_double and self.conditioning.well_conditioned:
            return repeatedly(_integrate_once, p, order, bound, constants)
        result = super().antiderivative(p, order, bound, constants)
        if self._rounds_on_poor_nodes(p):
            bare = super().antiderivative(p, order, bound, ()) if constants else result
            calculus.warn_across_gaps(p, bare, order, bound)
        return result

    def integral(self, p: Series, a: Array, b: Array) -> Array:
        real = p.is_double and a.dtype.kind == b.dtype.kind == "f"
        if real and self._rounds_on_poor_nodes(p):
            return calculus.integral_on_poor_nodes(p, a.item(), b.item())
        return super().integral(p, a, b)

    def _rounds_on_poor_nodes(self, p: Series) -> bool:
        rounds = bool(p.eps and p.coef.size) and self.frame.real and not p.field.exact
        return rounds and not self.conditioning.well_conditioned

    # Degrees

    def group_by_degree(
        self, p: Series, criterion: Criterion = "numerical"
    ) -> list[Part]:
        return degrees.group_by_degree(self, p, criterion)

    def abscissae(self, degree: int, field: Field) -> Array:
        x = field.array(self.points(degree))
        return np.ldexp(x, -np.frexp(np.ptp(x))[1]) if field.native else x

    def leading_weights(self, p: Series) -> Array:
        return self.weights(p.degree, field_of(p.coef)).leading

    def interpolate_coefficients(self, p: Series, kept: Array) -> list[Part]:
        """Values at different nodes are in different bases."""
        kept, parts = np.sort(kept, axis=0), []
        for at in group_equal_columns(kept):
            own = kept[:, at[0]]
            basis = LagrangeBasis(self.frame, Nodes(self.points(p.degree)[own]))
            parts.append((at, Series(basis, p.coef[own], p.eps).take(at)))
        return parts

    def _joined(self, p: Series, parts: list[Part]) -> Series:
        """On the usual nodes of its degree, unless small values need the kept ones."""

        def at_nodes(p: Series, basis: LagrangeBasis, degree: int) -> Array:
            x = p.field.array(basis.points(degree))[:, None]
            with np.errstate(all="ignore"):
                return accurate_values(p, x)

        degree = max(part.degree for _, part in parts)
        basis = self.for_lower_degree(degree)
        lower = Series(basis, at_nodes(p, basis, degree), p.eps)
        if not p.eps or degrees.lifts_back(at_nodes(lower, self, p.degree), p).all():
            return lower
        return parts[0][1] if len(parts) == 1 else p

    # Changes of basis

    def linear_series(self, frame: Frame, field: Field) -> Series:
        basis = self.for_lower_degree(1)
        t = frame.to_window(field.array(basis.points(1)), field)
        return Series(basis, t[:, None], 0)

    def represent(self, p: Series) -> Series:
        degree = max(p.degree, self.fixed_degree() or 0)
        self.validate_degree(degree)
        return self.represent_at_degree(p, degree)

    def represent_at_degree(self, p: Series, degree: int) -> Series:
        """Its values at the nodes, with no lower degree in between."""
        basis = self.for_degree(degree)
        return Series(basis, products.lifted(basis, p, degree), p.eps)

    def compose(self, outer: Series, inner: Series) -> Series:
        inner = self.elevate(inner, outer.degree * inner.degree)
        return inner.with_coef(accurate_values(outer, inner.coef))

    def chebyshev_coefficients(self, p: Series, interval: Sequence[Scalar]) -> Array:
        if self.is_chebyshev(p) and [*interval] == self.frame.ends[:2]:
            return chebyshev.to_coefficients(p.coef)
        return super().chebyshev_coefficients(p, interval)

    def interpolation_nodes(self, degree: int) -> Array:
        return self.points(degree)

    def from_values(self, values: Array, eps: Scalar) -> Series:
        return Series(self, values, eps)

    # For the accuracy check

    @cached_property
    def conditioning(self) -> Conditioning:
        well_spread = self.nodes is None or (
            not self.symbolic and _are_well_spread(self)
        )
        return Conditioning(well_conditioned=well_spread, coefficients_are_values=True)

    def converts_accurately(self, p: Series, degree: int) -> bool:
        source = p.basis
        if super().converts_accurately(p, degree):
            return True
        return (
            isinstance(source, LagrangeBasis)
            and degree == p.degree
            and source.nodes_of(degree) == self.nodes_of(degree)
        )


def _integrate_once(p: Series, bound: Array) -> Series:
    assert isinstance(p.basis, LagrangeBasis)
    return calculus.antiderivative(p.basis, p, bound)


@cached
def _weights(basis: LagrangeBasis, degree: int, field: Field) -> barycentric.Weights:
    long = field is DOUBLE and degree >= barycentric.CLOSED_FORM
    closed_form = long and basis._has_chebyshev_nodes
    return barycentric.weights_of(basis.nodes_of(degree), field, closed_form)


@cached
def _resized(basis: LagrangeBasis, count: int) -> LagrangeBasis:
    assert basis.nodes is not None
    if count < len(basis.nodes):
        return LagrangeBasis(basis.frame, Nodes(basis.nodes.points[:count]))
    return LagrangeBasis(basis.frame, extended(basis.nodes, basis.frame, count))


@cached
def _lowered(basis: LagrangeBasis, count: int) -> LagrangeBasis:
    assert basis.nodes is not None
    return LagrangeBasis(basis.frame, subset(basis.nodes, count)[0])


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
    n = len(basis.nodes) - 1
    x = np.append(probe_points(basis), DOUBLE.array(basis.frame.domain))
    with np.errstate(all="ignore"):
        lebesgue_function = np.abs(basis.vandermonde(x, n)).sum(axis=0)
    return bool(lebesgue_function.max() <= _LEBESGUE + 4 * n)
