"""All roots of a nested form, by the Ehrlich-Aberth iteration.

Each root takes the step p / (p' - p sum_j 1 / (z - z_j)), and is done when p is down
to the rounding of its terms (Aberth 1973; Bini 1996, "Numerical computation of
polynomial zeros by means of Aberth's method"). Where that leaves roots that cannot
be told apart, they go on in double-double arithmetic: otherwise more of them could
settle in a cluster than belong there, and a simple root would be missed.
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

# A root is blurred if it is known to no better than this part of the distance to
# its neighbours.
_BLURRED = 1e-3

# The rounding of a value starts as 2 ulps of its terms. Each sweep allows a little
# more, up to this, so that an evaluation that rounds more still ends.
_MOST_ULPS = 256

# Roots usually take 5 to 20 sweeps. Each degree allows two more than this, since a ring
# of n roots contracts by a factor of only 1 - 2 / n in each.
_SWEEPS = 200

# Every so many sweeps the steps are turned, which lets real guesses leave the axis. The
# odd fractions in the turns and the starting points only serve to break symmetries.
_TWIST_EVERY = 8

# A value this many times below its rounding is not worth a last step.
_POLISHED = 8

# An imaginary part of this many ulps of the real one is rounding.
_REAL_ULPS = 16

# Two roots are conjugates if they miss by under this many times their error bounds.
_PAIRED_RADII = 8

# The square of a larger term would overflow. It is that of a root with itself.
_COINCIDENT = 1e150


def _start_in_gaps(rows: Array) -> Array:
    """Between the nodes, off the axis and unevenly, so that no symmetry lasts."""
    nodes = np.sort(rows[:, CENTRE])
    turns = np.where(np.arange(len(nodes) - 1) % 2, 0.45 - 0.4j, 0.45 + 0.5j)
    return nodes[:-1] + np.diff(nodes) * turns


def _is_bernstein_like(rows: Array) -> bool:
    centres, offsets, ratios = rows[:-1, CENTRE], rows[1:, OFFSET], rows[1:-1, RATIO]
    return not (np.ptp(centres) or np.ptp(offsets) or ratios.any())


def _start_around_zeros(rows: Array, slope: float, links: Array) -> Array:
    centres, n = rows[:-1, CENTRE], len(rows) - 1
    zeros = np.array(
        [centres - 2 * links, centres + 2 * links, -rows[1:, OFFSET] / slope]
    )
    low, high = zeros.min(), zeros.max()
    w = (1 + 1 / n) * np.exp(2j * np.pi * (np.arange(n) + 0.23) / n)
    return (low + high) / 2 + (high - low) / 4 * (w + 1 / w)


def _polygon(logs: list[float]) -> list[int]:
    """The corners of the upper convex hull of the points (j, logs[j])."""
    hull: list[int] = []
    for j, height in enumerate(logs):
        while len(hull) > 1 and height > -np.inf:
            a, b = hull[-2:]
            if (logs[b] - logs[a]) * (j - a) > (height - logs[a]) * (b - a):
                break
            hull.pop()
        hull += [j] * (height > -np.inf)
    return hull


class _Search:
    """The roots of a batch with no exact ones left, in a column for each entry."""

    def __init__(self, c: Array, rows: Array, slope: float, is_lagrange: bool) -> None:
        self.rows, self.slope, self.n = rows, slope, len(c) - 1
        self.weights = frexp(c)[0] * rows[:, [WEIGHT]]
        self.levels = exponent_of(np.abs(c)) + rows[:, [EXPONENT]].astype(np.int64)
        inverse, self.centres, ratio = rows[:-1, [INVERSE, CENTRE, RATIO]].T
        links = np.sqrt(np.abs(np.append(0, ratio[1:] / inverse[1:] / inverse[:-1])))
        extent = (np.abs(self.centres) + 2 * links).max()
        # A three-term recurrence rounds as if its Jacobi matrix were perturbed.
        self.scale = extent if links.any() else 0
        self.z = np.empty((self.n, c.shape[1]), complex)
        self.radius = np.zeros(self.z.shape)
        self.unsettled = np.ones(self.z.shape, bool)
        if is_lagrange:
            self.z[:] = _start_in_gaps(rows)[:, None]
        elif not slope or _is_bernstein_like(rows):
            self._start_by_polygon(links, extent or 1.0)
        else:
            self.z[:] = _start_around_zeros(rows, slope, links)[:, None]

    def _start_by_polygon(self, links: Array, unit: float) -> None:
        """On the circles that the Newton polygon gives, mapped to ellipses.

        The foci are those of the Chebyshev polynomial whose zeros have the same mean
        and variance as the basis function's. For Bernstein the circles are in
        t / (1 - t).
        """
        leading = np.cumsum(np.log2(np.abs(np.append(1, self.rows[:-1, INVERSE]))))
        logs = np.log2(np.abs(self.weights)) + self.levels + leading[:, None]
        alike: dict[tuple[int, ...], list[int]] = {}
        for entry, column in enumerate(logs.T.tolist()):
            alike.setdefault(tuple(_polygon(column)), []).append(entry)
        for hull, entries in alike.items():
            for start, stop in zip((0, *hull), hull, strict=False):
                if start == stop:
                    continue
                centres = self.centres[:stop] / unit
                variance = centres.var() / 2 + ((links[:stop] / unit) ** 2).mean()
                rho = unit * np.sqrt(variance)
                fall = logs[start, entries] - logs[stop, entries]
                r = np.exp2(fall / (stop - start))
                # Circles that are too small for an ellipse merge into the smallest one.
                first = np.where(r < rho * (1 + 1 / stop), 0, start)
                r = np.maximum(r, rho * (1 + 1 / stop))
                j = np.arange(first.min(), stop)[:, None]
                angles = 2 * np.pi * (j - first + 0.23) / (stop - first) + 0.7 * first
                w = np.exp(1j * angles)
                if self.slope:
                    u, offset = r * w, self.rows[1, OFFSET]
                    ring = (self.centres[0] + offset * u) / (1 - self.slope * u)
                    ring = np.where(r < np.inf, ring, -offset / self.slope)
                else:
                    inner = rho / r * rho if rho else 0
                    ring = centres.mean() * unit + r * w + inner / w
                    ring = np.where(r < np.inf, ring, np.inf)
                self.z[j, entries] = np.where(j >= first, ring, self.z[j, entries])

    def _values(
        self, z: Array, entry: Array, unit: Array, wide: bool
    ) -> tuple[Array, Array, Array]:
        """p, p' times the unit, and the sum of p's terms' sizes, all scaled alike."""
        number: Any = DoubleDouble if wide else np.array
        t, state = number(z), np.zeros((2, len(z)), complex)
        state[0] = 1
        phi, carry = number(state), number(0 * state)
        total = number(state * self.weights[0, entry])
        size = np.abs(self.weights[0, entry])
        level, phi_level = self.levels[0, entry], 0
        for j in range(1, self.n + 1):
            new = (t - self.centres[j - 1]) * phi
            new[1] = new[1] + times_power(phi[0], unit)
            new = new * self.rows[j - 1, INVERSE] - carry
            carry = phi * (self.rows[j, RATIO] if j < self.n else 0)
            largest = np.abs(leading_part(new)).sum(axis=0)
            largest += np.abs(leading_part(carry)[0])
            shift = np.frexp(largest)[1].astype(np.int64)
            phi, carry = (times_power(v, power_of_two(-shift)) for v in (new, carry))
            phi_level = phi_level + np.maximum(shift, -1023)
            if self.slope:
                line = times_power(t, self.slope) + self.rows[j, OFFSET]
                before = total[0]
                total, size = total * line, size * np.abs(leading_part(line))
                total[1] = total[1] + times_power(before, self.slope * unit)
            own = level + exponent_of(size + np.abs(leading_part(total)[1]))
            term_level = np.where(
                largest > 0, phi_level + self.levels[j, entry], NO_EXPONENT
            )
            common = np.maximum(own, term_level)
            keep = power_of_two(level - common)
            term = phi * (self.weights[j, entry] * power_of_two(term_level - common))
            total, level = times_power(total, keep) + term, common
            size = size * keep + np.abs(leading_part(term)[0])
        return *leading_part(total), size

    def _repulsion(self, z: Array, entry: Array, unit: Array) -> tuple[Array, Array]:
        """The sum of 1 / (z - root) in the unit of each z, and its terms' 2-norm."""
        pull, crowd = np.empty_like(z), np.empty_like(unit)
        for part in chunks(len(z), self.n):
            terms = unit[part, None] / (z[part, None] - self.z.T[entry[part]])
            terms[~(np.abs(terms) < _COINCIDENT)] = 0
            pull[part], crowd[part] = terms.sum(axis=1), np.linalg.norm(terms, axis=1)
        return pull, crowd

    def iterate(self, wide: bool) -> Array:
        """On the unsettled roots. Gives the entries where one did not converge."""
        at = (self.unsettled & np.isfinite(self.z)).nonzero()
        last = np.full(self.z.shape, np.inf)
        for sweep in range(_SWEEPS + 2 * self.n):
            (root, entry), z = at, self.z[at]
            if not len(z):
                break
            unit = np.ldexp(1.0, np.frexp(np.abs(z))[1] - 1)
            p, slope, size = self._values(z, entry, unit, wide)
            pull, crowd = self._repulsion(z, entry, unit)
            noise = min(2 + sweep / 2, _MOST_ULPS) * EPS ** (1 + wide) * size
            reach, ulp = unit / np.abs(slope), EPS * np.abs(z)
            newton = np.abs(p) * reach
            stalled = (newton <= _MOST_ULPS * EPS * self.scale) & (newton > last[at])
            small = newton <= np.maximum(2 * ulp, np.finfo(float).tiny)
            done = (np.abs(p) <= noise) | small | stalled
            last[at], self.radius[at] = newton, 4 * (noise * reach + newton + ulp)
            blurred = ~(self.radius[at] * crowd <= _BLURRED * unit)
            self.unsettled[at] = blurred | ~done
            step = p / (slope - p * pull)
            lost = ~np.isfinite(step)
            if sweep % _TWIST_EVERY == 3:
                step *= 1 + 0.2j * np.cos(root) * ~done
            step[lost] = 0.3 * np.exp(1j * (root[lost] + sweep))
            # The last step polishes a simple root, but would throw off a blurred one.
            step[done & (blurred | lost | (np.abs(p) <= noise / _POLISHED))] = 0
            self.z[at] = z = z - unit * step
            going = ~done & np.isfinite(z)
            at = root[going], entry[going]
        return at[1]

    def _vanishes_at(self, x: Array, entry: Array, ulps: float) -> Array:
        p, _, size = self._values(x + 0j, entry, np.ones(len(x)), wide=False)
        return np.abs(p) <= ulps * EPS * size

    def make_symmetric(self) -> None:
        """For real coefficients: real roots where they can be, and conjugate pairs."""
        z, radius = self.z, self.radius
        near = ~(np.abs(z.imag) > radius)
        doubtful = (
            near & self.unsettled & (np.abs(z.imag) > _REAL_ULPS * EPS * np.abs(z.real))
        )
        if doubtful.any():
            entry = doubtful.nonzero()[1]
            near[doubtful] = self._vanishes_at(z.real[doubtful], entry, _MOST_ULPS)
        z.imag[near] = 0
        free, slack = z.imag < 0, _MOST_ULPS * EPS * self.scale
        for i in np.flatnonzero((z.imag > 0).any(axis=1)):
            entry = np.flatnonzero(z[i].imag > 0)
            image = z[i, entry].conj()
            distances = np.where(free[:, entry], np.abs(z[:, entry] - image), np.inf)
            j = distances.argmin(axis=0)
            bound = _PAIRED_RADII * (radius[i, entry] + radius[j, entry]) + slack
            close = free[j, entry] & ~(distances.min(axis=0) > bound)
            partners = j[close], entry[close]
            z[partners], free[partners] = image[close], False

    def find_zero(self) -> None:
        """A root at 0 is exact if the value there is, as for an odd function."""
        least = np.abs(self.z).argmin(axis=0), np.arange(self.z.shape[1])
        near = np.abs(self.z[least]) <= self.radius[least] + EPS * self.scale
        if near.any():
            near[near] = self._vanishes_at(np.zeros(near.sum()), least[1][near], 0)
            self.z[least[0][near], least[1][near]] = 0


def _exact_roots(
    c: Array, rows: Array, slope: float, is_lagrange: bool
) -> tuple[Array, Array]:
    """The roots that zero coefficients show, and which terms are left."""
    kept = np.flatnonzero(c)
    if is_lagrange:
        return rows[c == 0, CENTRE], kept
    first, last = 0, kept[-1]
    while first < kept[0] and (first + 1 == last or not rows[first + 1, RATIO]):
        first += 1
    trailing: Any = -rows[last + 1 :, OFFSET] / slope if slope else []
    return np.append(rows[:first, CENTRE], trailing), np.arange(first, last + 1)


@kernel(0, quiet=True)
def _aberth(
    parts: Array, rows: Array, slope: float, is_lagrange: bool, out: Array
) -> None:
    """The real and imaginary part of each root, or NaN, then whether any failed."""
    c = parts[0] + 1j * parts[1] if len(parts) == 2 else parts[0]
    roots, out[-1] = np.full((len(c) - 1, c.shape[1]), np.nan, complex), 0
    present = (c != 0) & np.isfinite(c).all(axis=0)
    patterns, which = np.unique(present, axis=1, return_inverse=True)
    for k in np.flatnonzero(patterns.any(axis=0)):
        entries = np.flatnonzero(which == k)
        found, kept = _exact_roots(patterns[:, k], rows, slope, is_lagrange)
        roots[: len(found), entries] = found[:, None]
        if len(kept) > 1:
            search = _Search(c[np.ix_(kept, entries)], rows[kept], slope, is_lagrange)
            search.iterate(wide=False)
            out[-1, entries[search.iterate(wide=True)]] = 1
            out[-1, entries[np.isnan(search.z).any(axis=0)]] = 1
            if len(parts) == 1:
                search.make_symmetric()
            search.find_zero()
            roots[len(found) : len(found) + search.n, entries] = search.z
    out[:-1:2], out[1:-1:2] = roots.real, roots.imag


def aberth(form: NestedForm, c: Array) -> tuple[Array, bool]:
    """The roots in t, padded with NaN, and whether they all converged."""
    parts = np.array((c.real, c.imag)) if c.dtype.kind == "c" else c[None]
    out = _aberth.run(2 * len(c) - 1, parts, form.rows[0], form.slope, form.is_lagrange)
    roots = np.ascontiguousarray(out[:-1].T).view(complex).T
    return roots, not any_nonzero(out[-1])
