"""Time every public method at degrees 1,000, 10,000 and 100,000.

Run it as: python -m benchmarks.high_degree [PATTERN]

The table reveals methods that become unexpectedly slow, or that build large matrices
needlessly. The process is limited to 4 GB of address space, and it runs only on Unix.
There is a column for each degree, and a cell is one of:

    0.12 (35)   The first call took 0.12 seconds, and 35 MiB at its peak.
    stop+0.1    The call exceeded --seconds and was interrupted as if by Ctrl-C.
                It then took 0.1 seconds to stop.
    refused     The call would have exceeded polyclasses.limits.
    ValueError  The call raised this exception (or MemoryError) for another reason.
"""

import argparse
import pickle
import re
import resource
import signal
import time
import warnings
from typing import Any

import numpy as np

import polyclasses as pc

from .harness.inputs import near_gauss_nodes
from .harness.timing import empty_caches, peak_bytes

DEGREES = 1000, 10_000, 100_000


def user_defined_legendre(n: int) -> pc.Recurrence:
    """Return Legendre's recurrence as a table that is long enough to cube degree n.

    The package treats a table as a user's own family, and uses no Legendre shortcuts.
    """
    return pc.Recurrence(*pc.recurrences.legendre().coefficients(3 * n + 2))


#: For each basis, the class and a function that returns the class's keyword arguments,
#: given the degree.
BASES = {
    "Legendre": (pc.Legendre, lambda n: {}),
    "own family": (
        pc.RecurrenceBasis,
        lambda n: {"recurrence": user_defined_legendre(n)},
    ),
    "Newton": (pc.Newton, lambda n: {"domain": [-2, 2], "window": [-2, 2]}),
    "Bernstein": (pc.Bernstein, lambda n: {}),
    "Lagrange": (pc.Lagrange, lambda n: {}),
    "given nodes": (pc.Lagrange, lambda n: {"nodes": near_gauss_nodes(n)}),
}

#: The expressions to time. `make_namespace` defines the names in them.
CALLS = """
    p(x)
    p + q
    p + line
    p * line
    p * q
    p**3
    p.multiply(q, method="accurate")
    divmod(p, line)
    divmod(p, line**3)
    divmod(p, half)
    p.deriv()
    p.integ()
    p.integrate()
    p.inner(q)
    p.roots()
    p.real_roots()
    p.extrema()
    p.trim()
    p.trim(1e-3)
    p.cutdeg(10)
    p.cutdeg(n // 2)
    p.lift(2 * n)
    p(line)
    line(p)
    p.convert(p.domain, pc.Chebyshev)
    C.cast(smooth, **kw)
    C.interpolate(np.exp, n, **kw_no_window)
    C.fromroots(zeros, **kw)
    C.fit(points, np.exp(points), n, **kw)
    C.basis(n, **kw)
    line.multiplication_matrix(n, sparse=True)
    p.lifting_matrix(n + 1)
    p.linspace()
    p.conj()
    str(p)
    pickle.dumps(p)
""".strip().split("\n    ")


def make_namespace(cls: Any, keywords: dict[str, Any], n: int) -> dict[str, Any]:
    """Return the global variables with which the expressions in `CALLS` are evaluated.

    The operands p and q are ``cls(coef, **keywords)``, random and of degree `n`.
    """
    rng = np.random.default_rng(0)
    p, q = (cls(c, **keywords) for c in rng.normal(size=(2, n + 1)))
    a, b = p.domain
    # The nodes suit only degree n, so operands of other degrees are built without them.
    any_degree = {key: value for key, value in keywords.items() if key != "nodes"}
    any_degree |= {"domain": p.domain, "window": p.window}
    # These are 2n Chebyshev points in the domain.
    grid = a + (b - a) * np.sin(np.linspace(0, np.pi / 2, 2 * n)) ** 2
    # The tiny offset keeps the trailing coefficients from underflowing to zero.
    decaying = rng.normal(size=n + 1) * 0.3 ** np.arange(n + 1) + 1e-300
    return globals() | {
        "C": cls,
        "kw": keywords,
        "kw_no_window": {k: v for k, v in keywords.items() if k != "window"},
        "n": n,
        "p": p,
        "q": q,
        "line": cls.identity(**any_degree) * 0.5 + (a + b) / 8 - 0.3,
        "half": cls(rng.normal(size=n // 2 + 1), **any_degree),
        "smooth": pc.Chebyshev(decaying, p.domain),
        "x": np.linspace(a, b, 1000),
        "points": grid,
        "zeros": grid[::2],
        "pickle": pickle,
    }


def measure_cell(call: str, namespace: dict[str, Any], max_seconds: float) -> str:
    """Evaluate the expression `call` with empty caches, and return its table cell.

    The cell holds the seconds and the peak MiB, or says that the call failed or was
    interrupted after `max_seconds`. SIGALRM must be set to raise KeyboardInterrupt.
    """
    empty_caches()
    start = time.perf_counter()
    signal.setitimer(signal.ITIMER_REAL, max_seconds)
    try:
        eval(call, namespace)
    except KeyboardInterrupt:
        return f"stop+{time.perf_counter() - start - max_seconds:.1f}"
    except (ValueError, MemoryError) as error:
        return "refused" if "limits" in str(error) else type(error).__name__
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    elapsed = time.perf_counter() - start
    return f"{elapsed:.2g} ({peak_bytes(lambda: eval(call, namespace)) / 2**20:.0f})"


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.high_degree",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "pattern",
        nargs="?",
        default="",
        help="run only the rows whose label, such as 'Newton: p * q', matches this "
        "regular expression",
    )
    parser.add_argument(
        "--seconds",
        type=float,
        default=3,
        help="interrupt a call after this long (default: %(default)s)",
    )
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for basis, (cls, keywords_for) in BASES.items():
        namespaces = [make_namespace(cls, keywords_for(n), n) for n in DEGREES]
        for call in CALLS:
            label = f"{basis}: {call}"
            if re.search(options.pattern, label):
                cells = (measure_cell(call, ns, options.seconds) for ns in namespaces)
                print(f"{label:55}", *(f"{cell:18}" for cell in cells), flush=True)


if __name__ == "__main__":
    main()
