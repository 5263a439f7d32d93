"""How the moves act on uncovered intervals.

The idea: once nothing is pending, moves lead from uncovered intervals only to uncovered ones. So these are the nodes
of a graph. A spanning tree lays the intervals of one connected part, an `Orbit`, side by side in one coordinate. Any
other arrow then reads as a translation or a reflection of that coordinate, and orbits are finite if these
translations have a common period.

The encoding: a `Chart` takes an interval to the common coordinate. The invariant: each arrow of the tree is the
identity there.

Let x ↦ x + 10 and x ↦ x + 12 both lead from (0, 5) into (10, 15). The first gives (10, 15) the chart x ↦ x − 10, and
the second then reads as the translation by 2.

The search among the compositions of moves, for irrational breakpoints.

The idea: two translations t₁, t₂ that act within an interval of length |t₁| + |t₂| or more can always take the next
step of Euclid's algorithm there. So they give their greatest common divisor or, if their ratio is irrational, dense
orbits. Such pairs are seldom edges themselves, so we compose moves, shortest words first.

The encoding: a derived `Arrow` points to the two that it came from, so a proof can cite just what it needs.
The invariant: `known` holds, for each map, the largest domains found, and no two of them overlap.

The edges x ↦ x + a and x ↦ x + a + 1/100 out of one piece give, there and back, x ↦ x + 1/100 within it. A third edge
with a + √2/100 makes that a dense pair, in a piece longer than (1 + √2)/100.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from pipeline import limits
from pipeline.exact.lattice import Array
from pipeline.stages.components.covered import Links
from pipeline.stages.components.moves import Arrow, Derivation, Line, Row, Span, common_reach
from pipeline.stages.faces.record import AdditiveFaces, face_blocks


class Chart(NamedTuple):
    """x ↦ sign · x + offset, into the coordinate of the first interval of an orbit."""

    sign: int
    offset: int


class Link(NamedTuple):
    """An arrow out of an interval, and the interval that it leads into."""

    arrow: Arrow
    target: Span


class Orbit(NamedTuple):
    """Intervals that moves connect, each with the arrows that leave it, and one coordinate for them all.

    In that coordinate the arrows generate the `translations`, and r ↦ `reflection` − r if there is a reflection.
    """

    arrows: dict[Span, list[Link]]
    charts: dict[Span, Chart]
    translations: list[int]
    reflection: int | None
    is_invariant: bool  # False if a move leads out, which happens only when the covering was cut short

    def period(self, line: Line) -> int | None:
        """The generator of the translations, 0 if there are none, or None if they are dense."""
        period = 0
        for translation in self.translations:
            if (common := line.lattice.common_measure(period, translation)) is None:
                return None
            period = common
        return period


def touching(blocks: Iterable[Array], line: Line, spans: Iterable[Span]) -> Iterator[Row]:
    """The faces or vertices with a coordinate inside a piece that holds one of the spans."""
    marked, count = np.zeros((2, 2 * (len(line.xs) - 1)), bool), 0
    marked[:, [2 * line.piece(low) + 1 for low, _ in spans]] = True
    is_marked = np.append(marked, False).take
    for rows in blocks:
        found = rows[is_marked(rows[:, 0]) | is_marked(rows[:, 1]) | is_marked(rows[:, 2])]
        count += len(found)
        limits.require_at_most(count, limits.LISTED_FACES, "the faces that meet uncovered intervals")
        yield from found.tolist()


def orbits(faces: AdditiveFaces, line: Line, spans: list[Span]) -> list[Orbit]:
    """Group sorted, disjoint open intervals by the moves between them."""
    if not spans:
        return []
    lows, highs = [low for low, _ in spans], [high for _, high in spans]
    arrows: dict[Span, list[Link]] = {span: [] for span in spans}
    leaking, links = set(), Links(line)
    for row in touching(face_blocks(faces, 1), line, spans):
        whole = line.arrow(row)
        if not row[0] or links.imply(whole):  # the edges on x = 0 are identities
            continue
        for arrow in (whole, whole.inverse()):
            for span in spans[bisect_right(highs, arrow.low) : bisect_left(lows, arrow.high)]:
                part = arrow.restricted(*span)
                low, high = part.carry(part.low, part.high)
                target = bisect_right(lows, low) - 1
                if target >= 0 and high <= highs[target]:
                    arrows[span].append(Link(part, spans[target]))
                else:
                    leaking.add(span)
    found, seen = [], set[Span]()
    for span in spans:
        if span not in seen:
            found.append(_orbit(span, arrows, leaking, seen))
    return found


def _orbit(first: Span, arrows: dict[Span, list[Link]], leaking: set[Span], seen: set[Span]) -> Orbit:
    charts, queue = {first: Chart(1, 0)}, [first]
    translations, reflections, is_invariant = set(), [], True
    for span in queue:
        sign, offset = charts[span]
        for arrow, target in arrows[span]:
            chart = Chart(sign * arrow.sign, offset - sign * arrow.sign * arrow.offset)
            if target in seen:
                is_invariant = False
            elif target not in charts:
                charts[target] = chart
                queue.append(target)
            elif charts[target].sign == chart.sign:
                translations.add(abs(chart.offset - charts[target].offset))
            else:
                reflections.append(chart.offset + charts[target].offset)
    seen.update(queue)
    translations.update(abs(other - reflections[0]) for other in reflections)
    return Orbit(
        {span: arrows[span] for span in sorted(queue)},
        charts,
        sorted(translations - {0}),
        reflections[0] if reflections else None,
        is_invariant and leaking.isdisjoint(queue),
    )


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
