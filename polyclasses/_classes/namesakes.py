"""NumPy's six classes, each as a subclass of its namesake there."""

from typing import Any, TypeVar

import numpy.polynomial as npp

from .. import recurrences
from .graded import RecurrenceBasis

Kind = TypeVar("Kind")

_HOOKS = "add", "sub", "mul", "div", "pow", "val", "int", "der", "fit", "line", "roots"


def _namesake(cls: Kind) -> Kind:
    """Nothing here calls NumPy's static hooks, but a subclass written for it may."""
    ours: Any = cls
    ours._namesake = ours.__bases__[1]
    for name in *_HOOKS, "fromroots":
        setattr(ours, f"_{name}", vars(ours._namesake)[f"_{name}"])
    return cls


@_namesake
class Polynomial(RecurrenceBasis, npp.Polynomial):
    """A power series, and a subclass of `numpy.polynomial.Polynomial`.

    Parameters
    ----------
    coef, domain, window, symbol
        As for `RecurrenceBasis`. The default domain and window are [-1, 1].

    Examples
    --------
    >>> from polyclasses import Polynomial
    >>> print(Polynomial([0, 1]) ** 2)
    0.0 + 0.0·x + 1.0·x²
    """

    __module__ = "polyclasses"
    recurrence = recurrences.monomial()
    basis_name = None

    # Powers are printed without a letter, by NumPy's own hooks.
    _str_term_unicode = vars(npp.Polynomial)["_str_term_unicode"]
    _str_term_ascii = vars(npp.Polynomial)["_str_term_ascii"]
    _repr_latex_term = vars(npp.Polynomial)["_repr_latex_term"]


@_namesake
class Chebyshev(RecurrenceBasis, npp.Chebyshev):  # type: ignore[misc]
    """A Chebyshev series, and a subclass of `numpy.polynomial.Chebyshev`.

    Parameters
    ----------
    coef, domain, window, symbol
        As for `RecurrenceBasis`. The default domain and window are [-1, 1].

    Examples
    --------
    >>> from polyclasses import Chebyshev
    >>> print(Chebyshev([0, 1]) ** 2)
    0.5 + 0.0·T₁(x) + 0.5·T₂(x)
    """

    __module__ = "polyclasses"
    recurrence = recurrences.chebyshev()
    basis_name = "T"


@_namesake
class Legendre(RecurrenceBasis, npp.Legendre):
    """A Legendre series, and a subclass of `numpy.polynomial.Legendre`.

    Parameters
    ----------
    coef, domain, window, symbol
        As for `RecurrenceBasis`. The default domain and window are [-1, 1].

    Examples
    --------
    >>> from polyclasses import Legendre
    >>> print(Legendre([0, 1]) ** 2)
    0.33333333 + 0.0·P₁(x) + 0.66666667·P₂(x)
    """

    __module__ = "polyclasses"
    recurrence = recurrences.legendre()
    basis_name = "P"


@_namesake
class Hermite(RecurrenceBasis, npp.Hermite):
    """A physicists' Hermite series, and a subclass of `numpy.polynomial.Hermite`.

    Parameters
    ----------
    coef, domain, window, symbol
        As for `RecurrenceBasis`. The default domain and window are [-1, 1].

    Examples
    --------
    >>> from polyclasses import Hermite
    >>> print(Hermite([0, 1]) ** 2)
    2.0 + 0.0·H₁(x) + 1.0·H₂(x)
    """

    __module__ = "polyclasses"
    recurrence = recurrences.hermite()
    basis_name = "H"


@_namesake
class HermiteE(RecurrenceBasis, npp.HermiteE):
    """A probabilists' Hermite series, and a subclass of `numpy.polynomial.HermiteE`.

    Parameters
    ----------
    coef, domain, window, symbol
        As for `RecurrenceBasis`. The default domain and window are [-1, 1].

    Examples
    --------
    >>> from polyclasses import HermiteE
    >>> print(HermiteE([0, 1]) ** 2)
    1.0 + 0.0·He₁(x) + 1.0·He₂(x)
    """

    __module__ = "polyclasses"
    recurrence = recurrences.hermite_e()
    basis_name = "He"


@_namesake
class Laguerre(RecurrenceBasis, npp.Laguerre):
    """A Laguerre series, and a subclass of `numpy.polynomial.Laguerre`.

    Parameters
    ----------
    coef, domain, window, symbol
        As for `RecurrenceBasis`. The default domain and window are [0, 1].

    Examples
    --------
    >>> from polyclasses import Laguerre
    >>> print(Laguerre([0, 1]) ** 2)
    1.0 - 2.0·L₁(x) + 2.0·L₂(x)
    """

    __module__ = "polyclasses"
    recurrence = recurrences.laguerre()
    basis_name = "L"


#: The drop-in class that replaces each of NumPy's classes
DROP_IN_CLASSES: dict[type, type[RecurrenceBasis]] = {
    npp.Polynomial: Polynomial,
    npp.Chebyshev: Chebyshev,
    npp.Legendre: Legendre,
    npp.Hermite: Hermite,
    npp.HermiteE: HermiteE,
    npp.Laguerre: Laguerre,
}
