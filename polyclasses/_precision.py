"""The numbers of the accuracy rule. The manual's page on accuracy states it."""

from ._numbers.fields import Scalar

#: A result may err by this many times the rounding of its operands.
MAX_ERROR_FACTOR = 1000

#: The most that dropping degrees may change a coefficient, in its own ulps: half of
#: what the rule allows a result.
NEGLIGIBLE_ULPS = 500


def warning_threshold(eps: Scalar) -> float:
    """The relative error that leaves six digits, or half those of a narrow type."""
    return max(1e-6, float(eps) ** 0.5)


def negligible_ulps(eps: Scalar) -> int:
    """`NEGLIGIBLE_ULPS`, but never more than half the digits."""
    return NEGLIGIBLE_ULPS if eps * NEGLIGIBLE_ULPS**2 < 1 else int(float(eps) ** -0.5)


MAX_EXTENDED_DEGREE = 512
