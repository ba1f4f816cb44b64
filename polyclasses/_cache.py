"""The package's shared cache for recurrence tables, nodes, weights and matrices.

The cache is bounded in size and is thread-safe. Most code uses it through the `cached`
decorator.
"""

import functools
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

#: The maximum number of values in the shared cache.
MAX_ENTRIES = 2048

#: The maximum total size of the shared cache, as estimated by `size_of`.
MAX_BYTES = 256 * 2**20

# The assumed size of one element of an object array, such as a Fraction or an mpf.
# `nbytes` would count only the pointer to it.
_OBJECT_BYTES = 256


def size_of(value: object) -> int:
    """Return an estimate of the memory that `value` occupies, in bytes.

    Arrays, nested tuples and objects with an `nbytes` attribute are counted. Any other
    object counts as 0.
    """
    if isinstance(value, tuple):
        return 8 * len(value) + sum(map(size_of, value))
    if isinstance(value, np.ndarray) and value.dtype == object:
        return value.size * _OBJECT_BYTES
    return getattr(value, "nbytes", 0)


def freeze(value: object) -> None:
    """Make an array, or every array in a nested tuple, read-only in place."""
    if isinstance(value, tuple):
        for item in value:
            freeze(item)
    elif isinstance(value, np.ndarray):
        value.flags.writeable = False


@dataclass(slots=True)
class _Entry:
    """A cached value, with the estimated size of the value and its key in bytes."""

    value: Any
    size: int
    #: Whether the value was looked up since it joined the back of the eviction queue.
    used: bool = False


class Cache:
    """A thread-safe key-value store with a bounded number of values and total size.

    Eviction follows the second-chance (clock) policy: the oldest value is dropped,
    unless it has been looked up since it was queued, in which case it moves to the back
    of the queue. A lookup only sets a flag, so it needs no lock.
    """

    def __init__(self, max_entries: int, max_bytes: int) -> None:
        self._max_entries = max_entries
        self._max_bytes = max_bytes
        self._entries: dict[Hashable, _Entry] = {}
        self._bytes = 0
        self._lock = threading.RLock()

    def get(self, key: Hashable) -> Any:
        """Return the value stored under `key`, or None if there is none."""
        entry = self._entries.get(key)
        if entry is None:
            return None
        entry.used = True
        return entry.value

    def put(self, key: Hashable, value: object) -> None:
        """Store `value` under `key`, evicting old values to make room.

        Arrays in `value` are made read-only, because later callers share them. A value
        that is larger than the whole cache is not stored.
        """
        freeze(value)
        size, entries = size_of(key) + size_of(value), self._entries
        if size > self._max_bytes or not self._max_entries:
            return
        with self._lock:
            if key in entries:
                self._bytes -= entries.pop(key).size
            while (
                self._bytes + size > self._max_bytes
                or len(entries) >= self._max_entries
            ):
                entry = entries.pop(oldest := next(iter(entries)))
                if entry.used:
                    entries[oldest] = _Entry(entry.value, entry.size)
                else:
                    self._bytes -= entry.size
            entries[key] = _Entry(value, size)
            self._bytes += size


cache = Cache(MAX_ENTRIES, MAX_BYTES)


def cached(function: Function) -> Function:
    """Decorate a function so that its results are memoised in the shared cache.

    The function must be called with hashable positional arguments only. The arrays that
    it returns become read-only. A result of None is always recomputed.
    """

    @functools.wraps(function)
    def lookup(*args: Hashable) -> Any:
        key = (function, *args)
        value = cache.get(key)
        if value is None:
            # The lock is not held here. Two threads may compute the same value, but
            # neither has to wait for the other.
            value = function(*args)
            cache.put(key, value)
        return value

    return cast(Function, lookup)
