"""Many points and their signs, from which short lists of conditions are guessed. A set of them is an integer's bits."""

import math
from collections.abc import Collection, Iterable
from functools import reduce
from operator import and_
from typing import TypeAlias

from pipeline.regions.polynomials import ANY, NEGATIVE, NONZERO, POSITIVE, ZERO, Conditions, Point, Polynomial, Signs

Literal: TypeAlias = tuple[Polynomial, Signs]
# The sets of signs that hold a given one, in the order in which they read best.
_AROUND = {
    NEGATIVE: (NEGATIVE | ZERO, NEGATIVE, NONZERO),
    ZERO: (POSITIVE | ZERO, NEGATIVE | ZERO, ZERO),
    POSITIVE: (POSITIVE | ZERO, POSITIVE, NONZERO),
}


class Samples:
    def __init__(self) -> None:
        self.points: list[Point] = []
        self._signed: dict[
            Polynomial, tuple[int, list[int]]
        ] = {}  # how many points are done, and the set of each Signs

    def add(self, point: Point) -> int:
        self.points.append(point)
        return 1 << len(self.points) - 1

    def last(self, bits: int) -> Point:
        return self.points[bits.bit_length() - 1]

    def members(self, bits: int) -> list[Point]:
        return [point for point, bit in zip(self.points, reversed(f"{bits:b}")) if bit == "1"]

    def satisfying(self, literals: Iterable[Literal]) -> int:
        bits = (1 << len(self.points)) - 1
        for polynomial, signs in literals:
            bits &= self._sets(polynomial)[signs]
        return bits

    def _sets(self, polynomial: Polynomial) -> list[int]:
        done, sets = self._signed.get(polynomial) or (0, [0] * (ANY + 1))
        if done < len(self.points):
            for k in range(done, len(self.points)):
                sets[self.points[k].sign(polynomial)] |= 1 << k
            sets = [sum(sets[sign] for sign in _AROUND if sign & signs) for signs in range(ANY + 1)]
            self._signed[polynomial] = len(self.points), sets
        return sets

    def guess(
        self,
        seed: Point,
        wanted: int,
        unwanted: int,
        polynomials: Iterable[Polynomial],
        preferred: Collection[Polynomial],
    ) -> Conditions:
        """Few conditions that hold at the seed, at many wanted samples, and at no unwanted one.

        The seed is a wanted sample, and the polynomials tell it from all the unwanted.
        """
        literals = {(p, signs): self._sets(p)[signs] for p in polynomials for signs in _AROUND[seed.sign(p)]}

        def merit(literal: Literal) -> tuple[bool, bool, float]:
            kept, admitted = (good & literals[literal]).bit_count(), (bad & literals[literal]).bit_count()
            gain = kept * math.log(kept / (kept + admitted) * (good | bad).bit_count() / good.bit_count())
            return kept == good.bit_count(), literal[0] in preferred and literal[1] != NONZERO and gain > 0, gain

        chosen: list[Literal] = []
        good, bad = wanted, unwanted
        while bad:
            chosen.append(max((literal for literal, bits in literals.items() if bad & ~bits), key=merit))
            good, bad = good & literals[chosen[-1]], bad & literals[chosen[-1]]
        for polynomial, signs in sorted(chosen, key=lambda literal: literal[0].complexity, reverse=True):
            chosen.remove((polynomial, signs))
            weaker = (other for other in (ANY, *_AROUND[seed.sign(polynomial)]) if other & signs == signs)
            signs = next(other for other in weaker if not unwanted & self.satisfying([*chosen, (polynomial, other)]))
            chosen += [(polynomial, signs)] * (signs != ANY)
        return {p: reduce(and_, (signs for q, signs in chosen if q is p)) for p, _ in chosen}
