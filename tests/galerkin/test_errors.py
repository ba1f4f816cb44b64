"""Errors for bad arguments, and for a missing SciPy."""

import numpy as np
import pytest
from scipy import sparse

from polyclasses import Recurrence
from polyclasses import recurrences as r
from polyclasses.galerkin import ChaosBasis, univariate_matrix
from tests.support import run_python

HERMITE, LEGENDRE = r.hermite_e(), r.legendre()


BASIS, EYE = ChaosBasis([HERMITE] * 2, 2), np.eye(3)


@pytest.mark.parametrize(
    ("call", "error", "pattern"),
    [
        (lambda: univariate_matrix(r.monomial(), 1, 2), ValueError, "positive measure"),
        (
            lambda: ChaosBasis([Recurrence(1, abs, 0)], 0),
            ValueError,
            "positive measure",
        ),
        (lambda: ChaosBasis([Recurrence(1, 0, [0, 1, -1])], 2), ValueError, "measure"),
        (lambda: univariate_matrix(HERMITE, 1, 10**5), ValueError, "max_matrix_bytes"),
        (lambda: ChaosBasis(HERMITE, 2), TypeError, "sequence"),
        (lambda: ChaosBasis([r.legendre], 2), TypeError, "Recurrence"),
        (lambda: ChaosBasis([], 2), ValueError, "empty"),
        (lambda: ChaosBasis([HERMITE]), TypeError, "degree or indices"),
        (lambda: ChaosBasis([HERMITE], -1), ValueError, "non-negative"),
        (lambda: ChaosBasis([HERMITE] * 300, 30), ValueError, "max_matrix_bytes"),
        (
            lambda: ChaosBasis([HERMITE] * 300, [3] * 300),
            ValueError,
            "max_matrix_bytes",
        ),
        (lambda: ChaosBasis([HERMITE] * 99, 1).project(sum), ValueError, "grid"),
        (lambda: ChaosBasis([HERMITE], [1, 2]), ValueError, "each of 1 variables"),
        (lambda: ChaosBasis([HERMITE], indices=[[0, 0]]), ValueError, "length 1"),
        (lambda: ChaosBasis([HERMITE], indices=[[1]]), ValueError, "constant"),
        (lambda: ChaosBasis([HERMITE], indices=[[0], [0]]), ValueError, "distinct"),
        (lambda: BASIS.matrix((1,)), ValueError, "length 2"),
        (lambda: BASIS.matrix((1, -1)), ValueError, "negative"),
        (lambda: BASIS.matrix((1, 0.5)), TypeError, "integers"),
        (lambda: BASIS.operator({}), ValueError, "empty"),
        (
            lambda: BASIS.operator({(0, 0): EYE, (1, 0): [[1]]}),
            ValueError,
            "same shape",
        ),
        (lambda: BASIS.assemble({(0, 0): EYE[1:]}), ValueError, "square"),
        (lambda: BASIS.solve({(0, 0): EYE * np.nan}, EYE[0]), ValueError, "finite"),
        (lambda: BASIS.solve({(1, 0): EYE}, EYE[0]), ValueError, "mean matrix"),
        (lambda: BASIS.solve({(0, 0): 0 * EYE}, EYE[0]), ValueError, "singular"),
        (
            lambda: BASIS.solve({(0, 0): sparse.eye(3) * 0}, EYE[0]),
            ValueError,
            "singular",
        ),
        (lambda: BASIS.solve({(0, 0): EYE}, EYE), ValueError, "f must have shape"),
        (lambda: BASIS.mean(EYE), ValueError, "last axis"),
        (lambda: BASIS.evaluate(np.ones(6), EYE), ValueError, "first axis"),
        (lambda: BASIS.project(np.transpose), ValueError, "last axis"),
        (lambda: BASIS.project(sum, points=2), ValueError, "at least 3"),
    ],
)
def test_bad_arguments(call, error, pattern):
    with pytest.raises(error, match=pattern):
        call()


def test_scipy_is_optional():
    code = """
        import sys, polyclasses
        assert not {"scipy", "sympy", "mpmath"} & set(sys.modules)
        sys.modules["scipy"] = None
        try:
            polyclasses.galerkin
        except ImportError as error:
            print(error)
    """
    assert "polyclasses[galerkin]" in run_python(code)
