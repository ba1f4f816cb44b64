"""The classical orthogonal polynomials, as three-term recurrences.

Each function returns a `~polyclasses.Recurrence`. Pass it to
`~polyclasses.RecurrenceBasis` for series in that family, call its ``gauss`` method for
Gauss quadrature, or use it as a variable of a polynomial chaos expansion.

The classical families are normalised as in the NIST Digital Library of Mathematical
Functions. They are equal when their names and parameters are equal, they can be
pickled, and their coefficients can be computed exactly for rational parameters.
"""

from __future__ import annotations

from typing import SupportsIndex

import numpy as np

from .._limits import as_index, check_matrix
from .._numbers.arrays import all_finite, is_complex
from .._numbers.fields import DOUBLE, as_fraction, is_symbolic
from .._numbers.inputs import as_constants, as_numbers, as_reals
from .._typing import Number, SequenceLike
from ._classical import Classical
from ._gauss import lanczos
from ._recurrence import Recurrence

__all__ = [
    "charlier",
    "chebyshev",
    "chebyshev_u",
    "chelyshkov",
    "from_measure",
    "gegenbauer",
    "hermite",
    "hermite_e",
    "jacobi",
    "laguerre",
    "legendre",
    "monomial",
]


def _validated_parameter(
    value: Number, name: str, above: float, *, nonzero: bool = False
) -> Number:
    """Return a family's parameter as a scalar, after checking its range.

    It must be real, finite and greater than `above`, and not 0 if `nonzero` is true.
    Otherwise ValueError is raised. A SymPy expression is returned unchecked.
    """
    array = as_constants(as_numbers(value, name), name)
    if is_symbolic(array) and array.ndim == 0:
        return value
    if (
        array.ndim
        or not all_finite(array)
        or is_complex(array)
        or not array.item() > above
        or (nonzero and not array.item())
    ):
        allowed = f"{name} > {above}" + (f" and {name} != 0" if nonzero else "")
        raise ValueError(f"{name} must be a real number with {allowed}, not {value!r}")
    value = array.item()
    # SymPy's rationals do not hash or compare like Python's numbers, so convert them.
    return as_fraction(value) if getattr(value, "is_Rational", False) else value


def monomial() -> Recurrence:
    """Return the recurrence of the monomials, or power basis, :math:`x^j`.

    Returns
    -------
    Recurrence
        A family that is not orthogonal for any measure, so it has no Gauss rule.

    See Also
    --------
    polyclasses.Polynomial : The class for series in this family.

    Notes
    -----
    The recurrence is ``x * x**j = x**(j + 1)``. In the notation of
    `~polyclasses.Recurrence`, that is ``alpha = 1`` and ``beta = gamma = 0``.

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.monomial()
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([0., 1.])
    """
    return Classical("monomial")


def chebyshev() -> Recurrence:
    r"""Return the recurrence of the Chebyshev polynomials of the first kind.

    Returns
    -------
    Recurrence
        The family :math:`T_j`, orthogonal on [-1, 1] with weight
        :math:`(1 - x^2)^{-1/2}`.

    See Also
    --------
    chebyshev_u : The second kind.
    polyclasses.Chebyshev : The class for series in this family.

    Notes
    -----
    The polynomials are :math:`T_j(\cos\theta) = \cos j\theta` [1]_. Their probability
    measure is the arcsine distribution on [-1, 1].

    References
    ----------
    .. [1] NIST Digital Library of Mathematical Functions, sections 18.3 and 18.9,
       https://dlmf.nist.gov/18.3

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.chebyshev()
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([-1.,  1.])
    """
    return Classical("chebyshev")


def chebyshev_u() -> Recurrence:
    """Return the recurrence of the Chebyshev polynomials of the second kind.

    Returns
    -------
    Recurrence
        The family :math:`U_j`, orthogonal on [-1, 1] with weight
        :math:`(1 - x^2)^{1/2}`.

    See Also
    --------
    chebyshev : The first kind.
    gegenbauer : Gives the same polynomials for ``lam=1``.

    Notes
    -----
    The normalisation is :math:`U_j(1) = j + 1` [1]_. The probability measure is
    Wigner's semicircle distribution.

    References
    ----------
    .. [1] NIST Digital Library of Mathematical Functions, sections 18.3 and 18.9,
       https://dlmf.nist.gov/18.3

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.chebyshev_u()
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([-1.,  3.])
    """
    return Classical("chebyshev_u")


def legendre() -> Recurrence:
    """Return the recurrence of the Legendre polynomials :math:`P_j`.

    Returns
    -------
    Recurrence
        A family that is orthogonal for the uniform distribution on [-1, 1].

    See Also
    --------
    jacobi : The generalisation to beta distributions.
    polyclasses.Legendre : The class for series in this family.

    Notes
    -----
    The normalisation is :math:`P_j(1) = 1` [1]_. ``legendre().gauss(n)`` is the
    Gauss-Legendre rule, with weights that sum to 1, and takes O(n) time.

    References
    ----------
    .. [1] NIST Digital Library of Mathematical Functions, sections 18.3 and 18.9,
       https://dlmf.nist.gov/18.3

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.legendre()
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([-0.5,  1. ])
    """
    return Classical("legendre")


def gegenbauer(lam: Number) -> Recurrence:
    r"""Return the recurrence of the Gegenbauer, or ultraspherical, polynomials.

    Parameters
    ----------
    lam : number
        The parameter :math:`\lambda`. It must be greater than -1/2, and not 0.

    Returns
    -------
    Recurrence
        The family :math:`C_j^{(\lambda)}`, orthogonal on [-1, 1] with weight
        :math:`(1 - x^2)^{\lambda - 1/2}`.

    See Also
    --------
    jacobi : The generalisation to asymmetric weights.
    chebyshev : The family for the weight with ``lam=0``.

    Notes
    -----
    The normalisation is :math:`C_j^{(\lambda)}(1) = (2\lambda)_j / j!`, with the
    rising factorial [1]_. ``lam=0.5`` gives the Legendre polynomials, and ``lam=1``
    the Chebyshev polynomials of the second kind.

    References
    ----------
    .. [1] NIST Digital Library of Mathematical Functions, sections 18.3 and 18.9,
       https://dlmf.nist.gov/18.3

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.gegenbauer(2)
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([-2., 10.])
    """
    return Classical("gegenbauer", _validated_parameter(lam, "lam", -0.5, nonzero=True))


def jacobi(a: Number, b: Number) -> Recurrence:
    """Return the recurrence of the Jacobi polynomials :math:`P_j^{(a, b)}`.

    Parameters
    ----------
    a, b : number
        The exponents of the weight at 1 and at -1. Both must be greater than -1.

    Returns
    -------
    Recurrence
        A family that is orthogonal on [-1, 1] with weight
        :math:`(1 - x)^a (1 + x)^b`.

    See Also
    --------
    legendre : The case ``a = b = 0``.
    gegenbauer : The case ``a = b``, in another normalisation.

    Notes
    -----
    The normalisation is :math:`P_j^{(a, b)}(1) = (a + 1)_j / j!`, with the rising
    factorial [1]_. The probability measure is the beta distribution
    Beta(b + 1, a + 1), stretched to [-1, 1]. Note the order of its parameters.

    References
    ----------
    .. [1] NIST Digital Library of Mathematical Functions, sections 18.3 and 18.9,
       https://dlmf.nist.gov/18.3

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.jacobi(1, 2)
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([-0.75,  3.  ])
    """
    return Classical(
        "jacobi", _validated_parameter(a, "a", -1), _validated_parameter(b, "b", -1)
    )


def laguerre(a: Number = 0) -> Recurrence:
    """Return the recurrence of the generalised Laguerre polynomials.

    Parameters
    ----------
    a : number, optional
        The exponent of the weight, which must be greater than -1. The default of 0
        gives the ordinary Laguerre polynomials.

    Returns
    -------
    Recurrence
        The family :math:`L_j^{(a)}`, orthogonal on x > 0 with weight
        :math:`x^a e^{-x}`.

    See Also
    --------
    polyclasses.Laguerre : The class for series in this family with ``a=0``.

    Notes
    -----
    The normalisation is :math:`L_j^{(a)}(0) = (a + 1)_j / j!`, with the rising
    factorial [1]_. The probability measure is the gamma distribution with shape a + 1
    and scale 1.

    References
    ----------
    .. [1] NIST Digital Library of Mathematical Functions, sections 18.3 and 18.9,
       https://dlmf.nist.gov/18.3

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.laguerre()
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([ 1. , -0.5])
    """
    return Classical("laguerre", _validated_parameter(a, "a", -1))


def hermite() -> Recurrence:
    """Return the recurrence of the physicists' Hermite polynomials :math:`H_j`.

    Returns
    -------
    Recurrence
        A family that is orthogonal on the real line with weight :math:`e^{-x^2}`.

    See Also
    --------
    hermite_e : The family of the standard normal distribution.
    polyclasses.Hermite : The class for series in this family.

    Notes
    -----
    The leading coefficient of :math:`H_j` is :math:`2^j` [1]_. The probability
    measure is the normal distribution with mean 0 and variance 1/2.

    References
    ----------
    .. [1] NIST Digital Library of Mathematical Functions, sections 18.3 and 18.9,
       https://dlmf.nist.gov/18.3

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.hermite()
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([-2.,  2.])
    """
    return Classical("hermite")


def hermite_e() -> Recurrence:
    """Return the recurrence of the probabilists' Hermite polynomials :math:`He_j`.

    Returns
    -------
    Recurrence
        A family that is orthogonal for the standard normal (Gaussian) distribution.

    See Also
    --------
    hermite : The physicists' family, for a variance of 1/2.
    polyclasses.HermiteE : The class for series in this family.

    Notes
    -----
    The polynomials are monic, and the weight is :math:`e^{-x^2/2}` [1]_. They are the
    basis of Wiener's polynomial chaos.

    References
    ----------
    .. [1] NIST Digital Library of Mathematical Functions, sections 18.3 and 18.9,
       https://dlmf.nist.gov/18.3

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.hermite_e()
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([-1.,  0.])
    """
    return Classical("hermite_e")


def chelyshkov() -> Recurrence:
    """Return the recurrence of the Chelyshkov polynomials of the second kind.

    Returns
    -------
    Recurrence
        A family that is orthogonal on [0, 1] with weight x.

    See Also
    --------
    jacobi : The general family on [-1, 1].
    polyclasses.Chelyshkov : The class for series in this family.

    Notes
    -----
    These are the shifted Jacobi polynomials :math:`P_j^{(1, 0)}(1 - 2x)` [1]_, whose
    value at 0 is j + 1. The probability measure is the beta distribution Beta(2, 1).

    References
    ----------
    .. [1] NIST Digital Library of Mathematical Functions, sections 18.3 and 18.9,
       https://dlmf.nist.gov/18.3

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.chelyshkov()
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([3., 1.])
    """
    return Classical("chelyshkov")


def charlier(a: Number) -> Recurrence:
    """Return the recurrence of the Charlier polynomials :math:`C_j(x; a)`.

    Parameters
    ----------
    a : number
        The mean of the Poisson distribution, which must be positive.

    Returns
    -------
    Recurrence
        A family that is orthogonal for the Poisson distribution with mean `a`.

    See Also
    --------
    from_measure : The family of any distribution with finitely many values.

    Notes
    -----
    The normalisation is :math:`C_j(0; a) = 1` [1]_. The recurrence is numerically
    unstable at the non-negative integers. Products therefore use compensated summation,
    and values at points where it may be unstable are recomputed in higher precision.
    Derivatives and integrals of degree n take O(n²) time.

    References
    ----------
    .. [1] NIST Digital Library of Mathematical Functions, section 18.22,
       https://dlmf.nist.gov/18.22

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> family = recurrences.charlier(1)
    >>> RecurrenceBasis.basis(2, recurrence=family)([0, 1])
    array([ 1., -1.])
    """
    return Classical("charlier", _validated_parameter(a, "a", 0))


def from_measure(
    points: SequenceLike, weights: SequenceLike | None, degree: SupportsIndex
) -> Recurrence:
    """Return the recurrence of the polynomials orthonormal on weighted points.

    The points and weights define a discrete measure, such as the empirical
    distribution of a sample. Use the result for data-driven (arbitrary) polynomial
    chaos, or to compress many points into a small Gauss quadrature rule.

    Parameters
    ----------
    points : array_like, shape (Q,)
        The Q points of the measure. They may repeat.
    weights : array_like of shape (Q,), or None
        Non-negative weights, which need not sum to 1. None gives equal weights.
    degree : int
        The highest degree that the family will have. It must be less than the number of
        distinct points with positive weight. A product needs the sum of its factors'
        degrees. A `~polyclasses.galerkin.ChaosBasis` of degree p needs ``p + k // 2``
        for a term of degree k, so ``2 * p`` is enough for every term that affects a
        Galerkin system. A Gauss rule of n nodes, as in ``project(func, points=n)``,
        needs ``n - 1``. With two or more points, the highest degree that they allow is
        also enough for a ``ChaosBasis``, except for a term whose own degree is higher
        still.

    Returns
    -------
    Recurrence
        The orthonormal family. Its ``interval`` is (-1, 1) whatever the points are, so
        that by default a series uses the same variable as the points.

    See Also
    --------
    polyclasses.Recurrence.gauss : The Gauss quadrature rule of the measure.
    polyclasses.galerkin.ChaosBasis : Also accepts `scipy.stats` distributions.

    Notes
    -----
    The method is the Lanczos process with full reorthogonalisation, in float64. It
    takes O(Q degree²) time and O(Q degree) memory, after sorting the points. Unlike
    the Stieltjes procedure, it stays accurate when the degree approaches the number of
    points [1]_.

    References
    ----------
    .. [1] W. Gautschi, *Orthogonal Polynomials: Computation and Approximation*,
       Oxford University Press, 2004.

    Examples
    --------
    >>> from polyclasses import recurrences
    >>> die = recurrences.from_measure([1, 2, 3, 4, 5, 6], None, degree=3)
    >>> die.gauss(1)
    (array([3.5]), array([1.]))
    """
    degree = as_index(degree, "degree")
    x = DOUBLE.array(as_reals(points, "points"))
    given = np.ones(len(x)) if weights is None else as_reals(weights, "weights")
    w = DOUBLE.array(given)
    if len(w) != len(x):
        raise ValueError(f"there are {len(x)} points but {len(w)} weights")
    if (w < 0).any() or not w.any():
        raise ValueError("weights must be non-negative, and not all zero")
    # Drop the points of zero weight, and merge repeated points.
    x, merged_index = np.unique(x[w > 0], return_inverse=True)
    w = np.bincount(merged_index, w[w > 0] / w.max())
    if degree >= len(x):
        raise ValueError(
            f"degree {degree} needs {degree + 1} distinct points of positive weight, "
            f"and there are {len(x)}. Use a lower degree or more points"
        )
    check_matrix(degree + 1, len(x))
    beta, alpha = lanczos(x, w / w.sum(), degree + 1)
    if degree < len(x) - 1:
        return Recurrence(alpha, beta, [0.0, *alpha])
    # The family is complete, which a final gamma of zero signals. The points are
    # recorded so that polynomial chaos can evaluate a model at exactly these values.
    recurrence = Recurrence(alpha, beta, [0.0, *alpha, 0.0])
    recurrence.__setstate__(x.tolist())
    return recurrence
