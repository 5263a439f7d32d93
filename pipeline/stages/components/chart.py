"""Charts of a covering: its components on the graph and on the diagram of ΔP, and its moves."""

import json
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import altair as alt
from toolz import groupby, unique

from pipeline.core.record import Interval, counted, listing
from pipeline.exact import Number
from pipeline.exact.printing import pretty
from pipeline.functions.chart import (
    GRAPH_SIZE,
    GraphFrame,
    digest,
    dot_rows,
    dots,
    frame_for,
    segment_rows,
    slope_colours,
    stroke_width,
)
from pipeline.functions.model import graph_of
from pipeline.orbits import Intervals, size_of, visible
from pipeline.render.document import indexed
from pipeline.render.frame import click_selection, selected
from pipeline.render.layout import INK, OWN_COLOUR, AnyChart, colour_key, message, title
from pipeline.render.style import (
    GREY,
    MOST_IN_A_LEGEND,
    Datum,
    interval_text,
    label,
    real,
    shades,
    thinned,
    unique_name,
)
from pipeline.render.window import Size, Window, floats
from pipeline.stages.complex.diagram import DIAGRAM_SIZE, Diagram, is_picked
from pipeline.stages.complex.face_indices import face_at, face_closures
from pipeline.stages.complex.sketch import Sketch
from pipeline.stages.components.record import Covering, Move, move_of
from pipeline.stages.components.slider import StepSlider
from pipeline.stages.faces.chart import can_list, drawn_faces
from pipeline.stages.faces.record import maximal_rows

MOST_MOVES = 2_000
UNCOVERED = "uncovered"
_MOST_CUTS = 6


class Key:
    """The name and the colour of the component at each point, and a selection that picks one.

    A covered component has the number of its unknown and the colour of its slope, in a shade of its own if others
    have that slope too. An uncovered one is grey.
    """

    def __init__(self, covering: Covering, purpose: str, window: Window | None = None) -> None:
        self.covering, self.graph = covering, graph_of(covering.function)
        components, covered = [*covering.components, *covering.uncovered_components], len(covering.components)
        self.names = [
            f"C{k}: slope {label(component.slope)}" + f", {UNCOVERED}" * (k > covered)
            for k, component in enumerate(components, 1)
        ]
        palette = slope_colours(self.graph)
        hues = [palette[c.slope] for c in covering.components] + [GREY] * len(covering.uncovered_components)
        own = {hue: iter(shades(hue, count)) for hue, count in Counter(hues).items()}
        self.colours = [next(own[hue]) for hue in hues]
        self.has_legend = len(components) <= MOST_IN_A_LEGEND
        self._needs_names = self.has_legend and len(own) < len(hues)
        drawn = [drawable(component.intervals, window) for component in components]
        parts = [(interval, k) for k, (intervals, _) in enumerate(drawn) for interval in intervals]
        self.parts = sorted(parts, key=lambda part: (real(part[0][0]), part))
        self.uncovered = [interval for interval, k in self.parts if k >= covered]
        self._has_outlines = any(is_outline for _, is_outline in drawn)
        # The floats decide nearly every comparison, and spare the exact one.
        self._starts = [(real(a), a) for (a, _), _ in self.parts]
        self.name = unique_name("component", purpose, digest(self.graph), window)
        self.selection = click_selection(self.name, "component", bind="legend")
        self._chosen = selected(self.name, "component")

    def at(self, x: Number) -> Datum:
        """The component just right of x, and its colour."""
        return self._row(self.parts[max(bisect_right(self._starts, (real(x), x)) - 1, 0)][1])

    def _row(self, k: int) -> Datum:
        return {"component": self.names[k], "colour": self.colours[k]}

    def of_face(self, projections: Sequence[Interval]) -> Datum:
        """The component to which a face projects, and its colour."""
        low, high = projections[projections[0][0] == projections[0][1]]
        return self.at((low + high) / 2)

    def along(self, domain: Interval, line: Datum) -> list[Datum]:
        """A segment over the domain of a move, cut where the component changes. If it often does, it stays whole."""
        (a, b), (low, high) = domain, floats(domain)
        first, last = bisect_right(self._starts, (low, a)), bisect_left(self._starts, (high, b))
        if not 0 < last - first <= _MOST_CUTS or low == high:
            return [line | self.at((a + b) / 2)]
        shares = [0, *((x - low) / (high - low) for x, _ in self._starts[first:last]), 1]
        points = [[line[key] + t * (line[key + "2"] - line[key]) for key in "xy"] for t in shares]
        return [
            line | {"x": x, "y": y, "x2": x2, "y2": y2} | self._row(self.parts[max(k, 0)][1])
            for k, ((x, y), (x2, y2)) in enumerate(pairwise(points), first - 1)
        ]

    def color(self, legend: bool = True) -> alt.Color:
        """The encoding of the colours."""
        if not (legend and self.has_legend):
            return OWN_COLOUR
        dashes = alt.ExprRef(f"indexof(datum.value, '{UNCOVERED}') >= 0 ? [3, 2] : [1, 0]")
        return colour_key(
            "component", dict(zip(self.names, self.colours)), "component", symbolDash=dashes, symbolSize=200
        )

    def emphasis(self, faint: float = 0.12) -> alt.ExprRef:
        """The opacity of a mark: faint if another component is picked."""
        return alt.ExprRef(f"!isValid({self._chosen}) || datum.component == {self._chosen} ? 1 : {faint}")

    def graph_layers(self, frame: GraphFrame, dot_size: float) -> list[alt.Chart]:
        """The graph, by components. Where shades must tell them apart, the widest interval of each bears its name."""
        shown = thinned(
            [part for part in self.parts if frame.sees(part[0])], frame.most_pieces, "intervals", frame.notes
        )
        segments = segment_rows(self.graph, (interval for interval, _ in shown))
        rows = [_named(row | self._row(k)) for row, (_, k) in zip(segments, shown)]
        frame.notes += ["Thinned: very many copies of an interval are drawn as their outline."] * self._has_outlines
        widest = {row["component"]: row for row in sorted(rows, key=lambda row: row["x2"] - row["x"])}
        middles = [
            {key: (row[key] + row[key + "2"]) / 2 for key in "xy"} | {"component": name, "text": name.split(":")[0]}
            for name, row in widest.items()
            if self._needs_names
        ]
        names = [put for row in middles for place in frame.places[:1] if (put := place.put(row))]
        dashes = alt.ExprRef(f"indexof(datum.component, '{UNCOVERED}') >= 0 ? [3, 2] : [1, 0]")
        return [
            frame.segments("intervals", frame.placed(rows)).mark_rule(
                strokeWidth=stroke_width(len(rows)), strokeDash=dashes, opacity=self.emphasis()
            ),
            dots(frame, dot_rows(frame, self.covering.function), dot_size),
            frame.texts("names", names).mark_text(dy=-9, fontSize=9, fill=INK, opacity=self.emphasis()),
        ]

    def caption(self, moves: list[Datum]) -> str:
        """A Vega expression that names the unknown of the picked component, and its moves."""
        own = groupby("component", moves)
        texts = [
            f"{name}. Its unknown is {indexed(f's{k}')}. Its moves: "
            + (listing(unique(row["tooltip"]["move"] for row in own[name]), "; ", 3) if name in own else "none")
            for k, name in enumerate(self.names, 1)
        ]
        return f"{json.dumps(texts, ensure_ascii=False)}[indexof({json.dumps(self.names)}, {self._chosen})]"


def _named(row: Datum, **more: str) -> Datum:
    """The row, with its component in its tooltip."""
    return row | {"tooltip": row["tooltip"] | {"component": row["component"], **more}}


def _summary(covering: Covering) -> str:
    covered, uncovered = len(covering.components), len(covering.uncovered_components)
    if not uncovered:
        return f"{counted(covered, 'component')}; all covered." if covered else "No components."
    count = size_of(covering.uncovered)
    return (
        f"{counted(covered + uncovered, 'component')}: {covered:,} covered, and {uncovered:,} uncovered "
        f"({label(count)} interval{'s' * (count > 1)}, dashed on grey)."
    )


def intervals_chart(covering: Covering, window: Window | None = None, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The graph by components, with a grey band behind each uncovered interval."""
    heading = title("Covered intervals", covering.function.name).text
    return covered_graph(covering, heading, [_summary(covering)], window, size)


def covered_graph(
    covering: Covering, heading: str, notes: Sequence[str], window: Window | None, size: Size
) -> alt.LayerChart:
    """The chart of the covered intervals, under any title."""
    key = Key(covering, heading, window)
    xs = [*(a for (a, _), _ in key.parts), key.graph.breakpoints[-1]]
    frame = frame_for(key.graph, covering.complex.f, window, xs, size)
    frame.notes += notes
    low, high = frame.y
    bands = [
        {"x": real(a), "x2": real(b), "y": low, "y2": high, "tooltip": {UNCOVERED: interval_text((a, b))}}
        for a, b in frame.visible(key.uncovered, "uncovered intervals")
    ]
    layers = [frame.boxes(UNCOVERED, bands).mark_rect(fill=GREY, opacity=0.2), *key.graph_layers(frame, 36)]
    return frame.chart(layers, heading, color=key.color(), params=[key.selection])


def _uncovered_bands(key: Key, diagram: Diagram) -> alt.Chart:
    uncovered = diagram.visible(key.uncovered, "uncovered intervals")
    bands = [(axis, interval, dict[str, object]()) for axis in (0, 1) for interval in uncovered]
    return diagram.shadows(UNCOVERED, bands).mark_rect(fill=GREY, opacity=0.2)


def components_chart(
    covering: Covering, window: Window | None = None, size: Size = DIAGRAM_SIZE, show_function: bool = True
) -> alt.LayerChart:
    """The faces and the graph by components. A click picks a face and its component; a slider shows the steps."""
    return components_diagram(
        Key(covering, "components", window), Diagram(covering.complex, window, size, show_function)
    )


def components_diagram(key: Key, diagram: Diagram) -> alt.LayerChart:
    """The chart of the components, for a key that other charts may share."""
    covering, face_selection = key.covering, f"face_{key.name}"
    slider = StepSlider(covering, f"step_{key.name}", MOST_SLIDER_STEPS // diagram.effort)
    diagram.notes.insert(0, _summary(covering))
    polygons, edges = (drawn_faces(covering.faces, dimension, diagram) for dimension in (2, 1))

    def row_of(face: Sketch) -> Datum:
        return diagram.face_row(face) | {"step": slider.step_of(face.ranges)}

    # An edge on an axis is the identity on its whole piece: it has no move, and belongs to no component.
    with_moves = [(edge, move_of(edge.face)) for edge in edges if all(high for _, high in edge.face.intervals[:2])]
    moves = [
        _named(row, move=text)
        for edge, move in with_moves
        for text in [move_text(move)]
        for row in key.along(move.domain, edge.segment() | row_of(edge))
    ]
    picked = is_picked(face_selection)
    faces = [
        *diagram.polygons(
            "polygons",
            ((face.corners, _named(key.of_face(face.projections) | row_of(face))) for face in polygons),
            highlight=picked,
            fillOpacity=0.75,
            opacity=key.emphasis(),
        ),
        diagram.segments("edges", moves).mark_rule(
            opacity=key.emphasis(), strokeWidth=alt.ExprRef(f"{picked} ? 5 : {2.2 * diagram.mark_scale}")
        ),
    ]
    square = [diagram.grid(), *(layer.transform_filter(slider.so_far) for layer in faces), slider.used_faces(diagram)]
    borders = [
        _uncovered_bands(key, diagram),
        slider.new_intervals(diagram),
        *diagram.picked_projections(face_selection),
        *key.graph_layers(diagram, 20),
        slider.still_uncovered(diagram),
    ]
    return diagram.chart(
        diagram.with_borders(square, borders),
        "Covered components",
        covering.function.name,
        color=key.color(),
        params=[key.selection, click_selection(face_selection, "face"), slider.parameter()],
        captions=[slider.caption(), key.caption(moves)],
    )


def move_text(move: Move) -> str:
    return pretty(repr(move)[6:-1])


def _graphs(move: Move) -> list[Datum]:
    (x, x2), (y, y2) = floats(move.domain), floats(move.image)[:: 1 if move.kind == "translation" else -1]
    return [{"x": x, "y": y, "x2": x2, "y2": y2}, {"x": y, "y": x, "x2": y2, "y2": x2}]


def move_rows(move: Move) -> list[Datum]:
    """The graphs of a move and of its inverse."""
    tooltip = {"move": move_text(move), "edge": pretty(move.edge or "none: the move is derived")}
    return [row | {"kind": move.kind if move.edge else "derived", "tooltip": tooltip} for row in _graphs(move)]


def moves_chart(
    covering: Covering, window: Window | None = None, size: Size | None = None, show_function: bool = True
) -> AnyChart:
    """The graph of each move, in the colour of its component."""
    diagram = Diagram(covering.complex, window, size or DIAGRAM_SIZE, show_function)
    if moves := drawn_moves(covering, diagram):
        return moves_diagram(Key(covering, "moves", window), diagram, moves, covering.function.name)
    if window or can_list(covering.faces, 1):
        why = "No move lies in this window." if window else "The covering has no moves."
    else:
        why = "There are too many faces to search for moves; give a window."
    return message(why, title("Moves", covering.function.name), size)


def drawn_moves(covering: Covering, diagram: Diagram) -> list[Move]:
    """The moves that are in view. Of a large function only a sample of `covering.moves` is built."""
    most = MOST_MOVES // diagram.effort
    moves = [step.result for step in covering.steps if step.result]
    if diagram.is_detail or can_list(covering.faces, 1):
        rows = maximal_rows(covering.faces, 1, diagram.projects_into if diagram.is_detail else None)
        interval = face_closures(covering.complex.piecewise.breakpoints)
        edges = thinned(rows[rows[:, 0] != 0].tolist(), most * (1 + 2 * diagram.is_detail), "edges", diagram.notes)
        moves[:0] = (move_of(face_at(interval, row)) for row in edges)
    else:
        diagram.notes.append("Thinned: the moves of edges are left out; a window shows them.")
    return list(thinned([move for move in moves if diagram.inside(_graphs(move))], most, "moves", diagram.notes))


def moves_diagram(
    key: Key, diagram: Diagram, moves: Sequence[Move], name: str | None = None, legend: bool = True
) -> alt.LayerChart:
    """The chart of the moves, for a key that other charts may share."""
    rows = [_named(row) for move in moves for line in move_rows(move) for row in key.along(move.domain, line)]
    diagram.notes.insert(0, "Each line is the graph of a move, from x (top) to its image (left).")
    diagram.notes += ["Dotted: derived from other moves."] * any(row["kind"] == "derived" for row in rows)
    diagram.notes += ["Grey: the uncovered intervals."] * bool(key.uncovered)
    lines = diagram.segments("moves", rows).mark_rule(
        strokeWidth=max(1.2, 2.4 * diagram.mark_scale),
        strokeDash=alt.ExprRef("datum.kind == 'derived' ? [2, 2] : [1, 0]"),
        opacity=key.emphasis(),
    )
    borders = [_uncovered_bands(key, diagram), *key.graph_layers(diagram, 20)]
    layers = diagram.with_borders([diagram.grid(diagonals=False), lines], borders)
    return diagram.chart(layers, "Moves", name, color=key.color(legend), params=[key.selection])


MOST_SLIDER_STEPS = 1_000


MOST_COPIES = 300


def drawable(intervals: Intervals, window: Window | None) -> tuple[tuple[Interval, ...], bool]:
    """The intervals to draw, and whether they are only an outline, since even the window holds too many to list."""
    return visible(intervals, window.x if window else None, MOST_COPIES)
