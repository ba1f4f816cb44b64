"""The data, the terms and the diagnostics of a fit."""

from collections.abc import Sequence
from typing import Literal, TypeVar

import numpy as np

from .._algorithms import least_squares
from .._bases.series import Series
from .._limits import as_index, check_degree
from .._numbers.arrays import all_finite, any_per_row
from .._numbers.fields import DOUBLE, EPS, FLOAT64, Array, Numbers
from .._numbers.inputs import as_numbers
from .._warnings import warn
from .arguments import Shape, as_symbol, check_size, flattened
from .constructors import basis_around
from .state import State

Polynomial = TypeVar("Polynomial", bound=State)


def _samples(
    values: Numbers, name: str, count: int | None
) -> tuple[Array, Array | None]:
    """The data in doubles, and which of their rows are masked, if any are."""
    array, mask = values, None
    if type(values) is not np.ndarray or values.dtype is not FLOAT64:
        array = as_numbers(values, name)
        hidden = (
            getattr(values, "mask", None) if isinstance(values, np.ndarray) else None
        )
        mask = any_per_row(hidden) if hidden is not None and hidden.any() else None
    if not array.ndim or (array.ndim > 1 and name != "y"):
        raise TypeError(f"{name} must be a 1-D sequence of numbers")
    if count is not None and len(array) != count:
        raise TypeError(f"x and {name} differ in length: {count} and {len(array)}")
    return DOUBLE.array(array), mask


def used_rows(
    points: Sequence[Numbers], y: Numbers, w: Numbers
) -> tuple[list[Array], Array, Array | None, list[Array]]:
    """The rows that count, and the points that a default domain spans.

    The points are a vector for each variable, all of one length.
    """
    xs, masks = map(list, zip(*[_samples(x, "x", None) for x in points], strict=True))
    y, y_mask = _samples(y, "y", len(xs[0]))
    w, w_mask = (None, None) if w is None else _samples(w, "w", len(y))
    masks = [mask for mask in (*masks, y_mask, w_mask) if mask is not None]
    spanned = xs
    if masks or not (w is None or w.all()):
        shown = ~np.any([np.zeros(len(y), bool), *masks], axis=0)
        used = shown if w is None else shown & (w != 0)
        if not used.any():
            raise ValueError("cannot fit: every row is masked or has weight 0")
        # As in NumPy, a weight does not change the domain.
        spanned = [x[used | (shown & np.isfinite(x))] for x in xs]
        xs, y, w = [x[used] for x in xs], y[used], None if w is None else w[used]
    if not (all(map(all_finite, xs)) and (w is None or all_finite(w))):
        raise np.linalg.LinAlgError(least_squares.NOT_FINITE)
    return xs, y, w, spanned


def warn_of_rank() -> None:
    warn("The fit may be poorly conditioned", np.exceptions.RankWarning)


def _terms(deg: Numbers) -> Array:
    if type(deg) is int or np.ndim(deg) == 0:
        degree = as_index(deg, "deg")
        check_degree(degree)
        return np.arange(degree + 1)
    terms = np.asarray(deg)
    if terms.ndim > 1 or terms.dtype.kind not in "iu" or not terms.size:
        raise TypeError("deg must be an integer or a non-empty 1-D sequence of them")
    as_index(terms.min(), "deg")
    check_degree(terms.max())
    return np.unique(terms)


def _at_terms(values: Array, terms: Array) -> Array:
    """Rows for some functions, with zeros for the others up to the last."""
    if len(terms) > terms[-1]:
        return values
    result = np.zeros((terms[-1] + 1, values.shape[1]), values.dtype)
    result[terms] = values
    return result


def _diagnostics(fit: least_squares.Fit, count: int, shape: Shape) -> list[object]:
    """As NumPy's: with residuals only if the fit is unique and has points to spare."""
    residuals = np.zeros(0)
    if count > fit.rank == len(fit.coef):
        residuals = fit.squared_residuals().reshape(shape or 1)
    return [residuals, np.int32(fit.rank), fit.singular_values, fit.rcond]


def _covariance(
    fit: least_squares.Fit, terms: Array, count: int, scaled: bool
) -> Array:
    """With the entries on a third axis."""
    scales = np.ones(fit.coef.shape[1])
    if scaled:
        if count <= len(terms):
            raise ValueError(
                "to scale the covariance, there must be more points than terms"
            )
        scales = fit.squared_residuals() / (count - len(terms))
    return _at_terms(_at_terms(fit.covariance(), terms).T, terms).T[..., None] * scales


def fit(
    cls: type[Polynomial],
    data: tuple[Numbers, Numbers, Numbers],
    deg: Numbers,
    frame: tuple[Numbers, Numbers],
    symbol: str,
    keywords: dict[str, object],
    *,
    rcond: float | None,
    full: bool,
    cov: bool | Literal["unscaled"],
) -> Polynomial | tuple[Polynomial, object]:
    """`data` are x, y and w, and `frame` is the domain and the window."""
    terms = _terms(deg)
    if cov not in (False, True, "unscaled"):
        raise ValueError(f"cov must be True, False or 'unscaled', not {cov!r}")
    if cov and full:
        raise ValueError("cov and full cannot both be given: fit once for each")
    (x,), y, w, (spanned,) = used_rows(data[:1], *data[1:])
    if not len(x):
        # NumPy's error comes from the domain's span, if it has to find that.
        raise (ValueError if frame[0] is None else TypeError)("x must not be empty")
    shape, size = y.shape[1:], int(terms[-1]) + 1
    check_size(size**2 if cov else size, shape, y.itemsize)
    basis = basis_around(cls, spanned, *frame, keywords)
    fit = least_squares.fit(basis, x, flattened(y), terms, w, rcond)
    p = Series(basis, _at_terms(fit.coef, terms), EPS)
    result = cls._wrap(p, p.coef.dtype, shape, as_symbol(symbol))
    if full:
        return result, _diagnostics(fit, len(x), shape)
    if fit.rank != len(terms):
        warn_of_rank()
    if not cov:
        return result
    covariance = _covariance(fit, terms, len(x), cov != "unscaled")
    return result, covariance.reshape(size, size, *shape)
