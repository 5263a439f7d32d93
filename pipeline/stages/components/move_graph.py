"""The graph that the moves form on uncovered intervals, and the search among their compositions.

Once nothing is pending, moves lead from uncovered intervals only to uncovered ones, so these are the nodes of a graph.
An `Orbit` is a connected component of it. A spanning tree gives each of its intervals an `Embedding` into one common
coordinate, in which each arrow of the tree is the identity. Every other arrow is then a translation or a reflection of
that coordinate. The orbits of points are finite if these translations have a common period.

For example, let x ↦ x + 10 and x ↦ x + 12 both lead from (0, 5) into (10, 15). The first gives (10, 15) the embedding x
↦ x − 10, and the second is then the translation by 2.

With irrational breakpoints there may be no common period, and the strip lemma needs two explicit translations. If t₁
and t₂ act within an interval of length at least |t₁| + |t₂|, then each step of Euclid's algorithm can be taken within
it. So they generate their greatest common divisor or, if their ratio is irrational, dense orbits. We call the latter a
*dense pair*. Such translations are seldom edges themselves, so `CompositionSearch` composes moves, shortest
compositions first.

For example, the edges x ↦ x + a and x ↦ x + a + 1/100 out of one piece compose, one forward and one back, to x ↦ x +
1/100 within it. A third edge with a + √2/100 gives a dense pair, if the piece is longer than (1 + √2)/100.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import count, filterfalse
from typing import NamedTuple

import numpy as np

from pipeline import limits
from pipeline.exact.lattice import Array
from pipeline.stages.components.covered import ImpliedMoves
from pipeline.stages.components.moves import Arrow, CodedLine, Derivation, Span, common_reach
from pipeline.stages.faces.record import AdditiveFaces, face_blocks


class Embedding(NamedTuple):
    """The map x ↦ sign · x + offset from an interval into the coordinate of the first interval of its orbit."""

    sign: int
    offset: int


class Arc(NamedTuple):
    """An arc of the graph: an arrow out of an interval, and the interval that it leads into."""

    arrow: Arrow
    target: Span


class Orbit(NamedTuple):
    """Intervals that moves connect, each with the arrows that leave it, and one coordinate for them all.

    In that coordinate the arrows generate the `translations`, and r ↦ `reflection` − r if there is a reflection.
    """

    arrows: dict[Span, list[Arc]]
    embeddings: dict[Span, Embedding]
    translations: list[int]
    reflection: int | None
    is_invariant: bool  # False if a move leads out, which happens only when the budget ran out

    def period(self, line: CodedLine) -> int | None:
        """The generator of the translations, 0 if there are none, or None if they are dense."""
        period = 0
        for translation in self.translations:
            if (common := line.lattice.common_measure(period, translation)) is None:
                return None
            period = common
        return period


def touching(blocks: Iterable[Array], line: CodedLine, spans: Iterable[Span]) -> Iterator[Array]:
    """From each block, the faces or vertices that have a coordinate inside a piece which contains one of the spans."""
    marked = np.zeros((2, 2 * (len(line.xs) - 1)), bool)
    marked[:, [2 * line.piece(low) + 1 for low, _ in spans]] = True
    is_marked = np.append(marked, False).take
    return (rows.T.compress(is_marked(rows.T[:3]).any(axis=0), axis=1).T for rows in blocks)


def _generators(faces: AdditiveFaces, line: CodedLine, spans: list[Span]) -> Iterator[Arrow]:
    """The moves on the pieces that contain the spans, without many that are compositions of others."""
    implied, count = ImpliedMoves(line, min(4 * len(line.xs) + 64, 1024)), 0
    for rows in implied.unsettled(touching(face_blocks(faces, 1), line, spans)):
        count += len(rows)
        limits.require_at_most(count, limits.LISTED_FACES, "the faces that meet uncovered intervals")
        arrows = (line.arrow(row) for row in rows.tolist() if row[0])  # the edges on x = 0 are identities
        yield from filterfalse(implied.imply, arrows)


def orbits(faces: AdditiveFaces, line: CodedLine, spans: list[Span]) -> list[Orbit]:
    """Group sorted, disjoint open intervals by the moves between them."""
    if not spans:
        return []
    lows, highs = [low for low, _ in spans], [high for _, high in spans]
    arrows: dict[Span, list[Arc]] = {span: [] for span in spans}
    leaking = set()
    for whole in _generators(faces, line, spans):
        for arrow in (whole, whole.inverse()):
            for span in spans[bisect_right(highs, arrow.low) : bisect_left(lows, arrow.high)]:
                part = arrow.restricted(*span)
                low, high = part.carry(part.low, part.high)
                target = bisect_right(lows, low) - 1
                if target >= 0 and high <= highs[target]:
                    arrows[span].append(Arc(part, spans[target]))
                else:
                    leaking.add(span)
    found, seen = [], set[Span]()
    for span in spans:
        if span not in seen:
            found.append(_orbit(span, arrows, leaking, seen))
    return found


def _orbit(first: Span, arrows: dict[Span, list[Arc]], leaking: set[Span], seen: set[Span]) -> Orbit:
    """The connected component of the first interval. The `leaking` intervals have arrows that leave the graph."""
    embeddings, queue = {first: Embedding(1, 0)}, [first]
    translations, reflections, is_invariant = set(), [], True
    for span in queue:
        sign, offset = embeddings[span]
        for arrow, target in arrows[span]:
            embedding = Embedding(sign * arrow.sign, offset - sign * arrow.sign * arrow.offset)
            if target in seen:
                is_invariant = False
            elif target not in embeddings:
                embeddings[target] = embedding
                queue.append(target)
            elif embeddings[target].sign == embedding.sign:
                translations.add(abs(embedding.offset - embeddings[target].offset))
            else:
                reflections.append(embedding.offset + embeddings[target].offset)
    seen.update(queue)
    translations.update(abs(other - reflections[0]) for other in reflections)
    return Orbit(
        {span: arrows[span] for span in sorted(queue)},
        embeddings,
        sorted(translations - {0}),
        reflections[0] if reflections else None,
        is_invariant and leaking.isdisjoint(queue),
    )


class CompositionSearch:
    """Composes moves in search of short translations and of dense pairs.

    For each piece and each map (sign, offset), `known` holds the largest domains found so far, and no two of them
    overlap. A derived arrow refers to its two parents, so a proof can cite only the moves that it needs.
    """

    def __init__(self, line: CodedLine, arrows: Iterable[Arrow], joins_touching: bool) -> None:
        self.line, self.joins_touching = line, joins_touching
        self.generators: dict[int, list[Arrow]] = defaultdict(list)
        self.known: dict[tuple[int, int, int], list[Arrow]] = defaultdict(list)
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
            if arrow not in self._alike(arrow):
                continue
            piece = self.line.piece(arrow.carry(arrow.low, arrow.high)[0])
            if arrow.sign > 0 and arrow.offset > 0 and piece == self.line.piece(arrow.low):
                yield from self._pair_up(arrow, piece)
            for second in self.generators[piece]:
                if composed := arrow.then(second):
                    self._remember(composed)
                    yield ()

    def _alike(self, arrow: Arrow) -> list[Arrow]:
        return self.known[self.line.piece(arrow.low), arrow.sign, arrow.offset]

    def _remember(self, arrow: Arrow) -> None:
        """Queue an arrow unless it is known, joined with the known arrows of the same map that it overlaps."""
        others = self._alike(arrow)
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
        """Try a translation within a piece together with each earlier one, for a gcd or a dense pair."""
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
    """The arrows of an orbit as moves within its longest interval, by the widest paths there and back."""
    arrows = orbit.arrows
    base = max(arrows, key=lambda span: span[1] - span[0])
    paths: dict[Span, Arrow] = {}
    found: dict[tuple[int, ...], Arrow] = {}
    order = count()
    queue = [(arrow.low - arrow.high, next(order), arrow, target) for arrow, target in arrows[base]]
    queue.sort()
    while queue:
        _, _, path, span = heappop(queue)
        if span != base and span not in paths:
            paths[span] = path
            for arrow, target in arrows[span]:
                if longer := path.then(arrow):
                    heappush(queue, (longer.low - longer.high, next(order), longer, target))
        elif loop := (path if span == base else path.then(paths[span].inverse())):
            for each in (loop, loop.inverse()):
                found.setdefault(each[:4], each)
    return list(found.values())
