"""The data of the manual's two plots, and the plots."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import numpy.polynomial as npp

import polyclasses as pc

from .contests import product, values_error
from .timing import best

CLASSES = [pc.Legendre, pc.Chelyshkov, pc.Newton, pc.Bernstein, pc.Lagrange]


def through_monomials(p: Any, q: Any) -> Any:
    a, b = (r.convert(r.domain, pc.Polynomial, r.window) for r in (p, q))
    return (a * b).convert(p.domain, type(p))


def measure() -> dict:
    rng = np.random.default_rng(0)
    times, errors = {}, {}
    for n in 3, 10, 30, 100, 300, 1000, 3000, 10_000:
        for cls in CLASSES + [npp.Legendre] * (n <= 1000):
            name = "NumPy Legendre" if cls is npp.Legendre else cls.__name__
            seconds = best(product(cls, *rng.normal(size=(2, n + 1))))
            times.setdefault(name, []).append([n, float(f"{seconds:.3g}")])
    for n in 2, 5, 10, 15, 20, 30, 40, 60, 80, 100:
        for cls in CLASSES:
            p, q = map(cls, rng.normal(size=(2, n + 1)))
            judge = values_error(p, q)
            errors.setdefault(cls.__name__, []).append(
                [n, float(f"{judge(p * q):.2g}")]
            )
            if cls is not pc.Newton:
                worst = float(f"{judge(through_monomials(p, q)):.2g}")
                errors.setdefault(f"{cls.__name__} by monomials", []).append([n, worst])
    return {"time": times, "error": errors}


def draw(folder: Path, which: str) -> Any:
    """The plot of "time" or "error", from the data in a folder."""
    import matplotlib.pyplot as plt

    curves = json.loads((folder / "curves.json").read_text())[which]
    colours = {cls.__name__: f"C{i}" for i, cls in enumerate(CLASSES)}
    figure, axes = plt.subplots(figsize=(7.5, 4), layout="constrained")
    for name, points in curves.items():
        colour = colours.get(name.split()[0], "gray")
        style = "x--" if " " in name else "o-"
        axes.plot(*np.transpose(points), style, color=colour, label=name, markersize=4)
    axes.set(xlabel="degree of each factor", yscale="log")
    if which == "time":
        axes.set(xscale="log", ylabel="seconds for p * q")
    else:
        axes.set(ylim=(1e-17, 1e3), ylabel="relative error of p * q on the domain")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False, fontsize="small")
    return figure
