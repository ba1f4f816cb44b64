"""Bad arguments raise an error that names the cause."""

import inspect

import numpy as np
import pytest

import polyclasses as pc
from polyclasses import (
    BasisPolynomial,
    Bernstein,
    Lagrange,
    Legendre,
    Newton,
    Recurrence,
    RecurrenceBasis,
    recurrences,
)
from tests.support import family


@pytest.mark.sanitizer
def test_a_polynomial_or_a_string_as_coefficients_raises(cls):
    with pytest.raises(TypeError, match=r"pass its \.coef"):
        cls(Legendre([1, 2]))
    with pytest.raises(TypeError, match="must be numbers"):
        cls("123")


NAN, INF = np.nan, np.inf


@pytest.mark.parametrize(
    ("call", "error", "pattern"),
    [
        (lambda C: C([]), ValueError, "empty"),
        (lambda C: C([1, None]), TypeError, "must be numbers"),
        (lambda C: C(["1"]), TypeError, "must be numbers"),
        (lambda C: C([1])(np.timedelta64(1, "s")), TypeError, "must be numbers"),
        (lambda C: C({1: 2}), TypeError, "must be numbers"),
        (lambda C: C([[1], [1, 2]]), ValueError, "regular"),
        (lambda C: C([10**400]), ValueError, "too large"),
        (lambda C: C(np.ma.array([1, 2], mask=[0, 1])), ValueError, "masked"),
        (lambda C: C([1], [2, 2]), ValueError, "domain .* zero width"),
        (lambda C: C([1], [0, INF]), ValueError, "domain must be finite"),
        (lambda C: C([1], [NAN, 1]), ValueError, "domain must be finite"),
        (lambda C: C([1], [-1e308, 1e308]), ValueError, "too wide"),
        (lambda C: C([1], [0, 1, 2]), ValueError, "two elements"),
        (lambda C: C([1], window=[1, 1]), ValueError, "window .* zero width"),
        (lambda C: C([1], symbol="1x"), ValueError, "identifier"),
        (lambda C: C([1], symbol=1), TypeError, "symbol"),
        (lambda C: C([1, 2]) ** -1, ValueError, "power must be non-negative"),
        (lambda C: C([1, 2]) ** 0.5, ValueError, "power .* integer"),
        (lambda C: C([1, 2]) ** NAN, ValueError, "power .* integer"),
        (lambda C: C([1, 2]) ** "2", TypeError, "power .* integer"),
        (lambda C: C([1, 2]) ** 10**12, ValueError, "max_degree"),
        (lambda C: C([1, 2]).lift(10**12), ValueError, "max_degree"),
        (lambda C: C([1, 2]).integ(10**12), ValueError, "max_degree"),
        (lambda C: C.basis(10**12), ValueError, "max_degree"),
        (lambda C: C.fit([0, 1], [0, 1], 10**12), ValueError, "max_degree"),
        (lambda C: C.interpolate(abs, 10**12), ValueError, "max_degree"),
        (lambda C: C.basis(2000)(C.basis(2000)), ValueError, "max_degree"),
        (lambda C: C([1]).multiplication_matrix(10**5), ValueError, "max_matrix_bytes"),
        (
            lambda C: C.basis(10**3).lifting_matrix(10**6),
            ValueError,
            "max_matrix_bytes",
        ),
        (lambda C: C([1, 2]).lift(0), ValueError, "lower degree"),
        (lambda C: C([1]).multiplication_matrix(-1), ValueError, "non-negative"),
        (lambda C: C.basis(2, index=3), ValueError, "index"),
        (lambda C: C.basis(2, knots=3), TypeError, "knots"),
        (lambda C: C([1]).deriv(-1), ValueError, "order"),
        (lambda C: C([1]).deriv(1.5), TypeError, "order"),
        (lambda C: C([1]).integ(k=[1, 2]), ValueError, "too many"),
        (lambda C: C([1]).integ(lbnd=[1, 2]), ValueError, "lbnd"),
        (lambda C: C([1]).trim(-1), ValueError, "tol"),
        (lambda C: C([1])("x"), TypeError, "must be numbers"),
        (lambda C: C([1]) * "x", TypeError, "must be numbers"),
        (lambda C: C([1]) + [], ValueError, "empty"),
        (lambda C: C([1]) + np.eye(2), ValueError, "1-D"),
        (lambda C: C([1]) + None, TypeError, "unsupported operand"),
        (lambda C: C([1]) / C([1]), TypeError, "//"),
        (lambda C: C([1]) / 0, ZeroDivisionError, "zero"),
        (lambda C: C([1]) % [0, 0], ZeroDivisionError, "zero"),
        (lambda C: C([1]) + C([1], symbol="y"), ValueError, "symbols differ"),
        (lambda C: C.cast([1, 2]), TypeError, "must be a polynomial"),
        (lambda C: C([1]).convert(kind=list), TypeError, "polynomial class"),
        (lambda C: C.fit([0, NAN], [0, 1], 1), ValueError, "finite"),
        (lambda C: C.fit([0, NAN], [0, 1], 1, [0, 1]), ValueError, "finite"),
        (lambda C: C.fit([0, 1], [0], 1), TypeError, "length"),
        (lambda C: C.fit([0, 1], [0, 1], 0.5), TypeError, "deg"),
        (lambda C: C.interpolate(lambda x: x[1:], 3), ValueError, "one value for each"),
    ],
)
def test_bad_arguments_in_every_class(cls, call, error, pattern):
    with pytest.raises(error, match=pattern):
        call(cls)


TABLE_OF_THREE_ROWS = family(Recurrence([1, 1, 1], [0, 0, 0], [0, 1, 1]))
FAMILY_ENDING_AT_DEGREE_3 = family(Recurrence(lambda j: 3 - j, 0, 1))


@pytest.mark.parametrize(
    ("call", "error", "pattern"),
    [
        (lambda: BasisPolynomial([1]), TypeError, "abstract"),
        (lambda: BasisPolynomial.basis(1), TypeError, "abstract"),
        (lambda: Newton([1, 2], nodes=[INF]), ValueError, "nodes must be finite"),
        (lambda: Lagrange([1, 2], nodes=[0, NAN]), ValueError, "nodes must be finite"),
        (lambda: Lagrange([1, 2], nodes=[0, 1j]), ValueError, "nodes must be real"),
        (lambda: Lagrange([1, 2], [0, 1j]), ValueError, "real domain"),
        (lambda: Lagrange([1, 2], nodes=[0.0, -0.0]), ValueError, "distinct"),
        (lambda: Lagrange([1, 2], nodes=[1, 2, 3]), ValueError, "as many nodes"),
        (lambda: Lagrange([1, 2]).lift(2, nodes=[0, 1]), ValueError, "as many nodes"),
        (lambda: Lagrange.fromroots([1, 2], nodes=[0, 1]), ValueError, "as many nodes"),
        (lambda: Lagrange(np.ones(9), [1e16, 1e16 + 4]), ValueError, "too narrow"),
        (lambda: Newton.from_points([-1e308, 1e308], [2, 3]), ValueError, "too wide"),
        (lambda: Lagrange([1, 2], nodes=[1e16, 1e16 + 2]) ** 2, ValueError, "narrow"),
        (lambda: Newton([1, 2, 3], nodes=[0]), ValueError, "at least 2 nodes"),
        (lambda: Newton.from_points([0, 1], [1]), ValueError, "length"),
        (lambda: Newton.from_points([0], [1], "sorted"), ValueError, "order"),
        (lambda: Bernstein([1, 2]).split(1), ValueError, "strictly inside"),
        (lambda: Recurrence(0, 0, 1), ValueError, "alpha_0 is 0"),
        (lambda: Recurrence([1, 0], 0, 1), ValueError, "alpha_1 is 0"),
        (lambda: Recurrence(1, NAN, 1), ValueError, "beta must be finite"),
        (lambda: Recurrence(1, 0, "j"), TypeError, "gamma must be numbers"),
        (lambda: Recurrence(1, 0, 1, (1, 1)), ValueError, "interval"),
        (lambda: FAMILY_ENDING_AT_DEGREE_3([1, 1, 1]) ** 2, ValueError, "alpha_3 is 0"),
        (lambda: TABLE_OF_THREE_ROWS([1, 1, 1]) ** 2, ValueError, "too short"),
        (lambda: TABLE_OF_THREE_ROWS(np.ones(5)), ValueError, "too short"),
        (lambda: TABLE_OF_THREE_ROWS(np.ones(4)).integ(), ValueError, "too short"),
        (
            lambda: RecurrenceBasis([1], recurrence=abs),
            TypeError,
            "must be a Recurrence",
        ),
        (lambda: Legendre([1], recurrence=recurrences.hermite()), TypeError, "its own"),
    ],
)
def test_bad_nodes_and_recurrences(call, error, pattern):
    with pytest.raises(error, match=pattern):
        call()


@pytest.mark.parametrize("make", [TABLE_OF_THREE_ROWS, FAMILY_ENDING_AT_DEGREE_3])
def test_a_finite_family_works_up_to_its_last_degree(make):
    product = make([1, 1, 1]) * make([1, 1])
    assert product(0.5) == pytest.approx(make([1, 1, 1])(0.5) * make([1, 1])(0.5))
    assert len(product.roots()) == product.deriv().integ().degree() == 3


def test_no_coefficients(cls):
    with pytest.raises(ValueError, match="Coefficient array is empty"):
        cls([])


def test_errors_name_a_public_class(cls):
    with pytest.raises(TypeError, match=r"^BasisPolynomial\.__call__\(\) takes"):
        cls(np.eye(2))(0.1, 0.2)
    for name, method in inspect.getmembers(cls, callable):
        ours = str(getattr(method, "__module__", "")).startswith("polyclasses")
        if ours and (name in ("__init__", "__call__") or not name.startswith("_")):
            assert method.__qualname__.split(".")[0] in pc.__all__
