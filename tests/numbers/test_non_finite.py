"""The propagation of NaNs."""

import numpy as np
import pytest

from polyclasses import Polynomial

NAN, INF = np.nan, np.inf


def test_nan_coefficients_propagate(make, cls):
    p, q = make([1, NAN, 2]), make([1, 2])
    results = [
        p + q,
        p * q,
        p**2,
        0 * p,
        p % q,
        p // q,
        p.deriv(),
        p.integ(),
        p(q),
        q(p),
    ]
    results += [p.trim(), p.trim(0.1), p.cutdeg(1), p.lift(40).convert(kind=cls)]
    for result in results:
        assert np.isnan(result.coef).any()
    assert np.isnan(p(0.3)) and np.isnan(q(NAN))
    assert np.isnan(p.roots()).all()
    assert np.isnan(cls.fit([0, 1, 2], [0, NAN, 1], 1).coef).all()


@pytest.mark.parametrize("dtype", [float, complex, np.float32, np.longdouble])
@pytest.mark.parametrize("shape", [(), (2,), (20,)])
def test_a_constant_is_nan_at_nan(make, dtype, shape):
    values = make(np.full((1, *shape), 2, dtype))([1, np.nan, np.inf])
    np.testing.assert_array_equal(
        values.T, np.broadcast_to([2, np.nan, 2], (*shape, 3))
    )
    np.testing.assert_array_equal(Polynomial([1, 2]).deriv()([1, np.nan]), [2, np.nan])


def test_zero_times_nan(make):
    np.testing.assert_array_equal((make([1, np.nan, 3]) * 0).coef, [np.nan])
