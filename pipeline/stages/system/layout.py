"""The symbolic perturbation g in integer codes, and the equation of a corner in two forms: dense and sparse.

The *nodes* are the left ends of the intervals of the slopes. Each node t has three *places*, numbered from left to
right: 3t − 1 for the limit of π̃ from the left, 3t for its value, and 3t + 1 for its limit from the right. At any
point, π̃ is its value at one place plus a slope times a distance. The intervals must partition [0, 1], and the jumps
must lie at nodes or at 1, sorted from left to right.

`Layout.row` writes an equation in the slopes and jumps. That is a dense row, which is best while the unknowns are few.
For `gmic(4/5)`, in fifths, the nodes are 0 and 4, with the slopes s₁ and s₂ after them. The corner (3, 1) has the row
g(3) + g(1) − g(4) = (3, 0) + (1, 0) − (4, 0) = (0, 0), and π̃(5) = 0 has the row (4, 1).

`ValueVariables` writes it in the values of π̃ at the places, where it has at most six terms.
"""

import marshal
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from operator import add, sub
from typing import NamedTuple

from pipeline.core.record import Interval
from pipeline.exact import Number
from pipeline.exact.lattice import Code, Lattice
from pipeline.exact.linear import Elimination, Form, Scalar, Terms
from pipeline.stages.complex.face_indices import Cone

# A system with more unknowns than this is *wide*, and its equations are written in `ValueVariables`.
MOST_UNKNOWNS_FOR_DENSE_ROWS = 32
_TABLE_ENTRIES = 1 << 16
_SMALL_INTEGERS = {k: Fraction(k) for k in (-1, 0, 1, 2)}  # the coefficients of a jump in π̃(x) + π̃(y) − π̃(x + y)


class Corner(NamedTuple):
    """The equation Δπ̃ = 0 at a point of [0, 1)², in the limit through a cone.

    If y is None, it is an *anchor*: the equation π̃(x) = 0, in which x may be 1.
    """

    x: Code
    y: Code | None
    cone: Cone


class Jump(NamedTuple):
    """An unknown jump on one `side` (1 or -1) of a coded `point`."""

    point: Code
    side: int


class Term(NamedTuple):
    """A term ±π̃(x) of an equation, where x is at a `place`, or a positive `distance` into the interval after it."""

    place: int
    distance: Code
    sign: int


class Layout:
    """The unknowns in codes: a slope for each of the `components`, and then the `jumps`.

    `classes` and `lengths` hold the index of the slope and the length of the interval after each node.
    """

    def __init__(self, lattice: Lattice, components: Sequence[Iterable[Interval]], jumps: list[Jump]) -> None:
        self.lattice, self.one, self.jumps = lattice, lattice.one, jumps
        self.slopes, self.size = len(components), len(components) + len(jumps)
        self.is_wide = self.size > MOST_UNKNOWNS_FOR_DENSE_ROWS
        lows = lattice.encode([low for component in components for low, _ in component])
        slope_after = dict(zip(lows, [k for k, component in enumerate(components) for _ in component]))
        self.nodes = sorted(lows)
        self.classes = [slope_after[node] for node in self.nodes]
        self.lengths: list[Code] = list(map(sub, [*self.nodes[1:], self.one], self.nodes))
        # Each jump is the difference between π̃ at this place and at the one before.
        self.landings = [
            3 * (bisect_right(self.nodes, point) - (point < self.one)) + (side > 0) for point, side in jumps
        ]
        # g is tabulated only at every `_stride`-th node, which keeps the table small.
        self._stride = len(lows) * self.slopes // _TABLE_ENTRIES + 1

    def terms(self, corner: Corner) -> list[Term]:
        """The terms of a corner's equation."""
        x, y, (a, b, c) = corner
        if y is None:
            return [Term(3 * len(self.nodes), 0, 1) if (x, a) == (self.one, 0) else self._term(x % self.one, a, 1)]
        z = x + y
        return [self._term(x, a, 1), self._term(y, b, 1), self._term(z if z < self.one else z - self.one, c, -1)]

    def _term(self, x: Code, side: int, sign: int) -> Term:
        node = bisect_right(self.nodes, x) - 1
        distance = x - self.nodes[node]
        # The limit from the left at 0 is that at 1.
        return Term(3 * node + 1 if distance else (3 * node + side) % (3 * len(self.nodes)), distance, sign)

    def row(self, corner: Corner) -> list[int]:
        """The coefficients of a corner's equation: a coded length for each slope, then an integer for each jump."""
        row = [0] * self.slopes
        passed = [0] * len(self.jumps)
        for place, distance, sign in self.terms(corner):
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
        """A value that is quick to compare, and is equal only for equal layouts."""
        return self.lattice.units(), marshal.dumps([self.nodes, self.classes, self.landings], 2)


def deferred_coefficients(layout: Layout, corner: Corner) -> partial[tuple[Number, ...]]:
    """The coefficients of a corner's equation, for a deferred field. Storing them all would take n² numbers."""
    return partial(_coefficients, layout, corner)


def _coefficients(layout: Layout, corner: Corner) -> tuple[Number, ...]:
    row, slopes = layout.row(corner), layout.slopes
    lengths = {code: layout.lattice.decode(code) for code in set(row[:slopes])}
    return (*map(lengths.__getitem__, row[:slopes]), *map(_SMALL_INTEGERS.__getitem__, row[slopes:]))


class Scalars(NamedTuple):
    """The field to compute in: the exact numbers, or residues modulo a prime. `length` converts a coded length."""

    one: Scalar
    length: Callable[[Code], Scalar]


class ValueVariables:
    """Variables for sparse equations: one for each slope, and one for each value or limit of π̃ that may be new.

    The values are introduced from left to right. Where an unknown occurs for the first time, the next value is a free
    variable. Otherwise that value is defined by the one before. For the slopes s₁, s₂, s₁ on three intervals of length
    ℓ:

        v₀ = 0      v₁ free, s₁ = (v₁ − v₀)/ℓ      v₂ free, s₂ = (v₂ − v₁)/ℓ      v₃ = v₂ + ℓ·s₁

    These are definitions and not constraints, so the free variables are the unknowns in another basis. Equations are
    independent in one basis iff they are so in the other.
    """

    def __init__(self, layout: Layout, scalars: Scalars) -> None:
        self.layout, self.scalars = layout, scalars
        self._at_place = at_place = [0]
        self._of_slope: dict[int, int] = {}
        defined: dict[int, Form] = {0: {}}
        landings, size = set(layout.landings), 1

        def cross(place: int) -> None:
            nonlocal size
            at_place.append(size if place in landings else at_place[-1])
            size += place in landings

        for node, (k, length) in enumerate(zip(layout.classes, map(scalars.length, layout.lengths))):
            cross(3 * node + 1)
            start, end = at_place[-1], size
            if k in self._of_slope:
                defined[end] = {start: scalars.one, self._of_slope[k]: length}
                size += 1
            else:
                self._of_slope[k] = end + 1
                defined[end + 1] = {end: 1 / length, start: -1 / length}
                size += 2
            at_place.append(end)
            cross(3 * node + 3)
        self.elimination = Elimination(size, defined)

    def terms(self, corner: Corner) -> Terms:
        """The equation of a corner, as a linear form in the variables."""
        (one, length), terms = self.scalars, []
        for place, distance, sign in self.layout.terms(corner):
            terms.append((self._at_place[place], one if sign > 0 else -one))
            if distance:
                terms.append((self._of_slope[self.layout.classes[place // 3]], length(sign * distance)))
        return terms

    def unknowns(self) -> list[Terms]:
        """Each slope and jump, as a linear form in the variables."""
        one, at_place = self.scalars.one, self._at_place
        slopes: list[Terms] = [[(self._of_slope[k], one)] for k in range(self.layout.slopes)]
        return slopes + [[(at_place[place], one), (at_place[place - 1], -one)] for place in self.layout.landings]
