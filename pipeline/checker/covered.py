"""Extreme, first half: replay the steps that show every effective perturbation π̃ to be piecewise linear.

Let π ± π̃ be minimal. Then π̃ is bounded and |Δπ̃| ≤ Δπ, so π̃ is additive wherever π is, limits included.
An interval is *covered* if every such π̃ is affine on it.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, product
from operator import itemgetter

from pipeline.checker import moves
from pipeline.checker.function import SIDES, Cone, Function
from pipeline.checker.intervals import Cell, Face, Interval, projections, read_face, read_interval
from pipeline.checker.moves import Move, read_move
from pipeline.checker.rejection import check
from pipeline.exact import Number
from pipeline.exact.nodes import Node

_LOW, _HIGH = itemgetter(0), itemgetter(1)
_MOVES_CITED = {"face": 0, "cell": 0, "move": 1, "period": 1, "dense": 2, "compose": 2, "join": 2, "gcd": 2}


class Covered:
    """Disjoint covered intervals from left to right, in classes on which π̃ has one slope."""

    def __init__(self) -> None:
        self.intervals: list[Interval] = []
        self._labels: list[int] = []  # one for each interval
        self._parents: list[int] = []  # labels with one root are one class

    def _root(self, label: int) -> int:
        while self._parents[label] != label:
            self._parents[label] = label = self._parents[self._parents[label]]
        return label

    def _where(self, interval: Interval) -> slice:
        start = bisect_right(self.intervals, interval[0], key=_HIGH)
        return slice(start, bisect_left(self.intervals, interval[1], start, key=_LOW))

    def meeting(self, interval: Interval) -> list[tuple[Interval, int]]:
        """The intervals that overlap one, with their classes."""
        where = self._where(interval)
        return list(zip(self.intervals[where], map(self._root, self._labels[where])))

    def add(self, intervals: Sequence[Interval]) -> None:
        """Lemma. Affine on two open intervals that overlap is affine on their union. So their classes merge."""
        label = len(self._parents)
        self._parents.append(label)
        for interval in intervals:
            where = self._where(interval)
            parts = self.intervals[where]
            if parts and parts != [interval]:
                interval = Interval(min(interval[0], parts[0][0]), max(interval[1], parts[-1][1]))
            for other in self._labels[where]:
                self._parents[self._root(other)] = label
            self.intervals[where], self._labels[where] = [interval], [label]


class Knowledge:
    """What the steps so far have proved of π̃, for a minimal π: the `covered` intervals and the `derived` moves."""

    sides: Sequence[int] = SIDES  # from which π̃ inherits additivity along an edge

    def __init__(self, pi: Function) -> None:
        self.pi, self.covered = pi, Covered()
        self.derived: dict[tuple[int, Number], list[Move]] = defaultdict(list)  # by sign and offset

    # What π̃ inherits from π.

    def may_jump(self, x: Number, side: int) -> bool:
        """Lemma (Dey, Richard, Li, Miller). If π is continuous on a side of 0, π̃ jumps only where and how π does."""
        if self.pi.is_continuous:
            return False
        limits = self.pi.limits(x)
        return self.pi.jumps_on_both_sides_of_0 or limits[side] != limits[0]

    def is_continuous_at(self, x: Number) -> bool:
        return not (self.may_jump(x, 1) or self.may_jump(x, -1))

    def is_additive_at(self, x: Number, y: Number, cone: Cone) -> bool:
        pi = self.pi
        return pi.has_corner(pi.wrapped(x), pi.wrapped(y), cone, pi.period) and pi.slack(x, y, cone) == 0

    def additive(self, face: Face, dimension: int) -> list[Cell]:
        """The projections of a polygon or an edge on which Δπ is 0, or tends to 0 from one side of the edge."""
        pi, cells = self.pi, projections(face)
        check(pi.has_face(cells), "the face is outside the triangle")
        lines = [pi.line_on(cell) for cell in cells if isinstance(cell, Interval)]
        check(len(lines) == dimension + 1, f"the face is not of dimension {dimension}")
        slopes = [slope for slope, _ in lines]
        check(slopes[1:] == slopes[:-1], "the face is not additive: its slopes differ")
        # With one slope, x + y − (x + y) cancels and the intercepts are left. A point has one for each side.
        intercepts = [[intercept] for _, intercept in lines]
        for k, x in enumerate(cells):
            if not isinstance(x, Interval):
                limits, rise = pi.limits(x), slopes[0] * pi.coding.decode(x)
                intercepts.insert(k, [limits[side] - rise for side in self.sides])
        check(any(a + b == c for a, b, c in product(*intercepts)), "the face is not additive")
        return cells

    def class_of(self, interval: Interval) -> int:
        """The class of an interval that must be covered. Its parts may touch where π̃ is continuous."""
        parts = self.covered.meeting(interval)
        check(parts and interval.within(Interval(parts[0][0][0], parts[-1][0][1])), "{} is not covered", interval)
        for ((_, end), left), ((start, _), right) in pairwise(parts):
            check(end == start, "{} is not covered at {}", interval, end)
            check(left == right, "{} is not covered with one slope", interval)
            check(self.is_continuous_at(end), "{} is covered only if continuity is assumed at {}", interval, end)
        return parts[0][1]

    # The rules. Each takes moves that hold and a source that is covered, and gives intervals with one slope.

    def edge(self, face: Face) -> Move:
        """Lemma. An additive edge is a move that holds: a reflection if x + y is fixed, else a translation.

        Say that x tends to u. Then π̃(y + x) − π̃(y) − π̃(x) tends to 0 for each y. Where π̃ is affine near y or
        near y + u, or continuous at both, this makes π̃(y + u) − π̃(y) the limit of π̃(x), a constant.
        """
        cells = self.additive(face, 1)
        domain, image = (self.pi.reduced(cell) for cell in cells if isinstance(cell, Interval))
        if isinstance(cells[2], Interval):
            return Move(1, image[0] - domain[0], domain)
        return Move(-1, domain[0] + image[1], domain)

    def polygon(self, face: Face) -> list[Interval]:
        """The interval lemma. If a bounded π̃ is additive on a polygon, it has one slope on the open projections."""
        return [self.pi.reduced(cell) for cell in self.additive(face, 2) if isinstance(cell, Interval)]

    def cell(self, start: Number) -> Interval:
        """Lemma. A perturbation on a finite group interpolates to one of π, which is affine between the points."""
        check(self.pi.order, "the function is not on a finite group")
        [width] = self.pi.coding.encode([Fraction(1, self.pi.order or 1)])
        check(start % width == 0, "{} is not in the group", start)
        return self.pi.reduced(Interval(start, start + width))

    def carry(self, move: Move, source: Interval) -> Interval:
        """Lemma. The image of a covered interval in the domain of a move is covered, by (a) of `moves`."""
        check(source.within(move.domain), "the source is not in the domain of the move")
        return move.image(source)

    def period(self, move: Move, source: Interval) -> Interval:
        """Lemma. A covered interval that is longer than a translation covers its reach, as its images overlap."""
        reach = moves.reach(move)
        check(source.within(reach), "the source is out of the reach of the translation")
        check(source.length > abs(move.offset), "the source is no longer than the translation")
        return reach

    def dense(self, first: Move, second: Move, source: Interval | None) -> Interval:
        """Lemma. Two translations with an irrational ratio have dense orbits in their reach, and so cover it.

        Either each orbit meets a covered source, and (a) of `moves` applies. Or π is continuous on a side of 0,
        so that (b) applies and π̃ has one-sided limits. Less a linear function, the bounded π̃ is then constant
        on each orbit, and hence constant (the strip lemma of Basu, Hildebrand and Köppe).
        """
        reach = moves.reach(first, second)
        offsets = map(self.pi.coding.decode, (first.offset, second.offset))
        check(moves.is_dense(*offsets), "the translations have no irrational ratio")
        if source:
            check(source.within(reach), "the source is out of the reach of the translations")
        else:
            check(not self.pi.jumps_on_both_sides_of_0, "it assumes continuity, but π jumps on both sides of 0")
        return reach

    # Reading a step, and handing its parts to its rule.

    def cited(self, node: Node) -> Move:
        """A move that must hold: it comes from an additive edge, or was derived in an earlier step."""
        move = read_move(node)
        if "edge" in node:
            check(self.edge(read_face(node["edge"])).implies(move), "a move does not follow from its edge")
        else:
            known = self.derived.get(move[:2], ())
            check(any(other.extends(move) for other in known), "a move does not follow from earlier steps")
        return move

    def replay(self, step: Node) -> None:
        kind = step["kind"].one_of(*_MOVES_CITED)
        cited = step.each("moves", self.cited)
        check(len(cited) == _MOVES_CITED[kind], "it cites the wrong number of moves")
        if kind in ("compose", "join", "gcd"):
            self._derive(kind, cited[0], cited[1], read_move(step["result"]))
            return
        claimed, source = step["intervals"].pairs(), None
        if "source" in step or kind in ("move", "period"):
            check(cited, "it has no use for a source")
            self.class_of(source := read_interval(step["source"]))
        if kind == "face":
            proved = self.polygon(read_face(step["face"]))
        elif kind == "cell":
            proved = [self.cell(start) for start, _ in step.each("intervals", read_interval)[:1]]
        elif source and kind != "dense":
            proved = [(self.carry if kind == "move" else self.period)(cited[0], source)]
        else:
            proved = [self.dense(cited[0], cited[1], source)]
        check(claimed == proved, "it does not cover the intervals that it claims")
        self.covered.add([*proved, source] if source else proved)

    def _derive(self, kind: str, first: Move, second: Move, result: Move) -> None:
        if kind == "join":
            proved = moves.join(first, second, self.is_continuous_at)
        else:
            proved = moves.compose(first, second) if kind == "compose" else moves.gcd(first, second, self.pi.coding)
        check(proved.implies(result), "the result does not follow from the two moves")
        for move in (result, result.inverse()):
            self.derived[move[:2]].append(move)
