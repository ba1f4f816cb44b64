"""Sets of nodes: the default ones, their Leja order, and how to add more."""

from abc import abstractmethod

import numpy as np

from .._cache import cached, freeze, size_of
from .._kernels import pivots
from .._kernels.values import node_product
from .._numbers.arrays import all_finite
from .._numbers.fields import (
    DOUBLE,
    FLOAT64,
    FOREIGN,
    Array,
    Ball,
    Field,
    Numbers,
    field_of,
    is_symbolic,
)
from .._numbers.inputs import as_constants, as_reals, integers_to_float
from .basis import Basis
from .chebyshev import second_kind_points
from .frame import Frame


class Nodes:
    """An immutable vector of nodes in x, and a key of the cache."""

    __slots__ = ("_key", "field", "nbytes", "points", "symbolic")

    def __init__(self, points: Array) -> None:
        freeze(points)
        self.points = points
        self.field = field_of(points)
        self.symbolic = is_symbolic(points)
        self.nbytes = 2 * size_of(points)
        self._key: object
        if points.dtype is FLOAT64:
            self._key = points.tobytes()
        else:
            self._key = (points.dtype, self.field, *points.tolist())

    def __len__(self) -> int:
        return len(self.points)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Nodes) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def starts_with(self, points: Array) -> bool:
        head = self.points[: len(points)]
        return len(head) == len(points) and bool((head == points).all())

    def are_distinct(self) -> bool:
        if self.points.dtype == object:
            return len(set(self.points)) == len(self)
        ordered = np.sort(self.points)
        return not (ordered[1:] == ordered[:-1]).any()


class NodalBasis(Basis):
    """A basis on given nodes, or with None on its kind's default ones."""

    accuracy_warning = (
        "the result has few digits among the nodes of its operands: this basis cannot "
        "hold it. Convert them to well-spread nodes of the domain that you need, or "
        "to a basis that suits them, such as Laguerre for Gauss-Laguerre nodes"
    )

    def __init__(self, frame: Frame, nodes: Nodes | None) -> None:
        super().__init__(frame, nodes)
        self.nodes = nodes
        self.symbolic |= nodes is not None and nodes.symbolic

    @property
    def field(self) -> Field:
        return self.frame.field if self.nodes is None else self.nodes.field

    @property
    def nbytes(self) -> int:
        """For the cache."""
        return 0 if self.nodes is None else self.nodes.nbytes

    @abstractmethod
    def points(self, degree: int) -> Array:
        """The nodes of a series of that degree."""

    def common_frame(self, first: Frame, second: Frame) -> Frame:
        """This basis's frame, widened to the domains of two operands."""
        if first.same_ends(second):
            return self.frame
        return self.frame.covering(first.domain).covering(second.domain)


def as_nodes(values: Numbers, like: Array | None = None) -> Nodes:
    """The caller's nodes. Integers take the exact type of `like`, if it has one."""
    points = integers_to_float(as_reals(values, "nodes", empty=True), like)
    foreign = field_of(points) is FOREIGN
    return Nodes(DOUBLE.array(points) if foreign else as_constants(points, "nodes"))


@cached
def real_leja_points(count: int) -> Array:
    """1, -1, 0, ...: the real parts of the unit circle's Leja sequence, each once.

    Every 2**k + 1 of them are Chebyshev points. Stored Newton series on default
    nodes depend on this sequence, so it must never change.
    """
    parts = [np.array([1.0, -1.0, 0.0])]
    angles = np.array([0.5])  # in units of pi
    while sum(map(len, parts)) < count:
        cosines = np.sin(np.pi * (0.5 - angles / 2))
        parts.append(np.column_stack([cosines, -cosines]).ravel())
        angles = np.column_stack([angles / 2, angles / 2 + 1]).ravel()
    return np.concatenate(parts)[:count]


def _has_floats(points: Array) -> bool:
    """Whether the points have values in floating point."""
    field = field_of(points)
    return not (field is FOREIGN or isinstance(field, Ball) or is_symbolic(points))


def leja_order(points: Array) -> Array:
    """Indices, so that each point is as far as can be from those before it."""
    if len(points) < 3 or not _has_floats(points) or not all_finite(points):
        return np.arange(len(points))
    offsets = DOUBLE.array(points - points[0])
    first = np.abs(offsets).argmax()
    distances = np.abs(offsets - offsets[first])
    diameter = 2 * distances.max() or 1.0
    score = distances / diameter + pivots.LEAST_SCORE
    score[first] = -1
    return np.append(first, pivots.leja(offsets / diameter, score, len(points) - 1))


@cached
def node_order(nodes: Nodes) -> Array:
    return leja_order(nodes.points)


@cached
def subset(nodes: Nodes, count: int) -> tuple[Nodes, Array]:
    """Some well-spread nodes in their own order, and their indices."""
    kept = np.sort(node_order(nodes)[:count])
    return Nodes(nodes.points[kept]), kept


@cached
def extended(nodes: Nodes, frame: Frame, count: int) -> Nodes:
    """The nodes, followed by Leja points of the domain.

    Each is picked from a grid that depends only on how many nodes precede it, so
    extending in steps gives the same nodes as extending at once.
    """
    if nodes.symbolic or frame.symbolic:
        raise ValueError(
            "no nodes can be added to symbolic ones: give Newton spare nodes when you "
            "construct it, or give Lagrange's multiply, power or lift the result's "
            "with nodes="
        )
    points = nodes.points
    field = nodes.field
    low, high = sorted(field.array(frame.domain))
    while len(points) < count:
        size = max(64, 1 << (4 * len(points) - 1).bit_length())
        # Chebyshev points, rounded to short binary fractions for exact types
        unit = np.round((second_kind_points(size) + 1) / 2 * size**2) / size**2
        grid = field.array(unit) * (high - low) + low
        grid[-1] = high
        grid = grid.astype(points.dtype)
        taken = DOUBLE.array((field.array(points) - low) / (high - low))
        spots = DOUBLE.array((field.array(grid) - low) / (high - low))
        mantissa, exponent = node_product(taken, spots)
        exponent[np.isin(spots, taken)] = -(2**30)
        with np.errstate(under="ignore"):
            score = np.ldexp(np.abs(mantissa), exponent - exponent.max())
        score += pivots.LEAST_SCORE
        added = min(count, size // 4 + 1) - len(points)
        points = np.concatenate([points, grid[pivots.leja(spots, score, added)]])
    return Nodes(points)
