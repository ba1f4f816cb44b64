"""NumPy's own tests of its classes, with the fixtures pointed at ours."""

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
    if request.function is suite.test_trim and request.param in (Bernstein, Lagrange):
        reason = "asserts that trim slices, which would change these polynomials"
        request.applymarker(pytest.mark.xfail(reason=reason, raises=AssertionError))
    return request.param


Poly1 = Poly2 = Poly


@pytest.fixture(autouse=True, params=["numpy", "polyclasses"])
def companions(request, monkeypatch):
    """The suite's own Polynomial and Chebyshev are NumPy's, and then ours."""
    monkeypatch.setattr(suite, "random", np.random.default_rng(0).random)
    # The suite takes its Polynomial for a class that no other one combines with.
    ours = "Poly" in request.fixturenames and request.getfixturevalue("Poly")
    if request.param == "polyclasses" or ours is polyclasses.Polynomial:
        monkeypatch.setattr(suite, "Polynomial", polyclasses.Polynomial)
        monkeypatch.setattr(suite, "Chebyshev", polyclasses.Chebyshev)
        monkeypatch.setattr(suite, "classes", CLASSES)
