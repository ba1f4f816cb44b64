"""Stochastic Galerkin systems, from the operational matrices.

Everything here works in the orthonormal form of the families that it is given.
It needs SciPy.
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
