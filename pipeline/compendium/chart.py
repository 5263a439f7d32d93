"""The charts of the functions that are not piecewise linear, which are therefore sampled."""

import warnings
from fractions import Fraction

import altair as alt

from pipeline.compendium.rounding import CantorFunction
from pipeline.compendium.weak_facet import WeakFacet
from pipeline.exact import Number
from pipeline.functions.chart import GRAPH_SIZE, ONE, ZERO, graph_frame, spread
from pipeline.render.layout import INK
from pipeline.render.style import plain, real
from pipeline.render.window import Size, Window

_SAMPLES, _ROUNDS = 600, 40


def cantor_chart(function: CantorFunction, window: Window | None = None, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The values of the function at equally spaced points, drawn as dots."""
    # A point in no gap of the first rounds gets an approximate value, but the error is too small to see.
    with warnings.catch_warnings(action="ignore"):
        return _sampled(function.set(maxiter=min(function.maxiter, _ROUNDS)), function.f, window, size)


def weak_facet_chart(function: WeakFacet, window: Window | None = None, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The values of the function at equally spaced points, drawn as dots."""
    return _sampled(function, function.pi.f, window, size)


def _sampled(
    function: CantorFunction | WeakFacet, f: Number | None, window: Window | None, size: Size
) -> alt.LayerChart:
    low, high = window.x if window and window.x else (ZERO, ONE)
    points = [(x, function(x)) for x in (low + (high - low) * Fraction(k, _SAMPLES) for k in range(_SAMPLES + 1))]
    frame = graph_frame([], spread([value for _, value in points]), f, window, size)
    rows = [{"x": real(x), "y": real(value)} for x, value in points]
    samples = frame.points("samples", rows).mark_circle(color=INK, size=5, opacity=1)
    frame.notes.append("It has infinitely many pieces; the dots are a sample.")
    return frame.chart([samples], plain(repr(function)[1:-1]))
