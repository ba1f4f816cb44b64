"""SciPy's distributions as the random variables of a `ChaosBasis`."""

import pickle
import pickletools
import warnings
from concurrent.futures import ThreadPoolExecutor
from math import comb

import mpmath
import numpy as np
import pytest
from scipy import stats

from polyclasses import AccuracyWarning, recurrences
from polyclasses.galerkin import ChaosBasis
from tests.support import assert_close, run_python

NORMAL = stats.Normal()
GAMMA = stats.make_distribution(stats.gamma)


class Ramp(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * x


class Bell(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def label(d):
    """Return a short name for the distribution `d`, for use as a test ID."""
    return f"{d.dist.name}{d.args}" if hasattr(d, "dist") else str(d)[:40]


def jacobi_matrix(variable, degree):
    """Return the matrix E[x psi_i psi_j], with x in the variable's own units."""
    basis = ChaosBasis([variable], degree)
    return basis.assemble(basis.affine_terms([[0]], [[[1]]])).toarray()


def raw_moments(variable):
    """Return E[x**k] for k = 1 to 4, computed from the expansions of x and x**2."""
    basis = ChaosBasis([variable], 12 if "log" in label(variable) else 2)
    x, square = basis.project(lambda xi: [xi[0], xi[0] ** 2])
    return [x[0], x @ x, x @ square, square @ square]


@pytest.mark.parametrize(
    "d",
    [
        stats.norm(2, 0.5),
        stats.norm(scale=3, loc=-1),
        stats.uniform(1, 3),
        stats.beta(2, 5, 1, scale=3),
        stats.beta(b=0.5, a=0.3),
        stats.arcsine(1, 2),
        stats.gamma(2.5, -1, 2),
        stats.erlang(3),
        stats.chi2(5, scale=2),
        stats.expon(1, 4),
        stats.poisson(3.5, 2),
        stats.lognorm(0.25, 1, 3),
        stats.weibull_min(1.5, 2, 3),
        stats.weibull_min(0.5, loc=5),
        stats.gumbel_r(10, 2),
        stats.truncnorm(-1, 2, 3, 0.5),
        stats.triang(0.3, 1, 2),
        stats.laplace(1, 2),
        stats.t(9, 1),
        stats.pareto(7),
        stats.rdist(0.5, 1),
        stats.dgamma(0.3, 1),
        stats.binom(10, 0.3, loc=2),
        stats.binom(10**5, 0.3),
        stats.geom(1e-4),
        stats.skellam(5, 3),
        stats.zipf(8),
        stats.rv_discrete(values=([1, 2.5, 7], [0.2, 0.3, 0.5]))(loc=1),
        stats.rv_histogram(([1, 0, 5, 2], [0, 1, 2, 3, 4]))(1, 2),
    ],
    ids=label,
)
def test_moments_against_scipy(d):
    mean, variance, skew, excess = map(float, d.stats("mvsk"))
    central = [1, 0, variance, skew * variance**1.5, (excess + 3) * variance**2]
    expected = [
        sum(comb(n, k) * central[k] * mean ** (n - k) for k in range(n + 1))
        for n in range(1, 5)
    ]
    np.testing.assert_allclose(raw_moments(d), expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("new", "old"),
    [
        (NORMAL, stats.norm()),
        (stats.Normal(mu=2, sigma=3), stats.norm(2, 3)),
        (2 * NORMAL + 1, stats.norm(1, 2)),
        (stats.Uniform(a=1, b=4), stats.uniform(1, 3)),
        (3 * GAMMA(a=2) + 1, stats.gamma(2, 1, 3)),
        (stats.exp(stats.Normal(mu=1, sigma=0.3)), stats.lognorm(0.3, 0, np.e)),
        (10 ** (0.1 * NORMAL), stats.lognorm(0.1 * np.log(10))),
        (stats.exp(stats.Normal(mu=0, sigma=0.2)) ** 2, stats.lognorm(0.4)),
        (stats.log(stats.exp(stats.Normal(mu=3, sigma=1))), stats.norm(3)),
        (
            stats.truncate(stats.Normal(mu=3, sigma=2), 1, 7),
            stats.truncnorm(-1, 2, 3, 2),
        ),
        (stats.exp(stats.Uniform(a=0, b=2)), stats.loguniform(1, np.e**2)),
        (abs(NORMAL), stats.halfnorm()),
        (NORMAL**2, stats.chi2(1)),
        (stats.norm, stats.norm()),
        (Ramp(a=0, b=1, name="norm"), stats.beta(2, 1)),
        (Bell()(2, 3), stats.norm(2, 3)),
    ],
    ids=label,
)
def test_equivalent_distributions_agree_and_pickle(new, old):
    assert_close(jacobi_matrix(new, 8), jacobi_matrix(old, 8), 1e-11)
    data = pickle.dumps(ChaosBasis([new], 8))
    xi = [old.ppf([0.1, 0.6, 0.9])]
    expected = ChaosBasis([old], 8).vandermonde(xi)
    assert_close(pickle.loads(data).vandermonde(xi), expected, 1e-10)
    names = {text for _, text, _ in pickletools.genops(data) if isinstance(text, str)}
    assert not [
        n for n in names if n.startswith(("scipy", "polyclasses")) and "._" in n
    ]


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs a later SciPy")
def test_scipys_newer_binomial_class():
    new, old = stats.Binomial(n=10, p=0.3), stats.binom(10, 0.3)
    assert_close(jacobi_matrix(new, 10), jacobi_matrix(old, 10), 1e-11)


def test_a_reflected_variable():
    basis = ChaosBasis(
        [5 - GAMMA(a=2), 5 - stats.exp(stats.Normal(mu=0, sigma=0.1))], 8
    )
    u = basis.project(lambda xi: xi)
    assert_close(basis.mean(u), [3, 5 - np.exp(0.005)])
    assert_close(basis.variance(u), [2, stats.lognorm(0.1).var()])
    assert_close(basis.evaluate(u, [1, 4.1]), [1, 4.1], 1e-10)


def test_a_mixture_with_a_narrow_distant_peak():
    parts = [NORMAL, stats.Normal(mu=300, sigma=0.01)]
    j = jacobi_matrix(stats.Mixture(parts, weights=[0.999, 0.001]), 1)
    assert_close((j @ j)[0, 0], 0.999 + 0.001 * (300**2 + 1e-4), 1e-10)


@pytest.mark.parametrize(
    ("d", "family", "loc", "scale"),
    [
        (stats.norm(1e9, 2), recurrences.hermite_e(), 1e9, 2),
        (stats.uniform(0, 4), recurrences.legendre(), 2, 2),
        (stats.beta(2, 3, 1, 2), recurrences.jacobi(2, 1), 2, 1),
        (stats.gamma(3, 1, 2), recurrences.laguerre(2), 1, 2),
        (GAMMA(a=3), recurrences.laguerre(2), 0, 1),
        (stats.expon(1, 2), recurrences.laguerre(), 1, 2),
        (stats.poisson(3, 1), recurrences.charlier(3), 1, 1),
    ],
)
def test_classical_families_are_exact(d, family, loc, scale):
    ours, classical, t = ChaosBasis([d], 150), ChaosBasis([family], 150), np.eye(1) / 2
    assert (ours.vandermonde(loc + scale * t) == classical.vandermonde(t)).all()


def test_a_lognormal_has_hermite_polynomials_of_its_logarithm():
    basis = ChaosBasis([stats.lognorm(0.5, 1, 3)], 4)
    u = basis.project(lambda xi: np.log((xi[0] - 1) / 3) ** 2)
    assert_close(u, [0.25, 0, 0.25 * np.sqrt(2), 0, 0])
    with pytest.raises(
        ValueError, match="above 1.0: samples are in the variable's own"
    ):
        basis.evaluate(u, [0.5])


def triangular_moment(k):
    c = mpmath.mpf(0.3)
    return 2 * (1 - c ** (k + 1)) / ((k + 1) * (k + 2) * (1 - c))


def student_moment(k, df=25):
    factors = (mpmath.mpf(df) * (j - 1) / (df - j) for j in range(2, k + 1, 2))
    return 0 if k % 2 else mpmath.fprod(factors)


@pytest.mark.parametrize(
    ("d", "moment", "degree"),
    [
        (stats.weibull_min(2), lambda k: mpmath.gamma(1 + mpmath.mpf(k) / 2), 30),
        (stats.weibull_min(0.5), lambda k: mpmath.factorial(2 * k), 30),
        (stats.laplace(), lambda k: 0 if k % 2 else mpmath.factorial(k), 30),
        (stats.triang(0.3), triangular_moment, 30),
        (stats.powerlaw(0.125), lambda k: 1 / mpmath.mpf(1 + 8 * k), 30),
        (stats.t(25), student_moment, 11),
        (stats.pareto(12), lambda k: 12 / mpmath.mpf(12 - k), 5),
        (stats.zipf(12), lambda k: mpmath.zeta(12 - k) / mpmath.zeta(12), 4),
    ],
)
def test_recurrences_against_exact_moments(d, moment, degree):
    with mpmath.workdps(150):
        moments = [moment(k) for k in range(2 * degree + 2)]
        rows = range(degree + 1)
        hankel, shifted = (
            mpmath.matrix([[moments[i + j + shift] for j in rows] for i in rows])
            for shift in (0, 1)
        )
        inverse = mpmath.inverse(mpmath.cholesky(hankel))
        expected = np.array((inverse * shifted * inverse.T).tolist(), float)
    errors = abs(jacobi_matrix(d, degree) - expected) / abs(expected).max(axis=0)
    assert errors.max() < 1e-10


def test_a_long_discrete_tail_against_meixner():
    p, j = 1e-3, np.arange(21)
    actual = jacobi_matrix(stats.nbinom(5, p), 20)
    np.testing.assert_allclose(np.diag(actual), (j + (j + 5) * (1 - p)) / p, 1e-10)
    couplings = np.sqrt(j * (j + 4) * (1 - p))[1:] / p
    np.testing.assert_allclose(np.diag(actual, 1), couplings, 1e-10)


def test_a_finite_distribution_at_its_highest_degree():
    basis = ChaosBasis([stats.binom(3, 0.25)], 3)
    u = basis.project(lambda xi: 2 ** xi[0])
    assert_close(
        basis.evaluate(basis.multiply(u, u), [range(4)]), [1, 4, 16, 64], 1e-12
    )


def test_a_missing_moment_or_degree_raises_only_when_needed():
    basis = pickle.loads(pickle.dumps(ChaosBasis([stats.pareto(5.5)], 2)))
    assert_close(basis.variance(basis.project(np.ravel)), stats.pareto(5.5).var())
    with pytest.raises(ValueError, match=r"pareto\(b=5.5\) has no .* order 6"):
        basis.project(np.ravel, points=4)
    basis = ChaosBasis([stats.triang(0.5)], 2)
    assert_close(basis.mean(basis.project(np.ravel, points=100)), 0.5)
    with pytest.raises(ValueError, match="computed to degree 99"):
        basis.project(np.ravel, points=101)


def test_a_density_that_does_not_integrate_to_one():
    class Scaled(stats.rv_continuous):
        def _pdf(self, x, factor):
            return factor + 0 * x

        def _cdf(self, x, factor):
            return x

    d = Scaled(a=0, b=1, name="scaled")
    ChaosBasis([d(1 + 1e-12)], 2)
    with pytest.warns(AccuracyWarning, match="scaled.* only within 1e-08"):
        ChaosBasis([d(1 + 1e-8)], 2)
    with pytest.raises(ValueError, match="add up to 1.0001"):
        ChaosBasis([d(1.0001)], 2)


@pytest.mark.parametrize(
    ("d", "degree", "error", "pattern"),
    [
        (stats.cauchy(1, 2), 0, ValueError, "cauchy.* no finite moment"),
        (stats.levy(), 1, ValueError, "levy.* no finite moment of order 1"),
        (stats.t(4), 2, ValueError, r"t\(df=4\) has no finite moment of order 4"),
        (
            stats.bernoulli(0.5),
            [2],
            ValueError,
            "bernoulli.* no polynomial of degree 2",
        ),
        (stats.poisson(0), 1, ValueError, "poisson.* positive"),
        (stats.norm(0, -1), 1, ValueError, "norm.* invalid parameters"),
        (stats.norm(0, np.inf), 1, ValueError, "norm.* finite"),
        (stats.Normal(mu=0, sigma=-1), 1, ValueError, "Normal.* invalid parameters"),
        (stats.norm([1, 2]), 1, ValueError, "one distribution for each variable"),
        (stats.gamma, 1, TypeError, r"frozen: call gamma\(a\)"),
        (stats.Normal, 1, TypeError, "scipy.stats distribution"),
        (stats.multivariate_normal([0, 0]), 1, TypeError, "univariate"),
    ],
)
def test_unusable_distributions_raise(d, degree, error, pattern):
    with pytest.raises(error, match=pattern):
        ChaosBasis([d], degree)


def test_a_pickle_opens_without_scipy_stats():
    data = pickle.dumps(
        ChaosBasis([stats.triang(0.5, 1, 2), recurrences.legendre()], 1)
    )
    code = f"""
        import pickle, sys
        mean = pickle.loads({data!r}).project(lambda xi: xi[0])[0]
        print(round(mean, 12), "scipy.stats" in sys.modules)
    """
    assert run_python(code) == "2.0 False"


def test_threads_leave_the_warning_filters_alone():
    before = list(warnings.filters)
    with ThreadPoolExecutor(2) as pool:
        [*pool.map(lambda c: ChaosBasis([stats.weibull_min(c)], 2), [2.0, 3.0] * 2)]
    assert warnings.filters == before


FEW_VALUES = [
    (stats.bernoulli(0.3), [0, 1]),
    (stats.binom(12, 0.1, loc=-3), range(-3, 10)),
    (stats.randint(1, 7), range(1, 7)),
    (stats.rv_discrete(values=([0.1, 0.7, 5], [0.2, 0.3, 0.5])), [0.1, 0.7, 5]),
    (stats.make_distribution(stats.binom)(n=3, p=0.5), range(4)),
    (recurrences.from_measure([0.7, 0, 0.1], [1, 2, 3], 2), [0, 0.1, 0.7]),
]
MANY_VALUES = [(stats.randint(0, 365), range(365)), (stats.binom(100, 0.1), range(101))]


@pytest.mark.parametrize(
    ("variable", "values", "degree", "points"),
    [(*case, *rule) for case in FEW_VALUES for rule in [(20, None), (1, 50)]]
    + [
        (*case, degree, 400) for case in FEW_VALUES + MANY_VALUES for degree in (200, 1)
    ],
)
def test_a_model_is_called_at_the_exact_values_of_a_discrete_variable(
    variable, values, degree, points
):
    seen = []
    basis = pickle.loads(pickle.dumps(ChaosBasis([variable], degree)))
    basis.project(lambda xi: seen.extend(xi[0]) or xi[0], points)
    assert seen == [*values] and len(basis) == min(degree + 1, len(values))


def test_a_model_that_branches_on_a_bernoulli_variable():
    basis = ChaosBasis([stats.bernoulli(0.3)], 1)
    assert_close(basis.mean(basis.project(lambda x: np.where(x[0], 100.0, 0.0))), 30)


def test_a_total_degree_basis_omits_terms_that_a_discrete_variable_lacks():
    basis = ChaosBasis([stats.bernoulli(0.3), stats.norm()], 3)
    full = ChaosBasis([stats.norm()] * 2, 3).indices
    assert basis.indices.tolist() == full[full[:, 0] < 2].tolist()
    u = basis.project(lambda xi: xi[0] * xi[1] ** 2)
    assert_close(basis.variance(u), 0.81)
    x, y = (basis.project(lambda xi, m=m: xi[m]) for m in range(2))
    assert_close(basis.multiply(basis.multiply(x, y), basis.multiply(x, y))[:2], u[:2])
    solution = basis.solve(basis.affine_terms([[1]], [[[1]], [[0]]]), [1])
    assert_close(basis.mean(solution), [0.7 + 0.3 / 2])
    assert len(ChaosBasis([stats.bernoulli(0.5)] * 12, 100)) == 2**12
