"""Which operands the arithmetic operators accept."""

import operator

import numpy as np
import pytest

from polyclasses import Bernstein, Chelyshkov, Legendre, recurrences
from tests.support import family


@pytest.mark.sanitizer
def test_a_numpy_scalar_as_the_left_operand(make):
    assert np.int64(1) - Bernstein([1, 0]) == Bernstein([0, 1])
    assert np.array(2.0) * Bernstein([1, 0]) == Bernstein([2, 0])
    p = make([1, 2, 4])
    assert np.float32(2) * p == np.array(2) * p == p + p


@pytest.mark.parametrize("operation", [operator.add, operator.mul, divmod])
def test_different_bases_do_not_mix(operation):
    jacobi = family(recurrences.jacobi(1, 2))([1, 2])
    for p, q in [
        (Bernstein([1, 2]), Chelyshkov([1, 2])),
        (Legendre([1, 2]), np.polynomial.Chebyshev([1, 2])),
        (family(recurrences.legendre())([1, 2]), Legendre([1, 2])),
        (jacobi, family(recurrences.jacobi(2, 1))([1, 2])),
    ]:
        assert p != q
        with pytest.raises(TypeError, match="cast"):
            operation(p, q)
