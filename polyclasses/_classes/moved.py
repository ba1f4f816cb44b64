"""The class names that pickles of releases 0.1.0 and 0.2.0 use to find methods.

A pickle of a method, such as ``Legendre.deriv``, names the module and the class that
defined it. In those releases, the methods of `BasisPolynomial` were defined by several
base classes, such as ``_classes.analysis.Analysis``. Importing this module makes each
of those names an alias of `BasisPolynomial`, in a stub module if no real one exists.
"""

import sys
from types import ModuleType

from .base import BasisPolynomial

for _name in "Analysis", "Conversion", "Entries", "Matrices", "Operators", "Questions":
    _path = f"{__package__}.{_name.lower()}"
    _module = sys.modules.setdefault(_path, ModuleType(_path))
    setattr(_module, _name, BasisPolynomial)
