"""The data that a `TensorPolynomial` stores, and its conversion to and from `Tensor`.

The univariate classes have a similar base class in `_classes/state.py`. Their domain
and window are writable attributes, so they must check the basis before every use. Here
the bases are fixed at construction, and assigned coefficients are checked at once.
"""

import math
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from .._classes.arguments import Shape, as_coefficients
from .._classes.base import BasisPolynomial
from .._classes.state import to_stored_type
from .._numbers import balls
from .._numbers.fields import Array, DType, Scalar
from .._numbers.promotion import to_result_dtype, to_working_type
from .._typing import SequenceLike
from .tensor import Tensor
from .variables import Box, Kinds, Variable, as_variables, is_one_kind


class TensorStorage:
    """The base class of `TensorPolynomial`, which holds its bases and coefficients."""

    _variables: tuple[Variable, ...]
    #: The coefficients, with one axis per variable followed by the value axes
    _coef: Array

    # These make NumPy's arrays and the univariate classes return NotImplemented from
    # their operators, so that Python calls the reflected operators of this class.
    __array_ufunc__ = None
    _is_multivariate = True

    def _initialize(self, coef: SequenceLike, kind: Kinds, domain: Box | None) -> None:
        """Store the coefficients, and build the basis of each variable.

        `kind` and `domain` give the univariate class (or a polynomial whose basis is
        used) and the interval, either once or for each variable. With a single `kind`,
        every axis of `coef` is a variable. Invalid arguments raise TypeError or
        ValueError.
        """
        given = as_coefficients(coef)
        count = given.ndim if is_one_kind(kind) else len(kind)  # type: ignore[arg-type]
        self._variables = as_variables(kind, domain, count)
        self._set_coef(given)

    def _set_coef(self, given: Array) -> None:
        """Store the coefficients `given`, which start with one axis for each variable.

        Raise ValueError if such an axis is missing or empty, or has a length that the
        variable's basis does not allow, such as more values than Lagrange nodes.
        """
        lengths = given.shape[: len(self._variables)]
        if len(lengths) < len(self._variables) or not all(lengths):
            raise ValueError(
                f"coef needs a non-empty axis for each of {len(self._variables)} "
                f"variables, but its shape is {given.shape}"
            )
        for variable, length in zip(self._variables, lengths, strict=True):
            variable.basis.validate_degree(length - 1)
        symbolic = any(variable.basis.symbolic for variable in self._variables)
        self._coef = to_stored_type(given, symbolic)

    @classmethod
    def _build(cls, variables: Sequence[Variable], coef: Array) -> Self:
        """Create a polynomial that uses the array `coef`, with no copy and no check.

        `variables` has the class, basis and symbol of each variable. `coef` has one
        axis per variable, followed by the value axes.
        """
        result = object.__new__(cls)
        result._variables, result._coef = tuple(variables), coef
        return result

    @property
    def _lengths(self) -> Shape:
        """The number of coefficients in each variable, which is its degree plus 1."""
        return self._coef.shape[: len(self._variables)]

    @property
    def _value_shape(self) -> Shape:
        return self._coef.shape[len(self._variables) :]

    @property
    def _flat(self) -> Array:
        """The coefficients, reshaped to (number of terms, ``*value_shape``).

        A univariate polynomial has the same layout, so the code that indexes and
        broadcasts value axes works for both.
        """
        return self._coef.reshape(math.prod(self._lengths), *self._value_shape)

    # A pickle of `p.entries` refers to this method by name.
    def _from_flat(self, c: Array) -> Self:
        """Return a polynomial of the same bases and degrees, with coefficients `c`.

        The first axis of `c` runs over all the tensor-product terms, in C order. Any
        further axes make the polynomial array-valued.
        """
        return self._build(self._variables, c.reshape(*self._lengths, *c.shape[1:]))

    def _tensor(self, c: Array, eps: Scalar) -> Tensor:
        """Return a `Tensor` of the same bases and degrees, with coefficients `c`.

        `c` is at least as wide as float64, and has the relative rounding error `eps`.
        It starts with one axis per variable, or with a single axis over all the terms.
        Its remaining axes are flattened into one last axis of components.
        """
        bases = tuple([variable.basis for variable in self._variables])
        return Tensor(bases, c.reshape(*self._lengths, -1), eps)

    def _unwrap(self) -> tuple[Tensor, DType]:
        """Return the internal form of this polynomial, and the dtype for results.

        The `Tensor` holds the bases, and the coefficients widened to at least float64.
        These have one axis per variable, and a last axis of flattened components.
        """
        c, dtype, eps = to_working_type(self._coef)
        return self._tensor(c, eps), dtype

    @classmethod
    def _wrap(
        cls, variables: Sequence[Variable], p: Tensor, dtype: DType, shape: Shape
    ) -> Self:
        """Return a public polynomial with the bases and the coefficients of `p`.

        The coefficients are copied, cast to `dtype` and given the value shape `shape`.
        `variables` supplies only the class and the symbol of each variable.
        """
        coef = to_result_dtype(p.coef, dtype).copy().reshape(*p.coef.shape[:-1], *shape)
        pairs = zip(variables, p.bases, strict=True)
        return cls._build([v._replace(basis=basis) for v, basis in pairs], coef)

    def _along(self, axis: int) -> BasisPolynomial:
        """Return a view as an array-valued univariate polynomial in variable `axis`.

        The coefficient axes of the other variables become its first value axes.
        """
        return self._variables[axis].polynomial(np.moveaxis(self._coef, axis, 0))

    def _from_along(self, axis: int, p: BasisPolynomial) -> Self:
        """Return a multivariate polynomial made from the array-valued univariate `p`.

        This is the inverse of `_along`. `p` is a polynomial in variable `axis`, whose
        first value axes are the coefficient axes of the other variables. In the result,
        variable `axis` has the basis of `p`, and the others have their bases in `self`.
        The coefficients are copied.
        """
        basis, c = p._stored()
        variables = [*self._variables]
        variables[axis] = variables[axis]._replace(basis=basis)
        return self._build(variables, np.moveaxis(c, 0, axis).copy())

    def _templates(self) -> tuple[BasisPolynomial, ...]:
        """Return a univariate zero polynomial in the basis of each variable.

        Passed as the argument `kind` of `TensorPolynomial`, these reproduce the bases
        with their nodes, domains and windows.
        """
        return tuple(
            variable.polynomial(np.zeros((variable.basis.fixed_degree() or 0) + 1))
            for variable in self._variables
        )

    def __getstate__(self) -> dict[str, object]:
        user_attributes = {
            name: value
            for name, value in vars(self).items()
            if name not in ("_variables", "_coef")
        }
        coef = balls.to_picklable(self._coef.copy())
        return {"coef": coef, "kind": self._templates(), "attributes": user_attributes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._initialize(balls.from_picklable(state["coef"]), state["kind"], None)
        vars(self).update(state["attributes"])


# Release 0.3.0 pickled the methods `__getstate__` and `__setstate__` under this name.
State = TensorStorage
