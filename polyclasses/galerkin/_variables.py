"""One random variable: its orthonormal polynomials, and the map to its own units."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from .. import recurrences
from .._numbers.fields import Array
from ..recurrences._interface import gauss_eigensystem, support_points, support_size
from ..recurrences._recurrence import Recurrence

#: The diagonal and off-diagonal of a Jacobi matrix, and the error message for a degree
#: beyond them. A final off-diagonal entry of zero means that the measure has finitely
#: many points, and that the matrix is complete.
Table = tuple[tuple[float, ...], tuple[float, ...], str]


@dataclass(frozen=True)
class _TabulatedCoefficient:
    """A coefficient of a three-term recurrence, as the function ``j -> values[j]``.

    For a degree j beyond the last value, it raises ValueError with the message
    `reason`.
    """

    values: tuple[float, ...]
    reason: str

    def __call__(self, j: int) -> float:
        if j >= len(self.values):
            raise ValueError(self.reason)
        return self.values[j]


@dataclass(frozen=True)
class Variable:
    """A random variable x = loc + scale * t, and the orthonormal polynomials of t.

    `source` defines the distribution of the standardised variable t. It is either the
    `Recurrence` of its orthogonal polynomials, or a tuple of the diagonal and the
    off-diagonal of their Jacobi matrix and the error message for a degree beyond those.
    If `sigma` is not zero, the variable is lognormal: x = loc + scale * exp(sigma * t),
    with t standard normal.

    No SciPy distribution is stored, because many of them cannot be pickled. The field
    names appear in pickles of `ChaosBasis`, and must not change.
    """

    source: Recurrence | Table
    loc: float = 0.0
    scale: float = 1.0
    sigma: float = 0.0
    #: All the values that x takes, in ascending order of t, if `source` is the complete
    #: table of a discrete variable. Otherwise this is empty.
    values: tuple[float, ...] = ()

    @cached_property
    def family(self) -> Recurrence:
        """The polynomials that are orthonormal for the distribution of t.

        The variable is ``loc + scale * t``, or ``loc + scale * exp(sigma * t)`` if it
        is lognormal.
        """
        if isinstance(self.source, Recurrence):
            return self.source.orthonormal()
        diagonal, off_diagonal, reason = self.source
        # alpha must not be zero, so it omits the final zero of a complete table.
        columns = tuple(filter(None, off_diagonal)), diagonal, (0.0, *off_diagonal)
        alpha, beta, gamma = (
            _TabulatedCoefficient(values, reason) for values in columns
        )
        return Recurrence(alpha, beta, gamma).orthonormal()

    @property
    def is_normal(self) -> bool:
        """True if the variable is normally distributed, with any mean and variance."""
        normal = recurrences.hermite_e(), recurrences.hermite()
        return not self.sigma and any(self.family == f.orthonormal() for f in normal)

    def pickle_state(self) -> Recurrence | dict[str, object]:
        """Return the form in which a pickle of `ChaosBasis` stores this variable.

        For a variable that is defined by a `Recurrence` alone, with no shift, scaling
        or exponential, this is that recurrence. Otherwise it is a dict of the
        constructor's keyword arguments.
        """
        if isinstance(self.source, Recurrence) and self == Variable(self.source):
            return self.source
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def transformed(self, loc: float, scale: float) -> "Variable":
        """Return the random variable ``loc + scale * x``, where x is this one."""
        values = tuple(loc + scale * value for value in self.values)
        loc, scale = loc + scale * self.loc, scale * self.scale
        return replace(self, loc=loc, scale=scale, values=values)

    def value_count(self, most: int) -> int:
        """Return the number of distinct values of the variable, but at most `most`.

        A continuous variable gives `most`. So does one that takes only a single value,
        because only counts from 2 upwards are detected.
        """
        return support_size(self.family, 2, most)

    def gauss_rule(self, count: int) -> tuple[Array, Array]:
        """Return Gauss nodes for this random variable, and a matrix of eigenvectors.

        The nodes are in the variable's own units. There are `count` of them, or as many
        as the variable has values if that is fewer. The square matrix holds the
        eigenvectors of the Jacobi matrix. Its entry [j, q] is sqrt(w_q) times
        orthonormal polynomial j at node q, where w_q is the Gauss weight. If a discrete
        variable stores its values and has one node for each, the nodes are exactly
        those values, so that a model can test them for equality.
        """
        count = self.value_count(count)
        nodes, vectors = gauss_eigensystem(self.family, count)
        source = self.source
        values = (
            support_points(source) if isinstance(source, Recurrence) else self.values
        )
        if len(values) == count:
            return np.array(values), vectors
        return self.from_standard(nodes), vectors

    def from_standard(self, t: Array) -> Array:
        """Map standardised values `t` to the variable's own units.

        The result is ``loc + scale * t``, or ``loc + scale * exp(sigma * t)`` for a
        lognormal variable.
        """
        return self.loc + self.scale * (np.exp(self.sigma * t) if self.sigma else t)

    def to_standard(self, x: Array) -> Array:
        """Map samples `x` in the variable's own units to standardised values.

        The result is ``t = (x - loc) / scale``, or ``log(t) / sigma`` for a lognormal
        variable. In that case, raise ValueError unless t is positive.
        """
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
        """Return the coefficients of this variable in its orthonormal polynomials.

        The first is the mean. A lognormal variable has an infinite series, which is
        truncated to ``degree + 1`` coefficients. Any other variable has two, or only
        its mean if `degree` is 0.
        """
        if self.sigma:
            # By the generating function of the Hermite polynomials, coefficient k of
            # exp(sigma t) is exp(sigma**2 / 2) sigma**k / sqrt(k!).
            ratios = self.sigma / np.sqrt(np.arange(1, degree + 1))
            series = np.cumprod([math.exp(self.sigma**2 / 2), *ratios])
        else:
            # By the recurrence, t = beta_0 + alpha_0 psi_1(t), and beta_0 is the mean.
            mean = self.family.gauss(1)[0]
            series = np.append(mean, self.family.coefficients(min(degree, 1))[0])
        first, *rest = (self.scale * series).tolist()
        return [self.loc + first, *rest]
