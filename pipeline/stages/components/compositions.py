"""The search among the compositions of moves, for irrational breakpoints.

The idea: two translations t₁, t₂ that act within an interval of length |t₁| + |t₂| or more can always take the next
step of Euclid's algorithm there. So they give their greatest common divisor or, if their ratio is irrational, dense
orbits. Such pairs are seldom edges themselves, so we compose moves, shortest words first.

The encoding: a derived `Arrow` points to the two that it came from, so a proof can cite just what it needs.
The invariant: `known` holds, for each map, the largest domains found, and no two of them overlap.

The edges x ↦ x + a and x ↦ x + a + 1/100 out of one piece give, there and back, x ↦ x + 1/100 within it. A third edge
with a + √2/100 makes that a dense pair, in a piece longer than (1 + √2)/100.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import count

from pipeline.stages.components.moves import Arrow, Derivation, Line, Span, common_reach
from pipeline.stages.components.orbits import Orbit


class Search:
    """Composes moves in search of short translations and of dense pairs."""

    def __init__(self, line: Line, arrows: Iterable[Arrow], joins_touching: bool) -> None:
        self.line, self.joins_touching = line, joins_touching
        self.generators: dict[int, list[Arrow]] = defaultdict(list)
        self.known: dict[tuple[int, int], list[Arrow]] = defaultdict(list)
        self.queue: deque[Arrow] = deque()
        # For each piece, its forward translations: those that overlap their own image, and the rest.
        self.loops: dict[int, tuple[list[Arrow], list[Arrow]]] = defaultdict(lambda: ([], []))
        for arrow in arrows:
            self.generators[line.piece(arrow.low)].append(arrow)
            self._remember(arrow)

    def __iter__(self) -> Iterator[tuple[Arrow, ...]]:
        """One item for each unit of work: nothing, a translation shorter than its domain, or a dense pair."""
        while self.queue:
            arrow = self.queue.popleft()
            if arrow not in self.known[arrow.sign, arrow.offset]:
                continue
            piece = self.line.piece(arrow.carry(arrow.low, arrow.high)[0])
            if arrow.sign > 0 and arrow.offset > 0 and piece == self.line.piece(arrow.low):
                yield from self._pair_up(arrow, piece)
            for second in self.generators[piece]:
                if composed := arrow.then(second):
                    self._remember(composed)
                    yield ()

    def _remember(self, arrow: Arrow) -> None:
        others = self.known[arrow.sign, arrow.offset]
        if (arrow.sign, arrow.offset) == (1, 0) or any(o.low <= arrow.low and arrow.high <= o.high for o in others):
            return
        for other in list(others):
            low, high = max(arrow.low, other.low), min(arrow.high, other.high)
            if low < high or (low == high and self._may_join(arrow, low)):
                others.remove(other)
                if other.low < arrow.low or arrow.high < other.high:
                    union = (min(arrow.low, other.low), max(arrow.high, other.high))
                    arrow = Derivation("join", (arrow, other), union, arrow.sign, arrow.offset).result
        others.append(arrow)
        self.queue.append(arrow)

    def _may_join(self, arrow: Arrow, point: int) -> bool:
        """Whether perturbations are continuous at a point and at its image."""
        points = (point, arrow.sign * point + arrow.offset)
        return self.joins_touching and all(self.line.xs[self.line.piece(x)] != x for x in points)

    def _pair_up(self, arrow: Arrow, piece: int) -> Iterator[tuple[Arrow, ...]]:
        short, long = self.loops[piece]
        overlaps_itself = arrow.offset <= arrow.high - arrow.low
        if overlaps_itself:
            yield (arrow,)
        # In a pair that qualifies, the shorter translation overlaps itself.
        for tried, other in enumerate(short + long if overlaps_itself else short):
            low, high = common_reach(arrow, other)
            if arrow.offset + other.offset <= high - low:
                divisor = self.line.lattice.common_measure(arrow.offset, other.offset)
                if divisor is None:
                    yield (other, arrow)
                elif divisor < min(arrow.offset, other.offset):
                    self._remember(Derivation("gcd", (other, arrow), (low, high - divisor), 1, divisor).result)
            if tried % 8 == 7:
                yield ()
        (short if overlaps_itself else long).append(arrow)


def loops(orbit: Orbit) -> list[Arrow]:
    """The arrows of an orbit, each made a move within its longest interval, by the widest ways there and back."""
    arrows = orbit.arrows
    base = max(arrows, key=lambda span: span[1] - span[0])
    ways: dict[Span, Arrow] = {}
    found: dict[tuple[int, ...], Arrow] = {}
    order = count()
    queue = [(arrow.low - arrow.high, next(order), arrow, target) for arrow, target in arrows[base]]
    queue.sort()
    while queue:
        _, _, way, span = heappop(queue)
        if span != base and span not in ways:
            ways[span] = way
            for arrow, target in arrows[span]:
                if longer := way.then(arrow):
                    heappush(queue, (longer.low - longer.high, next(order), longer, target))
        elif loop := (way if span == base else way.then(ways[span].inverse())):
            for each in (loop, loop.inverse()):
                found.setdefault(each[:4], each)
    return list(found.values())
