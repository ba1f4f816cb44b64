"""How the time and the memory of products and of evaluation grow with the degree."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ..harness.cases import Call
from ..harness.inputs import CLASSES, random_factors
from ..harness.timing import best_time, peak_bytes

#: The degrees at which every row is measured.
DEGREES = 1000, 10_000

#: A higher degree, which is measured only for the products in `MAIN_CLASSES`.
HIGHEST_DEGREE = 100_000

MAIN_CLASSES = "Legendre", "Bernstein", "Lagrange"


def measure_row(
    label: str, make_call: Callable[[int], Call], degrees: tuple[int, ...]
) -> list[str]:
    """Return the row [label, milliseconds, peak MiB] for the calls ``make_call(n)``.

    Each of the last two cells has a value for every n in `degrees`.
    """
    calls = [make_call(n) for n in degrees]
    times = [best_time(call) for call in calls]
    peaks = [peak_bytes(call) for call in calls]
    # Rounding and formatting in two steps gives "7110" instead of "7.11e+03".
    milliseconds = [float(f"{seconds * 1e3:.3g}") for seconds in times]
    return [
        label,
        " / ".join(f"{value:g}" for value in milliseconds),
        " / ".join(f"{size / 2**20:.3g}" for size in peaks),
    ]


def rows() -> Iterator[list[str]]:
    """Yield a header, and then the times and peak memory of products and evaluation."""
    rng = np.random.default_rng(0)
    x = rng.uniform(0, 1, 100_000)

    def product(cls: Any, n: int, m: int | None = None) -> Call:
        a, b = random_factors(n, n if m is None else m, rng)
        return lambda: cls(a) * cls(b)

    def evaluation(cls: Any, n: int) -> Call:
        c = rng.normal(size=n + 1)
        return lambda: cls(c)(x)

    def product_degrees(name: str) -> tuple[int, ...]:
        return (*DEGREES, HIGHEST_DEGREE) if name in MAIN_CLASSES else DEGREES

    yield ["Work", "Milliseconds", "Peak MiB"]
    for name, cls in CLASSES.items():
        make_call = partial(product, cls)
        yield measure_row(f"{name}, n x n", make_call, product_degrees(name))
    for name in "Legendre", "Newton", "Bernstein", "Lagrange":
        make_call = partial(product, CLASSES[name], m=3)
        yield measure_row(f"{name}, n x 3", make_call, product_degrees(name))
    for name in MAIN_CLASSES:
        make_call = partial(evaluation, CLASSES[name])
        yield measure_row(f"{name} at 100,000 points", make_call, DEGREES)
