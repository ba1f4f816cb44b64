"""Mistakes that a user's mypy must catch. This file is not meant to run.

In strict mode, a ``type: ignore`` comment is an error unless its line has that error.
"""

# ruff: noqa: B018

import numpy as np

from polyclasses import (
    Bernstein,
    Lagrange,
    Legendre,
    Newton,
    Recurrence,
    RecurrenceBasis,
    TensorPolynomial,
    limits,
    recurrences,
)
from polyclasses.galerkin import ChaosBasis

x = np.linspace(0, 1, 5)
p, q = Legendre([1, 2]), Legendre([3, 4])
text: str
number: float
count: int
series: Legendre

# Mistakes that can also be made with NumPy's classes
Legendre("1 2 3")  # type: ignore[arg-type]
Legendre(["1", "2"])  # type: ignore[arg-type]
Legendre(None)  # type: ignore[arg-type]
Legendre([1, None])  # type: ignore[arg-type]
Legendre({0: 1.0, 2: 3.0})  # type: ignore[arg-type]
Legendre({1, 2})  # type: ignore[arg-type]
Legendre(c for c in x)  # type: ignore[arg-type]
Legendre(p)  # type: ignore[arg-type]
Legendre([1, 2], 0, 1)  # type: ignore[arg-type]
Legendre([1, 2], domain="auto")  # type: ignore[arg-type]
Legendre([1, 2], symbol=None)  # type: ignore[arg-type]
p("0.5")  # type: ignore[call-overload]
p(None)  # type: ignore[call-overload]
p(0.5, 0.5)  # type: ignore[call-overload]
p(t for t in x)  # type: ignore[call-overload]
p + "1"  # type: ignore[operator]
p * None  # type: ignore[operator]
p / q  # type: ignore[operator]
p**q  # type: ignore[operator]
p.deriv(1.5)  # type: ignore[arg-type]
p.integ(lbnd="0")  # type: ignore[arg-type]
p.integ(0.0, 1.0)  # type: ignore[arg-type]
p.trim("1e-9")  # type: ignore[arg-type]
p.cutdeg(2.5)  # type: ignore[arg-type]
p.convert(Bernstein)  # type: ignore[call-overload]
p.convert(kind="Chebyshev")  # type: ignore[call-overload]
p.convert(kind=q)  # type: ignore[call-overload]
p.convert(domian=[0, 1])  # type: ignore[call-overload]
Legendre.cast([1, 2])  # type: ignore[arg-type]
Legendre.fit(x, x, 2.5)  # type: ignore[call-overload]
Legendre.fit(x, np.sin, 2)  # type: ignore[call-overload]
Legendre.fit(x, x, 2, weights=x)  # type: ignore[call-overload]
Legendre.fit(x, x, 2, full=True, weights=x)  # type: ignore[call-overload]
Legendre.fit(x, x, 2, full=True).coef  # type: ignore[attr-defined]
Legendre.fromroots(1, 2)  # type: ignore[arg-type]
Legendre.basis(2, domian=[0, 1])  # type: ignore[call-arg]
Legendre.identity(symbol=1)  # type: ignore[arg-type]
p.coef.append(1)  # type: ignore[attr-defined]
p.coef()  # type: ignore[operator]
p.coef = "1 2"  # type: ignore[assignment]
p.domain.start  # type: ignore[union-attr]
p.window()  # type: ignore[operator]
p(0.5).coef  # type: ignore[union-attr]
p(x).append(1)  # type: ignore[attr-defined]
p.roots().append(1)  # type: ignore[attr-defined]
text = p(0.5)  # type: ignore[assignment]
count = p(0.5)  # type: ignore[assignment]
series = p(0.5)  # type: ignore[assignment]
number = p(x)  # type: ignore[assignment]
number = p.coef  # type: ignore[assignment]
number = p.domain  # type: ignore[assignment]
number = p(q)  # type: ignore[assignment]

# Keywords of one class given to another, or of the wrong type
Bernstein.fit(x, x, 2, nodes=x)  # type: ignore[call-overload]
Bernstein.interpolate(np.exp, 2, nodes=x)  # type: ignore[call-arg]
Lagrange.basis(2, recurrence=recurrences.legendre())  # type: ignore[call-arg]
Lagrange.interpolate(np.exp, node=x)  # type: ignore[call-arg]
Lagrange.interpolate(np.exp, nodes=5)  # type: ignore[arg-type]
Newton.fromroots([1], nodes="leja")  # type: ignore[arg-type]
RecurrenceBasis.identity(nodes=x)  # type: ignore[call-arg]
RecurrenceBasis.cast(p, recurrence="legendre")  # type: ignore[arg-type]
p.convert(kind=Lagrange, node=x)  # type: ignore[call-overload]
p.convert(kind=RecurrenceBasis, recurrence=recurrences.legendre)  # type: ignore[call-overload]


class Uncalled(RecurrenceBasis):
    recurrence = recurrences.chebyshev_u  # type: ignore[assignment]


# Methods that NumPy's classes lack
series = p.integrate()  # type: ignore[assignment]
p.integrate()(0.5)  # type: ignore[operator]
p.integrate([0, 1])  # type: ignore[arg-type]
text = p.inner(q)  # type: ignore[assignment]
p.extrema().minimum  # type: ignore[attr-defined]
p.extrema().min.coef  # type: ignore[union-attr]
text = p.extrema().max  # type: ignore[assignment]
p.real_roots((0, 1))  # type: ignore[arg-type]
p.multiply(q, method="fast")  # type: ignore[arg-type]
p.multiplication_matrix(2).toarray()  # type: ignore[attr-defined]
p.recurrence.nodes  # type: ignore[attr-defined]
Legendre.interpolate(np.exp, tol="1e-9")  # type: ignore[arg-type]
Bernstein([1, 2]).split([0.2, 0.4])  # type: ignore[arg-type]
limits.max_degree = 1e6  # type: ignore[assignment]

# Recurrences, several variables and polynomial chaos
recurrences.jacobi("1", 2)  # type: ignore[arg-type]
recurrences.jacobi((1, 2), 0)  # type: ignore[arg-type]
Recurrence(1, None, 1)  # type: ignore[arg-type]
Recurrence(1, 0, lambda j, k: j)  # type: ignore[arg-type, misc]
surface = TensorPolynomial([[1, 2], [3, 4]], Legendre)
TensorPolynomial("1 2", Legendre)  # type: ignore[arg-type]
surface("0", 1)  # type: ignore[arg-type]
surface + p  # type: ignore[operator]
surface * [1, 2]  # type: ignore[operator]
text = surface.integrate()  # type: ignore[assignment]
ChaosBasis(["normal"], 2)  # type: ignore[arg-type]
ChaosBasis([recurrences.legendre], 2)  # type: ignore[arg-type]
basis = ChaosBasis([recurrences.legendre()], 2)
basis.mean(None)  # type: ignore[arg-type]
basis.evaluate(x, 0.5)  # type: ignore[arg-type]
basis.solve({(0,): "K"}, x)  # type: ignore[arg-type]
text = basis.variance(x)  # type: ignore[assignment]
