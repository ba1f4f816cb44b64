"""The type and precision of a result follow from those of the operands."""

import decimal
import operator
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import sympy as sp

from polyclasses import Bernstein, Legendre, recurrences
from tests.support import LONG, family
from tests.support.number_types import OPERATIONS, to_fraction

#: The relative error allowed for each number type.
TOLERANCES = {
    np.float64: 1e-12,
    np.float32: 2e-5,
    np.complex128: 1e-12,
    np.complex64: 2e-5,
    LONG: 5e3 * float(np.finfo(np.longdouble).eps),
    decimal.Decimal: 1e-45,
    mpmath.mpf: 1e-45,
    sp.Rational: 0,
}


@pytest.mark.parametrize("number", TOLERANCES)
def test_every_operation_agrees_with_fractions(make, number):
    def results(number):
        p, q = (make([number(v) for v in c]) for c in ([3, -1, 4, 1, -5], [2, -7, 6]))
        for name, operation in OPERATIONS.items():
            result = operation(p, q)
            yield name, getattr(result, "coef", result).ravel()

    with decimal.localcontext(prec=50), mpmath.workdps(50):
        for (name, actual), (_, exact) in zip(results(number), results(F), strict=True):
            assert all(type(value) is F for value in exact), name
            # A lifting matrix depends only on the basis, which is real.
            kind = (
                type(number(1).real)
                if name == "lifting matrix" and number is not sp.Rational
                else number
            )
            assert all(isinstance(value, kind) for value in actual), name
            assert len(actual) == len(exact), name
            error = abs(np.array([to_fraction(v) for v in actual]) - exact).max()
            assert error <= TOLERANCES[number] * abs(exact).max(), name


@pytest.mark.parametrize(
    ("coef", "dtype"),
    [
        ([1, 2], np.float64),
        (np.array([1, 2], np.uint8), np.float64),
        ([10**30, 1], np.float64),
        ([F(1, 2), 0.5], np.float64),
        (np.array([1, 2], ">f8"), np.float64),
        (np.array([10**30, 1], dtype=object), object),
        ([F(1, 2), 1], object),
    ],
)
def test_coefficient_dtypes(cls, coef, dtype):
    assert cls(coef).coef.dtype == dtype


@pytest.mark.parametrize("operation", [operator.add, operator.mul, operator.floordiv])
def test_promotion(cls, operation):
    single, exact = cls(np.float32([1, 2])), cls([F(1), F(2)])
    for other, dtype in [
        (2.0, np.float32),
        (F(2), np.float32),
        (2j, np.complex64),
        (np.float64(2), np.float64),
        (cls([2.0]), np.float64),
        (exact, np.float32),
    ]:
        assert operation(single, other).coef.dtype == dtype
    assert operation(exact, 0.5).coef.dtype == np.float64
    assert isinstance(operation(exact, mpmath.mpf(2)).coef[0], mpmath.mpf)
    assert isinstance(operation(exact, mpmath.mpc(2, 1)).coef[0], mpmath.mpc)


def test_tables_follow_the_working_precision():
    for digits in 15, 60:
        with mpmath.workdps(digits):
            p = family(recurrences.legendre().orthonormal())([0, mpmath.mpf(1)])
            assert abs(p(1) - mpmath.sqrt(3)) < 10.0 ** (1 - digits)


def test_an_integer_array_widens_as_in_numpy(cls):
    assert cls(np.float32([1, 2]))(np.array([10**8])).dtype == np.float64


def test_a_domain_of_fractions_converts_to_one_of_mpmath():
    p = Bernstein([mpmath.mpf(1), 0, 2], [F(1, 3), 2])
    q = p.convert([mpmath.mpf(1), 2], Legendre)
    assert abs(q(2) - 2) < 1e-14
