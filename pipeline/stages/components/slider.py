"""The marks that show what each step of a covering uses and covers, and the slider that runs through the steps."""

import json
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise

import altair as alt

from pipeline.core.record import listing
from pipeline.render.layout import INK
from pipeline.render.style import HIGHLIGHT, SHADOW, interval_text, thinned
from pipeline.render.window import Range, floats
from pipeline.stages.complex.diagram import Diagram
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.sketch import sketches
from pipeline.stages.components.record import Covering, Step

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


def first_covered(steps: tuple[Step, ...]) -> list[tuple[Range, int]]:
    """Disjoint intervals from left to right, each with the number of the step that first covers it."""
    found: list[tuple[Range, int]] = []
    for number, step in enumerate(steps, 1):
        for a, b in set(map(floats, step.intervals)):
            first = bisect_right(found, a, key=lambda entry: entry[0][1])
            last = bisect_left(found, b, key=lambda entry: entry[0][0])
            ends = [a, *(x for interval, _ in found[first:last] for x in interval), b]
            gaps = [((low, high), number) for low, high in zip(ends[::2], ends[1::2]) if low < high]
            if gaps:
                found[first:last] = sorted(found[first:last] + gaps)
    return found


class StepSlider:
    """The layers of a diagram that follow a slider. At its right end, where it starts, they show nothing."""

    def __init__(self, covering: Covering, slider: str, most: int) -> None:
        self.covering, self.slider = covering, slider
        self.last = min(len(covering.steps), most)
        self.steps = covering.steps[: max(self.last - 1, 0)]
        self.covered = first_covered(self.steps)
        self._ranges = [interval for interval, _ in self.covered]
        self.so_far, self._now = f"datum.step <= {slider}", f"datum.step == {slider}"

    def _step_at(self, x: float) -> int:
        k = bisect_right(self._ranges, x, key=lambda interval: interval[0]) - 1
        return self.covered[k][1] if k >= 0 and x <= self._ranges[k][1] else self.last

    def step_of(self, projections: Sequence[Range]) -> int:
        """The step after which the middles of a face's projections are covered."""
        return max((self._step_at((a + b) / 2 % 1) for a, b in projections if a < b), default=0)

    def parameter(self) -> alt.Parameter:
        """The slider itself."""
        control = alt.binding_range(min=0, max=self.last, step=1, name="Step of the covering ")
        return alt.param(self.slider, value=self.last, bind=control if self.last else alt.Undefined)

    def caption(self) -> str:
        """A Vega expression that says what the present step covers."""
        texts = ["Before the first step."] * bool(self.last) + [
            f"Step {number} ({argument(step)})"
            + (f" covers {listing(map(interval_text, sorted(set(step.intervals))), most=3)}." * bool(step.intervals))
            for number, step in enumerate(self.steps, 1)
        ]
        return f"{json.dumps(texts, ensure_ascii=False)}[{self.slider}]"

    def new_intervals(self, diagram: Diagram) -> alt.Chart:
        """Bands for what the present step covers."""
        if self.last < len(self.covering.steps):
            diagram.notes.append(f"Thinned: the slider takes the steps from {self.last:,} on at once.")
        return step_bands(diagram, enumerate(self.steps, 1), "step").transform_filter(self._now)

    def used_faces(self, diagram: Diagram) -> alt.Chart:
        """The outlines of the faces that the present step uses."""
        return step_outlines(diagram, enumerate(self.steps, 1), "step").transform_filter(self._now)

    def still_uncovered(self, diagram: Diagram) -> alt.Chart:
        """Grey over the graph where it is still to be covered."""
        cuts = sorted({*diagram.breakpoints, *(x for interval in self._ranges for x in interval)})
        parts = thinned(diagram.in_view(pairwise(cuts)), diagram.most_pieces, "intervals", [])
        rows = [diagram.over((a, b)) | {"step": self._step_at((a + b) / 2)} for a, b in parts]
        lines = diagram.segments("not yet covered", diagram.placed(rows))
        grey: alt.Chart = lines.mark_rule(stroke=SHADOW, strokeWidth=3)
        return grey.transform_filter(f"datum.step > {self.slider}")


def step_bands(diagram: Diagram, steps: Iterable[tuple[int, Step]], field: str) -> alt.Chart:
    """Yellow bands for what each step covers. A row has the number of its step in `field`."""
    bands = [(axis, i, {field: k}) for k, step in steps for i in dict.fromkeys(step.intervals) for axis in (0, 1)]
    marks: alt.Chart = diagram.shadows("new", bands).mark_rect(fill=HIGHLIGHT, opacity=0.55)
    return marks


def step_outlines(diagram: Diagram, steps: Iterable[tuple[int, Step]], field: str) -> alt.Chart:
    """The outlines of the faces that each step uses. A row has the number of its step in `field`."""
    faces = [(face, k) for k, step in steps for face in faces_of(step)]
    used = [(sketch.corners, {field: k}) for sketch, (_, k) in zip(sketches([face for face, _ in faces]), faces)]
    return diagram.polygons("current", used, fill="transparent", stroke=INK, strokeWidth=2.2)[0]
