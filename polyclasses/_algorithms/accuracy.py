"""The accuracy rule, enforced after the fact for any operation that changes basis.

A result is compared with its operands at points of the domain. Rounding there is
relative to the sum of the terms' sizes, and the ratio of that sum to the value is the
condition number. `enforce_accuracy` has three stages:

1. `_recompute_wrong`. An entry that is wrong by more than rounding explains is
   computed again in raised precision.
2. `_drop_magnified_rounding`. Terms far larger than the operands' may be the operands'
   rounding, magnified. So the entry is computed again without their insignificant
   degrees.
3. `_report`. If an entry still keeps too few digits, there is a warning.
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
from .measured import SampledOperand

#: An operation that is written with operators. From `Series` it gives the result, in
#: any basis, and from `Measured` values it gives the reference.
Formula = Callable[..., Any]

Operand = TypeVar("Operand")


# Terms this many times as large as the operands' are worth a second attempt.
_GROWTH = 16


def identity_formula(p: Operand) -> Operand:
    """The `Formula` of a conversion or a lift."""
    return p


class _Check(NamedTuple):
    formula: Formula
    #: A column of points. Digits are counted at the first ones, and errors at all.
    x: Array
    probes: int


def enforce_accuracy(
    result: Series,
    formula: Formula,
    *operands: Series,
    on_operands: bool = True,
    may_shorten: bool = True,
) -> Series:
    """A result that follows the accuracy rule, in the basis of a first one.

    Digits are counted on the result's domain, and perhaps `on_operands`' too.
    """
    if not can_check(result, *operands):
        # On a complex domain there are no points at which to compare.
        is_complex = any(p.basis.frame.complex for p in (result, *operands))
        return _recomputed(formula, result, operands) if is_complex else result
    check = _plan(formula, result, operands, on_operands)
    result, verdict = _recompute_wrong(check, result, operands)
    if may_shorten:
        result, verdict = _drop_magnified_rounding(check, result, operands, verdict)
    _report(result, operands, verdict)
    return result


def warn_if_lost(result: Series, formula: Formula, *operands: Series) -> None:
    """The last stage alone, for a result that is known to be right."""
    if can_check(result, *operands):
        check = _plan(formula, result, operands, on_operands=False)
        _report(result, operands, _verdict(check, result, operands))


def can_check(*series: Series) -> bool:
    """Whether they are rounded, and have values on a real domain."""
    for p in series:
        if not (p.basis.frame.real and p.coef.size):
            return False
    return bool(series[0].eps) and not series[0].field.exact


def _plan(
    formula: Formula, result: Series, operands: Sequence[Series], on_operands: bool
) -> _Check:
    places = [(p.basis, p.degree) for p in (result, *operands)]
    return _Check(formula, *check_points(on_operands, *places))


@cached
def check_points(on_operands: bool, *places: tuple[Basis, int]) -> tuple[Array, int]:
    """For a result and its operands, each by its basis and its degree."""
    probes, landmarks = set(), set()
    for basis, degree in places:
        probes.update(probe_points(basis).tolist())
        landmarks.update(special_points(basis, degree))
    if not on_operands:
        low, high = map(float, places[0][0].frame.interval)
        probes = {x for x in probes if low <= x <= high}
        landmarks = {x for x in landmarks if low <= x <= high}
    return np.array([*sorted(probes), *landmarks])[:, None], len(probes)


def _verdict(check: _Check, result: Series, operands: Sequence[Series]) -> Array:
    """The rows of `error_summary.summarize_errors`, with a column for each entry.

    Plain doubles decide if they leave no doubt, and otherwise double-doubles.
    """
    parts = chunks(result.coef.shape[1], len(check.x))
    if len(parts) > 1:
        entries = [result.components[part] for part in parts]
        some = [(result.take(at), _take(operands, at)) for at in entries]
        return np.hstack([_verdict(check, *each) for each in some])
    try:
        verdict = _compare(check, result, operands, _estimate)
        if any_nonzero(verdict[UNSURE]) or fast_any(
            ~(verdict[ERROR] <= RECOMPUTE_FACTOR)
        ):
            verdict = _compare(check, result, operands, _measure)
    except ValueError:
        if result.is_double:
            raise
        # Doubles cannot hold these numbers, or cannot tell their nodes apart.
        return np.zeros((4, result.coef.shape[1]))
    return verdict


def _estimate(p: Series, x: Array) -> tuple[Array, Array]:
    return p.basis.evaluate_with_sizes(p if p.is_double else p.in_doubles(), x)


def _measure(p: Series, x: Array) -> tuple[Array, Array]:
    return accurate_values_with_sizes(p.in_doubles(), x)


@np.errstate(all="ignore")
def _compare(
    check: _Check,
    result: Series,
    operands: Sequence[Series],
    how: Callable[[Series, Array], tuple[Array, Array]],
) -> Array:
    x, eps = check.x, float(result.eps)
    exact = check.formula(*[SampledOperand(partial(how, p), x, eps) for p in operands])
    settings = eps, warning_threshold(eps), check.probes
    measures = exact.values, exact.sizes, *how(result, x)
    return error_summary.summarize_errors.run(4, *measures, *settings).real


def _take(operands: Sequence[Series], entries: Array) -> list[Series]:
    return [p.take(entries) for p in operands]


def _replaced(p: Series, entries: Array, new: Series) -> Series:
    size = max(p.degree, new.degree) + 1
    coef = padded(p.coef, size).astype(np.result_type(p.coef, new.coef))
    coef[:, entries] = padded(new.coef, size)
    return p.with_coef(coef)


def _computed(formula: Formula, like: Series, *operands: Series) -> Series:
    """The formula's result, in the basis and at the degree of another."""
    result = formula(*operands)
    return like.basis.represent_at_degree(result, max(like.degree, result.degree))


def _recomputed(
    formula: Formula,
    result: Series,
    operands: Sequence[Series],
    wrong: Array | bool = True,
) -> Series:
    """With its `wrong` entries from raised precision, if that can be afforded."""
    for p in operands:
        wrong = np.logical_and(wrong, finite(p.coef).all(axis=0))
    if not (np.any(wrong) and can_extend_precision(*operands)):
        return result
    entries, compute = np.flatnonzero(wrong), partial(_computed, formula, result)
    with np.errstate(over="ignore"):
        right = in_extended_precision(compute, *_take(operands, entries))
    return _replaced(result, entries, right)


def _recompute_wrong(
    check: _Check, result: Series, operands: Sequence[Series]
) -> tuple[Series, Array]:
    """The result and its verdict."""
    wrong: Array | bool = True  # Doubles cannot show the errors of a wider type.
    if result.is_double:
        verdict = _verdict(check, result, operands)
        if not fast_any(wrong := verdict[ERROR] > RECOMPUTE_FACTOR):
            return result, verdict
    result = _recomputed(check.formula, result, operands, wrong)
    return result, _verdict(check, result, operands)


def _drop_magnified_rounding(
    check: _Check, result: Series, operands: Sequence[Series], verdict: Array
) -> tuple[Series, Array]:
    """The result and its verdict."""
    entries = (verdict[LOST] + (verdict[GROWTH] > _GROWTH)).nonzero()[0]
    if not len(entries):
        return result, verdict
    given, probes = _take(operands, entries), check.x[: check.probes, 0]
    shorter = [p.basis.reduce_degree(p, "negligible", probes) for p in given]
    fell = any(new.degree < old.degree for new, old in zip(shorter, given, strict=True))
    if not (fell and can_extend_precision(*shorter)):
        return result, verdict
    with np.errstate(all="ignore"):
        again = _computed(check.formula, result, *shorter)
    again = _recompute_wrong(check, again, shorter)[0]
    before, after = verdict[:, entries], _verdict(check, again, given)
    better = (after[GROWTH] <= before[GROWTH] / 2) | (after[LOST] < before[LOST])
    at = np.flatnonzero(better & (after[ERROR] <= NEGLIGIBLE_ULPS))
    verdict[:, entries[at]] = after[:, at]
    return _replaced(result, entries[at], again.take(at)), verdict


def _report(result: Series, operands: Sequence[Series], verdict: Array) -> None:
    if has_overflowed(result.coef, *[p.coef for p in operands]):
        signal_overflow()
    elif any_nonzero(verdict[LOST]):
        warn(result.basis.accuracy_warning)
