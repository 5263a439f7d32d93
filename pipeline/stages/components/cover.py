"""The covering algorithm: it applies polygons and moves one interval at a time, and logs the steps.

A polygon covers its three projections. An arrow, which is a move in codes, carries the covered part of its domain to
its image. A newly covered interval waits in `pending` until the arrows of its piece have been applied to it. An arrow
whose whole domain has been carried is *exhausted*, and is dropped. Each step that changes something is logged as a
`LogEntry`.

With (0, 2) covered and x ↦ x + 3 on (0, 7), the log has (3, 5), (6, 8) and (9, 10), each from the one before. If the
offset were 1, the images would overlap, and one step of the kind "period" would cover (0, 8).

This usually ends within a few steps for each piece. But a short interval and a short translation give a long orbit: (0,
1/10⁹) and x ↦ x + 2/10⁹ need some 10⁸ steps. So the number of steps is limited. Past the limit, a function with
rational breakpoints goes to `counted`, which needs no steps. For any other, `move_graph` searches for a composition of
moves that covers more at once, within a budget.

Whenever the algorithm stops, all that it has covered is proved. Every covered interval that an arrow has yet to carry
is pending, so the uncovered rest is invariant under the moves if nothing is pending.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from pipeline.core.pclass import assemble
from pipeline.core.steps import Progress
from pipeline.functions.periodic import DiscreteFunction
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.covered import UNCOVERED, CoveredSet, ImpliedMoves, Label, useful_faces
from pipeline.stages.components.move_graph import CompositionSearch, Orbit, loops, orbits
from pipeline.stages.components.moves import Arrow, CodedLine, Derivation, FaceIndices, Span, common_reach
from pipeline.stages.components.record import Move, Step, StepKind
from pipeline.stages.faces.record import AdditiveFaces


class LogEntry(NamedTuple):
    """A `Step`, in codes."""

    kind: StepKind
    spans: Sequence[Span]
    face: FaceIndices | None
    arrows: Sequence[Arrow]
    source: Span | None


def steps_of(line: CodedLine, log: Sequence[LogEntry]) -> tuple[Step, ...]:
    """The `Step` records of a log. Few callers read them, so the stage defers this call.

    Each step comes after the steps that derive its moves. Derivations that no step uses are left out.
    """
    intervals, derived = face_indices.face_closures(line.breakpoints), set[Derivation]()

    def move(arrow: Arrow) -> Move:
        return assemble(
            Move,
            kind="translation" if arrow.sign > 0 else "reflection",
            offset=line.number(arrow.offset),
            domain=line.interval(arrow[:2]),
            edge=None if isinstance(arrow.origin, Derivation) else face_indices.face_at(intervals, arrow.origin),
        )

    def step(entry: LogEntry, result: Arrow | None = None) -> Step:
        return assemble(
            Step,
            kind=entry.kind,
            face=entry.face and face_indices.face_at(intervals, entry.face),
            moves=tuple(map(move, entry.arrows)),
            source=entry.source and line.interval(entry.source),
            intervals=tuple(map(line.interval, entry.spans)),
            result=result and move(result),
        )

    steps = []
    for entry in log:
        for each in _derivations(entry.arrows, derived):
            steps.append(step(LogEntry(each.kind, (), None, each.parents, None), each.result))
        steps.append(step(entry))
    return tuple(steps)


def _derivations(arrows: Sequence[Arrow], done: set[Derivation]) -> Iterator[Derivation]:
    """The derivations on which the arrows depend and which are not yet `done`, parents first."""
    stack = [(arrow.origin, False) for arrow in reversed(arrows)]
    while stack:
        origin, has_parents = stack.pop()
        if not isinstance(origin, Derivation) or origin in done:
            continue
        if has_parents:
            done.add(origin)
            yield origin
        else:
            stack += [(origin, True), *((parent.origin, False) for parent in reversed(origin.parents))]


class Cover(CoveredSet):
    """Covers intervals by faces and moves, and logs each step that changes something."""

    def __init__(self, complex: Complex, joins_touching: bool) -> None:
        function = complex.function
        line = CodedLine(complex, function.points[1:2] if isinstance(function, DiscreteFunction) else ())
        super().__init__(line, joins_touching)
        self.log: list[LogEntry] = []
        self.arrows: dict[int, list[Arrow]] = defaultdict(list)  # for each piece, the arrows that are not exhausted
        self.pending: deque[Span] = deque()
        self.implied = ImpliedMoves(line, 4 * len(line.xs) + 64)

    def add_polygon(self, row: FaceIndices) -> None:
        """Cover the three projections of an additive polygon, in one class."""
        (a, b), (c, d), (e, f) = projections = self.line.projections(row)
        label = self.label_of(a, b)
        if not label or label != self.label_of(c, d) or label != self.label_of(e, f):
            if not (label and self.filled[row[0] >> 1]):
                label = self.add(a, b)
            label = self.add(c, d, label)
            if (e, f) != (a, b) and (e, f) != (c, d):
                self.add(e, f, label)
            self.log.append(LogEntry("face", projections, row, (), None))

    def add_edge(self, row: FaceIndices) -> None:
        """Apply the move of an additive edge in both directions, and keep it unless it is exhausted."""
        arrow = self.line.arrow(row)
        if not self.implied.imply(arrow) and not self._apply(arrow, arrow.low, arrow.high):
            back = arrow.inverse()
            if not self._apply(back, back.low, back.high):
                self.arrows[self.line.piece(arrow.low)].append(arrow)
                self.arrows[self.line.piece(back.low)].append(back)

    def is_exhausted(self, arrow: Arrow) -> bool:
        """Whether the domain and the image of the arrow are covered, in one class."""
        label = self.label_of(arrow.low, arrow.high)
        return label != UNCOVERED and label == self.label_of(*arrow.carry(arrow.low, arrow.high))

    def add_group_steps(self, spans: list[Span]) -> None:
        """Cover gaps between neighbouring points of a finite group. No arrows may have been added yet."""
        self.add_separately(spans)
        self.log += [LogEntry("cell", (span,), None, (), None) for span in spans]

    def add_group_step(self, low: int, high: int) -> None:
        """Cover the interval between two neighbouring points of a finite group."""
        if not self.label_of(low, high):
            self._cover("cell", (low, high))

    def add_shortcut(self, arrows: tuple[Arrow, ...]) -> bool:
        """Extend a covered interval over the reach of a short translation or a dense pair. Say whether that worked."""
        low, high = reach = common_reach(arrows[0], arrows[-1])
        for a, b, label in self.meeting(low, high):
            source = (max(a, low), min(b, high))
            if len(arrows) == 2 or source[1] - source[0] > abs(arrows[0].offset):
                if source != reach:
                    self._cover("dense" if len(arrows) == 2 else "period", reach, label, arrows, source)
                return True
        return False

    def add_strip(self, pair: tuple[Arrow, ...]) -> None:
        """Cover the common reach of a dense pair of translations, by the strip lemma."""
        self._cover("dense", common_reach(*pair), UNCOVERED, pair)

    def spread(self, last: float) -> None:
        """Apply the arrows to the pending intervals, until there are none or the log has `last` entries."""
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
        self.log.append(LogEntry(kind, (span,), None, arrows, source))


_FIRST_TRY = 500  # compositions; enough for a dense pair among a few intervals


def cover_by_polygons(cover: Cover, faces: AdditiveFaces, progress: Progress | None) -> None:
    """Apply the interval lemma to the additive polygons."""
    for row in useful_faces(cover, faces, 2, progress):
        cover.add_polygon(row)


def cover_by_edges(cover: Cover, faces: AdditiveFaces, last: float, progress: Progress | None) -> None:
    """Apply each additive edge, and spread what it covers until the log has `last` entries. The rest stays pending."""
    for row in useful_faces(cover, faces, 1, progress, cover.implied):
        cover.add_edge(row)
        if cover.pending:
            cover.spread(last)
        if cover.pending and len(cover.log) > 2 * last and cover.line.lattice.is_rational:
            return  # `counted` begins again from the polygons


def cover_finite_group(cover: Cover, faces: AdditiveFaces, order: int, progress: Progress | None) -> None:
    """Cover all of [0, 1]: on a finite group, a perturbation is affine between neighbouring points."""
    unit = cover.line.one // order
    # Gaps of one step are covered first, so that the many edges between them can be skipped in bulk.
    cover.add_group_steps([(low, high) for low, high in cover.gaps() if high - low == unit])
    cover_by_edges(cover, faces, math.inf, progress)
    for low, high in cover.gaps():
        for start in range(low, high, unit):
            cover.add_group_step(start, start + unit)
            cover.spread(math.inf)


def cover_by_compositions(cover: Cover, faces: AdditiveFaces, budget: int, progress: Progress | None) -> list[Orbit]:
    """Finish what is pending, and apply the strip lemma wherever orbits are dense. Return what stays uncovered."""
    if not cover.unfilled:
        return []
    total = budget
    while True:
        budget = _cover_by_shortcuts(cover, budget)
        uncovered = orbits(faces, cover.line, cover.gaps())
        for orbit in uncovered:
            if progress:
                progress("compositions", total - budget, total)
            if orbit.period(cover.line) is None:
                pair, budget = _dense_pair(cover, orbit, budget)
                if pair:
                    cover.add_strip(pair)
                    cover.spread(len(cover.log) + len(cover.line.xs) + 64)
                    break
        else:
            return uncovered


def _cover_by_shortcuts(cover: Cover, budget: int) -> int:
    """Finish a covering with long orbits by composing its moves. Return the budget that is left."""
    if not cover.pending or not budget:
        return budget
    search = iter(
        CompositionSearch(cover.line, [a for arrows in cover.arrows.values() for a in arrows], cover.joins_touching)
    )
    shortcuts: list[tuple[Arrow, ...]] = []
    effort = 64
    while cover.pending and budget > 0:
        effort = min(2 * effort, (budget + 1) // 2)
        shortcuts += filter(None, islice(search, effort))
        shortcuts = [arrows for arrows in shortcuts if not cover.add_shortcut(arrows)]
        cover.spread(len(cover.log) + effort)
        budget -= 2 * effort
    return max(budget, 0)


def _dense_pair(cover: Cover, orbit: Orbit, budget: int) -> tuple[tuple[Arrow, ...], int]:
    """Two translations for the strip lemma, or () if none are found; and the budget that is left.

    The shortest compositions give the shortest proof, but among many intervals there are too many of them. The loops at
    one interval are few, but may miss a pair that needs another path. So both searches get a share of the budget.
    """
    arrows = [arrow for leaving in orbit.arrows.values() for arrow, _ in leaving]
    words = iter(CompositionSearch(cover.line, arrows, cover.joins_touching))

    def attempts() -> Iterator[tuple[Arrow, ...]]:
        yield from islice(words, _FIRST_TRY)
        yield from islice(CompositionSearch(cover.line, loops(orbit), cover.joins_touching), budget // 4)
        yield from words

    for found in islice(attempts(), budget):
        budget -= 1
        if len(found) == 2:
            return found, budget
    return (), budget
