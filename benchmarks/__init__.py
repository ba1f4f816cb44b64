"""Benchmarks of time, memory and error. Run them with ``make bench``.

The benchmarks are arranged like the package, in ``algorithms/``, ``bases/``,
``classes/``, ``galerkin.py``, ``recurrences.py`` and ``tensor.py``. ``harness/`` does
the timing and the formatting, and ``suite.py`` lists the rows of each table in order.
``against``, ``everyday``, ``high_degree`` and ``kernels`` are separate commands, such
as ``python -m benchmarks.everyday``.

Four terms are used throughout:

case
    One row of the speed table, described by a `harness.cases.Case`.
comparison
    The two calls that a case times: ours, and the peer's.
peer
    The code that a polyclasses call is compared with. It is usually another library,
    and sometimes another method or a similar input in polyclasses.
target
    The smallest speed-up, the peer's time divided by ours, that a case should reach.
    The tables call it the "Aim".

To add a case, write a function that takes a random generator and returns a
`harness.cases.Comparison`. Yield a `Case` for it from a ``*_cases`` function of the
same module, and make sure that ``suite.speed_cases`` calls that function.
"""
