"""Time common calls at low degree in the six drop-in classes and in NumPy's classes.

Usage: ``python -m benchmarks.everyday``

Each call is timed for every combination of class, degree and dtype. The table gives the
median and the smallest speed-up over NumPy, and the combination with the smallest.
"""

import itertools
import statistics
import time
import warnings
from collections.abc import Iterator
from types import ModuleType

import numpy as np
import numpy.polynomial as npp

import polyclasses as pc

from .harness.cases import Call
from .harness.inputs import UNIQUE

CLASS_NAMES = "Polynomial", "Chebyshev", "Legendre", "Hermite", "HermiteE", "Laguerre"
DEGREES = 1, 3, 10
DTYPES = np.float64, np.float32, np.complex128

X = np.linspace(0, 1, 20)
X_WITH_NAN = np.where(np.arange(20) == 7, np.nan, X)


def make_calls(
    module: ModuleType, class_name: str, a: np.ndarray, b: np.ndarray
) -> dict[str, Call]:
    """Return the calls to time, by label, for one class of polyclasses or of NumPy.

    `a` and `b` are the coefficients of the operands. A call whose label says "new" gets
    a different domain or number each time, so that caching cannot hide its cost.
    """
    cls = getattr(module, class_name)
    other_cls = module.Legendre if class_name == "Chebyshev" else module.Chebyshev
    p, q, line = cls(a), cls(b), cls(b[:2])
    # These two have a domain that differs from their window.
    mapped_p, mapped_q = cls(a, [0, 2]), cls(b, [0, 2])
    y, n = np.cos(X) * a[0], len(a) - 1
    return {
        "construction": lambda: cls(a),
        "construction, new domain": lambda: cls(a, [0, next(UNIQUE)]),
        "construction and a value, new domain": lambda: cls(a, [0, next(UNIQUE)])(0.3),
        "p(x), new number": lambda: p(next(UNIQUE)),
        "p(x), complex number": lambda: p(next(UNIQUE) * 1j),
        "p(x), 20 points": lambda: mapped_p(X),
        "p(x), 20 points with a NaN": lambda: mapped_p(X_WITH_NAN),
        "p + q": lambda: mapped_p + mapped_q,
        "p - 1": lambda: p - 1,
        "-p": lambda: -p,
        "2.5 * p": lambda: 2.5 * p,
        "p / 3": lambda: p / 3,
        "p * q": lambda: mapped_p * mapped_q,
        "p * q, new domain": lambda: cls(a, ends := [0, next(UNIQUE)]) * cls(b, ends),
        "p**3": lambda: p**3,
        "divmod": lambda: divmod(p, line),
        "p == q": lambda: p == q,
        "p(q)": lambda: p(line),
        "deriv": mapped_p.deriv,
        "integ": mapped_p.integ,
        "integ, new bound": lambda: p.integ(lbnd=next(UNIQUE)),
        "roots": p.roots,
        "roots, new domain": lambda: cls(a, [0, next(UNIQUE)]).roots(),
        "convert": lambda: p.convert(kind=other_cls),
        "convert, new domain": lambda: p.convert([0, next(UNIQUE)]),
        "fit, new x": lambda: cls.fit(X * next(UNIQUE), y, n),
        "fromroots": lambda: cls.fromroots(a[1:]),
        "identity": cls.identity,
        "basis": lambda: cls.basis(n),
        "trim": p.trim,
        "cutdeg": lambda: p.cutdeg(n - 1),
        "copy": p.copy,
        "degree": p.degree,
        "linspace": mapped_p.linspace,
    }


def speedup(ours: Call, peer: Call) -> float:
    """Return the peer's time per call divided by ours.

    Each time is the best of five loops of about a millisecond, and the loops of the two
    calls alternate.
    """

    def seconds_per_call(call: Call, count: int) -> float:
        start = time.perf_counter()
        for _ in range(count):
            call()
        return (time.perf_counter() - start) / count

    # Fill the caches before timing.
    ours()
    peer()
    our_count = int(1e-3 / seconds_per_call(ours, 2)) + 1
    peer_count = int(1e-3 / seconds_per_call(peer, 2)) + 1
    rounds = [
        (seconds_per_call(ours, our_count), seconds_per_call(peer, peer_count))
        for _ in range(5)
    ]
    our_best, peer_best = np.min(rounds, axis=0)
    return peer_best / our_best


def measure_speedups(class_names: tuple[str, ...]) -> dict[str, dict[str, float]]:
    """Return the speed-up over NumPy of every call, as ``result[label][setting]``.

    A setting names the class, the degree and the dtype, as in "Legendre, 3, float64".
    """
    rng = np.random.default_rng(0)
    speedups = {}
    for name, n, dtype in itertools.product(class_names, DEGREES, DTYPES):
        coef = rng.normal(size=(2, n + 1, 2)) @ [1, 1j]
        a, b = (coef if dtype is np.complex128 else coef.real).astype(dtype)
        setting = f"{name}, {n}, {dtype.__name__}"
        peers = make_calls(npp, name, a, b)
        for label, ours in make_calls(pc, name, a, b).items():
            # Some of the fits and conversions warn that they are ill conditioned.
            with warnings.catch_warnings(action="ignore"):
                speedups.setdefault(label, {})[setting] = speedup(ours, peers[label])
    return speedups


def rows(class_names: tuple[str, ...] = CLASS_NAMES) -> Iterator[list[str]]:
    """Yield a header, a row of speed-ups for each call, and a row for all the calls.

    A row holds the label, the median and the smallest speed-up over NumPy, and the
    class, degree and dtype at which the smallest occurred.
    """
    yield ["Call", "Median", "Least", "Where"]
    speedups = measure_speedups(class_names)
    speedups["All calls"] = {
        f"{label}: {setting}": value
        for label, by_setting in speedups.items()
        for setting, value in by_setting.items()
    }
    for label, by_setting in speedups.items():
        median = statistics.median(by_setting.values())
        slowest = min(by_setting, key=by_setting.get)
        yield [label, f"{median:.2f}", f"{by_setting[slowest]:.2f}", slowest]


if __name__ == "__main__":
    for row in rows():
        print(f"{row[0]:38} {row[1]:>7} {row[2]:>7}  {row[3]}")
