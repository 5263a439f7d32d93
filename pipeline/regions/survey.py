"""Finding all the cells of a family in a box, and turning the text of saved cells back into geometry.

With one or two parameters the box is decomposed cylindrically, and with more into polytopes. Where walls are curved,
that fails, and further cells are found by crossing the walls of those that are already known.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import starmap
from random import Random
from typing import NamedTuple

from pipeline.core.steps import Progress
from pipeline.core.trust import marked_as_made
from pipeline.errors import InputError, LimitError
from pipeline.exact import Number
from pipeline.regions.expressions import relation_texts
from pipeline.regions.implication import ConditionSolver
from pipeline.regions.inequalities import parse_conditions, parse_inequality
from pipeline.regions.merging import PlaneMerger, PolytopeMerger, merge_in_space
from pipeline.regions.plane import Labelled, Piece, Plane, decompose, join_neighbours
from pipeline.regions.polynomials import (
    Box,
    Conditions,
    OverBudget,
    Point,
    Ring,
    Signs,
    both,
    over_smallest_field,
    point_at,
    within,
    zeros,
)
from pipeline.regions.polytopes import CURVED, MOST_PARAMETERS, Polytope, Space, decompose_polytopes
from pipeline.regions.proving import OUT_OF_BUDGET, Label, Proof, Prover
from pipeline.regions.reals import Real, between, to_real
from pipeline.regions.records import ParameterRegions, Region, Values
from pipeline.regions.slices import Slice, ranges
from pipeline.regions.traced import Formula, Formulas, Trace

_BEYOND_THE_BOX = Label("beyond the box")
_STEPS_OF_PROGRESS = 1_000
_POINTS_IN_A_ROUND = 400
_LARGEST_SMALL_DENOMINATOR = 24
_MOST_CAUSES = 3
MOST_BRANCHES = 100  # of a condition, that are followed within one piece

# Whether a condition holds at a point, if that is known, and sign conditions under which the answer is the same.
type Focus = Callable[[Point], tuple[bool | None, Conditions]]


def run_survey[Result](family: Slice, task: Callable[[Survey], Result]) -> Result:
    """Run a task on a new survey. It is restarted if the family's constants need a larger number field."""
    return over_smallest_field(list(family.free), lambda ring: task(Survey(family, ring)))


class Survey:
    """The state of one computation on a slice of a family: its polynomial ring, its prover and its geometry."""

    def __init__(self, family: Slice, ring: Ring) -> None:
        self.family, self.ring = family, ring
        self.prover, self.plane = Prover(family.family.name, family.build, ring), Plane(ring)
        self.space = Space(ring)

    def box(self, regions: ParameterRegions) -> Box:
        """The box of a result, validated."""
        return ranges({name: ends for name, *ends in regions.axes})

    def conditions(self, region: Region) -> Conditions:
        """The inequalities of a region, parsed into sign conditions."""
        return parse_conditions(region.inequalities, self.prover.formulas)

    def claimed(self, regions: ParameterRegions) -> Iterator[tuple[Piece, str]]:
        """For one or two parameters: pieces that partition the box, each with the status that the cells claim."""
        decided = [cell for cell in regions.cells if cell.status != "undecided"]
        pieces = pieces_of(self.plane, self.box(regions), decided, {})
        return ((piece, cell.status if cell else "undecided") for piece, cell in pieces)

    def branches[AnyPiece: (Piece, Polytope)](
        self, whole: AnyPiece, focus: Focus
    ) -> Iterator[tuple[AnyPiece, bool | None]]:
        """Parts of a piece, each with the truth value that a condition has on all of it, or None if that is unknown."""
        pending = [whole]
        for count, piece in enumerate(pending):
            part, holds = piece, None
            with suppress(OverBudget):
                if count <= MOST_BRANCHES:
                    part, holds, rest = self._branch(piece, focus)
                    pending += rest
            yield part, holds

    def _branch[AnyPiece: (Piece, Polytope)](
        self, piece: AnyPiece, focus: Focus
    ) -> tuple[AnyPiece, bool | None, list[AnyPiece]]:
        if isinstance(piece, Polytope):
            holds, conditions = focus(point := self.space.sample(piece))
            polytope, is_whole, others = self.space.cut_around(piece, point, conditions)
            return polytope, holds if is_whole else None, others
        holds, conditions = focus(point := self.plane.sample(piece))
        part, rest = self.plane.cut_around(piece, point, conditions)
        return part, holds, rest

    def _decomposed[AnyPiece: (Piece, Polytope)](
        self,
        whole: AnyPiece,
        decompose: Callable[[list[AnyPiece], int], list[tuple[AnyPiece, Label]]],
        budget: int,
        focus: Focus | None,
    ) -> list[tuple[AnyPiece, Label]]:
        """The labelled parts of a piece. After a third of the budget, those where the `focus` holds come first."""
        end = self.ring.work + budget
        first = decompose([whole], budget if focus is None else math.ceil(budget / 3))
        if focus is None:
            return first
        self.ring.budget = end
        labelled = [entry for entry in first if entry[1] not in (OUT_OF_BUDGET, CURVED)]
        left = [
            each for piece, label in first if label in (OUT_OF_BUDGET, CURVED) for each in self.branches(piece, focus)
        ]
        for is_inside in (True, False):
            parts = [part for part, holds in left if (holds is not False) == is_inside]
            labelled += decompose(parts, max(end - self.ring.work, 1)) if parts else []
        return labelled

    def labelled(
        self, box: Box, budget: int, progress: Progress | None, focus: Focus | None = None
    ) -> tuple[list[Labelled], list[Piece]]:
        """For one or two parameters: the pieces of the box with their proved labels, and the pieces outside it."""
        inner, outer = self.plane.boxed(box)
        task = partial(decompose, self.prover, self.plane, report=_reporting(progress, "area"))
        return join_neighbours(self._decomposed(inner, task, budget, focus)), outer

    def polytopes(
        self, box: Box, budget: int, progress: Progress | None, focus: Focus | None = None
    ) -> list[tuple[Polytope, Label]]:
        """Polytopes that partition the box, with their proved labels."""
        task = partial(decompose_polytopes, self.prover, self.space, report=_reporting(progress, "budget"))
        return self._decomposed(self.space.boxed(box), task, budget, focus)

    def cells(
        self, box: Box, budget: int, progress: Progress | None, focus: Focus | None = None
    ) -> tuple[list[Region], bool]:
        """The merged cells, and whether the decided ones are proved to cover the box."""
        find = self._cells_of_the_plane if self.ring.count <= 2 else self._cells_of_space
        cells, is_complete = find(box, budget, progress, focus)
        self.ring.allow(budget)
        return list(map(self._record, cells)), is_complete

    def _cells_of_the_plane(
        self, box: Box, budget: int, progress: Progress | None, focus: Focus | None
    ) -> tuple[list[Proof], bool]:
        pieces, outer = self.labelled(box, budget, progress, focus)
        merger = PlaneMerger(self.plane, pieces + [(piece, _BEYOND_THE_BOX) for piece in outer])
        cells, is_complete, sides = [], True, within(self.ring, box)
        for label in dict.fromkeys(label for _, label in pieces):
            self.ring.allow(budget)
            try:
                found, is_whole = ([], False) if label == OUT_OF_BUDGET else merger.describe(label)
                merged = [(conditions, self.plane.sample(piece, simplest=True)) for conditions, piece in found]
            except OverBudget:
                own = (proof for proof in self.prover.proofs if proof.label == label)
                merged, is_whole = [(both(sides, proof.conditions), proof.point) for proof in own], False
            is_complete &= is_whole and label.status != "undecided"
            for conditions, point in merged:
                strict = {polynomial: sides.get(polynomial, signs) for polynomial, signs in conditions.items()}
                cells.append(Proof(label.status, strict, point, label.reason))
        return cells, is_complete

    def _cells_of_space(
        self, box: Box, budget: int, progress: Progress | None, focus: Focus | None
    ) -> tuple[list[Proof], bool]:
        if self.ring.count > MOST_PARAMETERS:
            return self.curved_cells(box, budget, progress)
        pieces, solver = self.polytopes(box, budget, progress, focus), ConditionSolver(self.ring)
        labels = dict.fromkeys(label for _, label in pieces)
        curved, is_complete = self.curved_cells(box, budget, progress) if CURVED in labels else ([], False)
        if is_complete:
            return curved, True
        merger, cells, is_complete = PolytopeMerger(self.space, pieces), [], True
        for label in labels:
            found, is_whole = ([], False) if label in (OUT_OF_BUDGET, CURVED) else merger.describe(label)
            is_complete &= is_whole and label.status != "undecided"
            for conditions, piece in found:
                bounds = self.space.irredundant(box, both(within(self.ring, box), conditions))
                cells.append(Proof(label.status, bounds, self.space.sample(piece, simplest=True), label.reason))
        cells = _not_within(solver, cells, curved)
        return cells + _not_within(solver, curved, cells), is_complete

    def curved_cells(self, box: Box, budget: int, progress: Progress | None) -> tuple[list[Proof], bool]:
        """The merged cells that crossing walls finds, and whether they are proved to cover the box.

        They come from a prover of their own, so that the same box and budget always give the same cells.
        """
        prover = Prover(self.family.family.name, self.family.build, self.ring)
        visited = cross_walls(prover, box, budget, _reporting(progress, "budget"))
        self.prover.cases |= prover.cases
        self.prover.refusals += prover.refusals
        self.ring.budget = math.inf  # merging has limits of its own
        solver = ConditionSolver(self.ring, visited, within(self.ring, box))
        return merge_in_space(solver, prover.proofs, solver.ambient, _reporting(progress, "merging"))

    def _record(self, cell: Proof) -> Region:
        reason = self._causes(cell) if cell.status == "outside" else cell.reason
        return self.region(Label(cell.status, reason), cell.conditions, cell.point)

    def _causes(self, cell: Proof) -> str:
        """The causes with which the family refuses the points of a cell."""
        solver, causes = ConditionSolver(self.ring, [cell.point]), []
        for proof in self.prover.refusals:
            with suppress(OverBudget):
                if proof.reason not in causes and not solver.is_empty(both(cell.conditions, proof.conditions)):
                    causes.append(proof.reason)
            if len(causes) > _MOST_CAUSES:
                causes[-1] = "there is another cause"
                break
        return "; or ".join(causes)

    def region(self, label: Label, conditions: Conditions, point: Point) -> Region:
        """The record of a cell."""
        texts = relation_texts(conditions)
        return marked_as_made(
            Region(status=label.status, reason=label.reason, inequalities=texts, point=self.named(point))
        )

    def named(self, point: Point) -> Values:
        """A point as (name, value) pairs. The result is empty if the degree of a coordinate is past the limit."""
        try:
            return tuple(zip(self.ring.names, point.numbers))
        except LimitError:
            return ()

    def point(self, values: Values) -> Point:
        """The point with these (name, value) pairs."""
        if tuple(name for name, _ in values) != self.ring.names:
            raise InputError(f"a point needs a value for each of {', '.join(self.ring.names)}, in this order")
        return point_at(self.ring, [x for _, x in values])


def _not_within(solver: ConditionSolver, cells: list[Proof], others: list[Proof]) -> list[Proof]:
    """The cells, without those that are shown to lie within one of the others."""

    def is_within(cell: Proof, other: Proof) -> bool:
        may_be = cell.label == other.label and not cell.point.failing(other.conditions)
        return may_be and solver.implies(cell.conditions, other.conditions)

    return [cell for cell in cells if not any(is_within(cell, other) for other in others)]


def _reporting(progress: Progress | None, what: str) -> Callable[[float], None]:
    return lambda share: progress and progress(what, int(share * _STEPS_OF_PROGRESS), _STEPS_OF_PROGRESS)  # type: ignore[return-value]


def cross_walls(prover: Prover, box: Box, budget: int, report: Callable[[float], None]) -> list[Point]:
    """Prove cells until no wall leads to a new one or the budget runs out, and return the points that were visited.

    Each round begins with random points, which find the large cells first.
    """
    ring, random = prover.ring, Random(0)
    ring.allow(budget)
    unexplored: deque[Proof] = deque()
    visited: list[Point] = []

    def visit(points: Iterable[Sequence[Real]]) -> None:
        for coordinates in points:
            visited.append(point := Point(ring, coordinates))
            with suppress(OverBudget):
                if ring.has_budget and prover.known(point) is None:
                    unexplored.append(prover.prove(point))
                    report(min(1 - (ring.budget - ring.work) / budget, 1))

    while ring.has_budget:
        visit(random_point(box, random) for _ in range(_POINTS_IN_A_ROUND))
        if not unexplored:
            break
        for _ in range(min(len(unexplored), _POINTS_IN_A_ROUND // 4)):
            proof = unexplored.popleft()
            visit(
                points_across_walls(proof.point, proof.conditions, box, random) if proof.status != "undecided" else ()
            )
    return visited


def random_point(box: Box, random: Random) -> list[Real]:
    """A random point of the box. Half the time its coordinates have small denominators.

    Such points find intersections of walls, which a line out of a cell is unlikely to meet.
    """
    is_generic, shared = random.random() < 0.5, random.randint(2, _LARGEST_SMALL_DENOMINATOR)
    coordinates = []
    for low, high in box:
        q = random.choice([shared, random.randint(2, _LARGEST_SMALL_DENOMINATOR // 2)])
        first, last = math.floor(low * q) + 1, math.ceil(high * q) - 1
        if is_generic or first > last:
            coordinates.append(to_real(low + (high - low) * Fraction(random.randrange(1, 1 << 20), 1 << 20)))
        else:
            coordinates.append(to_real(Fraction(random.randint(first, last), q)))
    return coordinates


def points_across_walls(point: Point, conditions: Conditions, box: Box, random: Random) -> Iterator[list[Real]]:
    """From a rational point, in both directions of each axis: the point on the first wall, and a point beyond it."""
    start, ends = point.coordinates, [(to_real(low), to_real(high)) for low, high in box]
    if any(x.rational is None for x in start):
        return
    walls = [wall for polynomial in conditions for wall in polynomial.walls]
    for axis, (low, high) in enumerate(ends):
        others = {k: x.rational for k, x in enumerate(start) if k != axis}
        roots = {x for wall in walls if wall.degrees[axis] for x in zeros(wall.expanded.subs(others), axis)}
        stops = [low, *sorted(x for x in roots if low < x < high), high]
        before, after = [x for x in reversed(stops) if x <= start[axis]], [x for x in stops if x >= start[axis]]
        for wall, beyond in (side[:2] for side in (before, after) if len(side) > 1):
            for x in (between(min(wall, beyond), max(wall, beyond), random), wall):
                if low < x < high:
                    yield [*start[:axis], x, *start[axis + 1 :]]


def pieces_of(
    plane: Plane,
    box: Box,
    cells: Sequence[Region],
    fixed: Mapping[str, Number],
    met: dict[Region, Conditions] | None = None,
) -> Iterator[tuple[Piece, Region | None]]:
    """Pieces that partition a box, each with a cell that contains it, or None.

    `met` collects the conditions of the decided cells that occur.
    """
    formulas, whole = Formulas(plane.ring), plane.boxed(box)[0]
    scratch = Trace(formulas, plane.sample(whole))
    values = {**fixed, **dict(zip(plane.ring.names, scratch.parameters()))}
    candidates = []
    for cell in sorted(cells, key=lambda cell: cell.status == "undecided"):
        parsed = _ParsedCell(
            cell, [parse_inequality(text, values, scratch) for text in cell.inequalities], -math.inf, math.inf
        )
        own = [piece for piece, holder, _ in _cut(plane, formulas, whole, [parsed]) if holder]
        if ends := [x.estimate for piece in own for x in (piece.left, piece.right) if x]:
            candidates.append(parsed._replace(left=min(ends), right=max(ends)))
    for piece, holder, conditions in _cut(plane, formulas, whole, candidates):
        if met is not None and holder and holder.status != "undecided":
            met[holder] = conditions
        yield piece, holder


class _ParsedCell(NamedTuple):
    """A cell with its parsed inequalities, and floating-point estimates of its extent in x.

    The estimates only save tests. A cell that is wrongly skipped makes no claim about the piece.
    """

    cell: Region
    signs: list[tuple[Formula, Signs]]
    left: float
    right: float


def _cut(
    plane: Plane, formulas: Formulas, whole: Piece, candidates: list[_ParsedCell]
) -> Iterator[tuple[Piece, Region | None, Conditions]]:
    pending = [(whole, candidates)]
    while pending:
        piece, candidates = pending.pop()
        assert piece.left is not None and piece.right is not None
        near = [
            parsed
            for parsed in candidates
            if parsed.left <= piece.right.estimate and piece.left.estimate <= parsed.right
        ]
        trace = Trace(formulas, point := plane.sample(piece))
        holder = next((parsed for parsed in near if all(starmap(trace.decide, parsed.signs))), None)
        if holder and holder.cell.status != "undecided":  # then only this cell's conditions need to bound the part
            trace = Trace(formulas, point)
            all(starmap(trace.decide, holder.signs))
        part, rest = plane.cut_around(piece, point, trace.conditions)
        pending += [(other, near) for other in rest]
        yield part, holder.cell if holder else None, trace.conditions
