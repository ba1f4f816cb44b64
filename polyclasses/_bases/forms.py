"""The few specific bases that the general algorithms use for intermediate results.

`_algorithms` imports these from here, and names no other kind of basis.
"""

from .._numbers.fields import Array, Scalar
from .frame import Frame
from .graded.families import chebyshev_basis, legendre_basis
from .lagrange.basis import LagrangeBasis
from .nodes import Nodes
from .series import Series

__all__ = ["chebyshev_basis", "legendre_basis", "samples"]


def samples(frame: Frame, x: Array, values: Array, eps: Scalar) -> Series:
    """Return the Lagrange series that takes `values` at the distinct points `x`.

    `frame` gives its domain and window. `values` has shape (len(x), components), and
    `eps` is their relative rounding error.
    """
    return Series(LagrangeBasis(frame, Nodes(x.copy())), values, eps)
