"""Measure all the Bézier segments of a font's outlines at once.

N plane curves are stored as one array-valued `Bernstein` polynomial of shape (N, 2).
The functions below work on all the curves together, without a Python loop.
"""

import string
from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from fontTools.pens.basePen import BasePen
from fontTools.pens.qu2cuPen import Qu2CuPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont

from polyclasses import Bernstein

FONT = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSerif-Italic.ttf")

Point = tuple[float, float]


class SegmentPen(BasePen):
    """A fontTools pen that collects the control points of segments, by degree."""

    def __init__(self, glyphs: object) -> None:
        super().__init__(glyphs)
        self.points: dict[int, list[tuple[Point, ...]]] = {}

    def _moveTo(self, point: Point) -> None:
        self.start = point

    def _add(self, *points: Point) -> None:
        segment = self._getCurrentPoint(), *points
        self.points.setdefault(len(points), []).append(segment)

    _lineTo = _qCurveToOne = _curveToOne = _add

    def _closePath(self) -> None:
        if self._getCurrentPoint() != self.start:
            self._add(self.start)


def read(text: str) -> list[np.ndarray]:
    """Return the control points of the outlines of a line of text, grouped by degree.

    The list holds an array of shape (2, N, 2) for the N straight lines, and one of
    shape (4, M, 2) for the M cubics, in the order in which each kind first occurs.

    TrueType stores quadratics, which have no inflection points. fontTools merges runs
    of them into cubics, with an error of at most 2 font units (an em is 2,048 units).
    """
    with TTFont(FONT) as font:
        glyphs, glyph_names = font.getGlyphSet(), font.getBestCmap()
        pen, advance = SegmentPen(glyphs), 0
        for character in text:
            glyph = glyphs[glyph_names[ord(character)]]
            shifted_pen = TransformPen(pen, (1, 0, 0, 1, advance, 0))
            glyph.draw(Qu2CuPen(shifted_pen, max_err=2, all_cubic=True))
            advance += glyph.width
    return [np.array(group, float).swapaxes(0, 1) for group in pen.points.values()]


def outlines(text: str) -> Bernstein:
    """Return the N outline segments of `text` as one cubic of shape (N, 2)."""
    cubics = [Bernstein(points).lift(3).coef for points in read(text)]
    return Bernstein(np.concatenate(cubics, axis=1))


def boxes(curves: Bernstein) -> tuple[np.ndarray, np.ndarray]:
    """Return the lower left and the upper right corners of the bounding boxes."""
    extrema = curves.extrema()
    return extrema.min, extrema.max


def points(curves: Bernstein, t: np.ndarray) -> np.ndarray:
    """Evaluate each of the N curves at its own parameters.

    `t` has shape (..., N), and the result has shape (..., N, 2).
    """
    return curves(t[..., None], tensor=False)


def inflections(curves: Bernstein) -> np.ndarray:
    """Return the parameters at which the curvature is zero.

    The result has a column for each curve, padded with NaN.
    """
    x, y = curves.entries[:, 0], curves.entries[:, 1]
    curvature_numerator = x.deriv() * y.deriv(2) - y.deriv() * x.deriv(2)
    return curvature_numerator.real_roots()


def crossings(curves: Bernstein, normal: Sequence[float], offset: float) -> np.ndarray:
    """Return the parameters at which the curves meet the line normal . (x, y) = offset.

    The result has a column for each curve, padded with NaN.
    """
    # Subtracting the offset causes cancellation, so the tolerance must be relative to
    # the size of the coordinates and not to the size of the difference.
    sizes = (np.abs(curves.coef) @ np.abs(normal)).max(axis=0)
    return (curves @ normal - offset).real_roots(tol=8 * np.finfo(float).eps * sizes)


def closest(curves: Bernstein, point: Sequence[float]) -> tuple[np.ndarray, float]:
    """Return the point on the curves that is nearest to `point`, and its distance."""
    displacement = curves - Bernstein([point])
    squared_distance = displacement**2 @ [1, 1]
    extrema = squared_distance.extrema()
    best_curve = extrema.min.argmin()
    nearest = curves.entries[best_curve](extrema.argmin[best_curve])
    return nearest, np.linalg.norm(nearest - point)


def area(curves: Bernstein) -> float:
    """Return the area enclosed by clockwise outlines, using Green's theorem."""
    x, y = curves.entries[:, 0], curves.entries[:, 1]
    return (y * x.deriv()).integrate().sum()


def main() -> None:
    curves = outlines(string.ascii_letters + string.digits)
    low, high = boxes(curves)
    print(f"{curves.shape[0]} segments of {FONT.stem}, in font units")
    print("Bounding box:", low.min(axis=0), high.max(axis=0))
    print("Inflections:", np.isfinite(inflections(curves)).sum())
    print("Crossings with y = 600:", np.isfinite(crossings(curves, [0, 1], 600)).sum())
    print("Nearest to (0, 0): {}, at {:.3f}".format(*closest(curves, [0, 0])))
    print(f"Area: {area(curves):.0f}")


if __name__ == "__main__":
    main()
