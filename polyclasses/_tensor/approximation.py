"""Least-squares fitting and interpolation in a tensor-product basis."""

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
    """Fit a polynomial to each column of `y` at scattered points, by least squares.

    `bases`, `degrees` and `points` give the basis, the degree and a vector of
    coordinates for each variable. `y` has shape (points, components). The weights `w`,
    if any, multiply the residuals. With `total`, only the terms of total degree at most
    ``max(degrees)`` are used.

    Return the fit as a `Tensor`, and whether the design matrix has full column rank.
    """
    lengths = [degree + 1 for degree in degrees]
    # The total degree of a term is the sum of its indices only in degree-graded bases.
    fit_bases = [
        legendre_basis(basis.frame.domain) if total and not basis.is_graded else basis
        for basis in bases
    ]
    total_degrees = functools.reduce(np.add.outer, map(np.arange, lengths)).ravel()
    max_total_degree = max(degrees) if total else sum(degrees)
    terms = np.flatnonzero(total_degrees <= max_total_degree)
    _check_enough_points(len(y), len(terms), "the fit has that many coefficients")
    term_indices = np.unravel_index(terms, lengths)

    def term_values(block: slice) -> Array:
        """Return the transposed design matrix for the slice `block` of the points.

        It has a row for each tensor-product basis function in the fit.
        """
        factors = (
            basis.vandermonde(x[block], degree)[indices]
            for basis, x, degree, indices in zip(
                fit_bases, points, degrees, term_indices, strict=True
            )
        )
        return functools.reduce(np.multiply, factors)

    blocks = least_squares.row_blocks(len(y), len(terms))
    solution = least_squares.fit_functions(term_values, blocks, y, w, None)
    c = np.zeros((len(total_degrees), y.shape[1]), solution.coef.dtype)
    c[terms] = solution.coef
    result = Tensor(tuple(fit_bases), c.reshape(*lengths, y.shape[1]), EPS)
    if total:
        result = convert(result, bases, on_operands=False, degrees=degrees)
    return result, solution.rank == len(terms)


def fit_grid(
    data: Tensor, degrees: Sequence[int], axes: Sequence[Array]
) -> tuple[Tensor, bool]:
    """Fit a polynomial to values on a grid, by least squares.

    `axes` has a vector of points for each variable, and `degrees` has a degree for
    each. ``data.bases`` are the bases of the fit. ``data.coef`` holds the values on the
    grid, with shape (len(axes[0]), len(axes[1]), ..., components).

    The design matrix is a Kronecker product, so its pseudoinverse is applied one axis
    at a time, from the singular value decompositions (SVD) of the factors.

    Return the fit as a `Tensor`, and whether the design matrix has full column rank.
    """
    projections, singular_values, back_transforms = [], [], []
    for axis, (x, degree) in enumerate(zip(axes, degrees, strict=True)):
        _check_enough_points(len(x), degree + 1, f"axis {axis} has degree {degree}")
        check_matrix(len(x), degree + 1)
        vandermonde = data.bases[axis].vandermonde(x, degree).T
        norms = least_squares.column_lengths(vandermonde)
        u, s, vh = np.linalg.svd(vandermonde / norms, full_matrices=False)
        projections.append(u.conj().T)
        singular_values.append(s)
        back_transforms.append((vh / norms).conj().T)

    # The singular values of a Kronecker product are all products of those of the
    # factors. It can be numerically rank deficient even if no factor is.
    sigma = functools.reduce(np.multiply.outer, singular_values)
    is_significant = sigma > sigma.max() * EPS * math.prod(map(len, axes))
    divisors = np.where(is_significant, sigma, np.inf)[..., None]
    with np.errstate(invalid="ignore"):  # A NaN in the data affects only its component.
        projected = data.map_axes(lambda k, p: p.with_coef(projections[k] @ p.coef))
        scaled = projected.with_coef(projected.coef / divisors)
        result = scaled.map_axes(lambda k, p: p.with_coef(back_transforms[k] @ p.coef))
    return result, is_significant.all()


def _check_enough_points(points: int, needed: int, reason: str) -> None:
    if points < needed:
        raise ValueError(
            f"too few points: there are {points}, and {needed} are needed, since "
            f"{reason}. Use more points or a lower degree"
        )


def interpolate(data: Tensor, axes: Sequence[Array]) -> Tensor:
    """Return the polynomial that interpolates values on a grid.

    `axes` has a vector of points for each variable. These must be the basis's nodes if
    it has distinct ones, and otherwise Chebyshev points of the first kind on its
    domain. ``data.bases`` are the bases of the result. ``data.coef`` holds the values
    on the grid, with shape (len(axes[0]), len(axes[1]), ..., components).

    A variable whose basis has no distinct nodes is interpolated in the Chebyshev basis
    and then converted. An ill-conditioned conversion would magnify the rounding errors
    of the samples, so the trailing degrees that contain only such errors are dropped
    first.
    """
    p, chebyshev_axes = data, []
    for axis, (basis, degree) in enumerate(zip(data.bases, data.degrees, strict=True)):
        if basis.interpolation_nodes(degree) is None:
            chebyshev = chebyshev_basis(basis.frame.domain)
            series = _interpolate_axis(chebyshev, axes[axis], p.along(axis))
            p = p.with_series(axis, series)
            chebyshev_axes.append(axis)

    # The noise level of a component comes from the whole grid, not from a single row.
    largest_sample = np.abs(data.coef).max(axis=tuple(range(len(axes))))
    noise = largest_sample * data.eps * SAMPLE_ULPS
    for axis in chebyshev_axes if data.eps else ():
        series = p.along(axis)
        if not data.bases[axis].converts_accurately(series, series.degree):
            is_noise = (np.abs(p.coef) <= noise).swapaxes(0, axis)
            degree_is_noise = is_noise.reshape(len(is_noise), -1).all(axis=1)
            last_significant = np.flatnonzero(~degree_is_noise).max(initial=0)
            p = p.with_series(axis, series.basis.truncate(series, last_significant))

    with first_warning_only():
        for axis in set(range(len(axes))) - set(chebyshev_axes):
            series = _interpolate_axis(data.bases[axis], axes[axis], p.along(axis))
            p = p.with_series(axis, series)
        targets = [
            data.bases[axis] if axis in chebyshev_axes else p.bases[axis]
            for axis in range(len(axes))
        ]
        return convert(p, targets, on_operands=False, degrees=data.degrees)


def _interpolate_axis(basis: Basis, x: Array, samples: Series) -> Series:
    """Return the series in `basis` whose values at `x` are ``samples.coef``.

    ``samples.coef`` has a row for each point, and the basis of `samples` is ignored.
    `x` must be the basis's nodes if it has distinct ones, and otherwise Chebyshev
    points of the first kind on its domain. An ill-conditioned basis may give only a
    close fit to the values, with a warning if it is not close enough.
    """
    return interpolation.from_samples(basis, x, samples.coef, samples.eps)
