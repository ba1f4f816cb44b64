"""Accuracy warnings for polynomials in several variables."""

import numpy as np
import numpy.polynomial as npp
import pytest

from polyclasses import (
    AccuracyWarning,
    Bernstein,
    Chebyshev,
    Lagrange,
    Legendre,
    TensorPolynomial,
)
from tests.support import assert_close
from tests.support.tensors import box_points


def test_accuracy_is_checked_for_all_variables_together(rng):
    smooth = TensorPolynomial.interpolate(
        lambda x, y: np.exp(x * y), 40, Chebyshev, [0, 1]
    )
    axes = box_points(smooth)
    for p in (
        smooth.convert(kind=Bernstein),
        TensorPolynomial.interpolate(lambda x, y: np.exp(x * y), 100, Bernstein),
    ):
        assert_close(p.grid(*axes), np.exp(np.outer(*axes)), 1e-8)
    # Converting only one variable keeps nine digits, and does not warn.
    rough = TensorPolynomial(rng.normal(size=(26, 26)), Chebyshev)
    rough.convert(kind=(Bernstein, Chebyshev))
    with pytest.warns(AccuracyWarning, match="cannot represent") as caught:
        rough.convert(kind=Bernstein)
    assert len(caught) == 1
    ill_conditioned = Lagrange(np.ones(30), nodes=npp.laguerre.laggauss(30)[0])
    p = TensorPolynomial(rng.normal(size=(30, 2)), (ill_conditioned, Legendre))
    with pytest.warns(AccuracyWarning, match="nodes"):
        p * p
    with pytest.warns(np.exceptions.RankWarning):
        TensorPolynomial.fit((axes[0], axes[0]), axes[0], 1, Legendre)
