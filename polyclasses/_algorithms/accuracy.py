"""The accuracy rule, enforced after the fact for any operation that changes basis.

A result is compared with its operands at points of the domain: in plain doubles, and
in double-doubles if that leaves any doubt. Rounding there is relative to the sum of the
terms' sizes, and the ratio of that sum to the value is the condition number. Three
things can be amiss:

1. The result is wrong by more than rounding explains. It is computed again in raised
   precision.
2. Its terms are far larger than the operands'. That may be their rounding, magnified,
   so it is computed again without their insignificant degrees.
3. It still keeps too few digits. Then there is a warning.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._bases.basis import Basis, Series
from .._cache import cached
from .._kernels import nested
from .._kernels.dispatch import signal_overflow
from .._kernels.nested import Nested
from .._kernels.verdicts import ERROR, GROWTH, LOST, UNSURE, comparison, verdict
from .._numbers.arrays import chunks, finite, padded
from .._numbers.fields import DOUBLE, Array, field_of
from .._numbers.precise import affordable, precisely
from .._warnings import warn
from .batches import as_batch, columns, rewritten, shaped_like
from .degree import ULPS, may_be_shorter, significant

#: Values at some points, and the sums of their terms' sizes
Measured = tuple[Array, Array]

#: An operand, as a function from points to its `Measured`
Operand = Callable[[Array], Measured]

#: From points and each `Operand` to the `Measured` of the exact result
Reference = Callable[..., Measured]

Operation = Callable[..., Series]

# Work is repeated in raised precision well before it would break the rule.
_WRONG = 100

# Terms this many times as large as the operands' are worth a second attempt.
_GROWTH = 16


def fewest_digits(eps: Any) -> float:
    """The relative error that leaves six digits, or half those of a narrow type."""
    return max(1e-6, float(eps) ** 0.5)


class _Layout(NamedTuple):
    """What a `Judge` needs that depends only on the bases and the degrees."""

    #: The probes, followed by points where a series may have an exact zero
    x: Array
    #: How many of `x` are probes
    probes: int
    #: The nested forms of the result, and then of the operands
    forms: tuple[Nested, ...]
    stable: bool
    #: The arguments of `verdict` that follow the values
    settings: tuple[float, ...]


@cached
def _layout(on_operands: bool, eps: Any, *places: tuple[Basis, int]) -> _Layout:
    """For a result and its operands, each by its basis and its degree."""
    x = np.unique(np.concatenate([own.probes(degree) for own, degree in places]))
    low, high = map(float, places[0][0].frame.interval)
    x = x if on_operands else x[(low <= x) & (x <= high)]
    marks = []
    for basis, _ in places if on_operands else places[:1]:
        low, high = map(float, basis.frame.interval)
        origin = basis.frame.from_window(0.0, DOUBLE)
        marks += [low, high, min(max(origin, low), high)]
    for own, degree in places[1:]:
        if own.by_values and (nodes := own.interpolant(degree)):
            marks += [*DOUBLE.array(nodes[0][:: (degree + 1) // len(x) + 1])]
    note_zeros = not any(own.by_values for own, _ in places[1:])
    return _Layout(
        np.append(x, marks),
        len(x),
        tuple(own.nested(degree) for own, degree in places),
        all(own.stable for own, _ in places),
        (float(eps), fewest_digits(eps), len(x), int(note_zeros)),
    )


def _measured(form: Nested, c: Array, x: Array) -> Measured:
    return nested.evaluate(form, c, x).rounded()


def _estimated(form: Nested, c: Array, x: Array) -> Measured:
    return nested.estimate(form, c, x)[:2]


class Judge:
    """Counts digits on a result's domain, and perhaps `on_operands`' too."""

    def __init__(
        self,
        operands: Sequence[Series],
        reference: Reference,
        eps: Any,
        result: Series,
        on_operands: bool = False,
    ) -> None:
        places = [(result[0], len(result[1]) - 1)]
        for own, c in operands:
            places.append((own, len(c) - 1))
        self._layout = _layout(on_operands, eps, *places)
        self._operands, self._reference = operands, reference

    @property
    def probes(self) -> Array:
        return self._layout.x[: self._layout.probes]

    def __call__(self, result: Series, entries: Array, how: Any = _measured) -> Array:
        """The verdict on each column of a result, for some entries of the operands."""
        verdicts, form = [], result[0].nested(len(result[1]) - 1)
        for part in chunks(len(entries), len(self._layout.x)):
            operands = [
                DOUBLE.array(columns(as_batch(d), entries[part]))
                for _, d in self._operands
            ]
            c = DOUBLE.array(columns(result[1], part))
            verdicts.append(self._verdict(how, form, c, operands))
        return np.concatenate(verdicts, axis=1)

    @np.errstate(all="ignore")
    def _verdict(self, how: Any, form: Nested, c: Array, operands: Any) -> Array:
        x, _, forms, _, settings = self._layout
        given = map(partial, [how] * len(operands), forms[1:], operands)
        exact = self._reference(x, *given)
        return verdict(4, *exact, *how(form, c, x), *settings, quiet=True).real

    def glance(self, result: Series) -> list[float] | None:
        """The worst of the entries' verdicts, if plain doubles leave no doubt."""
        (x, _, forms, stable, settings), c = self._layout, result[1]
        if not (stable and c.dtype.char in "dD"):
            return None
        found = None
        if self._reference is same_values:
            found = comparison(self._operands[0][1], forms[1], c, forms[0], x, settings)
        if found is None and c.ndim == 1:
            operands = [d for _, d in self._operands]
            found = self._verdict(_estimated, forms[0], c, operands)
        elif found is None:
            found = self(result, np.arange(c.shape[1]), _estimated).max(axis=1)
        worst = found.tolist()
        return worst if worst[ERROR] <= _WRONG and not worst[UNSURE] else None


def same_values(x: Array, operand: Operand) -> Measured:
    """The `Reference` of a conversion."""
    return operand(x)


def can_judge(eps: Any, *series: Series) -> bool:
    for basis, c in series:
        if not (basis.frame.floats and c.size):
            return False
    c = series[0][1]
    return bool(eps) and not (c.dtype.hasobject and field_of(c).exact)


def _replaced(c: Array, entries: Array, new: Array) -> Array:
    size = max(len(c), len(new))
    result = padded(c, size).astype(np.result_type(c, new))
    result[:, entries] = padded(new, size)
    return result


def in_raised_precision(operation: Operation, *operands: Series) -> Series:
    bases, arrays = zip(*operands, strict=True)
    return precisely(
        lambda *wide: [operation(*zip(bases, wide, strict=True))], *arrays
    )[0]


def _without_rounding(
    operation: Operation, result: Series, operands: Sequence[Series], eps: Any, x: Array
) -> Array | None:
    """A result again, from operands without the degrees that are only rounding."""
    basis, c = result
    shorter = [significant(own, d, eps, x) for own, d in operands]
    fell = any(
        len(new[1]) < len(old[1]) for new, old in zip(shorter, operands, strict=True)
    )
    if not (fell and affordable(*(d for _, d in shorter))):
        return None

    def in_basis(*wide: Series) -> Series:
        own, d = operation(*wide)
        return basis, rewritten(basis, len(d if basis.graded else c) - 1, own, d)

    with np.errstate(over="ignore"):
        return in_raised_precision(in_basis, *shorter)[1]


def guarded(
    result: Series,
    operands: Sequence[Series],
    operation: Operation,
    reference: Reference,
    eps: Any,
    *,
    on_operands: bool = True,
    again: Operation | None = None,
    precise: bool = False,
) -> Series:
    """A result that follows the accuracy rule, from a first one.

    `operation` must be exact in exact arithmetic, and `precise` says that the first
    result is from it already. `again` makes a result of shorter operands, in any
    basis. Digits are counted on the result's domain, and perhaps `on_operands`' too.
    """
    if not can_judge(eps, result, *operands):
        return result
    basis, like = result
    if like.dtype.char in "dD":
        judge = Judge(operands, reference, eps, result, on_operands)
        if (worst := judge.glance(result)) is not None and not (
            again is not None
            and (worst[LOST] or not worst[GROWTH] <= _GROWTH)
            and any(may_be_shorter(*series, eps, judge.probes) for series in operands)
        ):
            if worst[LOST]:
                warn(basis.advice)
            return result
    c, batches = as_batch(like), [(own, as_batch(d)) for own, d in operands]
    sound = np.all([finite(d).all(axis=0) for _, d in batches], axis=0)
    entries = np.flatnonzero(sound)
    if not len(entries):
        return result

    def of_entries(at: Array) -> list[Series]:
        return [(own, columns(d, at)) for own, d in batches]

    def mended(c: Array, at: Array) -> Array:
        if precise or not len(at) or not affordable(*(d for _, d in batches)):
            return c
        with np.errstate(over="ignore"):
            return _replaced(c, at, in_raised_precision(operation, *of_entries(at))[1])

    if field_of(c) is not DOUBLE:
        c, precise = mended(c, entries), True
    # Nodes that only a wider type tells apart cannot be judged in doubles.
    with suppress(*(() if field_of(c) is DOUBLE else (ValueError,))):
        judge = Judge(batches, reference, eps, result, on_operands)
        found = judge((basis, columns(c, entries)), entries)
        if (better := mended(c, entries[found[ERROR] > _WRONG])) is not c:
            c, found = better, judge((basis, columns(better, entries)), entries)
        grown = np.flatnonzero(~(found[GROWTH] <= _GROWTH) | (found[LOST] > 0))
        if again is not None and len(grown):
            at = entries[grown]
            values = _without_rounding(
                again, (basis, c), of_entries(at), eps, judge.probes
            )
            if values is not None:
                before, second = found[:, grown], judge((basis, values), at)
                take = second[GROWTH] <= before[GROWTH] / 2
                take |= second[LOST] < before[LOST]
                take &= second[ERROR] <= ULPS
                c = _replaced(c, at[take], values[:, take])
                found[:, grown[take]] = second[:, take]
        if not finite(c[:, entries]).all():
            signal_overflow()
        elif found[LOST].any():
            warn(basis.advice)
    return basis, shaped_like(c, like)
