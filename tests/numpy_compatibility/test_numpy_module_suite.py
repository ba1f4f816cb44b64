"""Run NumPy's own tests of its polynomial modules, with the import changed to ours."""

import re
import warnings
from pathlib import Path

import numpy.polynomial as npp
import pytest

import polyclasses

MODULES = ["polynomial", "chebyshev", "legendre", "hermite", "hermite_e", "laguerre"]
MODULES += ["polyutils", "symbol", "printing"]

EXPECTED_FAILURES = {
    # This xfail is not strict, because some processors happen to round as NumPy does.
    "test_legdiv": pytest.mark.xfail(
        reason="asserts that legdiv undoes legmul bit for bit, which takes NumPy's "
        "own rounding errors in the product",
        raises=AssertionError,
        strict=False,
    ),
    "test_complex_coefficients": pytest.mark.xfail(
        reason="asserts that complex numbers print differently in an array of "
        "objects, which becomes complex128 here",
        raises=AssertionError,
    ),
}

# Newer releases of pytest deprecate the way in which older NumPy declares fixtures.
pytestmark = pytest.mark.filterwarnings("ignore:Class-scoped fixture")


@pytest.fixture(autouse=True)
def mark_expected_failures(request):
    """Mark the tests in `EXPECTED_FAILURES` as expected to fail."""
    if request.function.__name__ in EXPECTED_FAILURES:
        request.applymarker(EXPECTED_FAILURES[request.function.__name__])


@pytest.fixture(autouse=True, scope="module")
def print_style():
    """Restore the print style, which NumPy's tests change and do not reset."""
    before = "unicode" if npp.Polynomial._use_unicode else "ascii"
    yield
    npp.set_default_printstyle(before)


def read_with_the_import_changed(module):
    """Return NumPy's tests of `module` by name, rewritten to import `polyclasses`."""
    path = Path(npp.__file__).parent / "tests" / f"test_{module}.py"
    source = path.read_text("utf-8")
    source, count = re.subn(r"\b(numpy|np)\.polynomial\b", "polyclasses", source)
    assert count
    names = {"__name__": __name__, "polyclasses": polyclasses}
    with warnings.catch_warnings():
        # NumPy registers its marks in a conftest.py that is not loaded here.
        warnings.simplefilter("ignore", pytest.PytestUnknownMarkWarning)
        exec(compile(source, path, "exec"), names)
    return {
        f"{name}_{module}": test
        for name, test in names.items()
        if name.lower().startswith("test")
    }


for module in MODULES:
    globals().update(read_with_the_import_changed(module))
