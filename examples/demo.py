"""Approximate two functions, then multiply and cube them in each basis."""

import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import numpy.polynomial as npp

import polyclasses as pc

DEGREE = 40
DOMAIN = [0, 1]
X = np.linspace(*DOMAIN, 1001)


def f(x: np.ndarray) -> np.ndarray:
    return np.exp(x) * np.sin(20 * x)


def g(x: np.ndarray) -> np.ndarray:
    return 1 / (1 + 4 * x**2)


def by_monomials(operation: Callable[..., Any], *series: Any) -> Any:
    """NumPy's Legendre series, by way of powers of the same variable."""
    powers = (p.convert(DOMAIN, npp.Polynomial) for p in series)
    return operation(*powers).convert(DOMAIN, npp.Legendre)


def report(name: str, product: Callable[[], Any], cube: Callable[[], Any]) -> None:
    cells = []
    for work, exact in (product, f(X) * g(X)), (cube, f(X) ** 3):
        error = np.abs(work()(X) - exact).max() / np.abs(exact).max()
        seconds = min(timeit.repeat(work, number=3, repeat=5)) / 3
        cells.append(f"{error:12.0e}{seconds * 1e6:10.0f} us")
    print(f"{name:26}", *cells)


def report_pair(name: str, p: Any, q: Any) -> None:
    report(name, lambda: p * q, lambda: p**3)


def main() -> None:
    print(f"f = exp(x) sin(20x) and g = 1 / (1 + 4x^2) on {DOMAIN}, at degree {DEGREE}")
    print(f"Compiled kernels: {pc.accelerated}\n")
    print(
        f"{'':26}",
        *(f"{work + ' error':>12}{'time':>13}" for work in ("f * g", "f**3")),
    )
    jacobi = {"recurrence": pc.recurrences.jacobi(1, 2)}
    for cls in pc.RecurrenceBasis, pc.Chelyshkov, pc.Newton, pc.Bernstein, pc.Lagrange:
        keywords = jacobi if cls is pc.RecurrenceBasis else {}
        pair = (cls.interpolate(h, DEGREE, DOMAIN, **keywords) for h in (f, g))
        report_pair(cls.__name__ + " (Jacobi)" * bool(keywords), *pair)
    p, q = (
        npp.Chebyshev.interpolate(h, DEGREE, DOMAIN).convert(DOMAIN, npp.Legendre)
        for h in (f, g)
    )
    print()
    report_pair("NumPy's Legendre", p, q)
    report(
        "NumPy, through monomials",
        partial(by_monomials, lambda a, b: a * b, p, q),
        partial(by_monomials, lambda a: a**3, p),
    )


if __name__ == "__main__":
    main()
