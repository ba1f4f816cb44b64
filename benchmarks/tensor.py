"""`TensorPolynomial` in two variables, compared with NumPy's and SciPy's functions."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from polyclasses import Bernstein, Lagrange, Legendre, Polynomial, TensorPolynomial

from .harness.cases import Call, Case, Comparison
from .harness.errors import extended, relative_error
from .harness.inputs import CLASSES
from .harness.timing import peak_bytes


def compare_evaluation(shape: tuple[int, ...], rng: np.random.Generator) -> Comparison:
    """Compare evaluation with ``legval2d``, at random x and y of the given shape."""
    c = rng.normal(size=(11, 11))
    x, y = rng.uniform(-1, 1, (2, *shape))

    def error(result: Any) -> float:
        values, some_x, some_y = (np.ravel(array)[:999] for array in (result, x, y))
        expected = legendre.legval2d(extended(some_x), extended(some_y), extended(c))
        return relative_error(values, expected)

    ours = partial(TensorPolynomial(c, Legendre), x, y)
    return Comparison(ours, partial(legendre.legval2d, x, y, c), error, error)


def compare_grid(rng: np.random.Generator) -> Comparison:
    """Compare evaluation on a grid of 1000 by 1000 points with ``leggrid2d``."""
    c = rng.normal(size=(11, 11))
    x, y = rng.uniform(-1, 1, (2, 1000))

    def error(result: np.ndarray) -> float:
        expected = legendre.leggrid2d(extended(x[:30]), extended(y), extended(c))
        return relative_error(result[:30], expected)

    ours = partial(TensorPolynomial(c, Legendre).grid, x, y)
    return Comparison(ours, partial(legendre.leggrid2d, x, y, c), error, error)


def compare_fit(on_grid: bool, rng: np.random.Generator) -> Comparison:
    """Compare a least-squares fit to 250,000 points with ``legvander2d`` and ``lstsq``.

    If `on_grid` is true, the points form a grid and we use `fit_grid`. Otherwise they
    are random and we use `fit`.
    """
    c, axis = rng.normal(size=(9, 9)), np.linspace(-1, 1, 500)
    points = rng.uniform(-1, 1, (2, 500, 500))
    x, y = np.meshgrid(axis, axis, indexing="ij") if on_grid else points
    values = TensorPolynomial(c, Legendre)(x, y)

    def peer() -> np.ndarray:
        matrix = legendre.legvander2d(x.ravel(), y.ravel(), [8, 8])
        return np.linalg.lstsq(matrix, values.ravel())[0].reshape(9, 9)

    if on_grid:
        ours = partial(TensorPolynomial.fit_grid, (axis, axis), values, 8, Legendre)
    else:
        ours = partial(TensorPolynomial.fit, (x, y), values, 8, Legendre, [-1, 1])
    error = partial(relative_error, expected=c)
    return Comparison(ours, peer, error, error)


def compare_product(
    cls: Any, shape: tuple[int, int], rng: np.random.Generator
) -> Comparison:
    """Compare a product in the basis of `cls` with ``convolve2d`` of the coefficients.

    The first factor's coefficients have the given shape, and the second's the
    transposed shape. The convolution equals the product only for monomials, so the
    peer's error is not measured.
    """
    from scipy.signal import convolve2d

    a, b = rng.normal(size=shape), rng.normal(size=shape[::-1])
    p, q = TensorPolynomial(a, cls([1])), TensorPolynomial(b, cls([1]))

    def error(result: TensorPolynomial) -> float:
        axes = [extended(np.linspace(*ends, 12)) for ends in p.domain]
        return relative_error(result.grid(*axes), p.grid(*axes) * q.grid(*axes))

    return Comparison(lambda: p * q, partial(convolve2d, a, b), our_error=error)


def cases() -> Iterator[Case]:
    setup = partial(compare_evaluation, (200_000,))
    yield Case("Surface at 200,000 points", (10, 10), "legval2d", 8, setup)
    yield Case("Surface on a 1,000² grid", (10, 10), "leggrid2d", 5, compare_grid)
    setup = partial(compare_evaluation, ())
    yield Case("Surface at one point", (10, 10), "legval2d", 0.5, setup)
    setup = partial(compare_fit, True)
    yield Case("fit_grid to 500² pixels", (8, 8), "legvander2d, lstsq", 200, setup)
    setup = partial(compare_fit, False)
    yield Case("Surface fit, 250,000 points", (8, 8), "legvander2d, lstsq", 1, setup)
    for name, cls in (CLASSES | {"Polynomial": Polynomial}).items():
        setup = partial(compare_product, cls, (31, 31))
        yield Case(f"{name} surface product", (30, 30), "convolve2d", 2, setup)
    setup = partial(compare_product, Legendre, (38, 24))
    yield Case("Legendre surface product", (37, 23), "convolve2d", None, setup)


def memory_rows() -> Iterator[list[str]]:
    """Yield [label, result] rows with the peak memory of products, values and a fit.

    Each peak is that of a first call, so it includes the tables that the call caches.
    """

    def row(label: str, call: Call) -> list[str]:
        return [label, f"{peak_bytes(call) / 2**20:.0f} MiB at its peak"]

    rng = np.random.default_rng(0)
    for n, m in (80, 80), (1500, 2):
        for cls in Legendre, Bernstein, Lagrange:
            p = TensorPolynomial(rng.normal(size=(n + 1, m + 1)), cls)
            label = f"A {cls.__name__} product of degree {n:,} × {m}"
            yield row(label, partial(p.__mul__, p))
    p = TensorPolynomial(rng.normal(size=(11, 11)), Legendre)
    x, y = rng.uniform(-1, 1, (2, 400_000))
    yield row("A surface of degree 10 × 10 at 400,000 points", partial(p, x, y))
    yield row("Its fit to those", partial(p.fit, (x, y), p(x, y), 10, Legendre))
