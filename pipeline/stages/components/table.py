"""The tables of a covering, and of a single component, move or step."""

from collections.abc import Iterator

from pipeline.core.record import span
from pipeline.core.table import Row, joined_rows
from pipeline.orbits import described, is_counted, outline
from pipeline.stages.components.record import Component, Covering, Move, Step


def component_rows(component: Component) -> Iterator[Row]:
    """One row for each interval. Counted intervals get one row for each interval of their outline."""
    note = {"copies": described(component.intervals)} if is_counted(component.intervals) else {}
    return ({"start": a, "end": b, "slope": component.slope, **note} for a, b in outline(component.intervals))


def move_rows(move: Move) -> Iterator[Row]:
    (a, b), (c, d) = move.domain, move.image
    yield {"kind": move.kind, "offset": move.offset, "start": a, "end": b, "image_start": c, "image_end": d}


def step_rows(step: Step) -> Iterator[Row]:
    yield {
        "kind": step.kind,
        "face": step.face and repr(step.face),
        "moves": "; ".join(repr(move)[len("<Move ") : -1] for move in step.moves),
        "source": step.source and span(step.source),
        "gives": repr(step.result)[len("<Move ") : -1] if step.result else " ∪ ".join(map(span, step.intervals)),
    }


def covering_component_rows(covering: Covering) -> Iterator[Row]:
    """The intervals of all components, with the number of each component and whether it is covered."""
    rows = joined_rows(map(component_rows, covering.components + covering.uncovered_components), "component")
    return ({**row, "covered": row["component"] <= len(covering.components)} for row in rows)


def covering_move_rows(covering: Covering) -> Iterator[Row]:
    return joined_rows(map(move_rows, covering.moves))


def covering_step_rows(covering: Covering) -> Iterator[Row]:
    return joined_rows(map(step_rows, covering.steps), "step")
