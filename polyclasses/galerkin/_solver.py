"""The iterative solution of a stochastic Galerkin system, by CG or GMRES.

Convergence requires both the plain and the preconditioned residual to be small. The
plain residual can be tiny while the solution is still wrong, for example when a
boundary condition is imposed by a large penalty. The preconditioned residual has the
units of the solution, so it detects that.
"""

import math
from collections.abc import Callable

import numpy as np
import scipy.linalg
import scipy.sparse.linalg as linalg

from .._numbers.fields import DOUBLE, Array
from .._warnings import warn
from ._factors import definite_factors
from ._matrices import Matrix, are_hermitian, is_operator, probes, times
from ._preconditioners import Preconditioner
from ._system import System

#: GMRES restarts after this many vectors, which take 240 MB for a million unknowns.
_GMRES_RESTART = 30

#: If rounding errors keep the relative residual above rtol, the solution is still
#: accepted provided that the residual is below this.
_MAX_STAGNANT_RESIDUAL = 1e-4

#: A residual cannot be reduced further if it is within this factor of the residual that
#: rounding the solution would cause.
_ROUNDING_MARGIN = 4

#: Each pass of refinement aims to multiply the residual by at most this. If it reports
#: success but the true residual is not even halved, rounding errors are the limit.
_REDUCTION_PER_PASS = 0.1

#: CG reviews its rate of convergence at intervals of this many iterations.
_REVIEW_INTERVAL = 10

#: A curvature p* A p that is below this fraction of the mean matrix's curvature may be
#: only rounding error, so its sign does not show that A is indefinite.
_NEGLIGIBLE_CURVATURE = math.sqrt(DOUBLE.eps)

_INDEFINITE_ADVICE = (
    "The likely cause is a random coefficient that does not stay positive. Each matrix "
    "in terms multiplies an orthonormal polynomial, not a power of the variables, so "
    "build the terms with affine_terms or lognormal_terms"
)


def _norm(vector: Array) -> float:
    return float(scipy.linalg.norm(vector, check_finite=False))


class Solver:
    """An iterative solver for one right-hand side of a stochastic Galerkin `system`.

    The system is the sum of Kronecker products that results from expanding a linear
    system with a random matrix in polynomial chaos. The solver holds the
    preconditioner, the iteration count and the residual history. Its method is
    iterative refinement, with preconditioned CG or GMRES for each correction.

    `mean` is the mean of the random matrix, and `user_inverse` is the user's
    approximation to its inverse, or None. `maxiter` limits the total number of
    iterations. `callback`, unless it is None, receives the relative norm of the
    preconditioned residual after each one.
    """

    def __init__(
        self,
        system: System,
        mean: Matrix,
        user_inverse: Matrix | None,
        maxiter: int,
        callback: Callable[[float], object] | None,
    ) -> None:
        self._system, self._mean, self._user_inverse = system, mean, user_inverse
        self._maxiter, self._callback = maxiter, callback
        with np.errstate(all="ignore"):
            self._precondition = Preconditioner(system, mean, user_inverse)
            self._hermitian = system.is_hermitian()
            self._use_cg = self._hermitian and (
                user_inverse is None or are_hermitian([user_inverse])
            )
        self._may_warn = self._hermitian
        self._iterations = 0
        # The norm of the preconditioned right-hand side, and the residual norms so far
        # relative to that. Both are reset when the preconditioner changes.
        self._initial_norm = 1.0
        self._history: list[float] = []

    def _record_iteration(self, residual_norm: float) -> None:
        """Count an iteration, and pass its relative residual to the user's callback.

        `residual_norm` is the norm of the preconditioned residual. Its ratio to that
        of the preconditioned right-hand side is also appended to the history.
        """
        self._iterations += 1
        self._history.append(residual_norm / self._initial_norm)
        if self._callback is not None:
            self._callback(residual_norm / self._initial_norm)

    def _review_preconditioner(self, target: float) -> bool:
        """Switch to a stronger preconditioner if convergence is slow, and return True.

        Return False if there was no switch. The average rate of convergence so far
        predicts how many more iterations would bring the norm of the preconditioned
        residual down to `target`. If those would cost more, the solver changes to a
        Kronecker-product preconditioner or to a factorisation of the whole system.
        """
        allowed, best = self._maxiter - self._iterations, min(self._history)
        if not (allowed and best > 0 and target > 0):
            return False
        rate = math.log(self._history[0] / best) / (len(self._history) - 1)
        excess = best * self._initial_norm / target
        needed = math.log(excess) / rate if rate > 0 else math.inf
        if not self._precondition.improve(
            self._iterations, needed, allowed, self._hermitian
        ):
            return False
        if self._precondition.found_indefinite:
            self._use_cg = False
            self._warn_of_indefinite()
        self._history = []
        return True

    def _warn_of_indefinite(self) -> None:
        """Warn, at most once, that the system is indefinite but its mean is definite.

        There is no warning if the mean matrix is indefinite too. If the user gave a
        preconditioner, the mean matrix is not factorised to test that, and is assumed
        to be definite.
        """
        assume_definite = self._user_inverse is not None or is_operator(self._mean)
        if self._may_warn and (
            assume_definite or definite_factors(self._mean) is not None
        ):
            warn(
                "the Galerkin system is indefinite though its mean matrix is definite, "
                f"so its solution may be meaningless. {_INDEFINITE_ADVICE}"
            )
        self._may_warn = False

    def _cg(self, r: Array, z: Array, target: float) -> tuple[Array, bool]:
        """Solve A x = r approximately by preconditioned conjugate gradients.

        A is the Galerkin system, and `z` is the preconditioner applied to `r`. Return
        x, and whether the norm of CG's updated preconditioned residual fell to
        `target`. The pass also ends at the iteration limit, on a change of
        preconditioner, or on a breakdown, after which x is zero and later passes use
        GMRES.

        This is algorithm 9.1 of Saad, Iterative Methods for Sparse Linear Systems,
        2003. SciPy's version does not expose the curvature p* A p, whose sign reveals
        an indefinite system.
        """
        x, p, rho = np.zeros_like(r), z, np.vdot(r, z).real
        while self._iterations < self._maxiter:
            image = self._system.apply(p)
            curvature = np.vdot(p, image).real
            if self._may_warn and np.sign(curvature) != np.sign(rho):
                columns = p.reshape(self._system.shape)
                mean_curvature = np.vdot(columns, times(self._mean, columns)).real
                ratio = curvature / mean_curvature
                if ratio < -_NEGLIGIBLE_CURVATURE and mean_curvature / rho > 0:
                    self._warn_of_indefinite()
            step = rho / curvature
            r = r - step * image
            z = self._precondition(r)
            z_norm, previous_rho, rho = _norm(z), rho, np.vdot(r, z).real
            # CG needs a definite preconditioner, and can break down if the matrix is
            # indefinite. In either case, discard this pass and change to GMRES.
            if not (z_norm <= target or 0 < rho / previous_rho < 1 / DOUBLE.eps):
                self._use_cg = False
                return np.zeros_like(x), False
            x += step * p
            self._record_iteration(z_norm)
            if z_norm <= target:
                return x, True
            review_is_due = len(self._history) % _REVIEW_INTERVAL == 1
            if review_is_due and self._review_preconditioner(target):
                break
            p = z + rho / previous_rho * p
        return x, False

    def _gmres(self, z: Array, target: float) -> tuple[Array, bool]:
        """Run one restart cycle of SciPy's GMRES, preconditioned on the left.

        `z` is the preconditioned residual. Return the correction to the solution, and
        whether the norm of the preconditioned residual fell to `target`.
        """
        z_norm, before = _norm(z), self._iterations
        system = self._system
        correction, failed = linalg.gmres(
            system.as_operator(lambda v: self._precondition(system.apply(v))),
            z / z_norm,
            rtol=target / z_norm,
            restart=min(_GMRES_RESTART, self._maxiter - self._iterations),
            maxiter=1,
            callback=lambda relative: self._record_iteration(float(relative) * z_norm),
            callback_type="pr_norm",
        )
        if self._iterations == before:
            # Count a cycle that made no iteration, so that maxiter still ends the loop.
            self._iterations += 1
        elif failed:
            self._review_preconditioner(target)
        return correction * z_norm, not failed

    def _rounding_residual(self, u: Array) -> float:
        """Estimate the smallest residual norm that rounding the solution `u` permits.

        This is the 2-norm of A e, where A is the Galerkin system and e is a random
        change of relative size eps in each entry of the flat vector `u`.
        """
        return _norm(self._system.apply(DOUBLE.eps * u * probes(len(u), 1)[:, 0]))

    def solve(self, f: Array, x0: Array | None, rtol: float) -> Array:
        """Return the solution of the Galerkin system for the right-hand side `f`.

        Both have a row for each unknown and a column for each basis function. `x0` is
        an initial guess of that shape or None, and `rtol` is the relative residual to
        reach. Raise RuntimeError if the iteration does not converge.
        """
        # Scale f, or inner products could overflow or underflow.
        scale = np.abs(f).max()
        if not scale:
            return np.zeros(f.shape, self._system.dtype)
        b = (f / scale).astype(self._system.dtype).ravel()
        u = np.zeros_like(b) if x0 is None else (x0 / scale).astype(b.dtype).ravel()
        with np.errstate(all="ignore"):
            return self._refine(b, u, rtol).reshape(f.shape) * scale

    def _refine(self, b: Array, u: Array, rtol: float) -> Array:
        """Return the solution of A u = b, refined from the initial guess `u`.

        A is the Galerkin system, and both vectors are flat. CG and GMRES update their
        residuals by recurrences, which can drift, so the true residual is computed
        after each pass. Stop when its relative norm, both plain and preconditioned, is
        at most `rtol`, or is at most 1e-4 and rounding errors prevent progress.
        Otherwise raise RuntimeError.
        """
        reached_target, previous_error = False, np.inf
        while True:
            r = b - self._system.apply(u) if u.any() else b
            z = self._precondition(r)
            z_norm = _norm(z)
            if not self._history:
                self._initial_norm = z_norm if r is b else _norm(self._precondition(b))
                if not 0 < self._initial_norm < np.inf:
                    raise ValueError(
                        "the preconditioner gave zero, or values that are not finite"
                    )
                self._history = [z_norm / self._initial_norm]
            plain = _norm(r) / _norm(b)
            preconditioned = z_norm / self._initial_norm
            error = max(plain, preconditioned)
            # Detect that rounding errors prevent further progress.
            stagnated = reached_target and error > previous_error / 2
            nearly_converged = preconditioned <= rtol < plain <= _MAX_STAGNANT_RESIDUAL
            if nearly_converged and not stagnated:
                stagnated = _norm(r) <= _ROUNDING_MARGIN * self._rounding_residual(u)
            if error <= (max(rtol, _MAX_STAGNANT_RESIDUAL) if stagnated else rtol):
                return u
            if stagnated or self._iterations >= self._maxiter or not np.isfinite(error):
                raise RuntimeError(self._failure_message(error))
            target = z_norm * max(min(rtol / error, _REDUCTION_PER_PASS), DOUBLE.eps)
            correction, reached_target = (
                self._cg(r, z, target) if self._use_cg else self._gmres(z, target)
            )
            u, previous_error = u + correction, error

    def _failure_message(self, error: float) -> str:
        """Return the error message, with advice, for a solve that did not converge.

        `error` is the relative residual norm that was reached.
        """
        advice = "The system is singular, or nearly so"
        if self._iterations >= self._maxiter:
            advice = "Raise maxiter, or check that the system is not singular"
        if self._user_inverse is not None:
            advice += (
                ". When preconditioner= is given, the cause can also be a singular "
                "mean matrix"
            )
        return (
            f"{'CG' if self._use_cg else 'GMRES'} did not converge: the relative "
            f"residual is {error:.1e} after {self._iterations} iterations. {advice}. "
            "A random coefficient that does not stay positive can make a system "
            "singular"
        )
