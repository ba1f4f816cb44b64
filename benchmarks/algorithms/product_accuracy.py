"""The measured errors of products, for the table in ``docs/accuracy.rst``.

The error measures and the high-precision references are those of the tests. In the
degree-graded and Bernstein bases, the error of each coefficient is divided by the sum
of the absolute values of its terms. In the Lagrange basis, the largest error on the
domain is divided by the product's largest absolute value.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from polyclasses import recurrences
from tests.support import family, product_errors

#: The degrees of the two factors in the degree-graded bases.
GRADED_DEGREES = [(120, 120), (60, 60), (20, 100), (3, 120)]


def random_pairs(
    degrees: Iterable[tuple[int, int]], rng: np.random.Generator, decay: float = 1.0
) -> Iterator[list[np.ndarray]]:
    """Yield two arrays of random coefficients for each pair of degrees.

    Coefficient j is a standard normal number times ``decay**j``.
    """
    for pair in degrees:
        yield [rng.normal(size=n + 1) * decay ** np.arange(n + 1) for n in pair]


def rows() -> Iterator[list[str]]:
    """Yield a header, and then the largest errors of products in each basis."""
    rng = np.random.default_rng(0)
    yield ["Basis", "Random coefficients", "Decaying as 0.75^j"]

    charlier = {"Charlier(3)": family(recurrences.charlier(3))}
    for name, make in (product_errors.GRADED | charlier).items():
        reference = product_errors.Linearization(make, 120)
        row = [name]
        for decay in 1.0, 0.75:
            worst = max(
                reference.error(
                    a, b, (make(a) * make(b)).coef, (make(b) * make(a)).coef
                )
                for a, b in random_pairs(GRADED_DEGREES, rng, decay)
            )
            row.append(f"{worst:.0e}")
        yield row

    for degrees in [(3000, 3000), (300, 3000)], [(100_000, 100_000)]:
        errors = []
        for a, b in random_pairs(degrees, rng):
            # The reference is slow, so only 60 of the coefficients are checked.
            indices = np.linspace(0, len(a) + len(b) - 2, 60).round().astype(int)
            errors.append(product_errors.bernstein_error(a, b, indices))
        yield [f"Bernstein, degree {degrees[0][0]:,}", f"{max(errors):.0e}", ""]

    for name, nodes in product_errors.LAGRANGE_NODES.items():
        worst = max(
            product_errors.lagrange_error(a, b, nodes)
            for a, b in random_pairs([(200, 200), (200, 77)], rng)
        )
        yield [f"Lagrange, degree 200, {name} nodes", f"{worst:.0e}", ""]
