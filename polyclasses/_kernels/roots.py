"""All the roots of a series in nested form, by the Ehrlich-Aberth iteration.

The method improves approximations to all the roots simultaneously, and evaluates the
series in its own basis. In each sweep, every approximation z is replaced by

    z - p(z) / (p'(z) - p(z) sum_j 1 / (z - z_j)),

where the sum runs over the other approximations z_j and repels z from them. A sweep
costs O(n**2) operations. A root has converged when |p(z)| is within the rounding error
of the terms of p(z). The stages are:

1. Divide out the exact roots that zero coefficients reveal.
2. Choose starting points, in a way that depends on the kind of basis.
3. Iterate in double precision.
4. Iterate in double-double arithmetic on the unresolved roots, which are those whose
   error is not small compared with the distance to their neighbours. Otherwise too
   many approximations could settle in a cluster, and a simple root would be missed.
5. For real coefficients, make the roots exactly real or exactly conjugate.

The odd-looking constants in the starting points and rotations are arbitrary. They only
break symmetries that could trap the iteration.

References: O. Aberth, "Iteration methods for finding all zeros of a polynomial
simultaneously" (1973); D. A. Bini, "Numerical computation of polynomial zeros by means
of Aberth's method", Numerical Algorithms 13 (1996).
"""

from typing import Any

import numpy as np

from .._numbers.arrays import any_nonzero, chunks, frexp
from .._numbers.double_double import DoubleDouble, leading_part
from .._numbers.fields import EPS, Array
from .dispatch import kernel
from .nested import (
    CENTRE,
    EXPONENT,
    INVERSE,
    NO_EXPONENT,
    OFFSET,
    RATIO,
    WEIGHT,
    NestedForm,
    exponent_of,
    power_of_two,
    times_power,
)

# A root is unresolved if its error radius is more than this fraction of the distance to
# its neighbours.
_MAX_RADIUS_OVER_GAP = 1e-3

# The rounding error of p(z) is first taken to be 2 ulps of the sum of the absolute
# values of its terms. Each sweep allows a little more, up to this limit, so that the
# iteration still ends when the evaluation is less accurate than that.
_MAX_NOISE_ULPS = 256

# The iteration gives up after this many sweeps plus twice the degree. It usually needs
# 5 to 20, but a ring of n points contracts by a factor of only 1 - 2 / n per sweep.
_MAX_SWEEPS = 200

# The corrections are rotated slightly once in this many sweeps, which lets real
# approximations leave the real axis.
_SWEEPS_PER_ROTATION = 8

# A converged root gets no final correction if |p(z)| is already this many times smaller
# than its rounding error.
_NEGLIGIBLE_RESIDUAL_FACTOR = 8

# An imaginary part of up to this many ulps of the real part counts as rounding error.
_MAX_IMAGINARY_ULPS = 16

# Two roots are treated as conjugates if one is within this many times their combined
# error radii of the conjugate of the other.
_MAX_CONJUGATE_RADII = 8

# Larger terms are left out of the repulsion sum, because their squares could overflow.
# This also removes the infinite term that pairs a root with itself.
_MAX_REPULSION_TERM = 1e150


def _start_between_nodes(rows: Array) -> Array:
    """Return n complex initial guesses for the roots of a Lagrange series of degree n.

    The n + 1 nodes are ``rows[:, CENTRE]``, and the other columns are not used. There
    is one guess in each gap between nodes. The guesses lie alternately above and below
    the real axis, at unequal distances so that they are not symmetric.
    """
    nodes = np.sort(rows[:, CENTRE])
    positions = np.where(np.arange(len(nodes) - 1) % 2, 0.45 - 0.4j, 0.45 + 0.5j)
    return nodes[:-1] + np.diff(nodes) * positions


def _is_bernstein_like(rows: Array) -> bool:
    """Return True if every basis function is built from the same two linear factors.

    The test is whether there are linear polynomials f and g such that function j is a
    multiple of f**j g**(n - j), like Bernstein's t**j (1 - t)**(n - j). `rows` is the
    (n + 1, 6) table of numbers that defines the functions in a `NestedForm`.
    """
    centres, offsets, ratios = rows[:-1, CENTRE], rows[1:, OFFSET], rows[1:-1, RATIO]
    return not (np.ptp(centres) or np.ptp(offsets) or ratios.any())


def _start_around_zeros(rows: Array, slope: float, off_diagonal: Array) -> Array:
    """Return n complex initial guesses for the roots of a series of degree n.

    The guesses lie on a thin ellipse around an interval that contains the zeros of the
    basis functions. This is the fallback for a basis that is not degree-graded,
    Lagrange or like Bernstein's.

    Each basis function is a multiple of a polynomial from a three-term recurrence,
    times linear factors (slope t + offset) with a non-zero `slope`. `rows`, of shape
    (n + 1, 6), tabulates the recurrence and the offsets. `off_diagonal` is the
    off-diagonal of the symmetric Jacobi matrix of the recurrence, with a zero in front.
    """
    centres, n = rows[:-1, CENTRE], len(rows) - 1
    factor_zeros, margin = -rows[1:, OFFSET] / slope, 2 * off_diagonal
    zeros = np.array([centres - margin, centres + margin, factor_zeros])
    low, high = zeros.min(), zeros.max()
    w = (1 + 1 / n) * np.exp(2j * np.pi * (np.arange(n) + 0.23) / n)
    return (low + high) / 2 + (high - low) / 4 * (w + 1 / w)


def _upper_convex_hull(logs: list[float]) -> list[int]:
    """Return the indices of the vertices of the upper convex hull of (j, logs[j]).

    The indices ascend. Points at minus infinity are ignored.
    """
    hull: list[int] = []
    for j, height in enumerate(logs):
        while len(hull) > 1 and height > -np.inf:
            a, b = hull[-2:]
            if (logs[b] - logs[a]) * (j - a) > (height - logs[a]) * (b - a):
                break
            hull.pop()
        hull += [j] * (height > -np.inf)
    return hull


class _RootSearch:
    """The state of the Ehrlich-Aberth iteration for the roots of series of degree n.

    The coefficients `c` have shape (n + 1, components). Their basis is given in nested
    form: function j is a multiple of a polynomial phi_j from a three-term recurrence,
    times linear factors (slope t + offset_k) for k > j. `rows` tabulates the
    recurrence, offsets and multipliers, in doubles of shape (n + 1, 6). `is_lagrange`
    is true for a Lagrange basis. The roots that zero coefficients reveal must already
    have been divided out. Creating the object chooses the initial guesses.

    The attributes `z`, `radius` and `unresolved` have shape (n, components). They hold
    the approximations to the roots in t, estimates of their errors, and whether each
    root has yet to converge or to be separated from its neighbours.
    """

    def __init__(self, c: Array, rows: Array, slope: float, is_lagrange: bool) -> None:
        self.rows, self.slope, self.n = rows, slope, len(c) - 1
        # Each coefficient times its weight in the form is weights * 2**exponents.
        self.weights = frexp(c)[0] * rows[:, [WEIGHT]]
        self.exponents = exponent_of(np.abs(c)) + rows[:, [EXPONENT]].astype(np.int64)
        # The centres are the diagonal of the symmetrised Jacobi matrix.
        inverse, self.centres, ratio = rows[:-1, [INVERSE, CENTRE, RATIO]].T
        squares = np.append(0, ratio[1:] / inverse[1:] / inverse[:-1])
        off_diagonal = np.sqrt(np.abs(squares))
        norm = (np.abs(self.centres) + 2 * off_diagonal).max()
        # Rounding in a three-term recurrence acts like a perturbation of that matrix,
        # so it moves even a tiny root by about EPS times the norm. A recurrence with
        # two terms has no such limit.
        self.jacobi_norm = norm if off_diagonal.any() else 0
        self.z = np.empty((self.n, c.shape[1]), complex)
        self.radius = np.zeros(self.z.shape)
        self.unresolved = np.ones(self.z.shape, bool)
        if is_lagrange:
            self.z[:] = _start_between_nodes(rows)[:, None]
        elif not slope or _is_bernstein_like(rows):
            self._start_by_newton_polygon(off_diagonal, norm or 1.0)
        else:
            self.z[:] = _start_around_zeros(rows, slope, off_diagonal)[:, None]

    def _start_by_newton_polygon(self, off_diagonal: Array, scale: float) -> None:
        """Set `self.z` to initial guesses for the roots, on rings in the complex plane.

        The radii come from the Newton polygon, which is the upper convex hull of the
        points (j, log |c_j|), with the coefficients c_j taken for monic basis
        functions. An edge from j = start to j = stop predicts stop - start roots of a
        modulus r given by its gradient.

        For a degree-graded basis, the guesses are m + w + rho**2 / w for points w on
        the circle |w| = r, so they lie on an ellipse. Here m and 2 rho**2 are the mean
        and the variance of the zeros of basis function number `stop`, as for Chebyshev
        zeros between the foci m +- 2 rho. For a basis like Bernstein's, whose functions
        are multiples of f**j g**(n - j) with f and g linear, the guesses are points at
        which |f / g| = r.

        `off_diagonal` is that of the symmetric Jacobi matrix of the basis's recurrence,
        with a zero in front. `scale` is the rough size of that matrix, and keeps the
        squares of its entries in range.
        """
        log_leading = np.cumsum(np.log2(np.abs(np.append(1, self.rows[:-1, INVERSE]))))
        logs = np.log2(np.abs(self.weights)) + self.exponents + log_leading[:, None]
        by_hull: dict[tuple[int, ...], list[int]] = {}
        for component, column in enumerate(logs.T.tolist()):
            by_hull.setdefault(tuple(_upper_convex_hull(column)), []).append(component)
        for hull, components in by_hull.items():
            for start, stop in zip((0, *hull), hull, strict=False):
                if start == stop:
                    continue
                centres = self.centres[:stop] / scale
                couplings = off_diagonal[:stop] / scale
                rho = scale * np.sqrt(centres.var() / 2 + (couplings**2).mean())
                drop = logs[start, components] - logs[stop, components]
                r = np.exp2(drop / (stop - start))
                # A ring that is too small for an ellipse merges with those inside it.
                min_r = rho * (1 + 1 / stop)
                first = np.where(r < min_r, 0, start)
                r = np.maximum(r, min_r)
                j = np.arange(first.min(), stop)[:, None]
                angles = 2 * np.pi * (j - first + 0.23) / (stop - first) + 0.7 * first
                direction = np.exp(1j * angles)
                if self.slope:
                    u, offset = r * direction, self.rows[1, OFFSET]
                    ring = (self.centres[0] + offset * u) / (1 - self.slope * u)
                    ring = np.where(r < np.inf, ring, -offset / self.slope)
                else:
                    inner = rho / r * rho if rho else 0
                    ring = centres.mean() * scale + r * direction + inner / direction
                    ring = np.where(r < np.inf, ring, np.inf)
                previous = self.z[j, components]
                self.z[j, components] = np.where(j >= first, ring, previous)

    def _evaluate(
        self, z: Array, component: Array, z_scale: Array, use_dd: bool
    ) -> tuple[Array, Array, Array]:
        """Return p(z), z_scale * p'(z), and the sum of |terms of p(z)|, as vectors.

        At point z[i], p is the series with the index component[i]. The three results
        for that point are divided by the same unspecified power of two, so only their
        ratios are meaningful. `z_scale` holds powers of two that keep the derivative in
        range. If `use_dd` is true, the sums use double-double arithmetic.
        """
        number: Any = DoubleDouble if use_dd else np.array
        # In phi, carry and total, row 0 is the value and row 1 the scaled derivative.
        t, one = number(z), np.zeros((2, len(z)), complex)
        one[0] = 1
        phi, carry = number(one), number(0 * one)
        total = number(one * self.weights[0, component])
        size = np.abs(self.weights[0, component])
        exponent, phi_exponent = self.exponents[0, component], 0
        for j in range(1, self.n + 1):
            # Advance the recurrence to phi_j, and rescale it to a magnitude near 1.
            new = (t - self.centres[j - 1]) * phi
            new[1] = new[1] + times_power(phi[0], z_scale)
            new = new * self.rows[j - 1, INVERSE] - carry
            carry = phi * (self.rows[j, RATIO] if j < self.n else 0)
            largest = np.abs(leading_part(new)).sum(axis=0)
            largest += np.abs(leading_part(carry)[0])
            shift = np.frexp(largest)[1].astype(np.int64)
            phi, carry = (times_power(v, power_of_two(-shift)) for v in (new, carry))
            phi_exponent = phi_exponent + np.maximum(shift, -1023)

            if self.slope:
                factor = times_power(t, self.slope) + self.rows[j, OFFSET]
                previous = total[0]
                total, size = total * factor, size * np.abs(leading_part(factor))
                total[1] = total[1] + times_power(previous, self.slope * z_scale)

            # Bring the sum and term j to a common exponent, and add them.
            sum_exponent = exponent + exponent_of(size + np.abs(leading_part(total)[1]))
            term_exponent = np.where(
                largest > 0, phi_exponent + self.exponents[j, component], NO_EXPONENT
            )
            common = np.maximum(sum_exponent, term_exponent)
            sum_scale = power_of_two(exponent - common)
            term_scale = power_of_two(term_exponent - common)
            term = phi * (self.weights[j, component] * term_scale)
            total, exponent = times_power(total, sum_scale) + term, common
            size = size * sum_scale + np.abs(leading_part(term)[0])
        return *leading_part(total), size

    def _repulsion(
        self, z: Array, component: Array, z_scale: Array
    ) -> tuple[Array, Array]:
        """Return the sum of the terms z_scale / (z - z_j), and their 2-norm, at each z.

        For the point z[i], z_j runs over the other approximate roots of the series with
        the index component[i]. The 2-norm is roughly z_scale divided by the distance to
        the nearest of them.
        """
        sums, norms = np.empty_like(z), np.empty_like(z_scale)
        for part in chunks(len(z), self.n):
            terms = z_scale[part, None] / (z[part, None] - self.z.T[component[part]])
            terms[~(np.abs(terms) < _MAX_REPULSION_TERM)] = 0
            sums[part], norms[part] = terms.sum(axis=1), np.linalg.norm(terms, axis=1)
        return sums, norms

    def iterate(self, use_dd: bool) -> Array:
        """Refine the roots in `self.z` in place, by the Ehrlich-Aberth iteration.

        Only the roots marked in `self.unresolved` are refined, and that mask and the
        error estimates `self.radius` are updated. Return a vector with the component
        index of each root that did not converge. If `use_dd` is true, the series are
        evaluated in double-double arithmetic.
        """
        active = (self.unresolved & np.isfinite(self.z)).nonzero()
        last_step = np.full(self.z.shape, np.inf)
        for sweep in range(_MAX_SWEEPS + 2 * self.n):
            (root, component), z = active, self.z[active]
            if not len(z):
                break
            # Corrections are in units of a power of two near |z|, to stay in range.
            z_scale = np.ldexp(1.0, np.frexp(np.abs(z))[1] - 1)
            p, deriv, size = self._evaluate(z, component, z_scale, use_dd)
            repulsion, inverse_gap = self._repulsion(z, component, z_scale)

            # `noise` estimates the rounding error in p. An error in p moves the root
            # by that error times `sensitivity`.
            noise = min(2 + sweep / 2, _MAX_NOISE_ULPS) * EPS ** (1 + use_dd) * size
            sensitivity, ulp = z_scale / np.abs(deriv), EPS * np.abs(z)
            residual = np.abs(p)
            newton_step = residual * sensitivity
            at_limit = newton_step <= _MAX_NOISE_ULPS * EPS * self.jacobi_norm
            stalled = at_limit & (newton_step > last_step[active])
            tiny_step = newton_step <= np.maximum(2 * ulp, np.finfo(float).tiny)
            converged = (residual <= noise) | tiny_step | stalled
            radius = 4 * (noise * sensitivity + newton_step + ulp)
            clustered = ~(radius * inverse_gap <= _MAX_RADIUS_OVER_GAP * z_scale)
            last_step[active], self.radius[active] = newton_step, radius
            self.unresolved[active] = clustered | ~converged

            step = p / (deriv - p * repulsion)
            undefined = ~np.isfinite(step)
            if sweep % _SWEEPS_PER_ROTATION == 3:
                step *= 1 + 0.2j * np.cos(root) * ~converged
            # Where the correction is undefined, move in an arbitrary direction.
            step[undefined] = 0.3 * np.exp(1j * (root[undefined] + sweep))
            # A final step improves a simple root, but could throw one out of a cluster.
            negligible = residual <= noise / _NEGLIGIBLE_RESIDUAL_FACTOR
            step[converged & (clustered | undefined | negligible)] = 0
            self.z[active] = z = z - z_scale * step
            remaining = ~converged & np.isfinite(z)
            active = root[remaining], component[remaining]
        return active[1]

    def _vanishes_at(self, x: Array, component: Array, ulps: float) -> Array:
        """Return a mask of the real points `x` at which a series is zero to rounding.

        At point x[i], the series p is the one with the index component[i]. The test is
        |p(x)| <= ulps * EPS * sum |terms of p(x)|, where EPS is the machine epsilon.
        """
        p, _, size = self._evaluate(x + 0j, component, np.ones(len(x)), use_dd=False)
        return np.abs(p) <= ulps * EPS * size

    def enforce_conjugate_symmetry(self) -> None:
        """Make nearly real roots exactly real, and nearly conjugate pairs conjugate.

        This changes `self.z` in place, and is only valid for real coefficients.
        """
        z, radius = self.z, self.radius
        is_real = ~(np.abs(z.imag) > radius)
        # The radius of an unresolved root can be far too large, so such a root is only
        # made real if the series also vanishes at its real part.
        off_axis = np.abs(z.imag) > _MAX_IMAGINARY_ULPS * EPS * np.abs(z.real)
        doubtful = is_real & self.unresolved & off_axis
        if doubtful.any():
            x, component = z.real[doubtful], doubtful.nonzero()[1]
            is_real[doubtful] = self._vanishes_at(x, component, _MAX_NOISE_ULPS)
        z.imag[is_real] = 0

        # Match each root above the axis with the unpaired root nearest its conjugate.
        unpaired, slack = z.imag < 0, _MAX_NOISE_ULPS * EPS * self.jacobi_norm
        for i in np.flatnonzero((z.imag > 0).any(axis=1)):
            component = np.flatnonzero(z[i].imag > 0)
            conjugate = z[i, component].conj()
            distances = np.where(
                unpaired[:, component], np.abs(z[:, component] - conjugate), np.inf
            )
            j = distances.argmin(axis=0)
            radii = radius[i, component] + radius[j, component]
            bound = _MAX_CONJUGATE_RADII * radii + slack
            close = unpaired[j, component] & ~(distances.min(axis=0) > bound)
            partners = j[close], component[close]
            z[partners], unpaired[partners] = conjugate[close], False

    def snap_root_to_zero(self) -> None:
        """Set the smallest root of each series to exactly 0, if 0 is a root.

        This changes `self.z` in place. The computed root must be within its estimated
        error of 0, and the series must evaluate to exactly 0 there, as an odd
        polynomial does.
        """
        smallest = np.abs(self.z).argmin(axis=0), np.arange(self.z.shape[1])
        error = self.radius[smallest] + EPS * self.jacobi_norm
        is_zero = np.abs(self.z[smallest]) <= error
        if is_zero.any():
            origin = np.zeros(is_zero.sum())
            is_zero[is_zero] = self._vanishes_at(origin, smallest[1][is_zero], 0)
            self.z[smallest[0][is_zero], smallest[1][is_zero]] = 0


def _deflate_exact_roots(
    is_nonzero: Array, rows: Array, slope: float, is_lagrange: bool
) -> tuple[Array, Array]:
    """Find the roots of a series that its zero coefficients reveal.

    An example is a Lagrange node at which the value is zero. `is_nonzero` marks the
    non-zero coefficients, of which there must be at least one. `rows` has a row of six
    numbers for each basis function, which is a multiple of a polynomial from a
    three-term recurrence, times linear factors (slope t + offset). `is_lagrange` is
    true for a Lagrange basis.

    Return a vector of those roots, as values of t, and the indices of the coefficients
    and rows that represent the series after the roots have been divided out.
    """
    nonzero = np.flatnonzero(is_nonzero)
    if is_lagrange:
        # The coefficients are the values at the nodes.
        return rows[~is_nonzero, CENTRE], nonzero
    # If c_0 is zero, all other terms have the factor t - centre_0, unless ratio_1 puts
    # phi_0 into phi_2. The same argument then applies to the next coefficient.
    first, last = 0, nonzero[-1]
    while first < nonzero[0] and (first + 1 == last or not rows[first + 1, RATIO]):
        first += 1
    # If the coefficients from c_k on are zero, every term has the linear factors from
    # row k on. With slope 0 those factors are constant, and the degree simply drops.
    trailing: Any = -rows[last + 1 :, OFFSET] / slope if slope else []
    return np.append(rows[:first, CENTRE], trailing), np.arange(first, last + 1)


@kernel(0, quiet=True)
def _aberth(
    parts: Array, rows: Array, slope: float, is_lagrange: bool, out: Array
) -> None:
    """Write all the roots of a batch of series of degree n to `out`.

    `parts` has shape (1, n + 1, components) for real coefficients. For complex ones its
    first axis has the real and imaginary parts. Each basis function is a multiple of a
    polynomial from a three-term recurrence, times linear factors (slope t + offset).
    `rows` tabulates the functions, in doubles of shape (n + 1, 6). `is_lagrange` is
    true for a Lagrange basis.

    `out` has shape (2 n + 1, components). Its rows 2 k and 2 k + 1 receive the real and
    imaginary parts of root k in the variable t, with a real part of NaN if there is no
    such root. Its last row is non-zero where the Ehrlich-Aberth iteration did not
    converge.
    """
    c = parts[0] + 1j * parts[1] if len(parts) == 2 else parts[0]
    roots, out[-1] = np.full((len(c) - 1, c.shape[1]), np.nan, complex), 0
    # Components whose zero coefficients are in the same places are solved together.
    is_nonzero = (c != 0) & np.isfinite(c).all(axis=0)
    patterns, pattern_index = np.unique(is_nonzero, axis=1, return_inverse=True)
    for k in np.flatnonzero(patterns.any(axis=0)):
        components = np.flatnonzero(pattern_index == k)
        exact, kept = _deflate_exact_roots(patterns[:, k], rows, slope, is_lagrange)
        roots[: len(exact), components] = exact[:, None]
        if len(kept) > 1:
            deflated = c[np.ix_(kept, components)]
            search = _RootSearch(deflated, rows[kept], slope, is_lagrange)
            search.iterate(use_dd=False)
            failed = search.iterate(use_dd=True)
            out[-1, components[failed]] = 1
            out[-1, components[np.isnan(search.z).any(axis=0)]] = 1
            if len(parts) == 1:
                search.enforce_conjugate_symmetry()
            search.snap_root_to_zero()
            roots[len(exact) : len(exact) + search.n, components] = search.z
    out[:-1:2], out[1:-1:2] = roots.real, roots.imag


def aberth(form: NestedForm, c: Array) -> tuple[Array, bool]:
    """Return all the roots of a batch of series, and whether all of them converged.

    `form` tabulates the basis functions, as polynomials in a variable t that is an
    affine function of x, and `c` holds float64 or complex128 coefficients, with shape
    (degree + 1, components). The method is the Ehrlich-Aberth iteration. The roots are
    complex and unsorted, with shape (degree, components). They are values of t, and are
    not mapped back to x.

    A column is padded with NaN if the basis is degree-graded and the last coefficients
    are zero. It is all NaN if the series is zero or has a non-finite coefficient.
    """
    parts = np.array((c.real, c.imag)) if c.dtype.kind == "c" else c[None]
    out = _aberth.run(2 * len(c) - 1, parts, form.rows[0], form.slope, form.is_lagrange)
    roots = np.ascontiguousarray(out[:-1].T).view(complex).T
    return roots, not any_nonzero(out[-1])
