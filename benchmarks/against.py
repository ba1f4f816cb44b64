"""Time scalar calls beside another version: python -m benchmarks.against CHECKOUT

CHECKOUT is a copy of that version whose extension is built. Both run in this process,
in turn, on the same coefficients. A cell is our time over the other's.
"""

import argparse
import copy
import importlib.util
import re
import statistics
import sys
import timeit
import warnings
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

import polyclasses

from .survey import gauss_like

#: A class's name, and its arguments in a package at a degree
BASES = {
    "Legendre": ("Legendre", lambda pc, n: {}),
    "Polynomial": ("Polynomial", lambda pc, n: {}),
    "Chebyshev": ("Chebyshev", lambda pc, n: {"domain": [0, 3]}),
    "Chelyshkov": ("Chelyshkov", lambda pc, n: {}),
    "Jacobi": (
        "RecurrenceBasis",
        lambda pc, n: {"recurrence": pc.recurrences.jacobi(1, 2)},
    ),
    "Newton": ("Newton", lambda pc, n: {}),
    "Bernstein": ("Bernstein", lambda pc, n: {}),
    "Lagrange": ("Lagrange", lambda pc, n: {}),
    "nodes": ("Lagrange", lambda pc, n: gauss_like(n)),
}

CALLS = """
    C(a, **kw)
    C(listed, **kw)
    C([1, 2, 3])
    p(0.3)
    p(x)
    p(listed)
    -p
    p + q
    p - q
    p + line
    p + 2
    2 * p
    p / 2
    p * q
    p * line
    p**3
    divmod(p, half)
    divmod(p, line)
    p.deriv()
    p.integ()
    p.integ(k=1, lbnd=0.5)
    p.roots()
    p.trim()
    p.cutdeg(n // 2)
    p.lift(n + 5)
    p.convert(kind=pc.Chebyshev)
    p.convert(p.domain, pc.Legendre)
    C.cast(series, **on_domain)
    p(line)
    line(p)
    p(cubic)
    C.fit(points, values, n)
    C.interpolate(np.exp, n)
    C.fromroots(zeros)
    C.basis(n, **kw)
    C.identity()
    p.multiplication_matrix(n)
    p.lifting_matrix(n + 5)
    p.linspace()
    p.mapparms()
    p.degree()
    p.copy()
    p == q
    str(p)
    copy.deepcopy(p)
""".strip().split("\n    ")

ROUNDS, BATCH_SECONDS = 15, 0.001

#: The most that a call may slow down
ALLOWED = 1.1


def load(checkout: Path) -> ModuleType:
    """The package of a checkout, under another name."""
    start = checkout / "polyclasses" / "__init__.py"
    spec = importlib.util.spec_from_file_location("other_version", start)
    package = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return package


def names(pc: ModuleType, basis: str, n: int) -> dict[str, Any]:
    name, keywords = BASES[basis]
    cls, kw, rng = getattr(pc, name), keywords(pc, n), np.random.default_rng(0)
    a, b = rng.normal(size=(2, n + 1))
    p = cls(a, **kw)
    shared = {k: v for k, v in kw.items() if k != "nodes"}
    shared |= {"domain": p.domain, "window": p.window}
    points = np.cos(np.linspace(0, np.pi, 4 * (n + 1)))
    return globals() | {
        "pc": pc,
        "C": cls,
        "kw": kw,
        "on_domain": {"domain": p.domain} | kw,
        "n": n,
        "a": a,
        "listed": a.tolist(),
        "p": p,
        "q": cls(b, **kw),
        "line": cls([0.3, -0.7], **shared),
        "cubic": cls([0.3, -0.2, 0.1, 0.4], **shared),
        "half": cls(np.append(b[: n // 2 + 1] / (n + 1), 1), **shared),
        "series": pc.Chebyshev(b, p.domain),
        "x": np.linspace(*p.domain, 100),
        "points": points,
        "values": np.exp(points),
        "zeros": np.cos(3 * a[1:]),
        "copy": copy,
    }


def ratio(call: str, ours: dict[str, Any], theirs: dict[str, Any]) -> float:
    """The median over rounds, which a change in the machine's load does not move."""
    timers = [timeit.Timer(call, globals=scope) for scope in (ours, theirs)]
    seconds = max([timer.timeit(2), timer.timeit(1)][1] for timer in timers)
    count = max(1, int(BATCH_SECONDS / seconds))
    rounds = range(ROUNDS if seconds < 20 * BATCH_SECONDS else 3)
    return statistics.median(
        timers[0].timeit(count) / timers[1].timeit(count) for _ in rounds
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("pattern", nargs="?", default="", help="of the call")
    parser.add_argument("--degrees", type=int, nargs="+", default=[3, 10, 100])
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    other = load(options.checkout)
    if other.accelerated != polyclasses.accelerated:
        parser.error("only one of the two versions has its extension built")
    found = []
    for n in options.degrees:
        print(f"\n{f'Degree {n}':34}", *(f"{basis:>10}" for basis in BASES))
        scopes = [[names(pc, b, n) for pc in (polyclasses, other)] for b in BASES]
        for call in CALLS:
            if re.search(options.pattern, call):
                found += (row := [ratio(call, *pair) for pair in scopes])
                cells = (f"{r:9.2f}{'*' if r > ALLOWED else ' '}" for r in row)
                print(f"{call:35}", *cells, flush=True)
    slower = sum(r > ALLOWED for r in found)
    print(
        f"\n{slower} of {len(found)} cells (*) are above {ALLOWED}. The largest is "
        f"{max(found):.2f}, and the median {statistics.median(found):.2f}."
    )


if __name__ == "__main__":
    main()
