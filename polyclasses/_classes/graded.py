"""The public classes `RecurrenceBasis` and `Chelyshkov`.

Both are degree-graded: basis function j has degree j. Their algorithms are in
`_bases/graded/`.
"""

from __future__ import annotations

import inspect
from typing import TYPE_CHECKING, Any, ClassVar

from .. import recurrences
from .._bases.basis import Basis
from .._bases.frame import Frame
from .._bases.graded.families import MONOMIAL, family_basis
from .._numbers.fields import Array
from .._typing import ArrayLike, SequenceLike
from ..recurrences._recurrence import Recurrence, as_recurrence
from .base import BasisPolynomial
from .keywords import TakesRecurrence
from .state import Default, stamp


class _Family:
    """The read-only descriptor behind the attribute `RecurrenceBasis.recurrence`.

    On an instance it gives the three-term recurrence of that polynomial's basis. On a
    class it gives `default`, which is used if the constructor gets no recurrence.
    Subclasses that cloudpickle has stored refer to this class by name.
    """

    def __init__(self, default: Recurrence) -> None:
        self.default = default

    def __get__(self, instance: Any, owner: type) -> Recurrence:
        if instance is None or instance._held_basis is None:
            return self.default
        return instance._held_basis.recurrence

    def __set__(self, instance: object, value: object) -> None:
        raise AttributeError(
            "the recurrence cannot be changed. Use p.convert(kind=RecurrenceBasis, "
            "recurrence=...) to get the polynomial in another basis"
        )


class RecurrenceBasis(TakesRecurrence):
    r"""A series of orthogonal polynomials, or in any three-term recurrence basis.

    The basis functions start from :math:`\varphi_0 = 1` and satisfy

    .. math::

        t \varphi_j = \alpha_j \varphi_{j+1} + \beta_j \varphi_j
        + \gamma_j \varphi_{j-1},

    where t is the image of x under the linear map from `domain` to `window`. The basis
    is *degree-graded*, which means that :math:`\varphi_j` has degree j. Examples are
    the Jacobi, Gegenbauer, generalised Laguerre and Charlier polynomials.

    To define a class for your own basis, subclass `RecurrenceBasis` and set the class
    attribute ``recurrence``. You may also set ``basis_name``, the letter that is
    printed for the basis functions.

    Parameters
    ----------
    coef : array_like
        The coefficients, in order of increasing degree. Any further axes make the
        polynomial array-valued.
    domain, window : array_like, optional
        The interval of x, and the interval of t to which it is mapped. Each defaults to
        ``recurrence.interval``.
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.
    recurrence : Recurrence, optional
        The family of basis functions. The default is the monomials.

    See Also
    --------
    Recurrence : Define a family by the coefficients of its recurrence.
    polyclasses.recurrences : The classical families.
    BasisPolynomial : The operators, and the methods that all classes share.
    polyclasses.galerkin.ChaosBasis : Polynomial chaos expansions in these families.

    Notes
    -----
    Every family of orthogonal polynomials has such a recurrence [1]_, and all the
    methods work from it without converting to monomials. Evaluation takes O(n) time at
    degree n, and a product of degrees n and m takes O(nm) [2]_.

    The Charlier recurrence is unstable, and a user-defined recurrence may be. In both
    cases, products use double-double arithmetic, values that may be inaccurate are
    recomputed in higher precision, and derivatives and integrals take O(n²) time.
    Derivatives and integrals take O(n) time for the other built-in families, such as
    Jacobi, Laguerre and Hermite.

    References
    ----------
    .. [1] W. Gautschi, "Orthogonal Polynomials: Computation and Approximation", Oxford
       University Press, 2004.
    .. [2] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
       Multiplication of Polynomials Given in Various Polynomial Bases",
       arXiv:2108.01558.

    Examples
    --------
    >>> from polyclasses import RecurrenceBasis, recurrences
    >>> p = RecurrenceBasis([0, 1], recurrence=recurrences.laguerre(1))
    >>> (p * p).coef
    array([ 2., -2.,  2.])
    >>> class ChebyshevU(RecurrenceBasis):
    ...     recurrence = recurrences.chebyshev_u()
    ...     basis_name = "U"
    >>> print(ChebyshevU([0, 1]) ** 2)
    1.0 + 0.0·U₁(x) + 1.0·U₂(x)
    """

    __module__ = "polyclasses"
    _keyword = "recurrence"

    if TYPE_CHECKING:
        basis_name: ClassVar[str | None]

    basis_name = "phi"
    recurrence: Recurrence = _Family(MONOMIAL)  # type: ignore[assignment]

    def __init_subclass__(cls, **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        cls._adopt_class_recurrence()

    @classmethod
    def _adopt_class_recurrence(cls) -> None:
        """Set up a subclass whose attribute `recurrence` is still a plain `Recurrence`.

        The attribute is wrapped in the read-only descriptor `_Family`. Arithmetic then
        refuses to mix instances of the subclass with those of its parent. Its default
        domain and window become the recurrence's interval, unless the user has set
        them. Nothing happens if the class is already set up.
        """
        value = vars(cls).get("recurrence") or inspect.getattr_static(cls, "recurrence")
        if isinstance(value, _Family):
            return
        recurrence = as_recurrence(cls.recurrence)
        cls.recurrence, cls._family = _Family(recurrence), cls  # type: ignore[assignment]
        ends = Frame(recurrence.interval, recurrence.interval).domain
        for name in "domain", "window":
            if isinstance(inspect.getattr_static(cls, name), Default):
                setattr(cls, name, Default(ends))

    @classmethod
    def _is_default_basis(cls, basis: Any) -> bool:
        """Return True if `basis` has this class's domain, window and recurrence."""
        return stamp(cls) == basis.frame.stamp and cls.recurrence is basis.recurrence

    def __init__(
        self,
        coef: ArrayLike,
        domain: SequenceLike | None = None,
        window: SequenceLike | None = None,
        symbol: str = "x",
        *,
        recurrence: Recurrence | None = None,
    ) -> None:
        self._initialize(coef, domain, window, symbol, recurrence)

    @classmethod
    def _new_basis(
        cls,
        domain: SequenceLike | None,
        window: SequenceLike | None,
        keyword: object,
        like: Array | None,
    ) -> Basis:
        # The attribute may have been assigned after the class was defined.
        cls._adopt_class_recurrence()
        recurrence = cls.recurrence if keyword is None else as_recurrence(keyword)
        if cls._family is RecurrenceBasis and keyword is not None:
            domain = recurrence.interval if domain is None else domain
            window = recurrence.interval if window is None else window
        elif keyword is not None and recurrence != cls.recurrence:
            raise TypeError(
                f"{cls.__name__} has a recurrence of its own. Use RecurrenceBasis "
                f"for {recurrence!r}"
            )
        return family_basis(cls._frame(domain, window), recurrence)

    def _keywords(self) -> dict[str, object]:
        if self._family is RecurrenceBasis:
            return {"recurrence": self.recurrence}
        return {}  # The class itself fixes the recurrence.

    def _type_name(self) -> str:
        name = type(self).__name__
        return f"{name} of {self.recurrence!r}" if self._keywords() else name

    def has_sametype(self, other: Any) -> bool:
        return super().has_sametype(other) and (
            self._family is not RecurrenceBasis or self.recurrence == other.recurrence
        )

    has_sametype.__doc__ = BasisPolynomial.has_sametype.__doc__


class Chelyshkov(RecurrenceBasis):
    r"""A series of Chelyshkov polynomials of the second kind.

    The basis functions are 1, 2 - 3t, 3 - 12t + 10t², ..., which are the shifted Jacobi
    polynomials :math:`P_j^{(1, 0)}(1 - 2t)`. They are orthogonal on [0, 1] with weight
    t. Function j has degree j, unlike in the other family that bears Chelyshkov's name,
    whose functions all have the same degree.

    Parameters
    ----------
    coef : array_like
        The coefficients, in order of increasing degree. Any further axes make the
        polynomial array-valued.
    domain, window : array_like, optional
        The interval `domain` of x is mapped linearly to the interval `window` of t.
        Each defaults to [0, 1].
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.

    See Also
    --------
    RecurrenceBasis : Other Jacobi polynomials, and any three-term recurrence.
    BasisPolynomial : The operators, and the methods that all classes share.

    Notes
    -----
    This basis is a worked example in section 4 of [1]_. The recurrence printed there
    has a sign error; this class uses :math:`\alpha_j = -(j + 2) / (4j + 6)`.

    References
    ----------
    .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
       Multiplication of Polynomials Given in Various Polynomial Bases",
       arXiv:2108.01558.

    Examples
    --------
    >>> from polyclasses import Chelyshkov
    >>> print(Chelyshkov([0, 1]) ** 2)
    0.5 + 0.4·C₁(x) + 0.9·C₂(x)
    """

    __module__ = "polyclasses"
    recurrence = recurrences.chelyshkov()
    basis_name = "C"
