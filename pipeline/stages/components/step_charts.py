"""A chart with one panel for each step of a covering, and the charts of a single component, move or step."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from toolz import take, unique

from pipeline.core.record import Interval
from pipeline.functions.chart import FAINT_GRID, MOST_PIECES, pieces, segments
from pipeline.functions.model import graph_of
from pipeline.orbits import size_of
from pipeline.render.axes import Axis
from pipeline.render.canvas import Canvas
from pipeline.render.style import (
    GREY,
    HIGHLIGHT,
    INK,
    SHADOW,
    Datum,
    Spec,
    interval_text,
    label,
    panels,
    real,
    stacked,
    thinned,
    title,
)
from pipeline.render.window import Window, floats
from pipeline.stages.complex.chart import face_chart
from pipeline.stages.complex.diagram import Diagram, corners, face_tooltip
from pipeline.stages.components.chart import Key, argument, drawable, faces_of, first_covered, move_rows, move_text
from pipeline.stages.components.record import Component, Covering, Move, Step

MOST_STEPS = 12
_MOST_IN_A_PANEL = 400


def steps_chart(covering: Covering, window: Window | None = None) -> Spec:
    notes, steps = ["Yellow: what the step covers. Grey graph: not covered so far."], covering.steps
    shown = numbers = [number for number, step in enumerate(steps, 1) if step.intervals]
    if len(numbers) > MOST_STEPS:  # the first of each kind, the last, and some evenly spaced ones
        firsts = {steps[number - 1].kind: number for number in reversed(numbers)}
        spaced = (numbers[k * len(numbers) // MOST_STEPS] for k in reversed(range(MOST_STEPS)))
        shown = sorted(take(MOST_STEPS, unique([*firsts.values(), numbers[-1], *spaced])))
        notes.append(f"Thinned: {len(shown)} of {len(numbers):,} steps are drawn.")
    sheet = _Sheet(covering, window)
    return panels(list(map(sheet.panel, shown or [0])), title("Covering steps", covering.function.name, notes))


class _Sheet:
    """What the panels share: the frame, and the rows of the graph and of the faces, each with its step."""

    def __init__(self, covering: Covering, window: Window | None) -> None:
        self.steps, self.key, pi = covering.steps, Key(covering, "steps"), graph_of(covering.function)
        self.frame = Diagram(covering.complex, window, (170, 170))
        self.frame.y_axis = None
        self.frame.add_grid()

        def graph(intervals: list[Interval]) -> list[tuple[Datum, Interval]]:
            kept = thinned(list(filter(self.frame.sees, intervals)), _MOST_IN_A_PANEL, "intervals", [])
            return [({key: row[key] for key in ("x", "y", "x2", "y2")}, i) for row, i in zip(segments(pi, kept), kept)]

        self.pieces = self.frame.placed([row for row, _ in graph(pieces(pi))])
        step_of = dict(first_covered(self.steps))
        rows = [row | self.key.at(i[0]) | {"step": step_of[i]} for row, i in graph(list(step_of))]
        self.covered = self.frame.placed(rows)
        numbered = [(number, step.face) for number, step in enumerate(self.steps, 1) if step.face]
        self.faces = [
            (corners(face), self.key.of_face(face.projections) | face_tooltip(face) | {"step": number})
            for number, face in thinned(numbered, _MOST_IN_A_PANEL, "faces", [])
        ]

    def panel(self, number: int) -> Spec:
        diagram, key = self.frame.fresh(), self.key
        if number:
            step = self.steps[number - 1]
            bands = [(axis, interval, Datum()) for interval in dict.fromkeys(step.intervals) for axis in (0, 1)]
            diagram.add_shadows("new", bands, {"fill": HIGHLIGHT})
            earlier = [(outline, row) for outline, row in self.faces if row["step"] <= number]
            diagram.polygons("polygons", earlier, {"fillOpacity": 0.55, "strokeWidth": 0}, fill=key.colour())
            diagram.polygons("current", [(corners(f), {}) for f in faces_of(step)], {"stroke": INK, "strokeWidth": 2})
        diagram.add("pieces", self.pieces, "rule", {"color": GREY, "strokeWidth": 0.7})
        covered = [row for row in self.covered if row["step"] <= number]
        diagram.add("intervals", covered, "rule", {"strokeWidth": 2}, color=key.colour())
        return diagram.chart(f"{number}. {argument(step)}" if number else "No step covers anything")


_UNIT, _ENDS = (-0.02, 1.02), [Fraction(0), Fraction(1)]


def number_lines(lines: Mapping[str, Sequence[Interval]], window: Window | None) -> Canvas:
    """For each name a copy of [0, 1], with its intervals in bold."""
    canvas = Canvas(520, 36 * len(lines), _UNIT, (0, len(lines)), window._replace(y=None) if window else None)
    heights = dict(zip(lines, (len(lines) - k - 0.7 for k in range(len(lines)))))
    parts = [
        (name, (a, b)) for name in lines for a, b in lines[name] if real(a) < canvas.x[1] and canvas.x[0] < real(b)
    ]
    shown = thinned(parts, MOST_PIECES, "intervals", canvas.notes)
    canvas.x_axis = Axis([x for _, interval in shown for x in interval], _ENDS, **FAINT_GRID)
    canvas.add("lines", [{"x": 0, "x2": 1, "y": y, "y2": y} for y in heights.values()], "rule", {"color": SHADOW})
    rows = [
        {"x": real(a), "x2": real(b), "y": heights[name], "y2": heights[name], " interval": interval_text((a, b))}
        for name, (a, b) in shown
    ]
    canvas.add("intervals", rows, "rule", {"color": INK, "strokeWidth": 7})
    names = [{"x": max(canvas.x[0], 0), "y": y + 0.4, "text": name} for name, y in heights.items() if name]
    canvas.add("names", names, "text", {"align": "left", "fontSize": 10}, text={"field": "text"})
    return canvas


def component_chart(component: Component, window: Window | None = None) -> Spec:
    (intervals, is_outline), count = drawable(component.intervals, window), size_of(component.intervals)
    canvas = number_lines({"": intervals}, window)
    canvas.notes.insert(
        0, f"{label(count)} open interval{'s' * (count != 1)}{', drawn as their outline' * is_outline}."
    )
    return canvas.chart(f"A component of slope {label(component.slope, 30)}")


def move_chart(move: Move, window: Window | None = None) -> Spec:
    canvas = Canvas(320, 320, _UNIT, _UNIT, window)
    canvas.x_axis, canvas.y_axis = Axis(_ENDS, move.domain, title="x"), Axis(_ENDS, move.image, title="image of x")
    (a, b), (c, d) = floats(move.domain), floats(move.image)
    bands = [
        {"x": a, "x2": b, "y": 0, "y2": 1, " interval": f"domain {interval_text(move.domain)}"},
        {"x": 0, "x2": 1, "y": c, "y2": d, " interval": f"image {interval_text(move.image)}"},
    ]
    canvas.add("shadows", bands, "rect", {"fill": GREY, "opacity": 0.18})
    canvas.add("identity", [{"x": 0, "y": 0, "x2": 1, "y2": 1}], "rule", {"color": GREY, "strokeDash": [3, 3]})
    canvas.add("moves", move_rows(move)[:1], "rule", {"color": INK, "strokeWidth": 2.6})
    canvas.notes.append(move_text(move)[:90])
    return canvas.chart(f"A {move.kind}")


def step_chart(step: Step, window: Window | None = None) -> Spec:
    if step.result:
        return move_chart(step.result, window)
    lines = ({"from": [step.source]} if step.source else {}) | {"covers": step.intervals}
    canvas = number_lines(lines, window)
    canvas.notes += [move_text(move)[:90] for move in step.moves[:3]]
    covers = canvas.chart(f"A step: {argument(step)}")
    return stacked(covers, face_chart(step.face, window)) if step.face else covers
