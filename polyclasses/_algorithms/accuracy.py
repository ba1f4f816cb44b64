"""The accuracy check for results that involve a change of basis or of nodes.

The result and its operands are evaluated at sample points of the domain, and the
operation is applied to the operands' values to get reference values. The rounding error
of a value is about eps times its "size", the sum of ``abs(c[j] * phi_j(x))``.
`enforce_accuracy` has three stages:

1. `_recompute_wrong`. A component whose error is larger than rounding explains is
   recomputed in extended precision.
2. `_drop_magnified_rounding`. If the result's terms are much larger than the operands',
   they may be magnified rounding errors of the operands. The component is then
   recomputed without the operands' negligible top degrees.
3. `_report`. If a component still has too few correct digits, a warning is issued.

The stages pass on a "summary" of the errors, of shape (4, components). Its rows are
described in `_kernels/error_summary.py`.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._bases.accurate_values import accurate_values_with_sizes
from .._bases.basis import Basis
from .._bases.conditioning import probe_points, special_points
from .._bases.extended_precision import in_extended_precision
from .._bases.series import Series
from .._cache import cached
from .._kernels import error_summary
from .._kernels.error_summary import ERROR, GROWTH, LOST, UNSURE
from .._numbers.arrays import (
    any_nonzero,
    chunks,
    fast_any,
    finite,
    has_overflowed,
    padded,
    signal_overflow,
)
from .._numbers.fields import Array
from .._precision import (
    NEGLIGIBLE_ULPS,
    RECOMPUTE_FACTOR,
    can_extend_precision,
    warning_threshold,
)
from .._warnings import warn
from .error_propagation import SampledOperand

#: An operation written with operators, such as ``operator.mul``. Applied to `Series` it
#: gives the result, and applied to `ValuesWithSizes` it gives the reference values.
Formula = Callable[..., Any]

Operand = TypeVar("Operand")


# Stage 2 runs if the terms of the result are this many times as large as those of the
# operands.
_MAX_GROWTH = 16


def identity_formula(p: Operand) -> Operand:
    """Return `p` unchanged.

    The accuracy check uses this as the operation that a change of basis or a degree
    elevation performs, since neither changes the polynomial's values.
    """
    return p


class _Check(NamedTuple):
    """An operation, such as ``operator.mul``, and points at which to measure its error.

    The error is the difference between the values of the computed series and the
    operation applied to the values of its operands.
    """

    formula: Formula
    #: A column of points. Errors are compared with rounding at all of them.
    x: Array
    #: The number of points at the start of `x` at which correct digits are counted
    probe_count: int


def enforce_accuracy(
    result: Series,
    formula: Formula,
    *operands: Series,
    on_operands: bool = True,
    may_shorten: bool = True,
) -> Series:
    """Return `result`, or a copy in the same basis with inaccurate components redone.

    `result` was computed as ``formula(*operands)``, where `formula` is a function such
    as ``operator.mul``. Its values at sample points are compared with `formula` applied
    to the operands' values. Components whose error is larger than rounding explains are
    recomputed in extended precision.

    If `may_shorten` is true, top degrees of the operands that are only rounding error
    are dropped where the result's basis would magnify them. An `AccuracyWarning` is
    issued if too few digits are correct on the result's domain or, if `on_operands` is
    true, on the operands' domains.
    """
    if not can_check(result, *operands):
        # A complex domain has no points at which to compare, so recompute in any case.
        is_complex = any(p.basis.frame.complex for p in (result, *operands))
        return _recompute_extended(formula, result, operands) if is_complex else result
    check = _plan_check(formula, result, operands, on_operands)
    result, summary = _recompute_wrong(check, result, operands)
    if may_shorten:
        result, summary = _drop_magnified_rounding(check, result, operands, summary)
    _report(result, operands, summary)
    return result


def warn_if_lost(result: Series, formula: Formula, *operands: Series) -> None:
    """Issue an `AccuracyWarning` if the values of `result` have few correct digits.

    `formula` is the operation that gave `result`, such as ``operator.mul``. It is
    applied to the values of the `operands` at sample points of the result's domain, to
    get reference values. The warning is for a relative error above `warning_threshold`
    (1e-6 for doubles) that the rounding of the operands does not explain. Nothing is
    recomputed, so this is for a result that is already as accurate as its basis allows.
    """
    if can_check(result, *operands):
        check = _plan_check(formula, result, operands, on_operands=False)
        _report(result, operands, _summarize(check, result, operands))


def can_check(*series: Series) -> bool:
    """Return True if the accuracy of these series can be checked by evaluating them.

    That is so if all of them are non-empty and on real domains, and the first has
    rounded (not exact) coefficients.
    """
    for p in series:
        if not (p.basis.frame.real and p.coef.size):
            return False
    return bool(series[0].eps) and not series[0].field.exact


def _plan_check(
    formula: Formula, result: Series, operands: Sequence[Series], on_operands: bool
) -> _Check:
    """Return the operation `formula` with the points at which to measure its error.

    The points lie in the domain of `result` and, if `on_operands` is true, also in the
    domains of the `operands`.
    """
    places = [(p.basis, p.degree) for p in (result, *operands)]
    return _Check(formula, *check_points(on_operands, *places))


@cached
def check_points(on_operands: bool, *places: tuple[Basis, int]) -> tuple[Array, int]:
    """Return (x, count), where x has the points at which to measure a result's error.

    `places` holds the pair (basis, degree) of the result, followed by that of each
    operand. x has shape (points, 1). Its first `count` points ascend, and are spread
    over the domains and between any given nodes. The rest are points at which a series'
    terms may be unusually small, such as the ends of the domains. Unless `on_operands`
    is true, points outside the result's domain are left out.
    """
    probes, special = set(), set()
    for basis, degree in places:
        probes.update(probe_points(basis).tolist())
        special.update(special_points(basis, degree))
    if not on_operands:
        low, high = map(float, places[0][0].frame.interval)
        probes = {x for x in probes if low <= x <= high}
        special = {x for x in special if low <= x <= high}
    return np.array([*sorted(probes), *special])[:, None], len(probes)


def _summarize(check: _Check, result: Series, operands: Sequence[Series]) -> Array:
    """Return four measures of the accuracy of `result`, with shape (4, components).

    At the points ``check.x``, the values of `result` are compared with the operation
    ``check.formula`` applied to the values of the `operands`. The rows are:

    0. `ERROR`: the largest error, as a multiple of the expected rounding error.
    1. `GROWTH`: the largest ratio of the sum of the terms' absolute values for the
       result to the same sum for the operands.
    2. `LOST`: 1 if the relative error may exceed `warning_threshold` (1e-6 for doubles)
       where the rounding of the operands does not explain it.
    3. `UNSURE`: 1 if the comparison itself may be spoiled by overflow or rounding.

    The values are computed in plain doubles, and again in double-double arithmetic if
    `UNSURE` is set or `ERROR` exceeds `RECOMPUTE_FACTOR` (100). All four rows are zero
    for a more precise type that cannot be converted to doubles.
    """
    parts = chunks(result.coef.shape[1], len(check.x))
    if len(parts) > 1:
        components = [result.components[part] for part in parts]
        blocks = [(result.take(at), _take(operands, at)) for at in components]
        return np.hstack([_summarize(check, *block) for block in blocks])
    try:
        summary = _compare(check, result, operands, _evaluate_quickly)
        may_be_wrong = ~(summary[ERROR] <= RECOMPUTE_FACTOR)
        if any_nonzero(summary[UNSURE]) or fast_any(may_be_wrong):
            summary = _compare(check, result, operands, _evaluate_accurately)
    except ValueError:
        if result.is_double:
            raise
        # Doubles cannot represent these numbers, or cannot tell the nodes apart.
        return np.zeros((4, result.coef.shape[1]))
    return summary


def _evaluate_quickly(p: Series, x: Array) -> tuple[Array, Array]:
    """Return the values of `p` at `x`, and the sums of its terms' absolute values.

    `x` is a column of points, and both results have shape (points, components). The
    work is done in plain doubles, unless the basis needs more to be stable.
    """
    return p.basis.evaluate_with_sizes(p if p.is_double else p.in_doubles(), x)


def _evaluate_accurately(p: Series, x: Array) -> tuple[Array, Array]:
    """Return the values of `p` at `x`, and the sums of its terms' absolute values.

    `x` is a column of points, and both results have shape (points, components). The
    values are computed in double-double arithmetic and rounded to doubles.
    """
    return accurate_values_with_sizes(p.in_doubles(), x)


@np.errstate(all="ignore")
def _compare(
    check: _Check,
    result: Series,
    operands: Sequence[Series],
    evaluate: Callable[[Series, Array], tuple[Array, Array]],
) -> Array:
    """Return four measures of the accuracy of `result`, with shape (4, components).

    At the points ``check.x``, the values of `result` are compared with the operation
    ``check.formula`` applied to the values of the `operands`. ``evaluate(p, x)`` must
    return the values of a series and the sums of the absolute values of its terms.

    The rows are the largest error as a multiple of the expected rounding error, the
    largest ratio of the result's sums to the operands', a flag for too few correct
    digits, and a flag for a comparison that overflow or rounding may have spoiled.
    """
    x, eps = check.x, float(result.eps)
    sampled = [SampledOperand(partial(evaluate, p), x, eps) for p in operands]
    reference = check.formula(*sampled)
    settings = eps, warning_threshold(eps), check.probe_count
    samples = reference.values, reference.sizes, *evaluate(result, x)
    return error_summary.summarize_errors.run(4, *samples, *settings).real


def _take(operands: Sequence[Series], components: Array) -> list[Series]:
    return [p.take(components) for p in operands]


def _replace_components(p: Series, components: Array, new: Series) -> Series:
    """Return a copy of `p` with the components at the indices `components` from `new`.

    `new` has one component for each index. If the degrees differ, the shorter
    coefficient array is padded with zeros.
    """
    size = max(p.degree, new.degree) + 1
    coef = padded(p.coef, size).astype(np.result_type(p.coef, new.coef))
    coef[:, components] = padded(new.coef, size)
    return p.with_coef(coef)


def _compute_like(formula: Formula, like: Series, *operands: Series) -> Series:
    """Return ``formula(*operands)`` in the basis of `like`.

    The result is elevated to the degree of `like` if its own degree is lower.
    """
    result = formula(*operands)
    return like.basis.represent_at_degree(result, max(like.degree, result.degree))


def _recompute_extended(
    formula: Formula,
    result: Series,
    operands: Sequence[Series],
    wrong: Array | bool = True,
) -> Series:
    """Return `result` with its `wrong` components recomputed in extended precision.

    They are recomputed as ``formula(*operands)``, in the basis of `result`. `wrong` is
    a mask over the components, or True for all. Components whose operands are not
    finite are skipped, and nothing is recomputed if an operand's degree exceeds
    `MAX_EXTENDED_DEGREE` (512).
    """
    for p in operands:
        wrong = np.logical_and(wrong, finite(p.coef).all(axis=0))
    if not (np.any(wrong) and can_extend_precision(*operands)):
        return result
    components, compute = np.flatnonzero(wrong), partial(_compute_like, formula, result)
    with np.errstate(over="ignore"):
        corrected = in_extended_precision(compute, *_take(operands, components))
    return _replace_components(result, components, corrected)


def _recompute_wrong(
    check: _Check, result: Series, operands: Sequence[Series]
) -> tuple[Series, Array]:
    """Recompute the inaccurate components of `result` in extended precision.

    `result` is ``check.formula(*operands)``. A component is inaccurate if its error at
    the points ``check.x`` exceeds `RECOMPUTE_FACTOR` (100) times the expected rounding
    error. In a type more precise than double, all components are recomputed.

    Return the corrected series and a (4, components) array of its measures of accuracy:
    the error, the growth of the terms, and flags for lost digits and for an unreliable
    comparison.
    """
    # A check in doubles cannot see the errors of a wider type, so in such a type every
    # component is recomputed.
    wrong: Array | bool = True
    if result.is_double:
        summary = _summarize(check, result, operands)
        if not fast_any(wrong := summary[ERROR] > RECOMPUTE_FACTOR):
            return result, summary
    result = _recompute_extended(check.formula, result, operands, wrong)
    return result, _summarize(check, result, operands)


def _drop_magnified_rounding(
    check: _Check, result: Series, operands: Sequence[Series], summary: Array
) -> tuple[Series, Array]:
    """Recompute ill-conditioned components without the operands' negligible degrees.

    `result` is ``check.formula(*operands)``, and `summary` has a column of error
    measures for each component. A component is recomputed if `summary` shows that it
    has too few correct digits, or terms over `_MAX_GROWTH` (16) times as large as the
    operands'. Top degrees of the operands that are only rounding error are dropped
    first. The new component is kept if it is better conditioned and still agrees with
    the full operands at the points ``check.x``.

    Return the new series and `summary`, which is updated in place.
    """
    has_large_terms = summary[GROWTH] > _MAX_GROWTH
    components = (summary[LOST] + has_large_terms).nonzero()[0]
    if not len(components):
        return result, summary
    given, probes = _take(operands, components), check.x[: check.probe_count, 0]
    shorter = [p.basis.reduce_degree(p, "negligible", probes) for p in given]
    degree_dropped = any(
        new.degree < old.degree for new, old in zip(shorter, given, strict=True)
    )
    if not (degree_dropped and can_extend_precision(*shorter)):
        return result, summary
    with np.errstate(all="ignore"):
        retry = _compute_like(check.formula, result, *shorter)
    retry = _recompute_wrong(check, retry, shorter)[0]
    before, after = summary[:, components], _summarize(check, retry, given)
    better = (after[GROWTH] <= before[GROWTH] / 2) | (after[LOST] < before[LOST])
    at = np.flatnonzero(better & (after[ERROR] <= NEGLIGIBLE_ULPS))
    summary[:, components[at]] = after[:, at]
    return _replace_components(result, components[at], retry.take(at)), summary


def _report(result: Series, operands: Sequence[Series], summary: Array) -> None:
    """Report an overflow in `result`, or else warn if it has too few correct digits.

    An overflow is a component that is not finite although the `operands` are. NumPy
    then warns, raises or does nothing, according to `np.errstate`. ``summary[LOST]``
    has a flag for each component that has too few correct digits, and an
    `AccuracyWarning` is issued if any flag is set.
    """
    if has_overflowed(result.coef, *[p.coef for p in operands]):
        signal_overflow()
    elif any_nonzero(summary[LOST]):
        warn(result.basis.accuracy_warning)
