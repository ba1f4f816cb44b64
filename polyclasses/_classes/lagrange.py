"""The public class `Lagrange`. Its algorithms are in `_bases/lagrange/`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, Self, SupportsIndex, overload

from .._algorithms.arithmetic import Method
from .._bases.basis import Basis
from .._bases.frame import STANDARD
from .._bases.lagrange.basis import LagrangeBasis
from .._bases.nodes import as_nodes
from .._numbers.fields import Array
from .._typing import ArrayLike, SequenceLike, SparseArray
from . import matrices, operators
from .base import Operand
from .nodal import Nodal
from .state import Default, Interval


class Lagrange(Nodal):
    """A polynomial given by its values at distinct nodes (Lagrange interpolation).

    The basis function of each node is 1 at that node and 0 at all the others. So the
    coefficients are the values, and ``Lagrange(y, nodes=x)`` is the polynomial that
    interpolates the points ``(x[i], y[i])``.

    Parameters
    ----------
    coef : array_like
        The values at the nodes. Any further axes make the polynomial array-valued.
    domain : array_like, optional
        The interval of x in which default and added nodes are placed. The default runs
        from the smallest node to the largest if `nodes` is given, and is otherwise
        [-1, 1].
    window : array_like, optional
        The interval to which `domain` is mapped linearly. It does not change the
        values, but it fixes the default lower bound of `integ`. The default is [-1, 1],
        or the nodes' interval if `nodes` is given without `domain`.
    symbol : str, optional
        The name of the variable in printed output. The default is ``"x"``.
    nodes : array_like, optional
        Distinct real values of x, one for each coefficient. The default is the
        Chebyshev points of the second kind, from ``domain[0]`` to ``domain[1]``.

    See Also
    --------
    Newton.from_points : Interpolation by divided differences, also of derivatives.
    Lagrange.interpolate : Sample a function at the nodes.
    BasisPolynomial : The operators, and the methods that all classes share.

    Notes
    -----
    Evaluation uses barycentric interpolation [1]_, in O(n) time for each point at
    degree n. It is accurate at any degree if the nodes cluster towards the ends of the
    domain, as Chebyshev and Gauss-Legendre points do. Equally spaced nodes magnify
    errors in the values by up to their Lebesgue constant, which nearly doubles with
    each degree. It is about 1e4 at degree 20, and 5e9 at degree 40.

    The operands of arithmetic may have different nodes. The result starts with the
    nodes of the operand of higher degree, or of the left one if the degrees are equal.
    Any further nodes are Leja points of the domain: each is as far as possible from the
    nodes before it. Operands on default nodes give a result on default nodes. See
    :ref:`nodes`.

    References
    ----------
    .. [1] J.-P. Berrut and L. N. Trefethen, "Barycentric Lagrange interpolation", SIAM
       Review 46, 501-517, 2004.

    Examples
    --------
    >>> from polyclasses import Lagrange
    >>> p = Lagrange([1, 3], nodes=[0, 2]) ** 2
    >>> p.nodes, p.coef
    (array([0., 2., 1.]), array([1., 9., 4.]))
    """

    __module__ = "polyclasses"
    basis_name = "L"
    if TYPE_CHECKING:
        domain: Interval
        window: Interval
    domain = window = Default(STANDARD)

    def __init__(
        self,
        coef: ArrayLike,
        domain: SequenceLike | None = None,
        window: SequenceLike | None = None,
        symbol: str = "x",
        *,
        nodes: SequenceLike | None = None,
    ) -> None:
        self._initialize(coef, domain, window, symbol, nodes)

    @classmethod
    def _new_basis(
        cls,
        domain: SequenceLike | None,
        window: SequenceLike | None,
        keyword: SequenceLike | None,
        like: Array | None,
    ) -> Basis:
        return LagrangeBasis(*cls._frame_and_nodes(domain, window, keyword, like))

    def _basis_on_nodes(
        self, basis: Basis, degree: int, nodes: SequenceLike | None
    ) -> Basis:
        if nodes is None:
            return basis
        assert isinstance(basis, LagrangeBasis)
        basis = basis.with_nodes(as_nodes(nodes, self._stored()[1]))
        basis.validate_degree(degree)
        return basis

    def multiply(
        self,
        other: Operand,
        *,
        method: Method = "direct",
        nodes: SequenceLike | None = None,
    ) -> Self:
        """Return the product ``self * other``, with a choice of algorithm and nodes.

        A polynomial created without `nodes` has *default nodes*, which are the
        Chebyshev points of the second kind for its degree.

        Parameters
        ----------
        other : Lagrange, sequence or number
            The other factor. A sequence holds its values at the leading nodes of this
            polynomial, followed by Leja points if there are too few. If this polynomial
            has default nodes, the values are at the default nodes of their own degree.
        method : {"direct", "accurate", "fft"}, optional
            ``"accurate"`` works in double-double arithmetic and rounds each value once.
            ``"fft"`` is the same as ``"direct"``, but raises ``ValueError`` unless the
            result has default nodes. See `BasisPolynomial.multiply`.
        nodes : array_like, optional
            All the nodes of the result, n + m + 1 of them for degrees n and m. If
            omitted, factors on default nodes give a result on default nodes. Otherwise
            the nodes of the factor of higher degree are extended with Leja points of
            the domain, each as far as possible from the nodes before it.

        Returns
        -------
        Lagrange
            The product, given by its values at the nodes of the result.

        See Also
        --------
        power : Integer powers.
        multiplication_matrix : Multiply many polynomials by the same factor.

        Notes
        -----
        Both factors are evaluated at the nodes of the result, and the values are
        multiplied, as in section 5.3 of [1]_. This takes O(n log n) time on default
        nodes, by FFT, and O(n²) on other nodes or with ``method="accurate"``.

        The added nodes determine the accuracy, because the result is evaluated by
        interpolating at all of its nodes. The default Leja points preserve the
        accuracy, but equally spaced points beyond the ends can lose all digits by
        degree 20.

        References
        ----------
        .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
           Multiplication of Polynomials Given in Various Polynomial Bases",
           arXiv:2108.01558.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> p = Lagrange([0, 1], nodes=[0, 1])
        >>> p.multiply(p, nodes=[0, 1, 3]).coef
        array([0., 1., 9.])
        """
        return operators.multiply_or_raise(self, other, method, nodes)

    def power(
        self,
        k: SupportsIndex,
        *,
        method: Method = "direct",
        nodes: SequenceLike | None = None,
    ) -> Self:
        """Return the power ``self ** k``, with a choice of algorithm and nodes.

        A polynomial created without `nodes` has *default nodes*, which are the
        Chebyshev points of the second kind for its degree.

        Parameters
        ----------
        k : int
            The exponent, which must be non-negative.
        method : {"direct", "accurate", "fft"}, optional
            ``"accurate"`` works in double-double arithmetic and rounds each value once.
            ``"fft"`` uses repeated squaring, and raises ``ValueError`` unless the
            result has default nodes. See `BasisPolynomial.multiply`.
        nodes : array_like, optional
            All the nodes of the result, ``k * self.degree() + 1`` of them. If omitted,
            a polynomial on default nodes gives a result on default nodes. Any other
            nodes are extended with Leja points of the domain, each as far as possible
            from the nodes before it.

        Returns
        -------
        Lagrange
            The power, given by its values at the nodes of the result.

        See Also
        --------
        multiply : How the choice of nodes affects the accuracy.

        Notes
        -----
        The polynomial is evaluated at the nodes of the result, and each value is raised
        to the power. For a result of degree N, this takes O(N log N) time on default
        nodes, and O(N²) on other nodes or with ``method="accurate"``.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([0, 1], nodes=[0, 1]).power(3, nodes=[0, 1, 2, 3]).coef
        array([ 0.,  1.,  8., 27.])
        """
        return operators.power(self, k, operators.as_method(method), nodes)

    def lift(self, m: SupportsIndex, *, nodes: SequenceLike | None = None) -> Self:
        """Return the same polynomial on more nodes (degree elevation).

        A polynomial created without `nodes` has *default nodes*, which are the
        Chebyshev points of the second kind for its degree.

        Parameters
        ----------
        m : int
            The new degree, which must be at least ``self.degree()``.
        nodes : array_like, optional
            All ``m + 1`` nodes of the result. If omitted, default nodes are replaced by
            those of degree `m`. Any other nodes are extended with Leja points of the
            domain, each as far as possible from the nodes before it.

        Returns
        -------
        Lagrange
            The same function of x, given by its values at the new nodes.

        See Also
        --------
        lifting_matrix : The matrix of this operation.
        trim : Undo degree elevation.
        cutdeg : Approximate the polynomial at a lower degree.

        Notes
        -----
        The new values come from the barycentric formula [1]_ in O(m²) time, or between
        default nodes of high degree from the FFT in O(m log m). Errors in the old
        values are magnified by up to the Lebesgue constant of the old nodes.

        References
        ----------
        .. [1] J.-P. Berrut and L. N. Trefethen, "Barycentric Lagrange interpolation",
           SIAM Review 46, 501-517, 2004.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([0, 2], nodes=[0, 1]).lift(2, nodes=[0, 1, 4]).coef
        array([0., 2., 8.])
        """
        return matrices.lift(self, m, nodes)

    def lifting_matrix(
        self, m: SupportsIndex, *, nodes: SequenceLike | None = None
    ) -> Array:
        r"""Return the matrix that maps values at these nodes to values at more nodes.

        The matrix depends on the nodes and on the degree n, but not on the values.

        Parameters
        ----------
        m : int
            The new degree, which must be at least n.
        nodes : array_like, optional
            All ``m + 1`` new nodes. If omitted, they are the Chebyshev points of the
            second kind for a polynomial that was created without `nodes`. Otherwise the
            old nodes are extended with Leja points of the domain, each as far as
            possible from the nodes before it.

        Returns
        -------
        ndarray, shape (n + 1, m + 1)
            The matrix ``R`` for which ``p.coef @ R`` is ``p.lift(m).coef``, for a
            scalar polynomial ``p``. ``R[i, j]`` is basis function i at new node j.

        See Also
        --------
        lift : Degree elevation without forming the matrix.

        Notes
        -----
        This is the lifting matrix :math:`R_{n,m}` in section 5.1 of [1]_. It has the
        form :math:`[I \; K]`, with an identity matrix I, if the new nodes start with
        the old ones. The entries come from the barycentric formula, in O(nm) time,
        because the recurrence for K in that paper can lose every digit by degree 50.

        References
        ----------
        .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
           Multiplication of Polynomials Given in Various Polynomial Bases",
           arXiv:2108.01558.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([0, 2], nodes=[0, 1]).lifting_matrix(2, nodes=[0, 1, 4])
        array([[ 1.,  0., -3.],
               [ 0.,  1.,  4.]])
        """
        return matrices.lifting_matrix(self, m, nodes)

    @overload
    def multiplication_matrix(
        self,
        n: SupportsIndex,
        *,
        sparse: Literal[False] = False,
        nodes: SequenceLike | None = None,
    ) -> Array: ...
    @overload
    def multiplication_matrix(
        self,
        n: SupportsIndex,
        *,
        sparse: Literal[True],
        nodes: SequenceLike | None = None,
    ) -> SparseArray: ...
    @overload
    def multiplication_matrix(
        self, n: SupportsIndex, *, sparse: bool, nodes: SequenceLike | None = None
    ) -> Array | SparseArray: ...

    def multiplication_matrix(
        self,
        n: SupportsIndex,
        *,
        sparse: bool = False,
        nodes: SequenceLike | None = None,
    ) -> Array | SparseArray:
        r"""Return the matrix that multiplies a polynomial of degree `n` by this one.

        This polynomial must be scalar, and its degree is called m below. If it was
        created without `nodes`, both factors have *default nodes*, which are the
        Chebyshev points of the second kind for their degrees. Otherwise the other
        factor has the first ``n + 1`` nodes of this polynomial, or of the result if n
        exceeds m.

        Parameters
        ----------
        n : int
            The degree of the other factor.
        sparse : bool, optional
            If True, return a SciPy ``csr_array``. This saves little, because the matrix
            is mostly dense in the Lagrange basis.
        nodes : array_like, optional
            All ``n + m + 1`` nodes of the result. If omitted, default nodes are
            replaced by those of degree n + m. Any other nodes are extended with Leja
            points of the domain, each as far as possible from the nodes before it.

        Returns
        -------
        ndarray or csr_array, shape (n + 1, n + m + 1)
            The matrix ``H`` for which ``c @ H`` holds the values of the product, where
            ``c`` holds the values of the other factor.

        See Also
        --------
        multiply : A single product, without forming the matrix.

        Notes
        -----
        This is the operational matrix :math:`\mathcal{H}_{n,m}` of [1]_. ``H[i, j]`` is
        the product of this polynomial and the other factor's basis function i, at node
        j of the result. Time and memory are proportional to the size of the matrix.

        References
        ----------
        .. [1] S. Karami, M. Ahmadnasab, M. Hadizadeh and A. Amiraslani, "Intra-Basis
           Multiplication of Polynomials Given in Various Polynomial Bases",
           arXiv:2108.01558.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([1, 2], nodes=[0, 1]).multiplication_matrix(1, nodes=[0, 1, 2])
        array([[ 1.,  0., -3.],
               [ 0.,  2.,  6.]])
        """
        return matrices.multiplication_matrix(self, n, sparse, nodes)
