"""The real roots of a scalar polynomial in its domain."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from polyclasses import Bernstein, Chebyshev

from ..harness.cases import Case, Comparison
from ..harness.errors import relative_error
from ..harness.inputs import sine_of_degree


def compare_with_chebpy(omega: float, rng: np.random.Generator) -> Comparison:
    """Compare with chebpy the search for the roots of sin(omega x + 0.1) in [-1, 1]."""
    from chebpy import chebfun

    def sine(x: np.ndarray) -> np.ndarray:
        return np.sin(omega * x + 0.1)

    zeros = (np.arange(-int(omega), omega) * np.pi - 0.1) / omega
    error = partial(relative_error, expected=zeros[abs(zeros) <= 1])
    p, f = Chebyshev.interpolate(sine), chebfun(sine)
    # A chebfun caches its roots, so time its only piece, which does not cache them.
    return Comparison(p.real_roots, f.funs[0].roots, error, error)


def compare_airy(rng: np.random.Generator) -> Comparison:
    """Compare `real_roots` of Ai on [-400, 100] and of a sine of the same degree.

    The Airy function Ai decays below the rounding error for positive x.
    """
    from scipy.special import airy

    p = Chebyshev.interpolate(lambda x: airy(x)[0], domain=[-400, 100])
    return Comparison(p.real_roots, sine_of_degree(p.degree()).real_roots)


def compare_narrow_peak(rng: np.random.Generator) -> Comparison:
    """Compare `real_roots` of a narrow Gaussian and of a sine of the same degree.

    The Gaussian is below the rounding error on most of the domain.
    """
    p = Chebyshev.interpolate(lambda x: np.exp(-1e4 * x * x))
    return Comparison(p.real_roots, sine_of_degree(p.degree()).real_roots)


def compare_high_degree_bernstein(rng: np.random.Generator) -> Comparison:
    """Compare `real_roots` of smooth Bernstein polynomials of degrees 1001 and 1000."""
    ours, peer = (Bernstein(np.cos(5 * np.arange(n + 1) / n)) for n in (1001, 1000))
    return Comparison(ours.real_roots, peer.real_roots)


def sine_cases() -> Iterator[Case]:
    for omega, degree, target in (22, 50, 1), (1000, 1100, 10):
        setup = partial(compare_with_chebpy, omega)
        yield Case("real_roots of a sine", degree, "chebpy", target, setup)


def difficult_input_cases() -> Iterator[Case]:
    for label, degree, peer, setup in [
        ("real_roots of Airy's function", 3802, "a sine", compare_airy),
        ("real_roots of a narrow peak", 1150, "a sine", compare_narrow_peak),
        ("Bernstein real_roots", 1001, "degree 1,000", compare_high_degree_bernstein),
    ]:
        yield Case(label, degree, peer, 0.2, setup)
