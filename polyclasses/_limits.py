"""Limits on degrees and matrix sizes, and the validation of integer arguments.

The limits are checked before a large array is allocated, so that a slip such as
``p**10**9`` raises an error at once and does not exhaust the memory.
"""

import operator
from typing import Any, SupportsIndex


class Limits:
    """The size limits above which an operation raises ``ValueError``.

    The only instance is ``polyclasses.limits``. Assign to its attributes to
    change a limit for the whole process.

    Attributes
    ----------
    max_degree : int
        The highest degree that a product, power, fit or similar operation may create.
        The default is 1,000,000. A polynomial of higher degree can still be built
        directly from its coefficients.
    max_matrix_bytes : int
        The largest size, in bytes, of a dense matrix, an array-valued or multivariate
        result, an index set or a quadrature grid. The default is 2 GiB.

    Examples
    --------
    >>> from polyclasses import Legendre, limits
    >>> limits.max_degree = 10
    >>> Legendre([0, 1]) ** 11  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    ValueError: degree 11 exceeds polyclasses.limits.max_degree (10). Increase ...
    >>> limits.max_degree = 1_000_000
    """

    __slots__ = ("max_degree", "max_matrix_bytes")

    def __init__(self) -> None:
        self.max_degree = 1_000_000
        self.max_matrix_bytes = 2 * 2**30

    def __setattr__(self, name: str, value: SupportsIndex) -> None:
        super().__setattr__(name, as_index(value, name))

    def __repr__(self) -> str:
        return (
            f"<limits: max_degree={self.max_degree}, "
            f"max_matrix_bytes={self.max_matrix_bytes}>"
        )


def as_index(value: Any, name: str, minimum: int = 0) -> int:
    """Return `value` as an int, checking that it is an integer of at least `minimum`.

    A non-integer type, even the float 2.0, raises TypeError, and a value that is too
    small raises ValueError. `name` is the argument's name in the error message.
    """
    try:
        index = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if index < minimum:
        bound = f"at least {minimum}" if minimum else "non-negative"
        raise ValueError(f"{name} must be {bound}, not {index}")
    return index


def as_whole_number(value: float | SupportsIndex, name: str, minimum: int = 0) -> int:
    """Return `value` as an int, checking that it is a whole number >= `minimum`.

    Unlike `as_index`, this accepts a float such as 2.0, as NumPy does for powers and
    sizes. Strings and other non-numbers raise TypeError, and fractional or too small
    values raise ValueError. `name` is the argument's name in the error message.
    """
    if type(value) is int and value >= minimum:
        return value
    if isinstance(value, str | bytes):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    try:
        whole = int(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    except (ValueError, OverflowError):
        whole = None
    if whole is None or whole != value:
        raise ValueError(f"{name} must be a non-negative integer, not {value!r}")
    return as_index(whole, name, minimum)


limits = Limits()


def check_degree(degree: int) -> None:
    """Raise ValueError if `degree` exceeds ``limits.max_degree``."""
    if degree > limits.max_degree:
        raise ValueError(
            f"degree {degree} exceeds polyclasses.limits.max_degree "
            f"({limits.max_degree}). Increase the limit if this degree is intended"
        )


def check_matrix(
    rows: int, columns: int, itemsize: int = 8, what: str = "a matrix"
) -> None:
    """Raise ValueError if a rows x columns array exceeds ``limits.max_matrix_bytes``.

    `itemsize` is the size of one element in bytes. `what` describes the array in the
    error message.
    """
    if rows * columns * itemsize > limits.max_matrix_bytes:
        # The number of points in a grid can have more digits than Python will print.
        count = rows if rows < 10**18 else "over 10**18"
        raise ValueError(
            f"{what} of {count} x {columns} entries is too large: it exceeds "
            f"polyclasses.limits.max_matrix_bytes ({limits.max_matrix_bytes}). "
            "Reduce the size of the problem, or increase the limit"
        )
