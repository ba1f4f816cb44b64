"""A random variable: an orthogonal family, and the map to the variable's units."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from .. import recurrences
from .._numbers.fields import Array
from ..recurrences._interface import gauss_eigensystem, support_points, support_size
from ..recurrences._recurrence import Recurrence

#: The diagonal and the off-diagonal of a Jacobi matrix, and why it ends there. A last
#: off-diagonal entry of zero says that the measure has no further points.
Table = tuple[tuple[float, ...], tuple[float, ...], str]


@dataclass(frozen=True)
class _Column:
    """A recurrence coefficient that explains itself when it runs out."""

    values: tuple[float, ...]
    reason: str

    def __call__(self, j: int) -> float:
        if j >= len(self.values):
            raise ValueError(self.reason)
        return self.values[j]


@dataclass(frozen=True)
class Variable:
    """x = loc + scale * t, where t has the measure of `source`.

    A lognormal variable has a `sigma`, and is x = loc + scale * exp(sigma * t).
    It holds numbers alone, since many of SciPy's distributions do not pickle.
    """

    source: Recurrence | Table
    loc: float = 0.0
    scale: float = 1.0
    sigma: float = 0.0
    #: If the table has a row for each value of x: those, in the order of t
    values: tuple[float, ...] = ()

    @cached_property
    def family(self) -> Recurrence:
        """The orthonormal polynomials of t."""
        if isinstance(self.source, Recurrence):
            return self.source.orthonormal()
        diagonal, off_diagonal, reason = self.source
        columns = tuple(filter(None, off_diagonal)), diagonal, (0.0, *off_diagonal)
        alpha, beta, gamma = (_Column(values, reason) for values in columns)
        return Recurrence(alpha, beta, gamma).orthonormal()

    @property
    def is_normal(self) -> bool:
        normal = recurrences.hermite_e(), recurrences.hermite()
        return not self.sigma and any(self.family == f.orthonormal() for f in normal)

    def state(self) -> Recurrence | dict[str, Any]:
        """What a pickle holds: the keyword arguments, or a family as it was given."""
        if isinstance(self.source, Recurrence) and self == Variable(self.source):
            return self.source
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def moved(self, loc: float, scale: float) -> "Variable":
        """The variable loc + scale * x."""
        values = tuple(loc + scale * value for value in self.values)
        loc, scale = loc + scale * self.loc, scale * self.scale
        return replace(self, loc=loc, scale=scale, values=values)

    def size(self, most: int) -> int:
        """The number of values that it takes, if that is under `most`, or else that."""
        return support_size(self.family, 2, most)

    def rule(self, count: int) -> tuple[Array, Array]:
        """At most that many Gauss points in x, and sqrt(w_q) psi_j(x_q) in row j.

        With a point for each value they are those very values, which a model may test.
        """
        nodes, vectors = gauss_eigensystem(self.family, count := self.size(count))
        source = self.source
        values = (
            support_points(source) if isinstance(source, Recurrence) else self.values
        )
        if len(values) == count:
            return np.array(values), vectors
        return self.from_standard(nodes), vectors

    def from_standard(self, t: Array) -> Array:
        return self.loc + self.scale * (np.exp(self.sigma * t) if self.sigma else t)

    def to_standard(self, x: Array) -> Array:
        t = (x - self.loc) / self.scale
        if not self.sigma:
            return t
        if (outside := t.real <= 0).any():
            raise ValueError(
                f"a sample of a lognormal variable is {x[outside][0]}, but must be "
                f"{'above' if self.scale > 0 else 'below'} {self.loc}: samples are "
                "in the variable's own units"
            )
        return np.log(t) / self.sigma

    def expansion(self, degree: int) -> list[float]:
        """The coefficients of x itself up to `degree`, without trailing zeros."""
        if self.sigma:
            # This is the generating function of the Hermite polynomials.
            ratios = self.sigma / np.sqrt(np.arange(1, degree + 1))
            series = np.cumprod([math.exp(self.sigma**2 / 2), *ratios])
        else:
            mean = self.family.gauss(1)[0]
            series = np.append(mean, self.family.coefficients(min(degree, 1))[0])
        first, *rest = (self.scale * series).tolist()
        return [self.loc + first, *rest]
