"""The one cache for tables, nodes and weights: bounded, and safe across threads."""

import functools
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

MAX_ENTRIES = 2048
MAX_BYTES = 256 * 2**20

#: A basis may hold this many rows of a table itself, beyond what the cache counts.
OWN_ROWS = 1024

# A rough size for a Fraction or an mpf, which the array only points to.
_OBJECT_BYTES = 256


def size_of(value: object) -> int:
    """Estimate the bytes that an array, a tuple of them or their holder keeps."""
    if isinstance(value, tuple):
        return 8 * len(value) + sum(map(size_of, value))
    if isinstance(value, np.ndarray) and value.dtype == object:
        return value.size * _OBJECT_BYTES
    return getattr(value, "nbytes", 0)


def freeze(value: object) -> None:
    if isinstance(value, tuple):
        for item in value:
            freeze(item)
    elif isinstance(value, np.ndarray):
        value.flags.writeable = False


class Cache:
    """Forgets the least recently used entries. Stored arrays become read-only."""

    def __init__(self, max_entries: int, max_bytes: int) -> None:
        self._max_entries = max_entries
        self._max_bytes = max_bytes
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._bytes = 0
        self._lock = threading.RLock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            entry = self._entries.get(key)
            if entry is None:
                return None
            self._entries.move_to_end(key)
            return entry[0]

    def put(self, key: Hashable, value: object) -> None:
        freeze(value)
        size = size_of(key) + size_of(value)
        if size > self._max_bytes:
            return
        with self._lock:
            self._bytes += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while (
                self._bytes > self._max_bytes or len(self._entries) > self._max_entries
            ):
                self._bytes -= self._entries.popitem(last=False)[1][1]


cache = Cache(MAX_ENTRIES, MAX_BYTES)


def cached(function: Function) -> Function:
    """Keep a function's results in the cache, by its positional arguments."""

    @functools.wraps(function)
    def lookup(*args: Hashable) -> Any:
        key = (function, *args)
        value = cache.get(key)
        if value is None:
            # Not under the lock: two threads may both compute, but neither waits.
            value = function(*args)
            cache.put(key, value)
        return value

    return cast(Function, lookup)
