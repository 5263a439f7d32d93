"""Merging cells: the union of many cells with one status is described by a few short lists of conditions.

A list is guessed from sample points, and then proved. Where the box is decomposed into pieces, a `Merger` tests it
exactly against every piece with another label, and adds any point that refutes it to the samples. Where it is not,
`merge_in_space` accepts it only if the proved cells are shown to cover it. So the samples affect only the length of the
answer, and never its truth.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import islice
from operator import attrgetter, or_
from typing import NamedTuple

from toolz import groupby

from pipeline.regions.implication import ConditionSolver, Samples
from pipeline.regions.plane import Labelled, Piece, Plane
from pipeline.regions.polynomials import ANY, ZERO, Conditions, Point, Polynomial, both, without
from pipeline.regions.polytopes import Polytope, Space
from pipeline.regions.proving import Label, Proof
from pipeline.regions.reals import between

_MOST_GUESSES = 40
_MOST_WIDENINGS = 4
# An irregular boundary has no short description. After this many tests, the rest is described piece by piece.
_TESTS_PER_LABEL = 60_000
_TESTS_PER_CUT = 15  # cutting a piece takes about as long as this many tests
_REFUTATIONS_AT_ONCE = 8
# With three or more parameters, each status gets this many searches for certificates. Then its cells stay as they are.
_SEARCHES_TO_SHORTEN, _SEARCHES_TO_COVER = 1_500, 1_500
MOST_CELLS_IN_A_COVER = 50
_MOST_REMAINDERS = 5_000
_MOST_FAILURES = 3


class Merged[AnyPiece](NamedTuple):
    """A merged cell. All points that satisfy the `conditions` have the same label, and `piece` is a part of them."""

    conditions: Conditions
    piece: AnyPiece


class Merger[AnyPiece](ABC):
    """Finds short descriptions of each label, given labelled pieces that do not overlap.

    The descriptions are made of the signs of `polynomials`, and of the `preferred` ones if possible.
    """

    def __init__(
        self,
        pieces: list[tuple[AnyPiece, Label]],
        sample: Callable[[AnyPiece], Point],
        polynomials: Iterable[Polynomial],
        preferred: Collection[Polynomial],
    ) -> None:
        self.pieces, self.sample, self.preferred = pieces, cache(sample), preferred
        self.polynomials = sorted(polynomials, key=attrgetter("complexity"))
        self.samples, self.allowance = Samples(), 0
        self.labelled: dict[Label, int] = defaultdict(int)
        for piece, label in pieces:
            self._add(self.sample(piece), label)

    @abstractmethod
    def _size(self, piece: AnyPiece) -> tuple[int, float]:
        """The dimension and the extent of a piece."""

    @abstractmethod
    def _split(self, piece: AnyPiece, conditions: Conditions) -> list[tuple[AnyPiece, Point, bool]]:
        """The parts of a piece, each with a point and whether the conditions hold on it. A piece may stay whole."""

    @abstractmethod
    def _own_bounds(self, piece: AnyPiece) -> Conditions | None:
        """Conditions that describe exactly the piece, if there are such."""

    def _add(self, point: Point, label: Label) -> None:
        self.labelled[label] |= self.samples.add(point)

    def describe(self, label: Label) -> tuple[list[Merged[AnyPiece]], bool]:
        """Merged cells for one label, and whether they cover all of its points."""
        complete, self.allowance = True, _TESTS_PER_LABEL
        found: list[Merged[AnyPiece]] = []
        size = cache(self._size)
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
            conditions = self._widest_conditions(self.sample(seed), label, found, left)
            conditions = self._own_bounds(seed) if conditions is None else conditions
            if conditions is None:
                left.remove(seed)
                complete = False
                continue
            found.append(Merged(conditions, next(part for part, _, holds in self._split(seed, conditions) if holds)))
            left = [part for piece in left for part, _, holds in self._split(piece, conditions) if not holds]
        for merged in reversed(found.copy()) if self.allowance > 0 else ():
            if self._is_redundant(merged, label, [other.conditions for other in found if other is not merged]):
                found.remove(merged)
        return found, complete and not left

    def _widest_conditions(
        self, seed: Point, label: Label, found: list[Merged[AnyPiece]], left: list[AnyPiece]
    ) -> Conditions | None:
        """Conditions around the seed, guessed again with more samples while they cut through a piece in `left`.

        Such conditions may be narrower than they need to be.
        """
        for _ in range(_MOST_WIDENINGS):
            conditions = self._conditions_around(seed, label, found)
            cut = [parts for piece in left if len(parts := self._split(piece, conditions or {})) > 1]
            if not cut:
                break
            for _, point, _ in (part for parts in cut for part in parts):
                self._add(point, label)
        return conditions

    def _conditions_around(self, seed: Point, label: Label, found: list[Merged[AnyPiece]]) -> Conditions | None:
        """Conditions that hold at the seed and at no point with another label, or None if every guess is refuted."""
        samples = self.samples
        for _ in range(_MOST_GUESSES):
            wanted = self.labelled[label]
            unwanted = samples.satisfying([]) & ~wanted
            for merged in found:
                wanted &= ~samples.satisfying(merged.conditions.items())
            while alike := unwanted & samples.satisfying((p, seed.sign(p)) for p in self.polynomials):
                self.polynomials.append(self._separating_polynomial(seed, samples.last(alike)))
            conditions = samples.guess(seed, wanted, unwanted, self.polynomials, self.preferred)
            refuting = list(islice(self._refuting(conditions, label), _REFUTATIONS_AT_ONCE))
            if not refuting:
                return conditions
            for point, other in refuting:
                self._add(point, other)
        return None

    def _refuting(self, conditions: Conditions, label: Label) -> Iterator[tuple[Point, Label]]:
        """Points with another label that satisfy the conditions."""
        for piece, other in self.pieces:
            if other != label:
                yield from ((point, other) for _, point, holds in self._split(piece, conditions) if holds)

    def _separating_polynomial(self, first: Point, second: Point) -> Polynomial:
        """A polynomial with different signs at two points.

        Derivatives separate the branches of a curve, by Thom's lemma. If none does, a line between the points is used.
        """
        ring = first.ring
        derivatives = [p.expanded.derivative(k) for p in self.polynomials for k in range(ring.count) if p.degrees[k]]
        separating = [p for d in derivatives for p in ring.factors(d) if first.sign(p) != second.sign(p)]
        if not separating:
            k = next(k for k in range(ring.count) if first.coordinates[k] != second.coordinates[k])
            low, high = sorted((first.coordinates[k], second.coordinates[k]))
            separating = [ring.minimal_polynomial(between(low, high, None), k)]
        return min(separating, key=lambda polynomial: polynomial.complexity)

    def _is_redundant(self, merged: Merged[AnyPiece], label: Label, others: list[Conditions]) -> bool:
        """Whether the other cells cover this one."""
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


class PlaneMerger(Merger[Piece]):
    """Merges pieces that partition the whole line or plane."""

    def __init__(self, plane: Plane, pieces: list[Labelled]) -> None:
        self.plane, self.keeps_sign = plane, cache(self._keeps_sign)
        curves = (curve for piece, _ in pieces if not piece.is_vertical for curve in (piece.lower, piece.upper))
        ends = {x for piece, _ in pieces for x in (piece.left, piece.right) if x}
        polynomials = {curve.polynomial for piece, _ in pieces for curve in (piece.lower, piece.upper) if curve}
        polynomials |= {plane.ring.minimal_polynomial(x, 0) for x in ends}
        super().__init__(pieces, plane.sample, polynomials, {curve.polynomial for curve in curves if curve})

    def _size(self, piece: Piece) -> tuple[int, float]:
        return self.plane.dimension(piece), self.plane.area(piece)

    def _own_bounds(self, piece: Piece) -> Conditions | None:
        """Conditions that describe exactly the piece, if each of its bounds is the only root of its polynomial."""
        ring, point = self.plane.ring, self.sample(piece)
        ends = [x for x in (piece.left, piece.right) if x]
        curves = [curve.polynomial for curve in (piece.lower, piece.upper) if curve]
        if any(x.rational is None for x in ends) or any(polynomial.degrees[1] > 1 for polynomial in curves):
            return None
        return {
            polynomial: point.sign(polynomial)
            for polynomial in [*(ring.minimal_polynomial(x, 0) for x in ends), *curves]
        }

    def _keeps_sign(self, piece: Piece, polynomial: Polynomial) -> bool:
        self.allowance -= _TESTS_PER_CUT
        return not self.plane.cut_around(piece, self.sample(piece), [polynomial])[1]

    def _split(self, piece: Piece, conditions: Conditions) -> list[tuple[Piece, Point, bool]]:
        """Like `Plane.split`, but a piece is not cut if the conditions hold on all of it or on none of it."""
        point, self.allowance = self.sample(piece), self.allowance - 1
        failing = [polynomial for polynomial, signs in conditions.items() if not point.sign(polynomial) & signs]
        if (any if failing else all)(self.keeps_sign(piece, polynomial) for polynomial in failing or conditions):
            return [(piece, point, not failing)]
        parts = list(self.plane.split(piece, conditions, point))
        self.allowance -= _TESTS_PER_CUT * len(parts)
        return parts if len({holds for _, _, holds in parts}) > 1 else [(piece, point, not failing)]


class PolytopeMerger(Merger[Polytope]):
    """Merges polytopes that partition a box. A description holds within that box, and leaves out its sides."""

    def __init__(self, space: Space, pieces: list[tuple[Polytope, Label]]) -> None:
        self.space, polynomials = space, {p for polytope, _ in pieces for p in polytope.conditions}
        super().__init__(pieces, space.sample, polynomials, polynomials)

    def _size(self, piece: Polytope) -> tuple[int, float]:
        return self.space.size(piece)

    def _own_bounds(self, piece: Polytope) -> Conditions:
        return piece.conditions

    def _split(self, piece: Polytope, conditions: Conditions) -> list[tuple[Polytope, Point, bool]]:
        inside, outside = self.space.split(piece, conditions)
        if not inside or not outside:
            self.allowance -= 1
            return [(piece, self.sample(piece), bool(inside))]
        self.allowance -= _TESTS_PER_CUT * len(outside)
        return [(part, self.sample(part), part in inside) for part in inside + outside]


def merge_in_space(
    solver: ConditionSolver, proofs: Sequence[Proof], box: Conditions, report: Callable[[float], None]
) -> tuple[list[Proof], bool]:
    """The proved cells within a box that has curved walls, merged where that can be proved.

    The second result says whether the decided cells are proved to cover the box.
    """
    merged: list[Proof] = []
    groups = sorted(groupby(attrgetter("status"), proofs).values(), key=len)
    polynomials = sorted({p for proof in proofs for p in proof.conditions} | set(box), key=attrgetter("complexity"))
    for done, group in enumerate(groups):
        report(done / len(groups))
        solver.allowance = _SEARCHES_TO_SHORTEN
        group.sort(key=lambda proof: ZERO in proof.conditions.values())
        cells = [proof._replace(conditions=solver.irredundant(both(box, proof.conditions))) for proof in group]
        is_worth_trying = solver.allowance > 0 and cells[0].status != "undecided"
        merged += _merge_one_status(solver, group, cells, polynomials, box) if is_worth_trying else cells
    decided = [cell for cell in merged if cell.status != "undecided"]
    solver.allowance = _SEARCHES_TO_COVER
    conditions = [cell.conditions for cell in decided]
    is_complete = len(conditions) <= MOST_CELLS_IN_A_COVER and Cover(solver, conditions).covers(box)
    return decided if is_complete else merged, is_complete


def _merge_one_status(
    solver: ConditionSolver, proofs: list[Proof], own: list[Proof], polynomials: list[Polynomial], box: Conditions
) -> list[Proof]:
    """Merge cells that have the same status. `own` has the cells of the `proofs` without redundant conditions."""
    samples, solver.allowance = solver.samples, _SEARCHES_TO_COVER
    wanted = reduce(or_, (samples.satisfying(cell.conditions.items()) for cell in own))
    unwanted = samples.satisfying([]) & ~wanted
    stated = {proof.point: both(box, proof.conditions) for proof in proofs}

    def is_within(cell: Proof, other: Proof) -> bool:
        """Uses the original conditions of an unmerged cell, since the certificate may need the redundant ones."""
        is_merged = cell.conditions is not short[cell.point]
        return solver.implies(both(box, cell.conditions) if is_merged else stated[cell.point], other.conditions)

    short = {cell.point: cell.conditions for cell in own}
    cover, merged, failures = Cover(solver, list(short.values())), [], 0
    while own and failures < _MOST_FAILURES:
        seed = own[0]
        around = wanted | samples.satisfying(seed.conditions.items())
        guess = solver.irredundant(both(box, samples.guess(seed.point, around, unwanted, polynomials, polynomials)))
        if solver.implies(stated[seed.point], guess) and cover.covers(guess):
            merged.append(seed._replace(conditions=guess))
            wanted &= ~samples.satisfying(guess.items())
        else:
            merged.append(seed)
            failures += 1
        own = [cell for cell in own[1:] if not is_within(cell, merged[-1])]
        merged = [cell for cell in merged if cell is merged[-1] or not is_within(cell, merged[-1])]
    return merged + own


class Cover:
    """Proves that some cells cover a set: subtract them one by one, and show that each remainder is empty."""

    def __init__(self, solver: ConditionSolver, cells: Sequence[Conditions]) -> None:
        self.solver = solver
        self.cells = [(cell, solver.samples.satisfying(cell.items())) for cell in cells]

    def covers(self, whole: Conditions) -> bool:
        """True only if the cells cover `whole`. The search is bounded, so False proves nothing."""
        solver, pending = self.solver, [whole]
        for _ in range(_MOST_REMAINDERS):
            if not pending:
                return True
            rest = pending.pop()
            if solver.is_empty(rest):
                continue
            cell = self._next_cell(rest)
            if cell is None:
                return False
            pending += without(rest, cell)
        return False

    def _next_cell(self, rest: Conditions) -> Conditions | None:
        """The cell that contains the most samples of the remainder. If that has no samples, a cell that may meet it."""
        samples = self.solver.samples.satisfying(rest.items())
        if samples:
            cell, held = max(self.cells, key=lambda cell: (cell[1] & samples).bit_count(), default=({}, 0))
            return cell if held & samples else None
        near = [cell for cell, _ in self.cells if all(rest.get(p, ANY) & signs for p, signs in cell.items())]
        near.sort(key=lambda cell: sum(bool(rest.get(p, ANY) & ~signs) for p, signs in cell.items()))
        return next((cell for cell in near if not self.solver.is_empty(both(rest, cell))), None)
