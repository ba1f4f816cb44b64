"""Array-valued polynomials, used as batches of many polynomials of low degree."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import polyclasses as pc

from ..harness.cases import Case, Comparison
from ..harness.errors import extended, relative_error
from ..harness.timing import best_time, peak_bytes

#: The number of curves or polynomials in each comparison.
BATCH_SIZE = 10_000


def compare_evaluation(rng: np.random.Generator) -> Comparison:
    """Compare the evaluation of many plane cubics at 50 points with SciPy's BPoly."""
    from scipy.interpolate import BPoly

    c, t = rng.normal(size=(4, BATCH_SIZE, 2)), np.linspace(0, 1, 50)
    curves, peer = pc.Bernstein(c), BPoly(c[:, None], [0, 1])

    def error(values: np.ndarray) -> float:
        return relative_error(values[:, :100], pc.Bernstein(extended(c[:, :100]))(t))

    return Comparison(lambda: curves(t), lambda: peer(t), error, error)


def compare_products(cls: Any, n: int, rng: np.random.Generator) -> Comparison:
    """Compare one array-valued product with a Python loop over our scalar products."""
    a, b = rng.normal(size=(2, n + 1, BATCH_SIZE))
    p, q = cls(a), cls(b)
    pairs = [(cls(u), cls(v)) for u, v in zip(a.T, b.T, strict=True)]
    error = partial(relative_error, expected=cls(extended(a)) * cls(extended(b)))
    return Comparison(
        lambda: p * q,
        lambda: [u * v for u, v in pairs],
        error,
        lambda results: error(cls.stack(results)),
    )


def compare_fit(rng: np.random.Generator) -> Comparison:
    """Compare many Legendre fits at the same 200 points with one call of ``legfit``."""
    c, x = rng.normal(size=(11, BATCH_SIZE)), np.linspace(-1, 1, 200)
    y = pc.Legendre(c)(x)
    error = partial(relative_error, expected=c)
    return Comparison(
        lambda: pc.Legendre.fit(x, y, 10),
        lambda: np.polynomial.legendre.legfit(x, y, 10),
        error,
        error,
    )


def reference_boxes(control_points: np.ndarray) -> np.ndarray:
    """Return the bounding boxes of plane Bézier curves, in extended precision.

    `control_points` has shape (degree + 1, N, 2). Each of the N rows of the result is
    (x_min, y_min, x_max, y_max). The extrema are located on a grid, and then refined
    by Newton's method.
    """
    p = pc.Bernstein(extended(control_points))
    grid = np.linspace(0, 1, 1001)
    values = p(grid)
    t = extended(grid[[values.argmin(axis=0), values.argmax(axis=0)]])
    for _ in range(4):
        first, second = (p.deriv(order)(t, tensor=False) for order in (1, 2))
        # Dividing by infinity leaves an extremum at an end of the curve where it is.
        t -= first / np.where((t == 0) | (t == 1), np.inf, second)
    return np.hstack(p(t, tensor=False))


def compare_extrema(rng: np.random.Generator) -> Comparison:
    """Compare the bounding boxes of many plane cubics with a loop in fontTools.

    Half of the cubics are degree-elevated quadratics, like those from a TrueType font.
    The error is measured on every hundredth curve.
    """
    from fontTools.misc.bezierTools import calcCubicBounds

    half = BATCH_SIZE // 2
    quadratics = pc.Bernstein(rng.integers(0, 2048, (3, half, 2))).lift(3)
    c = np.hstack([quadratics.coef, rng.integers(0, 2048, (4, half, 2))])
    curves, points = pc.Bernstein(c), c.swapaxes(0, 1).tolist()

    def error(boxes: Any) -> float:
        return relative_error(np.array(boxes)[::100], reference_boxes(c[:, ::100]))

    return Comparison(
        curves.extrema,
        lambda: [calcCubicBounds(*curve) for curve in points],
        lambda extrema: error(np.hstack([extrema.min, extrema.max])),
        error,
    )


def cases() -> Iterator[Case]:
    label = "10,000 plane curves at 50 points"
    yield Case(label, 3, "SciPy BPoly", 3, compare_evaluation)
    for cls, n, target in (pc.Bernstein, 3, 100), (pc.Legendre, 10, 15):
        setup = partial(compare_products, cls, n)
        yield Case(f"10,000 {cls.__name__} products", n, "our loop", target, setup)
    yield Case("10,000 fits to 200 points", 10, "NumPy legfit", 1, compare_fit)
    yield Case("Extrema of 10,000 plane curves", 3, "fontTools", 3, compare_extrema)


def scaling_rows() -> Iterator[list[str]]:
    """Yield a header, and then each operation's time and peak memory per component.

    Each cell has three values, for batches of 10**4, 10**5 and 10**6 components.
    """
    rng, t = np.random.default_rng(0), np.linspace(0, 1, 50)
    operations: list[tuple[str, Any, int, Callable[[Any], Any]]] = [
        ("Cubics at 50 points", pc.Bernstein, 3, lambda p: p(t)),
        ("Products of cubics", pc.Bernstein, 3, lambda p: p * p),
        ("Legendre products of degree 10", pc.Legendre, 10, lambda p: p * p),
        ("Extrema of cubics", pc.Bernstein, 3, lambda p: p.extrema()),
        ("Real roots of cubics", pc.Bernstein, 3, lambda p: p.real_roots()),
    ]
    yield ["Work", "Nanoseconds", "Peak bytes"]
    for label, cls, degree, operation in operations:
        calls = {
            size: partial(operation, cls(rng.normal(size=(degree + 1, size))))
            for size in (10**4, 10**5, 10**6)
        }
        nanoseconds = [best_time(call) / size * 1e9 for size, call in calls.items()]
        peaks = [peak_bytes(call) / size for size, call in calls.items()]
        yield [
            label,
            " / ".join(f"{value:,.0f}" for value in nanoseconds),
            " / ".join(f"{value:,.0f}" for value in peaks),
        ]
