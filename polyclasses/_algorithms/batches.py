"""Taking a batch apart where its entries need different treatment, and back."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._bases.basis import Basis, Series
from .._numbers.arrays import padded
from .._numbers.fields import Array

#: The indices of some entries of a batch, and their series
Part = tuple[Array, Basis, Array]


def as_batch(c: Array) -> Array:
    return c if c.ndim > 1 else c[:, None]


def shaped_like(batch: Array, like: Array) -> Array:
    """Undo `as_batch`."""
    return batch if like.ndim > 1 else batch[..., 0]


def columns(c: Array, entries: Any) -> Array:
    return np.ascontiguousarray(c[:, entries])


def grouped(keys: Array) -> Iterator[Array]:
    """The indices of the equal columns of `keys`."""
    if keys.shape[-1] < 2:
        yield from np.zeros((keys.shape[-1], 1), int)
        return
    keys = np.atleast_2d(keys)
    order = np.lexsort(keys)
    changes = (keys[:, order[1:]] != keys[:, order[:-1]]).any(axis=0)
    yield from np.split(order, np.flatnonzero(changes) + 1)


def rewritten(target: Basis, degree: int, source: Basis, c: Array) -> Array:
    """A series at a degree no lower than its own, in a basis that has that degree."""
    if target.by_values and source.by_values:
        return source.values_on(c, target, degree)  # type: ignore[attr-defined]
    if target.by_values and target.fixed_degree() is None:
        source, c = source.lift(c, degree)
    c = target.express(source, c)[1]
    return padded(c, degree + 1) if target.graded else target.lift(c, degree)[1]


def merged(leader: Basis, parts: list[Part], like: Array, degree: int = 0) -> Series:
    """One batch again, at a degree or at the highest of its parts."""
    degree = max([degree, *(len(c) - 1 for _, _, c in parts)])
    basis = leader.lowered(degree)
    dtype = np.result_type(like, *{c.dtype for _, _, c in parts})
    result = np.empty((degree + 1, like.shape[1]), dtype)
    for entries, source, c in parts:
        result[:, entries] = rewritten(basis, degree, source, c)
    return basis, result
