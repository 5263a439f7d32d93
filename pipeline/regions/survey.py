"""Finding all the cells of a family in a box, and turning the text of saved cells back into geometry.

With one or two parameters the box is decomposed completely. With more, cells are found by crossing the walls of those
that are already known.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import starmap
from random import Random
from typing import Any, NamedTuple

from pipeline.core.steps import Progress
from pipeline.core.trust import marked_as_made
from pipeline.errors import InputError, LimitError, excerpt
from pipeline.exact import Number
from pipeline.regions.expressions import RELATIONS, parse, relation_texts
from pipeline.regions.implication import ConditionSolver
from pipeline.regions.merging import PlaneMerger, merge_in_space
from pipeline.regions.plane import OUT_OF_BUDGET, Label, Labelled, Piece, Plane, decompose, join_neighbours
from pipeline.regions.polynomials import (
    POSITIVE,
    Box,
    Conditions,
    Point,
    Real,
    Result,
    Ring,
    Signs,
    between,
    both,
    opposite,
    over_smallest_field,
    point_at,
    to_real,
    within,
    zeros,
)
from pipeline.regions.proving import Proof, Prover
from pipeline.regions.records import RELATION, ParameterRegions, Region, Values
from pipeline.regions.slices import Slice, ranges
from pipeline.regions.traced import Formula, Formulas, Trace

_BEYOND_THE_BOX = Label("beyond the box")
_STEPS_OF_PROGRESS = 1_000
_POINTS_IN_A_ROUND = 400
_LARGEST_SMALL_DENOMINATOR = 24


def run_survey(family: Slice, task: Callable[["Survey"], Result]) -> Result:
    """Run a task on a new survey. It is restarted if the family's constants need a larger number field."""
    return over_smallest_field(list(family.free), lambda ring: task(Survey(family, ring)))


class Survey:
    """The state of one computation on a slice of a family: its polynomial ring, its prover and its plane."""

    def __init__(self, family: Slice, ring: Ring) -> None:
        self.family, self.ring = family, ring
        self.prover, self.plane = Prover(family.family.name, family.build, ring), Plane(ring)

    def box(self, regions: ParameterRegions) -> Box:
        """The box of a result, validated."""
        return ranges({name: ends for name, *ends in regions.axes})

    def conditions(self, region: Region) -> Conditions:
        """The inequalities of a region, parsed into sign conditions."""
        conditions: Conditions = {}
        trace = Trace(self.prover.formulas, point_at(self.ring, [Fraction(0)] * self.ring.count))
        values = dict(zip(self.ring.names, trace.parameters()))
        for text in region.inequalities:
            difference, signs = parse_inequality(text, values, trace)
            unit, factors = self.ring.factored(difference.numerator)
            if [power for _, power in factors] != [1] or factors[0][0].is_constant:
                raise InputError(f"{excerpt(text)} is not the sign of one irreducible polynomial in the parameters")
            conditions = both(conditions, {factors[0][0]: signs if unit == POSITIVE else opposite(signs)})
        return conditions

    def claimed(self, regions: ParameterRegions) -> Iterator[tuple[Piece, str]]:
        """For one or two parameters: pieces that partition the box, each with the status that the cells claim."""
        decided = [cell for cell in regions.cells if cell.status != "undecided"]
        pieces = pieces_of(self.plane, self.box(regions), decided, {})
        return ((piece, cell.status if cell else "undecided") for piece, cell in pieces)

    def labelled(self, box: Box, budget: int, progress: Progress | None) -> tuple[list[Labelled], list[Piece]]:
        """For one or two parameters: the pieces of the box with their proved labels, and the pieces outside it."""
        inner, outer = self.plane.boxed(box)
        return join_neighbours(decompose(self.prover, self.plane, [inner], budget, _reporting(progress, "area"))), outer

    def cells(self, box: Box, budget: int, progress: Progress | None) -> tuple[list[Region], bool]:
        """The merged cells, and whether the decided ones are proved to cover the box."""
        return (self._cells_of_the_plane if self.ring.count <= 2 else self._cells_of_space)(box, budget, progress)

    def _cells_of_the_plane(self, box: Box, budget: int, progress: Progress | None) -> tuple[list[Region], bool]:
        pieces, outer = self.labelled(box, budget, progress)
        merger = PlaneMerger(self.plane, pieces + [(piece, _BEYOND_THE_BOX) for piece in outer])
        regions, is_complete, sides = [], True, within(self.ring, box)
        for label in dict.fromkeys(label for _, label in pieces):
            found, is_whole = ([], False) if label == OUT_OF_BUDGET else merger.describe(label)
            is_complete &= is_whole and label.status != "undecided"
            for conditions, piece in found:
                strict = {polynomial: sides.get(polynomial, signs) for polynomial, signs in conditions.items()}
                regions.append(self.region(label, strict, self.plane.sample(piece, simplest=True)))
        return regions, is_complete

    def _cells_of_space(self, box: Box, budget: int, progress: Progress | None) -> tuple[list[Region], bool]:
        visited = cross_walls(self.prover, box, budget, _reporting(progress, "budget"))
        solver = ConditionSolver(self.ring, visited, within(self.ring, box))
        cells, is_complete = merge_in_space(solver, self.prover.proofs, solver.ambient, _reporting(progress, "merging"))
        return [
            self.region(Label(cell.status, cell.reason), cell.conditions, cell.point) for cell in cells
        ], is_complete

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


def _reporting(progress: Progress | None, what: str) -> Callable[[float], None]:
    return lambda share: progress and progress(what, int(share * _STEPS_OF_PROGRESS), _STEPS_OF_PROGRESS)  # type: ignore[return-value]


def cross_walls(prover: Prover, box: Box, budget: int, report: Callable[[float], None]) -> list[Point]:
    """Prove cells until no wall leads to a new one or the budget runs out, and return the points that were visited.

    Each round begins with random points, which find the large cells first.
    """
    random = Random(0)
    unexplored: deque[Proof] = deque()
    visited: list[Point] = []

    def visit(points: Iterable[Sequence[Real]]) -> None:
        for coordinates in points:
            visited.append(point := Point(prover.ring, coordinates))
            if prover.work < budget and prover.known(point) is None:
                unexplored.append(prover.prove(point))
                report(min(prover.work / budget, 1))

    while prover.work < budget:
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


def parse_inequality(inequality: str, values: Mapping[str, Any], trace: Trace) -> tuple[Formula, Signs]:
    """The difference of the two sides of an inequality, and the signs that the inequality allows it to have."""
    left, relation, right = RELATION.fullmatch(inequality).groups()  # type: ignore[union-attr]
    with suppress(ZeroDivisionError):
        difference = trace.adopt(parse(left)(values) - parse(right)(values))
        if not trace.conditions:  # a quotient, a floor or a case distinction would have recorded one
            return difference.formula, next(signs for signs, sign in RELATIONS.items() if sign == relation)
    raise InputError(f"{excerpt(inequality)} does not compare polynomials")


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
