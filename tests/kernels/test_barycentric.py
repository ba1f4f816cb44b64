"""The barycentric kernel gives identical values on each of its code paths."""

import numpy as np
import pytest

from polyclasses import Lagrange
from tests.support import needs_extension

pytestmark = [pytest.mark.usefixtures("variant"), pytest.mark.sanitizer]


@pytest.mark.parametrize("scale", [0, 1e-305, 1e-90, 1, 1e90, 1e290])
@pytest.mark.parametrize("width", [1e-200, 1, 1e200])
@pytest.mark.parametrize("nodes", [None, np.linspace(-1, 1, 9)])
def test_scalar_and_array_arguments_give_identical_values(scale, width, nodes, rng):
    given = None if nodes is None else nodes * width
    p = Lagrange(rng.normal(size=9) * scale, [-width, width], nodes=given)
    x = [*rng.uniform(-2, 2, 50) * width, *p.nodes, 5e-324, np.nan]
    np.testing.assert_array_equal([p(float(point)) for point in x], p(x))


@needs_extension
@pytest.mark.parametrize("scale", [1e-90, 1, 1e90])
@pytest.mark.parametrize("nodes", [None, np.linspace(-1, 1, 40)])
def test_a_polynomial_and_a_batch_give_identical_values(scale, nodes, rng):
    c = rng.normal(size=40) * scale
    x = np.append(rng.uniform(-1.2, 1.2, 50), 10.0 ** np.arange(-3, 5))
    batch = Lagrange(np.column_stack([c, c]), [-1, 1], nodes=nodes)
    np.testing.assert_array_equal(batch.entries[0](x), batch(x)[:, 0])
