"""The global extrema of a scalar polynomial.

``classes/array_valued.py`` times the extrema of many curves at once.
"""

from collections.abc import Iterator

import numpy as np

from polyclasses import Chebyshev

from ..harness.cases import Case, Comparison
from ..harness.inputs import sine_of_degree


def compare_flat_function(rng: np.random.Generator) -> Comparison:
    """Compare `extrema` of tanh(150 x) with `extrema` of a sine of the same degree.

    On most of the domain, the derivative of tanh(150 x) is below the rounding error.
    """
    p = Chebyshev.interpolate(lambda x: np.tanh(150 * x))
    return Comparison(p.extrema, sine_of_degree(p.degree()).extrema)


def difficult_input_cases() -> Iterator[Case]:
    yield Case("extrema of tanh(150 x)", 3617, "a sine", 0.2, compare_flat_function)
