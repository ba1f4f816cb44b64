"""The compiled kernels against NumPy's, and the extension's own guards."""

import signal
import sys
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polyclasses
from polyclasses import Bernstein, Lagrange, Legendre, Polynomial, recurrences
from polyclasses._kernels import (
    bands,
    dispatch,
    error_summary,
    nested,
    pivots,
    products,
    roots,
    values,
)
from polyclasses._numbers.fields import DOUBLE

from .support import assert_close, chebyshev_nodes, run_python

compiled = pytest.mark.skipif(not polyclasses.accelerated, reason="no extension")
pytestmark = pytest.mark.usefixtures("variant")
seeded = settings(max_examples=40, derandomize=True, database=None, deadline=None)

# On both sides of a cache line, a block of lanes and a tile
sizes = st.integers(1, 70) | st.sampled_from([255, 256, 257, 511, 512, 513, 1100])


def table_of(recurrence, rows):
    return np.column_stack(recurrence.coefficients(rows))


def calls(n, m, complex_parts, entries):
    """For each kernel but those of test_gauss.py and test_methods.py, a call of it."""
    rng = np.random.default_rng([n, m])
    a, b = (rng.normal(size=(size, entries)) for size in (n, m))
    a = a + 1j * rng.normal(size=a.shape) if complex_parts & 1 else a
    b = b + 1j * rng.normal(size=b.shape) if complex_parts & 2 else b
    x, nodes, score = rng.uniform(-1, 1, m), chebyshev_nodes(n), rng.uniform(size=m)
    table = table_of(recurrences.jacobi(0.25, -0.5), n + m + 40)
    newton = np.column_stack(
        [rng.uniform(1, 2, n + m), table[: n + m, 1], np.zeros(n + m)]
    )
    weights, short = np.sqrt(1 - nodes**2) * (-1) ** np.arange(n), a[:9]
    band = rng.normal(size=((n + 1) // 2, n // 2 + 1, 1)) / n
    band[:, -1] = 2
    matrix, ones = rng.normal(size=(n, m)), np.ones(a.shape)
    form = rng.choice([Legendre, Bernstein, Lagrange])(a[:70])._held_basis.nested_form(
        len(a[:70]) - 1
    )
    exact, inherited, errors, terms = rng.lognormal(0, m % 5, (4, *a.shape))
    inherited[n // 2 + 1 :] *= m % 3 > 0
    judged = exact, inherited, exact + 1e-9 * errors, terms
    lagrange = Lagrange(a[:70])._held_basis.weights(len(a[:70]) - 1, DOUBLE)
    column, affine = x[:, None], (0.25, 2.0, 0.125)
    return {
        "backward_product": lambda: products.backward_product(
            a, table / 1.01, b, table
        ),
        "backward_product, one table": lambda: products.backward_product(
            a, table, b, table
        ),
        "forward_product": lambda: products.forward_product(a, b, newton),
        "convolve": lambda: products.convolve(a, b, n // 3, (m + 1) // 2),
        "weighted_convolve": lambda: products.weighted_convolve(
            a, nodes, b, x, np.arange(1.0, n + m)
        ),
        "back_substitute": lambda: bands.back_substitute(a, table / 2),
        "product_rows": lambda: bands.product_rows(short, table, m // 20, 20),
        "next_rows": lambda: bands.next_rows(
            np.array([a, a[::-1]]), table, n, n + 8, m % 3 - np.isrealobj(a)
        ),
        "band_solve": lambda: bands.band_solve(a, band),
        "bidiagonal_solve": lambda: bands.bidiagonal_solve(a, ones, 2 * ones),
        "leja": lambda: pivots.leja(x / 2, score, min(n, m)),
        "eliminate": lambda: pivots.eliminate(
            a.real[None], nodes, abs(1 / a), 0.0, min(n, 9)
        )[1],
        "clenshaw": lambda: values.clenshaw(a, table, affine, column),
        "clenshaw, any points": lambda: values.clenshaw(a, table, affine, b / n),
        "bernstein": lambda: values.bernstein(
            a, np.array([-1.0, 1]), column * (1 + 1 / n)
        ),
        "barycentric": lambda: values.barycentric(
            a[:70],
            *lagrange[:4],
            np.vstack(
                [column, column * 1.02, lagrange.nodes[:1, None] * 2.0**lagrange.shift]
            ),
        ),
        "graded_functions": lambda: values.graded_functions(table, x, n),
        "subdivide": lambda: values.subdivide(a, abs(x[:1])),
        "node_product": lambda: np.ldexp(
            *values.node_product(nodes * 2, np.append(x, nodes[0]) * 2)
        ),
        "lift_values": lambda: values.lift_values(
            a, matrix, abs(matrix).argmax(axis=0) * 1.0
        ),
        "nested_values": lambda: nested.evaluate(form, a[:70], column).rounded(),
        "nested_estimates": lambda: nested.estimate(form, a[:70], column),
        "summarize_errors": lambda: error_summary.summarize_errors.run(
            4, *judged, 1e-9, 1e-6, n // 2 + 1
        ),
        "weighted_sum": lambda: values.weighted_sum(a, weights),
        "aberth": lambda: np.sort(abs(roots.aberth(form, a[:70])[0] - 0.1), axis=0),
    }


KERNELS = [name for name in dir(dispatch.compiled) if not name.startswith("_")]


@compiled
@pytest.mark.parametrize("name", calls(1, 1, 0, 1))
@seeded
@given(n=sizes, m=sizes, complex_parts=st.integers(0, 3), batch=st.booleans())
def test_compiled_against_numpy(name, n, m, complex_parts, batch):
    call = calls(n, m, complex_parts, 17 if batch and n + m < 100 else 1)[name]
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
@pytest.mark.parametrize("scale", [1e-90, 1, 1e90])
@pytest.mark.parametrize("nodes", [None, np.linspace(-1, 1, 40)])
def test_lagrange_values_are_those_of_a_batch_far_from_the_nodes(scale, nodes, rng):
    c = rng.normal(size=40) * scale
    x = np.append(rng.uniform(-1.2, 1.2, 50), 10.0 ** np.arange(-3, 5))
    batch = Lagrange(np.column_stack([c, c]), [-1, 1], nodes=nodes)
    np.testing.assert_array_equal(batch.entries[0](x), batch(x)[:, 0])


@compiled
@pytest.mark.parametrize("name", KERNELS)
def test_buffers_of_any_size_are_safe(name, rng):
    """Most of use under AddressSanitizer."""
    kernel, refused = getattr(dispatch.compiled, name), 0
    # The docstring of a kernel is its signature.
    for _ in range(5000):
        sizes = rng.choice([0, 1, 1, 2, 3, 4, 6, 12, 24], len(kernel.__doc__) + 1)
        entries = rng.choice([0, 1, 1, 2, 17])
        args = []
        for size, letter in zip(sizes, kernel.__doc__, strict=False):
            shape = size if letter == "s" else (size, rng.choice([1, entries]))
            unit = 1j if letter in "lz" and rng.random() < 0.2 else 1
            args.append(rng.normal(size=shape).round() * 2 * unit)
        try:
            assert kernel(int(sizes[-1]), *args)[0].shape[0] == sizes[-1]
        except ValueError:
            refused += 1
    assert refused > 1000


@compiled
@pytest.mark.parametrize(
    "bad", [np.ones((3, 1), np.float32), np.ones((3, 1), int), [1.0, 2.0, 3.0], None]
)
def test_other_types_are_declined(bad):
    good, ends = np.ones((3, 1)), np.array([0.0, 1.0])
    for args in (bad, ends, good), (good, ends, bad), (good, ends * 1j, good):
        assert dispatch.compiled.bernstein(3, *args) is None


@compiled
@pytest.mark.parametrize(
    "odd", [np.zeros(3, ">f8"), np.zeros(25, "u1")[1:].view(float), np.zeros(6)[::2]]
)
def test_odd_layouts_are_read(odd):
    odd[:], ends = [1, 2, 3], np.array([0.0, 1.0])
    values, _ = dispatch.compiled.bernstein(3, odd[:, None], ends, odd[:, None])
    assert_close(values[:, 0], [3, 5, 7])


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
@pytest.mark.subprocess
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


@pytest.mark.subprocess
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
def test_a_kernel_makes_its_own_output():
    convolve, a = dispatch.compiled.convolve, np.array([[1.0], [2.0]])
    counts = sys.getrefcount(a)
    product, is_finite = convolve(3, a * [1, 1j], a * 1j, 0)
    assert is_finite and product.tolist() == [[1j, -1], [4j, -4], [4j, -4]]
    assert not convolve(3, a, a * np.inf, 0)[1]
    for shape in 4, -1, (2, 2), (1, 1, 3):
        with pytest.raises(ValueError, match=r"fit|negative"):
            convolve(shape, a, a, 0)
    with pytest.raises(ValueError, match="fit"):
        convolve(3, a * [1, 2], a * [1, 2, 3], 0)
    with pytest.raises(TypeError, match="expected 4"):
        convolve(3, a, a)
    assert sys.getrefcount(a) == counts
