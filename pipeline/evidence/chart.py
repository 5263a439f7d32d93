"""The charts of a space of perturbations, and of its equivariant parts."""

import altair as alt

from pipeline.core.record import counted
from pipeline.evidence.space import EquivariantPart, PerturbationSpace
from pipeline.functions.chart import dot_rows, dots, frame_for, graph_frame, graph_layers, piece_rows, value_range
from pipeline.functions.model import graph_of
from pipeline.render.layout import OWN_COLOUR, stacked, title
from pipeline.render.style import GREY, MAGENTA, PURPLE, Datum, interval_text, thinned
from pipeline.render.ticks import Ticks
from pipeline.render.window import Size, Window, along_x, floats
from pipeline.stages.components.chart import move_text

MOST_PANELS = 12
MOST_SUBINTERVALS = 1_000


def equivariant_chart(part: EquivariantPart, window: Window | None = None, size: Size = (520, 110)) -> alt.LayerChart:
    """An example φ on the fundamental interval, and its images. It is asymmetric, so that reflections can be seen."""
    frame = graph_frame([x for subinterval in part.intervals for x in subinterval], (-1, 1), None, window, size)
    frame.y_ticks = Ticks([])
    subintervals = [(part.fundamental_interval, 1, "the fundamental interval")]
    subintervals += [(move.image, 1 if move.kind == "translation" else -1, move_text(move)) for move in part.moves]
    bands: list[Datum] = []
    tents: list[Datum] = [{"x": 0, "y": 0, "x2": 1, "y2": 0}]
    visible = [item for item in subintervals if frame.sees(item[0])]
    for subinterval, sign, origin in thinned(visible, MOST_SUBINTERVALS, "cells", frame.notes):
        (a, b), tooltip = floats(subinterval), {"interval": interval_text(subinterval), "from": origin}
        colour = PURPLE if subinterval == part.fundamental_interval else GREY
        bands.append({"x": a, "x2": b, "y": -1, "y2": 1, "colour": colour, "tooltip": tooltip})
        start, end = floats(subinterval)[::sign]
        peak = start + (end - start) / 4
        tents += [{"x": x, "y": 0, "x2": peak, "y2": 0.9 * sign} for x in (start, end)]
    frame.notes.insert(0, "Any φ on the fundamental interval (purple) will do; the moves give the rest.")
    layers = [
        frame.boxes("cells", bands).mark_rect(fill=alt.ExprRef("datum.colour"), opacity=0.3),
        frame.segments("example", tents).mark_rule(color=MAGENTA, strokeWidth=1.6),
    ]
    return frame.chart(layers, "An uncovered component")


def _basis_chart(space: PerturbationSpace, window: Window | None, size: Size) -> alt.FacetChart:
    notes: list[str] = []
    shown = thinned(list(enumerate(space.basis, 1)), MOST_PANELS, "basis functions", notes)
    graphs = [graph_of(h) for _, h in shown]
    values = value_range(graphs, 0, within=window.x if window else None)
    frame = graph_frame(graph_of(space.function).breakpoints, values, None, window, size)
    lines = [row | {"panel": k} for k, h in enumerate(graphs) for row in piece_rows(frame, h, MOST_SUBINTERVALS)]
    points = [row | {"panel": k} for k, (_, h) in enumerate(shown) for row in dot_rows(frame, h, MOST_SUBINTERVALS)]
    layers = [
        frame.segments("pieces", lines).mark_rule(stroke=MAGENTA, strokeWidth=2),
        dots(frame, points, 20, MAGENTA),
    ]
    heading = title("The finite-dimensional part", None, notes + frame.notes[:1])
    return frame.panels(layers, [f"{number}." for number, _ in shown], heading, columns=2)


def space_chart(space: PerturbationSpace, window: Window | None = None, size: Size = (520, 180)) -> alt.VConcatChart:
    """The function, a panel for each basis function, and an example on each uncovered component."""
    function, (width, height) = space.function, size
    frame = frame_for(graph_of(function), function.f, window, size=size)
    uncovered = counted(len(space.uncovered), "uncovered component")
    frame.notes.append(f"A basis of {counted(len(space.basis), 'function')}, and {uncovered}.")
    basis = [_basis_chart(space, along_x(window), (0.48 * width, 0.45 * height))] if space.basis else []
    parts = [
        equivariant_chart(part, along_x(window), (width, 0.6 * height))
        for part in thinned(space.uncovered, MOST_PANELS, "components", frame.notes)
    ]
    graph = frame.chart(graph_layers(frame, function), "Perturbations", function.name, color=OWN_COLOUR)
    return stacked(graph, *basis, *parts)
