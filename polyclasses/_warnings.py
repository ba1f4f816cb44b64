"""`AccuracyWarning`, and helpers that attribute warnings to the user's own code."""

import sys
import warnings
from contextvars import ContextVar

# Inside `suppress_warnings`, the list that collects the messages of accuracy warnings.
# Outside it, None.
_captured: ContextVar[list[str] | None] = ContextVar("captured", default=None)


class AccuracyWarning(RuntimeWarning):
    """Warning that a result is much less accurate than the input.

    It is issued when an operation is so ill conditioned that fewer than about six
    significant digits remain (half the digits, for float32 and float16), or when an
    iteration does not converge. The result is still returned, and the message
    suggests a remedy.

    Examples
    --------
    The Bernstein basis cannot represent this oscillatory function accurately. A
    warnings filter turns the warning into an exception:

    >>> import warnings
    >>> from polyclasses import AccuracyWarning, Bernstein
    >>> import numpy as np
    >>> with warnings.catch_warnings(action="error", category=AccuracyWarning):
    ...     Bernstein.interpolate(lambda x: np.sin(150 * x), 100)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    polyclasses.AccuracyWarning: ...
    """

    __module__ = "polyclasses"


def warn(message: str, category: type[Warning] = AccuracyWarning) -> None:
    """Issue a warning that is attributed to the user's line of code.

    That line is in the first stack frame outside this package, `contextlib` and NumPy's
    polynomial operators. Python shows a warning only once for each source line, so
    attributing it to a line of this package would hide all later occurrences.

    Inside `suppress_warnings` or `first_warning_only`, an `AccuracyWarning` is passed
    to that context manager instead.
    """
    if category is AccuracyWarning and (captured := _captured.get()) is not None:
        captured.append(message)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and f"{frame.f_globals.get('__name__')}.".startswith(
        ("polyclasses.", "contextlib.", "numpy.polynomial._polybase.")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


class suppress_warnings:
    """A context manager that discards every `AccuracyWarning` from this package.

    Use it around the intermediate steps of an operation. Other categories of warning,
    and other threads, are not affected.
    """

    def __enter__(self) -> None:
        self._messages: list[str] = []
        self._token = _captured.set(self._messages)

    def __exit__(self, error: type[BaseException] | None, *details: object) -> None:
        _captured.reset(self._token)


class first_warning_only(suppress_warnings):
    """A context manager that issues at most one accuracy warning.

    The accuracy warnings from the block are captured, and the first is issued on exit,
    unless the block raised an exception.
    """

    def __exit__(self, error: type[BaseException] | None, *details: object) -> None:
        _captured.reset(self._token)
        if self._messages and error is None:
            warn(self._messages[0])
