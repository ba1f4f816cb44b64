"""Solve a linear, a nonlinear and an integral equation, each in any basis.

In each solver, `cls` is the class of the solution and `n` is its degree. The vector u
of all the basis functions takes the place of the unknown function. Applying a linear
operator to u gives the operator's matrix, and ``u @ c`` is the polynomial with
coefficients c.
"""

import numpy as np
from scipy import special

import polyclasses as pc
from polyclasses import BasisPolynomial, Chebyshev, Chelyshkov, Legendre
from polyclasses.chebyshev import chebpts1

Basis = type[BasisPolynomial]

BASES = Chebyshev, Legendre, Chelyshkov, pc.Lagrange, pc.Newton, pc.Bernstein

#: The exact y(1/2) for the smaller of the two solutions of Bratu's problem at lam = 1.
BRATU_MIDPOINT = 0.1405392144004718


def airy(cls: Basis = Chebyshev, n: int = 120, eps: float = 1e-4) -> BasisPolynomial:
    """Solve eps y'' = x y on [-1, 1] by collocation, and return y of degree n.

    The boundary values are those of the exact solution, Ai(x / eps^(1/3)).
    """
    u, x = cls.basis_vector(n, [-1, 1]), cls.identity([-1, 1])
    residual = eps * u.deriv(2) - x * u
    matrix = np.vstack([residual(chebpts1(n - 1)), u([-1, 1])])
    ends = special.airy(np.array([-1, 1]) / np.cbrt(eps))[0]
    return u @ np.linalg.solve(matrix, np.r_[np.zeros(n - 1), ends])


def bratu(cls: Basis = Legendre, n: int = 20, lam: float = 1) -> BasisPolynomial:
    """Solve y'' + lam exp(y) = 0 with y(0) = y(1) = 0, and return y of degree n.

    Newton's method starts from y = 0, and each step is solved by collocation.
    """
    u = cls.basis_vector(n, [0, 1])
    t = (1 + chebpts1(n - 1)) / 2
    y = u @ np.zeros(n + 1)
    for _ in range(20):
        source = lam * np.exp(y(t))
        jacobian = np.vstack([u.deriv(2)(t) + source[:, None] * u(t), u([0, 1])])
        residual = np.r_[y.deriv(2)(t) + source, y([0, 1])]
        step = u @ np.linalg.solve(jacobian, residual)
        y = y - step
        if np.abs(step(t)).max() < 1e-10:
            return y
    raise RuntimeError("Newton's method did not converge")


def volterra(cls: Basis = Chelyshkov, n: int = 24, k: float = 10) -> BasisPolynomial:
    """Solve y(x) + k^2 int_0^x (x - s) y(s) ds = 1 on [0, 1], and return y of degree n.

    This is Galerkin's method with the weight x. The exact solution is cos(k x).
    """
    u, x = cls.basis_vector(n, [0, 1]), cls.identity([0, 1])
    left_side = u + k**2 * (x * u.integ(lbnd=0) - (x * u).integ(lbnd=0))
    test_functions = x * u
    matrix = test_functions.inner(left_side)
    return u @ np.linalg.solve(matrix, test_functions.integrate())


def errors(cls: Basis) -> list[float]:
    """Return the absolute errors of the Airy, Bratu and Volterra solutions in `cls`.

    Bratu's error is at x = 1/2. The other two are the largest errors at 2,001 points.
    """
    x, t = np.linspace(-1, 1, 2001), np.linspace(0, 1, 2001)
    return [
        np.abs(airy(cls)(x) - special.airy(x / np.cbrt(1e-4))[0]).max(),
        abs(bratu(cls)(0.5) - BRATU_MIDPOINT),
        np.abs(volterra(cls)(t) - np.cos(10 * t)).max(),
    ]


def main() -> None:
    print(f"{'Error in':12}{'Airy':>10}{'Bratu':>10}{'Volterra':>10}")
    for cls in BASES:
        print("{:12}{:10.0e}{:10.0e}{:10.0e}".format(cls.__name__, *errors(cls)))


if __name__ == "__main__":
    main()
