"""The polynomial chaos expansions of affine and lognormal random matrices.

An expansion K(xi) = sum of K_alpha Psi_alpha(xi) is a dict of "terms", which maps each
multi-index alpha to the matrix K_alpha.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import scipy.sparse as sparse
from scipy.special import gammaln

from .._limits import check_matrix
from .._numbers.fields import Array
from ._indices import IndexSet, product_indices
from ._matrices import Matrix, as_finite, as_matrix, check_shapes, combination
from ._variables import Variable

#: The matrix K_alpha for each multi-index alpha.
Terms = dict[tuple[int, ...], Matrix]


def _one_per_variable(values: object, count: int, what: str) -> list[object]:
    """Return `values` as a list of `count` items, one for each random variable.

    Raise TypeError unless `values` is list-like, and ValueError if its length is wrong.
    `what` names one item, for the error message.
    """
    wanted = f"give a list with one {what} for each of the {count} variables"
    if (
        not isinstance(values, Iterable)
        or isinstance(values, Mapping)
        or sparse.issparse(values)
    ):
        raise TypeError(f"{wanted}, not a {type(values).__name__}")
    items = list(values)
    if len(items) != count:
        raise ValueError(f"{wanted}, not {len(items)}")
    return items


def _check_memory(count: int, matrix: Matrix) -> None:
    """Raise ValueError if `count` matrices the size of `matrix` take too much memory.

    The limit is ``polyclasses.limits.max_matrix_bytes``, at 8 bytes for each stored
    entry. A LinearOperator counts as taking no memory.
    """
    check_matrix(count, getattr(matrix, "size", 0), what="a set of terms")


def affine(
    variables: Sequence[Variable],
    indices: IndexSet,
    constant: object,
    slopes: Iterable[object],
) -> Terms:
    """Expand the random matrix ``constant + sum(xi[m] * slopes[m])`` in a chaos basis.

    The xi[m] are the random `variables`, and `indices` has the multi-indices of the
    basis. The result maps each multi-index alpha to the matrix that multiplies the
    orthonormal polynomial with those degrees.

    A lognormal variable's expansion is infinite. It is truncated at twice that
    variable's highest degree in `indices`, since later terms add nothing to the
    Galerkin system.
    """
    given = [constant, *_one_per_variable(slopes, len(variables), "matrix")]
    matrices = [as_matrix(k, f"K{m}") for m, k in enumerate(given)]
    check_shapes(matrices)
    series = [
        variable.expansion(2 * highest)
        for variable, highest in zip(variables, indices.highest.tolist(), strict=True)
    ]
    _check_memory(1 + sum(len(c) - 1 for c in series), matrices[0])
    # The constant term is the mean matrix. Variables with zero mean add nothing to it.
    means = [1.0, *(c[0] for c in series)]
    contributing = [k for mean, k in zip(means, matrices, strict=True) if mean]
    zero = (0,) * len(variables)
    terms = {zero: combination([mean for mean in means if mean], contributing)}
    for m, (coefficients, k) in enumerate(zip(series, matrices[1:], strict=True)):
        for degree, c in enumerate(coefficients[1:], 1):
            alpha = (*zero[:m], degree, *zero[m + 1 :])
            terms[alpha] = combination([c], [k])
    return terms


def lognormal(
    variables: Sequence[Variable],
    indices: IndexSet,
    assemble: Callable[[Array], object],
    constant: object,
    modes: Iterable[object],
) -> Terms:
    """Expand the random matrix ``assemble(exp(constant + sum(xi[m] * modes[m])))``.

    The xi[m] are the random `variables`, which must be normal. `constant` and the
    `modes` are arrays that broadcast together, and `assemble` is a linear function from
    such an array to a matrix. The result maps each multi-index alpha (a degree for each
    variable) to the matrix that multiplies the orthonormal polynomial with those
    degrees. It has every alpha that can occur in a product of two polynomials whose
    multi-indices are in `indices`.

    For a standard normal t with the orthonormal Hermite polynomials psi_k, the
    generating function gives
    exp(h t) = exp(h**2 / 2) * sum of h**k psi_k(t) / sqrt(k!).
    """
    if not callable(assemble):
        raise TypeError("assemble must be a function from a coefficient to its matrix")
    given = [constant, *_one_per_variable(modes, len(variables), "field")]
    fields = [as_finite(g, f"g{m}") for m, g in enumerate(given)]
    try:
        exponent, *fields = np.broadcast_arrays(*fields)
    except ValueError:
        shapes = [g.shape for g in fields]
        raise ValueError(
            f"the fields must broadcast to one shape, not {shapes}"
        ) from None
    # With xi = mean + deviation * t, each variable contributes exp(mean * g + h * t),
    # where h = deviation * g.
    scaled = []
    for m, (variable, g) in enumerate(zip(variables, fields, strict=True), 1):
        if not variable.is_normal:
            raise ValueError(
                f"lognormal_terms needs normal variables, and that of g{m} is not "
                "normal. For other distributions, expand the coefficient with project "
                "and assemble a matrix for each term"
            )
        mean, deviation = variable.expansion(1)
        scaled.append(deviation * g)
        exponent = exponent + mean * g + scaled[-1] ** 2 / 2
    with np.errstate(over="ignore"):
        mean_field = as_finite(np.exp(exponent), "the mean of the lognormal field")
    alphas = product_indices(indices)
    terms: Terms = {}
    for alpha in map(tuple, alphas.tolist()):
        field = np.array(mean_field)
        for h, k in zip(scaled, alpha, strict=True):
            if k:
                # This is h**k / sqrt(k!). The factorial is taken inside the power,
                # because either one alone could overflow.
                field = field * (h * np.exp(-gammaln(k + 1) / (2 * k))) ** k
        terms[alpha] = as_matrix(assemble(field[()]), "the result of assemble")
        if len(terms) == 1:
            _check_memory(len(alphas), terms[alpha])
    return terms
