"""The six drop-in classes give NumPy's results, and print as NumPy's classes do."""

import operator
from fractions import Fraction as F

import numpy as np
import numpy.polynomial as npp
import pytest

import polyclasses as pc
from polyclasses import Legendre, Polynomial, Recurrence, RecurrenceBasis
from tests.support import NUMPY_SIX, assert_close, points_of


@pytest.mark.parametrize("cls", NUMPY_SIX)
@pytest.mark.parametrize("name", ["add", "sub", "mul", "floordiv", "mod", "divmod"])
def test_drop_in_classes_combine_with_numpys_on_either_side(cls, name):
    theirs, apply = getattr(npp, cls.__name__), getattr(operator, name, divmod)
    assert issubclass(cls, theirs)
    a, b = ([1, 2, 3, 4], [0, 2], None, "t"), ([2, 1], [0, 2], None, "t")
    expected = apply(theirs(*a), theirs(*b))
    for left, right in (cls, theirs), (theirs, cls):
        actual = apply(left(*a), right(*b))
        pairs = (actual, expected) if name == "divmod" else ([actual], [expected])
        for p, q in zip(*pairs, strict=True):
            assert (type(p), p.symbol, p.has_samedomain(q)) == (cls, "t", True)
            assert_close(p.coef, q.coef)
        assert left(*a) == right(*a) != left(*b)
        with pytest.raises(TypeError, match="Domains differ"):
            apply(left(*a), right([1], symbol="t"))
        with pytest.raises(ValueError, match="symbols differ"):
            apply(left([1]), right([1], symbol="t"))


def test_other_classes_of_numpy_do_not_combine(cls):
    other = npp.Hermite([1]) if cls is not pc.Hermite else npp.Legendre([1])
    assert not isinstance(cls([1]), type(other))
    for left, right in (cls([1]), other), (other, cls([1])):
        assert left != right
        with pytest.raises(TypeError, match="types differ"):
            left + right


def test_a_composition_is_trimmed():
    assert pc.Polynomial([1, 2])(pc.Polynomial([1, 0])).coef.tolist() == [3]


def test_a_fit_to_no_points_raises_as_in_numpy(cls):
    for kind in cls, npp.Polynomial:
        with pytest.raises(ValueError):
            kind.fit([], [], 1)


@pytest.fixture(params=NUMPY_SIX)
def ours(request):
    """Run the test with each of the six drop-in classes."""
    return request.param


@pytest.fixture
def theirs(ours):
    """Return NumPy's class with the same name as `ours`."""
    return getattr(npp, ours.__name__)


DOMAIN_OPTIONS = [
    {},
    {"domain": [2, 5], "symbol": "z"},
    {"domain": [0, 4], "window": [0, 1]},
]

X = np.linspace(2, 3, 12)
PROGRAMS = [
    lambda p, q: p + q,
    lambda p, q: p - p,
    lambda p, q: -q,
    lambda p, q: q + 1,
    lambda p, q: [1, 2] - q,
    lambda p, q: p * q,
    lambda p, q: q * 0,
    lambda p, q: q / 4,
    lambda p, q: q**0,
    lambda p, q: q**1,
    lambda p, q: q**3.0,
    lambda p, q: p // q,
    lambda p, q: p % q,
    lambda p, q: q // p,
    lambda p, q: q % p,
    lambda p, q: 2 % q,
    lambda p, q: q.deriv(),
    lambda p, q: p.deriv(0),
    lambda p, q: p.deriv(3),
    lambda p, q: p.deriv(30),
    lambda p, q: q.integ(),
    lambda p, q: (0 * q).integ(2, k=[0, 3]),
    lambda p, q: p.integ(3, k=[1, 2], lbnd=3),
    lambda p, q: p.integ(k=np.array([2])),
    lambda p, q: q.trim(),
    lambda p, q: q.trim(2.5),
    lambda p, q: q.trim(10),
    lambda p, q: p.cutdeg(2),
    lambda p, q: p.truncate(2),
    lambda p, q: p(q),
    lambda p, q: p.convert(),
    lambda p, q: q.convert([1, 2], npp.Hermite, [0, 3]),
    lambda p, q: p.basis(3, [1, 2]),
    lambda p, q: p.identity([1, 2], [3, 5], "y"),
    lambda p, q: p.fromroots([1, 2, 2, -4]),
    lambda p, q: p.fromroots([1j, 2], domain=None),
    lambda p, q: p.fit(X, np.exp(X), 3, w=X),
    lambda p, q: p.fit(X, np.exp(X) * 1j, [3, 0]),
    lambda p, q: p.fit(X * (1 + 1j), np.exp(X), 2),
]


@pytest.mark.parametrize("frame", DOMAIN_OPTIONS)
def test_polynomial_results(ours, theirs, frame):
    for program in PROGRAMS:
        actual, expected = (
            program(cls([1, -2, 3, 0.5, 4, -1], **frame), cls([3, 1, 2, 0], **frame))
            for cls in (ours, theirs)
        )
        assert_close(actual.coef, expected.coef, 1e-12)
        assert actual.coef.dtype == expected.coef.dtype
        assert actual.has_samedomain(expected) and actual.has_samewindow(expected)
        assert actual.symbol == expected.symbol


@pytest.mark.parametrize("frame", [*DOMAIN_OPTIONS, {"domain": [1j, 2]}])
@pytest.mark.parametrize("coef", [[2], [1, 2], [1, -2, 3, 0.5, 4, 0], [1j, 2, 3]])
def test_numerical_results(ours, theirs, frame, coef):
    p, q = ours(coef, **frame), theirs(coef, **frame)
    assert_close(p(X), q(X))
    assert_close(p(0.3), q(0.3))
    assert_close(p.linspace(7), q.linspace(7))
    # NumPy cannot integrate real coefficients on a complex domain.
    integral = theirs(np.array(coef, complex), **frame).integ(lbnd=1)
    assert_close(p.integ(lbnd=1).coef, integral.coef)
    assert p.mapparms() == q.mapparms()
    assert len(p.roots()) == len(q.roots())
    assert_close(np.poly(p.roots()), np.poly(q.roots()), 1e-12)
    assert (list(p), len(p), p.degree()) == (list(q), len(q), q.degree())


def test_fit_diagnostics(ours, theirs):
    results = (cls.fit(X, np.sin(9 * X), 4, full=True)[1] for cls in (ours, theirs))
    for actual, expected in zip(*results, strict=True):
        assert_close(actual, expected, 1e-11)
    assert ours.fit(X, X, 4, rcond=0.9, full=True)[1][1] < 5


def test_interpolate(ours):
    expected = npp.Chebyshev.interpolate(np.power, 5, [1, 3], args=(0.5,))
    actual = ours.interpolate(np.power, 5, [1, 3], args=(0.5,))
    assert_close(actual(X), expected(X), 1e-11)


@pytest.mark.parametrize(
    "frame", [*DOMAIN_OPTIONS, {"domain": [-2, 2]}, {"domain": [0, 2]}]
)
@pytest.mark.parametrize(
    "coef",
    [
        [2],
        [-1, 0, -1e-12, np.nan, np.inf, -0.0],
        np.arange(-20, 20) / 7,
        np.float32([0.1, -0.2]),
        [1j, -2, 3 - 1j],
        [F(1, 2), F(-1, 3), F(0)],
    ],
)
def test_printing(ours, theirs, frame, coef):
    p, q = ours(coef, **frame), theirs(coef, **frame)
    for width in 1, 30, 31, 32, 75:
        with np.printoptions(linewidth=width):
            for show in str, repr, "{:ascii}".format, "{:unicode}".format:
                assert show(p) == show(q)
    assert p._repr_latex_() == q._repr_latex_()


def test_print_style(ours, theirs, monkeypatch):
    monkeypatch.setattr(theirs.__base__, "_use_unicode", True)
    npp.set_default_printstyle("ascii")
    assert str(ours([1, 2, 3])) == f"{theirs([1, 2, 3]):ascii}"


def test_cast_to_and_from_numpys_class_copies_the_coefficients(ours, theirs, rng):
    c = np.append(rng.normal(size=300), 0)
    for source, target in (ours, theirs), (theirs, ours):
        p = source(c, [2, 5], symbol="z")
        result = target.cast(p, p.domain)
        assert type(result) is target
        assert (result.coef.tobytes(), result.symbol) == (c.tobytes(), "z")
        assert not np.shares_memory(result.coef, p.coef)
        assert target.cast(source(c)).coef.tobytes() == c.tobytes()


class Shifted(RecurrenceBasis):
    recurrence = Recurrence(lambda j: (j + 1) / 2, 0.5, lambda j: j / 8, (0, 2))


@pytest.mark.parametrize("coef", [[2], [1, 2], [1, 2, 3, 4]])
def test_as_kind_in_numpys_convert(cls, theirs, coef):
    source = theirs(coef, [0, 2])
    for kind in cls, Shifted:
        p = source.convert(kind=kind)
        assert (type(p), p.degree()) == (kind, source.degree())
        assert p.domain.tolist() == kind.domain.tolist()
        assert_close(p(points_of(p)), source(points_of(p)))


def test_a_third_partys_subclass_of_numpys_base(cls):
    hooks = {
        k: v for k, v in vars(npp.Legendre).items() if not k.startswith(("__", "_abc"))
    }
    foreign = type("Foreign", npp.Legendre.__bases__, hooks)
    for p in cls([1, 2, 4]), cls([3]):
        q = p.convert(kind=foreign)
        assert type(q) is foreign
        assert_close(q(X), p(X))
        assert_close(cls.cast(q)(X), p(X))


def test_the_rank_of_a_fit_has_numpys_type():
    found, wanted = (
        cls.fit([0, 1, 2, 3], [1, 0, 2, 5], 2, full=True)[1][1]
        for cls in (Legendre, npp.Legendre)
    )
    assert (found, type(found)) == (wanted, type(wanted))


def test_the_types_that_differ_from_numpys():
    c = np.float32([1, -2.2, 1])
    assert (Polynomial(c)(1.1).dtype, npp.Polynomial(c)(1.1).dtype) == ("f4", "f8")
    assert Polynomial([2**70, 1]).coef.dtype == float
