"""The six drop-in classes, which replace NumPy's classes of the same names.

Each inherits its behaviour from `RecurrenceBasis`. It also derives from NumPy's class,
so that `isinstance` checks and operators accept it wherever NumPy's is expected.
"""

from typing import Any, TypeVar

import numpy.polynomial as npp

from .. import recurrences
from .graded import RecurrenceBasis

Kind = TypeVar("Kind")

# The static methods through which NumPy's classes do their arithmetic
_NUMPY_HOOKS = (
    "_add",
    "_sub",
    "_mul",
    "_div",
    "_pow",
    "_val",
    "_int",
    "_der",
    "_fit",
    "_line",
    "_roots",
    "_fromroots",
)


def _drop_in(cls: Kind) -> Kind:
    """Decorate a drop-in class, whose second base is the NumPy class it replaces.

    The class is changed in place and returned. NumPy's class is recorded in
    `_numpy_class`, and its static methods such as `_mul` are copied. This package never
    calls those, but a subclass written for NumPy may.
    """
    ours: Any = cls
    ours._numpy_class = ours.__bases__[1]
    for name in _NUMPY_HOOKS:
        setattr(ours, name, vars(ours._numpy_class)[name])
    return cls


@_drop_in
class Polynomial(RecurrenceBasis, npp.Polynomial):
    """A polynomial in the monomial (power) basis.

    The basis functions are 1, t, t², ...

    This class is a drop-in replacement for `numpy.polynomial.Polynomial`, and a
    subclass of it. It adds array-valued coefficients, more number types, and methods
    such as `real_roots` and `integrate`. See :doc:`/numpy` for the differences.

    Parameters
    ----------
    coef : array_like
        The coefficients, in order of increasing degree. Any further axes make the
        polynomial array-valued.
    domain, window : array_like, optional
        The interval `domain` of x is mapped linearly to the interval `window` of t.
        Each defaults to [-1, 1].
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.

    See Also
    --------
    RecurrenceBasis : Other orthogonal polynomials, and any three-term recurrence.
    BasisPolynomial : The operators, and the methods that all classes share.

    Notes
    -----
    Evaluation uses Horner's rule, and a product is a convolution of the coefficients.
    Monomials become ill-conditioned on a real interval as the degree grows, so prefer
    `Chebyshev` to fit or interpolate at high degree.

    Examples
    --------
    >>> from polyclasses import Polynomial
    >>> print(Polynomial([0, 1]) ** 2)
    0.0 + 0.0·x + 1.0·x²
    """

    __module__ = "polyclasses"
    recurrence = recurrences.monomial()
    basis_name = None

    # NumPy's hooks print the basis functions as powers of x, not with a letter.
    _str_term_unicode = vars(npp.Polynomial)["_str_term_unicode"]
    _str_term_ascii = vars(npp.Polynomial)["_str_term_ascii"]
    _repr_latex_term = vars(npp.Polynomial)["_repr_latex_term"]


@_drop_in
class Chebyshev(RecurrenceBasis, npp.Chebyshev):  # type: ignore[misc]
    """A series of Chebyshev polynomials of the first kind.

    The basis functions are T₀ = 1, T₁ = t, T₂ = 2t² - 1, ... They are orthogonal on
    [-1, 1] with weight 1 / √(1 - t²).

    This class is a drop-in replacement for `numpy.polynomial.Chebyshev`, and a subclass
    of it. It adds array-valued coefficients, more number types, and methods such as
    `real_roots` and `integrate`. See :doc:`/numpy` for the differences.

    Parameters
    ----------
    coef : array_like
        The coefficients, in order of increasing degree. Any further axes make the
        polynomial array-valued.
    domain, window : array_like, optional
        The interval `domain` of x is mapped linearly to the interval `window` of t.
        Each defaults to [-1, 1].
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.

    See Also
    --------
    RecurrenceBasis : Other orthogonal polynomials, and any three-term recurrence.
    BasisPolynomial : The operators, and the methods that all classes share.

    Notes
    -----
    The basis is well conditioned at any degree, which makes it the usual choice for
    approximating a function on an interval; see `interpolate`. Evaluation uses
    Clenshaw's algorithm [1]_, and products are convolutions of the coefficients.

    References
    ----------
    .. [1] C. W. Clenshaw, "A note on the summation of Chebyshev series", Math. Tables
       Aids Comput. 9, 118-120, 1955.

    Examples
    --------
    >>> from polyclasses import Chebyshev
    >>> print(Chebyshev([0, 1]) ** 2)
    0.5 + 0.0·T₁(x) + 0.5·T₂(x)
    """

    __module__ = "polyclasses"
    recurrence = recurrences.chebyshev()
    basis_name = "T"


@_drop_in
class Legendre(RecurrenceBasis, npp.Legendre):
    """A series of Legendre polynomials.

    The basis functions are P₀ = 1, P₁ = t, P₂ = (3t² - 1) / 2, ... They are orthogonal
    on [-1, 1] with weight 1.

    This class is a drop-in replacement for `numpy.polynomial.Legendre`, and a subclass
    of it. It adds array-valued coefficients, more number types, and methods such as
    `real_roots` and `integrate`. See :doc:`/numpy` for the differences.

    Parameters
    ----------
    coef : array_like
        The coefficients, in order of increasing degree. Any further axes make the
        polynomial array-valued.
    domain, window : array_like, optional
        The interval `domain` of x is mapped linearly to the interval `window` of t.
        Each defaults to [-1, 1].
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.

    See Also
    --------
    RecurrenceBasis : Other orthogonal polynomials, and any three-term recurrence.
    BasisPolynomial : The operators, and the methods that all classes share.

    Notes
    -----
    The basis is well conditioned, and truncating a series with `cutdeg` gives its best
    least-squares approximation on the domain. It is the polynomial chaos basis for a
    uniform random variable [1]_.

    References
    ----------
    .. [1] D. Xiu and G. E. Karniadakis, "The Wiener-Askey polynomial chaos for
       stochastic differential equations", SIAM J. Sci. Comput. 24, 619-644, 2002.

    Examples
    --------
    >>> from polyclasses import Legendre
    >>> print(Legendre([0, 1]) ** 2)
    0.33333333 + 0.0·P₁(x) + 0.66666667·P₂(x)
    """

    __module__ = "polyclasses"
    recurrence = recurrences.legendre()
    basis_name = "P"


@_drop_in
class Hermite(RecurrenceBasis, npp.Hermite):
    """A series of the physicists' Hermite polynomials.

    The basis functions are H₀ = 1, H₁ = 2t, H₂ = 4t² - 2, ... They are orthogonal on
    the real line with weight exp(-t²). `HermiteE` has the probabilists' version.

    This class is a drop-in replacement for `numpy.polynomial.Hermite`, and a subclass
    of it. It adds array-valued coefficients, more number types, and methods such as
    `real_roots` and `integrate`. See :doc:`/numpy` for the differences.

    Parameters
    ----------
    coef : array_like
        The coefficients, in order of increasing degree. Any further axes make the
        polynomial array-valued.
    domain, window : array_like, optional
        The interval `domain` of x is mapped linearly to the interval `window` of t.
        Each defaults to [-1, 1].
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.

    See Also
    --------
    RecurrenceBasis : Other orthogonal polynomials, and any three-term recurrence.
    BasisPolynomial : The operators, and the methods that all classes share.

    Notes
    -----
    The functions grow very fast with the degree, and products overflow once both
    factors have a degree of about 150. `RecurrenceBasis` with
    ``recurrences.hermite().orthonormal()`` reaches higher degrees.

    Examples
    --------
    >>> from polyclasses import Hermite
    >>> print(Hermite([0, 1]) ** 2)
    2.0 + 0.0·H₁(x) + 1.0·H₂(x)
    """

    __module__ = "polyclasses"
    recurrence = recurrences.hermite()
    basis_name = "H"


@_drop_in
class HermiteE(RecurrenceBasis, npp.HermiteE):
    """A series of the probabilists' Hermite polynomials.

    The basis functions are He₀ = 1, He₁ = t, He₂ = t² - 1, ... They are orthogonal on
    the real line with weight exp(-t² / 2). `Hermite` has the physicists' version.

    This class is a drop-in replacement for `numpy.polynomial.HermiteE`, and a subclass
    of it. It adds array-valued coefficients, more number types, and methods such as
    `real_roots` and `integrate`. See :doc:`/numpy` for the differences.

    Parameters
    ----------
    coef : array_like
        The coefficients, in order of increasing degree. Any further axes make the
        polynomial array-valued.
    domain, window : array_like, optional
        The interval `domain` of x is mapped linearly to the interval `window` of t.
        Each defaults to [-1, 1].
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.

    See Also
    --------
    RecurrenceBasis : Other orthogonal polynomials, and any three-term recurrence.
    BasisPolynomial : The operators, and the methods that all classes share.

    Notes
    -----
    This is the polynomial chaos basis for a standard normal random variable [1]_. The
    functions grow very fast with the degree, so products of high degree overflow.
    `RecurrenceBasis` with ``recurrences.hermite_e().orthonormal()`` reaches higher
    degrees.

    References
    ----------
    .. [1] D. Xiu and G. E. Karniadakis, "The Wiener-Askey polynomial chaos for
       stochastic differential equations", SIAM J. Sci. Comput. 24, 619-644, 2002.

    Examples
    --------
    >>> from polyclasses import HermiteE
    >>> print(HermiteE([0, 1]) ** 2)
    1.0 + 0.0·He₁(x) + 1.0·He₂(x)
    """

    __module__ = "polyclasses"
    recurrence = recurrences.hermite_e()
    basis_name = "He"


@_drop_in
class Laguerre(RecurrenceBasis, npp.Laguerre):
    """A series of Laguerre polynomials.

    The basis functions are L₀ = 1, L₁ = 1 - t, L₂ = (t² - 4t + 2) / 2, ... They are
    orthogonal for t ≥ 0 with weight exp(-t).

    This class is a drop-in replacement for `numpy.polynomial.Laguerre`, and a subclass
    of it. It adds array-valued coefficients, more number types, and methods such as
    `real_roots` and `integrate`. See :doc:`/numpy` for the differences.

    Parameters
    ----------
    coef : array_like
        The coefficients, in order of increasing degree. Any further axes make the
        polynomial array-valued.
    domain, window : array_like, optional
        The interval `domain` of x is mapped linearly to the interval `window` of t.
        Each defaults to [0, 1].
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.

    See Also
    --------
    RecurrenceBasis : Other orthogonal polynomials, and any three-term recurrence.
    BasisPolynomial : The operators, and the methods that all classes share.

    Notes
    -----
    This is the polynomial chaos basis for an exponential random variable [1]_. Each
    coefficient of a product is accurate, but evaluating the product can suffer far more
    cancellation than evaluating the factors.

    References
    ----------
    .. [1] D. Xiu and G. E. Karniadakis, "The Wiener-Askey polynomial chaos for
       stochastic differential equations", SIAM J. Sci. Comput. 24, 619-644, 2002.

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
