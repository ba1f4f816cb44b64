"""The recurrence coefficients of the classical families, as formulas in j.

They follow sections 18.9 and 18.22 of the NIST Digital Library of Mathematical
Functions, rearranged to x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.
"""

import importlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._numbers.fields import DOUBLE, LONG_DOUBLE, Array, Field, Scalar, is_symbolic
from .._typing import ArrayLike, Number
from ._recurrence import ALPHA, BETA, Recurrence

Formula = Callable[..., tuple[ArrayLike, ...]]


class Family(NamedTuple):
    """The formulas for a named family of polynomials, such as Jacobi or Hermite.

    They give the coefficients of the three-term recurrence, and of the relation between
    the polynomials and their derivatives, as functions of the degree and the family's
    parameters. The family's default interval is stored with them.
    """

    #: ``first(one, *parameters)`` returns (alpha_0, beta_0), for which the general
    #: formula may be 0 / 0. `one` is the number 1 in the working number type.
    first: Formula
    #: ``later(j, *parameters)`` returns (alpha_j, beta_j, gamma_j) for an array j >= 1.
    later: Formula
    #: ``structure(j, *parameters)`` returns the pair that
    #: `Recurrence._structure_relation` describes. It is None if there is no relation.
    structure: Formula | None
    #: The default domain and window.
    interval: tuple[int, int] = (-1, 1)


_JACOBI_FAMILIES = {
    "chebyshev",
    "chebyshev_u",
    "legendre",
    "gegenbauer",
    "jacobi",
    "chelyshkov",
}

#: A Jacobi polynomial of degree n with the parameter a is about n**(a + 1/2) times
#: larger at an end than in the middle. Up to this parameter, that loses few digits.
_MAX_BOUNDED_PARAMETER = 2


def _jacobi_coefficients(j: Array, a: Scalar, b: Scalar) -> tuple[ArrayLike, ...]:
    """Return the recurrence coefficients of the Jacobi polynomials P_j^(a, b).

    The result is (alpha_j, beta_j, gamma_j) for an array of degrees j >= 1, in
    x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.
    """
    k = 2 * j + a + b
    return (
        2 * (j + 1) * (j + a + b + 1) / ((k + 1) * (k + 2)),
        (b - a) * (b + a) / (k * (k + 2)),
        2 * (j + a) * (j + b) / (k * (k + 1)),
    )


def _jacobi_structure(j: Array, a: Scalar, b: Scalar) -> tuple[ArrayLike, ...]:
    """Return (b_j, c_j / gamma_j) for the Jacobi polynomials phi_j = P_j^(a, b).

    `j` is an array of degrees >= 1, and b_j and c_j belong to the structure relation

        phi_j = alpha_j phi'_{j+1} / (j + 1) + b_j phi'_j + c_j phi'_{j-1}.

    Here alpha_j and gamma_j are from the three-term recurrence

        x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.
    """
    k = 2 * j + a + b
    return 2 * (a - b) / (k * (k + 2)), _symmetric_structure(j, a + b)[1]


def _symmetric_structure(j: Array, total: Scalar) -> tuple[ArrayLike, ...]:
    """Return (b_j, c_j / gamma_j) for the Jacobi polynomials with a = b = total / 2.

    `j` is an array of degrees >= 1. The polynomials are phi_j, and b_j
    (which is 0 by symmetry) and c_j belong to the structure relation

        phi_j = alpha_j phi'_{j+1} / (j + 1) + b_j phi'_j + c_j phi'_{j-1}.

    Here alpha_j and gamma_j are from the three-term recurrence

        x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.
    """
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
        _jacobi_coefficients,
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
    """The three-term recurrence of a built-in family, such as Legendre or Jacobi.

    It holds the family's name and parameters, as in ``Classical("jacobi", a, b)``, and
    computes the recurrence coefficients from the formulas in ``FAMILIES[name]``.
    """

    __slots__ = ()

    def __init__(self, name: str, *parameters: Number) -> None:
        self._initialise((name, *parameters), FAMILIES[name].interval)

    def __reduce__(self) -> tuple[object, ...]:
        # A pickle names the public function, such as recurrences.jacobi.
        public = importlib.import_module(__package__)
        return getattr(public, self._definition[0]), self._definition[1:]

    def __repr__(self) -> str:
        name, *parameters = self._definition
        return f"recurrences.{name}({', '.join(map(repr, parameters))})"

    def _check_has_degree(self, degree: int) -> None:
        """Accept any `degree`, because these recurrences never terminate."""

    def _support_size(self, least: int, most: int) -> int:
        return most

    def _is_symbolic(self) -> bool:
        return any(map(is_symbolic, self._definition[1:]))

    def _is_stable(self) -> bool:
        # At the integers, Charlier polynomials are the minimal solution of their
        # recurrence, so running it forwards amplifies rounding errors.
        return self._definition[0] != "charlier"

    def _is_bounded(self) -> bool:
        name, *parameters = self._definition
        return (
            name in _JACOBI_FAMILIES
            and not self._is_symbolic()
            and all(value <= _MAX_BOUNDED_PARAMETER for value in parameters)
        )

    def _evaluate_formula(
        self, formula: Formula, j: Array, field: Field
    ) -> list[Array]:
        """Return the results of ``formula(j, *parameters)`` as arrays of `j`'s length.

        `j` is a vector of degrees, and the parameters are this family's, such as
        Jacobi's a and b. `formula` returns a tuple, and any scalar in it is repeated.
        The arrays have the number type `field`.
        """
        parameters = map(field.scalar, self._definition[1:])
        results = map(field.array, formula(j, *parameters))
        return [values if values.ndim else values.repeat(len(j)) for values in results]

    def _all_coefficients(self, start: int, stop: int, field: Field) -> list[Array]:
        """Return the coefficients [alpha, beta, gamma] for start <= j < stop.

        The three arrays have the number type `field`, and belong to the recurrence
        x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}. There is no
        gamma_0, so gamma is one element shorter if `start` is 0.
        """
        if field is DOUBLE is not LONG_DOUBLE:
            # Each formula rounds several times, so evaluate it in long double and
            # round the result once.
            accurate = self._all_coefficients(start, stop, LONG_DOUBLE)
            return [*map(DOUBLE.array, accurate)]
        family = FAMILIES[self._definition[0]]
        j = field.array(np.arange(max(start, 1), stop))
        columns = self._evaluate_formula(family.later, j, field)
        if start == 0 < stop:
            first = self._evaluate_formula(family.first, field.full(1, 1), field)
            for which in ALPHA, BETA:
                columns[which] = np.concatenate([first[which], columns[which]])
        return columns

    def _coefficient_values(
        self, which: int, start: int, stop: int, field: Field
    ) -> Array:
        return self._all_coefficients(start, stop, field)[which]

    def _jacobi_matrix(self, size: int) -> tuple[Array, Array]:
        """Return the diagonal and off-diagonal of the Jacobi matrix of order `size`.

        This is the symmetric tridiagonal matrix whose eigenvalues are the Gauss nodes.
        The override computes the three recurrence coefficients in one pass instead of
        three, because they take half the time of a small Gauss rule.
        """
        alpha, beta, gamma = self._all_coefficients(0, size, DOUBLE)
        if not ((squares := alpha[:-1] * gamma) > 0).all():
            return super()._jacobi_matrix(size)  # This raises the appropriate error.
        return beta, np.sqrt(squares)

    def _structure_relation(self, j: Array, field: Field) -> tuple[Array, Array] | None:
        formula = FAMILIES[self._definition[0]].structure
        if formula is None:
            return None
        first, second = self._evaluate_formula(formula, j, field)
        return first, second
