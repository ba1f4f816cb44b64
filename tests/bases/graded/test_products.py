"""Products and multiplication matrices in degree-graded bases."""

import pytest

import polyclasses as pc
from polyclasses import Hermite, HermiteE, Legendre, recurrences
from tests.support import assert_close, family, fractions, product_errors


@pytest.mark.parametrize("name", product_errors.GRADED)
def test_graded_products_and_matrices(name, rng):
    make = product_errors.GRADED[name]
    reference = product_errors.Linearization(make, 120)
    for n, m in (120, 120), (60, 60), (20, 100), (3, 120), (119, 40):
        a, b = rng.normal(size=n + 1), rng.normal(size=m + 1)
        p, q = make(a), make(b)
        results = [(p * q).coef, (q * p).coef]
        results += [a @ q.multiplication_matrix(n), b @ p.multiplication_matrix(m)]
        assert reference.error(a, b, *results) < 1e-13


def test_unnormalised_hermite_product_warns_when_it_overflows():
    with pytest.warns(RuntimeWarning) as record:
        Hermite.basis(200) ** 2
    assert "overflow" in str(record[0].message)


@pytest.mark.sanitizer
def test_legendre_value_and_square_at_high_degree():
    assert_close(Legendre.basis(90)(0.3), 0.06572200107866337, 1e-14)
    c = (Legendre.basis(60) ** 2).coef
    assert_close(c[0], 1 / 121, 1e-14)
    assert not c[1::2].any()
    assert (c >= 0).all()
    assert_close(c.sum(), 1, 1e-14)


def test_a_large_hermite_multiplication_matrix_is_accurate():
    d = HermiteE([1, 2, 3])
    exact = HermiteE(fractions(d.coef)).multiplication_matrix(300).astype(float)
    assert_close(d.multiplication_matrix(300), exact, 1e-15)


@pytest.mark.parametrize("name", ["monomial", "chebyshev", "legendre", "hermite"])
def test_a_classical_family_agrees_with_the_same_custom_recurrence(name, rng):
    classical = getattr(recurrences, name)()
    a, b = rng.normal(size=(2, 10))

    def results(recurrence):
        p, q = family(recurrence)(a), family(recurrence)(b[:4])
        return p * q, p**3, *divmod(p, q), p.deriv(), p.integ()

    bare = pc.Recurrence(*classical.coefficients(40))
    for actual, wanted in zip(results(classical), results(bare), strict=True):
        assert_close(actual.coef, wanted.coef, 1e-12)
