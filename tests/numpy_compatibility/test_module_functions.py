"""Module-level products and powers, such as `legmul` and `legpow`, match NumPy's."""

import inspect
import pickle
from fractions import Fraction as F

import numpy as np
import numpy.polynomial as npp
import pytest

import polyclasses as pc
from tests.support import MODULE_PREFIXES, NUMPY_SIX, assert_close


class ModuleFunctions:
    """The product and power functions of one module, such as `legmul` and `legpow`."""

    def __init__(self, package, module):
        source, prefix = getattr(package, module), MODULE_PREFIXES[module]
        self.mul, self.pow = (getattr(source, prefix + end) for end in ("mul", "pow"))


@pytest.fixture(params=MODULE_PREFIXES)
def function_pairs(request):
    """Return this package's `ModuleFunctions` and NumPy's, for each module."""
    return ModuleFunctions(pc, request.param), ModuleFunctions(npp, request.param)


def test_signatures(function_pairs):
    ours, theirs = function_pairs
    for new, old in (ours.mul, theirs.mul), (ours.pow, theirs.pow):
        assert inspect.signature(new, follow_wrapped=False).parameters.keys() == (
            inspect.signature(old).parameters.keys()
        )
        assert (new.__name__, new.__doc__) == (old.__name__, old.__doc__)
        assert new.__defaults__ == old.__defaults__
        assert pickle.loads(pickle.dumps(new)) is new


COEFFICIENT_INPUTS = [
    3,
    [0],
    (1, 2, 0, 0),
    range(4),
    np.array([1.0, -2.0, 0.0]),
    np.zeros(3),
    np.linspace(1, 2, 12)[::-2],
    np.array([1, 2], ">f8"),
    np.float32([1, 2, 3]),
    np.complex64([1j, 2]),
    np.ma.array([1.0, 2.0]),
    [1j, 2, 3],
    [1, 1e-200],
    [F(1, 3), 2],
]


def assert_same_array(actual, expected, *inputs):
    """Assert the same type, dtype and values, and no memory shared with `inputs`."""
    assert (type(actual), actual.dtype) == (type(expected), expected.dtype)
    assert_close(actual, expected, 1e-5 if actual.dtype.char in "fF" else 1e-13)
    assert not any(np.shares_memory(actual, given) for given in inputs)


def test_results_match_numpys(function_pairs):
    ours, theirs = function_pairs
    for a in COEFFICIENT_INPUTS:
        for b in COEFFICIENT_INPUTS:
            assert_same_array(ours.mul(c1=a, c2=b), theirs.mul(a, b), a, b)
        for k in 0, 1, 2, 3.0, np.int8(4):
            assert_same_array(ours.pow(c=a, pow=k), theirs.pow(a, k), a)
    long = np.longdouble([1, 3])
    assert_same_array(ours.mul(long, [1, 2]), theirs.mul(long, [1, 2]))
    for maxpower in 20, None:
        assert_same_array(
            ours.pow([1, 2], 20, maxpower), theirs.pow([1, 2], 20, maxpower)
        )


@pytest.mark.parametrize(
    "call",
    [
        lambda f: f.mul([], [1]),
        lambda f: f.mul(np.ones(2), np.ones(0)),
        lambda f: f.mul(np.ones((2, 2)), np.ones(2)),
        lambda f: f.mul(["a"], [1]),
        lambda f: f.mul([1]),
        lambda f: f.pow([], 2),
        lambda f: f.pow(np.ones((2, 2)), 2),
        lambda f: f.pow([1, 2], -1),
        lambda f: f.pow([1, 2], 2.5),
        lambda f: f.pow([1, 2], np.nan),
        lambda f: f.pow([1, 2], None),
        lambda f: f.pow([1, 2], 5, maxpower=4),
    ],
)
def test_errors_match_numpys(function_pairs, call):
    errors = []
    for functions in function_pairs:
        with pytest.raises((TypeError, ValueError)) as caught:
            call(functions)
        errors.append(repr(caught.value))
    assert errors[0] == errors[1]


def test_the_functions_have_no_limits(function_pairs, limits):
    ours, theirs = function_pairs
    limits.max_degree = 3
    assert_same_array(ours.mul([1, 2, 3], [4, 5, 6]), theirs.mul([1, 2, 3], [4, 5, 6]))
    assert_same_array(ours.pow([1, 2, 3], 3), theirs.pow([1, 2, 3], 3))


@pytest.mark.parametrize(
    ("module", "cls"), [*zip(MODULE_PREFIXES, NUMPY_SIX, strict=True)]
)
def test_the_functions_use_our_kernels(module, cls, rng):
    functions, (a, b) = ModuleFunctions(pc, module), rng.normal(size=(2, 30))
    assert functions.mul(a, b).tobytes() == (cls(a) * cls(b)).coef.tobytes()
    assert functions.pow(a, 3).tobytes() == (cls(a) ** 3).coef.tobytes()
