"""The error bounds that the accuracy check propagates through a formula."""

import operator
from fractions import Fraction

import numpy as np
import pytest

from polyclasses._algorithms.error_propagation import ValuesWithSizes


@pytest.mark.parametrize(
    "formula", [operator.add, operator.mul, lambda p, q: q * p, lambda p, q: p**3]
)
def test_sizes_match_the_effect_of_perturbing_the_operands(formula):
    eps = Fraction(1, 2**52)
    # Each operand is ill-conditioned at one point, where its error dominates.
    values, sizes = [[3, 5], [7, 2]], [[10**6, 5], [7, 10**6]]
    operands = [
        ValuesWithSizes(np.array(v, float), np.array(s, float), float(eps))
        for v, s in zip(values, sizes, strict=True)
    ]
    exact = np.array(values, object)
    change = formula(*(exact + eps * np.array(sizes, object))) - formula(*exact)
    result = formula(*operands)
    np.testing.assert_array_equal(result.values, formula(*exact))
    np.testing.assert_allclose(result.sizes, (change / eps).astype(float), rtol=1e-6)
