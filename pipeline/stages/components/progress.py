"""The covering as it grows: what each step adds, and the slider that goes through the steps."""

import json
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from pipeline.core.record import Interval, listing
from pipeline.exact import Number
from pipeline.functions.chart import segments
from pipeline.render.style import HIGHLIGHT, INK, SHADOW, Row, Spec, interval_text
from pipeline.render.window import floats
from pipeline.stages.complex.diagram import Diagram, corners
from pipeline.stages.complex.face import Face
from pipeline.stages.components.record import Covering, Step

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


class Progress:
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
            (axis, interval, Row(step=number))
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
