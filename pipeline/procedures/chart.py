"""The charts of a facet verdict, of a sublinear function and of a lifting function."""

import math
import textwrap
from itertools import pairwise

import altair as alt

from pipeline.functions.chart import (
    GRAPH_SIZE,
    MOST_PIECES,
    ONE,
    ZERO,
    frame_for,
    graph_frame,
    graph_layers,
    segments_chart,
    value_range,
)
from pipeline.functions.periodic import Function, piecewise
from pipeline.procedures.cuts import LiftingFunction, SublinearFunction
from pipeline.procedures.facet_verdict import FacetVerdict
from pipeline.render.layout import INK, AnyChart, stacked, title
from pipeline.render.style import MAGENTA, SHADOW, exact, plain, real, thinned
from pipeline.render.window import Size, Window, along_x
from pipeline.stages.components.chart import covered_graph
from pipeline.stages.system.strict import strict_system
from pipeline.stages.verdict.chart import verdict_chart

_HEADINGS = {"facet": "Facet", "not_facet": "Not a facet", "undecided": "Undecided"}


def facet_chart(result: FacetVerdict, window: Window | None = None, size: Size = GRAPH_SIZE) -> AnyChart:
    """The evidence of a facet verdict: the other function, the verdict on extremality, or the covered intervals."""
    name, verdict = result.function.name, result.verdict
    heading = _HEADINGS[result.status] + (f": {plain(name, 56)}" if name else "")
    reason = textwrap.wrap(plain(result.reason, 400), 100)
    if result.other is not None:
        return _comparison_chart(result, result.other, heading, reason, window, size)
    if result.status == "not_facet":
        return stacked(verdict_chart(verdict, window, size), title=title(_HEADINGS[result.status]))
    is_continuous = verdict.complex.piecewise.is_continuous()
    system = result.system or (verdict.system if is_continuous else strict_system(verdict.faces))
    return covered_graph(system.covering, heading, reason, window, size)


def _comparison_chart(
    result: FacetVerdict, other: Function, heading: str, reason: list[str], window: Window | None, size: Size
) -> alt.VConcatChart:
    """The graphs of π and of the other function π′ in one panel, and their difference in a panel below."""
    graphs = [piecewise(result.function), piecewise(other)]
    values = value_range(graphs, 0, within=window.x if window else None)
    frame = graph_frame(graphs[0].breakpoints, values, result.f, window, size)
    frame.notes += [*reason, "π is the wide grey line, and the other function π′ the thin one."]
    both = [
        *graph_layers(frame, result.function, dot_size=70, stroke=SHADOW, strokeWidth=5),
        *graph_layers(frame, other, dot_size=20, color=INK),
    ]
    difference: Function = other - result.function  # type: ignore[operator]
    below = frame_for(piecewise(difference), None, along_x(window), size=(size[0], 0.45 * size[1]))
    graph = graph_layers(below, difference, dot_size=20, color=MAGENTA)
    return stacked(frame.chart(both, heading), below.chart(graph, "The difference π′ − π"))


def sublinear_chart(psi: SublinearFunction, window: Window | None = None, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The graph of ψ on [−1, 1]."""
    slopes = ((-ONE, psi.negative_slope), (ONE, psi.positive_slope))
    ends = [((ZERO, ZERO), (c, psi(c))) for c, slope in slopes if abs(slope) != math.inf]
    frame, lines = segments_chart(ends, (-1, 1), window, size)
    frame.notes += ["It is infinite where nothing is drawn."] * (len(ends) < 2)
    return frame.chart([lines], "The sublinear function ψ")


def lifting_chart(phi: LiftingFunction, window: Window | None = None, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The graph of φ on [0, 1]."""
    xs = phi.end_points()
    ends = [((a, phi.limits(a)[1]), (b, phi.limits(b)[-1])) for a, b in pairwise(xs)]
    frame, lines = segments_chart(ends, (0, 1), window, size)
    values = [] if phi.is_continuous() else thinned(xs, MOST_PIECES, "points", frame.notes)
    rows = [{"x": real(x), "y": real(phi(x)), "tooltip": {"x": exact(x), "φ": exact(phi(x))}} for x in values]
    points = frame.points("dots", rows).mark_circle(color=INK, size=36, opacity=1)
    frame.notes.append("It goes on by φ(x + 1) = φ(x) + 1.")
    return frame.chart([lines, points], "The lifting function", phi.periodic.name)
