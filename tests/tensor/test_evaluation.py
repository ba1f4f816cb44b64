"""Evaluation at points and on grids, sections, integrals and conversion."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from polyclasses import (
    Bernstein,
    Chebyshev,
    Lagrange,
    Legendre,
    Newton,
    Polynomial,
    TensorPolynomial,
)
from tests.support import assert_close
from tests.support.tensors import (
    box_points,
    every_basis,
    exact_tensor_value,
    make_tensor,
)


@every_basis
def test_values_sections_and_integrals(names, rng):
    p = make_tensor(names, rng.normal(size=(4, 3, 2)))
    x, y = box_points(p, 5)
    grid = np.array([[exact_tensor_value(p, a, b) for b in y] for a in x], float)
    assert (p.shape, p.degree(), p.domain.shape) == ((2,), (3, 2), (2, 2))
    assert_close(p.grid(x, y), grid)
    assert_close(p(x[:, None], y), grid)
    assert_close(p(x, y[1]), grid[:, 1])
    assert_close(p.section(x[1], 0)(y), grid[1])
    assert_close(p.section(y[2], axis=-1)(x), grid[:, 2])
    assert_close(p.entries[1](x[0], y[3]), grid[0, 3, 1])
    boole = np.array([7, 32, 12, 32, 7]) / 90
    assert_close(p.integrate(), boole @ (boole @ grid) * np.ptp(x) * np.ptp(y), 1e-12)
    for kind in Chebyshev, (Bernstein, Lagrange), (Newton, Polynomial):
        q = p.convert(kind=kind)
        assert (q.domain == p.domain).all()
        assert_close(q.grid(x, y), grid, 1e-11)
        assert_close(q.convert(kind=[p.along(0), p.along(1)]).grid(x, y), grid, 1e-10)
    assert_close(p.convert([x[1:3], y[2:4]]).grid(x, y), grid, 1e-10)


@pytest.mark.parametrize("count", [3, 30])
def test_nan_masks_and_no_points(count):
    p = TensorPolynomial([[1], [2]], Legendre)
    x, y = np.ones(count), np.where(np.arange(count) == 1, np.nan, 0)
    assert_allclose(p(x, y), y + 3)
    masked = p(x, np.ma.masked_invalid(y))
    assert masked.mask.tolist() == np.isnan(y).tolist() and masked[0] == 3
    assert p.grid(x, np.ma.masked_invalid(y)).mask.sum() == count
    assert p([], []).shape == (0,) and p.grid([], x).shape == (0, count)
    empty = TensorPolynomial(np.ones((2, 2, 0)), (Legendre, Bernstein))
    assert (empty * empty + 1)(x, y).shape == (count, 0)
