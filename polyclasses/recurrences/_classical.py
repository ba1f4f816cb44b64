"""The formulas of the classical families (DLMF 18.9 and 18.22)."""

import importlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._numbers.fields import DOUBLE, LONG_DOUBLE, Array, Field, Scalar, is_symbolic
from ._recurrence import ALPHA, BETA, Recurrence

Formula = Callable[..., tuple[Array | Scalar, ...]]


class Family(NamedTuple):
    #: 1 in the working type and the parameters to (alpha_0, beta_0), where the
    #: general formula may be 0 / 0.
    first: Formula
    #: j >= 1 and the parameters to (alpha_j, beta_j, gamma_j).
    later: Formula
    #: j >= 1 and the parameters to the pair of `Recurrence._structure`.
    structure: Formula | None
    interval: tuple[int, int] = (-1, 1)


_JACOBI = {"chebyshev", "chebyshev_u", "legendre", "gegenbauer", "jacobi", "chelyshkov"}

# With a parameter a, a Jacobi polynomial of degree n is n**(a + 1/2) times as large at
# an end as in the middle. Up to here that costs few digits.
_MILD = 2


def _jacobi(j: Array, a: Scalar, b: Scalar) -> tuple[Array | Scalar, ...]:
    k = 2 * j + a + b
    return (
        2 * (j + 1) * (j + a + b + 1) / ((k + 1) * (k + 2)),
        (b - a) * (b + a) / (k * (k + 2)),
        2 * (j + a) * (j + b) / (k * (k + 1)),
    )


def _jacobi_structure(j: Array, a: Scalar, b: Scalar) -> tuple[Array | Scalar, ...]:
    k = 2 * j + a + b
    return 2 * (a - b) / (k * (k + 2)), _symmetric_structure(j, a + b)[1]


def _symmetric_structure(j: Array, total: Scalar) -> tuple[Array | Scalar, ...]:
    """That of a Jacobi family with a = b and a + b = `total`."""
    # c_1 multiplies the derivative of a constant, and its formula may divide by 0.
    return 0, -1 / (np.where(j == 1, j + 1, j) + total)


FAMILIES = {
    "monomial": Family(lambda one: (1, 0), lambda j: (1, 0, 0), lambda j: (0, 0)),
    "chebyshev": Family(
        lambda one: (1, 0),
        lambda j: (0.5, 0, 0.5),
        lambda j: _symmetric_structure(j, -1),
    ),
    "chebyshev_u": Family(
        lambda one: (0.5, 0),
        lambda j: (0.5, 0, 0.5),
        lambda j: _symmetric_structure(j, 1),
    ),
    "legendre": Family(
        lambda one: (1, 0),
        lambda j: ((j + 1) / (2 * j + 1), 0, j / (2 * j + 1)),
        lambda j: _symmetric_structure(j, 0),
    ),
    "gegenbauer": Family(
        lambda one, lam: (one / (2 * lam), 0),
        lambda j, lam: (
            (j + 1) / (2 * (j + lam)),
            0,
            (j - 1 + 2 * lam) / (2 * (j + lam)),
        ),
        lambda j, lam: _symmetric_structure(j, 2 * lam - 1),
    ),
    "jacobi": Family(
        lambda one, a, b: (2 / (a + b + 2), (b - a) / (a + b + 2)),
        _jacobi,
        _jacobi_structure,
    ),
    "laguerre": Family(
        lambda one, a: (-1, a + 1),
        lambda j, a: (-(j + 1), 2 * j + 1 + a, -(j + a)),
        lambda j, a: (1, 0),
        (0, 1),
    ),
    "hermite": Family(lambda one: (0.5, 0), lambda j: (0.5, 0, j), lambda j: (0, 0)),
    "hermite_e": Family(lambda one: (1, 0), lambda j: (1, 0, j), lambda j: (0, 0)),
    "chelyshkov": Family(
        lambda one: (-one / 3, 2 * one / 3),
        lambda j: (
            -(j + 2) / (4 * j + 6),
            2 * (j + 1) ** 2 / ((2 * j + 3) * (2 * j + 1)),
            -j / (4 * j + 2),
        ),
        lambda j: (-1 / ((2 * j + 1) * (2 * j + 3)), -1 / (j + 1)),
        (0, 1),
    ),
    "charlier": Family(
        lambda one, a: (-a, a), lambda j, a: (-a, j + a, -j), None, (0, 1)
    ),
}


class Classical(Recurrence):
    """A classical family, known by its name and parameters."""

    __slots__ = ()

    def __init__(self, name: str, *parameters: Scalar) -> None:
        self._define((name, *parameters), FAMILIES[name].interval)

    def __reduce__(self) -> tuple[Any, ...]:
        public = importlib.import_module(__package__)
        return getattr(public, self._parts[0]), self._parts[1:]

    def __repr__(self) -> str:
        return f"recurrences.{self._parts[0]}({', '.join(map(repr, self._parts[1:]))})"

    def _check_reaches(self, degree: int) -> None:
        """A classical family has no end."""

    def _support(self, least: int, most: int) -> int:
        return most

    def _is_symbolic(self) -> bool:
        return any(map(is_symbolic, self._parts[1:]))

    def _is_stable(self) -> bool:
        # On the integers Charlier's are the recurrence's minimal solution.
        return self._parts[0] != "charlier"

    def _is_bounded(self) -> bool:
        name, *parameters = self._parts
        return (
            name in _JACOBI
            and not self._is_symbolic()
            and all(value <= _MILD for value in parameters)
        )

    def _apply(self, formula: Formula, j: Array, field: Field) -> list[Array]:
        results = map(field.array, formula(j, *map(field.scalar, self._parts[1:])))
        return [values if values.ndim else values.repeat(len(j)) for values in results]

    def _columns(self, start: int, stop: int, field: Field) -> list[Array]:
        """Alpha, beta and gamma. The last has no entry for j = 0."""
        if field is DOUBLE is not LONG_DOUBLE:
            # The formulas take several roundings, and the tables should have one.
            return [*map(DOUBLE.array, self._columns(start, stop, LONG_DOUBLE))]
        family = FAMILIES[self._parts[0]]
        j = field.array(np.arange(max(start, 1), stop))
        columns = self._apply(family.later, j, field)
        if start == 0 < stop:
            first = self._apply(family.first, field.full(1, 1), field)
            for which in ALPHA, BETA:
                columns[which] = np.concatenate([first[which], columns[which]])
        return columns

    def _column(self, which: int, start: int, stop: int, field: Field) -> Array:
        return self._columns(start, stop, field)[which]

    def _jacobi_matrix(self, size: int) -> tuple[Array, Array]:
        """From one pass over the formulas, which take half the time of a short rule."""
        alpha, beta, gamma = self._columns(0, size, DOUBLE)
        if not ((couplings := alpha[:-1] * gamma) > 0).all():
            return super()._jacobi_matrix(size)  # This explains what is wrong.
        return beta, np.sqrt(couplings)

    def _structure(self, j: Array, field: Field) -> tuple[Array, Array] | None:
        formula = FAMILIES[self._parts[0]].structure
        if formula is None:
            return None
        first, second = self._apply(formula, j, field)
        return first, second
