"""Lagrange products, on the default Chebyshev nodes and on nodes given by the user."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from polyclasses import Lagrange

from ..harness.cases import Case, Comparison
from ..harness.errors import extended, relative_error
from ..harness.inputs import random_factors


def interpolate_at_chebyshev_points(
    values: np.ndarray, indices: np.ndarray, degree: int
) -> np.ndarray:
    """Evaluate an interpolant at ``cos(pi * indices / degree)`` in extended precision.

    The interpolant of degree n takes ``values[j]`` at the Chebyshev point
    ``cos(pi * j / n)``. It is evaluated by the second barycentric formula.
    """
    pi = np.arccos(np.longdouble(-1))
    j = np.arange(len(values))
    gaps = np.cos(pi * j / j[-1]) - np.cos(pi * indices / degree)[:, None]
    # The tiny shift avoids a division by zero where a point coincides with a node.
    terms = (-1.0) ** j / (gaps + 1e-30)
    terms[:, [0, -1]] /= 2
    return terms @ values / terms.sum(axis=1)


def compare_with_chebpy(n: int, m: int, rng: np.random.Generator) -> Comparison:
    """Compare a Lagrange product on the default nodes with chebpy's product.

    Both calls start from values at Chebyshev points and return such values. The error
    is measured at about 40 of the product's nodes, taken as exact Chebyshev points.
    """
    from chebpy.chebtech import Chebtech

    a, b = random_factors(n, m, rng)
    indices = np.arange(1, n + m, (n + m) // 40)

    def error(values: np.ndarray) -> float:
        a_values = interpolate_at_chebyshev_points(a, indices, n + m)
        b_values = interpolate_at_chebyshev_points(b, indices, n + m)
        return relative_error(values[indices], a_values * b_values)

    return Comparison(
        lambda: (Lagrange(a) * Lagrange(b)).coef,
        lambda: (Chebtech.initvalues(a) * Chebtech.initvalues(b)).values(),
        error,
        error,
    )


def compare_with_scipy(n: int, new_nodes: bool, rng: np.random.Generator) -> Comparison:
    """Compare a Lagrange product on given nodes with SciPy's barycentric interpolator.

    The peer evaluates both factors of degree n at the product's nodes, and multiplies
    the values. If `new_nodes` is true, each of our calls rescales the nodes at random,
    so that it cannot use cached weights.
    """
    from scipy.interpolate import BarycentricInterpolator

    a, b = rng.normal(size=(2, n + 1))
    nodes = -np.cos(np.pi * (np.arange(n + 1) + 0.5) / (n + 1))
    product_nodes = Lagrange(a, nodes=nodes).lift(2 * n).nodes
    factors = np.column_stack([a, b])

    def ours() -> Lagrange:
        x = nodes * rng.uniform(1, 2) if new_nodes else nodes
        return Lagrange(a, nodes=x) * Lagrange(b, nodes=x)

    def error(values: np.ndarray, factor_nodes: np.ndarray, x: np.ndarray) -> float:
        p, q = (Lagrange(extended(c), nodes=factor_nodes) for c in (a, b))
        return relative_error(values, p(x) * q(x))

    return Comparison(
        ours,
        lambda: BarycentricInterpolator(nodes, factors)(product_nodes).prod(axis=1),
        # The nodes of our product begin with the nodes of its factors.
        lambda result: error(result.coef, result.nodes[: n + 1], result.nodes),
        lambda values: error(values, nodes, product_nodes),
    )


def product_cases() -> Iterator[Case]:
    for degrees, target in [
        ((101, 97), 2),
        ((5003, 5000), 3),
        ((10_000, 9999), 3),
        ((10_000, 10_000), 3),
        ((5000, 19_997), 3),
        ((19_997, 19_993), 3),
    ]:
        setup = partial(compare_with_chebpy, *degrees)
        yield Case("Lagrange product", degrees, "chebpy", target, setup)
    for label, new_nodes, target in [
        ("Lagrange product, given nodes", False, 10),
        ("Lagrange product, new nodes", True, 1),
    ]:
        setup = partial(compare_with_scipy, 997, new_nodes)
        yield Case(label, 997, "SciPy barycentric", target, setup)
