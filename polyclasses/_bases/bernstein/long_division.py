"""Four methods of division with a remainder in the Bernstein basis.

`BernsteinBasis.divide` chooses among them. The operands are always at their numerical
degrees, with ``p.degree >= d.degree >= 1``.
"""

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


def divide_by_deflation(p: Series, linear: Series) -> Division:
    """Return the quotient and the remainder of `p` divided by a series of degree 1.

    Both are Bernstein series of doubles, and the work takes O(n) time. The remainder is
    a constant: the value of `p` at the root of `linear`, or exactly 0 if that value is
    below its own rounding error. The quotient comes from composite deflation (synthetic
    division from both ends).
    """
    c, d = p.coef, linear.coef
    # Measure the root t from the nearer end, so that its distance from that end is
    # accurate. Reversing the coefficients exchanges the ends.
    mirrored = np.abs(d[1]) < np.abs(d[0])
    oriented, (d_near, d_far) = (np.where(mirrored, a[::-1], a) for a in (c, d))
    t = (d_near / (d_near - d_far))[None]
    remainder = values.bernstein(oriented, UNIT.domain, t)
    with np.errstate(all="ignore"):
        # The sum of abs(c[j] * b_j(t)) is growth**n times a Bernstein sum on [0, 1].
        growth = np.abs(t) + np.abs(1 - t)
        unit_sizes = values.bernstein(np.abs(oriented), UNIT.domain, np.abs(t) / growth)
        sizes = unit_sizes * growth**p.degree
        # The remainder is zero if rounding in the largest term alone explains it. That
        # term is estimated as the sum divided by sqrt(n + 1).
        tolerance = sizes * (p.eps * REMAINDER_ULPS / len(c) ** 0.5)
        remainder[np.abs(remainder) < tolerance] = 0
        quotient = _deflate(c, d, remainder)
    if has_overflowed(quotient, c, d):
        signal_overflow()
    return p.with_coef(quotient), p.with_coef(remainder)


def _deflate(c: Array, d: Array, remainder: Array) -> Array:
    """Return the coefficients q of the quotient of ``c - remainder`` by a linear `d`.

    The arrays hold Bernstein coefficients, with one column for each component. `c` has
    n + 1 rows and `d` has two. `remainder` has one row, the value of `c` at the root of
    `d`. The n rows of q satisfy the n + 1 equations

        (j / n) d[1] q[j - 1] + (1 - j / n) d[0] q[j] = c[j] - remainder.

    Composite deflation (Peters and Wilkinson 1971) omits the equation whose term is
    largest at the root of `d`, and solves the others from both ends towards it.
    """
    n, tiny = len(c) - 1, np.finfo(float).tiny
    j = np.arange(n + 1)[:, None]
    lower, diagonal, right_side = j / n * d[1], j[::-1] / n * d[0], c - remainder
    forward = bands.bidiagonal_solve(right_side[:-1], lower[:-1], diagonal[:-1])
    backward = bands.bidiagonal_solve(right_side[:0:-1], diagonal[:0:-1], lower[:0:-1])

    # At the root, term j is proportional to c[j] C(n, j) d[0]**j d[1]**(n - j). The
    # terms are compared by their logarithms, which cannot overflow.
    log_binomials = scaled_binomials(n)[1][:, None]
    log_d0, log_d1 = np.log2(np.maximum(np.abs(d), tiny))
    sizes = np.maximum(np.abs(c) + np.abs(remainder), tiny)
    log_terms = np.log2(sizes) + log_binomials + j * log_d0 + (n - j) * log_d1
    # A root exactly at an end can only be deflated from the other end.
    omitted = np.where(d[0] == 0, 0, np.where(d[1] == 0, n, log_terms.argmax(axis=0)))
    return np.where(j[:-1] < omitted, forward, backward[::-1])


def divide_in_monomial_basis(p: Series, d: Series) -> Division:
    """Return the quotient and the remainder of the Bernstein series `p` by `d`.

    The operands are converted to monomials for synthetic division, and the results are
    converted back. The conversions suffer severe cancellation, so this method is only
    for exact arithmetic or extended precision.
    """
    m = d.degree
    c, divisor = _to_monomials(p.coef), _to_monomials(d.coef)
    # Synthetic division leaves the remainder in c[:m] and the quotient in c[m:].
    for top in range(p.degree, m - 1, -1):
        c[top] = c[top] / divisor[m]
        c[top - m : top] = expand_sympy(c[top - m : top] - divisor[:m] * c[top])
    return p.with_coef(_from_monomials(c[m:])), p.with_coef(_from_monomials(c[:m]))


def _to_monomials(c: Array) -> Array:
    """Convert Bernstein coefficients to the coefficients of 1, t, ..., t**n.

    The coefficient of t**k is C(n, k) times the k-th forward difference of `c` at 0.
    """
    c = c.copy()
    for k in range(1, len(c)):
        c[k:] = expand_sympy(c[k:] - c[k - 1 : -1])
    return c * binomials(len(c) - 1, field_of(c))[:, None]


def _from_monomials(a: Array) -> Array:
    """Convert the coefficients of 1, t, ..., t**n to Bernstein coefficients on [0, 1].

    `a` and the result have shape (n + 1, components).
    """
    c = a / binomials(len(a) - 1, field_of(a))[:, None]
    for k in range(1, len(c)):
        c[k:] = expand_sympy(c[k:] + c[k - 1 : -1])
    return c


def divide_by_refinement(p: Series, d: Series) -> Division:
    """Return the quotient and the remainder of the Bernstein series `p` by `d`.

    Doubles solve the linear system ``quotient * d + remainder = p`` by Gaussian
    elimination with iterative refinement. Other number types, and doubles for which
    refinement fails, are divided in the monomial basis in extended precision.
    """
    solve = partial(_solve_division_system, d.coef)
    return divide_accurately(p, d, solve, compensated_product, divide_in_monomial_basis)


def _solve_division_system(d: Array, c: Array) -> Array:
    """Divide the Bernstein coefficients `c` by `d`, by Gaussian elimination.

    The arrays hold doubles, with one column for each component. The result has the
    shape of `c`. Its first ``len(d) - 1`` rows are the remainder r, and the others are
    the quotient q. They solve r T + q Gamma = c, where the matrix T elevates the degree
    and the matrix Gamma multiplies by `d`. A singular system gives NaN.
    """
    n, m = len(c) - 1, len(d) - 1

    def solve_block(d: Array, c: Array) -> Array:
        # Each component has its own matrix, with one column for each unknown. T is the
        # Gamma of a factor whose coefficients are all 1.
        matrix = np.zeros((c.shape[1], n + 1, n + 1), d.dtype)
        ones = np.ones((n - m + 2, 1))
        for first_column, factor in (0, ones), (m, d):
            width = len(factor)
            for first, band in lifting_band(n + 1 - width, width - 1, DOUBLE):
                i = np.arange(first, first + len(band))[:, None]
                rows, columns = i + np.arange(width), first_column + i
                matrix[:, rows, columns] = band * factor.T[:, None]
        try:
            return np.linalg.solve(matrix, c.T[..., None])[..., 0].T
        except np.linalg.LinAlgError:
            return c * np.nan

    blocks = chunks(c.shape[1], n * n)
    return np.hstack([solve_block(d[:, block], c[:, block]) for block in blocks])


def divide_by_repeated_deflation(p: Series, d: Series) -> Division:
    """Return the quotient and the remainder of `p` by `d`, one linear factor at a time.

    Both are Bernstein series of doubles, and the work is O(n m) for degrees n and m.
    The factors come from the computed roots of `d`, in Leja order. An `AccuracyWarning`
    is issued if ``quotient * d + remainder`` reproduces few digits of `p`.
    """
    roots = roots_at_stored_degree(d)[0]
    roots = np.column_stack([column[leja_order(column)] for column in roots.T])
    roots = roots if roots.imag.any() or np.iscomplexobj(d.coef) else roots.real
    x = p.basis.linear_series(IDENTITY, DOUBLE).coef
    # Throughout, p = quotient * product + remainder, where `product` is the product of
    # the linear factors so far.
    quotient = Series(p.basis, p.coef.astype(np.result_type(p.coef, roots)), 0)
    product, remainder = quotient.constant(1), quotient.constant(0)
    with np.errstate(all="ignore"):
        for root in roots:
            factor = quotient.with_coef((x - root) / np.abs(x - root).max(axis=0))
            quotient, constant = divide_by_deflation(quotient, factor)
            remainder, product = remainder + product * constant, product * factor
        # The product is now a multiple of d. Find the multiplier by least squares.
        conjugate = d.coef.conj()
        scale = (product.coef * conjugate).sum(0) / (d.coef * conjugate).sum(0)
        q, r = quotient.coef * scale, remainder.coef
    if not (np.iscomplexobj(p.coef) or np.iscomplexobj(d.coef)):
        q, r = q.real, r.real
    warn_if_inconsistent(p, d, p.with_coef(q), p.with_coef(r))
    return p.with_coef(q), p.with_coef(r)
