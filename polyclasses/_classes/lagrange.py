"""Polynomials in a Lagrange basis."""

from typing import Any, Self

from .._algorithms.arithmetic import Method
from .._bases.basis import Basis
from .._bases.frame import STANDARD
from .._bases.lagrange.basis import LagrangeBasis
from .._bases.nodes import as_nodes
from .._numbers.fields import Array, Numbers
from . import matrices, operators
from .nodal import Nodal
from .state import Default


class Lagrange(Nodal):
    """A polynomial given by its values at distinct nodes.

    Operands need not share their nodes. A result starts with the nodes of the
    operand of higher degree (the left one on a tie), and goes on with Leja points
    of the domain. Operands on default nodes give a result on default nodes.

    Parameters
    ----------
    coef : array_like
        The values at the nodes.
    domain, window : array_like, optional
        The defaults are [-1, 1]. With `nodes` and no `domain` both are the nodes'
        span.
    symbol : str, optional
        The name of x in printed output.
    nodes : array_like, optional
        Distinct real values of x, one for each coefficient. The default is the
        domain's Chebyshev points of the second kind, from its start to its end.

    Examples
    --------
    >>> from polyclasses import Lagrange
    >>> p = Lagrange([1, 3], nodes=[0, 2]) ** 2
    >>> p.nodes, p.coef
    (array([0., 2., 1.]), array([1., 9., 4.]))
    """

    __module__ = "polyclasses"
    basis_name = "L"
    domain = window = Default(STANDARD)

    def __init__(
        self,
        coef: Numbers,
        domain: Numbers = None,
        window: Numbers = None,
        symbol: str = "x",
        *,
        nodes: Numbers = None,
    ) -> None:
        self._initialize(coef, domain, window, symbol, nodes)

    @classmethod
    def _new_basis(
        cls, domain: Numbers, window: Numbers, keyword: Numbers, like: Array | None
    ) -> Basis:
        return LagrangeBasis(*cls._frame_and_nodes(domain, window, keyword, like))

    def _chosen_basis(self, basis: Basis, degree: int, nodes: Numbers) -> Basis:
        if nodes is None:
            return basis
        assert isinstance(basis, LagrangeBasis)
        basis = basis.with_nodes(as_nodes(nodes, self._stored()[1]))
        basis.validate_degree(degree)
        return basis

    def multiply(
        self, other: object, *, method: Method = "direct", nodes: Numbers = None
    ) -> Self:
        """The product ``self * other``, on nodes of the caller's choice.

        Parameters
        ----------
        other : Lagrange, sequence or number
            A sequence holds values at the first of this polynomial's given nodes,
            or at default nodes.
        method : {"direct", "accurate", "fft"}, optional
            As in `BasisPolynomial.multiply`.
        nodes : array_like, optional
            All the nodes of the result: one more than the sum of the degrees.

        Returns
        -------
        Lagrange
            The products of the values at those nodes.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> p = Lagrange([0, 1], nodes=[0, 1])
        >>> p.multiply(p, nodes=[0, 1, 3]).coef
        array([0., 1., 9.])
        """
        return operators.named_product(self, other, method, nodes)

    def power(
        self, k: int, *, method: Method = "direct", nodes: Numbers = None
    ) -> Self:
        """The power ``self ** k``, on nodes of the caller's choice.

        Parameters
        ----------
        k : int
            Not negative.
        method : {"direct", "accurate", "fft"}, optional
            As in `BasisPolynomial.power`.
        nodes : array_like, optional
            All the nodes of the result: one more than `k` times the degree.

        Returns
        -------
        Lagrange
            The powers of the values at those nodes.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([0, 1], nodes=[0, 1]).power(3, nodes=[0, 1, 2, 3]).coef
        array([ 0.,  1.,  8., 27.])
        """
        return operators.power(self, k, operators.as_method(method), nodes)

    def lift(self, m: int, *, nodes: Numbers = None) -> Self:
        """The same polynomial, on more nodes.

        Parameters
        ----------
        m : int
            The new degree, no lower than this one.
        nodes : array_like, optional
            All ``m + 1`` nodes of the result.

        Returns
        -------
        Lagrange
            The values at those nodes.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([0, 2], nodes=[0, 1]).lift(2, nodes=[0, 1, 4]).coef
        array([0., 2., 8.])
        """
        return matrices.lift(self, m, nodes)

    def lifting_matrix(self, m: int, *, nodes: Numbers = None) -> Array:
        """The paper's :math:`R_{n,m}`: the basis functions at the nodes of degree `m`.

        Parameters
        ----------
        m : int
            The new degree, no lower than this polynomial's n.
        nodes : array_like, optional
            All ``m + 1`` nodes of the result.

        Returns
        -------
        ndarray, shape (n + 1, m + 1)
            Of the form :math:`[I \\; K]` if the new nodes start with the old ones.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([0, 2], nodes=[0, 1]).lifting_matrix(2, nodes=[0, 1, 4])
        array([[ 1.,  0., -3.],
               [ 0.,  1.,  4.]])
        """
        return matrices.lifting_matrix(self, m, nodes)

    def multiplication_matrix(
        self, n: int, *, sparse: bool = False, nodes: Numbers = None
    ) -> Any:
        """The paper's :math:`\\mathcal{H}_{n,m}`, where m is this polynomial's degree.

        The other factor lies on default nodes if this one does. Otherwise it has
        the first ``n + 1`` of this polynomial's nodes, or of the result's if it
        needs more.

        Parameters
        ----------
        n : int
            The degree of the other factor.
        sparse : bool, optional
            Whether to give a SciPy ``csr_array``. In this basis it is mostly full.
        nodes : array_like, optional
            All ``n + m + 1`` nodes of the result.

        Returns
        -------
        ndarray or csr_array, shape (n + 1, n + m + 1)
            ``c @ H`` are the values of the product with the factor of values ``c``.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([1, 2], nodes=[0, 1]).multiplication_matrix(1, nodes=[0, 1, 2])
        array([[ 1.,  0., -3.],
               [ 0.,  2.,  6.]])
        """
        return matrices.multiplication_matrix(self, n, sparse, nodes)
