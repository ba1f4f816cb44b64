"""What `limits.max_matrix_bytes` bounds, and that long work can be stopped."""

import signal
import tracemalloc
import warnings
from contextlib import suppress

import numpy as np
import pytest

from polyclasses import Bernstein, Chelyshkov, Lagrange, Legendre, Newton
from polyclasses._bases.graded.basis import Graded

from .support import assert_close, run_python

# The factor that the manual states, and room for parts of a fixed size
FACTOR, CONSTANT = 6, 2**23

X = np.linspace(0, 1, 4000)

#: Calls on a class, a polynomial of degree 300, and a batch of 20,000 of degree 5
CALLS = {
    "fit": lambda C, p, b: C.fit(X, X, 60),
    "weighted fit": lambda C, p, b: C.fit(X, X, 60, w=1 + X, cov=True),
    "stiff fit": lambda C, p, b: C.fit(X, X, 12, w=np.exp(9 * X)),
    "many fits": lambda C, p, b: C.fit(X, np.outer(X, np.ones(60)), 60),
    "lifting_matrix": lambda C, p, b: p.lifting_matrix(900),
    "multiplication_matrix": lambda C, p, b: p.multiplication_matrix(400),
    "sparse": lambda C, p, b: p.multiplication_matrix(400, sparse=True),
    "Gram matrix": lambda C, p, b: (u := C.basis_vector(400)).inner(u),
    "derivative matrix": lambda C, p, b: C.basis_vector(400).deriv(),
    "integral matrix": lambda C, p, b: C.basis_vector(400).integ(),
    "values": lambda C, p, b: b(X[:20]),
    "product": lambda C, p, b: b * b,
    "accurate": lambda C, p, b: b.multiply(b, method="accurate"),
    "power": lambda C, p, b: b**3,
    "lift": lambda C, p, b: b.lift(12),
}


def least_limit(call, limits):
    """To within a tenth, by raising it until the call is no longer refused."""
    limits.max_matrix_bytes = 2**17
    while True:
        with suppress(ValueError):
            call()
            return limits.max_matrix_bytes
        limits.max_matrix_bytes = int(limits.max_matrix_bytes * 1.1)
        assert limits.max_matrix_bytes < 2**30


@pytest.mark.parametrize("cls", [Legendre, Chelyshkov, Newton, Bernstein, Lagrange])
@pytest.mark.parametrize("name", CALLS)
def test_the_limit_bounds_the_memory(cls, name, limits, rng):
    p, batch = cls(rng.normal(size=301)), cls(rng.normal(size=(6, 20_000)))
    with warnings.catch_warnings(action="ignore"):
        limit = least_limit(lambda: CALLS[name](cls, p, batch), limits)
        tracemalloc.start()
        CALLS[name](cls, p, batch)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= FACTOR * limit + CONSTANT, peak / limit


@pytest.mark.parametrize("cls", [Legendre, Bernstein])
def test_the_memory_of_a_fit_does_not_grow_with_the_points(cls, limits):
    limits.max_matrix_bytes = 2**21
    x = np.linspace(0, 1, 400_000)
    y = np.cos(x)
    tracemalloc.start()
    p = cls.fit(x, y, 20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 21 * x.nbytes / 6
    assert_close(p(x), y, 1e-12)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
def test_a_long_fit_can_be_interrupted():
    """It would take minutes."""
    code = """
        import signal, threading, numpy as np
        from polyclasses import Legendre
        x = np.linspace(0, 1, 20_000_000)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.7)
        try:
            Legendre.fit(x, x, 300)
        except KeyboardInterrupt:
            print("stopped", threading.active_count())
    """
    assert run_python(code) == "stopped 1"


def test_a_fit_of_few_terms_takes_the_blocks_of_its_degree(monkeypatch):
    counts, vandermonde = [], Graded.vandermonde

    def counted(basis, x, degree):
        counts.append(len(x))
        return vandermonde(basis, x, degree)

    monkeypatch.setattr(Graded, "vandermonde", counted)
    x = np.linspace(-1, 1, 20_000)
    Legendre.fit(x, x, 40)
    most = max(counts)
    Legendre.fit(x, x, [1, 40])
    assert max(counts) == most < len(x)
