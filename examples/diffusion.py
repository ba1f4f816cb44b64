"""Solve -(a u')' = 1 on (0, 1), with u = 0 at the ends and a lognormal field a.

The field is a = exp(sum_m g_m(x) xi_m), for independent standard normal variables xi_m.
The stochastic Galerkin method uses linear finite elements in x and a Hermite polynomial
chaos expansion in xi. Its result is checked against stochastic collocation, which uses
none of this package's code. A second problem, whose field is affine in xi with the same
modes g_m, is also solved.
"""

import numpy as np
from scipy import sparse, stats

from polyclasses.galerkin import ChaosBasis

ELEMENTS = 64
NODES = np.linspace(0, 1, ELEMENTS + 1)[1:-1]
CENTRES = (np.arange(ELEMENTS) + 0.5) / ELEMENTS

#: Row m holds the mode g_m on each element. There are four random variables.
MODES = np.array([0.3 / m * np.cos(m * np.pi * CENTRES) for m in range(1, 5)])


def stiffness(a: np.ndarray) -> sparse.dia_array:
    """Return the tridiagonal stiffness matrix for the interior nodes of a uniform mesh.

    `a` holds the value of the diffusion coefficient on each element of (0, 1).
    """
    bands = [-a[1:-1], a[:-1] + a[1:], -a[1:-1]]
    return sparse.diags_array(bands, offsets=[-1, 0, 1]) * len(a)


def galerkin(degree: int, modes: np.ndarray = MODES) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and the variance of u at the interior nodes, for lognormal a.

    `degree` is the total degree of the polynomial chaos expansion, and ``modes[m]``
    holds the values of g_m on the elements.
    """
    basis = ChaosBasis([stats.norm()] * len(modes), degree)
    terms = basis.lognormal_terms(stiffness, 0, modes)
    u = basis.solve(terms, np.full(len(NODES), 1 / ELEMENTS))
    return basis.mean(u), basis.variance(u)


def affine(degree: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and the variance of u at the interior nodes, for affine a.

    The field is a = 1 + sum_m g_m xi_m, with each xi_m uniform on [-1, 1]. `degree` is
    the total degree of the polynomial chaos expansion.
    """
    basis = ChaosBasis([stats.uniform(-1, 2)] * len(MODES), degree)
    terms = basis.affine_terms(stiffness(np.ones(ELEMENTS)), map(stiffness, MODES))
    u = basis.solve(terms, np.full(len(NODES), 1 / ELEMENTS))
    return basis.mean(u), basis.variance(u)


def collocation(points: int = 9) -> tuple[np.ndarray, np.ndarray]:
    """Return reference values of the mean and the variance of u, for lognormal a.

    The finite element equations are solved in closed form at each point of a
    tensor-product Gauss-Hermite rule, which has `points` nodes in each variable.
    """
    nodes, weights = np.polynomial.hermite_e.hermegauss(points)
    grid = np.indices([points] * len(MODES)).reshape(len(MODES), -1)
    weights = (weights / weights.sum())[grid].prod(axis=0)
    # This is 1 / a, with a row for each Gauss point and a column for each element.
    resistance = np.exp(-nodes[grid].T @ MODES)
    # Integrating the equation gives a u' = c - x. The constant c makes u(1) = 0.
    c = resistance @ CENTRES / resistance.sum(axis=1)
    u = np.cumsum((c[:, None] - CENTRES) * resistance, axis=1)[:, :-1] / ELEMENTS
    mean = weights @ u
    return mean, weights @ (u - mean) ** 2


def errors(degree: int, reference: tuple[np.ndarray, np.ndarray]) -> list[float]:
    """Return the relative errors of the Galerkin mean and variance at a given degree.

    `reference` is the pair (mean, variance) that `collocation` returns.
    """
    pairs = zip(galerkin(degree), reference, strict=True)
    return [np.abs(found - exact).max() / exact.max() for found, exact in pairs]


if __name__ == "__main__":
    reference = collocation()
    print("degree  error of the mean  error of the variance")
    for degree in range(1, 6):
        print("{:6}{:19.1e}{:23.1e}".format(degree, *errors(degree, reference)))
    print("At x = 1/2:")
    for name, solver in ("lognormal", galerkin), ("affine", affine):
        mean, variance = (values[len(NODES) // 2] for values in solver(4))
        print(f"{name:>10} field: mean {mean:.6f}, variance {variance:.3e}")
