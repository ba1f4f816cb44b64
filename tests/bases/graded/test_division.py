"""Division in degree-graded bases."""

import numpy as np
import pytest

from polyclasses import Chebyshev, Legendre, Polynomial
from tests.support import assert_close, random_coefficients


@pytest.mark.parametrize("cls", [Polynomial, Chebyshev, Legendre])
@pytest.mark.parametrize("degree", [127, 128, 400])
def test_division_and_multiplication_matrix_at_high_degree(cls, degree):
    d, q = (
        cls(np.append(random_coefficients(degree - 1) / degree, 1)),
        cls(random_coefficients(2600)),
    )
    quotient, remainder = divmod(q * d + 1, d)
    assert_close(quotient.coef, q.coef, 1e-10)
    assert abs((remainder - 1).coef).max() < 1e-10
    assert_close(q.coef[:300] @ d.multiplication_matrix(299), (d * q.coef[:300]).coef)
