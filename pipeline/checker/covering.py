"""The first half of a proof of extremality: every effective perturbation π̃ is piecewise linear.

Lemma. If π ± π̃ are minimal, then π̃ is bounded and |Δπ̃| ≤ Δπ. So π̃ is additive wherever π is, limits included.

A *move* is a map γ(x) = ±x + offset on an open interval: a translation or a reflection. It *holds* if, for every
effective π̃,

(a) π̃ is affine near x if and only if it is affine near γ(x), and then with the same slope; and
(b) π̃(γ(x)) ∓ π̃(x) is constant, provided that π is continuous on one side of 0.

If a move holds, so do its inverse and its restrictions. The lemmas `compose`, `join` and `gcd` each assume that two
moves hold, and conclude that a third does.

An open interval is *covered* if every effective π̃ is affine on it. A certificate lists steps, each of which covers
intervals or derives a move. `ProofState` replays them in order, and has one method for each rule.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise, product
from operator import itemgetter
from typing import Any, NamedTuple

from pipeline.checker.coding import Coding
from pipeline.checker.function import (
    SIDES,
    Cone,
    Face,
    Function,
    Interval,
    Projection,
    projections,
    read_face,
    read_interval,
)
from pipeline.checker.rejection import check
from pipeline.exact import Algebraic, Number
from pipeline.exact.nodes import Node


class Move(NamedTuple):
    """The map x ↦ sign · x + offset on the open interval `domain`."""

    sign: int
    offset: Number
    domain: Interval

    def at(self, x: Number) -> Number:
        return self.offset + x if self.sign > 0 else self.offset - x

    def image(self, interval: Interval) -> Interval:
        return Interval(*map(self.at, interval[:: self.sign]))

    def inverse(self) -> Move:
        return Move(self.sign, -self.offset if self.sign > 0 else self.offset, self.image(self.domain))

    def extends(self, other: Move) -> bool:
        """Whether the other move is a restriction of this one."""
        return self[:2] == other[:2] and other.domain.within(self.domain)

    def implies(self, other: Move) -> bool:
        """Whether the other move is a restriction of this one or of its inverse."""
        return self.extends(other) or self.inverse().extends(other)


def move_along(pi: Function, edge: Sequence[Projection]) -> Move:
    """The move between the two intervals among the projections of an edge. It is a reflection if x + y is fixed."""
    domain, image = (pi.reduced(part) for part in edge if isinstance(part, Interval))
    if isinstance(edge[2], Interval):
        return Move(1, image[0] - domain[0], domain)
    return Move(-1, domain[0] + image[1], domain)


def compose(first: Move, second: Move) -> Move:
    """Lemma. The first move followed by the second holds wherever it is defined. That set must not be empty."""
    domain = first.domain.intersection(first.inverse().image(second.domain))
    return Move(first.sign * second.sign, second.at(first.offset), domain)


def join(first: Move, second: Move, is_continuous_at: Callable[[Number], bool]) -> Move:
    """Lemma. If one map holds on two intervals that overlap, then it holds on their union.

    If the intervals only touch, π̃ must be continuous at the common end and at its image.
    """
    check(first[:2] == second[:2], "the moves are not one map")
    (a, b), (c, d) = sorted((first.domain, second.domain))
    check(c <= b, "the domains are apart")
    if c == b:
        for x in (c, first.at(c)):
            check(is_continuous_at(x), "it assumes continuity at {}", x)
    return Move(first.sign, first.offset, Interval(a, max(b, d)))


def reach(*moves: Move) -> Interval:
    """The *reach* of some translations: the interval in which each holds whenever it maps one point to another.

    The reach must be at least as long as the translations together. For two translations, by s and t, the map that adds
    |s| if it can, and otherwise subtracts |t|, is then a rotation of any window of the length |s| + |t|. It is
    undefined at one point only.
    """
    check(all(move.sign == 1 for move in moves), "it needs translations")
    check(all(move.offset != 0 for move in moves), "a translation by 0 leads nowhere")
    low = max(move.domain[0] + min(move.offset, 0) for move in moves)
    high = min(move.domain[1] + max(move.offset, 0) for move in moves)
    check(sum(abs(move.offset) for move in moves) <= high - low, "the translations are too long for their interval")
    return Interval(low, high)


def gcd(first: Move, second: Move, coding: Coding) -> Move:
    """Lemma (Fine and Wilf). If two translations have a rational ratio, their gcd holds within their reach.

    Proof. The orbits of the rotation in `reach` are cycles whose points are spaced by the greatest common divisor. A
    cycle stays connected when the rotation is undefined at one of its points.
    """
    low, high = reach(first, second)
    s, t = map(coding.decode, (first.offset, second.offset))
    ratio: Any = s / t
    check(isinstance(ratio, Fraction), "the translations have no rational ratio")
    [divisor] = coding.encode([abs(t) / ratio.denominator])
    return Move(1, divisor, Interval(low, high - divisor))


def is_dense(first: Number, second: Number) -> bool:
    """Whether the integer combinations of two numbers are known to be dense: their ratio is irrational."""
    return second != 0 and isinstance(first / second, Algebraic)


def read_move(node: Node) -> Move:
    sign = 1 if node["kind"].one_of("translation", "reflection") == "translation" else -1
    return Move(sign, node["offset"].number(), read_interval(node["domain"]))


_LOW, _HIGH = itemgetter(0), itemgetter(1)
_MOVES_CITED = {"face": 0, "cell": 0, "move": 1, "period": 1, "dense": 2, "compose": 2, "join": 2, "gcd": 2}


class CoveredIntervals:
    """Disjoint covered intervals from left to right, partitioned into classes. On each class π̃ has one slope."""

    def __init__(self) -> None:
        self.intervals: list[Interval] = []
        self._labels: list[int] = []  # one for each interval
        self._parents: list[int] = []  # a union-find forest: labels with the same root are in one class

    def _root(self, label: int) -> int:
        while self._parents[label] != label:
            self._parents[label] = label = self._parents[self._parents[label]]
        return label

    def _where(self, interval: Interval) -> slice:
        start = bisect_right(self.intervals, interval[0], key=_HIGH)
        return slice(start, bisect_left(self.intervals, interval[1], start, key=_LOW))

    def meeting(self, interval: Interval) -> list[tuple[Interval, int]]:
        """The covered intervals that overlap the given one, each with the number of its class."""
        where = self._where(interval)
        return list(zip(self.intervals[where], map(self._root, self._labels[where])))

    def add(self, intervals: Sequence[Interval]) -> None:
        """Record intervals on which π̃ has one common slope.

        Lemma. A function that is affine on two overlapping open intervals is affine on their union. So intervals that
        overlap are merged, and so are their classes.
        """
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


class ProofState:
    """What the steps so far have proved for a minimal π: the `covered` intervals and the `derived` moves."""

    sides: Sequence[int] = SIDES  # the sides of an edge from which π̃ inherits additivity

    def __init__(self, pi: Function) -> None:
        self.pi, self.covered = pi, CoveredIntervals()
        self.derived: dict[tuple[int, Number], list[Move]] = defaultdict(list)  # by sign and offset

    # What π̃ inherits from π.

    def may_jump(self, x: Number, side: int) -> bool:
        """Whether an effective π̃ might be discontinuous on this side of x.

        Lemma (Dey, Richard, Li and Miller). If π is continuous on one side of 0, then π̃ is continuous from each side
        of each point from which π is.
        """
        if self.pi.is_continuous:
            return False
        limits = self.pi.limits(x)
        return self.pi.jumps_on_both_sides_of_0 or limits[side] != limits[0]

    def is_continuous_at(self, x: Number) -> bool:
        """Whether every effective π̃ is known to be continuous at x."""
        return not (self.may_jump(x, 1) or self.may_jump(x, -1))

    def is_additive_at(self, x: Number, y: Number, cone: Cone) -> bool:
        """Whether every effective π̃ is additive at this corner, because π is."""
        pi = self.pi
        return pi.has_corner(pi.wrapped(x), pi.wrapped(y), cone, pi.period) and pi.slack(x, y, cone) == 0

    def additive(self, face: Face, dimension: int) -> list[Projection]:
        """Require that a polygon or an edge is additive, and return its projections.

        An edge also counts if Δπ only tends to 0 from one side of it.
        """
        pi, ranges = self.pi, projections(face)
        check(pi.has_face(ranges), "the face is outside the triangle")
        lines = [pi.line_on(part) for part in ranges if isinstance(part, Interval)]
        check(len(lines) == dimension + 1, f"the face is not of dimension {dimension}")
        slopes = [slope for slope, _ in lines]
        check(slopes[1:] == slopes[:-1], "the face is not additive: its slopes differ")
        # With one slope, the linear terms of Δπ cancel and only the intercepts are left. A projection that is a point
        # has one intercept for each of its sides.
        intercepts = [[intercept] for _, intercept in lines]
        for k, x in enumerate(ranges):
            if not isinstance(x, Interval):
                limits, rise = pi.limits(x), slopes[0] * pi.coding.decode(x)
                intercepts.insert(k, [limits[side] - rise for side in self.sides])
        check(any(a + b == c for a, b, c in product(*intercepts)), "the face is not additive")
        return ranges

    def class_of(self, interval: Interval) -> int:
        """Require that an interval is covered, and return its class.

        It may consist of several covered intervals of one class, if they touch at points where π̃ is continuous.
        """
        parts = self.covered.meeting(interval)
        check(parts and interval.within(Interval(parts[0][0][0], parts[-1][0][1])), "{} is not covered", interval)
        for ((_, end), left), ((start, _), right) in pairwise(parts):
            check(end == start, "{} is not covered at {}", interval, end)
            check(left == right, "{} is not covered with one slope", interval)
            check(self.is_continuous_at(end), "{} is covered only if continuity is assumed at {}", interval, end)
        return parts[0][1]

    # The rules. They assume that the given moves hold, and that the given source is covered. Each rule after `edge`
    # returns intervals that are covered, and on which π̃ has one common slope (that of the source, if there is one).

    def edge(self, face: Face) -> Move:
        """Lemma. An additive edge gives a move that holds: a reflection if x + y is fixed, otherwise a translation.

        Proof. Say that x equals or tends to u. Then π̃(y + x) − π̃(y) − π̃(x) tends to 0 for each y. Where π̃ is affine
        near y or near y + u, or is continuous at both, it follows that π̃(y + u) − π̃(y) is the limit of π̃(x). That
        limit does not depend on y.
        """
        return move_along(self.pi, self.additive(face, 1))

    def polygon(self, face: Face) -> list[Interval]:
        """The interval lemma. A bounded π̃ that is additive on a polygon is affine on its three open projections.

        It has the same slope on all three.
        """
        return [self.pi.reduced(part) for part in self.additive(face, 2) if isinstance(part, Interval)]

    def group_interval(self, start: Number) -> Interval:
        """Lemma. For a function on a finite group, the interval between two neighbouring group elements is covered.

        Proof. A perturbation on the group interpolates to one of π, and that is affine between the group elements.
        """
        check(self.pi.order, "the function is not on a finite group")
        [width] = self.pi.coding.encode([Fraction(1, self.pi.order or 1)])
        check(start % width == 0, "{} is not in the group", start)
        return self.pi.reduced(Interval(start, start + width))

    def carry(self, move: Move, source: Interval) -> Interval:
        """Lemma. If a covered interval lies in the domain of a move, its image is covered. This is property (a)."""
        check(source.within(move.domain), "the source is not in the domain of the move")
        return move.image(source)

    def period(self, move: Move, source: Interval) -> Interval:
        """Lemma. If a covered interval in the reach of a translation is longer than the offset, the reach is covered.

        Proof. The successive images of the interval are covered, overlap, and fill the reach.
        """
        interval = reach(move)
        check(source.within(interval), "the source is out of the reach of the translation")
        check(source.length > abs(move.offset), "the source is no longer than the translation")
        return interval

    def dense(self, first: Move, second: Move, source: Interval | None) -> Interval:
        """Lemma. The reach of two translations with an irrational ratio is covered, under either of two hypotheses.

        Proof. Their orbits are dense in the reach. The first hypothesis is that the reach contains a covered source.
        Then each orbit meets the source, and property (a) applies. The second is that π is continuous on one side of 0.
        Then property (b) applies, and π̃ has one-sided limits. After subtracting a linear function, the bounded π̃ is
        constant on each orbit, and hence constant. This is the strip lemma of Basu, Hildebrand and Köppe.
        """
        interval = reach(first, second)
        offsets = map(self.pi.coding.decode, (first.offset, second.offset))
        check(is_dense(*offsets), "the translations have no irrational ratio")
        if source:
            check(source.within(interval), "the source is out of the reach of the translations")
        else:
            check(not self.pi.jumps_on_both_sides_of_0, "it assumes continuity, but π jumps on both sides of 0")
        return interval

    # Reading a step of the certificate, and applying its rule.

    def cited(self, node: Node) -> Move:
        """Read a cited move. It must come from an additive edge, or have been derived in an earlier step."""
        move = read_move(node)
        if "edge" in node:
            check(self.edge(read_face(node["edge"])).implies(move), "a move does not follow from its edge")
        else:
            known = self.derived.get(move[:2], ())
            check(any(other.extends(move) for other in known), "a move does not follow from earlier steps")
        return move

    def replay(self, step: Node) -> None:
        """Check one step by its rule, and record what it proves."""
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
            proved = [self.group_interval(start) for start, _ in step.each("intervals", read_interval)[:1]]
        elif source and kind != "dense":
            proved = [(self.carry if kind == "move" else self.period)(cited[0], source)]
        else:
            proved = [self.dense(cited[0], cited[1], source)]
        check(claimed == proved, "it does not cover the intervals that it claims")
        self.covered.add([*proved, source] if source else proved)

    def _derive(self, kind: str, first: Move, second: Move, result: Move) -> None:
        if kind == "join":
            proved = join(first, second, self.is_continuous_at)
        else:
            proved = compose(first, second) if kind == "compose" else gcd(first, second, self.pi.coding)
        check(proved.implies(result), "the result does not follow from the two moves")
        for move in (result, result.inverse()):
            self.derived[move[:2]].append(move)
