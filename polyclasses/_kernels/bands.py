"""The rows of banded operational matrices, and triangular solves with them.

Row i of a band ends at the column of degree i + upper, and entries before degree 0
are zero.
"""

from .._numbers.arrays import along, rows_like
from .._numbers.fields import Array, field_of, tidy
from . import dispatch
from .dispatch import kernel
from .products import backward_sum


@kernel({0: 1}, linear=(0,))
def _back_substitute(c: Array, table: Array, out: Array) -> None:
    """out_j = r_j e_j, where e_j + s_j e_{j+1} + t_j e_{j+2} = c_j.

    The rows of `table` are (r_j, s_j, t_j).
    """
    last = older = 0
    for j, (r, s, t) in reversed(list(enumerate(table[: len(c)].tolist()))):
        last, older = c[j] - (older * t if t else 0) - (last * s if s else 0), last
        out[j] = last * r


def back_substitute(c: Array, table: Array) -> Array:
    if dispatch.compiled and c.ndim == 1:
        out = dispatch.compiled.back_substitute(c, table, len(c))
        if out is not None:
            return out
    out = _back_substitute.empty(len(c), c, table)
    # The twin's products with zero turn an infinity into NaN.
    if not _back_substitute.fill(out, c, table):
        _back_substitute.loop(c, table, out)
    return tidy(out)


@kernel({0: 1}, linear=(0,))
def product_rows(d: Array, table: Array, first: int, out: Array) -> None:
    """phi_i times the series d, from i = first on, each by its own backward sum.

    That takes O(m**2) a row at degree m, and is stable in every classical family.
    """
    m = len(d) - 1
    for i, row in enumerate(out, first):
        n = min(i, m)
        unit = rows_like(d, n + 1)
        unit[n] = field_of(d).scalar(1)
        row[: m - n] = unit[0] * 0
        xi, psi = (unit, d) if i < m else (d, unit)
        backward_sum(xi, table, psi, table[i - n :], row[m - n :])


@kernel({0: 2}, linear=(0,))
def next_rows(seeds: Array, table: Array, first: int, upper: int, out: Array) -> None:
    """Rows from `first` on by the three-term recurrence, given it and the one before.

    With upper = -1 the recurrence is the differentiated one, whose rows are the
    phi_i'. Otherwise they are phi_i times the first row.
    """
    width, field = seeds.shape[1], field_of(table)
    low, high = first + upper - width + 1, first + len(out) + upper + 1
    window = field.full((high - low, 3), 0)
    known = table[max(low, 0) : high]
    window[max(-low, 0) :][: len(known)] = known
    alpha, beta, gamma = (along(column, seeds[0]) for column in window.T.copy())
    older, out[0] = seeds
    for r, i in enumerate(range(first, first + len(out) - 1)):
        last, new = out[r], alpha[r : r + width] * out[r]
        new[:-1] += (beta[r + 1 : r + width] - table[i, 1]) * last[1:]
        new[:-2] += gamma[r + 2 : r + width] * last[2:] - older[2:] * table[i, 2]
        if upper < 0:
            new[-1] += 1
        older, out[r + 1] = last, tidy(new / table[i, 0])


@kernel({0: 1, 1: 2}, linear=(0,))
def _band_solve(c: Array, rows: Array, count: int, out: Array) -> None:
    """Long division: from the top, take from c a multiple of each of `count` rows.

    Each multiple is stored in place of the coefficient that it cancels.
    """
    width = rows.shape[1]
    out[:] = c
    for r in range(count - 1, -1, -1):
        row = rows[r] if rows.ndim > 2 else along(rows[r], c)
        top = r + width - 1
        out[top] = out[top] / row[-1]
        out[r:top] = tidy(out[r:top] - row[:-1] * out[top])


def band_solve(c: Array, rows: Array) -> Array:
    return _band_solve(len(c), c, rows, len(rows))


def differences(c: Array, factor: int) -> Array:
    single = dispatch.compiled and c.ndim == 1
    out = dispatch.compiled.differences(c, factor, len(c) - 1) if single else None
    return (c[1:] - c[:-1]) * factor if out is None else out


@kernel({0: 1, 1: 1, 2: 1}, linear=(0,))
def bidiagonal_solve(c: Array, lower: Array, diagonal: Array, out: Array) -> None:
    """lower_j out_{j-1} + diagonal_j out_j = c_j."""
    for j in range(len(c)):
        out[j] = (c[j] - lower[j] * out[j - 1] if j else c[j]) / diagonal[j]
