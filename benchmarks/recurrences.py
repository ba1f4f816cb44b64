"""Gauss quadrature rules, compared with SciPy and ducc0."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import polyclasses as pc

from .harness.cases import Case, Comparison
from .harness.errors import extended
from .harness.timing import empty_caches


def compare_gauss_jacobi(n: int, rng: np.random.Generator) -> Comparison:
    """Compare the n-point Gauss-Jacobi rule with SciPy's ``roots_jacobi``.

    The weight function is ``(1 - x)**alpha * (1 + x)**2``. Each call draws a new alpha,
    so that no cached rule can be used. The error is the relative error in the weighted
    mean of ``((1 + x) / 2)**n``.
    """
    from scipy.special import roots_jacobi

    def ours() -> Any:
        alpha = rng.uniform(0.5, 1)
        return alpha, pc.recurrences.jacobi(alpha, 2).gauss(n)

    def peer() -> Any:
        alpha = rng.uniform(0.5, 1)
        return alpha, roots_jacobi(n, alpha, 2)

    def error(result: Any) -> float:
        alpha, (nodes, weights) = result
        mean = weights @ ((1 + extended(nodes)) / 2) ** n / weights.sum()
        # The exact mean is the ratio B(n + 3, alpha + 1) / B(3, alpha + 1).
        k = np.arange(n, dtype=np.longdouble)
        exact = np.prod((3 + k) / (alpha + 4 + k))
        return float(abs(mean / exact - 1))

    return Comparison(ours, peer, error, error)


def compare_gauss_legendre(n: int, rng: np.random.Generator) -> Comparison:
    """Compare the n-point Gauss-Legendre rule with ducc0's.

    Our error is reported as the largest relative difference from ducc0's weights.
    """
    from ducc0.misc import GL_thetas, GL_weights

    def ours() -> Any:
        empty_caches()
        return pc.recurrences.legendre().gauss(n)

    def peer() -> Any:
        # ducc0's weights are for the unit sphere, so they sum to 4 pi and ours to 1.
        return np.cos(GL_thetas(n)), GL_weights(n, 1) / (4 * np.pi)

    def weight_difference(rule: Any) -> float:
        return abs(rule[1] / peer()[1] - 1).max()

    return Comparison(ours, peer, our_error=weight_difference)


def gauss_jacobi_cases() -> Iterator[Case]:
    for n, target in (101, 1), (997, 3), (10_007, 5):
        setup = partial(compare_gauss_jacobi, n)
        yield Case("Gauss-Jacobi rule", n, "roots_jacobi", target, setup)


def gauss_legendre_cases() -> Iterator[Case]:
    for n in 10_007, 999_983:
        setup = partial(compare_gauss_legendre, n)
        yield Case("Gauss-Legendre rule", n, "ducc0", 0.05, setup)
