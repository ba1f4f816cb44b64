"""A drop-in replacement for `numpy.polynomial.polynomial`.

`Polynomial` is this package's class, and `polymul` and `polypow` use this package's
multiplication. Every other name is NumPy's own function or constant.
"""

import typing as _typing

from ._classes import functions as _functions
from ._classes.drop_in import Polynomial as Polynomial

if _typing.TYPE_CHECKING:
    from numpy.polynomial.polynomial import *  # type: ignore[assignment]  # noqa: F403

    # The class is imported both before and after NumPy's names, because mypy uses the
    # first import of a name and Pyright uses the last.
    from ._classes.drop_in import Polynomial as Polynomial
else:
    globals().update(_functions.drop_in_globals(__name__, Polynomial, "poly"))
