"""The records that describe a benchmark case."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

#: A function of no arguments that does the work to be timed.
Call = Callable[[], Any]

#: A function that takes the result of a `Call` and returns the error of that result.
ErrorFunction = Callable[[Any], float]


def not_measured(result: Any) -> float:
    """Return NaN, which the speed table shows as an error of "n/a"."""
    return np.nan


@dataclass
class Comparison:
    """Two calls to time against each other, and an error function for each result."""

    ours: Call
    peer: Call
    our_error: ErrorFunction = not_measured
    peer_error: ErrorFunction = not_measured


class Case(NamedTuple):
    """One row of the speed table."""

    #: The description of the work, in the table's first column.
    label: str
    #: One degree, or the degrees of two factors or of two variables. It is only
    #: displayed, and is not passed to `setup`.
    degree: int | tuple[int, int]
    #: The name of the code that polyclasses is compared with.
    peer: str
    #: The smallest acceptable value of the peer's time divided by ours, if any.
    target: float | None
    #: Draws the inputs and returns the calls to time. It imports any optional peer
    #: itself, so that a missing library skips only this case.
    setup: Callable[[np.random.Generator], Comparison]
