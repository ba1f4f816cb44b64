"""Bernstein products, and operations on a single Bézier curve."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from polyclasses import Bernstein

from ..harness.cases import Call, Case, Comparison
from ..harness.errors import product_value_error, relative_error
from ..harness.inputs import UNIQUE, random_factors


def compare_with_convolve(n: int, m: int, rng: np.random.Generator) -> Comparison:
    """Compare a Bernstein product with ``np.convolve`` of the same coefficients.

    The convolution omits the binomial weights, so it is only a baseline for the time.
    """
    a, b = random_factors(n, m, rng)
    p, q = Bernstein(a), Bernstein(b)
    return Comparison(
        lambda: p * q, lambda: np.convolve(a, b), our_error=product_value_error(p, q)
    )


def compare_with_bezier(operation: str, rng: np.random.Generator) -> Comparison:
    """Compare an operation on a plane cubic Bézier curve with the bezier package.

    `operation` is "value", "tangent", "lift" (degree elevation) or "split". Our error
    is reported as the relative difference from bezier's result at t = 0.3.
    """
    import bezier

    points = rng.normal(size=(4, 2))
    p, curve = Bernstein(points), bezier.Curve(np.asfortranarray(points.T), 3)

    def at_new_parameter(function: Callable[[float], Any]) -> Call:
        return lambda: function(next(UNIQUE) * 0.3)

    ours, peer = {
        "value": (p, curve.evaluate),
        "tangent": (lambda t: p.deriv()(t), curve.evaluate_hodograph),
        "lift": (lambda t: p.lift(4), lambda t: curve.elevate()),
        "split": (p.split, lambda t: (curve.specialize(0, t), curve.specialize(t, 1))),
    }[operation]
    our_result, peer_result = ours(0.3), peer(0.3)
    if operation == "split":
        our_result, peer_result = our_result[1], peer_result[1]
    # bezier stores points as columns, and a curve's control points as its `nodes`.
    expected = np.squeeze(getattr(peer_result, "nodes", peer_result).T)
    difference = relative_error(our_result, expected)
    return Comparison(
        at_new_parameter(ours), at_new_parameter(peer), our_error=lambda _: difference
    )


def product_cases() -> Iterator[Case]:
    for degrees, target in ((10, 7), None), ((1009, 997), 0.25), ((100_003, 99_991), 1):
        setup = partial(compare_with_convolve, *degrees)
        yield Case("Bernstein product", degrees, "np.convolve", target, setup)


def curve_cases() -> Iterator[Case]:
    for operation in "value", "tangent", "lift", "split":
        setup = partial(compare_with_bezier, operation)
        yield Case(f"Plane cubic, {operation}", 3, "bezier", 0.125, setup)
