"""A drop-in replacement for `numpy.polynomial.chebyshev`.

`Chebyshev` is this package's class, and `chebmul` and `chebpow` use this package's
multiplication. Every other name is NumPy's own function or constant.
"""

import typing as _typing

from ._classes import functions as _functions
from ._classes.drop_in import Chebyshev as Chebyshev

if _typing.TYPE_CHECKING:
    from numpy.polynomial.chebyshev import *  # type: ignore[assignment]  # noqa: F403

    # The class is imported both before and after NumPy's names, because mypy uses the
    # first import of a name and Pyright uses the last.
    from ._classes.drop_in import Chebyshev as Chebyshev
else:
    globals().update(_functions.drop_in_globals(__name__, Chebyshev, "cheb"))
