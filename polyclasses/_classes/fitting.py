"""Argument handling and diagnostics for `fit`.

`_algorithms/least_squares.py` solves the least-squares problem.
"""

from collections.abc import Sequence
from typing import Any, Literal, SupportsFloat, TypeVar

import numpy as np

from .._algorithms import least_squares
from .._bases.series import Series
from .._limits import as_index, check_degree
from .._numbers.arrays import all_finite, any_per_row
from .._numbers.fields import DOUBLE, EPS, FLOAT64, Array
from .._numbers.inputs import as_numbers, ndim
from .._typing import Degrees, SequenceLike
from .._warnings import warn
from .arguments import Shape, as_symbol, check_size, flattened
from .constructors import basis_spanning_points
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)


def _as_samples(
    values: SequenceLike, name: str, count: int | None
) -> tuple[Array, Array | None]:
    """Return the data `values` of a fit as an array of doubles, and its row mask.

    The mask is a boolean vector that is true for each row with a masked element, or
    None if nothing is masked. The array must have `count` rows, unless that is None.
    `name` is "x", "y" or "w", and only "y" may have more than one axis.
    """
    array: Any = values
    mask = None
    if type(values) is not np.ndarray or values.dtype is not FLOAT64:
        array = as_numbers(values, name)
        if isinstance(values, np.ndarray):
            element_mask = getattr(values, "mask", None)
            if element_mask is not None and element_mask.any():
                mask = any_per_row(element_mask)
    if not array.ndim or (array.ndim > 1 and name != "y"):
        raise TypeError(f"{name} must be a 1-D sequence of numbers")
    if count is not None and len(array) != count:
        raise TypeError(f"x and {name} differ in length: {count} and {len(array)}")
    return DOUBLE.array(array), mask


def select_rows(
    points: Sequence[SequenceLike], y: SequenceLike, w: SequenceLike | None
) -> tuple[list[Array], Array, Array | None, list[Array]]:
    """Return the data of a fit without the rows that are masked or have weight 0.

    `points` holds one vector of coordinates for each variable, all of the same length.
    Return ``(xs, y, w, domain_points)`` in double precision. The first three are the
    remaining coordinates, values and weights; `w` stays None if it was None.
    `domain_points` holds, for each variable, the coordinates that a default domain must
    cover. These include finite points of weight 0.

    Raise TypeError if `y` or `w` differs in length from the points, ValueError if every
    row is dropped, and LinAlgError if a remaining coordinate or weight is not finite.
    """
    samples = [_as_samples(x, "x", None) for x in points]
    xs, masks = map(list, zip(*samples, strict=True))
    y, y_mask = _as_samples(y, "y", len(xs[0]))
    w, w_mask = (None, None) if w is None else _as_samples(w, "w", len(y))
    masks = [mask for mask in (*masks, y_mask, w_mask) if mask is not None]
    domain_points = xs
    if masks or not (w is None or w.all()):
        unmasked = ~np.any([np.zeros(len(y), bool), *masks], axis=0)
        used = unmasked if w is None else unmasked & (w != 0)
        if not used.any():
            raise ValueError("cannot fit: every row is masked or has weight 0")
        # As in NumPy, a point of weight 0 still counts towards the default domain.
        domain_points = [x[used | (unmasked & np.isfinite(x))] for x in xs]
        xs, y, w = [x[used] for x in xs], y[used], None if w is None else w[used]
    if not (all(map(all_finite, xs)) and (w is None or all_finite(w))):
        raise np.linalg.LinAlgError(least_squares.NOT_FINITE)
    return xs, y, w, domain_points


def warn_rank_deficient() -> None:
    """Issue NumPy's RankWarning for a fit that the data do not determine."""
    warn("The fit may be poorly conditioned", np.exceptions.RankWarning)


def _as_term_indices(deg: Degrees) -> Array:
    """Return the sorted, distinct indices of the basis functions to fit.

    `deg` is either a degree, which stands for 0 to `deg`, or a sequence of indices.
    """
    if type(deg) is int or ndim(deg) == 0:
        degree = as_index(deg, "deg")
        check_degree(degree)
        return np.arange(degree + 1)
    terms = np.asarray(deg)
    if terms.ndim > 1 or terms.dtype.kind not in "iu" or not terms.size:
        raise TypeError("deg must be an integer or a non-empty 1-D sequence of them")
    as_index(terms.min(), "deg")
    check_degree(terms.max())
    return np.unique(terms)


def _scatter_rows(values: Array, terms: Array) -> Array:
    """Return a matrix whose row ``terms[i]`` is ``values[i]``, with zeros elsewhere.

    `terms` holds ascending indices, and the result has ``terms[-1] + 1`` rows.
    """
    if len(terms) > terms[-1]:
        return values
    result = np.zeros((terms[-1] + 1, values.shape[1]), values.dtype)
    result[terms] = values
    return result


def _diagnostics(fit: least_squares.Fit, count: int, shape: Shape) -> list[object]:
    """Return ``[residuals, rank, singular values, rcond]``, as NumPy's `fit` does.

    `residuals` holds the sum of squares for each component. It has the `shape` of one
    data value, or (1,) for scalar data. It is empty unless the fit has full rank and
    the number of points, `count`, exceeds the number of fitted coefficients.
    """
    residuals = np.zeros(0)
    if count > fit.rank == len(fit.coef):
        residuals = fit.squared_residuals().reshape(shape or 1)
    return [residuals, np.int32(fit.rank), fit.singular_values, fit.rcond]


def _covariance(
    fit: least_squares.Fit, terms: Array, count: int, scaled: bool
) -> Array:
    """Return the covariance of the coefficients, with shape (n + 1, n + 1, components).

    `terms` holds the ascending indices of the basis functions that were fitted, and n
    is the last of them. The rows and columns of the other functions are zero. If
    `scaled` is true, each component's matrix is multiplied by its residual variance,
    estimated from the `count` data points.
    """
    scales = np.ones(fit.coef.shape[1])
    if scaled:
        if count <= len(terms):
            raise ValueError(
                "to scale the covariance, there must be more points than terms. Fit "
                "more points or a lower degree, or pass cov='unscaled'"
            )
        scales = fit.squared_residuals() / (count - len(terms))
    all_rows = _scatter_rows(fit.covariance(), terms)
    covariance = _scatter_rows(all_rows.T, terms).T
    return covariance[..., None] * scales


def fit(
    cls: type[Polynomial],
    x: SequenceLike,
    y: SequenceLike,
    deg: Degrees,
    *,
    w: SequenceLike | None,
    domain: SequenceLike | None,
    window: SequenceLike | None,
    symbol: str,
    keywords: dict[str, object],
    rcond: SupportsFloat | None,
    full: bool,
    cov: bool | Literal["unscaled"],
) -> Polynomial | tuple[Polynomial, object]:
    """Return the least-squares fit to the points (x, y), as an instance of `cls`.

    `y` has one row for each point of the vector `x`. `deg` is the degree, or the
    indices of the basis functions to fit. `w`, `domain`, `window`, `symbol` and `rcond`
    are as in `numpy.polynomial.Polynomial.fit`. `keywords` holds the options that
    define the basis of `cls`, such as its nodes.

    With `full`, return ``(fit, [residuals, rank, singular values, rcond])``. With
    `cov`, return ``(fit, covariance of the coefficients)``. The covariance is scaled by
    the residual variance unless `cov` is "unscaled".
    """
    terms = _as_term_indices(deg)
    if cov not in (False, True, "unscaled"):
        raise ValueError(f"cov must be True, False or 'unscaled', not {cov!r}")
    if cov and full:
        raise ValueError("cov and full cannot both be given: call fit once for each")
    (x,), y, w, (domain_points,) = select_rows((x,), y, w)
    if not len(x):
        # NumPy raises ValueError while it finds a default domain, or else TypeError.
        error_type = ValueError if domain is None else TypeError
        raise error_type("x must not be empty")
    shape, size = y.shape[1:], int(terms[-1]) + 1
    check_size(size**2 if cov else size, shape, y.itemsize)
    basis = basis_spanning_points(cls, domain_points, domain, window, keywords)
    fit = least_squares.fit(basis, x, flattened(y), terms, w, rcond)  # type: ignore[arg-type]
    p = Series(basis, _scatter_rows(fit.coef, terms), EPS)
    result = cls._wrap(p, p.coef.dtype, shape, as_symbol(symbol))
    if full:
        return result, _diagnostics(fit, len(x), shape)
    if fit.rank != len(terms):
        warn_rank_deficient()
    if not cov:
        return result
    covariance = _covariance(fit, terms, len(x), cov != "unscaled")
    return result, covariance.reshape(size, size, *shape)
