"""From the log of a covering to its `Step` records. Few callers read them, so they are made on demand.

The growing set of covered intervals, and the log of the steps that made it.

The idea: a polygon covers its three projections. An arrow, which is a move on coded points, carries the covered part
of its domain to its image. What is newly covered waits in `pending` until the arrows of its piece have carried it on.
An arrow whose whole domain was carried is exhausted, and is dropped.

The encoding: a step is logged as an `Entry` of codes, only if it changes something. `steps` makes records of them.
The invariant: every covered interval that an arrow has yet to carry is pending.

With (0, 2) covered and x ↦ x + 3 on (0, 7), the log has (3, 5), (6, 8) and (9, 10), each from the one before. Had the
offset been 1, the images would overlap, and one step of the kind "period" would cover (0, 8).

Carrying what the polygons cover along the moves, one interval at a time.

Mostly that ends within a few steps for each piece. But a short interval and a short translation *creep*: with
(0, 1/10⁹) and x ↦ x + 2/10⁹ there are 10⁸ steps to take. So the steps have an allowance. Past it, a rational function
goes to `creeping`, which needs no steps. For an irrational one, `compositions` looks for a shortcut, within a budget.

The invariant: whenever this stops, what is covered is proved. Only with nothing pending is the rest invariant.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from pipeline.core.pclass import assemble
from pipeline.core.steps import Progress
from pipeline.functions.periodic import DiscreteFunction
from pipeline.stages.complex import cells
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.covered import UNCOVERED, CoveredSet, Label, Links, unsettled
from pipeline.stages.components.move_graph import Orbit, Search, loops, orbits
from pipeline.stages.components.moves import Arrow, Derivation, Line, Row, Span, common_reach
from pipeline.stages.components.record import Move, Step, StepKind
from pipeline.stages.faces.record import AdditiveFaces


class Entry(NamedTuple):
    """A `Step`, in codes."""

    kind: StepKind
    spans: Sequence[Span]
    face: Row | None
    arrows: Sequence[Arrow]
    source: Span | None


def steps_of(line: Line, log: Sequence[Entry]) -> tuple[Step, ...]:
    """The logged steps, each after those that derive its moves. Derivations that nothing uses leave no trace."""
    cell, derived = cells.cell_intervals(line.breakpoints), set[Derivation]()

    def move(arrow: Arrow) -> Move:
        return assemble(
            Move,
            kind="translation" if arrow.sign > 0 else "reflection",
            offset=line.number(arrow.offset),
            domain=line.interval(arrow[:2]),
            edge=None if isinstance(arrow.origin, Derivation) else cells.face_at(cell, arrow.origin),
        )

    def step(entry: Entry, result: Arrow | None = None) -> Step:
        return assemble(
            Step,
            kind=entry.kind,
            face=entry.face and cells.face_at(cell, entry.face),
            moves=tuple(map(move, entry.arrows)),
            source=entry.source and line.interval(entry.source),
            intervals=tuple(map(line.interval, entry.spans)),
            result=result and move(result),
        )

    steps = []
    for entry in log:
        for each in _derivations(entry.arrows, derived):
            steps.append(step(Entry(each.kind, (), None, each.parents, None), each.result))
        steps.append(step(entry))
    return tuple(steps)


def _derivations(arrows: Sequence[Arrow], done: set[Derivation]) -> Iterator[Derivation]:
    """Those behind some arrows that are not yet done, parents first."""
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


_FIRST_TRY = 500  # compositions; enough for a dense pair among a few intervals


def cover_by_polygons(cover: Cover, faces: AdditiveFaces, progress: Progress | None) -> None:
    for row in unsettled(cover, faces, 2, progress):
        cover.add_polygon(row)


def cover_by_edges(cover: Cover, faces: AdditiveFaces, last: float, progress: Progress | None) -> None:
    """Apply each edge, and carry on what it covers until the log is so long. What is left stays pending."""
    for row in unsettled(cover, faces, 1, progress):
        cover.add_edge(row)
        if cover.pending:
            cover.spread(last)
        if cover.pending and len(cover.log) > 2 * last and cover.line.lattice.is_rational:
            return  # `creeping` begins again from the polygons


def cover_finite_group(cover: Cover, faces: AdditiveFaces, order: int, progress: Progress | None) -> None:
    """Every cell between neighbouring points is affine, so all ends up covered."""
    unit = cover.line.one // order
    # Early, so that the many edges between such cells can be skipped in bulk.
    cover.add_cells([(low, high) for low, high in cover.gaps() if high - low == unit])
    cover_by_edges(cover, faces, math.inf, progress)
    for low, high in cover.gaps():
        for start in range(low, high, unit):
            cover.add_cell(start, start + unit)
            cover.spread(math.inf)


def cover_by_compositions(cover: Cover, faces: AdditiveFaces, budget: int, progress: Progress | None) -> list[Orbit]:
    """Finish what is pending, and apply the strip lemma wherever orbits are dense. Return what stays uncovered."""
    if not cover.unfilled:
        return []
    total = budget
    while True:
        budget = _hasten(cover, budget)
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


def _hasten(cover: Cover, budget: int) -> int:
    """Finish a covering that creeps along by tiny moves, by composing them. Return the budget that is left."""
    if not cover.pending or not budget:
        return budget
    search = iter(Search(cover.line, [a for arrows in cover.arrows.values() for a in arrows], cover.joins_touching))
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
    """Two translations for the strip lemma, and the budget that is left.

    The shortest words give the shortest proof, but they are too many among many intervals. The loops at one
    interval are few, but may miss what a detour shows. So each has a turn.
    """
    arrows = [arrow for leaving in orbit.arrows.values() for arrow, _ in leaving]
    words = iter(Search(cover.line, arrows, cover.joins_touching))

    def attempts() -> Iterator[tuple[Arrow, ...]]:
        yield from islice(words, _FIRST_TRY)
        yield from islice(Search(cover.line, loops(orbit), cover.joins_touching), budget // 4)
        yield from words

    for found in islice(attempts(), budget):
        budget -= 1
        if len(found) == 2:
            return found, budget
    return (), budget
