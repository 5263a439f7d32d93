"""The values of π̃ as the variables of its equations.

In the slopes and jumps an equation is a dense row, which is best while those are few. In the values of π̃ at the
places of the `Layout` it has at most six terms. The values are introduced from left to right. An unknown that is met
for the first time frees the next value; otherwise that value follows from the one before. For the slopes s₁, s₂, s₁
on three intervals of length ℓ:

    v₀ = 0      v₁ free, s₁ = (v₁ − v₀)/ℓ      v₂ free, s₂ = (v₂ − v₁)/ℓ      v₃ = v₂ + ℓ·s₁

Invariant: these are definitions and no equations, so the free variables are the unknowns in another basis. Corners
are independent in the one iff they are in the other.
"""

from collections.abc import Callable
from typing import NamedTuple

from pipeline.exact.lattice import Code
from pipeline.exact.linear import Elimination, Form, Scalar, Terms
from pipeline.stages.system.layout import Corner, Layout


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
