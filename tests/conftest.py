"""Fixtures shared by all the tests."""

import os

import numpy as np
import pytest

import polyclasses
from polyclasses._kernels import dispatch
from polyclasses._numbers import extended
from tests.support import CLASSES, FULL_DEGREE_NAMES, MAKERS

VARIANTS = dispatch.compiled._use_variant(None) if dispatch.compiled else ["NumPy"]


def pytest_report_header():
    kernels = "compiled" if polyclasses.accelerated else "NumPy"
    return f"NumPy {np.__version__}, {kernels} kernels, from {polyclasses.__path__[0]}"


def pytest_configure():
    # NumPy prints ASCII by default on Windows, and the tests expect Unicode.
    polyclasses.set_default_printstyle("unicode")


@pytest.fixture
def rng():
    """Return a random generator that has the same seed in every test."""
    return np.random.default_rng(2108)


@pytest.fixture(params=CLASSES)
def cls(request):
    """Run the test once with each public univariate polynomial class."""
    return request.param


@pytest.fixture(params=MAKERS)
def make(request):
    """Run the test with each function of `MAKERS`, which builds a polynomial.

    This covers every class, and the options that select different code within a class.
    """
    return MAKERS[request.param]


@pytest.fixture
def limits():
    """Provide `polyclasses.limits`, and restore its values after the test."""
    limits = polyclasses.limits
    saved = limits.max_degree, limits.max_matrix_bytes
    yield limits
    limits.max_degree, limits.max_matrix_bytes = saved


@pytest.fixture(params=VARIANTS, scope="module")
def variant(request):
    """Run the test with the C kernels of each instruction set that the CPU has.

    Without the extension, the test runs once, with the NumPy kernels.
    """
    if dispatch.compiled:
        dispatch.compiled._use_variant(request.param)
    yield request.param
    if dispatch.compiled:
        dispatch.compiled._use_variant(
            os.environ.get("_POLYCLASSES_VARIANT", VARIANTS[-1])
        )


@pytest.fixture(params=FULL_DEGREE_NAMES)
def make_full_degree(request):
    """Like `make`, but only for the bases that are not degree-graded."""
    return MAKERS[request.param]


@pytest.fixture
def high_ball_precision():
    """Set python-flint's working precision to 2,000 bits during the test."""
    # Imported here because the tests of a wheel run without python-flint.
    import flint

    with flint.ctx.workprec(2000):
        yield


@pytest.fixture
def forbid_extended_precision(monkeypatch):
    """Fail the test if any call falls back to extended precision."""

    def refuse(*args):
        raise AssertionError("this call fell back to extended precision")

    monkeypatch.setattr(extended, "_one_pass", refuse)
