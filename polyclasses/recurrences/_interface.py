"""The internal interface of `Recurrence`, for the rest of the package.

Code outside ``recurrences/`` uses the public methods of a `Recurrence` and the
functions of this module, and never an underscored member. They are functions and not
methods so that they do not appear among the public names of the class.

======================== ==============================================================
For any family           Used by the degree-graded bases
======================== ==============================================================
`coefficient_table`      The recurrence coefficients, in any number type
`check_has_degree`       An error unless enough coefficients were given for a degree
`traits`                 What is known about the family's rounding errors
`structure_relation`     The relation that makes derivatives and integrals take O(n)
======================== ==============================================================

======================== ==============================================================
For an orthogonal family Used by polynomial chaos
======================== ==============================================================
`check_orthogonal`       An error unless a positive measure exists, up to a degree
`jacobi_matrix`          The recurrence of the orthonormal polynomials
`gauss_eigensystem`      Gauss nodes, and the orthonormal polynomials' values at them
`support_size`           The number of points of a measure that has finitely many
`support_points`         Those points, where they were recorded
`unscaled`               The family on which ``orthonormal()`` or ``monic()`` was called
======================== ==============================================================

The notation is that of `Recurrence`:
x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.
"""

from typing import NamedTuple

from .._cache import cached
from .._numbers.fields import DOUBLE, Array, Field
from ._recurrence import Recurrence

#: ``coefficient_table(recurrence, rows, field)`` returns a cached, read-only array
#: whose row j is (alpha_j, beta_j, gamma_j), in the number type `field`. It has at
#: least `rows` rows and may have more. This is an alias and not a wrapper, because
#: every product and evaluation calls it.
coefficient_table = Recurrence._coefficient_table


def check_has_degree(recurrence: Recurrence, degree: int) -> None:
    """Raise ValueError if `recurrence` has too few valid coefficients for `degree`.

    This can happen if they come from a finite table. A classical family, such as
    Legendre's, has polynomials of every degree.
    """
    recurrence._check_has_degree(degree)


class Traits(NamedTuple):
    """Three flags that say what is known about a family of polynomials.

    `symbolic` says that its recurrence contains SymPy symbols, `stable` that the
    recurrence is numerically stable, and `bounded` that the polynomials stay moderate
    in size on their interval. They decide which accuracy tests can be skipped.
    """

    #: True if the recurrence coefficients contain SymPy symbols.
    symbolic: bool
    #: True if products and evaluation by the recurrence are known to be accurate in
    #: the working precision. This holds for the classical families except Charlier's.
    stable: bool
    #: True if the polynomials are known to be orthogonal on ``recurrence.interval``
    #: and to stay within a moderate multiple of their norms there. This holds for
    #: Jacobi families with small parameters, including Chebyshev's and Legendre's.
    bounded: bool


@cached
def traits(recurrence: Recurrence) -> Traits:
    """Return the flags (symbolic, stable, bounded) of a three-term recurrence.

    They say that its coefficients contain SymPy symbols, that products and evaluation
    by it are known to be accurate, and that its polynomials are known to stay within a
    moderate multiple of their norms on their interval of orthogonality.
    """
    return Traits(
        recurrence._is_symbolic(), recurrence._is_stable(), recurrence._is_bounded()
    )


def structure_relation(
    recurrence: Recurrence, j: Array, field: Field
) -> tuple[Array, Array] | None:
    """Return the coefficients that express phi_j in derivatives of its neighbours.

    The polynomials phi_j of the continuous classical families, and the monomials,
    satisfy

        phi_j = alpha_j phi'_{j+1} / (j + 1) + b_j phi'_j + c_j phi'_{j-1}.

    Here alpha_j and gamma_j are the coefficients of phi_{j+1} and phi_{j-1} in the
    three-term recurrence for x phi_j. The result is the pair of arrays
    (b_j, c_j / gamma_j) for the degrees `j`, which are at least 1 and have the number
    type `field`. Neither array depends on how the polynomials are scaled. The result is
    None if no such relation is known.
    """
    return recurrence._structure_relation(j, field)


def check_orthogonal(recurrence: Recurrence, degree: int) -> None:
    """Raise ValueError unless the polynomials up to `degree` are orthogonal.

    They must be orthogonal for some positive measure. By Favard's theorem, the
    condition is alpha_j gamma_{j+1} > 0 for all j below `degree`, in the recurrence
    x phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.
    """
    recurrence._squared_off_diagonal(0, degree, DOUBLE)


def jacobi_matrix(recurrence: Recurrence, size: int) -> tuple[Array, Array]:
    """Return the diagonal and the off-diagonal of the family's Jacobi matrix.

    This symmetric tridiagonal matrix holds the recurrence of the orthonormal
    polynomials. The two float64 arrays have lengths `size` and ``size - 1``.
    """
    return recurrence._jacobi_matrix(size)


def gauss_eigensystem(recurrence: Recurrence, n: int) -> tuple[Array, Array]:
    """Return the `n` Gauss nodes x_q, and the eigenvectors of the Jacobi matrix.

    Entry [j, q] of the n x n matrix is sqrt(w_q) psi_j(x_q), where w_q is the Gauss
    weight and psi_j is the orthonormal polynomial. Both arrays are read-only.
    """
    return recurrence._gauss_eigensystem(n)


def support_size(recurrence: Recurrence, least: int, most: int) -> int:
    """Return the number of points in the orthogonality measure, but at most `most`.

    A measure has exactly N points if the term in phi_{N-1} is absent from the
    three-term `recurrence` for x phi_N. Only ``least <= N < most`` is examined. The
    result is `most` if no such N is found, as for a continuous measure.
    """
    return recurrence._support_size(least, most)


def support_points(recurrence: Recurrence) -> tuple[float, ...]:
    """Return the points of the discrete measure for which a family is orthogonal.

    They are in ascending order. The result is () unless the points were stored, which
    happens when `recurrence` is built by `from_measure` up to the highest degree that
    the points allow.
    """
    return recurrence._unscaled()._support_points


def unscaled(recurrence: Recurrence) -> Recurrence:
    """Return the family of which `recurrence` is the orthonormal or monic version.

    A recurrence that was not made by the method `orthonormal` or `monic` is returned
    unchanged.
    """
    return recurrence._unscaled()
