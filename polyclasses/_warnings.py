"""Warnings that point at the caller's line."""

import sys
import warnings
from contextvars import ContextVar

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


class AccuracyWarning(RuntimeWarning):
    """A result has far fewer digits than its input, or an iteration did not converge.

    The message says what to do instead.

    Examples
    --------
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
    """Warn from the first frame outside this package and NumPy's operators.

    Python shows a warning once for each line, so one from a line of ours would
    hide every later case.
    """
    if category is AccuracyWarning and (held := _held.get()) is not None:
        held.append(message)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and f"{frame.f_globals.get('__name__')}.".startswith(
        ("polyclasses.", "contextlib.", "numpy.polynomial._polybase.")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


class suppress_warnings:
    """A context that keeps the accuracy warnings of an operation's steps to itself."""

    def __enter__(self) -> None:
        self._messages: list[str] = []
        self._token = _held.set(self._messages)

    def __exit__(self, error: type[BaseException] | None, *details: object) -> None:
        _held.reset(self._token)


class first_warning_only(suppress_warnings):
    """A context that gives only the first of them."""

    def __exit__(self, error: type[BaseException] | None, *details: object) -> None:
        _held.reset(self._token)
        if self._messages and error is None:
            warn(self._messages[0])
