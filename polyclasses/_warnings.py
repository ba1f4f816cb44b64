"""Warnings that point at the caller's line."""

import sys
import warnings


def warn(message: str, category: type[Warning] = RuntimeWarning) -> None:
    """Warn from the first frame outside this package and NumPy's operators.

    Python shows a warning once for each line, so one from a line of ours would
    hide every later case.
    """
    frame, level = sys._getframe(), 1
    while frame.f_back and f"{frame.f_globals.get('__name__')}.".startswith(
        ("polyclasses.", "numpy.polynomial._polybase.")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
