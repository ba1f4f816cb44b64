"""Arguments and coefficients from other libraries: units, masks and uncertainties."""

from dataclasses import dataclass

import astropy.units as u
import numpy as np
import pint
import pytest
from astropy.utils.masked import Masked
from uncertainties import nominal_value, std_dev, ufloat, unumpy

import polyclasses as pc

UNITS = pint.UnitRegistry()
X = np.array([0.25, 0.5, 0.75])


@dataclass
class Dual:
    """A dual number: a value and its derivative, which `float` would silently drop."""

    value: float
    slope: float = 0

    def __add__(self, other):
        other = other if isinstance(other, Dual) else Dual(other)
        return Dual(self.value + other.value, self.slope + other.slope)

    def __mul__(self, other):
        other = other if isinstance(other, Dual) else Dual(other)
        slope = self.value * other.slope + self.slope * other.value
        return Dual(self.value * other.value, slope)

    __radd__, __rmul__ = __add__, __mul__

    def __float__(self):
        return float(self.value)


@pytest.fixture(params=[[3], [1, 2], [1, -2, 4, 3]], ids=len)
def p(make, request):
    """Run the test with polynomials of degrees 0, 1 and 3 in every basis."""
    return make(request.param)


def assert_near(actual, expected):
    np.testing.assert_allclose(actual, expected, 1e-11, 1e-11)


def test_quantities_uncertainties_and_masks_give_numpys_values():
    p = pc.Polynomial([1, 2, 3])
    assert p(50 * u.percent) == 2.75
    value = p(ufloat(2, 0.1))
    assert (value.n, value.s) == (17, pytest.approx(1.4))
    x = np.ma.array([1.0, 2], mask=[0, 1], fill_value=-9)
    assert pc.Polynomial([1, 2])(x).filled().tolist() == [3, -9]


@pytest.mark.parametrize("percent", [u.percent, UNITS.percent], ids=["astropy", "pint"])
def test_quantities(p, percent):
    for x in X, 0.5:
        value = p(100 * x * percent)
        assert type(value) is type(1 * percent)
        assert_near([*map(float, np.ravel(np.atleast_1d(value)))], np.ravel(p(x)))


@pytest.mark.parametrize("metre", [u.m, UNITS.m], ids=["astropy", "pint"])
def test_an_argument_with_a_dimension_raises(make, metre):
    with pytest.raises((u.UnitsError, pint.DimensionalityError)):
        make([1, 2, 4])(2 * metre)


def test_astropys_masked_arrays(p):
    for x in X, 100 * X * u.percent:
        value = p(Masked(x, mask=[0, 1, 0]))
        assert type(value) is type(Masked(x))
        assert value.mask.tolist() == [False, True, False]
        assert_near([*map(float, value.unmasked)], p(X))


def test_numpys_masked_arrays(p):
    x = np.ma.array([0.25, np.inf, 0.75], mask=[0, 1, 0], fill_value=-9, hard_mask=True)
    value = p(x)
    assert_near(value.filled(), [p(0.25), -9, p(0.75)])
    assert value.hardmask and not np.shares_memory(value.mask, x.mask)
    assert p(np.ma.masked) is np.ma.masked
    assert p(np.ma.array([1, 2], mask=[0, 1])).fill_value == 1e20


def test_any_subclass_of_ndarray(p):
    class Tagged(np.ndarray):
        def __array_finalize__(self, source):
            self.tag = getattr(source, "tag", None)

    x = X.view(Tagged)
    x.tag = "mine"
    assert (type(p(x)), p(x).tag) == (Tagged, "mine")
    assert_near(np.asarray(p(x)), p(X))


def test_uncertainties(p):
    value, values = p(ufloat(0.5, 0.1)), p(unumpy.uarray(X, 0.1))
    assert_near([value.n, value.s], [p(0.5), 0.1 * abs(p.deriv()(0.5))])
    assert_near(unumpy.nominal_values(values), p(X))
    assert_near(unumpy.std_devs(values), 0.1 * abs(p.deriv()(X)))


def test_dual_numbers(p):
    for value in p(Dual(0.5, 1)), p([Dual(0.5, 1), 2])[0]:
        assert_near([value.value, value.slope], [p(0.5), p.deriv()(0.5)])


def test_array_valued_polynomials(cls):
    p = cls([[1, 2], [0, 1], [4, -1]])
    assert_near(p(100 * X * u.percent).to_value(u.one), p(X))
    assert_near(unumpy.nominal_values(p(ufloat(0.5, 0.1))), p(0.5))
    assert_near(p(Dual(0.5, 1)).slope, p.deriv()(0.5))
    assert p(np.ma.array(X, mask=[0, 1, 0])).mask[:, 1].tolist() == [False, True, False]


def test_foreign_coefficients(cls):
    a, unit = ufloat(2, 0.1), cls([1, 0, 0])
    for program in (
        lambda p: p(0.3),
        lambda p: (p * cls([1, 2]) + 1)(0.3),
        lambda p: p.deriv()(0.3),
        lambda p: p.integ()(0.3),
        lambda p: p.convert(kind=pc.Chebyshev)(0.3),
    ):
        value, plain = program(cls([a, 1, 3])), program(cls([2, 1, 3]))
        moved = program(cls([2, 1, 3]) + unit) - plain
        assert_near([nominal_value(value), std_dev(value)], [plain, 0.1 * abs(moved)])


def test_foreign_coefficients_print(cls):
    assert str(cls([ufloat(2, 0.1), 1])).startswith("2.00+/-0.10")


@pytest.mark.parametrize(
    "program",
    [
        lambda cls, d: cls.fit(X, [d, 1, 2], 1),
        lambda cls, d: cls.fit([d, 1, 2], X, 1),
        lambda cls, d: cls.fit(X, X, 1, w=[d, 1, 1]),
        lambda cls, d: cls([d, 1, 2]).roots(),
        lambda cls, d: cls([d, 1, 2]).real_roots(),
        lambda cls, d: cls([d, 1, 2]).extrema(),
        lambda cls, d: cls([1, 2]).real_roots(d, 1),
        lambda cls, d: cls([1, 2], [d, 3]),
    ],
)
def test_an_unknown_number_is_not_turned_into_a_float(cls, program):
    with pytest.raises(TypeError):
        program(cls, Dual(0.5, 1))


def test_an_unknown_object_is_not_turned_into_a_float(cls):
    class Length:
        def __float__(self):
            return 2.0

    p = cls([1, 2])
    for use in p, p.__truediv__, lambda x: p * x, lambda x: cls([x, 1]):
        with pytest.raises(TypeError):
            use(Length())


@pytest.mark.parametrize("units", [u, UNITS], ids=["astropy", "pint"])
def test_a_quantity_as_a_point(cls, units):
    p = cls([1, -2, 4])
    programs = [lambda x: p.integ(lbnd=x), lambda x: p.integrate(0, x)]
    programs += [lambda x: p.extrema(0, x), *([p.split] if cls is pc.Bernstein else [])]
    for program in programs:
        assert program(50 * units.percent) == program(0.5)
        with pytest.raises(TypeError):
            program(0.5 * units.m)


@pytest.mark.parametrize("metre", [u.m, UNITS.m], ids=["astropy", "pint"])
def test_a_unit_is_dropped_with_a_warning(cls, metre):
    for program in (
        lambda unit: cls(X * unit),
        lambda unit: cls(X, X[:2] * unit),
        lambda unit: cls(X) * (2.0 * unit),
        lambda unit: cls.fit(X, X * unit, 1),
        lambda unit: cls.interpolate(lambda x: x * unit, 1),
    ):
        with pytest.warns(UserWarning, match="unit of .* is dropped") as caught:
            assert program(metre) == program(1)
        assert {warning.filename for warning in caught} == {__file__}
        assert program((1 * metre / metre) ** 0) == program(1)
