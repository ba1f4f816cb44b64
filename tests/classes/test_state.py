"""Copies, assignment to attributes, and independence from the caller's arrays."""

import copy
import pickle
from fractions import Fraction as F

import numpy as np
import pytest

import polyclasses as pc


def test_copies(make):
    p = make([1, 2, 4]) ** 2
    for q in p.copy(), copy.copy(p), copy.deepcopy(p):
        assert q == p
        q.coef[0] += 1
        q.domain[1] += 0.5
        assert p == make([1, 2, 4]) ** 2


def test_copies_keep_the_users_attributes(cls):
    p = cls([1, 2, 4])
    p.units = ["m"]
    assert repr(p) == repr(cls([1, 2, 4]))
    assert copy.copy(p).units is p.units
    for q in copy.deepcopy(p), pickle.loads(pickle.dumps(p)):
        assert (q, q.units) == (p, ["m"])
        assert q.units is not p.units


def test_the_callers_arrays_are_not_kept(cls):
    coef, domain, nodes = (
        np.array([1.0, 2.0]),
        np.array([0.0, 3.0]),
        np.array([0.0, 1.0]),
    )
    keywords = {"nodes": nodes} if issubclass(cls, pc.Newton | pc.Lagrange) else {}
    p = cls(coef, domain, domain, **keywords)
    before = p(0.3)
    for array in coef, domain, nodes:
        array += 7
    assert p(0.3) == before


@pytest.mark.parametrize("coef", [[3.0], [1.0, 2.0, 4.0], [F(1), F(2)]])
def test_results_share_no_memory(make, coef):
    p, one, n = make(coef), make([coef[0] ** 0]), len(coef) - 1
    results = [p + 0, p * 1, p * one, one * p, p**1, p / 1, p % make(np.arange(9) ** 8)]
    results += [p.trim(), p.cutdeg(9), p.cutdeg(0), p.lift(n), p.deriv(0), p.integ(0)]
    results += [p.convert(p.domain, window=p.window), p(one), one(p), one % p, p % p]
    arrays = [p.coef, one.coef, *(result.coef for result in results)]
    for i, array in enumerate(arrays):
        assert array.flags.writeable
        assert not any(np.shares_memory(array, other) for other in arrays[:i])
    assert p == make(coef)


def test_attributes_can_be_changed_as_in_numpy(cls):
    p = cls([1, 2])
    p.coef[0] = 5
    p.domain[1] = 3
    assert p(0.7) == cls([5, 2], [cls.domain[0], 3])(0.7)
    p.coef, p.domain, p.window = [1, 2, 3], [2, 4], [0, 2]
    assert p * p == cls([1, 2, 3], [2, 4], [0, 2]) ** 2
    cls.domain[1] = 9
    assert cls([1]).domain[1] == 1
    with pytest.raises(TypeError):
        hash(p)


def test_the_random_state_is_untouched(make):
    before = np.random.get_state()  # noqa: NPY002
    p = make([1, 2, 4, 1e-20])
    assert len((p**3).lift(20).trim().roots())
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002


def test_a_remainder_is_not_the_dividend_itself(cls):
    dividend = cls([1.0])
    assert not np.shares_memory(cls([1, 2]).__rmod__(dividend).coef, dividend.coef)


def test_user_attributes_do_not_clash_with_private_ones(make):
    p, wanted = make([1.0, 2.0]), make([1.0, 2.0]) ** 2
    p._basis = p._checked = "mine"
    q = copy.deepcopy(p)
    assert (q._basis, q._checked) == ("mine", "mine")
    assert p**2 == q**2 == wanted
