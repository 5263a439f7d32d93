"""Functions that are given by a rule, and not by a table of pieces."""

import math
import warnings
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from pipeline.charts.axes import Axis
from pipeline.charts.canvas import Canvas
from pipeline.charts.function import FAINT_GRID, MOST_PIECES, graph_canvas, spread
from pipeline.charts.style import INK, Spec, exact, plain, real, thinned
from pipeline.charts.window import Window
from pipeline.compendium.rounding import CantorFunction
from pipeline.exact import Number
from pipeline.procedures.cuts import LiftingFunction, SublinearFunction
from pipeline.records.piecewise import LinearFunction

Point = tuple[Number, Number]
_ZERO, _ONE = Fraction(0), Fraction(1)
_SAMPLES, _ROUNDS = 600, 40


def _segments(ends: Sequence[tuple[Point, Point]], shown: tuple[int, int], window: Window | None) -> Canvas:
    xs, ys = ([point[axis] for pair in ends for point in pair] for axis in (0, 1))
    low, high = map(real, spread([_ZERO, *ys]))
    margin = (high - low) / 20
    canvas = Canvas(520, 260, (shown[0] - 0.02, shown[1] + 0.02), (low - margin, high + margin), window)
    canvas.x_axis, canvas.y_axis = Axis(xs, [_ZERO], **FAINT_GRID), Axis(ys, [_ZERO], **FAINT_GRID)
    rows = [
        {"x": real(x), "y": real(y), "x2": real(x2), "y2": real(y2), " values": f"{exact(y)} to {exact(y2)}"}
        for (x, y), (x2, y2) in thinned(ends, MOST_PIECES, "pieces", canvas.notes)
    ]
    canvas.add("pieces", rows, "rule", {"color": INK, "strokeWidth": 2.2, "strokeCap": "round"})
    return canvas


def linear_chart(function: LinearFunction, window: Window | None = None) -> Spec:
    canvas = _segments([((_ZERO, function(0)), (_ONE, function(1)))], (0, 1), window)
    return canvas.chart(plain(repr(function)[1:-1]))


def sublinear_chart(psi: SublinearFunction, window: Window | None = None) -> Spec:
    slopes = ((-_ONE, psi.negative_slope), (_ONE, psi.positive_slope))
    ends = [((_ZERO, _ZERO), (c, psi(c))) for c, slope in slopes if abs(slope) != math.inf]
    canvas = _segments(ends, (-1, 1), window)
    canvas.notes += ["It is infinite where nothing is drawn."] * (len(ends) < 2)
    return canvas.chart("The sublinear function ψ")


def lifting_chart(phi: LiftingFunction, window: Window | None = None) -> Spec:
    xs = phi.end_points()
    canvas = _segments([((a, phi.limits(a)[1]), (b, phi.limits(b)[-1])) for a, b in pairwise(xs)], (0, 1), window)
    values = [] if phi.is_continuous() else thinned(xs, MOST_PIECES, "points", canvas.notes)
    rows = [{"x": real(x), "y": real(phi(x)), " x": exact(x), " φ": exact(phi(x))} for x in values]
    canvas.add("dots", rows, "circle", {"color": INK, "size": 36, "opacity": 1})
    canvas.notes.append("It goes on by φ(x + 1) = φ(x) + 1.")
    return canvas.chart("The lifting function", phi.periodic.name)


def cantor_chart(function: CantorFunction, window: Window | None = None) -> Spec:
    low, high = window.x if window and window.x else (_ZERO, _ONE)
    rough = function.set(maxiter=min(function.maxiter, _ROUNDS))
    with warnings.catch_warnings(action="ignore"):  # of points in no gap so far, whose error no picture shows
        points = [(x, rough(x)) for x in (low + (high - low) * Fraction(k, _SAMPLES) for k in range(_SAMPLES + 1))]
    canvas = graph_canvas([], spread([value for _, value in points]), function.f, window)
    rows = [{"x": real(x), "y": real(value)} for x, value in points]
    canvas.add("samples", rows, "circle", {"color": INK, "size": 5, "opacity": 1})
    canvas.notes.append("It has infinitely many pieces; the dots are a sample.")
    return canvas.chart(plain(repr(function)[1:-1]))
