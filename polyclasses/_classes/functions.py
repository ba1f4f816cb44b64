"""The contents of the drop-in modules, such as `polyclasses.legendre`.

Each has all the names of NumPy's module. The class, the product (such as `legmul`) and
the power (such as `legpow`) are replaced with this package's.
"""

import functools
import importlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.polynomial.polyutils import as_series

from .._bases.series import Series
from .._numbers.fields import Array
from .._numbers.promotion import promote_pair, to_result_dtype
from .graded import RecurrenceBasis

Function = Callable[..., Array]


def numpy_globals(module: str) -> dict[str, Any]:
    """Return a dict of globals that make a module re-export the names of NumPy's.

    `module` is a name such as "polyclasses.legendre", which stands for
    `numpy.polynomial.legendre`. The dict holds the public names of NumPy's module,
    `__all__`, and a `__getattr__` that forwards other names.
    """
    short_name = module.rpartition(".")[2]
    numpy_module = importlib.import_module(f"numpy.polynomial.{short_name}")

    def module_getattr(name: str) -> object:
        """Return an attribute of NumPy's module that is not in its `__all__`.

        Existing programs import such names, for example ``ABCPolyBase``.
        """
        if name.startswith("__") or not hasattr(numpy_module, name):
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(numpy_module, name)

    public = {name: getattr(numpy_module, name) for name in numpy_module.__all__}
    return public | {"__all__": [*public], "__getattr__": module_getattr}


def drop_in_globals(
    module: str, cls: type[RecurrenceBasis], prefix: str
) -> dict[str, Any]:
    """Return a dict of the globals of the drop-in module named `module`.

    `module` is a name such as "polyclasses.legendre". The globals are those of NumPy's
    module of that name, with three replaced by this package's versions: the class
    `cls`, and the functions `prefix` + "mul" and `prefix` + "pow", such as `legmul`.
    """
    namespace = numpy_globals(module)
    namespace[cls.__name__] = cls
    for name, make in (f"{prefix}mul", _make_multiply), (f"{prefix}pow", _make_power):
        numpy_function = namespace[name]
        # The replacement takes the name and the docstring of NumPy's function.
        replacement = make(cls, numpy_function)
        namespace[name] = functools.update_wrapper(replacement, numpy_function)
        namespace[name].__module__ = module
    return namespace


def _make_multiply(cls: type[RecurrenceBasis], numpy_function: Function) -> Function:
    """Return a replacement for a NumPy function such as `legmul`.

    The replacement takes two coefficient vectors in the basis of `cls`, and returns the
    coefficients of their product by this package's algorithm. It calls `numpy_function`
    for object arrays, and for products that exceed `polyclasses.limits`.
    """
    basis = cls._basis_for(None, None, None)

    def multiply(c1: Any, c2: Any) -> Array:
        a, b = as_series([c1, c2])
        if a.dtype != object:
            # NumPy's function has no size limits, so it takes over if ours refuses.
            with suppress(ValueError):
                c, d, dtype, eps = promote_pair(a[:, None], b[:, None])
                product = Series(basis, c, eps) * Series(basis, d, eps)
                return to_result_dtype(product.coef, dtype)[:, 0].copy()
        return numpy_function(a, b)

    return multiply


def _make_power(cls: type[RecurrenceBasis], numpy_function: Any) -> Function:
    """Return a replacement for a NumPy function such as `legpow`.

    The replacement takes a coefficient vector in the basis of `cls` and an exponent,
    and returns the coefficients of the power by this package's algorithm. It calls
    `numpy_function` for object arrays, for exponents that are below 2 or invalid, and
    for powers that exceed `polyclasses.limits`.
    """
    default_maxpower = numpy_function.__defaults__[0]
    # These two functions of NumPy keep trailing coefficients that underflow to zero.
    keeps_zeros = numpy_function.__name__ in ("polypow", "chebpow")

    def power(c: Any, pow: float, maxpower: int | None = default_maxpower) -> Array:
        [a], k = as_series([c]), int(pow)
        is_ordinary = k == pow and k > 1 and (maxpower is None or k <= maxpower)
        if is_ordinary and a.dtype != object:
            with suppress(ValueError):
                result = (cls(a) ** k).coef
                full_length = (len(a) - 1) * k + 1
                zeros = full_length - len(result) if keeps_zeros else 0
                return np.pad(result, (0, zeros)) if zeros else result
        return numpy_function(c, pow, maxpower)

    return power
