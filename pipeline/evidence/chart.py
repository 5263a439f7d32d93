"""The charts of a space of perturbations, and of its equivariant parts."""

from pipeline.core.record import counted
from pipeline.evidence.space import EquivariantPart, PerturbationSpace
from pipeline.functions.chart import add_graph, canvas_for, graph_canvas
from pipeline.functions.model import graph_of
from pipeline.render.axes import Axis
from pipeline.render.style import (
    MAGENTA,
    PURPLE,
    SHADOW,
    Datum,
    Spec,
    interval_text,
    panels,
    real,
    stacked,
    thinned,
    title,
    when,
)
from pipeline.render.window import Window, floats
from pipeline.stages.components.chart import move_text

MOST_PANELS = 12
MOST_SUBINTERVALS = 1_000


def equivariant_chart(part: EquivariantPart, window: Window | None = None) -> Spec:
    """An example φ on the fundamental interval, and its images. It is asymmetric, so that reflections can be seen."""
    canvas = graph_canvas([x for subinterval in part.intervals for x in subinterval], (-1, 1), None, window, (520, 110))
    canvas.y_axis = Axis([])
    subintervals = [(part.fundamental_interval, 1, "the fundamental interval")]
    subintervals += [(move.image, 1 if move.kind == "translation" else -1, move_text(move)) for move in part.moves]
    bands: list[Datum] = []
    tents: list[Datum] = [{"x": 0, "y": 0, "x2": 1, "y2": 0}]
    visible = [item for item in subintervals if canvas.sees(item[0])]
    for subinterval, sign, origin in thinned(visible, MOST_SUBINTERVALS, "cells", canvas.notes):
        details = {
            "first": subinterval == part.fundamental_interval,
            " interval": interval_text(subinterval),
            " from": origin,
        }
        bands.append({"x": real(subinterval[0]), "x2": real(subinterval[1]), "y": -1, "y2": 1, **details})
        start, end = floats(subinterval)[::sign]
        peak = start + (end - start) / 4
        tents += [{"x": x, "y": 0, "x2": peak, "y2": 0.9 * sign} for x in (start, end)]
    canvas.add("cells", bands, "rect", {"opacity": 0.4}, fill=when("datum.first", PURPLE, SHADOW))
    canvas.add("example", tents, "rule", {"color": MAGENTA, "strokeWidth": 1.6})
    canvas.notes.insert(0, "Any φ on the fundamental interval (purple) will do; the moves give the rest.")
    return canvas.chart("An uncovered component")


def space_chart(space: PerturbationSpace, window: Window | None = None) -> Spec:
    """The function, a panel for each basis function, and an example on each uncovered component."""
    function, along_x = space.function, window._replace(y=None) if window else None
    canvas = canvas_for(graph_of(function), function.f, window, size=(520, 180))
    add_graph(canvas, function)
    uncovered = counted(len(space.uncovered), "uncovered component")
    canvas.notes.append(f"A basis of {counted(len(space.basis), 'function')}, and {uncovered}.")
    basis = []
    for number, h in thinned(list(enumerate(space.basis, 1)), MOST_PANELS, "basis functions", canvas.notes):
        panel = canvas_for(graph_of(h), None, along_x, size=(240, 80))
        add_graph(panel, h, MAGENTA, dot_size=20)
        basis.append(panel.chart(f"{number}."))
    parts = [equivariant_chart(p, along_x) for p in thinned(space.uncovered, MOST_PANELS, "components", canvas.notes)]
    finite = [panels(basis, title("The finite-dimensional part"), columns=2)] if basis else []
    return stacked(canvas.chart("Perturbations", function.name), *finite, *parts)
