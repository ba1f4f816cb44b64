"""The shared cache of tables: reuse, size limits and thread safety."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from polyclasses import Recurrence
from polyclasses._cache import Cache
from tests.support import MAKERS, family


def test_tables_are_computed_once():
    calls = []
    make = family(Recurrence(lambda j: calls.append(j) or 1, 0, 1))
    p = make(np.ones(5))
    p**2, p**3
    assert set(calls) == set(range(12))
    calls.clear()
    make(np.ones(7), [0, 1]) ** 2, p(0.5), p * p
    assert max(calls, default=0) == 0


def test_the_cache_is_bounded():
    cache = Cache(max_entries=3, max_bytes=1000)
    for key in "abcd":
        cache.put(key, np.ones(10))
        cache.get("a")
    assert [key for key in "abcd" if cache.get(key) is not None] == ["a", "c", "d"]
    cache.put("large", np.ones(110))
    cache.put("too large", np.ones(200))
    kept = [key for key in [*"acd", "large", "too large"] if cache.get(key) is not None]
    assert kept == ["d", "large"]
    assert not cache.get("large").flags.writeable


def test_threads_share_a_small_cache(monkeypatch):
    def work(job):
        make, degree = job
        p = make(np.cos(np.arange(degree + 1)))
        return (p * p).deriv().coef.tobytes()

    jobs = [(make, n) for n in (30, 3, 17, 40) for make in MAKERS.values()] * 3
    expected = list(map(work, jobs))
    monkeypatch.setattr("polyclasses._cache.cache", Cache(8, 10**5))
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, jobs)) == expected
