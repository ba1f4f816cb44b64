"""Least squares and interpolation."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from .._algorithms import interpolation, least_squares
from .._bases.basis import Basis
from .._bases.forms import chebyshev_basis, legendre_basis
from .._bases.series import Series
from .._limits import check_matrix
from .._numbers.fields import EPS, Array
from .._precision import SAMPLE_ULPS
from .._warnings import first_warning_only
from .arithmetic import convert
from .tensor import Tensor


def fit(
    bases: Sequence[Basis],
    degrees: Sequence[int],
    points: Sequence[Array],
    y: Array,
    w: Array | None,
    total: bool,
) -> tuple[Tensor, bool]:
    """To each column of y, and whether the points determine it."""
    sizes = [degree + 1 for degree in degrees]
    # Only a degree-graded basis shows the total degree.
    forms = [
        legendre_basis(basis.frame.domain) if total and not basis.is_graded else basis
        for basis in bases
    ]
    totals = functools.reduce(np.add.outer, map(np.arange, sizes)).ravel()
    terms = np.flatnonzero(totals <= (max if total else sum)(degrees))
    _check_count(len(y), len(terms), "the fit has that many coefficients")
    indices = np.unravel_index(terms, sizes)

    def functions(part: slice) -> Array:
        factors = (
            basis.vandermonde(x[part], degree)[j]
            for basis, x, degree, j in zip(forms, points, degrees, indices, strict=True)
        )
        return functools.reduce(np.multiply, factors)

    parts = least_squares.row_blocks(len(y), len(terms))
    found = least_squares.fit_functions(functions, parts, y, w, None)
    c = np.zeros((len(totals), y.shape[1]), found.coef.dtype)
    c[terms] = found.coef
    result = Tensor(tuple(forms), c.reshape(*sizes, y.shape[1]), EPS)
    if total:
        result = convert(result, bases, on_operands=False, least=degrees)
    return result, found.rank == len(terms)


def fit_grid(
    data: Tensor, degrees: Sequence[int], axes: Sequence[Array]
) -> tuple[Tensor, bool]:
    """The same for values on a grid, whose matrix is a Kronecker product."""
    factors = []
    for axis, (x, degree) in enumerate(zip(axes, degrees, strict=True)):
        _check_count(len(x), degree + 1, f"axis {axis} has degree {degree}")
        check_matrix(len(x), degree + 1)
        matrix = data.bases[axis].vandermonde(x, degree).T
        lengths = least_squares.column_lengths(matrix)
        left, values, right = np.linalg.svd(matrix / lengths, full_matrices=False)
        factors.append((left.conj().T, values, (right / lengths).conj().T))
    # Its singular values are the products of the factors', so only they show its rank.
    values = functools.reduce(np.multiply.outer, [factor[1] for factor in factors])
    kept = values > values.max() * EPS * math.prod(map(len, axes))
    with np.errstate(invalid="ignore"):  # A NaN stays in its own entry.
        parts = data.mapped(lambda k, p: p.with_coef(factors[k][0] @ p.coef))
        parts = parts.with_coef(parts.coef / np.where(kept, values, np.inf)[..., None])
        result = parts.mapped(lambda k, p: p.with_coef(factors[k][2] @ p.coef))
    return result, kept.all()


def _check_count(points: int, terms: int, reason: str) -> None:
    if points < terms:
        raise ValueError(
            f"too few points: there are {points}, and {terms} are needed, since "
            f"{reason}. Take more points, or a lower degree"
        )


def interpolate(data: Tensor, axes: Sequence[Array]) -> Tensor:
    """From values on the grid of each basis's `sample_points`.

    A basis without nodes may magnify the samples' rounding. So the degrees that hold
    only that are dropped from the whole, in Chebyshev's basis, before it is converted.
    """
    p, others = data, []
    for axis, (basis, degree) in enumerate(zip(data.bases, data.degrees, strict=True)):
        if basis.interpolation_nodes(degree) is None:
            form = chebyshev_basis(basis.frame.domain)
            p = p.replaced(axis, _from_samples(form, axes[axis], p.along(axis)))
            others.append(axis)
    largest = np.abs(data.coef).max(axis=tuple(range(len(axes))))
    noise = largest * data.eps * SAMPLE_ULPS
    for axis in others if data.eps else ():
        if not data.bases[axis].converts_accurately(
            series := p.along(axis), series.degree
        ):
            small = (np.abs(p.coef) <= noise).swapaxes(0, axis)
            kept = np.flatnonzero(~small.reshape(len(small), -1).all(axis=1))
            p = p.replaced(axis, series.basis.truncate(series, kept.max(initial=0)))
    with first_warning_only():
        for axis in set(range(len(axes))) - set(others):
            series = _from_samples(data.bases[axis], axes[axis], p.along(axis))
            p = p.replaced(axis, series)
        targets = [(data if k in others else p).bases[k] for k in range(len(axes))]
        return convert(p, targets, on_operands=False, least=data.degrees)


def _from_samples(basis: Basis, x: Array, values: Series) -> Series:
    return interpolation.from_samples(basis, x, values.coef, values.eps)
