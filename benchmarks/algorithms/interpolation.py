"""Interpolation of a function, at an adaptively chosen or a given degree."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import polyclasses as pc

from ..harness.cases import Case, Comparison
from ..harness.errors import extended, relative_error


def compare_with_chebpy(rng: np.random.Generator) -> Comparison:
    """Compare adaptive Chebyshev interpolation of Runge's function with chebpy's."""
    from chebpy import chebfun

    def runge(x: np.ndarray) -> np.ndarray:
        return 1 / (1 + 25 * x**2)

    def error(p: Any) -> float:
        x = np.linspace(-1, 1, 1001)
        return relative_error(p(x), runge(extended(x)))

    return Comparison(
        lambda: pc.Chebyshev.interpolate(runge), lambda: chebfun(runge), error, error
    )


def compare_legendre_with_chebyshev(n: int, rng: np.random.Generator) -> Comparison:
    """Compare our Legendre and our Chebyshev interpolation of a sine, at degree n."""
    omega = rng.uniform(0.8, 0.9) * n
    points = np.linspace(-0.5, 0.5, 9) / n

    def sine(x: np.ndarray) -> np.ndarray:
        return np.sin(omega * x + 1)

    def error(p: Any) -> float:
        return relative_error(p(points), sine(extended(points)))

    return Comparison(
        partial(pc.Legendre.interpolate, sine, n),
        partial(pc.Chebyshev.interpolate, sine, n),
        error,
        error,
    )


def adaptive_cases() -> Iterator[Case]:
    yield Case("Adaptive interpolation of Runge", 185, "chebpy", 1, compare_with_chebpy)


def high_degree_cases() -> Iterator[Case]:
    for n in 100_000, 100_003:
        setup = partial(compare_legendre_with_chebyshev, n)
        yield Case("Legendre interpolate", n, "our Chebyshev", 0.1, setup)
