"""Running an operation on series in extended precision.

`polyclasses/_precision.py` states when this is done.
"""

from collections.abc import Callable, Sequence

from .._numbers.extended import compute_extended
from .._numbers.fields import Array
from .._precision import can_extend_precision
from .series import Series


def all_in_extended_precision(
    operation: Callable[..., Sequence[Series]], *operands: Series, lost: int = 0
) -> list[Series]:
    """Return the series from ``operation(*operands)``, computed in extended precision.

    The operation returns several series, and each is rounded once to the operands'
    number type. `lost` is the number of decimal digits that are expected to cancel, and
    is added to the initial precision.
    """
    results: list[Series] = []

    def on_coefficients(*arrays: Array) -> list[Array]:
        pairs = zip(operands, arrays, strict=True)
        results[:] = operation(*(Series(p.basis, c, 0) for p, c in pairs))
        return [result.coef for result in results]

    rounded = compute_extended(on_coefficients, *(p.coef for p in operands), lost=lost)
    eps = operands[0].eps
    return [Series(p.basis, c, eps) for p, c in zip(results, rounded, strict=True)]


def in_extended_precision(
    operation: Callable[..., Series], *operands: Series, lost: int = 0
) -> Series:
    """Return ``operation(*operands)``, computed in extended precision.

    The result is rounded once to the operands' number type. `lost` is the number of
    decimal digits that are expected to cancel, and is added to the initial precision.
    """
    return all_in_extended_precision(
        lambda *extended: [operation(*extended)], *operands, lost=lost
    )[0]


def in_extended_precision_if(
    needed: bool,
    operation: Callable[..., Series],
    p: Series,
    *others: Series,
    lost: int = 0,
) -> Series:
    """Return ``operation(p, *others)``, in extended precision if that is `needed`.

    The operation runs on the series as they are if `needed` is false, or if `p` is
    exact, has no finite component or has a degree above `MAX_EXTENDED_DEGREE` (512).
    `lost` is the number of decimal digits that are expected to cancel, and is added to
    the initial precision.
    """
    if needed and can_extend_precision(p):
        return in_extended_precision(operation, p, *others, lost=lost)
    return operation(p, *others)
