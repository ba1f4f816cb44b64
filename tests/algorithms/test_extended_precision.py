"""Well-conditioned calls must not fall back to extended precision, which is slow."""

import numpy as np
import pytest

import polyclasses as pc
from polyclasses import Chebyshev, Lagrange, Legendre, Polynomial
from tests.support import MAKERS, points_of


def ordinary_calls(p, rng):
    """Yield the results of the common operations on `p`."""
    (low, high), n = sorted(p.domain), p.degree()
    keywords = {k: v for k, v in p._keywords().items() if k != "nodes"}
    cubic = pc.Bernstein(rng.normal(size=4), p.domain)
    q = type(p).cast(cubic, p.domain, p.window, **keywords)
    inner = pc.Bernstein(rng.uniform(low, high, 3)).convert(
        kind=Chebyshev, domain=[0, 1]
    )
    yield from (p * q, p**2, p + q, *divmod(p, q), p.deriv(), p.integ(lbnd=low))
    yield from (p.cutdeg(n // 2), p.lift(n + 4), p.trim(1e-6), p(inner))
    yield from (p.convert(p.domain, kind) for kind in (Legendre, Lagrange, Polynomial))
    yield from (p.roots(), p.extrema(), p.integrate(), p.inner(q), p(points_of(p)))


WELL_CONDITIONED = "Chebyshev", "Chelyshkov", "mapped Lagrange", "Lagrange on nodes"


@pytest.mark.filterwarnings("ignore::polyclasses.AccuracyWarning")
@pytest.mark.parametrize("func", [None, np.exp, np.sin])
@pytest.mark.parametrize(
    ("name", "degree"),
    [(name, 8) for name in MAKERS if name != "new kind"]
    + [(name, degree) for name in WELL_CONDITIONED for degree in (20, 41)],
)
def test_ordinary_calls_do_not_need_extended_precision(
    name, degree, func, forbid_extended_precision, rng
):
    p = MAKERS[name](rng.normal(size=degree + 1))
    if func is not None:
        p = type(p).interpolate(
            lambda x: func(x - p.domain.mean()), degree, p.domain, **p._keywords()
        )
    for result in ordinary_calls(p, rng):
        assert np.isfinite(getattr(result, "coef", result)).all()
