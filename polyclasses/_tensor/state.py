"""What a `TensorPolynomial` holds, how it becomes a `Tensor`, and back."""

import math
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from .._classes.arguments import Shape, as_coefficients
from .._classes.base import BasisPolynomial
from .._classes.state import to_stored_type
from .._numbers import balls
from .._numbers.fields import Array, DType, Numbers, Scalar
from .._numbers.promotion import to_result_dtype, to_working_type
from .tensor import Tensor
from .variables import Kinds, Variable, as_variables, is_one_kind


class TensorStorage:
    _variables: tuple[Variable, ...]
    _coef: Array

    # NumPy's arrays and the classes for one variable leave the operators to this one.
    __array_ufunc__ = None
    _has_several_variables = True

    def _initialize(self, coef: Numbers, kind: Kinds, domain: Numbers) -> None:
        given = as_coefficients(coef)
        count = given.ndim if is_one_kind(kind) else len(kind)  # type: ignore[arg-type]
        self._variables = as_variables(kind, domain, count)
        self._hold(given)

    def _hold(self, given: Array) -> None:
        sizes = given.shape[: len(self._variables)]
        if len(sizes) < len(self._variables) or not all(sizes):
            raise ValueError(
                f"coef needs a non-empty axis for each of {len(self._variables)} "
                f"variables, but its shape is {given.shape}"
            )
        for variable, size in zip(self._variables, sizes, strict=True):
            variable.basis.validate_degree(size - 1)
        symbolic = any(variable.basis.symbolic for variable in self._variables)
        self._coef = to_stored_type(given, symbolic)

    @classmethod
    def _build(cls, variables: Sequence[Variable], coef: Array) -> Self:
        """It keeps the array."""
        result = object.__new__(cls)
        result._variables, result._coef = tuple(variables), coef
        return result

    @property
    def _sizes(self) -> Shape:
        return self._coef.shape[: len(self._variables)]

    @property
    def _shape(self) -> Shape:
        return self._coef.shape[len(self._variables) :]

    @property
    def _flat(self) -> Array:
        """The coefficients with one axis for all the variables, as for one variable."""
        return self._coef.reshape(math.prod(self._sizes), *self._shape)

    def _from_flat(self, c: Array) -> Self:
        return self._build(self._variables, c.reshape(*self._sizes, *c.shape[1:]))

    def _tensor(self, c: Array, eps: Scalar) -> Tensor:
        """From its coefficients in a working type, which may be `_flat`."""
        bases = tuple([variable.basis for variable in self._variables])
        return Tensor(bases, c.reshape(*self._sizes, -1), eps)

    def _unwrap(self) -> tuple[Tensor, DType]:
        c, dtype, eps = to_working_type(self._coef)
        return self._tensor(c, eps), dtype

    @classmethod
    def _wrap(
        cls, variables: Sequence[Variable], p: Tensor, dtype: DType, shape: Shape
    ) -> Self:
        """It shares no memory with the tensor."""
        coef = to_result_dtype(p.coef, dtype).copy().reshape(*p.coef.shape[:-1], *shape)
        pairs = zip(variables, p.bases, strict=True)
        return cls._build([v._replace(basis=basis) for v, basis in pairs], coef)

    def _along(self, axis: int) -> BasisPolynomial:
        """It shares memory with this polynomial."""
        return self._variables[axis].polynomial(np.moveaxis(self._coef, axis, 0))

    def _replaced(self, axis: int, p: BasisPolynomial) -> Self:
        """With what an operation has made of `_along`."""
        (basis, c), variables = p._stored(), [*self._variables]
        variables[axis] = variables[axis]._replace(basis=basis)
        return self._build(variables, np.moveaxis(c, 0, axis).copy())

    def _entries(self) -> tuple[BasisPolynomial, ...]:
        """A `kind` that has all of each variable's basis."""
        fixed = [(v, v.basis.fixed_degree() or 0) for v in self._variables]
        return tuple(v.polynomial(np.zeros(degree + 1)) for v, degree in fixed)

    def __getstate__(self) -> dict[str, Any]:
        added = {
            k: v for k, v in vars(self).items() if k not in ("_variables", "_coef")
        }
        coef = balls.stored(self._coef.copy())
        return {"coef": coef, "kind": self._entries(), "attributes": added}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._initialize(balls.restored(state["coef"]), state["kind"], None)
        vars(self).update(state["attributes"])
