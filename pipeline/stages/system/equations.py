"""Choosing independent equations from a great many, without building each.

A *corner* is a tight vertex with a cone, and says Δπ̃ = 0 there. An *anchor* says π̃(x) = 0. The *freedom* is the
dimension of the solutions of the equations chosen so far.

The idea: take one random solution of those, and evaluate its Δπ̃ at a corner, which costs three look-ups (`trial`).
If that is not 0, the corner's equation is independent of them, so it is built and eliminated (`residues`). If it is 0,
the equation almost surely follows from them. This is repeated on each batch of corners until all pass, or no freedom
is left. All of it is done modulo a prime.

For `gj_forward_3_slope` the two anchors leave one of three slopes free. A multiple of that solution is additive at
most corners. The first where it is not gives the third equation, and then the freedom is 0.

Invariant: the chosen equations are independent. A dropped one follows from them, but for the chance that `trial`
states; that could give "undecided", and never a wrong verdict.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from pipeline.exact.lattice import Array
from pipeline.stages.system.corners import Batch, CornerArrays
from pipeline.stages.system.layout import Corner, Layout
from pipeline.stages.system.residues import Dense, Residues, Sparse
from pipeline.stages.system.trial import Placed, Trial, placed


def independent(layout: Layout, anchors: list[Corner], batches: Iterator[Batch]) -> list[Corner]:
    """Independent equations that span those of the anchors and of all the corners."""
    if layout.is_wide:
        chosen: Residues = Sparse(layout, layout.lattice.reduction(layout.lengths))
    else:
        # A row is made of three values of g, so its entries add up to at most this. That bounds every minor.
        norm = 3 * (layout.one + len(layout.jumps))
        chosen = Dense(layout, layout.lattice.reduction(layout.lengths, min(norm, 2**49) ** layout.size))
    rounds = _Rounds(chosen).violations(batches)
    first = next(rounds, []) if layout.size > len(anchors) else []
    # An anchor reaches far to the right. After the first corners, the values on its way have few terms.
    chosen.add(first + anchors if layout.is_wide else anchors + first)
    while chosen.freedom and (corners := next(rounds, [])):
        chosen.add(corners)
    return chosen.corners


class _Rounds:
    """Finds the corners to add next, given that those of the round before were added to the `chosen`."""

    def __init__(self, chosen: Residues) -> None:
        self.chosen, self.layout = chosen, chosen.layout
        self._trial: tuple[int, Trial] | None = None

    def trial(self) -> Trial:
        if self._trial is None or self._trial[0] != self.chosen.freedom:
            self._trial = self.chosen.freedom, Trial(self.layout, self.chosen.reduction, self.chosen.solution())
        return self._trial[1]

    def violations(self, batches: Iterator[Batch]) -> Iterator[list[Corner]]:
        for batch in batches:
            yield from self._in_arrays(batch) if isinstance(batch, CornerArrays) else self._one_by_one(iter(batch))

    def _one_by_one(self, corners: Iterator[Corner]) -> Iterator[list[Corner]]:
        while found := list(islice(self.trial().distinct_violations(corners), self._plenty())):
            yield sorted(found, key=lambda corner: max(self.layout.spots(corner))) if self.layout.is_wide else found

    def _in_arrays(self, corners: CornerArrays) -> Iterator[list[Corner]]:
        # A trial costs about as much as adding a sparse equation for every eighth node.
        rest, fewest = placed(self.layout, self.chosen.reduction, corners), len(self.layout.nodes) // 8 + 1
        while len((rest := self.trial().violations(rest)).corners.x):
            positions = _from_the_left(rest, fewest) if self.layout.is_wide else slice(self._plenty())
            yield list(rest.corners.listed(positions))
            fewest *= 2

    def _plenty(self) -> int:
        """More than can be independent, since a further round costs more than a few needless rows."""
        return 3 * self.chosen.freedom // 2 + 2


def _from_the_left(corners: Placed, fewest: int) -> Array:
    """The positions of some corners, in the order of their last places.

    Each place gets one, which fixes the value there, so that few values are free at a time. Then each gets a second
    and a third, as far as is needed to reach `fewest`.
    """
    last = corners.places.max(axis=0)
    order = last.argsort(kind="stable")
    turn = np.arange(len(order)) - last[order].searchsorted(last[order])
    return order[turn <= np.sort(turn)[:fewest][-1]]  # type: ignore[no-any-return]
