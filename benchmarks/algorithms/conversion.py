"""Composition ``p(q)`` and change of domain, on inputs that could trigger slow methods.

Each peer is the same polyclasses call on a similar input, which should take about as
long. ``classes/operations.py`` times an ordinary change of basis.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from polyclasses import Chebyshev, Lagrange

from ..harness.cases import Case, Comparison


def compare_odd_composition(rng: np.random.Generator) -> Comparison:
    """Compare ``p(q)`` for the Lagrange interpolants p of sin at degrees 20 and 21.

    The sine is odd, so its interpolant of degree 20 has a zero leading term.
    """
    q = Chebyshev.interpolate(lambda x: np.sin(3 * x), 20)
    ours, peer = (Lagrange.interpolate(np.sin, n) for n in (20, 21))
    return Comparison(partial(ours, q), partial(peer, q))


def compare_complex_composition(rng: np.random.Generator) -> Comparison:
    """Compare ``p(q)`` with ``p(q.real)``, for a complex Chebyshev series q."""
    p = Chebyshev.interpolate(np.exp, 20)
    q = Chebyshev.interpolate(lambda x: np.exp(1j * x) / 2, 20)
    return Comparison(partial(p, q), partial(p, q.real))


def compare_restriction(rng: np.random.Generator) -> Comparison:
    """Compare halving the domain of a Lagrange polynomial at degrees 420 and 400."""
    ours, peer = (Lagrange.interpolate(np.sin, n, [0, 10]) for n in (420, 400))
    return Comparison(partial(ours.convert, [0, 5]), partial(peer.convert, [0, 5]))


def difficult_input_cases() -> Iterator[Case]:
    label = "Lagrange sine at a series"
    yield Case(label, 20, "degree 21", 0.1, compare_odd_composition)
    label = "Chebyshev at a complex series"
    yield Case(label, 20, "its real part", 0.1, compare_complex_composition)
    label = "Lagrange on half its domain"
    yield Case(label, 420, "degree 400", 0.1, compare_restriction)
