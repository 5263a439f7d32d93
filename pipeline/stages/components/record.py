"""The result of the third stage: a `Covering`, with its components, steps and moves."""

from collections.abc import Iterator
from typing import Literal

from pipeline import limits
from pipeline.core.pclass import assemble
from pipeline.core.record import (
    Interval,
    Record,
    counted,
    defer,
    is_deferred,
    listing,
    optional,
    require_intervals,
    required,
    sequence,
    span,
)
from pipeline.core.trust import StageResult, Standing, with_standing
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_number
from pipeline.functions.model import Subject
from pipeline.orbits import Intervals, described, intervals_field, is_counted, outline, size_of, union
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.record import Complex
from pipeline.stages.faces.record import AdditiveFaces, maximal_rows

type StepKind = Literal["face", "move", "period", "dense", "cell", "compose", "join", "gcd", "orbits"]
# For each kind of step: how many moves it cites, and how many intervals it covers.
_STEP_SIZES = {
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
        """The open interval onto which the move maps its domain."""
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
    - "period": a translation shorter than the covered `source` extends its slope to the move's domain and image;
    - "dense": two translations with an irrational ratio act on the interval. With a `source` they extend its
      slope. Without one this is the strip lemma, which needs continuity;
    - "cell": in a finite group, two neighbouring points always lie on a line;
    - "compose", "join", "gcd": the two `moves` give their composition, one move on the union of their
      domains, or the translation by the greatest common divisor;
    - "orbits": every copy of a covered interval under the `moves` is covered. The copies are counted, and not listed,
      so it has no `intervals`. It is the last step, and occurs only if rational orbits are too long to list.
    """

    kind: StepKind = required()
    face: Face | None = optional()
    moves: tuple[Move, ...] = sequence()
    source: Interval | None = optional()
    intervals: tuple[Interval, ...] = sequence()
    result: Move | None = optional()

    def _require(self) -> None:
        require_intervals([*self.intervals, *filter(None, [self.source])], "an interval of a step")
        if self.kind == "orbits":
            is_complete = not (self.face or self.source or self.intervals or self.result)
        else:
            is_complete = (
                (len(self.moves), len(self.intervals)) == _STEP_SIZES[self.kind]
                and (self.face is None) != (self.kind == "face")
                and (self.result is None) == bool(self.intervals)
                and (self.source is not None or len(self.moves) != 1)
            )
        if not is_complete:
            raise InputError(f'this does not have the parts of a "{self.kind}" step')

    def __repr__(self) -> str:
        if self.kind == "orbits":
            return f"<Step orbits: covers all copies under {counted(len(self.moves), 'move')}>"
        outcome = f"gives {self.result}" if self.result else f"covers {listing(map(span, self.intervals))}"
        return f"<Step {self.kind}: {outcome}>"


class Component(Record):
    """Open `intervals` on which every effective perturbation is affine with one slope. It iterates as (a, b) pairs.

    `slope` is the slope of the function itself there. Where the intervals are too many for a tuple, they are `Copies`.
    """

    intervals: Intervals = intervals_field()
    slope: Number = required()

    def _require(self) -> None:
        require_intervals(outline(self.intervals), "an interval of a component")
        if not self.intervals:
            raise InputError("a component needs an interval")

    def __iter__(self) -> Iterator[Interval]:
        return iter(self.intervals)

    def __len__(self) -> int:
        return len(self.intervals)

    def __bool__(self) -> bool:
        return True  # `len` would be used otherwise, and fails on very many intervals

    def __getitem__(self, index: int) -> Interval:
        return self.intervals[index]

    def __repr__(self) -> str:
        return f"<Component of slope {brief(self.slope)}: {described(self.intervals, ' ∪ ')}>"


class Covering(StageResult):
    """The covered `components` that the additive `faces` give, from left to right, and the `steps` that built them.

    `uncovered_components` groups the remaining open intervals by the moves that connect them.
    `budget` bounds the search for irrational breakpoints, here and in `solve`.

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
        if not self.has_orbits and any(is_counted(c.intervals) for c in self.components + self.uncovered_components):
            raise InputError('components can hold `Copies` only if the last step is of the kind "orbits"')

    @property
    def complex(self) -> Complex:
        return self.faces.complex

    @property
    def function(self) -> Subject:
        return self.faces.function

    @property
    def uncovered(self) -> Intervals:
        """The uncovered open intervals, from left to right: a tuple, or `Copies` if they are too many."""
        return union([component.intervals for component in self.uncovered_components])

    @property
    def has_orbits(self) -> bool:
        """Whether the last step is of the kind "orbits"."""
        return not is_deferred(self, "steps") and any(step.kind == "orbits" for step in self.steps[-1:])

    @property
    def moves(self) -> tuple[Move, ...]:
        """The move of each maximal additive edge, up to inverses, and then the moves that the steps derive."""
        interval = face_indices.face_closures(self.complex.piecewise.breakpoints)
        edges = (face_indices.face_at(interval, row) for row in maximal_rows(self.faces, 1).tolist() if row[0])
        return (*map(move_of, edges), *(step.result for step in self.steps if step.result))

    def __repr__(self) -> str:
        rest = f"uncovered {described(self.uncovered)}" if self.uncovered_components else "all covered"
        return (
            f"<Covering: {counted(len(self.components), 'component')} from {counted(len(self.steps), 'step')}, {rest}>"
        )


defer(Covering, "steps")  # `has_orbits` relies on this: deferred steps have none of the kind "orbits"


def listed(covering: Covering) -> Covering:
    """The covering with every interval listed, and without its step of the kind "orbits". It may raise `LimitError`."""
    if not covering.has_orbits:
        return covering
    covered, uncovered = covering.components, covering.uncovered_components
    limits.require_few_breakpoints(sum(size_of(component.intervals) for component in covered + uncovered))
    covered, uncovered = (tuple(c.set(intervals=tuple(c)) for c in each) for each in (covered, uncovered))
    changes = {"components": covered, "uncovered_components": uncovered, "steps": covering.steps[:-1]}
    return with_standing(covering, Standing.CUSTOM, **changes)


def move_of(edge: Face) -> Move:
    """The translation or reflection that an additive edge gives."""
    x, y, z = edge.projections
    if z[0] == z[1]:
        return assemble(Move, kind="reflection", offset=z[0], domain=x, edge=edge)
    fixed, domain = (x, y) if x[0] == x[1] else (y, x)
    return assemble(Move, kind="translation", offset=fixed[0] - (z[0] >= 1), domain=domain, edge=edge)


def is_strip_lemma(step: Step) -> bool:
    """Whether a step covers by the strip lemma, which holds only for continuous perturbations."""
    return step.kind == "dense" and step.source is None
