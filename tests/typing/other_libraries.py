"""Correct programs that use other libraries. They must pass ``mypy --strict``, and run.

mpmath, SymPy and pandas ship no types, so mypy takes their objects as ``Any``.
"""

# mypy: disable-error-code="import-untyped, import-not-found"

import flint
import mpmath
import numpy as np
import pandas as pd
import scipy.sparse as sparse
import sympy
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.sparse.linalg import aslinearoperator

from polyclasses import Bernstein, Lagrange, Legendre, recurrences
from polyclasses.galerkin import ChaosBasis, univariate_matrix

p = Bernstein([-1, 0, 2])
area: float = quad(p, 0, 1)[0]
root: float = brentq(p, 0, 1)
print(p.multiplication_matrix(2, sparse=True).toarray())

column = pd.Series([0.0, 0.5, 1.0])
print(Lagrange(column, nodes=column), Legendre.fit(column, column, 1)(column).max())

t = sympy.Symbol("t")
symbolic = Bernstein([t, sympy.Rational(1, 2)])
print(symbolic(t).expand(), symbolic.integrate().subs(t, 1), (symbolic * t).coef)
print(recurrences.jacobi(t, 0), Bernstein([mpmath.mpf(1), 2])(mpmath.mpf(1) / 3))

ball = Bernstein([flint.arb(1), flint.arb("0.1")])
enclosure: flint.arb = ball(flint.arb("0.3"))
print(ball.integrate().rad(), ball(1).mid(), ball * flint.arb(2), ball.coef[0].rad())
print(Bernstein([flint.fmpq(1, 3), 1]) / flint.fmpq(2), Bernstein([flint.acb(1, 2)]))

basis = ChaosBasis([stats.norm(2, 0.5), recurrences.legendre(), stats.Normal()], 2)
variables = [stats.uniform(), recurrences.legendre()]
print(ChaosBasis(variables, [1, 2]), ChaosBasis([stats.norm], indices=[[0], [1]]))
u = basis.project(lambda xi: xi[0] * xi[1], points=4)
deviation: float = basis.variance(u) ** 0.5 + basis.evaluate(u, [1, 0, 0])
print(basis.sobol(u)[0].round(2), basis.matrix((0, 1, 0)).toarray())

stiffness = sparse.csr_array(np.eye(2))
terms = basis.affine_terms(20 * stiffness, [stiffness, np.eye(2), [[1, 0], [0, 1]]])
solution = basis.solve(terms, [1, 2], preconditioner=aslinearoperator(stiffness))
print(basis.mean(solution)[0], terms[0, 0, 0].shape, basis.operator(terms).shape)
own_terms = {(0, 0, 0): 4 * np.eye(2), (1, 0, 0): np.eye(2)}
print(basis.assemble(own_terms).nnz, basis.solve({(0, 0, 0): [[4]]}, np.ones(1)))
print(ChaosBasis([stats.norm()], 2).lognormal_terms(np.diag, 0, [[0.2, 0.4]]))
print(univariate_matrix(recurrences.hermite_e(), 1, np.int64(2)))
