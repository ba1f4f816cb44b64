"""`str`, `repr` and LaTeX output."""

from fractions import Fraction as F

import numpy as np
import pytest

from polyclasses import Bernstein, Legendre, Polynomial


def test_printing_an_array_valued_polynomial():
    curve = Bernstein([[0, 0], [1, 2]])
    assert f"{curve:ascii}" == "[0. 0.] b_0,1(x) + [1. 2.] b_1,1(x)"
    assert f"{Polynomial(curve.coef):unicode}" == "[0. 0.] + [1. 2.]·x"
    assert eval(repr(curve)) == curve and curve._repr_latex_() is None
    for shape in (3, 10**5), (10**4, 2), (200, 200, 20):
        p = Legendre(np.ones(shape))
        assert all("..." in text and len(text) < 4000 for text in (str(p), repr(p)))


@pytest.mark.sanitizer
def test_printing_bernstein_on_a_mapped_domain():
    p = Bernstein([F(1, 2), 0, 1], domain=[2, 4])
    t = "((-1.0 + 0.5x))"
    assert f"{p:unicode}" == f"1/2·b₀,₂{t} + 0·b₁,₂{t} + 1·b₂,₂{t}"
    assert f"{p:ascii}" == f"1/2 b_0,2{t} + 0 b_1,2{t} + 1 b_2,2{t}"
    for j in range(3):
        assert rf"{{b}}_{{{j},2}}(\text{{-1.0}} + \text{{0.5}}x)" in p._repr_latex_()
    assert repr(p).startswith("Bernstein([Fraction(1, 2), Fraction(0, 1), Fraction(1")
    assert "domain=[2., 4.]" in repr(p)
