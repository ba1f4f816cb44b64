"""`Frame`: the affine map from a domain (the user's x) to a window (the basis's t)."""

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
    Scalar,
    common_field,
    field_of,
    is_symbolic,
)
from .._numbers.inputs import as_constants, as_vector, integers_to_float
from .._typing import ArrayLike

# A domain is near the origin if its midpoint is at most this many widths from 0.
_MAX_WIDTHS_FROM_ORIGIN = 16


def _as_interval(values: ArrayLike, name: str) -> Array:
    """Return `values` as an array of two distinct finite numbers, or raise an error.

    Integers become floats. `name` is the argument's name in error messages.
    """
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
    """Return the smallest interval that contains `points`, as an array of two ends.

    The interval is widened if all the points are equal, and is [-1, 1] if they are
    symbolic or there are none. For complex points, the ends are opposite corners of
    their bounding box.
    """
    if is_symbolic(points) or not len(points):
        return np.array([-1.0, 1.0])
    # On a short array, indexing by argmin takes a third of the time of `min`.
    low, high = points.real[points.real.argmin()], points.real[points.real.argmax()]
    if points.dtype.kind == "c":
        low, high = low + 1j * points.imag.min(), high + 1j * points.imag.max()
    if low == high:
        margin = 1 if low + 1 - low == 1 else max(1, abs(low) / 2)
        low, high = low - margin, high + margin
    return np.array([low, high], dtype=points.dtype)


class Frame:
    """The affine map ``t = (x - anchor) / ratio + image`` from a domain to a window.

    `ratio` is dx/dt, `anchor` is the rounded x at which t is 0, and `image` is the tiny
    value of t there. NumPy computes ``offset + scale * x``, which has a rounding error
    of the size of the offset. That is large for a short interval far from zero, whereas
    the difference ``x - anchor`` is exact there.

    The methods that apply the map accept any object with arithmetic. Their argument
    `field` is the number type in which the constants of the map are computed.
    """

    def __init__(self, domain: ArrayLike, window: ArrayLike) -> None:
        self.domain = domain = _as_interval(domain, "domain")
        self.window = window = _as_interval(window, "window")
        #: The ends of the domain followed by those of the window: [x0, x1, t0, t1]
        self.ends = domain.tolist() + window.tolist()
        start, end, first, last = self.ends
        #: The number type of the domain
        self.field = field_of(domain)
        #: What equality compares. It includes the number types, because frames are keys
        #: of the cache.
        self.key = (start, end, first, last, domain.dtype, window.dtype, self.field)
        #: The bytes of the domain and the window, with which a polynomial checks
        #: quickly that the user has not changed either.
        self.stamp = domain.tobytes() + window.tobytes()
        self.identity = start == first and end == last
        self.symbolic = self.complex = False
        for ends in domain, window:
            if ends.dtype.kind != "f":
                self.symbolic |= is_symbolic(ends)
                self.complex |= is_complex(ends)
        #: Whether all four ends are real numbers, so neither complex nor symbolic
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
        """Whether the domain is real, with its midpoint at most 16 widths from 0.

        If so, mapping points from [-1, 1] to the domain adds little rounding error.
        """
        if not self.real:
            return False
        start, end = self.interval
        return abs(start + end) <= 2 * _MAX_WIDTHS_FROM_ORIGIN * (end - start)

    @property
    def remoteness(self) -> float:
        """The largest ``abs(x)`` in the domain divided by its width, but at least 1.

        Rounding x moves it by up to about this many machine epsilons, as a fraction of
        the domain's width.
        """
        start, end = DOUBLE.array(self.domain).tolist()
        return max(abs(start), abs(end), abs(end - start)) / abs(end - start)

    def same_ends(self, other: "Frame") -> bool:
        return self.ends == other.ends

    def same_map(self, other: "Frame") -> bool:
        """Return True if domains and windows match, or both maps are the identity."""
        return self.ends == other.ends or (self.identity and other.identity)

    def contains(self, a: Scalar, b: Scalar) -> bool:
        """Return True if the domain, which must be real, contains [a, b]."""
        # Compare floats, because a Fraction and an mpf cannot be compared.
        low, high = map(float, self.interval)
        return low <= float(a) and float(b) <= high

    def covering(self, points: Array) -> "Frame":
        """Return a frame whose domain contains both this domain and `points`.

        This frame is returned if its domain already contains the points, or if either
        is symbolic. Otherwise the result is the identity map on the smallest interval
        that contains both, so this frame's window is not kept.
        """
        if self.symbolic or is_symbolic(points):
            return self
        field = common_field(self.field, field_of(points))
        domain = field.array(self.domain)
        ends = span(np.concatenate([domain, field.array(points)]))
        return self if sorted(domain) == list(ends) else Frame(ends, ends)

    def affine(self, field: Field) -> tuple[Scalar, ...]:
        """Return the constants (anchor, ratio, image), in the number type `field`.

        They define the map from the domain to the window as
        ``t = (x - anchor) / ratio + image``.
        """
        if not (field is DOUBLE and self.real):
            return _affine_in(self, field)
        if not self._in_doubles:
            self._in_doubles = _affine([*map(float, self.ends)])
        return self._in_doubles

    def parameters(self, field: Field) -> tuple[Scalar, Scalar]:
        """Return NumPy's (offset, scale), in the number type `field`.

        They map x in the domain to ``offset + scale * x`` in the window.
        """
        if self.identity:
            return field.scalar(0), field.scalar(1)
        return mapparms(field.array(self.domain), field.array(self.window))

    def stretch(self, other: "Frame", field: Field) -> Scalar:
        """Return dt_other / dt_self, the slope of the map between two frames' windows.

        t_self and t_other are the images of the same x under this frame and `other`.
        The result has the number type `field`.
        """
        return self.ratio(field) / other.ratio(field)

    def ratio(self, field: Field) -> Scalar:
        """Return the domain's signed width over the window's, in the type `field`."""
        return self.affine(field)[1]

    def to_window(self, x: Scalar, field: Field) -> Scalar:
        """Map `x` from the domain to the window, with constants of the type `field`."""
        if self.identity:
            return x
        anchor, ratio, image = self.affine(field)
        return (x - anchor) / ratio + image

    def from_window(self, t: Scalar, field: Field) -> Scalar:
        """Map `t` from the window to the domain, with constants of the type `field`."""
        if self.identity:
            return t
        anchor, ratio, image = self.affine(field)
        return (t - image) * ratio + anchor

    def transfer(self, t: Scalar, other: "Frame", field: Field) -> Scalar:
        """Map `t` from this frame's window to the window of `other`, at the same x.

        The constants of both maps have the number type `field`. The intermediate x is
        never formed, since rounding it would lose digits.
        """
        anchor, ratio, image = self.affine(field)
        other_anchor, other_ratio, other_image = other.affine(field)
        shifted = (t - image) * ratio + (anchor - other_anchor)
        return shifted / other_ratio + other_image

    def place(self, unit: Array) -> Array:
        """Map an array of points from [-1, 1] to the domain. The ends map exactly."""
        field = DOUBLE if self.field.native else self.field
        start, end = field.array(self.domain)
        points = field.array(unit) * ((end - start) / 2) + (start / 2 + end / 2)
        points[unit == -1], points[unit == 1] = start, end
        return points

    @property
    def float_ends(self) -> list[float]:
        """The ends of the domain and of the window, as four floats [x0, x1, t0, t1].

        A complex or symbolic frame gives [0, 1, 0, 1], which is the identity map, so
        the caller must then apply the true map itself.
        """
        return [*map(float, self.ends)] if self.real else [0.0, 1.0, 0.0, 1.0]


def _affine(ends: Sequence[Scalar]) -> tuple[Scalar, ...]:
    """Return (anchor, ratio, image) for the map from [x0, x1] to [t0, t1].

    `ends` is (x0, x1, t0, t1), and the map is ``t = (x - anchor) / ratio + image``. The
    anchor is the rounded x at which t is 0, and the image is the small value of t at
    the anchor.
    """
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


#: The interval [-1, 1], which is the window of the Chebyshev and Legendre bases
STANDARD = np.array([-1.0, 1.0])

#: The identity map on [-1, 1]
IDENTITY = Frame(STANDARD, STANDARD)

#: The identity map on [0, 1]
UNIT = Frame([0, 1], [0, 1])
