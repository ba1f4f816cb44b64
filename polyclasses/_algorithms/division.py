"""Division with a remainder, by the true degrees."""

from typing import Any

import numpy as np

from .._bases.basis import Basis, FullDegree, Series
from .._bases.bernstein.basis import bernstein_basis
from .._bases.frame import IDENTITY, UNIT
from .._bases.graded.families import CHEBYSHEV, on_domain
from .._bases.nodes import leja_order
from .._kernels.dispatch import signal_overflow
from .._kernels.verdicts import SENSITIVITIES
from .._limits import check_matrix
from .._numbers.arrays import (
    finite,
    nonzero,
    padded,
    rows_like,
    trimmed,
    with_neighbours,
)
from .._numbers.fields import DOUBLE, FLOAT64, Array, field_of
from .._numbers.precise import affordable, precisely
from .._warnings import held_back, warn, warning_once
from .accuracy import fewest_digits
from .batches import (
    Part,
    as_batch,
    columns,
    grouped,
    merged,
    rewritten,
    shaped_like,
)
from .conversion import convert, directly, quickly
from .degree import ULPS, at_true_degrees
from .least_squares import LARGEST_SOLVE, exact_combination
from .roots import complex_roots, in_doubles

# The largest of n Bernstein terms is about their sum over the square root of n. The
# factor leaves room for that estimate.
_REMAINDER_ULPS = ULPS / 8

#: For some entries of a batch, the quotient and the remainder
Outcome = tuple[Array, Series, Series]


def divide(a: Series, b: Series, eps: Any) -> tuple[Series, Series]:
    (basis, like), (other, d) = a, b
    if len(d) == 1 and other is basis.lowered(0):
        (_, quotient), zero = _by_constants(basis, a, d, eps)
        return (basis, trimmed(quotient) if basis.graded else quotient), zero
    if basis.graded and other is basis and like.ndim == 1 and len(d := trimmed(d)) > 1:
        (_, quotient), (_, remainder) = _in_graded(basis, trimmed(like), d)
        return (basis, trimmed(quotient)), (basis, trimmed(remainder))
    c, d = as_batch(like), as_batch(d)
    leader = basis.joint(len(c) - 1, other, len(d) - 1)
    quotients: list[Part] = []
    remainders: list[Part] = []
    with warning_once():
        if basis.graded:
            c = convert(leader, basis, c, eps, on_source=True)[1]
            d = convert(leader, other, d, eps, on_source=True)[1]
            basis = other = leader
        for entries, own, divisor in at_true_degrees(other, d, eps):
            some = basis, columns(c, entries)
            if len(divisor) == 1:
                found = [(_all(some[1]), *_by_constants(leader, some, divisor, eps))]
            elif isinstance(leader, FullDegree):
                given = other, columns(d, entries)
                found = _in_full_degree(leader, some, given, (own, divisor), eps)
            else:
                first, second = _in_graded(leader, trimmed(some[1]), divisor)
                found = [(_all(some[1]), first, second)]
            quotients += [(entries[at], *series) for at, series, _ in found]
            remainders += [(entries[at], *series) for at, _, series in found]

    def whole(parts: list[Part]) -> Series:
        same = len(parts) == 1 and parts[0][1] is basis is leader
        own, values = (
            parts[0][1:]
            if same and len(parts[0][2]) == len(c)
            else merged(leader, parts, c)
        )
        return own, shaped_like(trimmed(values) if own.graded else values, like)

    return whole(quotients), whole(remainders)


def _all(c: Array) -> Array:
    return np.arange(c.shape[1])


def _by_constants(
    leader: Basis, a: Series, d: Array, eps: Any
) -> tuple[Series, Series]:
    if not (d.item() if d.shape == (1,) and d.dtype is FLOAT64 else nonzero(d).all()):
        raise ZeroDivisionError("division by the zero polynomial")
    basis, c = a
    if basis is not leader:
        basis, c = convert(leader.lowered(len(c) - 1), basis, c, eps)
    return (basis, c / d), leader.constant(rows_like(c, 1))


def _in_graded(basis: Basis, c: Array, d: Array) -> list[Series]:
    if len(c) < len(d):
        return [(basis, rows_like(c, 1)), (basis, c)]

    def operation(c: Array, d: Array) -> list[Series]:
        parts = basis.divide(c, d)
        assert parts is not None
        return [(basis, part) for part in parts]

    unsafe = not basis.stable or basis.has_poor_nodes(len(c) - 1)
    return (
        precisely(operation, c, d) if unsafe and affordable(c, d) else operation(c, d)
    )


def _in_full_degree(
    leader: FullDegree, a: Series, given: Series, b: Series, eps: Any
) -> list[Outcome]:
    """The divisor comes as it was `given`, and at its true degree of 1 or more."""
    basis, c = a
    assert isinstance(basis, FullDegree)
    outcomes: list[Outcome] = []
    rounded = bool(eps) and not field_of(c).exact and bool(basis.frame.floats)
    deflates = rounded and len(b[1]) == 2 and basis.convex and c.dtype.char in "dD"
    divisible = np.zeros(c.shape[1], bool)
    if rounded and not deflates:
        with held_back():
            z = complex_roots(*b, eps)
        # Long division magnifies rounding, so a plain factor is found another way.
        divisible = _vanishes(basis, c, z, eps)
    for entries, own, dividend in at_true_degrees(basis, c, eps):
        left = np.ones(len(entries), bool)
        for k in np.flatnonzero(divisible[entries]):
            divisors = [(owner, d[:, entries[k]].copy()) for owner, d in (given, b)]
            quotient = _cofactor(
                leader, basis, c[:, entries[k]].copy(), len(dividend) - 1, divisors, eps
            )
            if quotient is not None:
                zero = leader.constant(rows_like(c[:, :1], 1))
                outcomes.append(
                    (entries[k : k + 1], (quotient[0], as_batch(quotient[1])), zero)
                )
                left[k] = False
        if not left.any():
            continue
        entries, dividend = entries[left], columns(dividend, left)
        divisor = columns(b[1], entries)
        if len(dividend) < len(divisor):
            zero = leader.constant(rows_like(dividend, 1))
            outcomes.append((entries, zero, (own, dividend)))
        elif deflates:
            outcomes.append((entries, *_by_a_line(basis, dividend, divisor, eps)))
        else:
            level = _is_level(own, dividend) & _is_level(b[0], divisor)
            for at in grouped(level):
                operands = (own, columns(dividend, at)), (b[0], columns(divisor, at))
                results = _long_division(leader, *operands, level[at[0]], eps)
                outcomes.append((entries[at], *results))
    return outcomes


def _vanishes(basis: Basis, c: Array, z: Array, eps: Any) -> Array:
    """Whether each entry may be zero at its column of points: a lenient test.

    Its values there are compared with those of noise of its coefficients' sizes.
    """
    c = in_doubles(c)
    noise = np.abs(c) * np.exp(1j * np.arange(len(c)) ** 2.0)[:, None]
    try:
        with np.errstate(all="ignore"):
            both = np.abs(basis.evaluate(np.hstack([c, noise]), np.hstack([z, z])))
    except ValueError:  # Only a wider type tells the nodes apart.
        return np.zeros(c.shape[1], bool)
    values, sizes = both[:, : c.shape[1]], both[:, c.shape[1] :]
    large = values > sizes * max(float(eps), DOUBLE.eps) ** 0.5
    return (
        ~large.any(axis=0)
        & finite(c).all(axis=0)
        & c.any(axis=0)
        & ~np.isnan(z).any(axis=0)
    )


def _cofactor(
    leader: Basis,
    basis: FullDegree,
    c: Array,
    true_degree: int,
    divisors: list[Series],
    eps: Any,
) -> Series | None:
    """The quotient by least squares, if there is no remainder to within rounding."""
    n = len(c) - 1
    m, true_m = (len(d) - 1 for _, d in divisors)
    # A smooth factor can need as high a degree as the product's true one.
    most = min(n - true_m, true_degree)
    sizes = with_neighbours(np.abs(c))
    scales = [np.maximum(sizes, sizes[nonzero(sizes)].min())]
    if basis.well_conditioned(n):
        # Between its nodes, a factor's rounding is relative to its largest value.
        scales.append(sizes.max())
    for degree in sorted({true_degree - true_m, n - m, most}):
        if 0 <= degree <= most and n * degree**2 <= LARGEST_SOLVE**3:
            check_matrix(degree + 1, n + 1, c.itemsize)
            factor, divisor = leader.lowered(degree), divisors[degree + m > n]
            rows = basis.multiples(n, *divisor, factor, degree)
            for scale in scales:
                if (quotient := exact_combination(rows, c, scale, eps)) is not None:
                    return factor, quotient
    return None


def _by_a_line(
    basis: FullDegree, c: Array, d: Array, eps: Any
) -> tuple[Series, Series]:
    """In O(n). The remainder is the value at the root, or 0 if that is rounding."""
    # From the end that is nearer to the root, so that its distance is accurate
    mirrored, unit = np.abs(d[1]) < np.abs(d[0]), bernstein_basis(UNIT)
    ordered, (near, far) = (
        np.where(mirrored, c[::-1], c),
        np.where(mirrored, d[::-1], d),
    )
    t = (near / (near - far))[None]
    remainder = unit.evaluate(ordered, t)
    with np.errstate(all="ignore"):
        reach = np.abs(t) + np.abs(1 - t)
        terms = unit.evaluate(np.abs(ordered), np.abs(t) / reach) * reach ** (
            len(c) - 1
        )
        # The remainder is zero if rounding in the largest term alone explains it.
        remainder[
            np.abs(remainder) < terms * (eps * _REMAINDER_ULPS / np.sqrt(len(c)))
        ] = 0
        quotient = basis.deflate(c, d, remainder)
    assert quotient is not None
    if not finite(quotient).all():
        signal_overflow(c, d)
    return (basis, quotient), (basis, remainder)


def _long_division(
    leader: FullDegree, a: Series, b: Series, level: bool, eps: Any
) -> tuple[Series, Series]:
    """Of two series at their true degrees, the first no lower than the second."""
    c, d = a[1], b[1]
    degrees = len(c) - len(d), len(d) - 2
    graded = on_domain(leader.frame.domain, CHEBYSHEV)

    def operation(c: Array, d: Array, express: Any = directly) -> list[Series]:
        if not field_of(c).native and (parts := leader.divide(c, d)) is not None:
            return [(leader, part) for part in parts]
        dividend, divisor = express(graded, a[0], c)[1], express(graded, b[0], d)[1]
        results = _in_graded(graded, padded(dividend, len(c)), padded(divisor, len(d)))
        targets = map(leader.lowered, degrees)
        return [
            (target, rewritten(target, degree, *series))
            for target, degree, series in zip(targets, degrees, results, strict=True)
        ]

    # Chebyshev coefficients are accurate relative to the largest value.
    if not level and affordable(c, d):
        quotient, remainder = precisely(operation, c, d)
    elif (
        leader.convex and field_of(c) is DOUBLE and finite(c).all() and finite(d).all()
    ):
        quotient, remainder = _by_roots(leader, c, d, eps)
    else:
        quotient, remainder = operation(c, d, quickly)
        if not level and leader.in_doubles(c, d):
            _warn_if_inconsistent(a, b, quotient, remainder, eps)
    return quotient, remainder


def _is_level(basis: Basis, c: Array) -> Array:
    """Whether rounding relative to each entry's largest value is within the rule."""
    if field_of(c) is not DOUBLE or not basis.well_conditioned(len(c) - 1):
        return np.zeros(c.shape[1], bool)
    sizes = with_neighbours(np.abs(c))
    return sizes.max(axis=0) <= sizes.min(axis=0) * ULPS


def _by_roots(basis: FullDegree, c: Array, d: Array, eps: Any) -> tuple[Series, Series]:
    """By repeated deflation: one linear factor after another, in O(n m)."""
    z = complex_roots(basis, d, eps)
    z = np.column_stack([column[leja_order(column)] for column in z.T])
    z = z if z.imag.any() or np.iscomplexobj(d) else z.real
    x, quotient = basis.line(IDENTITY, c)[1], c.astype(np.result_type(c, z))
    product, remainder = rows_like(quotient, 1, 1), rows_like(quotient, 1)
    with np.errstate(all="ignore"):
        for root in z:
            line = (x - root) / np.abs(x - root).max(axis=0)
            (_, quotient), (_, rest) = _by_a_line(basis, quotient, line, 0)
            remainder = basis.add(remainder, basis, product * rest)[1]
            product = basis.multiply(product, basis, line)[1]
        quotient *= (product * d.conj()).sum(axis=0) / (d * d.conj()).sum(axis=0)
    real = not (np.iscomplexobj(c) or np.iscomplexobj(d))
    results = [
        (basis, part.real.copy() if real else part) for part in (quotient, remainder)
    ]
    _warn_if_inconsistent((basis, c), (basis, d), *results, eps)  # type: ignore[call-arg]
    return results[0], results[1]


def _warn_if_inconsistent(
    a: Series, b: Series, quotient: Series, remainder: Series, eps: Any
) -> None:
    """Where raised precision would take too long: check the result by its residual."""
    x = a[0].probes(len(a[1]) - 1)
    (p, terms), (d, _), (q, _), (r, _) = (
        own.measure(c, x) for own, c in (a, b, quotient, remainder)
    )
    with np.errstate(all="ignore"):
        error = np.abs(q * d + r - p)
        bound = np.maximum(
            with_neighbours(np.abs(p)) * fewest_digits(eps), terms * eps * SENSITIVITIES
        )
    if (~(error <= bound) & np.isfinite(terms * d)).any():
        warn(
            "this division leaves few digits: the quotient and the remainder are far "
            "larger than the dividend. Use a lower degree, or Fraction coefficients"
        )
