"""The third stage's result: moves, covering steps, and covered components."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, TypeAlias

from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_number
from pipeline.records import cells
from pipeline.records.additive_faces import AdditiveFaces, maximal_rows
from pipeline.records.base import (
    Interval,
    Record,
    counted,
    listing,
    optional,
    require_intervals,
    required,
    sequence,
    span,
)
from pipeline.records.complex import Complex
from pipeline.records.dual_feasible import Subject
from pipeline.records.face import Face
from pipeline.records.pclass import assemble
from pipeline.records.standing import StageResult

StepKind: TypeAlias = Literal["face", "move", "period", "dense", "cell", "compose", "join", "gcd"]
# For each kind of step: how many moves it cites, and how many intervals it covers.
_STEP_SHAPES = {
    "face": (0, 3),
    "move": (1, 1),
    "period": (1, 1),
    "dense": (2, 1),
    "cell": (0, 1),
    "compose": (2, 0),
    "join": (2, 0),
    "gcd": (2, 0),
}


class Move(Record):
    """A "translation" x ↦ x + offset or a "reflection" x ↦ offset − x, on an open interval `domain`.

    Where an effective perturbation is affine in the domain, it is so with the same slope in the `image`.
    The move comes from the additive `edge`; where that is None, a covering step derives it from other moves.
    """

    kind: Literal["translation", "reflection"] = required()
    offset: Number = required()
    domain: Interval = sequence()
    edge: Face | None = optional()

    def _require(self) -> None:
        require_intervals([self.domain], "the domain of a move")

    def __call__(self, x: NumberLike) -> Number:
        return self.offset + to_number(x) if self.kind == "translation" else self.offset - to_number(x)

    @property
    def image(self) -> Interval:
        a, b = map(self, self.domain)
        return (a, b) if self.kind == "translation" else (b, a)

    def __repr__(self) -> str:
        offset = brief(self.offset)
        rule = f"x + {offset}".replace("+ -", "- ") if self.kind == "translation" else f"{offset} - x"
        return f"<Move x ↦ {rule} on {span(self.domain)}>"


class Step(Record):
    """One step of the covering argument. It covers `intervals` with one slope, or derives the move `result`.

    By `kind`:

    - "face": the interval lemma on the additive `face` covers its three projections;
    - "move": a move carries the covered interval `source` to another;
    - "period": a translation shorter than the covered `source` spreads its slope over all that it reaches;
    - "dense": two translations with an irrational ratio act on the interval. With a `source` they spread its
      slope. Without one this is the strip lemma, which needs continuity;
    - "cell": in a finite group, two neighbouring points always lie on a line;
    - "compose", "join", "gcd": the two `moves` give their composition, one move on the union of their
      domains, or the translation by the greatest common divisor.
    """

    kind: StepKind = required()
    face: Face | None = optional()
    moves: tuple[Move, ...] = sequence()
    source: Interval | None = optional()
    intervals: tuple[Interval, ...] = sequence()
    result: Move | None = optional()

    def _require(self) -> None:
        require_intervals([*self.intervals, *filter(None, [self.source])], "an interval of a step")
        if (
            (len(self.moves), len(self.intervals)) != _STEP_SHAPES[self.kind]
            or (self.face is None) == (self.kind == "face")
            or (self.result is None) == (not self.intervals)
            or (self.source is None and len(self.moves) == 1)
        ):
            raise InputError(f'this does not have the parts of a "{self.kind}" step')

    def __repr__(self) -> str:
        outcome = f"gives {self.result}" if self.result else f"covers {listing(map(span, self.intervals))}"
        return f"<Step {self.kind}: {outcome}>"


class Component(Record):
    """Open `intervals` on which every effective perturbation is affine with one slope. It iterates as (a, b) pairs.

    `slope` is the slope of the function itself there.
    """

    intervals: tuple[Interval, ...] = sequence()
    slope: Number = required()

    def _require(self) -> None:
        require_intervals(self.intervals, "an interval of a component")
        if not self.intervals:
            raise InputError("a component needs an interval")

    def __iter__(self) -> Iterator[Interval]:
        return iter(self.intervals)

    def __len__(self) -> int:
        return len(self.intervals)

    def __getitem__(self, index: int) -> Interval:
        return self.intervals[index]

    def __repr__(self) -> str:
        return f"<Component of slope {brief(self.slope)}: {listing(map(span, self.intervals), ' ∪ ')}>"


class Covering(StageResult):
    """The covered `components` that the additive `faces` give, from left to right, and the `steps` that built them.

    `uncovered_components` groups the remaining open intervals by the moves that connect them.
    `budget` is the bound on the search that was used, and that `solve` uses in turn.

    >>> from pipeline import analyze, drlm_backward_3_slope
    >>> analyze(drlm_backward_3_slope("1/12", "1/3")).covering
    <Covering: 3 components from 3 steps, uncovered (5/12, 2/3)>
    """

    faces: AdditiveFaces = required()
    components: tuple[Component, ...] = sequence()
    uncovered_components: tuple[Component, ...] = sequence()
    steps: tuple[Step, ...] = sequence()
    budget: int = required()

    def _require(self) -> None:
        if self.budget < 0:
            raise InputError(f"the budget must not be negative, but is {self.budget}")

    @property
    def complex(self) -> Complex:
        return self.faces.complex

    @property
    def function(self) -> Subject:
        return self.faces.function

    @property
    def uncovered(self) -> tuple[Interval, ...]:
        """The uncovered open intervals, from left to right."""
        return tuple(sorted(interval for component in self.uncovered_components for interval in component))

    @property
    def moves(self) -> tuple[Move, ...]:
        """The move of each maximal additive edge, up to inverses, and then the moves that the steps derive."""
        interval = cells.cell_intervals(self.complex.piecewise.breakpoints)
        edges = (cells.face_at(interval, row) for row in maximal_rows(self.faces, 1).tolist() if row[0])
        return (*map(_move_of, edges), *(step.result for step in self.steps if step.result))

    def __repr__(self) -> str:
        rest = f"uncovered {listing(map(span, self.uncovered))}" if self.uncovered_components else "all covered"
        return (
            f"<Covering: {counted(len(self.components), 'component')} from {counted(len(self.steps), 'step')}, {rest}>"
        )


def _move_of(edge: Face) -> Move:
    x, y, z = edge.projections
    if z[0] == z[1]:
        return assemble(Move, kind="reflection", offset=z[0], domain=x, edge=edge)
    fixed, domain = (x, y) if x[0] == x[1] else (y, x)
    return assemble(Move, kind="translation", offset=fixed[0] - (z[0] >= 1), domain=domain, edge=edge)
