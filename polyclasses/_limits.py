"""The two size limits, checked before any work starts."""

import operator
from typing import Any


class Limits:
    """The sizes above which a request raises ``ValueError``.

    The one instance is ``polyclasses.limits``. Assign to its attributes to
    change a limit for the whole process.

    Attributes
    ----------
    max_degree : int
        The highest degree of a result. Default 1,000,000.
    max_matrix_bytes : int
        The size of the largest dense matrix, index set or quadrature grid.
        Default 2 GiB.

    Examples
    --------
    >>> from polyclasses import Legendre, limits
    >>> limits.max_degree = 10
    >>> Legendre([0, 1]) ** 11
    Traceback (most recent call last):
    ValueError: degree 11 exceeds polyclasses.limits.max_degree (10)
    >>> limits.max_degree = 1_000_000
    """

    __slots__ = ("max_degree", "max_matrix_bytes")

    def __init__(self) -> None:
        self.max_degree = 1_000_000
        self.max_matrix_bytes = 2 * 2**30

    def __setattr__(self, name: str, value: int) -> None:
        super().__setattr__(name, as_index(value, name))

    def __repr__(self) -> str:
        return (
            f"<limits: max_degree={self.max_degree}, "
            f"max_matrix_bytes={self.max_matrix_bytes}>"
        )


def as_index(value: Any, name: str, minimum: int = 0) -> int:
    """Check that `value` is of an integer type, and at least `minimum`."""
    try:
        index = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if index < minimum:
        bound = f"at least {minimum}" if minimum else "non-negative"
        raise ValueError(f"{name} must be {bound}, not {index}")
    return index


def as_whole_number(value: float, name: str, minimum: int = 0) -> int:
    """Like `as_index`, but 2.0 will do, as it does for NumPy's powers and sizes."""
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
    if degree > limits.max_degree:
        raise ValueError(
            f"degree {degree} exceeds polyclasses.limits.max_degree "
            f"({limits.max_degree})"
        )


def check_matrix(
    rows: int, columns: int, itemsize: int = 8, what: str = "a matrix"
) -> None:
    if rows * columns * itemsize > limits.max_matrix_bytes:
        # A count of grid points can have too many digits to print.
        count = rows if rows < 10**18 else "over 10**18"
        raise ValueError(
            f"{what} of {count} x {columns} entries is too large: it exceeds "
            f"polyclasses.limits.max_matrix_bytes ({limits.max_matrix_bytes})"
        )
