"""The thresholds that choose between two algorithms do not change the results.

Each constant in the "Switches" table of CONTRIBUTING.md is set to both extremes, so
that each algorithm runs on the same inputs.
"""

import importlib
import re
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import polyclasses as pc
from polyclasses import _cache, recurrences
from polyclasses._kernels import dispatch
from tests.support import chebyshev_nodes, random_fractions

NEVER = 10**9

#: The two extreme values of each constant. A few are limited to the range in which
#: their algorithm is valid.
SWITCHES = {
    "_precision.RECOMPUTE_FACTOR": (-1, np.inf),
    "_algorithms.accuracy._MAX_GROWTH": (0, np.inf),
    "_algorithms.breakpoints._MIN_DEGREE_FOR_PIECES": (2, NEVER),
    "_algorithms.evaluation._MIN_COMPONENTS_FOR_MATRIX": (1, NEVER),
    "_algorithms.least_squares._BLOCK_ENTRIES": (1, NEVER),
    "_algorithms.least_squares._MAX_WEIGHT_RATIO": (0, np.inf),
    "_algorithms.rounded_products._MAX_PLAIN_ERROR": (-1, np.inf),
    "_bases.bernstein.basis._MAX_UNSCALED_DEGREE": (2, 1000),
    "_bases.bernstein.products._MAX_EXACT_DEGREE": (0, 200),
    "_bases.chebyshev._MAX_DENSE_DEGREE": (0, NEVER),
    "_bases.chirp._LARGEST_PRIME": (0, 10**4),
    "_bases.frame._MAX_WIDTHS_FROM_ORIGIN": (-1, np.inf),
    "_bases.full_degree.basis.MAX_HORNER_DEGREE": (0, NEVER),
    "_bases.graded.families._MIN_LENGTH_FOR_MULTIPOLE": (0, NEVER),
    "_bases.graded.multipole._MAX_LEAF_WIDTH": (84, NEVER),
    "_bases.graded.newton._MAX_ORDER_GROWTH": (0, np.inf),
    "_bases.graded.products._MIN_DEGREE_FOR_ROW_RECURRENCE": (0, NEVER),
    "_bases.graded.rows.MAX_BLOCK_ROWS": (1, NEVER),
    "_bases.integrals._MAX_CANCELLATION": (0, np.inf),
    "_bases.lagrange.barycentric.MIN_DEGREE_FOR_CLOSED_FORM": (1, NEVER),
    "_bases.lagrange.basis._MAX_LEBESGUE_CONSTANT": (-NEVER, NEVER),
    "_bases.lagrange.products._MAX_DEGREE_WITHOUT_FFT": (0, NEVER),
    "_bases.lagrange.products._MAX_CACHED_MATRIX_ENTRIES": (0, NEVER),
    "_bases.refinement._CONVERGED_CHANGE": (-1, 1),
    "_kernels.rational._MIN_TERMS_FOR_INTEGERS": (0, NEVER),
    "_kernels.rational._MAX_DENOMINATOR_GROWTH": (0, NEVER),
    "_kernels.rational._FRACTION_STEPS_PER_BIT": (1e-9, NEVER),
    "_kernels.values._MAX_LEBESGUE_FOR_SECOND_FORM": (1e-9, np.inf),
    "_precision.MAX_EXTENDED_DEGREE": (-1, NEVER),
    "_tensor.evaluation._MIN_POINTS_FOR_VANDERMONDE": (2, NEVER),
    "_tensor.products._MAX_PARTIAL_SUMS": (1, NEVER),
    "_tensor.products._MAX_CACHED_TABLE_SIZE": (0, NEVER),
    "recurrences._recurrence._MIN_NODES_FOR_SERIES": (20, NEVER),
}

X = np.linspace(0.02, 0.98, 9)
CUSTOM_LEGENDRE = pc.Recurrence(
    *recurrences.legendre().coefficients(99), interval=(-1, 1)
)


def bases(degree):
    """Yield (class, keywords) pairs for polynomials of `degree` on [0, 1]."""
    nodes = chebyshev_nodes(degree + 1, 0, 1)
    yield from ((cls, {}) for cls in (pc.Legendre, pc.Bernstein, pc.Lagrange))
    yield pc.RecurrenceBasis, {"recurrence": CUSTOM_LEGENDRE}
    yield pc.Lagrange, {"nodes": nodes}
    yield pc.Newton, {"nodes": pc.Newton.from_points(nodes, nodes).nodes}


def answers():
    """Return a dict of the values of many operations, which exercise every switch."""
    found, grid = {}, np.linspace(0, 1, 300)
    for k, (cls, keywords) in enumerate(bases(12)):
        p = cls.interpolate(lambda x: np.sin(9 * x + 1), 12, [0, 1], **keywords)
        q = cls.interpolate(lambda x: np.cos(5 * x), 12, [0, 1], **keywords)
        usual = {key: value for key, value in keywords.items() if key != "nodes"}
        d = cls.fromroots([0.2, 0.7], [0, 1], **usual)
        results = {
            "p": p,
            "product": p * q,
            "power": p**3,
            "sum": p + d,
            "lift": p.lift(30),
            "quotient": p // d,
            "remainder": p % d,
            "derivative": p.deriv(),
            "antiderivative": p.integ(lbnd=0.5),
            "cut": p.cutdeg(5),
            "composition": p(pc.Chebyshev([0.5, 0.3, 0.1], [0, 1])),
            "batch": cls.stack([p, q]),
            "fit": cls.fit(grid, np.cos(grid), 12, [0, 1], w=1 + grid, **keywords),
        }
        for kind in pc.Chebyshev, pc.Bernstein, pc.Lagrange, pc.Newton:
            results[kind.__name__] = p.convert([0, 1], kind)
        results = {name: result(X) for name, result in results.items()}
        surface = pc.TensorPolynomial(np.outer(p.coef, d.coef), (p, d))
        results["surface"] = (surface * surface)(X[:, None], X)
        results["matrix"] = d.coef @ p.multiplication_matrix(2)
        results["integral"] = np.array([p.integrate(), p.integrate(0.3, 0.4)])
        results["roots"] = p.real_roots()
        results["extrema"] = np.array(p.extrema()[1::2])
        found |= {(k, name): values for name, values in results.items()}
    return found | long_and_exact_answers()


def long_and_exact_answers():
    """Return a dict of results for the switches that need high degrees or fractions."""
    rng, found = np.random.default_rng(0), {}
    a, b = (rng.normal(size=size) / size for size in (602, 389))
    for cls in pc.Legendre, pc.Chelyshkov, pc.Lagrange:
        found[cls, "fft"] = cls(a).multiply(cls(b), method="fft").coef
    found["to Chebyshev"] = pc.Legendre(a).convert(kind=pc.Chebyshev).coef
    found["to Legendre"] = pc.Chebyshev(a).convert(kind=pc.Legendre).coef
    for n in 40, 131:
        found[n, "rule"] = np.array(recurrences.legendre().gauss(n))
    for cls in pc.Polynomial, pc.Bernstein, pc.Chelyshkov, pc.Newton:
        for m in 2, 9:
            product = cls(random_fractions(rng, 12)) * cls(random_fractions(rng, m))
            found[cls, m] = product.coef.astype(float)
    return found


default_answers = cache(answers)


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("switch", SWITCHES)
def test_a_switch_does_not_change_the_answers(switch, side, monkeypatch):
    before = default_answers()
    path, name = f"polyclasses.{switch}".rsplit(".", 1)
    value = getattr(importlib.import_module(path), name)
    # Other modules may have imported a constant that has no leading underscore.
    for key, module in [*sys.modules.items()]:
        shared = key.startswith("polyclasses._") and not name.startswith("_")
        if key == path or (shared and vars(module).get(name) is value):
            monkeypatch.setattr(module, name, SWITCHES[switch][side])
    if "_kernels.values" in switch:
        monkeypatch.setattr(dispatch, "compiled", None)
    monkeypatch.setattr(_cache, "cache", _cache.Cache(999, 2**26))
    for key, values in answers().items():
        np.testing.assert_allclose(values, before[key], 1e-11, 1e-11, err_msg=str(key))


def test_contributing_lists_these_switches():
    text = (Path(__file__).parents[1] / "CONTRIBUTING.md").read_text("utf-8")
    assert re.findall(r"^\| `(\w+\.[\w.]+[A-Z])` \|", text, re.M) == [*SWITCHES]
