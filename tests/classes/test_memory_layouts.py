"""Strided, unaligned, byte-swapped and read-only arrays give the usual results."""

import numpy as np
import numpy.polynomial as npp
import pytest

import polyclasses as pc
from polyclasses import recurrences
from polyclasses.galerkin import ChaosBasis
from tests.support import assert_close

X = np.array([0.25, 0.5, 0.75])


def strided(values):
    return np.repeat(np.array(values, float)[::-1], 2, axis=0)[::-2]


def unaligned(values):
    values = np.array(values, float)
    array = np.ndarray(values.shape, float, bytearray(values.nbytes + 1), offset=1)
    array[...] = values
    assert not array.flags.aligned
    return array


def byte_swapped(values):
    return np.array(values, np.dtype(float).newbyteorder())


def fortran_read_only(values):
    array = np.array(values, float, order="F")
    array.flags.writeable = False
    return array


@pytest.fixture(params=[strided, unaligned, byte_swapped, fortran_read_only])
def layout(request):
    """Run the test with each function that makes an array with an unusual layout."""
    return request.param


def with_attributes(p, **attributes):
    """Set attributes of `p` directly, so that they are not copied, and return `p`."""
    vars(p).update(attributes)
    return p


COEF = [1.0, -2.0, 4.0]
MATRIX = [[1.0, 2.0], [0.5, 1.0], [4.0, -1.0]]
#: The ways to pass an array to a class. `a` converts values to the layout under test.
CALLS_WITH_ARRAYS = [
    lambda cls, a: cls(a(COEF), a([0, 2]), a([0, 1])),
    lambda cls, a: cls(a(MATRIX)) @ a([[1, 2], [3, 4]]),
    lambda cls, a: cls(COEF) * a(COEF) + a(COEF) - a(COEF) // cls([1, 2]),
    lambda cls, a: cls(cls(COEF)(a(X))),
    lambda cls, a: cls(cls(COEF)(a(MATRIX))),
    lambda cls, a: cls(cls(MATRIX)(a(MATRIX), tensor=False)),
    lambda cls, a: cls(cls(COEF)(np.ma.array(a(X))).data),
    lambda cls, a: cls(COEF).integ(3, k=a(COEF)),
    lambda cls, a: cls.fit(a(X), a(COEF), 2, w=a(X)),
    lambda cls, a: cls.fit(a(X), a(MATRIX), 1),
    lambda cls, a: cls.fromroots(a(X)),
    lambda cls, a: cls.interpolate(a, 3),
    lambda cls, a: with_attributes(
        cls([1]), coef=a(COEF), domain=a([0, 2]), window=a([0, 1])
    ),
    lambda cls, a: cls.cast(
        with_attributes(npp.Polynomial([1]), coef=a(COEF), domain=a([0, 2]))
    ),
    lambda cls, a: cls(
        cls(COEF)(with_attributes(npp.Legendre([1]), coef=a(COEF))).coef
    ),
]


def assert_same_polynomial(actual, expected):
    assert actual == expected
    for use in lambda p: p(X), lambda p: (p * p).deriv().coef, lambda p: p.roots():
        np.testing.assert_array_equal(use(actual), use(expected))


def contiguous(values):
    return np.array(values, float)


def test_layouts(cls, layout):
    for program in CALLS_WITH_ARRAYS:
        assert_same_polynomial(program(cls, layout), program(cls, contiguous))


def test_layouts_of_nodes_and_tables(layout):
    for program in (
        lambda a: pc.Lagrange(COEF, nodes=a(X)),
        lambda a: pc.Lagrange(COEF).lift(3, nodes=a([*X, 1])),
        lambda a: pc.Newton(COEF, nodes=a(X)),
        lambda a: pc.Newton.from_points(a(X), a(COEF)),
        lambda a: pc.Legendre(COEF) * with_attributes(npp.Legendre([1]), coef=a(COEF)),
        lambda a: pc.Legendre(pc.legendre.legmul(a(COEF), a(X))),
        lambda a: pc.Legendre(pc.legendre.legpow(a(COEF), 2)),
        lambda a: pc.RecurrenceBasis(
            COEF, recurrence=pc.Recurrence(a([1, 2] * 4), 0, 1)
        ),
        lambda a: pc.RecurrenceBasis([1, 2], recurrence=discrete_measure(a)),
    ):
        assert_same_polynomial(program(layout), program(contiguous))


def discrete_measure(layout):
    return recurrences.from_measure(layout(range(6)), layout(range(1, 7)), 4)


def test_layouts_in_a_chaos_expansion(layout):
    chaos = ChaosBasis([recurrences.legendre()] * 2, 1)
    for program in (
        lambda a: chaos.vandermonde(a(np.transpose(MATRIX))),
        lambda a: chaos.evaluate(a(COEF), a(np.transpose(MATRIX))),
        lambda a: chaos.fit(a(np.transpose(MATRIX)), a(COEF)),
    ):
        assert_close(program(layout), program(contiguous))
