"""The rows of each stage's result, and of its parts."""

from collections.abc import Iterable, Iterator

from pipeline import limits
from pipeline.batch.many import Failure
from pipeline.core.record import span
from pipeline.core.table import Row, joined_rows
from pipeline.functions.model import model_of
from pipeline.quantities import number_of_slopes
from pipeline.records.components import Component, Covering, Move, Step
from pipeline.records.orbits.copies import Copies, described, outline
from pipeline.records.sweep import CONDITION_WORDS, Sweep
from pipeline.records.system import Equation, SymbolicPerturbation, SymbolicSystem, Unknown
from pipeline.records.verdict import Verdict


def component_rows(component: Component) -> Iterator[Row]:
    """Intervals that are too many to list get a row for each piece, from the first to the last of them in it."""
    note = {"copies": described(component.intervals)} if isinstance(component.intervals, Copies) else {}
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


def components_rows(covering: Covering) -> Iterator[Row]:
    rows = joined_rows(map(component_rows, covering.components + covering.uncovered_components), "component")
    return ({**row, "covered": row["component"] <= len(covering.components)} for row in rows)


def moves_rows(covering: Covering) -> Iterator[Row]:
    return joined_rows(map(move_rows, covering.moves))


def steps_rows(covering: Covering) -> Iterator[Row]:
    return joined_rows(map(step_rows, covering.steps), "step")


def unknown_rows(unknown: Unknown) -> Iterator[Row]:
    yield {"name": unknown.name, "kind": "slope" if unknown.point is None else "jump", "meaning": str(unknown)}


def equation_rows(equation: Equation, names: Iterable[str] = ()) -> Iterator[Row]:
    """A column for each unknown, so that the rows are those of the matrix."""
    columns = list(names) or [f"coefficient_{k}" for k in range(1, len(equation.coefficients) + 1)]
    yield {"equation": str(equation), "x": equation.x, "y": equation.y, **dict(zip(columns, equation.coefficients))}


def equations_rows(system: SymbolicSystem) -> Iterator[Row]:
    limits.require_at_most(
        len(system.equations) * len(system.unknowns), limits.MATRIX_ENTRIES, "the entries of a matrix"
    )
    rows = joined_rows(equation_rows(row, [unknown.name for unknown in system.unknowns]) for row in system.equations)
    return ({**row, "equation": model_of(system.function).worded(row["equation"])} for row in rows)


def unknowns_rows(system: SymbolicSystem) -> Iterator[Row]:
    return joined_rows(map(unknown_rows, system.unknowns))


def perturbation_unknowns_rows(g: SymbolicPerturbation) -> Iterator[Row]:
    return joined_rows(map(unknown_rows, g.unknowns))


def verdict_rows(verdict: Verdict) -> Iterator[Row]:
    yield {
        "name": verdict.function.name,
        "status": verdict.status,
        "f": verdict.f,
        "breakpoints": len(verdict.complex.piecewise.breakpoints),
        "slopes": number_of_slopes(verdict.complex.piecewise),
        "components": len(verdict.covering.components),
        "epsilon": verdict.epsilon,
        "reason": verdict.reason,
    }


def failure_rows(failure: Failure) -> Iterator[Row]:
    yield {"status": failure.status, "reason": failure.reason}


def sweep_points_rows(sweep: Sweep) -> Iterator[Row]:
    for point in sweep.points:
        yield {
            **{name: value for (name, _), value in zip(sweep.axes, point.values)},
            "status": point.status,
            "condition": CONDITION_WORDS[point.condition],
            "disagrees": point.disagrees,
            **({"reason": point.reason} if point.reason else {}),
        }
