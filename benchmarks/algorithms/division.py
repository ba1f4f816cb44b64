"""Division with remainder by a linear polynomial.

``classes/operations.py`` times division by a polynomial of half the degree.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import numpy.polynomial as npp

import polyclasses as pc

from ..harness.cases import Case, Comparison
from ..harness.errors import extended, relative_error


def compare_with_numpy(n: int, rng: np.random.Generator) -> Comparison:
    """Compare with NumPy the division of a Chebyshev series of degree n by x - 0.3."""
    dividend, divisor = rng.normal(size=n + 1), np.array([-0.3, 1])

    def quotient_error(result: Any) -> float:
        expected = npp.chebyshev.chebdiv(extended(dividend), extended(divisor))
        return relative_error(result[0], expected[0])

    return Comparison(
        partial(divmod, pc.Chebyshev(dividend), pc.Chebyshev(divisor)),
        partial(divmod, npp.Chebyshev(dividend), npp.Chebyshev(divisor)),
        quotient_error,
        quotient_error,
    )


def compare_tiny_values(rng: np.random.Generator) -> Comparison:
    """Compare Lagrange division of a logistic curve with that of the curve plus 1.

    The curve's values are tiny at the left end of its domain.
    """
    domain = [1900, 2025]
    p = pc.Lagrange.interpolate(
        lambda x: 1 / (1 + np.exp((1960 - x) / 2)), domain=domain
    )
    line = pc.Lagrange.identity(domain) - 2000
    return Comparison(partial(divmod, p, line), partial(divmod, p + 1, line))


def linear_divisor_cases() -> Iterator[Case]:
    setup = partial(compare_with_numpy, 50_021)
    yield Case("Chebyshev divmod by a line", 50_021, "NumPy Chebyshev", 10, setup)


def difficult_input_cases() -> Iterator[Case]:
    label = "Lagrange divmod, tiny values"
    yield Case(label, 380, "the same plus 1", 0.1, compare_tiny_values)
