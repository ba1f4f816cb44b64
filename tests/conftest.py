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
    # NumPy's default is ASCII on Windows.
    polyclasses.set_default_printstyle("unicode")


@pytest.fixture
def rng():
    return np.random.default_rng(2108)


@pytest.fixture(params=CLASSES)
def cls(request):
    return request.param


@pytest.fixture(params=MAKERS)
def make(request):
    return MAKERS[request.param]


@pytest.fixture
def limits():
    limits = polyclasses.limits
    saved = limits.max_degree, limits.max_matrix_bytes
    yield limits
    limits.max_degree, limits.max_matrix_bytes = saved


@pytest.fixture(params=VARIANTS, scope="module")
def variant(request):
    """The kernels for each instruction set that this processor has."""
    if dispatch.compiled:
        dispatch.compiled._use_variant(request.param)
    yield request.param
    if dispatch.compiled:
        dispatch.compiled._use_variant(
            os.environ.get("_POLYCLASSES_VARIANT", VARIANTS[-1])
        )


@pytest.fixture(params=FULL_DEGREE_NAMES)
def make_full_degree(request):
    return MAKERS[request.param]


@pytest.fixture
def high_ball_precision():
    import flint

    with flint.ctx.workprec(2000):
        yield


@pytest.fixture
def forbid_extended_precision(monkeypatch):
    def refuse(*args):
        raise AssertionError("this fell into raised precision")

    monkeypatch.setattr(extended, "_one_pass", refuse)
