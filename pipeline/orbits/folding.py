"""The orbits of integers under interval pairings, and sums over them, in time polynomial in the number of digits.

This is the algorithm of Agol, Hass and Thurston (The computational complexity of knot genus and spanning area, 2006).
Euclid's algorithm is its special case of two translations. docs/theory.md bounds the number of steps.

The integers are called *atoms*, and [low, high) is the set of atoms with low ≤ x < high. A *pairing* is a translation
or a reflection on such a range. `fold` replaces the given pairings by *folds*: pairings with disjoint domains, which
map each atom to a smaller one. So every atom has one path along the folds, and it ends at an atom that is in no fold.
That is the least atom of its orbit, which we call the *root*.

The algorithm sweeps from right to left. Among the pairings that reach furthest right, the widest is the *carrier*. Each
of the others is *merged* with it, if both are short translations, or else *transmitted*: composed with it, which moves
it left. Then only the carrier acts on the right end, which is *truncated*: it is split off as a fold. At all times, the
folds and the remaining pairings together have the same orbits as the given pairings.

The translations by 4 and by 6 within [0, 20) merge to one by 2, so the roots are 0 and 1:

>>> folding = fold([Pairing(0, 16, 1, 4), Pairing(0, 14, 1, 6)])
>>> folding.folds, folding.root(13), folding.roots(20)
((Pairing(low=2, high=20, sign=1, offset=-2),), 1, [(0, 2)])

`prefix_sums` is the weighted form of the algorithm. It adds up a weight that is constant on each orbit. A weight can be
anything that can be added and multiplied by integers: a count, a number or a vector. A fold is a copy of atoms further
left, so the sum over a part of it is the difference of two prefix sums further left. A translation that is shorter than
its fold contributes a whole number of periods, and a remainder.

With the period 3 on [0, 3000), and the weight 1 on the root 2:

>>> counts = prefix_sums(fold([Pairing(0, 2997, 1, 3)]), [Weighted(2, 3, 1)])
>>> counts.below(100), counts.atom(33), counts.total
(33, 101, 1000)
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from math import gcd
from operator import itemgetter
from typing import Any, NamedTuple

from pipeline import limits


class Pairing(NamedTuple):
    """The map x ↦ sign · x + offset on [low, high). The atom x is [x, x + 1), so it reflects to offset − 1 − x."""

    low: int
    high: int
    sign: int
    offset: int

    def inverse(self) -> Pairing:
        if self.sign > 0:
            return Pairing(self.low + self.offset, self.high + self.offset, 1, -self.offset)
        return Pairing(self.offset - self.high, self.offset - self.low, -1, self.offset)

    def leftward(self) -> Pairing:
        """The pairing that maps the greater atom of each pair to the lesser. It is empty if no atom moves."""
        low, high, sign, offset = self
        if sign > 0:
            return self.inverse() if offset > 0 else self if offset else Pairing(low, low, 1, 0)
        if low + high < offset:
            low, high = offset - high, offset - low
        return Pairing(max(low, (offset + 1) // 2), high, -1, offset)  # the left half has the same pairs

    def exit(self, x: int) -> int:
        """The offset of the first power of this leftward translation that takes x out of [low, high)."""
        return ((x - self.low) // -self.offset + 1) * self.offset


class Folding(NamedTuple):
    """The folds of some pairings, sorted from left to right. Their domains are disjoint."""

    folds: tuple[Pairing, ...]

    def root(self, atom: int) -> int:
        """The least atom in the orbit of the given one."""
        folds, j = self.folds, len(self.folds)
        while (j := bisect_right(folds, (atom + 1,), hi=j) - 1) >= 0 and atom < folds[j].high:
            atom = atom + folds[j].exit(atom) if folds[j].sign > 0 else folds[j].offset - 1 - atom
        return atom

    def roots(self, size: int) -> list[tuple[int, int]]:
        """The ranges [low, high) of the roots below `size`."""
        ends = [0, *(end for each in self.folds for end in each[:2]), size]
        return [(low, high) for low, high in zip(ends[::2], ends[1::2]) if low < high]


def fold(pairings: Iterable[Pairing], progress: Callable[[int, int], object] | None = None) -> Folding:
    """Folds with the same orbits as the pairings. `progress` is told how many bits the widths have lost so far."""
    waiting: list[tuple[int, Pairing]] = []  # a heap: the greatest right end first, then the widest
    folds: list[Pairing] = []

    def wait(pairing: Pairing) -> None:
        if pairing.low < pairing.high:
            heappush(waiting, (-pairing.high, pairing))

    for pairing in set(pairings):
        wait(pairing.leftward())
    bits, checked = _bits(waiting), 0
    while waiting:
        if len(folds) > checked:
            checked += len(waiting) + 16
            require_room(folds, 1)
            if progress:
                progress(max(bits - _bits(waiting), 0), bits)
        _, carrier = heappop(waiting)
        while waiting and waiting[0][1].high == carrier.high:
            _, other = heappop(waiting)
            if merged := _merged(carrier, other):
                carrier = merged
            else:
                wait(_transmitted(carrier, other).leftward())
        low, high, sign, offset = carrier
        cut = max(low, waiting[0][1].high) if waiting else low
        if folds and folds[-1].low == high and folds[-1][2:] == (sign, offset):
            high = folds.pop().high
        folds.append(Pairing(cut, high, sign, offset))
        wait(Pairing(low, cut, sign, offset))
    return Folding(tuple(reversed(folds)))


def require_room(folds: Sequence[Pairing], sums: int) -> None:
    """Raise `LimitError` if the folds would not fit in memory with `sums` prefix sums stored at each.

    One sum takes the space of about four numbers as long as the last atom.
    """
    if folds:
        each = 64 + max(folds[0].high, folds[-1].high).bit_length() // 2
        limits.require_at_most(len(folds) * sums * each, limits.ORBIT_BYTES, "bytes for orbits")


def _bits(waiting: list[tuple[int, Pairing]]) -> int:
    return sum((high - low).bit_length() for _, (low, high, _, _) in waiting)


def _merged(first: Pairing, second: Pairing) -> Pairing | None:
    """One translation for two that overlap in an interval as long as both periods together, or else None.

    By the theorem of Fine and Wilf, the gcd of the periods is then a period wherever either of them acts.
    """
    if first.sign < 0 or second.sign < 0:
        return None
    starts = first.low + first.offset, second.low + second.offset
    if first.high - max(starts) < -first.offset - second.offset:
        return None
    period = gcd(first.offset, second.offset)
    return Pairing(min(starts) + period, first.high, 1, -period)


def _transmitted(carrier: Pairing, other: Pairing) -> Pairing:
    """The other pairing, composed with the carrier as often as that moves its domain left."""
    low, high, sign, offset = other
    if carrier.sign < 0:
        return Pairing(carrier.offset - high, carrier.offset - low, -sign, offset + sign * carrier.offset)
    shift = carrier.exit(low)
    return Pairing(low + shift, high + shift, sign, offset - sign * shift)


class Weighted(NamedTuple):
    """The roots in [low, high), each with the `weight`."""

    low: int
    high: int
    weight: Any


class Block(NamedTuple):
    """A fold, or a range of roots if `sign` is 0, with the prefix sums `before` it and `after` it.

    For roots, `known` is the weight of each. For a fold, it is the prefix sum at the image of `low`.
    """

    low: int
    high: int
    sign: int
    offset: int
    known: Any
    before: Any
    after: Any


_LOW, _AFTER = itemgetter(0), itemgetter(6)


class PrefixSums(NamedTuple):
    """The sums of the weights below each atom. The `blocks` are sorted, and atoms outside them weigh `zero`."""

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
        """For weights 0 and 1: the atom of weight 1 that has `rank` such atoms below it."""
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

    def map(self, linear: Callable[[Any], Any]) -> PrefixSums:
        """The prefix sums of a linear function of the weights, such as one entry of a vector."""
        blocks = (Block(*block[:4], *map(linear, block[4:])) for block in self.blocks)
        return PrefixSums(tuple(blocks), linear(self.zero))


def prefix_sums(folding: Folding, weights: Iterable[Weighted], zero: Any = 0) -> PrefixSums:
    """The prefix sums when each atom has the weight of its root. The ranges of the `weights` are disjoint."""
    blocks: list[Block] = []
    so_far = PrefixSums(blocks, zero)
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
    return PrefixSums(tuple(blocks), zero)


def count_orbits(folding: Folding, roots: Iterable[int]) -> PrefixSums:
    """Prefix sums that count the atoms in the orbits of the given roots."""
    return prefix_sums(folding, (Weighted(root, root + 1, 1) for root in roots))
