"""``examples/diffusion.py``, compared with collocation, sampling and a closed form."""

import numpy as np
from scipy import stats

from examples import diffusion
from tests.support import assert_close


def test_diffusion_converges_to_collocation():
    reference = diffusion.collocation()
    errors = np.array([diffusion.errors(degree, reference) for degree in range(1, 6)])
    assert (errors[1:] < errors[:-1] / 3).all()
    assert errors[-1].max() < 1e-5


def test_diffusion_with_a_constant_field():
    sigma = 0.4
    mean, variance = diffusion.galerkin(10, np.full((1, diffusion.ELEMENTS), sigma))
    x = diffusion.NODES
    shape = -x * (x - 1) / 2
    assert_close(mean, shape * np.exp(sigma**2 / 2), 1e-9)
    assert_close(variance, shape**2 * np.exp(sigma**2) * np.expm1(sigma**2), 1e-9)


def test_the_affine_example(rng):
    xi = 2 * stats.qmc.Sobol(4, rng=rng).random(512) - 1
    f = np.full(len(diffusion.NODES), 1 / diffusion.ELEMENTS)
    ks = np.array([diffusion.stiffness(a).toarray() for a in 1 + xi @ diffusion.MODES])
    u, (mean, variance) = np.linalg.solve(ks, f), diffusion.affine(4)
    assert_close(mean, u.mean(axis=0), 1e-3)
    assert_close(variance, u.var(axis=0), 2e-2)
