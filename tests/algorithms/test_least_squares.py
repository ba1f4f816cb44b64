"""Least-squares fits: weights, masks, covariance, memory and interruption."""

import signal
import tracemalloc

import numpy as np
import numpy.polynomial as npp
import pytest

from polyclasses import Bernstein, Legendre, Polynomial
from polyclasses._bases.graded.basis import Graded
from tests.support import assert_close, run_python


@pytest.mark.parametrize("degree", [1000, 1001])
def test_one_bernstein_function_fitted_at_high_degree(degree):
    x = np.linspace(0.3, 0.6, 20)
    y = 3 * Bernstein.basis(degree, index=450)(x)
    fit = Bernstein.fit(x, y, [450, degree], [0, 1], full=True)[0]
    assert_close(fit.coef[450], 3, 1e-12)


@pytest.mark.parametrize("heavy", [1e14, 1e100])
def test_a_fit_with_one_very_large_weight(cls, heavy):
    assert_close(cls.fit([0, 1, 2], [0, 1, 0], 1, w=[1, 1, heavy])(1), 0.2, 1e-14)


@pytest.mark.sanitizer
def test_a_bernstein_fit_takes_its_domain_from_the_data():
    p = Bernstein.fit([10, 15, 20], [1, 2, 3], 1)
    assert_close(p.coef, [1, 3], 1e-15)
    assert_close(p.deriv()(12), 0.2, 1e-15)


@pytest.mark.sanitizer
@pytest.mark.parametrize("x", [7, 0, 1e20])
def test_one_point_fit(cls, x):
    assert cls.fit([x], [4], 0)(x) == 4


@pytest.mark.parametrize(
    "start",
    [
        "atexit.register(work)",
        "threading.Thread(target=lambda: main.join() or work()).start()",
    ],
)
def test_a_long_fit_during_interpreter_shutdown(start):
    code = f"""
        import atexit, threading, numpy as np, polyclasses as pc
        def work():
            x = np.linspace(0, 1, 1_000_000)
            print(round(pc.Chebyshev.fit(x, x * x, 59)(0.5), 9))
        main = threading.main_thread()
        {start}
    """
    assert run_python(code) == "0.25"


def test_a_fit_skips_masked_and_zero_weight_points(cls, rng):
    x, y = np.linspace(0, 1, 9), rng.normal(size=9)
    kept = np.arange(9) % 3 != 1
    expected, y = cls.fit(x[kept], y[kept], 2), np.where(kept, y, np.nan)
    hidden = np.ma.array(np.where(kept, x, np.inf), mask=~kept)
    for p in (
        cls.fit(x, np.ma.masked_invalid(y), 2),
        cls.fit(x, y, 2, w=kept),
        cls.fit(hidden, y, 2),
    ):
        assert_close(p.coef, expected.coef)
    with pytest.raises(ValueError, match="every row"):
        cls.fit(x, y, 2, w=0 * x)


@pytest.mark.parametrize("cov", [True, "unscaled"])
@pytest.mark.parametrize("shape", [(), (3,)])
def test_covariance(cls, cov, shape, rng):
    x, y, w = (
        np.linspace(-1, 1, 20),
        rng.normal(size=(20, *shape)),
        rng.uniform(1, 2, 20),
    )
    expected = np.polyfit(x, y, 3, w=w, cov=cov)[1][::-1, ::-1]
    p, covariance = cls.fit(x, y, 3, w=w, cov=cov)
    matrix = cls.basis_vector(3, p.domain).convert(kind=Polynomial).coef
    assert covariance.shape == (4, 4, *shape)
    actual = np.einsum("ij,jk...,lk->il...", matrix, covariance, matrix)
    assert_close(actual, np.broadcast_to(expected, actual.shape), 1e-11)
    with pytest.raises(ValueError, match="cov and full"):
        cls.fit(x, y, 3, cov=cov, full=True)


@pytest.mark.parametrize("cls", [Legendre, Bernstein])
def test_the_memory_of_a_fit_does_not_grow_with_the_points(cls, limits):
    limits.max_matrix_bytes = 2**21
    x = np.linspace(0, 1, 400_000)
    y = np.cos(x)
    tracemalloc.start()
    p = cls.fit(x, y, 20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 21 * x.nbytes / 6
    assert_close(p(x), y, 1e-12)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
def test_a_long_fit_can_be_interrupted():
    """Without the interrupt, this fit would take minutes."""
    code = """
        import signal, threading, numpy as np
        from polyclasses import Legendre
        x = np.linspace(0, 1, 20_000_000)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.7)
        try:
            Legendre.fit(x, x, 300)
        except KeyboardInterrupt:
            print("stopped", threading.active_count())
    """
    assert run_python(code) == "stopped 1"


def test_a_fit_of_selected_terms_uses_the_block_size_of_its_highest_degree(monkeypatch):
    counts, vandermonde = [], Graded.vandermonde

    def counted(basis, x, degree):
        counts.append(len(x))
        return vandermonde(basis, x, degree)

    monkeypatch.setattr(Graded, "vandermonde", counted)
    x = np.linspace(-1, 1, 20_000)
    Legendre.fit(x, x, 40)
    most = max(counts)
    Legendre.fit(x, x, [1, 40])
    assert max(counts) == most < len(x)


@pytest.mark.parametrize("domain", [None, [0, 4]])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_fit_to_points_that_are_not_finite(cls, bad, domain):
    for x, w in ([1, bad, 3], None), ([1, 2, 3], [1, bad, 1]):
        with pytest.raises(np.linalg.LinAlgError, match="must be finite"):
            cls.fit(x, [1, 2, 3], 1, domain, w=w)


@pytest.mark.parametrize("kind", ["plain", "weighted", "stiff", "complex", "batch"])
def test_a_fit_in_blocks_matches_numpy(kind, rng):
    x = np.sort(rng.uniform(-1, 1, 30_000))
    y = rng.normal(size=(len(x), 3) if kind == "batch" else len(x))
    y = y * np.exp(1j * x) if kind == "complex" else y
    w = {"weighted": 2 + x, "stiff": np.exp(3 * x)}.get(kind)
    p, ours = Legendre.fit(x, y, 12, [-1, 1], w=w, full=True)
    c, theirs = npp.legendre.legfit(x, y, 12, w=w, full=True)
    assert_close(p.coef, c, 1e-11)
    for actual, expected in zip(ours, theirs, strict=True):
        assert_close(actual, expected, 1e-11)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_fit_in_blocks_to_a_value_that_is_not_finite(bad):
    x = np.linspace(-1, 1, 30_000)
    y = np.column_stack([np.where(np.arange(len(x)) == 5, bad, x), x])
    assert not np.isfinite(Legendre.fit(x, y[:, 0], 12).coef).any()
    assert_close(Legendre.fit(x, y, 12).coef[:, 1], np.eye(13)[1])
