"""A drop-in replacement for `numpy.polynomial.laguerre`.

`Laguerre` is this package's class, and `lagmul` and `lagpow` use this package's
multiplication. Every other name is NumPy's own function or constant.
"""

import typing as _typing

from ._classes import functions as _functions
from ._classes.drop_in import Laguerre as Laguerre

if _typing.TYPE_CHECKING:
    from numpy.polynomial.laguerre import *  # type: ignore[assignment]  # noqa: F403

    # The class is imported both before and after NumPy's names, because mypy uses the
    # first import of a name and Pyright uses the last.
    from ._classes.drop_in import Laguerre as Laguerre
else:
    globals().update(_functions.drop_in_globals(__name__, Laguerre, "lag"))
