"""All the complex roots of a polynomial, compared with NumPy's ``Legendre.roots``."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import numpy.polynomial as npp

import polyclasses as pc

from ..harness.cases import Case, Comparison
from ..harness.errors import extended
from ..harness.inputs import CLASSES, random_factors


def largest_newton_step(cls: Any, coef: np.ndarray, roots: np.ndarray) -> float:
    """Return the largest ``abs(p(x) / p'(x))`` over the real `roots` x in p's domain.

    Here p is ``cls(coef)`` in extended precision. The result estimates the absolute
    error of those roots, and is 0 if there are none.
    """
    p = cls(extended(coef))
    in_domain = abs(roots - p.domain.mean()) <= np.ptp(p.domain) / 2
    x = roots[(roots.imag == 0) & in_domain].real
    return float(abs(p(x) / p.deriv()(x)).max(initial=0))


def compare_with_numpy(cls: Any, n: int, rng: np.random.Generator) -> Comparison:
    """Compare `roots` in `cls` and in NumPy's Legendre, for the same coefficients."""
    # Drawing two arrays gives the same polynomials as in classes/operations.py.
    coef, _ = random_factors(n, n, rng)
    return Comparison(
        cls(coef).roots,
        npp.Legendre(coef).roots,
        partial(largest_newton_step, cls, coef),
        partial(largest_newton_step, pc.Legendre, coef),
    )


def cases() -> Iterator[Case]:
    for name, cls in CLASSES.items():
        for n, target in (3, 0.5), (101, 3), (997, 10):
            setup = partial(compare_with_numpy, cls, n)
            yield Case(f"{name} roots", n, "NumPy Legendre", target, setup)
