"""The C extension: argument checks, the GIL, Ctrl-C, and running without it."""

import signal
import sys
import threading

import numpy as np
import pytest

from polyclasses import Legendre
from polyclasses._kernels import dispatch
from tests.support import assert_close, needs_extension, run_python

pytestmark = [pytest.mark.usefixtures("variant"), pytest.mark.sanitizer]


KERNELS = [name for name in dir(dispatch.compiled) if not name.startswith("_")]


@needs_extension
@pytest.mark.parametrize("name", KERNELS)
def test_buffers_of_any_size_are_safe(name, rng):
    """This is most useful under AddressSanitizer, which sees out-of-bounds access."""
    kernel, refused = getattr(dispatch.compiled, name), 0
    # A kernel's docstring has one letter for the type of each argument.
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


@needs_extension
@pytest.mark.parametrize(
    "bad", [np.ones((3, 1), np.float32), np.ones((3, 1), int), [1.0, 2.0, 3.0], None]
)
def test_unsupported_types_return_none(bad):
    good, ends = np.ones((3, 1)), np.array([0.0, 1.0])
    for args in (bad, ends, good), (good, ends, bad), (good, ends * 1j, good):
        assert dispatch.compiled.bernstein(3, *args) is None


@needs_extension
@pytest.mark.parametrize(
    "odd", [np.zeros(3, ">f8"), np.zeros(25, "u1")[1:].view(float), np.zeros(6)[::2]]
)
def test_unusual_memory_layouts_are_read(odd):
    odd[:], ends = [1, 2, 3], np.array([0.0, 1.0])
    values, _ = dispatch.compiled.bernstein(3, odd[:, None], ends, odd[:, None])
    assert_close(values[:, 0], [3, 5, 7])


@needs_extension
def test_long_work_releases_the_gil():
    p, ran, gate = Legendre(np.ones(10_000)), [], threading.Lock()
    p * p
    gate.acquire()
    thread = threading.Thread(target=lambda: ran.append(gate.acquire()))
    interval = sys.getswitchinterval()
    # This interval prevents forced thread switches, so the other thread runs only if
    # the kernel releases the GIL.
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


@needs_extension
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
    """Without the interrupt, each of these calls would take minutes."""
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


@needs_extension
def test_a_kernel_allocates_its_output_and_checks_its_shape():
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
