"""Newton bases, and divided differences."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from ..._cache import cached, size_of
from ..._kernels.nested import NestedForm
from ..._numbers.arrays import nonzero
from ..._numbers.double_double import DoubleDouble
from ..._numbers.fields import (
    DOUBLE,
    Array,
    DType,
    Field,
    Scalar,
    expand_sympy,
    field_of,
)
from ..._warnings import warn
from ..basis import Basis
from ..conditioning import Conditioning
from ..extended_precision import in_extended_precision_if
from ..frame import IDENTITY, span
from ..nodes import NodalBasis, Nodes, extended, real_leja_points
from ..series import Series
from . import products
from .basis import Graded, as_double_doubles

# Once a basis function is as large as 2 to this power, its term can matter even though
# the coefficient has underflowed.
_HUGE_EXPONENT = 1000

# In the Leja order, function j is no larger at any later node than at node j. An order
# counts as stable if it is at most this many times as large.
_MAX_ORDER_GROWTH = 100

# The fraction of the range of floating-point exponents that the scaling of the window
# may use. The rest is left for the data.
_USABLE_EXPONENT_RANGE = 7 / 8


@cached
def _is_spread_out(nodes: Nodes) -> bool:
    """Return True if the order of the Newton `nodes` is about as stable as Leja's.

    The test is that no basis function j is more than `_MAX_ORDER_GROWTH` (100) times as
    large at a later node as at node j. In the Leja order that ratio is at most 1.
    """
    x = DOUBLE.array(nodes.points - nodes.points[:1])
    functions = np.ones(len(x))
    with np.errstate(all="ignore"):
        for j in range(1, len(x)):
            gaps = np.abs(x[j:] - x[j - 1])
            functions = functions[1:] * np.where(gaps == 0, gaps.max() or 1, gaps)
            functions /= functions[0]
            if not functions.max() <= _MAX_ORDER_GROWTH:
                return False
    return True


class NewtonBasis(NodalBasis, Graded):
    """The Newton basis phi_j = (t - tau_0) ... (t - tau_{j-1}).

    t is x mapped from the domain to the window. The tau_j are the given nodes, or by
    default a fixed Leja sequence on the domain, mapped in the same way.
    """

    accuracy_warning = NodalBasis.accuracy_warning + (
        ". Newton nodes must also be in a spread-out order, such as the Leja order "
        "that Newton.from_points chooses. If coefficients have underflowed, use a "
        "window of width 4"
    )

    conditioning = Conditioning(bounded_terms=True)

    @cached_property
    def stable(self) -> bool:  # type: ignore[override]
        return self.nodes is None or self.symbolic or _is_spread_out(self.nodes)

    def points(self, degree: int) -> Array:
        """Return the nodes as values of x: all the given ones, if there are any.

        Otherwise return the first `degree` points of a fixed Leja sequence on the
        domain.
        """
        if self.nodes is None:
            return self.frame.place(real_leja_points(degree))
        return self.nodes.points

    def table(self, rows: int, field: Field) -> Array:
        if self.nodes is None:
            return _table(self, 1 << rows.bit_length(), field)
        self.validate_degree(rows)
        return _table(self, len(self.nodes), field)

    def _same_functions(self, other: Basis, degree: int) -> bool:
        if not isinstance(other, NewtonBasis):
            return False
        if self.nodes == other.nodes and self.frame.same_ends(other.frame):
            return True
        return bool(
            (self.points(degree)[:degree] == other.points(degree)[:degree]).all()
        )

    def validate_degree(self, degree: int) -> None:
        if self.nodes is not None and len(self.nodes) < degree:
            raise ValueError(
                f"a Newton polynomial of degree {degree} needs at least {degree} "
                f"nodes, not {len(self.nodes)}"
            )

    def for_degree(self, degree: int) -> "NewtonBasis":
        if self.nodes is None or degree <= len(self.nodes):
            return self
        return _with_more_nodes(self, degree)

    def common_basis(self, p: Series, q: Series) -> Basis:
        """Return the Newton basis in which to add, multiply or divide `p` and `q`.

        It has the nodes of the operand of higher degree, or of `p` if the degrees are
        equal, and a domain that covers the domains of both.
        """
        if q.basis is self:
            return self
        leader = p if p.degree >= q.degree else q
        assert isinstance(basis := leader.basis, NewtonBasis)
        frame = basis.common_frame(self.frame, q.basis.frame)
        if frame is basis.frame:
            return basis
        return NewtonBasis(frame, Nodes(basis.points(leader.degree)))

    def nested_form(self, degree: int) -> NestedForm:
        return _nested_form(self, degree)

    def interpolation_nodes(self, degree: int) -> Array | None:
        x = self.for_degree(degree + 1).points(degree + 1)[: degree + 1]
        return x if Nodes(x).are_distinct() else None

    def from_values(self, values: Array, eps: Scalar) -> Series:
        basis = self.for_degree(len(values))
        return Series(basis, divided_differences(basis, values), eps)

    def derivative(self, p: Series, order: int) -> Series:
        differentiate = partial(super().derivative, order=order)
        return in_extended_precision_if(not self.stable, differentiate, p)

    def antiderivative(
        self, p: Series, order: int, bound: Array, constants: Sequence[Series]
    ) -> Series:
        def integrate(p: Series, *constants: Series) -> Series:
            converted_bound = p.field.array(bound)
            return Graded.antiderivative(self, p, order, converted_bound, constants)

        return in_extended_precision_if(not self.stable, integrate, p, *constants)

    def _product(self, xi: Array, psi: Array) -> Array:
        """Return the coefficients of the product of the Newton series `xi` and `psi`.

        A warning is issued if the leading coefficient underflows to zero, at a degree
        where the basis function is so large that the lost term could matter.
        """
        table = self.table(degree := len(xi) + len(psi) - 2, field_of(xi))
        result = products.product(xi, psi, table, forward=True)
        if degree > self._safe_degree and not result.dtype.hasobject:
            underflowed = (result[-1] == 0) & (xi[-1] != 0) & (psi[-1] != 0)
            if underflowed.any():
                warn(
                    "Newton coefficients have underflowed, and the result may be "
                    "wrong: convert to a window of width 4, such as [-2, 2]"
                )
        return result

    @cached_property
    def _safe_degree(self) -> float:
        """The highest degree at which an underflowed coefficient is still negligible.

        In a window wider than 4 the basis functions grow like ``(width / 4)**degree``,
        and this is the degree at which they reach 2**1000, near the largest double. It
        is infinite for any other window.
        """
        if self.symbolic:
            return np.inf
        growth = np.log2(abs(float(self.frame.ends[3] - self.frame.ends[2])) / 4)
        return _HUGE_EXPONENT / float(growth) if growth > 0 else np.inf


@cached
def _nested_form(basis: NewtonBasis, degree: int) -> NestedForm:
    """Return the table of nodes and scales for evaluating a Newton series of `degree`.

    The table describes phi_{j+1} = s (x - node_j) phi_j in double-double precision,
    where s is the width of the window divided by that of the domain. The nodes are kept
    as values of x, because mapping them to the window would round them.
    """
    x = basis.points(degree)[:degree]
    dt_dx = as_double_doubles(lambda field: 1 / np.full(1, basis.frame.ratio(field)))
    inverse = DoubleDouble(*dt_dx[:, 0])
    if x.dtype == float:
        centre = DoubleDouble(x)
    else:
        centre = DoubleDouble(*as_double_doubles(lambda field: field.array(x)))
    ends = IDENTITY.float_ends
    return NestedForm.of(degree + 1, 0, ends, inverse=inverse, centre=centre)


@cached
def _with_more_nodes(basis: NewtonBasis, count: int) -> NewtonBasis:
    """Return `basis` with Leja points of its domain appended, to make `count` nodes."""
    assert basis.nodes is not None
    return NewtonBasis(basis.frame, extended(basis.nodes, basis.frame, count))


@cached
def _table(basis: NewtonBasis, rows: int, field: Field) -> Array:
    """Return the recurrence coefficients of a Newton basis, with shape (rows, 3).

    Row j is (1, tau_j, 0), from t phi_j = phi_{j+1} + tau_j phi_j. Here t and tau_j are
    x and node j mapped to the window. `field` is the number type of the result. If the
    basis has given nodes, `rows` must be their number.
    """
    tau = basis.frame.to_window(field.array(basis.points(rows)), field)
    return expand_sympy(
        np.column_stack([field.full(rows, 1), tau, field.full(rows, 0)])
    )


class _RootFactors(Graded):
    """A Newton basis whose nodes are any real or complex roots, for `fromroots`.

    Its functions are phi_{j+1} = phi_j (x - root_j), so the last one is the product of
    all the factors. Such a series exists only to be converted to another basis.
    """

    # A plain product of factors is accurate, and the roots may be complex.
    has_nested_form = False

    def __init__(self, roots: Array) -> None:
        super().__init__(IDENTITY, object())
        field, count = field_of(roots), len(roots)
        self._rows = np.column_stack(
            [field.full(count, 1), roots, field.full(count, 0)]
        )
        self.nbytes = size_of(self._rows)

    def table(self, rows: int, field: Field) -> Array:
        return self._rows

    def _same_functions(self, other: Basis, degree: int) -> bool:
        return False

    def nested_form(self, degree: int) -> NestedForm:
        raise TypeError("the roots may be complex, which no nested form allows")


def monic_with_roots(roots: Array) -> Series:
    """Return the product of the factors ``x - root``, as a series to be converted.

    The series is the last function of a Newton basis whose nodes are `roots`, so
    nothing is multiplied out until it is converted to another basis. Conversion
    multiplies the factors from the last root to the first.
    """
    n = len(roots)
    c = field_of(roots).unit(n + 1, n).astype(roots.dtype)
    return Series(_RootFactors(roots), c[:, None], 0)


def occurrences(points: Array) -> tuple[Array, Array]:
    """Find the repeats in a vector of `points`, and return two integer arrays.

    The first gives the number of earlier occurrences of each point. The second gives
    the index of its latest earlier occurrence, or -1 if there is none.
    """
    counts, previous = np.zeros(len(points), np.intp), np.full(len(points), -1)
    seen: dict[Scalar, int] = {}
    for i, point in enumerate(points.tolist()):
        if point in seen:
            previous[i], counts[i] = seen[point], counts[seen[point]] + 1
        seen[point] = i
    return counts, previous


def windows_in_range(points: Array, dtype: DType) -> list[Array]:
    """Return up to three windows in which to try Newton interpolation at `points`.

    Each window is an array of two ends. The aim is that the divided differences neither
    overflow nor underflow in `dtype`: those of order j scale as (4 / width)**j, where
    width is that of the window. The candidates, in order, are the span of the nodes,
    the span scaled by a power of two to a width near 4, and the span scaled to exactly
    that width. The first two are left out if that scale alone would nearly exhaust the
    range of `dtype`.

    The candidates do not depend on the data, so interpolants on the same nodes normally
    share a window and can be combined. Every candidate maps x = 0 to 0, where `integ`
    starts, and scaling by a power of two adds no rounding error.
    """
    ends = span(points)
    field = field_of(ends)
    with np.errstate(over="ignore"):
        width = DOUBLE.scalar(ends[1] - ends[0])
    if not np.finfo(float).tiny < width < np.inf:
        return [ends]
    log_scale = np.log2(width) - 2
    windows = [
        ends / field.scalar(2.0**power) for power in (0, round(log_scale), log_scale)
    ]
    max_exponent = np.finfo(dtype).maxexp * _USABLE_EXPONENT_RANGE
    fits = [
        abs(len(points) * growth) <= max_exponent
        for growth in (log_scale, log_scale - round(log_scale))
    ]
    first_that_fits = [*fits, True].index(True)
    return windows[first_that_fits:]


def divided_differences(basis: NewtonBasis, data: Array) -> Array:
    """Return the Newton coefficients that interpolate `data` at the nodes of `basis`.

    `data` and the result have shape (nodes, components). At a repeated node, `data`
    holds the value and then successive derivatives with respect to x, which gives
    confluent divided differences. Step k subtracts term k and divides the rest by the
    linear factor of node k. The rest is stored as Taylor coefficients at the remaining
    nodes, so repeated nodes need not be adjacent.
    """
    field, size = field_of(data), len(data)
    x = field.array(basis.points(size)[:size])
    ratio = basis.frame.ratio(field)
    orders, previous = occurrences(basis.points(size)[:size])
    indices_by_order = [
        np.flatnonzero(orders == order) for order in range(orders.max() + 1)
    ]
    rest = data.copy()
    for order in range(1, len(indices_by_order)):
        rest[orders >= order] = rest[orders >= order] * ratio / order
    for k in range(size - 1):
        for indices in indices_by_order:
            i = indices[indices > k]
            i = i[nonzero(x[i] - x[k])]
            lower = rest[np.maximum(previous[i], k)]
            rest[i] = expand_sympy((rest[i] - lower) / ((x[i, None] - x[k]) / ratio))
    return rest
