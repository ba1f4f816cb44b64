"""The policy for extended precision, and the tolerances that define rounding error.

The accuracy rule, which the manual states in full, allows a result to be wrong by
`MAX_ERROR_FACTOR` times the effect of rounding its operands. A result that has few
correct digits, although its operands had enough, comes with an `AccuracyWarning`.

Work is done in working precision, which is the type of the coefficients but at least
double. Extended precision means repeating a computation with more and more decimal
digits until the rounded result settles (`_numbers/extended.py`). That is slow, so it is
used in only three situations:

1. The algorithm is known in advance to be unstable for this basis. Examples are
   calculus on Newton nodes in a bad order or on Lagrange nodes with a large Lebesgue
   constant, and Bernstein degree reduction. See `in_extended_precision_if`.
2. The accuracy check has found an error above `RECOMPUTE_FACTOR`, or cannot run because
   the domain is complex or the type is more precise than double. See
   `_algorithms/accuracy.py`.
3. Double-double arithmetic is unavailable or has proved insufficient, in evaluation, a
   correctly rounded product or a division.

In each situation `can_extend_precision` must also hold. If it does not, the operation
stays in working precision, and warns if it can tell that the result is inaccurate. The
exception is a correctly rounded product that has no double-double algorithm, which uses
extended precision at any degree.

A tolerance in "ulps" is a multiple of the machine epsilon of the coefficients' type.
The stopping criteria of the root finder are not here but in `_kernels/roots.py`,
because its C version has to repeat them.
"""

from typing import TYPE_CHECKING

from ._numbers.arrays import finite
from ._numbers.fields import Scalar

if TYPE_CHECKING:
    from ._bases.series import Series

#: The accuracy rule: the error of a result may be this many times the effect of
#: rounding its operands.
MAX_ERROR_FACTOR = 1000

#: A result whose error is this many times the effect of rounding is recomputed in
#: extended precision. The check sees only some points, so this leaves a margin.
RECOMPUTE_FACTOR = 100

#: The highest degree for extended precision. The work is O(n**2) operations on numbers
#: of O(n) digits, which takes seconds at this degree.
MAX_EXTENDED_DEGREE = 512

#: Reducing the degree may change a coefficient or a value by this many ulps, which is
#: half of what the accuracy rule allows.
NEGLIGIBLE_ULPS = 500

#: A single term of a degree-graded series is negligible if it is below this many ulps
#: of the largest sum of the absolute values of all terms.
TERM_ULPS = 4

#: A coefficient of a computed product is accurate to this many ulps of the sum of the
#: absolute values of its terms. Division uses this to recognise an exact quotient.
PRODUCT_ULPS = 32

#: The remainder of a Bernstein polynomial divided by a linear factor is zero if it is
#: below this many ulps of the largest term. That term is only estimated, so the
#: tolerance is well below `NEGLIGIBLE_ULPS`.
REMAINDER_ULPS = NEGLIGIBLE_ULPS / 8

#: Evaluating a Chebyshev series is accurate to this many ulps of its largest value.
EVALUATION_ULPS = 32

#: A Chebyshev coefficient that is computed from samples is accurate to this many ulps
#: of the largest sample.
SAMPLE_ULPS = 2

#: In the search for real roots, a value counts as zero if it is below this many ulps of
#: the sum of the absolute values of its terms, plus one ulp for each degree. This
#: allows for the operations that produced the coefficients.
ZERO_ULPS = 64

#: The same for float32 and float16, whose coefficients are computed in doubles and
#: rounded only once.
NARROW_ZERO_ULPS = 8

#: A real root that is this many ulps of x outside an interval counts as a root at the
#: end of the interval, unless the basis has `exact_ends`.
END_ULPS = 2


def can_extend_precision(*operands: "Series") -> bool:
    """Return True if extended precision is useful and affordable for these operands.

    They must be of an inexact type and of degree at most `MAX_EXTENDED_DEGREE` (512),
    and each must have at least one component whose coefficients are all finite.
    """
    return not operands[0].field.exact and all(
        p.degree <= MAX_EXTENDED_DEGREE and finite(p.coef).all(axis=0).any()
        for p in operands
    )


def warning_threshold(eps: Scalar) -> float:
    """Return the relative error above which a result has too few correct digits.

    That is 1e-6, or the square root of the machine epsilon `eps` if that is larger.
    """
    return max(1e-6, float(eps) ** 0.5)


def negligible_ulps(eps: Scalar) -> int:
    """Return the relative error that reducing the degree of a series may cause.

    The unit is `eps`, the machine epsilon of the coefficients. The result is 500
    (`NEGLIGIBLE_ULPS`), or ``eps**-0.5`` if that is smaller, so that half the digits
    always remain. For example, float16 gets 32.
    """
    return NEGLIGIBLE_ULPS if eps * NEGLIGIBLE_ULPS**2 < 1 else int(float(eps) ** -0.5)
