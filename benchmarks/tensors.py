"""Polynomials in two variables, beside NumPy's loose functions and SciPy."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import legendre

import polyclasses as pc
from polyclasses import Legendre, TensorPolynomial

from .contests import FULL_DEGREE, GRADED, Row, error, unmeasured, wide
from .scaling import peak_bytes
from .timing import Call, Contest


def values(shape: tuple[int, ...], rng: np.random.Generator) -> Contest:
    c, (x, y) = rng.normal(size=(11, 11)), rng.uniform(-1, 1, (2, *shape))

    def judge(result: Any) -> float:
        some = [np.ravel(array)[:999] for array in (result, x, y)]
        return error(some[0], legendre.legval2d(*map(wide, (*some[1:], c))))

    ours = partial(TensorPolynomial(c, Legendre), x, y)
    return Contest(ours, partial(legendre.legval2d, x, y, c), judge, judge)


def grid(rng: np.random.Generator) -> Contest:
    c, (x, y) = rng.normal(size=(11, 11)), rng.uniform(-1, 1, (2, 1000))

    def judge(result: Any) -> float:
        return error(result[:30], legendre.leggrid2d(*map(wide, (x[:30], y, c))))

    ours = partial(TensorPolynomial(c, Legendre).grid, x, y)
    return Contest(ours, partial(legendre.leggrid2d, x, y, c), judge, judge)


def fit(on_grid: bool, rng: np.random.Generator) -> Contest:
    c, axis = rng.normal(size=(9, 9)), np.linspace(-1, 1, 500)
    points = rng.uniform(-1, 1, (2, 500, 500))
    x, y = np.meshgrid(axis, axis, indexing="ij") if on_grid else points
    image = TensorPolynomial(c, Legendre)(x, y)

    def peer() -> np.ndarray:
        matrix = legendre.legvander2d(x.ravel(), y.ravel(), [8, 8])
        return np.linalg.lstsq(matrix, image.ravel())[0].reshape(9, 9)

    ours = partial(TensorPolynomial.fit, (x, y), image, 8, Legendre, [-1, 1])
    if on_grid:
        ours = partial(TensorPolynomial.fit_grid, (axis, axis), image, 8, Legendre)
    judge = partial(error, expected=c)
    return Contest(ours, peer, judge, judge)


def product(cls: Any, sizes: tuple[int, int], rng: np.random.Generator) -> Contest:
    from scipy.signal import convolve2d

    a, b = rng.normal(size=sizes), rng.normal(size=sizes[::-1])
    p, q = TensorPolynomial(a, cls([1])), TensorPolynomial(b, cls([1]))

    def judge(result: Any) -> float:
        axes = [wide(np.linspace(*ends, 12)) for ends in p.domain]
        return error(result.grid(*axes), p.grid(*axes) * q.grid(*axes))

    return Contest(lambda: p * q, partial(convolve2d, a, b), judge, unmeasured)


def rows() -> Iterator[Row]:
    for work, n, peer, target, make in [
        ("Surface at 200,000 points", 10, "legval2d", 8, partial(values, (200_000,))),
        ("Surface on a 1,000² grid", 10, "leggrid2d", 5, grid),
        ("Surface at one point", 10, "legval2d", 0.5, partial(values, ())),
        ("fit_grid to 500² pixels", 8, "legvander2d, lstsq", 200, partial(fit, True)),
        (
            "Surface fit, 250,000 points",
            8,
            "legvander2d, lstsq",
            1,
            partial(fit, False),
        ),
    ]:
        yield Row(work, (n, n), peer, target, make)
    for name, cls in (GRADED | FULL_DEGREE | {"Polynomial": pc.Polynomial}).items():
        make = partial(product, cls, (31, 31))
        yield Row(f"{name} surface product", (30, 30), "convolve2d", 2, make)
    make = partial(product, Legendre, (38, 24))
    yield Row("Legendre surface product", (37, 23), "convolve2d", None, make)


def peak(call: Call) -> str:
    return f"{peak_bytes(call) / 2**20:.0f} MiB at its peak"


def memory() -> Iterator[list[str]]:
    """Of a first call, with the tables that it caches."""
    rng = np.random.default_rng(0)
    for n, m in (80, 80), (1500, 2):
        for cls in Legendre, pc.Bernstein, pc.Lagrange:
            p = TensorPolynomial(rng.normal(size=(n + 1, m + 1)), cls)
            yield [
                f"A {cls.__name__} product of degree {n:,} × {m}",
                peak(partial(p.__mul__, p)),
            ]
    p = TensorPolynomial(rng.normal(size=(11, 11)), Legendre)
    x, y = rng.uniform(-1, 1, (2, 400_000))
    yield ["A surface of degree 10 × 10 at 400,000 points", peak(partial(p, x, y))]
    yield ["Its fit to those", peak(partial(p.fit, (x, y), p(x, y), 10, Legendre))]
