"""The covering on paper: a panel for each step."""

from toolz import take, unique

from pipeline.charts.components import Key
from pipeline.charts.progress import argument, faces_of, first_covered
from pipeline.core.record import Interval
from pipeline.functions.chart import pieces, segments
from pipeline.functions.model import graph_of
from pipeline.records.components import Covering
from pipeline.render.style import GREY, HIGHLIGHT, INK, Row, Spec, panels, thinned, title
from pipeline.render.window import Window
from pipeline.stages.complex.diagram import Diagram, corners, face_tooltip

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

        def graph(intervals: list[Interval]) -> list[tuple[Row, Interval]]:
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
            bands = [(axis, interval, Row()) for interval in dict.fromkeys(step.intervals) for axis in (0, 1)]
            diagram.add_shadows("new", bands, {"fill": HIGHLIGHT})
            earlier = [(outline, row) for outline, row in self.faces if row["step"] <= number]
            diagram.polygons("polygons", earlier, {"fillOpacity": 0.55, "strokeWidth": 0}, fill=key.colour())
            diagram.polygons("current", [(corners(f), {}) for f in faces_of(step)], {"stroke": INK, "strokeWidth": 2})
        diagram.add("pieces", self.pieces, "rule", {"color": GREY, "strokeWidth": 0.7})
        covered = [row for row in self.covered if row["step"] <= number]
        diagram.add("intervals", covered, "rule", {"strokeWidth": 2}, color=key.colour())
        return diagram.chart(f"{number}. {argument(step)}" if number else "No step covers anything")
