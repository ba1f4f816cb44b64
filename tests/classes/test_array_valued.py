"""Array-valued polynomials agree with their components, and with SciPy and NumPy."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction as F

import mpmath
import numpy as np
import numpy.polynomial as npp
import pytest
import sympy as sp
from flint import arb, fmpq
from numpy.polynomial import legendre
from scipy import interpolate

from polyclasses import Bernstein, Chebyshev, Lagrange, Legendre, Newton, Polynomial
from tests.support import assert_close, chebyshev_nodes, points_of


def point_at_fraction(p, share):
    """Return the point that lies the fraction `share` of the way along `p`'s domain."""
    return float(p.domain[0] + share * (p.domain[1] - p.domain[0]))


#: Each operation returns a polynomial, or an array whose last axes are the value axes.
OPERATIONS = {
    "values": lambda p, q: p(points_of(p).reshape(3, 3)),
    "one value": lambda p, q: p(point_at_fraction(p, 0.3)),
    "sum": lambda p, q: p + q,
    "difference": lambda p, q: q - p,
    "numbers": lambda p, q: 3 - 2 * -p / 4,
    "product": lambda p, q: p * q,
    "accurate product": lambda p, q: p.multiply(q, method="accurate"),
    "power": lambda p, q: q**3,
    "power 0": lambda p, q: q**0,
    "accurate power": lambda p, q: q.power(3, method="accurate"),
    "quotient": lambda p, q: p // q,
    "remainder": lambda p, q: p % q,
    "by a line": lambda p, q: p // q.cutdeg(1),
    "low dividend": lambda p, q: q % p,
    "exact division": lambda p, q: (p * q).lift(8) // q.lift(3),
    "derivative": lambda p, q: p.deriv(2),
    "high derivative": lambda p, q: p.deriv(7),
    "integral": lambda p, q: p.integ(2, k=[1], lbnd=point_at_fraction(p, 0.25)),
    "lift": lambda p, q: p.lift(9),
    "trim": lambda p, q: q.lift(6).trim(),
    "cutdeg": lambda p, q: p.cutdeg(2),
    "composition": lambda p, q: p(q / 64 + int(p.domain[0])),
    "to Bernstein": lambda p, q: p.convert(p.domain, Bernstein),
    "to Polynomial": lambda p, q: p.convert(p.domain, Polynomial),
    "to Newton": lambda p, q: p.convert(p.domain, Newton, nodes=None),
    "to Lagrange": lambda p, q: p.convert(p.domain, Lagrange, nodes=None),
    "integrate": lambda p, q: p.integrate(
        point_at_fraction(p, 0.125), point_at_fraction(p, 0.75)
    ),
    "conjugate": lambda p, q: p.conj() * p.real + q.imag,
    "copy": lambda p, q: copy.deepcopy(p),
}
ROOT_FINDING_OPERATIONS = {
    "roots": lambda p, q: p.roots(),
    "lifted roots": lambda p, q: q.lift(5).roots(),
    "real roots": lambda p, q: p.real_roots(),
    "extrema": lambda p, q: np.array(p.extrema()),
}


def as_values(result):
    """Return `result` as a complex array, sampling it first if it is a polynomial."""
    if hasattr(result, "coef"):
        result = result([F(x) for x in points_of(result, 7)])
    # In python-flint 0.7, an fmpq cannot be converted to a float.
    values = [F(str(v)) if isinstance(v, fmpq) else v for v in np.ravel(result)]
    return np.array([*map(complex, values)]).reshape(np.shape(result))


def assert_components_agree(operations, p, q, indices, tolerance):
    """Assert that each operation gives the same on a batch as on single components.

    For each index in `indices`, the components are ``p.entries[index]`` and
    ``q.entries[index[1:]]``.
    """
    for name, operation in operations.items():
        whole = as_values(operation(p, q))
        for index in indices:
            own = as_values(operation(p.entries[index], q.entries[index[1:]]))
            part = whole[(..., *index)]
            if "roots" in name:
                assert np.isnan(part[len(own) :]).all(), name
                part = part[: len(own)]
            assert part.shape == own.shape, name
            assert abs(part - own).max(initial=0) <= tolerance * abs(own).max(
                initial=1
            ), name


@pytest.mark.parametrize("shape", [(2, 3), (3, 7)])
def test_every_operation_agrees_component_by_component(make, shape, rng):
    p, q = make(rng.normal(size=(5, *shape))), make(rng.normal(size=(3, shape[1])))
    wide = Bernstein.stack if isinstance(p, Bernstein) else type(p).stack
    q_wide = wide([q] * shape[0])
    operations = {
        name: lambda p, q, f=f: f(p, q_wide if p.shape else q)
        for name, f in (OPERATIONS | ROOT_FINDING_OPERATIONS).items()
    }
    assert_components_agree(operations, p, q, [(0, 0), (1, 2), (-1, -1)], 1e-10)
    assert p * q == p * q_wide and (q + p).shape == shape


@pytest.mark.parametrize(
    "number",
    [np.float32, complex, np.longdouble, F, fmpq, Decimal, mpmath.mpf, sp.Integer, arb],
)
@pytest.mark.parametrize("cls", [Legendre, Newton, Bernstein, Lagrange])
def test_every_number_type(cls, number):
    def polynomial(rows):
        return cls([[[number(v) for v in row]] for row in rows])

    p = polynomial([[3, 1], [-1, 5], [4, 9], [1, -2], [-5, 6]])
    q = polynomial([[2, 8], [-7, 1], [6, 3]])
    assert repr(pickle.loads(pickle.dumps(p))) == repr(p)
    operations = OPERATIONS | (
        {} if number in (complex, arb) else ROOT_FINDING_OPERATIONS
    )
    if number is arb:
        # A ball around zero may not be zero, so degree elevation cannot be undone.
        del operations["exact division"]
    operations = {
        n: lambda a, b, f=f: f(a, q if a.shape else b) for n, f in operations.items()
    }
    assert_components_agree(
        operations, p, q.entries[0], [(0, 1)], 1e-4 if number is np.float32 else 1e-11
    )


def test_components_of_different_numerical_degrees(make):
    entries = [
        make([3]),
        make([0]),
        make([1, -2]),
        make([1, -2, 5]),
        make([2, 1, 7, -9]),
    ]
    p = type(entries[0]).stack([entry.lift(5) for entry in entries])
    assert p.trim().degree() == 3 and p.roots().shape == (3, 5)
    assert np.isnan(p.roots()).sum(axis=0).tolist() == [3, 3, 2, 1, 0]
    divisors, x = p.entries[[0, 2, 3, 4]], points_of(p)
    quotient, remainder = divmod(entries[4], divisors)
    for k, entry in enumerate(entries[:1] + entries[2:]):
        assert_close(quotient(x)[:, k], (entries[4] // entry)(x), 1e-11)
        assert abs(remainder(x)[:, k] - (entries[4] % entry)(x)).max() < 1e-9
    with pytest.raises(ZeroDivisionError):
        p // p


@pytest.mark.parametrize("degrees", [(1, 70), (40, 90), (150, 140)])
@pytest.mark.parametrize(
    "cls", [Polynomial, Chebyshev, Legendre, Newton, Bernstein, Lagrange]
)
def test_components_of_high_degree(cls, degrees, rng):
    p, q = (cls(rng.normal(size=(n + 1, 17))) for n in degrees)
    for operation in np.multiply, np.add, lambda a, b: (a * b).integ().deriv(2):
        operation = {np.multiply: cls.__mul__, np.add: cls.__add__}.get(
            operation, operation
        )
        expected = operation(p.entries[16], q.entries[16])
        assert_close(operation(p, q).coef[:, 16], expected.coef, 1e-11)


def test_a_nan_stays_in_its_own_component(make, rng):
    c, d = rng.normal(size=(5, 1, 18)), rng.normal(size=(3, 1, 18))
    c[2, 0, 1] = np.nan
    p, q = make(c), make(d)
    operations = {
        n: lambda a, b, f=f: f(a, q if a.shape else b)
        for n, f in (OPERATIONS | ROOT_FINDING_OPERATIONS).items()
    }
    assert_components_agree(operations, p, q.entries[0], [(0, 0), (0, 2)], 1e-10)
    assert np.isnan((p * q).coef[:, 0, 1]).any() and np.isnan(p.extrema().max[0, 1])


@pytest.mark.parametrize("shape", [(0,), (2, 0)])
def test_value_axes_of_length_zero(make, shape):
    p, q = make(np.ones((5, *shape))), make(np.ones((3, *shape)))
    for name, operation in (OPERATIONS | ROOT_FINDING_OPERATIONS).items():
        assert operation(p, q).shape[-len(shape) :] == shape, name
    assert p.inner(q).shape == shape * 2 and str(p) and repr(p)
    assert type(p).fit([0, 1, 2], np.ones((3, *shape)), 1).shape == shape


def test_against_scipy(rng):
    c, x, t = rng.normal(size=(6, 2, 3)), chebyshev_nodes(6), rng.uniform(-1, 1, (4, 5))
    curve, theirs = Bernstein(c, [-1, 1]), interpolate.BPoly(c[:, None], [-1, 1])
    assert_close(curve(t), theirs(t))
    assert_close(curve.deriv()(t), theirs.derivative()(t))
    assert_close(curve.integrate(0.5, -0.2), theirs.integrate(0.5, -0.2))
    for part in curve.split(0.1):
        assert_close(part(points_of(part)), theirs(points_of(part)))
    assert_close(Lagrange(c, nodes=x)(t), interpolate.BarycentricInterpolator(x, c)(t))
    x = [-1, -1, 0, 0.5, 0.5, 0.5]
    assert_close(Newton.from_points(x, c)(t), interpolate.KroghInterpolator(x, c)(t))


def test_against_numpy(rng):
    c, x, y = rng.normal(size=(6, 20)), np.linspace(-1, 1, 20), rng.normal(size=(20, 3))
    assert_close(Legendre(c)(x), legendre.legval(x, c).T)
    assert_close(Legendre(c)(x, tensor=False), legendre.legval(x, c, tensor=False))
    assert_close(Legendre(c).deriv().coef, legendre.legder(c))
    assert_close(Legendre.basis_vector(5)(x), legendre.legvander(x, 5))
    fit, diagnostics = Legendre.fit(x, y, 4, w=x + 2, full=True)
    expected, theirs = legendre.legfit(x, y, 4, w=x + 2, full=True)
    for actual, wanted in zip(
        [fit.coef, *diagnostics], [expected, *theirs], strict=True
    ):
        assert_close(actual, wanted)
    y[3, 1] = np.nan
    assert np.isnan(Legendre.fit(x, y, 4).coef).all(axis=0).tolist() == [
        False,
        True,
        False,
    ]


def test_each_component_at_its_own_point(make, rng):
    p = make(rng.normal(size=(4, 2, 3)))
    x = rng.uniform(*sorted(p.domain), (5, 2, 1))
    values = p(x, tensor=False)
    assert values.shape == (5, 2, 3) and p(x[0, 0, 0], tensor=False).shape == (2, 3)
    assert_close(values[:, 1, 2], p.entries[1, 2](x[:, 1, 0]))
    masked = p(np.ma.array(x[:, 0, 0], mask=[0, 1, 0, 0, 0]))
    assert masked.mask.all(axis=(1, 2)).tolist() == [0, 1, 0, 0, 0]


def test_interpolation(cls):
    def circle(x):
        return np.stack([np.cos(x), np.sin(x)], axis=-1)

    for degree in 20, None:
        p = cls.interpolate(circle, degree, [0, 1])
        assert_close(p(points_of(p)), circle(points_of(p)), 1e-12)


@pytest.mark.parametrize(
    "shapes",
    [
        ((3,), (3,)),
        ((2, 3), (3,)),
        ((3,), (3, 2)),
        ((2, 3), (3, 4)),
        ((3,), (5, 3, 2)),
        ((5, 2, 3), (3,)),
        ((2, 3), (5, 3, 2)),
        ((5, 1, 2, 3), (4, 3, 2)),
    ],
)
def test_matmul(cls, shapes, rng):
    p, q = (cls(rng.normal(size=(3, *shape))) for shape in shapes)
    a, b = p(0.3), q(0.3)
    for result in p @ q, p @ b, a @ q, a.tolist() @ q:
        assert_close(result(0.3), a @ b)


@pytest.mark.parametrize(
    "index",
    [
        0,
        (1, 2),
        np.s_[..., ::-1],
        np.s_[None, :, 0],
        ([1, 0], [2, 2]),
        np.array([True, False]),
        np.s_[[0, 1], None, [1, 2]],
        (),
    ],
)
def test_entries_index_as_numpy_does(index, rng):
    p = Lagrange(rng.normal(size=(3, 2, 3)), nodes=[0, 1, 3])
    assert_close(p.entries[index](0.4), p(0.4)[index])
    assert not np.shares_memory(p.entries[index].coef, p.coef)


def test_stack(cls):
    p, q = cls([[1, 2], [3, 4]]), cls([[1, 0], [0, 1], [5, 5]])
    for axis in 0, 1, -1:
        assert_close(cls.stack([p, q], axis)(0.3), np.stack([p(0.3), q(0.3)], axis))
    assert np.array([p, q]).shape == (2,) and len(p.entries) == 2


@pytest.mark.parametrize("cls", [Newton, Lagrange])
def test_stack_on_different_nodes(cls):
    p, q = cls([1, 2], nodes=[0, 1]), cls([1, 0, 3], nodes=[-1, 2, 3])
    assert_close(cls.stack([p, q])(0.3), [p(0.3), q(0.3)])


@pytest.mark.parametrize(
    ("call", "error", "pattern"),
    [
        (lambda C, p: C([[1, 2], [1, 2, 3]]), ValueError, r"\(2,\) and \(3,\)"),
        (lambda C, p: p + C(np.ones((2, 3))), ValueError, r"\(2,\) and \(3,\)"),
        (lambda C, p: p([1, 2, 3], tensor=False), ValueError, r"\(2,\) and \(3,\)"),
        (lambda C, p: p @ np.ones(3), ValueError, r"\(2,\) and \(3,\)"),
        (lambda C, p: C.stack([p, C([1])]), ValueError, r"\(2,\) and \(\)"),
        (lambda C, p: C.stack([p, 1]), TypeError, "polynomials"),
        (lambda C, p: C.stack([]), ValueError, "at least one"),
        (lambda C, p: C([1]) @ p, ValueError, "value axes"),
        (lambda C, p: p + [1, 2], TypeError, r"\(c\) for the coefficients.*\(\[v\]\)"),
        (lambda C, p: np.ones(2) * p, TypeError, "constant"),
        (lambda C, p: p.entries[0, 0], IndexError, "too many"),
        (lambda C, p: p[0], TypeError, "subscriptable"),
        (lambda C, p: p.integ(k=[[1, 2, 3]]), ValueError, r"\(3,\)"),
        (lambda C, p: p.multiplication_matrix(1), ValueError, "scalar polynomial"),
        (lambda C, p: p.convert(kind=npp.Legendre), ValueError, "scalar polynomial"),
        (lambda C, p: C.basis_vector(10**5), ValueError, "max_matrix_bytes"),
        (
            lambda C, p: C(np.ones((1, 10**5))) * C(np.ones((1, 10**5, 1))),
            ValueError,
            "max_matrix_bytes",
        ),
        (
            lambda C, p: C(np.ones((2, 10**5)))(np.ones(10**5)),
            ValueError,
            "max_matrix_bytes",
        ),
        (lambda C, p: C(np.ones((2, 10**5))) ** 10**4, ValueError, "max_matrix_bytes"),
    ],
)
def test_bad_input(cls, call, error, pattern):
    with pytest.raises(error, match=pattern):
        call(cls, cls([[1, 2], [3, 4]]))


@pytest.mark.parametrize("cls", [Bernstein, Lagrange])
def test_an_elevated_component_keeps_its_numerical_degree_in_a_batch(cls):
    both = cls.stack([cls([0.1, 7]).lift(3), cls([0, 1, -2, 5])])
    assert not both.deriv(2).coef[:, 0].any()
    assert np.isnan(both.deriv(2).real_roots()[:, 0]).all()


def test_a_nan_does_not_hide_the_overflow_of_another_derivative():
    with pytest.warns(RuntimeWarning, match="overflow"):
        Bernstein([[np.nan, 1e308], [0, -1e308]]).deriv()


def test_a_batch_with_no_components_has_degree_zero(make):
    p = make(np.zeros((4, 0)))
    for result in p.trim(), *divmod(p, make([1, 2])):
        assert result.coef.shape == (1, 0)
    assert p.roots().shape == (0, 0)
