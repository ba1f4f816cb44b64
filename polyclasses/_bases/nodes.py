"""Interpolation nodes: the default sequence, the Leja order, and adding more nodes."""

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
    field_of,
    is_symbolic,
)
from .._numbers.inputs import as_constants, as_reals, integers_to_float
from .._typing import ArrayLike
from .basis import Basis
from .chebyshev import second_kind_points
from .frame import Frame


class Nodes:
    """An immutable and hashable vector of nodes, which are values of x."""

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
    """A basis that is defined by nodes: the common part of Newton and Lagrange.

    `nodes` holds the nodes that the user gave. If it is None, Newton uses Leja points
    of the domain, and Lagrange uses Chebyshev points.
    """

    accuracy_warning = (
        "the result has few digits among the nodes of its operands: in the region that "
        "they span, this basis cannot represent it accurately. Convert the operands to "
        "well-spread nodes, such as the default ones, on the domain that you need, or "
        "to a basis that suits their nodes, such as Laguerre for Gauss-Laguerre nodes"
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
        """The bytes that the nodes occupy, by which the cache measures this basis."""
        return 0 if self.nodes is None else self.nodes.nbytes

    @abstractmethod
    def points(self, degree: int) -> Array:
        """Return the vector of nodes, as values of x, for a series of `degree`.

        Nodes that the user gave are all returned, whatever the degree.
        """

    def common_frame(self, first: Frame, second: Frame) -> Frame:
        """Return this basis's frame, widened to cover the domains of two operands.

        A frame is a domain and a window, with the affine map between them. `first` and
        `second` are the operands' frames. If their intervals are the same, or no
        widening is needed, ``self.frame`` is returned. A widened frame has a window
        equal to its domain.
        """
        if first.same_ends(second):
            return self.frame
        return self.frame.covering(first.domain).covering(second.domain)


def as_nodes(values: ArrayLike, like: Array | None = None) -> Nodes:
    """Return the user's `values` as `Nodes`.

    Raise ValueError unless they are real and finite. Integers become floats, or take
    the type of `like` if that is an array of objects such as Fraction.
    """
    points = integers_to_float(as_reals(values, "nodes", empty=True), like)
    foreign = field_of(points) is FOREIGN
    return Nodes(DOUBLE.array(points) if foreign else as_constants(points, "nodes"))


@cached
def real_leja_points(count: int) -> Array:
    """Return the first `count` default Newton nodes on [-1, 1]: 1, -1, 0, ...

    They are the distinct real parts of the Leja sequence on the unit circle. The first
    2**k + 1 of them are Chebyshev points. Pickled Newton series on default nodes depend
    on this sequence, so it must never change.
    """
    parts = [np.array([1.0, -1.0, 0.0])]
    angles = np.array([0.5])  # in units of pi
    while sum(map(len, parts)) < count:
        cosines = np.sin(np.pi * (0.5 - angles / 2))
        parts.append(np.column_stack([cosines, -cosines]).ravel())
        angles = np.column_stack([angles / 2, angles / 2 + 1]).ravel()
    return np.concatenate(parts)[:count]


def _has_floats(points: Array) -> bool:
    """Return True if the numbers in `points` can be relied on to convert to floats.

    Symbolic expressions, python-flint balls and unknown number types cannot.
    """
    field = field_of(points)
    return not (field is FOREIGN or isinstance(field, Ball) or is_symbolic(points))


def leja_order(points: Array) -> Array:
    """Return the indices that put `points` in Leja order.

    The order starts with the point farthest from ``points[0]``. Each later point
    maximises the product of its distances to the earlier ones. Points keep their order
    if there are fewer than three, if any is not finite, or if they cannot be converted
    to floats.
    """
    if len(points) < 3 or not _has_floats(points) or not all_finite(points):
        return np.arange(len(points))
    offsets = DOUBLE.array(points - points[0])
    first = np.abs(offsets).argmax()
    distances = np.abs(offsets - offsets[first])
    diameter = 2 * distances.max() or 1.0
    score = distances / diameter + pivots.MIN_SCORE
    score[first] = -1
    return np.append(first, pivots.leja(offsets / diameter, score, len(points) - 1))


@cached
def node_order(nodes: Nodes) -> Array:
    """Return the indices that put `nodes` in Leja order. The result is cached."""
    return leja_order(nodes.points)


@cached
def subset(nodes: Nodes, count: int) -> tuple[Nodes, Array]:
    """Return `count` well-spread members of `nodes`, and their indices.

    They are chosen greedily, each to maximise the product of its distances to those
    already chosen (the Leja order), but are returned in their original order.
    """
    kept = np.sort(node_order(nodes)[:count])
    return Nodes(nodes.points[kept]), kept


@cached
def extended(nodes: Nodes, frame: Frame, count: int) -> Nodes:
    """Return `nodes` with Leja points appended, to make `count` nodes in all.

    Each new node maximises the product of its distances to the earlier nodes. The
    candidates are Chebyshev points of ``frame.domain``, and depend only on the number
    of earlier nodes, so extending in several steps gives the same nodes as extending at
    once. Raise ValueError if the nodes or `frame` are symbolic.
    """
    if nodes.symbolic or frame.symbolic:
        raise ValueError(
            "the result needs more nodes, but no nodes can be added to symbolic ones. "
            "For Newton, pass spare nodes to the constructor. For Lagrange, pass all "
            "the nodes of the result to multiply, power or lift with nodes="
        )
    points = nodes.points
    field = nodes.field
    low, high = sorted(field.array(frame.domain))
    while len(points) < count:
        grid_size = max(64, 1 << (4 * len(points) - 1).bit_length())
        # The grid has Chebyshev points, rounded to short binary fractions so that exact
        # number types stay small.
        denominator = grid_size**2
        numerators = np.round((second_kind_points(grid_size) + 1) / 2 * denominator)
        unit = numerators / denominator
        grid = field.array(unit) * (high - low) + low
        grid[-1] = high
        grid = grid.astype(points.dtype)
        # Score each candidate by the product of its distances to the existing nodes,
        # with the domain scaled to [0, 1].
        existing = DOUBLE.array((field.array(points) - low) / (high - low))
        candidates = DOUBLE.array((field.array(grid) - low) / (high - low))
        mantissa, exponent = node_product(existing, candidates)
        exponent[np.isin(candidates, existing)] = -(2**30)
        with np.errstate(under="ignore"):
            score = np.ldexp(np.abs(mantissa), exponent - exponent.max())
        score += pivots.MIN_SCORE
        added = min(count, grid_size // 4 + 1) - len(points)
        points = np.concatenate([points, grid[pivots.leja(candidates, score, added)]])
    return Nodes(points)
