"""The global extrema on a box, by Newton's method from the promising points of a grid.

In the angles of x = cos(theta), a Chebyshev series is a sum of cosines. That has no
boundary, so a minimum on an edge or in a corner is found like any other.
"""

import itertools
import math

import numpy as np

from .._bases.series import Series
from .._limits import check_matrix
from .._numbers.arrays import all_finite, chunks
from .._numbers.fields import DOUBLE, EPS, Array
from .._precision import MAX_ERROR_FACTOR
from .._warnings import warn
from .accuracy import measure
from .evaluation import at_points
from .tensor import Tensor

# The promised accuracy, as a part of the range. The search aims at a hundredth of it.
_ACCURACY = 1e-10

# The grid has this many points for each degree, so that no term turns by more than
# pi / 4 between them. It has at least and, with a warning, at most so many in all.
_OVERSAMPLING, _FEWEST, _MOST = 4, 2**14, 2**24

# A search takes up to this many steps, as along a curved valley. All of them together
# may read this many coefficients, which takes about a minute.
_STEPS, _WORK = 500, 2**36

# Searches from points that are no dips have this many coordinates in all.
_OTHERS = 1024


def extrema(p: Tensor) -> list[Array]:
    """Where each entry is least and its value, then where it is greatest."""
    p = p.with_coef(DOUBLE.array(p.coef))
    form = p.mapped(lambda _, series: _in_chebyshev(series))
    count, is_sure = p.coef.shape[-1], True
    x, values = np.full((2, len(p.bases), count), np.nan), np.full((2, count), np.nan)
    ends = _box(p).T[..., None]
    for k in (k for k in range(count) if all_finite(form.coef[..., k])):
        angles, found_all = _least_and_greatest(form.coef[..., k])
        shares = (1 + np.cos(angles.T)) / 2
        points = np.clip(ends[0] * (1 - shares) + ends[1] * shares, *ends)
        entry = p.with_coef(p.coef[..., k, None])
        x[..., k], values[:, k] = points.T, at_points(entry, points)[:, 0]
        is_sure &= found_all
    if not is_sure:
        warn(
            "the search for the extrema was cut short, and may have missed a global "
            "one. Convert to smaller boxes, or use fewer variables"
        )
    elif _are_blurred(p, values):
        warn(
            "the terms of this polynomial cancel, and its extrema have under ten "
            "digits. Use a basis such as Chebyshev on this box"
        )
    return [x[0], values[0], x[1], values[1]]


@np.errstate(all="ignore")
def _in_chebyshev(p: Series) -> Series:
    return p.with_coef(p.basis.chebyshev_coefficients(p, p.basis.frame.interval))


def _box(p: Tensor) -> Array:
    return np.array([basis.frame.interval for basis in p.bases], float)


@np.errstate(all="ignore")
def _are_blurred(p: Tensor, values: Array) -> bool:
    grid = [np.linspace(a, b, 3) for a, b in _box(p)]
    terms = measure(p, grid).sizes.max(axis=tuple(range(len(grid))))
    cancel = terms > MAX_ERROR_FACTOR * np.abs(values).max(axis=0)
    return bool((cancel & (terms * EPS > _ACCURACY * (values[1] - values[0]))).any())


def _least_and_greatest(c: Array) -> tuple[Array, bool]:
    """A row of angles for each, and whether the search was complete."""
    c = c.copy()
    c.flat[0] = 0
    if not c.any():
        return np.full((2, c.ndim), np.pi), True
    c = _without_negligible(c / np.abs(c).max())
    degrees = np.array(c.shape) - 1
    varying = degrees[degrees > 0].astype(float)
    factor = max(_OVERSAMPLING, (_FEWEST / varying.prod()) ** (1 / len(varying)))
    if not (is_fine := (factor * varying + 1).prod() <= _MOST):
        factor = _OVERSAMPLING / 2
    steps = (factor * degrees).astype(int)
    check_matrix(math.prod((steps + 1).tolist()), 1, what="a grid for the extrema")
    grid = c
    for count, size in zip(steps, c.shape, strict=True):
        cosines = np.cos(np.outer(np.arange(size), np.linspace(np.pi, 0, count + 1)))
        grid = np.tensordot(grid, cosines, (0, 0))
    tolerance = np.ptp(grid) * _ACCURACY / 100
    least, found_least = _least(c, grid, tolerance)
    greatest, found_greatest = _least(-c, -grid, tolerance)
    return np.array([least, greatest]), is_fine and found_least and found_greatest


def _without_negligible(c: Array) -> Array:
    """For coefficients of which the largest is 1, so that the range is 1 at least."""
    for axis in range(c.ndim):
        rows = np.abs(c).sum(axis=tuple(k for k in range(c.ndim) if k != axis))
        tails = rows[::-1].cumsum()[::-1]
        c = c.take(np.flatnonzero(tails > _ACCURACY / 1000), axis)
    return c


def _least(c: Array, grid: Array, tolerance: float) -> tuple[Array, bool]:
    """From the grid's points that could hide the least value, the likeliest first.

    Every well has a dip of the grid, but close ones may share it. So the dips all get a
    search, and then as many other points do as take a moment.
    """
    is_dip, curvature = np.ones(grid.shape, bool), np.zeros(grid.shape)
    for axis in np.flatnonzero(np.array(grid.shape) > 1):
        rises = np.diff(grid, axis=axis)
        # A sum of cosines is symmetric about each end.
        ahead = np.append(rises, -rises.take([-1], axis), axis)
        behind = np.append(rises.take([0], axis), -rises, axis)
        is_dip &= (ahead >= 0) & (behind >= 0)
        curvature += np.abs(ahead + behind)
    # A parabola's vertex is an eighth of its second difference below the nearest point.
    hopes, values = (grid - curvature).ravel(), grid.ravel()
    spacing = np.pi / np.maximum(np.array(grid.shape) - 1, 1)
    dips = np.flatnonzero(is_dip)
    others = np.flatnonzero(~is_dip.ravel() & (hopes < values.min()))
    others = others[values[others].argsort()[: _OTHERS // c.ndim]]
    starts = np.append(dips[hopes[dips].argsort(kind="stable")], others)
    best, where, work, is_complete = np.inf, spacing, 0, True
    for part in chunks(len(starts), c.size // len(c)):
        if not len(some := starts[part][hopes[starts[part]] < best - tolerance]):
            continue
        if (work := work + c.size * len(some) * c.ndim**2) > _WORK:
            return where, False
        angles = np.pi - np.column_stack(np.unravel_index(some, grid.shape)) * spacing
        found, converged = _descend(c, angles, spacing, tolerance)
        is_complete &= converged
        if found.min() < best - tolerance:
            best, where = found.min(), angles[found.argmin()]
    return where, is_complete


def _descend(
    c: Array, angles: Array, spacing: Array, tolerance: float
) -> tuple[Array, bool]:
    """Newton's method in a trust region. It moves the angles, and gives the values."""
    values, slopes, bends = _derivatives(c, angles, spacing)
    radii, at = np.ones((len(angles), 1)), np.arange(len(angles))
    for _ in range(_STEPS):
        steps, gains = _steps(slopes[at], bends[at], radii[at], tolerance / 100)
        trial = angles[at] + steps * spacing
        found = _derivatives(c, trial, spacing)
        # A straight step leaves the floor of a curved valley, and a short one returns.
        lengths = np.linalg.norm(steps, axis=1, keepdims=True)
        if len(off := np.flatnonzero(found[0] > values[at] + tolerance / 1000)):
            back = _steps(found[1][off], found[2][off], lengths[off] / 4, np.inf)[0]
            trial[off] += back * spacing
            returned = _derivatives(c, trial[off], spacing)
            for array, new in zip(found, returned, strict=True):
                array[off] = new
        gained = values[at] - found[0]
        better, state = gained >= -tolerance / 1000, (angles, values, slopes, bends)
        for array, new in zip(state, (trial, *found), strict=True):
            array[at[better]] = new[better]
        wider = np.maximum(radii[at], 2 * lengths)
        radii[at] = np.where(gained[:, None] > 0, wider, lengths / 4)
        if not len(at := at[gains > tolerance / 100]):
            return values, True
    return values, False


def _steps(
    slopes: Array, bends: Array, radii: Array, least: float
) -> tuple[Array, Array]:
    """Along each axis of the Hessian by itself, and what they should gain.

    Where Newton's step is too long or goes uphill, as in a corner that is no minimum,
    it goes the whole radius: but only if that gains the `least`.
    """
    curvatures, axes = np.linalg.eigh(bends)
    g = np.einsum("pij,pi->pj", axes, slopes)
    steps, is_newtons = -np.copysign(radii, g), np.abs(g) < curvatures * radii
    np.divide(-g, curvatures, out=steps, where=is_newtons)
    gains = -steps * (g + curvatures * steps / 2)
    taken = is_newtons | (gains >= least)
    return np.einsum("pij,pj->pi", axes, steps * taken), (gains * taken).sum(axis=1)


def _derivatives(c: Array, angles: Array, spacing: Array) -> tuple[Array, Array, Array]:
    """The values, the gradients and the Hessians, in units of the grid's spacing."""
    count, variables = angles.shape
    # For the orders of derivative so far, the sums over those axes
    sums: dict[tuple[int, ...], Array] = {(): c.ravel()}
    for axis, size in enumerate(c.shape):
        phases = angles[:, axis, None] * np.arange(size)
        rates = np.arange(size) * spacing[axis]
        cosines = np.cos(phases)
        factors = cosines, -np.sin(phases) * rates, -cosines * rates**2
        sums = {
            (*orders, order): _summed(factor, rest)
            for orders, rest in sums.items()
            for order, factor in enumerate(factors[: 3 - sum(orders)])
        }
    units = np.eye(variables, dtype=int)
    slopes = [sums[(*unit,)] for unit in units]
    bends = [sums[(*(u + v),)] for u, v in itertools.product(units, units)]
    hessians = np.hstack(bends).reshape(count, variables, variables)
    return sums[(0,) * variables][:, 0], np.hstack(slopes), hessians


def _summed(factor: Array, rest: Array) -> Array:
    """Over the next axis. Before the first, all the points share their coefficients."""
    if rest.ndim == 1:
        return factor @ rest.reshape(factor.shape[1], -1)
    return np.einsum("pj,pjr->pr", factor, rest.reshape(*factor.shape, -1))
