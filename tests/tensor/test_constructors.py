"""Interpolation, least-squares fits and `variables` in several variables."""

import numpy as np
import pytest
from astropy.modeling import fitting, models

import polyclasses as pc
from polyclasses import Chebyshev, Legendre, Polynomial, TensorPolynomial
from tests.support import assert_close
from tests.support.tensors import box_points, every_basis, make_tensor


@every_basis
def test_constructors(names, rng):
    p = make_tensor(names, rng.normal(size=(4, 3, 2)))
    kind, (x, y) = [p.along(0), p.along(1)], box_points(p)
    scattered = [rng.choice(axis, 80) for axis in (x, y)]
    for q in (
        TensorPolynomial.interpolate(p, (3, 2), kind),
        TensorPolynomial.fit(scattered, p(*scattered), (3, 2), kind),
        TensorPolynomial.fit((x[:, None], y), p.grid(x, y), (3, 2), kind),
        TensorPolynomial.fit_grid((x, y), p.grid(x, y), (3, 2), kind),
    ):
        assert q.kind == p.kind and q.shape == p.shape
        assert_close(q.coef, p.coef, 1e-9)
    u, v = TensorPolynomial.variables(kind)
    assert_close(
        (u**2 - u * v + 1).grid(x, y), (x**2 + 1)[:, None] - np.outer(x, y), 1e-12
    )
    data = np.cos(scattered[0]) + rng.normal(size=80)
    plane = TensorPolynomial.fit(scattered, data, (3, 2), kind, total=True)
    powers = [(i, j) for i in range(4) for j in range(3) if i + j <= 3]
    a, b = (s - s.mean() for s in scattered)
    matrix = np.column_stack([a**i * b**j for i, j in powers])
    assert plane.degree() == (3, 2)
    assert_close(plane(*scattered), matrix @ np.linalg.lstsq(matrix, data)[0], 1e-9)


@pytest.mark.parametrize("cls", [Legendre, Chebyshev])
def test_an_image_against_astropy(cls, rng):
    x, y = np.meshgrid(np.arange(30.0), np.arange(20.0), indexing="ij")
    image = np.exp(x / 30 - (y / 20) ** 2) + rng.normal(0, 0.1, x.shape)
    model = getattr(models, f"{cls.__name__}2D")(4, 3)
    model = fitting.LinearLSQFitter()(model, x, y, image)
    c = [[getattr(model, f"c{i}_{j}").value for j in range(4)] for i in range(5)]
    assert_close(TensorPolynomial.fit((x, y), image, (4, 3), cls).coef, c, 1e-12)
    p = TensorPolynomial.fit_grid((x[:, 0], y[0]), image, (4, 3), cls)
    assert_close(p.coef, c, 1e-12)
    assert_close(p(x, y), model(x, y), 1e-12)
    model = fitting.LinearLSQFitter()(models.Polynomial2D(3), x, y, image)
    assert_close(
        TensorPolynomial.fit((x, y), image, 3, cls, total=True)(x, y), model(x, y), 1e-9
    )
    hidden = np.ma.array(np.where(x > 20, np.nan, image), mask=x > 20)
    assert TensorPolynomial.fit((x, y), hidden, 2, cls) == TensorPolynomial.fit(
        (x[:21], y[:21]), image[:21], 2, cls
    )


@pytest.mark.parametrize(("cls", "degree"), [(pc.Laguerre, 8), (Polynomial, 30)])
def test_condition_numbers_multiply_in_a_grid_fit(cls, degree, rng):
    x, image = np.linspace(0, 1, 100), rng.normal(size=(100, 100))
    with pytest.warns(np.exceptions.RankWarning):
        p = TensorPolynomial.fit_grid((x, x), image, degree, cls)
    assert (p.grid(x, x) - image).std() < image.std()
