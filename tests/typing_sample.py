"""What a user's type checker must see. CI runs mypy on this, not pytest."""

from typing import assert_type

import numpy as np

from polyclasses import Bernstein, Chelyshkov, Lagrange, RecurrenceBasis, recurrences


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
