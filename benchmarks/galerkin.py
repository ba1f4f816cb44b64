"""Polynomial chaos: triple products, Galerkin matrices, sampling and the solver.

SciPy is optional, so it is imported inside the functions.
"""

import re
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import polyclasses as pc

from .harness.cases import Call, Case, Comparison
from .harness.errors import relative_error
from .harness.timing import empty_caches, time_once

#: The number of rounds over which a ratio of processor times is measured.
ROUNDS = 5


def processor_seconds(call: Call) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def processor_time_ratio(ours: Call, peer: Call) -> float:
    """Return the median over several rounds of our processor time over the peer's.

    The two calls alternate, so that a change in the machine's load affects both.
    """
    return statistics.median(
        processor_seconds(ours) / processor_seconds(peer) for _ in range(ROUNDS)
    )


def hermite_chaos(variables: int, degree: int) -> Any:
    """Return the `ChaosBasis` of a given total degree in standard normal variables."""
    return pc.galerkin.ChaosBasis([pc.recurrences.hermite_e()] * variables, degree)


def compare_with_chaospy(rng: np.random.Generator) -> Comparison:
    """Compare with chaospy the triple products E[psi_i psi_j psi_k] of a Hermite chaos.

    The basis has degree 3 in 4 variables. The reference is Gauss-Hermite quadrature.
    """
    import chaospy

    normal = chaospy.Iid(chaospy.Normal(), 4)
    psi = chaospy.generate_expansion(3, normal, normed=True)

    def ours() -> Any:
        empty_caches()
        return hermite_chaos(4, 3).triple_products()

    def error(tensor: np.ndarray) -> float:
        x, w = np.polynomial.hermite_e.hermegauss(5)
        values = np.polynomial.hermite_e.hermevander(x, 3) / np.sqrt([1, 1, 2, 6])
        univariate = np.einsum("qi,qj,qk,q->ijk", values, values, values, w / w.sum())
        degrees_by_variable = hermite_chaos(4, 3).indices.T
        factors = [univariate[np.ix_(d, d, d)] for d in degrees_by_variable]
        expected = np.prod(factors, axis=0)
        # The two libraries order their basis functions differently, so sort the values.
        return relative_error(np.sort(tensor, axis=None), np.sort(expected, axis=None))

    return Comparison(
        ours,
        lambda: chaospy.E(psi[:, None, None] * psi[:, None] * psi, normal),
        lambda tensor: error(tensor.toarray()),
        error,
    )


def triple_product_cases() -> Iterator[Case]:
    yield Case("Triple products, 4 variables", 3, "chaospy", 1000, compare_with_chaospy)


def matrix_rows() -> Iterator[list[str]]:
    """Yield [label, result] rows with the time to build triple products and a matrix G.

    Each time starts from empty caches and includes the construction of the basis.
    """
    # This is the multi-index of the product of variables 7 and 200.
    alpha = np.eye(300, dtype=int)[[7, 200]].sum(axis=0)

    def triple_products() -> Any:
        return hermite_chaos(10, 4).triple_products()

    def galerkin_matrix() -> Any:
        return hermite_chaos(300, 2).matrix(alpha)

    for label, call in [
        ("Triple products, 10 variables, degree 4", triple_products),
        ("One G, 300 variables, degree 2", galerkin_matrix),
    ]:
        empty_caches()
        seconds, result = time_once(call)
        yield [label, f"{seconds:.2f} s with the basis, {result.nnz:,} non-zeros"]


def vandermonde_rows() -> Iterator[list[str]]:
    """Yield a [label, result] row with the time of `vandermonde` over `evaluate`'s."""
    from scipy import stats

    basis = pc.galerkin.ChaosBasis([stats.norm()] * 30, 3)
    samples = np.random.default_rng(0).normal(size=(30, 2000))
    coef = np.ones(len(basis))
    ratio = processor_time_ratio(
        lambda: basis.vandermonde(samples), lambda: basis.evaluate(coef, samples)
    )
    yield [
        f"vandermonde, 2,000 samples of {len(basis):,} functions",
        f"{ratio:.1f} times one evaluation",
    ]


def time_relative_to_cg(basis: Any, terms: Any, f: np.ndarray) -> str:
    """Return a table cell with the time of ``basis.solve(terms, f)`` over SciPy's time.

    The peer is SciPy's conjugate gradient method, preconditioned by the mean matrix. It
    stops when the unpreconditioned relative residual is below 1e-10.
    """
    from scipy.sparse import linalg

    # The load is deterministic, so only the constant basis function has a share of it.
    load = np.outer(f, np.arange(len(basis)) == 0)

    def peer() -> Any:
        operator = basis.operator(terms)
        mean_lu = linalg.splu(terms[tuple(basis.indices[0])].tocsc())
        preconditioner = linalg.LinearOperator(
            operator.shape, lambda v: mean_lu.solve(v.reshape(load.shape)), dtype=float
        )
        return linalg.cg(operator, load.ravel(), rtol=1e-10, M=preconditioner)

    ratio = processor_time_ratio(lambda: basis.solve(terms, f), peer)
    return f"{ratio:.2f} times SciPy's plain CG"


def solver_time_rows() -> Iterator[list[str]]:
    """Yield [label, result] rows with the time of `solve` relative to SciPy's CG.

    The problems are 1-D diffusion with an affine and with a lognormal coefficient.
    """
    from scipy import stats

    from examples.diffusion import MODES, stiffness

    centres, f = (np.arange(64) + 0.5) / 64, np.full(63, 1 / 64)
    basis = pc.galerkin.ChaosBasis([stats.uniform(-1, 2)] * 100, 2)
    modes = [0.5 / m**2 * np.cos(m * np.pi * centres) for m in range(1, 101)]
    terms = basis.affine_terms(stiffness(np.ones(64)), [stiffness(g) for g in modes])
    yield ["An affine solve, 100 variables", time_relative_to_cg(basis, terms, f)]

    basis = pc.galerkin.ChaosBasis([stats.norm()] * 4, 4)
    terms = basis.lognormal_terms(stiffness, 0, MODES)
    yield ["The diffusion example's solve", time_relative_to_cg(basis, terms, f)]


def solver_iteration_rows() -> Iterator[list[str]]:
    """Yield [label, result] rows with the number of iterations that `solve` takes.

    The problems are 1-D diffusion with lognormal coefficients of large variance.
    """
    from scipy import stats

    from examples.diffusion import stiffness

    centres, f = (np.arange(2000) + 0.5) / 2000, np.full(1999, 1 / 2000)
    for name, degree, modes in [
        ("four modes", 4, [np.cos(m * np.pi * centres) / (m + 1) for m in range(4)]),
        ("one large mode", 8, [2 * np.cos(np.pi * centres)]),
    ]:
        basis = pc.galerkin.ChaosBasis([stats.norm()] * len(modes), degree)
        terms = basis.lognormal_terms(stiffness, 0, modes)
        history: list[float] = []
        basis.solve(terms, f, callback=history.append)
        yield [
            f"A strong lognormal field of {name}, 2,000 elements",
            f"{len(history)} iterations",
        ]


def million_unknowns_row() -> list[str]:
    """Solve a large 2-D diffusion problem, and return a [label, result] row.

    The result gives the time, the iterations and the peak memory. That peak is of the
    whole process, so call this function in a new process.
    """
    from scipy import sparse

    n, variables = 110, 6
    difference = sparse.diags_array([1.0, -1.0], offsets=[0, -1], shape=(n + 1, n))
    eye = sparse.eye_array(n)
    gradient = sparse.vstack(
        [sparse.kron(difference, eye), sparse.kron(eye, difference)]
    ).tocsr()
    phases = np.linspace(0, 2 * np.pi, gradient.shape[0])
    basis = pc.galerkin.ChaosBasis([pc.recurrences.legendre()] * variables, 3)
    terms = {(0,) * variables: gradient.T @ gradient}
    for m, alpha in enumerate(np.eye(variables, dtype=int), 1):
        mode = sparse.diags_array(0.2 / m * np.cos(m * phases))
        terms[tuple(alpha)] = gradient.T @ mode @ gradient
    history: list[float] = []
    seconds, u = time_once(
        lambda: basis.solve(terms, np.ones(n * n), callback=history.append)
    )
    # getrusage would not do, because a new process inherits its parent's peak there.
    status = Path("/proc/self/status")
    peak = re.findall(r"VmHWM:\s*(\d+)", status.read_text() if status.exists() else "")
    memory = f"{int(peak[0]) / 1024:.0f} MiB in all" if peak else "memory not measured"
    return [
        f"A solve with {u.size:,} unknowns",
        f"{seconds:.1f} s, {len(history)} iterations, {memory}",
    ]
