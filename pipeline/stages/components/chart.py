"""Charts of a covering: its components on the graph and on the diagram of ΔP, its moves, and a slider for its steps."""

import json
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from toolz import groupby, unique

from pipeline.core.record import Interval, counted, listing
from pipeline.exact import Number
from pipeline.exact.printing import pretty
from pipeline.functions.chart import (
    MOST_PIECES,
    STROKES,
    GraphCanvas,
    add_dots,
    canvas_for,
    digest,
    read_size,
    segments,
    slope_colours,
    stroke_width,
)
from pipeline.functions.model import graph_of
from pipeline.orbits import Intervals, size_of, visible
from pipeline.render.canvas import picked
from pipeline.render.document import indexed
from pipeline.render.style import (
    HIGHLIGHT,
    INK,
    MOST_IN_A_LEGEND,
    SHADOW,
    Datum,
    Spec,
    interval_text,
    keyed,
    label,
    real,
    thinned,
    unique_name,
    when,
)
from pipeline.render.window import Window, cut_row, floats
from pipeline.stages.complex.diagram import SIDE, Diagram, corners, edge_row
from pipeline.stages.complex.face import Face
from pipeline.stages.components.record import Covering, Move, Step
from pipeline.stages.faces.chart import drawn_faces

MOST_MOVES = 2_000
UNCOVERED = "uncovered"


class Key:
    """The name and the colour of the component at each point, and a selection that picks one.

    A component has the colour of its slope, and the number of its unknown.
    """

    def __init__(self, covering: Covering, purpose: str, window: Window | None = None) -> None:
        self.covering, self.graph = covering, graph_of(covering.function)
        components = [*covering.components, *covering.uncovered_components]
        palette, covered = slope_colours(self.graph), len(covering.components)
        self.names = [
            f"C{k}: slope {label(component.slope)}" + f", {UNCOVERED}" * (k > covered)
            for k, component in enumerate(components, 1)
        ]
        self.colours = [palette[component.slope] for component in components]
        drawn = [drawable(component.intervals, window) for component in components]
        self.parts = sorted((interval, k) for k, (intervals, _) in enumerate(drawn) for interval in intervals)
        self.uncovered = [interval for interval, k in self.parts if k >= covered]
        self._has_outlines = any(is_outline for _, is_outline in drawn)
        self._starts = [a for (a, _), _ in self.parts]
        self.selection = unique_name("component", purpose, digest(self.graph), window)
        self.chosen = picked(self.selection, "component")

    def at(self, x: Number) -> Datum:
        """The component just right of x."""
        name = self.names[self.parts[max(bisect_right(self._starts, x) - 1, 0)][1]]
        return {"component": name, " component": name}

    def of_face(self, projections: Sequence[Interval]) -> Datum:
        low, high = projections[projections[0][0] == projections[0][1]]
        return self.at((low + high) / 2)

    def colour(self, legend: bool = False) -> Spec:
        shown = "component" if legend and len(self.names) <= MOST_IN_A_LEGEND else None
        return keyed("component", self.names, self.colours, shown, **STROKES)

    def emphasis(self, faint: float = 0.12) -> Spec:
        return when(f"!isValid({self.chosen}) || datum.component == {self.chosen}", 1, faint)

    def add_graph(self, canvas: GraphCanvas, dot_size: float, legend: bool = True) -> None:
        """The graph by components, which a click on it or on the legend picks."""
        shown = thinned([part for part in self.parts if canvas.sees(part[0])], MOST_PIECES, "intervals", canvas.notes)
        rows = [
            row | {"component": self.names[k], " component": self.names[k]}
            for row, (_, k) in zip(segments(self.graph, (interval for interval, _ in shown)), shown)
        ]
        covered = self.covering.components
        canvas.notes += ["Thinned: very many copies of an interval are drawn as their outline."] * self._has_outlines
        legend = legend and len(self.names) <= MOST_IN_A_LEGEND and bool(rows)
        canvas.add(
            "intervals",
            canvas.placed(rows),
            "rule",
            {"strokeWidth": stroke_width(len(rows))},
            color=self.colour(legend),
            opacity=self.emphasis(),
            strokeDash=when(f"indexof(datum.component, '{UNCOVERED}') >= 0", [3, 2], [1, 0]),
        )
        canvas.pick(self.selection, "component", "intervals" if legend else None)
        add_dots(canvas, self.covering.function, dot_size)
        if legend and len(set(self.colours[: len(covered)])) < len(covered):
            self._add_names(canvas, rows)

    def _add_names(self, canvas: GraphCanvas, rows: list[Datum]) -> None:
        """Components of one slope look alike, so the widest interval of each bears its name."""
        widest = {row["component"]: row for row in sorted(rows, key=lambda row: row["x2"] - row["x"])}
        middles = [
            {key: (row[key] + row[key + "2"]) / 2 for key in "xy"} | {"component": name, "text": name.split(":")[0]}
            for name, row in widest.items()
        ]
        names = [put for row in middles if (put := canvas.places[0].put(row))]
        style = {"dy": -9, "fontSize": 9, "color": INK}
        canvas.add("names", names, "text", style, text={"field": "text"}, opacity=self.emphasis())

    def caption(self, moves: list[Datum]) -> str:
        """An expression that names the unknown of the picked component, and its moves."""
        own = groupby("component", moves)
        texts = [
            f"{name}. Its unknown is {indexed(f's{k}')}. Its moves: "
            + listing(unique(row[" move"] for row in own.get(name, [{" move": "none"}])), "; ", 3)
            for k, name in enumerate(self.names, 1)
        ]
        return f"{json.dumps(texts, ensure_ascii=False)}[indexof({json.dumps(self.names)}, {self.chosen})]"


def _summary(covering: Covering) -> str:
    count = size_of(covering.uncovered)
    rest = f"{label(count)} interval{'s' * (count > 1)} uncovered (dashed, on grey)" if count else "all covered"
    return f"{counted(len(covering.components), 'component')}; {rest}."


def intervals_canvas(
    covering: Covering, purpose: str, window: Window | None, size: tuple[float, float] = (520, 260)
) -> GraphCanvas:
    key = Key(covering, purpose, window)
    xs = [*(a for (a, _), _ in key.parts), key.graph.breakpoints[-1]]
    canvas = canvas_for(key.graph, covering.complex.f, window, xs, size)
    canvas.notes.append(_summary(covering))
    bands = [
        {"x": real(a), "x2": real(b), "y": canvas.y[0], "y2": canvas.y[1], " uncovered": interval_text((a, b))}
        for a, b in canvas.visible(key.uncovered, "uncovered intervals")
    ]
    canvas.add(UNCOVERED, bands, "rect", {"fill": SHADOW, "opacity": 0.6})
    key.add_graph(canvas, 36)
    return canvas


def intervals_chart(covering: Covering, window: Window | None = None, size: object = (520, 260)) -> Spec:
    canvas = intervals_canvas(covering, "intervals", window, read_size(size))
    return canvas.chart("Covered intervals", covering.function.name)


def _shade_uncovered(diagram: Diagram, key: Key) -> None:
    uncovered = diagram.visible(key.uncovered, "uncovered intervals")
    bands = [(axis, interval, Datum()) for axis in (0, 1) for interval in uncovered]
    diagram.add_shadows(UNCOVERED, bands, {"fill": SHADOW, "opacity": 0.6})


def components_diagram(key: Key, diagram: Diagram) -> Diagram:
    """Faces and graph by components. A click picks a face and its component; a slider goes through the steps."""
    covering, slider = key.covering, StepSlider(key.covering, f"step_{key.selection}")
    diagram.notes.insert(0, _summary(covering))
    _shade_uncovered(diagram, key)
    slider.add_beneath(diagram)
    diagram.add_grid()
    is_picked = diagram.mark_picked_face(f"face_{key.selection}")
    polygons, edges = (drawn_faces(covering.faces, dimension, diagram) for dimension in (2, 1))

    def details(face: Face) -> Datum:
        ranges = face.projections
        return key.of_face(ranges) | diagram.face_row(face, ranges) | {"step": slider.step_of(ranges)}

    diagram.polygons(
        "polygons",
        ((corners(face), details(face)) for face in polygons),
        {"fillOpacity": 0.7, "strokeWidth": 0.8 * diagram.mark_scale},
        slider.so_far,
        is_picked,
        fill=key.colour(),
        color=key.colour(),
        opacity=key.emphasis(),
    )
    # An edge on an axis is the identity on its whole piece: it has no move, and belongs to no component.
    move_of = {edge.intervals: m for m in covering.moves if m.edge for edge in (m.edge, m.edge.swapped())}
    moves = [
        edge_row(face) | details(face) | {" move": move_text(move)}
        for face in edges
        if (move := move_of.get(face.intervals))
    ]
    width = when(is_picked, 5, 2.2 * diagram.mark_scale)
    diagram.add(
        "edges", moves, "rule", {}, slider.so_far, color=key.colour(), opacity=key.emphasis(), strokeWidth=width
    )
    key.add_graph(diagram, 20)
    slider.add_above(diagram)
    diagram.caption(key.caption(moves))
    return diagram


def components_chart(
    covering: Covering, window: Window | None = None, size: object = (SIDE, SIDE), show_function: bool = True
) -> Spec:
    diagram = Diagram(covering.complex, window, size, show_function)
    return components_diagram(Key(covering, "components", window), diagram).chart(
        "Covered components", covering.function.name
    )


def move_text(move: Move) -> str:
    return pretty(repr(move)[6:-1])


def move_rows(move: Move) -> list[Datum]:
    """The graphs of a move and of its inverse."""
    (x, x2), (y, y2) = floats(move.domain), floats(move.image)[:: 1 if move.kind == "translation" else -1]
    details = {" move": move_text(move), " edge": pretty(move.edge or "none: the move is derived")}
    return [{"x": x, "y": y, "x2": x2, "y2": y2, **details}, {"x": y, "y": x, "x2": y2, "y2": x2, **details}]


def moves_diagram(key: Key, diagram: Diagram, legend: bool = True) -> Diagram:
    covering = key.covering
    diagram.notes.insert(0, "Each line is the graph of a move, from x (top) to its image (left).")
    diagram.notes += ["Dotted: derived from other moves."] * any(step.result for step in covering.steps)
    diagram.notes += ["Grey: the uncovered intervals."] * bool(key.uncovered)
    _shade_uncovered(diagram, key)
    diagram.add_grid(diagonals=False)
    moves: Sequence[Move] = covering.moves
    if diagram.is_detail:
        moves = [move for move in moves if any(cut_row(row, diagram.x, diagram.y) for row in move_rows(move))]
    rows = [
        row | key.at((move.domain[0] + move.domain[1]) / 2) | {"kind": move.kind if move.edge else "derived"}
        for move in thinned(moves, MOST_MOVES, "moves", diagram.notes)
        for row in move_rows(move)
    ]
    diagram.add(
        "moves",
        rows,
        "rule",
        {"strokeWidth": max(1.2, 2.4 * diagram.mark_scale)},
        color=key.colour(),
        opacity=key.emphasis(),
        strokeDash=when("datum.kind == 'derived'", [2, 2], [1, 0]),
    )
    key.add_graph(diagram, 20, legend)
    return diagram


def moves_chart(
    covering: Covering, window: Window | None = None, size: object = (SIDE, SIDE), show_function: bool = True
) -> Spec:
    diagram = Diagram(covering.complex, window, size, show_function)
    return moves_diagram(Key(covering, "moves", window), diagram).chart("Moves", covering.function.name)


MOST_SLIDER_STEPS = 1_000
_ARGUMENTS = {
    "face": "interval lemma",
    "period": "short translation",
    "dense": "dense orbits",
    "cell": "cell of the group",
    "compose": "composition",
    "join": "joined moves",
    "gcd": "Euclid's algorithm",
    "orbits": "all copies",
}


def argument(step: Step) -> str:
    """What kind of step it is, in a few words."""
    return _ARGUMENTS.get(step.kind) or step.moves[0].kind


def faces_of(step: Step) -> list[Face]:
    return [face for face in (step.face, *(move.edge for move in step.moves)) if face]


def first_covered(steps: tuple[Step, ...]) -> list[tuple[Interval, int]]:
    """Disjoint intervals from left to right, each with the number of the step that first covers it."""
    found: list[tuple[Interval, int]] = []
    for number, step in enumerate(steps, 1):
        for a, b in step.intervals:
            first = bisect_right(found, a, key=lambda entry: entry[0][1])
            last = bisect_left(found, b, key=lambda entry: entry[0][0])
            ends = [a, *(x for interval, _ in found[first:last] for x in interval), b]
            gaps = [((low, high), number) for low, high in zip(ends[::2], ends[1::2]) if low < high]
            found[first:last] = sorted(found[first:last] + gaps)
    return found


class StepSlider:
    """The layers of a diagram that follow a slider. At its right end, where it starts, they show nothing."""

    def __init__(self, covering: Covering, slider: str) -> None:
        self.covering, self.slider = covering, slider
        self.last = min(len(covering.steps), MOST_SLIDER_STEPS)
        self.steps = covering.steps[: max(self.last - 1, 0)]
        self.covered = first_covered(self.steps)
        self._ranges = [floats(interval) for interval, _ in self.covered]
        self.so_far: list[Spec] = [{"filter": f"datum.step <= {slider}"}]
        self._now = [{"filter": f"datum.step == {slider}"}]

    def _step_at(self, x: float) -> int:
        k = bisect_right(self._ranges, x, key=lambda interval: interval[0]) - 1
        return self.covered[k][1] if k >= 0 and x <= self._ranges[k][1] else self.last

    def step_of(self, projections: Sequence[Interval]) -> int:
        """The step after which the middles of a face's projections are covered."""
        return max((self._step_at((a + b) / 2 % 1) for a, b in map(floats, projections) if a < b), default=0)

    def add_beneath(self, diagram: Diagram) -> None:
        """The slider, its caption, and bands for what the present step covers."""
        control = {"input": "range", "min": 0, "max": self.last, "step": 1, "name": "Step of the covering "}
        diagram.sliders.append({"name": self.slider, "value": self.last, "bind": control})
        if self.last < len(self.covering.steps):
            diagram.notes.append(f"Thinned: the slider takes the steps from {self.last:,} on at once.")
        texts = ["Before the first step."] * bool(self.last) + [
            f"Step {number} ({argument(step)})"
            + (f" covers {listing(map(interval_text, sorted(set(step.intervals))), most=3)}." * bool(step.intervals))
            for number, step in enumerate(self.steps, 1)
        ]
        diagram.caption(f"{json.dumps(texts, ensure_ascii=False)}[{self.slider}]")
        bands = [
            (axis, interval, Datum(step=number))
            for number, step in enumerate(self.steps, 1)
            for interval in dict.fromkeys(step.intervals)
            for axis in (0, 1)
        ]
        diagram.add_shadows("new", bands, {"fill": HIGHLIGHT, "opacity": 0.6}, self._now)

    def add_above(self, diagram: Diagram) -> None:
        """The faces that the present step uses; and grey over the graph where it is still to be covered."""
        used = [(corners(f), {"step": number}) for number, step in enumerate(self.steps, 1) for f in faces_of(step)]
        diagram.polygons("current", used, {"stroke": INK, "strokeWidth": 2.5}, self._now)
        pi = diagram.graph
        cuts: list[Number] = sorted({*pi.breakpoints, *(x for interval, _ in self.covered for x in interval)})
        parts = diagram.visible(zip(cuts, cuts[1:]), "intervals")
        rows = [
            {key: row[key] for key in ("x", "y", "x2", "y2")} | {"step": self._step_at((row["x"] + row["x2"]) / 2)}
            for row in segments(pi, parts)
        ]
        waiting = [{"filter": f"datum.step > {self.slider}"}]
        diagram.add("not yet covered", diagram.placed(rows), "rule", {"color": SHADOW, "strokeWidth": 3}, waiting)


MOST_COPIES = 300


def drawable(intervals: Intervals, window: Window | None) -> tuple[tuple[Interval, ...], bool]:
    """The intervals to draw, and whether they are only an outline, since even the window holds too many to list."""
    return visible(intervals, window.x if window else None, MOST_COPIES)
