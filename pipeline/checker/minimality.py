"""The proof that a function is minimal, or that it is not.

Theorem (Gomory and Johnson). π is minimal for f if and only if π(0) = 0, π ≥ 0, π is subadditive (Δπ ≥ 0), and π is
symmetric (π(x) + π(f − x) = 1). A bounded subadditive function is never negative, so π ≥ 0 needs no check. By symmetry,
π is then at most 1.

Finitely many values of Δπ decide subadditivity. They are computed on arrays, one block of vertices at a time.

Lemma. Let a finite set P of points include the breakpoints of π. The lines on which x, y or x + y is in P cut the plane
into faces, and Δπ is affine inside each face. So there it is a convex combination of its limits at the vertices of that
face. At a vertex, two of x, y and x + y are in P. A *corner* is a vertex together with one of the 13 cones.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np

from pipeline.checker.coding import Repeats, coded, locate, remembering
from pipeline.checker.function import CONES, SIDES, Cone, Function, Interval, read_cone
from pipeline.checker.rejection import Progress, check, silent
from pipeline.exact import Number
from pipeline.exact.lattice import Array
from pipeline.exact.nodes import Node


def check_minimal(pi: Function, f: Number, progress: Progress = silent) -> None:
    """Require that π is minimal for f, or has the corresponding property in its model.

    Lemma. Let P consist of the breakpoints x and their mirror images f − x. It suffices to check symmetry at the
    breakpoints, and subadditivity at the pairs of points of P, with all limits.

    Proof. π(x) + π(f − x) is affine between the points of P, and is unchanged by x ↦ f − x. This settles symmetry.
    Given symmetry, Δπ(x, y) = π(x) + π(y) + π(w) − 1 for w = f − x − y. At a vertex, two of x, y and w are in P. The
    formula is symmetric in all three, so we may take these to be x and y.
    """
    pi.check_ends()
    table = ArrayFunction(pi, [pi.wrapped(f)], [pi.mirror_sum])
    mirrors = table.wrapped(table.points + table.period - table.xs)
    here, there = table.limits(table.xs), table.limits(mirrors)
    for side in SIDES[:1] if pi.is_continuous else SIDES:
        fails = here[side] + there[-side] != table.levels
        check(not fails.any(), "symmetry fails at {}", pi.xs[fails.argmax()])
    check_slacks(pi, table, table.vertices(np.union1d(table.xs, mirrors), progress, sums_too=False))


def check_slacks(pi: Function, table: ArrayFunction, blocks: Iterable[Block]) -> None:
    """Require Δπ ≥ 0 at each corner of these vertices that lies in the domain of the model."""
    for block in blocks:
        a, b, c = map(table.limits, block)
        x, y = map(table.wrapped, block[:2])
        for i, j, k in table.cones:
            sums, counts = a[i] + b[j], pi.has_corner(x, y, (i, j, k), table.period)
            fails = np.less(sums, c[k], out=np.zeros(sums.shape, bool), where=counts)
            if fails.any():
                point = tuple(table.places.decode(t[fails].item(0)) for t in np.broadcast_arrays(x, y))
                check(False, pi.inequality + " fails at {}", point)


def check_violation(pi: Function, f: Number | None, violation: Node) -> None:
    """Require that the stated condition of the theorem fails at the stated point, by the stated amount."""
    condition = violation["condition"].one_of("origin", "range", "f", "symmetry", pi.inequality)
    x, amount = violation["x"].number(), violation["amount"].number()
    side = next(iter(violation["cone"]), violation).one_of(*SIDES)
    found: Number
    if condition == "origin":
        found = abs(pi.table[0][0])
    elif condition == "range":
        found = max(-pi.height(x, side), pi.height(x, side) - 1)
    elif condition == "f":
        # A minimal function takes its maximum 1 at f. This is a breakpoint, since otherwise π would be constant near
        # f, by symmetry 0 near 0, and by subadditivity 0 everywhere.
        found = 1 - max(map(pi.height, pi.xs))
    elif condition == "symmetry":
        y = violation["y"].number()
        check(pi.are_mirrors(x, y, f), "x + y is not f")
        found = abs(pi.height(x, side) + pi.height(y, -side) - 1)
    else:
        y, cone = violation["y"].number(), read_cone(violation["cone"])
        check(pi.has_corner(pi.wrapped(x), pi.wrapped(y), cone, 1), "the corner is outside the triangle")
        found = -pi.slack(x, y, cone)
    check(found > 0, "the condition ({}) holds there", condition)
    check(found == amount, "the condition ({}) fails by {}, not by {}", condition, found, amount)


_BLOCK_BITS = 2**21  # the size of each array of a block, chosen to fit in the processor's cache
type Block = tuple[Array, Array, Array]  # x, y and x + y, to be broadcast


class Corner(NamedTuple):
    """A vertex (x, y), a cone at it, and the limit of Δπ through that cone."""

    x: Number
    y: Number
    cone: Cone
    slack: Number


class ArrayFunction:
    """A function, prepared for evaluation on arrays of coded points of [0, 2).

    `places` is the coding of points, and `values` is that of values. The caller may give further `points`, and values
    to compare with (`levels`). The attributes of those names hold their codes.
    """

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
        self._limits = remembering(self.places, self._computed)
        if self.places.is_rational and self.places.one < min(count * count // 16, 2**20):  # tabulate a small grid
            listed = self._computed(np.arange(2 * self.places.one))
            self._limits = lambda points: [side[points] for side in listed]

    def twice(self, points: Array) -> Array:
        """Points of [0, 1), followed by the same points in [1, 2)."""
        return np.concatenate([points, points + self.period])

    def wrapped(self, points: Array) -> Array:
        """Points of [0, 2), reduced modulo 1."""
        return np.where(points < self.period, points, points - self.period)

    def limits(self, points: Array) -> Sequence[Array]:
        """The values, the right limits and the left limits."""
        sides = self._limits(points)
        return [sides[0]] * 3 if self._is_continuous else sides

    def _computed(self, points: Array) -> Sequence[Array]:
        """The same as `limits`, but only the values if the function is continuous."""
        value, right, left, *rates = self._columns
        piece = locate(self.places, points, self._starts)
        distance = points - self._starts[piece]
        inner = right[piece]
        for rate, coordinate in zip(rates, self.places.coordinates(distance)):
            inner = inner + rate[piece] * coordinate  # a value within a piece, so its code cannot overflow
        if self._is_continuous:
            return [inner]
        is_inside = distance != 0
        return np.where(is_inside, inner, value[piece]), inner, np.where(is_inside, inner, left[piece])

    def vertices(self, points: Array, progress: Progress, sums_too: bool) -> Iterator[Block]:
        """Yield blocks of the vertices (x, y, x + y), up to swapping x and y.

        They have x and y among the points. With `sums_too`, those with x and x + y among the points follow.
        """
        count = len(points)
        height = max(4, min(self._block // count, count // 4 + 4))  # with few rows, few pairs come in both orders
        for start in range(0, count, height):
            progress("vertices", start, count)
            x, y, z = points[start : start + height, None], points[None, start:], points[None, :] + self.period
            yield x, y, x + y
            if sums_too:
                yield x, z - x, z
        progress("vertices", count, count)


def low_corners(
    pi: Function, bound: Number, extra: Sequence[Number], shape: Callable[[Interval], Hashable], progress: Progress
) -> Iterator[Corner]:
    """Yield the corners where Δπ is 0 or below a bound, in the complex refined by some extra points of [0, 1].

    `shape` describes a perturbation π̃ on a piece and at its ends, measured from its left end. It is empty only if π̃
    is 0 there. A corner is left out unless one of x, y and x + y enters a piece with a shape, or stays between two.

    Lemma. Let two corners have the same cone and the same slack. Let x, y and x + y each lie at the same place among
    pieces of the same lengths, slopes and shapes. Then a translation maps the faces at one corner to those at the
    other, and keeps Δπ and Δπ̃. So only the first of such corners is yielded.
    """
    cuts = sorted({*pi.xs, *extra}) if extra else pi.xs
    table, pieces = ArrayFunction(pi, cuts[:-1], [bound]), list(starmap(Interval, pairwise(cuts)))
    starts, shapes, repeats = table.twice(table.points), list(map(shape, pieces)), Repeats(table.places, table.values)
    has_shape = np.array(list(map(bool, shapes)) * 2)
    kinds = np.tile(repeats.labels((i.length, pi.slope_on(i), look) for i, look in zip(pieces, shapes)), 2)
    place, value = table.places.decode, table.values.decode

    def beside(points: Array) -> tuple[Array, Array]:
        """The pieces on the right and on the left of each point."""
        piece = locate(table.places, points, starts)
        return piece, piece - (points == starts[piece])

    def relevance(points: Array) -> Sequence[Array]:
        right, left = map(has_shape.take, beside(points))
        return right & left, right, left

    def surroundings(points: Array) -> Sequence[Array]:
        right, left = beside(points)
        return points - starts[right], kinds[right], kinds[left]

    def corners_among(vertices: Sequence[Array], masks: dict[Cone, Array]) -> Iterator[Corner]:
        (a, b, c), (x, y) = map(table.limits, vertices), map(table.wrapped, vertices[:2])
        for cones in [CONES] if pi.is_continuous else [[cone] for cone in CONES]:  # cones that share one slack
            (i, j, k), counts = cones[0], np.flatnonzero(np.any([masks[cone] for cone in cones], axis=0))
            slacks = a[i][counts] + b[j][counts] - c[k][counts]
            is_low = (slacks == 0) | (slacks < table.levels)
            low, slacks = counts[is_low], slacks[is_low]
            entered = np.sum([masks[cone][low] << CONES.index(cone) for cone in cones], axis=0)
            places = [column for points in vertices for column in surroundings(points[low])]
            for n in repeats.new_rows([entered, slacks, *places]):
                u, v, level = place(x.item(low[n])), place(y.item(low[n])), value(slacks.item(n))
                yield from (Corner(u, v, cone, level) for cone in cones if masks[cone][low[n]])

    for block in table.vertices(table.points, progress, sums_too=True):
        (p, q, r), (x, y) = map(relevance, block), map(table.wrapped, block[:2])
        masks = {s: (p[s[0]] | q[s[1]] | r[s[2]]) & pi.has_corner(x, y, s, table.period) for s in CONES}
        near = np.any(list(masks.values()), axis=0)
        yield from corners_among([t[near] for t in np.broadcast_arrays(*block)], {s: masks[s][near] for s in CONES})
