"""Common operations in each class, compared with the same in NumPy's ``Legendre``.

They include powers, calculus, division, conversion, addition and fitting.
"""

import operator
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import numpy.polynomial as npp

import polyclasses as pc

from ..harness.cases import Call, Case, Comparison
from ..harness.errors import extended, relative_error
from ..harness.report import format_speedup
from ..harness.timing import measure


def divisor_coefficients(b: np.ndarray) -> np.ndarray:
    """Return the coefficients of a divisor of half the degree of the coefficients `b`.

    The leading coefficient is 1 and the others are small. That puts the roots near the
    domain, which keeps the division well conditioned.
    """
    return np.append(b[: len(b) // 2] / len(b), 1)


def fit_call(module: Any, cls: Any, a: np.ndarray, b: np.ndarray) -> Call:
    """Return a call of ``cls.fit`` on samples of the Legendre series `a`.

    The fit has the degree of `a`, and there are four samples for each coefficient.
    """
    x = np.cos(np.linspace(0, np.pi, 4 * len(a))).astype(a.dtype)
    y = pc.Legendre(a)(x)
    return partial(cls.fit, x, y, len(a) - 1)


# Each function in the next two tables returns the call to time. Its arguments are the
# module (polyclasses or numpy.polynomial), a class and two arrays of coefficients.

#: The operations that are timed only at degree 101.
HIGH_DEGREE_OPERATIONS = {
    "p**8": lambda module, cls, a, b: partial(operator.pow, cls(a), 8),
    "deriv": lambda module, cls, a, b: cls(a).deriv,
    "integ": lambda module, cls, a, b: cls(a).integ,
    "divmod": lambda module, cls, a, b: partial(
        divmod, cls(a), cls(divisor_coefficients(b))
    ),
    "convert": lambda module, cls, a, b: partial(cls(a).convert, kind=module.Chebyshev),
    "fromroots": lambda module, cls, a, b: partial(
        cls.fromroots, np.cos(3 * a[1:].astype(float)).astype(a.dtype)
    ),
}

#: The operations that are timed at degree 3 as well, where overheads dominate.
BASIC_OPERATIONS = {
    "construction": lambda module, cls, a, b: partial(cls, a),
    "p + q": lambda module, cls, a, b: partial(operator.add, cls(a), cls(b[1:])),
    "2 * p": lambda module, cls, a, b: partial(operator.mul, 2, cls(a)),
    "p(0.3)": lambda module, cls, a, b: partial(cls(a), 0.3),
    "fit": fit_call,
}


def compare_with_numpy(
    operation: str, cls: Any, n: int, rng: np.random.Generator
) -> Comparison:
    """Compare the named operation at degree n in `cls` and in NumPy's ``Legendre``.

    The error of a fit is that of its values. Any other result is checked against the
    same operation in extended precision, and for ``divmod`` only the quotient is.
    """
    a, b = rng.normal(size=(2, n + 1))
    make_call = (HIGH_DEGREE_OPERATIONS | BASIC_OPERATIONS)[operation]

    def error(reference_cls: Any, result: Any) -> float:
        if operation == "fit":
            x = np.linspace(-1, 1, 50)
            return relative_error(result(x), pc.Legendre(extended(a))(x))
        expected = make_call(pc, reference_cls, extended(a), extended(b))()
        if operation == "divmod":
            return relative_error(result[0], expected[0])
        return relative_error(result, expected)

    return Comparison(
        make_call(pc, cls, a, b),
        make_call(npp, npp.Legendre, a, b),
        partial(error, cls),
        partial(error, pc.Legendre),
    )


def cases(cls: Any) -> Iterator[Case]:
    """Yield a case for every operation of this module in the class `cls`."""
    for operations, target_by_degree in [
        (HIGH_DEGREE_OPERATIONS, {101: 5}),
        (BASIC_OPERATIONS, {3: 0.5, 101: 1}),
    ]:
        for operation in operations:
            label = f"{cls.__name__} {operation}"
            for n, target in target_by_degree.items():
                setup = partial(compare_with_numpy, operation, cls, n)
                yield Case(label, n, "NumPy Legendre", target, setup)


def rows_for_other_classes() -> Iterator[list[str]]:
    """Yield a header, and then each operation's speed-ups over NumPy's ``Legendre``.

    The table has a column for each of Chelyshkov, Newton, Bernstein and Lagrange.
    """
    names = ["Chelyshkov", "Newton", "Bernstein", "Lagrange"]
    yield ["Work", "Degree", "Aim", *names]
    columns = (cases(getattr(pc, name)) for name in names)
    for row_cases in zip(*columns, strict=True):
        first = row_cases[0]
        operation = first.label.removeprefix(f"{names[0]} ")
        # Two cases warn that they are ill conditioned: the Bernstein fit of degree 101,
        # and the conversion from Chelyshkov, which goes outside its domain [0, 1].
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            speedups = [measure(case.setup).speedup for case in row_cases]
        cells = [operation, str(first.degree), str(first.target)]
        yield [*cells, *map(format_speedup, speedups)]
