"""Evaluation, composition, and changes of basis, also to and from NumPy's classes."""

import math
from typing import Any, Self, TypeVar, overload

import numpy as np
import numpy.polynomial as npp

from .. import recurrences
from .._algorithms import conversion
from .._algorithms.evaluation import evaluate
from .._bases.basis import Basis, Series
from .._bases.frame import frame_of
from .._bases.graded.families import family_basis
from .._kernels.attributes import usual
from .._limits import check_degree
from .._numbers.arrays import (
    DType,
    as_numbers,
    as_operand,
    finish,
    is_plain_float,
    rounding_unit,
    trimmed,
    unify,
    without_integers,
)
from .._numbers.fields import EPS, FLOAT64, FOREIGN, SYMPY, Array, field_for, field_of
from . import foreign
from .state import (
    ABCPolyBase,
    Shape,
    State,
    as_coefficients,
    broadcast,
    check_size,
    flattened,
)

Kind = TypeVar("Kind", bound=ABCPolyBase)

_NUMPY_FAMILIES = {
    npp.Polynomial: recurrences.monomial(),
    npp.Chebyshev: recurrences.chebyshev(),
    npp.Legendre: recurrences.legendre(),
    npp.Hermite: recurrences.hermite(),
    npp.HermiteE: recurrences.hermite_e(),
    npp.Laguerre: recurrences.laguerre(),
}


def _numpy_basis(kind: type, domain: Any, window: Any) -> Basis | None:
    """The basis of one of NumPy's six classes, or None for any other class."""
    for numpy_class, recurrence in _NUMPY_FAMILIES.items():
        if issubclass(kind, numpy_class):
            return family_basis(frame_of(domain, window), recurrence)
    return None


def _expressed(target: Basis, source: Series, domain: Any) -> tuple[Series, DType]:
    """With no `domain`, the caller did not ask to leave the source's."""
    (basis, c), dtype, eps = source, FLOAT64, EPS
    if c.dtype is not FLOAT64 or c.ndim > 1 or target.symbolic:
        (c,), dtype = unify(SYMPY.adopt(c) if target.symbolic else c)
        check_size((target.fixed_degree() or len(c) - 1) + 1, c.shape[1:], c.itemsize)
        c, eps = flattened(c), rounding_unit(c, dtype)
    basis, result = conversion.convert(target, basis, c, eps, on_source=domain is None)
    return (basis, result.copy() if result is c else result), dtype


def _coefficients(series: Any) -> Array:
    """Those of one of NumPy's polynomials, in which anything may have been put."""
    return without_integers(as_coefficients(series.coef))


def _check_scalar(shape: Shape, kind: type) -> None:
    if shape:
        raise ValueError(
            f"{kind.__module__}.{kind.__name__} needs a scalar polynomial, not one of "
            f"shape {shape}: take one with p.entries[...]"
        )


class Conversion(State):
    @overload
    def __call__(self, arg: Kind, *, tensor: bool = ...) -> Kind: ...

    @overload
    def __call__(self, arg: Any, *, tensor: bool = ...) -> Any: ...

    def __call__(self, arg: Any, *, tensor: bool = True) -> Any:
        """Evaluate at numbers, or compose with a polynomial.

        Parameters
        ----------
        arg : array_like or polynomial
            Values of x, or a polynomial of this package or of NumPy. A subclass of
            ``ndarray``, or a number of a type that is unknown here, is evaluated by
            its own arithmetic.
        tensor : bool, optional
            For an array-valued polynomial: whether every entry is evaluated at every
            x. If not, `arg` is broadcast against `shape`.

        Returns
        -------
        number, ndarray or polynomial
            Of shape ``arg.shape + self.shape``, or of the class and basis of `arg`.

        Examples
        --------
        >>> from polyclasses import Bernstein, Chebyshev
        >>> p = Bernstein([1, 0, 2])
        >>> p([0, 0.5, 1])
        array([1.  , 0.75, 2.  ])
        >>> p(Chebyshev([0, 1])).coef
        array([ 2.5, -2. ,  1.5])
        """
        basis = self._basis
        if (c := usual(self)) is not None and basis.stable and basis.frame.floats:
            if type(arg) is float or is_plain_float(arg):
                value = basis.evaluate(c, float(arg))[0]
                if math.isfinite(value):
                    return value
            elif type(arg) is np.ndarray or type(arg) is list:
                x = as_numbers(arg, "x")
                if x.dtype is FLOAT64 and x.ndim == 1:
                    return evaluate(basis, c, x, EPS)
        if isinstance(arg, ABCPolyBase):
            return self._compose(arg)
        if foreign.is_masked_array(arg):
            return self._masked_values(arg, tensor)
        if not foreign.has_own_arithmetic(arg):
            x = as_operand(arg, "x")
            if field_for(np.asarray(x)) is not FOREIGN:
                return self._values(x, isinstance(arg, np.ndarray), tensor)[()]
            arg = x
        basis, c, _, _ = self._work()
        if tensor and self.shape and np.ndim(arg):
            arg = arg[(..., *[None] * len(self.shape))]
        return foreign.substitute(basis, c.reshape(len(c), *self.shape), arg)

    def _values(self, x: Any, is_array: bool, tensor: bool) -> Array:
        basis, stored = self._series()
        (c, points), dtype = unify(stored, x)
        if is_array and x.dtype.kind in "iu":
            dtype = np.result_type(dtype, x.dtype)
        shape, eps = c.shape[1:], rounding_unit(c, stored.dtype)
        if tensor or not shape:
            check_size(points.size, shape, c.itemsize)
            shape, c, points = points.shape + shape, flattened(c), points.ravel()
        else:
            # The leading axes of x are points, and the others go with the entries.
            leading = points.shape[: max(points.ndim - len(shape), 0)]
            points = points.reshape(math.prod(leading), *points.shape[len(leading) :])
            c, points, shape = broadcast(c, points, max(len(c), len(points)))
            shape = leading + shape
        return finish(evaluate(basis, c, points, eps), dtype).reshape(shape)

    def _masked_values(self, arg: Any, tensor: bool) -> Any:
        """Hidden values are replaced, since they may be anything."""
        mask, x = np.ma.getmaskarray(arg), arg.data.copy()
        x[mask] = x[~mask][0] if not mask.all() else 0
        values = self._values(as_operand(x, "x"), True, tensor)
        if np.ma.getmask(arg) is np.ma.nomask:
            mask = np.ma.nomask
        else:
            mask = mask[(..., *[None] * len(self.shape))] if tensor else mask
            mask = np.broadcast_to(mask, values.shape).copy()
        usual = arg is np.ma.masked or arg.fill_value == np.ma.default_fill_value(arg)
        fill = None if usual else arg.fill_value
        return np.ma.MaskedArray(values, mask, fill_value=fill, hard_mask=arg.hardmask)[
            ()
        ]

    def _compose(self, inner: Any) -> Any:
        (basis, c), kind = self._series(), type(inner)
        if isinstance(inner, State):
            inner_basis, d = inner._series()
        else:
            _check_scalar(self.shape, kind)
            numpy_basis = _numpy_basis(kind, inner.domain, inner.window)
            if numpy_basis is None:
                check_degree((len(c) - 1) * inner.degree())
                return foreign.substitute(basis, self._work()[1], inner)
            inner_basis, d = numpy_basis, _coefficients(inner)
        dtypes = c.dtype, d.dtype
        (c, d), dtype = unify(c, d)
        eps = rounding_unit(c, *dtypes)
        c, d, shape = broadcast(c, d, (len(c) - 1) * (len(d) - 1) + 1)
        basis, c = conversion.compose((basis, c.copy()), (inner_basis, d), eps)
        c = trimmed(c) if basis.graded else c
        if isinstance(inner, State):
            return inner._result((basis, c), dtype, shape)
        return kind(finish(c, dtype), inner.domain, inner.window, inner.symbol)

    @overload
    def convert(
        self, domain: Any = ..., kind: None = ..., window: Any = ..., **keywords: Any
    ) -> Self: ...

    @overload
    def convert(
        self, domain: Any, kind: type[Kind], window: Any = ..., **keywords: Any
    ) -> Kind: ...

    @overload
    def convert(
        self, *, kind: type[Kind], domain: Any = ..., window: Any = ..., **keywords: Any
    ) -> Kind: ...

    def convert(
        self, domain: Any = None, kind: Any = None, window: Any = None, **keywords: Any
    ) -> Any:
        """The same polynomial in another basis, domain or window.

        Parameters
        ----------
        domain : array_like, optional
            As in NumPy, the default is that of `kind`, not this polynomial's.
        kind : class, optional
            A class of this package or of NumPy. The default is this polynomial's.
        window : array_like, optional
            The default is that of `kind`.
        **keywords
            ``nodes`` or ``recurrence``, if `kind` takes it. Within one class the
            default is this polynomial's, and ``nodes=None`` gives default nodes.

        Returns
        -------
        polynomial
            An instance of `kind`.

        Warns
        -----
        AccuracyWarning
            If the new basis cannot hold the polynomial in floating point: on the new
            domain, or with no `domain` given on this polynomial's too.

        Examples
        --------
        >>> import numpy as np
        >>> from polyclasses import Bernstein, Lagrange
        >>> p = Bernstein([1, 0, 2])
        >>> p.convert(kind=np.polynomial.Polynomial).coef
        array([ 1., -2.,  3.])
        >>> p.convert(kind=Lagrange, nodes=[0, 1, 2]).coef
        array([1., 2., 9.])
        """
        kind = type(self) if kind is None else kind
        ours = isinstance(kind, type) and State in kind.__mro__
        if not (ours or (isinstance(kind, type) and issubclass(kind, ABCPolyBase))):
            raise TypeError(f"kind must be a polynomial class, not {kind!r}")
        source = self._series()
        if ours:
            if kind._family is self._family:
                keywords = {**self._keywords(), **keywords}
            keyword = kind._keyword_in(keywords)
            target = kind._basis_for(domain, window, keyword, source[1])
            series, dtype = _expressed(target, source, domain)
            return kind._assemble(series, dtype, self._symbol, source[1].shape[1:])
        if keywords:
            raise TypeError(
                f"{kind.__name__} takes no keyword argument {[*keywords][0]!r}"
            )
        _check_scalar(self.shape, kind)
        asked, domain = domain, kind.domain if domain is None else domain
        window = kind.window if window is None else window
        numpy_basis = _numpy_basis(kind, domain, window)
        if numpy_basis is None:
            return self(kind.identity(domain, window=window, symbol=self._symbol))
        (_, coef), dtype = _expressed(numpy_basis, source, asked)
        return kind(finish(coef, dtype), domain, window, self._symbol)

    @classmethod
    def cast(
        cls, series: Any, domain: Any = None, window: Any = None, **keywords: Any
    ) -> Self:
        """A polynomial of this package or of NumPy, in this class.

        Parameters
        ----------
        series : polynomial
            What to convert.
        domain, window : array_like, optional
            As in NumPy, the defaults are those of this class.
        **keywords
            ``nodes`` or ``recurrence``, if the class takes it.

        Returns
        -------
        BasisPolynomial
            The same polynomial.

        Examples
        --------
        >>> import numpy as np
        >>> from polyclasses import Bernstein
        >>> Bernstein.cast(np.polynomial.Polynomial([0, 0, 1])).coef
        array([0., 0., 1.])
        """
        if isinstance(series, Conversion):
            return series.convert(domain, cls, window, **keywords)
        if not isinstance(series, ABCPolyBase):
            raise TypeError(f"series must be a polynomial, not {type(series).__name__}")
        source = _numpy_basis(type(series), series.domain, series.window)
        if source is None:
            # Chebyshev's basis loses nothing on the way.
            step = series.convert(series.domain, npp.Chebyshev)
            return cls.cast(step, domain, window, **keywords)
        c = _coefficients(series)
        target = cls._basis_for(domain, window, cls._keyword_in(keywords), c)
        result, dtype = _expressed(target, (source, c), domain)
        return cls._assemble(result, dtype, series.symbol, c.shape[1:])

    def mapparms(self) -> tuple[Any, Any]:
        """The map ``offset + scale * x`` from the domain to the window.

        Returns
        -------
        offset, scale : number
            Exact if the coefficients are.

        Examples
        --------
        >>> from fractions import Fraction
        >>> from polyclasses import Bernstein
        >>> Bernstein([Fraction(1)], domain=[2, 5]).mapparms()
        (Fraction(-2, 3), Fraction(1, 3))
        """
        basis, c = self._series()
        return basis.frame.parameters(field_of(c))
