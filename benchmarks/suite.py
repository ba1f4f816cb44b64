"""Run the benchmarks, print the results, and save them as tables and plots."""

import argparse
import json
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import polyclasses

from . import everyday, galerkin, plots, recurrences, tensor
from .algorithms import (
    conversion,
    division,
    evaluation,
    exact_products,
    extrema,
    interpolation,
    product_accuracy,
    products,
    real_roots,
    roots,
    scaling,
)
from .bases import bernstein, graded, lagrange
from .classes import array_valued, operations
from .harness.cases import Case
from .harness.processes import in_new_process
from .harness.report import (
    SPEED_COLUMNS,
    Table,
    describe_machine,
    print_table,
    save_table,
    speed_row,
)


def speed_cases() -> Iterator[Case]:
    """Yield the cases of the main part of the speed table, in the manual's order."""
    yield from products.cases_in_each_basis()
    yield from products.convolution_cases()
    yield from bernstein.product_cases()
    yield from lagrange.product_cases()
    yield from evaluation.many_points_cases()
    yield from operations.cases(polyclasses.Legendre)
    yield from graded.accurate_product_cases()
    yield from graded.fft_convolution_cases()
    yield from roots.cases()
    yield from real_roots.sine_cases()
    yield from interpolation.adaptive_cases()
    yield from recurrences.gauss_jacobi_cases()
    yield from division.linear_divisor_cases()
    yield from exact_products.cases()
    yield from graded.fft_legendre_cases()
    yield from interpolation.high_degree_cases()
    yield from recurrences.gauss_legendre_cases()
    yield from evaluation.high_degree_cases()
    yield from array_valued.cases()
    yield from tensor.cases()
    yield from bernstein.curve_cases()
    # These compare a difficult input with a similar easy one. They detect a fall-back
    # to a much slower method.
    yield from division.difficult_input_cases()
    yield from conversion.difficult_input_cases()
    yield from extrema.difficult_input_cases()
    yield from real_roots.difficult_input_cases()


def speed_rows(only: str) -> Iterator[list[str]]:
    """Yield the speed table's header, and the rows whose label or peer has `only`."""

    def selected(cases: Iterable[Case]) -> list[Case]:
        return [case for case in cases if only in f"{case.label} {case.peer}"]

    yield list(SPEED_COLUMNS)
    yield from map(speed_row, selected(speed_cases()))
    # The package reads this variable when it is imported, so a new process is needed.
    for case in selected(products.no_extension_cases()):
        yield in_new_process(speed_row, case, POLYCLASSES_NO_EXTENSION="1")
    yield from map(speed_row, selected(galerkin.triple_product_cases()))


def other_rows() -> Iterator[list[str]]:
    """Yield [label, result] rows on threads, the FFT, memory and Galerkin systems."""
    yield from products.thread_rows()
    yield from graded.fft_scaling_rows()
    yield from tensor.memory_rows()
    try:
        rows = [
            *galerkin.matrix_rows(),
            *galerkin.vandermonde_rows(),
            *galerkin.solver_time_rows(),
            *galerkin.solver_iteration_rows(),
            in_new_process(galerkin.million_unknowns_row),
        ]
    except ImportError:
        rows = [["Galerkin", "skipped: no scipy"]]
    yield from rows


def measure_remaining_tables() -> dict[str, Table]:
    """Measure and print every table but the speed table. Return them by file name."""
    tables = {}
    print("\nTimes as fast as NumPy's Legendre:")
    tables["classes"] = print_table(operations.rows_for_other_classes(), [13] * 7)
    print("\nTimes as fast as NumPy's class of the same name:")
    tables["everyday"] = print_table(everyday.rows(), [38, 7, 7, 0])
    print("\nAt n = 1,000 / 10,000 / 100,000:")
    tables["growth"] = print_table(scaling.rows(), [30, 28, 28])
    print("\nPer component, in batches of 10,000 / 100,000 / 1,000,000:")
    tables["batches"] = print_table(array_valued.scaling_rows(), [30, 28, 28])
    print()
    tables["other"] = print_table(other_rows(), [50, 0])
    print()
    tables["accuracy"] = print_table(product_accuracy.rows(), [40, 20, 20])
    return tables


def measure_and_save_plots(folder: Path) -> None:
    """Write ``curves.json`` to `folder`, and the plots if matplotlib is installed."""
    # The products by way of monomials are inaccurate, which is what the plot shows.
    with warnings.catch_warnings(action="ignore", category=polyclasses.AccuracyWarning):
        (folder / "curves.json").write_text(json.dumps(plots.measure_curves()) + "\n")
    try:
        for quantity in "time", "error":
            plots.draw(folder, quantity).savefig(folder / f"{quantity}.png", dpi=120)
    except ImportError:
        print("plots skipped: no matplotlib")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "--only",
        default="",
        metavar="TEXT",
        help="run only the rows of the speed table whose label or peer contains TEXT, "
        "and save nothing",
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=Path("build/benchmarks"),
        metavar="FOLDER",
        help="where to save the tables and plots (default: %(default)s)",
    )
    options = parser.parse_args()
    print(describe_machine(), f"\ncompiled kernels: {polyclasses.accelerated}")
    print("Two values in a cell are for polyclasses / the peer.\n")
    speed = print_table(speed_rows(options.only), SPEED_COLUMNS.values())
    if options.only:
        return
    tables = {"speed": speed} | measure_remaining_tables()
    folder = options.output
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        save_table(rows, folder / f"{name}.csv")
    (folder / "machine.txt").write_text(describe_machine() + ".\n")
    measure_and_save_plots(folder)
    print(f"\nTables and plots are in {folder}")
