"""The Lagrange basis: L_j(x) = w_j prod_{k != j} (x - tau_k), for the nodes tau_k.

The barycentric weights w_j make L_j(tau_j) = 1, so the coefficients of a series are its
values at the nodes.

The main operations reach the kernels of `_kernels/` as follows.

``p * q``
    `multiply` chooses enough nodes for the product. `products.product` then finds the
    values of both factors at those nodes, and multiplies them. The values come from the
    kernel `lift_values` at low degree, and otherwise from `products.values_at_nodes`.
``divmod(p, q)``
    The inherited `FullDegree.divide` looks for a quotient with no remainder, by least
    squares with `product_matrix`. Otherwise it converts the operands to Chebyshev
    series, divides with the kernel `band_solve`, and converts the results back.
Conversion to this basis
    `represent` evaluates the source at the nodes with `products.values_at_nodes`, which
    uses the double-double kernel `nested.evaluate` or an FFT.
Conversion from this basis
    The target's `represent` uses `substitute` or the values of the series. Above a low
    degree it normally starts from the Chebyshev series of `intermediate_form` instead.
``p(x)``
    `evaluate` calls `barycentric.evaluate`, which runs the kernel `barycentric`.
"""

import operator
from collections.abc import Iterator, Sequence
from functools import partial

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
from ..basis import Basis, Criterion, converted_degree
from ..compensated import double_double_product, product_degree
from ..conditioning import Conditioning, minimum_sizes, probe_points
from ..extended_precision import in_extended_precision_if
from ..frame import IDENTITY, Frame
from ..full_degree import degree as degree_search
from ..full_degree.basis import FullDegree
from ..integrals import repeatedly
from ..matrices import Block
from ..nodes import NodalBasis, Nodes, extended, node_order, subset
from ..series import Part, Series, group_equal_columns
from . import barycentric, calculus, products

# Nodes for degree n are well conditioned if their Lebesgue constant is at most this
# number plus 4 n. The constant is about log(n) for Chebyshev points, sqrt(n) for Gauss
# points and n for Leja points.
_MAX_LEBESGUE_CONSTANT = 32

_WELL_CONDITIONED = Conditioning(well_conditioned=True, coefficients_are_values=True)
_ILL_CONDITIONED = Conditioning(coefficients_are_values=True)


class LagrangeBasis(NodalBasis, FullDegree):
    """The Lagrange basis on given nodes, or on the default nodes if `nodes` is None.

    A basis on n + 1 given nodes supports only degree n, so a result of another degree
    gets a new basis. The default nodes are the Chebyshev points of the second kind on
    the domain, and exist for every degree.

    All computations use x itself. The window affects only `mapparms`, printing and the
    default lower bound of `integ`.
    """

    def __init__(self, frame: Frame, nodes: Nodes | None) -> None:
        if nodes is not None and not nodes.are_distinct():
            raise ValueError(
                "Lagrange nodes must be distinct. Either a node is repeated, or the "
                "domain is too narrow to add more nodes in floating point. Remove the "
                "repeated node, or use a wider domain"
            )
        super().__init__(frame, nodes)
        self.variable_map = IDENTITY
        # On a domain far from 0, rounding moves the default nodes too far from the
        # true Chebyshev points for the FFT and the closed-form weights to be accurate.
        self._has_chebyshev_nodes = nodes is None and frame.near_origin

    # Nodes

    def nodes_for(self, degree: int) -> Nodes:
        """Return the explicit nodes of this basis, or else degree + 1 Chebyshev points.

        The Chebyshev points are of the second kind, on the domain.
        """
        return _default_nodes(self.frame, degree) if self.nodes is None else self.nodes

    def points(self, degree: int) -> Array:
        return self.nodes_for(degree).points

    def has_nodes_of(self, p: Series) -> bool:
        """Return True if `p` is a Lagrange series with the same nodes as this basis.

        Two bases without explicit nodes use Chebyshev points, and count as having the
        same nodes if their domains are equal, whatever the degree.
        """
        source = p.basis
        return (
            isinstance(source, LagrangeBasis)
            and source.nodes == self.nodes
            and (self.nodes is not None or source.frame.key[:2] == self.frame.key[:2])
        )

    def can_use_fft(self, p: Series) -> bool:
        """Return True if the FFT can convert `p` to or from values at these nodes.

        `p` must have float64 or complex128 coefficients, and this basis must have its
        default nodes (Chebyshev points) on a domain that is not far from 0 compared
        with its width. Nodes that the user gave never count.
        """
        return self._has_chebyshev_nodes and p.coef.dtype.char in "dD"

    def validate_degree(self, degree: int) -> None:
        if self.nodes is None:
            if not self._has_chebyshev_nodes:
                self.nodes_for(degree)  # This raises if the rounded nodes coincide.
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
        return _with_node_count(self, degree + 1)

    def for_lower_degree(self, degree: int) -> "LagrangeBasis":
        if self.nodes is None or len(self.nodes) <= degree + 1:
            return self
        return _with_node_subset(self, degree + 1)

    def with_nodes(self, nodes: Nodes) -> "LagrangeBasis":
        """Return the Lagrange basis on other `nodes`, with this domain and window.

        If the domain equals the window, both are widened to cover the nodes.
        """
        frame = self.frame.covering(nodes.points) if self.frame.identity else self.frame
        return LagrangeBasis(frame, nodes)

    def common_basis(self, p: Series, q: Series) -> Basis:
        if q.basis is self:
            return self
        higher, lower = (p, q) if p.degree >= q.degree else (q, p)
        assert isinstance(basis := higher.basis, LagrangeBasis)
        assert isinstance(lower.basis, LagrangeBasis)
        frame = basis.common_frame(self.frame, q.basis.frame)
        both_default = basis.nodes is None and lower.basis.nodes is None
        nodes = None if both_default else basis.nodes_for(higher.degree)
        is_unchanged = frame is basis.frame and nodes is basis.nodes
        return basis if is_unchanged else LagrangeBasis(frame, nodes)

    # Values

    def weights(self, degree: int, field: Field) -> barycentric.Weights:
        """Return the degree + 1 nodes of this basis and their barycentric weights.

        Both have the number type `field`, and are for use inside the domain. In
        doubles, the default Chebyshev nodes of high degree normally get their
        closed-form weights, which are not accurate enough for evaluation outside the
        domain.
        """
        return _weights_inside_domain(self, degree, field)

    def evaluate(self, p: Series, x: Array) -> Array:
        """Evaluate `p` at `x` by the barycentric formula, in O(n) time per point."""
        field = field_of(p.coef)
        is_high_degree = p.degree >= barycentric.MIN_DEGREE_FOR_CLOSED_FORM
        if is_high_degree and not self._are_in_domain(x):
            # Closed-form weights would be inaccurate outside the domain.
            weights = barycentric.weights_of(self.nodes_for(p.degree), field, False)
        else:
            weights = self.weights(p.degree, field)
        return barycentric.evaluate(weights, p.coef, x)

    def _are_in_domain(self, x: Array) -> bool:
        """Return True if `x` holds real floats, and none lies outside the domain."""
        if x.dtype.kind != "f" or not self.frame.real:
            return False
        low, high = map(float, self.frame.interval)
        return not fast_any((x < low) | (x > high))

    def vandermonde(self, x: Array, degree: int) -> Array:
        weights = barycentric.weights_of(self.nodes_for(degree), field_of(x), False)
        return in_column_blocks(
            partial(barycentric.basis_values, weights), degree + 1, x
        )

    def substitute(self, c: Array, t: Scalar) -> Scalar:
        """Evaluate at `t` the polynomial that has the values `c` at the nodes.

        `t` stands for x itself, and may be a number, an array or a series. The method
        is the first barycentric form, multiplied out so that it never divides by an
        expression in `t`. The nodes are taken in Leja order, which keeps the partial
        products small.
        """
        nodes, field, n = self.nodes_for(len(c) - 1), field_of(c), len(c) - 1
        weights, order = barycentric.weights_of(nodes, field, False), node_order(nodes)
        x, weighted = field.array(nodes.points)[order], (c.T * weights.w).T[order]
        # The true weights are weights.w * 2**exponent. That power of two is spread
        # evenly over the n steps, which keeps the partial results in range.
        exponent, applied = weights.exponent - n * weights.shift, 0
        # After step j, `total` is the sum over the nodes 0, ..., j, and `product` is
        # the product of the factors t - x[k] for k < j.
        total, product = weighted[0], 1
        for j in range(1, n + 1):
            step = exponent * j // n - applied
            applied += step
            previous_factor, factor = t - x[j - 1], t - x[j]
            if step:
                scale = 2.0**step
                previous_factor, factor = previous_factor * scale, factor * scale
            product = previous_factor * product
            total = factor * total + product * weighted[j]
        return total

    def nested_form(self, degree: int) -> NestedForm:
        return barycentric.nested_form(self.nodes_for(degree))

    def evaluate_with_sizes(self, p: Series, x: Array) -> tuple[Array, Array]:
        """Return the values of `p` at `x`, and the scale of their rounding errors.

        Both have shape (points, components). If the nodes have a small Lebesgue
        constant and all of `x` is in the domain, the scale is the largest absolute
        coefficient. Otherwise it is the sum of ``abs(c[j] * L_j(x))`` over the basis
        functions L_j, but at least the largest absolute coefficient if the Lebesgue
        constant is small, or a tiny floor if it is large.
        """
        if self.conditioning.well_conditioned and self._are_in_domain(x):
            values = self.evaluate(p, x)
            return values, np.broadcast_to(minimum_sizes(p), values.shape)
        values, sizes = super().evaluate_with_sizes(p, x)
        return values, np.maximum(sizes, minimum_sizes(p))

    # Arithmetic

    def elevate(self, p: Series, degree: int) -> Series:
        return self.represent_at_degree(p, degree)

    def multiply(self, p: Series, q: Series) -> Series:
        """Return the product of `p` and `q`, by multiplying their values at the nodes.

        If this basis has nodes that the user gave, the result is on those nodes
        followed by enough Leja points for its degree. Otherwise it is on the Chebyshev
        points for its degree.
        """
        basis = self.for_degree(p.degree + q.degree)
        return Series(basis, products.product(basis, p, q), p.eps)

    def power(self, p: Series, exponent: int) -> Series:
        """Return ``p**exponent``, from the powers of its values at enough nodes."""
        basis = self.for_degree(p.degree * exponent)
        return Series(basis, products.power(basis, p, exponent), p.eps)

    def fft_multiply(self, p: Series, q: Series) -> Series:
        """Return the product of `p` and `q`, for a basis on default Chebyshev nodes.

        This is the ordinary product, which already uses the FFT at the degrees where
        that is faster. ValueError is raised if this basis has explicit nodes.
        """
        if self.nodes is not None:
            return super().fft_multiply(p, q)
        return self.multiply(p, q)

    def compensated_product(
        self, factors: Sequence[Series], exponent: int
    ) -> Series | None:
        """Return ``prod(factors) ** exponent``, from double-double values at the nodes.

        The result is a Lagrange series with enough nodes for its degree, and is rounded
        to doubles once. Return None unless the nodes of this basis and of every factor
        are doubles.
        """
        if not all(self.field is p.basis.field is DOUBLE for p in factors):
            return None
        basis = self.for_degree(degree := product_degree(factors, exponent))
        x = DOUBLE.array(basis.points(degree))[:, None]

        def double_double_values(p: Series) -> DoubleDouble:
            scaled = nested.evaluate(p.basis.nested_form(p.degree), p.coef, x)
            return scaled.values.ldexp(scaled.exponents)

        return double_double_product(
            basis, factors, exponent, operator.mul, double_double_values
        )

    def lifting_matrix(self, p: Series, degree: int) -> Array:
        """Return the matrix R of degree elevation from ``p.degree`` to `degree`.

        R[j, k] is function j of the basis of `p`, at node k of the elevated basis. The
        shape is (p.degree + 1, degree + 1). The coefficients of `p` are not used.
        """
        x = p.field.array(self.for_degree(degree).points(degree))
        return p.basis.vandermonde(x, p.degree)

    def multiplication_blocks(self, p: Series, degree: int) -> Iterator[Block]:
        """Yield the matrix of multiplication by `p`, as a single block.

        The block is (0, 0, matrix), where the zeros are its row and column offsets. `p`
        has one component. The matrix has shape (degree + 1, p.degree + degree + 1), and
        row i holds the values, at the nodes of the product, of `p` times Lagrange
        function i of the given `degree`.
        """
        n = p.degree + degree
        check_matrix(degree + 1, n + 1, p.coef.itemsize)
        product_basis = self.for_degree(n)
        # If the other factor needs more nodes than were given for p, it is taken to be
        # on the first nodes of the product.
        needs_more_nodes = p.basis.fixed_degree() is not None and degree > p.degree
        node_source = product_basis if needs_more_nodes else p.basis
        factor_basis = node_source.for_degree(degree)
        yield 0, 0, product_basis.product_matrix(p, factor_basis, degree, n)

    def product_matrix(
        self, d: Series, factor_basis: Basis, factor_degree: int, product_degree: int
    ) -> Array:
        """Return the matrix that multiplies a series in `factor_basis` by `d`.

        Entry (i, k) is the value of ``d * phi_i`` at node k of this basis, where phi_i
        is function i of `factor_basis`. The shape is (factor_degree + 1,
        product_degree + 1), and `d` has one component.
        """
        x = d.field.array(self.points(product_degree))
        matrix = factor_basis.vandermonde(x, factor_degree)
        matrix = matrix.astype(d.coef.dtype, copy=False)
        matrix *= products.values_at_nodes(self, d, product_degree).T
        return matrix

    # Calculus

    def derivative_at_stored_degree(self, p: Series, order: int) -> Series:
        """Return derivative number `order` of `p`, on ``p.degree + 1 - order`` nodes.

        No attempt is made to lower the degree of `p` first. Nodes with a large Lebesgue
        constant use extended precision.
        """

        def differentiate(p: Series) -> Series:
            basis = self
            for _ in range(order):
                values = calculus.derivative(basis, p)
                basis = basis.for_lower_degree(p.degree - 1)
                p = Series(basis, values, p.eps)
            return p

        return in_extended_precision_if(
            not self.conditioning.well_conditioned, differentiate, p
        )

    def antiderivative(
        self, p: Series, order: int, bound: Array, constants: Sequence[Series]
    ) -> Series:
        """Return `p` integrated `order` times, with one more node for each order.

        `bound` is a point, with shape (1, 1), and `constants` holds series of degree 0.
        Integration k, counting from 0, gives the value ``constants[k]`` at `bound`, or
        zero if there are too few constants. Doubles on well-conditioned nodes are
        integrated as Chebyshev series, and everything else as Legendre series. On nodes
        with a large Lebesgue constant, an `AccuracyWarning` is issued if the result is
        ill-conditioned.
        """
        if p.is_double and self.conditioning.well_conditioned:
            return repeatedly(_integrate_once, p, order, bound, constants)
        result = super().antiderivative(p, order, bound, constants)
        if self._may_magnify_rounding(p):
            without_constants = (
                super().antiderivative(p, order, bound, ()) if constants else result
            )
            calculus.warn_if_ill_conditioned(p, without_constants, order, bound)
        return result

    def integral(self, p: Series, a: Array, b: Array) -> Array:
        """Return the integrals of `p` from `a` to `b`, with shape (1, components).

        `a` and `b` each hold one point. Series of doubles on nodes with a large
        Lebesgue constant use quadrature, because their antiderivative would need
        extended precision.
        """
        real_doubles = p.is_double and a.dtype.kind == b.dtype.kind == "f"
        if real_doubles and self._may_magnify_rounding(p):
            return calculus.integral_by_quadrature(p, a.item(), b.item())
        return super().integral(p, a, b)

    def _may_magnify_rounding(self, p: Series) -> bool:
        """Return True if `p` is inexact and the nodes have a large Lebesgue constant.

        Inexact means that `p` has floating-point coefficients, and large means above 32
        + 4 n for n + 1 nodes. An empty `p`, or a domain that is not real, gives False.
        """
        is_rounded = bool(p.eps and p.coef.size) and not p.field.exact
        return is_rounded and self.frame.real and not self.conditioning.well_conditioned

    # Lowering the degree. `SupportsDegreeSearch` specifies what the search calls.

    def group_by_degree(
        self, p: Series, criterion: Criterion = "numerical"
    ) -> list[Part]:
        return degree_search.group_by_degree(self, p, criterion)

    def coefficient_abscissae(self, degree: int, field: Field) -> Array:
        x = field.array(self.points(degree))
        # Floats are scaled by a power of two, so that all their distances are below 1.
        return np.ldexp(x, -np.frexp(np.ptp(x))[1]) if field.native else x

    def leading_coefficient_weights(self, p: Series) -> Array:
        return self.weights(p.degree, field_of(p.coef)).leading

    def interpolate_coefficients(self, p: Series, kept: Array) -> list[Part]:
        """Restrict each component of `p` to the nodes with the indices in `kept`.

        `kept` has shape (m, components), and each component becomes the interpolant of
        degree m - 1 through its values at those m nodes. Components that keep different
        nodes are in different bases, so the result is a list of pairs (component
        indices, series).
        """
        kept, parts = np.sort(kept, axis=0), []
        for components in group_equal_columns(kept):
            indices = kept[:, components[0]]
            basis = LagrangeBasis(self.frame, Nodes(self.points(p.degree)[indices]))
            restricted = Series(basis, p.coef[indices], p.eps)
            parts.append((components, restricted.take(components)))
        return parts

    def _merge_reduced(self, p: Series, parts: list[Part]) -> Series:
        """Return `p` on fewer nodes, at the highest degree in `parts` if possible.

        `parts` lists pairs (component indices, series of lower degree) that together
        equal `p`. `p` is evaluated at a well-spread subset of the explicit nodes, or
        else at fewer Chebyshev points, and that series is returned if it reproduces the
        values of `p` to within rounding error. Otherwise the result is the series in
        `parts`, on its own nodes, if there is only one, and `p` itself if there are
        several.
        """

        def accurate_node_values(p: Series, basis: LagrangeBasis, degree: int) -> Array:
            x = p.field.array(basis.points(degree))[:, None]
            with np.errstate(all="ignore"):
                return accurate_values(p, x)

        degree = max(part.degree for _, part in parts)
        basis = self.for_lower_degree(degree)
        lower = Series(basis, accurate_node_values(p, basis, degree), p.eps)
        if not p.eps:
            return lower
        elevated = accurate_node_values(lower, self, p.degree)
        if degree_search.equal_within_rounding(elevated, p).all():
            return lower
        return parts[0][1] if len(parts) == 1 else p

    # Changes of basis

    def linear_series(self, frame: Frame, field: Field) -> Series:
        basis = self.for_lower_degree(1)
        t = frame.to_window(field.array(basis.points(1)), field)
        return Series(basis, t[:, None], 0)

    def represent(self, p: Series) -> Series:
        """Convert `p` from any basis to this one, by evaluating it at the nodes.

        If this basis has explicit nodes, all are used, which may raise the degree, and
        ValueError is raised if there are fewer than ``p.degree + 1``. Otherwise the
        result is on ``p.degree + 1`` Chebyshev points.
        """
        degree = converted_degree(self, p.degree)
        self.validate_degree(degree)
        return self.represent_at_degree(p, degree)

    def represent_at_degree(self, p: Series, degree: int) -> Series:
        """Convert `p` from any basis to a Lagrange series of `degree`, in one step.

        `p` is evaluated directly at the nodes of ``self.for_degree(degree)``.
        """
        basis = self.for_degree(degree)
        return Series(basis, products.values_at_nodes(basis, p, degree), p.eps)

    def compose(self, outer: Series, inner: Series) -> Series:
        """Return ``outer(inner(x))``, by evaluating `outer` at the values of `inner`.

        The result is a Lagrange series of degree ``outer.degree * inner.degree``.
        `inner` is first elevated to that degree.
        """
        inner = self.elevate(inner, outer.degree * inner.degree)
        return inner.with_coef(accurate_values(outer, inner.coef))

    def chebyshev_coefficients(self, p: Series, interval: Sequence[Scalar]) -> Array:
        if self.can_use_fft(p) and [*interval] == self.frame.ends[:2]:
            # The coefficients are already the values at the Chebyshev points.
            return chebyshev.to_coefficients(p.coef)
        return super().chebyshev_coefficients(p, interval)

    def interpolation_nodes(self, degree: int) -> Array:
        return self.points(degree)

    def from_values(self, values: Array, eps: Scalar) -> Series:
        return Series(self, values, eps)

    # Accuracy

    @property
    def conditioning(self) -> Conditioning:
        """A record of flags that say whether this basis magnifies rounding errors.

        `well_conditioned` is True for the default Chebyshev nodes, and for n + 1
        numeric nodes with a Lebesgue constant of at most 32 + 4 n.
        `coefficients_are_values` is always True.
        """
        is_small = self.nodes is None or (
            not self.symbolic and _has_small_lebesgue_constant(self)
        )
        return _WELL_CONDITIONED if is_small else _ILL_CONDITIONED

    def converts_accurately(self, p: Series, degree: int) -> bool:
        source = p.basis
        if super().converts_accurately(p, degree):
            return True
        # On the same nodes, the values stay the same even if the domain differs.
        return (
            isinstance(source, LagrangeBasis)
            and degree == p.degree
            and source.nodes_for(degree) == self.nodes_for(degree)
        )


def _integrate_once(p: Series, bound: Array) -> Series:
    """Return the antiderivative of the Lagrange series `p` that is zero at `bound`.

    `p` must have double coefficients and nodes with a small Lebesgue constant.
    """
    assert isinstance(p.basis, LagrangeBasis)
    return calculus.antiderivative(p.basis, p, bound)


@cached
def _weights_inside_domain(
    basis: LagrangeBasis, degree: int, field: Field
) -> barycentric.Weights:
    is_high_degree = degree >= barycentric.MIN_DEGREE_FOR_CLOSED_FORM
    closed_form = field is DOUBLE and is_high_degree and basis._has_chebyshev_nodes
    return barycentric.weights_of(basis.nodes_for(degree), field, closed_form)


@cached
def _with_node_count(basis: LagrangeBasis, count: int) -> LagrangeBasis:
    """Return a Lagrange basis like `basis`, but on `count` nodes.

    `basis` must have explicit nodes. The last of them are dropped, or Leja points of
    the domain are appended.
    """
    assert basis.nodes is not None
    if count < len(basis.nodes):
        return LagrangeBasis(basis.frame, Nodes(basis.nodes.points[:count]))
    return LagrangeBasis(basis.frame, extended(basis.nodes, basis.frame, count))


@cached
def _with_node_subset(basis: LagrangeBasis, count: int) -> LagrangeBasis:
    """Return a Lagrange basis on `count` well-spread nodes of `basis`.

    `basis` must have explicit nodes. The first `count` in Leja order are kept, in their
    original order.
    """
    assert basis.nodes is not None
    return LagrangeBasis(basis.frame, subset(basis.nodes, count)[0])


@cached
def _default_nodes(frame: Frame, degree: int) -> Nodes:
    """Return the degree + 1 Chebyshev points of the second kind on the domain."""
    nodes = Nodes(frame.place(chebyshev.second_kind_points(degree)))
    if not nodes.are_distinct():
        raise ValueError(
            f"the domain {frame.domain.tolist()} is too narrow to hold "
            f"{degree + 1} distinct nodes in floating point. Use a lower degree, or a "
            "domain that is wider or nearer to 0"
        )
    return nodes


@cached
def _has_small_lebesgue_constant(basis: LagrangeBasis) -> bool:
    """Return True if the n + 1 nodes of `basis` have a Lebesgue constant <= 32 + 4 n.

    The constant is estimated as the largest sum of the absolute values of the basis
    functions, at the ends of the domain, at 24 Chebyshev points and at midpoints
    between nodes. Nodes that coincide when rounded to doubles give False.
    """
    assert basis.nodes is not None
    if not Nodes(DOUBLE.array(basis.nodes.points)).are_distinct():
        return False
    n = len(basis.nodes) - 1
    x = np.append(probe_points(basis), DOUBLE.array(basis.frame.domain))
    with np.errstate(all="ignore"):
        lebesgue_function = np.abs(basis.vandermonde(x, n)).sum(axis=0)
    return bool(lebesgue_function.max() <= _MAX_LEBESGUE_CONSTANT + 4 * n)
