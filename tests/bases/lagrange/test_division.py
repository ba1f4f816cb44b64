"""Long division in the Lagrange basis.

Exact quotients, which are found first, are tested in ``../full_degree``.
"""

import numpy as np

from polyclasses import Lagrange
from tests.support import assert_close


def test_division_of_a_function_with_tiny_values(forbid_extended_precision):
    domain, x = [1900, 2025], np.linspace(1900, 2025, 40)
    p = Lagrange.interpolate(lambda x: 1 / (1 + np.exp((1960 - x) / 2)), domain=domain)
    quotient, remainder = divmod(p, Lagrange.identity(domain) - 2000)
    assert_close(remainder.coef, [1 / (1 + np.exp(-20))])
    assert_close(quotient(x) * (x - 2000) + remainder(x), p(x), 1e-12)
