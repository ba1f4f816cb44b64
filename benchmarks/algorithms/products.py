"""Floating-point products ``p * q`` in each basis, compared with NumPy and orthax.

``bases/`` has the comparisons that apply to only one kind of basis.
"""

import functools
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import numpy.polynomial as npp

import polyclasses as pc

from ..harness.cases import Case, Comparison
from ..harness.errors import product_error
from ..harness.inputs import CLASSES, GRADED_CLASSES, product_call, random_factors
from ..harness.timing import time_once


def compare_with_numpy(
    cls: Any, numpy_cls: Any, n: int, m: int, rng: np.random.Generator
) -> Comparison:
    """Compare products of degrees n and m in `cls` and in NumPy's class `numpy_cls`.

    Both get the same coefficients, but their bases may differ.
    """
    a, b = random_factors(n, m, rng)
    drop_in_cls = getattr(pc, numpy_cls.__name__)
    return Comparison(
        product_call(cls, a, b),
        product_call(numpy_cls, a, b),
        product_error(cls, a, b),
        product_error(drop_in_cls, a, b),
    )


@functools.cache
def load_orthax() -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Return orthax's JIT-compiled Legendre product, and a converter to JAX arrays."""
    import jax
    import orthax

    jax.config.update("jax_enable_x64", True)
    family = orthax.recurrence.Legendre()
    # Compiling with the family as a constant is faster than calling orthmul directly.
    return jax.jit(lambda a, b: orthax.orthmul(a, b, family)), jax.numpy.asarray


def compare_with_orthax(
    cls: Any, n: int, m: int, rng: np.random.Generator
) -> Comparison:
    """Compare a product of degrees n and m in `cls` with orthax's Legendre product."""
    multiply, to_device = load_orthax()
    a, b = random_factors(n, m, rng)
    jax_a, jax_b = to_device(a), to_device(b)
    return Comparison(
        product_call(cls, a, b),
        lambda: multiply(jax_a, jax_b).block_until_ready(),
        product_error(cls, a, b),
        product_error(pc.Legendre, a, b),
    )


def cases_in_each_basis() -> Iterator[Case]:
    """Yield cases that compare each basis with NumPy's and orthax's Legendre."""
    # Each item holds the degrees, the target against NumPy and that against orthax.
    low = [((10, 10), 25, 1), ((10, 7), 25, 1)]
    high = [((101, 97), 500, 8), ((1009, 997), 1000, 5)]
    for name, cls in CLASSES.items():
        label = f"{name} product"
        # At high degrees, Bernstein and Lagrange have their own peers in bases/.
        settings = low + high if name in GRADED_CLASSES else low
        for degrees, numpy_target, orthax_target in settings:
            setup = partial(compare_with_numpy, cls, npp.Legendre, *degrees)
            yield Case(label, degrees, "NumPy Legendre", numpy_target, setup)
            setup = partial(compare_with_orthax, cls, *degrees)
            yield Case(label, degrees, "orthax", orthax_target, setup)


def convolution_cases() -> Iterator[Case]:
    """Yield cases for Chebyshev and monomial products, which are convolutions."""
    for name in "Chebyshev", "Polynomial":
        cls, numpy_cls = getattr(pc, name), getattr(npp, name)
        for degrees, target in ((10, 7), 0.5), ((101, 97), 1), ((1009, 997), 1):
            setup = partial(compare_with_numpy, cls, numpy_cls, *degrees)
            yield Case(f"{name} product", degrees, f"NumPy {name}", target, setup)


def no_extension_cases() -> Iterator[Case]:
    """Yield the cases that the caller must run with the C extension disabled."""
    label = "Legendre product, no extension"
    for degrees, target in ((101, 97), 10), ((1009, 997), 40):
        setup = partial(compare_with_numpy, pc.Legendre, npp.Legendre, *degrees)
        yield Case(label, degrees, "NumPy Legendre", target, setup)


def thread_rows() -> Iterator[list[str]]:
    """Yield a [label, result] row with the speed-up of long products on two threads."""
    a, b = np.random.default_rng(0).normal(size=(2, 10_001))
    call = product_call(pc.Legendre, a, b)

    def seconds(threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            return time_once(lambda: list(pool.map(lambda _: call(), range(16))))[0]

    speedup = np.median([seconds(1) / seconds(2) for _ in range(5)])
    yield [
        "Two threads, Legendre products of degree 10,000",
        f"{speedup:.2f} times one thread",
    ]
