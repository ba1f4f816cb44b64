"""Dispatch of each kernel call to the compiled C loop or to the NumPy loop.

A kernel is written as a NumPy loop that fills its last argument, `out`. The `kernel`
decorator turns the loop into a `Kernel`, and a wrapper function usually supplies the
shape of the result::

    @kernel(0, 1)  # Arguments 0 and 1 have a component axis.
    def _convolve(a, b, start, out): ...

    def convolve(a, b):
        return _convolve.run(len(a) + len(b) - 1, a, b, 0)

`Kernel.run` then takes these steps.

1. It calls the function of the extension module `_compiled` that has the loop's name
   without the leading underscore, here ``_compiled.convolve(shape, a, b, 0)``. The C
   loop is in the header that is named after the Python module, here `products.h`. The
   extension allocates the result, and returns ``(out, is_finite)``.
2. The extension returns None if it does not handle the argument types. It handles
   float64, and complex128 for some arguments. In that case, or if there is no
   extension, `run` allocates `out` and calls the NumPy loop.
3. If the result is not finite although the arguments were, `run` reports an overflow
   according to `np.errstate`, so that both routes behave like a NumPy function.

The extension is loaded once, on import, and selects the best instruction set that the
processor has. Setting the environment variable POLYCLASSES_NO_EXTENSION=1 beforehand
makes every call use the NumPy loops.
"""

import importlib
import os
from collections.abc import Callable
from types import ModuleType

import numpy as np

from .._numbers.arrays import signal_overflow
from .._numbers.fields import Array, Scalar, expand_sympy


def _load_extension() -> ModuleType | None:
    """Import and return the C extension, or return None if it is disabled or missing.

    A failed import is reported through `logging`.
    """
    if os.environ.get("POLYCLASSES_NO_EXTENSION", "") not in ("", "0"):
        return None
    try:
        module = importlib.import_module("._compiled", __package__)
    except ImportError as error:
        import logging  # Imported only when needed, because it takes milliseconds.

        logging.getLogger("polyclasses").warning(
            "polyclasses has no compiled kernels (%s), so some calls are up to 200 "
            "times slower. Reinstall it with a C compiler, or set the environment "
            "variable POLYCLASSES_NO_EXTENSION=1 to silence this message.",
            error,
        )
        return None
    # The tests use this variable to run each instruction set that the processor has.
    forced = os.environ.get("_POLYCLASSES_VARIANT")
    if forced and forced not in (names := module._use_variant(forced)):
        raise ImportError(
            f"_POLYCLASSES_VARIANT must be one of {names} on this processor, not "
            f"{forced!r}"
        )
    return module


#: The C extension module, or None if it is not in use.
compiled = _load_extension()

#: Whether the compiled kernels are in use.
accelerated: bool = compiled is not None

#: A function that writes its result into its last argument.
Loop = Callable[..., None]


class Kernel:
    """A NumPy loop paired with the compiled C loop of the same name.

    Parameters
    ----------
    loop : callable
        The NumPy implementation, ``loop(*args, out)``, which fills the array `out`.
    batched : tuple of int
        The positions of the arguments whose last axis runs over components. These axes
        are broadcast together, and form the last axis of the result. If the tuple is
        empty, the result has no component axis.
    quiet : bool
        If true, overflow is not reported. Otherwise `np.errstate` decides.
    zero_padded : bool
        True if the C loop multiplies by zeros that the NumPy loop skips, such as
        padding. Since 0 * inf is NaN, that can spread a NaN to elements that should be
        finite. So a non-finite result from C is recomputed by the NumPy loop.
    """

    def __init__(
        self, loop: Loop, batched: tuple[int, ...], quiet: bool, zero_padded: bool
    ) -> None:
        self.loop = loop
        self._batched = batched
        self._quiet = quiet
        self._zero_padded = zero_padded
        # Without a C function of this name, a stand-in declines every call.
        self._compiled_loop: Callable[..., tuple[Array, bool] | None] = getattr(
            compiled, loop.__name__.lstrip("_"), lambda *args: None
        )

    def run(self, shape: int | tuple[int, ...], *args: Array | Scalar) -> Array:
        """Call ``loop(*args, out)``, or its C version if possible, and return `out`.

        `out` is a new array of shape `shape`. If the kernel was declared with `batched`
        arguments, their last axes (one position per polynomial) are broadcast together
        and appended to that shape.
        """
        outcome = self._compiled_loop(shape, *args) if compiled else None
        if outcome is None or (self._zero_padded and not outcome[1]):
            outcome = self._run_in_numpy(shape, args)
        out, is_finite = outcome
        if not (is_finite or self._quiet):
            signal_overflow(*args)
        return out

    def _run_in_numpy(
        self, shape: int | tuple[int, ...], args: tuple[Array | Scalar, ...]
    ) -> tuple[Array, bool]:
        """Allocate the result, fill it by the NumPy loop, and return (out, is_finite).

        `args` are the loop's arguments without `out`, and `shape` is the shape of `out`
        without its component axis. An object array always counts as finite.
        """
        last_axes = (args[i].shape[-1:] for i in self._batched)
        component_axis = np.broadcast_shapes(*last_axes)
        arrays = [a for a in args if isinstance(a, np.ndarray | np.complexfloating)]
        shape = (shape,) if isinstance(shape, int) else shape
        out = np.empty(shape + component_axis, np.result_type(*arrays))
        if out.size:
            with np.errstate(all="ignore"):
                self.loop(*args, out)
        return expand_sympy(out), out.dtype == object or bool(np.isfinite(out).all())


def kernel(
    *batched: int, quiet: bool = False, zero_padded: bool = False
) -> Callable[[Loop], Kernel]:
    """Return a decorator that pairs a NumPy loop with the C loop of the same name.

    The decorated function becomes a `Kernel`, which is called through its `run` method.
    `batched` lists the positions of the arguments whose last axis runs over components.
    If `quiet` is true, overflow is not reported. If `zero_padded` is true, a non-finite
    result from C is recomputed by the NumPy loop.
    """
    return lambda loop: Kernel(loop, batched, quiet, zero_padded)
