"""Products with ``method="accurate"``, compared with ball and exact arithmetic."""

from decimal import Decimal, localcontext
from fractions import Fraction as F
from math import comb

import mpmath
import numpy as np
import pytest
from flint import acb, arb

import polyclasses as pc
from polyclasses import Bernstein, Lagrange, Legendre, Newton, Polynomial, recurrences
from polyclasses._kernels import dispatch
from tests.support import (
    LONG,
    family,
    lagrange_on_chebyshev_nodes,
    number_types,
    product_errors,
)
from tests.sweeps.accuracy_rule import rational


def to_balls(values):
    return np.array([acb(z.real, z.imag) for z in np.asarray(values).tolist()])


def exact_graded_product(p, a, b, sizes=False):
    """Return the product's coefficients as balls, and the sizes of their terms.

    `a` and `b` are coefficients in the degree-graded basis of `p`. This uses the
    paper's row-by-row recurrence, whose instability is harmless with 2,000 bits.
    """
    size = len(a) + len(b) - 1
    if isinstance(p, Newton):
        table = (
            np.ones(size),
            np.append(p.lift(size - 1).nodes, 0)[:size],
            np.zeros(size),
        )
    elif "orthonormal" in repr(p):  # The only such family here is HermiteE.
        roots = [arb(j).sqrt() for j in range(size + 1)]
        table = roots[1:], [0] * size, roots[:-1]
    else:
        table = p.recurrence.coefficients(size, F)
    alpha, beta, gamma = (
        np.array([v if isinstance(v, arb) else arb(rational(v)) for v in c])
        for c in table
    )
    older, row, total = np.zeros((3, size), object)
    row[: len(b)] = b
    terms = 0
    for i, factor in enumerate(a):
        total, terms = total + row * factor, terms + abs(row * factor)
        new = (beta - beta[i]) * row - older * gamma[i]
        new[1:] += alpha[:-1] * row[:-1]
        new[:-1] += gamma[1:] * row[1:]
        older, row = row, new / alpha[i]
    return total, terms


def exact_product(p, q, result):
    """Return the coefficients of ``p * q`` as balls, and the sizes of their terms.

    Each size is a lower bound on the sum of the absolute values of a coefficient's
    terms. `result` supplies the degree and nodes of a Bernstein or Lagrange product.
    """
    a, b = to_balls(p.coef), to_balls(q.coef)
    if isinstance(p, Bernstein):
        u, v, w = (
            np.array([comb(n, j) for j in range(n + 1)], object)
            for n in (len(a) - 1, len(b) - 1, len(result) - 1)
        )
        return np.convolve(a * u, b * v) / w, np.convolve(abs(a) * u, abs(b) * v) / w
    if not isinstance(p, Lagrange):
        return exact_graded_product(p, a, b)
    x, values, sizes = to_balls(result.nodes), 1, 1
    for factor, c in (p, a), (q, b):
        nodes = to_balls(factor.nodes)
        gaps, own = x[:, None] - nodes, nodes[:, None] - nodes
        np.fill_diagonal(own, 1)
        on_node = gaps == 0
        gaps[on_node] = 1
        functions = np.prod(gaps, axis=1)[:, None] / gaps / np.prod(own, axis=1)
        functions[on_node.any(axis=1)] = on_node[on_node.any(axis=1)] * 1
        terms = (functions * c).T
        values, sizes = values * sum(terms), sizes * sum(map(abs, terms))
    return values, sizes


def assert_correctly_rounded(computed, exact, sizes):
    """Assert that each real and imaginary part is within 0.501 ulp + 1e-28 * sizes."""
    for part in np.real, np.imag:
        wanted = [z.real if part is np.real else z.imag for z in map(acb, exact)]
        errors = np.array(
            [
                float(abs(w - float(c)))
                for w, c in zip(wanted, part(computed), strict=True)
            ]
        )
        assert (
            errors
            <= 0.501 * np.spacing(abs(part(computed))) + 1e-28 * sizes.astype(float)
        ).all()


PRODUCT_MAKERS = product_errors.GRADED | {
    "Polynomial": Polynomial,
    "Charlier": family(recurrences.charlier(3)),
    "own family": family(pc.Recurrence(lambda j: F(j + 2, 3), 0.25, 1)),
    "Newton": Newton,
    "Bernstein": Bernstein,
    "Lagrange": Lagrange,
    "Lagrange on nodes": lagrange_on_chebyshev_nodes,
}


@pytest.mark.usefixtures("high_ball_precision")
@pytest.mark.parametrize("name", PRODUCT_MAKERS)
@pytest.mark.parametrize(
    ("n", "m", "unit"),
    [(0, 3, 1j), (1, 1, 0), (3, 120, 0), (120, 120, 0), (50, 31, 1j)],
)
def test_accurate_products(name, n, m, unit, rng, monkeypatch):
    p, q = (
        PRODUCT_MAKERS[name](rng.normal(size=k + 1) + unit * rng.normal(size=k + 1))
        for k in (n, m)
    )
    result = p.multiply(q, method="accurate")
    exact, sizes = exact_product(p, q, result)
    assert_correctly_rounded(result.coef, exact, sizes)
    monkeypatch.setattr(dispatch, "compiled", None)
    clear = abs(result.coef) > 1e-8 * sizes.astype(float)
    assert (p.multiply(q, method="accurate").coef == result.coef)[clear].all()


@pytest.mark.usefixtures("high_ball_precision")
@pytest.mark.parametrize("cls", [Legendre, pc.Chelyshkov])
def test_accurate_products_of_degree_600(cls, rng):
    p, q = (cls(c) for c in rng.normal(size=(2, 601)))
    result = p.multiply(q, method="accurate")
    assert_correctly_rounded(
        result.coef,
        *exact_graded_product(p, *(np.array([*map(arb, f.coef)]) for f in (p, q))),
    )


@pytest.mark.usefixtures("high_ball_precision")
@pytest.mark.parametrize("decay", [0.75, 0.5])
def test_the_default_product_is_accurate_for_charlier(decay, rng):
    p, q = map(
        PRODUCT_MAKERS["Charlier"], rng.normal(size=(2, 121)) * decay ** np.arange(121)
    )
    exact, sizes = exact_product(p, q, None)
    assert_correctly_rounded((p * q).coef, exact, 0 * sizes)


@pytest.mark.usefixtures("high_ball_precision")
def test_a_long_unstable_product_warns(rng):
    p = PRODUCT_MAKERS["Charlier"](rng.normal(size=121) * 0.5 ** np.arange(121))
    q = PRODUCT_MAKERS["Charlier"](np.append(p.coef, np.full(420, 1e-300)))
    with (
        pytest.warns(pc.AccuracyWarning, match="lowest coefficients"),
        np.errstate(all="ignore"),
    ):
        p * q


@pytest.mark.usefixtures("high_ball_precision")
@pytest.mark.parametrize("scale", [1, 2.0**-200])
def test_a_power_rounds_once(make, scale, rng):
    p = make(rng.normal(size=4) * scale)
    result, exact = p.power(5, method="accurate"), make([*map(F, p.coef)]) ** 5
    assert result.coef.tolist() == exact.coef.astype(float).tolist()


@pytest.mark.usefixtures("high_ball_precision")
@pytest.mark.parametrize("number", [np.float32, LONG, Decimal, mpmath.mpf, F])
def test_accurate_products_of_other_types(make, number, rng):
    with localcontext(prec=20), mpmath.workprec(70):
        p = make([number(int(v)) for v in rng.integers(1, 999, 6)])
        exact = make([*map(number_types.to_fraction, p.coef)]) ** 2
        actual = np.array(
            [*map(number_types.to_fraction, p.multiply(p, method="accurate").coef)]
        )
    half_ulp = {
        np.float32: 2**-24,
        LONG: float(np.finfo(np.longdouble).eps) / 2,
        Decimal: 5e-20,
        F: 0,
    }
    assert (
        abs(actual - exact.coef) <= abs(exact.coef) * half_ulp.get(number, 2**-70)
    ).all()


@pytest.mark.usefixtures("high_ball_precision")
def test_overflow_and_nan_are_as_in_the_direct_method(cls):
    for c in [1e200, 1, -1e200], [1, np.nan, 2], [1, np.inf], [1e154, 1e153]:
        with np.errstate(all="ignore"):
            direct, accurate = (
                cls(c).power(2, method=m).coef for m in ("direct", "accurate")
            )
        np.testing.assert_allclose(accurate, direct, 1e-14)
    with np.errstate(over="raise"), pytest.raises(FloatingPointError):
        cls([1e200, 1e200]).power(2, method="accurate")
