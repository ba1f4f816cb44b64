"""The choice between a loop in NumPy and its compiled twin."""

import importlib
import math
import os
from collections.abc import Callable
from typing import Any

import numpy as np

from .._numbers.fields import Array, tidy

compiled: Any = None
if os.environ.get("POLYCLASSES_NO_EXTENSION", "") in ("", "0"):
    try:
        compiled = importlib.import_module("._compiled", __package__)
    except ImportError:
        compiled = None

accelerated: bool = compiled is not None


def signal_overflow(*inputs: Any) -> None:
    """After a result that is not finite: report as `np.errstate` asks."""
    if all(np.isfinite(values).all() for values in inputs):
        np.multiply(1e308, 1e308)


def _is_complex(argument: Any) -> bool:
    return isinstance(argument, np.ndarray) and argument.dtype.kind == "c"


class Kernel:
    """A loop that writes its last argument, and has the name of its twin in C.

    `axes` gives, for each argument that may be a batch, its number of axes for one
    entry. `linear` lists those whose real and imaginary parts the twin can take in
    turn. A loop that is `alone` takes one entry at a time.
    """

    def __init__(
        self,
        loop: Callable[..., None],
        axes: dict[int, int],
        linear: tuple[int, ...],
        alone: bool,
    ) -> None:
        self.loop, self.name = loop, loop.__name__.lstrip("_")
        self.twin: Any = getattr(compiled, self.name, None)
        self._axes, self._linear, self._alone = axes, linear, alone
        # In a batch, the first argument is always one.
        self._first_axes = axes.get(0, math.inf)

    def _batched(self, args: tuple[Any, ...]) -> list[int]:
        return [i for i, axes in self._axes.items() if args[i].ndim > axes]

    def fill(self, out: Array, *args: Any) -> bool:
        """Write `out` with no warnings, and tell whether all of it is finite."""
        if not out.size:
            return True
        if not (compiled and out.dtype.char in "dD"):
            return self.fill_in_numpy(out, *args)
        # A linear kernel's result is complex if any argument is.
        split = []
        if out.dtype.char == "D" or not self._linear:
            split = [i for i, arg in enumerate(args) if _is_complex(arg)]
            if not {*split} <= {*self._linear}:
                return self.fill_in_numpy(out, *args)
        batch: tuple[int, ...] = ()
        if batched := self._batched(args):
            batch = out.shape[-1], sum(2**i for i in [*batched, len(args)])
        return self._fill_by_parts(out, [*args], split, batch)

    def _fill_by_parts(
        self, out: Array, args: list[Any], split: list[int], batch: tuple[int, ...]
    ) -> bool:
        """With the twin, on the real and imaginary parts of the `split` arguments."""
        if not split:
            return self.twin(*args, out, *batch)
        i, rest, whole = split[0], split[1:], args[split[0]]
        real = np.empty(out.shape, complex if rest else float)
        imag = np.empty(out.shape, real.dtype)
        args[i] = whole.real
        finite = self._fill_by_parts(real, args, rest, batch)
        args[i] = whole.imag
        finite &= self._fill_by_parts(imag, args, rest, batch)
        args[i] = whole
        if not rest:
            out.real, out.imag = real, imag
            return finite
        with np.errstate(all="ignore"):
            out.real = real.real - imag.imag
            out.imag = real.imag + imag.real
        return finite

    def fill_in_numpy(self, out: Array, *args: Any) -> bool:
        batched = self._batched(args) if self._alone else []
        with np.errstate(all="ignore"):
            for entry in range(out.shape[-1]) if batched else ():
                own = (a[..., entry] if i in batched else a for i, a in enumerate(args))
                self.loop(*own, out[..., entry])
            if not batched:
                self.loop(*args, out)
        return out.dtype == object or bool(np.isfinite(out).all())

    def __call__(
        self, shape: int | tuple[int, ...], *args: Any, quiet: bool = False
    ) -> Array:
        """A new result, of a shape for each entry. Unless `quiet`, overflow warns."""
        single = args[0].ndim <= self._first_axes
        # A batch of one entry lies in memory as that entry does.
        if compiled and (single or args[0].shape[-1] == 1):
            out = self.twin(*args, shape)
            if out is not None:
                return out if single else out[..., None]
        out = self.empty(shape, *args)
        if not (self.fill(out, *args) or quiet):
            signal_overflow(*args)
        return tidy(out)

    def empty(self, shape: int | tuple[int, ...], *args: Any) -> Array:
        entries = [args[i].shape[-1] for i in self._batched(args)][:1]
        dtype = np.result_type(*[a for a in args if isinstance(a, np.ndarray)])
        shape = (shape,) if isinstance(shape, int) else shape
        return np.empty((*shape, *entries), dtype)


def kernel(
    axes: dict[int, int] | None = None,
    linear: tuple[int, ...] = (),
    alone: bool = False,
) -> Callable[[Callable[..., None]], Kernel]:
    return lambda loop: Kernel(loop, axes or {}, linear, alone)
