"""The documents of functions, of perturbations and of faces; and the form of a move."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from toolz import dissoc

from pipeline.core.codec import Json, present, text_or_none, text_rows, texts, to_document
from pipeline.core.pclass import assemble
from pipeline.documents.roles import list_role
from pipeline.errors import excerpt
from pipeline.exact import Number, show
from pipeline.exact.nodes import Node
from pipeline.records.components import Move
from pipeline.records.constructors import piecewise_function_from_breakpoints_and_values
from pipeline.records.dual_feasible import DualFeasibleFunction, Subject
from pipeline.records.face import Face
from pipeline.records.function import DiscreteFunction, Function, PiecewiseLinearFunction, labelled
from pipeline.records.orbit_perturbation import OrbitPerturbation
from pipeline.records.perturbations import MicroperiodicPerturbation, Perturbation, ZigzagPerturbation
from pipeline.records.piecewise import Piecewise
from pipeline.records.requirements import right_hand_side

Graph = TypeVar("Graph", bound=Piecewise)


def write_function(function: Subject) -> Json:
    body = present(name=function.name, f=text_or_none(function.f))
    if isinstance(function, DiscreteFunction):
        return {**body, "points": texts(function.points), "values": texts(function.values)}
    body["breakpoints"] = texts(function.breakpoints)
    if function.is_continuous():
        return {**body, "values": texts(function.values_at_end_points())}
    return {**body, "limits": text_rows(function.triples)}


def saved_function(node: Node) -> Function:
    def build() -> Function:
        _require_no_other_limits(node)
        f, name = node.optional("f", Node.number), node.optional("name", Node.text)
        if "points" in node:
            if "breakpoints" in node or "limits" in node:
                raise node.damaged('has "points", and so should have no "breakpoints" and no "limits"')
            return DiscreteFunction(node["points"].numbers(), node["values"].numbers(), f, name)
        xs = node["breakpoints"].numbers()
        if "limits" in node:
            rows = [row.numbers(3) for row in node["limits"]]
            if "values" in node and list(node["values"].numbers()) != [row[0] for row in rows]:
                raise node.damaged('has "values" that contradict its "limits"')
            return _with_outer_limits(node, PiecewiseLinearFunction(xs, rows, f, name), rows)
        function = piecewise_function_from_breakpoints_and_values(xs, node["values"].numbers(), merge=False)
        return labelled(function, right_hand_side(f), name)

    return node.built(build)


def saved_dual_feasible(node: Node) -> DualFeasibleFunction:
    _require_no_other_limits(node)
    xs, name = node["breakpoints"].numbers(), node.optional("name", Node.text)
    if ("limits" in node) == ("values" in node) or "points" in node or "f" in node:
        raise node.damaged('should have either "values" or "limits", and no "points" and no "f"')
    rows = (
        [row.numbers(3) for row in node["limits"]] if "limits" in node else [[v] * 3 for v in node["values"].numbers()]
    )
    return node.built(lambda: _with_outer_limits(node, DualFeasibleFunction(xs, rows, name), rows))


def _require_no_other_limits(node: Node) -> None:
    for key, _ in node.entries():
        if key != "limits" and list_role(key) in ("right", "left", "limits"):
            raise node.damaged(f'has {excerpt(key)}, but a saved function has its limits under "limits"')


def _with_outer_limits(node: Node, function: Graph, rows: Sequence[Sequence[Number]]) -> Graph:
    """The constructors do not use the limits from outside [0, 1], so a jump that is given only there would be lost."""
    for end, side in ((0, -1), (-1, 1)):
        if rows[end][side] not in (function.triples[end][side], rows[end][0]):
            raise node["limits"].damaged("has a limit from outside [0, 1] that contradicts the others")
    return function


def saved_subject(node: Node) -> Subject:
    """The function within a stage's document."""
    is_periodic = (
        node.optional("kind", lambda kind: kind.one_of("function", "dual_feasible_function"))
        != "dual_feasible_function"
    )
    return saved_function(node) if is_periodic else saved_dual_feasible(node)


def write_zigzag(zigzag: ZigzagPerturbation) -> Json:
    runs = [[show(start), show(count)] for start, count in zigzag.runs]
    return {"width": show(zigzag.width), "period": show(zigzag.period), "runs": runs}


def read_zigzag(node: Node) -> ZigzagPerturbation:
    width, period, runs = node["width"].number(), node["period"].number(), node.each("runs", Node.pair)
    if any(count % 1 for _, count in runs):
        raise node.damaged("should have whole numbers of cells")
    return node.built(
        lambda: ZigzagPerturbation(width=width, period=period, runs=[(x, math.floor(n)) for x, n in runs])
    )


def write_microperiodic(pattern: MicroperiodicPerturbation) -> Json:
    pieces = [{"interval": texts(interval), "cosets": text_rows(cosets)} for interval, cosets in pattern.pieces]
    return {"generators": texts(pattern.generators), "pieces": pieces}


def read_microperiodic(node: Node) -> MicroperiodicPerturbation:
    pieces = node.each("pieces", lambda piece: (piece["interval"].interval(), piece.each("cosets", Node.pair)))
    return node.built(lambda: MicroperiodicPerturbation(generators=node["generators"].numbers(), pieces=pieces))


def write_orbit_perturbation(perturbation: OrbitPerturbation) -> Json:
    return {
        "grid": show(perturbation.grid),
        "moves": list(map(write_move, perturbation.moves)),
        "slopes": [{"interval": texts(interval), "slope": show(slope)} for interval, slope in perturbation.slopes],
        "jumps": [{"point": show(x), "side": side, "amount": show(amount)} for x, side, amount in perturbation.jumps],
        "zigzags": texts(perturbation.zigzags),
    }


def read_orbit_perturbation(node: Node) -> OrbitPerturbation:
    fields: Json = {
        "grid": node["grid"].number(),
        "moves": node.each("moves", read_move),
        "slopes": node.each("slopes", lambda item: (item["interval"].interval(), item["slope"].number())),
        "jumps": node.each("jumps", lambda j: (j["point"].number(), j["side"].one_of(1, -1), j["amount"].number())),
        "zigzags": node.each("zigzags", Node.number),
    }
    return node.built(lambda: OrbitPerturbation(**fields))


def write_inner(record: Perturbation | Subject) -> Json:
    """A function or a perturbation within a stage's document, whose version it shares."""
    return dissoc(to_document(record), "version")  # type: ignore[no-any-return]


def read_inner(node: Node) -> Perturbation:
    readers: dict[str, Callable[[Node], Perturbation]] = {
        "function": saved_function,
        "zigzag": read_zigzag,
        "microperiodic": read_microperiodic,
        "orbit_perturbation": read_orbit_perturbation,
    }
    return readers[node["kind"].one_of(*readers)](node)


def read_face(node: Node) -> Face:
    return node.built(lambda: Face(node.pairs()))


def write_move(move: Move) -> Json:
    edge = move.edge and text_rows(move.edge.intervals)
    return present(kind=move.kind, offset=show(move.offset), domain=texts(move.domain), edge=edge)


def read_move(node: Node) -> Move:
    return assemble(
        Move,
        kind=node["kind"].one_of("translation", "reflection"),
        offset=node["offset"].number(),
        domain=node["domain"].interval(),
        edge=node.optional("edge", read_face),
    )


def write_face_document(face: Face) -> Json:
    return {"intervals": text_rows(face.intervals)}


def read_face_document(node: Node) -> Face:
    return read_face(node["intervals"])
