"""The part of `Basis.compensated_product` that all kinds of basis share."""

from collections.abc import Callable, Sequence
from functools import reduce

from .._limits import check_degree
from .._numbers.arrays import binary_exponent, in_column_blocks, ldexp
from .._numbers.double_double import DoubleDouble
from .._numbers.fields import Array
from .basis import Basis, power_by_squaring
from .series import Series

#: A function that multiplies two polynomials, given as double-double coefficients
Multiply = Callable[[DoubleDouble, DoubleDouble], DoubleDouble]

# If a product would have a binary exponent below this, its factors are scaled up, so
# that the low parts of the double-doubles do not underflow.
_MIN_UNSCALED_EXPONENT = -256


def product_degree(factors: Sequence[Series], exponent: int) -> int:
    """Return the degree of ``prod(factors) ** exponent``.

    Raise ValueError if that degree exceeds ``polyclasses.limits.max_degree``.
    """
    check_degree(degree := sum(p.degree for p in factors) * exponent)
    return degree


def double_double_product(
    basis: Basis,
    factors: Sequence[Series],
    exponent: int,
    multiply: Multiply,
    prepare: Callable[[Series], DoubleDouble] = lambda p: DoubleDouble(p.coef),
) -> Series:
    """Return ``prod(factors) ** exponent`` as a series in `basis`, rounded only once.

    `prepare` turns each factor into a double-double array, which by default holds its
    coefficients. `multiply` returns the array for the product of two such arrays. The
    final array, rounded to doubles, gives the coefficients of the result.
    """

    def product(*arrays: Array) -> Array:
        prepared, total_shift = [], 0
        for p, c in zip(factors, arrays, strict=True):
            shift = binary_exponent(c)
            is_tiny = shift * (exponent * len(factors)) < _MIN_UNSCALED_EXPONENT
            shift *= is_tiny
            prepared.append(prepare(p.with_coef(ldexp(c, -shift))))
            total_shift += shift * exponent
        result = power_by_squaring(multiply, reduce(multiply, prepared), exponent)
        return ldexp(result.hi, total_shift)

    rows = product_degree(factors, exponent) + 1
    coef = in_column_blocks(product, rows, *[p.coef for p in factors])
    return Series(basis, coef, factors[0].eps)
