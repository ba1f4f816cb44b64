"""The compiled kernels against NumPy's, and the extension's own guards."""

import signal
import sys
import threading
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polyclasses
from polyclasses import Bernstein, Lagrange, Legendre, Polynomial, recurrences
from polyclasses._kernels import (
    attributes,
    bands,
    dispatch,
    nested,
    pivots,
    products,
    roots,
    values,
    verdicts,
)

from .support import assert_close, chebyshev_nodes, run_python

compiled = pytest.mark.skipif(not polyclasses.accelerated, reason="no extension")
seeded = settings(max_examples=40, derandomize=True, database=None, deadline=None)

# On both sides of a cache line, a block of lanes and a tile
sizes = st.integers(1, 70) | st.sampled_from([255, 256, 257, 511, 512, 513, 1100])


def table_of(recurrence, rows):
    return np.column_stack(recurrence.coefficients(rows))


def calls(n, m, complex_parts, entries):
    """For each kernel but those of test_gauss.py and test_methods.py, a call of it."""
    rng = np.random.default_rng([n, m])
    a, b = (rng.normal(size=(size, *entries)) for size in (n, m))
    a = a + 1j * rng.normal(size=a.shape) if complex_parts & 1 else a
    b = b + 1j * rng.normal(size=b.shape) if complex_parts & 2 else b
    x, nodes, score = rng.uniform(-1, 1, m), chebyshev_nodes(n), rng.uniform(size=m)
    table = table_of(recurrences.jacobi(0.25, -0.5), n + m + 40)
    newton = np.column_stack(
        [rng.uniform(1, 2, n + m), table[: n + m, 1], np.zeros(n + m)]
    )
    weights, short = np.sqrt(1 - nodes**2) * (-1) ** np.arange(n), a[:9]
    band = rng.normal(size=((n + 1) // 2, n // 2 + 1)) / n
    band[:, -1] = 2
    matrix, ones = rng.normal(size=(n, m)), np.ones(a.shape)
    form = rng.choice([Legendre, Bernstein, Lagrange])(a[:70])._basis.nested(
        len(a[:70]) - 1
    )
    exact, inherited, errors, terms = rng.lognormal(0, m % 5, (4, *a.shape))
    inherited[n // 2 + 1 :] *= m % 3 > 0
    judged = exact, inherited, exact + 1e-9 * errors, terms
    return {
        "backward_product": lambda: products.backward_product(
            a, table / 1.01, b, table
        ),
        "backward_products": lambda: products.backward_product(a, table, b, table),
        "forward_product": lambda: products.forward_product(a, b, newton),
        "convolve": lambda: products.convolve(a, b, n // 3, (m + 1) // 2),
        "weighted_convolve": lambda: products.weighted_convolve(
            a, nodes, b, x, np.arange(1.0, n + m)
        ),
        "back_substitute": lambda: bands.back_substitute(a, table / 2),
        "product_rows": lambda: bands.product_rows(
            (20, 2 * len(short) - 1), short, table, m // 20
        ),
        "next_rows": lambda: bands.next_rows(
            (9, n), np.array([a, a[::-1]]), table, n, m % 3 - np.isrealobj(a)
        ),
        "band_solve": lambda: bands.band_solve(a, band),
        "bidiagonal_solve": lambda: bands.bidiagonal_solve(n, a, ones, 2 * ones),
        "leja": lambda: pivots.leja(x / 2, score, min(n, m)),
        "eliminate": lambda: pivots.eliminate(
            a.real[None], nodes, abs(1 / a), 0.0, min(n, 9)
        )[1],
        "clenshaw": lambda: values.clenshaw(a, table, x),
        "bernstein": lambda: values.bernstein(a, np.array([-1.0, 1]), x * (1 + 1 / n)),
        "barycentric": lambda: values.barycentric(a, nodes, weights, x),
        "node_product": lambda: np.ldexp(
            *values.node_product(nodes * 2, np.append(x, nodes[0]) * 2)
        ),
        "lift_values": lambda: values.lift_values(
            a, matrix, abs(matrix).argmax(axis=0) * 1.0
        ),
        "nested_values": lambda: nested.evaluate(form, a[:70], x).rounded(),
        "nested_estimates": lambda: nested.estimate(form, a[:70], x),
        "verdict": lambda: verdicts.verdict(4, *judged, 1e-9, 1e-6, n // 2 + 1, m % 2),
        "weighted_sum": lambda: values.weighted_sum(a, weights),
        "differences": lambda: bands.differences(np.insert(a, 0, 1, axis=0), m),
        "aberth": lambda: np.sort(abs(roots.aberth(form, a[:70])[0] - 0.1), axis=0),
    }


NAMES = {name for name in dir(dispatch.compiled) if not name.startswith("_")}
KERNELS = sorted(
    NAMES - {"build", "copied_floats", "current", "hold", "twin", "unchanged", "usual"}
)


@compiled
@pytest.mark.parametrize("name", calls(1, 1, 0, ()))
@seeded
@given(n=sizes, m=sizes, complex_parts=st.integers(0, 3), batch=st.booleans())
def test_compiled_against_numpy(name, n, m, complex_parts, batch):
    call = calls(n, m, complex_parts, (17,) if batch and n + m < 100 else ())[name]
    fast = call()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dispatch, "compiled", None)
        slow = call()
    for pair in (
        zip(fast, slow, strict=True)
        if isinstance(fast, list | tuple)
        else [(fast, slow)]
    ):
        assert_close(*pair, 1e-10)


@pytest.mark.parametrize("scale", [0, 1e-305, 1e-90, 1, 1e90, 1e290])
@pytest.mark.parametrize("width", [1e-200, 1, 1e200])
@pytest.mark.parametrize("nodes", [None, np.linspace(-1, 1, 9)])
def test_one_lagrange_value_is_that_of_an_array(scale, width, nodes, rng):
    given = None if nodes is None else nodes * width
    p = Lagrange(rng.normal(size=9) * scale, [-width, width], nodes=given)
    x = [*rng.uniform(-2, 2, 50) * width, *p.nodes, 5e-324, np.nan]
    np.testing.assert_array_equal([p(float(point)) for point in x], p(x))


@compiled
@pytest.mark.parametrize("error", [0, 1e-12, 1e-3])
@pytest.mark.parametrize("degree", [1, 7, 60])
def test_a_comparison_is_the_verdict_on_two_estimates(cls, degree, error, rng):
    p, x = cls(rng.normal(size=degree + 1)), np.linspace(0, 1, 45)
    q = Lagrange.interpolate(lambda x: p(x) * (1 + error), degree, [0, 1])
    (c, form), (d, other) = ((r.coef, r._basis.nested(degree)) for r in (p, q))
    settings = 2.0**-52, 1e-6, 40, 1
    sums = *nested.estimate(form, c, x)[:2], *nested.estimate(other, d, x)[:2]
    expected = np.empty(4)
    verdicts.verdict.fill_in_numpy(expected, *sums, *settings)
    found = verdicts.comparison(c, form, d, other, x, settings)
    np.testing.assert_allclose(found, expected, rtol=1e-12)


@compiled
@pytest.mark.parametrize("scale", [1e-90, 1, 1e90])
@pytest.mark.parametrize("nodes", [None, np.linspace(-1, 1, 40)])
def test_lagrange_values_are_those_of_a_batch_far_from_the_nodes(scale, nodes, rng):
    """A scalar polynomial takes a short cut, with both barycentric forms in C."""
    c = rng.normal(size=40) * scale
    x = np.append(rng.uniform(-1.2, 1.2, 50), 10.0 ** np.arange(-3, 5))
    batch = Lagrange(np.column_stack([c, c]), [-1, 1], nodes=nodes)
    np.testing.assert_array_equal(batch.entries[0](x), batch(x)[:, 0])


@compiled
@pytest.mark.parametrize("name", KERNELS)
def test_buffers_of_any_size_are_safe(name, rng):
    """Most of use under AddressSanitizer."""
    kernel, refused = getattr(dispatch.compiled, name), 0
    for _ in range(5000):
        sizes = rng.choice([0, 1, 1, 2, 3, 4, 6, 12, 24], rng.integers(3, 15))
        args = [rng.normal(size=size).round() * 2 for size in sizes]
        args += rng.integers(0, [4, 256]).tolist() * rng.integers(2)
        try:
            assert isinstance(kernel(*args), bool | np.ndarray | None)
        except (TypeError, ValueError):
            refused += 1
    assert refused > 1000


@compiled
@pytest.mark.parametrize(
    "bad",
    [
        np.ones(3, np.float32),
        np.ones(3, int),
        [1.0, 2.0, 3.0],
        None,
    ],
)
def test_wrong_buffers_are_refused(bad):
    good, ends = np.ones(3), np.array([0.0, 1.0])
    for args in (bad, ends, good, np.empty(3)), (good, ends, good, bad):
        with pytest.raises((TypeError, ValueError)):
            dispatch.compiled.bernstein(*args)


@compiled
@pytest.mark.parametrize(
    "odd", [np.zeros(3, ">f8"), np.zeros(25, "u1")[1:].view(float)]
)
def test_odd_layouts_are_read_but_not_written(odd):
    odd[:], ends, out = [1, 2, 3], np.array([0.0, 1.0]), np.empty(3)
    dispatch.compiled.bernstein(odd, ends, odd, out)
    assert_close(out, [3, 5, 7])
    with pytest.raises(ValueError, match="output"):
        dispatch.compiled.bernstein(out, ends, out, odd)


@compiled
def test_a_read_only_output_is_refused():
    with pytest.raises((BufferError, ValueError)):
        dispatch.compiled.bernstein(
            np.ones(3), np.arange(2.0), 0.5, np.frombuffer(bytes(8))
        )


@compiled
def test_long_work_releases_the_gil():
    p, ran, gate = Legendre(np.ones(10_000)), [], threading.Lock()
    p * p
    gate.acquire()
    thread = threading.Thread(target=lambda: ran.append(gate.acquire()))
    interval = sys.getswitchinterval()
    # No thread is now made to give way, so the other runs only if the GIL is let go.
    sys.setswitchinterval(1000)
    try:
        thread.start()
        gate.release()
        for _ in range(50):
            if not ran:
                p * p
        during = bool(ran)
    finally:
        sys.setswitchinterval(interval)
        thread.join()
    assert during


@compiled
@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
@pytest.mark.parametrize(
    "work",
    [
        "Legendre(c) ** 2",
        "Newton(c) ** 2",
        "Bernstein(c)(x)",
        "Lagrange(c)(x)",
        "Polynomial(c).roots()",
        "Legendre(c.reshape(10_000, -1)) ** 9",
    ],
)
def test_ctrl_c_stops_long_work(work):
    """Each would take minutes."""
    code = f"""
        import signal, numpy as np
        from polyclasses import *
        c, x = np.ones(500_000), np.linspace(0, 1, 4_000_000)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.7)
        try:
            {work}
        except KeyboardInterrupt:
            print("stopped", Legendre([1, 2])(2))
    """
    assert run_python(code) == "stopped 5.0"


def test_the_extension_is_optional():
    code = """
        import sys
        sys.modules["polyclasses._kernels._compiled"] = None
        import polyclasses as pc
        print(pc.accelerated, (pc.HermiteE([0, 1]) ** 2).coef)
    """
    assert run_python(code) == "False [1. 0. 1.]"
    code = "import polyclasses; print(polyclasses.accelerated)"
    assert run_python(code, POLYCLASSES_NO_EXTENSION="1") == "False"


@pytest.mark.parametrize("big", [1e200, 1e200j])
def test_overflow_is_reported_as_numpy_would(cls, big):
    p = cls([big, -big, big])
    for work in lambda: p * p, lambda: p(1e200), lambda: p([1e200]):
        with np.errstate(over="raise"), pytest.raises(FloatingPointError):
            work()
        with (
            np.errstate(invalid="ignore"),
            pytest.warns(RuntimeWarning, match="overflow"),
        ):
            work()
        with np.errstate(all="ignore"):
            assert not np.isfinite(getattr(work(), "coef", work())).all()


def test_infinities_and_nans_stay_where_they_belong():
    product = Polynomial([np.nan, 1, 1]) * Polynomial([1, 1])
    np.testing.assert_equal(product.coef, [np.nan, np.nan, 2, 1])
    product = Bernstein([np.inf, 1, 1]) * Bernstein([1, 1])
    np.testing.assert_equal(product.coef, [np.inf, np.inf, 1, 1])
    assert Lagrange([np.nan, 2], nodes=[0, 1])(1) == 2
    with np.errstate(over="ignore"):
        assert Polynomial([1, 1, 1, 1, 1])(1e200) == np.inf


@compiled
@pytest.mark.parametrize("domain", [[0, 2], [Fraction(0), 2], [0, 2j]])
def test_attributes_against_python(domain):
    basis, coef = Legendre([1], domain)._basis, np.ones(3)
    held = basis, basis.frame, basis.frame.domain, coef
    counts = [*map(sys.getrefcount, held)]
    changes = [{}, {"domain": [0, 2]}, {"window": np.ones(2)}, {"coef": np.ones(3)}]
    for change in changes + [{"domain": np.arange(3.0)}, {"_basis": None}]:
        p, q = object.__new__(Legendre), object.__new__(Legendre)
        attributes.hold(p, basis, coef, "t"), attributes._hold(q, basis, coef, "t")
        assert p == q and vars(p).keys() == vars(q).keys()
        assert not np.shares_memory(p.domain, basis.frame.domain)
        vars(p).update(change)
        assert (attributes._usual(p) is None) == bool(change)
        # Only intervals of floats take the compiled short cut.
        plain = not change and p.domain.dtype == float
        assert attributes.usual(p) is (coef if plain else None)
        assert attributes.current(p) is (coef if plain else None)
        assert (attributes._current(p) is None) == bool(change)
        assert attributes.twin(q, p) is (coef if plain else None)
        assert (attributes._twin(q, p) is None) == bool(change)
    del p, q
    assert [*map(sys.getrefcount, held)] == counts


@pytest.mark.parametrize("build", [attributes.build, attributes._build])
def test_a_result_is_built(build):
    class Doubled(Legendre):
        def __init__(self, coef, domain=None, window=None, symbol="x"):
            super().__init__(np.multiply(coef, 2), domain, window, symbol)

    basis, coef = Legendre([1], [0, 2])._basis, np.arange(4.0)
    counts = sys.getrefcount(basis), sys.getrefcount(coef)
    assert build(Legendre, (basis, coef), "t").coef is coef
    assert build(Legendre, (basis, coef[:2]), "t").coef.base is None
    assert build(Doubled, (basis, coef), "t") == Doubled(coef, [0, 2], symbol="t")
    with pytest.raises(TypeError, match="abstract"):
        build(polyclasses.BasisPolynomial, (basis, coef), "t")
    assert (sys.getrefcount(basis), sys.getrefcount(coef)) == counts


@pytest.mark.parametrize(
    "copied", [attributes.copied_floats, attributes._copied_floats]
)
def test_only_plain_floats_are_copied(copied):
    for data in [1.5, np.nan], np.array([1.5, np.nan]):
        np.testing.assert_array_equal(copied(data), data, strict=True)
        assert not np.shares_memory(copied(data), data)
    others = [], [1.0, 2], [[1.0]], (1.0,), None, np.ones(0), np.ones((1, 1))
    for data in *others, np.ones(2, "f"), np.ones(2, ">f8"), np.ma.ones(2):
        assert copied(data) is None


@pytest.mark.parametrize("unchanged", [attributes.unchanged, attributes._unchanged])
def test_a_change_of_defaults_is_seen(unchanged):
    own = {"domain": (ends := [0, 1])}
    lookups = (own, "window", None), (own, "domain", ends)
    assert unchanged(lookups) and not unchanged(())
    for changed in {}, {"domain": [0, 1]}, {"domain": ends, "window": ends}:
        own.clear(), own.update(changed)
        assert not unchanged(lookups)


@compiled
def test_a_kernel_makes_its_own_output():
    convolve, a = dispatch.compiled.convolve, np.array([1.0, 2.0])
    assert convolve(a, a, 0, 3).tolist() == [1, 4, 4]
    assert convolve(a, a, 0, (3, 1)).tolist() == [[1], [4], [4]]
    assert convolve(a, a * 1j, 0, 3) is convolve(a, a * np.inf, 0, 3) is None
    for shape in 4, -1, (2, 2):
        with pytest.raises(ValueError, match=r"fit|negative"):
            convolve(a, a, 0, shape)
