"""Moves on coded points, and the search among their compositions."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pipeline.exact import Number
from pipeline.exact.lattice import Lattice, lattice_of
from pipeline.records.complex import Complex

Span = tuple[int, int]


class Line:
    """The breakpoints of a complex as codes, and the geometry of its cells."""

    def __init__(self, complex: Complex, points: Iterable[Number] = ()) -> None:
        breakpoints = complex.piecewise.breakpoints
        self.lattice: Lattice = lattice_of([*breakpoints, *points])
        self.xs = self.lattice.encode(breakpoints)
        self.one = self.lattice.one
        self.two_periods = self.xs + [x + self.one for x in self.xs[1:]]
        self._numbers = dict(zip(self.xs, breakpoints))

    def number(self, code: int) -> Number:
        number = self._numbers.get(code)
        if number is None:
            number = self._numbers[code] = self.lattice.decode(code)
        return number

    def interval(self, span: Span) -> tuple[Number, Number]:
        return self.number(span[0]), self.number(span[1])

    def spans(self, intervals: Iterable[tuple[Number, Number]]) -> list[Span]:
        codes = self.lattice.encode(x for interval in intervals for x in interval)
        return list(zip(codes[::2], codes[1::2]))

    def piece(self, code: int) -> int:
        """The piece just right of a point."""
        return bisect_right(self.xs, code) - 1

    def projections(self, row: Sequence[int]) -> tuple[Span, Span, Span]:
        """The ranges of x, y and x + y on a face, the last reduced to [0, 1]."""
        xs, (x, y, z) = self.two_periods, row[:3]
        a, b, c, d, e, f = xs[x >> 1], xs[x + 1 >> 1], xs[y >> 1], xs[y + 1 >> 1], xs[z >> 1], xs[z + 1 >> 1]
        shift = self.one if e >= self.one else 0
        return (
            (max(a, e - d), min(b, f - c)),
            (max(c, e - b), min(d, f - a)),
            (max(e, a + c) - shift, min(f, b + d) - shift),
        )

    def arrow(self, row: Sequence[int]) -> Arrow:
        """The move of an additive edge."""
        x, y, z = self.projections(row)
        if not row[2] & 1:
            return Arrow(*x, -1, x[0] + y[1], row)
        domain = x if row[0] & 1 else y
        return Arrow(*domain, 1, z[0] - domain[0], row)


class Derivation:
    """How a move follows from two others."""

    def __init__(self, kind: str, first: Arrow, second: Arrow, move: tuple[int, int, int, int]) -> None:
        self.kind, self.parents = kind, (first, second)
        self.result = Arrow(*move, self)


class Arrow(NamedTuple):
    """x ↦ sign · x + offset on (low, high). The domain and the image each lie within one piece."""

    low: int
    high: int
    sign: int
    offset: int
    origin: Sequence[int] | Derivation  # the cells of an additive edge, or a derivation

    def carry(self, low: int, high: int) -> Span:
        return (low + self.offset, high + self.offset) if self.sign > 0 else (self.offset - high, self.offset - low)

    def inverse(self) -> Arrow:
        return Arrow(*self.carry(self.low, self.high), self.sign, -self.sign * self.offset, self.origin)

    def restricted(self, low: int, high: int) -> Arrow:
        return Arrow(max(low, self.low), min(high, self.high), self.sign, self.offset, self.origin)

    def reach(self) -> Span:
        """For a translation, the interval that it acts within."""
        return self.low + min(self.offset, 0), self.high + max(self.offset, 0)


def common_reach(first: Arrow, second: Arrow) -> Span:
    (a, b), (c, d) = first.reach(), second.reach()
    return max(a, c), min(b, d)


class Search:
    """Composes moves, shortest words first, in search of short translations and of dense pairs.

    Two translations t₁, t₂ that act within an interval of length |t₁| + |t₂| or more give their greatest
    common divisor there, by Euclid's algorithm; or, if their ratio is irrational, dense orbits.
    """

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
            low, high = arrow.carry(arrow.low, arrow.high)
            piece = self.line.piece(low)
            if arrow.sign > 0 and arrow.offset > 0 and piece == self.line.piece(arrow.low):
                yield from self._pair_up(arrow, piece)
            for second in self.generators[piece]:
                if second.low < high and low < second.high:
                    domain = arrow.inverse().carry(max(low, second.low), min(high, second.high))
                    move = (*domain, arrow.sign * second.sign, second.sign * arrow.offset + second.offset)
                    self._remember(Derivation("compose", arrow, second, move).result)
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
                    arrow = Derivation("join", arrow, other, (*union, arrow.sign, arrow.offset)).result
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
        for count, other in enumerate(short + long if overlaps_itself else short):
            low, high = common_reach(arrow, other)
            if arrow.offset + other.offset <= high - low:
                divisor = self.line.lattice.common_measure(arrow.offset, other.offset)
                if divisor is None:
                    yield (other, arrow)
                elif divisor < min(arrow.offset, other.offset):
                    self._remember(Derivation("gcd", other, arrow, (low, high - divisor, 1, divisor)).result)
            if count % 8 == 7:
                yield ()
        (short if overlaps_itself else long).append(arrow)
