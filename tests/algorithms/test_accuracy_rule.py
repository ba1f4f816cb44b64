"""The accuracy rule, for each kind of difficult input in each basis.

The checks themselves are in `tests.sweeps.accuracy_rule`.
"""

import pytest

from tests.sweeps.accuracy_rule import BASES, INPUT_KINDS, violations


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("kind", INPUT_KINDS)
def test_the_accuracy_rule(basis, kind):
    degree = (7, 10, 13)[(len(basis) + len(kind)) % 3]
    assert {
        name: fault for name, fault in violations(basis, kind, degree, 0) if fault
    } == {}


@pytest.mark.parametrize(
    "case",
    [
        ("Lagrange, clustered", "lifted", 32, 2),
        ("Newton, Gauss-Hermite", "offset", 32, 4),
    ],
)
def test_clustered_and_gauss_hermite_nodes_at_degree_32(case):
    assert not any(fault for _, fault in violations(*case))
