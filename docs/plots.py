"""Functions that the manual's ``plot`` directives call to draw its figures."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm
from matplotlib.patches import Rectangle
from scipy import special

from examples import curves, equations, surfaces
from polyclasses import Bernstein, Chelyshkov, Legendre, Newton, TensorPolynomial


def functions(cls: Any, degree: int = 5, **keywords: Any) -> None:
    """Plot the basis functions of `cls` for one degree, and any nodes.

    The keyword arguments, such as `recurrence`, are passed to ``cls.basis``.
    """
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
    """Plot the non-zero patterns of the multiplication matrices in three bases.

    Each matrix multiplies a polynomial of degree `n` by basis function `k`.
    """
    panels = plt.subplots(1, 3, figsize=(7, 2.3))[1]
    for axes, cls in zip(panels, (Chelyshkov, Legendre, Newton), strict=True):
        axes.spy(cls.basis(k).multiplication_matrix(n), markersize=3.5)
        axes.set_xlabel(cls.__name__)


def solutions() -> None:
    """Plot the solutions in ``examples/equations.py``, and their errors by degree."""
    x, t = np.linspace(-1, 1, 2001), np.linspace(0, 1, 2001)
    problems = [
        (equations.airy, x, special.airy(x / np.cbrt(1e-4))[0], range(10, 131, 10)),
        (equations.bratu, 0.5, equations.BRATU_MIDPOINT, range(2, 21, 2)),
        (equations.volterra, t, np.cos(10 * t), range(2, 25, 2)),
    ]
    panels = plt.subplots(2, 3, figsize=(8, 4.2))[1]
    for (top, bottom), problem in zip(panels.T, problems, strict=True):
        solve, points, exact, degrees = problem
        y = solve()
        top.plot(*y.linspace(1000))
        top.set(title=f"{solve.__name__.title()}, in {type(y).__name__}", xlabel="x")
        errors = [np.abs(solve(n=n)(points) - exact).max() for n in degrees]
        # A logarithmic axis cannot show zero, so errors are raised to at least 1e-17.
        bottom.semilogy(degrees, np.maximum(errors, 1e-17), "o-", markersize=4)
        bottom.set(xlabel="degree", ylim=(3e-18, 100))
        bottom.locator_params(axis="x", integer=True, nbins=5)
        bottom.grid(alpha=0.3)
    panels[0, 0].set_ylabel("y")
    panels[1, 0].set_ylabel("error")


def _draw_outlines(axes: Axes, outlines: Bernstein) -> None:
    """Draw plane Bézier curves of shape (N, 2) in black, and hide the axes."""
    x, y = np.moveaxis(outlines(np.linspace(0, 1, 30)), -1, 0)
    axes.plot(x, y, color="black", linewidth=1)
    axes.set_aspect("equal")
    axes.set_axis_off()


def lettering() -> None:
    """Draw the word "Bézier", marked with the results of ``examples/curves.py``.

    The marks are the bounding boxes, the crossings with a horizontal line, the
    inflection points, and the point that is closest to a given point.
    """
    axes = plt.subplots(figsize=(8, 2.7))[1]
    word, height, point = curves.outlines("Bézier"), 700, [3600, 1500]
    for low, high in zip(*curves.boxes(word), strict=True):
        box = axes.add_patch(
            Rectangle(low, *(high - low), color="C0", alpha=0.15, lw=0)
        )
    box.set_label("bounding boxes")
    _draw_outlines(axes, word)
    axes.axhline(height, color="C1", linewidth=0.6)
    for name, t, style in (
        ("crossings", curves.crossings(word, [0, 1], height), "C1o"),
        ("inflections", curves.inflections(word), "C3D"),
    ):
        axes.plot(*curves.points(word, t)[np.isfinite(t)].T, style, ms=4, label=name)
    path = np.transpose([point, curves.closest(word, point)[0]])
    axes.plot(*path, "C2o-", markersize=4, label="closest point")
    axes.figure.legend(loc="outside lower center", ncols=4, frameon=False)


def _product_errors(degree: int, rng: np.random.Generator) -> list[float]:
    """Return the relative errors of a random Legendre product, computed in two ways.

    The first error is from NumPy's conversion to monomials and back, and the second is
    from polyclasses. Both are measured on the values at 501 points.
    """
    legendre, x = np.polynomial.legendre, np.linspace(-1, 1, 501)
    c, d = rng.standard_normal((2, degree + 1))
    exact = legendre.legval(x, c) * legendre.legval(x, d)
    monomial_coef = np.convolve(legendre.leg2poly(c), legendre.leg2poly(d))
    products = Legendre(legendre.poly2leg(monomial_coef)), Legendre(c) * Legendre(d)
    return [np.abs(p(x) - exact).max() / np.abs(exact).max() for p in products]


def overview() -> None:
    """Draw the front page's figure: product errors, a glyph and an Airy function."""
    panels = plt.subplots(1, 3, figsize=(9.5, 3), width_ratios=(4, 3, 4))[1]
    rng, degrees = np.random.default_rng(0), range(2, 41, 2)
    errors = np.transpose([_product_errors(degree, rng) for degree in degrees])
    panels[0].semilogy(degrees, errors[0], "C3", label="through monomials")
    panels[0].semilogy(degrees, errors[1], "C0", label="polyclasses")
    panels[0].set(title="Accurate products", xlabel="degree", ylabel="relative error")
    panels[0].legend(frameon=False)

    glyph = curves.outlines("g")
    x, y = np.moveaxis(glyph.coef, -1, 0)
    panels[1].plot(x, y, "C0o-", linewidth=0.5, markersize=2.5, alpha=0.7)
    _draw_outlines(panels[1], glyph)
    panels[1].set_title("Curves as one polynomial")

    solution = equations.airy(Legendre)
    zeros = solution.real_roots(-1, 0)
    panels[2].plot(*solution.linspace(1000), linewidth=1)
    panels[2].plot(zeros, 0 * zeros, "C1o", markersize=3, label="real_roots")
    panels[2].set(title="Spectral methods", xlabel="x")
    panels[2].legend(title=r"$10^{-4}\,y'' = xy$", frameon=False, loc="lower right")
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)


def surfaces_guide() -> None:
    """Plot the image fit, patch and Poisson solution of ``examples/surfaces.py``."""
    figure = plt.figure(figsize=(9.5, 3))
    axes, image = figure.add_subplot(131, title="Background"), surfaces.exposure()
    background = surfaces.background(image)
    axes.imshow(image.T, origin="lower", cmap="gray", vmin=95, vmax=135)
    axes.contour(
        background.grid(*map(np.arange, image.shape)).T, colors="C9", linewidths=0.7
    )
    axes.plot(*background.extrema().argmax, "C3+", markersize=12)

    axes = figure.add_subplot(132, projection="3d", title="Patch")
    u = np.linspace(0, 1, 50)
    patch = TensorPolynomial(surfaces.CONTROL_POINTS, (Bernstein, Bernstein))
    colours = plt.get_cmap("copper")(surfaces.shading(patch, u, np.array([1, -1, 1.5])))
    axes.plot_surface(
        *patch.grid(u, u).T, facecolors=colours.swapaxes(0, 1), shade=False, linewidth=0
    )
    axes.set(zlim=(0, 1.6), box_aspect=(3, 3, 2))
    axes.set_axis_off()

    axes = figure.add_subplot(133, title="Poisson's equation", aspect="equal")
    solution = surfaces.poisson(
        lambda x, y: np.sin(np.pi * x) * np.sin(np.pi * y) * np.exp(x), [[0, 2], [0, 1]]
    )
    axes.contourf(
        2 * u, u, solution.grid(2 * u, u).T, 20, cmap="RdBu", norm=CenteredNorm()
    )
