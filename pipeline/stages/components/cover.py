"""The growing set of covered intervals, and the log of the steps that made it.

The idea: a polygon covers its three projections. An arrow, which is a move on coded points, carries the covered part
of its domain to its image. What is newly covered waits in `pending` until the arrows of its piece have carried it on.
An arrow whose whole domain was carried is exhausted, and is dropped.

The encoding: a step is logged as an `Entry` of codes, only if it changes something. `steps` makes records of them.
The invariant: every covered interval that an arrow has yet to carry is pending.

With (0, 2) covered and x ↦ x + 3 on (0, 7), the log has (3, 5), (6, 8) and (9, 10), each from the one before. Had the
offset been 1, the images would overlap, and one step of the kind "period" would cover (0, 8).
"""

from collections import defaultdict, deque

from pipeline.functions.periodic import DiscreteFunction
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.covered import UNCOVERED, CoveredSet, Label
from pipeline.stages.components.links import Links
from pipeline.stages.components.moves import Arrow, Line, Row, Span, common_reach
from pipeline.stages.components.record import StepKind
from pipeline.stages.components.steps import Entry


class Cover(CoveredSet):
    """Covers intervals by faces and moves, and logs each step that changes something."""

    def __init__(self, complex: Complex, joins_touching: bool) -> None:
        function = complex.function
        line = Line(complex, function.points[1:2] if isinstance(function, DiscreteFunction) else ())
        super().__init__(line, joins_touching)
        self.log: list[Entry] = []
        self.arrows: dict[int, list[Arrow]] = defaultdict(list)  # by piece; those that may still act
        self.pending: deque[Span] = deque()
        self._links = Links(line)

    def add_polygon(self, row: Row) -> None:
        (a, b), (c, d), (e, f) = projections = self.line.projections(row)
        label = self.label_of(a, b)
        if not label or label != self.label_of(c, d) or label != self.label_of(e, f):
            if not (label and self.filled[row[0] >> 1]):
                label = self.add(a, b)
            label = self.add(c, d, label)
            if (e, f) != (a, b) and (e, f) != (c, d):
                self.add(e, f, label)
            self.log.append(Entry("face", projections, row, (), None))

    def add_edge(self, row: Row) -> None:
        arrow = self.line.arrow(row)
        if not self._links.imply(arrow) and not self._apply(arrow, arrow.low, arrow.high):
            back = arrow.inverse()
            if not self._apply(back, back.low, back.high):
                self.arrows[self.line.piece(arrow.low)].append(arrow)
                self.arrows[self.line.piece(back.low)].append(back)

    def is_exhausted(self, arrow: Arrow) -> bool:
        label = self.label_of(arrow.low, arrow.high)
        return label != UNCOVERED and label == self.label_of(*arrow.carry(arrow.low, arrow.high))

    def add_cells(self, spans: list[Span]) -> None:
        """Gaps that are single cells of a finite group, before there are arrows to carry them."""
        self.add_apart(spans)
        self.log += [Entry("cell", (span,), None, (), None) for span in spans]

    def add_cell(self, low: int, high: int) -> None:
        if not self.label_of(low, high):
            self._cover("cell", (low, high))

    def add_shortcut(self, arrows: tuple[Arrow, ...]) -> bool:
        """Spread a covered interval over the reach of a short translation or of a dense pair, if one will do."""
        low, high = reach = common_reach(arrows[0], arrows[-1])
        for a, b, label in self.meeting(low, high):
            source = (max(a, low), min(b, high))
            if len(arrows) == 2 or source[1] - source[0] > abs(arrows[0].offset):
                if source != reach:
                    self._cover("dense" if len(arrows) == 2 else "period", reach, label, arrows, source)
                return True
        return False

    def add_strip(self, pair: tuple[Arrow, ...]) -> None:
        self._cover("dense", common_reach(*pair), UNCOVERED, pair)

    def spread(self, last: float) -> None:
        """Carry what is newly covered along the arrows, until nothing changes or the log is so long."""
        while self.pending and len(self.log) < last:
            low, high = self.pending.popleft()
            if arrows := self.arrows.get(self.line.piece(low)):
                arrows[:] = [
                    arrow
                    for arrow in arrows
                    if high <= arrow.low or arrow.high <= low or not self._apply(arrow, low, high)
                ]

    def _apply(self, arrow: Arrow, low: int, high: int) -> bool:
        """Carry the covered intervals that meet (low, high). Say whether that exhausts the arrow."""
        start, end, sign, offset, _ = arrow
        for a, b, label in self.meeting(max(low, start), min(high, end)):
            source = a, b = max(a, start), min(b, end)
            image = (a + offset, b + offset) if sign > 0 else (offset - b, offset - a)
            if self.label_of(*image) != self.roots[label]:
                if sign > 0 and abs(offset) < b - a:
                    self._cover("period", arrow.reach(), label, (arrow,), source)
                    return True
                self._cover("move", image, label, (arrow,), source)
            if a == start and b == end:
                return True
        return False

    def _cover(
        self,
        kind: StepKind,
        span: Span,
        label: Label = UNCOVERED,
        arrows: tuple[Arrow, ...] = (),
        source: Span | None = None,
    ) -> None:
        self.add(*span, label)
        self.pending.append(span)
        self.log.append(Entry(kind, (span,), None, arrows, source))
