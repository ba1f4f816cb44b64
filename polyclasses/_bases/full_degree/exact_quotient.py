"""Division by the true degrees, in two stages.

Long division magnifies rounding by the growth of the dividend towards the divisor's
roots, and ``p * q // q`` would lose every digit. So a quotient with no remainder is
looked for first. The entries that have none go on to the kind's `long_division`.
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

# A product's coefficient errs by a few ulps of its terms, and these may be this many
# times its size. The cap keeps a wild fit from excusing its own error.
_MOST_TERMS = 16

# Refinement goes on while the residual falls by this factor.
_PROGRESS = 16

# The search is O(n**3), and takes about a second at this degree.
_LONGEST_SEARCH = 1500


def divide_without_long_division(
    basis: "FullDegree", p: Series, d: Series, reduced: Series, find_exact: bool = True
) -> tuple[list[tuple[Array, Division]], list[tuple[Array, Series, Series]]]:
    """Divide the components of `p` that need no long division, and return the rest.

    A component needs none if its numerical degree is below that of the divisor, or if
    `find_exact` is true and it is a multiple of `d` to within rounding error. `reduced`
    is `d` at its numerical degree.

    Return two lists. The first has pairs (component indices, (quotient, remainder)).
    The second has triples (component indices, dividend, divisor) for long division,
    with both series at their numerical degrees.
    """
    if find_exact and p.eps and not p.field.exact and basis.frame.real:
        may_be_multiple = _vanishes_at_roots(p, reduced)
    else:
        may_be_multiple = np.zeros_like(p.components)
    results, remaining = [], []
    for components, dividend in p.basis.group_by_degree(p):
        is_left = np.ones(len(components), bool)
        for k in np.flatnonzero(may_be_multiple[components]):
            at = components[k : k + 1]
            operands = p.take(at), d.take(at), reduced.take(at)
            if quotient := _exact_quotient(basis, *operands, dividend.degree):
                results.append((at, (quotient, quotient.constant(0))))
                is_left[k] = False
        if is_left.any():
            at, dividend = components[is_left], dividend.take(np.flatnonzero(is_left))
            if dividend.degree < reduced.degree:
                results.append((at, (dividend.constant(0), dividend)))
            else:
                remaining.append((at, dividend, reduced.take(at)))
    return results, remaining


def _vanishes_at_roots(p: Series, d: Series) -> Array:
    """Whether each entry of p may be zero at the roots of d: a lenient test.

    Its values there are compared with those of noise of its coefficients' sizes.
    """
    c, count = scaled_doubles(p.coef), p.coef.shape[1]
    noise = np.abs(c) * np.exp(1j * np.arange(len(c)) ** 2.0)[:, None]
    try:
        z = roots_at_stored_degree(d)[0]
        both = p.basis.evaluate(p.with_coef(np.hstack([c, noise])), np.hstack([z, z]))
    except ValueError:  # Only a wider type tells the nodes apart.
        return np.zeros(count, bool)
    values, sizes = np.abs(both[:, :count]), np.abs(both[:, count:])
    large = values > sizes * max(float(p.eps), DOUBLE.eps) ** 0.5
    known = finite(c).all(axis=0) & ~np.isnan(z).any(axis=0)
    return known & c.any(axis=0) & ~large.any(axis=0)


def _exact_quotient(
    basis: "FullDegree", p: Series, d: Series, reduced: Series, true_degree: int
) -> Series | None:
    """The q of one entry with q H = p to within rounding, by least squares, if any."""
    n, c, source = p.degree, p.coef[:, 0], p.basis
    assert isinstance(source, type(basis))
    # A smooth factor can need as high a degree as the product's true one.
    most = min(n - reduced.degree, true_degree)
    sizes = max_with_neighbours(np.abs(c))
    scales = [np.maximum(sizes, sizes[nonzero(sizes)].min())]
    if source.conditioning.well_conditioned:
        # Between its nodes, a factor's rounding is relative to its largest value.
        scales.append(sizes.max())
    for degree in sorted({true_degree - reduced.degree, n - d.degree, most}):
        if 0 <= degree <= most and n * degree**2 <= _LONGEST_SEARCH**3:
            check_matrix(degree + 1, n + 1, c.itemsize)
            factor = basis.for_lower_degree(degree)
            divisor = reduced if degree + d.degree > n else d
            rows = source.multiples(divisor, factor, degree, n)
            for scale in scales:
                if (q := _exact_combination(rows, c, scale, p.eps)) is not None:
                    return Series(factor, q[:, None], p.eps)
    return None


def _nearest_combination(rows: Array, c: Array) -> tuple[Array, Array]:
    """The weights that bring ``weights @ rows`` nearest to `c`, and what is left.

    This is a truncated SVD in doubles. Iterative refinement takes out its rounding,
    and reaches the precision of a wider type.
    """
    field = field_of(c)
    left, sizes, right = np.linalg.svd(DOUBLE.array(rows), full_matrices=False)
    kept = sizes > sizes[0] * DOUBLE.eps
    left, sizes, right = left[:, kept].conj().T, sizes[kept], right[kept].conj().T
    weights, residual = field.full(len(rows), 0), c
    size, passes = np.abs(c).max(), 0
    while size:
        # NumPy divides complex numbers by way of a reciprocal, which must be finite.
        unit = max(size, np.finfo(c.dtype).tiny) if field.native else size
        step = DOUBLE.array(residual / unit) @ right / sizes @ left
        weights = weights + field.array(step) * unit
        residual = c - weights @ rows
        last, size, passes = size, np.abs(residual).max(), passes + 1
        if passes > 1 and not size < last / _PROGRESS:
            break
    return weights, residual


def _exact_combination(
    rows: Array, c: Array, sizes: Array, eps: Scalar
) -> Array | None:
    """Weights that give `c` to within the rounding of its `sizes`, if any do."""
    with np.errstate(all="ignore"):
        rows = rows / sizes
    units = np.abs(rows).max(axis=1)
    if not (all_finite(units) and units.all()):
        return None
    rows = rows / units[:, None]
    weights, misfit = _nearest_combination(rows, c / sizes)
    terms = np.clip(np.abs(weights) @ np.abs(rows), 1, _MOST_TERMS)
    exact = (np.abs(misfit) <= terms * eps * PRODUCT_ULPS).all()
    return weights / units if exact else None
