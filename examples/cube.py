"""Solve -div(a grad u) = 1 in the unit cube, with u = 0 on its faces.

The conductivity a takes independent random values in the lower and the upper half of
the cube. scikit-fem assembles the finite element matrices. The stochastic Galerkin
system is preconditioned by a multigrid cycle from PyAMG, because the default sparse LU
factorisation is too expensive in three dimensions.
"""

import numpy as np
import pyamg
import skfem
from scipy import stats
from skfem.helpers import dot, grad

from polyclasses.galerkin import ChaosBasis

#: The conductivities in W/(m K). That of the lower half is uniform on [10, 30], and
#: that of the upper half is lognormal with median 5.
CONDUCTIVITIES = [stats.uniform(10, 20), stats.lognorm(0.2, scale=5)]


@skfem.BilinearForm
def conduction(u, v, w):
    return w.a * dot(grad(u), grad(v))


@skfem.LinearForm
def source(v, w):
    return v


def discretize(cells: int) -> tuple[list, np.ndarray]:
    """Return a list of two stiffness matrices, and the load vector.

    The mesh has `cells` cells along each edge, and only its interior nodes are kept.
    The first matrix is for a = 1 in the lower half and a = 0 in the upper half. The
    second is for the reverse.
    """
    mesh = skfem.MeshTet.init_tensor(*[np.linspace(0, 1, cells + 1)] * 3)
    space = skfem.Basis(mesh, skfem.ElementTetP1())
    interior = space.complement_dofs(space.get_dofs())
    lower = space.global_coordinates()[2] < 0.5
    halves = [conduction.assemble(space, a=1.0 * half) for half in (lower, ~lower)]
    load = source.assemble(space)
    return [matrix[interior][:, interior] for matrix in halves], load[interior]


def galerkin(halves: list, f: np.ndarray, degree: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and the variance of u at the interior nodes.

    `halves` holds the stiffness matrices of the two halves of the cube, and `f` is the
    load vector. `degree` is the total degree of the polynomial chaos expansion.
    """
    basis = ChaosBasis(CONDUCTIVITIES, degree)
    terms = basis.affine_terms(0 * halves[0], halves)
    mean_matrix = terms[0, 0]
    multigrid = pyamg.smoothed_aggregation_solver(mean_matrix).aspreconditioner()
    u = basis.solve(terms, f, preconditioner=multigrid)
    return basis.mean(u), basis.variance(u)


if __name__ == "__main__":
    mean, variance = galerkin(*discretize(24), degree=3)
    hottest = mean.argmax()
    print(f"hottest node: {mean[hottest]:.3e} +- {np.sqrt(variance[hottest]):.1e}")
