"""The minimum and maximum of a polynomial on an interval."""

import numpy as np

from polyclasses import Bernstein
from tests.support import assert_close, points_of


def test_extrema(make, rng):
    p = make(rng.normal(size=8))
    for ends in (), sorted(points_of(p)[[1, 6]]):
        x = np.linspace(*(ends or sorted(p.domain)), 20001)
        y, found = p(x), p.extrema(*ends)
        assert_close([found.min, found.max], [y.min(), y.max()], 1e-6)
        assert_close([found.argmin, found.argmax], x[[y.argmin(), y.argmax()]], 1e-3)
        assert_close(p([found.argmin, found.argmax]), [found.min, found.max])
    assert make([3]).lift(3).extrema() == (min(p.domain), 3, min(p.domain), 3)


def test_extrema_of_elevated_curves(rng):
    c = rng.integers(-9, 9, (3, 200)) * 3.0
    c[1, :20], c[:, 20:30] = (c[0, :20] + c[2, :20]) / 2, 3
    y = Bernstein(c)(np.linspace(0, 1, 20001))
    for scale in 1, 0.1:
        found = Bernstein(c * scale).lift(3).extrema()
        assert_close(
            [found.min, found.max], [y.min(axis=0) * scale, y.max(axis=0) * scale], 1e-7
        )
