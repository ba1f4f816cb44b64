"""The operator sum of K_alpha (x) G_alpha, and its solution."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse as sparse
import scipy.sparse.linalg as linalg

from .._arrays import all_finite, as_numbers
from .._fields import DOUBLE, Array

_SPARSE: Any = (sparse.sparray, sparse.spmatrix)

# GMRES keeps this many vectors: a quarter of a GiB for a million unknowns.
_RESTART = 30


def as_floats(values: Any, name: str) -> Array:
    return DOUBLE.array(as_numbers(values, name))


def as_matrix(matrix: Any, name: str) -> Any:
    """A private copy, dense or CSR, in double precision."""
    result: Any
    if isinstance(matrix, _SPARSE):
        dtype = complex if matrix.dtype.kind == "c" else float
        result = sparse.csr_array(matrix, dtype=dtype, copy=True)
        entries = result.data
    else:
        result = entries = as_floats(matrix, name)
    if result.ndim != 2 or result.shape[0] != result.shape[1] or not result.shape[0]:
        raise ValueError(f"{name} must be a square matrix, not of shape {result.shape}")
    if not all_finite(entries):
        raise ValueError(f"{name} must be finite")
    return result


class System:
    """Pairs (K, G), acting on an N x P array u as the sum of K u G."""

    def __init__(self, terms: list[tuple[Any, Any]]) -> None:
        self.terms = terms
        self.shape = terms[0][0].shape[0], terms[0][1].shape[0]
        self.dtype = np.result_type(*(k.dtype for k, _ in terms))
        # With many variables most rows of a G are zero, and K is spared those.
        self._reduced = [
            (k, rows, g[rows])
            for k, g in terms
            if len(rows := np.flatnonzero(np.diff(g.indptr)))
        ]

    def apply(self, vector: Array, adjoint: bool = False) -> Array:
        modes = np.ascontiguousarray(vector.reshape(self.shape).T)
        result = np.zeros(modes.shape, np.result_type(self.dtype, vector))
        for k, rows, g in self._reduced:
            result[rows] += ((k.conj().T if adjoint else k) @ (g @ modes).T).T
        return result.T.ravel()

    def wrap(self, action: Callable[[Array], Array], **more: Any) -> Any:
        size = self.shape[0] * self.shape[1]
        return linalg.LinearOperator(
            (size, size), matvec=action, dtype=self.dtype, **more
        )

    def assemble(self) -> Any:
        blocks = [
            sparse.kron(sparse.coo_array(k), g, format="coo") for k, g in self.terms
        ]
        values, rows, columns = (
            np.concatenate([getattr(block, name) for block in blocks])
            for name in ("data", "row", "col")
        )
        return sparse.csr_array((values, (rows, columns)), shape=blocks[0].shape)

    def is_hermitian(self) -> bool:
        """Up to the rounding of assembly. Every G is symmetric."""
        return all(
            abs(k - k.conj().T).max() <= 64 * DOUBLE.eps * abs(k).max()
            for k, _, _ in self._reduced
        )


def _factored(mean: Any) -> Callable[[Array], Array]:
    try:
        if isinstance(mean, sparse.csr_array):
            return linalg.splu(mean.tocsc()).solve
        factor: Any = scipy.linalg.get_lapack_funcs("getrf", [mean])
        lu, pivots, zero_pivot = factor(mean)
        if not zero_pivot:
            return lambda f: scipy.linalg.lu_solve((lu, pivots), f, check_finite=False)
    except RuntimeError:
        pass
    raise np.linalg.LinAlgError("the mean matrix, K of the constant term, is singular")


def solve(
    system: System,
    mean: Any,
    f: Array,
    rtol: float,
    maxiter: int,
    callback: Callable[[float], object] | None,
) -> Array:
    """CG or GMRES, preconditioned by the mean matrix. `f` is N x P."""
    system.dtype = np.result_type(system.dtype, f)
    inverse = _factored(mean.astype(system.dtype))
    # SciPy's norms would overflow or underflow for a load of extreme size.
    scale = np.abs(f).max()
    if not scale:
        return np.zeros(f.shape, system.dtype)
    b = (f / scale).astype(system.dtype).ravel()
    norm, steps = np.linalg.norm(b), 0
    u = np.zeros_like(b)
    hermitian = system.is_hermitian()

    def precondition(vector: Array) -> Array:
        return inverse(vector.reshape(system.shape)).ravel()

    def report(state: Any) -> None:
        nonlocal steps
        steps += 1
        if callback is not None:
            # CG passes its iterate, and GMRES its residual over the one it began with.
            left = (
                np.linalg.norm(residual - system.apply(state))
                if hermitian
                else state * size
            )
            callback(float(left / norm))

    # The methods track the residual by a recurrence, so the true one is checked
    # after each run, and any rest is solved for again.
    while True:
        residual = b - system.apply(u)
        size = np.linalg.norm(residual)
        rounding = DOUBLE.eps * np.linalg.norm(abs(mean) @ np.abs(u.reshape(f.shape)))
        if size <= max(rtol * norm, min(4 * rounding, 1e-4 * norm)):
            return u.reshape(f.shape) * scale
        if steps >= maxiter or not np.isfinite(size):
            raise RuntimeError(
                f"{'CG' if hermitian else 'GMRES'} did not converge: the relative "
                f"residual is {size / norm:.1e} after {steps} iterations. Raise "
                "maxiter or rtol, and check that the random coefficient stays positive"
            )
        before = steps
        options: dict[str, Any] = {"callback": report, "rtol": 0.0}
        options["atol"] = max(rtol, DOUBLE.eps) * norm
        with np.errstate(all="ignore"):
            if hermitian:
                operator, inner = system.wrap(system.apply), system.wrap(precondition)
                u += linalg.cg(
                    operator, residual, M=inner, maxiter=maxiter - steps, **options
                )[0]
            else:
                # Preconditioned from the right, so that the residual is the true one
                operator = system.wrap(lambda v: system.apply(precondition(v)))
                restart = min(_RESTART, maxiter - steps)
                options.update(restart=restart, maxiter=1, callback_type="pr_norm")
                u += precondition(linalg.gmres(operator, residual, **options)[0])
        steps = max(steps, before + 1)
