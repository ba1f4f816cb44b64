"""The manual's pictures of bases and matrices."""

from typing import Any

import matplotlib.pyplot as plt

from polyclasses import Chelyshkov, Legendre, Newton


def functions(cls: Any, degree: int = 5, **keywords: Any) -> None:
    """The basis functions of one degree, and their nodes if they have any."""
    axes = plt.subplots()[1]
    for k in range(degree + 1):
        p = cls.basis(degree, index=k, **keywords)
        axes.plot(*p.linspace(300), label=f"j = {k}")
    if hasattr(p, "nodes"):
        axes.plot(p.nodes, 0 * p.nodes, "ko", markersize=4, label="nodes")
    axes.set_xlabel("x")
    axes.grid(alpha=0.3)
    axes.figure.legend(loc="outside right center", frameon=False)


def sparsity(n: int = 16, k: int = 6) -> None:
    panels = plt.subplots(1, 3, figsize=(7, 2.3))[1]
    for axes, cls in zip(panels, (Chelyshkov, Legendre, Newton), strict=True):
        axes.spy(cls.basis(k).multiplication_matrix(n), markersize=3.5)
        axes.set_xlabel(cls.__name__)
