"""A facet verdict and its evidence."""

import textwrap

from pipeline.functions.chart import add_graph, canvas_for, graph_canvas, value_range
from pipeline.functions.periodic import Function, piecewise
from pipeline.records.facets import FacetVerdict
from pipeline.render.style import INK, MAGENTA, SHADOW, Spec, plain, stacked, title
from pipeline.render.window import Window
from pipeline.stages.components.chart import intervals_canvas
from pipeline.stages.system.strict import strict_system
from pipeline.stages.verdict.chart import verdict_chart

_HEADINGS = {"facet": "Facet", "not_facet": "Not a facet", "undecided": "Undecided"}


def facet_chart(result: FacetVerdict, window: Window | None = None) -> Spec:
    name, verdict = result.function.name, result.verdict
    heading = _HEADINGS[result.status] + (f": {plain(name, 56)}" if name else "")
    reason = textwrap.wrap(plain(result.reason, 400), 100)
    if result.other is not None:
        return _beside(result, result.other, heading, reason, window)
    if result.status == "not_facet":
        return stacked(verdict_chart(verdict, window)) | {"title": title(_HEADINGS[result.status])}
    is_continuous = verdict.complex.piecewise.is_continuous()
    system = result.system or (verdict.system if is_continuous else strict_system(verdict.faces))
    canvas = intervals_canvas(system.covering, "facet", window)
    canvas.notes[:1] = reason
    return canvas.chart(heading)


def _beside(result: FacetVerdict, other: Function, heading: str, reason: list[str], window: Window | None) -> Spec:
    """The other function over π, and their difference below."""
    graphs = [piecewise(result.function), piecewise(other)]
    values = value_range(graphs, 0, within=window.x if window else None)
    canvas = graph_canvas(graphs[0].breakpoints, values, result.f, window)
    canvas.notes += [*reason, "π is grey, and the other function π′ is black."]
    add_graph(canvas, result.function, SHADOW, thickness=5, dot_size=70)
    add_graph(canvas, other, INK, dot_size=20)
    difference: Function = other - result.function  # type: ignore[operator]
    below = canvas_for(piecewise(difference), None, window._replace(y=None) if window else None, size=(520, 110))
    add_graph(below, difference, MAGENTA, dot_size=20)
    return stacked(canvas.chart(heading), below.chart("The difference π′ − π"))
