"""``examples/curves.py``, compared with fontTools and SciPy."""

import string

import numpy as np
import pytest
from fontTools.misc import bezierTools
from fontTools.pens.areaPen import AreaPen
from fontTools.ttLib import TTFont
from scipy.interpolate import BPoly

from examples import curves
from polyclasses import Bernstein, Chebyshev, Lagrange

TEXT = string.ascii_letters + string.digits


@pytest.fixture(scope="module")
def font():
    """Return the outlines of `TEXT` as one batch of cubic Bézier curves."""
    return curves.outlines(TEXT)


@pytest.fixture(scope="module")
def segments():
    """Return the control points of each segment of `font`, before degree elevation."""
    groups = curves.read(TEXT)
    return [list(map(tuple, s)) for group in groups for s in group.swapaxes(0, 1)]


def as_bpoly(font):
    return BPoly(font.coef[:, None], [0, 1])


@pytest.mark.parametrize("cls", [Bernstein, Chebyshev, Lagrange])
def test_bounding_boxes(font, segments, cls):
    exact = [
        bezierTools.calcCubicBounds(*s)
        if len(s) == 4
        else (*np.min(s, 0), *np.max(s, 0))
        for s in segments
    ]
    assert len(exact) > 1000
    ours = np.hstack(curves.boxes(cls.cast(font, [0, 1])))
    assert np.abs(ours - exact).max() < 1e-9


def test_inflections(font, segments):
    t = np.linspace(0, 1, 501)
    velocity, acceleration = as_bpoly(font)(t, 1), as_bpoly(font)(t, 2)
    signs = np.sign(
        velocity[..., 0] * acceleration[..., 1]
        - velocity[..., 1] * acceleration[..., 0]
    )
    signs[:, [len(s) == 2 for s in segments]] = 0
    which, step = (signs[:-1] * signs[1:] < 0).T.nonzero()
    found = curves.inflections(font).T
    assert len(which) > 0
    assert np.array_equal(np.isfinite(found).nonzero()[0], which)
    found = found[np.isfinite(found)]
    assert np.all((t[step] < found) & (found < t[step + 1]))


@pytest.mark.parametrize("cls", [Bernstein, Chebyshev, Lagrange])
@pytest.mark.parametrize(("slope", "height"), [(0, 600.5), (0.01, 100.25)])
def test_crossings(font, segments, cls, slope, height):
    line = (-1e3, height - 1e3 * slope), (1e5, height + 1e5 * slope)
    found = curves.crossings(cls.cast(font, [0, 1]), [-slope, 1], height)
    assert np.isfinite(found).sum() > 200
    for t, s in zip(found.T, segments, strict=True):
        # fontTools extends a straight segment, and rounds some roots to six places.
        meetings = bezierTools.segmentSegmentIntersections(s, line)
        exact = sorted(m.t1 for m in meetings if 0 <= m.t1 <= 1)
        assert t[np.isfinite(t)] == pytest.approx(exact, abs=1e-6)
    x, y = curves.points(font, found)[np.isfinite(found)].T
    assert np.abs(y - height - slope * x).max() < 1e-9


def test_closest_point(rng):
    word = curves.outlines("Bézier")
    samples = as_bpoly(word)(np.linspace(0, 1, 2001))
    spacing = np.linalg.norm(np.diff(samples, axis=0), axis=-1).max()
    for point in rng.uniform([-500, -500], [7000, 2000], (10, 2)):
        nearest, distance = curves.closest(word, point)
        sampled = np.linalg.norm(samples - point, axis=-1).min()
        assert -1e-9 < sampled - distance < spacing**2 / distance
        assert np.linalg.norm(samples - nearest, axis=-1).min() < spacing


def test_area(font):
    with TTFont(curves.FONT) as file:
        glyphs, names = file.getGlyphSet(), file.getBestCmap()
        pen = AreaPen(glyphs)
        for character in TEXT:
            glyph = glyphs[names[ord(character)]]
            glyph.draw(curves.Qu2CuPen(pen, max_err=2, all_cubic=True))
    assert curves.area(font) == pytest.approx(-pen.value, rel=1e-12)


def test_curves_script(capsys, segments):
    curves.main()
    assert f"{len(segments)} segments" in capsys.readouterr().out


def test_crossings_keep_ends_and_tangents(rng):
    for _ in range(500):
        curve, normal = (
            Bernstein(rng.uniform(0, 1, (4, 1, 2)).round(1)),
            rng.normal(size=2),
        )
        end = curve.coef[-1, 0]
        assert 1 in curves.crossings(
            curve, normal, end[0] * normal[0] + end[1] * normal[1]
        )
    for t in rng.uniform(0.1, 0.9, 100):
        curve = Bernstein(rng.uniform(1000, 1001, (4, 1, 2)))
        normal = curve.deriv()(t)[0, ::-1] * [1, -1]
        found = curves.crossings(curve, normal, curve(t)[0] @ normal)
        assert (np.abs(found - t) < 1e-5).sum() == 1
