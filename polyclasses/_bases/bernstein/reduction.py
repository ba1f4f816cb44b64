"""Degree reduction of Bernstein coefficients, by interpolation or by least squares."""

import numpy as np

from ..._cache import cached
from ..._numbers.arrays import nonzero
from ..._numbers.double_double import DoubleDouble, leading_part
from ..._numbers.fields import DOUBLE, Array, Field, expand_sympy, field_of
from .binomials import alternating_binomials, binomials


def undo_elevation(c: Array, kept: Array) -> Array:
    """Return the Bernstein coefficients of degree m from which `c` was elevated.

    `c` has shape (n + 1, components). `kept` and the result have shape
    (m + 1, components). `kept` holds the indices of the coefficients of `c` from which
    the result is determined. The end values of `c`, and any roots at the ends, are then
    copied exactly. Doubles are processed in double-double arithmetic.

    The kept coefficients are interpolated as a polynomial in their index j, in Newton
    form. Horner's rule then sums that form directly in the Bernstein basis. Multiplying
    each coefficient of degree n by j is the operator t (1 - t) d/dt + n t, which raises
    the degree of a polynomial by one.
    """
    n, m, field = len(c) - 1, len(kept) - 1, field_of(c)
    kept_values, nodes = np.take_along_axis(c, kept, axis=0), field.array(kept)

    # The coefficients of the Newton form are the divided differences.
    newton: Array | DoubleDouble
    newton = DoubleDouble(kept_values) if field is DOUBLE else kept_values
    for k in range(1, m + 1):
        newton[k:] = (newton[k:] - newton[k - 1]) / (nodes[k:] - nodes[k - 1])

    # Step k multiplies by j - node, and adds the next Newton coefficient. Afterwards
    # total[: k + 1] holds Bernstein coefficients of degree k.
    total = newton * 0
    total[0] = newton[m]
    for k in range(1, m + 1):
        i, node = field.array(np.arange(k))[:, None], nodes[m - k]
        previous = total[:k] * 1  # This copies an array or a `DoubleDouble`.
        total[:k] = previous * ((k - i) * (i - node))
        total[1 : k + 1] += previous * ((i + 1) * (n - k + 1 + i - node))
        total[: k + 1] = total[: k + 1] / k + newton[m - k]
    result = expand_sympy(leading_part(total))

    # At each end, copy the end value and any run of zeros, which is a root there.
    for new, old in (result[::-1], c[::-1][: m + 1]), (result, c[: m + 1]):
        is_copied = ~np.logical_or.accumulate(nonzero(old), axis=0)
        is_copied[0] = True
        new[is_copied] = old[is_copied]
    return result


def least_squares_reduction(c: Array, degree: int) -> Array:
    """Return the Bernstein coefficients of a lower `degree` that best fit `c`.

    The fit is by least squares on [0, 1]. `c` must be an object array of exact or
    extended-precision numbers, because the method suffers cancellation.

    The degree is lowered one step at a time, as in Eck (1995), "Least squares degree
    reduction of Bézier curves". In the variables u_j = (-1)**j C(n, j) c_j, degree
    elevation takes differences, and the Legendre polynomial of degree n is C(n, j)**2.
    Each step subtracts the multiple of that polynomial which makes the u_j sum to zero,
    and then undoes the differences by a running sum.
    """
    field, n = field_of(c), len(c) - 1
    u = c * alternating_binomials(n, field)[:, None]
    for legendre_sums in _legendre_running_sums(n, degree, field):
        sums = u.cumsum(axis=0)
        u = expand_sympy(sums[:-1] - legendre_sums[:, None] * sums[-1:])
    return expand_sympy(u / alternating_binomials(degree, field)[:, None])


@cached
def _legendre_running_sums(n: int, degree: int, field: Field) -> tuple[Array, ...]:
    """Return the running sums of C(k, j)**2 / C(2 k, k) over j = 0, ..., k - 1.

    C is the binomial coefficient. The result has one vector of length k, in the number
    type `field`, for each k = n, n - 1, ..., degree + 1.
    """
    row, sums = binomials(n, field), []
    for k in range(n, degree, -1):
        running = (row * row).cumsum()
        sums.append(running[:-1] / running[-1:])
        # C(k - 1, j) = C(k, j) (k - j) / k
        row = row[:-1] * field.array(np.arange(k, 0, -1)) / k
    return tuple(sums)
