"""The covered components: on the graph, on the diagram, step by step, and the moves between them."""

import hashlib
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

import altair as alt
from toolz import take, unique

from pipeline.charts.diagram import Diagram, corners, edge_row, face_details, merged
from pipeline.charts.faces import drawn_faces
from pipeline.charts.function import (
    MOST_IN_A_LEGEND,
    MOST_PIECES,
    Placement,
    add_dots,
    add_plain_graph,
    graph_canvas,
    segments,
    stroke_width,
    upright,
    value_range,
)
from pipeline.charts.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    SHADOW,
    VERMILION,
    Canvas,
    Chart,
    Row,
    colours,
    interval_text,
    keyed,
    label,
    real,
    thinned,
    title,
)
from pipeline.exact import Number
from pipeline.records.base import Interval, counted
from pipeline.records.components import Covering, Step
from pipeline.records.face import Face

MOST_STEPS = 12
MOST_MOVES = 2_000
UNCOVERED = "uncovered"
_HIGHLIGHT = "#F0E442"


class _Key:
    """The name and colour of the component at each point, and a selection that highlights one."""

    def __init__(self, covering: Covering, purpose: str) -> None:
        self.covering = covering
        self.names = [f"C{k}: slope {label(c.slope)}" for k, c in enumerate(covering.components, 1)]
        self.colours = colours(len(self.names))
        self.parts = [(interval, name) for name, c in zip(self.names, covering.components) for interval in c]
        self.parts = sorted(self.parts + [(interval, UNCOVERED) for interval in covering.uncovered])
        if covering.uncovered:
            self.names, self.colours = [*self.names, UNCOVERED], [*self.colours, INK]
        # Named by content, so that charts of different functions can stand side by side.
        digest = hashlib.blake2b(repr([purpose, self.names, len(self.parts)]).encode(), digest_size=4).hexdigest()
        self.selection = alt.selection_point(
            name=f"component_{digest}", fields=["component"], bind="legend", on="click"
        )

    def at(self, x: Number) -> Row:
        """The component just right of x."""
        name = self.parts[bisect_right(self.parts, x, key=lambda part: part[0][0]) - 1][1]
        return {"component": name, " component": name}

    def of_face(self, face: Face) -> Row:
        low, high = max(face.projections[:2], key=lambda interval: interval[1] - interval[0])
        return self.at((low + high) / 2)

    def colour(self, channel: Any = alt.Color, legend: bool = False) -> Any:
        shown = "component" if legend and len(self.names) <= MOST_IN_A_LEGEND else None
        return keyed(channel, "component", self.names, self.colours, shown, symbolType="stroke", symbolStrokeWidth=4)

    def emphasis(self) -> Any:
        return alt.when(self.selection).then(alt.value(1)).otherwise(alt.value(0.12))

    def add_graph(self, canvas: Canvas, places: Sequence[Placement], dot_size: float, weight: float = 1) -> None:
        function = self.covering.complex.piecewise
        parts = thinned(self.parts, MOST_PIECES, "intervals", canvas.notes)
        rows = [
            row | {"component": name, " component": name}
            for place in places
            for row, (_, name) in zip(segments(function, [interval for interval, _ in parts], place), parts)
        ]
        canvas.add(
            "intervals",
            rows,
            "rule",
            {"strokeWidth": weight * stroke_width(function)},
            color=self.colour(legend=True),
            opacity=self.emphasis(),
            strokeDash=alt.when(alt.datum.component == UNCOVERED).then(alt.value([3, 2])).otherwise(alt.value([1, 0])),
        )
        canvas.layers[-1] = canvas.layers[-1].add_params(self.selection)
        add_dots(canvas, self.covering.function, places, dot_size)


def _summary(covering: Covering) -> str:
    rest = (
        f"{counted(len(covering.uncovered), 'interval')} uncovered (dashed, on grey)"
        if covering.uncovered
        else "all covered"
    )
    return f"{counted(len(covering.components), 'component')}; {rest}."


def intervals_canvas(covering: Covering, purpose: str) -> Canvas:
    key, function = _Key(covering, purpose), covering.complex.piecewise
    xs = [*(a for (a, _), _ in key.parts), function.breakpoints[-1]]
    canvas = graph_canvas(xs, value_range([function], 0), covering.complex.f)
    canvas.notes.append(_summary(covering))
    bands = [
        {"x": real(a), "x2": real(b), "y": canvas.y[0], "y2": canvas.y[1], " uncovered": interval_text((a, b))}
        for a, b in covering.uncovered[:MOST_PIECES]
    ]
    canvas.add(UNCOVERED, bands, "rect", {"fill": SHADOW, "opacity": 0.6})
    key.add_graph(canvas, [upright], 36)
    return canvas


def intervals_chart(covering: Covering) -> Chart:
    return intervals_canvas(covering, "intervals").chart("Covered intervals", covering.function.name)


def _bordered(covering: Covering, diagonals: bool) -> Diagram:
    diagram = Diagram(covering.complex, diagonals=diagonals)
    bands = [(axis, interval, Row()) for axis in (0, 1) for interval in covering.uncovered[:MOST_PIECES]]
    diagram.add_shadows(UNCOVERED, bands, {"fill": SHADOW, "opacity": 0.6})
    diagram.add_grid()
    return diagram


def components_chart(covering: Covering) -> Chart:
    key, diagram = _Key(covering, "components"), _bordered(covering, diagonals=True)
    diagram.notes.insert(0, _summary(covering))
    polygons, edges = (drawn_faces(covering.faces, dimension, diagram.notes) for dimension in (2, 1))
    outlines = ((corners(face), key.of_face(face) | face_details(face)) for face in polygons)
    style = {"fillOpacity": 0.7, "strokeWidth": 0.8 * diagram.mark_scale}
    diagram.polygons("polygons", outlines, style, fill=key.colour(alt.Fill), color=key.colour(), opacity=key.emphasis())
    # An edge on an axis is the identity on its whole piece, and belongs to no component.
    rows = [key.of_face(face) | edge_row(face) for face in edges if face.intervals[0][1] and face.intervals[1][1]]
    diagram.add(
        "edges", rows, "rule", {"strokeWidth": 2.2 * diagram.mark_scale}, color=key.colour(), opacity=key.emphasis()
    )
    key.add_graph(diagram, diagram.borders, 20)
    return diagram.chart("Covered components", covering.function.name)


def moves_chart(covering: Covering) -> Chart:
    diagram = _bordered(covering, diagonals=False)
    diagram.notes.insert(0, "Each line is the graph of a move, from x (top) to its image (left).")
    diagram.notes += ["Grey: the uncovered intervals."] * bool(covering.uncovered)
    kinds, rows = ["translation", "reflection"] + ["derived"] * any(step.result for step in covering.steps), []
    for move in thinned(covering.moves, MOST_MOVES, "moves", diagram.notes):
        xs, ys = map(real, move.domain), (real(move(x)) for x in move.domain)
        details = {
            "kind": move.kind if move.edge else "derived",
            " move": repr(move)[6:-1],
            " edge": repr(move.edge or ""),
        }
        (x, y), (x2, y2) = zip(xs, ys)
        rows += [{"x": x, "y": y, "x2": x2, "y2": y2, **details}, {"x": y, "y": x, "x2": y2, "y2": x2, **details}]
    colour = keyed(alt.Color, "kind", kinds, [BLUE, VERMILION, GREEN], "move", symbolType="stroke", symbolStrokeWidth=3)
    diagram.add("moves", rows, "rule", {"strokeWidth": max(1.2, 2.4 * diagram.mark_scale)}, color=colour)
    add_plain_graph(diagram, covering.function, diagram.borders, dot_size=20)
    return diagram.chart("Moves", covering.function.name)


def steps_chart(covering: Covering) -> Chart:
    key, notes = _Key(covering, "steps"), ["Yellow: what the step covers. Grey graph: not covered so far."]
    numbers = [number for number, step in enumerate(covering.steps, 1) if step.intervals]
    shown = numbers
    if len(numbers) > MOST_STEPS:  # the first of each kind, the last, and some evenly spaced ones
        firsts = {covering.steps[number - 1].kind: number for number in reversed(numbers)}
        spaced = (numbers[k * len(numbers) // MOST_STEPS] for k in reversed(range(MOST_STEPS)))
        shown = sorted(take(MOST_STEPS, unique([*firsts.values(), numbers[-1], *spaced])))
        notes.append(f"Thinned: {len(shown)} of {len(numbers):,} steps are drawn.")
    panels = [_step_panel(key, covering.steps[:number]) for number in shown] or [_step_panel(key, ())]
    return alt.concat(*panels, columns=3, spacing=14).properties(
        title=title("Covering steps", covering.function.name, notes)
    )


def _step_panel(key: _Key, steps: Sequence[Step]) -> Chart:
    complex = key.covering.complex
    diagram, function = Diagram(complex, side=170), complex.piecewise
    diagram.y_axis = None
    diagram.add_shadows(
        "new",
        [(axis, i, {}) for s in steps[-1:] for i in sorted(set(s.intervals)) for axis in (0, 1)],
        {"fill": _HIGHLIGHT},
    )
    diagram.add_grid()
    earlier = [step.face for step in steps if step.face][-300:]
    outlines = [(corners(face), key.of_face(face) | face_details(face)) for face in earlier]
    diagram.polygons("polygons", outlines, {"fillOpacity": 0.55, "strokeWidth": 0}, fill=key.colour(alt.Fill))
    current = [face for step in steps[-1:] for face in (step.face, *(move.edge for move in step.moves)) if face]
    diagram.polygons(
        "current", [(corners(face), face_details(face)) for face in current], {"stroke": INK, "strokeWidth": 2}
    )
    covered = merged((interval for step in steps for interval in step.intervals), touching=False)
    whole: list[Interval] = list(zip(function.breakpoints, function.breakpoints[1:]))
    for name, intervals, style in (
        ("pieces", whole, {"color": GREY, "strokeWidth": 0.7}),
        ("intervals", covered, {"strokeWidth": 2}),
    ):
        kept = thinned(intervals, 400, "intervals", [])
        rows = [
            {k: row[k] for k in ("x", "y", "x2", "y2")} | ({} if name == "pieces" else key.at(a))
            for place in diagram.borders
            for row, (a, _) in zip(segments(function, kept, place), kept)
        ]
        diagram.add(name, rows, "rule", style, **({} if name == "pieces" else {"color": key.colour()}))
    diagram.notes.clear()
    if not steps:
        return diagram.chart("No step covers anything")
    step = steps[-1]
    what = {
        "face": "interval lemma",
        "period": "short translation",
        "dense": "dense orbits",
        "cell": "cell of the group",
    }
    return diagram.chart(f"{len(steps)}. {what.get(step.kind) or step.moves[0].kind}")
