"""The choice between a loop in NumPy and its compiled twin."""

import importlib
import os
from collections.abc import Callable
from types import ModuleType

import numpy as np

from .._numbers.arrays import signal_overflow
from .._numbers.fields import Array, Scalar, expand_sympy


def _load() -> ModuleType | None:
    if os.environ.get("POLYCLASSES_NO_EXTENSION", "") not in ("", "0"):
        return None
    try:
        module = importlib.import_module("._compiled", __package__)
    except ImportError as error:
        import logging  # Only here, since it takes milliseconds.

        logging.getLogger("polyclasses").warning(
            "polyclasses has no compiled kernels (%s), so some calls are 200 times "
            "slower. Reinstall it with a C compiler, or silence this with "
            "POLYCLASSES_NO_EXTENSION=1.",
            error,
        )
        return None
    # For tests, which cover every instruction set that the processor has
    forced = os.environ.get("_POLYCLASSES_VARIANT")
    if forced and forced not in (names := module._use_variant(forced)):
        raise ImportError(f"this processor has the variants {names}, not {forced!r}")
    return module


compiled = _load()
accelerated: bool = compiled is not None

Loop = Callable[..., None]


class Kernel:
    """A loop that writes its last argument, and has the name of its twin in C.

    The arguments at the `batched` places have the entries on their last axis, and the
    result then has too. Overflow is reported as `np.errstate` asks, unless the kernel
    is `quiet`. A twin that `pads` with zeros spreads a NaN or an infinity to places
    that do not use it, so a result with one is left to the loop.
    """

    def __init__(
        self, loop: Loop, batched: tuple[int, ...], quiet: bool, pads: bool
    ) -> None:
        self.loop, self._batched, self._quiet, self._pads = loop, batched, quiet, pads
        self._twin: Callable[..., tuple[Array, bool] | None] = getattr(
            compiled, loop.__name__.lstrip("_"), lambda *args: None
        )

    def run(self, shape: int | tuple[int, ...], *args: Array | Scalar) -> Array:
        """A new result, of that shape for each entry."""
        found = self._twin(shape, *args) if compiled else None
        if found is None or (self._pads and not found[1]):
            found = self._in_numpy(shape, args)
        out, is_finite = found
        if not (is_finite or self._quiet):
            signal_overflow(*args)
        return out

    def _in_numpy(
        self, shape: int | tuple[int, ...], args: tuple[Array | Scalar, ...]
    ) -> tuple[Array, bool]:
        entries = np.broadcast_shapes(*(args[i].shape[-1:] for i in self._batched))
        arrays = [a for a in args if isinstance(a, np.ndarray | np.complexfloating)]
        shape = (shape,) if isinstance(shape, int) else shape
        out = np.empty(shape + entries, np.result_type(*arrays))
        if out.size:
            with np.errstate(all="ignore"):
                self.loop(*args, out)
        return expand_sympy(out), out.dtype == object or bool(np.isfinite(out).all())


def kernel(
    *batched: int, quiet: bool = False, pads: bool = False
) -> Callable[[Loop], Kernel]:
    return lambda loop: Kernel(loop, batched, quiet, pads)
