"""A subclass can do whatever a subclass of one of NumPy's classes can do."""

import copy
import itertools
import pickle
from abc import ABCMeta
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar
from unittest import mock

import cloudpickle
import numpy as np
import numpy.polynomial as npp
import pytest

import polyclasses as pc
from polyclasses import RecurrenceBasis, recurrences
from tests.support import NUMPY_SIX


def test_subclasses_set_defaults_as_in_numpy():
    class Wide(RecurrenceBasis):
        recurrence = recurrences.legendre()
        domain = np.array([0.0, 10.0])
        maxpower = 3

    p = Wide([0, 1])
    assert (p(10), p.window.tolist(), type(p**3)) == (1, [-1, 1], Wide)
    with pytest.raises(ValueError, match="maxpower"):
        p**4


def test_defaults_from_a_mixin_or_a_later_assignment(cls):
    mixed = type("Mixed", (type("Mixin", (), {"domain": [0, 2]}), cls), {})
    later = type("Later", (cls,), {})
    assert later([0, 1]) == cls([0, 1])
    later.domain = [0, 2]
    for kind in mixed, later:
        assert kind([0, 1]) == cls([0, 1], [0, 2])
        assert kind([0, 1], [5, 6]).domain.tolist() == [5, 6]


def test_results_go_through_a_subclasss_constructor(cls):
    class Counted(cls):
        def __init__(self, *args, **kwargs):
            super().__init__(*args, **kwargs)
            self.count = len(self.coef)

    assert (Counted([1, 2]) ** 2).count == Counted.basis(2).count == 3


@pytest.mark.parametrize("name", ["shape", "entries", "real", "imag", "inner", "stack"])
def test_a_subclass_may_use_a_name_that_numpy_lacks(cls, name):
    class Named(cls):
        def __init__(self, *args, **kwargs):
            super().__init__(*args, **kwargs)
            setattr(self, name, "mine")

    def program(kind):
        p, x = kind([1, 2, 4]), np.ma.array([0.25, 0.5], mask=[0, 1])
        q = (p * p - 1).integ(k=1) // p + kind([[1, 2], [3, 4]]) @ kind([[1, 2]])
        return p(x)[0], q.deriv()(0.5), len(p.roots()), str(p), p.extrema().max

    assert program(Named) == program(cls)
    assert getattr(pickle.loads(cloudpickle.dumps(Named([1]))), name) == "mine"


ATTRIBUTES = {"coef": [1, 2, 4], "domain": [2, 6], "window": (0, 2)}


@pytest.fixture
def publish(monkeypatch):
    """Provide a decorator that gives a local class a global name for pickle."""

    def register(kind):
        kind.__module__, kind.__qualname__ = __name__, "Published"
        monkeypatch.setitem(globals(), "Published", kind)
        return kind

    return register


def duplicates(p):
    return p.copy(), copy.copy(p), copy.deepcopy(p), pickle.loads(pickle.dumps(p))


@pytest.mark.parametrize("order", [*itertools.permutations(ATTRIBUTES)])
def test_attributes_in_any_order_and_without_the_constructor(cls, order):
    class Bare(cls):
        def __init__(self):
            for name in order:
                setattr(self, name, ATTRIBUTES[name])

    p, expected = Bare(), cls(**ATTRIBUTES)
    assert all(getattr(p, name) is ATTRIBUTES[name] for name in order)
    assert (p(3), p.degree(), str(p)) == (expected(3), 2, str(expected))
    assert p == expected == copy.deepcopy(p) == p.copy()


def test_attributes_before_the_constructor(cls):
    class Early(cls):
        def __init__(self, coef, *args, **kwargs):
            self.coef, self.domain = None, [2, 6]
            self.coef = coef
            super().__init__(self.coef, *args, **kwargs)

    assert Early([1, 2]) ** 2 == cls([1, 2], [2, 6]) ** 2


@pytest.mark.parametrize(
    ("name", "value"),
    [("coef", []), ("coef", "ab"), ("domain", [1, 1]), ("window", [1, 2, 3])],
)
def test_attributes_are_checked_when_they_are_used(cls, name, value):
    p = cls([1, 2])
    good = getattr(p, name)
    setattr(p, name, value)
    for use in lambda: p(0.5), lambda: p * p, lambda: p + 1, p.deriv, p.roots:
        with pytest.raises((TypeError, ValueError), match=name):
            use()
    setattr(p, name, good)
    assert p * p == cls([1, 2]) ** 2


def test_coefficients_as_a_property(cls):
    class Logged(cls):
        coef = property(lambda self: self.history[-1])

        @coef.setter
        def coef(self, value):
            self.history = [*getattr(self, "history", []), value]

    p = Logged([1, 2])
    p.coef = [3, 4]
    assert (p * p, len(p.history)) == (cls([3, 4]) ** 2, 2)
    assert copy.deepcopy(p) == p


def test_copies_do_not_run_the_constructor(cls, publish):
    @publish
    class Reversed(cls):
        def __init__(self, coef, *, label):
            super().__init__(coef[::-1])
            self.label = label

    p = Reversed([1, 2, 4], label="mine")
    for q in duplicates(p):
        assert (type(q), q.coef.tolist(), q.label) == (Reversed, [4, 2, 1], "mine")
        assert q == p


def test_a_subclass_may_edit_its_state(cls, publish):
    @publish
    class Forgetful(cls):
        def __getstate__(self):
            state = super().__getstate__()
            del state["function"]
            return state | {"restored": True}

    p = Forgetful([1, 2])
    p.function = lambda: None
    q = pickle.loads(pickle.dumps(p))
    assert (q, q.restored, hasattr(q, "function")) == (p, True, False)


def test_a_user_attribute_called_attributes_survives_pickling(cls):
    p = cls([1, 2])
    p.attributes, p.label = {"colour": "red"}, "mine"
    for q in duplicates(p):
        assert (q.attributes, q.label) == (p.attributes, "mine")
    state = cls([1, 2]).__getstate__() | {"attributes": {"label": "old"}}
    q = object.__new__(cls)
    q.__setstate__(state)
    assert (q, q.label, hasattr(q, "attributes")) == (p, "old", False)


@pytest.mark.parametrize("ours", NUMPY_SIX)
def test_a_pickled_subclass_of_numpys_class_opens_as_a_subclass_of_ours(ours, publish):
    p = publish(type("Mine", (getattr(npp, ours.__name__),), {}))([1, 2], symbol="t")
    p.attributes = "mine"
    data = pickle.dumps(p)
    kind = publish(type("Mine", (ours,), {}))
    q = pickle.loads(data)
    assert (type(q), q, q.attributes) == (kind, ours([1, 2], symbol="t"), "mine")


class Described(Protocol):
    def describe(self):
        return f"degree {self.degree()}"


def test_mixins(cls):
    assert type(cls) is ABCMeta
    T = TypeVar("T")

    class After(cls, Described, Generic[T]):
        pass

    class Before(Described, cls):
        pass

    for kind in After[int], Before:
        assert (kind([1, 2]) ** 2).describe() == "degree 2"


def test_a_dataclass_subclass():
    @dataclass(eq=False)
    class Record(pc.Legendre):
        coef: list
        domain: tuple = (0, 1)
        window: tuple = (0, 1)
        symbol: str = "x"

        def __post_init__(self):
            super().__init__(self.coef, self.domain, self.window, self.symbol)
            self.size = len(self.coef)

    assert Record([1, 2]).size == 2
    assert (Record([1, 2]) ** 2).size == 3


def test_class_methods_name_their_arguments_as_numpys_do(cls):
    class Fitted(cls):
        def __init__(self, coef, **keywords):
            super().__init__(coef, **keywords)
            self.size = len(coef)

    assert Fitted.fit([0, 1, 2], [1, 3, 5], 1).size == Fitted.fromroots([3]).size == 2


@pytest.mark.parametrize("name", ["domain", "window"])
def test_patching_a_class(cls, name):
    before, own = cls([1, 2]), name in vars(cls)
    with mock.patch.object(cls, name, np.array([3.0, 5.0])):
        assert cls([1, 2]) == cls([1, 2], **{name: [3, 5]}) != before
    assert (cls([1, 2]), name in vars(cls)) == (before, own)
    assert getattr(cls, name).tolist() == getattr(before, name).tolist()


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_patching_an_instance(cls, name):
    p = cls([1, 2])
    with mock.patch.object(p, name, ATTRIBUTES[name]):
        assert p(0.3) == cls(**{"coef": [1, 2], name: ATTRIBUTES[name]})(0.3)
    assert p(0.3) == cls([1, 2])(0.3)


def test_numpys_private_hooks_can_be_called():
    class Mine(pc.Legendre):
        def unmapped(self, t):
            return self._val(t, self.coef)

    assert Mine([1, 2], [0, 4]).unmapped(0.5) == 2
