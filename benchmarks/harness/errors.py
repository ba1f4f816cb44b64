"""Measure the error of a result, usually against a result in extended precision."""

from typing import Any

import numpy as np

from .cases import ErrorFunction


def relative_error(actual: Any, expected: Any) -> float:
    """Return ``max(abs(actual - expected)) / max(abs(expected))``.

    Each argument is an array, or a polynomial whose coefficients are used. If two
    one-dimensional arrays differ in length, the shorter is padded with zeros.
    """
    actual = np.asarray(getattr(actual, "coef", actual))
    expected = np.asarray(getattr(expected, "coef", expected))
    if actual.shape != expected.shape:
        size = max(actual.size, expected.size)
        actual, expected = (np.pad(v, (0, size - v.size)) for v in (actual, expected))
    return float(np.abs(actual - expected).max() / np.abs(expected).max())


def extended(array: np.ndarray) -> np.ndarray:
    return array.astype(np.longdouble)


def product_error(cls: Any, a: np.ndarray, b: np.ndarray) -> ErrorFunction:
    """Return a function that gives the relative error of a product's coefficients.

    The reference is ``cls(a) * cls(b)``, computed in extended precision.
    """
    return lambda result: relative_error(result, cls(extended(a)) * cls(extended(b)))


def product_value_error(p: Any, q: Any) -> ErrorFunction:
    """Return a function that gives the relative error of a product's values.

    The reference is ``p(x) * q(x)`` in extended precision, at 21 points of the domain.
    At a high degree that is much faster than forming the product in extended precision.
    """
    x = np.linspace(*p.domain, 23)[1:-1] + 0.001
    return lambda result: relative_error(result(x), p(extended(x)) * q(extended(x)))
