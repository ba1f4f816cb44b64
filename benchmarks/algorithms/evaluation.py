"""Evaluation of a scalar polynomial at many points."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import numpy.polynomial as npp

import polyclasses as pc

from ..harness.cases import Case, Comparison
from ..harness.errors import extended, relative_error


def compare_at_many_points(cls: Any, n: int, rng: np.random.Generator) -> Comparison:
    """Compare evaluation at 100,003 points with NumPy's or SciPy's in the same basis.

    `cls` is `Legendre`, `Bernstein` or `Lagrange`, and `n` is the degree.
    """
    c = rng.normal(size=n + 1)
    p = cls(c)
    x = rng.uniform(*p.domain, 100_003)
    if cls is pc.Legendre:
        peer = npp.Legendre(c)
    elif cls is pc.Bernstein:
        from scipy.interpolate import BPoly

        peer = BPoly(c[:, None], [0, 1])
    else:
        from scipy.interpolate import BarycentricInterpolator

        peer = BarycentricInterpolator(p.nodes, c)

    def error(values: np.ndarray) -> float:
        return relative_error(values[:1000], cls(extended(c))(x[:1000]))

    return Comparison(lambda: p(x), lambda: peer(x), error, error)


def compare_with_nufft(n: int, rng: np.random.Generator) -> Comparison:
    """Compare Chebyshev evaluation, of degree n at n points, with a non-uniform FFT.

    The peer is ducc0. It sums the series as a cosine series in ``arccos(x)``.
    """
    from ducc0.nufft import u2nu

    c, x = rng.normal(size=n + 1), rng.uniform(-1, 1, n)
    p = pc.Chebyshev(c)

    def peer() -> np.ndarray:
        spectrum = np.concatenate([np.zeros(n + 1), c + 0j])
        angles = np.arccos(x)[:, None]
        return u2nu(grid=spectrum, coord=angles, forward=False, epsilon=1e-14).real

    def error(values: np.ndarray) -> float:
        return relative_error(values[:30], p(extended(x[:30])))

    return Comparison(partial(p, x), peer, error, error)


def many_points_cases() -> Iterator[Case]:
    for cls, peer, target in [
        (pc.Legendre, "NumPy Legendre", 5),
        (pc.Bernstein, "SciPy BPoly", 50),
        (pc.Lagrange, "SciPy barycentric", 10),
    ]:
        setup = partial(compare_at_many_points, cls, 101)
        yield Case(f"{cls.__name__} at 100,003 points", 101, peer, target, setup)


def high_degree_cases() -> Iterator[Case]:
    setup = partial(compare_with_nufft, 50_021)
    yield Case("Chebyshev at as many points", 50_021, "ducc0's NUFFT", None, setup)
