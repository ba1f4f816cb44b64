"""Polynomial chaos expansions and stochastic Galerkin methods.

These are tools for uncertainty quantification. `ChaosBasis` builds surrogate models by
quadrature or regression, gives their means, variances and Sobol indices, and solves
linear systems whose matrices depend on random variables.

All polynomials here are orthonormal, whatever the normalisation of the families that
you pass in. This subpackage needs SciPy.
"""

try:
    import scipy.sparse.linalg as _  # noqa: F401
except ImportError as _error:
    raise ImportError(
        "polyclasses.galerkin needs SciPy 1.15 or later: install the extra "
        "polyclasses[galerkin], or run `pip install scipy`"
    ) from _error

from ._chaos import ChaosBasis
from ._univariate import univariate_matrix

__all__ = ["ChaosBasis", "univariate_matrix"]
