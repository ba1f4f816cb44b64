"""The compiled kernels against NumPy's, and the extension's own guards."""

import signal
import sys
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polyclasses
from polyclasses import Bernstein, Lagrange, Legendre, Polynomial, _kernels, recurrences

from .support import assert_close, chebyshev_nodes, run_python

compiled = pytest.mark.skipif(not polyclasses.accelerated, reason="no extension")
seeded = settings(max_examples=60, derandomize=True, database=None, deadline=None)

# On both sides of a cache line, a block of lanes and a tile
sizes = st.integers(1, 70) | st.sampled_from([255, 256, 257, 511, 512, 513, 1100])


def table_of(recurrence, rows):
    return np.column_stack(recurrence.coefficients(rows))


def arguments(name, n, m, complex_parts):
    rng = np.random.default_rng([n, m])
    a, b, x = rng.normal(size=n), rng.normal(size=m), rng.uniform(-1, 1, m)
    a = a + 1j * rng.normal(size=n) if complex_parts & 1 else a
    b = b + 1j * rng.normal(size=m) if complex_parts & 2 else b
    table = table_of(recurrences.jacobi(0.25, -0.5), n + m)
    nodes = chebyshev_nodes(n)
    newton = np.column_stack([rng.uniform(1, 2, n + m), table[:, 1], np.zeros(n + m)])
    return {
        "backward_product": (a, table_of(recurrences.legendre(), n), b, table),
        "forward_product": (a, b, newton),
        "convolve": (a, b, n // 3, (m + 1) // 2),
        "back_substitute": (a, table / 2),
        "solve_triangular": (a, np.tril(rng.normal(size=(n, n))) / n + np.eye(n) * 2),
        "leja": (x / 2, rng.uniform(size=m), min(n, m)),
        "clenshaw": (a, table, x),
        "bernstein": (a, 0.5 + x * (0.5 + 1 / n)),
        "barycentric": (a, nodes, np.sqrt(1 - nodes**2) * (-1) ** np.arange(n), x),
        "node_product": (nodes, np.append(x, nodes[0])),
    }[name]


KERNELS = [name for name in dir(_kernels._compiled) if not name.startswith("_")]


@compiled
@pytest.mark.parametrize("name", [name for name in KERNELS if name != "second_form"])
@seeded
@given(n=sizes, m=sizes, complex_parts=st.integers(0, 3))
def test_compiled_against_numpy(name, n, m, complex_parts):
    kernel, args = getattr(_kernels, name), arguments(name, n, m, complex_parts)
    fast = kernel(*args)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_kernels, "_compiled", None)
        slow = kernel(*args)
    for actual, expected in zip(np.atleast_2d(fast), np.atleast_2d(slow), strict=True):
        assert_close(actual, expected, 1e-11)


@pytest.mark.parametrize("scale", [0, 1e-305, 1e-90, 1, 1e90, 1e290])
@pytest.mark.parametrize("width", [1e-200, 1, 1e200])
@pytest.mark.parametrize("nodes", [None, np.linspace(-1, 1, 9)])
def test_one_lagrange_value_is_that_of_an_array(scale, width, nodes, rng):
    given = None if nodes is None else nodes * width
    p = Lagrange(rng.normal(size=9) * scale, [-width, width], nodes=given)
    x = [*rng.uniform(-2, 2, 50) * width, *p.nodes, 5e-324, np.nan]
    np.testing.assert_array_equal([p(float(point)) for point in x], p(x))


@compiled
@pytest.mark.parametrize("name", KERNELS)
def test_buffers_of_any_size_are_safe(name, rng):
    """Most of use under AddressSanitizer."""
    kernel, refused = getattr(_kernels._compiled, name), 0
    for _ in range(3000):
        args = [
            rng.normal(size=size) for size in rng.integers(0, 7, rng.integers(3, 7))
        ]
        try:
            assert isinstance(kernel(*args), bool)
        except (TypeError, ValueError):
            refused += 1
    assert refused > 1000


@compiled
@pytest.mark.parametrize(
    "bad",
    [
        np.ones(3, np.float32),
        np.ones(3, int),
        np.ones(3, ">f8"),
        np.ones(6)[::2],
        np.zeros(25, np.uint8)[1:].view(float),
        [1.0, 2.0, 3.0],
        None,
    ],
)
def test_wrong_buffers_are_refused(bad):
    good = np.ones(3)
    for args in (bad, good, np.empty(3)), (good, good, bad):
        with pytest.raises((TypeError, ValueError)):
            _kernels._compiled.bernstein(*args)


@compiled
def test_a_read_only_output_is_refused():
    with pytest.raises((BufferError, ValueError)):
        _kernels._compiled.bernstein(np.ones(3), 0.5, np.frombuffer(bytes(8)))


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
    "work", ["Legendre(c) ** 2", "Newton(c) ** 2", "Bernstein(c)(x)", "Lagrange(c)(x)"]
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
