"""Run a benchmark in a Python process of its own."""

import multiprocessing
import os
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any
from unittest import mock


def in_new_process(function: Callable[..., Any], *args: Any, **environment: str) -> Any:
    """Call ``function(*args)`` in a newly started Python, and return the result.

    The keyword arguments are set as environment variables of the new process. The
    function, its arguments and its result must be picklable.
    """
    context = multiprocessing.get_context("spawn")
    with (
        mock.patch.dict(os.environ, environment),
        ProcessPoolExecutor(1, context) as pool,
    ):
        return pool.submit(function, *args).result()
