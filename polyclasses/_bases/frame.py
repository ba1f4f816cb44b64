"""The affine map from a domain (the caller's x) to a window (the basis's t)."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial.polyutils import mapparms

from .._cache import cached
from .._numbers.arrays import all_finite, is_complex
from .._numbers.fields import (
    DOUBLE,
    Array,
    Field,
    Numbers,
    Scalar,
    common_field,
    field_of,
    is_symbolic,
)
from .._numbers.inputs import as_constants, as_vector, integers_to_float

# The midpoint of a domain that is near the origin is at most this many widths from it.
_NEAR = 16


def _as_interval(values: Numbers, name: str) -> Array:
    ends = as_vector(values, name)
    if ends.dtype.kind != "f":
        ends = as_constants(integers_to_float(ends), name)
    if len(ends) != 2:
        raise ValueError(f"{name} must have two elements, not {len(ends)}")
    start, end = ends.tolist()
    if not (math.isfinite(end - start) if type(end) is float else all_finite(ends)):
        if all_finite(ends):
            raise ValueError(f"{name} {[start, end]} is too wide: its width overflows")
        raise ValueError(f"{name} must be finite, not {[start, end]}")
    if start == end:
        raise ValueError(f"{name} {[start, end]} has zero width")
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

    The maps take anything with arithmetic, and their constants in a given field.
    """

    def __init__(self, domain: Numbers, window: Numbers) -> None:
        self.domain = domain = _as_interval(domain, "domain")
        self.window = window = _as_interval(window, "window")
        self.ends = domain.tolist() + window.tolist()
        start, end, first, last = self.ends
        #: The number type of the domain
        self.field = field_of(domain)
        #: Frames are equal, as keys of the cache, only if their number types are too.
        self.key = (start, end, first, last, domain.dtype, window.dtype, self.field)
        #: Arrays with these bytes are copies of the domain and the window.
        self.stamp = domain.tobytes() + window.tobytes()
        self.identity = start == first and end == last
        self.symbolic = self.complex = False
        for ends in domain, window:
            if ends.dtype.kind != "f":
                self.symbolic |= is_symbolic(ends)
                self.complex |= is_complex(ends)
        #: Whether the ends are real numbers, with values in floating point
        self.real = not (self.symbolic or self.complex)
        #: The ends of the domain, ascending if they are real
        self.interval = (end, start) if self.real and end < start else (start, end)
        self._in_doubles: tuple[float, ...] = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Frame) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    @property
    def near_origin(self) -> bool:
        """Whether `place` rounds by little more than a float of [-1, 1] does."""
        start, end = self.interval
        return self.real and abs(start + end) <= 2 * _NEAR * (end - start)

    @property
    def remoteness(self) -> float:
        """How many times as coarse as its width the domain's floats are, 1 at least."""
        start, end = DOUBLE.array(self.domain).tolist()
        return max(abs(start), abs(end), abs(end - start)) / abs(end - start)

    def same_ends(self, other: "Frame") -> bool:
        return self.ends == other.ends

    def same_map(self, other: "Frame") -> bool:
        return self.ends == other.ends or (self.identity and other.identity)

    def contains(self, a: Scalar, b: Scalar) -> bool:
        """Whether a real domain holds the interval [a, b]."""
        # In floats, since a Fraction and an mpf do not compare.
        low, high = map(float, self.interval)
        return low <= float(a) and float(b) <= high

    def covering(self, other: Array) -> "Frame":
        """This identity frame, widened to hold some points."""
        if self.symbolic or is_symbolic(other):
            return self
        field = common_field(self.field, field_of(other))
        own = field.array(self.domain)
        ends = span(np.concatenate([own, field.array(other)]))
        return self if sorted(own) == list(ends) else Frame(ends, ends)

    def affine(self, field: Field) -> tuple[Scalar, ...]:
        """The anchor, the ratio and the image."""
        if not (field is DOUBLE and self.real):
            return _affine_in(self, field)
        if not self._in_doubles:
            self._in_doubles = _affine([*map(float, self.ends)])
        return self._in_doubles

    def parameters(self, field: Field) -> tuple[Scalar, Scalar]:
        """NumPy's offset and scale."""
        if self.identity:
            return field.scalar(0), field.scalar(1)
        return mapparms(field.array(self.domain), field.array(self.window))

    def stretch(self, other: "Frame", field: Field) -> Scalar:
        """The derivative of `transfer`."""
        return self.ratio(field) / other.ratio(field)

    def ratio(self, field: Field) -> Scalar:
        """dx / dt."""
        return self.affine(field)[1]

    def to_window(self, x: Scalar, field: Field) -> Scalar:
        if self.identity:
            return x
        anchor, ratio, image = self.affine(field)
        return (x - anchor) / ratio + image

    def from_window(self, t: Scalar, field: Field) -> Scalar:
        if self.identity:
            return t
        anchor, ratio, image = self.affine(field)
        return (t - image) * ratio + anchor

    def transfer(self, t: Scalar, other: "Frame", field: Field) -> Scalar:
        """From this window to another's, without rounding to x in between."""
        anchor, ratio, image = self.affine(field)
        other_anchor, other_ratio, other_image = other.affine(field)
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
        return [*map(float, self.ends)] if self.real else [0.0, 1.0, 0.0, 1.0]


def _affine(ends: Sequence[Scalar]) -> tuple[Scalar, ...]:
    x0, x1, t0, t1 = ends
    ratio = (x1 - x0) / (t1 - t0)
    if ratio == 0:
        raise ValueError("the domain is too narrow for floating point")
    anchor = x0 - t0 * ratio
    return anchor, ratio, t0 + (anchor - x0) / ratio


@cached
def _affine_in(frame: Frame, field: Field) -> tuple[Scalar, ...]:
    if frame.identity:
        return tuple(field.array([0, 1, 0]))
    return _affine([*field.array(frame.domain), *field.array(frame.window)])


STANDARD = np.array([-1.0, 1.0])
IDENTITY = Frame(STANDARD, STANDARD)
UNIT = Frame([0, 1], [0, 1])
