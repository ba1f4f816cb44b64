"""Run NumPy's own tests of its polynomial classes on this package's classes."""

import numpy as np
import pytest
from numpy.polynomial.tests import test_classes as suite

import polyclasses
from polyclasses import Bernstein, Lagrange
from tests.support import CLASSES

globals().update(
    {
        name: test
        for name, test in vars(suite).items()
        if name.lower().startswith("test")
    }
)


@pytest.fixture(params=CLASSES)
def Poly(request):
    """Replace NumPy's fixture of this name, which supplies the class under test."""
    if request.function is suite.test_trim and request.param in (Bernstein, Lagrange):
        reason = "asserts that trim slices, which would change these polynomials"
        request.applymarker(pytest.mark.xfail(reason=reason, raises=AssertionError))
    return request.param


Poly1 = Poly2 = Poly


@pytest.fixture(autouse=True, params=["numpy", "polyclasses"])
def companions(request, monkeypatch):
    """Run each test with NumPy's `Polynomial` and `Chebyshev`, and then with ours.

    The suite uses these two classes directly, together with the class under test.
    """
    monkeypatch.setattr(suite, "random", np.random.default_rng(0).random)
    # The suite assumes that its Polynomial combines with no other class. NumPy's
    # Polynomial combines with ours, so it cannot be used when ours is under test.
    ours = "Poly" in request.fixturenames and request.getfixturevalue("Poly")
    if request.param == "polyclasses" or ours is polyclasses.Polynomial:
        monkeypatch.setattr(suite, "Polynomial", polyclasses.Polynomial)
        monkeypatch.setattr(suite, "Chebyshev", polyclasses.Chebyshev)
        monkeypatch.setattr(suite, "classes", CLASSES)
