"""Plain text and LaTeX output of polynomials.

Most methods here override private hooks that NumPy's `__str__`, `__format__` and
`_repr_latex_` call, so they must keep NumPy's names.
"""

from collections.abc import Callable
from typing import ClassVar

import numpy as np
from numpy.polynomial import polyutils

from .._numbers.fields import Array, Scalar, is_ball
from .state import State

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def format_float(value: object, parens: bool = False) -> str:
    """Return a number as text, following NumPy's print options if it is a float.

    With `parens`, a float in scientific notation is put in parentheses. Other types use
    `str`, because NumPy's formatter fails on objects that have a `dtype` attribute,
    such as those of the package `uncertainties`.
    """
    if isinstance(value, float | np.floating):
        return polyutils.format_float(value, parens)
    return str(value)


def sign_and_text(value: Scalar) -> tuple[str, str]:
    """Return the sign, "+" or "-", and the text with which to print a coefficient.

    The text is that of the absolute value. A value with no definite sign, such as a
    python-flint ball or a symbolic expression, gets "+" and is printed whole.
    """
    if getattr(value, "is_Add", False) or is_ball(value):
        return "+", f"({value})"
    try:
        negative = not value >= 0
    except (TypeError, ArithmeticError):
        return "+", str(value)
    return "-" if negative else "+", format_float(-value if negative else value, True)


class Printing(State):
    """The base class that gives polynomials their `str`, `repr` and LaTeX forms."""

    basis_name: ClassVar[str | None]

    def _subscript(self, index: int | str) -> str:
        """Return the subscript that is printed for basis function `index`.

        It is "index,degree" for Bernstein and Lagrange polynomials, whose functions
        depend on the degree, and otherwise the index alone.
        """
        basis, c = self._stored()
        return str(index) if basis.is_graded else f"{index},{len(c) - 1}"

    def _str_term_unicode(self, i: str, arg_str: str) -> str:
        subscript = self._subscript(i).translate(_SUBSCRIPTS)
        return f"·{self.basis_name}{subscript}({arg_str})"

    def _str_term_ascii(self, i: str, arg_str: str) -> str:
        return f" {self.basis_name}_{self._subscript(i)}({arg_str})"

    def _repr_latex_term(self, i: int, arg_str: str, needs_parens: bool) -> str:
        return f"{{{self.basis_name}}}_{{{self._subscript(i)}}}({arg_str})"

    def _argument(self, format_number: Callable[[object], str]) -> tuple[str, bool]:
        """Return the text of the basis functions' argument, such as "-1.0 + 2.0x".

        The argument is x mapped from the domain to the window, and `format_number`
        prints the offset and the scale. Also return a flag that is true if the text is
        more than the bare symbol, and so may need parentheses.
        """
        frame = self._stored()[0].frame
        offset, scale = frame.parameters(frame.field)

        def text(value: object) -> str:
            # Fractions and expressions need parentheses: 1/2x would read as 1/(2x).
            is_simple = isinstance(value, np.number | float) or str(value).isalnum()
            return format_number(value) if is_simple else f"({format_number(value)})"

        term = self._symbol if scale == 1 else text(scale) + self._symbol
        if offset != 0:
            term = f"{text(offset)} + {term}"
        return term, term != self._symbol

    def _format_term(
        self, scalar_format: Callable[[object], str], off: object, scale: object
    ) -> tuple[str, bool]:
        return self._argument(scalar_format)

    def _generate_string(self, term_method: Callable[[str, str], str]) -> str:
        """Return the polynomial as a sum of terms, wrapped at NumPy's line width.

        ``term_method(index, argument)`` gives the text of one basis function.
        """
        argument, mapped = self._argument(format_float)
        if mapped:
            argument = f"({argument})"
        c, options = self._stored()[1], np.get_printoptions()
        if c.ndim > 1:
            return self._array_string(c, lambda i: term_method(str(i), argument))
        lines = [format_float(c[0])]
        # In a degree-graded basis, function 0 is the constant 1 and is not printed.
        if self._subscript(0) != "0":
            if getattr(c[0], "is_Add", False):
                lines[0] = f"({c[0]})"
            lines[0] += term_method("0", argument)
        for i in range(1, len(c)):
            sign, number = sign_and_text(c[i])
            term = number + term_method(str(i), argument)
            # Every term but the last also needs room for the sign that follows it.
            room = 3 if i == len(c) - 1 else 5
            if len(lines[-1]) + len(term) + room >= options["linewidth"]:
                lines[-1] += f" {sign}"
                lines.append(term)
            else:
                lines[-1] += f" {sign} {term}"
        return "\n".join(lines)

    def _array_string(self, c: Array, function_text: Callable[[int], str]) -> str:
        """Return the text of an array-valued polynomial with the coefficients `c`.

        Each term is an array followed by ``function_text(i)``, the text of basis
        function i. If `c` exceeds NumPy's print threshold, the middle terms become
        "...".
        """
        options = np.get_printoptions()
        large, edge = c.size > options["threshold"], options["edgeitems"]
        shown: list[int | None] = [*range(len(c))]
        if large and len(c) > 2 * edge:
            shown[edge : len(c) - edge] = [None]

        def term(i: int) -> str:
            array = np.array2string(c[i], threshold=0 if large else c.size)
            return array if self._subscript(i) == "0" else array + function_text(i)

        terms = ["..." if i is None else term(i) for i in shown]
        line = " + ".join(terms)
        fits = len(line) <= options["linewidth"] and "\n" not in line
        return line if fits else " +\n".join(terms)

    def _repr_latex_(self) -> str | None:
        # For an array-valued polynomial, None makes a notebook show the plain text.
        return None if self._stored()[1].ndim > 1 else super()._repr_latex_()  # type: ignore[misc]

    def __repr__(self) -> str:
        name, arguments = type(self).__name__, self._arguments()

        def text(value: object) -> str:
            if not isinstance(value, np.ndarray):
                return repr(value)
            # Strip "array(" and ")", and align the later rows under the first one.
            indent = " " * (len(name) + 1 if value.ndim > 1 else 6)
            return repr(value)[6:-1].replace("\n" + " " * 6, "\n" + indent)

        coef = text(arguments.pop("coef"))
        others = (f"{key}={text(value)}" for key, value in arguments.items())
        return f"{name}({', '.join([coef, *others])})"
