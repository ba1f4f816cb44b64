"""Classes, coefficients and nodes that several benchmarks use."""

import itertools
from functools import partial
from typing import Any

import numpy as np

import polyclasses as pc

from .cases import Call

#: Constructors for the degree-graded bases, by the name that the tables show.
GRADED_CLASSES = {
    "Legendre": pc.Legendre,
    "Chelyshkov": pc.Chelyshkov,
    "Jacobi": partial(pc.RecurrenceBasis, recurrence=pc.recurrences.jacobi(1, 2)),
    "Newton": pc.Newton,
}

#: Constructors for the degree-graded and the full-degree bases.
CLASSES = GRADED_CLASSES | {"Bernstein": pc.Bernstein, "Lagrange": pc.Lagrange}

#: An endless supply of distinct numbers close to 1. A call that uses the next one as a
#: point or as the end of a domain cannot reuse what earlier calls cached for theirs.
UNIQUE = (1 + k * 2.0**-30 for k in itertools.count())


def random_factors(
    n: int, m: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Return standard normal coefficients for two polynomials of degrees n and m."""
    return rng.normal(size=n + 1), rng.normal(size=m + 1)


def product_call(cls: Any, a: np.ndarray, b: np.ndarray) -> Call:
    """Return a call that multiplies ``cls(a)`` by ``cls(b)``, both built in advance."""
    p, q = cls(a), cls(b)
    return lambda: p * q


def sine_of_degree(degree: int) -> pc.Chebyshev:
    """Return the Chebyshev interpolant of ``sin(0.9 * degree * x)`` of that degree.

    The sine oscillates evenly over [-1, 1], so it is an easy input for finding roots
    and extrema, and serves as the peer of the difficult inputs.
    """
    return pc.Chebyshev.interpolate(lambda x: np.sin(0.9 * degree * x), degree)


def near_gauss_nodes(degree: int) -> np.ndarray:
    """Return ``degree + 1`` ascending points that approximate the Gauss-Legendre nodes.

    They have a small Lebesgue constant, but are not `Lagrange`'s default nodes.
    """
    return -np.cos(np.pi * (np.arange(degree + 1) + 0.75) / (degree + 1.5))
