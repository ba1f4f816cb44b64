"""Helpers shared by the tests: the classes under test, references and assertions.

The references share no code with the package. Every test loads this module, so it may
import only NumPy and pytest.
"""

import os
import subprocess
import sys
import textwrap
from fractions import Fraction
from functools import partial
from math import comb, prod

import numpy as np
import pytest

import polyclasses as pc
from polyclasses import recurrences
from tests.support.custom_basis import ScaledBernstein

#: The widest float type. Where a long double is no wider than a double, results have
#: the type float64.
LONG = np.longdouble if np.finfo(np.longdouble).eps < 2e-16 else np.float64

#: The six drop-in classes, in the same order as `MODULE_PREFIXES`.
NUMPY_SIX = [
    pc.Polynomial,
    pc.Chebyshev,
    pc.Legendre,
    pc.Hermite,
    pc.HermiteE,
    pc.Laguerre,
]
#: Every public univariate polynomial class.
CLASSES = [pc.RecurrenceBasis, pc.Chelyshkov, pc.Newton, pc.Bernstein, pc.Lagrange]
CLASSES += NUMPY_SIX


def chebyshev_nodes(count, low=-1.0, high=1.0):
    """Return `count` Chebyshev points of the first kind in [low, high], ascending."""
    angles = np.pi * (np.arange(count) + 0.5) / count
    return (low + high) / 2 - (high - low) / 2 * np.cos(angles)


def on_given_nodes(cls, coef):
    """Build a Newton or Lagrange polynomial on explicit, unsorted nodes in [0, 3].

    The set of nodes differs from one degree to the next.
    """
    count = len(coef)
    nodes = np.roll(np.round(chebyshev_nodes(count, 0, 3) * 256) / 256, 1)
    return cls(coef, domain=[0, 3], nodes=nodes)


def family(recurrence):
    """Return a function that builds a `RecurrenceBasis` polynomial in `recurrence`."""
    return partial(pc.RecurrenceBasis, recurrence=recurrence)


#: Functions that build a polynomial from coefficients. They cover every class, and the
#: options that select different code within a class.
MAKERS = {cls.__name__: cls for cls in CLASSES} | {
    "jacobi": family(recurrences.jacobi(Fraction(1, 2), 2)),
    "charlier": family(recurrences.charlier(3)),
    "own family": family(pc.Recurrence(lambda j: Fraction(j + 2, 3), 0.25, 1)),
    "own family without gamma": family(pc.Recurrence(2, lambda j: (-1) ** j, 0)),
    "mapped Legendre": partial(pc.Legendre, domain=[2, 5], window=[-0.5, 1]),
    "mapped Newton": partial(pc.Newton, domain=[2, 5]),
    "mapped Bernstein": partial(pc.Bernstein, domain=[5, 2]),
    "Bernstein in a window": partial(pc.Bernstein, window=[0.25, 1]),
    "mapped Lagrange": partial(pc.Lagrange, domain=[2, 5]),
    "distant Lagrange": partial(pc.Lagrange, domain=[40, 41]),
    "Newton on nodes": partial(on_given_nodes, pc.Newton),
    "Lagrange on nodes": partial(on_given_nodes, pc.Lagrange),
    "new kind": ScaledBernstein,
}


def fractions(values):
    """Return the values as an object array of `Fraction`, converted exactly."""
    return np.array([Fraction(value) for value in values], dtype=object)


def random_fractions(rng, count):
    """Return `count` random non-zero fractions with one-digit integers."""
    signs = rng.choice([-1, 1], count)
    tops, bottoms = rng.integers(1, 10, (2, count))
    return fractions(map(Fraction, (signs * tops).tolist(), bottoms.tolist()))


def exact_functions(p, x):
    """Return the values of `p`'s basis functions at `x`, in exact arithmetic.

    The values are computed from the definitions of the functions.
    """
    n, x = p.degree(), Fraction(x)
    (x0, x1), (t0, t1) = fractions(p.domain), fractions(p.window)
    stretch = (t1 - t0) / (x1 - x0)
    t = t0 + (x - x0) * stretch
    if isinstance(p, pc.Bernstein):
        return [comb(n, j) * t**j * (1 - t) ** (n - j) for j in range(n + 1)]
    if isinstance(p, ScaledBernstein):
        return [t**j * (1 - t) ** (n - j) for j in range(n + 1)]
    if isinstance(p, pc.Lagrange):
        nodes = fractions(p.nodes)
        return [prod((x - b) / (a - b) for b in nodes if b != a) for a in nodes]
    if isinstance(p, pc.Newton):
        factors = (x - fractions(p.nodes)) * stretch
        return [prod(factors[:j]) for j in range(n + 1)]
    values = [0, 1]
    for alpha, beta, gamma in zip(*p.recurrence.coefficients(n, Fraction), strict=True):
        values.append(((t - beta) * values[-1] - gamma * values[-2]) / alpha)
    return values[1:]


def exact_value(p, x):
    """Return ``p(x)`` in exact arithmetic, from the definition of the basis."""
    return sum(fractions(p.coef) * exact_functions(p, x))


def printed_h(table, n, k):
    """Return the paper's matrix H_{n,k}, computed row by row by its recurrence.

    Row i holds the coefficients of phi_i * phi_k. `table` is the tuple of recurrence
    coefficients (alpha, beta, gamma).
    """
    alpha, beta, gamma = table
    rows = np.zeros((n + 2, n + k + 2), dtype=object)
    rows[0, k] = 1
    for i in range(n):
        j = np.arange(max(k - i - 1, 0), k + i + 2)
        inner = j[:-1]
        new = rows[i + 1]
        new[inner + 1] = alpha[inner] * rows[i, inner]
        new[inner] += (beta[inner] - beta[i]) * rows[i, inner]
        new[j[:-2]] += gamma[j[1:-1]] * rows[i, j[1:-1]]
        new[j] = (new[j] - rows[i - 1, j] * gamma[i]) / alpha[i]
    return rows[: n + 1, : n + k + 1]


def points_of(p, count=9):
    """Return `count` equispaced points that span the domain of `p`."""
    return np.linspace(*map(float, p.domain), count)


def assert_close(actual, expected, tolerance=1e-13):
    """Assert equal shapes, and an error within `tolerance` in the maximum norm.

    The error is relative to the largest expected value, or absolute if all are zero.
    """
    actual, expected = np.asarray(actual), np.asarray(expected)
    assert actual.shape == expected.shape
    error = np.abs(actual - expected).max(initial=0)
    assert error <= tolerance * (np.abs(expected).max(initial=0) or 1)


def assert_exact(actual, expected):
    """Assert that the arrays are equal, and that `actual` holds only `Fraction`s."""
    actual = np.asarray(actual, dtype=object)
    assert actual.tolist() == np.asarray(expected, dtype=object).tolist()
    assert all(type(value) is Fraction for value in actual.flat)


def run_python(code, **environment):
    """Run `code` in a new interpreter, assert success, and return what it printed.

    Keyword arguments are added to the environment variables.
    """
    command = [sys.executable, "-c", textwrap.dedent(code)]
    environment = os.environ | environment
    done = subprocess.run(command, env=environment, capture_output=True, timeout=60)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().strip()


def random_coefficients(degree):
    """Return ``degree + 1`` normal random numbers, the same ones on every call."""
    return np.random.default_rng(0).normal(size=degree + 1)


#: The keys of `MAKERS` whose bases are not degree-graded.
FULL_DEGREE_NAMES = [
    name for name in MAKERS if "Bernstein" in name or "Lagrange" in name
] + ["new kind"]


needs_extension = pytest.mark.skipif(not pc.accelerated, reason="no extension")


def newton_on_wide_window(c):
    """Build a Newton polynomial on [-2, 2], for tests at high degree.

    This interval has logarithmic capacity 1, so the basis functions neither grow nor
    decay exponentially with the degree.
    """
    return pc.Newton(c, [-2, 2], [-2, 2])


def lagrange_on_chebyshev_nodes(c):
    return pc.Lagrange(c, [-1, 1], nodes=chebyshev_nodes(len(c)))


#: The prefix of the function names in each of NumPy's six modules.
MODULE_PREFIXES = {
    "polynomial": "poly",
    "chebyshev": "cheb",
    "legendre": "leg",
    "hermite": "herm",
    "hermite_e": "herme",
    "laguerre": "lag",
}
