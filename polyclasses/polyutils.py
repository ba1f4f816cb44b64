"""The contents of `numpy.polynomial.polyutils`, re-exported unchanged."""

import typing as _typing

from ._classes import functions as _functions

if _typing.TYPE_CHECKING:
    from numpy.polynomial.polyutils import *  # noqa: F403
else:
    globals().update(_functions.numpy_globals(__name__))
