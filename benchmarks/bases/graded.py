"""The "accurate" and "fft" methods of multiplication in degree-graded bases."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import numpy.polynomial as npp

import polyclasses as pc

from ..harness.cases import Case, Comparison
from ..harness.errors import product_error, relative_error
from ..harness.inputs import product_call, random_factors
from ..harness.timing import best_time


def compare_accurate_with_numpy(n: int, m: int, rng: np.random.Generator) -> Comparison:
    """Compare a Legendre product by ``method="accurate"`` with NumPy's product."""
    a, b = random_factors(n, m, rng)
    ours = partial(pc.Legendre(a).multiply, pc.Legendre(b), method="accurate")
    error = product_error(pc.Legendre, a, b)
    return Comparison(ours, product_call(npp.Legendre, a, b), error, error)


def compare_fft_with_library(
    cls: Any, n: int, m: int, rng: np.random.Generator
) -> Comparison:
    """Compare an FFT product with chebpy's for Chebyshev, or SciPy's for monomials."""
    a, b = random_factors(n, m, rng)
    p, q = cls(a), cls(b)

    def error(result: Any) -> float:
        # The reference is the direct algorithm, because a product in extended precision
        # would take too long. chebpy calls its coefficients `coeffs`.
        return relative_error(getattr(result, "coeffs", result), p * q)

    if cls is pc.Chebyshev:
        from chebpy.chebtech import Chebtech

        peer = partial(Chebtech(a).__mul__, Chebtech(b))
    else:
        from scipy.signal import fftconvolve

        peer = partial(fftconvolve, a, b)
    return Comparison(partial(p.multiply, q, method="fft"), peer, error, error)


def compare_fft_with_direct(
    cls: Any, n: int, m: int, rng: np.random.Generator
) -> Comparison:
    """Compare our product by ``method="fft"`` with our direct algorithm, ``p * q``."""
    a, b = random_factors(n, m, rng)
    p, q = cls(a), cls(b)

    def error(result: Any) -> float:
        return relative_error(result, p.multiply(q, method="accurate"))

    return Comparison(partial(p.multiply, q, method="fft"), lambda: p * q, error, error)


def accurate_product_cases() -> Iterator[Case]:
    label = "Legendre product, accurate"
    for degrees, target in ((101, 97), 200), ((1009, 997), 300):
        setup = partial(compare_accurate_with_numpy, *degrees)
        yield Case(label, degrees, "NumPy Legendre", target, setup)


def fft_convolution_cases() -> Iterator[Case]:
    """Yield the FFT cases for Chebyshev and monomials, against other libraries."""
    for cls, peer, target in [
        (pc.Chebyshev, "chebpy", 5),
        (pc.Polynomial, "fftconvolve", 1),
    ]:
        for degrees in (10_007, 9973), (100_003, 99_991):
            setup = partial(compare_fft_with_library, cls, *degrees)
            yield Case(f"{cls.__name__} product, fft", degrees, peer, target, setup)


def fft_legendre_cases() -> Iterator[Case]:
    """Yield the FFT cases for Legendre and Chelyshkov, against our direct algorithm."""
    degrees = 10_007, 9973
    for cls in pc.Legendre, pc.Chelyshkov:
        setup = partial(compare_fft_with_direct, cls, *degrees)
        yield Case(
            f"{cls.__name__} product, fft", degrees, "our direct method", 8, setup
        )


def fft_scaling_rows() -> Iterator[list[str]]:
    """Yield a [label, result] row with Legendre FFT product times divided by n log2(n).

    The three figures are about equal if the cost is O(n log n) in the degree n.
    """
    rng = np.random.default_rng(0)
    degrees = 10_007, 100_003, 499_979
    nanoseconds = []
    for n in degrees:
        p, q = map(pc.Legendre, random_factors(n, n - 10, rng))
        seconds = best_time(partial(p.multiply, q, method="fft"))
        nanoseconds.append(seconds / (n * math.log2(n)) * 1e9)
    yield [
        "Legendre fft products of degree " + " / ".join(f"{n:,}" for n in degrees),
        " / ".join(f"{value:.0f}" for value in nanoseconds) + " ns for each n log₂ n",
    ]
