"""The nested form, which lets one loop evaluate a series in any kind of basis.

A nested form is a table with one row for each coefficient c_j, and a number `slope`.
Three of its columns define the polynomials phi_0 = 1 and

    phi_{j+1} = (t - centre_j) inverse_j phi_j - ratio_j phi_{j-1}.

The value of a series of degree n is s_n, where s_{-1} = 0 and

    s_j = s_{j-1} (slope t + offset_j) + c_j weight_j 2**exponent_j phi_j.

Basis function j is therefore weight_j 2**exponent_j phi_j times the product of the
linear factors (slope t + offset_k) for k > j. The bases of this package are:

    Basis          phi_j                       Linear factor  Weight
    degree-graded  the basis function itself   1              1
    Bernstein      t**j                        1 - t          binomial coefficient
    Lagrange       (t - t_0)...(t - t_{j-1})   t - t_k        barycentric weight

The recurrence has no divisions. If every ratio is zero, as for Bernstein and Lagrange,
each term is a plain product and keeps its relative accuracy. The separate exponent
allows weights that would overflow or underflow as doubles. The root finder in `roots`
works on the same form.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from .._numbers.arrays import ldexp
from .._numbers.double_double import DoubleDouble
from .._numbers.fields import Array
from .dispatch import kernel

#: The indices of the columns of a nested form.
INVERSE, CENTRE, RATIO, OFFSET, WEIGHT, EXPONENT = range(6)

# The default value of each column, in the order of the indices above.
_COLUMN_DEFAULTS = {
    "inverse": 1,
    "centre": 0,
    "ratio": 0,
    "offset": 1,
    "weight": 1,
    "exponent": 0,
}

Values = TypeVar("Values", Array, DoubleDouble)

# `estimate` trusts plain doubles if the 1-norm of the weighted coefficients is between
# this number and its reciprocal, and the terms are not smaller than that norm by this
# factor. Anything that underflows along the way is then negligible.
_MAX_SAFE_MAGNITUDE = 1e100

#: The exponent that stands for zero. It is lower than that of any non-zero product.
NO_EXPONENT = -(2**40)


class NestedForm(NamedTuple):
    """A table of the basis functions of one degree, for evaluation and root finding.

    It lets one loop serve every kind of basis. The functions are polynomials in t, the
    image of x under the affine map given by `ends`. Row j of the table `rows` has the
    six columns inverse, centre, ratio, offset, weight and exponent. With phi_0 = 1 and

        phi_{j+1} = (t - centre_j) inverse_j phi_j - ratio_j phi_{j-1},

    basis function j is weight_j 2**exponent_j phi_j times the product of the linear
    factors (slope t + offset_k) for k > j. `slope` is one number for the whole table,
    such as -1 for the factors 1 - t of the Bernstein basis.
    """

    #: Shape (2, degree + 1, 6): the high and low parts of a double-double table.
    rows: Array
    #: The coefficient of t in the linear factors. It is 0 for a degree-graded basis.
    slope: float
    #: (x0, x1, t0, t1), which define the affine map that takes x0 to t0 and x1 to t1.
    ends: Array
    #: Whether this is a Lagrange basis whose nodes are the centres. The root finder
    #: then treats the node of each zero coefficient as an exact root.
    is_lagrange: bool = False

    @classmethod
    def of(
        cls,
        size: int,
        slope: float,
        ends: Sequence[float],
        **columns: DoubleDouble | Array | float,
    ) -> "NestedForm":
        """Build a nested form for `size` coefficients from named columns.

        Basis function j is weight_j 2**exponent_j phi_j times the product of the linear
        factors (slope t + offset_k) for k > j, where phi_0 = 1 and

            phi_{j+1} = (t - centre_j) inverse_j phi_j - ratio_j phi_{j-1}.

        Parameters
        ----------
        size : int
            The number of rows, which is the degree plus one.
        slope : float
            The coefficient of t in the linear factors. It must be 0, or plus or minus
            a power of two, so that multiplying by it is exact.
        ends : sequence of float
            (x0, x1, t0, t1), such that x0 maps to t0 and x1 maps to t1.
        **columns : float, ndarray or DoubleDouble
            Each is one number for all rows, or an array for the first rows, after which
            the column is zero. `inverse`, `offset` and `weight` default to 1, and
            `centre`, `ratio` and `exponent` to 0, which gives phi_j = t**j. `offset`
            may only be given if the slope is not 0.
        """
        if unknown := columns.keys() - _COLUMN_DEFAULTS.keys():
            raise TypeError(f"a nested form has no column {unknown.pop()!r}")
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
        rows = DoubleDouble(*np.zeros((2, size, 6)))
        for k, values in enumerate((_COLUMN_DEFAULTS | columns).values()):
            count = getattr(values, "shape", ())[:1] or (size,)
            rows[: count[0], k] = values
        return cls(rows.stacked(), float(slope), np.array(ends, float))

    def mapped(self, ends: Sequence[float]) -> "NestedForm":
        """Return this form with a new affine map from x to the basis's variable t.

        `ends` is (x0, x1, t0, t1), such that x0 maps to t0 and x1 maps to t1. The basis
        functions are unchanged as polynomials in t.
        """
        new_ends = np.array(ends, float)
        return NestedForm(self.rows, self.slope, new_ends, self.is_lagrange)


class ScaledValues(NamedTuple):
    """Values of a series, stored with separate exponents so that they stay in range.

    The values are ``values * 2**exponents``. The sums of the absolute values of the
    terms of the series are ``sizes * 2**exponents``.
    """

    values: DoubleDouble
    sizes: Array
    exponents: Array

    def rounded(self) -> tuple[Array, Array]:
        """Return the values, and the sums of their terms' absolute values, as doubles.

        Both arrays are multiplied by ``2**exponents``, so they can overflow or
        underflow.
        """
        exponents = self.exponents
        return ldexp(self.values.hi, exponents), np.ldexp(self.sizes, exponents)


def exponent_of(sizes: Array) -> Array:
    """Return the `np.frexp` exponents of non-negative numbers, as int64.

    Zero gets the hugely negative `NO_EXPONENT`, so that it never counts as the largest.
    """
    return np.where(sizes > 0, np.frexp(sizes)[1].astype(np.int64), NO_EXPONENT)


def power_of_two(exponents: Array) -> Array:
    """Return 2.0**exponents, capped at 2**1023 so that the result is finite."""
    return np.ldexp(1.0, np.minimum(exponents, 1023))


def times_power(values: Values, factor: Array | complex) -> Values:
    """Return ``values * factor``, where `factor` consists of powers of two.

    Such a product is exact, so the two parts of a `DoubleDouble` are simply scaled.
    The powers may also be negated or multiplied by 1j.
    """
    if isinstance(values, DoubleDouble):
        return DoubleDouble(values.hi * factor, values.lo * factor)
    return values * factor


@kernel(0, 4, quiet=True)
def _nested_values(
    c: Array, rows: Array, slope: float, ends: Array, x: Array, out: Array
) -> None:
    """Evaluate the real series `c` at `x`, in double-double arithmetic.

    `c` has shape (degree + 1, components), and `x` has shape (points, components) or
    (points, 1). `ends` is (x0, x1, t0, t1), which maps x affinely to t. Each basis
    function is a multiple of a polynomial in t from a three-term recurrence, times
    linear factors (slope t + offset). `rows` tabulates the functions as in
    `NestedForm`, with shape (2, degree + 1, 6).

    `out` has shape (4, points, components). It receives the high and the low parts of
    the values, the sums of the absolute values of the terms, and the binary exponents
    by which the first three must be scaled.
    """
    form, t = DoubleDouble(*rows), DoubleDouble(x)
    if (ends[:2] != ends[2:]).any():
        fraction = (t - ends[0]) / (DoubleDouble(ends[1]) - ends[0])
        t = fraction * (DoubleDouble(ends[3]) - ends[2]) + ends[2]
    weights = form[:, WEIGHT, None] * np.frexp(c)[0]
    row_exponents = rows[0, :, EXPONENT, None].astype(np.int64)
    weight_exponents = exponent_of(np.abs(c)) + row_exponents
    # `carry` is ratio_j phi_{j-1}. Both it and phi are scaled by 2**phi_exponent.
    phi, carry = DoubleDouble(np.ones(t.shape)), DoubleDouble(np.zeros(t.shape))
    phi_exponent = 0
    total, exponent = phi * weights[0], weight_exponents[0]
    size = np.abs(total.hi)
    for j in range(1, len(c)):
        # Advance the recurrence to phi_j, and rescale it to a magnitude near 1.
        new = (t - form[j - 1, CENTRE]) * phi
        if rows[:, j - 1, INVERSE].tolist() != [1, 0]:
            new = new * form[j - 1, INVERSE]
        if form[j - 1, RATIO]:
            new = new - carry
        carry = phi * form[j, RATIO] if form[j, RATIO] else DoubleDouble(0 * t.hi)
        shift = np.frexp(np.maximum(np.abs(new.hi), np.abs(carry.hi)))[1]
        phi = new.ldexp(-shift)
        carry = carry.ldexp(-shift)
        phi_exponent = phi_exponent + shift

        if slope:
            factor = times_power(t, np.array(slope)) + form[j, OFFSET]
            total, size = total * factor, size * np.abs(factor.hi)

        # Bring the sum and term j to a common exponent, and add them.
        term = phi * weights[j]
        term_exponent = np.where(
            phi.hi != 0, weight_exponents[j] + phi_exponent, NO_EXPONENT
        )
        common = np.maximum(exponent + exponent_of(size), term_exponent)
        sum_scale = power_of_two(exponent - common)
        term_scale = power_of_two(term_exponent - common)
        total = times_power(total, sum_scale) + times_power(term, term_scale)
        size = size * sum_scale + np.abs(term.hi) * term_scale
        exponent = common
    out[0], out[1], out[2] = total.hi, total.lo, size
    out[3] = np.where(size, exponent, 0)


def evaluate(form: NestedForm, c: Array, x: Array) -> ScaledValues:
    """Evaluate a series in double-double arithmetic, without overflow or underflow.

    `form` describes the basis, and `c` holds float64 or complex128 coefficients, with
    shape (degree + 1, components). The points `x` have shape (points, 1) or
    (points, components). The result holds the values, the sums of the absolute values
    of the terms, and the binary exponents that scale both, each with shape
    (points, components). Those sums count the real and the imaginary part of a
    coefficient as separate terms. Unless the recurrence of the basis is unstable, the
    error is about 1e-30 times the sums.
    """
    if c.dtype.kind == "c":
        real, imag = evaluate(form, c.real, x), evaluate(form, c.imag, x)
        exponents = [np.where(p.sizes, p.exponents, NO_EXPONENT) for p in (real, imag)]
        common = np.where(real.sizes + imag.sizes, np.maximum(*exponents), 0)
        with np.errstate(all="ignore"):
            real_scale, imag_scale = (power_of_two(e - common) for e in exponents)
            real_part = times_power(real.values, real_scale)
            imag_part = times_power(imag.values, 1j * imag_scale)
            sizes = real.sizes * real_scale + imag.sizes * imag_scale
            return ScaledValues(real_part + imag_part, sizes, common)
    out = _nested_values.run((4, len(x)), c, form.rows, form.slope, form.ends, x)
    return ScaledValues(
        DoubleDouble(out[0], out[1]), out[2].real, out[3].real.astype(np.int64)
    )


@kernel(0, 4, quiet=True)
def _nested_estimates(
    c: Array, rows: Array, slope: float, ends: Array, x: Array, out: Array
) -> None:
    """Evaluate the real series `c` at `x`, in plain double precision.

    `c` has shape (degree + 1, components), and `x` has shape (points, components) or
    (points, 1). `ends` is (x0, x1, t0, t1), which maps x affinely to t. Each basis
    function is a multiple of a polynomial in t from a three-term recurrence, times
    linear factors (slope t + offset). `rows` tabulates the functions as in
    `NestedForm`, with shape (2, degree + 1, 6).

    `out` has shape (3, points, components). It receives the values, the sums of the
    absolute values of the terms, and the absolute values of the last term. All three
    are NaN where overflow or underflow may have spoilt them.
    """
    t = x
    if (ends[:2] != ends[2:]).any():
        t = (t - ends[0]) / (ends[1] - ends[0]) * (ends[3] - ends[2]) + ends[2]
    form = rows[0].tolist()
    weights = c * (rows[0, :, WEIGHT] * 2 ** rows[0, :, EXPONENT])[:, None]
    phi, carry = np.ones(t.shape), 0
    total = term = phi * weights[0]
    size = np.abs(total)
    for previous, row, weight in zip(form, form[1:], weights[1:], strict=False):
        new = (t - previous[CENTRE]) * previous[INVERSE] * phi - carry
        phi, carry = new, phi * row[RATIO]
        if slope:
            factor = t * slope + row[OFFSET]
            total, size = total * factor, size * np.abs(factor)
        term = phi * weight
        total, size = total + term, size + np.abs(term)
    norm = np.abs(weights).sum(axis=0)
    in_range = (norm > 1 / _MAX_SAFE_MAGNITUDE) & (norm < _MAX_SAFE_MAGNITUDE)
    no_underflow = (size == 0) | (size > norm / _MAX_SAFE_MAGNITUDE)
    is_safe = ((norm == 0) | in_range) & no_underflow
    out[:] = np.where(is_safe, [total, size, np.abs(term)], np.nan)


def estimate(form: NestedForm, c: Array, x: Array) -> tuple[Array, Array, Array]:
    """Evaluate a series in plain doubles, about ten times as fast as in double-double.

    `form` tabulates the basis functions. The coefficients `c` have shape
    (degree + 1, components), and the points `x` have shape (points, 1) or
    (points, components). Return three arrays of shape (points, components): the values,
    the sums of the absolute values of the terms, and the absolute values of the last
    term, which is ``c[-1]`` times its basis function. All three are NaN where overflow
    or underflow may have spoilt them.
    """
    if c.dtype.kind == "c":
        real, imag = estimate(form, c.real, x), estimate(form, c.imag, x)
        return real[0] + 1j * imag[0], real[1] + imag[1], real[2] + imag[2]
    out = _nested_estimates.run((3, len(x)), c, form.rows, form.slope, form.ends, x)
    return out[0], out[1].real, out[2].real
