"""The first stage of division in a full-degree basis: quotients with no remainder.

Long division magnifies rounding errors by the factor by which the dividend grows
towards the roots of the divisor, so ``p * q // q`` could lose every digit. If the
dividend nearly vanishes at those roots, a quotient that leaves no remainder is
therefore looked for first, by least squares. The basis's `divide` method passes the
components that have no such quotient on to long division.
"""

from typing import TYPE_CHECKING

import numpy as np

from ..._limits import check_matrix
from ..._numbers.arrays import all_finite, finite, max_with_neighbours, nonzero
from ..._numbers.fields import DOUBLE, Array, Scalar, field_of
from ..._precision import PRODUCT_ULPS
from ..roots import roots_at_stored_degree, scaled_doubles
from ..series import Division, Series

if TYPE_CHECKING:
    from .basis import FullDegree

# The error of a product's coefficient is a few ulps of the sum of its absolute terms.
# That sum counts as at most this many times the size of the coefficient, so that a
# spurious quotient with huge coefficients cannot excuse its own residual.
_MAX_CANCELLATION = 16

# Iterative refinement continues while each step shrinks the residual by this factor.
_MIN_RESIDUAL_REDUCTION = 16

# The search takes O(n**3) time, which is about a second at this degree. Least-squares
# problems that would take longer are skipped.
_MAX_SEARCH_DEGREE = 1500


def divide_without_long_division(
    basis: "FullDegree", p: Series, d: Series, reduced: Series, find_exact: bool = True
) -> tuple[list[tuple[Array, Division]], list[tuple[Array, Series, Series]]]:
    """Divide the components of `p` that need no long division, and return the rest.

    `reduced` is the divisor `d` at its numerical degree, and `basis` is the common
    basis of the operands. A component of lower numerical degree than `d` has the
    quotient 0. If `find_exact` is true, a component that is a multiple of `d` to within
    rounding error gets its quotient by least squares, and the remainder 0. That search
    is made only for floating-point coefficients on a real domain.

    Return two lists. The first has pairs (component indices, (quotient, remainder)) for
    those components. The second has triples (component indices, dividend, divisor) for
    the others, with both series at their numerical degrees.
    """
    if find_exact and p.eps and not p.field.exact and basis.frame.real:
        may_be_multiple = _may_vanish_at_roots(p, reduced)
    else:
        may_be_multiple = np.zeros_like(p.components)
    results, remaining = [], []
    for components, dividend in p.basis.group_by_degree(p):
        is_undivided = np.ones(len(components), bool)
        for k in np.flatnonzero(may_be_multiple[components]):
            index = components[k : k + 1]
            operands = p.take(index), d.take(index), reduced.take(index)
            if quotient := _find_exact_quotient(basis, *operands, dividend.degree):
                results.append((index, (quotient, quotient.constant(0))))
                is_undivided[k] = False
        if is_undivided.any():
            undivided = components[is_undivided]
            dividend = dividend.take(np.flatnonzero(is_undivided))
            if dividend.degree < reduced.degree:
                results.append((undivided, (dividend.constant(0), dividend)))
            else:
                remaining.append((undivided, dividend, reduced.take(undivided)))
    return results, remaining


def _may_vanish_at_roots(p: Series, d: Series) -> Array:
    """Return a mask of the components of `p` that may be zero at every root of `d`.

    This is a quick and lenient test of divisibility. At each root, `p` must be at most
    sqrt(eps) times a series whose coefficients have the same sizes but pseudo-random
    phases. A component that is identically zero or not finite gives False.
    """
    c, count = scaled_doubles(p.coef), p.coef.shape[1]
    phases = np.exp(1j * np.arange(len(c)) ** 2.0)
    noise = np.abs(c) * phases[:, None]
    try:
        roots = roots_at_stored_degree(d)[0]
        p_and_noise = p.with_coef(np.hstack([c, noise]))
        at_roots = p.basis.evaluate(p_and_noise, np.hstack([roots, roots]))
    except ValueError:  # Two nodes coincide when they are rounded to doubles.
        return np.zeros(count, bool)
    values, noise_values = np.abs(at_roots[:, :count]), np.abs(at_roots[:, count:])
    is_large = values > noise_values * max(float(p.eps), DOUBLE.eps) ** 0.5
    is_valid = finite(c).all(axis=0) & ~np.isnan(roots).any(axis=0)
    return is_valid & c.any(axis=0) & ~is_large.any(axis=0)


def _find_exact_quotient(
    basis: "FullDegree", p: Series, d: Series, reduced: Series, numerical_degree: int
) -> Series | None:
    """Return a series q with ``q * d == p`` to within rounding error, or else None.

    Each series has one component, and q is in `basis`. `reduced` is `d` at its
    numerical degree, and `numerical_degree` is that of `p`. For up to three likely
    degrees of q, the linear equations for the coefficients of q are solved by weighted
    least squares. A degree at which that would take more than about a second is
    skipped, so None does not prove that there is no such q.
    """
    n, c, source = p.degree, p.coef[:, 0], p.basis
    assert isinstance(source, type(basis))

    # Residuals are measured relative to each coefficient and its neighbours.
    sizes = max_with_neighbours(np.abs(c))
    scales = [np.maximum(sizes, sizes[nonzero(sizes)].min())]
    if source.conditioning.well_conditioned:
        # Between its nodes, the error of a factor is relative to its largest value, so
        # that more lenient scale is tried next.
        scales.append(sizes.max())

    # The likely degrees are the difference of the numerical degrees, the difference of
    # the stored degrees, and the highest possible. A factor that approximates a smooth
    # function can need as high a degree as the numerical degree of the product.
    max_degree = min(n - reduced.degree, numerical_degree)
    for degree in sorted({numerical_degree - reduced.degree, n - d.degree, max_degree}):
        if 0 <= degree <= max_degree and n * degree**2 <= _MAX_SEARCH_DEGREE**3:
            check_matrix(degree + 1, n + 1, c.itemsize)
            quotient_basis = basis.for_lower_degree(degree)
            divisor = reduced if degree + d.degree > n else d
            matrix = source.product_matrix(divisor, quotient_basis, degree, n)
            for scale in scales:
                if (q := _solve_if_consistent(matrix, c, scale, p.eps)) is not None:
                    return Series(quotient_basis, q[:, None], p.eps)
    return None


def _solve_if_consistent(
    matrix: Array, c: Array, scale: Array, eps: Scalar
) -> Array | None:
    """Return a vector q with ``q @ matrix == c`` to within rounding error, or None.

    The rounding error of ``c[k]`` is a small multiple of ``eps * scale[k]``. `scale`
    may also be a single number.
    """
    with np.errstate(all="ignore"):
        matrix = matrix / scale
    row_norms = np.abs(matrix).max(axis=1)
    if not (all_finite(row_norms) and row_norms.all()):
        return None
    matrix = matrix / row_norms[:, None]
    q, residual = _solve_least_squares(matrix, c / scale)
    sizes = np.clip(np.abs(q) @ np.abs(matrix), 1, _MAX_CANCELLATION)
    is_consistent = (np.abs(residual) <= sizes * eps * PRODUCT_ULPS).all()
    return q / row_norms if is_consistent else None


def _solve_least_squares(matrix: Array, c: Array) -> tuple[Array, Array]:
    """Return the q that minimises the 2-norm of ``c - q @ matrix``, and that residual.

    `c`, q and the residual are vectors. The method is a truncated SVD in doubles.
    Iterative refinement then removes its rounding errors, and reaches the precision of
    `c` if that is higher than double.
    """
    field = field_of(c)
    u, singular_values, vh = np.linalg.svd(DOUBLE.array(matrix), full_matrices=False)
    kept = singular_values > singular_values[0] * DOUBLE.eps
    singular_values = singular_values[kept]
    uh, v = u[:, kept].conj().T, vh[kept].conj().T
    q, residual = field.full(len(matrix), 0), c
    norm, steps = np.abs(c).max(), 0
    while norm:
        # The residual is scaled into the range of doubles. NumPy divides complex
        # numbers by way of a reciprocal, so the scale must not be subnormal.
        scale = max(norm, np.finfo(c.dtype).tiny) if field.native else norm
        correction = DOUBLE.array(residual / scale) @ v / singular_values @ uh
        q = q + field.array(correction) * scale
        residual = c - q @ matrix
        previous_norm, norm = norm, np.abs(residual).max()
        steps += 1
        if steps > 1 and not norm < previous_norm / _MIN_RESIDUAL_REDUCTION:
            break
    return q, residual
