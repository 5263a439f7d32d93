"""The charts of a facet verdict, of a sublinear function and of a lifting function."""

import math
import textwrap
from itertools import pairwise

from pipeline.functions.chart import (
    MOST_PIECES,
    ONE,
    ZERO,
    add_graph,
    canvas_for,
    graph_canvas,
    segments_canvas,
    value_range,
)
from pipeline.functions.periodic import Function, piecewise
from pipeline.procedures.cuts import LiftingFunction, SublinearFunction
from pipeline.procedures.facet_verdict import FacetVerdict
from pipeline.render.style import INK, MAGENTA, SHADOW, Spec, exact, plain, real, stacked, thinned, title
from pipeline.render.window import Window
from pipeline.stages.components.chart import intervals_canvas
from pipeline.stages.system.strict import strict_system
from pipeline.stages.verdict.chart import verdict_chart

_HEADINGS = {"facet": "Facet", "not_facet": "Not a facet", "undecided": "Undecided"}


def facet_chart(result: FacetVerdict, window: Window | None = None) -> Spec:
    """The evidence of a facet verdict: the other function, the verdict on extremality, or the covered intervals."""
    name, verdict = result.function.name, result.verdict
    heading = _HEADINGS[result.status] + (f": {plain(name, 56)}" if name else "")
    reason = textwrap.wrap(plain(result.reason, 400), 100)
    if result.other is not None:
        return _comparison_chart(result, result.other, heading, reason, window)
    if result.status == "not_facet":
        return stacked(verdict_chart(verdict, window)) | {"title": title(_HEADINGS[result.status])}
    is_continuous = verdict.complex.piecewise.is_continuous()
    system = result.system or (verdict.system if is_continuous else strict_system(verdict.faces))
    canvas = intervals_canvas(system.covering, "facet", window)
    canvas.notes[:1] = reason
    return canvas.chart(heading)


def _comparison_chart(
    result: FacetVerdict, other: Function, heading: str, reason: list[str], window: Window | None
) -> Spec:
    """The graphs of π and of the other function π′ in one panel, and their difference in a panel below."""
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


def sublinear_chart(psi: SublinearFunction, window: Window | None = None) -> Spec:
    """The graph of ψ on [−1, 1]."""
    slopes = ((-ONE, psi.negative_slope), (ONE, psi.positive_slope))
    ends = [((ZERO, ZERO), (c, psi(c))) for c, slope in slopes if abs(slope) != math.inf]
    canvas = segments_canvas(ends, (-1, 1), window)
    canvas.notes += ["It is infinite where nothing is drawn."] * (len(ends) < 2)
    return canvas.chart("The sublinear function ψ")


def lifting_chart(phi: LiftingFunction, window: Window | None = None) -> Spec:
    """The graph of φ on [0, 1]."""
    xs = phi.end_points()
    canvas = segments_canvas([((a, phi.limits(a)[1]), (b, phi.limits(b)[-1])) for a, b in pairwise(xs)], (0, 1), window)
    values = [] if phi.is_continuous() else thinned(xs, MOST_PIECES, "points", canvas.notes)
    rows = [{"x": real(x), "y": real(phi(x)), " x": exact(x), " φ": exact(phi(x))} for x in values]
    canvas.add("dots", rows, "circle", {"color": INK, "size": 36, "opacity": 1})
    canvas.notes.append("It goes on by φ(x + 1) = φ(x) + 1.")
    return canvas.chart("The lifting function", phi.periodic.name)
