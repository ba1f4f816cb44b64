"""Long division in Bernstein's basis, of series at their true degrees."""

from functools import partial

import numpy as np

from ..._kernels import bands, values
from ..._numbers.arrays import chunks, has_overflowed, signal_overflow
from ..._numbers.fields import DOUBLE, Array, expand_sympy, field_of
from ..._precision import REMAINDER_ULPS
from ..frame import IDENTITY, UNIT
from ..full_degree.chebyshev_division import warn_if_inconsistent
from ..nodes import leja_order
from ..refinement import divide_accurately
from ..roots import roots_at_stored_degree
from ..series import Division, Series
from .binomials import binomials, scaled_binomials
from .products import compensated_product, lifting_band


def divide_by_refinement(p: Series, d: Series) -> Division:
    """Divide by Gaussian elimination with iterative refinement."""
    solve = partial(_solve, d.coef)
    return divide_accurately(p, d, solve, compensated_product, divide_in_monomial_basis)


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


def divide_in_monomial_basis(p: Series, divisor: Series) -> Division:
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


def divide_by_deflation(p: Series, line: Series) -> Division:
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
        rounding = terms * reach**p.degree * (p.eps * REMAINDER_ULPS / len(c) ** 0.5)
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


def divide_by_repeated_deflation(p: Series, d: Series) -> Division:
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
            quotient, rest = divide_by_deflation(quotient, line)
            remainder, product = remainder + product * rest, product * line
        conjugate = d.coef.conj()
        scale = (product.coef * conjugate).sum(0) / (d.coef * conjugate).sum(0)
        q, r = quotient.coef * scale, remainder.coef
    if not (np.iscomplexobj(p.coef) or np.iscomplexobj(d.coef)):
        q, r = q.real, r.real
    warn_if_inconsistent(p, d, p.with_coef(q), p.with_coef(r))
    return p.with_coef(q), p.with_coef(r)
