"""The text of a `TensorPolynomial`, from that of each variable's class."""

import numpy as np

from .._classes.printing import format_float, signed
from .._numbers.arrays import any_per_row, nonzero
from .._numbers.fields import Array
from .state import TensorStorage
from .variables import variable


def _symbols(p: TensorStorage) -> list[str]:
    """The variables' own if they differ, and otherwise by their places."""
    own = [v.symbol for v in p._variables]
    if len({*own}) == len(own):
        return own
    return [*"xyz"[: len(own)]] if len(own) <= 3 else [f"x{k}" for k in range(len(own))]


def _functions(
    p: TensorStorage, axis: int, symbol: str, indices: Array, style: str
) -> list[str]:
    renamed = p._variables[axis]._replace(symbol=symbol)
    own = renamed.polynomial(np.zeros(p._sizes[axis]))
    argument, mapped = own._argument(format_float)
    argument = f"({argument})" if mapped else argument
    unicode = style == "unicode" if style else getattr(own, "_use_unicode", True)
    term = own._str_term_unicode if unicode else own._str_term_ascii
    return ["" if own._subscript(i) == "0" else term(str(i), argument) for i in indices]


def as_text(p: TensorStorage, style: str = "") -> str:
    """The terms that are not zero, and of very many only the first and the last."""
    if style not in ("", "ascii", "unicode"):
        raise ValueError(f"the format must be 'ascii' or 'unicode', not {style!r}")
    c, options = p._flat, np.get_printoptions()
    shown, edge = np.flatnonzero(any_per_row(nonzero(c))), options["edgeitems"]
    is_cut = len(shown) * c[:1].size > options["threshold"] and len(shown) > 2 * edge
    if is_cut:
        shown = np.delete(shown, np.s_[edge : len(shown) - edge])
    shown = shown if len(shown) else np.zeros(1, int)
    indices = zip(_symbols(p), np.unravel_index(shown, p._sizes), strict=True)
    factors = [_functions(p, axis, *pair, style) for axis, pair in enumerate(indices)]
    terms = []
    for k, *names in zip(shown, *factors, strict=True):
        sign, number = ("+", np.array2string(c[k])) if c.ndim > 1 else signed(c[k])
        terms.append((sign, number + "".join(names)))
    if is_cut:
        terms.insert(edge, ("+", "..."))
    lines = [terms[0][0].strip("+") + terms[0][1]]
    for sign, term in terms[1:]:
        if len(lines[-1]) + len(term) + 5 > options["linewidth"] or "\n" in term:
            lines[-1] += f" {sign}"
            lines.append(term)
        else:
            lines[-1] += f" {sign} {term}"
    return "\n".join(lines)


def as_code(p: TensorStorage) -> str:
    """An entry of `kind` is a polynomial only if its class and domain are not all."""
    kinds, name = [], type(p).__name__
    for own, entry in zip(p._variables, p._entries(), strict=True):
        is_plain = variable(own.kind, own.basis.frame.domain) == own
        kinds.append(own.kind.__name__ if is_plain else repr(entry))
    indent = "\n" + " " * (len(name) + 1)
    coef = np.array2string(p._coef, separator=", ", prefix=f"{name}(")
    domain = [v.basis.frame.ends[:2] for v in p._variables]
    return f"{name}({coef},{indent}kind=({', '.join(kinds)}),{indent}domain={domain})"
