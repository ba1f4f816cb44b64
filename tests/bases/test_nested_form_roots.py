"""Roots in bases that the package does not provide but a nested form can describe."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from polyclasses import Bernstein, Lagrange, Legendre
from polyclasses._kernels import dispatch
from polyclasses._kernels.nested import NestedForm
from polyclasses._kernels.roots import aberth

IDENTITY = [0, 1, 0, 1]


@pytest.fixture(autouse=True, params=["compiled", "numpy"])
def either_kernel(request, monkeypatch):
    if request.param == "numpy":
        monkeypatch.setattr(dispatch, "compiled", None)
    elif dispatch.compiled is None:
        pytest.skip("needs the extension")


def assert_roots(form, coef, expected, tolerance=1e-13):
    found, converged = aberth(form, (np.array(coef) * 1.0)[:, None])
    assert converged
    expected = np.array(expected)
    assert found.shape == (len(expected), 1)
    errors = np.abs(found - expected) / np.maximum(np.abs(expected), 1)
    assert errors[linear_sum_assignment(errors)].max() <= tolerance


def test_a_positive_slope_does_not_mean_lagrange():
    """(1 + t)**2 - 4 (1 - t)**2, in the basis (1 - t)**j (1 + t)**(n - j)."""
    form = NestedForm.of(3, 1, IDENTITY, centre=1, inverse=-1, offset=1)
    assert_roots(form, [1, 0, -4], [1 / 3, 3])


@pytest.mark.parametrize(
    ("centre", "inverse", "slope", "offset"),
    [(1, -1, 1, 1), (-1, 1, -1, 1), (0, 1, 1, 1), (1000, 1, -1, 1003), (3, 0.5, 4, 0)],
)
@pytest.mark.parametrize(("leading", "trailing"), [(0, 0), (2, 0), (0, 2), (1, 1)])
@pytest.mark.parametrize("degree", [1, 2, 3, 30])
@pytest.mark.parametrize("radius", [1e-6, 0.7, 1e6, 1.3 + 0.4j])
def test_powers_of_two_lines(
    centre, inverse, slope, offset, leading, trailing, degree, radius
):
    """The basis a**j b**(n - j), with a = inverse (t - centre), b = slope t + offset.

    The series is a**leading b**trailing (a**degree - (radius b)**degree), so all
    its coefficients but two are zero.
    """
    coef = [0] * leading + [-(radius**degree)] + [0] * (degree - 1) + [1]
    coef += [0] * trailing
    form = NestedForm.of(
        len(coef), slope, IDENTITY, centre=centre, inverse=inverse, offset=offset
    )
    u = radius * np.exp(2j * np.pi * np.arange(degree) / degree) / inverse
    expected = [*(centre + offset * u) / (1 - slope * u)]
    expected += [centre] * leading + [-offset / slope] * trailing
    assert_roots(form, coef, expected)


@pytest.mark.parametrize("slope", [1, -1])
@pytest.mark.parametrize("trailing", [0, 1])
@pytest.mark.parametrize("degree", [1, 2, 3, 30])
def test_a_recurrence_with_a_slope(slope, trailing, degree):
    """One term: Chebyshev's U_degree(t), times slope t + 5 if a zero follows it."""
    coef = [0] * degree + [1] + [0] * trailing
    form = NestedForm.of(len(coef), slope, IDENTITY, inverse=2, ratio=1, offset=5)
    zeros = np.cos(np.pi * np.arange(1, degree + 1) / (degree + 1))
    assert_roots(form, coef, [*zeros] + [-5 / slope] * trailing)


@pytest.mark.parametrize("slope", [1, -1])
@pytest.mark.parametrize(
    "roots",
    [
        [0.5, 1.25, 2.5, 3.75, -7, 40],
        [0, 1.25, 2.5, 3.75, -7, 40],
        [0.5, 1.25, 2, 4, -7, 40],
        [0.5, 1.25, 2.5, 3.75, -7, 6],
        [0, 3, 6, 0.5, 0.75, 1e6],
    ],
)
def test_factors_that_differ_from_row_to_row(slope, roots):
    """Lagrange's functions without the flag. A root at a node is a zero coefficient."""
    nodes = range(len(roots) + 1)
    coef = [
        float(
            np.prod([x - Fraction(root) for root in roots])
            / np.prod([x - y if y < x else slope * (x - y) for y in nodes if y != x])
        )
        for x in nodes
    ]
    x = np.array(nodes, float)
    form = NestedForm.of(len(x), slope, IDENTITY, centre=x, offset=-slope * x)
    assert_roots(form, coef, roots, 1e-9)


def test_only_lagrange_forms_are_flagged():
    for cls in Lagrange, Bernstein, Legendre:
        form = cls([1, 2, 3])._held_basis.nested_form(2)
        assert form.is_lagrange == (cls is Lagrange)
        assert form.mapped([0, 2, 0, 1]).is_lagrange == (cls is Lagrange)


def test_forms_that_the_kernels_cannot_evaluate_accurately_are_refused():
    with pytest.raises(ValueError, match="power of two"):
        NestedForm.of(3, 3, IDENTITY)
    with pytest.raises(ValueError, match="no offsets"):
        NestedForm.of(3, 0, IDENTITY, offset=2)
