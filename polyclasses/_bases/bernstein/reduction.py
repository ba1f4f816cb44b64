"""Lowering the degree of Bernstein coefficients."""

import numpy as np

from ..._cache import cached
from ..._numbers.arrays import nonzero
from ..._numbers.double_double import DoubleDouble, leading_part
from ..._numbers.fields import DOUBLE, Array, Field, expand_sympy, field_of
from .binomials import alternating, binomials


def through(c: Array, kept: Array) -> Array:
    """The coefficients of lower degree that, when lifted, have the kept ones.

    By Newton's form in the index j, summed in this basis by Horner's rule. Multiplying
    the coefficients of degree n by j is the operator t (1 - t) d/dt + n t, which raises
    a polynomial's true degree by one.
    """
    n, m, field = len(c) - 1, len(kept) - 1, field_of(c)
    given, index = np.take_along_axis(c, kept, axis=0), field.array(kept)
    a: Array | DoubleDouble = DoubleDouble(given) if field is DOUBLE else given
    for k in range(1, m + 1):
        a[k:] = (a[k:] - a[k - 1]) / (index[k:] - index[k - 1])
    d = a * 0
    d[0] = a[m]
    for k in range(1, m + 1):
        i, old = field.array(np.arange(k))[:, None], d[:k] * 1
        d[:k] = old * ((k - i) * (i - index[m - k]))
        d[1 : k + 1] += old * ((i + 1) * (n - k + 1 + i - index[m - k]))
        d[: k + 1] = d[: k + 1] / k + a[m - k]
    result = expand_sympy(leading_part(d))
    # The end values stay as they are, and so do roots at the ends.
    for ours, theirs in (result[::-1], c[::-1][: m + 1]), (result, c[: m + 1]):
        same = ~np.logical_or.accumulate(nonzero(theirs), axis=0)
        same[0] = True
        ours[same] = theirs[same]
    return result


def projection(c: Array, degree: int) -> Array:
    """The least-squares nearest on [0, 1]. It cancels, so it needs spare digits.

    One degree at a time, as in Eck (1995), "Least squares degree reduction of Bézier
    curves". In u_j = (-1)**j C(n, j) c_j, degree elevation is a difference, and
    Legendre's polynomial is C(n, j)**2. So a running sum undoes the former, once the
    multiple of the latter is taken off that lets it end in zero.
    """
    field, n = field_of(c), len(c) - 1
    u = c * alternating(n, field)[:, None]
    for shares in _legendre_sums(n, degree, field):
        u = u.cumsum(axis=0)
        u = expand_sympy(u[:-1] - shares[:, None] * u[-1:])
    return expand_sympy(u / alternating(degree, field)[:, None])


@cached
def _legendre_sums(n: int, degree: int, field: Field) -> tuple[Array, ...]:
    """For each k from n down to above `degree`, sums of the C(k, j)**2 / C(2k, k)."""
    row, sums = binomials(n, field), []
    for k in range(n, degree, -1):
        running = (row * row).cumsum()
        sums.append(running[:-1] / running[-1:])
        row = row[:-1] * field.array(np.arange(k, 0, -1)) / k
    return tuple(sums)
