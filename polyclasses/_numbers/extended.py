"""Any computation, repeated in rising precision until its rounded result is known.

This is Ziv's strategy (Ziv 1991, "Fast evaluation of elementary mathematical
functions with correctly rounded last bit"), in the standard library's `Decimal`.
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

#: A pass is confirmed by one with this many more digits.
GUARD_DIGITS = 20

# Cancellation of more digits than this leaves nothing within the range of floats.
_MOST_DIGITS = 4096


Computation = Callable[..., Sequence[Array]]


def decimal_context(count: int) -> AbstractContextManager[decimal.Context]:
    """A context that is independent of the caller's, with no limit to the range."""
    return decimal.localcontext(
        decimal.Context(count, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
    )


def as_decimals(values: Array) -> Array:

    def scalar(value: Scalar) -> Scalar:
        # A NaN or an infinity has no ratio of integers.
        return decimal_field().scalar(value if value - value == 0 else float(value))

    def convert(value: Scalar) -> Scalar:
        if is_complex_number(value):
            return ComplexDecimal(scalar(value.real), scalar(value.imag))
        return scalar(value)

    if values.dtype == float:
        return map_objects(decimal.Decimal, values)
    with np.errstate(invalid="ignore"):
        return map_objects(convert, values)


def _spread(values: Array) -> int:
    """The number of digits from the largest entry to the smallest but zero."""
    exponents = [abs(value).adjusted() for value in values.flat if value]
    return max(exponents, default=0) - min(exponents, default=0)


def _confirmed(rough: Array, fine: Array, wanted: int) -> Array | None:
    """The finer result, if each entry either agrees or is rounding around a zero."""
    if rough.shape != fine.shape:
        return None
    sizes, changes = np.abs(fine), np.abs(fine - rough)
    agree = (changes * 10**wanted <= sizes) | ~finite(fine)
    if agree.all():
        return fine
    # Rounding shrinks as digits are added, and ends far below every true entry.
    known = agree & (sizes != 0)
    least = np.where(known, sizes, np.array(decimal.Decimal("inf"))).min(axis=0)
    zero = (sizes * 10 ** (GUARD_DIGITS // 2) < changes) & (sizes * 10**wanted < least)
    if not (agree | zero).all():
        return None
    return np.where(agree, fine, np.array(decimal.Decimal(0)))


def _one_pass(compute: Computation, arrays: Sequence[Array]) -> Sequence[Array]:
    extended_precision_active.set(
        True
    )  # A complex domain or window makes complex constants.
    return compute(*map(as_decimals, arrays))


def compute_extended(
    compute: Computation, *arrays: Array, lost: int = 0
) -> list[Array]:
    """The arrays that `compute` gives for some others, each rounded once.

    The arrays are of one inexact field, and the results are too. `lost` digits may
    cancel besides: two passes that both cancel to zero would confirm each other.
    """
    field = field_of(arrays[0])
    with decimal_context(GUARD_DIGITS):
        wanted = 3 - decimal_field().scalar(field.eps).adjusted()
        spread = max(_spread(as_decimals(array)) for array in arrays)
    # A change of basis cancels about one bit for each degree. Rounding the count up
    # lets calls share their tables.
    count = -(-(wanted + spread + lost + max(map(len, arrays)) // 3 + 10) // 16) * 16
    while True:
        passes = []
        for extra in 0, GUARD_DIGITS:
            with decimal_context(count + extra):
                passes.append(copy_context().run(_one_pass, compute, arrays))
        with decimal_context(count):
            results = [
                _confirmed(rough, fine, wanted)
                for rough, fine in zip(*passes, strict=True)
            ]
        if count > _MOST_DIGITS or all(result is not None for result in results):
            break
        count *= 2
    complex_ = any(map(is_complex, arrays))
    return [
        _rounded(fine if result is None else result, field, complex_)
        for fine, result in zip(passes[1], results, strict=True)
    ]


def _rounded(values: Array, field: Field, complex_: bool) -> Array:
    if complex_ := complex_ or ComplexDecimal in map(type, values.flat):
        values = map_objects(
            lambda value: ComplexDecimal(value.real, value.imag), values
        )
    plain = field is DOUBLE and not complex_
    result = values.astype(float) if plain else field.array(values)
    if field.native and not all_finite(result) and all_finite(values):
        signal_overflow()
    return +result
