"""Pickling, including the pickles of every release in ``tests/data``."""

import pickle
import pickletools
from decimal import Decimal
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest
from flint import acb, arb, fmpq

import polyclasses as pc
from polyclasses import Recurrence, recurrences
from polyclasses.galerkin import ChaosBasis
from tests.support import CLASSES, assert_close, family, run_python

PICKLE_OF_0_1 = Path(__file__).parents[1] / "data" / "release-0.1.0.pickle"


def stored_in_0_1():
    """Return the polynomials that ``release-0.1.0.pickle`` holds.

    Never change a released pickle or its function. Add a new pair for a new release.
    """
    families = [
        recurrences.jacobi(F(1, 2), 2),
        recurrences.laguerre(0.5).orthonormal(),
        recurrences.chebyshev_u().monic(),
        Recurrence([1, 2, 3], 0.5, abs, (0, 2)),
    ]
    return [
        *(cls([1, -2, 4, 3]) for cls in CLASSES),
        *(family(recurrence)([1, 2, 3]) for recurrence in families),
        pc.Bernstein([F(1, 2), 0, 1], [2, 4], symbol="t"),
        pc.Legendre(np.float32([1, 2]), [0, 1], [2, 3]),
        pc.Chelyshkov([Decimal("0.1"), 2]),
        pc.Newton([1, 1j, 2], nodes=[0, 0, 1]),
        pc.Lagrange([F(1), 4, 9], nodes=[1, 2, F(7, 2)]),
        pc.Newton(np.arange(12), [2, 5]),
    ]


def test_the_pickle_of_0_1_opens():
    polynomials, values, chaos = pickle.loads(PICKLE_OF_0_1.read_bytes())
    for p, expected, value in zip(polynomials, stored_in_0_1(), values, strict=True):
        assert p == expected
        assert (type(p), p.coef.dtype) == (type(expected), expected.coef.dtype)
        # Defaults, such as the default nodes, are not stored. The stored value shows
        # that they have not changed.
        assert_close(
            complex((p * 1)(3)), value, 1e-6 if p.coef.itemsize == 4 else 1e-13
        )
    assert chaos.indices.tolist() == [[0, 0], [1, 0], [0, 1]]
    assert_close(chaos.evaluate([0, 1, 1], [2, 1]), 2 + np.sqrt(3))


@pytest.mark.subprocess
def test_pickles_load_in_a_fresh_process():
    data = pickle.dumps([p * 2 for p in stored_in_0_1()])
    code = f"import pickle; print(repr(pickle.loads({data!r})))"
    assert run_python(code) == repr([p * 2 for p in stored_in_0_1()])


def test_pickles_hold_only_public_names():
    chaos = ChaosBasis([recurrences.legendre()], 2)
    chaos.triple_products()
    data = pickle.dumps([*(p + p for p in stored_in_0_1()), chaos])
    names = {text for _, text, _ in pickletools.genops(data) if isinstance(text, str)}
    modules = {name for name in names if name.startswith("polyclasses")}
    assert modules == {"polyclasses", "polyclasses.recurrences", "polyclasses.galerkin"}
    assert {name for name in names if name.startswith("_")} <= {
        "_frombuffer",
        "_reconstruct",
        "_operator",
    }


class Pollaczek(pc.RecurrenceBasis):
    recurrence = Recurrence(
        lambda j: (j + 1) / (2 * j + 3), 0, lambda j: j / (2 * j + 3)
    )


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_round_trips(protocol):
    for p in [
        *stored_in_0_1(),
        Pollaczek([1, 2]),
        pc.Lagrange([1, 2], nodes=[0, 1]) ** 3,
    ]:
        assert pickle.loads(pickle.dumps(p, protocol)) == p


def test_repr_rebuilds_the_polynomial():
    names = vars(pc) | {"Fraction": F}
    for p in stored_in_0_1():
        if p.coef.dtype.char in "dD" and "built-in" not in repr(p):
            assert eval(repr(p), names) == p


def stored_in_0_2():
    """Return the polynomials that ``release-0.2.0.pickle`` holds. Never change them."""
    grid = np.arange(12.0).reshape(3, 2, 2)
    labelled = pc.Polynomial([1, 2])
    labelled.label = "a user's attribute"
    return [
        *(cls(grid) for cls in CLASSES),
        pc.Lagrange(grid * 1j, nodes=[0, 1, 3]),
        pc.Bernstein([[F(1, 2), 1], [0, 2]], [2, 4]),
        pc.Legendre([fmpq(1, 3), 2]),
        labelled,
    ]


def test_the_pickle_of_0_2_opens():
    data = PICKLE_OF_0_1.with_name("release-0.2.0.pickle").read_bytes()
    polynomials, balls, extrema, chaos = pickle.loads(data)
    assert polynomials == stored_in_0_2()
    assert polynomials[-1].label == "a user's attribute"
    assert balls.coef[0].contains(arb(1, 0.25)) and balls.coef[0].rad() < 0.26
    assert balls.coef[1] == acb(2, 3)
    assert (extrema.argmax, extrema.max) == (0.5, 1)
    # The basis functions of degree 1 are the standardised variables, or the
    # standardised logarithm for the lognormal variable.
    means, deviations = np.array([[2, 1.5, 0, 2 / 3], [0.5, 0.75**0.5, 0.25, 18**-0.5]])
    xi = means + deviations
    xi[2] = np.exp(xi[2])
    assert_close(abs(chaos.vandermonde(xi[:, None])), np.ones((1, 5)), 1e-9)


def stored_in_0_3():
    """Return the polynomials that ``release-0.3.0.pickle`` holds. Never change them."""
    grid = np.arange(12.0).reshape(3, 2, 2)
    jacobi = pc.RecurrenceBasis(
        [1], [0, 2], symbol="t", recurrence=recurrences.jacobi(1, 2)
    )
    kinds = pc.Lagrange([0] * 3, nodes=[0, 1, 3]), jacobi
    labelled = pc.TensorPolynomial([[F(1, 2), 1]], pc.Newton, [[0, 1], [2, 5]])
    labelled.label = "a user's attribute"
    return [
        *stored_in_0_2(),
        *(pc.TensorPolynomial(grid, cls) for cls in CLASSES),
        pc.TensorPolynomial(grid * 1j, kinds),
        labelled,
    ]


def test_the_pickle_of_0_3_opens():
    data = PICKLE_OF_0_1.with_name("release-0.3.0.pickle").read_bytes()
    polynomials, extrema, chaos = pickle.loads(data)
    assert polynomials == stored_in_0_3()
    assert polynomials[-1].label == "a user's attribute"
    assert (extrema.argmax.tolist(), extrema.max) == ([1, 1], 10)
    seen = []
    chaos.project(lambda xi: seen.extend(xi.T.tolist()) or 0)
    assert seen == [[0, 0], [0, 0.1], [1, 0], [1, 0.1]]


@pytest.mark.subprocess
@pytest.mark.parametrize(
    "path",
    [
        "analysis\nAnalysis.deriv",
        "conversion\nConversion.convert",
        "entries\nEntries.conj",
        "matrices\nMatrices.lift",
        "operators\nOperators.multiply",
        "questions\nQuestions.extrema",
        "base\nBasisPolynomial.roots",
    ],
)
def test_pickled_methods_open(path):
    data = b"\x80\x04cpolyclasses._classes.%s\n." % path.encode()
    found = run_python(f"import pickle; print(pickle.loads({data!r}).__qualname__)")
    assert found == "BasisPolynomial." + path.split(".")[1]


def curves_in_0_3():
    """Return the polynomials whose ``entries`` 0.3.0 stored. Never change them."""
    c = [[1.0, 2.0], [3.0, 5.0], [4.0, 8.0]]
    return [
        *(cls(c, [0, 4]) for cls in CLASSES),
        pc.Lagrange(c, nodes=[0, 1, 3]),
        pc.Newton(c, nodes=[0, 1, 3]),
        pc.RecurrenceBasis(c, recurrence=recurrences.jacobi(1, 2)),
    ]


def test_the_pickled_entries_of_0_3_open():
    """Unlike a polynomial, ``p.entries`` is stored with its internal basis."""
    data = PICKLE_OF_0_1.with_name("release-0.3.0-entries.pickle").read_bytes()
    for entries, curve in zip(pickle.loads(data), curves_in_0_3(), strict=True):
        p, expected = entries[1], curve.entries[1]
        assert p == expected
        assert p * expected == expected**2
        assert divmod(p, p.deriv()) == divmod(expected, expected.deriv())
        assert p(pc.Bernstein([0, 1])) == expected(pc.Bernstein([0, 1]))
        assert p.convert(kind=pc.Bernstein) == expected.convert(kind=pc.Bernstein)
