"""Complex coefficients, arguments and domains."""

import mpmath
import numpy as np
import pytest
import sympy as sp

from polyclasses import Bernstein, Lagrange, Legendre
from tests.support import assert_close


def test_complex_data_are_bilinear(make, rng):
    a, b = rng.normal(size=(2, 6)) + 1j * rng.normal(size=(2, 6))
    p, q, r = make(a), make(b), make(b.real)
    z = np.mean(p.domain) + np.array([0.1, 0.2j, -0.3 + 0.1j])
    parts = make(a.real)(z) + 1j * make(a.imag)(z)
    assert_close(p(z), parts)
    assert_close((p * q)(z), p(z) * q(z), 1e-10)
    assert_close((r * p)(z), p(z) * r(z), 1e-10)
    assert_close((p * r + 1j)(z.real), p(z.real) * r(z.real) + 1j, 1e-10)
    exact = make([sp.Rational(v) for v in b.real])
    assert_close(r(z), np.array([complex(exact(sp.sympify(v))) for v in z]), 1e-12)
    assert abs(p(p.roots())).max() < 1e-7 * abs(p.deriv()(p.roots())).max()


@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
@pytest.mark.parametrize("sizes", [(2, 3), (3, 2), (2, 1), (2, 2)])
def test_division_stays_complex(make, dtype, sizes):
    p, q = (make(np.arange(1, size + 1, dtype=np.float32)) for size in sizes)
    for part in *divmod(p * dtype(1j), q), *divmod(p, q * dtype(1j)):
        assert part.coef.dtype == dtype


@pytest.mark.parametrize("shape", [(), (1,), (2,)])
@pytest.mark.parametrize("degree", [3, 40])
@pytest.mark.parametrize("name", ["domain", "window"])
def test_bernstein_with_a_complex_domain_or_window(name, degree, shape, rng):
    c, frame = rng.normal(size=degree + 1), {name: [0.25j, 1]}
    p = Bernstein(np.multiply.outer(c, np.ones(shape)), **frame)
    operations = [
        lambda p: p(0.5),
        lambda p: p(np.array([0.25, 1.0])),
        lambda p: p.cutdeg(2).coef,
        lambda p: p.convert(p.domain, Legendre).coef,
        lambda p: p.convert(kind=Lagrange, domain=[0, 1]).coef,
    ]
    with mpmath.workdps(60):
        wide = Bernstein([*map(mpmath.mpf, c)], **frame)
        for operation in operations:
            exact = np.multiply.outer(
                np.array(operation(wide), complex), np.ones(shape)
            )
            assert_close(operation(p), exact, 1e-11)
