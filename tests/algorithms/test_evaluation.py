"""Evaluation in every basis: shapes of arguments, masks and infinite arguments."""

from fractions import Fraction as F

import numpy as np
import pytest

from polyclasses import Bernstein, Legendre
from tests.support import assert_close, exact_value


def test_values_at_infinity(make):
    assert Legendre.basis(3)(np.inf) == np.inf
    assert Bernstein([3])(np.inf) == 3
    for p in make([3]), make([3]).lift(4):
        assert p([-np.inf, np.inf]).tolist() == [3, 3]
    for c in [1, -2, 5], [2, 1, 7, -30]:
        p = make(c)
        expected = [np.inf if exact_value(p, x) > 0 else -np.inf for x in (-1e50, 1e50)]
        assert (
            [p(-np.inf), p(np.inf)] == p.lift(6)([-np.inf, np.inf]).tolist() == expected
        )


@pytest.mark.sanitizer
@pytest.mark.parametrize("coef", [[3], [1, -2, 4], [F(3)], [F(1), F(2)], [1j, 2]])
def test_argument_shapes(make, coef):
    p = make(coef)
    grid = np.linspace(*p.domain, 24).reshape(2, 3, 4)
    grid.flags.writeable = False
    one_by_one = np.array([p(x) for x in grid.flat]).reshape(grid.shape)
    for index in ..., np.s_[:, ::-2, 1], np.s_[:0], np.s_[0, 0]:
        assert_close(p(grid[index]), one_by_one[index], 1e-15)
    assert_close(p(grid.T), one_by_one.T, 1e-15)
    assert_close(p(grid.astype(">f8")), one_by_one, 1e-15)
    assert_close(p(grid.tolist()), one_by_one, 1e-15)
    assert p([]).shape == (0,)
    assert isinstance(p(np.array(0.5)), np.generic)
    masked = np.ma.masked_invalid([[grid[0, 0, 1], np.inf], [np.nan, grid[0, 0, 2]]])
    values = p(masked)
    assert values.mask.tolist() == masked.mask.tolist()
    assert not np.shares_memory(values.mask, masked.mask)
    assert_close(values.compressed(), one_by_one[0, 0, 1:3], 1e-15)
    assert p(np.ma.masked) is np.ma.masked
    assert_close(p(np.ma.array(grid)).filled(), one_by_one, 1e-15)
