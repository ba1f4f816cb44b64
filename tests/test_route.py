"""Every number type and shape takes one route, and ordinary calls stay in doubles."""

import inspect
from fractions import Fraction

import numpy as np
import numpy.polynomial as npp
import pytest

import polyclasses as pc
from polyclasses import Chebyshev, Lagrange, Legendre, Newton, Polynomial
from polyclasses._numbers import extended

from .support import MAKERS, assert_close, points_of


@pytest.fixture
def in_doubles(monkeypatch):
    def refuse(*args):
        raise AssertionError("this fell into raised precision")

    monkeypatch.setattr(extended, "_one_pass", refuse)


def ordinary_calls(p, rng):
    (low, high), n = sorted(p.domain), p.degree()
    keywords = {k: v for k, v in p._keywords().items() if k != "nodes"}
    cubic = pc.Bernstein(rng.normal(size=4), p.domain)
    q = type(p).cast(cubic, p.domain, p.window, **keywords)
    inner = pc.Bernstein(rng.uniform(low, high, 3)).convert(
        kind=Chebyshev, domain=[0, 1]
    )
    yield from (p * q, p**2, p + q, *divmod(p, q), p.deriv(), p.integ(lbnd=low))
    yield from (p.cutdeg(n // 2), p.lift(n + 4), p.trim(1e-6), p(inner))
    yield from (p.convert(p.domain, kind) for kind in (Legendre, Lagrange, Polynomial))
    yield from (p.roots(), p.extrema(), p.integrate(), p.inner(q), p(points_of(p)))


WELL_CONDITIONED = "Chebyshev", "Chelyshkov", "mapped Lagrange", "Lagrange on nodes"


@pytest.mark.filterwarnings("ignore::polyclasses.AccuracyWarning")
@pytest.mark.parametrize("func", [None, np.exp, np.sin])
@pytest.mark.parametrize(
    ("name", "degree"),
    [(name, 8) for name in MAKERS if name != "new kind"]
    + [(name, degree) for name in WELL_CONDITIONED for degree in (20, 41)],
)
def test_ordinary_calls_stay_in_doubles(name, degree, func, in_doubles, rng):
    p = MAKERS[name](rng.normal(size=degree + 1))
    if func is not None:
        p = type(p).interpolate(
            lambda x: func(x - p.domain.mean()), degree, p.domain, **p._keywords()
        )
    for result in ordinary_calls(p, rng):
        assert np.isfinite(getattr(result, "coef", result)).all()


def test_division_beside_tiny_values(in_doubles):
    domain, x = [1900, 2025], np.linspace(1900, 2025, 40)
    p = Lagrange.interpolate(lambda x: 1 / (1 + np.exp((1960 - x) / 2)), domain=domain)
    quotient, remainder = divmod(p, Lagrange.identity(domain) - 2000)
    assert_close(remainder.coef, [1 / (1 + np.exp(-20))])
    assert_close(quotient(x) * (x - 2000) + remainder(x), p(x), 1e-12)


@pytest.mark.parametrize("degree", [20, 21])
def test_composition_of_odd_functions(degree, in_doubles):
    q, x = Chebyshev.interpolate(lambda x: np.sin(3 * x), 20), np.linspace(-1, 1, 41)
    assert_close(Lagrange.interpolate(np.sin, degree)(q)(x), np.sin(q(x)))


def test_composition_at_a_complex_polynomial(in_doubles):
    q = Chebyshev.interpolate(lambda x: np.exp(1j * x) / 2, 20)
    x = np.linspace(-1, 1, 41)
    assert_close(Chebyshev.interpolate(np.exp, 20)(q)(x), np.exp(np.exp(1j * x) / 2))


@pytest.mark.parametrize("degree", [400, 420, 600])
def test_a_long_series_on_half_its_domain(degree, in_doubles):
    p, x = Lagrange.interpolate(np.sin, degree, [0, 10]), np.linspace(0, 5, 41)
    assert_close(p.convert([0, 5])(x), np.sin(x))


@pytest.mark.parametrize("offset", [0.001, 0.001j])
@pytest.mark.parametrize("outer", [Chebyshev, Legendre, Lagrange])
def test_a_composition_that_loses_its_digits_warns(outer, offset):
    p = outer.interpolate(lambda x: np.cos(40 * x))
    with pytest.warns(pc.AccuracyWarning, match="cannot hold"):
        p(Polynomial([offset, 1]))


def test_interpolation_of_a_peak_does_not_warn():
    p, x = (
        Newton.interpolate(lambda x: np.exp(-30 * x * x), 100),
        np.linspace(-1, 1, 99),
    )
    assert_close(p(x), np.exp(-30 * x * x), 1e-14)


@pytest.mark.parametrize("dtype", [float, complex, np.float32, np.longdouble])
@pytest.mark.parametrize("shape", [(), (2,), (20,)])
def test_a_constant_is_nan_at_nan(make, dtype, shape):
    values = make(np.full((1, *shape), 2, dtype))([1, np.nan, np.inf])
    np.testing.assert_array_equal(
        values.T, np.broadcast_to([2, np.nan, 2], (*shape, 3))
    )
    np.testing.assert_array_equal(Polynomial([1, 2]).deriv()([1, np.nan]), [2, np.nan])


def test_the_types_that_differ_from_numpys():
    c = np.float32([1, -2.2, 1])
    assert (Polynomial(c)(1.1).dtype, npp.Polynomial(c)(1.1).dtype) == ("f4", "f8")
    assert Polynomial([2**70, 1]).coef.dtype == float


@pytest.mark.parametrize("domain", [None, [0, 4]])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_fit_to_points_that_are_not_finite(cls, bad, domain):
    for x, w in ([1, bad, 3], None), ([1, 2, 3], [1, bad, 1]):
        with pytest.raises(np.linalg.LinAlgError, match="must be finite"):
            cls.fit(x, [1, 2, 3], 1, domain, w=w)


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


@pytest.mark.parametrize("kind", ["plain", "weighted", "stiff", "complex", "batch"])
def test_a_fit_in_blocks_is_numpys(kind, rng):
    x = np.sort(rng.uniform(-1, 1, 30_000))
    y = rng.normal(size=(len(x), 3) if kind == "batch" else len(x))
    y = y * np.exp(1j * x) if kind == "complex" else y
    w = {"weighted": 2 + x, "stiff": np.exp(3 * x)}.get(kind)
    p, ours = Legendre.fit(x, y, 12, [-1, 1], w=w, full=True)
    c, theirs = npp.legendre.legfit(x, y, 12, w=w, full=True)
    assert_close(p.coef, c, 1e-11)
    for actual, expected in zip(ours, theirs, strict=True):
        assert_close(actual, expected, 1e-11)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_kept_nodes_keep_their_values_beside_one_that_is_not_finite(bad):
    p = Lagrange([1, bad, 3], nodes=[0, 1, 2])
    np.testing.assert_array_equal(p.convert(nodes=[2, 0, 1]).coef, [3, 1, bad])
    np.testing.assert_array_equal(Lagrange(p.coef).lift(4).coef[::2], p.coef)
    np.testing.assert_array_equal(
        (Lagrange([0] * 5) + Lagrange(p.coef)).coef[::4], [1, 3]
    )
    assert np.isnan(divmod(Lagrange([1, bad, 3, 2]), Lagrange([1, 2, 5]))[0].coef).all()


def test_a_constant_of_integration_is_no_cause_for_a_warning():
    p = Lagrange(np.zeros(20), nodes=np.arange(20))
    assert p.integ(k=1).coef.tolist() == [1] * 21


@pytest.mark.parametrize("kind", [pc.Bernstein, Lagrange])
@pytest.mark.parametrize("one", [1.0, Fraction(1)])
def test_a_lifted_line_converts_to_a_basis_for_lines(kind, one):
    p = kind([one, 3], [0, 1]).lift(2).convert(kind=Newton, nodes=[0])
    assert p.coef.tolist() == [1, 2]


def test_a_batch_with_no_entries_has_degree_zero(make):
    p = make(np.zeros((4, 0)))
    for result in p.trim(), *divmod(p, make([1, 2])):
        assert result.coef.shape == (1, 0)
    assert p.roots().shape == (0, 0)


def test_zero_times_nan(make):
    np.testing.assert_array_equal((make([1, np.nan, 3]) * 0).coef, [np.nan])


def test_complex_domains(in_doubles):
    c, domain = [1, 2, 3, 4], [1j, 2 + 3j]
    assert_close(
        Legendre(c, domain).convert().coef, npp.Legendre(c, domain).convert().coef
    )
    assert Legendre([2], domain)(0.5).dtype == complex


def test_bernstein_on_a_complex_domain():
    p = pc.Bernstein(np.arange(129)).convert([0, 1j])
    assert_close(p.coef, np.arange(129) * 1j)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_fit_in_blocks_to_a_value_that_is_not_finite(bad):
    x = np.linspace(-1, 1, 30_000)
    y = np.column_stack([np.where(np.arange(len(x)) == 5, bad, x), x])
    assert not np.isfinite(Legendre.fit(x, y[:, 0], 12).coef).any()
    assert_close(Legendre.fit(x, y, 12).coef[:, 1], np.eye(13)[1])
