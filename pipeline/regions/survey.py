"""One run over one family: its polynomials, its proofs, and its geometry."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TypeVar

from pipeline.core.steps import Progress
from pipeline.errors import InputError, LimitError, excerpt
from pipeline.regions.decomposition import OUT_OF_BUDGET, Label, Labelled, decompose, joined
from pipeline.regions.implication import Logic
from pipeline.regions.merging import Merger
from pipeline.regions.pieces import Piece, Plane
from pipeline.regions.polynomials import (
    POSITIVE,
    Box,
    Conditions,
    Point,
    Ring,
    both,
    opposite,
    over_some_field,
    point_at,
    within,
)
from pipeline.regions.proving import Prover
from pipeline.regions.reading_off import pieces_of, signed
from pipeline.regions.records import ParameterRegions, Region, Values
from pipeline.regions.slices import Slice, ranges
from pipeline.regions.spelling import relation_texts
from pipeline.regions.traced import Trace
from pipeline.regions.uniting import united
from pipeline.regions.walking import walk

Result = TypeVar("Result")
_BEYOND_THE_BOX = Label("beyond the box")
_STEPS_OF_PROGRESS = 1_000


def surveyed(family: Slice, task: Callable[["Survey"], Result]) -> Result:
    return over_some_field(list(family.free), lambda ring: task(Survey(family, ring)))


class Survey:
    def __init__(self, family: Slice, ring: Ring) -> None:
        self.family, self.ring = family, ring
        self.prover, self.plane = Prover(family.family.name, family.build, ring), Plane(ring)

    def box(self, regions: ParameterRegions) -> Box:
        return ranges({name: ends for name, *ends in regions.axes})

    def conditions(self, region: Region) -> Conditions:
        """What the text of a region says."""
        conditions: Conditions = {}
        trace = Trace(self.prover.formulas, point_at(self.ring, [Fraction(0)] * self.ring.count))
        values = dict(zip(self.ring.names, trace.parameters()))
        for text in region.inequalities:
            difference, signs = signed(text, values, trace)
            unit, factors = self.ring.factored(difference.numerator)
            if [power for _, power in factors] != [1] or factors[0][0].is_constant:
                raise InputError(f"{excerpt(text)} is not the sign of one irreducible polynomial in the parameters")
            conditions = both(conditions, {factors[0][0]: signs if unit == POSITIVE else opposite(signs)})
        return conditions

    def claimed(self, regions: ParameterRegions) -> Iterator[tuple[Piece, str]]:
        """For one or two parameters: pieces that fill the box, each with the status that the cells give it."""
        decided = [cell for cell in regions.cells if cell.status != "undecided"]
        pieces = pieces_of(self.plane, self.box(regions), decided, {})
        return ((piece, cell.status if cell else "undecided") for piece, cell in pieces)

    def labelled(self, box: Box, budget: int, progress: Progress | None) -> tuple[list[Labelled], list[Piece]]:
        """For one or two parameters: the pieces of the box, and those of the rest of the plane."""
        inner, outer = self.plane.boxed(box)
        return joined(decompose(self.prover, self.plane, [inner], budget, _reporting(progress, "area"))), outer

    def cells(self, box: Box, budget: int, progress: Progress | None) -> tuple[list[Region], bool]:
        """The merged cells, and whether the decided ones are known to fill the box."""
        return (self._cells_of_the_plane if self.ring.count <= 2 else self._cells_of_space)(box, budget, progress)

    def _cells_of_the_plane(self, box: Box, budget: int, progress: Progress | None) -> tuple[list[Region], bool]:
        pieces, outer = self.labelled(box, budget, progress)
        merger = Merger(self.plane, pieces + [(piece, _BEYOND_THE_BOX) for piece in outer])
        regions, is_complete, sides = [], True, within(self.ring, box)
        for label in dict.fromkeys(label for _, label in pieces):
            found, is_whole = ([], False) if label == OUT_OF_BUDGET else merger.describe(label)
            is_complete &= is_whole and label.status != "undecided"
            for conditions, piece in found:
                strict = {polynomial: sides.get(polynomial, signs) for polynomial, signs in conditions.items()}
                regions.append(self.region(label, strict, self.plane.sample(piece, simplest=True)))
        return regions, is_complete

    def _cells_of_space(self, box: Box, budget: int, progress: Progress | None) -> tuple[list[Region], bool]:
        visited = walk(self.prover, box, budget, _reporting(progress, "budget"))
        logic = Logic(self.ring, visited, within(self.ring, box))
        cells, is_complete = united(logic, self.prover.proofs, logic.ambient, _reporting(progress, "merging"))
        return [
            self.region(Label(cell.status, cell.reason), cell.conditions, cell.point) for cell in cells
        ], is_complete

    def region(self, label: Label, conditions: Conditions, point: Point) -> Region:
        return Region(
            status=label.status, reason=label.reason, inequalities=relation_texts(conditions), point=self.named(point)
        )

    def named(self, point: Point) -> Values:
        """A point as numbers, unless their degree is past the limit."""
        try:
            return tuple(zip(self.ring.names, point.numbers))
        except LimitError:
            return ()

    def point(self, values: Values) -> Point:
        if tuple(name for name, _ in values) != self.ring.names:
            raise InputError(f"a point needs a value for each of {', '.join(self.ring.names)}, in this order")
        return point_at(self.ring, [x for _, x in values])


def _reporting(progress: Progress | None, what: str) -> Callable[[float], None]:
    return lambda share: progress and progress(what, int(share * _STEPS_OF_PROGRESS), _STEPS_OF_PROGRESS)  # type: ignore[return-value]
