"""The affine map from a domain (the caller's x) to a window (the basis's t)."""

from typing import Any

import numpy as np
from numpy.polynomial.polyutils import mapparms

from .._cache import cached, freeze
from .._numbers.arrays import (
    all_finite,
    as_constants,
    as_vector,
    is_complex,
    without_integers,
)
from .._numbers.fields import DOUBLE, Array, Field, field_of, highest, is_symbolic

# The midpoint of a domain that is near the origin is at most this many widths from it.
_NEAR = 16


def _as_interval(values: Any, name: str) -> Array:
    ends = as_constants(without_integers(as_vector(values, name)), name)
    if len(ends) != 2:
        raise ValueError(f"{name} must have two elements, not {len(ends)}")
    if not all_finite(ends):
        raise ValueError(f"{name} must be finite, not {ends.tolist()}")
    if ends[0] == ends[1]:
        raise ValueError(f"{name} {ends.tolist()} has zero width")
    if ends.dtype.char == "d" and abs(float(ends[1]) - float(ends[0])) == np.inf:
        raise ValueError(f"{name} {ends.tolist()} is too wide: its width overflows")
    return ends


def span(points: Array) -> Array:
    """The smallest interval around points, widened if they are all the same."""
    if is_symbolic(points) or not len(points):
        return np.array([-1.0, 1.0])
    # On a short array, these take a third of the time of `min` and `max`.
    low, high = points.real[points.real.argmin()], points.real[points.real.argmax()]
    if points.dtype.kind == "c":
        low, high = low + 1j * points.imag.min(), high + 1j * points.imag.max()
    if low == high:
        margin = 1 if low + 1 - low == 1 else max(1, abs(low) / 2)
        low, high = low - margin, high + margin
    return np.array([low, high], dtype=points.dtype)


class Frame:
    """t = (x - anchor) / ratio + image.

    NumPy's ``offset + scale * x`` rounds at the size of the offset, which is large
    for an interval far from zero. The difference x - anchor is exact there.

    Frames are equal, as keys of the cache, only if their number types are too.
    """

    def __init__(self, domain: Any, window: Any) -> None:
        self.domain = _as_interval(domain, "domain")
        self.window = _as_interval(window, "window")
        freeze((self.domain, self.window))
        self.ends = self.domain.tolist() + self.window.tolist()
        #: Arrays with these bytes are copies of the domain and the window.
        self.stamp = self.domain.tobytes() + self.window.tobytes()
        #: The number type of the domain
        self.field = field_of(self.domain)
        self._key = (*self.ends, self.domain.dtype, self.window.dtype, self.field)
        self._hash = hash(self._key)
        self.identity = self.ends[:2] == self.ends[2:]
        self.symbolic = is_symbolic(self.domain) or is_symbolic(self.window)
        self.complex = is_complex(self.domain) or is_complex(self.window)
        #: The map in Python floats, if it is real and has numerical values.
        self.floats: tuple[float, ...] = ()
        if not (self.symbolic or self.complex):
            self.floats = tuple(map(float, _map(self, DOUBLE)))
        start, end = self.ends[:2]
        #: The ends of the domain, ascending if they are real numbers
        self.interval = (end, start) if self.floats and end < start else (start, end)
        #: Whether `place` rounds by little more than a float of [-1, 1] does
        self.near_origin = bool(self.floats) and abs(start + end) <= 2 * _NEAR * abs(
            end - start
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Frame) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    def same_ends(self, other: "Frame") -> bool:
        return self.ends == other.ends

    def same_map(self, other: "Frame") -> bool:
        return self.ends == other.ends or (self.identity and other.identity)

    def contains(self, a: Any, b: Any) -> bool:
        """Whether a real domain holds the interval [a, b]."""
        # In floats, since a Fraction and an mpf do not compare.
        return float(self.interval[0]) <= float(a) and float(b) <= float(
            self.interval[1]
        )

    def covering(self, other: Array) -> "Frame":
        """This identity frame, widened to hold some points."""
        if self.symbolic or is_symbolic(other):
            return self
        field = highest(self.field, field_of(other))
        own = field.array(self.domain)
        ends = span(np.concatenate([own, field.array(other)]))
        return self if sorted(own) == list(ends) else frame_of(ends, ends)

    def _parts(self, field: Field) -> tuple[Any, ...]:
        return self.floats if field is DOUBLE and self.floats else _map(self, field)

    def parameters(self, field: Field) -> tuple[Any, Any]:
        """NumPy's offset and scale."""
        if self.identity:
            return field.scalar(0), field.scalar(1)
        return mapparms(field.array(self.domain), field.array(self.window))

    def stretch(self, other: "Frame", field: Field) -> Any:
        """The derivative of `transfer`."""
        return self.ratio(field) / other.ratio(field)

    def ratio(self, field: Field) -> Any:
        """dx / dt."""
        return self._parts(field)[1]

    def slopes_in_x(self, slopes: Array, field: Field) -> Array:
        """From derivatives with respect to t."""
        return slopes if self.identity else slopes / self.ratio(field)

    def to_window(self, x: Any, field: Field) -> Any:
        if self.identity:
            return x
        anchor, ratio, image = self._parts(field)
        return (x - anchor) / ratio + image

    def from_window(self, t: Any, field: Field) -> Any:
        if self.identity:
            return t
        anchor, ratio, image = self._parts(field)
        return (t - image) * ratio + anchor

    def transfer(self, t: Any, other: "Frame", field: Field) -> Any:
        """From this window to another's, without rounding to x in between."""
        anchor, ratio, image = self._parts(field)
        other_anchor, other_ratio, other_image = other._parts(field)
        shifted = (t - image) * ratio + (anchor - other_anchor)
        return shifted / other_ratio + other_image

    def place(self, unit: Array) -> Array:
        """Points of [-1, 1] as points of the domain, with its ends exact."""
        field = DOUBLE if self.field.native else self.field
        start, end = field.array(self.domain)
        points = field.array(unit) * ((end - start) / 2) + (start / 2 + end / 2)
        points[unit == -1], points[unit == 1] = start, end
        return points

    @property
    def float_ends(self) -> list[float]:
        """The map for a nested form. Where it is not real, only t is of use."""
        return [*map(float, self.ends)] if self.floats else [0.0, 1.0, 0.0, 1.0]


@cached
def _map(frame: Frame, field: Field) -> tuple[Any, ...]:
    if frame.identity:
        return tuple(field.array([0, 1, 0]))
    (x0, x1), (t0, t1) = field.array(frame.domain), field.array(frame.window)
    ratio = (x1 - x0) / (t1 - t0)
    anchor = x0 - t0 * ratio
    return anchor, ratio, t0 + (anchor - x0) / ratio


@cached
def _float_frame(*ends: float) -> Frame:
    # The cache cannot tell -0.0 from 0.0, so both give the latter.
    return Frame(*np.reshape(ends, (2, 2)) + 0.0)


def frame_of(domain: Any, window: Any) -> Frame:
    """A `Frame`, shared if it is an ordinary one, since its checks take time."""
    ends: list[Any] = []
    for interval in domain, window:
        if type(interval) is np.ndarray and interval.dtype.char == "d":
            interval = interval.tolist()
        if type(interval) not in (list, tuple) or len(interval) != 2:
            return Frame(domain, window)
        ends += interval
    if {*map(type, ends)} <= {int, float, np.float64}:
        return _float_frame(*ends)
    return Frame(domain, window)


STANDARD = np.array([-1.0, 1.0])
IDENTITY = frame_of(STANDARD, STANDARD)
UNIT = frame_of([0, 1], [0, 1])
