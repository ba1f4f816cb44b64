"""Measure and plot the time and the error of products as functions of the degree.

``docs/speed.rst`` draws both plots from the data in ``docs/measured/curves.json``.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import numpy.polynomial as npp

import polyclasses as pc

from .harness.errors import product_value_error
from .harness.inputs import product_call
from .harness.timing import best_time

PLOTTED_CLASSES = [pc.Legendre, pc.Chelyshkov, pc.Newton, pc.Bernstein, pc.Lagrange]

#: NumPy's Legendre product is too slow to time above this degree.
MAX_DEGREE_FOR_NUMPY = 1000


def product_by_monomials(p: Any, q: Any) -> Any:
    """Return ``p * q``, computed by converting to monomials and back to p's class."""
    a, b = (r.convert(r.domain, pc.Polynomial, r.window) for r in (p, q))
    return (a * b).convert(p.domain, type(p))


def measure_curves() -> dict[str, dict[str, list[list[float]]]]:
    """Measure the times and errors of random products, and return the data to plot.

    The result has the keys "time" (in seconds) and "error" (relative, on the domain).
    Under each key, a dictionary maps a curve's name to its [degree, value] pairs.
    """
    rng = np.random.default_rng(0)
    times, errors = {}, {}
    for n in 3, 10, 30, 100, 300, 1000, 3000, 10_000:
        classes = {cls.__name__: cls for cls in PLOTTED_CLASSES}
        if n <= MAX_DEGREE_FOR_NUMPY:
            classes["NumPy Legendre"] = npp.Legendre
        for name, cls in classes.items():
            seconds = best_time(product_call(cls, *rng.normal(size=(2, n + 1))))
            times.setdefault(name, []).append([n, float(f"{seconds:.3g}")])
    for n in 2, 5, 10, 15, 20, 30, 40, 60, 80, 100:
        for cls in PLOTTED_CLASSES:
            p, q = map(cls, rng.normal(size=(2, n + 1)))
            error = product_value_error(p, q)
            products = {cls.__name__: p * q}
            if cls is not pc.Newton:
                products[f"{cls.__name__} by monomials"] = product_by_monomials(p, q)
            for name, product in products.items():
                errors.setdefault(name, []).append([n, float(f"{error(product):.2g}")])
    return {"time": times, "error": errors}


def draw(folder: Path, quantity: str) -> Any:
    """Plot the `quantity` "time" or "error" against the degree, and return the figure.

    The data is read from ``curves.json`` in `folder`.
    """
    import matplotlib.pyplot as plt

    curves = json.loads((folder / "curves.json").read_text())[quantity]
    colours = {cls.__name__: f"C{i}" for i, cls in enumerate(PLOTTED_CLASSES)}
    figure, axes = plt.subplots(figsize=(7.5, 4), layout="constrained")
    for name, points in curves.items():
        colour = colours.get(name.split()[0], "gray")
        # The peers, such as "NumPy Legendre" and "Legendre by monomials", are dashed.
        style = "x--" if " " in name else "o-"
        axes.plot(*np.transpose(points), style, color=colour, label=name, markersize=4)
    axes.set(xlabel="degree of each factor", yscale="log")
    if quantity == "time":
        axes.set(xscale="log", ylabel="seconds for p * q")
    else:
        axes.set(ylim=(1e-17, 1e3), ylabel="relative error of p * q on the domain")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False, fontsize="small")
    return figure
