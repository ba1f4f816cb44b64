"""Check the accuracy rule of ``docs/accuracy.rst`` against ball arithmetic.

The reference computations share no code with the package. The sensitivity of a result
is how far it moves when each input coefficient changes by one ulp.

``python -m tests.sweeps.accuracy_rule SEED...`` checks every basis and kind of input
for each seed, and prints the cases that break the rule.
"""

import math
import sys
import warnings
from collections import Counter
from fractions import Fraction

import flint
import numpy as np
from flint import acb, arb, arb_poly, fmpq, fmpq_poly

import polyclasses as pc

EPS = 2.0**-52
#: The rule allows an error of this many times the sensitivity.
MAX_SENSITIVITIES = 1000
#: The working precision of the ball arithmetic.
BITS = 3000


def rational(value):
    """Convert a number exactly to python-flint's `fmpq`."""
    return fmpq(*Fraction(value).as_integer_ratio())


def basis_functions(p, ring=arb_poly):
    """Return the basis functions of `p` as python-flint polynomials in x."""
    n, x = p.degree(), ring([0, 1])
    (x0, x1), (t0, t1) = ([*map(rational, ends)] for ends in (p.domain, p.window))
    stretch = (t1 - t0) / (x1 - x0)
    t, rows = (x - x0) * stretch + t0, [ring([1])]
    if isinstance(p, pc.Bernstein):
        return [t**j * (1 - t) ** (n - j) * math.comb(n, j) for j in range(n + 1)]
    if isinstance(p, pc.Lagrange):
        nodes, rows = [*map(rational, p.nodes)], rows * (n + 1)
        for j, a in enumerate(nodes):
            for b in nodes[:j] + nodes[j + 1 :]:
                rows[j] = rows[j] * ring([-b / (a - b), 1 / (a - b)])
    elif isinstance(p, pc.Newton):
        for node in p.nodes[:n]:
            rows.append(rows[-1] * (x - rational(node)) * stretch)
    else:
        older = ring([0])
        for row in zip(*p.recurrence.coefficients(n, Fraction), strict=True):
            alpha, beta, gamma = map(rational, row)
            rows.append(((t - beta) * rows[-1] - older * gamma) * (1 / alpha))
            older = rows[-2]
    return rows


def is_well_spread(p):
    """Return True if `p` is a Lagrange polynomial with a small Lebesgue constant.

    On such nodes, the rule measures errors in ulps of the largest value.
    """
    if not isinstance(p, pc.Lagrange):
        return False
    x = np.append(sample_points(p), p.domain)
    lebesgue = sum(np.abs(values(function, x)) for function in basis_functions(p))
    return lebesgue.max() <= 32 + 4 * p.degree()


class Exact:
    """The terms c_j phi_j of a polynomial and their sum, held in python-flint."""

    def __init__(self, p, ring=arb_poly):
        pairs = zip(basis_functions(p, ring), p.coef.tolist(), strict=True)
        self.terms = [function * rational(c) for function, c in pairs]
        self.sum = sum(self.terms[1:], self.terms[0])
        #: A change of one ulp in coefficient j changes the polynomial by about ``EPS *
        #: units[j]``.
        self.units = self.terms
        if ring is arb_poly and is_well_spread(p):
            largest = rational(np.abs(p.coef).max())
            self.units = [function * largest for function in basis_functions(p)]

    def sizes(self, x):
        """Return the sum of the absolute values of the terms at each point of `x`."""
        return sum(np.abs(values(term, x)) for term in self.terms)


def values(polynomial, x):
    """Evaluate a python-flint polynomial at the points `x`, rounding to doubles."""
    if np.iscomplexobj(x):
        return np.array([complex(polynomial(acb(z.real, z.imag))) for z in x])
    return np.array([float(v) for v in polynomial.evaluate([*map(arb, x)], "iter")])


def sensitivity(operation, operands, x):
    """Return the exact result of `operation`, and its sensitivity at the points `x`.

    `operation` takes one python-flint polynomial for each `Exact` in `operands`.
    """
    sums, step = [operand.sum for operand in operands], arb(2) ** -400
    result, total = operation(*sums), 0
    for k, operand in enumerate(operands):
        for term in operand.units:
            moved = operation(*sums[:k], sums[k] + term * step, *sums[k + 1 :])
            total += np.abs(values((moved - result) * (EPS / step), x))
    return result, total


def sample_points(p, count=24):
    """Return sorted points that cover `p`'s domain and each gap between its nodes."""
    low, high = sorted(p.domain)
    unit = (1 - np.cos(np.pi * (np.arange(count) + 0.43) / count)) / 2
    x = low + (high - low) * unit
    nodes = np.sort(getattr(p, "nodes", []))
    return np.union1d(x, nodes[:-1] * 0.55 + nodes[1:] * 0.45)


def call_and_record_warning(call):
    """Return the result of ``call()``, and whether the call warned.

    Assert that there was at most one warning, and that it was an `AccuracyWarning`.
    """
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call()
    assert [w.category for w in caught] in ([], [pc.AccuracyWarning]), caught[0].message
    return result, bool(caught)


def check_result(
    call, operation, *given, must_keep_digits=True, may_be_ill_conditioned=False
):
    """Assert that ``call()``'s result obeys the rule, and return (result, warned).

    The reference is `operation`, applied to the exact forms of the polynomials `given`.
    An inaccurate result must warn, and a warning must have a cause. With
    `must_keep_digits`, a result that loses most of its digits must warn even if its
    basis makes the loss unavoidable. With `may_be_ill_conditioned`, a large sensitivity
    also counts as a cause.
    """
    result, warned = call_and_record_warning(call)
    between = np.union1d(sample_points(result), sample_points(given[0]))
    between = between[(between >= min(result.domain)) & (between <= max(result.domain))]
    x = np.concatenate([between, result.domain, getattr(given[0], "nodes", [])])
    exact, moved = sensitivity(operation, [*map(Exact, given)], x)
    computed = Exact(result)
    errors, rounding = np.abs(values(computed.sum - exact, x)), EPS * computed.sizes(x)
    ratio = (errors / (moved + rounding + 1e-300)).max()
    assert warned or ratio <= MAX_SENSITIVITIES, f"off by {ratio:.0e} sensitivities"
    sizes, total_error, moved = (
        v[: len(between)] for v in (np.abs(values(exact, x)), errors + rounding, moved)
    )
    near = np.lib.stride_tricks.sliding_window_view(np.pad(sizes, 3), 7).max(axis=1)
    lost = (total_error > 1e-4 * near) & (moved < 1e-9 * sizes)
    assert warned or not must_keep_digits or not lost.any(), (
        "lost its digits with no warning"
    )
    cause = (total_error > 1e-8 * sizes) & (total_error > 10 * moved)
    cause |= (
        may_be_ill_conditioned
        and (moved + total_error).max() > 1e-8 * np.abs(given[0].coef).max()
    )
    assert not warned or cause.any(), "false alarm"
    return result, warned


def check_values(p):
    """Assert that the errors of ``p(x)`` are within the rule."""
    exact, x = (
        Exact(p),
        np.concatenate([sample_points(p), p.domain, getattr(p, "nodes", [])]),
    )
    bound = EPS * exact.sizes(x)
    if not isinstance(p, pc.Bernstein | pc.Lagrange):
        # Evaluating a recurrence has an error like that of moving x by one ulp of the
        # domain's endpoints.
        bound += (
            EPS * np.abs(p.domain).max() * np.abs(values(exact.sum.derivative(), x))
        )
    assert (np.abs(p(x) - values(exact.sum, x)) <= MAX_SENSITIVITIES * bound).all()


def certified_roots(p):
    """Return the distinct exact roots of `p`, their sensitivities, and a mask.

    Each sensitivity includes the rounding of the root itself. The mask marks the roots
    that are simple, well separated and well conditioned.
    """
    exact = Exact(p)
    with flint.ctx.workprec(64):
        found = Exact(p, fmpq_poly).sum.complex_roots()
    z = np.array([complex(root) for root, _ in found], complex)
    with np.errstate(all="ignore"):
        moved = EPS * exact.sizes(z) / np.abs(values(exact.sum.derivative(), z))
    simple = np.array([count == 1 for _, count in found], bool)
    moved = np.where(simple & np.isfinite(moved), moved, np.inf)
    gaps = np.abs(z[:, None] - z) + np.diag(np.full(len(z), np.inf))
    well_conditioned = moved * 1e6 < gaps.min(axis=1, initial=np.inf)
    return (
        z,
        moved + EPS * (np.abs(z) + np.abs(p.domain).max()),
        well_conditioned & (moved < 1e-6 * (1 + abs(z))),
    )


def assert_are_roots(p, z):
    """Assert that the residual of `p` at each point of `z` is within the rule."""
    exact = Exact(p)
    with np.errstate(all="ignore"):
        slopes = np.abs(values(exact.sum.derivative(), z))
        bound = EPS * (exact.sizes(z) + (np.abs(z) + np.abs(p.domain).max()) * slopes)
        ratio = np.abs(values(exact.sum, z)) / bound
    assert not (ratio > MAX_SENSITIVITIES).any(), (
        f"a residual of {np.nanmax(ratio):.0e}"
    )


def check_roots(p):
    """Assert that ``p.roots()`` gives only roots, and every well-conditioned one."""
    z, warned = call_and_record_warning(p.roots)
    assert not warned and np.isfinite(z).all() and len(z) <= p.degree()
    assert_are_roots(p, z + 0j)
    exact, moved, well_conditioned = certified_roots(p)
    missed = np.abs(exact[:, None] - z).min(axis=1, initial=np.inf) / moved
    # Rounding errors give a degree-elevated polynomial spurious roots, which need not
    # be found.
    complete = (
        len(z) >= len(exact)
        or len(z) > p.trim().degree()
        or not isinstance(p, pc.Lagrange)
    )
    assert not complete or (missed[well_conditioned] <= MAX_SENSITIVITIES).all(), (
        "a root is missing"
    )


def check_real_roots(p):
    """Assert that ``p.real_roots()`` gives only roots, and misses no sign change."""
    x, warned = call_and_record_warning(p.real_roots)
    low, high = sorted(p.domain)
    assert not warned and (np.diff(x) > 0).all() and ((low <= x) & (x <= high)).all()
    assert_are_roots(p, x)
    # Sample between the certified roots. Wherever the sign changes by more than
    # rounding error, a root must have been reported.
    z = np.sort(certified_roots(p)[0].real)
    marks = np.concatenate([[low], z[(z > low) & (z < high)], [high]])
    marks = np.concatenate([[low], marks[:-1] / 2 + marks[1:] / 2, [high]])
    exact = Exact(p)
    heights = values(exact.sum, marks)
    clear = np.abs(heights) > MAX_SENSITIVITIES * EPS * exact.sizes(marks)
    marks, signs = marks[clear], np.sign(heights[clear])
    for k in np.flatnonzero(signs[:-1] != signs[1:]):
        assert ((marks[k] <= x) & (x <= marks[k + 1])).any(), "a real root is missing"


def least_squares_projection(exact, p, degree):
    """Return the polynomial of `degree` nearest to `exact` in L2 on `p`'s domain."""
    low, high = map(rational, p.domain)
    t = arb_poly([-(low + high) / (high - low), 2 / (high - low)])
    older, last, total = arb_poly([0]), arb_poly([1]), arb_poly([0])
    for k in range(degree + 1):
        area = (exact * last).integral()
        total += last * (
            (area(arb(high)) - area(arb(low))) * (2 * k + 1) / (high - low)
        )
        older, last = last, (t * last * (2 * k + 1) - older * k) * fmpq(1, k + 1)
    return total


def checks(p, q, rng):
    """Yield a (name, function) pair for each operation to check on `p`.

    `q` is the second operand, of low degree. A function raises `AssertionError` if its
    operation breaks the rule.
    """
    n, graded = p.degree(), not isinstance(p, pc.Bernstein | pc.Lagrange)
    bound = float(rng.choice([*p.domain, np.mean(p.domain)]))

    def integral(a):
        return a.integral() - a.integral()(arb(bound))

    def trim():
        result = check_result(p.trim, lambda a: a, p)[0]
        if isinstance(p, pc.Bernstein):
            assert result.coef[[0, -1]].tolist() == p.coef[[0, -1]].tolist()
        elif not graded:
            kept = np.isin(result.nodes, p.nodes)
            assert result.coef[kept].tolist() == p(result.nodes[kept]).tolist()

    def divide(k):
        check_result(
            lambda: divmod(p, q)[k],
            lambda a, b: divmod(a, b)[k],
            p,
            q,
            must_keep_digits=False,
        )

    def convert(kind):
        keywords = {"nodes": None} if kind is type(p) and hasattr(p, "nodes") else {}
        if kind is not type(p) or keywords:
            check_result(
                lambda: p.convert(p.domain, kind, **keywords),
                lambda a: a,
                p,
                must_keep_digits=has_no_zero,
            )

    has_no_zero = (
        Exact(p).sizes(np.append(p.domain, np.clip(0, *sorted(p.domain)))).all()
    )
    has_no_zero &= Exact(p).sizes(np.mean(p.domain, keepdims=True)).all()
    # Products in degree-graded bases and on default Lagrange nodes are judged by their
    # coefficients, so they need not warn when small values lose their digits.
    judged_by_values = not graded and not (
        isinstance(p, pc.Lagrange) and p == pc.Lagrange(p.coef)
    )
    yield "values", lambda: check_values(p)
    yield "sum", lambda: check_result(lambda: p - q, lambda a, b: a - b, p, q)
    yield (
        "product",
        lambda: check_result(
            lambda: p * q, lambda a, b: a * b, p, q, must_keep_digits=judged_by_values
        ),
    )
    yield (
        "square",
        lambda: check_result(
            lambda: p**2, lambda a: a * a, p, must_keep_digits=judged_by_values
        ),
    )
    yield "lift", lambda: check_result(lambda: p.lift(n + 7), lambda a: a, p)
    yield "quotient", lambda: divide(0)
    yield "remainder", lambda: divide(1)
    yield (
        "derivative",
        lambda: check_result(p.deriv, arb_poly.derivative, p, must_keep_digits=False),
    )
    yield (
        "integral",
        lambda: check_result(
            lambda: p.integ(lbnd=bound),
            integral,
            p,
            must_keep_digits=False,
            may_be_ill_conditioned=not graded,
        ),
    )
    yield "roots", lambda: check_roots(p)
    yield "real roots", lambda: check_real_roots(p)
    yield "trim", trim
    if not graded:
        yield (
            "cutdeg",
            lambda: check_result(
                lambda: p.cutdeg(n // 2),
                lambda a: least_squares_projection(a, p, n // 2),
                p,
            ),
        )
    for kind in pc.Chebyshev, pc.Polynomial, pc.Bernstein, pc.Lagrange, pc.Newton:
        yield f"to {kind.__name__}", lambda kind=kind: convert(kind)
    low, high = sorted(p.domain)
    inner = rng.choice([pc.Bernstein, pc.Chebyshev, pc.Lagrange]).cast(
        pc.Bernstein(rng.uniform(low, high, 3)), [0, 1]
    )
    yield (
        "composition",
        lambda: check_result(
            lambda: p(inner), lambda b, a: a(b), inner, p, must_keep_digits=has_no_zero
        ),
    )


def _nodes(name, count):
    half = count // 2
    return {
        "equispaced": lambda: np.linspace(0, 1, count),
        "log-spaced": lambda: np.geomspace(1e-3, 1e3, count),
        "clustered": lambda: np.append(
            np.linspace(0, 0.1, half), np.linspace(0.9, 1, count - half)
        ),
        "Gauss-Laguerre": lambda: np.polynomial.laguerre.laggauss(count)[0],
        "Gauss-Hermite": lambda: np.polynomial.hermite.hermgauss(count)[0],
    }[name]()


NODES = "equispaced", "log-spaced", "clustered", "Gauss-Laguerre", "Gauss-Hermite"
#: Functions from a number of coefficients to a class and its keyword arguments.
BASES = {
    name: lambda count, name=name: (getattr(pc, name), {})
    for name in (
        "Polynomial",
        "Chebyshev",
        "Chelyshkov",
        "Laguerre",
        "HermiteE",
        "Newton",
        "Bernstein",
        "Lagrange",
    )
}
BASES["mapped Legendre"] = lambda count: (pc.Legendre, {"domain": [2, 5.3]})
BASES["mapped Bernstein"] = lambda count: (pc.Bernstein, {"domain": [0.1, 0.7]})
BASES["Charlier"] = lambda count: (
    pc.RecurrenceBasis,
    {"recurrence": pc.recurrences.charlier(3)},
)
BASES |= {
    f"{cls.__name__}, {name}": lambda count, cls=cls, name=name: (
        cls,
        {"nodes": _nodes(name, count)},
    )
    for cls in (pc.Lagrange, pc.Newton)
    for name in NODES
}
#: The kinds of difficult polynomial that `example` builds.
INPUT_KINDS = (
    "random",
    "forty orders",
    "offset",
    "lifted",
    "power",
    "multiple roots",
    "smooth",
)


def example(basis, kind, n, rng):
    """Return a difficult polynomial of degree `n`, and a random one of degree 1 to 3.

    `basis` is a key of `BASES`, and `kind` is one of `INPUT_KINDS`.
    """
    cls, keywords = BASES[basis](n + 1)
    p = cls(rng.normal(size=n + 1), **keywords)
    low, high = sorted(p.domain)

    def rounded(series):
        """Convert exactly to the basis and degree of `p`, and then round to doubles."""
        series = series.convert(
            p.domain,
            cls,
            p.window,
            **{k: v for k, v in keywords.items() if k != "domain"},
        )
        return cls(series.lift(n).coef.astype(float), **keywords)

    def exact(coef):
        return pc.Bernstein([*map(Fraction, coef)], p.domain)

    if kind == "forty orders":
        p = cls(p.coef * 10 ** rng.uniform(-20, 20, n + 1), **keywords)
    elif kind == "offset":
        p = p + 10.0 ** rng.integers(6, 13)
    elif kind == "lifted":
        p = rounded(exact(rng.normal(size=rng.integers(2, 5))))
    elif kind == "power":
        p = rounded(exact([1, rng.choice([0.3, 2, 4])]) ** n)
    elif kind == "multiple roots":
        inside = exact([-0.375, 0.625]) ** int(rng.integers(2, 4))
        p = rounded(
            inside
            * exact([0, 1]) ** 2
            * exact([1, 0])
            * exact(rng.uniform(1, 2, rng.integers(1, n - 4)))
        )
    elif kind == "smooth":
        t = exact([0, 1])
        p = rounded(
            sum(
                (t * 3) ** k * Fraction((-1) ** (k // 2), math.factorial(k))
                for k in range(n + 1)
            )
            if n
            else t
        )
    m = int(rng.integers(1, 4))
    nodes = {"nodes": np.linspace(low, high, m + 1)} if "nodes" in keywords else {}
    return p, cls(rng.normal(size=m + 1), **keywords | nodes)


def violations(basis, kind, n, seed):
    """Run every check on one example, and yield (name, message) pairs.

    The message is None if the check passed.
    """
    rng = np.random.default_rng(
        [seed, n, [*BASES].index(basis), INPUT_KINDS.index(kind)]
    )
    with flint.ctx.workprec(BITS):
        for name, run in checks(*example(basis, kind, n, rng), rng):
            try:
                run()
                yield name, None
            except AssertionError as error:
                yield name, str(error).split("\n")[0] or "wrong"


if __name__ == "__main__":
    counts = Counter()
    for seed in map(int, sys.argv[1:]):
        for basis in BASES:
            for kind in INPUT_KINDS:
                n = (7, 12, 20, 32)[(seed + len(basis) + len(kind)) % 4]
                for name, wrong in violations(basis, kind, n, seed):
                    counts["broke the rule" if wrong else "held"] += 1
                    if wrong:
                        print(seed, basis, kind, n, name, wrong, sep=" | ", flush=True)
    print(dict(counts))
