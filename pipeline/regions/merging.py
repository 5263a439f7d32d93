"""From labelled pieces of the line or the plane to a few short lists of conditions.

A list is guessed from sample points, and then tested exactly against every piece with another label. A point
that refutes it joins the samples. So the samples only make the answer short; they never make it true.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from pipeline.regions.decomposition import Label, Labelled
from pipeline.regions.pieces import Piece, Plane
from pipeline.regions.polynomials import Conditions, Point, Polynomial
from pipeline.regions.reals import between
from pipeline.regions.samples import Samples

_MOST_GUESSES = 40
_MOST_WIDENINGS = 4
# A ragged rim has no short description. After so many tests against pieces, the rest is given piece by piece.
_TESTS_PER_LABEL = 60_000
_TESTS_PER_CUT = 15  # cutting a piece takes about as long
_REFUTATIONS_AT_ONCE = 8


class Merged(NamedTuple):
    """Every point where the `conditions` hold has one label. The `piece` is among them."""

    conditions: Conditions
    piece: Piece


class Merger:
    """Describes the labels of pieces that fill the whole plane."""

    def __init__(self, plane: Plane, pieces: list[Labelled]) -> None:
        self.plane, self.pieces = plane, pieces
        self.sample, self.keeps_sign = cache(plane.sample), cache(self._keeps_sign)
        self.samples, self.allowance = Samples(), 0
        self.labelled: dict[Label, int] = defaultdict(int)
        for piece, label in pieces:
            self._add(self.sample(piece), label)
        curves = (curve for piece, _ in pieces if not piece.is_vertical for curve in (piece.lower, piece.upper))
        self.curved = {curve.polynomial for curve in curves if curve}
        ends = {x for piece, _ in pieces for x in (piece.left, piece.right) if x}
        others = {curve.polynomial for piece, _ in pieces for curve in (piece.lower, piece.upper) if curve}
        others |= {plane.ring.minimal(x, 0) for x in ends}
        self.polynomials = sorted(others, key=lambda polynomial: polynomial.complexity)

    def _add(self, point: Point, label: Label) -> None:
        self.labelled[label] |= self.samples.add(point)

    def describe(self, label: Label) -> tuple[list[Merged], bool]:
        """Lists of conditions for one label, and whether they hold all of its points."""
        plane, complete, self.allowance = self.plane, True, _TESTS_PER_LABEL
        found: list[Merged] = []
        size = cache(lambda piece: (plane.dimension(piece), plane.area(piece)))
        left = [piece for piece, own in self.pieces if own == label]
        for _ in range(4 * len(left) + _MOST_GUESSES):
            if self.allowance < 0:
                bounded = [(self._own_bounds(piece), piece) for piece in left]
                found += [Merged(bounds, piece) for bounds, piece in bounded if bounds]
                left = [piece for bounds, piece in bounded if not bounds]
            if not left or self.allowance < -2 * _TESTS_PER_LABEL:
                break
            seed = max(left, key=size)
            self._add(self.sample(seed), label)
            conditions = self._widest(self.sample(seed), label, found, left)
            if conditions is None:
                left.remove(seed)
                complete = False
                continue
            found.append(Merged(conditions, next(part for part, _, holds in self._split(seed, conditions) if holds)))
            left = [part for piece in left for part, _, holds in self._split(piece, conditions) if not holds]
        for merged in reversed(found.copy()) if self.allowance > 0 else ():
            if self._is_spare(merged, label, [other.conditions for other in found if other is not merged]):
                found.remove(merged)
        return found, complete and not left

    def _own_bounds(self, piece: Piece) -> Conditions | None:
        """Where each bound is the only root of its polynomial, their signs give exactly the piece."""
        ring, point = self.plane.ring, self.sample(piece)
        ends = [x for x in (piece.left, piece.right) if x]
        curves = [curve.polynomial for curve in (piece.lower, piece.upper) if curve]
        if any(x.rational is None for x in ends) or any(polynomial.degrees[1] > 1 for polynomial in curves):
            return None
        return {polynomial: point.sign(polynomial) for polynomial in [*(ring.minimal(x, 0) for x in ends), *curves]}

    def _widest(self, seed: Point, label: Label, found: list[Merged], left: list[Piece]) -> Conditions | None:
        """Conditions that cut through a piece of their own label may be needlessly narrow, so they get another try."""
        for _ in range(_MOST_WIDENINGS):
            conditions = self._around(seed, label, found)
            cut = [parts for piece in left if len(parts := self._split(piece, conditions or {})) > 1]
            if not cut:
                break
            for _, point, _ in (part for parts in cut for part in parts):
                self._add(point, label)
        return conditions

    def _around(self, seed: Point, label: Label, found: list[Merged]) -> Conditions | None:
        samples = self.samples
        for _ in range(_MOST_GUESSES):
            wanted = self.labelled[label]
            unwanted = samples.satisfying([]) & ~wanted
            for merged in found:
                wanted &= ~samples.satisfying(merged.conditions.items())
            while alike := unwanted & samples.satisfying((p, seed.sign(p)) for p in self.polynomials):
                self.polynomials.append(self._telling_apart(seed, samples.last(alike)))
            conditions = samples.guess(seed, wanted, unwanted, self.polynomials, self.curved)
            refuting = list(islice(self._refuting(conditions, label), _REFUTATIONS_AT_ONCE))
            if not refuting:
                return conditions
            for point, other in refuting:
                self._add(point, other)
        return None

    def _refuting(self, conditions: Conditions, label: Label) -> Iterator[tuple[Point, Label]]:
        for piece, other in self.pieces:
            if other != label:
                yield from ((point, other) for _, point, holds in self._split(piece, conditions) if holds)

    def _telling_apart(self, first: Point, second: Point) -> Polynomial:
        """Derivatives tell the branches of a curve apart (Thom's lemma). Failing that, a line between the points."""
        ring = self.plane.ring
        derivatives = [p.expanded.derivative(k) for p in self.polynomials for k in range(ring.count) if p.degrees[k]]
        telling = [p for d in derivatives for p in ring.factors(d) if first.sign(p) != second.sign(p)]
        if not telling:
            k = next(k for k in range(ring.count) if first.coordinates[k] != second.coordinates[k])
            low, high = sorted((first.coordinates[k], second.coordinates[k]))
            telling = [ring.minimal(between(low, high, None), k)]
        return min(telling, key=lambda polynomial: polynomial.complexity)

    def _is_spare(self, merged: Merged, label: Label, others: list[Conditions]) -> bool:
        unmatched = self.samples.satisfying(merged.conditions.items())
        for conditions in others:
            unmatched &= ~self.samples.satisfying(conditions.items())
        if unmatched:
            return False
        own = (piece for piece, other in self.pieces if other == label)
        left = [part for piece in own for part, _, holds in self._split(piece, merged.conditions) if holds]
        for conditions in others:
            left = [part for piece in left for part, _, holds in self._split(piece, conditions) if not holds]
        return not left

    def _keeps_sign(self, piece: Piece, polynomial: Polynomial) -> bool:
        self.allowance -= _TESTS_PER_CUT
        return not self.plane.carve(piece, self.sample(piece), [polynomial])[1]

    def _split(self, piece: Piece, conditions: Conditions) -> list[tuple[Piece, Point, bool]]:
        """As `Plane.split`, but a piece stays whole if it can."""
        point, self.allowance = self.sample(piece), self.allowance - 1
        failing = [polynomial for polynomial, signs in conditions.items() if not point.sign(polynomial) & signs]
        if (any if failing else all)(self.keeps_sign(piece, polynomial) for polynomial in failing or conditions):
            return [(piece, point, not failing)]
        parts = list(self.plane.split(piece, conditions, point))
        self.allowance -= _TESTS_PER_CUT * len(parts)
        return parts if len({holds for _, _, holds in parts}) > 1 else [(piece, point, not failing)]
