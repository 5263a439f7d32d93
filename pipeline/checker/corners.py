"""Δπ at the vertices of the complex, a block at a time.

Lemma. Let the points P include the breakpoints of π. The lines on which x, y or x + y is in P cut the plane
into faces, and Δπ is affine inside each. So it is a mean of its limits at the face's vertices. A vertex has
two of x, y and x + y in P, and a *corner* is a vertex with one of the 13 cones.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from pipeline.checker.coding import Array, coded, locate
from pipeline.checker.function import CONES, Cone, Function
from pipeline.checker.intervals import Interval
from pipeline.checker.rejection import Progress
from pipeline.exact import Number

_BLOCK_BITS = 2**21  # the size of one array of a block, which then stays in the cache
Block: TypeAlias = tuple[Array, Array, Array]  # x, y and x + y, to be broadcast


class Corner(NamedTuple):
    x: Number
    y: Number
    cone: Cone
    slack: Number


class Table:
    """A function on arrays of coded points of [0, 2). Some further `points` and `levels` are coded along."""

    def __init__(self, pi: Function, points: Sequence[Number] = (), levels: Sequence[Number] = ()) -> None:
        count = len(pi.slopes)
        self.places, codes = coded([*pi.xs[:-1], *points])
        self.xs, self.points, self.period = codes[:count], codes[count:-1], codes[-1:]
        # A slope times a distance is Σ (slope · unit) · (the coordinate of the distance on that unit).
        units = self.places.units()
        columns = [*zip(*pi.table[:-1]), *([slope * unit for slope in pi.slopes] for unit in units)]
        self.values, codes = coded([*(v for column in columns for v in column), *levels], self.places.width)
        size = len(columns) * count
        self.levels = codes[size:-1]
        self._columns = np.tile(codes[:size].reshape(-1, count), 2)
        self._starts = self.twice(self.xs)
        self._is_continuous = pi.is_continuous
        self.cones = CONES[:1] if pi.is_continuous else CONES
        self._block = _BLOCK_BITS // max(64, self.places.one.bit_length(), self.values.one.bit_length())
        self._listed: Sequence[Array] = ()
        if self.places.is_rational and self.places.one < min(count * count // 16, 2**20):
            self._listed = self.limits(np.arange(2 * self.places.one))

    def twice(self, points: Array) -> Array:
        return np.concatenate([points, points + self.period])

    def wrapped(self, points: Array) -> Array:
        return np.where(points < self.period, points, points - self.period)

    def limits(self, points: Array) -> Sequence[Array]:
        """The values, the right limits and the left limits."""
        if self._listed:
            return [self._listed[0][points]] * 3 if self._is_continuous else [side[points] for side in self._listed]
        value, right, left, *rates = self._columns
        piece = locate(self.places, points, self._starts)
        distance = points - self._starts[piece]
        inner = right[piece]
        for rate, coordinate in zip(rates, self.places.coordinates(distance)):
            inner = inner + rate[piece] * coordinate  # within a piece, so no larger than a value's code allows
        if self._is_continuous:
            return inner, inner, inner
        is_inside = distance != 0
        return np.where(is_inside, inner, value[piece]), inner, np.where(is_inside, inner, left[piece])

    def vertices(self, points: Array, progress: Progress, sums_too: bool) -> Iterator[Block]:
        """Blocks of (x, y, x + y), up to swapping x and y: with x and y among the points, and perhaps x and x + y."""
        count = len(points)
        height = max(1, min(self._block // count, count // 4 + 4))  # flat blocks repeat few swapped pairs
        for start in range(0, count, height):
            progress("vertices", start, count)
            x, y, z = points[start : start + height, None], points[None, start:], points[None, :] + self.period
            yield x, y, x + y
            if sums_too:
                yield x, z - x, z
        progress("vertices", count, count)


def low_corners(
    pi: Function, bound: Number, extra: Sequence[Number], matters: Callable[[Interval], object], progress: Progress
) -> Iterator[Corner]:
    """The corners where Δπ is 0 or below a bound, in the complex with some extra points of [0, 1].

    Only those are given at which x, y or x + y enters a piece that matters, or stays between two such.
    """
    cuts = sorted({*pi.xs, *extra}) if extra else pi.xs
    table = Table(pi, cuts[:-1], [bound])
    starts, pieces = table.twice(table.points), np.array([bool(matters(Interval(*ab))) for ab in pairwise(cuts)] * 2)
    place, value = table.places.decode, table.values.decode

    def mattering(points: Array) -> Sequence[Array]:
        piece = locate(table.places, points, starts)
        right, left = pieces[piece], pieces[piece - (points == starts[piece])]
        return right & left, right, left

    for block in table.vertices(table.points, progress, sums_too=True):
        (a, b, c), (p, q, r) = map(table.limits, block), map(mattering, block)
        x, y = np.broadcast_arrays(*map(table.wrapped, block[:2]))
        masks = {s: (p[s[0]] | q[s[1]] | r[s[2]]) & pi.has_corner(x, y, s, table.period) for s in CONES}
        for cones in [CONES] if pi.is_continuous else [[cone] for cone in CONES]:  # those that share a slack
            (i, j, k), where = cones[0], np.nonzero(np.any([masks[cone] for cone in cones], axis=0))
            first, second, third = (limit[where] for limit in np.broadcast_arrays(a[i], b[j], c[k]))
            slacks = first + second - third
            is_low = (slacks == 0) | (slacks < table.levels)
            for row, column, slack in zip(*(entries[is_low].tolist() for entries in (*where, slacks))):
                u, v, level = place(x.item(row, column)), place(y.item(row, column)), value(slack)
                yield from (Corner(u, v, cone, level) for cone in cones if masks[cone][row, column])
