"""Newton and Lagrange nodes with a large Lebesgue constant.

Such nodes fill their domain unevenly or only in part. Each result must either be
accurate or come with a warning.
"""

import operator

import mpmath
import numpy as np
import pytest
from numpy.polynomial.hermite_e import hermegauss
from numpy.polynomial.laguerre import laggauss

from polyclasses import AccuracyWarning, Lagrange, Newton
from tests.support import assert_close, chebyshev_nodes, exact_value, fractions


def test_a_square_on_laguerre_nodes_warns():
    nodes = laggauss(16)[0]
    p = Lagrange(nodes**6, nodes=nodes)
    with pytest.warns(AccuracyWarning, match="few digits"):
        p * p


def test_an_integral_across_a_gap_in_the_nodes():
    nodes = np.append(np.linspace(0, 1, 20), np.linspace(9, 10, 20))
    p = Lagrange(np.sin(nodes), nodes=nodes)
    for call in lambda: p.integ(lbnd=0.5), p.integrate:
        with pytest.warns(AccuracyWarning, match="ill-conditioned"):
            call()
    assert_close(p.integrate(9.2, 9.8), np.cos(9.2) - np.cos(9.8), 1e-12)
    assert_close(Lagrange(nodes**3, nodes=nodes).integ()(10), 2500)


def test_single_precision_warns_once():
    p = Lagrange(np.float32((-1) ** np.arange(50)), nodes=np.linspace(0, 1, 50))
    with np.errstate(over="ignore"), pytest.warns(AccuracyWarning) as caught:
        p * p
    assert len(caught) == 1


NODE_WARNING = "few digits among the nodes"
INSIDE = np.linspace(0.05, 0.95, 7)


def interpolant(cls, function, nodes, **keywords):
    """Return the Newton or Lagrange polynomial that matches `function` at `nodes`."""
    if cls is Newton:
        return Newton.from_points(nodes, function(nodes), **keywords)
    return Lagrange(function(nodes), nodes=nodes, **keywords)


@pytest.mark.parametrize("count", [21, 31])
@pytest.mark.parametrize("cls", [Newton, Lagrange])
def test_operands_on_different_spans(cls, count):
    p = interpolant(cls, np.sin, chebyshev_nodes(count, 0, 1))
    for extra in -1, 0, 1:
        q = interpolant(cls, np.cos, chebyshev_nodes(count + extra, 0, 2))
        assert_close((p * q)(INSIDE), np.sin(INSIDE) * np.cos(INSIDE), 1e-9)
        assert_close((p + q)(INSIDE), np.sin(INSIDE) + np.cos(INSIDE), 1e-9)
    square = (p + cls.identity()) ** 2
    assert_close(square(INSIDE), (np.sin(INSIDE) + INSIDE) ** 2, 1e-9)


def test_default_nodes_on_a_joint_domain(rng):
    p, q = Lagrange.interpolate(np.sin, 30), Lagrange([0, 3], [0, 3], [0, 3])
    assert_close((p + q)(0.3), np.sin(0.3) + 0.3, 1e-11)
    assert_close((p * q)(0.3), np.sin(0.3) * 0.3, 1e-11)
    with pytest.warns(RuntimeWarning, match=NODE_WARNING):
        Lagrange(rng.normal(size=31)) + q


def test_a_domain_wider_than_the_nodes():
    p = interpolant(Lagrange, np.sin, chebyshev_nodes(31, 0, 1), domain=[0, 2])
    assert_close((p**2)(INSIDE), np.sin(INSIDE) ** 2, 1e-9)
    assert_close(p.lift(60)(INSIDE), np.sin(INSIDE), 1e-9)
    p = interpolant(Lagrange, np.sin, chebyshev_nodes(61, 0, 1), domain=[0, 2])
    integral = p.integ(2, lbnd=0)
    assert_close(integral(INSIDE), INSIDE - np.sin(INSIDE))
    assert_close(integral.deriv(2)(INSIDE), np.sin(INSIDE), 1e-9)
    for call in lambda: p * p, lambda: p**2, lambda: p.lift(120):
        with pytest.warns(RuntimeWarning, match=NODE_WARNING):
            call()


def test_high_precision_on_a_wider_domain():
    with mpmath.workdps(30):
        nodes = chebyshev_nodes(41, 0, 1)
        p = Lagrange([mpmath.sin(x) for x in nodes], [0, 2], nodes=nodes)
        assert abs((p * p)(mpmath.mpf(0.25)) - mpmath.sin(0.25) ** 2) < 1e-20


@pytest.mark.parametrize("count", [21, 101])
def test_distant_nodes_times_the_identity(count):
    p = interpolant(Lagrange, np.sin, chebyshev_nodes(count, 10, 11))
    x = 10 + INSIDE
    product = p * Lagrange.identity()
    assert_close(product(x), x * np.sin(x))
    integral = np.sin(x) - x * np.cos(x)
    assert_close(product.integ(k=integral[0], lbnd=x[0])(x), integral)


def test_an_operand_that_is_not_smooth_warns(rng):
    p = Newton.from_points(chebyshev_nodes(41, 0, 1), rng.normal(size=41))
    with pytest.warns(RuntimeWarning, match=NODE_WARNING):
        p + interpolant(Newton, np.cos, chebyshev_nodes(42, 0, 2))


def test_calculus_and_roots_on_laguerre_nodes():
    nodes = laggauss(40)[0]
    p = Lagrange(np.exp(-nodes), nodes=nodes)
    assert_close(p.integ()(INSIDE), 1 - np.exp(-INSIDE), 1e-11)
    assert_close(p.deriv()(INSIDE), -np.exp(-INSIDE), 1e-10)
    assert np.abs((p - 0.5).roots() - np.log(2)).min() < 1e-11
    assert_close(Lagrange.basis(39, index=0, nodes=nodes).roots(), nodes[1:], 1e-12)
    assert_close(Lagrange(nodes**6, nodes=nodes).deriv()(1), 6, 1e-9)


@pytest.mark.parametrize("count", [10, 20, 40, 80])
@pytest.mark.parametrize("rule", [laggauss, hermegauss])
def test_a_product_is_accurate_or_warns(rule, count, rng, recwarn):
    nodes = rule(count)[0]
    p = Lagrange(rng.normal(size=count), nodes=nodes)
    error = abs((p * p)(0.5) - float(exact_value(p, 0.5) ** 2))
    assert error < 1e-6 or NODE_WARNING in str(recwarn.pop().message)


def test_nodes_that_only_high_precision_tells_apart():
    with mpmath.workdps(60):
        nodes = 1 + mpmath.mpf("1e-25") * np.arange(3)
        p = Lagrange([mpmath.mpf(0), 1, 4], nodes=nodes)
        assert abs((p * p)(1 + mpmath.mpf("1.5e-25")) - 1.5**4) < 1e-30


def test_exact_values_lose_nothing():
    nodes = laggauss(12)[0]
    p = Lagrange(fractions(np.exp(-nodes)), nodes=fractions(nodes))
    assert (p * p)(1) == exact_value(p, 1) ** 2


@pytest.mark.parametrize("count", [12, 30])
def test_a_power_on_geometric_nodes_warns(count):
    nodes = np.geomspace(0.01, 10, count)
    with pytest.warns(RuntimeWarning, match=NODE_WARNING):
        Lagrange(np.exp(-(nodes**2)), nodes=nodes) ** 3


@pytest.mark.parametrize("seed", range(15, 25))
def test_a_square_on_random_nodes_is_accurate_or_warns(seed, recwarn):
    nodes = np.sort(np.random.default_rng(seed).uniform(-1, 1, 20 + seed // 2))
    p = Lagrange(np.abs(nodes), nodes=nodes)
    x = (nodes[8:-9] + nodes[9:-8]) / 2
    error = np.abs((p * p)(x) - [float(exact_value(p, t) ** 2) for t in x]).max()
    assert error < 1e-5 or NODE_WARNING in str(recwarn.pop().message)


def test_an_integral_across_a_wide_gap_warns():
    nodes = np.append(np.linspace(0, 1, 20), np.linspace(9, 10, 20))
    with pytest.warns(RuntimeWarning, match=NODE_WARNING):
        Lagrange(np.sin(nodes).round(3), nodes=nodes).integ(lbnd=9.4)


@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
@pytest.mark.parametrize("operation", [operator.add, operator.mul])
@pytest.mark.parametrize("cls", [Newton, Lagrange])
def test_single_precision_on_a_wider_domain_warns(cls, operation, dtype):
    def result(dtype):
        p = interpolant(
            cls, lambda x: np.cos(30 * x).astype(dtype), chebyshev_nodes(7, 0, 1)
        )
        q = interpolant(cls, lambda x: x.astype(dtype), chebyshev_nodes(8, 0, 5))
        return operation(p, q), operation(p(INSIDE), q(INSIDE))

    double, expected = result(np.result_type(dtype, float))
    assert_close(double(INSIDE), expected, 1e-6)
    with pytest.warns(RuntimeWarning, match=NODE_WARNING):
        result(dtype)


def test_single_precision_on_equispaced_nodes_warns():
    p = Lagrange(np.float32((-1) ** np.arange(24)), nodes=np.linspace(0, 1, 24))
    with pytest.warns(RuntimeWarning, match=NODE_WARNING):
        p**2


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
@pytest.mark.parametrize("cls", [Newton, Lagrange])
def test_low_precision_on_chebyshev_nodes_does_not_warn(cls, dtype):
    p = interpolant(cls, lambda x: np.cos(x).astype(dtype), chebyshev_nodes(9))
    tolerance = 50 * np.finfo(dtype).eps
    assert_close(
        (p * p + p**3).lift(30)(0.5), np.cos(0.5) ** 2 + np.cos(0.5) ** 3, tolerance
    )


def test_warnings_name_the_line_of_the_caller(rng):
    p = Lagrange((-1.0) ** np.arange(50), nodes=np.linspace(0, 1, 50))
    q = Newton.from_points(chebyshev_nodes(41, 0, 1), rng.normal(size=41))
    wide = interpolant(Newton, np.cos, chebyshev_nodes(42, 0, 2))
    for call in lambda: p * p, lambda: p**3, lambda: wide // q:
        with pytest.warns(RuntimeWarning, match=NODE_WARNING) as caught:
            call()
        assert {warning.filename for warning in caught} == {__file__}
