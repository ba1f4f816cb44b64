"""Time the compiled kernels with each instruction set that the processor supports.

Usage: ``python -m benchmarks.kernels``

Each line of output gives milliseconds for one instruction set. Only NumPy is needed, so
the command is a quick way to compare machines and compilers.
"""

from functools import partial

import numpy as np

from polyclasses import Legendre, recurrences
from polyclasses._kernels import dispatch

from .harness.timing import best_time, empty_caches


def uncached_gauss_rule() -> None:
    empty_caches()
    recurrences.jacobi(1, 2).gauss(997)


def main() -> None:
    rng = np.random.default_rng(0)
    p, q = Legendre(rng.normal(size=1010)), Legendre(rng.normal(size=998))
    calls = {
        "product": partial(p.multiply, q),
        "accurate product": partial(p.multiply, q, method="accurate"),
        "roots": q.roots,
        "Gauss rule": uncached_gauss_rule,
    }
    supported_variants = dispatch.compiled._use_variant(None)
    for variant in supported_variants:
        dispatch.compiled._use_variant(variant)
        cells = (
            f"{label} {best_time(call, rounds=15) * 1e3:.3g}"
            for label, call in calls.items()
        )
        print(f"{variant:9}", *cells, sep="   ")


if __name__ == "__main__":
    main()
