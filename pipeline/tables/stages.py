"""The rows of each stage's result, and of its parts."""

from collections.abc import Iterable, Iterator

from pipeline import limits
from pipeline.batch.many import Failure
from pipeline.quantities import number_of_slopes
from pipeline.records.additive_faces import AdditiveFaces
from pipeline.records.base import span
from pipeline.records.complex import Complex, Vertex, Violation
from pipeline.records.components import Component, Covering, Move, Step
from pipeline.records.face import ClassifiedFace, Face
from pipeline.records.model import model_of
from pipeline.records.orbits.copies import Copies, described, outline
from pipeline.records.sweep import CONDITION_WORDS, Sweep
from pipeline.records.system import Equation, SymbolicPerturbation, SymbolicSystem, Unknown
from pipeline.records.verdict import Verdict
from pipeline.tables.registry import Row, register


def _each(rows: Iterable[Iterable[Row]], label: str = "") -> Iterator[Row]:
    """The rows of several parts; with a label, each part gets its number, from 1."""
    return ({label: k, **row} if label else row for k, part in enumerate(rows, 1) for row in part)


def _require_few_pairs(complex: Complex, what: str, way: str) -> None:
    """There is a vertex for each pair of breakpoints. Refuse too many before the first is made."""
    count = len(complex.function.end_points() if complex.is_discrete else complex.piecewise.breakpoints) - 1
    limits.require_at_most(count * count, limits.TABLE_ROWS, f"the rows of a table (for all {what}; {way})")


@register(Vertex)
def vertex(vertex: Vertex) -> Iterator[Row]:
    least = min(vertex.slacks)
    yield {"x": vertex.x, "y": vertex.y, "slack": vertex.slacks[0], "least_slack": least, "tight": 0 in vertex.slacks}


@register(Violation)
def violation(found: Violation) -> Iterator[Row]:
    yield {"condition": found.condition, "x": found.x, "y": found.y, "amount": found.amount, "reason": str(found)}


@register(Face)
def face(face: Face) -> Iterator[Row]:
    names = [(f"{axis}_start", f"{axis}_end") for axis in ("x", "y", "sum")]
    ends = {name: end for pair, interval in zip(names, face.projections) for name, end in zip(pair, interval)}
    flag = {"additive": face.is_additive} if isinstance(face, ClassifiedFace) else {}
    yield {"dimension": face.dimension, **ends, "area": face.area, **flag}


@register(Complex, "vertices")
def vertices(complex: Complex) -> Iterator[Row]:
    _require_few_pairs(complex, "vertices", 'the view "tight_vertices" has fewer')
    return _each(map(vertex, complex.vertices()))


@register(Complex, "faces")
def all_faces(complex: Complex) -> Iterator[Row]:
    _require_few_pairs(complex, "faces", "the additive ones are fewer")
    return _each(map(face, complex.faces()))


register(Complex, "tight_vertices")(lambda complex: _each(map(vertex, complex.tight_vertices())))
register(Complex, "violations")(lambda complex: _each(map(violation, complex.violations)))


@register(AdditiveFaces, "faces")
def additive_faces(faces: AdditiveFaces) -> Iterator[Row]:
    limits.require_at_most(len(faces), limits.TABLE_ROWS, "the rows of a table")
    return _each(map(face, faces))


register(AdditiveFaces, "maximal")(lambda faces: _each(map(face, faces.maximal())))


@register(Component)
def component(component: Component) -> Iterator[Row]:
    """Intervals that are too many to list get a row for each piece, from the first to the last of them in it."""
    note = {"copies": described(component.intervals)} if isinstance(component.intervals, Copies) else {}
    return ({"start": a, "end": b, "slope": component.slope, **note} for a, b in outline(component.intervals))


@register(Move)
def move(move: Move) -> Iterator[Row]:
    (a, b), (c, d) = move.domain, move.image
    yield {"kind": move.kind, "offset": move.offset, "start": a, "end": b, "image_start": c, "image_end": d}


@register(Step)
def step(step: Step) -> Iterator[Row]:
    yield {
        "kind": step.kind,
        "face": step.face and repr(step.face),
        "moves": "; ".join(repr(move)[len("<Move ") : -1] for move in step.moves),
        "source": step.source and span(step.source),
        "gives": repr(step.result)[len("<Move ") : -1] if step.result else " ∪ ".join(map(span, step.intervals)),
    }


@register(Covering, "components")
def components(covering: Covering) -> Iterator[Row]:
    rows = _each(map(component, covering.components + covering.uncovered_components), "component")
    return ({**row, "covered": row["component"] <= len(covering.components)} for row in rows)


register(Covering, "moves")(lambda covering: _each(map(move, covering.moves)))
register(Covering, "steps")(lambda covering: _each(map(step, covering.steps), "step"))


@register(Unknown)
def unknown(unknown: Unknown) -> Iterator[Row]:
    yield {"name": unknown.name, "kind": "slope" if unknown.point is None else "jump", "meaning": str(unknown)}


@register(Equation)
def equation(equation: Equation, names: Iterable[str] = ()) -> Iterator[Row]:
    """A column for each unknown, so that the rows are those of the matrix."""
    columns = list(names) or [f"coefficient_{k}" for k in range(1, len(equation.coefficients) + 1)]
    yield {"equation": str(equation), "x": equation.x, "y": equation.y, **dict(zip(columns, equation.coefficients))}


@register(SymbolicSystem, "equations")
def equations(system: SymbolicSystem) -> Iterator[Row]:
    limits.require_at_most(
        len(system.equations) * len(system.unknowns), limits.MATRIX_ENTRIES, "the entries of a matrix"
    )
    rows = _each(equation(row, [unknown.name for unknown in system.unknowns]) for row in system.equations)
    return ({**row, "equation": model_of(system.function).worded(row["equation"])} for row in rows)


register(SymbolicSystem, "unknowns")(lambda system: _each(map(unknown, system.unknowns)))
register(SymbolicPerturbation, "unknowns")(lambda g: _each(map(unknown, g.unknowns)))


@register(Verdict)
def verdict(verdict: Verdict) -> Iterator[Row]:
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


@register(Failure)
def failure(failure: Failure) -> Iterator[Row]:
    yield {"status": failure.status, "reason": failure.reason}


@register(Sweep, "points")
def sweep_points(sweep: Sweep) -> Iterator[Row]:
    for point in sweep.points:
        yield {
            **{name: value for (name, _), value in zip(sweep.axes, point.values)},
            "status": point.status,
            "condition": CONDITION_WORDS[point.condition],
            "disagrees": point.disagrees,
            **({"reason": point.reason} if point.reason else {}),
        }
