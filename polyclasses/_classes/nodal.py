"""`Nodal`: the common base class of `Lagrange` and `Newton`."""

from __future__ import annotations

import numpy as np

from .._bases.frame import Frame, span
from .._bases.nodes import NodalBasis, Nodes, as_nodes
from .._numbers.fields import Array
from .._typing import SequenceLike
from .keywords import TakesNodes


class Nodal(TakesNodes):
    """The base class of `Lagrange` and `Newton`, whose bases are defined by nodes.

    It handles the constructor's keyword `nodes`, and provides the attribute `nodes`.
    """

    _keyword = "nodes"
    _merges_domains = True

    @classmethod
    def _frame_and_nodes(
        cls,
        domain: SequenceLike | None,
        window: SequenceLike | None,
        keyword: SequenceLike | None,
        like: Array | None,
    ) -> tuple[Frame, Nodes | None]:
        """Return the frame and the checked nodes for the constructor's arguments.

        The frame is the affine map from `domain` to `window`. `keyword` is the argument
        `nodes`. If it is None, so are the returned nodes, which means the default ones.
        With nodes but no domain, the domain runs from the smallest node to the largest,
        and the window defaults to the same interval. `like` holds the coefficients if
        they are known, so that the nodes can be given a matching number type.
        """
        nodes = None if keyword is None else as_nodes(keyword, like)
        if domain is None and nodes is not None:
            domain = span(nodes.points)
            window = domain if window is None else window
        frame = cls._frame(domain, window)
        if frame.complex:
            raise ValueError("a basis with nodes needs a real domain and window")
        return frame, nodes

    @property
    def nodes(self) -> Array:
        """The nodes of the basis, as a read-only array of values of x.

        A `Lagrange` polynomial of degree n has n + 1 nodes. A `Newton` polynomial has
        all the nodes that were given, or else n default nodes. To move the polynomial
        to other nodes, use ``p.convert(nodes=...)``.

        Examples
        --------
        >>> from polyclasses import Lagrange
        >>> Lagrange([1, 4, 9], domain=[1, 3]).nodes
        array([1., 2., 3.])
        """
        basis, c = self._stored()
        assert isinstance(basis, NodalBasis)
        nodes = basis.points(len(c) - 1).copy()
        nodes.flags.writeable = False
        return nodes

    def _keywords(self) -> dict[str, object]:
        nodes = None if self._held_basis is None else self._held_basis.nodes
        return {} if nodes is None else {"nodes": nodes.points.copy()}

    def __eq__(self, other: object) -> bool:
        if not (super().__eq__(other) and isinstance(other, Nodal)):
            return False
        return self._held_basis is other._held_basis or np.array_equal(
            self.nodes, other.nodes
        )
