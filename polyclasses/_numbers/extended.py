"""Repeat a computation at increasing precision until its rounded result is reliable.

This is Ziv's strategy (A. Ziv, "Fast evaluation of elementary mathematical functions
with correctly rounded last bit", ACM Trans. Math. Software 17, 1991), except that the
error is estimated by comparing two runs. The arithmetic is the standard library's
`Decimal`. The entry point is `compute_extended`.
"""

import decimal
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from contextvars import copy_context

import numpy as np

from .arrays import all_finite, finite, is_complex, signal_overflow
from .complex_decimal import ComplexDecimal
from .fields import (
    DOUBLE,
    Array,
    Field,
    Scalar,
    decimal_field,
    extended_precision_active,
    field_of,
    is_complex_number,
    map_objects,
)

#: A result is confirmed by repeating the computation with this many more digits.
GUARD_DIGITS = 20

# The precision stops doubling once it exceeds this number of digits. If more digits
# than this cancel, what remains is too small for a float to represent.
_MAX_DIGITS = 4096

#: A function that takes arrays and returns a sequence of arrays.
Computation = Callable[..., Sequence[Array]]


def decimal_context(digits: int) -> AbstractContextManager[decimal.Context]:
    """Return a context manager in which `Decimal` works to `digits` digits.

    The context ignores the caller's settings, has the widest exponent range, and traps
    nothing, so an invalid operation gives NaN or infinity as it does for floats.
    """
    return decimal.localcontext(
        decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
    )


def as_decimals(values: Array) -> Array:
    """Return `values` as an object array of `Decimal` or `ComplexDecimal` numbers.

    Integers and doubles are converted exactly. Other types are rounded to the current
    `Decimal` precision.
    """

    def convert_real(value: Scalar) -> Scalar:
        # A NaN or an infinity cannot be converted as a fraction, so it goes via float.
        return decimal_field().scalar(value if value - value == 0 else float(value))

    def convert(value: Scalar) -> Scalar:
        if is_complex_number(value):
            return ComplexDecimal(convert_real(value.real), convert_real(value.imag))
        return convert_real(value)

    if values.dtype == float:
        return map_objects(decimal.Decimal, values)
    with np.errstate(invalid="ignore"):
        return map_objects(convert, values)


def _decimal_range(values: Array) -> int:
    """Return how many powers of ten separate the largest and smallest `Decimal` values.

    Magnitudes are compared, and zeros are ignored.
    """
    exponents = [abs(value).adjusted() for value in values.flat if value]
    return max(exponents, default=0) - min(exponents, default=0)


def _confirmed_result(coarse: Array, fine: Array, digits: int) -> Array | None:
    """Return `fine` if a less precise result confirms it, and otherwise None.

    `coarse` and `fine` are the same `Decimal` array, computed at a lower and a higher
    precision. Every element must pass one of two tests. Either both values agree to
    `digits` significant digits, or the element is the rounding error of an exact zero,
    and is returned as 0. Such an error shrinks by many digits from `coarse` to `fine`,
    and is negligible compared with the confirmed elements of its column.
    """
    if coarse.shape != fine.shape:
        return None
    sizes, changes = np.abs(fine), np.abs(fine - coarse)
    agrees = (changes * 10**digits <= sizes) | ~finite(fine)
    if agrees.all():
        return fine
    # The rounding error of an exact zero shrinks as digits are added, and ends far
    # below every confirmed non-zero element of its column.
    confirmed_nonzero = agrees & (sizes != 0)
    infinity = np.array(decimal.Decimal("inf"))
    smallest_confirmed = np.where(confirmed_nonzero, sizes, infinity).min(axis=0)
    has_shrunk = sizes * 10 ** (GUARD_DIGITS // 2) < changes
    is_zero = has_shrunk & (sizes * 10**digits < smallest_confirmed)
    if not (agrees | is_zero).all():
        return None
    return np.where(agrees, fine, np.array(decimal.Decimal(0)))


def _one_pass(compute: Computation, arrays: Sequence[Array]) -> Sequence[Array]:
    """Return ``compute(*arrays)``, run on `Decimal` copies at the current precision.

    This sets the context variable that tells other code that extended precision is in
    use, and does not reset it. So call it through ``copy_context().run``.
    """
    # The flag allows complex constants, which a complex domain or window produces.
    extended_precision_active.set(True)
    return compute(*map(as_decimals, arrays))


def compute_extended(
    compute: Computation, *arrays: Array, lost: int = 0
) -> list[Array]:
    """Return ``compute(*arrays)``, computed in extended precision and rounded once.

    `compute` receives the arrays as `Decimal` numbers and returns a sequence of arrays.
    It is run at two precisions that are 20 digits apart, and the precision is doubled
    until the results agree. Beyond 4096 digits, the more precise result is accepted
    without a warning. The inputs must share one inexact number type, and each result is
    rounded to that type.

    `lost` is the number of extra digits that the caller expects to cancel. It raises
    the initial precision, because two runs in which everything cancels would both give
    zero and so confirm each other.
    """
    field = field_of(arrays[0])
    with decimal_context(GUARD_DIGITS):
        target_digits = 3 - decimal_field().scalar(field.eps).adjusted()
        input_range = max(_decimal_range(as_decimals(array)) for array in arrays)
    # A change of basis cancels about one bit, or a third of a digit, for each degree.
    cancelled = lost + max(map(len, arrays)) // 3
    digits = target_digits + input_range + cancelled + 10
    # Rounding up to a multiple of 16 lets different calls share their cached tables.
    digits = -(-digits // 16) * 16
    while True:
        passes = []
        for extra in 0, GUARD_DIGITS:
            with decimal_context(digits + extra):
                passes.append(copy_context().run(_one_pass, compute, arrays))
        with decimal_context(digits):
            results = [
                _confirmed_result(coarse, fine, target_digits)
                for coarse, fine in zip(*passes, strict=True)
            ]
        if digits > _MAX_DIGITS or all(result is not None for result in results):
            break
        digits *= 2
    complex_ = any(map(is_complex, arrays))
    return [
        _round_to_field(fine if result is None else result, field, complex_)
        for fine, result in zip(passes[1], results, strict=True)
    ]


def _round_to_field(values: Array, field: Field, complex_: bool) -> Array:
    """Return the `Decimal` array `values`, rounded to the number type `field`.

    The result is complex if `complex_` is true or any element is complex. Overflow is
    reported according to `np.errstate`.
    """
    complex_ = complex_ or ComplexDecimal in map(type, values.flat)
    if complex_:
        values = map_objects(lambda z: ComplexDecimal(z.real, z.imag), values)
    is_float64 = field is DOUBLE and not complex_
    result = values.astype(float) if is_float64 else field.array(values)
    if field.native and not all_finite(result) and all_finite(values):
        signal_overflow()
    return +result  # Unary plus rounds a Decimal to the caller's precision.
