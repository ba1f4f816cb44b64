"""`str`, `format` and `repr` of a `TensorPolynomial`.

Each basis function is written as the univariate class of its variable writes it.
"""

import numpy as np

from .._classes.printing import format_float, sign_and_text
from .._numbers.arrays import any_per_row, nonzero
from .._numbers.fields import Array
from .state import TensorStorage
from .variables import make_variable


def _symbols(p: TensorStorage) -> list[str]:
    """Return the name to print for each variable.

    These are the symbols of the variables if they are all different. Otherwise they
    are x, y and z, or x0, x1, ... for more than three variables.
    """
    symbols = [v.symbol for v in p._variables]
    count = len(symbols)
    if len({*symbols}) == count:
        return symbols
    return [*"xyz"[:count]] if count <= 3 else [f"x{k}" for k in range(count)]


def _factor_strings(
    p: TensorStorage, axis: int, symbol: str, indices: Array, style: str
) -> list[str]:
    """Return a string such as "·T₂(y)" for each of the basis functions `indices`.

    The functions are those of variable `axis` of `p`, which is printed as `symbol`.
    `style` is "ascii", "unicode", or "" for the default. The constant function 1 gives
    an empty string.
    """
    variable = p._variables[axis]._replace(symbol=symbol)
    template = variable.polynomial(np.zeros(p._lengths[axis]))
    argument, is_mapped = template._argument(format_float)
    argument = f"({argument})" if is_mapped else argument
    unicode = style == "unicode" if style else getattr(template, "_use_unicode", True)
    format_term = template._str_term_unicode if unicode else template._str_term_ascii
    return [
        "" if template._subscript(i) == "0" else format_term(str(i), argument)
        for i in indices
    ]


def as_text(p: TensorStorage, style: str = "") -> str:
    """Return `p` written as a sum of its nonzero terms, for `str` and `format`.

    `style` is "ascii", "unicode", or "" for the default. NumPy's print options set the
    line width, and the length above which "..." replaces the middle terms.
    """
    if style not in ("", "ascii", "unicode"):
        raise ValueError(f"the format must be 'ascii' or 'unicode', not {style!r}")
    c, options = p._flat, np.get_printoptions()

    # Choose the terms to show, by their flat indices.
    shown, edge = np.flatnonzero(any_per_row(nonzero(c))), options["edgeitems"]
    number_count = len(shown) * c[:1].size
    is_abbreviated = number_count > options["threshold"] and len(shown) > 2 * edge
    if is_abbreviated:
        shown = np.delete(shown, np.s_[edge : len(shown) - edge])
    if not len(shown):
        shown = np.zeros(1, int)  # The zero polynomial is printed as its first term.

    # Write each term as a sign and a product.
    symbols, indices = _symbols(p), np.unravel_index(shown, p._lengths)
    factors_by_axis = [
        _factor_strings(p, axis, symbol, indices[axis], style)
        for axis, symbol in enumerate(symbols)
    ]
    terms = []
    for k, *factors in zip(shown, *factors_by_axis, strict=True):
        if c.ndim > 1:
            sign, number = "+", np.array2string(c[k])
        else:
            sign, number = sign_and_text(c[k])
        terms.append((sign, number + "".join(factors)))
    if is_abbreviated:
        terms.insert(edge, ("+", "..."))

    # Join the terms. A line needs room for " + " before a term and " +" after it.
    first_sign, first_term = terms[0]
    lines = [first_sign.strip("+") + first_term]
    for sign, term in terms[1:]:
        if len(lines[-1]) + len(term) + 5 > options["linewidth"] or "\n" in term:
            lines[-1] += f" {sign}"
            lines.append(term)
        else:
            lines[-1] += f" {sign} {term}"
    return "\n".join(lines)


def as_code(p: TensorStorage) -> str:
    """Return the `repr` of `p`, in the form of a call to its constructor.

    The argument `kind` shows a class name for each variable whose class and domain
    determine its basis and symbol. For any other variable, it shows a univariate zero
    polynomial in that basis.
    """
    kinds, name = [], type(p).__name__
    for variable, template in zip(p._variables, p._templates(), strict=True):
        from_class = make_variable(variable.kind, variable.basis.frame.domain)
        class_suffices = from_class == variable
        kinds.append(variable.kind.__name__ if class_suffices else repr(template))
    indent = "\n" + " " * (len(name) + 1)
    coef = np.array2string(p._coef, separator=", ", prefix=f"{name}(")
    domain = [v.basis.frame.ends[:2] for v in p._variables]
    return f"{name}({coef},{indent}kind=({', '.join(kinds)}),{indent}domain={domain})"
