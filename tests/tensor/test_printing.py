"""`str` and `repr` of a `TensorPolynomial`."""

import numpy as np

import polyclasses as pc
from polyclasses import Chebyshev, Lagrange, Legendre, Polynomial, TensorPolynomial


def test_str_and_repr():
    x, y = TensorPolynomial.variables(Chebyshev, [[-1, 1], [0, 2]])
    assert str(-x * (y - 1)) == "-1.0·T₁(x)·T₁((-1.0 + y))"
    assert f"{x * x:ascii}" == "0.5 + 0.5 T_2(x)"
    kind = Polynomial([1], symbol="t"), Lagrange([0, 0], nodes=[1, 3])
    p = TensorPolynomial([[1, 2], [3, 4]], kind)
    assert str(p).startswith("1.0·L₀,₁(x) + 2.0·L₁,₁(x) + 3.0·t·L₀,₁(x)")
    for q in p, x * y:
        assert eval(repr(q), vars(pc)) == q
    large = TensorPolynomial(np.ones((200, 200)), Legendre)
    assert all("..." in text and len(text) < 600 for text in (str(large), repr(large)))
