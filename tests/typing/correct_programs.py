"""Correct programs that need only NumPy. They must pass ``mypy --strict``, and run."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Self

import numpy as np
from numpy.typing import NDArray

import polyclasses
from polyclasses import (
    BasisPolynomial,
    Bernstein,
    Chebyshev,
    Lagrange,
    Legendre,
    Newton,
    Recurrence,
    RecurrenceBasis,
    TensorPolynomial,
    recurrences,
)

Floats = NDArray[np.float64]
x: Floats = np.arange(9.0) / 8
y: Floats = np.exp(x)


def coefficients(given: Sequence[float] = (1.0, 2.0)) -> list[Bernstein]:
    mixed = [Fraction(1, 2), 1]
    control_points = [[0, 0], [0.5, 1]]
    exact_rows = [[Fraction(1, 2), 1], [Fraction(1, 3), 2]]
    floats = [1.0, 2.0]
    return [
        Bernstein(given),
        Bernstein(mixed),
        Bernstein(control_points),
        Bernstein(exact_rows),
        Bernstein(floats),
        Bernstein(2.0),
        Bernstein(range(3)),
        Bernstein((1, 2j)),
        Bernstein([1, np.float32(2), np.int64(3)]),
        Bernstein([Decimal(1), 2], domain=(Decimal(0), Decimal(2))),
        Bernstein([[[1, 2], [3, 4]], [[5, 6], [7, 8.5]]]),
        Bernstein([x, y]),
        Bernstein(x, x[:2], Bernstein.window, "t"),
        Bernstein(np.array([True, False])),
    ]


def scalar_values() -> float:
    p = Bernstein([1, 0, 2])
    value: float = p(0.5)
    double: np.float64 = p(np.float64(0.5))
    z: complex = p(1j)
    scaled: float = 2 * p(0.5) - p(1) / 3.0 + abs(-p(0.25)) ** 2 + double * p(0.5)
    positive: bool = p(0.5) > 0
    values: list[float] = [p(t) for t in x]
    function: Callable[[float], float] = p
    best = p(0.0)
    best = max(best, value, p(1.0))
    best = 1.0
    print(f"{p(0.5):.3f}", round(p(0.5), 3), int(p(1)), p(0.5).item(), p(1j).real)
    print(z, positive, sorted(values), function(0.5), p(np.float32(0.5)), p(0.5) == 1)
    found = p.extrema()
    _, least, _, greatest = found
    spread: float = greatest - least + p(found.argmin)
    return math.sqrt(p.integrate()) + math.sqrt(p.inner(p)) + scaled + spread + best


def array_values() -> Floats:
    p, curve = Bernstein([1, 0, 2]), Bernstein([[0, 0], [1, 2], [2, 0]])
    point: Floats = curve(0.5)
    first, second = curve(0.5)
    chord = (curve(1.0) - curve(0.0)) / 2
    height: float = curve(0.5)[1] + chord[0] + curve.integrate()[0] + first * second
    print(curve(0.5).shape, len(curve(0)), np.linalg.norm(chord), chord @ chord, height)
    print((curve(0.5) > 0).all(), curve.extrema().max[0], curve(x)[:, 0], curve(x).T)
    print(p([0, 1]).sum(), p(range(2)).max(), p([[0.5], [1]]).shape, (x * p(0.5))[0])
    print(p(np.ma.masked_less(x, 0.5)).mask, curve([0, 1], tensor=False))
    print((curve @ [1, 2]).coef, (np.eye(2) @ curve).coef, curve.entries[0].roots())
    u = Legendre.basis_vector(2)
    print(np.linalg.solve(u.inner(u), u(0.5)), np.stack([curve(0.0), curve(1.0)]))
    return point + curve.integrate()


def exact_values() -> tuple[Fraction, Decimal]:
    p = Bernstein([Fraction(1), 0, 2], domain=[0, Fraction(1)])
    value: Fraction = p(Fraction(1, 2)) + p(1) + p.coef[0] + p.mapparms()[0]
    assert p.integrate() == Fraction(1) and p.integrate(0, Fraction(1, 2)).denominator
    print(p / Fraction(2), Fraction(1, 2) * p, p.split(Fraction(1, 3)))
    print(p.integ(k=[Fraction(1)], lbnd=Fraction(1, 2)), p.real_roots(Fraction(0), 1))
    print([p(t) for t in [Fraction(1, 2), 1]], p([Fraction(1, 2), 1])[0])
    q = Bernstein([Decimal(1), Decimal(2)])
    return Fraction(1) - p.integrate() * value, Decimal(1) + q(Decimal(1))


def arithmetic() -> Bernstein:
    p = Bernstein([1, 0, 2])
    n = np.int64(2)
    print(sum([p, p]), sum([p, p], Bernstein([0])).coef, p / (x @ y), p / p(0.5))
    print(p.deriv(n).integ(n).lift(n + n).cutdeg(n).power(n) ** n, p**2.0)
    print(p.trim(np.float32(1e-6)), p.multiplication_matrix(n).T, p.linspace(5)[0])
    p *= 2
    scaled: Bernstein = p(0.5) * p + p.integrate() * p - p / p.integrate()
    return scaled * [1, 2] + (1, 2) - x[:2] + np.float64(2) * p + 1j


def attributes() -> None:
    p = Legendre([1, 0, 2])
    p.coef[0] = 1
    p.coef *= 2
    p.coef = p.coef[:2]
    p.coef = [1, 2, 3]
    start, end = p.domain
    print(start, end, p.window.tolist(), Legendre.domain[0], p.recurrence.gauss(2))
    p.domain[1] = 3
    p.domain = [0, 2]
    polyclasses.limits.max_degree = polyclasses.limits.max_degree


def constructors(flag: bool = False) -> None:
    p: Lagrange = Lagrange.fit(x, y, 2, nodes=[0, 0.5, 1])
    p, (residuals, rank, _, _) = Lagrange.fit(x, y, 2, full=True, nodes=x[:3])
    p, covariance = Lagrange.fit(x, y, [0, 1, 2], cov="unscaled", w=y)
    print(residuals[0], rank == 3, covariance.diagonal(), p.fit(x, y, 1, full=flag))
    print(Newton.interpolate(np.exp, nodes=x, deg=8), Newton.from_points(x, y))
    print(Newton.fromroots([1, 2], nodes=range(3)), Newton.identity(nodes=[1]))
    print(Lagrange.basis(1, index=0, nodes=(0, 1)), Lagrange.cast(p, nodes=x[:3]))
    print(p.convert(nodes=None), p.convert([0, 2], Newton, nodes=x).nodes)
    family = recurrences.jacobi(Fraction(1, 2), np.float64(2))
    print(RecurrenceBasis.basis_vector(2, recurrence=family))
    print(p.convert(kind=RecurrenceBasis, recurrence=family).recurrence.interval[0])
    print(Chebyshev.interpolate(lambda t, k: np.sin(k * t), args=(2,), tol=1e-6))
    print(Chebyshev.interpolate(np.vectorize(math.exp), 4), Chebyshev.interpolate(p))
    print(Recurrence(1, [0, Fraction(1, 2)], lambda j: j / 2, interval=(0, 1)))
    print(recurrences.from_measure([Fraction(0), Fraction(1)], None, 1))
    for kind in (Bernstein, Lagrange, Legendre):
        print(kind.fit(x, y, np.int64(2), domain=[]).deriv()(0.5), kind([1, 2]))


def with_numpy() -> None:
    def slope(series: np.polynomial.Legendre) -> np.polynomial.Legendre:
        return series - series

    def degree(series: BasisPolynomial) -> int:
        return series.degree()

    p, theirs = Legendre([1, 2]), np.polynomial.Legendre([1, 2])
    print(slope(p), degree(p + theirs), Bernstein.cast(theirs), p(theirs).coef)


class Shifted(Legendre):
    domain = np.array([0.0, 2.0])

    def __init__(self, coef: Sequence[float] | Floats, *args: None) -> None:
        super().__init__(coef)

    def mean(self) -> float:
        return self.integrate() / 2

    def normalised(self) -> Self:
        return self / self.mean()


class Knots(Lagrange):
    @classmethod
    def of(cls, values: list[float]) -> Self:
        return cls.fit(x[: len(values)], values, 1, nodes=[0, 1])


@dataclass(frozen=True)
class Dual:
    value: float
    slope: float = 0

    def __add__(self, other: "Dual | float") -> "Dual":
        other = other if isinstance(other, Dual) else Dual(other)
        return Dual(self.value + other.value, self.slope + other.slope)

    def __mul__(self, other: "Dual | float") -> "Dual":
        other = other if isinstance(other, Dual) else Dual(other)
        slope = self.value * other.slope + self.slope * other.value
        return Dual(self.value * other.value, slope)

    def __neg__(self) -> "Dual":
        return self * -1


def extensions() -> None:
    print(Shifted([1, 2]).normalised().mean(), Knots.of([1, 2, 3]).nodes)
    print(Bernstein([1, 0, 2])(Dual(0.5, 1)).slope)


def several_variables() -> float:
    u, v = TensorPolynomial.variables((Legendre, Bernstein), [None, [0, 2]])
    p = (2 * u - v / Fraction(2) + 1) ** np.int64(2)
    p.coef = p.coef * 2
    print(p(x, 0.5)[0], p.grid(x, y).shape, p.extrema().argmin[0], p.along(0)(0.5)[0])
    print(TensorPolynomial.fit((x, y), y, (1, 0), Legendre), p.section(0.5, 0).coef)
    print(TensorPolynomial.interpolate(lambda s, t: s * t, 2, Chebyshev, (0, 1)))
    print(Legendre([1, 2])(u).degree())
    value: float = p(0.5, 0.5)
    return value + p.integrate() + p.extrema().min


def lists_of_classes() -> None:
    kinds = [Chebyshev, Bernstein]
    print([Legendre([1, 2]).convert(kind=kind).coef for kind in kinds])
    print(TensorPolynomial([[1, 2], [3, 5]], kinds).section(0.5, 0).roots())


if __name__ == "__main__":
    lists_of_classes()
    coefficients()
    scalar_values()
    array_values()
    exact_values()
    arithmetic()
    attributes()
    constructors()
    with_numpy()
    extensions()
    several_variables()
