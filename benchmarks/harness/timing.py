"""Measure the time and the peak memory of calls."""

import gc
import statistics
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .cases import Call, Comparison

#: The number of times that a comparison is repeated, with new inputs each time.
ROUNDS = 9

#: The number of rounds if each call of the peer takes a good part of a second.
ROUNDS_FOR_SLOW_PEER = 3

#: A fast call is repeated for about this long, and the mean time is used.
LOOP_SECONDS = 0.005


@dataclass
class Measurement:
    """The outcome of a comparison. Each pair holds our value and then the peer's."""

    #: The seconds taken by the first call, when the polyclasses cache is empty.
    first_call: tuple[float, float]
    #: The median seconds per call, once the caches are filled.
    warm: tuple[float, float]
    #: The median over the rounds of the peer's time divided by ours.
    speedup: float
    errors: tuple[float, float]


def time_once(call: Call) -> tuple[float, Any]:
    """Run `call` once, and return the elapsed seconds and the call's result."""
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def warm_time(call: Call) -> float:
    """Return the mean seconds per call in a short loop, after two warm-up calls.

    The garbage collector is off during the loop. If the first warm-up call takes more
    than 20 times `LOOP_SECONDS`, its time is returned and no loop is run.
    """
    seconds = time_once(call)[0]
    if seconds > 20 * LOOP_SECONDS:
        return seconds
    count = max(1, int(LOOP_SECONDS / time_once(call)[0]))
    gc.disable()
    try:
        start = time.perf_counter()
        for _ in range(count):
            call()
        return (time.perf_counter() - start) / count
    finally:
        gc.enable()


def best_time(call: Call, rounds: int = 3) -> float:
    """Return the seconds per call, as the least of `rounds` runs of `warm_time`."""
    call()
    return min(warm_time(call) for _ in range(rounds))


def empty_caches() -> None:
    """Discard the tables that polyclasses has cached, so that calls must rebuild them.

    The package has no public function for this.
    """
    from polyclasses import _cache

    _cache.cache = _cache.Cache(_cache.MAX_ENTRIES, _cache.MAX_BYTES)


def peak_bytes(call: Call) -> int:
    """Return the peak number of bytes that `call` allocates, as seen by tracemalloc.

    The caches are emptied first, so the peak includes the tables that `call` caches.
    """
    empty_caches()
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def measure(setup: Callable[[np.random.Generator], Comparison]) -> Measurement:
    """Return the times, the speed-up and the errors of the two calls made by `setup`.

    Each round calls `setup` for new inputs, and times our call and then the peer's.
    The speed-up is the median of the ratios within each round, so a change in the
    machine's load between rounds does not affect it.
    """
    rng = np.random.default_rng(0)
    # The caches are emptied before the setup, so that the operands hold no tables from
    # earlier cases, and after it, because the setup itself may build tables.
    empty_caches()
    comparison = setup(rng)
    empty_caches()
    our_first, our_result = time_once(comparison.ours)
    peer_first, peer_result = time_once(comparison.peer)
    errors = comparison.our_error(our_result), comparison.peer_error(peer_result)
    # A slow first call may be due to compilation alone, so check the warm time too.
    peer_is_fast = peer_first < 0.5 or warm_time(comparison.peer) < 0.3
    times = []
    for _ in range(ROUNDS if peer_is_fast else ROUNDS_FOR_SLOW_PEER):
        comparison = setup(rng)
        times.append((warm_time(comparison.ours), warm_time(comparison.peer)))
    return Measurement(
        first_call=(our_first, peer_first),
        warm=tuple(map(statistics.median, zip(*times, strict=True))),
        speedup=statistics.median(peer / ours for ours, peer in times),
        errors=errors,
    )
