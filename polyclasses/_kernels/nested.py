"""The nested form, in which one loop evaluates a series of any kind of basis.

With phi_0 = 1 and phi_{j+1} = (t - centre_j) inverse_j phi_j - ratio_j phi_{j-1}, the
series is the last of the sums

    s_j = s_{j-1} (slope t + offset_j) + c_j weight_j 2**exponent_j phi_j.

A degree-graded basis has the factor 1 there, Bernstein's has 1 - t, and Lagrange's
has t - t_j. There is no division, and every term keeps its relative accuracy.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from .._numbers.arrays import ldexp
from .._numbers.double_double import DoubleDouble
from .._numbers.fields import Array
from .dispatch import kernel

INVERSE, CENTRE, RATIO, OFFSET, WEIGHT, EXPONENT = range(6)
_DEFAULTS = {"inverse": 1, "centre": 0, "ratio": 0, "offset": 1, "weight": 1}
_DEFAULTS |= {"exponent": 0}

Values = TypeVar("Values", Array, DoubleDouble)

# Plain sums are trusted where their terms are between this and its inverse, and not
# this far below the coefficients. What underflows on the way is then negligible.
_MODERATE = 1e100

#: The exponent of zero: below every sum of true exponents
NO_EXPONENT = -(2**40)


class NestedForm(NamedTuple):
    #: The high and the low parts of a row for each j, with the columns above
    rows: Array
    slope: float
    #: The values of x that map to the next two, which are values of t
    ends: Array
    #: Whether the functions are Lagrange's, with the centres as their nodes
    is_lagrange: bool = False

    @classmethod
    def of(
        cls,
        size: int,
        slope: float,
        ends: Sequence[float],
        **columns: DoubleDouble | Array | float,
    ) -> "NestedForm":
        """With columns by their names above, each a number or one for each j.

        `inverse`, `offset` and `weight` default to 1, and `centre`, `ratio` and
        `exponent` to 0. That gives phi_j = t**j.
        """
        if unknown := columns.keys() - _DEFAULTS.keys():
            raise TypeError(f"a nested form has no column {unknown.pop()!r}")
        rows = DoubleDouble(*np.zeros((2, size, 6)))
        for k, values in enumerate((_DEFAULTS | columns).values()):
            count = getattr(values, "shape", ())[:1] or (size,)
            rows[: count[0], k] = values
        if math.frexp(abs(slope))[0] not in (0, 0.5):
            raise ValueError(
                "the slope of a nested form must be 0, or plus or minus a power of "
                "two. Move any other factor into the weights."
            )
        if not slope and "offset" in columns:
            raise ValueError(
                "a nested form with slope 0 takes no offsets. Move them into the "
                "weights."
            )
        return cls(rows.stacked(), float(slope), np.array(ends, float))

    def mapped(self, ends: Sequence[float]) -> "NestedForm":
        """The same functions of t, under another map from x."""
        return NestedForm(
            self.rows, self.slope, np.array(ends, float), self.is_lagrange
        )


class Scaled(NamedTuple):
    """Values, and the sums of their terms' sizes, both over 2**exponents."""

    values: DoubleDouble
    sizes: Array
    exponents: Array

    def rounded(self) -> tuple[Array, Array]:
        """The values and the sizes as doubles, which may overflow."""
        exponents = self.exponents
        return ldexp(self.values.hi, exponents), np.ldexp(self.sizes, exponents)


def exponent_of(sizes: Array) -> Array:
    return np.where(sizes > 0, np.frexp(sizes)[1].astype(np.int64), NO_EXPONENT)


def power_of_two(exponents: Array) -> Array:
    return np.ldexp(1.0, np.minimum(exponents, 1023))


def times_power(values: Values, factor: Array | complex) -> Values:
    """An array or a `DoubleDouble` times powers of two, so exactly."""
    if isinstance(values, DoubleDouble):
        return DoubleDouble(values.hi * factor, values.lo * factor)
    return values * factor


@kernel(0, 4, quiet=True)
def _nested_values(
    c: Array, rows: Array, slope: float, ends: Array, x: Array, out: Array
) -> None:
    """The parts of `Scaled`, in double-double arithmetic."""
    form, t = DoubleDouble(*rows), DoubleDouble(x)
    if (ends[:2] != ends[2:]).any():
        share = (t - ends[0]) / (DoubleDouble(ends[1]) - ends[0])
        t = share * (DoubleDouble(ends[3]) - ends[2]) + ends[2]
    weights = form[:, WEIGHT, None] * np.frexp(c)[0]
    levels = exponent_of(np.abs(c)) + rows[0, :, EXPONENT, None].astype(np.int64)
    phi, carry, phi_level = (
        DoubleDouble(np.ones(t.shape)),
        DoubleDouble(np.zeros(t.shape)),
        0,
    )
    total, level = phi * weights[0], levels[0]
    size = np.abs(total.hi)
    for j in range(1, len(c)):
        new = (t - form[j - 1, CENTRE]) * phi
        if rows[:, j - 1, INVERSE].tolist() != [1, 0]:
            new = new * form[j - 1, INVERSE]
        if form[j - 1, RATIO]:
            new = new - carry
        carry = phi * form[j, RATIO] if form[j, RATIO] else DoubleDouble(0 * t.hi)
        shift = np.frexp(np.maximum(np.abs(new.hi), np.abs(carry.hi)))[1]
        phi = new.ldexp(-shift)
        carry = carry.ldexp(-shift)
        phi_level = phi_level + shift
        if slope:
            factor = times_power(t, np.array(slope)) + form[j, OFFSET]
            total, size = total * factor, size * np.abs(factor.hi)
        term = phi * weights[j]
        term_level = np.where(phi.hi != 0, levels[j] + phi_level, NO_EXPONENT)
        common = np.maximum(level + exponent_of(size), term_level)
        keep, take = power_of_two(level - common), power_of_two(term_level - common)
        total = times_power(total, keep) + times_power(term, take)
        size, level = size * keep + np.abs(term.hi) * take, common
    out[0], out[1], out[2], out[3] = total.hi, total.lo, size, np.where(size, level, 0)


def evaluate(form: NestedForm, c: Array, x: Array) -> Scaled:
    """A series of doubles at some points, to about 1e-30 of its terms' sizes."""
    if c.dtype.kind == "c":
        real, imag = evaluate(form, c.real, x), evaluate(form, c.imag, x)
        own = [np.where(p.sizes, p.exponents, NO_EXPONENT) for p in (real, imag)]
        level = np.where(real.sizes + imag.sizes, np.maximum(*own), 0)
        with np.errstate(all="ignore"):
            a, b = (power_of_two(exponents - level) for exponents in own)
            values = times_power(real.values, a) + times_power(imag.values, 1j * b)
            return Scaled(values, real.sizes * a + imag.sizes * b, level)
    out = _nested_values.run((4, len(x)), c, form.rows, form.slope, form.ends, x)
    return Scaled(
        DoubleDouble(out[0], out[1]), out[2].real, out[3].real.astype(np.int64)
    )


@kernel(0, 4, quiet=True)
def _nested_estimates(
    c: Array, rows: Array, slope: float, ends: Array, x: Array, out: Array
) -> None:
    t = x
    if (ends[:2] != ends[2:]).any():
        t = (t - ends[0]) / (ends[1] - ends[0]) * (ends[3] - ends[2]) + ends[2]
    form = rows[0].tolist()
    weights = c * (rows[0, :, WEIGHT] * 2 ** rows[0, :, EXPONENT])[:, None]
    phi, carry = np.ones(t.shape), 0
    total = term = phi * weights[0]
    size = np.abs(total)
    for before, row, weight in zip(form, form[1:], weights[1:], strict=False):
        new = (t - before[CENTRE]) * before[INVERSE] * phi - carry
        phi, carry = new, phi * row[RATIO]
        if slope:
            factor = t * slope + row[OFFSET]
            total, size = total * factor, size * np.abs(factor)
        term = phi * weight
        total, size = total + term, size + np.abs(term)
    reach = np.abs(weights).sum(axis=0)
    safe = (reach == 0) | (reach > 1 / _MODERATE) & (reach < _MODERATE)
    safe = safe & ((size == 0) | (size > reach / _MODERATE))
    out[:] = np.where(safe, [total, size, np.abs(term)], np.nan)


def estimate(form: NestedForm, c: Array, x: Array) -> tuple[Array, Array, Array]:
    """Values in plain doubles, the sums of their terms' sizes, and the last term's.

    That takes a tenth of the time of `evaluate`. It gives NaN where doubles may have
    left their range.
    """
    if c.dtype.kind == "c":
        real, imag = estimate(form, c.real, x), estimate(form, c.imag, x)
        return real[0] + 1j * imag[0], real[1] + imag[1], real[2] + imag[2]
    out = _nested_estimates.run((3, len(x)), c, form.rows, form.slope, form.ends, x)
    return out[0], out[1].real, out[2].real
