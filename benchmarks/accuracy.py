"""The errors that the tests bound, as measured."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from polyclasses import recurrences
from tests import product_errors as errors
from tests.support import family

DEGREES = [(120, 120), (60, 60), (20, 100), (3, 120)]


def rows() -> Iterator[list[str]]:
    rng = np.random.default_rng(0)

    def pairs(degrees: Any, decay: float = 1.0) -> Iterator[list[np.ndarray]]:
        for pair in degrees:
            yield [rng.normal(size=n + 1) * decay ** np.arange(n + 1) for n in pair]

    yield ["Basis", "Random coefficients", "Decaying as 0.75^j"]
    charlier = {"Charlier(3)": family(recurrences.charlier(3))}
    for name, make in (errors.GRADED | charlier).items():
        reference = errors.Linearization(make, 120)
        worst = (
            max(
                reference.error(
                    a, b, (make(a) * make(b)).coef, (make(b) * make(a)).coef
                )
                for a, b in pairs(DEGREES, decay)
            )
            for decay in (1.0, 0.75)
        )
        yield [name, *(f"{error:.0e}" for error in worst)]
    for degrees in [(3000, 3000), (300, 3000)], [(100_000, 100_000)]:
        worst = max(
            errors.bernstein_error(
                a, b, np.linspace(0, len(a) + len(b) - 2, 60).round().astype(int)
            )
            for a, b in pairs(degrees)
        )
        yield [f"Bernstein, degree {degrees[0][0]:,}", f"{worst:.0e}", ""]
    for name, nodes in errors.LAGRANGE_NODES.items():
        worst = max(
            errors.lagrange_error(a, b, nodes)
            for a, b in pairs([(200, 200), (200, 77)])
        )
        yield [f"Lagrange, degree 200, {name} nodes", f"{worst:.0e}", ""]
