"""Functions that are given by a rule, and not by a table of pieces."""

import math
import warnings
from fractions import Fraction
from itertools import pairwise

from pipeline.compendium.rounding import CantorFunction
from pipeline.functions.chart import MOST_PIECES, ONE, ZERO, graph_canvas, segments_canvas, spread
from pipeline.procedures.cuts import LiftingFunction, SublinearFunction
from pipeline.render.style import INK, Spec, exact, plain, real, thinned
from pipeline.render.window import Window

_SAMPLES, _ROUNDS = 600, 40


def sublinear_chart(psi: SublinearFunction, window: Window | None = None) -> Spec:
    slopes = ((-ONE, psi.negative_slope), (ONE, psi.positive_slope))
    ends = [((ZERO, ZERO), (c, psi(c))) for c, slope in slopes if abs(slope) != math.inf]
    canvas = segments_canvas(ends, (-1, 1), window)
    canvas.notes += ["It is infinite where nothing is drawn."] * (len(ends) < 2)
    return canvas.chart("The sublinear function ψ")


def lifting_chart(phi: LiftingFunction, window: Window | None = None) -> Spec:
    xs = phi.end_points()
    canvas = segments_canvas([((a, phi.limits(a)[1]), (b, phi.limits(b)[-1])) for a, b in pairwise(xs)], (0, 1), window)
    values = [] if phi.is_continuous() else thinned(xs, MOST_PIECES, "points", canvas.notes)
    rows = [{"x": real(x), "y": real(phi(x)), " x": exact(x), " φ": exact(phi(x))} for x in values]
    canvas.add("dots", rows, "circle", {"color": INK, "size": 36, "opacity": 1})
    canvas.notes.append("It goes on by φ(x + 1) = φ(x) + 1.")
    return canvas.chart("The lifting function", phi.periodic.name)


def cantor_chart(function: CantorFunction, window: Window | None = None) -> Spec:
    low, high = window.x if window and window.x else (ZERO, ONE)
    rough = function.set(maxiter=min(function.maxiter, _ROUNDS))
    with warnings.catch_warnings(action="ignore"):  # of points in no gap so far, whose error no picture shows
        points = [(x, rough(x)) for x in (low + (high - low) * Fraction(k, _SAMPLES) for k in range(_SAMPLES + 1))]
    canvas = graph_canvas([], spread([value for _, value in points]), function.f, window)
    rows = [{"x": real(x), "y": real(value)} for x, value in points]
    canvas.add("samples", rows, "circle", {"color": INK, "size": 5, "opacity": 1})
    canvas.notes.append("It has infinitely many pieces; the dots are a sample.")
    return canvas.chart(plain(repr(function)[1:-1]))
