"""Evaluation of a series of doubles in double-double arithmetic.

These are all the ways to evaluate a `Series`. "Sizes" are the sums of
``abs(c[j] * phi_j(x))``. Rounding the coefficients changes a value by up to eps times
its size, so the ratio of size to value is the condition number.

==============================  =============  =====================================
Function                        Precision      Use
==============================  =============  =====================================
`Basis.evaluate`                working        The fast algorithm of each basis.
`Basis.vandermonde`             working        Every basis function separately.
`Basis.substitute`              working        x is a series or an unknown type.
`Basis.evaluate_with_sizes`     double         Values and sizes, quickly.
`accurate_values`               double-double  Values that become coefficients.
`accurate_values_with_sizes`    double-double  Values and sizes, ten times as slowly.
`accurate_values_on_interval`   double-double  Points that doubles cannot represent.
`_algorithms.evaluation`        as needed      The public ``p(x)``: `Basis.evaluate`,
                                               with doubtful values recomputed.
==============================  =============  =====================================

Unless stated otherwise, `x` has shape (points, components) or (points, 1), and values
have shape (points, components).
"""

from collections.abc import Sequence

import numpy as np

from .._kernels import nested
from .._kernels.nested import NestedForm
from .._numbers.arrays import all_finite, finite, in_column_blocks
from .._numbers.fields import Array, Scalar
from .conditioning import minimum_sizes
from .series import Series


def accurate_values(p: Series, x: Array) -> Array:
    """Return the values of `p` at `x`, computed in double-double and then rounded.

    `x` has shape (points, components) or (points, 1), and the result has shape (points,
    components). Working precision is used instead if the points are complex, the
    coefficients are not doubles, or the basis does not support double-double
    evaluation, as on a complex domain.
    """
    basis = p.basis
    if x.dtype.kind == "c" or not (p.is_double and basis.has_nested_form):
        return basis.evaluate(p, x)
    values = _evaluate_in_blocks(basis.nested_form(p.degree), p.coef, x)
    if all_finite(p.coef) or not basis.conditioning.coefficients_are_values:
        return values
    # The nested form would spread a NaN at one node to the values at the other nodes.
    return np.where(finite(p.coef).all(axis=0), values, basis.evaluate(p, x))


def accurate_values_with_sizes(p: Series, x: Array) -> tuple[Array, Array]:
    """Return the values of `p` at `x`, and the sums of their absolute terms.

    Each sum is that of ``abs(c[j] * phi_j(x))`` over the coefficients c[j] and the
    basis functions phi_j. In a Lagrange basis it is raised to at least the largest
    absolute coefficient if the Lebesgue constant is small, or to a tiny floor if it is
    large. `p` has double coefficients, and the values are computed in double-double
    arithmetic and rounded to doubles. `x` has shape (points, components) or (points,
    1), and both results have shape (points, components).
    """
    with np.errstate(all="ignore"):
        form = p.basis.nested_form(p.degree)
        values, sizes = nested.evaluate(form, p.coef, x).rounded()
    return values, np.maximum(sizes, minimum_sizes(p))


def accurate_values_on_interval(
    p: Series, interval: Sequence[Scalar], points: Array
) -> Array:
    """Evaluate `p` at a vector of `points` in [-1, 1], mapped linearly to `interval`.

    `p` has double coefficients, and the result has shape (points, components). The map
    is applied in double-double arithmetic, like the evaluation. The mapped points are
    therefore not rounded to doubles, which matters on a short interval far from 0.
    """
    form = p.basis.nested_form(p.degree)
    (x0, x1, t0, t1), ends = form.ends, np.array(interval, float)
    if (x0, x1) != (t0, t1):
        ends = (ends - x0) / (x1 - x0) * (t1 - t0) + t0
    return _evaluate_in_blocks(form.mapped([-1, 1, *ends]), p.coef, points[:, None])


def _evaluate_in_blocks(form: NestedForm, c: Array, x: Array) -> Array:
    """Return the values at `x` of the series with coefficients `c` in the basis `form`.

    `form` tabulates the recurrence of the basis functions. `c` has shape (degree + 1,
    components), and `x` has shape (points, components) or (points, 1). The values are
    computed in double-double arithmetic, a few components at a time to save memory, and
    rounded to doubles. They have shape (points, components).
    """

    def evaluate(c: Array, x: Array = x) -> Array:
        return nested.evaluate(form, c, x).rounded()[0]

    per_component = (c, x) if x.shape[1] > 1 else (c,)
    return in_column_blocks(evaluate, len(x), *per_component)
