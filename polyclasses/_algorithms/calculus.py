"""Derivatives, antiderivatives, definite integrals and inner products."""

from collections.abc import Sequence

import numpy as np

from .._bases.accurate_values import accurate_values_on_interval
from .._bases.conditioning import probe_points
from .._bases.forms import legendre_basis
from .._bases.integrals import mean_rule
from .._bases.series import Series
from .._limits import check_matrix
from .._numbers.arrays import chunks, conjugate, padded
from .._numbers.fields import Array, expand_sympy
from .._precision import warning_threshold
from .._warnings import suppress_warnings, warn
from .accuracy import can_check
from .conversion import convert
from .evaluation import evaluate
from .truncation import for_interval

# Matrix products are fastest on blocks this many times the usual size of `chunks`.
_BLOCK_FACTOR = 64


def derivative(p: Series, order: int) -> Series:
    """Return the derivative of `p` with respect to x, of any non-negative `order`."""
    if order > p.degree:
        return p.constant((p.coef * 0).sum(axis=0))  # Summing propagates a NaN.
    return p.basis.derivative(p, order) if order else p


def antiderivative(
    p: Series, order: int, bound: Array | None, constants: Sequence[Series]
) -> Series:
    """Return the series obtained by integrating `p` with respect to x, `order` times.

    Integral number k takes the value of the constant series ``constants[k]`` at the
    point `bound`, or zero if there are fewer constants. `bound` has shape (1, 1). As in
    NumPy, None stands for the x that maps to 0 in the window.
    """
    if not order:
        return p
    if bound is not None:
        return p.basis.antiderivative(p, order, bound, constants)
    field, frame = p.field, p.basis.frame
    origin = np.array([[frame.from_window(field.scalar(0), field)]])
    result = p.basis.antiderivative(p, order, origin, constants)
    if not constants and _is_outside(origin, result):
        _warn_if_constant_swamps(result)
    return result


def _is_outside(x: Array, p: Series) -> bool:
    """Return True if the single point in the array `x` is outside the domain of `p`.

    The answer is always False if `p` is exact or empty, or its domain is not real.
    """
    return can_check(p) and not p.basis.frame.contains(x.item(), x.item())


def _warn_if_constant_swamps(p: Series) -> None:
    """Warn if the constant of integration swamps the variation of `p` on its domain.

    `p` is an antiderivative whose lower bound lies outside the domain. The warning is
    issued if the rounding error of its value in the middle of the domain exceeds
    `warning_threshold` (1e-6 for doubles) times its variation over the domain.
    """
    values = p.basis.evaluate(p.in_doubles(), probe_points(p.basis)[:, None])
    with np.errstate(all="ignore"):
        middle = values[len(values) // 2]
        spread = np.abs(values - middle).max(axis=0)
    if np.any(np.abs(middle) * float(p.eps) > spread * warning_threshold(p.eps)):
        warn(
            "the default lower bound of integ is far from the domain, so the constant "
            "of integration swamps the result and few digits are correct: pass lbnd "
            "inside the domain"
        )


def integrate(p: Series, a: Array, b: Array) -> Array:
    """Return the definite integrals of `p` from `a` to `b`.

    The bounds have shape (1, 1), and the result has shape (1, components).
    """
    if p.is_double and a.dtype.kind == b.dtype.kind == "f":
        p = for_interval(p, a.item(), b.item())
    return p.basis.integral(p, a, b)


def inner(p: Series, q: Series) -> Array:
    """Return the matrix of the integrals of ``conj(p_i) * q_j`` over the common domain.

    Here p_i and q_j are the components of `p` and `q`, and the common domain is the
    smallest interval that contains both domains. If both series are in well-conditioned
    bases on it, or are not doubles, they are converted to the orthogonal Legendre
    basis. Other cases use Clenshaw-Curtis quadrature, whose positive weights keep small
    results accurate.
    """
    check_matrix(p.coef.shape[1], q.coef.shape[1], p.coef.itemsize)
    interval = np.array(p.basis.common_basis(p, q).frame.interval)
    legendre, (start, end) = legendre_basis(interval), p.field.array(interval)
    if not p.is_double or all(
        legendre.converts_accurately(r, r.degree) for r in (p, q)
    ):
        with suppress_warnings():
            left = convert(legendre, p).coef
            right = left if q is p else convert(legendre, q).coef
        size = max(len(left), len(right))
        odd_numbers = p.field.array(np.arange(1, 2 * size, 2)[:, None])
        squared_norms = (end - start) / odd_numbers
        left, right = padded(left, size), padded(right, size)
        return expand_sympy(conjugate(left).T @ (right * squared_norms))
    points, weights = mean_rule(p.degree + q.degree)
    shape = p.coef.shape[1], q.coef.shape[1]
    result = np.zeros(shape, np.result_type(p.coef, q.coef))
    for part in chunks(len(points), sum(shape) // _BLOCK_FACTOR):
        left, right = (_values_on_interval(r, start, end, points[part]) for r in (p, q))
        result += left.conj().T @ (right * weights[part, None])
    return result * (end - start)


def _values_on_interval(p: Series, a: float, b: float, points: Array) -> Array:
    """Evaluate `p` at a vector of `points` in [-1, 1], mapped linearly to [a, b].

    The result has shape (points, components).
    """
    if not p.basis.frame.near_origin:
        return accurate_values_on_interval(p, (a, b), points)
    return evaluate(p, (a * ((1 - points) / 2) + b * ((1 + points) / 2))[:, None])
