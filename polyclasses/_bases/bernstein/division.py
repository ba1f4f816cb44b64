"""Long division in Bernstein's basis, of series at their true degrees."""

from functools import partial

import numpy as np

from ..._kernels import bands, values
from ..._numbers.arrays import all_finite, chunks, has_overflowed, signal_overflow
from ..._numbers.fields import DOUBLE, Array, expand_sympy, field_of
from ..._precision import NEGLIGIBLE_ULPS
from ..frame import IDENTITY, UNIT
from ..full_degree.division import warn_if_inconsistent
from ..nodes import leja_order
from ..precision import accurate_division, can_extend_precision
from ..roots import roots_at_stored_degree
from ..series import Division, Series
from .binomials import binomials, scaled_binomials
from .products import lifting_band

# The largest of n Bernstein terms is about their sum over the square root of n. The
# factor leaves room for that estimate.
_REMAINDER_ULPS = NEGLIGIBLE_ULPS / 8


def deflates(p: Series, d: Series) -> bool:
    """Whether division takes O(n), and is stable with or without a remainder."""
    return d.degree == 1 and p.is_double


def long_division(p: Series, d: Series) -> Division | None:
    """None leaves a long series of wide numbers to the general way."""
    if deflates(p, d):
        return _by_a_line(p, d)
    if p.field.exact:
        return _by_powers(p, d)
    if can_extend_precision(p, d):
        return accurate_division(p, d, partial(_solve, d.coef), _by_powers)
    if p.is_double and all_finite(p.coef) and all_finite(d.coef):
        return _by_roots(p, d)
    return None


def _solve(d: Array, c: Array) -> Array:
    """c = r T + q Gamma, for the Gamma of d, by elimination: r, and then q."""
    n, m = len(c) - 1, len(d) - 1

    def solved(d: Array, c: Array) -> Array:
        matrix = np.zeros((c.shape[1], n + 1, n + 1), d.dtype)
        ones = np.ones((n - m + 2, 1))
        for start, factor in (0, ones), (m, d):
            width = len(factor)
            for first, band in lifting_band(n + 1 - width, width - 1, DOUBLE):
                i = np.arange(first, first + len(band))[:, None]
                matrix[:, i + np.arange(width), start + i] = band * factor.T[:, None]
        try:
            return np.linalg.solve(matrix, c.T[..., None])[..., 0].T
        except np.linalg.LinAlgError:
            return c * np.nan

    return np.hstack([solved(d[:, at], c[:, at]) for at in chunks(c.shape[1], n * n)])


def _differences(c: Array, sign: int) -> Array:
    """The forward differences of each order at 0. With sign 1, their inverse."""
    c = c.copy()
    for k in range(1, len(c)):
        c[k:] = expand_sympy(
            c[k:] + c[k - 1 : -1] if sign > 0 else c[k:] - c[k - 1 : -1]
        )
    return c


def _by_powers(p: Series, divisor: Series) -> Division:
    """By way of powers of t, which cancels: it is for exact or raised precision."""
    m = divisor.degree

    def weights(c: Array) -> Array:
        return binomials(len(c) - 1, field_of(c))[:, None]

    c, d = (_differences(each.coef, -1) * weights(each.coef) for each in (p, divisor))
    for top in range(p.degree, m - 1, -1):
        c[top] = c[top] / d[m]
        c[top - m : top] = expand_sympy(c[top - m : top] - d[:m] * c[top])
    quotient, remainder = (_differences(a / weights(a), 1) for a in (c[m:], c[:m]))
    return p.with_coef(quotient), p.with_coef(remainder)


def _by_a_line(p: Series, line: Series) -> Division:
    """The remainder is the value at the root, or 0 if that is rounding."""
    c, d = p.coef, line.coef
    # From the end that is nearer to the root, so that its distance is accurate
    mirrored = np.abs(d[1]) < np.abs(d[0])
    ordered, (near, far) = (np.where(mirrored, a[::-1], a) for a in (c, d))
    t = (near / (near - far))[None]
    remainder = values.bernstein(ordered, UNIT.domain, t)
    with np.errstate(all="ignore"):
        reach = np.abs(t) + np.abs(1 - t)
        terms = values.bernstein(np.abs(ordered), UNIT.domain, np.abs(t) / reach)
        # The remainder is zero if rounding in the largest term alone explains it.
        rounding = terms * reach**p.degree * (p.eps * _REMAINDER_ULPS / len(c) ** 0.5)
        remainder[np.abs(remainder) < rounding] = 0
        quotient = _deflate(c, d, remainder)
    if has_overflowed(quotient, c, d):
        signal_overflow()
    return p.with_coef(quotient), p.with_coef(remainder)


def _deflate(c: Array, d: Array, remainder: Array) -> Array:
    """The quotient by a line, by composite deflation (Peters and Wilkinson 1971).

    There is one equation too many. The others are solved from both ends towards it, and
    it is the one whose term is largest at the root.
    """
    n, tiny = len(c) - 1, np.finfo(float).tiny
    j, levels = np.arange(n + 1)[:, None], scaled_binomials(n)[1][:, None]
    lower, diagonal, rest = j / n * d[1], j[::-1] / n * d[0], c - remainder
    first, second = np.log2(np.maximum(np.abs(d), tiny))
    sizes = np.maximum(np.abs(c) + np.abs(remainder), tiny)
    terms = np.log2(sizes) + levels + j * first + (n - j) * second
    up = bands.bidiagonal_solve(rest[:-1], lower[:-1], diagonal[:-1])
    down = bands.bidiagonal_solve(rest[:0:-1], diagonal[:0:-1], lower[:0:-1])
    spare = np.where(d[0] == 0, 0, np.where(d[1] == 0, n, terms.argmax(axis=0)))
    return np.where(j[:-1] < spare, up, down[::-1])


def _by_roots(p: Series, d: Series) -> Division:
    """By repeated deflation: one linear factor after another, in O(n m)."""
    z = roots_at_stored_degree(d)[0]
    z = np.column_stack([column[leja_order(column)] for column in z.T])
    z = z if z.imag.any() or np.iscomplexobj(d.coef) else z.real
    x = p.basis.linear_series(IDENTITY, DOUBLE).coef
    quotient = Series(p.basis, p.coef.astype(np.result_type(p.coef, z)), 0)
    product, remainder = quotient.constant(1), quotient.constant(0)
    with np.errstate(all="ignore"):
        for root in z:
            line = quotient.with_coef((x - root) / np.abs(x - root).max(axis=0))
            quotient, rest = _by_a_line(quotient, line)
            remainder, product = remainder + product * rest, product * line
        conjugate = d.coef.conj()
        scale = (product.coef * conjugate).sum(0) / (d.coef * conjugate).sum(0)
        q, r = quotient.coef * scale, remainder.coef
    if not (np.iscomplexobj(p.coef) or np.iscomplexobj(d.coef)):
        q, r = q.real, r.real
    warn_if_inconsistent(p, d, p.with_coef(q), p.with_coef(r))
    return p.with_coef(q), p.with_coef(r)
