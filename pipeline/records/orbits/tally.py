"""Sums of a weight that is constant on orbits: the weighted form of the algorithm in `folding`.

The idea: a fold is a copy of what lies left of it, so the sum over a part of it is a difference of two sums further
left. A translation that is shorter than its fold gives a whole number of periods, and a rest.

The encoding: the line is a row of blocks, each a fold or a range of roots of one weight. Other roots weigh nothing.
The invariant: each block knows the sum `before` it and `after` it. A weight is anything that adds, and that integers
multiply: a count, a number or a vector.

With the period 3 on [0, 3000), and the weight 1 on the root 2:

>>> from pipeline.records.orbits.folding import fold
>>> counts = tally(fold([Pairing(0, 2997, 1, 3)]), [Weighted(2, 3, 1)])
>>> counts.below(100), counts.atom(33), counts.total
(33, 101, 1000)
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from pipeline.records.orbits.folding import Folding, Pairing


class Weighted(NamedTuple):
    """The roots in [low, high), each with the `weight`."""

    low: int
    high: int
    weight: Any


class Block(NamedTuple):
    """A fold, or with the sign 0 a range of roots.

    `known` is, for roots, the weight of each; for a fold, the sum below the image of `low`.
    """

    low: int
    high: int
    sign: int
    offset: int
    known: Any
    before: Any
    after: Any


_LOW, _AFTER = itemgetter(0), itemgetter(6)


class Tally(NamedTuple):
    blocks: Sequence[Block]
    zero: Any

    @property
    def total(self) -> Any:
        return self.blocks[-1].after if self.blocks else self.zero

    def below(self, x: int) -> Any:
        """The sum of the weights of the atoms less than x."""
        total, way, j = self.zero, 1, len(self.blocks)
        while (j := bisect_left(self.blocks, x, hi=j, key=_LOW) - 1) >= 0:
            low, high, sign, offset, known, before, after = self.blocks[j]
            if x >= high:
                return total + way * after
            if sign == 0:
                return total + way * (before + (x - low) * known)
            if sign > 0:
                periods = (x - low) // -offset + 1
                total, x = total + way * periods * (before - known), x + periods * offset
            else:
                total, x, way = total + way * (before + known), offset - x, -way
        return total

    def atom(self, rank: int) -> int:
        """For weights 0 and 1: the atom of weight 1 that has so many others below it."""
        way, shift = 1, 0  # the answer is way · (the atom now sought) + shift
        while True:
            low, _, sign, offset, known, before, _ = self.blocks[bisect_right(self.blocks, rank, key=_AFTER)]
            if sign == 0:
                return int(way * (low + rank - before) + shift)
            if sign > 0:
                periods = (rank - known) // (before - known)
                rank, shift = rank - periods * (before - known), shift - way * periods * offset
            else:
                rank, shift, way = known - 1 - (rank - before), shift + way * (offset - 1), -way

    def span(self, low: int, high: int) -> tuple[int, int] | None:
        """For weights 0 and 1: the first and the last atom of weight 1 in [low, high)."""
        start, stop = self.below(low), self.below(high)
        return (self.atom(start), self.atom(stop - 1)) if start < stop else None

    def map(self, linear: Callable[[Any], Any]) -> "Tally":
        """The tally of a linear function of the weights, such as one entry of a vector."""
        blocks = (Block(*block[:4], *map(linear, block[4:])) for block in self.blocks)
        return Tally(tuple(blocks), linear(self.zero))


def tally(folding: Folding, weights: Iterable[Weighted], zero: Any = 0) -> Tally:
    """The sums of the weights that disjoint ranges of roots give to their orbits."""
    blocks: list[Block] = []
    so_far = Tally(blocks, zero)
    parts: list[Pairing | Weighted] = [*folding.folds, *weights]
    for part in sorted(parts, key=_LOW):
        low, high, before = part[0], part[1], so_far.total
        if isinstance(part, Weighted):
            blocks.append(Block(low, high, 0, 0, part.weight, before, before + (high - low) * part.weight))
            continue
        known = so_far.below(part.sign * low + part.offset)
        if part.sign > 0:
            periods = (high - low) // -part.offset + 1
            after = periods * (before - known) + so_far.below(high + periods * part.offset)
        else:
            after = before + known - so_far.below(part.offset - high)
        blocks.append(Block(low, high, part.sign, part.offset, known, before, after))
    return Tally(tuple(blocks), zero)
