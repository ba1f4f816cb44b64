"""What a user's type checker must see. CI runs mypy on this, not pytest."""

from fractions import Fraction
from typing import Any, assert_type

import numpy as np
from numpy.typing import NDArray

import polyclasses
from polyclasses import Bernstein, Chelyshkov, Lagrange, RecurrenceBasis, recurrences
from polyclasses._typing import FieldValue, Value
from polyclasses.legendre import Legendre, leggauss, legmul


class Own(RecurrenceBasis):
    recurrence = recurrences.jacobi(1, 2)
    basis_name = "J"


p = Bernstein([1, 2])
assert_type(p * p, Bernstein)
assert_type(p**3, Bernstein)
assert_type(p.deriv(), Bernstein)
assert_type(1 - 2 * p // p % p, Bernstein)
assert_type(divmod(-p, +p), tuple[Bernstein, Bernstein])
assert_type(p.convert(kind=Lagrange).lift(2), Lagrange)
assert_type(p.convert(kind=np.polynomial.Legendre), np.polynomial.Legendre)
assert_type(p(Chelyshkov([1, 2])), Chelyshkov)
assert_type(Own.fit([1, 2], [3, 4], 1).integ() ** 2, Own)
assert_type(Own.fit([1, 2], [3, 4], 1, full=True)[0], Own)

# NumPy's module paths have this package's classes and NumPy's functions.
assert_type(Legendre([1, 2]).lift(3), polyclasses.Legendre)
assert_type(polyclasses.polynomial.Polynomial([1]), polyclasses.Polynomial)
assert_type(polyclasses.chebyshev.Chebyshev([1]), polyclasses.Chebyshev)
assert_type(polyclasses.hermite.Hermite([1]), polyclasses.Hermite)
assert_type(polyclasses.hermite_e.HermiteE([1]), polyclasses.HermiteE)
assert_type(polyclasses.laguerre.Laguerre([1]), polyclasses.Laguerre)
drop_in: np.polynomial.Legendre = Legendre([1, 2])
assert_type(legmul([1.0], [2.0]).ndim, int)
assert_type(leggauss(3)[0].ndim, int)
assert_type(polyclasses.polyutils.trimcoef([1.0, 0.0]).ndim, int)

# In strict mode each of these comments is an error unless its line has one.
legmul([1.0])  # type: ignore[call-overload]
print(polyclasses.legendre.chebmul)  # type: ignore[attr-defined]
print(polyclasses.legendr)  # type: ignore[attr-defined]

surface = polyclasses.TensorPolynomial(
    [[1, 2], [3, 4]], (polyclasses.Legendre, polyclasses.Bernstein)
)
assert_type((surface * surface + 1).deriv(axis=1), polyclasses.TensorPolynomial)
assert_type(surface.degree(), tuple[int, ...])

# Values, attributes and matrices
Array = NDArray[Any]
assert_type(p.coef, Array)
assert_type(p.domain, Array | Any)
assert_type(p(0.5), Value)
assert_type(p(Fraction(1, 2)), FieldValue)
assert_type(p([0, 1]), Array)
assert_type(p(p.coef), Array)
assert_type(p(surface), polyclasses.TensorPolynomial)
assert_type(p.integrate(), FieldValue)
assert_type(p.extrema().max, Value)
assert_type(p.multiplication_matrix(2), Array)
assert_type(Lagrange.fit([1, 2], [3, 4], 1, cov=True), tuple[Lagrange, Array])
