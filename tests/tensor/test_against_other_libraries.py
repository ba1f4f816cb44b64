"""`TensorPolynomial` compared with NumPy's 2-D and 3-D functions and with SciPy."""

from functools import partial

import numpy as np
import numpy.polynomial as npp
import pytest
from scipy.interpolate import NdBSpline

from polyclasses import Bernstein, TensorPolynomial
from tests.support import assert_close


@pytest.mark.parametrize("name", ["poly", "cheb", "leg", "herm", "herme", "lag"])
@pytest.mark.parametrize("count", [2, 3])
def test_against_numpy(name, count, rng):
    module = {"poly": npp.polynomial, "cheb": npp.chebyshev, "leg": npp.legendre}
    module |= {"herm": npp.hermite, "herme": npp.hermite_e, "lag": npp.laguerre}
    functions = {
        key.removeprefix(name): value for key, value in vars(module[name]).items()
    }
    cls = next(v for k, v in functions.items() if k in npp.__all__ and k[0].isupper())
    c, points = rng.normal(size=(5, 3, 4)[:count]), rng.uniform(-1, 1, (count, 4, 25))
    p, q = TensorPolynomial(c, cls), TensorPolynomial(c.T * 1j, cls)
    values = functions[f"val{count}d"]
    assert_close(p(*points), values(*points, c))
    assert_close(
        (p * q)(*points), values(*points, c) * values(*points, c.T * 1j), 1e-11
    )
    axes = points[:, :2, :3]
    assert_close(p.grid(*axes), functions[f"grid{count}d"](*axes, c))
    assert_close(p.deriv(2, axis=1).coef, functions["der"](c, 2, axis=1))
    assert_close(
        p.integ(2, axis=-1, lbnd=0.5).coef, functions["int"](c, 2, lbnd=0.5, axis=-1)
    )
    y, w = rng.normal(size=100), rng.uniform(1, 2, 100)
    points = points.reshape(count, -1)
    matrix = functions[f"vander{count}d"](*points, [2] * count)
    fit = TensorPolynomial.fit(points, y, 2, cls, cls.domain, w=w)
    assert_close(fit.coef.ravel(), np.linalg.lstsq(matrix * w[:, None], y * w)[0], 1e-8)


def test_a_patch_against_scipy(rng):
    c, (u, v) = rng.normal(size=(4, 3, 3)), rng.uniform(0, 1, (2, 50))
    patch = TensorPolynomial(c, (Bernstein, Bernstein))
    spline = NdBSpline((np.repeat([0.0, 1], 4), np.repeat([0.0, 1], 3)), c, (3, 2))
    at = partial(spline, np.column_stack([u, v]))
    assert_close(patch(u, v), at())
    assert_close(patch.deriv(axis=1).deriv(2)(u, v), at(nu=(2, 1)))
    assert_close((patch @ patch)(u, v), (at() ** 2).sum(axis=1))
    matrix = rng.normal(size=(2, 3))
    assert_close((matrix @ patch)(u, v), at() @ matrix.T)
    assert_close((patch @ matrix.T)(u, v), at() @ matrix.T)
    x, y, z = patch.entries
    assert_close((patch * x - z)(u, v), at() * at()[:, :1] - at()[:, 2:])
    assert TensorPolynomial.stack([x, y, z]) == patch
    both = TensorPolynomial.stack([patch, patch * patch], axis=1)
    assert_close(both(u, v), np.stack([at(), at() ** 2], axis=2))
