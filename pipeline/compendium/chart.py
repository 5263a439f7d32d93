"""The chart of `bccz_counterexample`, which has infinitely many pieces and is therefore sampled."""

import warnings
from fractions import Fraction

from pipeline.compendium.rounding import CantorFunction
from pipeline.functions.chart import ONE, ZERO, graph_canvas, spread
from pipeline.render.style import INK, Spec, plain, real
from pipeline.render.window import Window

_SAMPLES, _ROUNDS = 600, 40


def cantor_chart(function: CantorFunction, window: Window | None = None) -> Spec:
    """The values of the function at equally spaced points, drawn as dots."""
    low, high = window.x if window and window.x else (ZERO, ONE)
    rough = function.set(maxiter=min(function.maxiter, _ROUNDS))
    # A point in no gap of the first rounds gets an approximate value, but the error is too small to see.
    with warnings.catch_warnings(action="ignore"):
        points = [(x, rough(x)) for x in (low + (high - low) * Fraction(k, _SAMPLES) for k in range(_SAMPLES + 1))]
    canvas = graph_canvas([], spread([value for _, value in points]), function.f, window)
    rows = [{"x": real(x), "y": real(value)} for x, value in points]
    canvas.add("samples", rows, "circle", {"color": INK, "size": 5, "opacity": 1})
    canvas.notes.append("It has infinitely many pieces; the dots are a sample.")
    return canvas.chart(plain(repr(function)[1:-1]))
