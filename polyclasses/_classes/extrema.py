"""The named tuple `Extrema`. The search for extrema is in `_algorithms/extrema.py`."""

from typing import NamedTuple

from .._typing import Value


class Extrema(NamedTuple):
    """The global minimum and maximum of a polynomial, and where they occur.

    `BasisPolynomial.extrema` and `TensorPolynomial.extrema` return this named tuple.
    For an array-valued polynomial, each item is an array that covers all the
    components. In several variables, a location has one coordinate for each variable.

    Attributes
    ----------
    argmin : float or ndarray
        A point at which the polynomial takes its minimum.
    min : float or ndarray
        The minimum value.
    argmax : float or ndarray
        A point at which the polynomial takes its maximum.
    max : float or ndarray
        The maximum value.

    Examples
    --------
    >>> from polyclasses import Polynomial
    >>> argmin, least, argmax, greatest = Polynomial([0, 2]).extrema()
    >>> print(argmin, least, argmax, greatest)
    -1.0 -2.0 1.0 2.0
    """

    argmin: Value
    min: Value
    argmax: Value
    max: Value


# Pickles refer to the class by its module, so that must be the public one.
Extrema.__module__ = "polyclasses"
