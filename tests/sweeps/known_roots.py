"""Check `real_roots` and `extrema` on smooth functions whose roots are known.

``python -m tests.sweeps.known_roots COUNT`` runs that many seeds in every class, and
prints the cases that fail.
"""

import sys
import warnings
from collections import Counter

import numpy as np
from scipy.optimize import minimize_scalar

import polyclasses as pc
from polyclasses._algorithms.breakpoints import _MIN_DEGREE_FOR_PIECES
from tests.support import CLASSES

DOMAINS = [-1, 1], [0, 1], [1900, 2025], [-3, 7], [5, 2], [0, 1e-6]

#: Degrees on both sides of the thresholds for subdividing the domain, and for Horner's
#: rule, the FFT and correct rounding. None lets `interpolate` choose.
DEGREES = [
    None,
    None,
    7,
    8,
    9,
    *range(_MIN_DEGREE_FOR_PIECES - 2, _MIN_DEGREE_FOR_PIECES + 3),
    127,
    128,
    129,
    130,
]

#: In these classes all the terms can be tiny near a root, so `real_roots` must be given
#: the interpolation error as `tol`.
NEED_TOL = {*CLASSES} - {pc.Chebyshev, pc.Legendre, pc.Chelyshkov, pc.Lagrange}


def example(rng, degree):
    """Return a random function of t in [-1, 1], its roots and their multiplicities."""
    # The five fixed candidates are Chebyshev points of many degrees.
    spots = [-1, 1, 0, np.sqrt(0.5), -0.5, *rng.uniform(-0.9, 0.9, 3)]
    roots = []
    for root in rng.permutation(spots)[: rng.integers(1, 4)]:
        if all(abs(root - other) > 0.6 for other in roots):
            roots.append(root)
    orders = rng.integers(1, 7, len(roots))
    is_short = degree is not None and degree < 30
    while orders.sum() > (min(degree, 8) if is_short else 8):
        orders[orders.argmax()] -= 1
    rate = 0 if is_short else rng.uniform(-1, 1)

    def func(t):
        factors = [(t - r) ** k for r, k in zip(roots, orders, strict=True)]
        return np.prod(factors, axis=0) * np.exp(rate * t) * (2 + np.sin(3 * rate * t))

    return func, np.array(roots), orders


def extreme_value(func, sign):
    """Return the minimum (`sign` = 1) or maximum (`sign` = -1) of `func` on [-1, 1]."""
    t = np.linspace(-1, 1, 2001)
    k = (sign * func(t)).argmin()
    bounds = t[max(k - 1, 0)], t[min(k + 1, 2000)]
    found = minimize_scalar(
        lambda t: sign * func(t), bounds=bounds, options={"xatol": 1e-12}
    )
    return sign * min(found.fun, sign * func(t[k]))


def check_case(cls, seed):
    """Interpolate one random function in `cls`, and check its extrema and roots.

    Return None if they are correct, and a description of the error if they are not. Two
    strings mean that the case was inconclusive: "warned" if the interpolation warned,
    and "blurred" if rounding errors could merge two roots.
    """
    rng = np.random.default_rng([seed, CLASSES.index(cls)])
    (a, b), degree = (
        options[rng.integers(len(options))] for options in (DOMAINS, DEGREES)
    )
    dtype = rng.choice([np.float32, np.float64])
    func, roots, orders = example(rng, degree)
    with warnings.catch_warnings(record=True, action="always") as caught:
        p = cls.interpolate(
            lambda x: func(((x - a) - (b - x)) / (b - a)).astype(dtype), degree, [a, b]
        )
    if caught:
        return "warned"
    least, most = extreme_value(func, 1), extreme_value(func, -1)
    scale, t = max(-least, most), np.linspace(-1, 1, 1001)
    wide = cls(p.coef.astype(float), p.domain, **p._keywords())
    error = np.abs(wide(a + (b - a) * (t + 1) / 2) - func(t)).max()
    error = max(error, 4 * np.finfo(dtype).eps * scale)
    case = f"{dtype.__name__} on {a, b} at degree {degree}: {roots} of orders {orders}"
    found = p.extrema()
    if max(abs(found.min - least), abs(found.max - most)) > 4 * error + 1e-14 * scale:
        return f"{case} has the extrema {least, most}, not {found}"
    tol = 2 * error if cls in NEED_TOL else 0
    x = np.sort((p.real_roots(tol=tol).astype(float) - a) / (b - a) * 2 - 1)
    # Two roots may merge if the function between them is as small as its error.
    blur = max(200 * error, 1e-12 * scale)
    between = np.sort(roots)
    if (np.abs(func(between[:-1] / 2 + between[1:] / 2)) < blur).any():
        return "blurred"
    if len(x) != len(roots):
        return f"{case}, not {x}"
    rounding = 4 * np.finfo(dtype).eps * max(abs(a), abs(b)) / abs(b - a)
    heights = np.abs(func(np.linspace(x, between, 5))).max(axis=0)
    if ((heights > blur) & (np.abs(x - between) > rounding)).any():
        return f"{case}, not {x}"
    return None


if __name__ == "__main__":
    counts = Counter()
    for seed in range(int(sys.argv[1])):
        for cls in CLASSES:
            found = check_case(cls, seed)
            if found in ("warned", "blurred"):
                outcome = found
            else:
                outcome = "wrong" if found else "right"
            counts[outcome] += 1
            if outcome == "wrong":
                print(cls.__name__, seed, found, flush=True)
    print(dict(counts))
