"""Overflow, infinities and NaNs in the kernels."""

import numpy as np
import pytest

from polyclasses import Bernstein, Lagrange, Polynomial

pytestmark = [pytest.mark.usefixtures("variant"), pytest.mark.sanitizer]


@pytest.mark.parametrize("big", [1e200, 1e200j])
def test_overflow_is_reported_as_numpy_would(cls, big):
    p = cls([big, -big, big])
    for work in lambda: p * p, lambda: p(1e200), lambda: p([1e200]):
        with np.errstate(over="raise"), pytest.raises(FloatingPointError):
            work()
        with (
            np.errstate(invalid="ignore"),
            pytest.warns(RuntimeWarning, match="overflow"),
        ):
            work()
        with np.errstate(all="ignore"):
            assert not np.isfinite(getattr(work(), "coef", work())).all()


def test_infinities_and_nans_affect_only_their_own_terms():
    product = Polynomial([np.nan, 1, 1]) * Polynomial([1, 1])
    np.testing.assert_equal(product.coef, [np.nan, np.nan, 2, 1])
    product = Bernstein([np.inf, 1, 1]) * Bernstein([1, 1])
    np.testing.assert_equal(product.coef, [np.inf, np.inf, 1, 1])
    assert Lagrange([np.nan, 2], nodes=[0, 1])(1) == 2
    with np.errstate(over="ignore"):
        assert Polynomial([1, 1, 1, 1, 1])(1e200) == np.inf
