"""The contents of NumPy's modules, with products and powers on our kernels."""

import functools
import importlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.polynomial.polyutils import as_series

from .._bases.series import Series
from .._numbers.fields import Array, Numbers
from .._numbers.promotion import promote_pair, to_result_dtype
from .graded import RecurrenceBasis

Function = Callable[..., Array]


def numpy_names(module: str) -> dict[str, Any]:
    """What NumPy's module of the same name offers, as the globals of one of ours."""
    theirs = importlib.import_module(f"numpy.polynomial.{module.rpartition('.')[2]}")

    def other_name(name: str) -> Any:
        """Programs also import names outside `__all__`, such as ``ABCPolyBase``."""
        if name.startswith("__") or not hasattr(theirs, name):
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(theirs, name)

    public = {name: getattr(theirs, name) for name in theirs.__all__}
    return public | {"__all__": [*public], "__getattr__": other_name}


def names(module: str, cls: type[RecurrenceBasis], prefix: str) -> dict[str, Any]:
    """`numpy_names`, with our class, product and power in place of NumPy's."""
    found = numpy_names(module)
    found[cls.__name__] = cls
    for name, make in (f"{prefix}mul", _product), (f"{prefix}pow", _power):
        found[name] = functools.update_wrapper(make(cls, found[name]), found[name])
        found[name].__module__ = module
    return found


def _product(cls: type[RecurrenceBasis], numpy_function: Function) -> Function:
    basis = cls._basis_for(None, None, None)

    def multiply(c1: Numbers, c2: Numbers) -> Array:
        a, b = as_series([c1, c2])
        if a.dtype != object:
            # NumPy's functions have no limits, so they take what ours refuse.
            with suppress(ValueError):
                c, d, dtype, eps = promote_pair(a[:, None], b[:, None])
                product = Series(basis, c, eps) * Series(basis, d, eps)
                return to_result_dtype(product.coef, dtype)[:, 0].copy()
        return numpy_function(a, b)

    return multiply


def _power(cls: type[RecurrenceBasis], numpy_function: Any) -> Function:
    default = numpy_function.__defaults__[0]
    # NumPy's powers by convolution keep the zeros that underflow leaves at the end.
    keeps_zeros = numpy_function.__name__ in ("polypow", "chebpow")

    def raised(c: Numbers, pow: float, maxpower: int | None = default) -> Array:
        [a], k = as_series([c]), int(pow)
        usual = k == pow and k > 1 and (maxpower is None or k <= maxpower)
        if usual and a.dtype != object:
            with suppress(ValueError):
                result = (cls(a) ** k).coef
                zeros = (len(a) - 1) * k + 1 - len(result) if keeps_zeros else 0
                return np.pad(result, (0, zeros)) if zeros else result
        return numpy_function(c, pow, maxpower)

    return raised
