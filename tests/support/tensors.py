"""Constructors and exact references shared by the tests of `TensorPolynomial`."""

import numpy as np
import pytest

from polyclasses import TensorPolynomial
from tests.support import MAKERS, exact_functions, fractions

#: Runs a test with pairs of keys of `MAKERS`, in which each key is used on each axis.
every_basis = pytest.mark.parametrize(
    "names", [*zip(MAKERS, np.roll([*MAKERS], 7), strict=True)], ids=" x ".join
)


def make_tensor(names, coef):
    """Build a `TensorPolynomial` whose axes have the bases `names` of `MAKERS`."""
    kind = [
        MAKERS[name](np.ones(n)) for name, n in zip(names, np.shape(coef), strict=False)
    ]
    return TensorPolynomial(coef, kind)


def exact_tensor_value(p, *point):
    """Return ``p(*point)`` in exact arithmetic, from the definitions of the bases."""
    total = fractions(p.coef.flat).reshape(p.coef.shape)
    for axis, x in enumerate(point):
        total = np.tensordot(exact_functions(p.along(axis), x), total, 1)
    return total[()]


def box_points(p, count=7):
    """Return a list with `count` equispaced points along each axis of `p`'s domain."""
    return [np.linspace(*map(float, ends), count) for ends in p.domain]
