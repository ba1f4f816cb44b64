"""The rows of banded operational matrices, and triangular solves with them.

Row i of a band ends at the column of degree i + upper, and entries before degree 0
are zero.
"""

from .._numbers.arrays import rows_like
from .._numbers.fields import Array, expand_sympy, field_of
from .dispatch import kernel
from .products import backward_sum


@kernel(0, pads=True)
def _back_substitute(c: Array, table: Array, out: Array) -> None:
    last = older = 0
    for j, (r, s, t) in reversed(list(enumerate(table[: len(c)].tolist()))):
        last, older = c[j] - (older * t if t else 0) - (last * s if s else 0), last
        out[j] = last * r


def back_substitute(c: Array, table: Array) -> Array:
    """out_j = r_j e_j, where e_j + s_j e_{j+1} + t_j e_{j+2} = c_j.

    The rows of `table` are (r_j, s_j, t_j).
    """
    return _back_substitute.run(len(c), c, table)


@kernel(0)
def _product_rows(d: Array, table: Array, first: int, out: Array) -> None:
    m = len(d) - 1
    for i, row in enumerate(out, first):
        n = min(i, m)
        unit = rows_like(d, n + 1)
        unit[n] = field_of(d).scalar(1)
        row[: m - n] = unit[0] * 0
        xi, psi = (unit, d) if i < m else (d, unit)
        backward_sum(xi, table, psi, table[i - n :], row[m - n :])


def product_rows(d: Array, table: Array, first: int, count: int) -> Array:
    """phi_i times the series d, from i = first on, each by its own backward sum.

    That takes O(m**2) a row at degree m, and is stable in every classical family.
    """
    return _product_rows.run((count, 2 * len(d) - 1), d, table, first)


@kernel(0)
def _next_rows(seeds: Array, table: Array, first: int, upper: int, out: Array) -> None:
    width, field = seeds.shape[1], field_of(table)
    low, high = first + upper - width + 1, first + len(out) + upper + 1
    window = field.full((high - low, 3), 0)
    known = table[max(low, 0) : high]
    window[max(-low, 0) :][: len(known)] = known
    alpha, beta, gamma = window.T.copy()[..., None]
    older, out[0] = seeds
    for r, i in enumerate(range(first, first + len(out) - 1)):
        last, new = out[r], alpha[r : r + width] * out[r]
        new[:-1] += (beta[r + 1 : r + width] - table[i, 1]) * last[1:]
        new[:-2] += gamma[r + 2 : r + width] * last[2:] - older[2:] * table[i, 2]
        if upper < 0:
            new[-1] += 1
        older, out[r + 1] = last, expand_sympy(new / table[i, 0])


def next_rows(seeds: Array, table: Array, first: int, last: int, upper: int) -> Array:
    """Rows from `first` to `last` by the recurrence, given that and the one before.

    With upper = -1 the recurrence is the differentiated one, whose rows are the
    phi_i'. Otherwise they are phi_i times the first row.
    """
    shape = last - first + 1, seeds.shape[1]
    return _next_rows.run(shape, seeds, table, first, upper)


@kernel(0, 1)
def _band_solve(c: Array, rows: Array, count: int, out: Array) -> None:
    width = rows.shape[1]
    out[:] = c
    for r in range(count - 1, -1, -1):
        top = r + width - 1
        out[top] = out[top] / rows[r, -1]
        out[r:top] = expand_sympy(out[r:top] - rows[r, :-1] * out[top])


def band_solve(c: Array, rows: Array) -> Array:
    """Long division: from the top, take from c a multiple of each row.

    Each multiple is stored in place of the coefficient that it cancels.
    """
    return _band_solve.run(len(c), c, rows, len(rows))


@kernel(0, 1, 2, quiet=True)
def _bidiagonal_solve(c: Array, lower: Array, diagonal: Array, out: Array) -> None:
    for j in range(len(c)):
        out[j] = (c[j] - lower[j] * out[j - 1] if j else c[j]) / diagonal[j]


def bidiagonal_solve(c: Array, lower: Array, diagonal: Array) -> Array:
    """lower_j out_{j-1} + diagonal_j out_j = c_j."""
    return _bidiagonal_solve.run(len(c), c, lower, diagonal)
