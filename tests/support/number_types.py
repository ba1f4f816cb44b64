"""Operations and conversions shared by the tests of number types."""

from fractions import Fraction as F

import mpmath
import sympy as sp

from polyclasses import Bernstein, Chebyshev, Lagrange, Newton

#: Operations on two polynomials. Each returns a polynomial or an array.
OPERATIONS = {
    "add": lambda p, q: p + q,
    "subtract": lambda p, q: q - p,
    "integers": lambda p, q: 3 - p * 2 + [1, 2] * q / 4,
    "multiply": lambda p, q: p * q,
    "power": lambda p, q: q**3,
    "power 0": lambda p, q: p**0,
    "quotient": lambda p, q: p // q,
    "remainder": lambda p, q: p % q,
    "derivative": lambda p, q: p.deriv(2),
    "integral": lambda p, q: q.integ(2, k=[1, -2]),
    "integral from": lambda p, q: p.integ(lbnd=float(p.domain[1])),
    "lift": lambda p, q: q.lift(5),
    "cut": lambda p, q: p.cutdeg(1),
    "trim": lambda p, q: q.lift(5).trim(),
    "compose": lambda p, q: p(q / 64 + int(p.domain[0])),
    "to Bernstein": lambda p, q: p.convert(p.domain, Bernstein),
    "to Chebyshev": lambda p, q: p.convert(p.domain, Chebyshev),
    "to Newton": lambda p, q: p.convert(p.domain, Newton, nodes=None),
    "to Lagrange": lambda p, q: p.convert(p.domain, Lagrange, nodes=None),
    "multiplication matrix": lambda p, q: q.multiplication_matrix(3),
    "lifting matrix": lambda p, q: q.lifting_matrix(4),
    "values": lambda p, q: p([int(end) for end in p.domain]),
}


def to_fraction(value):
    """Return the real part of a float, Decimal, mpf or SymPy rational, exactly."""
    if isinstance(value, mpmath.mpf):
        return F(*mpmath.libmp.to_rational(value._mpf_))
    if isinstance(value, sp.Rational):
        return F(value.p, value.q)
    return F(*value.real.as_integer_ratio())
