"""The paper's sections 5.1 and 5.3: lifting and products in a Lagrange basis.

Coefficients are values. The lifting matrix from the nodes of degree n to more nodes
tau_k is R[j, k] = L_j(tau_k), which is [I K] if those start with the old ones. With
s = xi R and t = psi R, the product of xi and psi has the values s_k t_k, and the power
e of xi has the s_k**e.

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

# R is cached up to this many entries, where a product with it is faster than a
# transform.
_SMALL_MATRIX = 2**15

# Up to this degree of a series, its values on a Chebyshev grid take about as long one
# by one as by FFT.
_LOW_DEGREE = 64


def product(target: "LagrangeBasis", p: Series, q: Series) -> Array:
    """s_k t_k, at the nodes of a basis of the product's degree."""
    degree = p.degree + q.degree
    return _factor(target, p, degree) * _factor(target, q, degree)


def power(target: "LagrangeBasis", p: Series, exponent: int) -> Array:
    """s_k**e, at the nodes of a basis of the power's degree."""
    s = _factor(target, p, p.degree * exponent)
    return (
        power_by_squaring(np.multiply, s, exponent)
        if s.dtype == object
        else s**exponent
    )


def lifted(
    target: "LagrangeBasis", p: Series, degree: int, plain: bool = False
) -> Array:
    """xi R: the values of any series at the nodes of a basis of that degree.

    Those at its own nodes stay as they are. Unless they may be `plain`, or go by FFT,
    the others are correctly rounded: the true degree can then be found again.
    """
    source, c = p.basis, p.coef
    if not p.degree:
        return c.repeat(degree + 1, axis=0)
    if degree == p.degree and target.has_nodes_of(p):
        return c
    long = _LOW_DEGREE < p.degree <= degree
    if long and target.is_chebyshev(p) and target.converts_accurately(p, degree):
        if not isinstance(source, type(target)):
            a = source.chebyshev_coefficients(p, target.frame.ends[:2])
            return chebyshev.to_values(a, degree)
        if target.has_nodes_of(p):
            return chebyshev.resample(c, degree)
    nodes, known = target.nodes_of(degree), 0
    if isinstance(source, type(target)) and nodes.starts_with(source.points(p.degree)):
        known = len(c)
    x = p.field.array(nodes.points[known:, None])
    added = source.evaluate(p, x) if plain else accurate_values(p, x)
    return np.concatenate([c[:known], added])


def _factor(target: "LagrangeBasis", p: Series, degree: int) -> Array:
    """`lifted`, in the working precision unless poor nodes would magnify that."""
    plain = p.basis is target or target.converts_accurately(p, degree)
    if plain and 0 < p.degree * degree <= _SMALL_MATRIX and p.coef.dtype.char in "dD":
        matrix, nearest = _lifting_matrix(p.basis, p.degree, target, degree)
        return lift_values(p.coef, matrix, nearest)
    return lifted(target, p, degree, plain)


@cached
def _lifting_matrix(
    source: Basis, n: int, target: "LagrangeBasis", degree: int
) -> tuple[Array, Array]:
    """R, and the row of the largest entry in each column."""
    matrix = source.vandermonde(DOUBLE.array(target.points(degree)), n)
    return matrix, np.abs(matrix).argmax(axis=0).astype(float)
