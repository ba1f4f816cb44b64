"""`polyclasses.limits`: the largest degree, and the bound on memory."""

import tracemalloc
import warnings
from contextlib import suppress

import numpy as np
import pytest

from polyclasses import Bernstein, Chelyshkov, Lagrange, Legendre, Newton


def test_limits_are_adjustable(cls, limits):
    p = cls([1, 2, 4])
    limits.max_degree, limits.max_matrix_bytes = 4, 3 * 5 * 8
    assert (p * p).degree() == 4
    assert p.multiplication_matrix(2).shape == (3, 5)
    with pytest.raises(ValueError, match="max_degree"):
        p * p * p
    limits.max_matrix_bytes -= 1
    with pytest.raises(ValueError, match="max_matrix_bytes"):
        p.multiplication_matrix(2)
    with pytest.raises(TypeError, match="max_degree must be an integer"):
        limits.max_degree = None


# The manual states that peak memory is at most this multiple of the limit.
PEAK_FACTOR = 6
# The allowance for arrays whose size does not depend on the input.
FIXED_BYTES = 2**23

X = np.linspace(0, 1, 4000)

#: Each call takes a class, a polynomial of degree 300, and a batch of 20,000
#: polynomials of degree 5.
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


def smallest_sufficient_limit(call, limits):
    """Set and return the smallest `max_matrix_bytes` at which `call` succeeds.

    The search starts at 128 KiB, and goes up in steps of 10%.
    """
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
        limit = smallest_sufficient_limit(lambda: CALLS[name](cls, p, batch), limits)
        tracemalloc.start()
        CALLS[name](cls, p, batch)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= PEAK_FACTOR * limit + FIXED_BYTES, peak / limit
