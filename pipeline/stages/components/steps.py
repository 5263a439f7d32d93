"""From the log of a covering to its `Step` records. Few callers read them, so they are made on demand."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pipeline.core.pclass import assemble
from pipeline.stages.complex import cells
from pipeline.stages.components.moves import Arrow, Derivation, Line, Row, Span
from pipeline.stages.components.record import Move, Step, StepKind


class Entry(NamedTuple):
    """A `Step`, in codes."""

    kind: StepKind
    spans: Sequence[Span]
    face: Row | None
    arrows: Sequence[Arrow]
    source: Span | None


def steps_of(line: Line, log: Sequence[Entry]) -> tuple[Step, ...]:
    """The logged steps, each after those that derive its moves. Derivations that nothing uses leave no trace."""
    cell, derived = cells.cell_intervals(line.breakpoints), set[Derivation]()

    def move(arrow: Arrow) -> Move:
        return assemble(
            Move,
            kind="translation" if arrow.sign > 0 else "reflection",
            offset=line.number(arrow.offset),
            domain=line.interval(arrow[:2]),
            edge=None if isinstance(arrow.origin, Derivation) else cells.face_at(cell, arrow.origin),
        )

    def step(entry: Entry, result: Arrow | None = None) -> Step:
        return assemble(
            Step,
            kind=entry.kind,
            face=entry.face and cells.face_at(cell, entry.face),
            moves=tuple(map(move, entry.arrows)),
            source=entry.source and line.interval(entry.source),
            intervals=tuple(map(line.interval, entry.spans)),
            result=result and move(result),
        )

    steps = []
    for entry in log:
        for each in _derivations(entry.arrows, derived):
            steps.append(step(Entry(each.kind, (), None, each.parents, None), each.result))
        steps.append(step(entry))
    return tuple(steps)


def _derivations(arrows: Sequence[Arrow], done: set[Derivation]) -> Iterator[Derivation]:
    """Those behind some arrows that are not yet done, parents first."""
    stack = [(arrow.origin, False) for arrow in reversed(arrows)]
    while stack:
        origin, has_parents = stack.pop()
        if not isinstance(origin, Derivation) or origin in done:
            continue
        if has_parents:
            done.add(origin)
            yield origin
        else:
            stack += [(origin, True), *((parent.origin, False) for parent in reversed(origin.parents))]
