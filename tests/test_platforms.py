"""Results that must be the same with every instruction set, compiler and system."""

import hashlib
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

from polyclasses import Bernstein, Chelyshkov, Lagrange, Legendre, Newton, recurrences
from tests.support import assert_close, fractions, run_python


def reproducible_factors(cls, n):
    """Return two polynomials of degree `n` that are identical on every platform.

    Their coefficients come from basic arithmetic, which IEEE 754 specifies exactly.
    """
    k = np.arange(2 * n + 2.0)
    c = (k * k * 37 % 101 - 50) / (k % 7 + 3)
    keywords = (
        {"nodes": (k[: n + 1] * 5 % (n + 1)) / n} if cls in (Newton, Lagrange) else {}
    )
    return cls(c[: n + 1], **keywords), cls(c[n + 1 :], **keywords)


@pytest.mark.parametrize("cls", [Legendre, Chelyshkov, Bernstein, Newton, Lagrange])
def test_the_accurate_product_is_the_exact_one_rounded(cls, variant):
    p, q = reproducible_factors(cls, 12)
    keywords = {"nodes": np.arange(25) / 24} if cls is Lagrange else {}
    exact = [cls(fractions(r.coef), **r._keywords()) for r in (p, q)]
    wanted = exact[0].multiply(exact[1], **keywords).coef.astype(float)
    assert p.multiply(q, method="accurate", **keywords).coef.tolist() == wanted.tolist()


@pytest.mark.parametrize(
    ("cls", "digest"),
    [
        (Legendre, "607106fc320fb5e6"),
        (Chelyshkov, "6cde36bc34becec9"),
        (Bernstein, "4f3533a2d3cd2f1e"),
    ],
)
def test_a_long_accurate_product_has_the_expected_digest(cls, digest, variant):
    """The digests are of the correctly rounded exact product, which is slow to find."""
    p, q = reproducible_factors(cls, 300)
    c = p.multiply(q, method="accurate").coef
    assert hashlib.sha256(c.astype("<f8").tobytes()).hexdigest()[:16] == digest


def test_results_that_rely_on_error_free_products(variant):
    roots = np.arange(1.0, 18)
    assert_close(Legendre.fromroots(roots, [0, 18]).roots(), roots, 1e-11)
    assert Bernstein([4, -14, 49]).real_roots() == pytest.approx([2 / 9], 1e-15)
    # Gauss rules are cached, so each instruction set needs a different size.
    n = 200 + len(variant)
    wanted = 2 * np.sin(np.arange(1, n + 1) * np.pi / (n + 1)) ** 2 / (n + 1)
    assert_close(recurrences.chebyshev_u().gauss(n)[1] / wanted, np.ones(n), 2e-13)


def test_a_fraction_becomes_the_nearest_longdouble(rng):
    one, half = (
        Legendre(np.ones(1, np.longdouble)),
        Fraction(*np.finfo("g").eps.as_integer_ratio()) / 2,
    )
    for size in 5, 8, 30:
        for _ in range(100):
            top, bottom = (int.from_bytes(rng.bytes(size)) + 1 for _ in range(2))
            found = (one * Fraction(-top, bottom)).coef[0]
            assert abs(Fraction(*found.as_integer_ratio()) * bottom / -top - 1) <= half


def test_flints_rationals_at_a_float():
    assert_close(Legendre([fmpq(1, 3), fmpq(2)])(0.5), 4 / 3)


@pytest.mark.subprocess
@pytest.mark.parametrize(("setting", "lines"), [("", 1), ("1", 0)])
def test_a_missing_extension_logs_one_line(setting, lines):
    code = """
        import logging, sys
        logging.basicConfig(stream=sys.stdout)
        sys.modules["polyclasses._kernels._compiled"] = None
        import polyclasses
    """
    printed = run_python(code, POLYCLASSES_NO_EXTENSION=setting).splitlines()
    assert len(printed) == lines and all("C compiler" in line for line in printed)


@pytest.mark.subprocess
def test_the_environment_variable_selects_the_instruction_set(variant):
    code = """
        import polyclasses as pc
        print((pc.Legendre([1, 1 / 3] * 40) ** 2).coef.tobytes().hex())
    """
    wanted = (Legendre([1, 1 / 3] * 40) ** 2).coef.tobytes().hex()
    assert run_python(code, _POLYCLASSES_VARIANT=variant) == wanted
