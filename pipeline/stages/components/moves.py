"""Moves on coded points, and the search among their compositions."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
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
