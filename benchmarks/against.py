"""Time calls on scalar polynomials in this version and in another version.

Both versions are loaded into one process and are timed alternately, on the same
coefficients. Each cell is this version's time divided by the other's, so a value above
1 means that this version is slower. Run it as: python -m benchmarks.against CHECKOUT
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

from .harness.inputs import near_gauss_nodes

#: For each column, the name of a class and a function that returns the class's keyword
#: arguments, given a version of the package and the degree.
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
    "nodes": ("Lagrange", lambda pc, n: {"nodes": near_gauss_nodes(n)}),
}

#: The statements to time. `make_namespace` defines the names in them.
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

#: The number of times that the two versions alternate.
ROUNDS = 15

#: The number of rounds for a call that takes 20 times `LOOP_SECONDS` or longer.
ROUNDS_FOR_SLOW_CALL = 3

#: In each round, a fast call is repeated for about this long.
LOOP_SECONDS = 0.001

#: A ratio of times above this one is marked with an asterisk.
MAX_SLOWDOWN = 1.1


def import_other_version(checkout: Path) -> ModuleType:
    """Import the polyclasses package in the folder `checkout` as ``other_version``."""
    init_file = checkout / "polyclasses" / "__init__.py"
    spec = importlib.util.spec_from_file_location("other_version", init_file)
    package = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return package


def make_namespace(pc: ModuleType, basis: str, n: int) -> dict[str, Any]:
    """Return the global variables with which the statements in `CALLS` are run.

    `pc` is a version of the package, `basis` a key of `BASES`, and `n` the degree.
    """
    class_name, keywords_for = BASES[basis]
    cls, keywords = getattr(pc, class_name), keywords_for(pc, n)
    a, b = np.random.default_rng(0).normal(size=(2, n + 1))
    p = cls(a, **keywords)
    # The nodes suit only degree n, so operands of other degrees are built without them.
    any_degree = {key: value for key, value in keywords.items() if key != "nodes"}
    any_degree |= {"domain": p.domain, "window": p.window}
    points = np.cos(np.linspace(0, np.pi, 4 * (n + 1)))
    return globals() | {
        "pc": pc,
        "C": cls,
        "kw": keywords,
        "on_domain": {"domain": p.domain} | keywords,
        "n": n,
        "a": a,
        "listed": a.tolist(),
        "p": p,
        "q": cls(b, **keywords),
        "line": cls([0.3, -0.7], **any_degree),
        "cubic": cls([0.3, -0.2, 0.1, 0.4], **any_degree),
        "half": cls(np.append(b[: n // 2 + 1] / (n + 1), 1), **any_degree),
        "series": pc.Chebyshev(b, p.domain),
        "x": np.linspace(*p.domain, 100),
        "points": points,
        "values": np.exp(points),
        "zeros": np.cos(3 * a[1:]),
        "copy": copy,
    }


def time_ratio(call: str, ours: dict[str, Any], theirs: dict[str, Any]) -> float:
    """Return the time of the statement `call` in `ours` over its time in `theirs`.

    `ours` and `theirs` are namespaces from `make_namespace`. The result is the median
    ratio of several rounds, which is insensitive to changes in the machine's load.
    """
    our_timer = timeit.Timer(call, globals=ours)
    their_timer = timeit.Timer(call, globals=theirs)
    seconds = 0.0
    for timer in our_timer, their_timer:
        timer.timeit(2)  # This fills the caches.
        seconds = max(seconds, timer.timeit(1))
    count = max(1, int(LOOP_SECONDS / seconds))
    rounds = ROUNDS if seconds < 20 * LOOP_SECONDS else ROUNDS_FOR_SLOW_CALL
    return statistics.median(
        our_timer.timeit(count) / their_timer.timeit(count) for _ in range(rounds)
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.against",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "checkout",
        type=Path,
        help="the root folder of the other version, with its C extension built",
    )
    parser.add_argument(
        "pattern",
        nargs="?",
        default="",
        help="time only the calls that match this regular expression",
    )
    parser.add_argument(
        "--degrees",
        type=int,
        nargs="+",
        default=[3, 10, 100],
        help="the degrees of the polynomials (default: 3 10 100)",
    )
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    other = import_other_version(options.checkout)
    if other.accelerated != polyclasses.accelerated:
        parser.error("only one of the two versions has its extension built")
    ratios = []
    for n in options.degrees:
        print(f"\n{f'Degree {n}':34}", *(f"{basis:>10}" for basis in BASES))
        namespaces = [
            (make_namespace(polyclasses, basis, n), make_namespace(other, basis, n))
            for basis in BASES
        ]
        for call in CALLS:
            if re.search(options.pattern, call):
                row = [time_ratio(call, ours, theirs) for ours, theirs in namespaces]
                ratios += row
                cells = (f"{r:9.2f}{'*' if r > MAX_SLOWDOWN else ' '}" for r in row)
                print(f"{call:35}", *cells, flush=True)
    slower = sum(ratio > MAX_SLOWDOWN for ratio in ratios)
    print(
        f"\n{slower} of {len(ratios)} cells (*) are above {MAX_SLOWDOWN}. The largest "
        f"is {max(ratios):.2f}, and the median {statistics.median(ratios):.2f}."
    )


if __name__ == "__main__":
    main()
