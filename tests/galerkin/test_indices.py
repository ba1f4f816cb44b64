"""The sets of multi-indices of a `ChaosBasis`, and their order."""

import numpy as np

from polyclasses import recurrences as r
from polyclasses.galerkin import ChaosBasis

HERMITE, LEGENDRE = r.hermite_e(), r.legendre()
MIXED = [HERMITE, r.jacobi(1, 2), r.laguerre(), LEGENDRE]


def test_index_sets():
    total = ChaosBasis(MIXED, 3).indices
    every = [alpha for alpha in np.ndindex(4, 4, 4, 4) if sum(alpha) <= 3]
    assert sorted(map(tuple, total)) == every
    assert (np.diff(total.sum(axis=1)) >= 0).all()
    tensor = ChaosBasis(MIXED[:2], [2, 1]).indices
    assert tensor.tolist() == [[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]]
    given = ChaosBasis(MIXED[:2], indices=[(300, 0), (0, 0), (1, 2)]).indices
    assert given.tolist() == [[0, 0], [300, 0], [1, 2]]
    assert ChaosBasis(MIXED, 0).triple_products().toarray().tolist() == [[[1]]]
