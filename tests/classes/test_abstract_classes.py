"""A class without a basis raises an error that says how to add a basis."""

import inspect
from abc import ABCMeta, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pytest

import polyclasses as pc
from polyclasses import BasisPolynomial, Legendre
from tests.support.custom_basis import ScaledBernstein


class Direct(BasisPolynomial):
    basis_name = "D"


class WithConstructor(Direct):
    def __init__(self, coef):
        self.coef = coef


WITHOUT_BASIS = [BasisPolynomial, Direct, WithConstructor]

CALLS = {
    "constructor": lambda cls: cls([1, 2]),
    "basis": lambda cls: cls.basis(2),
    "basis_vector": lambda cls: cls.basis_vector(2),
    "identity": lambda cls: cls.identity(),
    "fromroots": lambda cls: cls.fromroots([1, 2]),
    "interpolate": lambda cls: cls.interpolate(np.exp, 3),
    "fit": lambda cls: cls.fit([0, 1], [0, 1], 1),
    "cast": lambda cls: cls.cast(Legendre([1, 2])),
    "cast from NumPy": lambda cls: cls.cast(np.polynomial.Legendre([1, 2])),
    "stack": lambda cls: cls.stack([Legendre([1, 2])]),
    "convert": lambda cls: Legendre([1, 2]).convert(kind=cls),
    "NumPy's convert": lambda cls: np.polynomial.Legendre([1, 2]).convert(kind=cls),
    "TensorPolynomial": lambda cls: pc.TensorPolynomial([[1]], cls),
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("abstract", WITHOUT_BASIS)
def test_the_error_says_how_to_add_a_basis(abstract, call):
    words = f"^{abstract.__name__} is abstract.*subclass RecurrenceBasis.* Recurrence"
    if abstract is BasisPolynomial and call == "constructor":
        words = "abstract class BasisPolynomial"  # This is Python's own message.
    with pytest.raises(TypeError, match=words):
        CALLS[call](abstract)


@pytest.mark.parametrize("abstract", WITHOUT_BASIS)
def test_inspect_sees_an_abstract_class(abstract):
    assert inspect.isabstract(abstract)


def test_the_signature_is_that_of_the_constructor():
    parameters = inspect.signature(BasisPolynomial).parameters
    assert list(parameters) == ["coef", "domain", "window", "symbol"]
    assert inspect.signature(Direct).parameters == parameters
    assert list(inspect.signature(WithConstructor).parameters) == ["coef"]


@pytest.mark.parametrize(
    "concrete",
    [pc.Bernstein, pc.Lagrange, pc.Newton, pc.Legendre, ScaledBernstein],
)
def test_a_concrete_class_runs_no_check_when_it_is_called(concrete):
    assert not inspect.isabstract(concrete)
    assert type(concrete) is ABCMeta
    assert concrete.__new__ is object.__new__


def test_an_abstract_subclass_works_as_a_mixin():
    class Mixin(BasisPolynomial):
        def doubled(self):
            return 2 * self

    class Mixed(Mixin, Legendre):
        pass

    assert Mixed([1, 2]).doubled() == Mixed([2, 4])


def test_a_class_with_a_basis_names_its_own_abstract_methods():
    class Unfinished(Legendre):
        @abstractmethod
        def weight(self): ...

    for call in CALLS["constructor"], CALLS["fit"]:
        with pytest.raises(TypeError, match="abstract.*weight"):
            call(Unfinished)


def test_a_mixin_combines_with_a_protocol_and_with_another_new():
    class Named(Protocol):
        def name(self): ...

    class Counted:
        def __new__(cls, coef, *args):
            result = super().__new__(cls)
            result.count = len(coef)
            return result

    class Mixed(Direct, Legendre, Counted, Named):
        pass

    p = Mixed([1, 2])
    assert (p.count, p(0.5)) == (2, 2)


def test_a_mixin_keeps_the_signature_of_the_concrete_class():
    class Mixed(Direct, pc.Lagrange):
        pass

    assert inspect.signature(Mixed) == inspect.signature(pc.Lagrange)
    assert Mixed([1, 3], nodes=[0, 1])(2) == 5


def test_a_mixin_that_a_decorator_rebuilds():
    @dataclass(slots=True, init=False, repr=False, eq=False)
    class Mixin(BasisPolynomial):
        pass

    class Mixed(Mixin, Legendre):
        pass

    assert Mixed([1, 2])(0.5) == 2


def test_an_inherited_factory_is_kept():
    class Factory(BasisPolynomial):
        def __new__(cls, coef):
            return Legendre(coef)

    class Derived(Factory):
        pass

    assert Derived([1, 2]) == Legendre([1, 2])


def test_a_mixin_survives_cloudpickle():
    cloudpickle = pytest.importorskip("cloudpickle")

    class Mixin(BasisPolynomial):
        pass

    class Mixed(Mixin, Legendre):
        pass

    p = cloudpickle.loads(cloudpickle.dumps(Mixed([1, 2])))
    assert type(p)([0, 1])(0.5) == 0.5
