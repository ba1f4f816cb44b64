"""Exact products of polynomials whose coefficients are Fractions."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

import polyclasses as pc
from polyclasses._kernels import rational

from ..harness.cases import Case, Comparison, ErrorFunction
from ..harness.inputs import GRADED_CLASSES


def random_fractions(degree: int, rng: np.random.Generator) -> list[Fraction]:
    """Return ``degree + 1`` non-zero fractions, of up to two digits over two digits."""
    odd_numerators = rng.integers(-99, 100, degree + 1) | 1
    denominators = rng.integers(1, 100, degree + 1)
    return list(map(Fraction, odd_numerators.tolist(), denominators.tolist()))


def exact_error(cls: Any, a: list[Fraction], b: list[Fraction]) -> ErrorFunction:
    """Return a function that gives the absolute error of ``cls(a) * cls(b)`` at 3/7.

    The function takes the product or its coefficients, and uses exact arithmetic.
    """
    x = Fraction(3, 7)

    def error(result: Any) -> float:
        product = cls(getattr(result, "coef", result))
        return float(abs(product(x) - cls(a)(x) * cls(b)(x)))

    return error


def compare_with_flint(
    cls: Any, n: int, m: int, rng: np.random.Generator
) -> Comparison:
    """Compare an exact monomial or Bernstein product with python-flint's product.

    Both calls start from lists of Fractions and return such a list, so the times
    include the conversions.
    """
    from flint import fmpq, fmpq_poly

    a, b = random_fractions(n, rng), random_fractions(m, rng)
    # A Bernstein product is a convolution of the coefficients scaled by binomials.
    a_scales, b_scales, product_scales = (
        [math.comb(degree, k) if cls is pc.Bernstein else 1 for k in range(degree + 1)]
        for degree in (n, m, n + m)
    )

    def to_flint(coef: list[Fraction], scales: list[int]) -> Any:
        pairs = zip(coef, scales, strict=True)
        return fmpq_poly([fmpq(c.numerator * k, c.denominator) for c, k in pairs])

    def peer() -> list[Fraction]:
        product = to_flint(a, a_scales) * to_flint(b, b_scales)
        pairs = zip(product.coeffs(), product_scales, strict=True)
        return [Fraction(int(c.p), int(c.q) * k) for c, k in pairs]

    error = exact_error(cls, a, b)
    return Comparison(lambda: (cls(a) * cls(b)).coef.tolist(), peer, error, error)


def compare_with_fraction_sums(
    cls: Any, n: int, m: int, rng: np.random.Generator
) -> Comparison:
    """Compare an exact product with the same product done in Fractions throughout.

    By default polyclasses sums integers over a common denominator. The peer is
    polyclasses with that method switched off.
    """
    a, b = random_fractions(n, rng), random_fractions(m, rng)
    p, q = cls(a), cls(b)

    def peer() -> Any:
        with mock.patch.object(rational, "_MIN_TERMS_FOR_INTEGERS", math.inf):
            return p * q

    error = exact_error(cls, a, b)
    return Comparison(lambda: p * q, peer, error, error)


def cases() -> Iterator[Case]:
    for cls in pc.Polynomial, pc.Bernstein:
        label = f"{cls.__name__} product, exact"
        for degrees in (53, 50), (199, 193):
            setup = partial(compare_with_flint, cls, *degrees)
            yield Case(label, degrees, "python-flint", 0.33, setup)
    for name in "Legendre", "Chelyshkov", "Jacobi":
        setup = partial(compare_with_fraction_sums, GRADED_CLASSES[name], 61, 59)
        yield Case(f"{name} product, exact", (61, 59), "Fraction sums", 5, setup)
