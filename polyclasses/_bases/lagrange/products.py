"""The paper's sections 5.1 and 5.3: lifting and products in a Lagrange basis.

The coefficients of a series are its values at the nodes. With L_j the basis functions
of degree n, the lifting matrix to a larger set of nodes tau_k is R[j, k] = L_j(tau_k).
It has the block form [I K] if the new nodes start with the old ones. For the rows of
coefficients xi and psi of two series, let s = xi R and t = psi R. The product of the
series then has the values s_k t_k, and power e of the first has the values s_k**e.

R comes from the barycentric formula, since the paper's recurrence for K can lose every
digit by degree 50.
"""

from typing import TYPE_CHECKING

import numpy as np

from ..._cache import cached
from ..._kernels.values import lift_values
from ..._numbers.fields import DOUBLE, Array
from .. import chebyshev
from ..accurate_values import accurate_values
from ..basis import Basis, power_by_squaring
from ..series import Series

if TYPE_CHECKING:
    from .basis import LagrangeBasis

# The lifting matrix R is cached if it has at most about this many entries. Multiplying
# by so small a matrix is faster than an FFT.
_MAX_CACHED_MATRIX_ENTRIES = 2**15

# Up to this degree, evaluating a series at each Chebyshev point takes about as long as
# an FFT, and is more accurate.
_MAX_DEGREE_WITHOUT_FFT = 64


def product(target: "LagrangeBasis", p: Series, q: Series) -> Array:
    """Return the values of ``p * q`` at the nodes of `target`.

    The result has shape (n, components), where n = p.degree + q.degree + 1. If `target`
    has explicit nodes, there must be n of them.
    """
    degree = p.degree + q.degree
    return _factor_values(target, p, degree) * _factor_values(target, q, degree)


def power(target: "LagrangeBasis", p: Series, exponent: int) -> Array:
    """Return the values of ``p**exponent`` at the nodes of `target`.

    The result has shape (n, components), where n = p.degree * exponent + 1. If `target`
    has explicit nodes, there must be n of them.
    """
    values = _factor_values(target, p, p.degree * exponent)
    if values.dtype == object:
        return power_by_squaring(np.multiply, values, exponent)
    return values**exponent


def _factor_values(target: "LagrangeBasis", p: Series, degree: int) -> Array:
    """Return the values of the series `p` at the degree + 1 nodes of `target`.

    The result has shape (degree + 1, components). If moving `p` to these nodes could
    magnify rounding errors, doubles are evaluated in double-double arithmetic.
    Otherwise working precision is used, with a cached matrix at low degree.
    """
    is_safe = p.basis is target or target.converts_accurately(p, degree)
    if (
        is_safe
        and 0 < p.degree * degree <= _MAX_CACHED_MATRIX_ENTRIES
        and p.coef.dtype.char in "dD"
    ):
        matrix, nearest = _lifting_matrix(p.basis, p.degree, target, degree)
        return lift_values(p.coef, matrix, nearest)
    return values_at_nodes(target, p, degree, working_precision=is_safe)


@cached
def _lifting_matrix(
    source: Basis, n: int, target: "LagrangeBasis", degree: int
) -> tuple[Array, Array]:
    """Return a matrix R of basis values, and the row of each column's largest entry.

    R[j, k] is function j of the basis `source` of degree `n`, at node k of `target`,
    and R has shape (n + 1, degree + 1). So ``R.T @ c`` gives the values at those nodes
    of the series with coefficients c. Entries are compared by absolute value. The row
    indices are returned as floats, which the compiled code requires.
    """
    matrix = source.vandermonde(DOUBLE.array(target.points(degree)), n)
    return matrix, np.abs(matrix).argmax(axis=0).astype(float)


def values_at_nodes(
    target: "LagrangeBasis", p: Series, degree: int, working_precision: bool = False
) -> Array:
    """Return the values of `p`, a series in any basis, at the nodes of `target`.

    `degree` is that of `target`, and the result has shape (degree + 1, components). If
    `p` is a Lagrange series and the nodes start with its own, those values are copied.

    At high degree, values at Chebyshev points come from an FFT where that is stable.
    Otherwise doubles are evaluated in double-double arithmetic and rounded only once,
    so that the degree of `p` can be recognised later. If `working_precision` is true,
    the faster `Basis.evaluate` replaces the double-double evaluation.
    """
    source, c = p.basis, p.coef
    if not p.degree:
        return c.repeat(degree + 1, axis=0)
    if degree == p.degree and target.has_nodes_of(p):
        return c

    fft_is_faster = _MAX_DEGREE_WITHOUT_FFT < p.degree <= degree
    if (
        fft_is_faster
        and target.can_use_fft(p)
        and target.converts_accurately(p, degree)
    ):
        if not isinstance(source, type(target)):
            coefficients = source.chebyshev_coefficients(p, target.frame.ends[:2])
            return chebyshev.to_values(coefficients, degree)
        if target.has_nodes_of(p):
            return chebyshev.resample(c, degree)

    nodes, shared = target.nodes_for(degree), 0
    if isinstance(source, type(target)) and nodes.starts_with(source.points(p.degree)):
        shared = len(c)
    x = p.field.array(nodes.points[shared:, None])
    new_values = source.evaluate(p, x) if working_precision else accurate_values(p, x)
    return np.concatenate([c[:shared], new_values])
