"""Sums, products, powers and lifts, under the accuracy rule and by each method."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from .._bases.basis import Basis, Series, by_squaring
from .._limits import check_degree
from .._numbers.arrays import (
    all_finite,
    binary_exponent,
    by_entries,
    finite,
    ldexp,
    padded,
    trimmed,
    with_neighbours,
)
from .._numbers.double_double import Pair
from .._numbers.fields import DOUBLE, FLOAT64, Array, field_of
from .._numbers.precise import HIGHEST_DEGREE, affordable
from .._warnings import warn
from .accuracy import (
    Measured,
    Operand,
    Operation,
    Reference,
    fewest_digits,
    guarded,
    in_raised_precision,
    same_values,
)
from .degree import ULPS

METHODS = "direct", "accurate", "fft"

# A product below 2**this is scaled up, so that its low parts do not underflow.
_TINY = -256

# The compensated sum errs by about 1e-16 times as much as the direct one. Where that
# is off by this part of a coefficient, the last bit of the other may be wrong too.
_IN_DOUBT = 1e-4


def _checked(
    result: Series,
    operands: Sequence[Series],
    operation: Operation,
    reference: Reference,
    eps: Any,
    choices: dict[str, Any],
    accurate: bool = False,
) -> Series:
    basis, degree = result[0], len(result[1]) - 1
    if not eps or all(basis.holds(degree, own, len(c) - 1) for own, c in operands):
        return result
    # Shorter operands would undo a product that was rounded correctly on request.
    again = None if accurate else operation
    chosen = partial(operation, **choices)
    basis, c = guarded(
        result, operands, chosen, reference, eps, again=again, precise=accurate
    )
    return basis, trimmed(c) if basis.graded else c


def _reach(a: Measured, eps: Any) -> Array:
    """How large a factor may be, given its rounding."""
    return np.abs(a[0]) + ULPS * float(eps) * a[1]


def add(a: Series, b: Series, eps: Any) -> Series:
    if a[0] is b[0]:
        return a[0].add(a[1], *b)

    def operation(a: Series, b: Series) -> Series:
        return a[0].add(a[1], *b)

    def reference(x: Array, left: Operand, right: Operand) -> Measured:
        a, b = left(x), right(x)
        return a[0] + b[0], a[1] + b[1]

    return _checked(operation(a, b), [a, b], operation, reference, eps, {})


def lift(a: Series, degree: int, eps: Any, **choices: Any) -> Series:
    def operation(a: Series, **choices: Any) -> Series:
        return a[0].lift(a[1], degree, **choices)

    first = operation(a, **choices)
    if a[0].graded:
        return first
    basis, c = _checked(first, [a], operation, same_values, eps, choices)
    if c is not first[1] and np.array_equal(first[1][: len(a[1])], a[1]):
        c[: len(a[1])] = a[1]  # Kept nodes keep their values.
    return basis, c


def multiply(
    a: Series, b: Series, eps: Any, method: str = "direct", **choices: Any
) -> Series:
    def operation(a: Series, b: Series, **choices: Any) -> Series:
        return a[0].multiply(a[1], *b, **choices)

    def reference(x: Array, left: Operand, right: Operand) -> Measured:
        a, b = left(x), right(x)
        return a[0] * b[0], a[1] * _reach(b, eps) + _reach(a, eps) * b[1]

    if method == "direct" and a[0] is b[0] and a[0].closed and not choices:
        return operation(a, b)
    if method == "fft":
        result = _fourier_basis(a[0], choices).fourier_product(a[1], *b)
    elif method == "accurate" and (c := _in_own_basis(a, b)) is not None:
        return a[0], c
    else:
        result = operation(a, b, **choices)
    if method == "accurate" or _needs_compensation(result[0]):
        result = _rounded_once(result, [a, b], 1, partial(operation, **choices))
    return _checked(
        result, [a, b], operation, reference, eps, choices, method == "accurate"
    )


def power(
    a: Series, exponent: int, eps: Any, method: str = "direct", **choices: Any
) -> Series:
    """For a positive exponent."""

    def operation(a: Series, **choices: Any) -> Series:
        return a[0].power(a[1], exponent, **choices)

    def reference(x: Array, factor: Operand) -> Measured:
        values, sizes = a = factor(x)
        return values**exponent, exponent * sizes * _reach(a, eps) ** (exponent - 1)

    basis, c = a
    if method == "direct" and basis.closed and not choices:
        return basis.power(c, exponent)
    if method == "fft":
        one = c[:1]
        _fourier_basis(basis, choices).fourier_product(one, basis, one)
    if method == "fft" and basis.graded and len(c := trimmed(c)) > 1:
        check_degree((len(c) - 1) * exponent)
        return basis, by_squaring(
            lambda p, q: basis.fourier_product(p, basis, q)[1], c, exponent
        )
    result = operation(a, **choices)
    if method == "accurate" or _needs_compensation(result[0]):
        result = _rounded_once(result, [a], exponent, partial(operation, **choices))
    return _checked(
        result, [a], operation, reference, eps, choices, method == "accurate"
    )


def _needs_compensation(basis: Basis) -> bool:
    return basis.graded and not basis.closed


def _fourier_basis(basis: Any, choices: dict[str, Any]) -> Basis:
    """Nodes of the caller's choice are not default ones."""
    nodes = choices.get("nodes")
    return basis if nodes is None else basis.with_nodes(nodes)


def _compensated(
    basis: Basis, degree: int, factors: Sequence[Series], exponent: int
) -> Array | None:
    """The product of some factors to a power, in double-doubles and then rounded."""
    sources, arrays = zip(*factors, strict=True)
    if not all(basis.compensates(own, len(c) - 1) for own, c in factors):
        return None

    def product(*arrays: Array) -> Array:
        pairs, level = [], 0
        for own, c in zip(sources, arrays, strict=True):
            shift = binary_exponent(c)
            shift = shift * (shift * exponent * len(factors) < _TINY)
            pairs.append(basis.compensated_factor(own, ldexp(c, -shift), degree))
            level += shift * exponent
        multiply = basis.compensated_product
        return ldexp(by_squaring(multiply, reduce(multiply, pairs), exponent).hi, level)

    if basis.graded:
        arrays = tuple(map(trimmed, arrays))
        degree = sum(len(c) - 1 for c in arrays) * exponent
    return by_entries(product, degree + 1, *arrays)


def _in_own_basis(a: Series, b: Series) -> Array | None:
    """The accurate product in the usual case, where the direct one adds nothing."""
    (basis, c), (other, d) = a, b
    check_degree(degree := len(c) + len(d) - 2)
    usual = basis.graded and basis.closed and basis.resized(degree) is basis is other
    if not (usual and c.dtype is d.dtype is FLOAT64 and c.ndim == 1):
        return None
    result = basis.compensated_product(Pair(c), Pair(d)).hi
    # Small and trailing zero coefficients, overflow and NaN take the general way.
    return result if abs(result[-1]) > 2.0**_TINY and all_finite(result) else None


def _rounded_once(
    direct: Series, factors: Sequence[Series], exponent: int, operation: Operation
) -> Series:
    """A correctly rounded product. The direct one gives the basis, and any overflow."""
    basis, rough = direct
    field, arrays = field_of(rough), [c for _, c in factors]
    if field.exact or not rough.size:
        return direct
    with np.errstate(all="ignore"):
        c = (
            _compensated(basis, len(rough) - 1, factors, exponent)
            if field is DOUBLE
            else None
        )
        if c is None:
            c = in_raised_precision(operation, *factors)[1]
        elif _needs_compensation(basis):
            # Against the neighbouring coefficients, since a zero has no relative error
            sizes = with_neighbours(np.abs(c))[: len(rough)]
            errors = np.abs(c[: len(rough)] - rough[: len(c)]) / sizes
            if affordable(*arrays) and len(c) <= 2 * HIGHEST_DEGREE + 1:
                if (errors > _IN_DOUBT).any():
                    c = in_raised_precision(operation, *factors)[1]
            elif (
                (sizes > 0) & (errors > fewest_digits(DOUBLE.eps) / DOUBLE.eps)
            ).any():
                warn(
                    "the lowest coefficients of this product have few digits, even "
                    "from a compensated sum. Use Fraction or mpmath coefficients"
                )
    size = max(len(c), len(rough))
    c, rough = padded(c, size), padded(rough, size)
    if not (all_finite(c) and all_finite(rough)):
        c = np.where(finite(c) & finite(rough), c, rough)
    return basis, trimmed(c) if basis.graded else c
