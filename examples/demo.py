"""Interpolate two functions f and g in each basis, and compute f * g and f**3.

The table shows the error and the time of each result. The last two rows use NumPy, in
its Legendre basis and by way of monomials.
"""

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
    """Apply `operation` to NumPy Legendre series by converting them to monomials.

    The result is converted back to a Legendre series.
    """
    monomial_series = (p.convert(DOMAIN, npp.Polynomial) for p in series)
    return operation(*monomial_series).convert(DOMAIN, npp.Legendre)


def report(name: str, product: Callable[[], Any], cube: Callable[[], Any]) -> None:
    """Print a row with the relative errors and the times of two functions.

    `product()` should return an approximation to f * g, and `cube()` one to f**3.
    """
    cells = []
    for compute, exact in (product, f(X) * g(X)), (cube, f(X) ** 3):
        error = np.abs(compute()(X) - exact).max() / np.abs(exact).max()
        seconds = min(timeit.repeat(compute, number=3, repeat=5)) / 3
        cells.append(f"{error:12.0e}{seconds * 1e6:10.0f} us")
    print(f"{name:26}", *cells)


def report_pair(name: str, p: Any, q: Any) -> None:
    report(name, lambda: p * q, lambda: p**3)


def main() -> None:
    print(f"f = exp(x) sin(20x) and g = 1 / (1 + 4x^2) on {DOMAIN}, at degree {DEGREE}")
    print(f"Compiled kernels: {pc.accelerated}\n")
    print(
        f"{'':26}",
        *(f"{label + ' error':>12}{'time':>13}" for label in ("f * g", "f**3")),
    )
    jacobi = {"recurrence": pc.recurrences.jacobi(1, 2)}
    for cls in pc.RecurrenceBasis, pc.Chelyshkov, pc.Newton, pc.Bernstein, pc.Lagrange:
        keywords = jacobi if cls is pc.RecurrenceBasis else {}
        pair = (cls.interpolate(h, DEGREE, DOMAIN, **keywords) for h in (f, g))
        name = f"{cls.__name__} (Jacobi)" if keywords else cls.__name__
        report_pair(name, *pair)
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
