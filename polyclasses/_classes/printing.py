"""The hooks that NumPy's `__str__`, `__format__` and `_repr_latex_` call."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.polynomial.polyutils import format_float

from .._bases.nongraded import NonGraded
from .state import State

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def _signed(value: Any) -> tuple[str, str]:
    """A coefficient's sign, and the text that follows it."""
    if getattr(value, "is_Add", False):
        return "+", f"({value})"
    try:
        negative = not value >= 0
    except (TypeError, ArithmeticError):
        return "+", str(value)
    return "-" if negative else "+", format_float(-value if negative else value, True)


class Printing(State):
    basis_name: ClassVar[Any]

    def _subscript(self, index: int | str) -> str:
        """Where the functions depend on the degree, it is shown too."""
        if isinstance(self._basis, NonGraded):
            return f"{index},{len(self._coef) - 1}"
        return str(index)

    def _str_term_unicode(self, i: str, arg_str: str) -> str:
        subscript = self._subscript(i).translate(_SUBSCRIPTS)
        return f"·{self.basis_name}{subscript}({arg_str})"

    def _str_term_ascii(self, i: str, arg_str: str) -> str:
        return f" {self.basis_name}_{self._subscript(i)}({arg_str})"

    def _repr_latex_term(self, i: int, arg_str: str, needs_parens: bool) -> str:
        return f"{{{self.basis_name}}}_{{{self._subscript(i)}}}({arg_str})"

    def _argument(self, number: Callable[[Any], str]) -> tuple[str, bool]:
        """The mapped variable, and whether it is more than the symbol."""
        frame = self._current().frame
        offset, scale = frame.parameters(frame.field)

        def text(value: Any) -> str:
            # 1/2x would read as 1/(2x).
            plain = isinstance(value, np.number | float) or str(value).isalnum()
            return number(value) if plain else f"({number(value)})"

        term = self._symbol if scale == 1 else text(scale) + self._symbol
        if offset != 0:
            term = f"{text(offset)} + {term}"
        return term, term != self._symbol

    def _format_term(
        self, scalar_format: Callable[[Any], str], off: Any, scale: Any
    ) -> tuple[str, bool]:
        return self._argument(scalar_format)

    def _generate_string(self, term_method: Callable[[str, str], str]) -> str:
        argument, mapped = self._argument(format_float)
        if mapped:
            argument = f"({argument})"
        first = self._coef[0]
        lines = [format_float(first)]
        if isinstance(self._basis, NonGraded):
            if getattr(first, "is_Add", False):
                lines[0] = f"({first})"
            lines[0] += term_method("0", argument)
        width = np.get_printoptions()["linewidth"]
        last = len(self._coef) - 1
        for i in range(1, last + 1):
            sign, number = _signed(self._coef[i])
            term = number + term_method(str(i), argument)
            # Any term but the last needs room for the sign after it.
            if len(lines[-1]) + len(term) + (3 if i == last else 5) >= width:
                lines[-1] += f" {sign}"
                lines.append(term)
            else:
                lines[-1] += f" {sign} {term}"
        return "\n".join(lines)

    def __repr__(self) -> str:
        arguments = self._arguments()
        texts = [
            ("" if name == "coef" else f"{name}=")
            + (repr(value)[6:-1] if isinstance(value, np.ndarray) else repr(value))
            for name, value in arguments.items()
        ]
        return f"{type(self).__name__}({', '.join(texts)})"
