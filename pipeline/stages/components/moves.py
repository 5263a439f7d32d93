"""Moves on the integer codes of points.

This stage only adds, subtracts and compares points, so it runs on integers. A `CodedLine` gives each point a *code*:
its numerator over a common denominator or, if some breakpoint is irrational, the integer that `exact.lattice` assigns
to it. An `Arrow` is a move in codes.

A face of ΔP is given by three face indices, which name the faces of P (breakpoints or open intervals) that contain x, y
and x + y. Along an edge, one of the three is a breakpoint. If that is x or y, the edge translates the other variable by
it. If it is x + y, then x ↦ y is a reflection. The domain and the image of a move each lie within one piece of the
function, in [0, 1].

With the breakpoints 0, 4/5, 1 the codes are 0, 4, 5. The face (1, 1, 2) has x and y in (0, 4/5) and x + y = 4/5, so it
is the arrow x ↦ 4 − x on (0, 4).
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from pipeline.exact import Number
from pipeline.exact.lattice import Array, Lattice, lattice_of
from pipeline.stages.complex.record import Complex
from pipeline.stages.complex.scaled import integer_type

type Span = tuple[int, int]  # the codes of the ends of an open interval
type FaceIndices = Sequence[int]  # the face indices of x, y and x + y on a face


class CodedLine:
    """The interval [0, 1] in codes. `xs` are the codes of the breakpoints, and the further `points` have codes too."""

    def __init__(self, complex: Complex, points: Iterable[Number] = ()) -> None:
        self.breakpoints = breakpoints = complex.piecewise.breakpoints
        self.lattice: Lattice = lattice_of([*breakpoints, *points])
        self.xs = self.lattice.encode(breakpoints)
        self.one = self.lattice.one
        self.two_periods = self.xs + [x + self.one for x in self.xs[1:]]
        self._numbers = dict(zip(self.xs, breakpoints))

    def number(self, code: int) -> Number:
        """The exact number of a code."""
        number = self._numbers.get(code)
        if number is None:
            number = self._numbers[code] = self.lattice.decode(code)
        return number

    def interval(self, span: Span) -> tuple[Number, Number]:
        """The exact ends of a coded interval."""
        try:
            return self._numbers[span[0]], self._numbers[span[1]]
        except KeyError:
            return self.number(span[0]), self.number(span[1])

    def spans(self, intervals: Iterable[tuple[Number, Number]]) -> list[Span]:
        """The codes of the ends of some intervals."""
        codes = self.lattice.encode(x for interval in intervals for x in interval)
        return list(zip(codes[::2], codes[1::2]))

    def piece(self, code: int) -> int:
        """The index of the piece just right of a point."""
        return bisect_right(self.xs, code) - 1

    def projections(self, row: FaceIndices) -> tuple[Span, Span, Span]:
        """The ranges of x, y and x + y on a face, the last reduced to [0, 1]."""
        xs, (x, y, z) = self.two_periods, row[:3]
        a, b, c, d, e, f = xs[x >> 1], xs[x + 1 >> 1], xs[y >> 1], xs[y + 1 >> 1], xs[z >> 1], xs[z + 1 >> 1]
        shift = self.one if e >= self.one else 0
        return (  # each range is cut by the other two; `max` and `min` would take three times as long
            (a if a > e - d else e - d, b if b < f - c else f - c),
            (c if c > e - b else e - b, d if d < f - a else f - a),
            ((e if e > a + c else a + c) - shift, (f if f < b + d else b + d) - shift),
        )

    @cached_property
    def _points(self) -> Array:
        return np.array(self.two_periods, integer_type(self.one))

    @cached_property
    def lengths(self) -> Array:
        """The length of each piece."""
        return np.diff(self._points[: len(self.xs)])

    def many_projections(self, rows: Array) -> tuple[Array, Array]:
        """`projections` for an array of faces: the lower ends and the upper ends, each in a row for x, y and x + y."""
        indices = rows.T[:3].astype(np.intp, order="C")
        (a, c, e), (b, d, f) = self._points.take(indices >> 1), self._points.take(indices + 1 >> 1)
        lows = np.array([np.maximum(a, e - d), np.maximum(c, e - b), np.maximum(e, a + c)])
        highs = np.array([np.minimum(b, f - c), np.minimum(d, f - a), np.minimum(f, b + d)])
        for sums in (lows[2], highs[2]):
            np.subtract(sums, self.one, out=sums, where=indices[2] >= 2 * len(self.xs) - 2)
        return lows, highs

    def arrow(self, row: FaceIndices) -> Arrow:
        """The move of an additive edge."""
        xs, (x, y, z) = self.two_periods, row[:3]
        i, j, k = x >> 1, y >> 1, z >> 1
        if not z & 1:
            total = xs[k]
            return Arrow(max(xs[i], total - xs[j + 1]), min(xs[i + 1], total - xs[j]), -1, total, row)
        shift, i = (xs[j], i) if x & 1 else (xs[i], j)
        offset = shift - self.one if xs[k] >= self.one else shift
        return Arrow(max(xs[i], xs[k] - shift), min(xs[i + 1], xs[k + 1] - shift), 1, offset, row)


class Derivation:
    """The rule by which the move `result` follows from its two `parents`."""

    def __init__(
        self,
        kind: Literal["compose", "join", "gcd"],
        parents: tuple[Arrow, Arrow],
        domain: Span,
        sign: int,
        offset: int,
    ) -> None:
        self.kind, self.parents = kind, parents
        self.result = Arrow(*domain, sign, offset, self)


class Arrow(NamedTuple):
    """The move x ↦ sign · x + offset on (low, high), in codes. Its domain and image each lie within one piece."""

    low: int
    high: int
    sign: int
    offset: int
    origin: FaceIndices | Derivation  # the additive edge that gives it, or its derivation from other arrows

    def carry(self, low: int, high: int) -> Span:
        """The image of an interval."""
        return (low + self.offset, high + self.offset) if self.sign > 0 else (self.offset - high, self.offset - low)

    def inverse(self) -> Arrow:
        return Arrow(*self.carry(self.low, self.high), self.sign, -self.sign * self.offset, self.origin)

    def then(self, second: Arrow) -> Arrow | None:
        """This arrow followed by the second, or None if the domain of that composition is empty."""
        low, high = self.carry(self.low, self.high)
        if second.high <= low or high <= second.low:
            return None
        domain = self.inverse().carry(max(low, second.low), min(high, second.high))
        offset = second.sign * self.offset + second.offset
        return Derivation("compose", (self, second), domain, self.sign * second.sign, offset).result

    def restricted(self, low: int, high: int) -> Arrow:
        return Arrow(max(low, self.low), min(high, self.high), self.sign, self.offset, self.origin)

    def reach(self) -> Span:
        """For a translation, the smallest interval that contains its domain and its image."""
        return self.low + min(self.offset, 0), self.high + max(self.offset, 0)


def common_reach(first: Arrow, second: Arrow) -> Span:
    """The intersection of the reaches of two translations."""
    (a, b), (c, d) = first.reach(), second.reach()
    return max(a, c), min(b, d)
