"""The stochastic Galerkin solver: hard systems, preconditioners and failures."""

import itertools

import numpy as np
import pytest
from scipy import sparse, special, stats
from scipy.sparse import linalg

from examples import diffusion
from examples.diffusion import stiffness
from polyclasses import AccuracyWarning
from polyclasses import recurrences as r
from polyclasses.galerkin import ChaosBasis
from tests.support import assert_close

HERMITE, LEGENDRE = r.hermite_e(), r.legendre()


def random_terms(rng, kind, container):
    """Return random 6 x 6 terms twice: as dense arrays, and wrapped in `container`."""

    def random():
        k = rng.normal(size=(6, 6))
        k = k + 1j * rng.normal(size=(6, 6)) if "complex" in kind else k
        return k + k.conj().T if "symmetric" in kind else k

    terms = {alpha: 0.1 * random() for alpha in [(0, 0), (1, 0), (1, 2), (0, 9)]}
    terms[0, 0] += 4 * np.eye(6)
    return terms, {alpha: container(k) for alpha, k in terms.items()}


@pytest.mark.parametrize(
    "kind", ["symmetric", "general", "complex symmetric", "complex"]
)
@pytest.mark.parametrize("container", [np.array, sparse.csr_array, sparse.coo_matrix])
def test_operator_and_solve(kind, container, rng):
    basis = ChaosBasis([HERMITE, LEGENDRE], 3)
    dense, terms = random_terms(rng, kind, container)
    expected = sum(
        np.kron(k, basis.matrix(alpha).toarray()) for alpha, k in dense.items()
    )
    assert_close(basis.assemble(terms).toarray(), expected)
    assert_close(basis.operator(terms) @ np.eye(60), expected)
    assert_close(basis.operator(terms).H @ np.eye(60), expected.conj().T)
    f, history = rng.normal(size=(6, 10)), []
    u = basis.solve(terms, f, callback=history.append)
    assert_close(u.ravel(), np.linalg.solve(expected, f.ravel()), 1e-9)
    assert history[-1] <= 1e-10 < history[0]
    rough = []
    basis.solve(terms, f, rtol=1e-3, callback=rough.append)
    assert len(rough) < len(history)
    assert_close(basis.solve(terms, f * 1e-200j), u * 1e-200j, 1e-9)
    f[:, 1:] = 0
    assert_close(basis.solve(terms, f[:, 0]), basis.solve(terms, f))
    assert not basis.solve(terms, 0 * f).any()
    with pytest.raises(RuntimeError, match="CG" if "symmetric" in kind else "GMRES"):
        basis.solve(terms, f, maxiter=2)


def test_a_singular_system_raises():
    basis = ChaosBasis([HERMITE], 1)
    with pytest.raises(RuntimeError, match="did not converge"):
        basis.solve({(0,): [[1]], (1,): [[1]]}, [1])


def test_a_fine_mesh_converges_to_rounding():
    n = 50_000
    k = diffusion.stiffness(np.ones(n))
    u = ChaosBasis([LEGENDRE], 1).solve({(0,): k, (1,): k / 2}, np.full(n - 1, 1 / n))
    assert_close(u[n // 2 - 1], np.array([4 / 3, -2 / 3]) / 8, 1e-6)


@pytest.mark.parametrize("penalty", [1e8, 1e10, 1e30])
@pytest.mark.parametrize("drift", [0, 3])
def test_a_penalty_boundary_condition_does_not_hide_the_error(penalty, drift):
    k = diffusion.stiffness(np.ones(22)).toarray() + drift * np.eye(21, k=1)
    mean, f = k + np.diag([0] * 20 + [penalty]), np.append(np.full(20, 0.05), penalty)
    basis = ChaosBasis([LEGENDRE], 3)
    terms = {(0,): mean, (1,): 0.3 * k}
    rows = np.repeat(np.diag(mean), 4)
    load = np.outer(f, [1, 0, 0, 0]).ravel()
    expected = np.linalg.solve(
        basis.assemble(terms).toarray() / rows[:, None], load / rows
    )
    assert_close(basis.solve(terms, f).ravel(), expected, 1e-9)


@pytest.mark.parametrize(
    "mean", [[[1, 0], [0, -1]], [[2, 1], [1, 0]], [[-2, 0], [0, -3]]]
)
def test_symmetric_systems_that_are_not_positive_definite(mean):
    basis, terms = ChaosBasis([LEGENDRE], 3), {(0,): mean, (1,): [[0.1, 0], [0, 0]]}
    expected = np.linalg.solve(basis.assemble(terms).toarray(), [1, 0, 0, 0] * 2)
    assert_close(basis.solve(terms, [1, 1]).ravel(), expected, 1e-9)


UNIFORM = ChaosBasis([stats.uniform(-1, 2)], 6)
K, F = stiffness(np.ones(20)).tocsr(), np.ones(19)
EASY_TERMS = UNIFORM.affine_terms(K, [stiffness(np.linspace(-0.5, 0.5, 20))])

#: For each lognormal field, a function that gives its modes, and the chaos degree.
FIELDS = {
    "mild": (lambda x: [0.3 / m * np.cos(m * np.pi * x) for m in range(1, 5)], 4),
    "strong": (lambda x: [np.cos((m - 1) * np.pi * x) / m for m in range(1, 5)], 4),
    "extreme": (lambda x: [2 * np.cos(np.pi * x)], 8),
}


def lognormal_problem(field, elements, assemble=stiffness):
    """Return the basis, terms and load of a 1-D lognormal diffusion problem."""
    modes, degree = FIELDS[field]
    g = modes((np.arange(elements) + 0.5) / elements)
    basis = ChaosBasis([stats.norm()] * len(g), degree)
    f = np.full(elements - 1, 1 / elements)
    return basis, basis.lognormal_terms(assemble, 0, g), f


def direct_solution(basis, terms, f):
    """Solve the Galerkin system by assembling it and using a sparse direct solver."""
    matrix = sum(sparse.kron(k, basis.matrix(alpha)) for alpha, k in terms.items())
    load = np.outer(f, np.eye(len(basis))[0])
    return linalg.spsolve(sparse.csc_array(matrix), load.ravel()).reshape(load.shape)


def matrix_free(k):
    return linalg.LinearOperator(k.shape, matvec=lambda v: k @ v, dtype=k.dtype)


def inverse(k):
    return linalg.LinearOperator(k.shape, linalg.splu(k.tocsc()).solve, dtype=float)


@pytest.mark.parametrize(
    ("field", "elements", "most"),
    [
        ("mild", 64, 35),
        ("strong", 2000, 110),
        ("extreme", 64, 110),
        ("extreme", 2000, 110),
    ],
)
def test_lognormal_fields_need_no_options(field, elements, most):
    basis, terms, f = lognormal_problem(field, elements)
    history = []
    u = basis.solve(terms, f, callback=history.append)
    assert len(history) <= most
    if field == "extreme":
        assert_close(u, direct_solution(basis, terms, f), 1e-6)
    else:
        image = sum(k @ u @ basis.matrix(alpha) for alpha, k in terms.items())
        assert_close(image, np.outer(f, np.eye(len(basis))[0]), 1e-6)


@pytest.mark.parametrize("drift", [5, 5j])
def test_a_hard_system_that_is_not_symmetric(drift):
    basis, terms, f = lognormal_problem("extreme", 40)
    terms[0,] = terms[0,] + drift * sparse.diags_array(
        [1.0, -1], offsets=[0, -1], shape=(39, 39)
    )
    assert_close(basis.solve(terms, f), direct_solution(basis, terms, f), 1e-8)


def test_factoring_respects_the_size_limit(limits):
    basis, terms, f = lognormal_problem("extreme", 64)
    limits.max_matrix_bytes = 100_000
    with pytest.raises(RuntimeError, match="after 200 iterations. Raise maxiter"):
        basis.solve(terms, f, maxiter=200)


def test_operators_get_the_kronecker_preconditioner():
    basis, history = ChaosBasis([stats.norm()], 8), []
    terms = basis.lognormal_terms(stiffness, 0, [np.linspace(1, 1.1, 20)])
    free = {alpha: matrix_free(k) for alpha, k in terms.items()}
    u = basis.solve(free, F, preconditioner=inverse(terms[0,]), callback=history.append)
    assert_close(u, direct_solution(basis, terms, F), 1e-9)
    assert len(history) < 40


@pytest.mark.parametrize(
    "preconditioner",
    [
        inverse(K),
        inverse(sparse.tril(K)),
        linalg.LinearOperator(K.shape, lambda v: v / K.diagonal(), dtype=float),
        linalg.LinearOperator(K.shape, lambda v: v, dtype=float),
        np.linalg.inv(K.toarray()),
    ],
    ids=["exact", "not symmetric", "for vectors only", "identity", "matrix"],
)
def test_preconditioners(preconditioner):
    u = UNIFORM.solve(EASY_TERMS, (1 + 2j) * F, preconditioner=preconditioner)
    assert_close(u, (1 + 2j) * direct_solution(UNIFORM, EASY_TERMS, F), 1e-8)


def test_an_initial_guess():
    exact, counts = direct_solution(UNIFORM, EASY_TERMS, F), []
    for x0 in None, exact[:, 0], exact * (1 + 1e-7), exact:
        history, before = [], np.copy(x0)
        u = UNIFORM.solve(EASY_TERMS, F, x0=x0, callback=history.append)
        assert_close(u, exact, 1e-9)
        assert x0 is None or (x0 == before).all() and not np.shares_memory(u, x0)
        counts.append(len(history))
    assert counts[0] > counts[2] > counts[3] == 0


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("form", ["dense", "sparse", "operator"])
def test_an_indefinite_system_warns_once(sign, form):
    """The key (1,) multiplies sqrt(3) xi, so 1 + 0.7 sqrt(3) xi changes sign."""
    terms = {(0,): sign * K, (1,): sign * 0.7 * K}
    make = {
        "dense": lambda k: k.toarray(),
        "sparse": lambda k: k,
        "operator": matrix_free,
    }
    given = {alpha: make[form](k) for alpha, k in terms.items()}
    options = {"preconditioner": inverse(sign * K)} if form == "operator" else {}
    with pytest.warns(AccuracyWarning, match="indefinite.*affine_terms") as caught:
        u = UNIFORM.solve(given, F, **options)
    assert [warning.filename for warning in caught] == [__file__]
    assert_close(u, direct_solution(UNIFORM, terms, F), 1e-8)


def test_a_coefficient_that_is_negative_in_places():
    terms = {(0,): stiffness(np.ones(200)), (1,): stiffness(np.linspace(0, 0.9, 200))}
    with pytest.warns(AccuracyWarning, match="indefinite") as caught:
        u = UNIFORM.solve(terms, np.ones(199))
    assert len(caught) == 1
    assert_close(u, direct_solution(UNIFORM, terms, np.ones(199)), 1e-7)


def test_an_indefinite_mean_matrix_does_not_warn():
    basis, terms, f = lognormal_problem("extreme", 40)
    terms[0,] = terms[0,] - 20 * sparse.eye_array(39)
    assert_close(basis.solve(terms, f), direct_solution(basis, terms, f), 1e-7)


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("elements", [3, 30, 700])
@pytest.mark.parametrize("balanced", [False, True])
def test_a_neumann_matrix_is_reported_as_singular(dense, elements, balanced, rng):
    k = stiffness(np.pad(rng.uniform(0.1, 3, elements), 1))
    k, f = (
        k.toarray() if dense else k,
        np.linspace(-1, 1, elements + 1) + (not balanced),
    )
    with pytest.raises(np.linalg.LinAlgError, match="mean matrix.* is singular"):
        UNIFORM.solve({(0,): k, (1,): 0.1 * k}, f)


def test_bad_scaling_is_not_singularity():
    units = np.logspace(-12, 12, 19)
    terms = {alpha: k.toarray() * units for alpha, k in EASY_TERMS.items()}
    u = UNIFORM.solve(terms, F) * units[:, None]
    assert_close(u, direct_solution(UNIFORM, EASY_TERMS, F), 1e-8)


@pytest.mark.parametrize(
    ("terms", "options", "error", "pattern"),
    [
        ({(0,): print}, {}, TypeError, r"K of \(0,\) must be .*sparse.*LinearOperator"),
        ({(0,): (K, F)}, {}, ValueError, "sparse matrix .* not this tuple"),
        ({(0,): "K"}, {}, TypeError, "must be an array of numbers"),
        ({(0,): matrix_free(K)}, {}, TypeError, "give preconditioner="),
        (EASY_TERMS, {"preconditioner": np.copy}, TypeError, "preconditioner must be"),
        (EASY_TERMS, {"preconditioner": np.eye(2)}, ValueError, "mean matrix's shape"),
        (EASY_TERMS, {"preconditioner": 0 * K}, ValueError, "preconditioner gave zero"),
        (EASY_TERMS, {"x0": F[1:]}, ValueError, "x0 must have shape"),
        (EASY_TERMS, {"x0": F * np.nan}, ValueError, "x0 must be finite"),
    ],
)
def test_bad_terms_and_options(terms, options, error, pattern):
    with pytest.raises(error, match=pattern):
        UNIFORM.solve(terms, F, **options)


def test_operators_cannot_be_assembled():
    with pytest.raises(TypeError, match="use operator"):
        UNIFORM.assemble({(0,): matrix_free(K)})


def collocation(matrix_at, f, *rules):
    """Return the mean and variance of the solution, by stochastic collocation.

    Each rule is the (nodes, weights) of one variable, and ``matrix_at(*xi)`` gives the
    matrix at a point of their tensor grid.
    """
    points = itertools.product(*(nodes for nodes, _ in rules))
    weights = np.prod(list(itertools.product(*(w / w.sum() for _, w in rules))), axis=1)
    u = np.array([linalg.spsolve(matrix_at(*xi), f) for xi in points])
    return weights @ u, weights @ (u - weights @ u) ** 2


def test_a_lognormal_field_on_a_square():
    skfem = pytest.importorskip("skfem")
    space = skfem.Basis(skfem.MeshTri().refined(3), skfem.ElementTriP1())
    inner = space.complement_dofs(space.get_dofs())
    form = skfem.BilinearForm(lambda u, v, w: w.a * (u.grad * v.grad).sum(axis=0))
    f = skfem.LinearForm(lambda v, w: v).assemble(space)[inner]
    x, y = np.asarray(space.global_coordinates())

    def assemble(a):
        return form.assemble(space, a=a)[inner][:, inner]

    basis = ChaosBasis([stats.norm(1, 0.3), stats.norm(0, 0.2)], 6)
    u = basis.solve(basis.lognormal_terms(assemble, x * y, [x, np.cos(3 * y)]), f)
    rule = special.roots_hermitenorm(8)
    mean, variance = collocation(
        lambda s, t: assemble(
            np.exp(x * y + (1 + 0.3 * s) * x + 0.2 * t * np.cos(3 * y))
        ),
        f,
        rule,
        rule,
    )
    assert_close(basis.mean(u), mean, 1e-8)
    assert_close(basis.variance(u), variance, 1e-7)
    neumann = form.assemble(space, a=1 + x)
    with pytest.raises(np.linalg.LinAlgError, match="singular"):
        basis.solve({(0, 0): neumann}, np.ones(space.N))


def test_multigrid_and_matrix_free_terms_in_a_cube():
    pytest.importorskip("skfem")
    pyamg = pytest.importorskip("pyamg")
    from examples import cube

    halves, f = cube.discretize(8)
    mean, variance = collocation(
        lambda s, t: (20 + 10 * s) * halves[0] + 5 * np.exp(0.2 * t) * halves[1],
        f,
        special.roots_legendre(9),
        special.roots_hermitenorm(7),
    )
    basis = ChaosBasis(cube.CONDUCTIVITIES, 5)
    terms = basis.affine_terms(0 * halves[0], map(matrix_free, halves))
    cycle = pyamg.smoothed_aggregation_solver(20 * halves[0] + 5 * halves[1])
    u = basis.solve(terms, f, preconditioner=cycle.aspreconditioner())
    for ours in (basis.mean(u), basis.variance(u)), cube.galerkin(halves, f, 5):
        assert_close(ours[0], mean, 1e-6)
        assert_close(ours[1], variance, 1e-4)
