"""The global minimum and maximum of a multivariate polynomial on its domain.

The polynomial is converted to the Chebyshev basis. With t = cos(theta) in each
variable, it becomes a cosine series in the angles theta. That series is periodic, so
the problem has no constraints: a minimum on an edge or in a corner of the domain is a
stationary point like any other.

The series is sampled on a grid of equally spaced angles, and a trust-region Newton
method starts from the promising grid points. This is a search, and not a proof.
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
from .accuracy import grid_values_with_sizes
from .evaluation import at_points
from .tensor import Tensor

# The documented accuracy of the extreme values, relative to the range (max - min). The
# search aims at a hundredth of this.
_RELATIVE_ACCURACY = 1e-10

# Each axis of the grid has at least this many intervals per degree, so that the phase
# of a term changes by at most pi / 4 between neighbouring points.
_POINTS_PER_DEGREE = 4

# For low degrees, the grid is refined until it has about this many points in all.
_MIN_GRID_POINTS = 2**14

# A grid that would have more points than this gets half the density, and a warning.
_MAX_GRID_POINTS = 2**24

# The limit on the Newton steps from one starting point. A curved valley needs many.
_MAX_NEWTON_STEPS = 500

# The limit on the total work of the local searches for one extremum. One search counts
# as (number of coefficients) * (number of variables) ** 2. Reaching the limit takes
# about a minute.
_MAX_SEARCH_WORK = 2**36

# This number, divided by the number of variables, limits the starting points that are
# not local minima of the grid.
_MAX_EXTRA_START_COORDINATES = 1024


def extrema(p: Tensor) -> list[Array]:
    """Return [argmin, min, argmax, max] of each component of `p` on its domain.

    The locations have shape (variables, components), and the values have shape
    (components,). A component with a coefficient that is not finite gives NaN. An
    `AccuracyWarning` is issued if the numerical search hit a limit on its work and may
    have missed an extremum, or if cancellation leaves under ten correct digits.
    """
    p = p.with_coef(DOUBLE.array(p.coef))
    chebyshev = p.map_axes(lambda _, series: _with_chebyshev_coefficients(series)).coef
    components, is_complete = p.coef.shape[-1], True
    # Index 0 of the first axis is for the minimum, and index 1 for the maximum.
    locations = np.full((2, len(p.bases), components), np.nan)
    values = np.full((2, components), np.nan)
    low, high = _intervals(p).T[..., None]
    for k in range(components):
        if not all_finite(chebyshev[..., k]):
            continue
        angles, found_both = _extremal_angles(chebyshev[..., k])
        fractions = (1 + np.cos(angles.T)) / 2
        points = np.clip(low * (1 - fractions) + high * fractions, low, high)
        # The values come from the original basis, to avoid the error of the conversion.
        component = p.with_coef(p.coef[..., k, None])
        locations[..., k], values[:, k] = points.T, at_points(component, points)[:, 0]
        is_complete &= found_both
    if not is_complete:
        warn(
            "the search for the extrema was cut short, and may have missed a global "
            "extremum. Use convert to search smaller domains separately, or use fewer "
            "variables"
        )
    elif _cancellation_spoils_extrema(p, values):
        warn(
            "the terms of this polynomial cancel, so its extrema have fewer than ten "
            "correct digits. Use a basis such as Chebyshev on this domain"
        )
    return [locations[0], values[0], locations[1], values[1]]


@np.errstate(all="ignore")
def _with_chebyshev_coefficients(p: Series) -> Series:
    """Return `p` with its coefficients replaced by those in the Chebyshev basis.

    The `basis` attribute is not updated, so only the coefficients should be used.
    """
    return p.with_coef(p.basis.chebyshev_coefficients(p, p.basis.frame.interval))


def _intervals(p: Tensor) -> Array:
    """Return the lower and upper end of each domain, as an array (variables, 2)."""
    return np.array([basis.frame.interval for basis in p.bases], float)


@np.errstate(all="ignore")
def _cancellation_spoils_extrema(p: Tensor, values: Array) -> bool:
    """Return True if cancellation makes the extreme values of a component inaccurate.

    `values` holds the minima and maxima of `p`, with shape (2, components). Let S be
    the largest sum of the absolute values of the terms of a component, at the ends and
    the middle of each interval. The result is True if S is over 1000 times both extreme
    values in magnitude, and the rounding error eps * S exceeds 1e-10 times (max - min).
    """
    grid = [np.linspace(low, high, 3) for low, high in _intervals(p)]
    sizes = grid_values_with_sizes(p, grid).sizes.max(axis=tuple(range(len(grid))))
    terms_cancel = sizes > MAX_ERROR_FACTOR * np.abs(values).max(axis=0)
    error_matters = sizes * EPS > _RELATIVE_ACCURACY * (values[1] - values[0])
    return bool((terms_cancel & error_matters).any())


def _extremal_angles(c: Array) -> tuple[Array, bool]:
    """Locate the minimum and maximum of the cosine series with coefficients `c`.

    `c` has one axis per variable. In two variables the series is the sum of
    ``c[i, j] * cos(i * a) * cos(j * b)``, which is a Chebyshev series in cos(a) and
    cos(b).

    Return an array (2, variables) with the angles of the minimum and of the maximum,
    and a flag. The flag is False if a size limit forced a coarser grid, or if a local
    search did not converge within the limits on its work.
    """
    # Removing the constant term and scaling do not move the extrema.
    c = c.copy()
    c.flat[0] = 0
    if not c.any():
        return np.full((2, c.ndim), np.pi), True
    c = _drop_negligible_degrees(c / np.abs(c).max())

    degrees = np.array(c.shape) - 1
    positive = degrees[degrees > 0].astype(float)
    density_for_min_grid = (_MIN_GRID_POINTS / positive.prod()) ** (1 / len(positive))
    density = max(_POINTS_PER_DEGREE, density_for_min_grid)
    is_dense = (density * positive + 1).prod() <= _MAX_GRID_POINTS
    if not is_dense:
        density = _POINTS_PER_DEGREE / 2
    intervals = (density * degrees).astype(int)
    check_matrix(math.prod((intervals + 1).tolist()), 1, what="a grid for the extrema")

    # Each step sums over the first axis, and appends an axis for the angles.
    grid = c
    for count, length in zip(intervals, c.shape, strict=True):
        angles = np.linspace(np.pi, 0, count + 1)
        cosines = np.cos(np.outer(np.arange(length), angles))
        grid = np.tensordot(grid, cosines, (0, 0))

    tolerance = np.ptp(grid) * _RELATIVE_ACCURACY / 100
    argmin, found_min = _global_minimum(c, grid, tolerance)
    argmax, found_max = _global_minimum(-c, -grid, tolerance)
    return np.array([argmin, argmax]), is_dense and found_min and found_max


def _drop_negligible_degrees(c: Array) -> Array:
    """Return `c` without its negligible trailing slices along each axis.

    `c` holds multivariate Chebyshev coefficients, with no constant term and a largest
    magnitude of 1, so that the range of the series is about 1 or more. The absolute
    values that are dropped from an axis add up to at most 1e-13.
    """
    for axis in range(c.ndim):
        other_axes = tuple(k for k in range(c.ndim) if k != axis)
        slice_sums = np.abs(c).sum(axis=other_axes)
        tail_sums = slice_sums[::-1].cumsum()[::-1]
        c = c.take(np.flatnonzero(tail_sums > _RELATIVE_ACCURACY / 1000), axis)
    return c


def _global_minimum(c: Array, grid: Array, tolerance: float) -> tuple[Array, bool]:
    """Locate the minimum of the cosine series `c`, to within `tolerance` in value.

    In two variables the series is the sum of ``c[i, j] * cos(i * a) * cos(j * b)``.
    `grid` holds its values at equally spaced angles from pi down to 0 on each axis.
    Return the vector of angles of the best point, and whether all the local searches
    converged within the limits on their work.

    A local search starts from each local minimum of the grid that could improve on the
    best value so far, the most promising first. Two close minima of the series may
    share one minimum of the grid, so some other low grid points are tried afterwards.
    """
    is_local_min, curvature = np.ones(grid.shape, bool), np.zeros(grid.shape)
    for axis in np.flatnonzero(np.array(grid.shape) > 1):
        differences = np.diff(grid, axis=axis)
        # A cosine series is symmetric about 0 and pi, which gives the outer neighbours.
        rise_ahead = np.append(differences, -differences.take([-1], axis), axis)
        rise_behind = np.append(differences.take([0], axis), -differences, axis)
        is_local_min &= (rise_ahead >= 0) & (rise_behind >= 0)
        curvature += np.abs(rise_ahead + rise_behind)
    # Estimate how low the series can be near each grid point. The vertex of a parabola
    # is at most 1/8 of the second difference below the nearest sample, so subtracting
    # the whole second difference leaves a wide margin.
    lower_bounds, values = (grid - curvature).ravel(), grid.ravel()

    minima = np.flatnonzero(is_local_min)
    minima = minima[lower_bounds[minima].argsort(kind="stable")]
    extras = np.flatnonzero(~is_local_min.ravel() & (lower_bounds < values.min()))
    extras = extras[values[extras].argsort()[: _MAX_EXTRA_START_COORDINATES // c.ndim]]
    starts = np.append(minima, extras)

    spacing = np.pi / np.maximum(np.array(grid.shape) - 1, 1)
    best_value, best_angles = np.inf, spacing  # The angles are only a placeholder.
    work, is_complete = 0, True
    for part in chunks(len(starts), c.size // len(c)):
        batch = starts[part]
        batch = batch[lower_bounds[batch] < best_value - tolerance]
        if not len(batch):
            continue
        work += c.size * len(batch) * c.ndim**2
        if work > _MAX_SEARCH_WORK:
            return best_angles, False
        angles = np.pi - np.column_stack(np.unravel_index(batch, grid.shape)) * spacing
        local_values, converged = _minimise_locally(c, angles, spacing, tolerance)
        is_complete &= converged
        if local_values.min() < best_value - tolerance:
            best_value, best_angles = local_values.min(), angles[local_values.argmin()]
    return best_angles, is_complete


def _minimise_locally(
    c: Array, angles: Array, spacing: Array, tolerance: float
) -> tuple[Array, bool]:
    """Minimise the cosine series `c` from many points, by a trust-region Newton method.

    In two variables the series is the sum of ``c[i, j] * cos(i * a) * cos(j * b)``.
    `angles` holds the starting points (a, b, ...), with shape (points, variables), and
    is overwritten with the final points. `spacing` has the unit of length for each
    variable, which is also the first trust radius. A search stops when its predicted
    decrease is at most ``tolerance / 100``.

    Return the values at the final points, and whether all the searches converged.
    """
    min_decrease, allowed_increase = tolerance / 100, tolerance / 1000
    values, gradients, hessians = _values_and_derivatives(c, angles, spacing)
    radii, active = np.ones((len(angles), 1)), np.arange(len(angles))
    for _iteration in range(_MAX_NEWTON_STEPS):
        steps, predicted_decrease = _trust_region_steps(
            gradients[active], hessians[active], radii[active], min_decrease
        )
        step_lengths = np.linalg.norm(steps, axis=1, keepdims=True)
        trial_angles = angles[active] + steps * spacing
        trial = _values_and_derivatives(c, trial_angles, spacing)
        trial_values, trial_gradients, trial_hessians = trial

        # A straight step leaves the floor of a curved valley and climbs its side. A
        # short Newton step returns to the floor, which saves the progress made.
        uphill = np.flatnonzero(trial_values > values[active] + allowed_increase)
        if len(uphill):
            short_radii = step_lengths[uphill] / 4
            corrections, _ = _trust_region_steps(
                trial_gradients[uphill], trial_hessians[uphill], short_radii, np.inf
            )
            trial_angles[uphill] += corrections * spacing
            corrected = _values_and_derivatives(c, trial_angles[uphill], spacing)
            for array, new in zip(trial, corrected, strict=True):
                array[uphill] = new

        decrease = values[active] - trial_values
        accepted = decrease >= -allowed_increase
        current = angles, values, gradients, hessians
        for array, new in zip(current, (trial_angles, *trial), strict=True):
            array[active[accepted]] = new[accepted]

        # The trust region grows after a decrease, and otherwise shrinks.
        grown = np.maximum(radii[active], 2 * step_lengths)
        radii[active] = np.where(decrease[:, None] > 0, grown, step_lengths / 4)
        active = active[predicted_decrease > min_decrease]
        if not len(active):
            return values, True
    return values, False


def _trust_region_steps(
    gradients: Array, hessians: Array, radii: Array, min_decrease: float
) -> tuple[Array, Array]:
    """Return a downhill step from each point, and the decrease that it should give.

    `gradients` has shape (points, d), `hessians` has shape (points, d, d), and the
    trust radii `radii` have shape (points, 1). The steps have shape (points, d). The
    decreases are those of the quadratic model, with shape (points,).

    Each eigenvector of the Hessian is treated separately. The Newton step is taken if
    the curvature is positive and the step is shorter than the radius. Otherwise, as at
    a saddle point, the step goes downhill by the full radius, provided that this would
    lower the value by at least `min_decrease`.
    """
    curvatures, eigenvectors = np.linalg.eigh(hessians)
    slopes = np.einsum("pij,pi->pj", eigenvectors, gradients)
    steps = -np.copysign(radii, slopes)
    is_newton = np.abs(slopes) < curvatures * radii
    np.divide(-slopes, curvatures, out=steps, where=is_newton)
    decreases = -steps * (slopes + curvatures * steps / 2)
    is_taken = is_newton | (decreases >= min_decrease)
    combined_steps = np.einsum("pij,pj->pi", eigenvectors, steps * is_taken)
    return combined_steps, (decreases * is_taken).sum(axis=1)


def _values_and_derivatives(
    c: Array, angles: Array, spacing: Array
) -> tuple[Array, Array, Array]:
    """Return the values, gradients and Hessians of the cosine series `c` at `angles`.

    For d = 2 variables the series is the sum of ``c[i, j] * cos(i * a) * cos(j * b)``.
    `angles` has shape (points, d), and the results have shapes (points,), (points, d)
    and (points, d, d). The derivatives are with respect to ``angles / spacing``, where
    `spacing` has a unit of length for each variable.
    """
    count, variables = angles.shape
    # A key gives the order of the derivative in each variable that has been summed so
    # far. Its value holds the partial sums. Only total orders up to 2 are needed.
    sums: dict[tuple[int, ...], Array] = {(): c.ravel()}
    for axis, length in enumerate(c.shape):
        phases = angles[:, axis, None] * np.arange(length)
        frequencies = np.arange(length) * spacing[axis]
        cosines = np.cos(phases)
        derivatives = cosines, -np.sin(phases) * frequencies, -cosines * frequencies**2
        sums = {
            (*orders, order): _sum_next_variable(derivative, partial_sums)
            for orders, partial_sums in sums.items()
            for order, derivative in enumerate(derivatives[: 3 - sum(orders)])
        }
    units = np.eye(variables, dtype=int)
    first = [sums[tuple(unit)] for unit in units]
    second = [sums[tuple(u + v)] for u, v in itertools.product(units, units)]
    hessians = np.hstack(second).reshape(count, variables, variables)
    return sums[(0,) * variables][:, 0], np.hstack(first), hessians


def _sum_next_variable(basis_values: Array, partial_sums: Array) -> Array:
    """Sum a series over its first remaining variable, at each of several points.

    `basis_values` has shape (points, n), and holds the n basis functions of that
    variable. `partial_sums` holds flattened coefficients, with shape (points, n *
    rest), or (n * rest,) if all the points share them. The result has shape (points,
    rest). Its item [p, r] is the sum over j of
    ``basis_values[p, j] * partial_sums[p, j * rest + r]``.
    """
    if partial_sums.ndim == 1:
        return basis_values @ partial_sums.reshape(basis_values.shape[1], -1)
    by_degree = partial_sums.reshape(*basis_values.shape, -1)
    return np.einsum("pj,pjr->pr", basis_values, by_degree)
