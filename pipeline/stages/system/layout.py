"""The symbolic perturbation g in integers, from which any equation's coefficients follow.

The `nodes` are the left ends of the intervals of the slopes. Each node has three places, numbered from left to right:
3t − 1 for the limit from the left at the node t, 3t for the value there, and 3t + 1 for the limit from the right.
So π̃ at any point is what it is at one place, plus a slope times a distance.

For `gmic(4/5)`, in fifths, the nodes are 0 and 4, with the slopes s₁ and s₂ after them. The corner (3, 1) has the row
g(3) + g(1) − g(4) = (3, 0) + (1, 0) − (4, 0) = (0, 0), and the anchor 5 has the row (4, 1).

Invariant: the intervals fill [0, 1] once, and the jumps are at nodes or at 1, from left to right.

The values of π̃ as the variables of its equations.

In the slopes and jumps an equation is a dense row, which is best while those are few. In the values of π̃ at the
places of the `Layout` it has at most six terms. The values are introduced from left to right. An unknown that is met
for the first time frees the next value; otherwise that value follows from the one before. For the slopes s₁, s₂, s₁
on three intervals of length ℓ:

    v₀ = 0      v₁ free, s₁ = (v₁ − v₀)/ℓ      v₂ free, s₂ = (v₂ − v₁)/ℓ      v₃ = v₂ + ℓ·s₁

Invariant: these are definitions and no equations, so the free variables are the unknowns in another basis. Corners
are independent in the one iff they are in the other.
"""

import marshal
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from operator import add, sub
from typing import NamedTuple

from pipeline.core.record import Interval
from pipeline.exact import Number
from pipeline.exact.lattice import Code, Lattice
from pipeline.exact.linear import Elimination, Form, Scalar, Terms
from pipeline.stages.complex.cells import Cone

# Past so many unknowns, an equation is better written in the values at the places.
MOST_UNKNOWNS_FOR_DENSE_ROWS = 32
_TABLE_ENTRIES = 1 << 16
_SMALL_INTEGERS = {k: Fraction(k) for k in (-1, 0, 1, 2)}  # what a jump can count for in π̃(x) + π̃(y) − π̃(x + y)


class Corner(NamedTuple):
    """Δπ̃ = 0 at a point of [0, 1)², through a cone. Where y is None it is an anchor, π̃(x) = 0, and x may be 1."""

    x: Code
    y: Code | None
    cone: Cone


class Jump(NamedTuple):
    point: Code
    side: int


class Spot(NamedTuple):
    """π̃ at a `place`, or at a positive `distance` into the interval that begins there; and the sign of that term."""

    place: int
    distance: Code
    sign: int


class Layout:
    """The unknowns: a slope for each of the `components`, and then the `jumps`."""

    def __init__(self, lattice: Lattice, components: Sequence[Iterable[Interval]], jumps: list[Jump]) -> None:
        self.lattice, self.one, self.jumps = lattice, lattice.one, jumps
        self.slopes, self.size = len(components), len(components) + len(jumps)
        self.is_wide = self.size > MOST_UNKNOWNS_FOR_DENSE_ROWS
        lows = lattice.encode([low for component in components for low, _ in component])
        slope_after = dict(zip(lows, [k for k, component in enumerate(components) for _ in component]))
        self.nodes = sorted(lows)
        self.classes = [slope_after[node] for node in self.nodes]
        self.lengths: list[Code] = list(map(sub, [*self.nodes[1:], self.one], self.nodes))
        # The place that each jump leads to, from the place before it.
        self.landings = [
            3 * (bisect_right(self.nodes, point) - (point < self.one)) + (side > 0) for point, side in jumps
        ]
        # g is tabulated at every so many nodes, which keeps the table small.
        self._stride = len(lows) * self.slopes // _TABLE_ENTRIES + 1

    def spots(self, corner: Corner) -> list[Spot]:
        """The terms of a corner's equation."""
        x, y, (a, b, c) = corner
        if y is None:
            return [Spot(3 * len(self.nodes), 0, 1) if (x, a) == (self.one, 0) else self._spot(x % self.one, a, 1)]
        z = x + y
        return [self._spot(x, a, 1), self._spot(y, b, 1), self._spot(z if z < self.one else z - self.one, c, -1)]

    def _spot(self, x: Code, side: int, sign: int) -> Spot:
        node = bisect_right(self.nodes, x) - 1
        distance = x - self.nodes[node]
        # The limit from the left at 0 is that at 1.
        return Spot(3 * node + 1 if distance else (3 * node + side) % (3 * len(self.nodes)), distance, sign)

    def row(self, corner: Corner) -> list[int]:
        """The coefficients of a corner's equation: a coded length for each slope, then an integer for each jump."""
        row = [0] * self.slopes
        passed = [0] * len(self.jumps)
        for place, distance, sign in self.spots(corner):
            node = (place + 1) // 3
            entry, rest = divmod(node, self._stride)
            row = list(map(add if sign > 0 else sub, row, self._table[entry]))
            for before in range(node - rest, node):
                row[self.classes[before]] += sign * self.lengths[before]
            if distance:
                row[self.classes[node]] += sign * distance
            if passed and (count := bisect_right(self.landings, place)):
                passed[:count] = map(sign.__add__, passed[:count])
        return row + passed

    @cached_property
    def _table(self) -> list[list[int]]:
        row = [0] * self.slopes
        table = [row.copy()]
        for node, (k, length) in enumerate(zip(self.classes, self.lengths), 1):
            row[k] += length
            if not node % self._stride:
                table.append(row.copy())
        return table

    @cached_property
    def fingerprint(self) -> tuple[object, ...]:
        """Equal only for equal layouts, and quick to compare."""
        return self.lattice.units(), marshal.dumps([self.nodes, self.classes, self.landings], 2)


class Coefficients:
    """The coefficients of a corner, worked out when they are first read. All of them would take n² numbers."""

    def __init__(self, layout: Layout, corner: Corner) -> None:
        self.layout, self.corner = layout, corner

    @cached_property
    def numbers(self) -> tuple[Number, ...]:
        row, slopes = self.layout.row(self.corner), self.layout.slopes
        lengths = {code: self.layout.lattice.decode(code) for code in set(row[:slopes])}
        return (*map(lengths.__getitem__, row[:slopes]), *map(_SMALL_INTEGERS.__getitem__, row[slopes:]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Coefficients):
            return self.numbers == other
        alike = self.corner == other.corner and self.layout.fingerprint == other.layout.fingerprint
        return alike or self.numbers == other.numbers

    def __reduce__(self) -> tuple[object, ...]:
        return (Coefficients, (self.layout, self.corner)) if self.layout.is_wide else (tuple, (self.numbers,))


class Field(NamedTuple):
    """Where to compute: the exact numbers, or their residues. `length` gives the scalar of a coded length."""

    one: Scalar
    length: Callable[[Code], Scalar]


class InValues:
    """A variable for each value or limit that may differ from the one before it, and for each slope."""

    def __init__(self, layout: Layout, field: Field) -> None:
        self.layout, self.field = layout, field
        self._at_place = at_place = [0]
        self._of_slope: dict[int, int] = {}
        defined: dict[int, Form] = {0: {}}
        landings, size = set(layout.landings), 1

        def cross(place: int) -> None:
            nonlocal size
            at_place.append(size if place in landings else at_place[-1])
            size += place in landings

        for node, (k, length) in enumerate(zip(layout.classes, map(field.length, layout.lengths))):
            cross(3 * node + 1)
            start, end = at_place[-1], size
            if k in self._of_slope:
                defined[end] = {start: field.one, self._of_slope[k]: length}
                size += 1
            else:
                self._of_slope[k] = end + 1
                defined[end + 1] = {end: 1 / length, start: -1 / length}
                size += 2
            at_place.append(end)
            cross(3 * node + 3)
        self.elimination = Elimination(size, defined)

    def terms(self, corner: Corner) -> Terms:
        (one, length), terms = self.field, []
        for place, distance, sign in self.layout.spots(corner):
            terms.append((self._at_place[place], one if sign > 0 else -one))
            if distance:
                terms.append((self._of_slope[self.layout.classes[place // 3]], length(sign * distance)))
        return terms

    def unknowns(self) -> list[Terms]:
        """Each slope and jump, as a form in the variables."""
        one, at_place = self.field.one, self._at_place
        slopes: list[Terms] = [[(self._of_slope[k], one)] for k in range(self.layout.slopes)]
        return slopes + [[(at_place[place], one), (at_place[place - 1], -one)] for place in self.layout.landings]
