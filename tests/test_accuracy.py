"""Accuracy at high degree, and on awkward intervals."""

from fractions import Fraction

import numpy as np
import numpy.polynomial as npp
import pytest

from polyclasses import (
    Bernstein,
    Chebyshev,
    Chelyshkov,
    Hermite,
    Lagrange,
    Legendre,
    Newton,
    Polynomial,
    Recurrence,
    RecurrenceBasis,
    recurrences,
)

from . import product_errors as errors
from .support import assert_close, chebyshev_nodes, exact_value, family, fractions


@pytest.mark.parametrize("name", errors.GRADED)
def test_graded_products_and_matrices(name, rng):
    make = errors.GRADED[name]
    reference = errors.Linearization(make, 120)
    for n, m in (120, 120), (60, 60), (20, 100), (3, 120), (119, 40):
        a, b = rng.normal(size=n + 1), rng.normal(size=m + 1)
        p, q = make(a), make(b)
        results = [(p * q).coef, (q * p).coef]
        results += [a @ q.multiplication_matrix(n), b @ p.multiplication_matrix(m)]
        assert reference.error(a, b, *results) < 1e-13


def test_plain_hermite_warns_when_it_overflows():
    with pytest.warns(RuntimeWarning) as record:
        Hermite.basis(200) ** 2
    assert "overflow" in str(record[0].message)


@pytest.mark.parametrize(
    ("n", "m"), [(28, 28), (28, 29), (300, 1), (5, 3000), (1100, 700), (3000, 3000)]
)
@pytest.mark.parametrize(
    "scales", [(1, 1), (1e140, 1e140), (1e-140, 1e-140), (1e140, 1e-140)]
)
def test_bernstein_products(n, m, scales, rng):
    a, b = rng.normal(size=n + 1) * scales[0], rng.normal(size=m + 1) * scales[1]
    indices = np.r_[0:4, n + m - 3 : n + m + 1, rng.integers(0, n + m, 40)]
    assert errors.bernstein_error(a, b, indices) < 1e-13


def test_bernstein_product_at_degree_100000(rng):
    a, b = rng.normal(size=(2, 100_001)) * 1e140
    assert errors.bernstein_error(a, b, [1, 70, 5_000, 100_000, 199_990]) < 1e-13
    p, q, x = Bernstein(a), Bernstein(b), np.array([0, 1e-6, 0.3, 0.5, 0.9999])
    assert_close((p * q)(x), p(x) * q(x))


def test_bernstein_coefficients_of_mixed_sizes(rng):
    a, b = 10.0 ** rng.uniform(-140, 140, (2, 401))
    assert errors.bernstein_error(a, b, np.arange(0, 801, 7)) < 1e-13


@pytest.mark.parametrize(("i", "j"), [(0, 400), (10, 390), (200, 0), (200, 200)])
def test_tiny_bernstein_weights_are_kept(i, j):
    p, q = Bernstein.basis(400, index=i), Bernstein.basis(400, index=j)
    expected = np.zeros(801)
    expected[i + j] = errors.bernstein_weight(400, 400, i, j)
    np.testing.assert_allclose((p * q).coef, expected, rtol=1e-13)
    np.testing.assert_allclose(q.multiplication_matrix(400)[i], expected, rtol=1e-13)


@pytest.mark.parametrize("nodes", errors.LAGRANGE_NODES)
@pytest.mark.parametrize(("n", "m"), [(200, 200), (200, 77), (3, 200)])
def test_lagrange_products(nodes, n, m, rng):
    a, b = rng.normal(size=n + 1), rng.normal(size=m + 1)
    assert errors.lagrange_error(a, b, errors.LAGRANGE_NODES[nodes]) < 1e-11


@pytest.mark.parametrize("n", [2047, 2048, 10_000])
def test_lagrange_at_high_degree(n):
    p = Lagrange.interpolate(np.exp, n)
    x = np.array([-1, -0.77, 1e-3, 1 - 1e-9, 1 + 2 / n**2, 1 + 16 / n**2])
    assert_close(p(x), np.exp(x), 1e-12)
    assert_close((p * p)(x[:4]), np.exp(2 * x[:4]))


def own_legendre():
    return Recurrence(*recurrences.legendre().coefficients(110))


WELL_SPREAD = {
    "Legendre": (Legendre, {}),
    "Chelyshkov": (Chelyshkov, {}),
    "Jacobi": (RecurrenceBasis, {"recurrence": recurrences.jacobi(1, 0.5)}),
    "own family": (RecurrenceBasis, {"recurrence": own_legendre()}),
    "Newton": (Newton, {}),
    "Lagrange": (Lagrange, {}),
    "Lagrange, Chebyshev": (Lagrange, {"nodes": chebyshev_nodes(101)}),
    "Lagrange, Gauss": (Lagrange, {"nodes": npp.legendre.leggauss(101)[0]}),
}


@pytest.mark.parametrize("name", WELL_SPREAD)
def test_degree_100_against_chebyshev(name, rng):
    cls, keywords = WELL_SPREAD[name]
    reference = npp.Chebyshev(rng.normal(size=101))
    p = cls.cast(reference, [-1, 1], **keywords)
    x = np.linspace(-1, 1, 401)
    assert_close(p(x), reference(x), 1e-11)
    assert_close(p.convert(kind=Chebyshev).coef, reference.coef, 1e-11)
    assert_close(p.deriv()(x), reference.deriv()(x), 1e-11)
    assert_close(p.integ(lbnd=0)(x), reference.integ()(x), 1e-11)
    roots = cls.cast(npp.Chebyshev.basis(100), [-1, 1], **keywords).roots()
    assert_close(roots, chebyshev_nodes(100), 1e-11)


@pytest.mark.parametrize("name", [*WELL_SPREAD, "Bernstein"])
def test_degree_100_of_a_smooth_function(name):
    cls, keywords = WELL_SPREAD.get(name, (Bernstein, {}))
    p = cls.interpolate(lambda x: np.sin(5 * x), 100, [-1, 1], **keywords)
    x = np.linspace(-1, 1, 401)
    assert_close(p(x), np.sin(5 * x))
    assert_close(p.deriv()(x), 5 * np.cos(5 * x), 1e-11)
    assert_close(p.integ(lbnd=0)(x), (1 - np.cos(5 * x)) / 5)
    roots = p.roots()
    inside = roots[(roots.imag == 0) & (abs(roots) <= 1)].real
    assert_close(inside, [-np.pi / 5, 0, np.pi / 5], 1e-11)


def test_bernstein_of_degree_100(rng):
    p = Bernstein(rng.normal(size=101))
    x = np.linspace(0, 1, 33)
    values = [float(exact_value(p, point)) for point in x]
    assert_close(p(x), values)
    assert_close(p.convert([0, 1], Chebyshev)(x), values)
    roots = p.roots()
    assert len(roots) == 100
    inside = roots[(roots.imag == 0) & (roots.real > 0) & (roots.real < 1)].real
    assert len(inside) == np.count_nonzero(np.diff(p(np.linspace(0, 1, 20001)) > 0))
    for root in inside:
        assert exact_value(p, root - 1e-12) * exact_value(p, root + 1e-12) < 0


def test_newton_product_on_default_nodes():
    p, q = Newton.interpolate(np.exp, 200), Newton.interpolate(np.cos, 150)
    x = np.linspace(-1, 1, 401)
    assert_close((p * q)(x), np.exp(x) * np.cos(x))


@pytest.mark.parametrize(
    "recurrence",
    [recurrences.laguerre(), recurrences.hermite_e(), recurrences.charlier(3)],
)
def test_calculus_of_unbounded_families_by_the_general_method(recurrence, rng):
    make = family(Recurrence(*recurrence.coefficients(70, Fraction)))
    c = rng.normal(size=61)
    for method in "deriv", "integ":
        exact = getattr(make(fractions(c)), method)().coef.astype(float)
        assert_close(getattr(make(c), method)().coef[1:], exact[1:], 1e-12)


@pytest.mark.parametrize("cls", [Polynomial, Hermite, Bernstein])
def test_interpolation_in_a_basis_that_magnifies_rounding(cls):
    p = cls.interpolate(np.exp, 80)
    x = np.linspace(*p.domain, 51)
    assert p.degree() == 80
    assert_close(p(x), np.exp(x))


INTERVALS = [(0, 1e-200), (-1e200, 3e200), (1e9, 1e9 + 3), (-7 - 1e-6, -7), (3, -2)]


@pytest.mark.parametrize("interval", INTERVALS)
@pytest.mark.parametrize(
    "kind", ["Chelyshkov", "Newton", "Bernstein", "Lagrange", "on"]
)
def test_awkward_intervals(interval, kind):
    start, end = interval
    width = end - start

    def f(x):
        return np.exp((x - start) / width) - 2

    if kind == "on":
        p = Lagrange.interpolate(f, 30, nodes=chebyshev_nodes(31, *interval))
    else:
        p = globals()[kind].interpolate(f, 30, interval)
    x = np.linspace(start, end, 41)
    assert_close(p(x), f(x))
    assert_close((p * p)(x), f(x) ** 2, 1e-12)
    assert_close(p.deriv()(x) * width, f(x) + 2, 1e-11)
    assert_close(p.integ(lbnd=start)(x) / width, f(x) + 1 - 2 * (x - start) / width)
    assert_close(p.convert(interval, Legendre)(x), f(x))
    assert_close(p.convert(interval, Bernstein)(x), f(x), 1e-12)
    root = start + width * np.log(2)
    assert abs(p.roots() - root).min() <= 1e-12 * abs(width) + 4 * np.spacing(abs(root))


@pytest.mark.parametrize("leading", [1e-6, 1e-12, 1e-18, 1e-40, 1e-286, 1e-320])
@pytest.mark.parametrize("cls", [Polynomial, Legendre, Chelyshkov, Hermite, Newton])
def test_roots_beside_a_tiny_leading_term(cls, leading):
    wanted = np.array([0.1, 0.25, 0.5, 0.2 + 1j, 0.2 - 1j])
    roots = cls([*cls.fromroots(wanted).coef.real, leading]).roots()
    assert len(roots) == 6
    assert np.count_nonzero(roots.imag) == 2
    assert abs(roots[:, None] - wanted).min(axis=0).max() < 1e4 * leading + 1e-12


@pytest.mark.parametrize("leading", [1e-20, 1e-40, 1e-200])
@pytest.mark.parametrize("cls", [Polynomial, Chebyshev, Legendre, Hermite])
def test_a_simple_root_is_found_once(cls, leading):
    wanted = np.array([-0.5, -0.25, 0, 0.25, 0.5])
    roots = cls([*cls.fromroots(wanted).coef, leading]).roots()
    assert_close(roots[abs(roots) < 1], wanted)


@pytest.mark.parametrize("domain", [[0, 1], [-1, 1], [-8, 24]])
@pytest.mark.parametrize("mapped", [True, False])
def test_newton_roots_at_degree_100(domain, mapped):
    wanted = chebyshev_nodes(100, *domain)
    p = Newton.fromroots(wanted, domain, None if mapped else domain)
    assert_close(p.roots(), wanted, 1e-11)


@pytest.mark.parametrize("source", [Bernstein, Lagrange])
@pytest.mark.parametrize("kind", [Polynomial, Hermite, Legendre, Newton])
@pytest.mark.parametrize("degree", [10, 30, 60])
def test_converting_a_lifted_polynomial(source, kind, degree):
    p = source([1, 2, 5.5])
    result = p.lift(degree).convert(kind=kind)
    assert abs((result - p.convert(kind=kind)).coef).max() < 1e-10
    assert_close(result([-1, 0.3, 1]), p([-1, 0.3, 1]), 1e-11)


def test_bernstein_to_monomials_keeps_zeros():
    assert Bernstein.basis(40).convert(kind=Polynomial) == Polynomial.basis(40)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_divided_differences_out_of_range(scale, rng):
    x, y = chebyshev_nodes(81) * scale, rng.normal(size=81)
    assert_close(Newton.from_points(x, y)(x), y)
    if scale > 1:
        p = Newton.from_points(x[::2], y[::2])
        with pytest.warns(RuntimeWarning, match="underflowed"):
            p * p
        with pytest.warns(RuntimeWarning, match="underflowed"):
            Newton.cast(Legendre(y, [-scale, scale]), nodes=x)


@pytest.mark.parametrize("count", [20, 70, 80, 200])
@pytest.mark.parametrize("width", [1e-5, 86400])
def test_interpolants_on_the_same_nodes_combine(count, width):
    x = chebyshev_nodes(count, width / 8, width)
    p, q = (Newton.from_points(x, y) for y in (np.sin(x / width), np.ones(count)))
    assert_close((p + q)(x), np.sin(x / width) + 1)
    assert_close(q.integ()(x), x)


@pytest.mark.parametrize("degree", [1000, 1001])
def test_one_bernstein_function_fitted_at_high_degree(degree):
    x = np.linspace(0.3, 0.6, 20)
    y = 3 * Bernstein.basis(degree, index=450)(x)
    fit = Bernstein.fit(x, y, [450, degree], [0, 1], full=True)[0]
    assert_close(fit.coef[450], 3, 1e-12)


@pytest.mark.parametrize("degree", [1, 2, 3, 200, 201])
def test_lagrange_calculus_by_matrix_and_by_transform(degree, rng):
    series = npp.Chebyshev(rng.normal(size=degree + 1), [5, 2])
    p = Lagrange.interpolate(series, degree, [5, 2])
    for ours, theirs in (p.deriv(), series.deriv()), (p.integ(), series.integ()):
        assert_close(ours.coef, theirs(ours.nodes), 1e-11)


@pytest.mark.parametrize("degree", [55, 56, 57, 999])
def test_bernstein_times_a_line(degree, rng):
    c, line = rng.uniform(1, 2, degree + 1), rng.uniform(1, 2, 2)
    exact = Bernstein(fractions(c)) * Bernstein(fractions(line))
    assert_close((Bernstein(c) * Bernstein(line)).coef, exact.coef.astype(float), 1e-15)
    assert (Bernstein(np.ones(degree + 1)).lift(degree + 1).coef == 1).all()


@pytest.mark.parametrize("degree", [16, 17])
def test_graded_roots_with_and_without_the_quick_check(degree):
    wanted = 3.0 ** np.arange(-8, degree - 8)
    np.testing.assert_allclose(Polynomial.fromroots(wanted).roots(), wanted, 1e-12)


@pytest.mark.parametrize("cls", [Polynomial, Legendre, Newton, Bernstein, Lagrange])
def test_double_roots_are_real_or_conjugate(cls):
    for a in range(-10, 11):
        roots = cls.fromroots([a, a]).roots()
        assert roots.tolist() == np.sort(roots.conj()).tolist()
        assert_close(roots, [a, a], 1e-6)
    assert Polynomial([1, 2, 1]).roots().dtype == float


def test_interpolation_beyond_what_a_basis_holds():
    x = np.linspace(-1, 1, 201)
    p = Bernstein.interpolate(lambda x: np.tanh(5 * x), 100, [-1, 1])
    assert_close(p(x), np.tanh(5 * x), 1e-8)
    nodes = Newton.from_points(1e6 * chebyshev_nodes(81), np.ones(81)).nodes
    for call in [
        lambda: Bernstein.interpolate(lambda x: np.sin(150 * x), 100),
        lambda: Newton.interpolate(lambda x: np.sin(x / 2e4), 80, nodes=nodes),
    ]:
        with pytest.warns(RuntimeWarning, match="cannot hold"):
            call()


@pytest.mark.parametrize("roots", [[5], [100], [1e4], [0.3, 10], [3, 4, 5]])
@pytest.mark.parametrize("degree", [4, 8, 16, 30])
@pytest.mark.parametrize("cls", [Bernstein, Chelyshkov, Lagrange, Newton])
def test_a_divisor_with_distant_roots(cls, degree, roots, rng):
    p, d = cls(rng.normal(size=degree + 1)), cls.fromroots(roots)
    exact = divmod(*(cls(fractions(each.coef)) for each in (p, d)))
    for actual, expected in zip(divmod(p, d), exact, strict=True):
        assert_close(actual.coef, expected.coef.astype(float), 1e-9)


def test_subnormal_complex_values_are_cut():
    cut = Bernstein([4e-310, 0, 2e-310j]).cutdeg(1)
    assert_close(cut.coef * 1e300, np.array([10 - 1j, -2 + 5j]) / 3e10, 1e-10)
