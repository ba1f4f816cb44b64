"""Copies and pickles of a `TensorPolynomial`, and independence from its inputs."""

import copy
import pickle

import numpy as np

from polyclasses import Legendre, TensorPolynomial
from tests.support.tensors import every_basis, make_tensor


@every_basis
def test_copies_pickles_and_text(names, rng):
    p = make_tensor(names, rng.integers(1, 9, (2, 3)))
    p.label = "a user's attribute"
    copies = [p.copy(), copy.deepcopy(p), +p]
    copies += [] if "own family" in " ".join(names) else [pickle.loads(pickle.dumps(p))]
    for q in copies:
        assert q == p and q.label == p.label and not np.shares_memory(q.coef, p.coef)
    assert p != p + 1 and p != p.along(0) and p != 1
    assert not np.shares_memory(p.along(1).coef, p.coef)
    assert str(p).count("+") >= 5 and "y" in str(p)
    assert repr(p).startswith("TensorPolynomial([[")


def test_the_callers_arrays_are_not_kept():
    c, domain = np.ones((2, 2)), np.array([[0.0, 1], [0, 2]])
    p = TensorPolynomial(c, Legendre, domain)
    c[:], domain[:] = 0, 0
    assert p(1, 2) == 4
    p.coef = [[2]]
    assert p(1, 2) == 2 and p.degree() == (0, 0)
