"""Turn measurements into table rows, print them and save them."""

import csv
import os
import platform
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

import numpy as np

from .cases import Case
from .timing import measure

Table = list[list[str]]

#: The headings of the speed table, each with the width of its printed column.
SPEED_COLUMNS = {
    "Work": 33,
    "Degree": 16,
    "Peer": 18,
    "Times as fast": 13,
    "Aim": 12,
    "Warm": 19,
    "First call": 19,
    "Error": 15,
}

#: The distributions whose versions are recorded with the results.
PEER_DISTRIBUTIONS = (
    "numpy",
    "scipy",
    "orthax",
    "jax",
    "chebfun",
    "chaospy",
    "fonttools",
    "bezier",
    "python-flint",
    "ducc0",
)


def print_row(cells: list[str], widths: Iterable[int]) -> list[str]:
    """Print the cells on one line, padded to the given widths, and return the cells."""
    padded = (f"{cell:{width}}" for cell, width in zip(cells, widths, strict=False))
    print(*padded, flush=True)
    return cells


def print_table(rows: Iterable[list[str]], widths: Iterable[int]) -> Table:
    """Print each row as soon as it is produced, and return the list of all rows."""
    return [print_row(row, widths) for row in rows]


def save_table(rows: Table, path: Path) -> None:
    with open(path, "w", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def format_duration(seconds: float) -> str:
    """Format a time with three significant digits and a unit, as in "12.3 ms"."""
    for unit, size in ("s", 1), ("ms", 1e-3), ("µs", 1e-6):
        if seconds >= 0.9995 * size or unit == "µs":
            return f"{seconds / size:.3g} {unit}"


def format_speedup(ratio: float) -> str:
    """Format a ratio with three significant digits, or as an integer from 100 up."""
    return f"{ratio:,.0f}" if ratio >= 99.95 else f"{ratio:#.3g}"


def speed_row(case: Case) -> list[str]:
    """Measure a case and return its row of the speed table, with `SPEED_COLUMNS`.

    The row says "skipped" if the peer is not installed, and "(short)" after the target
    if the speed-up is below the target.
    """
    degrees = " × ".join(f"{n:,}" for n in np.atleast_1d(case.degree))
    cells = [case.label, degrees, case.peer]
    try:
        result = measure(case.setup)
    except ImportError as missing:
        return [*cells, f"skipped: no {missing.name}", "", "", "", ""]
    target = ""
    if case.target is not None:
        target = f"{case.target:,}"
        if result.speedup < case.target:
            target += " (short)"
    warm = " / ".join(map(format_duration, result.warm))
    first_call = " / ".join(map(format_duration, result.first_call))
    errors = " / ".join("n/a" if np.isnan(e) else f"{e:.0e}" for e in result.errors)
    return [*cells, format_speedup(result.speedup), target, warm, first_call, errors]


def describe_machine() -> str:
    """Return a line that names the processor, the system and the peers' versions."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(": ")[1] for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor()
    if any("avx512f" in line for line in lines):
        processor += " with AVX-512"
    installed = {d.name.lower(): d.version for d in metadata.distributions()}
    versions = ", ".join(
        f"{name} {installed[name]}" for name in PEER_DISTRIBUTIONS if name in installed
    )
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, {versions}"
    )
