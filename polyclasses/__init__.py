"""Polynomial classes like those of `numpy.polynomial`, for many more bases.

Every univariate class offers arithmetic, evaluation, calculus, roots, fitting,
interpolation and conversion to the other classes. Products and powers are not computed
by converting to monomials, which would lose accuracy. Coefficients may be floats,
complex numbers, `Fraction`, `Decimal`, or the numbers of mpmath, SymPy and
python-flint. They may also be arrays, which gives a curve or a batch of polynomials.

Classes
-------
Bernstein
    The Bernstein basis. The coefficients are the control points of a Bézier curve.
Lagrange
    A polynomial given by its values at nodes, which are Chebyshev points by default.
Newton
    The Newton basis. The coefficients are divided differences.
Chelyshkov
    The Chelyshkov basis on [0, 1].
RecurrenceBasis
    Any basis defined by a three-term `Recurrence`, such as the Jacobi polynomials.
Polynomial, Chebyshev, Legendre, Laguerre, Hermite, HermiteE
    Drop-in replacements for NumPy's six classes.
BasisPolynomial
    The abstract base of the classes above. It documents the methods that they share.
TensorPolynomial
    A multivariate polynomial in a tensor-product basis.
Recurrence
    A three-term recurrence, which defines a family of polynomials.
Extrema
    The named tuple that the method ``extrema`` returns.

Modules
-------
recurrences
    Ready-made `Recurrence` objects, which also provide Gauss quadrature rules.
galerkin
    Polynomial chaos expansions and stochastic Galerkin systems. It requires SciPy.
polynomial, chebyshev, legendre, laguerre, hermite, hermite_e, polyutils
    NumPy's modules of the same names, so that a program can replace
    ``numpy.polynomial`` with ``polyclasses`` in its imports.

Settings and warnings
---------------------
limits
    Adjustable limits on the degree of a result and on the size of a matrix.
accelerated
    True if the compiled C extension is in use. Without it, calls are slower.
AccuracyWarning
    Issued when a result has lost most of its digits, or an iteration did not converge.

References
----------
"The paper" in this package's documentation is S. Karami, M. Ahmadnasab, M. Hadizadeh
and A. Amiraslani, "Intra-Basis Multiplication of Polynomials Given in Various
Polynomial Bases", arXiv:2108.01558.

Examples
--------
Square the polynomial 1 + 2x, given by its Bernstein coefficients on [0, 1]:

>>> from polyclasses import Bernstein, Lagrange
>>> p = Bernstein([1, 3])
>>> (p * p).coef
array([1., 3., 9.])

Approximate a function to machine precision, and find its zeros:

>>> import numpy as np
>>> f = Lagrange.interpolate(np.sin, domain=[1, 10])
>>> f.real_roots() / np.pi
array([1., 2., 3.])
"""

import importlib as _importlib
import typing as _typing
from types import ModuleType as _ModuleType

from numpy.polynomial import set_default_printstyle

from . import (
    chebyshev,
    hermite,
    hermite_e,
    laguerre,
    legendre,
    polynomial,
    polyutils,
    recurrences,
)
from ._classes import moved as _moved  # noqa: F401 (needed to open old pickles)
from ._classes.base import BasisPolynomial
from ._classes.bernstein import Bernstein
from ._classes.drop_in import (
    Chebyshev,
    Hermite,
    HermiteE,
    Laguerre,
    Legendre,
    Polynomial,
)
from ._classes.extrema import Extrema
from ._classes.graded import Chelyshkov, RecurrenceBasis
from ._classes.lagrange import Lagrange
from ._classes.newton import Newton
from ._kernels.dispatch import accelerated
from ._limits import limits
from ._tensor.polynomial import TensorPolynomial
from ._warnings import AccuracyWarning
from .recurrences._recurrence import Recurrence

__version__ = "0.3.0"

__all__ = [
    "AccuracyWarning",
    "BasisPolynomial",
    "Bernstein",
    "Chebyshev",
    "Chelyshkov",
    "Extrema",
    "Hermite",
    "HermiteE",
    "Lagrange",
    "Laguerre",
    "Legendre",
    "Newton",
    "Polynomial",
    "Recurrence",
    "RecurrenceBasis",
    "TensorPolynomial",
    "accelerated",
    "chebyshev",
    "hermite",
    "hermite_e",
    "laguerre",
    "legendre",
    "limits",
    "polynomial",
    "polyutils",
    "recurrences",
    "set_default_printstyle",
]

if _typing.TYPE_CHECKING:
    from . import galerkin as galerkin
else:

    def __getattr__(name: str) -> _ModuleType:
        # `galerkin` is imported on first use, because SciPy is an optional dependency.
        if name == "galerkin":
            return _importlib.import_module(".galerkin", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
