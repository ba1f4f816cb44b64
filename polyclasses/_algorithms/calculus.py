"""Derivatives, antiderivatives, definite integrals and inner products."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .._bases import chebyshev
from .._bases.basis import Basis, Series
from .._bases.graded.families import LEGENDRE, on_domain
from .._kernels.verdicts import SENSITIVITIES
from .._limits import check_matrix
from .._numbers.arrays import along, chunks, conjugate, padded
from .._numbers.fields import DOUBLE, Array, field_of, tidy
from .._numbers.precise import affordable
from .._warnings import held_back, warn
from .accuracy import can_judge, fewest_digits, in_raised_precision
from .batches import as_batch, merged, rewritten, shaped_like
from .conversion import convert, directly, quickly
from .degree import at_true_degrees, lowest, may_be_lifted, on_interval
from .evaluation import evaluate

# A difference of two values of the antiderivative is used if their terms are at most
# this many times the integral of the integrand's.
_CANCELLATION = 64

# The degree of a rule that estimates the size of an integral
_ROUGH = 8

# Matrix products are fastest on blocks this many times as large as `chunks` gives.
_BLOCKS = 64

_ACROSS_A_GAP = (
    "the result has few digits among the nodes: between them the polynomial is far "
    "larger than its values, so its integral is ill-conditioned. Integrate within a "
    "cluster of nodes, or fit a lower degree to the values"
)


def _on_poor_nodes(basis: Basis, c: Array) -> bool:
    return not (basis.closed or field_of(c).exact) and basis.has_poor_nodes(len(c) - 1)


def _differentiated(order: int, series: Series) -> Series:
    for _ in range(order):
        series = series[0].derivative(series[1])
    return series


def derivative_as_given(basis: Basis, c: Array, order: int = 1) -> Series:
    """For an order that is at most the degree."""
    if _on_poor_nodes(basis, c) and affordable(c):
        return in_raised_precision(partial(_differentiated, order), (basis, c))
    return basis.derivative(c) if order == 1 else _differentiated(order, (basis, c))


def derivative(basis: Basis, c: Array, order: int, eps: Any) -> Series:
    """A lifted polynomial is differentiated at its true degree, and so keeps one."""
    if order >= len(c):
        return basis.constant((c * 0).sum(axis=0, keepdims=True) + 0)
    if not basis.graded and order and eps and may_be_lifted(basis, c, eps):
        batch, degree = as_batch(c), len(c) - 1 - order
        parts = at_true_degrees(basis, batch, eps, lifted=True)
        if any(len(part) < len(c) for _, _, part in parts):
            slopes = [(at, *derivative(own, d, order, 0)) for at, own, d in parts]
            target, result = merged(basis, slopes, batch, degree)
            return target, shaped_like(result, c)
    return derivative_as_given(basis, c, order)


def _repeated(
    basis: Basis, c: Array, constants: Sequence[Any], bound: Any
) -> Series | None:
    for constant in constants:
        series = basis.antiderivative(c, bound)
        if series is None:
            return None
        basis, c = series
        c = c if constant is None else basis.shift(c, constant)
    return basis, c


def antiderivative(
    basis: Basis, c: Array, constants: Sequence[Any], bound: Any, eps: Any
) -> Series:
    """One for each constant, which is its value at the bound, or None for zero."""
    poor = _on_poor_nodes(basis, c)
    if not (poor and affordable(c)) and (
        result := _repeated(basis, c, constants, bound)
    ):
        return result
    degree = len(c) - 1 + len(constants)
    target, legendre = basis.resized(degree), on_domain(basis.frame.domain, LEGENDRE)
    place = np.reshape(bound, 1)

    def operation(series: Series) -> Series:
        """By way of a graded basis, and with constants of zero."""
        field = field_of(series[1])
        express = quickly if field.native else directly
        graded = series if basis.graded else express(legendre, *series)
        sums = _repeated(*graded, [None] * len(constants), field.array(place))
        assert sums is not None
        return target, rewritten(target, degree, *sums)

    judged = poor and basis.by_values and can_judge(eps, (basis, c))
    own, lower = lowest(basis, c, eps, lifted=True) if judged else (basis, c)
    batch = as_batch(lower)
    count = batch.shape[1]
    if judged:
        # The integral of noise of the coefficients' sizes shows the sensitivity.
        signs = np.random.default_rng(0).choice([-1, 1], (len(batch), 1))
        batch = np.hstack([batch, batch * field_of(batch).array(signs)])
    precise = affordable(batch) and not np.iscomplexobj(place)
    both = (
        in_raised_precision(operation, (own, batch))
        if precise
        else operation((own, batch))
    )[1]
    if judged:
        _warn_across_gaps((basis, as_batch(c)), (target, both), len(constants), eps)
    values = shaped_like(both[:, :count].copy(), c)
    if any(constant is not None for constant in constants):
        zero = c[:1] * 0
        terms = _repeated(legendre, zero, constants, place)
        assert terms is not None
        values = values + rewritten(target, degree, *terms)
    return target, values


def _warn_across_gaps(
    integrand: Series, integrals: Series, order: int, eps: Any
) -> None:
    """`integrals` are those of the entries, and then those of their noise."""
    (basis, c), eps = integrand, float(eps)
    x, (low, high) = basis.probes(len(c) - 1), basis.frame.interval
    values, terms = basis.measure(c := DOUBLE.array(c), x)
    sums, sum_terms = integrals[0].measure(DOUBLE.array(integrals[1]), x)
    with np.errstate(all="ignore"):
        sizes = np.maximum(np.abs(values), np.abs(c).max(axis=0)) * fewest_digits(eps)
        errors = eps * (sum_terms[:, : c.shape[1]] + np.abs(sums[:, c.shape[1] :]))
        lost = (eps * terms <= sizes) & (errors > sizes * float(high - low) ** order)
        lost &= errors > SENSITIVITIES * eps * terms * float(high - low) ** order
    if lost.any():
        warn(_ACROSS_A_GAP)


def warn_if_drowned(basis: Basis, c: Array, eps: Any) -> None:
    """After integrating from the default bound, which can be far from the domain."""
    _, _, start, end = basis.frame.ends
    if not basis.frame.floats or start <= 0 <= end or end <= 0 <= start:
        return
    if not can_judge(eps, (basis, c)):
        return
    with np.errstate(all="ignore"):
        values = basis.evaluate(DOUBLE.array(c), basis.probes(len(c) - 1))
        middle = values[len(values) // 2]
        spread = np.abs(values - middle).max(axis=0)
    if np.any(np.abs(middle) * float(eps) > spread * fewest_digits(eps)):
        warn(
            "the default lower bound of integ is far from the domain, and the constant "
            "of integration leaves few digits: pass lbnd inside the domain"
        )


def _rule(degree: int) -> tuple[Array, Array]:
    """A Clenshaw-Curtis rule for the mean on [-1, 1]. Its weights are positive."""
    count = chebyshev.fast_length(max(degree, 2))
    return chebyshev.second_kind_points(count), chebyshev.quadrature_weights(count) / 2


def _sampled(basis: Basis, c: Array, a: float, b: float, points: Array) -> Array:
    """At points of [-1, 1], mapped to [a, b]."""
    if not basis.frame.near_origin:
        return basis.sample(c, (a, b), points)
    x = a * ((1 - points) / 2) + b * ((1 + points) / 2)
    return evaluate(basis, c, x, DOUBLE.eps)


def integrate(basis: Basis, c: Array, a: Array, b: Array, eps: Any) -> Array:
    """From a to b, each an array of one. The result has a first axis of one.

    The difference of an antiderivative takes O(n), but cancels on a short interval or
    beside larger values. Quadrature then takes over.
    """
    real = basis.in_doubles(c) and a.dtype.kind == b.dtype.kind == "f" and c.size
    if real:
        basis, c = on_interval(basis, c, a[0], b[0], eps)
    poor = basis.by_values and _on_poor_nodes(basis, c)
    if not (real and poor):
        own, sums = antiderivative(basis, c, [None], a, eps)
        result = own.evaluate(sums, b)
        if not real:
            return result
    start, end = float(a[0]), float(b[0])
    if poor:
        basis, c = lowest(basis, c, eps, lifted=True)
    points, weights = _rule(len(c) if poor else _ROUGH)
    x, weights = start + (end - start) * (1 + points) / 2, weights * abs(end - start)
    if not poor and own.well_conditioned(len(c)):
        # These bounds spare the nested form, which takes longer than all the rest.
        largest = np.abs(sums).sum(axis=0) if own.graded else np.abs(sums).max(axis=0)
        if np.all(largest <= _CANCELLATION * (weights @ np.abs(basis.evaluate(c, x)))):
            return result
    terms = weights @ basis.measure(c, x)[1]
    if not poor and not np.any(
        own.measure(sums, np.append(a, b))[1].sum(axis=0) > _CANCELLATION * terms
    ):
        return result
    points, weights = _rule(len(c) - 1)
    result = weights[None] @ basis.sample(c, (start, end), points) * (end - start)
    sizes = np.maximum(np.abs(result[0]), np.abs(c).max(axis=0) * abs(end - start))
    if poor and np.any(eps * terms > sizes * fewest_digits(eps)):
        warn(_ACROSS_A_GAP)
    return result


def inner(a: Series, b: Series, interval: Array, eps: Any) -> Array:
    """The integrals of conj(p) q, for each entry p of one batch and q of another.

    They have a closed form in Legendre's basis, which serves exact types and bounded
    families. Others take a quadrature, whose positive weights keep small results
    accurate.
    """
    c, d = a[1], b[1]
    check_matrix(c.shape[1], d.shape[1], c.itemsize)
    start, end = field_of(c).array(interval)
    legendre = on_domain(interval, LEGENDRE)
    orthogonal = a[0].graded and a[0].well_conditioned(len(c) - 1)
    if orthogonal or not (a[0].in_doubles(c) and b[0].in_doubles(d)):
        with held_back():
            left = convert(legendre, *a, eps)[1]
            right = left if a[0] is b[0] and c is d else convert(legendre, *b, eps)[1]
        size = max(len(left), len(right))
        norms = (end - start) / field_of(c).array(np.arange(1, 2 * size, 2))
        left, right = padded(left, size), padded(right, size)
        return tidy(conjugate(left).T @ (right * along(norms, right)))
    points, weights = _rule(len(c) + len(d) - 2)
    result = np.zeros((c.shape[1], d.shape[1]), np.result_type(c, d))
    for part in chunks(len(points), (c.shape[1] + d.shape[1]) // _BLOCKS):
        left, right = (_sampled(*series, start, end, points[part]) for series in (a, b))
        result += left.conj().T @ (right * weights[part, None])
    return result * (end - start)
