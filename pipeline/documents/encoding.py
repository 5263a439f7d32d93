"""Records to JSON documents. schemas/ and docs/formats.md define the format."""

import json
from collections.abc import Iterable
from functools import singledispatch
from typing import Any, TypeAlias

from pipeline.documents.nodes import VERSION
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, show
from pipeline.records import cells
from pipeline.records.additive_faces import AdditiveFaces, face_rows
from pipeline.records.cells import CONES
from pipeline.records.complex import Complex, Violation, cells_per_period, tight_square
from pipeline.records.components import Component, Covering, Move, Step
from pipeline.records.face import Face
from pipeline.records.function import DiscreteFunction, PiecewiseLinearFunction
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.sweep import Sweep
from pipeline.records.system import Equation, SymbolicSystem, Unknown
from pipeline.records.verdict import Verdict

Json: TypeAlias = dict[str, Any]
_LINE = 110


def to_json(record: object) -> str:
    """The document of a function, a face, a perturbation, a stage's result or a sweep.

    Numbers are exact strings, and the same record always gives the same text. A verdict's document is
    its certificate.

    >>> from pipeline import gmic
    >>> print(to_json(gmic("4/5")))
    {
     "kind": "function",
     "version": 1,
     "name": "gmic(f=4/5)",
     "f": "4/5",
     "breakpoints": ["0", "4/5", "1"],
     "values": ["0", "1", "0"]
    }
    """
    return _layout(to_document(record), 0) + "\n"


def to_document(record: object) -> Json:
    body = _body(record)
    return {"kind": body["kind"], "version": VERSION, **body}


def _layout(value: Any, depth: int) -> str:
    """One entry a line, but a row of a long list stays on its line: readable, and small."""
    flat = json.dumps(value)
    if isinstance(value, dict) and (len(flat) > _LINE or not depth):
        entries, brackets = ([f"{json.dumps(key)}: {_layout(item, depth + 1)}" for key, item in value.items()], "{}")
    elif isinstance(value, list) and len(flat) > _LINE and isinstance(value[0], (dict, list)):
        entries, brackets = list(map(json.dumps, value)), "[]"
    else:
        return flat
    indent = "\n" + " " * depth
    return brackets[0] + ",".join(f"{indent} {entry}" for entry in entries) + indent + brackets[1]


def _numbers(numbers: Iterable[Number]) -> list[str]:
    return list(map(show, numbers))


def _table(rows: Iterable[Iterable[Number]]) -> list[list[str]]:
    return list(map(_numbers, rows))


def _present(**fields: Any) -> Json:
    return {key: value for key, value in fields.items() if value is not None and value != []}


def _optional(x: Number | None) -> str | None:
    return None if x is None else show(x)


@singledispatch
def _body(record: object) -> Json:
    raise InputError(f"{excerpt(record)} has no saved form; functions, faces, stages' results and sweeps do")


@_body.register
def _(function: PiecewiseLinearFunction) -> Json:
    body = _present(kind="function", name=function.name, f=_optional(function.f))
    body["breakpoints"] = _numbers(function.breakpoints)
    if function.is_continuous():
        return {**body, "values": _numbers(function.values_at_end_points())}
    return {**body, "limits": _table(function.triples)}


@_body.register
def _(function: DiscreteFunction) -> Json:
    body = _present(kind="function", name=function.name, f=_optional(function.f))
    return {**body, "points": _numbers(function.points), "values": _numbers(function.values)}


@_body.register
def _(zigzag: ZigzagPerturbation) -> Json:
    runs = [[show(start), show(count)] for start, count in zigzag.runs]
    return {"kind": "zigzag", "width": show(zigzag.width), "period": show(zigzag.period), "runs": runs}


@_body.register
def _(pattern: MicroperiodicPerturbation) -> Json:
    pieces = [{"interval": _numbers(interval), "cosets": _table(cosets)} for interval, cosets in pattern.pieces]
    return {"kind": "microperiodic", "generators": _numbers(pattern.generators), "pieces": pieces}


@_body.register
def _(face: Face) -> Json:
    return {"kind": "face", "intervals": _table(face.intervals)}


@_body.register
def _(complex: Complex) -> Json:
    interval, rows = cells.cell_intervals(complex.piecewise.breakpoints), tight_square(complex)
    points = ((cells.point_at(interval, row), row[3]) for row in rows[rows[:, 0] <= rows[:, 1]].tolist())
    vertices = [[*_numbers(point), f"{mask:0{len(CONES)}b}"[::-1]] for point, mask in points]
    return {"kind": "complex", **_minimality(complex), "tight_vertices": vertices}


@_body.register
def _(faces: AdditiveFaces) -> Json:
    interval = cells.cell_intervals(faces.complex.piecewise.breakpoints)
    texts = [_numbers(interval(cell)) for cell in range(2 * cells_per_period(faces.complex))]
    edges, polygons = ([[texts[cell] for cell in row] for row in face_rows(faces, d).tolist()] for d in (1, 2))
    return {**_body(faces.complex), "kind": "additive_faces", "edges": edges, "polygons": polygons}


@_body.register
def _(covering: Covering) -> Json:
    # The tight vertices and the faces are left out from here on: they are many, and follow from the function.
    return {
        "kind": "covering",
        **_minimality(covering.complex),
        "budget": covering.budget,
        "steps": list(map(_step, covering.steps)),
        "components": list(map(_component, covering.components)),
        "uncovered_components": list(map(_component, covering.uncovered_components)),
    }


@_body.register
def _(system: SymbolicSystem) -> Json:
    return {
        **_body(system.covering),
        "kind": "system",
        "unknowns": list(map(_unknown, system.unknowns)),
        "equations": list(map(_equation, system.equations)),
    }


@_body.register
def _(verdict: Verdict) -> Json:
    perturbation = None if verdict.perturbation is None else _body(verdict.perturbation)
    head = {"status": verdict.status, "reason": verdict.reason}
    tail = _present(perturbation=perturbation, epsilon=_optional(verdict.epsilon))
    return {**head, **_body(verdict.system), "kind": "verdict", **tail}


@_body.register
def _(sweep: Sweep) -> Json:
    return {
        "kind": "sweep",
        "family": sweep.family,
        "fixed": dict(sweep.fixed),
        "axes": [{"name": name, "values": _numbers(values)} for name, values in sweep.axes],
        "points": [
            {"values": _numbers(point.values), "status": point.status, "condition": point.condition}
            for point in sweep.points
        ],
    }


def _minimality(complex: Complex) -> Json:
    violations = list(map(_violation, complex.violations))
    return {"function": _body(complex.function), "f": _optional(complex.f), "violations": violations}


def _violation(v: Violation) -> Json:
    return _present(condition=v.condition, x=show(v.x), y=_optional(v.y), cone=list(v.cone), amount=show(v.amount))


def _component(component: Component) -> Json:
    return {"slope": show(component.slope), "intervals": _table(component)}


def _move(move: Move) -> Json:
    edge = move.edge and _table(move.edge.intervals)
    return _present(kind=move.kind, offset=show(move.offset), domain=_numbers(move.domain), edge=edge)


def _step(step: Step) -> Json:
    return _present(
        kind=step.kind,
        face=step.face and _table(step.face.intervals),
        moves=list(map(_move, step.moves)),
        source=step.source and _numbers(step.source),
        intervals=_table(step.intervals),
        result=step.result and _move(step.result),
    )


def _unknown(unknown: Unknown) -> Json:
    return _present(
        name=unknown.name, intervals=_table(unknown.intervals), point=_optional(unknown.point), side=unknown.side
    )


def _equation(e: Equation) -> Json:
    return _present(x=show(e.x), y=_optional(e.y), cone=list(e.cone), coefficients=_numbers(e.coefficients))
