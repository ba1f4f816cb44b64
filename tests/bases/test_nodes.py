"""The nodes and domain that Newton and Lagrange results receive."""

from fractions import Fraction as F

import numpy as np
import pytest

from polyclasses import Lagrange, Legendre, Newton
from polyclasses._cache import Cache
from tests.support import assert_close, chebyshev_nodes, fractions


@pytest.fixture(params=[Newton, Lagrange])
def nodal_cls(request):
    """Run the test with each of the two classes that have nodes."""
    return request.param


# Products on ill-conditioned nodes warn, but must still keep their nodes and values.
ignore_node_warning = pytest.mark.filterwarnings("ignore:the result has few digits")


@ignore_node_warning
def test_nodes_are_kept_bit_for_bit(nodal_cls, rng):
    nodes = rng.uniform(0.1, 0.7, 9)
    p = nodal_cls(rng.normal(size=9), [-3, 7], [0, 0.3], nodes=nodes)
    for result in p, p.copy(), -p, p + 1, 2 * p, p * p, p**3, p.integ(), p.lift(12):
        assert result.nodes[:9].tobytes() == nodes.tobytes()
    assert p.convert([0, 1]).nodes.tobytes() == nodes.tobytes()


@ignore_node_warning
@pytest.mark.parametrize("nodes", [None, np.linspace(0.1, 0.7, 30)])
def test_lagrange_returns_its_coefficients_at_its_nodes(nodes, rng):
    p = Lagrange(rng.normal(size=30), [0.1, 0.8], nodes=nodes)
    for q in p, p * p, p.deriv():
        assert q(q.nodes).tolist() == q.coef.tolist()
    assert p.lift(58)(p.nodes).tolist() == p.coef.tolist()


def test_the_default_domain_is_the_span_of_the_nodes(nodal_cls):
    p = nodal_cls([1, 2, 3], nodes=[2, 7, 4])
    assert p.domain.tolist() == p.window.tolist() == [2, 7]
    assert nodal_cls([1, 2, 3], [0, 9], nodes=[2, 7, 4]).window.tolist() == [-1, 1]


def test_default_nodes():
    assert_close(
        Lagrange(np.ones(8), [2, 6]).nodes, 4 - 2 * np.cos(np.arange(8) * np.pi / 7)
    )
    turns = np.array([0, 8, 4, 2, 6, 1, 7, 5, 3]) * np.pi / 8
    assert_close(Newton(np.ones(10)).nodes, np.cos(turns), 1e-15)
    long = Newton(np.ones(66), [2, 6]).nodes
    assert_close(np.sort(long), Lagrange(np.ones(65), [2, 6]).nodes, 1e-15)
    assert long[:9].tolist() == Newton(np.ones(10), [2, 6]).nodes.tolist()


def test_different_nodes_and_domains(nodal_cls):
    p, q = nodal_cls([1, 2, 4], nodes=[0, 1, 3]), nodal_cls([2, -1], nodes=[5, 2])
    r = nodal_cls([0, 1, 1], nodes=[-1, 1, 2])
    x = np.linspace(-1, 5, 7)
    for left, right, leader, domain in [
        (p, q, p, [0, 5]),
        (q, p, p, [0, 5]),
        (p, r, p, [-1, 3]),
        (r, p, r, [-1, 3]),
    ]:
        for result, values in [
            (left * right, left(x) * right(x)),
            (left - right, left(x) - right(x)),
        ]:
            assert result.nodes[:3].tolist() == leader.nodes.tolist()
            assert result.domain.tolist() == result.window.tolist() == domain
            assert_close(result(x), values)
        assert_close((left // right * right + left % right)(x), left(x))


def test_default_nodes_combine_with_given_nodes(nodal_cls):
    p, wide = nodal_cls([1, 2, 4]), nodal_cls([3, 1], [0, 4], [0, 4])
    x = np.linspace(-1, 4, 7)
    for q in (
        wide,
        nodal_cls([2, -1], nodes=[0, 3]),
        nodal_cls([1, 2, 3, 5], nodes=[0, 1, 2, 3]),
    ):
        assert_close((p * q)(x), p(x) * q(x))
        assert_close((q + p)(x), p(x) + q(x))
    if nodal_cls is Lagrange:
        assert (p * wide).nodes.tolist() == Lagrange(np.ones(4), [-1, 4]).nodes.tolist()


def test_mapped_domains_must_agree(nodal_cls):
    p, q = nodal_cls([1, 2], [0, 2]), nodal_cls([1, 2], nodes=[0, 1])
    with pytest.raises(TypeError, match=r"Domains differ: p maps \[0.0, 2.0\]"):
        p * q
    assert_close((p * q.convert(domain=p.domain, window=p.window))(3), p(3) * q(3))


def test_added_nodes_are_leja_points(nodal_cls):
    nodes = nodal_cls(np.ones(4), nodes=[0, 0.3, 1.7, 2]).lift(25).nodes
    grid = np.linspace(0, 2, 4001)
    for k in range(4, len(nodes)):
        best = np.abs(grid[:, None] - nodes[:k]).prod(axis=1).max()
        assert np.abs(nodes[k] - nodes[:k]).prod() > 0.9 * best


def test_the_same_input_gives_the_same_nodes(nodal_cls, monkeypatch):
    def cube():
        p = nodal_cls(np.ones(41), nodes=chebyshev_nodes(41))
        assert (p * p * p).nodes.tolist() == (p**3).nodes.tolist()
        return (p**3).nodes.tolist()

    first = cube()
    monkeypatch.setattr("polyclasses._cache.cache", Cache(0, 0))
    monkeypatch.setattr("polyclasses._kernels.dispatch.compiled", None)
    assert cube() == first


@pytest.mark.parametrize("nodes", [[0, 1, 3], [F(0), F(1, 3), F(1)]])
def test_nodes_added_to_exact_nodes_are_exact(nodal_cls, nodes):
    result = nodal_cls(fractions([1, 2, 5]), nodes=nodes) ** 3
    assert all(type(node) is F and node.denominator <= 4096 for node in result.nodes)


def test_equality_compares_nodes(nodal_cls):
    p = nodal_cls([1, 2, 3], nodes=[0, 1, 3])
    assert p == nodal_cls([1, 2, 3], nodes=fractions([0, 1, 3]))
    assert p != nodal_cls([1, 2, 3], nodes=[0, 2, 3])
    default = nodal_cls([1, 2, 3])
    assert default == nodal_cls([1, 2, 3], [-1, 1], nodes=default.nodes)


def test_every_constructor_accepts_nodes(nodal_cls):
    nodes, x = [0.0, 3.0, 1.0], np.linspace(0, 3, 7)
    source = Legendre.fromroots([1, 2])
    for p in [
        nodal_cls.fit(x, source(x), 2, nodes=nodes),
        nodal_cls.fromroots([1, 2], nodes=nodes),
        nodal_cls.cast(source, nodes=nodes),
        nodal_cls.cast(source.convert(kind=np.polynomial.Hermite), nodes=nodes),
        nodal_cls.interpolate(source, 2, nodes=nodes),
        source.convert(kind=nodal_cls, nodes=nodes),
        nodal_cls.cast(source).convert(nodes=nodes),
    ]:
        assert (p.nodes.tolist(), p.domain.tolist()) == (nodes, [0, 3])
        assert_close(p(x), source(x))
    assert_close(nodal_cls.identity(nodes=nodes)(x), x)
    assert nodal_cls.basis(2, nodes=nodes)([0, 3]).tolist() == [0, 0]
