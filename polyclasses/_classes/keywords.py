"""Base classes through which type checkers and IDEs see ``nodes`` and ``recurrence``.

At run time both are `BasisPolynomial`, whose class methods take ``**keywords``. The
signatures that name the keyword are in ``keywords.pyi``.
"""

from .base import BasisPolynomial

TakesNodes = TakesRecurrence = BasisPolynomial
