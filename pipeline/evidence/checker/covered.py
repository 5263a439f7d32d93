"""Extreme, first half: replay the steps that show every effective perturbation π̃ to be piecewise linear.

π̃ is additive wherever π is, limits included. A move is a map x ↦ ±x + offset on an open interval such
that, where π̃ is affine near x, it is affine with the same slope near the image of x, and conversely.
If π is continuous on a side of 0, then π̃ is continuous within each piece of π (Dey, Richard, Li, Miller).
"""

from bisect import bisect_left, bisect_right
from fractions import Fraction
from typing import NamedTuple

from pipeline.documents.nodes import Node
from pipeline.evidence.checker.function import CONES, Function, Interval, check, projections, reduced
from pipeline.exact import Number

_NO_CONTINUITY = "it assumes continuity, but the function jumps on both sides of 0"


def _within(inner: Interval, outer: Interval) -> bool:
    return outer[0] <= inner[0] < inner[1] <= outer[1]


class Move(NamedTuple):
    sign: int
    offset: Number
    domain: Interval

    def image(self, interval: Interval) -> Interval:
        a, b = sorted(self.sign * x + self.offset for x in interval)
        return a, b

    def inverse(self) -> "Move":
        return Move(self.sign, -self.sign * self.offset, self.image(self.domain))

    def implies(self, other: "Move") -> bool:
        return any(move[:2] == other[:2] and _within(other.domain, move.domain) for move in (self, self.inverse()))


class Knowledge:
    """Disjoint open intervals on which π̃ is affine, in classes of equal slope; and the moves derived so far."""

    def __init__(self, pi: Function, order: int | None) -> None:
        self.pi, self.order = pi, order
        self.intervals: list[Interval] = []
        self.classes: dict[Interval, set[Interval]] = {}  # intervals of one class share one set
        self.derived: list[Move] = []

    def is_continuous_at(self, x: Number) -> bool:
        return not self.pi.jumps_on_both_sides_of_0 and self.pi.piece(x, 1) == self.pi.piece(x, -1)

    def _meeting(self, interval: Interval) -> slice:
        start = bisect_right(self.intervals, interval[0], key=lambda known: known[1])
        return slice(start, bisect_left(self.intervals, interval[1], key=lambda known: known[0]))

    def class_of(self, interval: Interval) -> set[Interval]:
        """The class of an interval on which π̃ must be known to be affine."""
        parts, name = self.intervals[self._meeting(interval)], f"({interval[0]}, {interval[1]})"
        check(parts and _within(interval, (parts[0][0], parts[-1][1])), f"{name} is not covered")
        for left, right in zip(parts, parts[1:]):
            check(
                left[1] == right[0] and self.classes[left] is self.classes[right],
                f"{name} is not covered with one slope",
            )
            check(self.is_continuous_at(left[1]), f"{name} is covered only if continuity is assumed at {left[1]}")
        return self.classes[parts[0]]

    def cover(self, intervals: list[Interval]) -> None:
        """Note that π̃ is affine on these, with one slope. Overlapping intervals merge, and so do their classes."""
        own: set[Interval] = set()
        for a, b in intervals:
            where = self._meeting((a, b))
            for part in self.intervals[where]:
                a, b, other = min(a, part[0]), max(b, part[1]), self.classes.pop(part)
                other.remove(part)
                if other is not own:
                    smaller, own = sorted((other, own), key=len)
                    own |= smaller
                    self.classes.update(dict.fromkeys(smaller, own))
            self.intervals[where] = [(a, b)]
            own.add((a, b))
            self.classes[a, b] = own

    def additive(self, node: Node, dimension: int) -> list[Interval]:
        """The projections of an edge or a polygon on which Δπ is 0, or tends to 0 from one side of the edge."""
        face = [interval.pair() for interval in node]
        check(len(face) == 3, "a face needs three intervals")
        x, y, z = ranges = projections(face)
        moving = [interval for interval in ranges if interval[0] < interval[1]]
        check(
            all(a <= b for a, b in ranges) and len(moving) == dimension + 1, f"the face is not of dimension {dimension}"
        )
        # Δπ is affine on the face. It is constant iff the slopes agree, and then one inner point tells its value.
        middle = (x[0] + x[1]) / 2
        inner = middle, (max(y[0], z[0] - middle) + min(y[1], z[1] - middle)) / 2
        is_constant = len({self.pi.slope_on(interval) for interval in moving}) == 1
        check(is_constant and any(self.pi.slack(*inner, cone) == 0 for cone in CONES), "the face is not additive")
        return ranges

    def move(self, node: Node) -> Move:
        """A cited move. It comes from an additive edge, or was derived in an earlier step."""
        move, known = _read_move(node), self.derived
        if "edge" in node:
            x, y, z = map(reduced, self.additive(node["edge"], 1))
            domain = x if x[0] < x[1] else y
            known = [Move(1, z[0] - domain[0], domain) if z[0] < z[1] else Move(-1, x[0] + y[1], x)]
        check(
            any(other.implies(move) for other in known), "a move follows neither from its edge nor from earlier steps"
        )
        return move

    def replay(self, step: Node) -> None:
        kind = step["kind"].one_of("face", "cell", "move", "period", "dense", "compose", "join", "gcd")
        moves, claimed = step.each("moves", self.move), list(step.each("intervals", Node.interval))
        check(
            len(moves) == {"face": 0, "cell": 0, "move": 1, "period": 1}.get(kind, 2),
            "it cites the wrong number of moves",
        )
        if kind in ("compose", "join", "gcd"):
            result = _read_move(step["result"])
            check(self._derive(kind, *moves).implies(result), "the result does not follow from the two moves")
            self.derived.append(result)
            return
        source = step.optional("source", Node.interval)
        if source:
            self.class_of(source)
        if kind == "face":  # the interval lemma
            proved = list(map(reduced, self.additive(step["face"], 2)))
        elif kind == "cell":  # a perturbation of a discrete function is interpolated like the function itself
            check(self.order and claimed and claimed[0][0] * self.order % 1 == 0, "this is no cell of a finite group")
            proved = [(claimed[0][0], claimed[0][0] + Fraction(1, self.order or 1))]
        elif kind == "move":
            check(source and _within(source, moves[0].domain), "the source is not in the domain of the move")
            proved = [moves[0].image(source or moves[0].domain)]
        else:
            proved = [self._spread(moves, source)]
        check(claimed == proved, "it does not cover the intervals that it claims")
        check(source is None or kind not in ("face", "cell"), "it has no use for a source")
        self.cover(proved + ([source] if source else []))

    def _spread(self, moves: tuple[Move, ...], source: Interval | None) -> Interval:
        reach = _reach(moves)
        check(source is None or _within(source, reach), "the source is out of the reach of the translations")
        if len(moves) == 1:  # the images of the source overlap each other, and fill the reach
            check(
                source and source[1] - source[0] > abs(moves[0].offset), "the source is no longer than the translation"
            )
        else:  # every orbit is dense, so it meets the source; without one, this is the strip lemma
            check(not isinstance(moves[0].offset / moves[1].offset, Fraction), "the translations have a rational ratio")
            check(source or not self.pi.jumps_on_both_sides_of_0, _NO_CONTINUITY)
            self.pi.slope_on(reach)
        return reach

    def _derive(self, kind: str, first: Move, second: Move) -> Move:
        if kind == "gcd":  # the theorem of Fine and Wilf
            (a, b), ratio = _reach((first, second)), first.offset / second.offset
            check(isinstance(ratio, Fraction), "the translations have an irrational ratio")
            divisor = abs(second.offset) / getattr(ratio, "denominator", 1)
            return Move(1, divisor, (a, b - divisor))
        (a, b), (c, d) = (first.domain, first.inverse().image(second.domain) if kind == "compose" else second.domain)
        if kind == "compose":
            return Move(first.sign * second.sign, second.sign * first.offset + second.offset, (max(a, c), min(b, d)))
        check(first[:2] == second[:2] and max(a, c) <= min(b, d), "the moves are not one map on adjoining domains")
        if max(a, c) == min(b, d):
            check(
                all(map(self.is_continuous_at, (max(a, c), first.sign * max(a, c) + first.offset))),
                "it assumes continuity",
            )
        return first._replace(domain=(min(a, c), max(b, d)))


def _read_move(node: Node) -> Move:
    sign = 1 if node["kind"].one_of("translation", "reflection") == "translation" else -1
    return Move(sign, node["offset"].number(), node["domain"].interval())


def _reach(moves: tuple[Move, ...]) -> Interval:
    """The interval that some translations all act within. It must be as long as they are together."""
    check(all(move.sign == 1 and move.offset != 0 for move in moves), "it needs translations")
    a = max(move.domain[0] + min(move.offset, 0) for move in moves)
    b = min(move.domain[1] + max(move.offset, 0) for move in moves)
    check(sum(abs(move.offset) for move in moves) <= b - a, "the translations are too long for their interval")
    return a, b
