"""Choosing independent equations from a great many, without building each.

The corners come in batches. A `Trial` tells which corners of a batch the equations so far do not imply, and some of
those are eliminated, modulo a prime. That is repeated until the batch passes, or no freedom is left.

For `gmic(4/5)` the anchors π̃(4/5) = 0 and π̃(1) = 0 already fix both slopes, so no corner is looked at.

Invariant: the chosen equations are independent, since they are so modulo the prime.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
from flint import nmod

from pipeline.records.cells import Array
from pipeline.records.layout import Corner, Layout
from pipeline.records.variables import Field, InUnknowns, InValues
from pipeline.stages.system.corners import Batch, CornerArrays
from pipeline.stages.system.trial import Placed, Trial, placed

_SEED = 1_181_783_497_276_652_981


def independent(layout: Layout, anchors: list[Corner], batches: Iterator[Batch]) -> list[Corner]:
    """Independent equations that span those of the anchors and of all the corners."""
    choice = _Choice(layout, anchors)
    if not layout.is_wide:
        choice.add([])
    while choice.elimination.freedom and (batch := next(batches, None)) is not None:
        choice.exhaust(batch)
    choice.add([])
    return choice.corners


class _Choice:
    """The `corners` chosen so far, and their equations modulo a prime."""

    def __init__(self, layout: Layout, anchors: list[Corner]) -> None:
        self.layout, self.reduction = layout, layout.lattice.reduction(layout.lengths)
        prime, residue = self.reduction
        self.field = Field(nmod(1, prime), lambda code: nmod(residue(code), prime))
        self.variables = (InValues if layout.is_wide else InUnknowns)(layout, self.field)
        self.elimination = self.variables.elimination
        self.corners: list[Corner] = []
        self._waiting = anchors
        self._trial: Trial | None = None

    def add(self, corners: Iterable[Corner]) -> None:
        """Add what is new of some corners, and then of the anchors if they still wait.

        An anchor reaches far to the right. In a wide system it comes after the first corners, which leave few
        terms in the values on its way.
        """
        corners, self._waiting = [*corners, *self._waiting], []
        for corner in corners:
            if self.elimination.add(self.variables.terms(corner)):
                self.corners.append(corner)
                self._trial = None
                if not self.elimination.freedom:
                    return

    def exhaust(self, batch: Batch) -> None:
        """Add corners of the batch until they imply the rest."""
        if isinstance(batch, CornerArrays):
            # A trial costs about as much as adding an equation for every eighth node.
            rest, fewest = placed(self.layout, self.reduction, batch), len(self.layout.nodes) // 8 + 1
            while self.elimination.freedom and len((rest := self.trial().violations(rest)).corners.x):
                positions = _from_the_left(rest, fewest) if self.layout.is_wide else slice(self._wanted())
                self.add(rest.corners.listed(positions))
                fewest *= 2
        else:
            corners = iter(batch)
            while self.elimination.freedom and (found := self._next_violations(corners)):
                self.add(found)

    def _next_violations(self, corners: Iterator[Corner]) -> list[Corner]:
        violations = self.trial().distinct_violations(corners)
        if self.layout.is_wide:
            return sorted(violations, key=lambda corner: max(self.layout.spots(corner)))
        return list(islice(violations, self._wanted()))

    def _wanted(self) -> int:
        """A few more than can be independent."""
        return self.elimination.freedom * 5 // 4 + 1

    def trial(self) -> Trial:
        if self._trial is None:
            prime, zero = self.reduction.prime, 0 * self.field.one
            numbers = _pseudo_random(_SEED + len(self.corners), prime)
            if self.corners:
                values = self.elimination.solution(numbers, zero)
                numbers = (sum([c * values[v] for v, c in terms], zero) for terms in self.variables.unknowns())
            self._trial = Trial(self.layout, self.reduction, list(map(int, islice(numbers, self.layout.size))))
        return self._trial


def _from_the_left(corners: Placed, fewest: int) -> Array:
    """The positions of some corners, in the order of their last places.

    Each place gets one, which fixes the value there, so that few values are free at a time. Then each gets a second
    and a third, as far as is needed to reach `fewest`.
    """
    last = corners.places.max(axis=0)
    order = last.argsort(kind="stable")
    turn = np.arange(len(order)) - last[order].searchsorted(last[order])
    return order[turn <= np.sort(turn)[:fewest][-1]]  # type: ignore[no-any-return]


def _pseudo_random(seed: int, prime: int) -> Iterator[nmod]:
    value = nmod(seed, prime)
    while True:
        value = value * value + seed
        yield value
