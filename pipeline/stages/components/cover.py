"""The growing set of covered intervals, and the log of the steps that made it."""

from collections import defaultdict, deque
from collections.abc import Sequence

from pipeline.records import cells
from pipeline.records.complex import Complex
from pipeline.records.components import Move, Step
from pipeline.records.face import Face
from pipeline.records.function import DiscreteFunction
from pipeline.records.pclass import assemble
from pipeline.stages.components.covered import CoveredSet
from pipeline.stages.components.moves import Arrow, Derivation, Line, Span, common_reach


class Cover(CoveredSet):
    """Covers intervals by faces and moves, and records each step that changes something."""

    def __init__(self, complex: Complex, joins_touching: bool) -> None:
        function = complex.function
        line = Line(complex, function.points[1:2] if isinstance(function, DiscreteFunction) else ())
        super().__init__(line, joins_touching)
        self.steps: list[Step] = []
        self.arrows: dict[int, list[Arrow]] = defaultdict(list)  # by piece; those that may still act
        self.pending: deque[Span] = deque()  # newly covered, and not yet carried along the arrows
        self._cell = cells.cell_intervals(complex.piecewise.breakpoints)
        self._derived: set[Derivation] = set()

    def add_polygon(self, row: Sequence[int]) -> None:
        x, y, z = projections = self.line.projections(row)
        label = self.label_of(*x)
        if label < 0 or label != self.label_of(*y) or label != self.label_of(*z):
            label = self.new_label()
            for low, high in projections:
                self.add(low, high, label)
            self._log("face", projections, face=cells.face_at(self._cell, row))

    def add_edge(self, row: Sequence[int]) -> None:
        arrow = self.line.arrow(row)
        label = self.label_of(arrow.low, arrow.high)
        if label >= 0 and label == self.label_of(*arrow.carry(arrow.low, arrow.high)):
            return
        for direction in (arrow, arrow.inverse()):
            self.arrows[self.line.piece(direction.low)].append(direction)
            self._apply(direction, direction.low, direction.high)

    def add_cell(self, low: int, high: int) -> None:
        if self.label_of(low, high) < 0:
            self._cover("cell", (low, high), self.new_label())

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
        self._cover("dense", common_reach(*pair), self.new_label(), pair)

    def spread(self, allowance: float) -> None:
        """Carry what is newly covered along the arrows, until nothing changes or so many steps are taken."""
        last = len(self.steps) + allowance
        while self.pending and len(self.steps) < last:
            low, high = self.pending.popleft()
            piece = self.line.piece(low)
            self.arrows[piece] = [
                arrow
                for arrow in self.arrows[piece]
                if high <= arrow.low or arrow.high <= low or not self._apply(arrow, low, high)
            ]

    def _apply(self, arrow: Arrow, low: int, high: int) -> bool:
        """Carry the covered intervals that meet (low, high). Say whether that exhausts the arrow."""
        for a, b, label in self.meeting(max(low, arrow.low), min(high, arrow.high)):
            source = (max(a, arrow.low), min(b, arrow.high))
            image = arrow.carry(*source)
            if self.label_of(*image) != self.root(label):
                if arrow.sign > 0 and abs(arrow.offset) < source[1] - source[0]:
                    self._cover("period", arrow.reach(), label, (arrow,), source)
                    return True
                self._cover("move", image, label, (arrow,), source)
            if source == arrow[:2]:
                return True
        return False

    def _cover(
        self, kind: str, span: Span, label: int, arrows: tuple[Arrow, ...] = (), source: Span | None = None
    ) -> None:
        self.add(*span, label)
        self.pending.append(span)
        self._log_derivations(arrows)
        self._log(kind, [span], arrows=arrows, source=source)

    def _log_derivations(self, arrows: tuple[Arrow, ...]) -> None:
        """Record how the arrows were derived, parents first. Derivations that nothing uses leave no trace."""
        stack = [(arrow.origin, False) for arrow in reversed(arrows)]
        while stack:
            origin, parents_done = stack.pop()
            if not isinstance(origin, Derivation) or origin in self._derived:
                continue
            if parents_done:
                self._derived.add(origin)
                self._log(origin.kind, [], arrows=origin.parents, result=origin.result)
            else:
                stack += [(origin, True), *((parent.origin, False) for parent in reversed(origin.parents))]

    def _log(
        self,
        kind: str,
        spans: Sequence[Span],
        face: Face | None = None,
        arrows: tuple[Arrow, ...] = (),
        source: Span | None = None,
        result: Arrow | None = None,
    ) -> None:
        step = assemble(
            Step,
            kind=kind,
            face=face,
            moves=tuple(map(self._move, arrows)),
            source=source and self.line.interval(source),
            intervals=tuple(map(self.line.interval, spans)),
            result=result and self._move(result),
        )
        self.steps.append(step)

    def _move(self, arrow: Arrow) -> Move:
        return assemble(
            Move,
            kind="translation" if arrow.sign > 0 else "reflection",
            offset=self.line.number(arrow.offset),
            domain=self.line.interval(arrow[:2]),
            edge=None if isinstance(arrow.origin, Derivation) else cells.face_at(self._cell, arrow.origin),
        )
