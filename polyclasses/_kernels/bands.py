"""Kernels that build the rows of banded operational matrices and solve with them.

A banded matrix is stored as an array of shape (rows, width, components). Row i holds
the coefficients of the `width` consecutive degrees that end at degree i + upper, where
`upper` is the upper bandwidth. Positions for negative degrees hold zeros.
"""

from .._numbers.arrays import rows_like
from .._numbers.fields import Array, expand_sympy, field_of
from .dispatch import kernel
from .products import backward_product_loop


@kernel(0, zero_padded=True)
def _back_substitute(c: Array, table: Array, out: Array) -> None:
    e1 = e2 = 0  # These are e_{j+1} and e_{j+2}.
    for j, (r, s, t) in reversed(list(enumerate(table[: len(c)].tolist()))):
        # Zero factors are skipped, so that an infinity does not turn into NaNs.
        e = c[j] - (e2 * t if t else 0) - (e1 * s if s else 0)
        out[j] = e * r
        e1, e2 = e, e1


def back_substitute(c: Array, table: Array) -> Array:
    """Return the scaled solution of a banded triangular system, by back substitution.

    Row j of `table` is (r_j, s_j, t_j). The system for e is

        e_j + s_j e_{j+1} + t_j e_{j+2} = c_j,

    where e_j = 0 for j >= len(c). The result is r_j e_j, and has the shape of `c`,
    (n, components). Differentiating a Jacobi, Laguerre or Hermite series in O(n) time
    comes down to such a system.
    """
    return _back_substitute.run(len(c), c, table)


@kernel(0)
def _product_rows(d: Array, table: Array, first: int, out: Array) -> None:
    m = len(d) - 1
    for i, row in enumerate(out, first):
        # `unit` is phi_i, stored from degree i - n on, where the row's band starts.
        n = min(i, m)
        unit = rows_like(d, n + 1)
        unit[n] = field_of(d).scalar(1)
        row[: m - n] = unit[0] * 0
        # The recurrence runs over the factor of lower degree.
        xi, psi = (unit, d) if i < m else (d, unit)
        backward_product_loop(xi, table, psi, table[i - n :], row[m - n :])


def product_rows(d: Array, table: Array, first: int, count: int) -> Array:
    """Return the coefficients of phi_i * d for i = first, ..., first + count - 1.

    Row j of `table` is (alpha_j, beta_j, gamma_j), which define the basis phi by

        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.

    `d` is a series in that basis, with shape (m + 1, components). The result has shape
    (count, 2m + 1, components), and holds rows of the banded matrix of multiplication
    by `d`. The row for phi_i covers the degrees i - m to i + m, with zeros for negative
    degrees.

    Each row is computed independently by Clenshaw's recurrence. That takes O(m**2) time
    per row, and is stable in the monomial, Jacobi, Laguerre and Hermite bases.
    """
    return _product_rows.run((count, 2 * len(d) - 1), d, table, first)


@kernel(0)
def _next_rows(seeds: Array, table: Array, first: int, upper: int, out: Array) -> None:
    width, field = seeds.shape[1], field_of(table)
    # Copy the table rows for all the degrees that the band covers, with zeros for
    # degrees that are negative or beyond the table.
    low, high = first + upper - width + 1, first + len(out) + upper + 1
    local_table = field.full((high - low, 3), 0)
    available = table[max(low, 0) : high]
    local_table[max(-low, 0) :][: len(available)] = available
    alpha, beta, gamma = local_table.T.copy()[..., None]
    previous, out[0] = seeds
    for r, i in enumerate(range(first, first + len(out) - 1)):
        # Row i + 1 is ((X - beta_i) row_i - gamma_i row_{i-1}) / alpha_i.
        current = out[r]
        new = alpha[r : r + width] * current
        new[:-1] += (beta[r + 1 : r + width] - table[i, 1]) * current[1:]
        new[:-2] += gamma[r + 2 : r + width] * current[2:] - previous[2:] * table[i, 2]
        if upper < 0:
            new[-1] += 1  # Differentiating t phi_i gives the extra term phi_i.
        previous, out[r + 1] = current, expand_sympy(new / table[i, 0])


def next_rows(seeds: Array, table: Array, first: int, last: int, upper: int) -> Array:
    """Return rows `first` to `last` of a multiplication or differentiation matrix.

    The matrix is banded, and each row follows from the previous two by the three-term
    recurrence of the basis phi.

    Parameters
    ----------
    seeds : ndarray, shape (2, width, components)
        Rows ``first - 1`` and `first` of the matrix.
    table : ndarray, shape (n, 3)
        Row j is (alpha_j, beta_j, gamma_j), the coefficients in the recurrence
        t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1}.
    first, last : int
        The range of rows to return, including both ends.
    upper : int
        Row i holds the coefficients of the `width` degrees that end at i + upper. If
        `upper` is -1, row i is the derivative of phi_i. Otherwise row i is phi_i times
        the series in row 0, whose degree is `upper`.

    Returns
    -------
    ndarray, shape (last - first + 1, width, components)
    """
    shape = last - first + 1, seeds.shape[1]
    return _next_rows.run(shape, seeds, table, first, upper)


@kernel(0, 1)
def _band_solve(c: Array, rows: Array, count: int, out: Array) -> None:
    width = rows.shape[1]
    out[:] = c
    for r in range(count - 1, -1, -1):
        pivot = r + width - 1
        out[pivot] = out[pivot] / rows[r, -1]
        out[r:pivot] = expand_sympy(out[r:pivot] - rows[r, :-1] * out[pivot])


def band_solve(c: Array, rows: Array) -> Array:
    """Return the remainder and quotient of a long division, stacked in one array.

    `rows` has shape (count, width, components), and `c` has shape
    (count + width - 1, components). Row r lines up with ``c[r : r + width]``. Starting
    from the last row, back substitution subtracts the multiple q_r of each row that
    cancels the highest remaining coefficient of `c`.

    The result has the shape of `c`. Its first ``width - 1`` rows are the remainder, and
    the other `count` rows are the multiples q_r, which form the quotient.
    """
    return _band_solve.run(len(c), c, rows, len(rows))


@kernel(0, 1, 2, quiet=True)
def _bidiagonal_solve(c: Array, lower: Array, diagonal: Array, out: Array) -> None:
    for j in range(len(c)):
        out[j] = (c[j] - lower[j] * out[j - 1] if j else c[j]) / diagonal[j]


def bidiagonal_solve(c: Array, lower: Array, diagonal: Array) -> Array:
    """Return the solution y of a lower bidiagonal system, by forward substitution.

    The equations are ``lower[j] * y[j - 1] + diagonal[j] * y[j] = c[j]``, and
    ``lower[0]`` is not used. The arguments and the result have shape (n, components).
    Overflow is not reported.
    """
    return _bidiagonal_solve.run(len(c), c, lower, diagonal)
